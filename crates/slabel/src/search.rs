//! The prefix search: dynamic programming over the sets of first vertices, by size.
//!
//! A labeling is worth U(0) + U(1) + ..., where U(k) counts the edges that its first k vertices leave uncovered. Each
//! set keeps its cheapest order, and is dropped once a bound shows that it cannot beat the incumbent.
//!
//! Ties would flood the search, so every rule below keeps one labeling in particular: the lexicographically first of
//! the optimal ones. In it,
//! - no vertex can be moved forward to lower the value, nor to keep the value and pass a larger vertex. So gains never
//!   rise, and vertices of equal gain ascend and are not adjacent;
//! - of two twins the smaller comes first;
//! - each prefix is the lexicographically first of the cheapest orders of its set. Layers are built in lexicographic
//!   order, so that is the first one found.

use facetcut_graph::{Graph, set_bits};
use rustc_hash::FxHashMap;

use crate::bounds::degrees::DegreeOrder;
use crate::{Labeling, Stop};

type Set = u128;

/// The most vertices that a set has room for.
pub(crate) const MAX_VERTICES: usize = Set::BITS as usize;

/// An upper estimate of the memory that one set takes, in the layers and the hash table.
pub(crate) const BYTES_PER_SET: usize = 128;

const SETS_BETWEEN_CHECKS: usize = 256;

/// What a search has shown. It is complete if the bound meets the labeling.
pub(crate) struct Searched {
    pub(crate) best: Labeling,
    pub(crate) bound: u64,
    pub(crate) sets: usize,
}

/// Searches for a labeling better than `incumbent` through at most `max_sets` sets. `levels[k]` must bound U(k) from
/// below for k from 0 to n. The graph may have at most [`MAX_VERTICES`] vertices.
pub(crate) fn prefix_search(
    graph: &Graph,
    levels: &[u64],
    incumbent: &Labeling,
    max_sets: usize,
    stop: Stop,
) -> Searched {
    let mut search = Search::new(graph, levels, incumbent);
    let mut layer = vec![Prefix { set: 0, cost: 0, bound: levels.iter().sum::<u64>() as u32, step: 0 }];
    let mut bound = 0;
    while let Some(least) = layer.iter().map(|prefix| prefix.bound).min() {
        bound = bound.max(u64::from(least));
        match search.next_layer(&layer, max_sets, stop) {
            Some(next) => layer = next,
            None => break,
        }
    }
    let value = search.best.value();
    let bound = if layer.is_empty() { value } else { bound.min(value) };
    Searched { best: search.best, bound, sets: search.steps.len() - 1 }
}

/// A set of k first vertices in its cheapest order.
#[derive(Clone, Copy)]
struct Prefix {
    set: Set,
    /// U(0) + ... + U(k - 1).
    cost: u32,
    bound: u32,
    step: u32,
}

/// The last vertex of an order, and the step before it. Step 0 is the empty order.
#[derive(Clone, Copy)]
struct Step {
    previous: u32,
    vertex: u8,
    gain: u8,
}

/// The bound of a prefix whose set has since been reached more cheaply.
const SUPERSEDED: u32 = u32::MAX;

struct Search<'a> {
    graph: &'a Graph,
    /// The graph's vertices in the search's own numbering, which is by falling degree.
    vertices: Vec<usize>,
    adjacent: Vec<Set>,
    smaller_twins: Vec<Set>,
    levels: Vec<u32>,
    /// For each k, the sum of the levels from k on.
    levels_from: Vec<u32>,
    steps: Vec<Step>,
    best: Labeling,
}

fn members(set: Set) -> impl Iterator<Item = usize> {
    set_bits(set as u64).chain(set_bits((set >> 64) as u64).map(|bit| bit + 64))
}

impl<'a> Search<'a> {
    fn new(graph: &'a Graph, levels: &[u64], incumbent: &Labeling) -> Self {
        let (vertices, n) = (DegreeOrder::of(graph).vertices, graph.num_vertices());
        let set_of = |is_member: &dyn Fn(usize) -> bool| (0..n).filter(|&w| is_member(w)).map(|w| 1 << w).sum::<Set>();
        let adjacent: Vec<Set> = (0..n).map(|v| set_of(&|w| graph.has_edge(vertices[v], vertices[w]))).collect();
        let are_twins = |v: usize, w: usize| (adjacent[v] ^ adjacent[w]) & !(1 << v | 1 << w) == 0;
        let smaller_twins = (0..n).map(|v| set_of(&|w| w < v && are_twins(v, w))).collect();
        let levels: Vec<u32> = levels[..=n].iter().map(|&level| level as u32).collect();
        let levels_from = (0..=n + 1).map(|k| levels[k..].iter().sum()).collect();
        let steps = vec![Step { previous: 0, vertex: 0, gain: u8::MAX }];
        Self { graph, vertices, adjacent, smaller_twins, levels, levels_from, steps, best: incumbent.clone() }
    }

    /// The steps of an order, from the last to the first.
    fn history(&self, step: u32) -> impl Iterator<Item = Step> {
        let indices = std::iter::successors(Some(step), |&step| Some(self.steps[step as usize].previous));
        indices.take_while(|&step| step != 0).map(|step| self.steps[step as usize])
    }

