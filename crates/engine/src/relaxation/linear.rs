//! The LP of a search: the presolved model's columns and rows, and after them the cuts that are in use.

use std::sync::Arc;

use facetcut_arithmetic::{add_down, add_up};
use facetcut_index::Idx;
use facetcut_lp::{BasisStatus, Limits, Lp, Rows, Status};
use rustc_hash::FxHashSet;

use crate::budget::Budget;
use crate::constraint::Constraint;
use crate::domain::bounds::Domain;
use crate::domain::trail::Position;
use crate::presolve::presolved::Presolved;
use crate::program::{Column, Program};
use crate::relaxation::cut::{Cut, Scope};
use crate::tolerance::{FEASIBILITY, is_integral};
use crate::var::Var;

/// Slack cuts leave only when they make up one in this many rows, since each change costs a factorisation.
const ROWS_PER_OLD_CUT: usize = 20;

#[derive(Clone)]
pub(crate) struct LpCut {
    pub(crate) cut: Arc<Cut>,
    /// The solves in a row that have left it slack.
    pub(super) age: u32,
}

/// What the LP's columns and rows are.
#[derive(Clone)]
pub(crate) struct Layout {
    pub(crate) presolved: Arc<Presolved>,
    pub(crate) cuts: Vec<LpCut>,
    cut_ids: FxHashSet<u64>,
    /// Derived bounds on continuous variables add nothing to the LP but degeneracy, so it follows them only for plug-ins
    /// that may branch on them.
    follows_continuous: bool,
}

impl Layout {
    pub(crate) fn contains(&self, cut: &Cut) -> bool {
        self.cut_ids.contains(&cut.id)
    }

    pub(crate) fn num_model_rows(&self) -> usize {
        self.presolved.reduced.rows.len()
    }

    /// A row of the LP, unless it is a local cut.
    pub(crate) fn global_row(&self, row: usize) -> Option<&Constraint> {
        match row.checked_sub(self.num_model_rows()) {
            None => Some(&self.presolved.reduced.rows[row]),
            Some(place) => Some(&self.cuts[place].cut).filter(|cut| !cut.is_local()).map(|cut| &cut.constraint),
        }
    }

    /// The integer variables whose value is fractional and within the domain.
    pub(crate) fn fractional<'a>(
        &'a self,
        domain: &'a Domain,
        values: &'a [f64],
    ) -> impl Iterator<Item = Var> + use<'a> {
        self.presolved.integers.iter().filter_map(|&(column, var)| {
            let ((lower, upper), value) = (domain.bounds(column), values[var.index()]);
            (value > lower && value < upper && !is_integral(value)).then_some(var)
        })
    }

    fn follows(&self, domain: &Domain, column: Column) -> bool {
        self.follows_continuous || domain.is_integer(column)
    }
}

/// What strong branching learns of one child.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Probe {
    /// The child's bound within the simplex's tolerances, to choose by.
    pub(crate) estimate: f64,
    /// Its proved bound, to prune by.
    pub(crate) bound: f64,
    pub(crate) pivots: u64,
}

#[derive(Clone)]
pub(crate) struct Relaxation {
    pub(crate) lp: Lp,
    pub(crate) layout: Layout,
    /// The last optimal point, by variable. The substituted ones follow only in [`complete_point`](Self::complete_point).
    pub(crate) values: Vec<f64>,
    /// Until there is one, the values are zeros.
    pub(crate) has_point: bool,
    pub(crate) is_complete: bool,
}

impl Relaxation {
    /// `program` is that of `presolved`.
    pub(crate) fn new(presolved: Arc<Presolved>, program: &Program, follows_continuous: bool) -> Self {
        let mut rows = Rows::new();
        for row in &program.rows {
            rows.push(row.lower, row.upper, row.terms.iter().map(|&(column, value)| (column.index(), value)));
        }
        let columns = program.columns.iter().map(|data| facetcut_lp::Column::new(data.cost, data.lower, data.upper));
        Self {
            lp: Lp::new(columns, &rows),
            values: presolved.reduced.fixed_values(),
            has_point: false,
            is_complete: false,
            layout: Layout { presolved, cuts: Vec::new(), cut_ids: FxHashSet::default(), follows_continuous },
        }
    }

    /// Gives the LP the bounds that have changed since it last followed this domain.
    pub(crate) fn follow(&mut self, domain: &mut Domain) {
        let Layout { presolved, follows_continuous, .. } = &self.layout;
        domain.drain_touched(|column, lower, upper| {
            if *follows_continuous || presolved.reduced.is_integer(presolved.numbering.var_of[column]) {
                self.lp.set_column_bounds(column.index(), lower, upper);
            }
        });
    }

    /// Whether the point has left the bounds of a column that changed since the mark.
    pub(crate) fn is_cut_off_by(&self, domain: &Domain, mark: Position) -> bool {
        let changed = domain.changes_since(mark).iter().map(|change| change.bound.column);
        changed.filter(|&column| self.layout.follows(domain, column)).any(|column| {
            let ((lower, upper), value) = (domain.bounds(column), self.lp.values()[column.index()]);
            (lower - value).max(value - upper) > FEASIBILITY
        })
    }

    fn offset(&self) -> f64 {
        self.layout.presolved.reduced.offset
    }

    /// The LP's own value that proves this bound on the model's objective.
    pub(crate) fn without_offset(&self, bound: f64) -> f64 {
        add_up(bound, -self.offset())
    }

    pub(crate) fn with_offset(&self, lp_bound: f64) -> f64 {
        add_down(lp_bound, self.offset())
    }

