//! The revised simplex method on bounded variables.
//!
//! A basis `B` of `[A I]` fixes the values `x_B = -B^-1 N x_N`, the duals `y = B^-T c_B` and the reduced costs
//! `d = c - [A I]'y`. The method works on its own copy of the costs and bounds, which it may perturb and shift; an
//! answer is given only for the true ones. Edits are noted in [`UpToDate`], and a solve recomputes just what they spoilt.

mod certificates;
mod driver;
mod dual;
mod edit;
mod invariants;
mod perturbation;
mod phase_one;
mod pivot;
mod primal;
mod probe;
mod ranking;
mod ratio_test;
mod rebuild;
mod refinement;
mod state;
#[cfg(test)]
mod tests;

use rand::SeedableRng;
use rand_pcg::Pcg32;

use crate::Statistics;
use crate::bound::{Bound, BoundEvaluator};
use crate::factor::{Basis, ColumnEntry, Factor, Workspace};
use crate::index::{Col, IndexVec, Position, Row, none};
use crate::problem::{Interval, Problem};
use crate::sparse::{Entry, Packed, Scatter, footprint};

use probe::Snapshot;
use ranking::Ranking;
use ratio_test::RatioTest;
use state::Basic;
pub(crate) use state::State;

/// What is up to date.
#[derive(Clone, Copy, Debug, Default)]
struct UpToDate {
    factors: bool,
    /// The values of the basic variables, and their ranking.
    values: bool,
    /// The duals and all reduced costs, those of fixed variables too.
    duals: bool,
    /// No reduced cost has the wrong sign.
    dual_feasible: bool,
    /// The working costs are the true ones.
    true_costs: bool,
    /// The working bounds are the true ones, but for those in `changed_bounds`.
    true_bounds: bool,
    /// The snapshot for probes shows the present state.
    snapshot: bool,
}

#[derive(Clone, Debug)]
pub(crate) struct Simplex {
    pub(crate) problem: Problem,
    pub(crate) statistics: Statistics,
    /// The working costs are the problem's times this power of two.
    pub(crate) cost_factor: f64,
    known: UpToDate,
    /// No solve and no caller has chosen a basis yet.
    is_cold: bool,

    costs: IndexVec<Col, f64>,
    bounds: IndexVec<Col, Interval>,
    pub(crate) states: IndexVec<Col, State>,
    pub(crate) reduced_costs: IndexVec<Col, f64>,
    /// Right only for the basic variables.
    positions: IndexVec<Col, Position>,
    changed_bounds: Vec<Col>,

    pub(crate) basic_variables: Basis,
    basics: IndexVec<Position, Basic>,
    leaving_ranking: Ranking<Position>,
    /// Basic variables whose steepest-edge weights are still to be computed.
    unweighted: Vec<Col>,

    pub(crate) duals: IndexVec<Row, f64>,
    residuals: IndexVec<Row, f64>,

    factor: Factor,
    workspace: Workspace,
    /// An index into the Markowitz thresholds.
    threshold_level: usize,
    strict_until: u64,

    // The vectors of one pivot.
    pub(crate) inverse_row: Packed<Entry<Row>>,
    pivot_row: Packed<Entry<Col>>,
    pivot_column: Packed<ColumnEntry>,
    row_accumulator: Scatter<Col, 1>,
    /// The results of any other solves.
    primal_change: Packed<Entry<Position>>,
    dual_change: Packed<Entry<Row>>,
    /// Nonbasic variables that have moved and by how much, until the basic values follow.
    moves: Vec<Entry<Col>>,
    ratio_test: RatioTest,

    entering_ranking: Ranking<Col>,
    devex_weights: IndexVec<Col, f64>,
    in_devex_reference: IndexVec<Col, bool>,

    /// The working objective, which the dual method keeps up to date when it has a cut-off.
    objective: f64,
    before_solve: Statistics,
    random: Pcg32,
    snapshot: Snapshot,

    pub(crate) evaluator: BoundEvaluator,
    /// After a solve that ends early or infeasible, the row multipliers that prove what is known.
    pub(crate) multipliers: IndexVec<Row, f64>,
    /// What `multipliers` prove after a solve that ends early.
    pub(crate) early_bound: Option<Bound>,
    /// After an infeasible or unbounded solve, whether its proof holds to the last digits.
    pub(crate) is_proved: bool,
    /// After an unbounded solve, the direction of each column.
    pub(crate) ray: IndexVec<Col, f64>,
}

