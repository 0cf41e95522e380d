//! The cut families. Each is written for a source and a target graph, and runs in the views that apply to it.
//!
//! The paper adds some members of a family to the model a priori. Here they are checked at every node instead, which
//! gives the same bounds from a far smaller LP.

mod copies;
mod cycle_packing;
mod edge_star;
mod marenco;
mod matching;
mod star;
mod subgraph;
#[cfg(test)]
mod tests;
mod triangle_core;
mod vertex_cover;

use facetcut_engine::{Cuts, Point, Separator, Var};

use crate::model::{Program, Variables};
use crate::view::View;

/// An inequality is built only if it is violated by more than this; a smaller step is not worth a row.
const MIN_VIOLATION: f64 = 1e-3;
/// A value up to this is rounding noise, and counts as outside the point's support.
const NOISE: f64 = 1e-7;

/// Which members of a family are looked for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Members {
    /// Those that the paper adds to the model.
    APriori,
    All,
}

/// An LP point in one view.
#[derive(Clone, Copy)]
struct Sample<'a> {
    view: View<'a>,
    values: &'a [f64],
    should_stop: &'a dyn Fn() -> bool,
    members: Members,
}

impl Sample<'_> {
    fn has_time(&self) -> bool {
        !(self.should_stop)()
    }

    #[inline]
    fn value(&self, var: Option<Var>) -> f64 {
        var.map_or(0.0, |var| self.values[var.index()])
    }

    #[inline]
    fn y(&self, i: usize, k: usize) -> f64 {
        self.value(self.view.y(i, k))
    }

    #[inline]
    fn c(&self, e: usize, w: usize) -> f64 {
        self.value(self.view.c(e, w))
    }

    /// How much of each edge of the source is kept.
    fn kept(&self) -> Vec<f64> {
        let edges = 0..self.view.source().graph.num_edges();
        edges.map(|e| self.view.kept(e).into_iter().map(|var| self.values[var.index()]).sum()).collect()
    }
}

/// The separation of one family in one view, with whatever it has prepared.
type Routine = Box<dyn FnMut(Sample, &mut Cuts) + Send>;

/// A family of inequalities.
pub(crate) struct Family {
    pub(crate) name: &'static str,
    pub(crate) summary: &'static str,
    /// Whether it is stated in the variables `c`, which Marenco's model lacks.
    pub(crate) needs_edge_pairs: bool,
    /// Whether it also runs with G and H exchanged, where the model allows that.
    is_mirrored: bool,
    prepare: fn(View) -> Routine,
}

pub(crate) const FAMILIES: [Family; 10] = [
    Family {
        name: "star",
        summary: "(33)-(34): edges at a vertex that go to edges at a vertex, for any subsets",
        needs_edge_pairs: true,
        is_mirrored: true,
        prepare: |_| Box::new(star::separate),
    },
    Family {
        name: "edge-star",
        summary: "(55)-(56), corrected: edges around an edge that go to edges around an edge",
        needs_edge_pairs: true,
        is_mirrored: true,
        prepare: |_| Box::new(edge_star::separate),
    },
    Family {
        name: "matching",
        summary: "(57): the edges on a triangle or 5-cycle that go to a matching",
        needs_edge_pairs: true,
        is_mirrored: true,
        prepare: matching::prepare,
    },
    Family {
        name: "cycle-packing",
        summary: "(71) and (73): short cycles that the other graph cannot hold each lose an edge",
        needs_edge_pairs: false,
        is_mirrored: true,
        prepare: cycle_packing::prepare,
    },
    Family {
        name: "neighborhood",
        summary: "(72): the lifted edge inequality, with edges inside the neighbourhood counted twice",
        needs_edge_pairs: true,
        is_mirrored: false,
        prepare: |view| marenco::prepare_lifted(view, marenco::Inside::Twice),
    },
    Family {
        name: "degree",
        summary: "Marenco's (7): a vertex keeps no more edges than its image has",
        needs_edge_pairs: false,
        is_mirrored: false,
        prepare: |_| Box::new(marenco::separate_degrees),
    },
    Family {
        name: "vertex-cover",
        summary: "Marenco's (8): a kept edge has an end in every vertex cover of H",
        needs_edge_pairs: false,
        is_mirrored: false,
        prepare: |_| Box::new(vertex_cover::separate),
    },
    Family {
        name: "lifted-edge",
        summary: "Marenco's (9): if one end of a kept edge goes to k, the other goes next to k",
        needs_edge_pairs: false,
        is_mirrored: false,
        prepare: |view| marenco::prepare_lifted(view, marenco::Inside::Once),
    },
    Family {
        name: "forbidden-subgraph",
        summary: "a subgraph of up to nine vertices that the other graph lacks loses an edge",
        needs_edge_pairs: true,
        is_mirrored: true,
        prepare: subgraph::prepare,
    },
    Family {
        name: "triangle-core",
        summary: "a triangle keeps no more edges of a core and its spokes than it has corners in the core",
        needs_edge_pairs: true,
        is_mirrored: true,
        prepare: triangle_core::prepare,
    },
];

impl Family {
    /// A separator that looks for all members at the root, and for `in_tree` below it.
    pub(crate) fn separator(&'static self, variables: Variables, in_tree: Members) -> impl Separator + use<> {
        FamilySeparator { family: self, variables, in_tree, routines: Vec::new() }
    }
}

struct FamilySeparator {
    family: &'static Family,
    variables: Variables,
    in_tree: Members,
    /// One for each view, prepared at the first call, which a run that its heuristic closes never makes.
    routines: Vec<Routine>,
}

impl Separator for FamilySeparator {
    fn name(&self) -> &str {
        self.family.name
    }

    fn separate(&mut self, point: &Point, cuts: &mut Cuts) {
        let views = [View::of(&self.variables), View::of(&self.variables).transposed()];
        if self.routines.is_empty() {
            let is_mirrored = self.family.is_mirrored && self.variables.program != Program::Marenco;
            self.routines.extend(views.into_iter().take(1 + usize::from(is_mirrored)).map(self.family.prepare));
        }
        let members = if point.depth() == 0 { Members::All } else { self.in_tree };
        for (routine, view) in self.routines.iter_mut().zip(views) {
            routine(Sample { view, values: point.values(), should_stop: &|| point.should_stop(), members }, cuts);
        }
    }
}

/// `coefficient * var`, or nothing for a variable that the labels rule out.
fn term(var: Option<Var>, coefficient: usize) -> Option<(Var, f64)> {
    Some((var?, coefficient as f64))
}
