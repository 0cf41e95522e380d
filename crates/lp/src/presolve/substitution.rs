//! Eliminates a column by means of an equation.
//!
//! From `a x + rest = b`, the column `x` is replaced in every other row and in the objective, and the equation becomes
//! the row `rest` within `b - a [l, u]`. That one step covers three reductions. The new row is dropped if the bounds of
//! `x` are implied; it becomes bounds if the equation had two columns; and it stays if `x` was only its slack.

use super::Contradiction;
use super::postsolve::Reduction;
use super::presolver::{Presolver, SavedCol, Triplet};
use super::rows::SumRange;
use crate::BasisStatus;
use crate::index::{Col, IndexVec, Row, none};
use crate::problem::Interval;
use crate::tolerances::PRESOLVE_CANCELLATION;

/// A substitution may add at most this many nonzeros.
const MOST_FILL: i64 = 4;
/// The pivot is at least this share of the largest entry in its row.
const PIVOT_SHARE: f64 = 0.01;
/// Longer rows are not measured again within a pass, which would take quadratic time.
const LONG_ROW: u32 = 64;
/// Longer columns cause too much fill to be worth a look, except in an equation with two columns.
const LONG_COLUMN: u32 = 20;

/// A row's range of activity and its largest entry.
#[derive(Clone, Copy)]
enum Activity {
    Unknown,
    Known { range: SumRange, largest: f64 },
    Outdated,
}

impl Presolver {
    pub(super) fn substitute_columns(&mut self) -> Result<(), Contradiction> {
        for row in self.rows.bounds.indices() {
            if self.rows.lengths[row] == 2 && self.rows.bounds[row].width() == 0.0 {
                self.substitute_doubleton(row)?;
            }
        }
        let mut activities = IndexVec::filled(self.rows.bounds.len(), Activity::Unknown);
        let mut candidates: Vec<Col> = self.columns.present().collect();
        candidates.retain(|&column| self.columns.lengths[column] <= LONG_COLUMN);
        candidates.sort_by_key(|&column| self.columns.lengths[column]);
        for column in candidates {
            self.try_substitution(column, &mut activities);
        }
        Ok(())
    }

    fn substitute_doubleton(&mut self, row: Row) -> Result<(), Contradiction> {
        let largest = self.largest_in_row(row);
        let stable = self.row(row).filter(|(_, value)| value.abs() >= PIVOT_SHARE * largest);
        if let Some((column, pivot)) = stable.min_by_key(|&(column, _)| self.columns.lengths[column]) {
            self.substitute(row, column, pivot);
        }
        self.reduce_row(row)
    }

    fn largest_in_row(&self, row: Row) -> f64 {
        self.row(row).fold(0.0, |largest, (_, value)| value.abs().max(largest))
    }

    fn try_substitution(&mut self, column: Col, activities: &mut IndexVec<Row, Activity>) {
        let (bounds, length) = (self.columns.bounds[column], self.columns.lengths[column]);
        let is_usable = |row: Row| {
            let (others, terms) = (i64::from(length) - 1, i64::from(self.rows.lengths[row]) - 1);
            (length == 1 || self.rows.bounds[row].width() == 0.0) && others * terms - others - terms - 1 <= MOST_FILL
        };
        if !self.column(column).any(|(row, _)| is_usable(row)) {
            return;
        }
        let mut implied = Interval::new(f64::NEG_INFINITY, f64::INFINITY);
        let mut best: Option<(Row, f64)> = None;
        for (row, value) in self.column(column) {
            if matches!(activities[row], Activity::Unknown) {
                activities[row] =
                    Activity::Known { range: self.activity_range(row), largest: self.largest_in_row(row) };
            }
            let Activity::Known { range, largest } = activities[row] else { continue };
            let (rest, sides) = (range.without(bounds.times(value)), self.rows.bounds[row]);
            let term = Interval::new(sides.lower - rest.upper, sides.upper - rest.lower);
            implied = implied.intersection(term.times(1.0 / value));
            let is_shorter = best.is_none_or(|(best, _)| self.rows.lengths[row] < self.rows.lengths[best]);
            if is_usable(row) && is_shorter && value.abs() >= PIVOT_SHARE * largest {
                best = Some((row, value));
            }
        }
        let Some((row, pivot)) = best else { return };
        let is_free = bounds.covers(implied);
        if is_free {
            // A free column with one entry sets the dual of its row, and so the side on which that is tight.
            let dual = self.costs[column] / pivot;
            let at_lower = dual > 0.0 || dual == 0.0 && self.rows.bounds[row].lower.is_finite();
            self.make_equation(row, if at_lower { BasisStatus::AtLower } else { BasisStatus::AtUpper });
        }
        // A slack with a cost stays: spread over its row, a penalty would swamp the other costs.
        let is_plain_slack = length == 1 && self.costs[column] == 0.0;
        if self.rows.bounds[row].width() != 0.0 || !(is_free || is_plain_slack) {
            return;
        }
        for (touched, _) in self.column(column) {
            activities[touched] =
                if self.rows.lengths[touched] > LONG_ROW { Activity::Outdated } else { Activity::Unknown };
        }
        self.substitute(row, column, pivot);
        if is_free {
            self.remove_row(row);
        }
    }

    fn substitute(&mut self, row: Row, column: Col, pivot: f64) {
        let (side, cost) = (self.rows.bounds[row].lower, self.costs[column]);
        let saved = self.remove_column(column);
        self.reductions.push(Reduction::Substitution { row, column, pivot, cost, saved });
        self.shift_rows(saved, side / pivot);
        let term = self.columns.bounds[column].times(pivot);
        self.rows.bounds[row] = Interval::new(side - term.upper, side - term.lower);
        for place in 0..self.rows.triplets.len(row) {
            let Triplet { column: other, value, .. } = self.triplets[self.rows.triplets.get(row)[place]];
            if value != 0.0 {
                self.costs[other] = sum_or_zero(self.costs[other], -cost * value / pivot);
                self.add_saved_column(other, saved, -value / pivot, row);
            }
        }
    }

    /// Adds `factor` times a saved column to a column, in every row but one.
    fn add_saved_column(&mut self, column: Col, saved: SavedCol, factor: f64, skipped_row: Row) {
        if self.saved_columns.get(saved).len() == 1 {
            return;
        }
        for &triplet in self.columns.triplets.get(column) {
            if self.triplets[triplet].value != 0.0 {
                self.triplet_in_row[self.triplets[triplet].row] = triplet;
            }
        }
        for place in 0..self.saved_columns.get(saved).len() {
            let (row, value) = self.saved_columns.get(saved)[place].pair();
            match self.triplet_in_row[row] {
                _ if row == skipped_row => {}
                triplet if triplet == none() => self.insert(row, column, factor * value),
                triplet => match sum_or_zero(self.triplets[triplet].value, factor * value) {
                    0.0 => self.erase(triplet),
                    sum => self.triplets[triplet].value = sum,
                },
            }
        }
        for &triplet in self.columns.triplets.get(column) {
            self.triplet_in_row[self.triplets[triplet].row] = none();
        }
    }
}

fn sum_or_zero(first: f64, second: f64) -> f64 {
    if (first + second).abs() <= PRESOLVE_CANCELLATION * first.abs() { 0.0 } else { first + second }
}
