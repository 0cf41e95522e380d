//! The LP of the search: the active variables as columns, then the program's rows and the cuts that are in use.

use std::sync::Arc;

use facetcut_lp::{BasisStatus, Column, Limits, Lp, Probe, Rows, Status, Variable};
use rustc_hash::{FxHashMap, FxHashSet};

use crate::domain::{Domain, Mark};
use crate::pool::Cut;
use crate::program::Program;
use crate::{Constraint, Var};

#[derive(Clone)]
pub(crate) struct LpCut {
    pub(crate) cut: Arc<Cut>,
    /// The solves in a row that have left it slack.
    age: u32,
}

/// Which variable each column is, and which cut each row after the program's.
#[derive(Clone)]
pub(crate) struct Layout {
    pub(crate) vars: Vec<Var>,
    pub(crate) cuts: Vec<LpCut>,
    columns: Vec<Option<u32>>,
    model_rows: usize,
    cut_ids: FxHashSet<u64>,
}

impl Layout {
    #[inline]
    pub(crate) fn column(&self, var: Var) -> Option<usize> {
        self.columns[var.index()].map(|column| column as usize)
    }

    pub(crate) fn contains(&self, cut: &Cut) -> bool {
        self.cut_ids.contains(&cut.id)
    }

    /// The position in the basis of each basic column.
    pub(crate) fn basis_positions(&self, lp: &Lp) -> Vec<Option<usize>> {
        let mut positions = vec![None; self.vars.len()];
        for position in 0..lp.num_rows() {
            if let Variable::Column(column) = lp.basic_variable(position) {
                positions[column] = Some(position);
            }
        }
        positions
    }

    /// A variable without a column is fixed at its entry in `values`.
    fn push_row(&self, rows: &mut Rows, row: &Constraint, values: &[f64]) {
        let fixed = row.terms.iter().filter(|&&(var, _)| self.column(var).is_none());
        let shift: f64 = fixed.map(|&(var, a)| a * values[var.index()]).sum();
        let entries = row.terms.iter().filter_map(|&(var, a)| Some((self.column(var)?, a)));
        rows.push(row.lower - shift, row.upper - shift, entries);
    }
}

/// A basis that outlives changes to the set of cuts. It keeps its tight cuts alive, local ones among them.
pub(crate) struct Basis {
    /// The columns and the program's rows, four to a byte.
    packed: Box<[u8]>,
    tight_cuts: Box<[(Arc<Cut>, BasisStatus)]>,
}

const STATUSES: [BasisStatus; 4] = [BasisStatus::Basic, BasisStatus::AtLower, BasisStatus::AtUpper, BasisStatus::Free];

impl Basis {
    pub(crate) fn memory_bytes(&self) -> usize {
        size_of::<Self>() + self.packed.len() + size_of_val(&*self.tight_cuts)
    }

    fn status(&self, k: usize) -> BasisStatus {
        STATUSES[usize::from(self.packed[k / 4] >> (2 * (k % 4)) & 3)]
    }
}

#[derive(Clone)]
pub(crate) struct Relaxation {
    pub(crate) lp: Lp,
    pub(crate) layout: Layout,
    /// The last optimal point, for every variable of the model.
    pub(crate) values: Vec<f64>,
    /// The columns that are integer.
    pub(crate) integers: Vec<Var>,
    /// Derived bounds on continuous variables add nothing to the LP but degeneracy, so it follows only the others.
    follows_bounds: Vec<bool>,
    offset: f64,
    batch: Rows,
}

