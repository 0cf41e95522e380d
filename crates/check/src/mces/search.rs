//! The tree of the assignment search.
//!
//! Each node maps some rows to columns, and holds this invariant: every mapping that agrees with it and gains at least
//! the target sends each free row to one of its candidates.

use std::array::from_fn;
use std::collections::{BTreeMap, BTreeSet};

use super::instance::Side;
use super::read_target;
use super::symmetry::{Group, Groups};
use crate::{Certificate, Flaw};

/// A profit is at most twice the weight of the graph that is mapped. So profits less prices fit 16 bits.
const MAX_WEIGHT: i64 = 6_000;
const MAX_PRICE: i16 = 16_000;
/// The earnings of a row without candidates.
const NOTHING: i16 = i16::MIN;
/// Sets of rows are kept as bits, in blocks of this many.
const BLOCK: usize = 16;

/// The edges of one kind that reach a level. It stands for `thickness` levels that all have these edges.
struct Layer {
    kind: usize,
    level: i64,
    thickness: i16,
    /// Each row's neighbours along them, up to the last row that has any.
    stars: Vec<Vec<usize>>,
}

#[derive(Clone)]
struct Node<const WIDTH: usize> {
    free_rows: Vec<usize>,
    is_taken: [bool; WIDTH],
    /// 1 for a candidate, and otherwise 0. A mapped row has none.
    candidates: Vec<[i16; WIDTH]>,
    /// Twice the gain of the edges between mapped rows.
    kept: i64,
    /// The row and the column that this node maps and its parent does not.
    newest: Option<(usize, usize)>,
}

pub(super) struct SearchTree<'a, const WIDTH: usize> {
    rows: &'a Side,
    columns: &'a Side,
    twins: [Group; 2],
    layers: Vec<Layer>,
    /// The arcs between columns as `(from, to, weight)`, by their kind, the heaviest first.
    arcs: BTreeMap<usize, Vec<(usize, usize, i64)>>,
    /// From the root to the current node. It is empty once the root is closed.
    path: Vec<Node<WIDTH>>,
    target: i64,
    root_bound: i64,
    /// For each row and column, twice the gain of the edges to the current node's mapped rows.
    sure: Vec<[i16; WIDTH]>,
    profits: Vec<[i16; WIDTH]>,
    /// For each row and column, 1 if the row has a candidate next to the column in the layer at hand.
    reaches: Vec<[i16; WIDTH]>,
}

impl<'a, const WIDTH: usize> SearchTree<'a, WIDTH> {
    pub(super) fn start(sides: &'a [Side; 2], index: usize, certificate: &mut Certificate) -> Result<Self, Flaw> {
        let (rows, columns, n) = (&sides[index], &sides[1 - index], sides[index].size());
        certificate
            .require(rows.total_weight() <= MAX_WEIGHT, "the graph weighs too much to be mapped by this step")?;
        let mut arcs = BTreeMap::<_, Vec<_>>::new();
        for (from, arc) in columns.arcs() {
            arcs.entry(arc.kind).or_default().push((from, arc.to, arc.weight));
        }
        for of_kind in arcs.values_mut() {
            of_kind.sort_by_key(|&(_, _, weight)| -weight);
        }
        let is_alike = |i: usize, k: usize| k < n && rows.classes[i] == columns.classes[k];
        let candidates = (0..n).map(|i| from_fn(|k| is_alike(i, k).into())).collect();
        Ok(Self {
            rows,
            columns,
            twins: [index, 1 - index].map(|side| Group::of_twins(sides, side)),
            layers: layers(rows, columns),
            arcs,
            path: vec![Node {
                free_rows: (0..n).collect(),
                is_taken: [false; WIDTH],
                candidates,
                kept: 0,
                newest: None,
            }],
            target: read_target(1, certificate)?,
            root_bound: i64::MAX,
            sure: vec![[0; WIDTH]; n],
            profits: vec![[0; WIDTH]; n],
            reaches: vec![[0; WIDTH]; n],
        })
    }

    pub(super) fn raise_target(&mut self, certificate: &mut Certificate) -> Result<(), Flaw> {
        self.target = read_target(self.target, certificate)?;
        Ok(())
    }

