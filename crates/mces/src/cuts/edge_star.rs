//! The edge-star inequalities, corrected. Take edges `ij` and `kl`, and sets `I`, `J`, `K`, `L` of their ends' other
//! neighbours. Let `T` sum `c` over the edges `ij`, `i-I`, `j-J` and the edges `kl`, `k-K`, `l-L`, without `c[ij,kl]`:
//!
//! ```text
//! (55')  T <= min(|I|, |K|+1) y_ik + min(|I|, |L|+1) y_il + min(|J|, |K|+1) y_jk + min(|J|, |L|+1) y_jl
//!             + y({i,j}, K) + y({i,j}, L)
//! ```
//!
//! and (56') is its mirror image. The printed (55) lacks the `+1`, and counts a vertex in both `K` and `L` once. Either
//! slip cuts off solutions. The a-priori members have whole neighbourhoods of the sizes for which the paper claims a
//! facet. The others have the neighbours whose edges carry weight at the point.

use facetcut_engine::{Cuts, Var, sum};

use super::{MIN_VIOLATION, Members, NOISE, Sample, term};
use crate::pair::Side;
use crate::view::View;

/// An edge with some of the other edges at its ends.
#[derive(Clone)]
struct EdgeStar {
    edge: usize,
    ends: [usize; 2],
    /// For each end, its chosen neighbours with the edges to them.
    spokes: [Vec<(usize, usize)>; 2],
}

impl EdgeStar {
    fn all_of(side: &Side) -> Vec<Self> {
        let stars = side.graph.edges().iter().enumerate().map(|(edge, &(u, v))| {
            let spokes = [u, v].map(|end| side.star(end).filter(|&(_, other)| other != edge).collect());
            Self { edge, ends: [u, v], spokes }
        });
        stars.collect()
    }

    fn edges(&self) -> impl Iterator<Item = usize> + '_ {
        self.spokes.iter().flatten().map(|&(_, edge)| edge).chain([self.edge])
    }

    fn sizes(&self) -> [usize; 2] {
        [self.spokes[0].len(), self.spokes[1].len()]
    }

    /// Becomes `whole` with the spokes whose edges pass the test.
    fn restrict(&mut self, whole: &Self, keep: impl Fn(usize) -> bool) {
        (self.edge, self.ends) = (whole.edge, whole.ends);
        for (own, all) in self.spokes.iter_mut().zip(&whole.spokes) {
            own.clear();
            own.extend(all.iter().filter(|&&(_, edge)| keep(edge)));
        }
    }
}

pub(super) fn separate(sample: Sample, cuts: &mut Cuts) {
    let (sources, targets) = (EdgeStar::all_of(sample.view.source()), EdgeStar::all_of(sample.view.target()));
    let (Some(mut small_source), Some(mut small_target)) = (sources.first().cloned(), targets.first().cloned()) else {
        return;
    };
    for source in sources.iter().take_while(|_| sample.has_time()) {
        // What the whole source star sends to each edge, which spares most pairs a closer look.
        let sent: Vec<f64> = (0..targets.len()).map(|w| source.edges().map(|e| sample.c(e, w)).sum()).collect();
        for target in &targets {
            let weight = target.edges().map(|w| sent[w]).sum::<f64>() - sample.c(source.edge, target.edge);
            let ([i, j], [k, l]) = (source.sizes(), target.sizes());
            if weight <= MIN_VIOLATION {
                continue;
            }
            if 0 < i.min(j) && i.max(j) < k.min(l) {
                offer(sample, source, target, weight, cuts);
            }
            if sample.members == Members::All {
                small_source.restrict(source, |e| target.edges().any(|w| sample.c(e, w) > NOISE));
                small_target.restrict(target, |w| sent[w] > NOISE);
                offer(sample, &small_source, &small_target, weight, cuts);
            }
        }
    }
}

/// Offers (55') if it is violated, given that `T` is `weight`.
fn offer(sample: Sample, source: &EdgeStar, target: &EdgeStar, weight: f64, cuts: &mut Cuts) {
    let right = || right_side(sample.view, source, target);
    if weight - right().map(|(var, coefficient)| coefficient * sample.values[var.index()]).sum::<f64>() > MIN_VIOLATION
    {
        let pairs = source.edges().flat_map(|e| target.edges().map(move |w| (e, w)));
        let left = pairs.filter(|&pair| pair != (source.edge, target.edge)).filter_map(|(e, w)| sample.view.c(e, w));
        cuts.offer(sum(left).at_most(sum(right())));
    }
}

fn right_side(view: View, source: &EdgeStar, target: &EdgeStar) -> impl Iterator<Item = (Var, f64)> {
    [(0, 0), (0, 1), (1, 0), (1, 1)].into_iter().flat_map(move |(a, b)| {
        let (i, k, around_k) = (source.ends[a], target.ends[b], &target.spokes[b]);
        let on_k = term(view.y(i, k), source.spokes[a].len().min(around_k.len() + 1));
        around_k.iter().filter_map(move |&(p, _)| term(view.y(i, p), 1)).chain(on_k)
    })
}
