//! Cuts from the bounds that literals imply for one variable (Atamtürk, Nemhauser and Savelsbergh, "The mixed vertex packing
//! problem").
//!
//! If `x <= v_k` wherever the literal `l_k` is true, for `v_1 < ... < v_n`, and `x <= v_{n+1}` everywhere, then
//! `x + sum (v_{k+1} - v_k) l_k <= v_{n+1}`. With one literal that is an implied bound cut, and with more a mixing inequality.
//! The most violated one takes each literal whose value exceeds that of all before it.

use facetcut_arithmetic::{Sum, add_down};
use facetcut_engine::{Constraint, Cuts, ImpliedBound, Point, Separator};

use crate::General;
use crate::tolerance::{INTERIOR, SAME_NUMBER};

/// Beyond this size of a step, the literal's coefficient would dwarf the variable's.
const MAX_STEP: f64 = 1e6;

/// The family `implied-bound`.
pub fn implied_bound() -> impl Separator {
    General { name: "implied-bound", separate }
}

/// The most that the bound's `sign * var` is anywhere.
pub(crate) fn usual_rhs(point: &Point, bound: &ImpliedBound) -> f64 {
    let (lower, upper) = point.global_bounds(bound.var);
    if bound.sign > 0.0 { upper } else { -lower }
}

fn separate(point: &Point, cuts: &mut Cuts) {
    let mut chain = Vec::new();
    for bounds in point.implied_bounds().chunk_by(|a, b| (a.var, a.sign) == (b.var, b.sign)) {
        let (usual, mut largest_value) = (usual_rhs(point, &bounds[0]), 0.0);
        chain.clear();
        for bound in bounds.iter().filter(|bound| (SAME_NUMBER..MAX_STEP).contains(&(usual - bound.rhs))) {
            let value = bound.literal.value(point.values());
            if value > largest_value + INTERIOR {
                chain.push(bound);
                largest_value = value;
            }
        }
        let (mut terms, mut rhs) = (vec![(bounds[0].var, bounds[0].sign)], Sum::of(usual));
        let mut next = usual;
        for bound in chain.iter().rev() {
            // Both literals of one binary would share a coefficient, which could not be rounded safely.
            let is_new = terms.iter().all(|&(var, _)| var != bound.literal.var());
            let step = add_down(next, -bound.rhs);
            if is_new && step > SAME_NUMBER * (usual - bound.rhs) {
                terms.push((bound.literal.var(), if bound.literal.is_complement() { -step } else { step }));
                rhs.add(if bound.literal.is_complement() { -step } else { 0.0 });
                next = bound.rhs;
            }
        }
        if terms.len() > 1 {
            cuts.offer(Constraint::new(terms, f64::NEG_INFINITY, rhs.upper()));
        }
    }
}