impl Relaxation {
    pub(crate) fn new(program: &Program) -> Self {
        let vars: Vec<_> = program.active_vars().collect();
        let mut columns = vec![None; program.num_vars()];
        vars.iter().zip(0..).for_each(|(var, column)| columns[var.index()] = Some(column));
        let layout =
            Layout { vars, cuts: Vec::new(), columns, model_rows: program.rows.len(), cut_ids: FxHashSet::default() };

        let mut rows = Rows::new();
        program.rows.iter().for_each(|row| layout.push_row(&mut rows, row, &program.lower));
        let column = |j: usize| Column::new(program.cost[j], program.lower[j], program.upper[j]);
        Self {
            lp: Lp::new(layout.vars.iter().map(|var| column(var.index())), &rows),
            integers: layout.vars.iter().copied().filter(|var| program.integer[var.index()]).collect(),
            layout,
            values: program.lower.clone(),
            follows_bounds: program.integer.clone(),
            offset: program.fixed_cost(),
            batch: Rows::new(),
        }
    }

    /// For plug-ins that may branch on or tighten continuous variables.
    pub(crate) fn follow_all_bounds(&mut self) {
        self.follows_bounds.fill(true);
    }

    pub(crate) fn follow(&mut self, domain: &mut Domain) {
        domain.drain_changed(|var, lower, upper| {
            if let Some(column) = self.layout.column(var).filter(|_| self.follows_bounds[var.index()])
                && self.lp.column_bounds(column) != (lower, upper)
            {
                self.lp.set_column_bounds(column, lower, upper);
            }
        });
    }

    /// Whether the point has left the bounds of a variable that changed since the mark.
    pub(crate) fn is_cut_off_by(&self, domain: &Domain, mark: Mark) -> bool {
        domain.changes_since(mark).filter(|var| self.follows_bounds[var.index()]).any(|var| {
            let ((lower, upper), value) = (domain.bounds(var), self.values[var.index()]);
            (lower - value).max(value - upper) > crate::tolerance::FEASIBILITY
        })
    }

