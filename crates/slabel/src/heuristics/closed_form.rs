//! Graphs whose optimum has a formula: paths, cycles and perfect trees (Sinnl, section 3), and complete graphs.
//!
//! They are recognised in linear time, in any vertex order and beside any isolated vertices. Depths count from 1.

use facetcut_graph::Graph;

use crate::Labeling;

/// An optimal labeling of a graph of a known kind, and the value of that kind's formula.
pub(crate) struct ClosedForm {
    pub(crate) labeling: Labeling,
    pub(crate) optimum: u64,
}

pub(crate) fn closed_form(graph: &Graph) -> Option<ClosedForm> {
    let vertices: Vec<usize> = graph.vertices().filter(|&v| graph.degree(v) > 0).collect();
    let (n, m) = (vertices.len() as u64, graph.num_edges() as u64);
    let (prefix, optimum) = if 2 * m + n == n * n {
        (vertices, (n * n * n - n) / 6)
    } else if graph.max_degree() == 2 {
        (path_or_cycle(graph, &vertices)?, (m + 1) * (m + 1) / 4)
    } else if m + 1 == n {
        perfect_tree(graph, &vertices)?
    } else {
        return None;
    };
    Some(ClosedForm { labeling: Labeling::from_prefix(graph, prefix), optimum })
}

/// Algorithms 3 and 4: every second vertex of the walk. An odd cycle then has one edge left, at its start.
fn path_or_cycle(graph: &Graph, vertices: &[usize]) -> Option<Vec<usize>> {
    let start = *vertices.iter().min_by_key(|&&v| graph.degree(v))?;
    let mut walk = vec![start];
    let (mut previous, mut current) = (start, start);
    while let Some(&next) = graph.neighbors(current).iter().find(|&&w| w != previous && w != start) {
        walk.push(next);
        (previous, current) = (current, next);
    }
    (walk.len() == vertices.len()).then(|| walk.into_iter().skip(1).step_by(2).chain([start]).collect())
}

/// Algorithm 5 and Theorem 4: every second layer, from the one above the leaves upwards.
fn perfect_tree(graph: &Graph, vertices: &[usize]) -> Option<(Vec<usize>, u64)> {
    // The root has one neighbour fewer than the other inner vertices.
    let root = *vertices.iter().filter(|&&v| graph.degree(v) > 1).min_by_key(|&&v| graph.degree(v))?;
    let arity = graph.degree(root);
    let mut seen = vec![false; graph.num_vertices()];
    seen[root] = true;
    let mut layers = vec![vec![root]];
    let mut reached = 1;
    while reached < vertices.len() {
        let mut children = Vec::new();
        for &parent in layers.last()? {
            let before = children.len();
            children.extend(graph.neighbors(parent).iter().filter(|&&w| !std::mem::replace(&mut seen[w], true)));
            if children.len() - before != arity {
                return None;
            }
        }
        reached += children.len();
        layers.push(children);
    }

    let (m, arity) = (graph.num_edges() as u64, arity as u64);
    // Each labelled vertex covers arity + 1 edges, but for the root, which comes last if the depth is even.
    let root_edges = if layers.len() % 2 == 0 { arity } else { 0 };
    let full = (m - root_edges) / (arity + 1);
    let optimum = (arity + 1) * full * (full + 1) / 2 + root_edges * (full + 1);
    Some((layers.into_iter().rev().skip(1).step_by(2).flatten().collect(), optimum))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::bounds::dual::DualSolution;
    use crate::testing::{complete, cycle, grid, optimum, random_graph, shuffled};

    fn value(graph: &Graph) -> u64 {
        let with_isolated = Graph::new(graph.num_vertices() + 2, graph.edges().iter().copied());
        let form = closed_form(&shuffled(&with_isolated, 7)).expect("a known kind");
        assert_eq!(form.labeling.value(), form.optimum);
        form.optimum
    }

    fn tree(arity: usize, depth: u32) -> Graph {
        let n = (0..depth).map(|layer| arity.pow(layer)).sum();
        Graph::new(n, (1..n).map(|v| ((v - 1) / arity, v)))
    }

    #[test]
    fn paths_cycles_and_complete_graphs_match_brute_force() {
        for graph in (1..=13).flat_map(|n| [grid(1, n), cycle(n), complete(n)]) {
            assert_eq!(value(&graph), optimum(&graph), "{graph:?}");
        }
        assert_eq!(value(&cycle(5)), 9);
    }

    #[test]
    fn perfect_trees_meet_the_dual_bound() {
        assert_eq!([1, 2, 3, 4, 5].map(|depth| value(&tree(2, depth))), [0, 2, 9, 40, 165]);
        for (arity, depth) in (1..=5).flat_map(|arity| (1..=5).map(move |depth| (arity, depth))) {
            let graph = tree(arity, depth);
            assert_eq!(value(&graph), DualSolution::simple(&graph).value, "arity {arity}, depth {depth}");
        }
    }

    #[test]
    fn look_alikes_are_not_recognised() {
        let two_triangles = Graph::new(6, [(0, 1), (1, 2), (0, 2), (3, 4), (4, 5), (3, 5)]);
        let star_and_triangle = Graph::new(7, [(0, 1), (0, 2), (0, 3), (4, 5), (5, 6), (4, 6)]);
        let uneven_tree = Graph::new(5, [(0, 1), (0, 2), (1, 3), (1, 4)]);
        for graph in [two_triangles, star_and_triangle, uneven_tree] {
            assert!(closed_form(&graph).is_none(), "{graph:?}");
        }
        for seed in 0..3000 {
            let graph = random_graph(seed, 7);
            if let Some(form) = closed_form(&graph) {
                assert_eq!([form.optimum, form.labeling.value()], [optimum(&graph); 2], "seed {seed}");
            }
        }
    }
}
