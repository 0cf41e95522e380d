//! The forbidden-subgraph inequalities. If the target has no copy of the graph that the edges `F` of the source make, then
//!
//! ```text
//! c(F, all edges) <= |F| - 1
//! ```
//!
//! which is (73) with `b = 0`, for any graph in place of a cycle. `F` is looked for in *windows*: small unions of short
//! cycles that overlap. The edges of a window that are kept most, for as long as they lose less than 1 together, are put
//! to a search for a copy. If there is none, edges are dropped while that stays so.

use std::collections::{BTreeSet, HashMap};

use facetcut_engine::{Cuts, sum};
use facetcut_graph::Graph;

use super::copies::CopySearch;
use super::{MIN_VIOLATION, Members, Routine, Sample};
use crate::cycles::{Cycles, LENGTHS};
use crate::view::View;

/// The vertices of a window. The search for a copy is exponential in this.
const MAX_WINDOW: usize = 9;
const MAX_WINDOWS: usize = 4000;

/// The unions that are tried while the windows are listed, and the steps of all searches in one round.
const MAX_UNIONS: usize = 1_000_000;
const STEPS_PER_ROUND: usize = 20_000_000;

pub(super) fn prepare(view: View) -> Routine {
    let mut family = Windows { windows: windows(&view.source().graph), is_forbidden: HashMap::new() };
    Box::new(move |sample, cuts| {
        if sample.members == Members::All {
            family.separate(sample, cuts);
        }
    })
}

struct Windows {
    /// The edges of each.
    windows: Vec<Vec<usize>>,
    /// For the sets of edges that have been tried.
    is_forbidden: HashMap<Vec<usize>, bool>,
}

impl Windows {
    fn separate(&mut self, sample: Sample, cuts: &mut Cuts) {
        let (view, kept) = (sample.view, sample.kept());
        let mut search = CopySearch::new(view, STEPS_PER_ROUND);
        let mut is_forbidden = |edges: &[usize]| {
            let mut edges = edges.to_vec();
            edges.sort_unstable();
            if !self.is_forbidden.contains_key(&edges) && search.has_steps() {
                self.is_forbidden.insert(edges.clone(), search.proves_absent(&edges));
            }
            self.is_forbidden.get(&edges) == Some(&true)
        };
        let mut found: Vec<Vec<usize>> = Vec::new();
        for window in self.windows.iter().take_while(|_| sample.has_time()) {
            let mut edges = window.clone();
            edges.sort_by(|&e, &f| kept[f].total_cmp(&kept[e]));
            let mut loss = 0.0;
            edges.retain(|&e| {
                loss += (1.0 - kept[e]).max(0.0);
                loss < 1.0 - MIN_VIOLATION
            });
            if found.iter().any(|known| known.iter().all(|e| edges.contains(e))) || !is_forbidden(&edges) {
                continue;
            }
            for position in (0..edges.len()).rev() {
                let edge = edges.remove(position);
                if !is_forbidden(&edges) {
                    edges.insert(position, edge);
                }
            }
            cuts.offer(sum(edges.iter().flat_map(|&e| view.kept(e))).at_most(edges.len() - 1));
            found.push(edges);
        }
    }
}

/// The edges of each window. A window grows by a short cycle that shares two of its vertices.
fn windows(graph: &Graph) -> Vec<Vec<usize>> {
    let sorted = |mut vertices: Vec<usize>| {
        vertices.sort_unstable();
        vertices.dedup();
        vertices
    };
    let mut seen = BTreeSet::new();
    for length in LENGTHS {
        let ends = |cycle: &[usize]| cycle.iter().flat_map(|&e| <[usize; 2]>::from(graph.edges()[e])).collect();
        seen.extend(Cycles::new(graph, length).iter().map(ends).map(sorted));
    }
    let mut sets: Vec<_> = seen.iter().take(MAX_WINDOWS).cloned().collect();
    let num_cycles = sets.len();
    let mut next = 0;
    while next < sets.len() && sets.len() < MAX_WINDOWS && next * num_cycles < MAX_UNIONS {
        for cycle in 0..num_cycles {
            let shared = sets[cycle].iter().filter(|v| sets[next].contains(v)).count();
            if shared >= 2 && sets[next].len() + sets[cycle].len() - shared <= MAX_WINDOW {
                let union = sorted([&sets[next][..], &sets[cycle]].concat());
                sets.extend(seen.insert(union.clone()).then_some(union));
            }
        }
        next += 1;
    }
    sets.sort_by_key(Vec::len);
    let edges = |set: &Vec<usize>| {
        let pairs = set.iter().enumerate().flat_map(|(position, &u)| set[..position].iter().map(move |&v| (u, v)));
        pairs.filter_map(|(u, v)| graph.edge_between(u, v)).collect()
    };
    sets.iter().map(edges).collect()
}
