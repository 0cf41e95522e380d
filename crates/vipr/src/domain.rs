//! The columns' bounds, on a trail where each has its reason. A bound is derived in the certificate only when it is used.
//!
//! Propagation works in doubles, and gives way by more than their errors. So the exact derivation of a bound succeeds.

use std::collections::VecDeque;
use std::rc::Rc;

use facetcut_arithmetic::rational::{Rational, exact, nearest};

use crate::program::Program;
use crate::row::{Fact, Row, Side};
use crate::tolerance::{HUGE_BOUND, LEAST_TIGHTENING, ROUNDING};

/// One propagation looks at this many rows for each that the program has, which ends a creep through a wide range.
const VISITS_PER_ROW: usize = 10;

#[derive(Clone, Debug)]
pub(crate) enum Reason {
    /// The row is this bound.
    Stated(Rc<Row>),
    /// It follows from this side of the row, and the earlier bounds of its other columns.
    Propagated(Rc<Row>, Side),
    /// The row leaves each of its columns a single value. A sum takes the row once in place of all these bounds, since
    /// deriving them one by one would take the square of its length.
    Fixed(Rc<Row>, Side),
}

#[derive(Clone, Debug)]
pub(crate) struct Bound {
    pub(crate) column: usize,
    pub(crate) side: Side,
    pub(crate) value: f64,
    pub(crate) exact: Rational,
    pub(crate) reason: Reason,
    pub(crate) fact: Option<Fact>,
    /// The place on the trail of the bound that it has replaced, and of the first on its side of the column.
    pub(crate) previous: Option<usize>,
    pub(crate) first: usize,
}

/// A side of a row that no point within the bounds satisfies.
pub(crate) struct Conflict(pub(crate) Rc<Row>, pub(crate) Side);

#[derive(Clone, Default)]
pub(crate) struct Domain {
    pub(crate) trail: Vec<Bound>,
    places: Vec<[Option<usize>; 2]>,
    values: Vec<[f64; 2]>,
    /// The bounds from here on have not been propagated.
    propagated: usize,
    is_queued: Vec<bool>,
}

/// The most that `side.signed(row)` can be within the bounds.
struct Reach {
    /// Over the terms that have a bound.
    finite: f64,
    unbounded_terms: usize,
    error: f64,
}

impl Domain {
    /// The stated bounds, those of integers rounded. None is propagated yet.
    pub(crate) fn new(program: &Program) -> Self {
        let mut domain = Self {
            places: vec![[None; 2]; program.columns.len()],
            values: vec![[f64::NEG_INFINITY, f64::INFINITY]; program.columns.len()],
            is_queued: vec![false; program.rows.len()],
            ..Self::default()
        };
        for (index, column) in program.columns.iter().enumerate() {
            for side in Side::BOTH {
                let Some(value) = &column.bounds.sides[side] else { continue };
                domain.push(index, side, value.clone(), Reason::Stated(column.bounds.clone()));
                if column.is_integer && !value.is_int() {
                    let rounded = side.signed(side.signed(value.clone()).ceil());
                    domain.push(index, side, rounded.into(), Reason::Propagated(column.bounds.clone(), side));
                }
            }
        }
        domain
    }

    pub(crate) fn bounds(&self, column: usize) -> [f64; 2] {
        self.values[column]
    }

    pub(crate) fn is_fixed(&self, column: usize) -> bool {
        self.values[column][Side::Lower] >= self.values[column][Side::Upper]
    }

    /// The place on the trail of the column's present bound.
    pub(crate) fn place(&self, column: usize, side: Side) -> Option<usize> {
        self.places[column][side]
    }

    /// The same when the trail had this length.
    pub(crate) fn place_before(&self, column: usize, side: Side, length: usize) -> Option<usize> {
        std::iter::successors(self.place(column, side), |&place| self.trail[place].previous)
            .find(|&place| place < length)
    }

    pub(crate) fn backtrack(&mut self, length: usize) {
        while self.trail.len() > length {
            let Bound { column, side, previous, .. } = self.trail.pop().expect("a longer trail");
            self.places[column][side] = previous;
            self.values[column][side] =
                previous.map_or(side.signed(f64::NEG_INFINITY), |place| self.trail[place].value);
        }
        self.propagated = self.propagated.min(length);
    }

    /// The least and the greatest value of the row within the bounds, in doubles.
    pub(crate) fn range_of(&self, row: &Row) -> [f64; 2] {
        Side::BOTH.map(|side| {
            let reach = self.reach(row, side.opposite());
            side.opposite().signed(if reach.unbounded_terms > 0 { f64::INFINITY } else { reach.finite })
        })
    }

