//! The distance between weighted graphs, for comparing many of them.

mod neighborhoods;

use facetcut_engine::Budget;
use facetcut_graph::Graph;
use facetcut_study::{Error, Settings};
use num_integer::gcd;

use crate::pair::{Labeled, Pair};
use crate::run::Run;
use crate::search::{self, Between};
use crate::weights::gain_for_distance;
use neighborhoods::Neighborhoods;

/// The effort of annealing (see [`Run::moves_for`]) on a pair that is too large for the search.
const EFFORT_WITHOUT_SEARCH: u64 = 10;

/// A graph with labels on its vertices and whole weights on its edges, prepared to be compared with many others.
///
/// A mapping keeps the labels. An edge that it leaves out costs its weight, and one that goes to an edge costs the
/// difference of the two. The distance is the least cost of a mapping.
///
/// ```
/// use facetcut_engine::Budget;
/// use facetcut_mces::WeightedGraph;
///
/// let ethanol = WeightedGraph::new(vec![6, 6, 8], &[(0, 1, 1), (1, 2, 1)])?;
/// let acetic_acid = WeightedGraph::new(vec![6, 6, 8, 8], &[(0, 1, 1), (1, 2, 2), (1, 3, 1)])?;
/// let distance = ethanol.distance(&acetic_acid, None, &Budget::unlimited());
/// assert_eq!(distance.exact(), Some(2));
/// # Ok::<(), facetcut_study::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct WeightedGraph {
    labeled: Labeled,
    total_weight: usize,
    neighborhoods: Neighborhoods,
}

/// What is known of the distance between two [`WeightedGraph`]s.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Distance {
    /// The distance is at least this.
    pub lower: u64,
    /// The cost of `mapping`, so the distance is at most this.
    pub upper: u64,
    /// The bound from assigning the vertices by their neighbourhoods, as it is before any rounding.
    pub neighborhood_bound: u64,
    /// The best mapping found, as pairs of a vertex of the first graph and its image. It holds the ends of the kept edges.
    pub mapping: Vec<(usize, usize)>,
    /// The nodes of the search.
    pub nodes: u64,
}

impl Distance {
    /// The distance, if the two bounds meet.
    pub fn exact(&self) -> Option<u64> {
        (self.lower == self.upper).then_some(self.lower)
    }
}

impl WeightedGraph {
    /// A graph with these vertex labels, and edges `(u, v, weight)`.
    ///
    /// # Errors
    /// If an edge is a loop, is repeated, or has an end without a label.
    pub fn new(labels: Vec<usize>, edges: &[(usize, usize, u32)]) -> Result<Self, Error> {
        if let Some((u, v, _)) = edges.iter().find(|&&(u, v, _)| u == v || u.max(v) >= labels.len()) {
            return Err(Error::Usage(format!("{u}-{v} is no edge of a graph with {} vertices", labels.len())));
        }
        let graph = Graph::new(labels.len(), edges.iter().map(|&(u, v, _)| (u, v)));
        if graph.num_edges() < edges.len() {
            return Err(Error::Usage("an edge is given twice".into()));
        }
        let mut weights = vec![0; edges.len()];
        for &(u, v, weight) in edges {
            weights[graph.edge_between(u, v).expect("the graph has every edge")] = weight;
        }
        let total_weight = weights.iter().map(|&weight| weight as usize).sum();
        let labeled = Labeled { graph, vertex_labels: labels, edge_labels: vec![0; edges.len()], weights };
        Ok(Self { neighborhoods: Neighborhoods::new(&labeled), labeled, total_weight })
    }

    /// Finds the distance if it is at most `threshold`, and otherwise proves only that it is larger.
    ///
    /// It runs on the calling thread. If the budget ends it, or the pair is too large for the search, the bounds are
    /// still valid and may leave the question open.
    pub fn distance(&self, other: &Self, threshold: Option<u64>, budget: &Budget) -> Distance {
        let total = self.total_weight + other.total_weight;
        let cost = |gain: usize| (total - 2 * gain) as u64;
        let doubled_gain = self.neighborhoods.doubled_gain(&other.neighborhoods) as usize;
        let (bound, neighborhood_bound) = (doubled_gain / 2, (total - doubled_gain) as u64);
        let least_wanted = threshold.map_or(0, |threshold| gain_for_distance(total, threshold as usize));
        if bound < least_wanted {
            return Distance { lower: cost(bound), upper: cost(0), neighborhood_bound, mapping: Vec::new(), nodes: 0 };
        }

        let mut graphs = [self.labeled.clone(), other.labeled.clone()];
        let unit = graphs.iter().flat_map(|graph| &graph.weights).fold(0, |unit, &weight| gcd(unit, weight)).max(1);
        for weight in graphs.iter_mut().flat_map(|graph| &mut graph.weights) {
            *weight /= unit;
        }
        let ([first, second], unit) = (graphs, unit as usize);
        let pair = Pair::new(first, second);
        let settings = Settings::default().with_budget(budget.clone());
        let mut run = Run::new(&pair, &settings, bound / unit);
        run.want_at_least(least_wanted.div_ceil(unit));
        if search::fits(&pair) {
            search::search(&mut run, Between::OtherMethods);
        } else {
            run.anneal(run.moves_for(EFFORT_WITHOUT_SEARCH));
        }

        let best = run.best();
        let mut mapping = Vec::new();
        for (e, _) in pair.common_edges(&best.images) {
            for i in <[usize; 2]>::from(pair.g.graph.edges()[e]) {
                mapping.push(if pair.swapped { (best.images[i], i) } else { (i, best.images[i]) });
            }
        }
        mapping.sort_unstable();
        mapping.dedup();
        Distance {
            lower: cost(unit * run.bound()),
            upper: cost(unit * best.value),
            neighborhood_bound,
            mapping,
            nodes: run.tracker.outcome.nodes,
        }
    }
}
