//! The tree of the linear relaxation.
//!
//! A node stands for the partial mappings that use only its matches, and that match every vertex which it requires. Each
//! mapping that gains at least the target, less its isolated vertices, belongs to an open node.

use std::collections::BTreeSet;

use super::instance::{Side, read_side};
use super::read_target;
use crate::{Certificate, Flaw};

/// Multipliers and prices count in these parts of a unit.
const SCALE: i128 = 1024;

#[derive(Clone)]
struct Node {
    /// A row and a column each, sorted.
    matches: Vec<[usize; 2]>,
    /// For the rows, and for the columns.
    is_required: [Vec<bool>; 2],
    /// It stands only for the mappings that gain at least this.
    floor: i64,
    /// [`SCALE`] times a bound on those of its mappings that reach the target.
    bound: i128,
}

#[derive(Default)]
pub(super) struct RelaxationTree {
    /// The side whose vertices are the rows, once the tree has begun.
    side: Option<usize>,
    /// The current node is the last.
    open: Vec<Node>,
    target: i64,
}

impl RelaxationTree {
    /// Checks a step `bound`, and returns the bound on all mappings that the tree has proved so far.
    pub(super) fn bound(&mut self, sides: &[Side; 2], certificate: &mut Certificate) -> Result<i64, Flaw> {
        let side = read_side(certificate)?;
        let (rows, columns, n) = (&sides[side], &sides[1 - side], sides[side].size());
        if self.side.is_none() {
            let all = (0..n).flat_map(|i| (0..n).map(move |k| [i, k]));
            let have_edges = |i: usize, k: usize| !rows.stars[i].is_empty() && !columns.stars[k].is_empty();
            let matches = all.filter(|&[i, k]| rows.classes[i] == columns.classes[k] && have_edges(i, k)).collect();
            self.open.push(Node {
                matches,
                is_required: [vec![false; n], vec![false; n]],
                floor: 0,
                bound: i64::MAX.into(),
            });
        }
        certificate.require(*self.side.get_or_insert(side) == side, "the tree began on the other side")?;
        self.target = read_target(self.target, certificate)?;
        let mut node = self.open.pop().ok_or_else(|| certificate.flaw("the tree has no open node"))?;

        let mut prices = Vec::<i128>::new();
        for &is_required in &node.is_required[1] {
            prices.push(certificate.within(if is_required { i64::MIN } else { 0 }..=i64::MAX, "a price")?.into());
        }
        let profits = read_profits(rows, columns, &node.matches, certificate)?;
        let mut earnings: Vec<_> = node.is_required[0].iter().map(|&is_required| (!is_required).then_some(0)).collect();
        for (&[i, k], profit) in node.matches.iter().zip(&profits) {
            earnings[i] = earnings[i].max(Some(profit - prices[k]));
        }

        // A required row without matches has no earnings, and closes the node.
        if let Some(earnings) = earnings.into_iter().collect::<Option<Vec<_>>>() {
            let total: i128 = prices.iter().chain(&earnings).sum();
            let needed = SCALE * i128::from(self.target.max(node.floor));
            let mut profits = profits.into_iter();
            node.matches
                .retain(|&[i, k]| profits.next().is_some_and(|own| total - earnings[i] - prices[k] + own >= needed));
            node.bound = node.bound.min(total);
            if node.bound >= needed {
                self.open.push(node);
            }
        }
        Ok(self.open.iter().map(|node| (node.bound / SCALE) as i64).fold(self.target - 1, i64::max))
    }

    pub(super) fn split(&mut self, sides: &[Side; 2], certificate: &mut Certificate) -> Result<(), Flaw> {
        let n = sides[0].size();
        let role = usize::from(Some(read_side(certificate)?) != self.side);
        let (vertex, mut partners) = (certificate.index(n, "a vertex")?, BTreeSet::new());
        for _ in 0..certificate.within(0..=n, "a number of partners")? {
            partners.insert(certificate.index(n, "a vertex")?);
        }
        let dropping = self.open.last_mut().ok_or_else(|| certificate.flaw("the tree has no open node"))?;
        let mut taking = dropping.clone();
        taking.matches.retain(|ends| ends[role] != vertex || partners.contains(&ends[1 - role]));
        taking.is_required[role][vertex] = true;
        dropping.matches.retain(|ends| ends[role] != vertex || !partners.contains(&ends[1 - role]));
        self.push(taking, certificate)
    }

    /// Divides the current node by whether a mapping gains at least a given amount.
    pub(super) fn probe(&mut self, certificate: &mut Certificate) -> Result<(), Flaw> {
        let floor = read_target(1, certificate)?;
        let below = self.open.last_mut().ok_or_else(|| certificate.flaw("the tree has no open node"))?;
        let above = Node { floor: floor.max(below.floor), ..below.clone() };
        below.bound = below.bound.min(SCALE * i128::from(floor) - 1);
        self.push(above, certificate)
    }

    fn push(&mut self, node: Node, certificate: &mut Certificate) -> Result<(), Flaw> {
        let n = node.is_required[0].len();
        self.open.push(node);
        certificate.require_memory(self.open.iter().map(|node| 3 * (100 + 2 * n + 16 * node.matches.capacity())).sum())
    }
}

/// Reads the multipliers of all matches, checks that they cover every gain, and returns each match's sum.
fn read_profits(
    rows: &Side,
    columns: &Side,
    matches: &[[usize; 2]],
    certificate: &mut Certificate,
) -> Result<Vec<i128>, Flaw> {
    let n = rows.size();
    let (mut starts, mut multipliers, mut profits) = (vec![None; n * n], Vec::<i128>::new(), Vec::new());
    for &[i, k] in matches {
        let start = *starts[i * n + k].insert(multipliers.len());
        for _ in 0..rows.stars[i].len() + columns.stars[k].len() {
            multipliers.push(certificate.within(0..=i64::MAX, "a multiplier")?.into());
        }
        profits.push(multipliers[start..].iter().sum());
        certificate.require_memory(3 * 16 * multipliers.len())?;
    }
    // What the match of `i` and `k`, if the node has it, pays for sending the edge `ij` to the edge `kl`.
    let payment = |i: usize, j: usize, k: usize, l: usize| {
        let start = starts[i * n + k]?;
        Some(multipliers[start + rows.rank(i, j)?] + multipliers[start + rows.stars[i].len() + columns.rank(k, l)?])
    };
    for &[i, k] in matches {
        for arc in rows.stars[i].iter().filter(|arc| i < arc.to) {
            for image in &columns.stars[k] {
                let (j, l) = (arc.to, image.to);
                if let (Some(here), Some(there)) = (payment(i, j, k, l), payment(j, i, l, k))
                    && here + there < SCALE * i128::from(arc.gain(image))
                {
                    return Err(certificate.flaw(format!("the multipliers do not cover sending {i}-{j} to {k}-{l}")));
                }
            }
        }
        certificate.poll()?;
    }
    Ok(profits)
}
