//! Trial solves for strong branching.
//!
//! One snapshot serves a whole series of probes. The factors are never copied: their updates are undone, and if a probe
//! must factorise, the old factors first step aside.

use super::{Basic, Ranking, Simplex, State, UpToDate};
use crate::factor::{Basis, Checkpoint, Factor};
use crate::index::{Col, Idx, IndexVec, Position, Row};
use crate::problem::Interval;
use crate::sparse::footprint;
use crate::{Algorithm, Limits, Probe, Status, tolerances};

#[derive(Clone, Debug, Default)]
pub(super) struct Snapshot {
    known: UpToDate,
    states: IndexVec<Col, State>,
    reduced_costs: IndexVec<Col, f64>,
    duals: IndexVec<Row, f64>,
    basic_variables: Basis,
    basics: IndexVec<Position, Basic>,
    leaving_ranking: Ranking<Position>,
    old_bounds: Vec<(Col, Interval)>,
    checkpoint: Checkpoint,
    spare_factor: Factor,
    /// A probe is running on the factors that the snapshot refers to.
    guards_factor: bool,
}

footprint!(Snapshot: states, reduced_costs, duals, basic_variables, basics, leaving_ranking, old_bounds, spare_factor);

impl Snapshot {
    /// Puts `factor` in safety if it is about to be overwritten during a probe.
    pub(super) fn set_aside(&mut self, factor: &mut Factor) {
        if std::mem::take(&mut self.guards_factor) {
            std::mem::swap(factor, &mut self.spare_factor);
        }
    }
}

impl Simplex {
    pub(crate) fn probe(&mut self, changes: &[(usize, f64, f64)], limits: &Limits) -> Probe {
        if !self.known.snapshot {
            self.take_snapshot();
        }
        self.snapshot.guards_factor = true;
        for &(column, lower, upper) in changes {
            let column = self.problem.column(column);
            self.snapshot.old_bounds.push((column, self.problem.stated_bounds[column]));
            self.set_unscaled_bounds(column, Interval::new(lower, upper));
        }
        let status = self.solve(Algorithm::Automatic, limits);
        let (bound, proved_bound) = match (status, self.early_bound) {
            (Status::Infeasible, _) => (f64::INFINITY, if self.is_proved { f64::INFINITY } else { f64::NEG_INFINITY }),
            (Status::Optimal, _) => {
                self.multipliers.clone_from(&self.duals);
                let bound = self.bound_from_multipliers();
                (bound.within(f64::INFINITY), bound.proved())
            }
            (_, Some(bound)) => (bound.within(tolerances::DUAL), bound.proved()),
            (_, None) => (f64::NEG_INFINITY, f64::NEG_INFINITY),
        };
        self.return_to_snapshot();
        Probe { status, bound, proved_bound, iterations: self.pivots_in_solve() }
    }

    fn take_snapshot(&mut self) {
        /// Every probe pays for the updates that the factors hold, so more than this are first cleared away.
        const FEW_UPDATES: usize = 10;
        self.known.factors &= self.factor.num_updates() <= FEW_UPDATES;
        self.prepare();
        self.is_dual_feasible();
        self.known.snapshot = true;
        let snapshot = &mut self.snapshot;
        snapshot.known = self.known;
        snapshot.states.clone_from(&self.states);
        snapshot.reduced_costs.clone_from(&self.reduced_costs);
        snapshot.duals.clone_from(&self.duals);
        snapshot.basic_variables.clone_from(&self.basic_variables);
        snapshot.basics.clone_from(&self.basics);
        snapshot.leaving_ranking.copy_from(&self.leaving_ranking);
        snapshot.checkpoint = self.factor.checkpoint();
    }

    fn return_to_snapshot(&mut self) {
        const BLOCK: usize = 64;
        while let Some((column, bounds)) = self.snapshot.old_bounds.pop() {
            self.problem.set_bounds(column, bounds);
            self.bounds[column] = self.problem.bounds[column];
        }
        self.changed_bounds.clear();
        self.unweighted.clear();
        self.restore_costs();
        self.restore_bounds();
        for start in (0..self.states.len()).step_by(BLOCK) {
            let block = start..self.states.len().min(start + BLOCK);
            let pairs = (*self.states)[block.clone()].iter().zip(&(*self.snapshot.states)[block.clone()]);
            if pairs.fold(false, |differs, (now, then)| differs | (now != then)) {
                for variable in Col::range(block) {
                    self.set_state(variable, self.snapshot.states[variable]);
                }
            }
        }
        let snapshot = &mut self.snapshot;
        self.known = snapshot.known;
        self.reduced_costs.clone_from(&snapshot.reduced_costs);
        self.duals.clone_from(&snapshot.duals);
        self.basic_variables.clone_from(&snapshot.basic_variables);
        for (position, &variable) in self.basic_variables.enumerate() {
            self.positions[variable] = position;
        }
        self.basics.clone_from(&snapshot.basics);
        self.leaving_ranking.copy_from(&snapshot.leaving_ranking);
        if !std::mem::take(&mut snapshot.guards_factor) {
            std::mem::swap(&mut self.factor, &mut snapshot.spare_factor);
        }
        self.factor.roll_back(snapshot.checkpoint);
    }
}
