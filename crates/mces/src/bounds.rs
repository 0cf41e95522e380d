//! Bounds that need no search, for graphs of any size.
//!
//! Each counts edges. The gain of a mapping is the sum, over the levels 1, 2, ..., of the number of edges that it keeps
//! among those which weigh at least that level. A count that bounds one level also bounds the higher ones.

use crate::certificate::ProofWriter;
use crate::cycles::packing_bound;
use crate::degree_bound::degree_bound;
use crate::pair::Pair;

/// With more distinct weights than this, only some levels get a count of their own.
const MAX_LEVELS: usize = 16;

/// Why no mapping keeps more than a number of edges. `source` is 0 for G and 1 for H.
pub(crate) enum Lemma {
    /// The degree sequences, for each kind of edge apart or for all together.
    Degrees { by_kind: bool },
    /// The edges at these vertices are charged to them alone.
    Hubs { source: usize, hubs: Vec<usize> },
    /// The source holds the `packing`, and the other graph few cycles of this length besides those that meet `removed`.
    Cycles { source: usize, length: usize, packing: Vec<Vec<usize>>, removed: Vec<usize> },
}

/// A bound on the number of kept edges.
pub(crate) struct EdgeBound {
    pub(crate) edges: usize,
    pub(crate) lemma: Lemma,
}

impl EdgeBound {
    pub(crate) fn tighter(self, other: Self) -> Self {
        if other.edges < self.edges { other } else { self }
    }
}

/// Which bounds are computed.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Counting {
    Degrees,
    DegreesAndCycles,
}

/// No mapping gains more than this.
pub(crate) fn counting_bound(pair: &Pair, counting: Counting, mut proof: Option<&mut ProofWriter>) -> usize {
    let (mut gain, mut edges) = (0, usize::MAX);
    for band in bands(pair) {
        let level = pair.at_level(*band.start());
        let mut bound = degree_bound(&level);
        if counting == Counting::DegreesAndCycles {
            bound = packing_bound(&level).into_iter().fold(bound, EdgeBound::tighter);
        }
        if let Some(proof) = &mut proof {
            proof.lemma(&level, *band.start(), &bound.lemma);
        }
        edges = edges.min(bound.edges);
        gain += edges * (band.end() - band.start() + 1) as usize;
    }
    gain.min(pair.g.total_weight()).min(pair.h.total_weight())
}

/// The levels that both graphs reach, in runs that share one count.
fn bands(pair: &Pair) -> Vec<std::ops::RangeInclusive<u32>> {
    let heaviest = |weights: &[u32]| weights.iter().copied().max().unwrap_or(0);
    let top = heaviest(&pair.g.weights).min(heaviest(&pair.h.weights));
    let mut weights = [&pair.g.weights[..], &pair.h.weights[..]].concat();
    weights.retain(|weight| (1..=top).contains(weight));
    weights.sort_unstable();
    weights.dedup();

    let (mut bands, mut below) = (Vec::new(), 0);
    for run in weights.chunks(weights.len().div_ceil(MAX_LEVELS).max(1)) {
        let last = run[run.len() - 1];
        bands.push(below + 1..=last);
        below = last;
    }
    bands
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::{optimum, random_weighted_pair};

    #[test]
    fn it_is_never_below_the_weighted_optimum_and_often_meets_it() {
        let mut met = 0;
        for seed in 0..600 {
            let pair = random_weighted_pair(seed, 6);
            let (bound, optimum) = (counting_bound(&pair, Counting::DegreesAndCycles, None), optimum(&pair));
            assert!(bound >= optimum, "seed {seed}");
            met += usize::from(bound == optimum);
        }
        assert!(met > 200, "{met}");
    }
}
