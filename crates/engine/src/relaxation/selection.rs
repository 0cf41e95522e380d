//! Which of a round's cuts enter the LP.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use crate::relaxation::cut::Cut;
use crate::tolerance::{FEASIBILITY, MIN_EFFICACY};
use crate::var::Var;

/// Two cuts whose normals have a larger cosine do nearly the same work, so only the better one is taken.
const MAX_PARALLELISM: f64 = 0.9;

/// Takes the best cuts, at most `count` and about `nonzeros` terms in all, leaving out any that is nearly parallel to one
/// already taken.
pub(crate) fn select(
    mut candidates: Vec<Arc<Cut>>,
    values: &[f64],
    bounds: impl Fn(Var) -> (f64, f64),
    count: usize,
    mut nonzeros: usize,
) -> Vec<Arc<Cut>> {
    candidates.retain(|cut| cut.efficacy(values) > MIN_EFFICACY);
    let mut ranked: Vec<_> = candidates.into_iter().map(|cut| (score(&cut, values, &bounds), cut)).collect();
    ranked.sort_by(|(a, first), (b, second)| b.total_cmp(a).then(first.id.cmp(&second.id)));
    ranked.dedup_by_key(|(_, cut)| cut.id);

    let mut taken = Vec::new();
    let mut taken_by_var: FxHashMap<Var, Vec<(usize, f64)>> = FxHashMap::default();
    let mut cosines = Vec::new();
    for (_, cut) in ranked {
        if taken.len() == count || nonzeros == 0 {
            break;
        }
        let outward = outward(&cut, values);
        let normal = || cut.constraint.terms.iter().map(|&(var, coefficient)| (var, outward * coefficient / cut.norm));
        cosines.clear();
        cosines.resize(taken.len(), 0.0);
        for (var, component) in normal() {
            for &(other, other_component) in taken_by_var.get(&var).into_iter().flatten() {
                cosines[other] += component * other_component;
            }
        }
        if cosines.iter().all(|&cosine| cosine <= MAX_PARALLELISM) {
            for (var, component) in normal() {
                taken_by_var.entry(var).or_default().push((taken.len(), component));
            }
            nonzeros = nonzeros.saturating_sub(cut.constraint.terms.len());
            taken.push(cut);
        }
    }
    taken
}

/// The factor that makes the violated side an upper one.
fn outward(cut: &Cut, values: &[f64]) -> f64 {
    if cut.constraint.activity(values) > cut.constraint.upper { 1.0 } else { -1.0 }
}

/// How far the point must move, among the variables whose bounds let them mend the cut, divided by their number: a cut that
/// many can mend costs many pivots.
fn score(cut: &Cut, values: &[f64], bounds: impl Fn(Var) -> (f64, f64)) -> f64 {
    let (sign, mut movable, mut squares) = (outward(cut, values), 0.0, 0.0);
    for &(var, coefficient) in &cut.constraint.terms {
        let ((lower, upper), value) = (bounds(var), values[var.index()]);
        if (if sign * coefficient > 0.0 { value - lower } else { upper - value }) > FEASIBILITY {
            movable += 1.0;
            squares += coefficient * coefficient;
        }
    }
    cut.constraint.violation(values) / (f64::sqrt(squares) * movable)
}

#[cfg(test)]
mod tests {
    use facetcut_index::Idx;

    use super::*;
    use crate::relaxation::cut::Scope;
    use crate::statistics::PluginId;

    #[test]
    fn it_takes_the_deeper_of_two_parallel_cuts_and_no_satisfied_one() {
        let [x, y, z] = [0, 1, 2].map(Var::new);
        let cuts = [(x + 1.1 * y).at_most(1.8), (x + y).at_most(1), z.at_most(0.9), z.at_least(0.5)];
        let cuts = (0..).zip(cuts).map(|(id, cut)| Arc::new(Cut::new(id, cut, PluginId::LP, Scope::Global)));
        let taken: Vec<_> =
            select(cuts.collect(), &[1.0; 3], |_| (0.0, 2.0), 10, 100).iter().map(|cut| cut.id).collect();
        assert_eq!(taken, [1, 2]);
    }
}
