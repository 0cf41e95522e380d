//! Branch-and-bound with a colouring bound, on bit sets (San Segundo, Rodríguez-Losada and Jiménez, "An exact
//! bit-parallel algorithm for the maximum clique problem").
//!
//! A colour class is a set of candidates in pairwise conflict, so a solution holds at most one of it. Each class takes the
//! least weight that is left among its members from all of them, and a vertex is done when none of its weight is left.
//! The classes so far then bound every solution among the vertices done so far. Vertices that are done while that bound
//! cannot beat the best solution need no branch.

use facetcut_engine::Status;
use facetcut_graph::BitSet;
use facetcut_study::method::Tracker;
use facetcut_study::{Error, Outcome, Settings};

use super::{Conflicts, Packing, local_search};
use crate::tolerances::WEIGHT_TIE;

/// A clique in a graph that is larger and sparser than this is sought in one neighbourhood at a time.
const MOST_VERTICES_IN_ONE_PIECE: usize = 2_000;
const LEAST_DENSITY_IN_ONE_PIECE: f64 = 0.1;

/// The bit matrix of this many vertices takes 300 MB.
const MAX_SUBGRAPH_VERTICES: usize = 50_000;

/// Some vertices with the bit matrix of their compatible pairs. Those with few partners come last, and are branched on
/// first.
struct Subgraph {
    vertices: Vec<usize>,
    weights: Vec<f64>,
    partners: Vec<BitSet>,
}

impl Subgraph {
    fn new(packing: &Packing, vertices: &[usize], positions: &mut [Option<usize>]) -> Self {
        let order = smallest_last(&partners_among(packing, vertices, positions));
        let vertices: Vec<_> = order.into_iter().map(|position| vertices[position]).collect();
        let weights = vertices.iter().map(|&v| packing.weights[v]).collect();
        Self { partners: partners_among(packing, &vertices, positions), vertices, weights }
    }
}

/// `positions` is scratch space by vertex, and is left empty.
fn partners_among(packing: &Packing, vertices: &[usize], positions: &mut [Option<usize>]) -> Vec<BitSet> {
    let n = vertices.len();
    for (position, &v) in vertices.iter().enumerate() {
        positions[v] = Some(position);
    }
    let everyone = BitSet::of(n, 0..n);
    let rows = vertices.iter().enumerate().map(|(position, &v)| {
        let adjacent = BitSet::of(n, packing.graph().neighbors(v).iter().filter_map(|&u| positions[u]));
        if packing.conflicts == Conflicts::NonEdges {
            return adjacent;
        }
        let mut others = everyone.clone();
        others.subtract(&adjacent);
        others.remove(position);
        others
    });
    let rows = rows.collect();
    for &v in vertices {
        positions[v] = None;
    }
    rows
}

/// The order in which each vertex has the fewest partners among itself and those before it.
fn smallest_last(partners: &[BitSet]) -> Vec<usize> {
    let mut degrees: Vec<_> = partners.iter().map(BitSet::len).collect();
    let mut order: Vec<_> = (0..partners.len()).collect();
    for last in (1..order.len()).rev() {
        let loneliest = (0..=last).rev().min_by_key(|&position| degrees[order[position]]).unwrap_or(last);
        order.swap(loneliest, last);
        for v in partners[order[last]].iter() {
            degrees[v] -= 1;
        }
    }
    order
}

/// One node on the path from the root.
#[derive(Default)]
struct Node {
    weight: f64,
    candidates: BitSet,
    /// The vertices still to branch on, the next one last, each with a bound on the solutions of its branch and of those
    /// before it in this list.
    branches: Vec<(usize, f64)>,
}

#[derive(Default)]
struct Coloring {
    weights_left: Vec<f64>,
    undone: BitSet,
    open: BitSet,
    class: Vec<usize>,
}

impl Coloring {
    fn find_branches(&mut self, subgraph: &Subgraph, node: &mut Node, to_beat: f64) {
        node.branches.clear();
        self.weights_left.clone_from(&subgraph.weights);
        self.undone.assign(&node.candidates);
        let mut bound = node.weight;
        loop {
            self.open.assign(&self.undone);
            self.class.clear();
            let mut least = f64::INFINITY;
            while let Some(v) = self.open.first() {
                self.open.remove(v);
                self.open.subtract(&subgraph.partners[v]);
                self.class.push(v);
                least = least.min(self.weights_left[v]);
            }
            if self.class.is_empty() {
                return;
            }
            bound += least;
            for &v in &self.class {
                self.weights_left[v] -= least;
                if self.weights_left[v] <= 0.0 {
                    self.undone.remove(v);
                    if bound > to_beat {
                        node.branches.push((v, bound));
                    }
                }
            }
        }
    }
}

struct Search<'a> {
    packing: &'a Packing,
    best: Vec<usize>,
    best_weight: f64,
    tracker: Tracker<'a>,
    /// A bound on the solutions in the subgraphs after the present one.
    later_bound: f64,
}