    /// The bound on all mappings that the tree has proved so far.
    pub(super) fn bound(&self) -> i64 {
        if self.path.is_empty() { self.target - 1 } else { self.root_bound.max(self.target - 1) }
    }

    pub(super) fn close(&mut self, certificate: &mut Certificate) -> Result<(), Flaw> {
        let slack = self.apply_prices(certificate)?;
        if let Some((i, k)) = self.path.pop().and_then(|node| node.newest) {
            self.add_sure(i, k, -1);
        }
        certificate.require(slack < 0, "the prices do not put the node below the target")
    }

    pub(super) fn branch(&mut self, groups: &Groups, certificate: &mut Certificate) -> Result<(), Flaw> {
        let n = self.rows.size();
        let (i, k) = (certificate.index(n, "a row")?, certificate.index(n, "a column")?);
        let mut numbers = [0; 2];
        for number in &mut numbers {
            *number = certificate.index(groups.0.len() + 1, "a group")?;
        }
        self.apply_prices(certificate)?;
        let mut child = self.path.last().expect("the prices were applied to a node").clone();
        let is_free = child.free_rows.contains(&i) && !child.is_taken[k];
        let is_allowed = is_free && self.rows.classes[i] == self.columns.classes[k];
        certificate.require(is_allowed, "the row and the column are not both free and of one class")?;

        let [of_rows, of_columns] =
            [0, 1].map(|role| if numbers[role] == 0 { &self.twins[role] } else { &groups.0[numbers[role] - 1] });
        let are_on_their_sides = of_rows.side == self.twins[0].side && of_columns.side == self.twins[1].side;
        certificate.require(are_on_their_sides, "a group acts on the wrong graph")?;
        let mut mapped = self.path.iter().filter_map(|node| node.newest);
        let are_fixed = mapped.all(|(row, column)| !of_rows.moves[row] && !of_columns.moves[column]);
        certificate.require(are_fixed, "a group moves a vertex that is mapped")?;

        // The node is looked at again only once the child is closed. Then this pair and its mirror images are refuted.
        let node = self.path.last_mut().expect("the child has a parent");
        for &row in node.free_rows.iter().filter(|&&row| of_rows.orbits[row] == of_rows.orbits[i]) {
            for (candidate, orbit) in node.candidates[row].iter_mut().zip(&of_columns.orbits) {
                *candidate &= i16::from(*orbit != of_columns.orbits[k]);
            }
        }

        child.free_rows.retain(|&row| row != i);
        (child.is_taken[k], child.candidates[i], child.newest) = (true, [0; WIDTH], Some((i, k)));
        for candidates in &mut child.candidates {
            candidates[k] = 0;
        }
        child.kept += i64::from(self.sure[i][k]);
        self.add_sure(i, k, 1);
        self.path.push(child);
        certificate.require_memory(3 * self.path.len() * n * (2 * WIDTH + 8))
    }

    /// Adds or takes back what becomes sure when `i` is mapped to `k`.
    fn add_sure(&mut self, i: usize, k: usize, sign: i16) {
        for arc in &self.rows.stars[i] {
            for image in &self.columns.stars[k] {
                self.sure[arc.to][image.to] += sign * 2 * arc.gain(image) as i16;
            }
        }
    }

    /// Bounds the current node by the prices that follow, and removes the candidates that cannot reach the target.
    /// Returns by how much the bound exceeds what is needed.
    fn apply_prices(&mut self, certificate: &mut Certificate) -> Result<i64, Flaw> {
        certificate.require(!self.path.is_empty(), "the tree has no open node")?;
        self.fill_profits();
        let depth = self.path.len();
        let node = &mut self.path[depth - 1];
        let prices = parse_prices::<WIDTH>(certificate.word()?, &node.is_taken[..self.rows.size()]);
        let prices = prices.ok_or_else(|| certificate.unexpected("a price for each free column"))?;

        let mut total: i64 = prices.iter().map(|&price| i64::from(price)).sum();
        let mut earnings = [0; WIDTH];
        for &row in &node.free_rows {
            let (profits, candidates) = (self.profits[row], node.candidates[row]);
            let net: [i16; WIDTH] =
                from_fn(|k| candidates[k] * (profits[k] - prices[k]) + (1 - candidates[k]) * NOTHING);
            (self.profits[row], earnings[row]) = (net, net.iter().copied().fold(NOTHING, i16::max));
            total += if earnings[row] == NOTHING { i32::MIN.into() } else { i64::from(earnings[row]) };
        }
        if depth == 1 {
            self.root_bound = self.root_bound.min(total.div_euclid(2));
        }

        let slack = total - (2 * self.target - node.kept).max(0);
        for &row in &node.free_rows {
            // With a negative slack that is more than any candidate has, and it is always more than the others have.
            let least = (i64::from(earnings[row]) - slack).clamp(i64::from(NOTHING) + 1, i16::MAX.into()) as i16;
            for (candidate, &net) in node.candidates[row].iter_mut().zip(&self.profits[row]) {
                *candidate = i16::from(net >= least);
            }
        }
        Ok(slack)
    }

