//! The step `search`: no labeling is worth less than a target. The checker goes through the prefixes itself.
//!
//! Suppose that one is. Each rule below keeps every prefix of the lexicographically first optimal order, which would
//! then be met.

use rustc_hash::FxHashMap;

use super::graph::Graph;
use crate::{Certificate, Flaw};

type Set = u128;
const MAX_VERTICES: usize = Set::BITS as usize;

/// An upper estimate of what a prefix takes in a table, besides its vertices.
const BYTES_PER_PREFIX: usize = 160;

/// The first k vertices of an order. Of two on one set, the lesser is kept.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct Prefix {
    /// U(0) + ... + U(k - 1), where U(i) counts the edges that the first i vertices leave uncovered.
    cost: i64,
    order: Vec<u8>,
}

struct Search {
    neighbors: Vec<Set>,
    smaller_twins: Vec<Set>,
    /// For each k a bound on U(k), and the sum of these from k on.
    levels: Vec<i64>,
    levels_from: Vec<i64>,
    target: i64,
}

/// Returns the target.
pub(super) fn check(graph: &Graph, levels: &[i128], certificate: &mut Certificate) -> Result<i128, Flaw> {
    let (n, target) = (graph.num_vertices(), certificate.parse::<u32>("a target")?);
    certificate.require(n <= MAX_VERTICES, "a search takes at most 128 vertices")?;
    certificate.require(target == 0 || !graph.edges.is_empty(), "every labeling is worth 0")?;
    let mut neighbors: Vec<Set> = vec![0; n];
    for &(v, w) in &graph.edges {
        neighbors[v] |= 1 << w;
        neighbors[w] |= 1 << v;
    }
    let are_twins = |v: usize, w: usize| (neighbors[v] ^ neighbors[w]) & !(1 << v | 1 << w) == 0;
    let smaller_twins = (0..n).map(|v| (0..v).filter(|&w| are_twins(v, w)).map(|w| 1 << w).sum()).collect();
    // No level is above the number of edges.
    let levels: Vec<i64> = levels.iter().map(|&level| level as i64).collect();
    let levels_from = (0..=n + 1).map(|k| levels[k..].iter().sum()).collect();
    let search = Search { neighbors, smaller_twins, levels, levels_from, target: target.into() };

    let mut layer = FxHashMap::default();
    layer.insert(0, Prefix { cost: 0, order: Vec::new() });
    while !layer.is_empty() {
        let mut next = FxHashMap::default();
        for (done, (&set, prefix)) in layer.iter().enumerate() {
            if done % 256 == 0 {
                certificate.poll()?;
                certificate.require_memory((layer.len() + next.len()) * (BYTES_PER_PREFIX + prefix.order.len()))?;
            }
            let worth_less = |value| certificate.flaw(format!("a labeling is worth {value}, which is below {target}"));
            search.extend(set, prefix, &mut next).map_err(worth_less)?;
        }
        layer = next;
    }
    Ok(target.into())
}

impl Search {
    /// Puts the extensions that no rule drops into `next`. The error is the value of a labeling below the target.
    fn extend(&self, set: Set, prefix: &Prefix, next: &mut FxHashMap<Set, Prefix>) -> Result<(), i64> {
        let outside = |v: usize, set: Set| i64::from((self.neighbors[v] & !set).count_ones());
        let (n, size) = (self.neighbors.len(), prefix.order.len() + 1);
        let (mut gains, mut before) = ([0; MAX_VERTICES], 0);
        for (gain, &v) in gains.iter_mut().zip(&prefix.order) {
            *gain = outside(v.into(), before);
            before |= 1 << v;
        }
        let mut degrees = [0; MAX_VERTICES];
        (0..n).filter(|v| set >> v & 1 == 0).for_each(|v| degrees[v] = outside(v, set));
        let uncovered = degrees[..n].iter().sum::<i64>() / 2;
        let cost = prefix.cost + uncovered;
        let last_gain = gains[..size - 1].last().copied().unwrap_or(i64::MAX);

        for v in (0..n).filter(|&v| degrees[v] > 0 && self.smaller_twins[v] & !set == 0) {
            let left = uncovered - degrees[v];
            // The first two tests are only quick parts of the last two.
            if degrees[v] > last_gain
                || cost + left + self.levels_from[size + 1] >= self.target
                || self.belongs_earlier(v, degrees[v], &prefix.order, &gains)
                || self.rest(v, size, left, &degrees[..n]).is_none_or(|rest| cost + rest >= self.target)
            {
                continue;
            } else if left == 0 {
                return Err(cost);
            }
            let longer = Prefix { cost, order: [&prefix.order[..], &[v as u8]].concat() };
            if next.get(&(set | 1 << v)).is_none_or(|rival| longer < *rival) {
                next.insert(set | 1 << v, longer);
            }
        }
        Ok(())
    }

    /// Whether moving v forward from the end of the order lowers the value, or keeps it and passes a larger vertex last.
    fn belongs_earlier(&self, v: usize, mut gain: i64, order: &[u8], gains: &[i64]) -> bool {
        let mut change = 0;
        for (&passed, passed_gain) in order.iter().zip(gains).rev() {
            gain += (self.neighbors[v] >> passed & 1) as i64;
            change += passed_gain - gain;
            if change < 0 || (change == 0 && v < passed.into()) {
                return true;
            }
        }
        false
    }

    /// A bound on U(size) + U(size + 1) + ..., where v has the label `size` and leaves `left` edges; or `None` if the
    /// gains that may follow cannot cover them. `degrees` count the uncovered edges from before v.
    fn rest(&self, v: usize, size: usize, mut left: i64, degrees: &[i64]) -> Option<i64> {
        let gain = degrees[v];
        let mut with_cap = [0u8; MAX_VERTICES];
        for (w, &degree) in degrees.iter().enumerate().filter(|&(w, _)| w != v) {
            let lost = (self.neighbors[v] >> w & 1) as i64;
            let may_tie = w > v && lost == 0 && degree == gain;
            with_cap[if may_tie { gain } else { (degree - lost).clamp(0, gain - 1) } as usize] += 1;
        }
        let (mut bound, mut level) = (0, size);
        for cap in (1..=gain).rev() {
            for _ in 0..with_cap[cap as usize] {
                bound += left.max(self.levels[level]);
                left -= cap;
                level += 1;
            }
        }
        (left <= 0).then(|| bound + self.levels_from[level])
    }
}
