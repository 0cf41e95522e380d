//! The profit of sending a free vertex `i` of G to a free vertex `k` of H, in half units of weight.
//!
//! An edge to a mapped neighbour whose image is adjacent to `k` is sure, and counts twice its gain. An edge to a free
//! neighbour counts once at each end, but only if that neighbour still has a candidate next to `k`, and for no more
//! edges than `k` has free neighbours. So the profits of a completed mapping sum to at least twice the gain that it adds.
//!
//! The smaller of two weights is the number of levels 1, 2, ... that both reach. So the free edges are counted in layers,
//! one for each kind and each weight that occurs, and a layer counts for all the levels above the next lower one.

use super::lanes::{Adjacency, Lanes, Set};
use super::matching::{FORBIDDEN, MAX_PRICE};
use crate::pair::{Pair, Side};

/// Beyond this many kinds, some share their layers, which only weakens the bound.
const KIND_GROUPS: usize = 64;

/// The edges of one group of kinds that weigh at least `level`.
#[derive(Clone, Copy)]
pub(super) struct Layer {
    group: usize,
    level: u32,
    /// The number of levels that it counts for.
    thickness: u32,
}

/// The layers that have edges in both graphs, sorted by group and level.
pub(super) fn layers(pair: &Pair) -> Vec<Layer> {
    let mut keys = Vec::new();
    let mut heaviest = [[0; KIND_GROUPS]; 2];
    for (side, heaviest) in [&pair.g, &pair.h].into_iter().zip(&mut heaviest) {
        for (&kind, &weight) in side.kinds.iter().zip(&side.weights) {
            keys.push((kind % KIND_GROUPS, weight));
            heaviest[kind % KIND_GROUPS] = weight.max(heaviest[kind % KIND_GROUPS]);
        }
    }
    keys.retain(|&(group, level)| level > 0 && heaviest.iter().all(|heaviest| level <= heaviest[group]));
    keys.sort_unstable();
    keys.dedup();

    let mut layers = Vec::<Layer>::new();
    for (group, level) in keys {
        let below = layers.last().filter(|last| last.group == group).map_or(0, |last| last.level);
        layers.push(Layer { group, level, thickness: level - below });
    }
    layers
}

/// The numbers of the layers that hold an edge.
fn layers_of(layers: &[Layer], side: &Side, edge: usize) -> std::ops::Range<usize> {
    let (group, weight) = (side.kinds[edge] % KIND_GROUPS, side.weights[edge]);
    let first = layers.partition_point(|layer| layer.group < group);
    first..layers.partition_point(|layer| (layer.group, layer.level) <= (group, weight))
}

/// The edges of one layer at one vertex of G.
struct Star {
    layer: usize,
    /// The stars at the other ends.
    opposite: Vec<usize>,
}

/// One layer of H.
struct TargetLayer<const B: usize> {
    adjacency: Adjacency<B>,
    thickness: i16,
    /// The number of free neighbours of every column, times the thickness.
    free_degrees: Lanes<B>,
}

impl<const B: usize> TargetLayer<B> {
    fn new(arcs: &[(usize, usize)], thickness: u32) -> Self {
        let (thickness, mut free_degrees) = (thickness as i16, Lanes::ZERO);
        for &(k, _) in arcs {
            free_degrees[k] += thickness;
        }
        Self { adjacency: Adjacency::new(arcs), thickness, free_degrees }
    }
}

/// The edges from one column to every other.
#[derive(Clone)]
struct Column<const B: usize> {
    kinds: Lanes<B>,
    /// Twice the weights, and 0 where there is no edge.
    weights: Lanes<B>,
    layers: Vec<usize>,
}

/// The mapped part of a node, kept up to date as vertices are mapped and released.
pub(super) struct Profits<'a, const B: usize> {
    pair: &'a Pair,
    stars: Vec<Star>,
    /// The stars of vertex `i` are `first_star[i]..first_star[i + 1]`.
    first_star: Vec<usize>,
    layers: Vec<TargetLayer<B>>,
    columns: Vec<Column<B>>,
    /// For each row, the profit that is sure in every column.
    sure: Vec<Lanes<B>>,
    /// For each star, its layer's thickness in the columns next to a candidate of its vertex; all 0 once that is mapped.
    supports: Vec<Lanes<B>>,
}

