//! The statement of a matching problem: a function `f` from the vertices of a graph to labels, the vertices of a target.

use facetcut_engine::Sense;

use crate::{Edge, Network};

/// What a mapping is judged by.
///
/// `C_u` is the cost of vertex `u` at its label, and `D_uv` that of edge `uv` at its pair of labels. In a digraph the
/// neighbours of `u` are the heads of its arcs.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Objective {
    /// Any mapping will do, and is worth 0. This is the paper's output 1.
    #[default]
    Feasibility,
    /// The largest `C_u + D_uv` over all `u` and its neighbours `v`. Without a neighbour, `C_u` counts alone.
    P1,
    /// The sum of all `C_u` and all `D_uv`.
    P2,
    /// The sum over `u` of its largest `C_u + D_uv`, or of `C_u` if it has no neighbour.
    P3,
    /// The largest load of a label: the costs of its vertices, and of the edges with an end among them.
    P4,
    /// The sum over the labels of the largest `C_u + sum_v D_uv` among their vertices, or of 0 if that is more.
    P5,
    /// The largest `C_u + sum_v D_uv`.
    P6,
    /// The largest sum, over labels `i`, of `C_u + C_v + D_uv` for the edges with one end at most `i` and one above.
    P7,
    /// The sum of the edges' [penalties](GraphMatching::penalties). This is the paper's output 3.
    Penalties,
}

/// A symmetry that the problem is known to have, in the sense that some optimum survives its breaking.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Symmetry {
    /// The labels may be renumbered in order of first use.
    Labels,
    /// The order of the labels may be reversed.
    Mirror,
    /// Any vertex may take the place of vertex 0, which thus gets the least label.
    Rotation,
}

type OfVertex<'a, T> = Box<dyn Fn(usize, usize) -> T + Send + Sync + 'a>;
type OfEdge<'a, T> = Box<dyn Fn(Edge, usize, usize) -> T + Send + Sync + 'a>;
type OfCost<'a, T> = Box<dyn Fn(Edge, f64) -> T + Send + Sync + 'a>;

/// A graph matching problem. Costs may have any sign.
///
/// A solution is `{"images": [2, 0, null]}`: each vertex's label, counting from 0, or `null` if it has none.
#[must_use]
pub struct GraphMatching<'a> {
    pub(crate) graph: Network,
    pub(crate) num_labels: usize,
    pub(crate) target: Option<&'a Network>,
    pub(crate) objective: Objective,
    pub(crate) sense: Sense,
    pub(crate) allowed: OfVertex<'a, bool>,
    pub(crate) allowed_pairs: OfEdge<'a, bool>,
    pub(crate) vertex_costs: OfVertex<'a, f64>,
    pub(crate) edge_costs: Option<OfEdge<'a, f64>>,
    pub(crate) forbidden: OfCost<'a, bool>,
    pub(crate) penalties: OfCost<'a, f64>,
    pub(crate) is_injective: bool,
    pub(crate) is_induced: bool,
    pub(crate) is_partial: bool,
    pub(crate) has_distinct_costs: bool,
    pub(crate) constant: f64,
    pub(crate) base_loads: &'a [f64],
    pub(crate) symmetry: Option<Symmetry>,
    pub(crate) start: Option<Vec<usize>>,
    pub(crate) known_bound: Option<f64>,
}

impl<'a> GraphMatching<'a> {
    /// Asks for a mapping that takes each edge of `graph` to an edge of `target`. Both ends of an edge may go to a
    /// vertex with a loop.
    pub fn new(graph: Network, target: &'a Network) -> Self {
        Self { target: Some(target), ..Self::with_labels(graph, target.num_vertices()) }
    }

