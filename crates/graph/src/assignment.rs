//! The dense linear assignment problem, by shortest augmenting paths (Jonker and Volgenant, *A shortest augmenting
//! path algorithm for dense and sparse linear assignment problems*).
//!
//! Invariant: the duals satisfy `u_i + v_j <= c_ij`, with equality on every assigned pair. With more columns than rows,
//! also `v_j <= 0`, with equality on every free column. So `sum u + sum v` is a lower bound at any time.

use std::fmt;

const FREE: usize = usize::MAX;

/// Why an assignment was not found.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum AssignmentError {
    /// Every assignment uses a pair of infinite cost.
    Infeasible,
    /// The caller asked to stop.
    Interrupted,
}

impl fmt::Display for AssignmentError {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str(match self {
            Self::Infeasible => "every assignment uses a forbidden pair",
            Self::Interrupted => "the assignment was interrupted",
        })
    }
}

impl std::error::Error for AssignmentError {}

/// Gives each row a column of its own at the least total cost.
///
/// Costs are passed row by row, and `f64::INFINITY` forbids a pair. The solver keeps its memory between calls, and a
/// square problem starts from the previous call's duals and pairs, so a sequence of similar problems is solved quickly.
///
/// ```
/// let mut assignment = facetcut_graph::Assignment::new(2, 2);
/// assert_eq!(assignment.minimize(&[4.0, 1.0, 2.0, 3.0]), Ok(3.0));
/// assert_eq!(assignment.columns(), [1, 0]);
/// ```
#[derive(Clone, Debug)]
pub struct Assignment {
    column_of: Vec<usize>,
    row_of: Vec<usize>,
    row_duals: Vec<f64>,
    column_duals: Vec<f64>,
    /// Tentative path lengths of the columns not yet reached; a reached column holds infinity.
    distances: Vec<f64>,
    /// `-v_j` for the columns not yet reached, and infinity for the others, which keeps the scan free of branches.
    offsets: Vec<f64>,
    predecessors: Vec<usize>,
    reached: Vec<(usize, f64)>,
}

impl Assignment {
    /// A solver for problems of this shape.
    ///
    /// # Panics
    /// If there are more rows than columns.
    pub fn new(num_rows: usize, num_columns: usize) -> Self {
        assert!(num_rows <= num_columns, "{num_rows} rows cannot be assigned to {num_columns} columns");
        Self {
            column_of: vec![FREE; num_rows],
            row_of: vec![FREE; num_columns],
            row_duals: vec![0.0; num_rows],
            column_duals: vec![0.0; num_columns],
            distances: vec![0.0; num_columns],
            offsets: vec![0.0; num_columns],
            predecessors: vec![FREE; num_columns],
            reached: Vec::new(),
        }
    }

    /// Finds a cheapest assignment and returns its cost.
    ///
    /// # Panics
    /// If `costs` does not hold one entry for each row and column.
    pub fn minimize(&mut self, costs: &[f64]) -> Result<f64, AssignmentError> {
        self.minimize_until(costs, || false)
    }

    /// Like [`minimize`](Self::minimize), but asks `should_stop` before each augmenting path. After an interruption
    /// the sum of all duals is still a lower bound.
    pub fn minimize_until(
        &mut self,
        costs: &[f64],
        mut should_stop: impl FnMut() -> bool,
    ) -> Result<f64, AssignmentError> {
        let (height, width) = (self.column_of.len(), self.row_of.len());
        assert_eq!(costs.len(), height * width, "the costs do not fill {height} rows of {width} columns");
        self.start(costs)?;
        for row in 0..height {
            if self.column_of[row] == FREE {
                if should_stop() {
                    return Err(AssignmentError::Interrupted);
                }
                self.augment(costs, row)?;
            }
        }
        debug_assert!((0..height).all(|row| self.row_of[self.column_of[row]] == row), "two rows share a column");
        Ok(self.column_of.iter().enumerate().map(|(row, &column)| costs[row * width + column]).sum())
    }

    /// The column of each row, after a solve that succeeded.
    pub fn columns(&self) -> &[usize] {
        &self.column_of
    }

    /// The duals `u` of the rows. The reduced cost `c_ij - u_i - v_j` is not negative, up to rounding.
    pub fn row_duals(&self) -> &[f64] {
        &self.row_duals
    }

    /// The duals `v` of the columns.
    pub fn column_duals(&self) -> &[f64] {
        &self.column_duals
    }

    /// Fits the row duals to the new costs and assigns the rows that have a tight free column, the old one first.
    fn start(&mut self, costs: &[f64]) -> Result<(), AssignmentError> {
        let width = self.row_of.len();
        if self.column_of.len() < width {
            self.column_duals.fill(0.0);
        }
        // Column duals only fall, so without this shift they would drift away over many solves.
        let largest = self.column_duals.iter().copied().fold(f64::NEG_INFINITY, f64::max);
        for dual in &mut self.column_duals {
            *dual -= largest;
        }
        self.row_of.fill(FREE);

        let mut feasible = true;
        for (row, column) in self.column_of.iter_mut().enumerate() {
            let costs = &costs[row * width..][..width];
            let reduced = |j: usize| costs[j] - self.column_duals[j];
            let least = (0..width).map(reduced).fold(f64::INFINITY, |a, b| if b < a { b } else { a });
            feasible &= least < f64::INFINITY;
            self.row_duals[row] = least;
            let fits = |&j: &usize| j != FREE && self.row_of[j] == FREE && reduced(j) == least;
            *column = std::iter::once(*column).chain(0..width).find(fits).unwrap_or(FREE);
            if *column != FREE {
                self.row_of[*column] = row;
            }
        }
        if feasible { Ok(()) } else { Err(AssignmentError::Infeasible) }
    }

