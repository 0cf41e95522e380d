//! The scaled program in computational form: `min c'x` subject to `Ax + s = 0`, with bounds on `x` and `s`.
//!
//! Variables `0..n` are the columns. Variable `n + i` is the *logical* of row `i`, which is minus its activity.

use crate::index::{Col, Idx, IndexVec, Row};
use crate::matrix::Matrix;
use crate::scaling::Effort;
use crate::sparse::{Entry, footprint, remove_flagged};
use crate::{Column, Rows, scaling, tolerances};

const UNSEEN: u32 = u32::MAX;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Interval {
    pub(crate) lower: f64,
    pub(crate) upper: f64,
}

impl Interval {
    pub(crate) fn new(lower: f64, upper: f64) -> Self {
        Self { lower, upper }
    }

    pub(crate) fn width(self) -> f64 {
        self.upper - self.lower
    }

    pub(crate) fn times(self, factor: f64) -> Self {
        let (first, second) = (self.lower * factor, self.upper * factor);
        if factor > 0.0 { Self::new(first, second) } else { Self::new(second, first) }
    }

    pub(crate) fn intersection(self, other: Self) -> Self {
        Self::new(self.lower.max(other.lower), self.upper.min(other.upper))
    }

    /// Whether `other` lies within, but for rounding.
    pub(crate) fn covers(self, other: Self) -> bool {
        other.lower >= self.lower - tolerances::TIGHTEST_PRIMAL
            && other.upper <= self.upper + tolerances::TIGHTEST_PRIMAL
    }

    /// The end at which `slope * x` is least.
    #[inline]
    pub(crate) fn cheapest(self, slope: f64) -> f64 {
        if slope > 0.0 { self.lower } else { self.upper }
    }

    /// What the simplex method pivots on in place of this interval. A variable that rests on a huge bound takes every
    /// digit from the others, and a range that only outward rounding has opened is best treated as a point.
    fn simplified(self, unit: f64, keeps_huge_ends: bool) -> Self {
        if self.lower < self.upper && self.width() <= tolerances::THIN_RANGE {
            let middle = self.lower + 0.5 * self.width();
            return Self::new(middle, middle);
        }
        let huge = if keeps_huge_ends { f64::INFINITY } else { tolerances::HUGE_BOUND };
        Self::new(
            if self.lower * unit.abs() <= -huge && self.lower < self.upper { f64::NEG_INFINITY } else { self.lower },
            if self.upper * unit.abs() >= huge && self.lower < self.upper { f64::INFINITY } else { self.upper },
        )
    }

    /// Whether no number lies within, even with the tolerance.
    pub(crate) fn is_empty(self) -> bool {
        self.lower == f64::INFINITY || self.upper == f64::NEG_INFINITY || self.width() < -tolerances::TIGHTEST_PRIMAL
    }
}

#[derive(Clone, Debug)]
pub(crate) struct Problem {
    pub(crate) matrix: Matrix,
    /// One for each column.
    pub(crate) costs: IndexVec<Col, f64>,
    /// One for each variable, as the caller stated them. Every proof is checked against these.
    pub(crate) stated_bounds: IndexVec<Col, Interval>,
    /// The same, [simplified](Interval::simplified) for the simplex method.
    pub(crate) bounds: IndexVec<Col, Interval>,
    /// For each variable, whether a solve has shown that its huge bounds matter.
    pub(crate) keeps_huge_bounds: IndexVec<Col, bool>,
    /// Whether a bound has ever been simplified.
    pub(crate) is_simplified: bool,
    /// A variable times its unit is the user's column value or row activity, so the unit of a logical is negative.
    pub(crate) units: IndexVec<Col, f64>,
    /// For each column, whether one of the first rows implies its upper bound. This guides pivots and proves nothing.
    pub(crate) is_bounded_by_rows: IndexVec<Col, bool>,
    num_empty_intervals: usize,
    /// Work space for merging the terms of a row: each column's place in `merged`, or `UNSEEN`.
    places: IndexVec<Col, u32>,
    merged: Vec<Entry<Col>>,
}

footprint!(Problem: matrix, costs, stated_bounds, bounds, keeps_huge_bounds, units, is_bounded_by_rows, places, merged);

impl Problem {
    /// The columns, scaled to suit `rows`, which are not yet added.
    pub(crate) fn new(columns: &[Column], rows: &Rows, effort: Effort) -> Self {
        let units = scaling::column_factors(columns.len(), rows, effort);
        let mut problem = Self {
            matrix: Matrix::new(columns.len()),
            costs: columns.iter().zip(&units).map(|(column, unit)| column.cost * unit).collect(),
            stated_bounds: IndexVec::new(),
            bounds: IndexVec::new(),
            keeps_huge_bounds: IndexVec::new(),
            is_simplified: false,
            units: IndexVec::new(),
            is_bounded_by_rows: bounded_by_rows(columns, rows).into(),
            num_empty_intervals: 0,
            places: IndexVec::filled(columns.len(), UNSEEN),
            merged: Vec::new(),
        };
        for (column, unit) in columns.iter().zip(units) {
            problem.push_variable(Interval::new(column.lower, column.upper), unit);
        }
        problem
    }

