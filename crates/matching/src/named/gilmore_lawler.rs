//! Branch and bound for the QAP on the bound of Gilmore and Lawler.
//!
//! A free facility at a free location pays its products with the placed facilities, and towards the free ones at least
//! the scalar product of its falling flows with the location's rising distances. The cheapest assignment under these
//! prices is a bound, and its reduced costs bound each child before that is built.
//!
//! A node branches on the facility or the location that leaves the fewest children. Of the children that a symmetry of
//! the other matrix maps onto each other it takes one; each group is the stabiliser of what has been placed.

use facetcut_engine::Status;
use facetcut_graph::{Assignment, PermutationGroup, automorphisms, generate};
use facetcut_study::method::Tracker;
use facetcut_study::{Error, Settings};
use rustc_hash::FxHashMap;

use super::Case;
use super::data::Data;
use crate::local_search::BRIEF;
use crate::run::{Incumbent, SearchResult};
use crate::tolerances::BOUND_ROUNDING;

/// A node takes time, and a dive memory, in the cube of the facilities. QAPLIB ends here too.
const MAX_FACILITIES: usize = 256;

/// One of the two matrices.
struct Side<'a> {
    cells: &'a [f64],
    /// For each row, the other columns with their entries: flows falling, distances rising.
    sorted: Vec<Vec<(usize, f64)>>,
}

impl<'a> Side<'a> {
    fn new(cells: &'a [f64], n: usize, direction: f64) -> Self {
        let row = |i: usize| {
            let mut row: Vec<_> = (0..n).filter(|&j| j != i).map(|j| (j, cells[i * n + j])).collect();
            row.sort_by(|one, other| (direction * one.1).total_cmp(&(direction * other.1)));
            row
        };
        Self { cells, sorted: (0..n).map(row).collect() }
    }

    fn at(&self, i: usize, j: usize) -> f64 {
        self.cells[i * self.sorted.len() + j]
    }

    /// The sorted rows of the free indices, cut down to the free columns, one after another.
    fn free_rows(&self, free: &[usize]) -> Vec<f64> {
        let mut is_free = [false; MAX_FACILITIES];
        for &i in free {
            is_free[i] = true;
        }
        let mut rows = Vec::with_capacity(free.len() * free.len());
        for &i in free {
            rows.extend(self.sorted[i].iter().filter(|&&(j, _)| is_free[j]).map(|&(_, entry)| entry));
        }
        rows
    }

    /// Permutations that keep the matrix. Edge colours cannot tell a pair from its reverse, so each is checked.
    fn symmetries(&self) -> PermutationGroup {
        let (n, mut numbers) = (self.sorted.len(), FxHashMap::default());
        let mut color = |i: usize, j: usize| {
            let (one, other, next) = (self.at(i, j).to_bits(), self.at(j, i).to_bits(), numbers.len());
            *numbers.entry((one.min(other), one.max(other))).or_insert(next)
        };
        let graph = generate::complete(n);
        let vertex_colors: Vec<_> = (0..n).map(|i| color(i, i)).collect();
        let edge_colors: Vec<_> = graph.edges().iter().map(|&(i, j)| color(i, j)).collect();
        let keeps = |p: &Vec<usize>| (0..n * n).all(|cell| self.cells[cell] == self.at(p[cell / n], p[cell % n]));
        PermutationGroup::new(
            n,
            automorphisms(&graph, Some(&vertex_colors), Some(&edge_colors)).generators().filter(keeps),
        )
    }
}

/// Facilities come first in each pair, and locations second.
struct Node {
    free: [Vec<usize>; 2],
    groups: [PermutationGroup; 2],
    /// The cost among the placed facilities.
    placed: f64,
    /// What each free facility would pay with them and with itself at each free location, row by row.
    linear: Vec<f64>,
    bound: f64,
}

struct Search<'a> {
    sides: [Side<'a>; 2],
    /// A solver for each number of free facilities.
    assignments: Vec<Assignment>,
    mapping: Vec<usize>,
    best: Incumbent,
    /// By how much a better mapping is better at least: 1 if all entries are whole.
    step: f64,
    /// The least bound of the nodes that a limit has left open.
    open: f64,
    tracker: Tracker<'a>,
}

pub(super) fn solve(case: &Case, settings: &Settings) -> Result<SearchResult, Error> {
    if case.data.n() > MAX_FACILITIES {
        return Err(Error::TooLarge(format!(
            "method search has a limit of {MAX_FACILITIES} facilities; try --method local-search"
        )));
    }
    Ok(search(&case.data, case.matching()?.search_locally(settings, BRIEF)?.best, settings))
}

pub(super) fn search(data: &Data, start: Option<Incumbent>, settings: &Settings) -> SearchResult {
    let n = data.n();
    let sides = [Side::new(&data.flows, n, -1.0), Side::new(&data.distances, n, 1.0)];
    let root = Node {
        free: [(0..n).collect(), (0..n).collect()],
        groups: sides.each_ref().map(Side::symmetries),
        placed: 0.0,
        linear: (0..n * n).map(|cell| sides[0].at(cell / n, cell / n) * sides[1].at(cell % n, cell % n)).collect(),
        bound: f64::NEG_INFINITY,
    };
    let mut search = Search {
        sides,
        assignments: (0..=n).map(|size| Assignment::new(size, size)).collect(),
        mapping: vec![0; n],
        best: Incumbent { value: f64::INFINITY, mapping: Vec::new() },
        step: f64::from(data.flows.iter().chain(&data.distances).all(|entry| entry.fract() == 0.0)),
        open: f64::INFINITY,
        tracker: Tracker::new(settings),
    };
    if let Some(start) = start {
        search.accept(start);
    }
    let ending = search.explore(&root);
    let bound = Some(search.open.min(search.best.value)).filter(|bound| bound.is_finite());
    let best = Some(search.best).filter(|best| best.value.is_finite());
    SearchResult::of_search(ending, best, bound, search.tracker.outcome.nodes)
}

