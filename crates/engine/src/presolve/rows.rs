//! Reductions on one row, or on two parallel ones.

use std::collections::hash_map::Entry;
use std::hash::{Hash, Hasher};

use rustc_hash::{FxHashMap, FxHasher};

use super::{Infeasible, Presolver, Step};
use crate::Constraint;
use crate::domain::Domain;
use crate::program::Program;
use crate::tolerance::{CANCELLATION, EXACT, FEASIBILITY, INTEGRALITY, ROUNDING};

/// The least and the greatest activity within the bounds, and the size of the finite terms behind them.
struct Activity {
    least: f64,
    greatest: f64,
    size: f64,
}

impl Presolver<'_> {
    pub(super) fn reduce_rows(&mut self) -> Step {
        self.rewrite_rows();
        let mut domain = Domain::new(self.program);
        self.adopt_bounds(&mut domain)?;

        let mut rows = std::mem::take(&mut self.program.rows);
        let outcome = rows.iter_mut().enumerate().try_for_each(|(position, row)| self.reduce_row(position, row));
        self.program.rows = rows;
        self.rewrite_rows();
        outcome
    }

    /// Propagates, and takes over the bounds that have changed.
    pub(super) fn adopt_bounds(&mut self, domain: &mut Domain) -> Step {
        if !domain.propagate() {
            return Err(Infeasible);
        }
        let mut changed = Vec::new();
        domain.drain_changed(|var, lower, upper| changed.push((var, lower, upper)));
        changed.into_iter().try_for_each(|(var, lower, upper)| self.restrict(var, lower, upper))
    }

    fn reduce_row(&mut self, position: usize, row: &mut Constraint) -> Step {
        let origin = self.program.row_origins[position];
        self.program.side_errors[origin] += self.program.reduce(row);
        if self.round_sides(row, self.program.side_errors[origin]) {
            self.program.side_errors[origin] = 0.0;
        }
        let (error, unit) = (self.program.side_errors[origin], row.largest_coefficient());
        let Activity { least, greatest, size } = self.activity(row);
        let tolerance = self.program.tolerance(row) + error;
        let noisy = tolerance + ROUNDING * size;
        if least > row.upper + noisy || greatest < row.lower - noisy || row.lower > row.upper + tolerance {
            return Err(Infeasible);
        }
        row.lower = row.lower.min(row.upper);

        if let [(var, a)] = row.terms[..] {
            let interval = |margin: f64| {
                let (first, second) = ((row.lower - margin) / a, (row.upper + margin) / a);
                (first.min(second), first.max(second))
            };
            let (lower, upper) = if self.program.integer[var.index()] {
                let (lower, upper) = interval(tolerance);
                ((lower - ROUNDING * lower.abs()).ceil(), (upper + ROUNDING * upper.abs()).floor())
            } else {
                // A small coefficient magnifies the error in the sides, and then the variable keeps that much room.
                let (lower, upper) = interval(if error > EXACT * a.abs() { error } else { 0.0 });
                let (old_lower, old_upper) = self.program.bounds(var);
                (lower.min(old_upper), upper.max(old_lower))
            };
            self.restrict(var, lower, upper)?;
        }
        let is_absorbed = row.terms.len() <= 1;
        let before = (row.lower, row.upper);
        if is_absorbed || least >= row.lower - CANCELLATION * size.min(unit) {
            row.lower = f64::NEG_INFINITY;
        }
        if is_absorbed || greatest <= row.upper + CANCELLATION * size.min(unit) {
            row.upper = f64::INFINITY;
        }
        self.reductions += usize::from(before != (row.lower, row.upper));

        match (row.lower.is_finite(), row.upper.is_finite()) {
            (false, true) => self.tighten_coefficients(row, 1.0, greatest - row.upper),
            (true, false) => self.tighten_coefficients(row, -1.0, row.lower - least),
            _ => {}
        }
        Ok(())
    }

    fn activity(&self, row: &Constraint) -> Activity {
        let mut activity = Activity { least: 0.0, greatest: 0.0, size: 0.0 };
        for &(var, a) in &row.terms {
            let (lower, upper) = self.program.bounds(var);
            activity.least += (a * lower).min(a * upper);
            activity.greatest += (a * lower).max(a * upper);
            activity.size +=
                [lower, upper].iter().filter(|end| end.is_finite()).map(|end| (a * end).abs()).sum::<f64>();
        }
        activity
    }

    /// A row of integer variables with integer coefficients takes only multiples of their greatest common divisor.
    /// Returns whether this is such a row, whose sides are then exact.
    fn round_sides(&mut self, row: &mut Constraint, error: f64) -> bool {
        let mut divisor = 0;
        for &(var, a) in &row.terms {
            if !self.program.integer[var.index()] || a.fract() != 0.0 || a.abs() > 1e12 {
                return false;
            }
            divisor = crate::search::gcd(divisor, a.abs() as u64);
        }
        if divisor > 0 {
            let divisor = divisor as f64;
            let margin = |side: f64| INTEGRALITY + error + ROUNDING * side.abs();
            row.terms.iter_mut().for_each(|(_, a)| *a /= divisor);
            row.lower = ((row.lower - margin(row.lower)) / divisor).ceil();
            row.upper = ((row.upper + margin(row.upper)) / divisor).floor();
        }
        divisor > 0
    }

    /// In `sum a x <= b` with greatest activity `b + excess`, an integer variable with `|a| > excess` satisfies the row
    /// as soon as it leaves its worst bound. Then `|a|` can come down to `excess`, with `b` moved to match.
    fn tighten_coefficients(&mut self, row: &mut Constraint, sign: f64, excess: f64) {
        if !excess.is_finite() || excess < 1e3 * FEASIBILITY * row.largest_coefficient().min(1.0) {
            return;
        }
        let mut shift = 0.0;
        for (var, a) in &mut row.terms {
            if self.program.integer[var.index()] && a.abs() > excess * (1.0 + 1e-6) {
                let (lower, upper) = self.program.bounds(*var);
                let tightened = excess.copysign(*a);
                shift += (tightened - *a) * if sign * *a > 0.0 { upper } else { lower };
                *a = tightened;
                self.reductions += 1;
            }
        }
        row.lower += shift;
        row.upper += shift;
    }

    pub(super) fn merge_parallel_rows(&mut self) -> Step {
        let Program { rows, row_origins, side_errors, integer, .. } = self.program;
        let mut first_with_shape = FxHashMap::default();
        for position in 0..rows.len() {
            let Some(&(_, lead)) = rows[position].terms.first() else { continue };
            let mut hasher = FxHasher::default();
            rows[position].terms.iter().for_each(|&(var, a)| (var, ((a / lead) as f32).to_bits()).hash(&mut hasher));
            let first = match first_with_shape.entry(hasher.finish()) {
                Entry::Occupied(entry) => *entry.get(),
                Entry::Vacant(entry) => {
                    entry.insert(position);
                    continue;
                }
            };
            let [kept, other] = rows.get_disjoint_mut([first, position]).expect("two different rows");
            let mut scaled = other.clone();
            scaled.scale(kept.terms[0].1 / lead);
            let same =
                |(s, t): (&(_, f64), &(_, f64))| s.0 == t.0 && (s.1 - t.1).abs() <= 4.0 * f64::EPSILON * s.1.abs();
            if kept.terms.len() == scaled.terms.len() && kept.terms.iter().zip(&scaled.terms).all(same) {
                (kept.lower, kept.upper) = (kept.lower.max(scaled.lower), kept.upper.min(scaled.upper));
                let inherited = side_errors[row_origins[position]] * (kept.terms[0].1 / lead).abs();
                let error = &mut side_errors[row_origins[first]];
                *error = error.max(inherited);
                if kept.lower
                    > kept.upper + kept.tolerance(|var| integer[var.index()]) + *error + ROUNDING * kept.upper.abs()
                {
                    return Err(Infeasible);
                }
                kept.lower = kept.lower.min(kept.upper);
                (other.lower, other.upper) = (f64::NEG_INFINITY, f64::INFINITY);
                self.reductions += 1;
            }
        }
        Ok(())
    }
}
