//! The components of a graph, read from the potentials of one minimum-cost flow.
//!
//! A new source supplies one unit to each vertex. Its arc to vertex `v` costs `v + 1`, and the graph's own arcs are free
//! and unlimited. So each vertex is served through the least vertex that reaches it, and its potential is minus the cost
//! of that vertex's arc. In an undirected graph, equal potentials therefore mean the same component.
//!
//! Every function returns the vertices of each class ascending, and the classes ordered by their least vertex. Each
//! panics on a vertex outside `0..num_vertices`.

use crate::MinCostFlow;

/// The optimal dual values of the flow problem, with the source's at 0: minus one more than the least vertex that reaches
/// each vertex.
pub fn potentials(num_vertices: usize, arcs: impl IntoIterator<Item = (usize, usize)>) -> Vec<i64> {
    let source = num_vertices;
    let mut supplies = vec![-1; num_vertices];
    supplies.push(num_vertices as i64);
    let mut problem = MinCostFlow::new(supplies);
    for (v, cost) in (0..num_vertices).zip(1..) {
        problem.add_arc(source, v, cost, None);
    }
    for (u, v) in arcs {
        assert!(u.max(v) < num_vertices, "arc {u}-{v} leaves a graph of {num_vertices} vertices");
        problem.add_arc(u, v, 0, None);
    }
    let potentials = problem.solve().expect("the source has an arc to every vertex").potentials;
    potentials[..source].iter().map(|potential| potential - potentials[source]).collect()
}

/// The connected components of an undirected graph.
pub fn connected(num_vertices: usize, edges: impl IntoIterator<Item = (usize, usize)>) -> Vec<Vec<usize>> {
    classes(&potentials(num_vertices, edges.into_iter().flat_map(|(u, v)| [(u, v), (v, u)])))
}

/// The strongly connected components of a directed graph.
///
/// Vertices that agree in their potentials both along the arcs and against them form a union of strong components, which
/// need not be a single one. So the arcs between classes are dropped and the flows solved again, until no class splits.
pub fn strongly_connected(num_vertices: usize, arcs: impl IntoIterator<Item = (usize, usize)>) -> Vec<Vec<usize>> {
    let mut arcs: Vec<_> = arcs.into_iter().collect();
    loop {
        let forward = potentials(num_vertices, arcs.iter().copied());
        let backward = potentials(num_vertices, arcs.iter().map(|&(u, v)| (v, u)));
        let keys: Vec<_> = forward.into_iter().zip(backward).collect();
        let before = arcs.len();
        arcs.retain(|&(u, v)| keys[u] == keys[v]);
        if arcs.len() == before {
            return classes(&keys);
        }
    }
}

/// The subtrees of a directed forest, or `None` if some vertex has two entering arcs.
///
/// In-degrees of at most 1 also allow a class without a root: a directed cycle with trees hanging from it. That is what a
/// model of rooted trees has to cut off.
pub fn subtrees(num_vertices: usize, arcs: impl IntoIterator<Item = (usize, usize)>) -> Option<Vec<Vec<usize>>> {
    let (arcs, mut is_entered) = (Vec::from_iter(arcs), vec![false; num_vertices]);
    let is_forest = arcs.iter().all(|&(_, head)| !std::mem::replace(&mut is_entered[head], true));
    is_forest.then(|| connected(num_vertices, arcs))
}

fn classes<K: Ord>(keys: &[K]) -> Vec<Vec<usize>> {
    let mut vertices: Vec<_> = (0..keys.len()).collect();
    vertices.sort_by_key(|&v| &keys[v]);
    let mut classes: Vec<_> = vertices.chunk_by(|&u, &v| keys[u] == keys[v]).map(<[_]>::to_vec).collect();
    classes.sort_unstable_by_key(|class| class[0]);
    classes
}

#[cfg(test)]
mod tests {
    use rand::{RngExt, SeedableRng};
    use rand_pcg::Pcg64Mcg;

    use super::*;
    use crate::Graph;

    fn reachable(n: usize, arcs: &[(usize, usize)], from: usize) -> Vec<bool> {
        let (mut seen, mut stack) = (vec![false; n], vec![from]);
        while let Some(v) = stack.pop() {
            if !std::mem::replace(&mut seen[v], true) {
                stack.extend(arcs.iter().filter(|arc| arc.0 == v).map(|arc| arc.1));
            }
        }
        seen
    }

    #[test]
    fn a_potential_is_minus_the_least_index_that_reaches_the_vertex() {
        let arcs = [(0, 1), (2, 3), (3, 4)].into_iter().flat_map(|(u, v)| [(u, v), (v, u)]);
        assert_eq!(potentials(5, arcs), [-1, -1, -3, -3, -3]);
    }

    #[test]
    fn equal_least_ancestors_and_descendants_do_not_make_a_strong_component() {
        let (arcs, reversed) = ([(0, 2), (2, 1)], [(2, 0), (1, 2)]);
        assert_eq!(potentials(3, arcs)[1..], [-1, -1]);
        assert_eq!(potentials(3, reversed)[1..], [-2, -2]);
        assert_eq!(strongly_connected(3, arcs), [[0], [1], [2]]);
    }

    #[test]
    fn all_three_kinds_agree_with_graph_search() {
        for seed in 0..1000 {
            let mut rng = Pcg64Mcg::seed_from_u64(seed);
            let n = rng.random_range(1..14);
            let count = rng.random_range(0..2 * n);
            let mut arcs: Vec<_> = (0..count).map(|_| (rng.random_range(0..n), rng.random_range(0..n))).collect();
            assert_eq!(connected(n, arcs.clone()), Graph::new(n, arcs.clone()).components(), "seed {seed}");

            let reach: Vec<_> = (0..n).map(|v| reachable(n, &arcs, v)).collect();
            let least_partner: Vec<_> = (0..n).map(|v| (0..n).find(|&u| reach[u][v] && reach[v][u])).collect();
            assert_eq!(strongly_connected(n, arcs.clone()), classes(&least_partner), "seed {seed}");

            arcs.sort_by_key(|arc| arc.1);
            arcs.dedup_by_key(|arc| arc.1);
            assert_eq!(subtrees(n, arcs.clone()), Some(Graph::new(n, arcs).components()), "seed {seed}");
        }
        assert_eq!(subtrees(3, [(0, 2), (1, 2)]), None);
    }
}