    /// Takes a case of a split. Returns whether the bounds now say all that it does.
    pub(crate) fn assume(&mut self, program: &Program, case: &Rc<Row>, side: Side) -> Result<bool, Conflict> {
        let value = case.sides[side].clone().expect("a case has its side");
        if let [(column, 1.0)] = case.terms[..] {
            let signed = |place: Option<usize>| place.map(|place| side.signed(self.trail[place].exact.clone()));
            let wanted = side.signed(value.clone());
            if signed(self.place(column, side.opposite())).is_some_and(|most| most < wanted) {
                return Err(Conflict(case.clone(), side));
            } else if signed(self.place(column, side)).is_none_or(|least| least < wanted) {
                self.push(column, side, value, Reason::Stated(case.clone()));
            }
            return Ok(true);
        }
        let reach = self.reach(case, side);
        // All its numbers are whole, so a sum with an error below 1/2 is exact.
        let is_tight =
            reach.unbounded_terms == 0 && reach.error < 0.5 && reach.finite == side.signed(case.limits[side]);
        if !is_tight || case.terms.iter().any(|&(_, coefficient)| coefficient.abs() != 1.0) {
            return self.tighten_by(program, case, side).map(|()| false);
        }
        for &(column, coefficient) in &case.terms {
            let own = Side::of(side.signed(coefficient) > 0.0);
            if !self.is_fixed(column) {
                self.push(column, own, exact(self.values[column][own.opposite()]), Reason::Fixed(case.clone(), side));
            }
        }
        Ok(true)
    }

    /// Tightens the bounds by those rows of the program that `takes` accepts.
    pub(crate) fn propagate(&mut self, program: &Program, takes: impl Fn(usize) -> bool) -> Result<(), Conflict> {
        let (mut queue, mut result) = (VecDeque::new(), Ok(()));
        for _ in 0..VISITS_PER_ROW * program.rows.len() {
            for bound in &self.trail[self.propagated..] {
                let rows = program.columns[bound.column].rows.iter().copied();
                queue.extend(rows.filter(|&row| takes(row) && !std::mem::replace(&mut self.is_queued[row], true)));
            }
            self.propagated = self.trail.len();
            let Some(row) = queue.pop_front() else { break };
            self.is_queued[row] = false;
            result = Side::BOTH.into_iter().try_for_each(|side| self.tighten_by(program, &program.rows[row], side));
            if result.is_err() {
                break;
            }
        }
        queue.into_iter().for_each(|row| self.is_queued[row] = false);
        self.propagated = self.trail.len();
        result
    }

    fn reach(&self, row: &Row, side: Side) -> Reach {
        let (mut finite, mut unbounded_terms, mut size) = (0.0, 0, row.limits[side].abs());
        for &(column, coefficient) in &row.terms {
            let coefficient = side.signed(coefficient);
            let most = coefficient * self.values[column][Side::of(coefficient < 0.0)];
            if most.is_finite() {
                finite += most;
                size += most.abs();
            } else {
                unbounded_terms += 1;
            }
        }
        Reach { finite, unbounded_terms, error: ROUNDING * (row.terms.len() + 10) as f64 * size }
    }

    fn tighten_by(&mut self, program: &Program, row: &Rc<Row>, side: Side) -> Result<(), Conflict> {
        if row.limits[side].is_infinite() {
            return Ok(());
        }
        let Reach { finite, unbounded_terms, error } = self.reach(row, side);
        let slack = finite - side.signed(row.limits[side]) + error;
        if unbounded_terms == 0 && slack < 0.0 {
            return Err(Conflict(row.clone(), side));
        }
        for &(column, coefficient) in row.terms.iter().filter(|_| unbounded_terms <= 1) {
            let own = Side::of(side.signed(coefficient) > 0.0);
            // With the signs of `own`, the bound rises from `least` towards `most`.
            let [least, most] = [own, own.opposite()].map(|end| own.signed(self.values[column][end]));
            if most.is_finite() == (unbounded_terms == 1) || coefficient.abs() * (most - least) <= slack {
                continue;
            }
            let implied = if most.is_finite() { most } else { 0.0 } - slack / coefficient.abs();
            let (bound, step) = match program.columns[column].is_integer {
                true => (implied.ceil(), 0.0),
                false if most.is_finite() => (shortened(implied), LEAST_TIGHTENING * (most - least).max(1.0)),
                false => (shortened(implied), LEAST_TIGHTENING * least.abs().max(1.0)),
            };
            if bound.abs() < HUGE_BOUND && bound <= most && (least.is_infinite() || bound > least + step) {
                self.push(column, own, exact(own.signed(bound)), Reason::Propagated(row.clone(), side));
            }
        }
        Ok(())
    }

    fn push(&mut self, column: usize, side: Side, exact: Rational, reason: Reason) {
        let (place, value) = (self.trail.len(), if exact.is_zero() { 0.0 } else { nearest(&exact) });
        let previous = self.places[column][side].replace(place);
        let first = previous.map_or(place, |previous| self.trail[previous].first);
        self.values[column][side] = value;
        self.trail.push(Bound { column, side, value, exact, reason, fact: None, previous, first });
    }
}

/// Rounded down to few digits, and to no tiny number.
fn shortened(value: f64) -> f64 {
    const GRID: f64 = (1 << 20) as f64;
    (value * GRID).floor() / GRID
}