    fn push_variable(&mut self, unscaled: Interval, unit: f64) -> Col {
        self.stated_bounds.push(Interval::new(0.0, 0.0));
        self.bounds.push(Interval::new(0.0, 0.0));
        self.keeps_huge_bounds.push(false);
        let variable = self.units.push(unit);
        self.set_bounds(variable, unscaled.times(1.0 / unit));
        variable
    }

    pub(crate) fn num_columns(&self) -> usize {
        self.matrix.num_columns()
    }

    pub(crate) fn num_rows(&self) -> usize {
        self.matrix.num_rows()
    }

    /// The variable of the caller's column.
    pub(crate) fn column(&self, column: usize) -> Col {
        assert!(column < self.num_columns(), "there is no column {column}");
        Col::new(column)
    }

    /// The caller's row.
    pub(crate) fn row(&self, row: usize) -> Row {
        assert!(row < self.num_rows(), "there is no row {row}");
        Row::new(row)
    }

    /// The cost of any variable. A logical has none.
    pub(crate) fn cost(&self, variable: Col) -> f64 {
        self.costs.get(variable).copied().unwrap_or(0.0)
    }

    pub(crate) fn has_empty_interval(&self) -> bool {
        self.num_empty_intervals > 0
    }

    /// Appends a row in the caller's units, and returns its logical.
    pub(crate) fn push_row(&mut self, bounds: Interval, terms: &[(usize, f64)]) -> Col {
        self.merged.clear();
        for &(column, value) in terms {
            let column = self.column(column);
            let (place, value) = (&mut self.places[column], value * self.units[column]);
            if let Some(earlier) = self.merged.get_mut(*place as usize) {
                *earlier = Entry::new(column, earlier.value() + value);
            } else {
                *place = self.merged.len() as u32;
                self.merged.push(Entry::new(column, value));
            }
        }
        for entry in &self.merged {
            self.places[entry.index()] = UNSEEN;
        }
        let divisor = scaling::row_divisor(&self.merged, &self.units);
        let nonzeros = self.merged.iter().filter(|entry| entry.value() != 0.0);
        self.matrix.push_row(nonzeros.map(|entry| (entry.index(), entry.value() / divisor)));
        self.push_variable(bounds, -divisor)
    }

    pub(crate) fn remove_rows(&mut self, remove: &[bool]) {
        let first = self.num_columns();
        self.num_empty_intervals -= self
            .bounds
            .iter()
            .skip(first)
            .zip(remove)
            .filter(|&(bounds, &removed)| removed && bounds.is_empty())
            .count();
        self.matrix.remove_rows(remove);
        remove_flagged(&mut self.stated_bounds, first, remove);
        remove_flagged(&mut self.bounds, first, remove);
        remove_flagged(&mut self.keeps_huge_bounds, first, remove);
        remove_flagged(&mut self.units, first, remove);
    }

    pub(crate) fn unscaled_bounds(&self, variable: Col) -> Interval {
        self.stated_bounds[variable].times(self.units[variable])
    }

    pub(crate) fn set_bounds(&mut self, variable: Col, stated: Interval) {
        let bounds = stated.simplified(self.units[variable], self.keeps_huge_bounds[variable]);
        self.is_simplified |= bounds != stated;
        self.stated_bounds[variable] = stated;
        self.num_empty_intervals += usize::from(bounds.is_empty());
        self.num_empty_intervals -= usize::from(self.bounds[variable].is_empty());
        self.bounds[variable] = bounds;
    }

    /// How far a scaled variable may pass its bounds.
    #[inline]
    pub(crate) fn primal_tolerance(&self, variable: Col) -> f64 {
        (tolerances::PRIMAL / self.units[variable].abs()).clamp(tolerances::TIGHTEST_PRIMAL, tolerances::PRIMAL)
    }
}

/// Finds the columns that a row keeps below their upper bound, whatever the upper bounds of the others.
fn bounded_by_rows(columns: &[Column], rows: &Rows) -> Vec<bool> {
    let mut is_bounded = vec![false; columns.len()];
    for (lower, upper, terms) in rows.iter() {
        let Some(sign) = terms.first().map(|term| term.1.signum()) else { continue };
        if terms.iter().any(|term| term.1 * sign < 0.0) {
            continue;
        }
        let least: f64 = terms.iter().map(|&(column, value)| value.abs() * columns[column].lower).sum();
        let room = if sign > 0.0 { upper } else { -lower } - least;
        for &(column, value) in terms {
            is_bounded[column] |= room <= value.abs() * (columns[column].upper - columns[column].lower);
        }
    }
    is_bounded
}
