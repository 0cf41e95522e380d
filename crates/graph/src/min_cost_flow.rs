//! Minimum-cost flow by successive shortest paths with node potentials.
//!
//! The invariant is dual feasibility: `cost(u, v) - potential(u) + potential(v) >= 0` on every residual arc. Each phase
//! runs Dijkstra's algorithm on these reduced costs from all nodes with supply left, and lowers the potentials by the
//! distances. That makes the whole shortest-path forest free of cost, and the phase sends as much along it as fits.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

const UNREACHED: i64 = i64::MAX;

/// The problem `min c'x` subject to `outflow(v) - inflow(v) = supply(v)` and `0 <= x <= capacity`.
///
/// ```
/// use facetcut_graph::MinCostFlow;
///
/// let mut problem = MinCostFlow::new(vec![3, -3]);
/// problem.add_arc(0, 1, 1, Some(2));
/// problem.add_arc(0, 1, 5, None);
/// let flow = problem.solve().unwrap();
/// assert_eq!((flow.cost, flow.amounts), (7, vec![2, 1]));
/// ```
#[derive(Clone, Debug)]
pub struct MinCostFlow {
    excesses: Vec<i64>,
    arcs_from: Vec<Vec<usize>>,
    /// Arcs come in pairs: `arc ^ 1` is the reverse of `arc`.
    arcs: Vec<ResidualArc>,
    potentials: Vec<i64>,
}

#[derive(Clone, Copy, Debug)]
struct ResidualArc {
    head: usize,
    cost: i64,
    room: i64,
}

/// An optimal flow with the dual solution that proves it.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct OptimalFlow {
    /// The total cost.
    pub cost: i64,
    /// The flow on each arc, in the order in which they were added.
    pub amounts: Vec<i64>,
    /// The dual value of each node. `potentials[u] - potentials[v]` is at most the cost of an arc from `u` to `v` that
    /// has room left, and at least the cost of one that carries flow.
    pub potentials: Vec<i64>,
}

impl MinCostFlow {
    /// A problem with these supplies and no arcs. A demand is a negative supply.
    pub fn new(supplies: Vec<i64>) -> Self {
        let n = supplies.len();
        Self { excesses: supplies, arcs_from: vec![Vec::new(); n], arcs: Vec::new(), potentials: vec![0; n] }
    }

    /// Adds an arc with a cost for each unit, and a capacity unless it is unlimited.
    pub fn add_arc(&mut self, tail: usize, head: usize, cost: u32, capacity: Option<u32>) {
        self.arcs_from[tail].push(self.arcs.len());
        self.arcs_from[head].push(self.arcs.len() + 1);
        self.arcs.push(ResidualArc { head, cost: cost.into(), room: capacity.map_or(i64::MAX, i64::from) });
        self.arcs.push(ResidualArc { head: tail, cost: -i64::from(cost), room: 0 });
    }

    /// An optimal flow, or `None` if no flow meets the supplies and demands.
    pub fn solve(mut self) -> Option<OptimalFlow> {
        while self.excesses.iter().any(|&excess| excess != 0) {
            let forest = self.shortest_path_forest();
            if self.send_along(&forest) == 0 {
                return None;
            }
        }
        let amounts: Vec<_> = self.arcs.chunks(2).map(|pair| pair[1].room).collect();
        let cost = self.arcs.chunks(2).map(|pair| pair[0].cost * pair[1].room).sum();
        Some(OptimalFlow { cost, amounts, potentials: self.potentials })
    }

    /// Updates the potentials, and returns the forest's arcs, each after the arc that enters its tail.
    fn shortest_path_forest(&mut self) -> Vec<usize> {
        let mut distances: Vec<_> =
            self.excesses.iter().map(|&excess| if excess > 0 { 0 } else { UNREACHED }).collect();
        let roots = (0..distances.len()).filter(|&node| distances[node] == 0);
        let mut queue: BinaryHeap<_> = roots.map(|node| Reverse((0, node, None))).collect();
        let (mut forest, mut farthest) = (Vec::new(), 0);
        while let Some(Reverse((distance, node, entering))) = queue.pop() {
            if distance > distances[node] {
                continue;
            }
            farthest = distance;
            forest.extend(entering);
            for &arc in &self.arcs_from[node] {
                let ResidualArc { head, cost, room } = self.arcs[arc];
                let through = distance + cost - self.potentials[node] + self.potentials[head];
                debug_assert!(room == 0 || through >= distance, "the potentials leave a negative reduced cost");
                if room > 0 && through < distances[head] {
                    distances[head] = through;
                    queue.push(Reverse((through, head, Some(arc))));
                }
            }
        }
        for (potential, distance) in self.potentials.iter_mut().zip(distances) {
            *potential -= distance.min(farthest);
        }
        forest
    }

    /// Gathers the demands from the leaves up, serves them from the roots down, and returns the flow moved.
    fn send_along(&mut self, forest: &[usize]) -> i64 {
        let mut wanted: Vec<_> = self.excesses.iter().map(|excess| (-excess).max(0)).collect();
        for &arc in forest.iter().rev() {
            let ResidualArc { head, room, .. } = self.arcs[arc];
            wanted[head] = wanted[head].min(room);
            wanted[self.arcs[arc ^ 1].head] += wanted[head];
        }
        let mut moved = 0;
        for &arc in forest {
            let (tail, head) = (self.arcs[arc ^ 1].head, self.arcs[arc].head);
            let amount = wanted[head].min(self.excesses[tail].max(0));
            self.arcs[arc].room -= amount;
            self.arcs[arc ^ 1].room += amount;
            self.excesses[tail] -= amount;
            self.excesses[head] += amount;
            moved += amount;
        }
        moved
    }
}
