//! The nearest lower and upper bound of each continuous variable, where a bound may be linear in an integer variable,
//! as in `flow <= capacity * open`. Rounding against these yields flow covers and their relatives.

use facetcut_arithmetic::{add_down, add_up};
use facetcut_engine::{Point, Var};

use super::accumulator::magnitude;
use crate::implied_bound::usual_rhs;
use crate::tolerance::ZERO;

/// The bound `constant + slope * other`.
#[derive(Clone, Copy, Debug)]
pub(super) struct Anchor {
    pub(super) constant: f64,
    pub(super) term: Option<(Var, f64)>,
    /// The row that states it, if one does.
    pub(super) row: Option<u32>,
}

impl Anchor {
    fn simple(constant: f64) -> Self {
        Self { constant, term: None, row: None }
    }

    pub(super) fn value(self, point: &Point) -> f64 {
        self.constant + self.term.map_or(0.0, |(var, slope)| slope * point[var])
    }
}

/// Which bound a continuous variable is measured from.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Anchoring {
    Nearest,
    /// The same, but a variable bound is passed over where the other bound lets the term be dropped. A cut that keeps the
    /// flows out of a set of nodes is deep, but the LP evades it by opening their arcs a little.
    Dropping,
}

pub(super) struct VariableBounds {
    /// For each variable, below and above: the anchor with its distance from the point.
    nearest: Vec<[(Anchor, f64); 2]>,
}

impl VariableBounds {
    pub(super) fn new(point: &Point) -> Self {
        let simple = |var: Var| {
            let (lower, upper) = point.global_bounds(var);
            [(Anchor::simple(lower), point[var] - lower), (Anchor::simple(upper), upper - point[var])]
        };
        let mut nearest: Vec<_> = point.model().vars().map(simple).collect();
        for (number, row) in (0..point.num_rows()).map(|row| (row as u32, point.row(row))) {
            let &[first, second] = row.terms() else { continue };
            let ((var, a), (other, b)) = if point.is_integer(first.0) { (second, first) } else { (first, second) };
            if point.is_integer(var) || !point.is_integer(other) {
                continue;
            }
            for (sign, rhs) in row.sides() {
                let (constant, slope) = (sign * rhs / a, -b / a);
                // The bound gives way by the errors of the two divisions.
                let size = if a.abs() == 1.0 {
                    0.0
                } else {
                    constant.abs() + slope.abs() * magnitude(point.global_bounds(other))
                };
                let constant = constant + (2.0 * f64::EPSILON * size).copysign(sign * a);
                let anchor = Anchor { constant, term: Some((other, slope)), row: Some(number) };
                let distance = (sign * a.signum() * (anchor.value(point) - point[var])).max(0.0);
                let best = &mut nearest[var.index()][usize::from(sign * a > 0.0)];
                if distance <= best.1 + ZERO {
                    *best = (anchor, distance);
                }
            }
        }
        for bound in point.implied_bounds().iter().filter(|bound| !point.is_integer(bound.var)) {
            let usual = usual_rhs(point, bound);
            let step = add_down(usual, -bound.rhs);
            let (constant, slope) =
                if bound.literal.is_complement() { (add_up(usual, -step), step) } else { (usual, -step) };
            let anchor = Anchor {
                constant: bound.sign * constant,
                term: Some((bound.literal.var(), bound.sign * slope)),
                row: None,
            };
            let distance = (bound.sign * (anchor.value(point) - point[bound.var])).max(0.0);
            let best = &mut nearest[bound.var.index()][usize::from(bound.sign > 0.0)];
            if step > 0.0 && step.is_finite() && distance + ZERO < best.1 {
                *best = (anchor, distance);
            }
        }
        Self { nearest }
    }

    pub(super) fn distance(&self, var: Var) -> f64 {
        let [below, above] = self.nearest[var.index()];
        below.1.min(above.1)
    }

    /// The bound to measure from, with 1 for a lower and -1 for an upper one; `None` for a free variable. On a tie it is
    /// the one from which rounding drops the term.
    pub(super) fn choose(
        &self,
        var: Var,
        is_integer: bool,
        coefficient: f64,
        anchoring: Anchoring,
    ) -> Option<(f64, Anchor)> {
        let [below, above] = self.nearest[var.index()];
        let (kept, dropping) = if coefficient > 0.0 { (above, below) } else { (below, above) };
        let uses_lower = if anchoring == Anchoring::Dropping && kept.0.term.is_some() && dropping.1.is_finite() {
            coefficient > 0.0
        } else if (below.1 - above.1).abs() > ZERO {
            below.1 < above.1
        } else {
            coefficient > 0.0
        };
        let (sign, anchor) = if uses_lower { (1.0, below.0) } else { (-1.0, above.0) };
        let is_usable =
            anchor.constant.is_finite() && (!is_integer || anchor.constant == (anchor.constant as i64) as f64);
        is_usable.then_some((sign, anchor))
    }
}
