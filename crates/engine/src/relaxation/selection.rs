//! Which of a round's cuts enter the LP.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use crate::relaxation::cut::Cut;
use crate::tolerance::MIN_EFFICACY;
use crate::var::Var;

/// Two cuts whose normals have a larger cosine do nearly the same work, so only the deeper one is taken.
const MAX_PARALLELISM: f64 = 0.9;

/// Takes the deepest cuts, at most `count` and about `nonzeros` terms in all, leaving out any that is nearly parallel to one
/// already taken.
pub(crate) fn select(candidates: Vec<Arc<Cut>>, values: &[f64], count: usize, mut nonzeros: usize) -> Vec<Arc<Cut>> {
    let mut ranked: Vec<_> = candidates.into_iter().map(|cut| (cut.efficacy(values), cut)).collect();
    ranked.retain(|(efficacy, _)| *efficacy > MIN_EFFICACY);
    ranked.sort_by(|(a, first), (b, second)| b.total_cmp(a).then(first.id.cmp(&second.id)));
    ranked.dedup_by_key(|(_, cut)| cut.id);

    let mut taken = Vec::new();
    let mut taken_by_var: FxHashMap<Var, Vec<(usize, f64)>> = FxHashMap::default();
    let mut cosines = Vec::new();
    for (_, cut) in ranked {
        if taken.len() == count || nonzeros == 0 {
            break;
        }
        let outward = if cut.constraint.activity(values) > cut.constraint.upper { 1.0 } else { -1.0 };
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
        let taken: Vec<_> = select(cuts.collect(), &[1.0; 3], 10, 100).iter().map(|cut| cut.id).collect();
        assert_eq!(taken, [1, 2]);
    }
}
