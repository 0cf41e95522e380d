//! Marenco's degree and lifted edge inequalities, with `x_ij` for how much of edge `ij` is kept:
//!
//! ```text
//! (7)  sum of x_ij over j in N(i) <= sum over k of min(d(i), d(k)) y_ik
//! (9)  x_ij <= y(j, N(k)) + y(i, {s : N(s) is not within N(k)})
//! ```
//!
//! This form of (9) also holds for partial mappings, which the printed one does not. In the edge-pair model an edge with
//! both ends in `N(k)` may count twice on the left, which is (72). All three have few members, and all are checked.

use facetcut_engine::{Cuts, Expr, sum};
use facetcut_graph::Graph;

use super::{MIN_VIOLATION, Routine, Sample, term};
use crate::model::Program;
use crate::view::View;

pub(super) fn separate_degrees(sample: Sample, cuts: &mut Cuts) {
    let (view, g, h) = (sample.view, &sample.view.source().graph, &sample.view.target().graph);
    for i in g.vertices() {
        let kept = sum(g.incident_edges(i).iter().flat_map(|&e| view.kept(e)));
        cuts.offer(kept.at_most(sum(h.vertices().filter_map(|k| term(view.y(i, k), g.degree(i).min(h.degree(k)))))));
    }
}

/// How often an image with both ends in `N(k)` counts.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Inside {
    Once,
    Twice,
}

/// What the lifted inequalities need to know about a vertex `k` of H.
struct Neighborhood {
    /// The vertices all of whose neighbours are neighbours of `k`, and so `k` itself.
    dominated: Vec<usize>,
    /// The edges that count a second time.
    doubled: Vec<usize>,
}

impl Neighborhood {
    fn new(h: &Graph, k: usize, inside: Inside) -> Self {
        let is_inside = |&l: &usize| h.has_edge(k, l);
        let is_doubled = |&w: &usize| inside == Inside::Twice && <[usize; 2]>::from(h.edges()[w]).iter().all(is_inside);
        Self {
            dominated: h.vertices().filter(|&s| h.neighbors(s).iter().all(is_inside)).collect(),
            doubled: (0..h.num_edges()).filter(is_doubled).collect(),
        }
    }
}

pub(super) fn prepare_lifted(view: View, inside: Inside) -> Routine {
    let h = &view.target().graph;
    let neighborhoods: Vec<_> = h.vertices().map(|k| Neighborhood::new(h, k, inside)).collect();
    Box::new(move |sample, cuts| separate_lifted(sample, &neighborhoods, cuts))
}

fn separate_lifted(sample: Sample, neighborhoods: &[Neighborhood], cuts: &mut Cuts) {
    let (view, h, kept) = (sample.view, &sample.view.target().graph, sample.kept());
    for (i, j, e) in view.source().arcs().take_while(|_| sample.has_time()) {
        // The constant is shorter, but only as strong where every vertex is mapped.
        let mapped = if view.variables.program == Program::Monotone { view.images(i) } else { Expr::from(1) };
        let room = mapped.value(sample.values) - kept[e];
        for (k, Neighborhood { dominated, doubled }) in neighborhoods.iter().enumerate() {
            let raising =
                || doubled.iter().map(|&w| view.c(e, w)).chain(dominated.iter().map(|&s| view.y(i, s))).flatten();
            let next_to_k = || h.neighbors(k).iter().filter_map(|&l| view.y(j, l));
            let value = |var| sample.value(Some(var));
            if raising().map(value).sum::<f64>() - next_to_k().map(value).sum::<f64>() > room + MIN_VIOLATION {
                cuts.offer(sum(raising().chain(view.kept(e))).at_most(sum(next_to_k()) + mapped.clone()));
            }
        }
    }
}