    /// The limits with a cutoff on the program's objective.
    pub(crate) fn with_cutoff<'a>(&self, limits: Limits<'a>, threshold: f64) -> Limits<'a> {
        limits.cutoff(threshold - self.offset)
    }

    /// Reads the point of an optimal solve.
    pub(crate) fn read_point(&mut self, program: &Program) {
        for (var, &value) in self.layout.vars.iter().zip(self.lp.values()) {
            self.values[var.index()] = value;
        }
        program.complete(&mut self.values);
    }

    pub(crate) fn objective(&self) -> f64 {
        self.offset + self.lp.objective()
    }

    /// The bound that the present duals prove, whatever the status.
    pub(crate) fn bound(&mut self) -> f64 {
        self.offset + self.lp.dual_bound()
    }

    /// Strong branching: the bound under the domain's changes since the mark, which the LP must not have followed yet.
    pub(crate) fn probe(&mut self, domain: &Domain, mark: Mark, limits: &Limits) -> (f64, Probe) {
        let followed = domain.changes_since(mark).filter(|var| self.follows_bounds[var.index()]);
        let mut changes: Vec<_> = followed
            .filter_map(|var| Some((self.layout.column(var)?, domain.bounds(var).0, domain.bounds(var).1)))
            .collect();
        changes.sort_unstable_by_key(|change| change.0);
        changes.dedup_by_key(|change| change.0);
        let probe = self.lp.probe(&changes, limits);
        (
            if probe.status() == Status::NumericalTrouble { f64::NEG_INFINITY } else { self.offset + probe.bound() },
            probe,
        )
    }

    pub(crate) fn start_from(&mut self, point: &[f64]) {
        self.lp.set_start_point(&self.layout.vars.iter().map(|var| point[var.index()]).collect::<Vec<_>>());
    }

    /// Adds those cuts that are not there yet, and returns them.
    pub(crate) fn add_cuts(&mut self, cuts: impl IntoIterator<Item = Arc<Cut>>) -> &[LpCut] {
        let first = self.layout.cuts.len();
        self.batch.clear();
        for cut in cuts {
            if self.layout.cut_ids.insert(cut.id) {
                self.layout.push_row(&mut self.batch, &cut.constraint, &self.values);
                self.layout.cuts.push(LpCut { cut, age: 0 });
            }
        }
        if !self.batch.is_empty() {
            self.lp.add_rows(&self.batch);
        }
        &self.layout.cuts[first..]
    }

    /// Each cut in the LP with its row.
    pub(crate) fn cuts(&self) -> impl Iterator<Item = (usize, &Arc<Cut>)> {
        (self.layout.model_rows..).zip(self.layout.cuts.iter().map(|entry| &entry.cut))
    }

    pub(crate) fn age_cuts(&mut self) {
        for (row, entry) in (self.layout.model_rows..).zip(&mut self.layout.cuts) {
            entry.age = if self.lp.row_status(row) == BasisStatus::Basic { entry.age + 1 } else { 0 };
        }
    }

    /// Removes the cuts that have been slack for more than `max_age` solves, once they are worth a change to the LP.
    pub(crate) fn remove_old_cuts(&mut self, max_age: u32) {
        let old = self.layout.cuts.iter().filter(|entry| entry.age > max_age).count();
        if max_age == 0 || 20 * old > self.lp.num_rows() {
            self.remove_cuts(|entry| entry.age > max_age);
        }
    }

    pub(crate) fn remove_cuts(&mut self, mut goes: impl FnMut(&LpCut) -> bool) {
        let mut removed = vec![false; self.layout.model_rows];
        self.layout.cuts.retain(|entry| {
            let goes = goes(entry);
            removed.push(goes);
            if goes {
                self.layout.cut_ids.remove(&entry.cut.id);
            }
            !goes
        });
        if removed.len() > self.layout.model_rows + self.layout.cuts.len() {
            self.lp.remove_rows(&removed);
        }
    }

    pub(crate) fn has_local_cuts(&self) -> bool {
        self.layout.cuts.iter().any(|entry| entry.cut.is_local())
    }

    pub(crate) fn basis(&self) -> Basis {
        let (columns, rows) = (self.layout.vars.len(), self.layout.model_rows);
        let statuses = (0..columns).map(|j| self.lp.column_status(j)).chain((0..rows).map(|i| self.lp.row_status(i)));
        let mut packed = vec![0; (columns + rows).div_ceil(4)].into_boxed_slice();
        for (k, status) in statuses.enumerate() {
            let code = STATUSES.iter().position(|&known| known == status).unwrap_or(0) as u8;
            packed[k / 4] |= code << (2 * (k % 4));
        }
        let cuts = self.cuts().map(|(row, cut)| (cut, self.lp.row_status(row)));
        let tight = cuts.filter(|&(_, status)| status != BasisStatus::Basic);
        Basis { packed, tight_cuts: tight.map(|(cut, status)| (cut.clone(), status)).collect() }
    }

    /// Returns to the basis of another node. Of the local cuts only those that it holds remain.
    pub(crate) fn restore(&mut self, basis: &Basis, max_age: u32) {
        let tight: FxHashMap<_, _> = basis.tight_cuts.iter().map(|(cut, status)| (cut.id, *status)).collect();
        self.remove_cuts(|entry| (entry.cut.is_local() || entry.age > max_age) && !tight.contains_key(&entry.cut.id));
        self.add_cuts(basis.tight_cuts.iter().map(|(cut, _)| cut.clone()));

        let (columns, rows) = (self.layout.vars.len(), self.layout.model_rows);
        let of_cuts = self.cuts().map(|(_, cut)| tight.get(&cut.id).copied().unwrap_or(BasisStatus::Basic));
        let statuses: Vec<_> = (0..columns + rows).map(|k| basis.status(k)).chain(of_cuts).collect();
        self.lp.set_basis(&statuses[..columns], &statuses[columns..]);
    }

    /// Drops the basis, as a last resort against numerical trouble.
    pub(crate) fn reset_basis(&mut self) {
        let columns = vec![BasisStatus::AtLower; self.lp.num_columns()];
        self.lp.set_basis(&columns, &vec![BasisStatus::Basic; self.lp.num_rows()]);
    }
}
