//! The profit of sending a free vertex `i` of G to a free vertex `k` of H, in half edges.
//!
//! An edge to a mapped neighbour whose image is adjacent to `k` is sure, and counts 2. An edge to a free neighbour counts
//! 1 at each end, but only if that neighbour still has a candidate next to `k`, and for no more edges than `k` has free
//! neighbours. So the profits of a completed mapping sum to at least twice the edges that it adds.

use super::lanes::{Adjacency, Lanes, Set};
use super::matching::FORBIDDEN;
use crate::pair::Pair;

/// Free edges are counted for each kind apart. Beyond this many, kinds share a layer, which only weakens the bound.
const MAX_LAYERS: usize = 64;

/// The edges of one layer at one vertex of G.
struct Port {
    layer: usize,
    /// The ports at the other ends.
    opposite: Vec<usize>,
}

/// The mapped part of a node, kept up to date as vertices are mapped and released.
pub(super) struct Profits<'a, const B: usize> {
    pair: &'a Pair,
    ports: Vec<Port>,
    /// The ports of vertex `i` are `first_port[i]..first_port[i + 1]`.
    first_port: Vec<usize>,
    layers: Vec<Adjacency<B>>,
    /// For each column, the kind of its edge to every other; -1 if there is none.
    kinds: Vec<Lanes<B>>,
    /// For each layer, the number of free neighbours of every column.
    free_degrees: Vec<Lanes<B>>,
    /// For each row, the half edges that are sure in every column.
    sure: Vec<Lanes<B>>,
    /// For each port, 1 in the columns next to a candidate of its vertex; all 0 once that is mapped.
    supports: Vec<Lanes<B>>,
}

impl<'a, const B: usize> Profits<'a, B> {
    pub(super) fn new(pair: &'a Pair) -> Self {
        let n = pair.size();
        let num_layers = pair.g.kinds.iter().max().map_or(0, |kind| kind + 1).min(MAX_LAYERS);
        let is_shared = |kind: usize| kind % MAX_LAYERS < num_layers;
        let (mut layers, mut free_degrees) = (vec![Adjacency::EMPTY; num_layers], vec![Lanes::ZERO; num_layers]);
        let mut kinds = vec![Lanes::splat(-1); n];
        for (&(k, l), &kind) in pair.h.graph.edges().iter().zip(&pair.h.kinds).filter(|(_, kind)| is_shared(**kind)) {
            layers[kind % MAX_LAYERS].join(k, l);
            for (from, to) in [(k, l), (l, k)] {
                kinds[from][to] = lane_kind(kind);
                free_degrees[kind % MAX_LAYERS][from] += 1;
            }
        }

        let ends = |edge: usize, (i, j): (usize, usize)| [i, j].map(|end| (end, pair.g.kinds[edge] % MAX_LAYERS));
        let edges = pair.g.graph.edges().iter().enumerate().map(|(edge, &vertices)| ends(edge, vertices));
        let mut keys: Vec<_> = edges.clone().flatten().collect();
        keys.sort_unstable();
        keys.dedup();
        let mut ports: Vec<_> = keys.iter().map(|&(_, layer)| Port { layer, opposite: Vec::new() }).collect();
        for [a, b] in edges.map(|ends| ends.map(|end| keys.partition_point(|&key| key < end))) {
            ports[a].opposite.push(b);
            ports[b].opposite.push(a);
        }
        let first_port = (0..=n).map(|i| keys.partition_point(|&(vertex, _)| vertex < i)).collect();
        let (sure, supports) = (vec![Lanes::ZERO; n], vec![Lanes::ZERO; ports.len()]);
        Self { pair, ports, first_port, layers, kinds, free_degrees, sure, supports }
    }

    #[inline(always)]
    pub(super) fn sure(&self, row: usize) -> &Lanes<B> {
        &self.sure[row]
    }

    pub(super) fn map(&mut self, i: usize, k: usize) {
        self.supports[self.first_port[i]..self.first_port[i + 1]].fill(Lanes::ZERO);
        self.shift(i, k, 1);
    }

    pub(super) fn release(&mut self, i: usize, k: usize) {
        self.shift(i, k, -1);
    }

    #[inline(always)]
    fn shift(&mut self, i: usize, k: usize, sign: i16) {
        for (j, edge) in self.pair.g.star(i) {
            let fits = self.kinds[k].equals(Lanes::splat(lane_kind(self.pair.g.kinds[edge])));
            self.sure[j] = self.sure[j] + (fits & Lanes::splat(2 * sign));
        }
        for (layer, degrees) in self.layers.iter().zip(&mut self.free_degrees) {
            *degrees = *degrees - (layer.neighbors(k) & Lanes::splat(sign));
        }
    }

    /// Writes the profits of the free rows, given their candidates.
    pub(super) fn fill(&mut self, rows: &[usize], candidates: &[Set<B>], profits: &mut [Lanes<B>]) {
        for &row in rows {
            for port in self.first_port[row]..self.first_port[row + 1] {
                let out_of_reach = self.layers[self.ports[port].layer].out_of_reach(&candidates[row]);
                self.supports[port] = Lanes::splat(1).unless(out_of_reach);
            }
        }
        for &row in rows {
            let mut profit = self.sure[row];
            for port in &self.ports[self.first_port[row]..self.first_port[row + 1]] {
                let supported = port.opposite.iter().fold(Lanes::ZERO, |sum, &other| sum + self.supports[other]);
                profit = profit + supported.min(self.free_degrees[port.layer]);
            }
            profits[row] = candidates[row].to_mask().select(profit, Lanes::splat(FORBIDDEN));
        }
    }
}

/// The sparser graph's kinds are numbered first and fit a lane. A kind that does not fit occurs only in the other.
#[inline(always)]
fn lane_kind(kind: usize) -> i16 {
    kind.min(i16::MAX as usize) as i16
}
