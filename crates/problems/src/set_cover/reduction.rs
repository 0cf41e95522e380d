//! Dominance reductions, which keep some cheapest cover.
//!
//! - A column that is alone in a row, or costs nothing, is taken, and its rows go.
//! - A row that holds all columns of another row goes.
//! - A column goes if other columns cover its rows for no more: a single one, or the cheapest of each of its rows.
//!
//! Each rule looks only at what is still there, so of two equal rows or columns one stays.

use facetcut_engine::Budget;
use facetcut_formats::SetSystem;

/// What is left to decide of a covering problem, with its columns numbered anew.
pub(super) struct Core {
    pub(super) costs: Vec<f64>,
    /// Each row's columns, ascending.
    pub(super) rows: Vec<Vec<usize>>,
    /// Each column's rows, ascending.
    pub(super) columns: Vec<Vec<usize>>,
    /// Each column's number in the problem.
    pub(super) originals: Vec<usize>,
    /// The problem's columns that have been taken.
    pub(super) forced: Vec<usize>,
}

fn is_subset(small: &[usize], large: &[usize]) -> bool {
    small.len() <= large.len() && small.iter().all(|item| large.binary_search(item).is_ok())
}

/// The sets that may hold all of `members`: those that hold its rarest member.
fn holders<'a>(members: &[usize], sets_of: &'a [Vec<usize>]) -> &'a [usize] {
    members.iter().map(|&member| &sets_of[member][..]).min_by_key(|sets| sets.len()).unwrap_or_default()
}

impl Core {
    pub(super) fn whole(system: &SetSystem) -> Self {
        Self::new(system.costs().to_vec(), system.rows().to_vec(), (0..system.costs().len()).collect(), Vec::new())
    }

    fn new(costs: Vec<f64>, rows: Vec<Vec<usize>>, originals: Vec<usize>, forced: Vec<usize>) -> Self {
        let mut columns = vec![Vec::new(); costs.len()];
        for (row, members) in rows.iter().enumerate() {
            for &column in members {
                columns[column].push(row);
            }
        }
        Self { costs, rows, columns, originals, forced }
    }

    /// The problem's cover that a cover of the core stands for.
    pub(super) fn expand(&self, cover: &[usize]) -> Vec<usize> {
        cover.iter().map(|&column| self.originals[column]).chain(self.forced.iter().copied()).collect()
    }

    /// Applies the rules until none does anything. No row may be empty.
    pub(super) fn reduced(mut self, budget: &Budget) -> Self {
        while !budget.should_stop() {
            let size = (self.rows.len(), self.columns.len());
            self = self.without_forced_columns().without_dominated_rows(budget).without_dominated_columns(budget);
            if size == (self.rows.len(), self.columns.len()) {
                break;
            }
        }
        self
    }

    fn restricted(self, keeps_row: &[bool], keeps_column: &[bool]) -> Self {
        let kept: Vec<_> = (0..self.costs.len()).filter(|&column| keeps_column[column]).collect();
        let mut numbers = vec![None; self.costs.len()];
        for (number, &column) in kept.iter().enumerate() {
            numbers[column] = Some(number);
        }
        let rows = self.rows.iter().zip(keeps_row).filter(|&(_, &stays)| stays);
        let rows = rows.map(|(row, _)| row.iter().filter_map(|&column| numbers[column]).collect()).collect();
        let (costs, originals) = kept.iter().map(|&column| (self.costs[column], self.originals[column])).unzip();
        Self::new(costs, rows, originals, self.forced)
    }

    fn without_forced_columns(mut self) -> Self {
        let (mut keeps_row, mut keeps_column) = (vec![true; self.rows.len()], vec![true; self.costs.len()]);
        for (column, rows) in self.columns.iter().enumerate() {
            if rows.iter().any(|&row| keeps_row[row] && (self.rows[row].len() == 1 || self.costs[column] == 0.0)) {
                self.forced.push(self.originals[column]);
                keeps_column[column] = false;
                for &row in rows {
                    keeps_row[row] = false;
                }
            }
        }
        self.restricted(&keeps_row, &keeps_column)
    }

    fn without_dominated_rows(self, budget: &Budget) -> Self {
        let (mut keeps_row, keeps_column) = (vec![true; self.rows.len()], vec![true; self.costs.len()]);
        for (row, members) in self.rows.iter().enumerate().take_while(|_| !budget.should_stop()) {
            if keeps_row[row] {
                for &other in holders(members, &self.columns).iter().filter(|&&other| other != row) {
                    keeps_row[other] = keeps_row[other] && !is_subset(members, &self.rows[other]);
                }
            }
        }
        self.restricted(&keeps_row, &keeps_column)
    }

    fn without_dominated_columns(self, budget: &Budget) -> Self {
        let (keeps_row, mut keeps_column) = (vec![true; self.rows.len()], vec![true; self.costs.len()]);
        let cheapest_of =
            |row: &Vec<usize>| row.iter().copied().min_by(|&a, &b| self.costs[a].total_cmp(&self.costs[b]));
        let cheapest: Vec<_> = self.rows.iter().map(cheapest_of).collect();
        for (column, rows) in self.columns.iter().enumerate().take_while(|_| !budget.should_stop()) {
            let is_rival = |&other: &usize| other != column && keeps_column[other];
            let stand_ins = rows.iter().map(|&row| cheapest[row].filter(is_rival).map(|other| self.costs[other]));
            let dominates = |other: &usize| {
                is_rival(other) && self.costs[*other] <= self.costs[column] && is_subset(rows, &self.columns[*other])
            };
            let goes = stand_ins.sum::<Option<f64>>().is_some_and(|cost| cost <= self.costs[column])
                || holders(rows, &self.rows).iter().any(dominates);
            keeps_column[column] = !goes;
        }
        self.restricted(&keeps_row, &keeps_column)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_rules_together_leave_only_the_triangle() {
        // Column 3 is alone in a row, 4 copies 0, 5 costs as much as 0 and 1, and the last row holds the first.
        let rows = vec![vec![0, 1, 4, 5], vec![1, 2, 5], vec![0, 2, 4, 5], vec![3], vec![2, 3], vec![0, 1, 2, 4, 5]];
        let core = Core::whole(&SetSystem::new(vec![1.0, 1.0, 1.0, 9.0, 1.0, 3.0], rows)).reduced(&Budget::unlimited());
        assert_eq!((core.forced, core.costs, core.rows.len()), (vec![3], vec![1.0; 3], 3));
    }
}
