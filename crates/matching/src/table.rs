//! A matching problem as the methods see it: a list of labels for each vertex, and links between two vertices, each of
//! which forbids some pairs of labels and prices the others. Costs are negated if the problem maximises.

use facetcut_graph::Graph;
use facetcut_study::Error;

use crate::buckets::Buckets;
use crate::builder::Symmetry;
use crate::cliques::{large_clique, renumbered};
use crate::network::ordered_pairs;
use crate::{Edge, GraphMatching, Objective, UNMAPPED};

/// The most pairs of a vertex and a label.
pub(crate) const MAX_ASSIGNMENTS: f64 = 1e7;

/// How much of a symmetry is broken by the lists and links.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Breaking {
    Nothing,
    /// Interchangeable labels are fixed on a clique and otherwise left alike, for a search that skips them itself.
    ForSearch,
    All,
}

#[derive(Clone, Copy)]
pub(crate) enum Rule {
    Edge(Edge),
    NonEdge,
    Ascending,
}

#[derive(Clone, Copy)]
pub(crate) struct Link {
    pub(crate) u: usize,
    pub(crate) v: usize,
    pub(crate) rule: Rule,
}

pub(crate) struct Table<'a> {
    pub(crate) matching: GraphMatching<'a>,
    /// Each vertex's labels in ascending order, which puts `UNMAPPED` last. They obey the vertex's loops.
    pub(crate) lists: Vec<Vec<usize>>,
    pub(crate) links: Vec<Link>,
    /// The positions of the links at each vertex. A loop is listed once.
    pub(crate) incident: Vec<Vec<usize>>,
    /// The vertices in breadth-first order.
    pub(crate) order: Vec<usize>,
    pub(crate) buckets: Buckets,
}

impl<'a> Table<'a> {
    pub(crate) fn new(matching: GraphMatching<'a>, breaking: Breaking) -> Result<Self, Error> {
        let (graph, n, m) = (&matching.graph, matching.graph.num_vertices(), matching.num_labels);
        let assignments = n as f64 * m as f64;
        if assignments > MAX_ASSIGNMENTS {
            return Err(Error::TooLarge(format!(
                "{n} vertices with {m} labels need a model of {assignments:.0} columns or more, and the limit of every \
                 method is {MAX_ASSIGNMENTS:.0}"
            )));
        }
        let symmetry = matching.symmetry.filter(|_| breaking != Breaking::Nothing);
        let mut links: Vec<_> =
            graph.edges().iter().map(|&edge| Link { u: edge.u, v: edge.v, rule: Rule::Edge(edge) }).collect();
        if matching.is_induced {
            let absent = ordered_pairs(n)?.filter(|&(u, v)| (u <= v || graph.is_directed()) && !graph.has(u, v));
            links.extend(absent.map(|(u, v)| Link { u, v, rule: Rule::NonEdge }));
        }
        if symmetry == Some(Symmetry::Rotation) {
            links.extend((1..n).map(|v| Link { u: 0, v, rule: Rule::Ascending }));
        }
        let mut incident = vec![Vec::new(); n];
        for (position, &Link { u, v, .. }) in links.iter().enumerate() {
            incident[u].push(position);
            if u != v {
                incident[v].push(position);
            }
        }
        let buckets = Buckets::new(&matching);
        let mut table = Self { matching, lists: Vec::new(), links, incident, order: Vec::new(), buckets };
        table.lists = (0..n).map(|u| table.list(u)).collect();

        let clique = if symmetry == Some(Symmetry::Labels) { large_clique(&table.separated()) } else { Vec::new() };
        table.order = breadth_first(&table.matching.graph.simple(), &clique);
        for (rank, &u) in table.order.iter().enumerate() {
            table.lists[u].retain(|&a| match symmetry {
                Some(Symmetry::Labels) if rank < clique.len() => a == rank,
                Some(Symmetry::Labels) if breaking == Breaking::All => a <= rank,
                Some(Symmetry::Mirror) if rank == 0 => 2 * a < m,
                _ => true,
            });
        }
        if let (Some(start), Some(Symmetry::Labels)) = (&mut table.matching.start, symmetry) {
            *start = renumbered(start, table.order.iter().copied());
        }
        Ok(table)
    }

