//! The presolved model's rows by variable, for heuristics that walk on it.

use crate::plugin::point::Point;
use crate::var::Var;

pub(super) struct Columns {
    /// Rows with coefficients.
    entries: Vec<(u32, f64)>,
    starts: Vec<usize>,
}

impl Columns {
    pub(super) fn new(point: &Point) -> Self {
        let (rows, num_vars) = (point.model_rows(), point.values().len());
        let mut starts = vec![0; num_vars + 1];
        for &(var, _) in rows.iter().flat_map(|row| row.terms()) {
            starts[var.index() + 1] += 1;
        }
        for place in 1..starts.len() {
            starts[place] += starts[place - 1];
        }
        let (mut next, mut entries) = (starts.clone(), vec![(0, 0.0); starts[num_vars]]);
        for (row, constraint) in (0..).zip(rows) {
            for &(var, coefficient) in constraint.terms() {
                entries[next[var.index()]] = (row, coefficient);
                next[var.index()] += 1;
            }
        }
        Self { entries, starts }
    }

    #[inline]
    pub(super) fn of(&self, var: Var) -> &[(u32, f64)] {
        &self.entries[self.starts[var.index()]..self.starts[var.index() + 1]]
    }

    pub(super) fn num_nonzeros(&self) -> usize {
        self.entries.len()
    }
}
