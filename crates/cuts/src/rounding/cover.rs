//! Lifted covers of a knapsack with continuous terms (Marchand and Wolsey, "The 0-1 knapsack problem with a single
//! continuous variable"). On a row of flows that are measured from their variable bounds, these are the flow covers.
//!
//! Take `sum a_j z_j <= b + s` with binary `z`, `a > 0` and `s >= 0`, and a cover `C` whose weight exceeds `b` by `e`. Then
//! `sum_C min(a_j, e) (1 - z_j) + s >= e + sum_{not C} phi(a_j) z_j`. With `S_i` the sum of the `i` largest weights above `e` in
//! the cover, the superadditive `phi` rises by `e` on each stretch from `S_i - e` to `S_i`, and after the last goes on rising.

use super::term::{Term, TermCut};
use crate::tolerance::{INTERIOR, LEAST_REMAINDER, NEGLIGIBLE_VALUE};

fn is_binary(term: &Term) -> bool {
    term.is_integer && term.range == 1.0
}

/// The cut from a greedy cover, if it reaches `min_efficacy`. Other integers count as continuous.
pub(super) fn lifted_cover(terms: &[Term], mut rhs: f64, min_efficacy: f64) -> Option<TermCut> {
    if !terms.iter().any(|term| is_binary(term) && term.is_inside()) {
        return None;
    }
    let mut terms = terms.to_vec();
    for term in terms.iter_mut().filter(|term| is_binary(term) && term.coefficient < 0.0) {
        rhs = term.complement(rhs);
    }
    let mut order: Vec<_> = (0..terms.len()).filter(|&j| is_binary(&terms[j]) && terms[j].value > INTERIOR).collect();
    let key = |term: &Term| if term.value > 1.0 - INTERIOR { f64::INFINITY } else { term.value * term.coefficient };
    order.sort_unstable_by(|&a, &b| key(&terms[b]).total_cmp(&key(&terms[a])).then(a.cmp(&b)));

    let (mut is_in_cover, mut excess, mut size) = (vec![false; terms.len()], -rhs, rhs.abs());
    let mut weights = Vec::new();
    for j in order {
        if excess > LEAST_REMAINDER * size && terms[j].value < 1.0 - INTERIOR {
            break;
        }
        is_in_cover[j] = true;
        weights.push(terms[j].coefficient);
        excess += terms[j].coefficient;
        size += terms[j].coefficient;
    }
    // A smaller excess belongs to a larger `b`, for which the cut is then exact.
    let sum_error = (weights.len() + 2) as f64 * f64::EPSILON * size;
    let excess = excess - sum_error;
    let capped: f64 = weights.iter().map(|weight| weight.min(excess)).sum();
    weights.retain(|&weight| weight > excess);
    if excess <= LEAST_REMAINDER * size || weights.is_empty() {
        return None;
    }
    weights.sort_unstable_by(|a, b| b.total_cmp(a));
    let mut sums = weights;
    for place in 1..sums.len() {
        sums[place] += sums[place - 1];
    }
    let phi = |weight: f64| {
        let passed = sums[..sums.len() - 1].partition_point(|&sum| sum <= weight);
        passed as f64 * excess + (weight - sums[passed] + excess).max(0.0)
    };

    let rhs = capped - excess + sum_error;
    let (mut violation, mut squares, mut cut) = (-rhs, 0.0, Vec::with_capacity(terms.len()));
    for (term, is_in_cover) in terms.iter().zip(is_in_cover) {
        let (coefficient, error) = match (is_binary(term), is_in_cover) {
            (false, _) => (term.coefficient.min(0.0), 0.0),
            (true, true) => (term.coefficient.min(excess), 0.0),
            (true, false) if term.coefficient < sums[0] - excess - sum_error => (0.0, 0.0),
            (true, false) => (phi(term.coefficient), 2.0 * sum_error + 4.0 * f64::EPSILON * term.coefficient),
        };
        violation += coefficient * term.value;
        let is_at_bound = if coefficient < 0.0 { term.value } else { term.range - term.value } <= NEGLIGIBLE_VALUE;
        squares += if is_at_bound { 0.0 } else { coefficient * coefficient };
        cut.push(term.in_cut(coefficient, error));
    }
    let efficacy = violation / squares.sqrt().max(NEGLIGIBLE_VALUE);
    (efficacy > min_efficacy).then_some(TermCut { terms: cut, rhs, efficacy })
}