    /// Dijkstra's algorithm on the reduced costs, from a free row to the nearest free column.
    fn augment(&mut self, costs: &[f64], source: usize) -> Result<(), AssignmentError> {
        let width = self.row_of.len();
        self.distances.fill(f64::INFINITY);
        for (offset, dual) in self.offsets.iter_mut().zip(&self.column_duals) {
            *offset = -dual;
        }
        self.reached.clear();

        let (mut row, mut length) = (source, 0.0);
        let sink = loop {
            let column = self.scan(&costs[row * width..][..width], row, length).ok_or(AssignmentError::Infeasible)?;
            length = self.distances[column];
            if self.row_of[column] == FREE {
                break column;
            }
            self.reached.push((column, length));
            (self.distances[column], self.offsets[column]) = (f64::INFINITY, f64::INFINITY);
            row = self.row_of[column];
        };

        self.row_duals[source] += length;
        for &(column, distance) in &self.reached {
            self.row_duals[self.row_of[column]] += length - distance;
            self.column_duals[column] -= length - distance;
        }
        let mut column = sink;
        while column != FREE {
            let row = self.predecessors[column];
            self.row_of[column] = row;
            column = std::mem::replace(&mut self.column_of[row], column);
        }
        Ok(())
    }

    /// Relaxes the pairs of `row`, which lies at `length`, and returns the nearest column, a free one among ties.
    fn scan(&mut self, costs: &[f64], row: usize, length: f64) -> Option<usize> {
        let width = costs.len();
        let (distances, predecessors) = (&mut self.distances[..width], &mut self.predecessors[..width]);
        let (offsets, row_of) = (&self.offsets[..width], &self.row_of[..width]);
        let base = length - self.row_duals[row];
        let (mut nearest, mut least) = (0, f64::INFINITY);
        for j in 0..width {
            let through = base + costs[j] + offsets[j];
            if through < distances[j] {
                (distances[j], predecessors[j]) = (through, row);
            }
            if distances[j] <= least && (distances[j] < least || row_of[j] == FREE) {
                (nearest, least) = (j, distances[j]);
            }
        }
        (least < f64::INFINITY).then_some(nearest)
    }
}

#[cfg(test)]
mod tests {
    use rand::{RngExt, SeedableRng};
    use rand_pcg::Pcg64;

    use super::*;

    fn enumerate(costs: &[f64], width: usize, used: u32) -> f64 {
        if costs.is_empty() {
            return 0.0;
        }
        let free = (0..width).filter(|j| used >> j & 1 == 0);
        free.map(|j| costs[j] + enumerate(&costs[width..], width, used | 1 << j)).fold(f64::INFINITY, f64::min)
    }

    fn dual_sum(assignment: &Assignment) -> f64 {
        assignment.row_duals().iter().chain(assignment.column_duals()).sum()
    }

    #[test]
    fn warm_solves_agree_with_enumeration_and_their_duals_prove_it() {
        for seed in 0..400 {
            let mut rng = Pcg64::seed_from_u64(seed);
            let height = rng.random_range(0..=6);
            let width = height + rng.random_range(0..3) / 2;
            let mut assignment = Assignment::new(height, width);
            for _ in 0..4 {
                let mut draw =
                    || if rng.random_bool(0.3) { f64::INFINITY } else { rng.random_range(-9..9) as f64 / 3.0 };
                let costs: Vec<f64> = (0..height * width).map(|_| draw()).collect();
                let expected = enumerate(&costs, width, 0);
                let Ok(value) = assignment.minimize(&costs) else {
                    assert_eq!(expected, f64::INFINITY, "seed {seed}");
                    continue;
                };
                assert!((value - expected).abs() < 1e-9, "seed {seed}");
                assert!((value - dual_sum(&assignment)).abs() < 1e-9, "seed {seed}");
                for (cell, cost) in costs.iter().enumerate() {
                    let duals = assignment.row_duals()[cell / width] + assignment.column_duals()[cell % width];
                    assert!(cost - duals > -1e-9, "seed {seed}");
                }
            }
        }
    }

    #[test]
    fn an_interrupted_solve_leaves_a_bound_and_can_go_on() {
        let costs: Vec<f64> = (0..36).map(|cell| ((cell / 6 + 1) * (cell % 6 + 1)) as f64).collect();
        let mut assignment = Assignment::new(6, 6);
        let mut calls = 0;
        let stop_at_the_third = || {
            calls += 1;
            calls == 3
        };
        assert_eq!(assignment.minimize_until(&costs, stop_at_the_third), Err(AssignmentError::Interrupted));
        assert!(dual_sum(&assignment) <= 56.0);
        assert_eq!(assignment.minimize(&costs), Ok(56.0));
    }
}