    /// The budget's limits, with which a solve may end once its bound reaches the threshold.
    pub(crate) fn limits<'a>(&self, budget: &'a Budget, threshold: f64) -> Limits<'a> {
        budget.lp_limits().cutoff(self.without_offset(threshold))
    }

    /// Reads the LP's point.
    pub(crate) fn read_point(&mut self) {
        let presolved = &self.layout.presolved;
        for (var, &value) in presolved.numbering.var_of.iter().zip(self.lp.values()) {
            self.values[var.index()] = value;
        }
        (self.has_point, self.is_complete) = (true, false);
    }

    /// The point with every variable of the model. Most nodes never need it.
    pub(crate) fn complete_point(&mut self) -> &[f64] {
        if !std::mem::replace(&mut self.is_complete, true) {
            self.layout.presolved.reduced.complete(&mut self.values);
        }
        &self.values
    }

    /// The value of the LP's point. It proves nothing.
    pub(crate) fn objective(&self) -> f64 {
        self.offset() + self.lp.objective()
    }

    /// Strong branching: solves under the domain's changes since the mark, which the LP must not have followed yet.
    pub(crate) fn probe(&mut self, domain: &Domain, mark: Position, limits: &Limits) -> Probe {
        let mut columns: Vec<_> = domain.changes_since(mark).iter().map(|change| change.bound.column).collect();
        columns.retain(|&column| self.layout.follows(domain, column));
        columns.sort_unstable();
        columns.dedup();
        let change = |column: Column| (column.index(), domain.bounds(column).0, domain.bounds(column).1);
        let probe = self.lp.probe(&columns.into_iter().map(change).collect::<Vec<_>>(), limits);
        let estimate = if probe.status() == Status::NumericalTrouble { f64::NEG_INFINITY } else { probe.bound() };
        Probe {
            estimate: self.offset() + estimate,
            bound: self.with_offset(probe.proved_bound()),
            pivots: probe.iterations(),
        }
    }

    /// Builds a basis around values of the model's variables.
    pub(crate) fn start_from(&mut self, point: &[f64]) {
        let columns = self.layout.presolved.numbering.var_of.iter().map(|var| point[var.index()]);
        self.lp.set_start_point(&columns.collect::<Vec<_>>());
    }

    /// Adds those cuts that are not there yet, and returns them.
    pub(crate) fn add_cuts(&mut self, cuts: impl IntoIterator<Item = Arc<Cut>>) -> &[LpCut] {
        let (first, mut rows) = (self.layout.cuts.len(), Rows::new());
        for cut in cuts {
            if self.layout.cut_ids.insert(cut.id) {
                let Constraint { lower, upper, .. } = cut.constraint;
                rows.push(lower, upper, self.layout.presolved.numbering.lp_terms(&cut.constraint));
                self.layout.cuts.push(LpCut { cut, age: 0 });
            }
        }
        self.lp.add_rows(&rows);
        debug_assert_eq!(self.lp.num_rows(), self.layout.num_model_rows() + self.layout.cuts.len());
        &self.layout.cuts[first..]
    }

    /// Each cut in the LP with its row.
    pub(crate) fn cuts(&self) -> impl Iterator<Item = (usize, &Arc<Cut>)> {
        (self.layout.num_model_rows()..).zip(self.layout.cuts.iter().map(|entry| &entry.cut))
    }

    pub(crate) fn age_cuts(&mut self) {
        for (row, entry) in (self.layout.num_model_rows()..).zip(&mut self.layout.cuts) {
            let is_idle = self.lp.row_status(row) == BasisStatus::Basic && entry.cut.scope != Scope::Branching;
            entry.age = if is_idle { entry.age + 1 } else { 0 };
        }
    }

    /// Removes the cuts that have been slack for more than `max_age` solves, once they are worth a change to the LP.
    pub(crate) fn remove_old_cuts(&mut self, max_age: u32) {
        let old = self.layout.cuts.iter().filter(|entry| entry.age > max_age).count();
        if max_age == 0 || ROWS_PER_OLD_CUT * old > self.lp.num_rows() {
            self.remove_cuts(|entry| entry.age > max_age);
        }
    }

    pub(super) fn remove_cuts(&mut self, goes: impl Fn(&LpCut) -> bool) {
        if !self.layout.cuts.iter().any(&goes) {
            return;
        }
        let mut removed = vec![false; self.layout.num_model_rows()];
        removed.extend(self.layout.cuts.iter().map(&goes));
        for entry in self.layout.cuts.extract_if(.., |entry| goes(entry)) {
            self.layout.cut_ids.remove(&entry.cut.id);
        }
        self.lp.remove_rows(&removed);
    }

    /// Makes these the branching rows of the LP.
    pub(crate) fn set_branching_rows(&mut self, rows: &[Arc<Cut>]) {
        self.remove_cuts(|entry| entry.cut.scope == Scope::Branching && !rows.iter().any(|row| row.id == entry.cut.id));
        self.add_cuts(rows.iter().cloned());
    }

    pub(crate) fn has_local_cuts(&self) -> bool {
        self.layout.cuts.iter().any(|entry| entry.cut.is_local())
    }
}

#[cfg(test)]
impl Relaxation {
    /// The LP and the domain of a model as it is.
    pub(crate) fn of(model: &crate::model::Model) -> (Self, Domain) {
        let presolved = Arc::new(Presolved::new(crate::presolve::reduced::Reduced::new(model)));
        let program = presolved.program();
        (Self::new(presolved, &program, false), Domain::new(&program))
    }
}