    fn list(&self, u: usize) -> Vec<usize> {
        let loops: Vec<_> =
            self.incident[u].iter().map(|&link| &self.links[link]).filter(|link| link.u == link.v).collect();
        let fits =
            |&a: &usize| (self.matching.allowed)(u, a) && loops.iter().all(|link| self.pair(link, a, a).is_some());
        (0..self.matching.num_labels).filter(fits).chain(self.matching.is_partial.then_some(UNMAPPED)).collect()
    }

    /// The graph of the vertices that cannot share the first label, and so none if labels are interchangeable.
    fn separated(&self) -> Graph {
        let apart = self.links.iter().filter(|link| self.matching.num_labels > 0 && self.pair(link, 0, 0).is_none());
        Graph::new(self.incident.len(), apart.map(|link| (link.u, link.v)))
    }

    pub(crate) fn vertex_cost(&self, u: usize, a: usize) -> f64 {
        let is_free = a == UNMAPPED || matches!(self.matching.objective, Objective::Feasibility | Objective::Penalties);
        if is_free { 0.0 } else { self.matching.sense.sign() * (self.matching.vertex_costs)(u, a) }
    }

    /// The cost of a link with its ends at `a` and `b`, or `None` if that is forbidden.
    pub(crate) fn pair(&self, link: &Link, a: usize, b: usize) -> Option<f64> {
        let matching = &self.matching;
        if a == UNMAPPED || b == UNMAPPED {
            return Some(0.0);
        }
        if matching.is_injective && a == b && link.u != link.v {
            return None;
        }
        let are_adjacent = || matching.target.is_none_or(|target| target.has(a, b));
        let edge = match link.rule {
            Rule::Edge(edge) => edge,
            Rule::NonEdge => return (!are_adjacent()).then_some(0.0),
            Rule::Ascending => return (a < b).then_some(0.0),
        };
        if !(are_adjacent() && (matching.allowed_pairs)(edge, a, b)) {
            return None;
        }
        let cost = matching.edge_costs.as_ref().map_or(0.0, |cost| cost(edge, a, b));
        (!(matching.forbidden)(edge, cost)).then(|| match matching.objective {
            Objective::Feasibility => 0.0,
            Objective::Penalties => (matching.penalties)(edge, cost),
            _ => matching.sense.sign() * cost,
        })
    }

    /// The objective of a mapping that obeys every link, in the problem's own sense.
    pub(crate) fn value(&self, mapping: &[usize]) -> f64 {
        let mut totals = self.buckets.bases.clone();
        for (u, &a) in mapping.iter().enumerate() {
            self.charge_vertex(u, a, |bucket, cost| totals[bucket] += cost);
        }
        for link in &self.links {
            let (a, b) = (mapping[link.u], mapping[link.v]);
            let cost = self.pair(link, a, b).unwrap_or(f64::INFINITY);
            self.charge_link(link, (a, b), cost, |bucket, cost| totals[bucket] += cost);
        }
        self.matching.sense.sign() * self.buckets.value(&totals) + self.matching.constant
    }
}

/// Begins with the `first` vertices, and each further component with a vertex of least degree.
fn breadth_first(graph: &Graph, first: &[usize]) -> Vec<usize> {
    let mut roots: Vec<_> = graph.vertices().collect();
    roots.sort_by_key(|&v| graph.degree(v));
    let (mut order, mut is_seen, mut roots) = (first.to_vec(), vec![false; graph.num_vertices()], roots.into_iter());
    for &v in first {
        is_seen[v] = true;
    }
    for next in graph.vertices() {
        if next == order.len() {
            order.extend(roots.find(|&v| !std::mem::replace(&mut is_seen[v], true)));
        }
        order.extend(graph.neighbors(order[next]).iter().filter(|&&w| !std::mem::replace(&mut is_seen[w], true)));
    }
    order
}