    /// Computes the profits of the current node's free rows.
    fn fill_profits(&mut self) {
        let node = &self.path[self.path.len() - 1];
        // For each block and column, the rows that have the column as a candidate.
        let mut holders = vec![[0; WIDTH]; self.rows.size().div_ceil(BLOCK)];
        for &row in &node.free_rows {
            let (so_far, candidates) = (holders[row / BLOCK], node.candidates[row]);
            holders[row / BLOCK] = from_fn(|k| so_far[k] | candidates[k] << (row % BLOCK));
        }
        self.profits.copy_from_slice(&self.sure);
        for layer in &self.layers {
            let of_kind = self.arcs.get(&layer.kind).map_or(&[][..], Vec::as_slice);
            let arcs = &of_kind[..of_kind.partition_point(|arc| arc.2 >= layer.level)];
            let mut free_degrees = [0; WIDTH];
            for (block, holders) in holders.iter().enumerate() {
                // For each column, the block's rows that have a candidate next to it.
                let mut supporters = [0; WIDTH];
                for &(l, k, _) in arcs {
                    supporters[k] |= holders[l];
                    free_degrees[k] += i16::from(block == 0 && !node.is_taken[l]);
                }
                for (bit, reaches) in self.reaches[BLOCK * block..].iter_mut().take(BLOCK).enumerate() {
                    *reaches = from_fn(|k| supporters[k] >> bit & 1);
                }
            }
            for &row in &node.free_rows {
                let mut supported = [0; WIDTH];
                for &neighbor in layer.stars.get(row).into_iter().flatten() {
                    let reaches = &self.reaches[neighbor];
                    supported = from_fn(|k| supported[k] + reaches[k]);
                }
                let (so_far, thickness) = (self.profits[row], layer.thickness);
                self.profits[row] = from_fn(|k| so_far[k] + thickness * supported[k].min(free_degrees[k]));
            }
        }
    }
}

/// One layer for each kind and each weight that occurs, as far as the rows have such edges.
fn layers(rows: &Side, columns: &Side) -> Vec<Layer> {
    let levels: BTreeSet<_> = rows.arcs().chain(columns.arcs()).map(|(_, arc)| (arc.kind, arc.weight)).collect();
    let mut layers = BTreeMap::new();
    for (row, arc) in rows.arcs() {
        let mut below = 0;
        for &(kind, level) in levels.range((arc.kind, 0)..=(arc.kind, arc.weight)) {
            let empty = Layer { kind, level, thickness: (level - below) as i16, stars: Vec::new() };
            let stars = &mut layers.entry((kind, level)).or_insert(empty).stars;
            stars.resize(row + 1, Vec::new());
            stars[row].push(arc.to);
            below = level;
        }
    }
    layers.into_values().collect()
}

/// Reads a word such as `0,2,1` as the prices of the columns that are not taken.
fn parse_prices<const WIDTH: usize>(word: &str, is_taken: &[bool]) -> Option<[i16; WIDTH]> {
    let (mut prices, mut parts) = ([0; WIDTH], word.as_bytes().split(|&byte| byte == b','));
    for column in (0..is_taken.len()).filter(|&column| !is_taken[column]) {
        for &digit in parts.next().filter(|digits| !digits.is_empty())? {
            let price = 10 * i32::from(prices[column]) + char::from(digit).to_digit(10)? as i32;
            prices[column] = i16::try_from(price).ok().filter(|&price| price <= MAX_PRICE)?;
        }
    }
    parts.next().is_none().then_some(prices)
}
