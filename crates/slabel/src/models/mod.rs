//! The integer programs, and the plug-ins that are the same for all of them.
//!
//! Variables are named after the vertices' places in the file, from 1: `x_3_1` gives the third vertex the label 1, and
//! `d_3_5_1` makes the edge between the third and the fifth pay it.

mod assignment;
mod f1;
mod f2;
pub(crate) mod first_basis;
pub(crate) mod gain_levels;
mod gains;
mod prefix;

use std::sync::Arc;

use facetcut_engine::{Constraint, Cuts, Model, Point, Separator, Symmetry, Var};
use facetcut_graph::{Graph, PermutationGroup, automorphisms};

use crate::cuts::{LevelCut, LevelFamily, LevelPoint, MIN_VIOLATION};
use crate::{Labeling, Stop};

pub(crate) use assignment::LabelVariables;
pub(crate) use f1::F1;
pub(crate) use f2::F2;
pub(crate) use gains::Gains;
pub(crate) use prefix::Prefix;

/// The branching priority of a variable that is integral wherever the vertices' variables are.
const IMPLIED: i32 = -1;

/// No tree on a larger graph gets far enough to repay the search for automorphisms.
const MAX_SYMMETRIC_VERTICES: usize = 2000;

/// The meaning of a model's variables.
pub(crate) trait Encoding: Send + Sync {
    fn graph(&self) -> &Graph;

    /// The point of a labeling.
    fn encode(&self, labeling: &Labeling) -> Vec<f64>;

    /// A labeling near a point. For a solution of the whole model it is worth no more than the solution costs.
    fn round(&self, values: &[f64], stop: Stop) -> Labeling;

    /// The variables of a vertex, which an automorphism maps in order to those of its image.
    fn vertex_variables(&self, v: usize) -> Vec<Var>;

    /// The variables to branch on that no automorphism moves.
    fn invariant_variables(&self) -> &[Var] {
        &[]
    }
}

/// A model on whose levels the [cut families](crate::cuts) hold.
pub(crate) trait Leveled: Send + Sync {
    /// Calls `visit` with the number of each level and its part of the point.
    fn for_each_level(&self, values: &[f64], visit: &mut dyn FnMut(usize, &LevelPoint));

    /// A level's cut in the model's variables.
    fn constraint(&self, level: usize, cut: &LevelCut) -> Constraint;
}

/// One cut family on every level of a model.
pub(crate) struct LevelSeparator<'a> {
    pub(crate) family: LevelFamily,
    pub(crate) model: Arc<dyn Leveled + 'a>,
}

impl Separator for LevelSeparator<'_> {
    fn name(&self) -> &str {
        self.family.name()
    }

    fn separate(&mut self, point: &Point, cuts: &mut Cuts) {
        self.model.for_each_level(point.values(), &mut |level, level_point| {
            for cut in self.family.violated(level_point, &|| point.should_stop()) {
                cuts.offer(self.model.constraint(level, &cut));
            }
        });
    }
}

/// The graph's automorphisms as they act on the model, unless there are none. A stop leaves a subgroup.
pub(crate) fn symmetry(encoding: &dyn Encoding, stop: Stop) -> Option<Symmetry> {
    let graph = Some(encoding.graph()).filter(|graph| graph.num_vertices() <= MAX_SYMMETRIC_VERTICES)?;
    let group = Some(automorphisms(graph, None, None)).filter(|group| !group.is_trivial())?;
    let (mut vars, mut points) = (Vec::new(), Vec::new());
    for v in graph.vertices() {
        let start = vars.len();
        vars.extend(encoding.vertex_variables(v));
        points.push(start..vars.len());
    }
    let invariant = vars.len()..vars.len() + encoding.invariant_variables().len();
    vars.extend(encoding.invariant_variables());
    let lift =
        |images: Vec<usize>| images.into_iter().flat_map(|v| points[v].clone()).chain(invariant.clone()).collect();
    let lifted = PermutationGroup::new(vars.len(), group.generators().take_while(|_| !stop()).map(lift));
    Some(Symmetry::new(vars, lifted))
}

/// Adds the rows that keep u at 0 on a covered edge. No optimum needs them, and no cut with u on its larger side
/// becomes valid through them.
fn pin_uncovered(graph: &Graph, z: &[Var], u: &[Var], model: &mut Model) {
    for (&u, &(v, w)) in u.iter().zip(graph.edges()) {
        [v, w].into_iter().for_each(|end| model.add((u + z[end]).at_most(1)));
    }
}

fn level_point<'a>(graph: &'a Graph, chosen: &'a [f64], uncovered: &'a [f64]) -> LevelPoint<'a> {
    LevelPoint { graph, chosen, uncovered, min_violation: MIN_VIOLATION }
}

fn edge_name(letter: &str, (v, w): (usize, usize)) -> String {
    format!("{letter}_{}_{}", v.min(w) + 1, v.max(w) + 1)
}

fn at_least(terms: impl IntoIterator<Item = (Var, f64)>, rhs: f64) -> Constraint {
    Constraint::new(terms.into_iter().collect(), rhs, f64::INFINITY)
}