impl<'a, const B: usize> Profits<'a, B> {
    pub(super) fn new(pair: &'a Pair) -> Self {
        let (n, levels) = (pair.size(), layers(pair));
        let mut arcs = vec![Vec::new(); levels.len()];
        let mut columns = vec![Column { kinds: Lanes::ZERO, weights: Lanes::ZERO, layers: Vec::new() }; n];
        for (k, l, edge) in pair.h.arcs() {
            let column = &mut columns[k];
            column.kinds[l] = lane_kind(pair.h.kinds[edge]);
            column.weights[l] = doubled(pair.h.weights[edge]);
            for layer in layers_of(&levels, &pair.h, edge) {
                arcs[layer].push((k, l));
                if !column.layers.contains(&layer) {
                    column.layers.push(layer);
                }
            }
        }
        let layers = levels.iter().zip(&arcs).map(|(layer, arcs)| TargetLayer::new(arcs, layer.thickness)).collect();

        let mut keys = Vec::new();
        for (i, _, edge) in pair.g.arcs() {
            keys.extend(layers_of(&levels, &pair.g, edge).map(|layer| (i, layer)));
        }
        keys.sort_unstable();
        keys.dedup();
        let position = |key| keys.partition_point(|&other| other < key);
        let mut stars: Vec<_> = keys.iter().map(|&(_, layer)| Star { layer, opposite: Vec::new() }).collect();
        for (i, j, edge) in pair.g.arcs() {
            for layer in layers_of(&levels, &pair.g, edge) {
                stars[position((i, layer))].opposite.push(position((j, layer)));
            }
        }
        let first_star = (0..=n).map(|i| position((i, 0))).collect();
        let (sure, supports) = (vec![Lanes::ZERO; n], vec![Lanes::ZERO; stars.len()]);
        Self { pair, stars, first_star, layers, columns, sure, supports }
    }

    #[inline(always)]
    pub(super) fn sure(&self, row: usize) -> &Lanes<B> {
        &self.sure[row]
    }

    pub(super) fn map(&mut self, i: usize, k: usize) {
        self.supports[self.first_star[i]..self.first_star[i + 1]].fill(Lanes::ZERO);
        self.update(i, k, 1);
    }

    pub(super) fn release(&mut self, i: usize, k: usize) {
        self.update(i, k, -1);
    }

    #[inline(always)]
    fn update(&mut self, i: usize, k: usize, sign: i16) {
        let (g, column) = (&self.pair.g, &self.columns[k]);
        for (j, edge) in g.star(i) {
            let is_of_kind = column.kinds.equals(Lanes::splat(lane_kind(g.kinds[edge])));
            let gains = column.weights.min(Lanes::splat(doubled(g.weights[edge]))) & is_of_kind;
            self.sure[j] = if sign > 0 { self.sure[j] + gains } else { self.sure[j] - gains };
        }
        for &layer in &column.layers {
            let TargetLayer { adjacency, thickness, free_degrees } = &mut self.layers[layer];
            *free_degrees = *free_degrees - (adjacency.neighbors(k) & Lanes::splat(sign * *thickness));
        }
    }

    /// Writes the profits of the free rows, given their candidates.
    pub(super) fn fill(&mut self, rows: &[usize], candidates: &[Set<B>], profits: &mut [Lanes<B>]) {
        for &row in rows {
            for star in self.first_star[row]..self.first_star[row + 1] {
                let layer = &self.layers[self.stars[star].layer];
                let out_of_reach = layer.adjacency.out_of_reach(&candidates[row]);
                self.supports[star] = Lanes::splat(layer.thickness).unless(out_of_reach);
            }
        }
        for &row in rows {
            let mut profit = self.sure[row];
            for star in &self.stars[self.first_star[row]..self.first_star[row + 1]] {
                let mut supported = Lanes::ZERO;
                for &other in &star.opposite {
                    supported = supported + self.supports[other];
                }
                profit = profit + supported.min(self.layers[star.layer].free_degrees);
            }
            profits[row] = candidates[row].to_mask().select(profit, Lanes::splat(FORBIDDEN));
        }
    }
}

/// Twice a weight. Only one of H can be too large for a lane, and then the edge of G is the lighter.
#[inline(always)]
fn doubled(weight: u32) -> i16 {
    2 * weight.min(MAX_PRICE as u32 / 2) as i16
}

/// The sparser graph's kinds are numbered first and fit a lane. A kind that does not fit occurs only in the other.
#[inline(always)]
fn lane_kind(kind: usize) -> i16 {
    kind.min(i16::MAX as usize) as i16
}
