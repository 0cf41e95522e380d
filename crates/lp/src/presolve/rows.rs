//! Reductions that compare a row's bounds with the range of its activity.

use super::Contradiction;
use super::postsolve::Reduction;
use super::presolver::Presolver;
use crate::BasisStatus;
use crate::index::Row;
use crate::problem::Interval;
use crate::tolerances::{PRIMAL, TIGHTEST_PRIMAL};

/// A sum of terms of which some may be infinite, all with the same sign.
#[derive(Clone, Copy, Default)]
struct ExtendedSum {
    finite: f64,
    num_infinite: u32,
}

impl ExtendedSum {
    fn add(&mut self, term: f64) {
        if term.is_finite() { self.finite += term } else { self.num_infinite += 1 }
    }

    /// The sum of all terms but one, if that is finite.
    fn without(self, term: f64) -> Option<f64> {
        match (self.num_infinite, term.is_finite()) {
            (0, _) => Some(self.finite - term),
            (1, false) => Some(self.finite),
            _ => None,
        }
    }
}

/// The range of a sum of terms, each within an interval.
#[derive(Clone, Copy, Default)]
pub(super) struct SumRange {
    least: ExtendedSum,
    greatest: ExtendedSum,
}

impl SumRange {
    pub(super) fn of(terms: impl Iterator<Item = Interval>) -> Self {
        terms.fold(Self::default(), |mut range, term| {
            range.least.add(term.lower);
            range.greatest.add(term.upper);
            range
        })
    }

    pub(super) fn without(self, term: Interval) -> Interval {
        let least = self.least.without(term.lower).unwrap_or(f64::NEG_INFINITY);
        Interval::new(least, self.greatest.without(term.upper).unwrap_or(f64::INFINITY))
    }

    pub(super) fn whole(self) -> Interval {
        self.without(Interval::new(0.0, 0.0))
    }
}

impl Presolver {
    pub(super) fn activity_range(&self, row: Row) -> SumRange {
        SumRange::of(self.row(row).map(|(column, value)| self.columns.bounds[column].times(value)))
    }

    pub(super) fn reduce_rows(&mut self) -> Result<(), Contradiction> {
        for row in self.rows.bounds.indices() {
            self.reduce_row(row)?;
        }
        Ok(())
    }

    pub(super) fn reduce_row(&mut self, row: Row) -> Result<(), Contradiction> {
        if !self.rows.is_present[row] {
            return Ok(());
        }
        let (bounds, range) = (self.rows.bounds[row], self.activity_range(row).whole());
        if range.lower > bounds.upper + PRIMAL || range.upper < bounds.lower - PRIMAL {
            return Err(Contradiction);
        }
        if bounds.covers(range) || self.rows.lengths[row] == 0 {
            self.remove_row(row);
        } else if self.rows.lengths[row] == 1 {
            self.turn_into_bounds(row);
        } else if range.lower >= bounds.upper - TIGHTEST_PRIMAL {
            self.force(row, BasisStatus::AtUpper);
        } else if range.upper <= bounds.lower + TIGHTEST_PRIMAL {
            self.force(row, BasisStatus::AtLower);
        }
        Ok(())
    }

    fn turn_into_bounds(&mut self, row: Row) {
        let Some((column, value)) = self.row(row).next() else { return };
        let (old, implied) = (self.columns.bounds[column], self.rows.bounds[row].times(1.0 / value));
        let new =
            Interval::new(implied.lower.max(old.lower).min(old.upper), implied.upper.min(old.upper).max(old.lower));
        self.columns.bounds[column] = new;
        let (gave_lower, gave_upper) = (new.lower > old.lower, new.upper < old.upper);
        self.reductions.push(Reduction::SingletonRow { row, column, value, gave_lower, gave_upper });
        self.remove_row(row);
        if new.width() == 0.0 {
            self.fix(column, BasisStatus::AtLower);
        }
    }

    /// The row can only just reach its bound on `side`, which fixes all its columns.
    fn force(&mut self, row: Row, side: BasisStatus) {
        let saved = self.save_row(row);
        self.reductions.push(Reduction::ForcingRow { row, side, saved });
        self.remove_row(row);
        for place in 0..self.saved_rows.get(saved).len() {
            let (column, value) = self.saved_rows.get(saved)[place].pair();
            self.fix(column, side.times(-value));
        }
    }
}
