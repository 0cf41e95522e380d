//! The random families.
//!
//! All draws are those of Python's `random.Random(seed).random()`, in a fixed order, because that makes the graphs of
//! Sinnl, "Algorithmic expedients for the S-labeling problem", again.

use std::cmp::Reverse;
use std::collections::{BinaryHeap, HashSet};

use rand_mt::Mt;

use super::classic::pairs;
use crate::Graph;

struct Draws(Mt);

impl Draws {
    fn new(seed: u64) -> Self {
        let (low, high) = (seed as u32, (seed >> 32) as u32);
        Self(Mt::new_with_key([low].into_iter().chain((high != 0).then_some(high))))
    }

    /// Uniform in `[0, 1)`, with 53 random bits.
    fn unit(&mut self) -> f64 {
        let (high, low) = (u64::from(self.0.next_u32() >> 5), u64::from(self.0.next_u32() >> 6));
        (high << 26 | low) as f64 / (1u64 << 53) as f64
    }

    fn below(&mut self, n: usize) -> usize {
        (self.unit() * n as f64) as usize
    }

    /// Each of `0..cells` with probability `p`. Geometric steps make the time proportional to the number chosen.
    fn subset(&mut self, cells: usize, p: f64) -> impl Iterator<Item = usize> {
        let mut next = if p > 0.0 { 0 } else { cells };
        std::iter::from_fn(move || {
            let skipped = ((-self.unit()).ln_1p() / (-p.min(1.0)).ln_1p()) as usize;
            let cell = next.checked_add(skipped).filter(|&cell| cell < cells)?;
            next = cell + 1;
            Some(cell)
        })
    }
}

/// A uniform graph with `n` vertices and `m` edges, or `None` if that many do not fit.
pub fn random_edges(n: usize, m: usize, seed: u64) -> Option<Graph> {
    if m > n * n.saturating_sub(1) / 2 {
        return None;
    }
    let mut draws = Draws::new(seed);
    let mut edges = HashSet::new();
    while edges.len() < m {
        let (u, v) = (draws.below(n), draws.below(n));
        if u != v {
            edges.insert((u.min(v), u.max(v)));
        }
    }
    Some(Graph::new(n, edges))
}

/// A graph on `n` vertices that has each edge with probability `p`.
pub fn random_with_density(n: usize, p: f64, seed: u64) -> Graph {
    let mut draws = Draws::new(seed);
    Graph::new(n, draws.subset(n * n, p).map(|cell| (cell / n, cell % n)).filter(|(u, v)| u < v))
}

/// A graph that has each edge between the first `left` vertices and the next `right` with probability `p`.
pub fn random_bipartite(left: usize, right: usize, p: f64, seed: u64) -> Graph {
    let mut draws = Draws::new(seed);
    Graph::new(left + right, draws.subset(left * right, p).map(|cell| (cell / right, left + cell % right)))
}

/// A uniform tree on `n` vertices, from a random Prüfer sequence.
pub fn random_tree(n: usize, seed: u64) -> Graph {
    let mut draws = Draws::new(seed);
    let sequence: Vec<_> = (2..n).map(|_| draws.below(n)).collect();
    let mut remaining = vec![0; n];
    for &v in &sequence {
        remaining[v] += 1;
    }
    let mut leaves: BinaryHeap<_> = (0..n).filter(|&v| remaining[v] == 0).map(Reverse).collect();
    let mut edges = Vec::new();
    // The highest vertex is never the least leaf, so it is an end of the last edge.
    for parent in sequence.into_iter().chain(n.checked_sub(1)) {
        edges.extend(leaves.pop().map(|Reverse(leaf)| (leaf, parent)));
        remaining[parent] -= 1;
        if remaining[parent] == 0 {
            leaves.push(Reverse(parent));
        }
    }
    Graph::new(n, edges)
}

/// A path of about `mean_spine` vertices. Each gets a leaf with probability `p`, and that leaf gets one with
/// probability `q`. With `q = 0` it is a caterpillar.
pub fn lobster(mean_spine: usize, p: f64, q: f64, seed: u64) -> Graph {
    let mut draws = Draws::new(seed);
    let spine = (2.0 * draws.unit() * mean_spine as f64 + 0.5) as usize;
    let mut edges: Vec<_> = (1..spine).map(|v| (v - 1, v)).collect();
    let mut n = spine;
    for mut parent in 0..spine {
        for probability in [p, q] {
            if draws.unit() >= probability {
                break;
            }
            edges.push((parent, n));
            parent = n;
            n += 1;
        }
    }
    Graph::new(n, edges)
}

/// A nearly uniform graph on `n` vertices that all have the given degree, or `None` if there is no such graph.
///
/// It pairs the ends of edges at random and skips pairs that would be a loop or a repeat (Steger and Wormald,
/// "Generating random regular graphs quickly").
pub fn random_regular(n: usize, degree: usize, seed: u64) -> Option<Graph> {
    if degree >= n || !(n * degree).is_multiple_of(2) {
        return None;
    }
    if 2 * degree >= n {
        let complement = random_regular(n, n - 1 - degree, seed)?;
        return Some(Graph::new(n, pairs(n).filter(|&(u, v)| !complement.has_edge(u, v))));
    }
    let mut draws = Draws::new(seed);
    std::iter::repeat_with(|| pair_ends(n, degree, &mut draws)).flatten().next()
}

/// One attempt, which fails if the last ends cannot be paired.
fn pair_ends(n: usize, degree: usize, draws: &mut Draws) -> Option<Graph> {
    const MAX_MISSES_IN_A_ROW: usize = 200;
    let mut ends: Vec<_> = (0..n * degree).map(|end| end / degree).collect();
    let mut edges = HashSet::new();
    while !ends.is_empty() {
        let mut candidates = (0..MAX_MISSES_IN_A_ROW).map(|_| (draws.below(ends.len()), draws.below(ends.len())));
        let (i, j) = candidates.find(|&(i, j)| ends[i] < ends[j] && edges.insert((ends[i], ends[j])))?;
        ends.swap_remove(i.max(j));
        ends.swap_remove(i.min(j));
    }
    Some(Graph::new(n, edges))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn draws_are_those_of_python() {
        assert_eq!(Draws::new(1).unit(), 0.13436424411240122);
    }

    #[test]
    fn random_families_have_their_defining_properties() {
        for seed in 0..60 {
            let n = 1 + seed as usize % 15;
            for tree in [random_tree(n, seed), lobster(n, 0.5, 0.5, seed)] {
                assert!(
                    tree.is_connected() && tree.num_edges() == tree.num_vertices().saturating_sub(1),
                    "seed {seed}"
                );
            }
            for degree in 0..=n {
                let graph = random_regular(n, degree, seed);
                assert_eq!(graph.is_some(), degree < n && (n * degree).is_multiple_of(2), "seed {seed}");
                assert!(graph.is_none_or(|graph| graph.vertices().all(|v| graph.degree(v) == degree)), "seed {seed}");
            }
            let all = n * (n - 1) / 2;
            assert_eq!(random_edges(n, all / 2, seed).unwrap().num_edges(), all / 2, "seed {seed}");
            assert!(random_edges(n, all + 1, seed).is_none(), "seed {seed}");
            assert_eq!(random_with_density(n, 1.0, seed).num_edges(), all, "seed {seed}");
            assert_eq!(random_bipartite(n, 3, 0.0, seed).num_edges(), 0, "seed {seed}");
        }
        assert!((4600..5350).contains(&random_with_density(200, 0.25, 0).num_edges()));
    }
}
