//! Exact layouts by dynamic programming.
//!
//! The linear arrangement, the cutwidth and the profile of an order are each the sum, or the largest, of a price of its
//! leading sets. So the best order of a set `S` ends with some `v` after the best order of `S - v`.

use facetcut_engine::Event;
use facetcut_graph::set_bits;
use facetcut_study::method::Tracker;
use facetcut_study::{Error, Settings};

use super::Case;
use crate::Network;
use crate::local_search::BRIEF;
use crate::run::{Incumbent, SearchResult};

/// The table of this many vertices takes 512 MB.
const MAX_VERTICES: usize = 26;

/// The price of a leading set.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Measure {
    /// The weight of the edges that leave it. No arc may enter it.
    WeightedCuts,
    /// The number of those edges, of which only the largest counts.
    WidestCut,
    /// The number of its neighbours outside it.
    Frontiers,
}

impl Measure {
    fn price(self, graph: &Network, neighbors: &[usize], set: usize) -> f64 {
        let inside = |v: usize| set >> v & 1 == 1;
        match self {
            Self::WeightedCuts
                if graph.is_directed() && graph.edges().iter().any(|arc| inside(arc.v) && !inside(arc.u)) =>
            {
                f64::INFINITY
            }
            Self::WeightedCuts => {
                graph.edges().iter().map(|edge| edge.weight * f64::from(inside(edge.u) != inside(edge.v))).sum()
            }
            Self::WidestCut => members(set).map(|v| (neighbors[v] & !set).count_ones()).sum::<u32>().into(),
            Self::Frontiers => (members(set).fold(0, |union, v| union | neighbors[v]) & !set).count_ones().into(),
        }
    }
}

fn members(set: usize) -> impl Iterator<Item = usize> {
    set_bits(set as u64)
}

/// Each set counts as a node.
pub(super) fn solve(case: &Case, measure: Measure, settings: &Settings) -> Result<SearchResult, Error> {
    let (graph, n) = (&case.data.graph, case.data.n());
    if n > MAX_VERTICES || settings.budget.memory_limit_bytes().is_some_and(|bytes| size_of::<f64>() << n > bytes) {
        return Err(Error::TooLarge(format!(
            "method search keeps 8 bytes for each of 2^{n} sets, and its limits are {MAX_VERTICES} vertices and the memory \
             limit; try --method local-search"
        )));
    }
    let matching = case.matching()?;
    let (constant, bound) = (matching.constant, matching.known_bound);
    let start = matching.search_locally(settings, BRIEF)?.best;
    let mut tracker = Tracker::new(settings);
    tracker.outcome.objective = start.as_ref().map(|start| start.value);
    tracker.report(Event::Incumbent("local-search"));

    let simple = graph.simple();
    let neighbors: Vec<usize> = simple.vertices().map(|v| simple.neighbors(v).iter().map(|w| 1 << w).sum()).collect();
    let mut best: Vec<f64> = Vec::with_capacity(1 << n);
    best.push(0.0);
    for set in 1..1 << n {
        if let Err(limit) = tracker.count_node() {
            return Ok(SearchResult::of_search(Err(limit), start, bound, tracker.outcome.nodes));
        }
        let before = members(set).map(|v| best[set ^ 1 << v]).fold(f64::INFINITY, f64::min);
        let price = measure.price(graph, &neighbors, set);
        best.push(if measure == Measure::WidestCut { before.max(price) } else { before + price });
    }

    let (mut positions, mut set) = (vec![0; n], best.len() - 1);
    while let Some(last) = members(set).min_by(|u, v| best[set ^ 1 << u].total_cmp(&best[set ^ 1 << v])) {
        set ^= 1 << last;
        positions[last] = set.count_ones() as usize;
    }
    let optimum = best
        .pop()
        .filter(|value| value.is_finite())
        .map(|value| Incumbent { value: value + constant, mapping: positions });
    Ok(SearchResult::of_search(Ok(()), optimum, None, tracker.outcome.nodes))
}