impl Search<'_> {
    fn accept(&mut self, best: Incumbent) {
        self.tracker.improve("search", best.value);
        self.best = best;
    }

    fn may_improve(&self, bound: f64) -> bool {
        bound < self.best.value && bound - BOUND_ROUNDING * bound.abs() <= self.best.value - self.step
    }

    fn explore(&mut self, node: &Node) -> Result<(), Status> {
        /// From this many free facilities on, a node takes long enough to look at the clock each time.
        const SLOW: usize = 24;
        let k = node.free[0].len();
        let clock = if k >= SLOW { self.tracker.check_clock() } else { Ok(()) };
        if let Err(limit) = clock.and_then(|()| self.tracker.count_node()) {
            self.open = self.open.min(node.bound);
            return Err(limit);
        }
        if k == 0 {
            if node.placed < self.best.value {
                self.accept(Incumbent { value: node.placed, mapping: self.mapping.clone() });
            }
            return Ok(());
        }
        let Some(bounds) = self.child_bounds(node) else { return Ok(()) };
        let mut children = self.fewest_children(node, &bounds);
        children.sort_by(|&one, &other| bounds[one].total_cmp(&bounds[other]));
        for (rank, &cell) in children.iter().enumerate() {
            if !self.may_improve(bounds[cell]) {
                break;
            }
            let child = self.place(node, [cell / k, cell % k], bounds[cell].max(node.bound));
            let next = children.get(rank + 1).map_or(f64::INFINITY, |&next| bounds[next].max(node.bound));
            self.explore(&child).inspect_err(|_| self.open = self.open.min(next))?;
        }
        Ok(())
    }

    /// A bound for each free facility at each free location, unless the node's own bound prunes it.
    fn child_bounds(&mut self, node: &Node) -> Option<Vec<f64>> {
        let k = node.free[0].len();
        let [flows, distances] = [0, 1].map(|side| self.sides[side].free_rows(&node.free[side]));
        let mut prices = node.linear.clone();
        if k > 1 {
            for (row, flows) in prices.chunks_exact_mut(k).zip(flows.chunks_exact(k - 1)) {
                for (price, distances) in row.iter_mut().zip(distances.chunks_exact(k - 1)) {
                    *price += flows.iter().zip(distances).map(|(flow, distance)| flow * distance).sum::<f64>();
                }
            }
        }
        let bound = node.placed + self.assignments[k].minimize(&prices).expect("every price is finite");
        if !self.may_improve(bound) {
            return None;
        }
        let assignment = &self.assignments[k];
        for (row, u) in prices.chunks_exact_mut(k).zip(assignment.row_duals()) {
            for (price, v) in row.iter_mut().zip(assignment.column_duals()) {
                *price += bound - u - v;
            }
        }
        Some(prices)
    }

    /// The cells of the row or column that has the fewest children to visit; among equals, the one of highest bounds.
    fn fewest_children(&self, node: &Node, bounds: &[f64]) -> Vec<usize> {
        let k = node.free[0].len();
        let orbits = node.groups.each_ref().map(|group| (!group.is_trivial()).then(|| group.orbits()));
        let cells = |side: usize, line: usize| {
            let (others, orbits) = (&node.free[1 - side], orbits[1 - side].as_ref());
            let leaders =
                (0..k).filter(move |&other| orbits.is_none_or(|orbits| orbits[others[other]] == others[other]));
            leaders.map(move |other| if side == 0 { line * k + other } else { other * k + line })
        };
        let (mut least, mut choice) = ((usize::MAX, 0.0), (0, 0));
        for (side, line) in (0..2).flat_map(|side| (0..k).map(move |line| (side, line))) {
            let live = cells(side, line).filter(|&cell| self.may_improve(bounds[cell]));
            let score = live.fold((0, 0.0), |(count, total), cell| (count + 1, total - bounds[cell]));
            if score < least {
                (least, choice) = (score, (side, line));
            }
        }
        cells(choice.0, choice.1).collect()
    }

    /// The child in which the free facility and location at these positions are joined.
    fn place(&mut self, node: &Node, at: [usize; 2], bound: f64) -> Node {
        let ([flows, distances], k) = (&self.sides, node.free[0].len());
        let [u, a] = [0, 1].map(|side| node.free[side][at[side]]);
        self.mapping[u] = a;
        let mut linear = Vec::with_capacity((k - 1) * (k - 1));
        for (row, &v) in node.linear.chunks_exact(k).zip(&node.free[0]).filter(|&(_, &v)| v != u) {
            let (out, back) = (flows.at(u, v), flows.at(v, u));
            let others = row.iter().zip(&node.free[1]).filter(|&(_, &b)| b != a);
            linear.extend(others.map(|(price, &b)| price + out * distances.at(a, b) + back * distances.at(b, a)));
        }
        Node {
            free: [0, 1].map(|side| [&node.free[side][..at[side]], &node.free[side][at[side] + 1..]].concat()),
            groups: [node.groups[0].stabilizer(u), node.groups[1].stabilizer(a)],
            placed: node.placed + node.linear[at[0] * k + at[1]],
            linear,
            bound,
        }
    }
}