    /// Extends every prefix by one vertex, or returns `None` at a limit.
    fn next_layer(&mut self, layer: &[Prefix], max_sets: usize, stop: Stop) -> Option<Vec<Prefix>> {
        let mut next: Vec<Prefix> = Vec::new();
        let mut places: FxHashMap<Set, u32> = FxHashMap::default();
        let mut history = Vec::new();
        let mut degrees = vec![0u8; self.vertices.len()];
        for (done, prefix) in layer.iter().enumerate() {
            if done % SETS_BETWEEN_CHECKS == 0 && stop() {
                return None;
            }
            history.clear();
            history.extend(self.history(prefix.step));
            for (v, degree) in degrees.iter_mut().enumerate() {
                *degree =
                    if prefix.set >> v & 1 == 1 { 0 } else { (self.adjacent[v] & !prefix.set).count_ones() as u8 };
            }
            let uncovered = degrees.iter().map(|&degree| u32::from(degree)).sum::<u32>() / 2;
            let (size, cost) = (history.len() + 1, prefix.cost + uncovered);
            let last_gain = self.steps[prefix.step as usize].gain;

            for v in 0..degrees.len() {
                let gain = degrees[v];
                if gain == 0 || gain > last_gain || self.smaller_twins[v] & !prefix.set != 0 {
                    continue;
                }
                let left = uncovered - u32::from(gain);
                if !self.could_win(cost + left + self.levels_from[size + 1]) || self.belongs_earlier(v, gain, &history)
                {
                    continue;
                }
                let Some(rest) = self.bound_after(v, size, left, &degrees) else { continue };
                if !self.could_win(cost + rest) {
                    continue;
                }
                if left == 0 {
                    let order = history.iter().rev().map(|step| usize::from(step.vertex)).chain([v]);
                    self.best = Labeling::from_prefix(self.graph, order.map(|v| self.vertices[v]));
                    continue;
                }
                if self.steps.len() > max_sets {
                    return None;
                }
                let set = prefix.set | 1 << v;
                let place = places.entry(set).or_insert(next.len() as u32);
                if let Some(rival) = next.get_mut(*place as usize) {
                    if rival.cost <= cost {
                        continue;
                    }
                    rival.bound = SUPERSEDED;
                    *place = next.len() as u32;
                }
                next.push(Prefix { set, cost, bound: cost + rest, step: self.steps.len() as u32 });
                self.steps.push(Step { previous: prefix.step, vertex: v as u8, gain });
            }
        }
        next.retain(|prefix| self.could_win(prefix.bound));
        Some(next)
    }

    fn could_win(&self, bound: u32) -> bool {
        u64::from(bound) < self.best.value()
    }

    /// Whether moving `v` forward from the end of the order lowers the value, or keeps it and passes a larger vertex.
    fn belongs_earlier(&self, v: usize, gain: u8, history: &[Step]) -> bool {
        let (mut gain, mut change) = (i32::from(gain), 0);
        history.iter().any(|passed| {
            gain += (self.adjacent[v] >> passed.vertex & 1) as i32;
            change += i32::from(passed.gain) - gain;
            change < 0 || (change == 0 && v < usize::from(passed.vertex))
        })
    }

    /// A bound on U(size) + U(size + 1) + ... once `v` has the label `size` and leaves `left` edges uncovered, or `None`
    /// if the gains that may follow cannot cover them. `degrees` are those from before `v`.
    fn bound_after(&self, v: usize, size: usize, mut left: u32, degrees: &[u8]) -> Option<u32> {
        let gain = degrees[v];
        let mut with_gain = [0u8; MAX_VERTICES];
        let mut caps = [0u8; MAX_VERTICES];
        for (w, (cap, &degree)) in caps.iter_mut().zip(degrees).enumerate() {
            *cap = if w > v && degree == gain { gain } else { degree.min(gain - 1) };
        }
        caps[v] = 0;
        for w in members(self.adjacent[v]) {
            caps[w] = degrees[w].min(gain).saturating_sub(1);
        }
        caps[..degrees.len()].iter().for_each(|&cap| with_gain[usize::from(cap)] += 1);

        let (mut bound, mut level) = (0, size);
        for next_gain in (1..=gain).rev() {
            for _ in 0..with_gain[usize::from(next_gain)] {
                if left == 0 {
                    break;
                }
                bound += left.max(self.levels[level]);
                left = left.saturating_sub(u32::from(next_gain));
                level += 1;
            }
        }
        (left == 0).then(|| bound + self.levels_from[level])
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::bounds::degrees::degree_levels;
    use crate::testing::{NEVER, complete, cycle, grid, level_optima, optimum, random_graph, shuffled};

    fn from_scratch(graph: &Graph, levels: &[u64], max_sets: usize) -> Searched {
        prefix_search(graph, levels, &Labeling::from_prefix(graph, []), max_sets, NEVER)
    }

    #[test]
    fn it_agrees_with_brute_force() {
        let symmetric = (0..20).flat_map(|seed| [grid(3, 4), grid(2, 6), cycle(11)].map(|g| shuffled(&g, seed)));
        for (seed, graph) in (0..1500).map(|seed| random_graph(seed, 12)).chain(symmetric).enumerate() {
            let expected = optimum(&graph);
            for levels in [degree_levels(&graph), level_optima(&graph)] {
                let searched = from_scratch(&graph, &levels, usize::MAX);
                assert_eq!([searched.best.value(), searched.bound], [expected; 2], "seed {seed}");
                assert!(from_scratch(&graph, &levels, 10).bound <= expected, "seed {seed}");
            }
        }
    }

    #[test]
    fn twins_leave_one_order_of_a_complete_graph() {
        let graph = complete(MAX_VERTICES);
        let searched = from_scratch(&graph, &degree_levels(&graph), usize::MAX);
        assert_eq!(searched.bound, searched.best.value());
        assert!(searched.sets <= MAX_VERTICES);
    }
}