footprint!(Simplex: problem, costs, bounds, states, reduced_costs, positions, changed_bounds, basic_variables, basics,
    leaving_ranking, unweighted, duals, residuals, factor, workspace, inverse_row, pivot_row, pivot_column,
    row_accumulator, primal_change, dual_change, moves, ratio_test, entering_ranking, devex_weights,
    in_devex_reference, snapshot, evaluator, multipliers, ray);

impl Simplex {
    /// Starts on a problem that has no rows yet.
    pub(crate) fn new(problem: Problem) -> Self {
        let num_columns = problem.num_columns();
        let mut row_accumulator = Scatter::default();
        row_accumulator.resize(num_columns);
        Self {
            statistics: Statistics::default(),
            cost_factor: crate::scaling::cost_factor(&problem.costs),
            known: UpToDate { true_bounds: true, ..UpToDate::default() },
            is_cold: true,
            costs: IndexVec::filled(num_columns, 0.0),
            bounds: problem.bounds.clone(),
            states: problem.bounds.iter().map(|&bounds| State::nearest(0.0, bounds)).collect(),
            reduced_costs: IndexVec::filled(num_columns, 0.0),
            positions: IndexVec::filled(num_columns, none()),
            changed_bounds: Vec::new(),
            basic_variables: IndexVec::new(),
            basics: IndexVec::new(),
            leaving_ranking: Ranking::default(),
            unweighted: Vec::new(),
            duals: IndexVec::new(),
            residuals: IndexVec::new(),
            factor: Factor::default(),
            workspace: Workspace::default(),
            threshold_level: 0,
            strict_until: 0,
            inverse_row: Packed::default(),
            pivot_row: Packed::default(),
            pivot_column: Packed::default(),
            row_accumulator,
            primal_change: Packed::default(),
            dual_change: Packed::default(),
            moves: Vec::new(),
            ratio_test: RatioTest::default(),
            entering_ranking: Ranking::default(),
            devex_weights: IndexVec::new(),
            in_devex_reference: IndexVec::new(),
            objective: 0.0,
            before_solve: Statistics::default(),
            random: Pcg32::seed_from_u64(0),
            snapshot: Snapshot::default(),
            evaluator: BoundEvaluator::default(),
            multipliers: IndexVec::new(),
            early_bound: None,
            is_proved: false,
            ray: IndexVec::new(),
            problem,
        }
    }

    #[inline]
    fn nonbasic_value(&self, variable: Col) -> f64 {
        self.states[variable].value(self.bounds[variable])
    }

    /// Writes the value of every variable.
    pub(crate) fn copy_values(&self, values: &mut IndexVec<Col, f64>) {
        values.clear();
        values.extend(self.states.iter().zip(&self.bounds).map(|(state, &bounds)| state.value(bounds)));
        for (&variable, basic) in self.basic_variables.iter().zip(&self.basics) {
            values[variable] = basic.value;
        }
    }

    /// Every change of state passes here, to keep the active part of the matrix right.
    #[inline]
    fn set_state(&mut self, variable: Col, state: State) {
        match (std::mem::replace(&mut self.states[variable], state).is_active(), state.is_active()) {
            (false, true) => self.problem.matrix.activate(variable),
            (true, false) => self.problem.matrix.deactivate(variable),
            _ => {}
        }
    }

    /// Copies the working bounds of a basic variable to its position, and ranks it.
    #[inline]
    fn load_position(&mut self, position: Position) {
        let variable = self.basic_variables[position];
        let (bounds, tolerance) = (self.bounds[variable], self.problem.primal_tolerance(variable));
        let basic = &mut self.basics[position];
        (basic.floor, basic.ceiling) = (bounds.lower - tolerance, bounds.upper + tolerance);
        self.leaving_ranking.set(position, basic.merit());
    }

    fn is_primal_feasible(&self) -> bool {
        self.basics.iter().all(|basic| basic.floor <= basic.value && basic.value <= basic.ceiling)
    }

    #[inline]
    fn is_dual_infeasible(&self, variable: Col) -> bool {
        self.states[variable].dual_violation(self.reduced_costs[variable]) > crate::tolerances::DUAL
    }

    fn is_dual_feasible(&mut self) -> bool {
        self.known.dual_feasible =
            self.known.dual_feasible || !self.states.indices().any(|variable| self.is_dual_infeasible(variable));
        self.known.dual_feasible
    }

    fn pivots_in_solve(&self) -> u64 {
        self.statistics.pivots() - self.before_solve.pivots()
    }
}