    /// Asks for a mapping to the labels `0..num_labels`, of which any two are adjacent and each has a loop.
    pub fn with_labels(graph: Network, num_labels: usize) -> Self {
        Self {
            graph,
            num_labels,
            target: None,
            objective: Objective::Feasibility,
            sense: Sense::Minimize,
            allowed: Box::new(|_, _| true),
            allowed_pairs: Box::new(|_, _, _| true),
            vertex_costs: Box::new(|_, _| 0.0),
            edge_costs: None,
            forbidden: Box::new(|_, _| false),
            penalties: Box::new(|_, _| 0.0),
            is_injective: false,
            is_induced: false,
            is_partial: false,
            has_distinct_costs: false,
            constant: 0.0,
            base_loads: &[],
            symmetry: None,
            start: None,
            known_bound: None,
        }
    }

    /// Whether a vertex may take a label.
    pub fn allowed(self, allows: impl Fn(usize, usize) -> bool + Send + Sync + 'a) -> Self {
        Self { allowed: Box::new(allows), ..self }
    }

    /// Whether an edge may have its first end at one label and its second at another.
    pub fn allowed_pairs(self, allows: impl Fn(Edge, usize, usize) -> bool + Send + Sync + 'a) -> Self {
        Self { allowed_pairs: Box::new(allows), ..self }
    }

    /// The cost of a vertex at a label; 0 unless given.
    pub fn vertex_costs(self, cost: impl Fn(usize, usize) -> f64 + Send + Sync + 'a) -> Self {
        Self { vertex_costs: Box::new(cost), ..self }
    }

    /// The cost of an edge with its first end at one label and its second at another; 0 unless given.
    pub fn edge_costs(self, cost: impl Fn(Edge, usize, usize) -> f64 + Send + Sync + 'a) -> Self {
        Self { edge_costs: Some(Box::new(cost)), ..self }
    }

    /// Whether a cost is in an edge's forbidden set.
    pub fn forbidden(self, forbids: impl Fn(Edge, f64) -> bool + Send + Sync + 'a) -> Self {
        Self { forbidden: Box::new(forbids), ..self }
    }

    /// What an edge pays for having a cost. It sets the objective to [`Objective::Penalties`].
    pub fn penalties(self, penalty: impl Fn(Edge, f64) -> f64 + Send + Sync + 'a) -> Self {
        Self { penalties: Box::new(penalty), ..self.minimize(Objective::Penalties) }
    }

    /// No two vertices may share a label.
    pub fn injective(self) -> Self {
        Self { is_injective: true, ..self }
    }

    /// Vertices that are not adjacent must go to labels that are not.
    pub fn induced(self) -> Self {
        Self { is_induced: true, ..self }
    }

    /// A vertex may be left without a label. It and its edges then cost nothing and obey no rule.
    pub fn partial(self) -> Self {
        Self { is_partial: true, ..self }
    }

    /// Minimises an objective.
    pub fn minimize(self, objective: Objective) -> Self {
        Self { objective, sense: Sense::Minimize, ..self }
    }

    /// Maximises the sum of all costs, [`Objective::P2`].
    pub fn maximize_sum(self) -> Self {
        Self { objective: Objective::P2, sense: Sense::Maximize, ..self }
    }

    /// No two edges may have the same cost.
    pub(crate) fn distinct_costs(self) -> Self {
        Self { has_distinct_costs: true, ..self }
    }

    /// Adds a constant to an objective that is minimised.
    pub(crate) fn plus(self, constant: f64) -> Self {
        Self { constant, ..self }
    }

    /// The load that each label bears in P4 before any vertex is mapped.
    pub(crate) fn base_loads(self, base_loads: &'a [f64]) -> Self {
        Self { base_loads, ..self }
    }

    pub(crate) fn symmetry(self, symmetry: Symmetry) -> Self {
        Self { symmetry: Some(symmetry), ..self }
    }

    /// Where the local search begins, in place of its greedy mapping. It must respect the allowed labels.
    pub(crate) fn start(self, mapping: Vec<usize>) -> Self {
        Self { start: Some(mapping), ..self }
    }

    pub(crate) fn known_bound(self, bound: f64) -> Self {
        Self { known_bound: Some(bound), ..self }
    }

    /// Applies a step of the builder if the condition holds.
    pub(crate) fn when(self, holds: bool, step: impl FnOnce(Self) -> Self) -> Self {
        if holds { step(self) } else { self }
    }
}