impl Search<'_> {
    fn to_beat(&self) -> f64 {
        self.best_weight * (1.0 + WEIGHT_TIE)
    }

    /// Notes a bound on the solutions that are left in the present subgraph.
    fn bound_subgraph(&mut self, bound: f64) {
        self.tracker.outcome.bound = Some(bound.max(self.later_bound).max(self.best_weight));
    }

    fn accept(&mut self, vertices: Vec<usize>, source: &str) {
        debug_assert_eq!(self.packing.conflict_among(&vertices), None);
        (self.best_weight, self.best) = (self.packing.weight(&vertices), vertices);
        self.tracker.improve(source, self.best_weight);
    }

    /// Searches the solutions that consist of `members` and vertices of the subgraph.
    fn explore(&mut self, subgraph: &Subgraph, mut members: Vec<usize>) -> Result<(), Status> {
        let (n, mut coloring) = (subgraph.vertices.len(), Coloring::default());
        let root =
            Node { weight: self.packing.weight(&members), candidates: BitSet::of(n, 0..n), branches: Vec::new() };
        let (mut path, mut depth) = (vec![root], 0);
        loop {
            self.tracker.count_node()?;
            coloring.find_branches(subgraph, &mut path[depth], self.to_beat());
            if path[depth].weight > self.to_beat() && path[depth].branches.is_empty() {
                self.accept(members.clone(), "search");
            }
            let (v, bound) = loop {
                match path[depth].branches.pop().filter(|&(_, bound)| bound > self.to_beat()) {
                    Some(branch) => break branch,
                    None if depth == 0 => return Ok(()),
                    None => {
                        depth -= 1;
                        members.pop();
                    }
                }
            };
            if depth == 0 {
                self.bound_subgraph(bound);
            }
            path.resize_with(path.len().max(depth + 2), Node::default);
            let [parent, child] = &mut path[depth..depth + 2] else { unreachable!("the range holds two nodes") };
            parent.candidates.remove(v);
            child.candidates.assign(&parent.candidates);
            child.candidates.intersect(&subgraph.partners[v]);
            child.weight = parent.weight + subgraph.weights[v];
            members.push(subgraph.vertices[v]);
            depth += 1;
        }
    }

    /// Each clique lies among its first vertex and that vertex's later neighbours. By rising degree, those are few.
    fn explore_neighborhoods(&mut self, vertices: &[usize]) -> Result<(), Status> {
        let (packing, graph) = (self.packing, self.packing.graph());
        let later = |v: usize| -> Vec<_> {
            let is_later = |&u: &usize| (graph.degree(u), u) > (graph.degree(v), v) && packing.weights[u] > 0.0;
            graph.neighbors(v).iter().copied().filter(is_later).collect()
        };
        let mut firsts: Vec<_> =
            vertices.iter().map(|&v| (packing.weights[v] + packing.weight(&later(v)), v)).collect();
        firsts.sort_by(|a, b| a.0.total_cmp(&b.0));
        let mut positions = vec![None; graph.num_vertices()];
        while let Some((bound, v)) = firsts.pop().filter(|&(bound, _)| bound > self.to_beat()) {
            self.later_bound = firsts.last().map_or(0.0, |next| next.0);
            self.bound_subgraph(bound);
            self.tracker.check_clock()?;
            self.explore(&Subgraph::new(packing, &later(v), &mut positions), vec![v])?;
        }
        Ok(())
    }
}

pub(super) fn solve(packing: &Packing, settings: &Settings) -> Result<Outcome, Error> {
    let vertices: Vec<_> = packing.graph().vertices().filter(|&v| packing.weights[v] > 0.0).collect();
    let is_split = packing.conflicts == Conflicts::NonEdges
        && vertices.len() > MOST_VERTICES_IN_ONE_PIECE
        && (packing.graph().num_edges() as f64) < LEAST_DENSITY_IN_ONE_PIECE * packing.num_pairs();
    if !is_split && vertices.len() > MAX_SUBGRAPH_VERTICES {
        let limit = format!("method search takes at most {MAX_SUBGRAPH_VERTICES} vertices");
        return Err(Error::TooLarge(format!("{limit}; try --method mip or --method local-search")));
    }

    let tracker = Tracker::new(settings);
    let mut search = Search { packing, tracker, best: Vec::new(), best_weight: 0.0, later_bound: 0.0 };
    search.bound_subgraph(packing.weight(&vertices));
    search.accept(local_search::search(packing, settings, local_search::BRIEF), "local-search");
    let end = match settings.budget.stop_reason() {
        Some(status) => Err(status),
        None if is_split => search.explore_neighborhoods(&vertices),
        None => search.explore(&Subgraph::new(packing, &vertices, &mut vec![None; packing.weights.len()]), Vec::new()),
    };
    Ok(search.tracker.finish_search(end, packing.solution(search.best)))
}
