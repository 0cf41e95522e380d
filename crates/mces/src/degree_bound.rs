//! The degree-sequence bound.
//!
//! A vertex keeps at most as many edges as the smaller of its own degree and its image's. Over all bijections the sum of
//! these minima is largest when both degree sequences are sorted alike. With labels this holds for each class of
//! vertices, once for all edges together and once for the edges of each kind.
//!
//! That sum charges half an edge to each end, which is far too much where hubs meet vertices of small degree. So the
//! edges at the `t` vertices of largest degree are also charged to those alone, for every `t`.

use std::cmp::Reverse;
use std::collections::BTreeMap;

use facetcut_graph::Graph;

use crate::bounds::{EdgeBound, Lemma};
use crate::pair::{Pair, Side};

/// No mapping keeps more edges than this.
pub(crate) fn degree_bound(pair: &Pair) -> EdgeBound {
    let together = EdgeBound { edges: bound_by_group(pair, |_| 0), lemma: Lemma::Degrees { by_kind: false } };
    let by_kind = EdgeBound { edges: bound_by_group(pair, |kind| kind), lemma: Lemma::Degrees { by_kind: true } };
    let graphs = [&pair.g.graph, &pair.h.graph];
    together.tighter(by_kind).tighter(bound_by_hubs(graphs, 0)).tighter(bound_by_hubs(graphs, 1))
}

/// The least, over `t`, of what the first `t` vertices can keep plus the edges that avoid them.
fn bound_by_hubs(graphs: [&Graph; 2], source: usize) -> EdgeBound {
    let (own, other) = (graphs[source], graphs[1 - source]);
    let [mut hubs, images] = [own, other].map(|graph| {
        let mut vertices: Vec<_> = graph.vertices().collect();
        vertices.sort_by_key(|&v| Reverse(graph.degree(v)));
        vertices
    });
    let mut is_charged = vec![false; hubs.len()];
    let mut bound = own.num_edges();
    let (mut least, mut num_hubs) = (bound, 0);
    for (rank, (&i, k)) in hubs.iter().zip(images).enumerate() {
        is_charged[i] = true;
        bound += own.degree(i).min(other.degree(k));
        bound -= own.neighbors(i).iter().filter(|&&j| !is_charged[j]).count();
        if bound < least {
            (least, num_hubs) = (bound, rank + 1);
        }
    }
    hubs.truncate(num_hubs);
    EdgeBound { edges: least, lemma: Lemma::Hubs { source, hubs } }
}

/// The sum of the bounds for each group of kinds.
fn bound_by_group(pair: &Pair, group_of: fn(usize) -> usize) -> usize {
    let in_h = sequences(&pair.h, group_of);
    let mut ends = BTreeMap::<usize, usize>::new();
    for (key @ (group, _), degrees) in sequences(&pair.g, group_of) {
        let others = in_h.get(&key).into_iter().flatten();
        *ends.entry(group).or_default() += degrees.iter().zip(others).map(|(a, b)| a.min(b)).sum::<usize>();
    }
    ends.values().map(|ends| ends / 2).sum()
}

/// For each group and vertex label, the positive degrees, descending.
fn sequences(side: &Side, group_of: fn(usize) -> usize) -> BTreeMap<(usize, usize), Vec<usize>> {
    let mut sequences = BTreeMap::<_, Vec<_>>::new();
    for vertex in side.graph.vertices() {
        let mut groups: Vec<_> = side.star(vertex).map(|(_, edge)| group_of(side.kinds[edge])).collect();
        groups.sort_unstable();
        for run in groups.chunk_by(|a, b| a == b) {
            sequences.entry((run[0], side.labels[vertex])).or_default().push(run.len());
        }
    }
    for degrees in sequences.values_mut() {
        degrees.sort_unstable_by_key(|&degree| Reverse(degree));
    }
    sequences
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::{optimum, plain_pair, random_pair};

    #[test]
    fn it_is_never_below_the_optimum() {
        for seed in 0..500 {
            let pair = random_pair(seed, 6);
            assert!(degree_bound(&pair).edges >= optimum(&pair), "seed {seed}");
        }
    }

    #[test]
    fn a_star_in_a_path_keeps_what_its_centre_can() {
        let pair = plain_pair(&[(0, 1), (0, 2), (0, 3), (0, 4)], &[(0, 1), (1, 2), (2, 3), (3, 4)]);
        assert_eq!(degree_bound(&pair).edges, 2);
    }

    #[test]
    fn a_clique_in_a_cycle_is_bounded_by_halves() {
        let clique = [(0, 1), (0, 2), (0, 3), (1, 2), (1, 3), (2, 3)];
        assert_eq!(degree_bound(&plain_pair(&clique, &Vec::from_iter((0..8).map(|v| (v, (v + 1) % 8))))).edges, 4);
    }
}
