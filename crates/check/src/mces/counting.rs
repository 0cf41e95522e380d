//! The steps that bound how many edges a mapping keeps among those that reach a level of weight.

use std::collections::{BTreeMap, BTreeSet};

use super::instance::{Side, read_side};
use crate::{Certificate, Flaw};

/// The most paths that the listing of short cycles may try.
const MAX_PATHS: usize = 10_000_000;

/// The least count that is proved at each level.
#[derive(Default)]
pub(super) struct Counts(BTreeMap<i64, i64>);

impl Counts {
    pub(super) fn check(&mut self, step: &str, sides: &[Side; 2], certificate: &mut Certificate) -> Result<(), Flaw> {
        let level = certificate.within(1..=i64::from(u32::MAX), "a level")?;
        let sides = sides.each_ref().map(|side| at_level(side, level));
        let count = if step == "degrees" || step == "kinds" {
            by_degrees(&sides, step == "kinds")
        } else {
            let own = read_side(certificate)?;
            let check = if step == "hubs" { by_hubs } else { by_cycles };
            check(&sides[own], &sides[1 - own], certificate)?
        };
        let least = self.0.entry(level).or_insert(i64::MAX);
        *least = (*least).min(count as i64);
        certificate.require_memory(64 * self.0.len())
    }

    /// The sum, over the levels that both graphs reach, of the least count at that level or below.
    pub(super) fn bound(&self, sides: &[Side; 2]) -> i64 {
        let heaviest = |side: &Side| side.arcs().map(|(_, arc)| arc.weight).max().unwrap_or(0);
        let top = heaviest(&sides[0]).min(heaviest(&sides[1]));
        let (mut sum, mut last_level, mut count) = (0, 1, num_edges(&sides[0]).min(num_edges(&sides[1])) as i64);
        for (&level, &proved) in self.0.range(..=top) {
            sum += count * (level - last_level);
            (last_level, count) = (level, count.min(proved));
        }
        sum + count * (top + 1 - last_level)
    }
}

fn at_level(side: &Side, level: i64) -> Side {
    let stars = side.stars.iter().map(|star| star.iter().copied().filter(|arc| arc.weight >= level).collect());
    Side { classes: side.classes.clone(), stars: stars.collect() }
}

fn num_edges(side: &Side) -> usize {
    side.arcs().count() / 2
}

/// The sum of the smaller of each two numbers, with both lists in falling order.
fn paired_minima(mut first: Vec<usize>, mut second: Vec<usize>) -> usize {
    first.sort_unstable();
    second.sort_unstable();
    first.into_iter().rev().zip(second.into_iter().rev()).map(|(a, b)| a.min(b)).sum()
}

fn by_degrees(sides: &[Side; 2], by_kind: bool) -> usize {
    let mut sequences = BTreeMap::<(usize, usize), [Vec<usize>; 2]>::new();
    for (index, side) in sides.iter().enumerate() {
        for (star, &class) in side.stars.iter().zip(&side.classes) {
            let mut degrees = BTreeMap::<usize, usize>::new();
            for arc in star {
                *degrees.entry(if by_kind { arc.kind } else { 0 }).or_default() += 1;
            }
            for (kind, degree) in degrees {
                sequences.entry((kind, class)).or_default()[index].push(degree);
            }
        }
    }
    let mut ends = BTreeMap::<usize, usize>::new();
    for ((kind, _), [first, second]) in sequences {
        *ends.entry(kind).or_default() += paired_minima(first, second);
    }
    ends.values().map(|ends| ends / 2).sum()
}

fn by_hubs(own: &Side, other: &Side, certificate: &mut Certificate) -> Result<usize, Flaw> {
    let mut hubs = BTreeSet::new();
    for _ in 0..certificate.within(0..=own.size(), "a number of hubs")? {
        hubs.insert(certificate.index(own.size(), "a vertex")?);
    }
    let avoiding = own.arcs().filter(|(from, arc)| !hubs.contains(from) && !hubs.contains(&arc.to)).count() / 2;
    let degrees = hubs.iter().map(|&hub| own.stars[hub].len()).collect();
    Ok(avoiding + paired_minima(degrees, other.stars.iter().map(Vec::len).collect()))
}

fn edge(u: usize, v: usize) -> (usize, usize) {
    (u.min(v), u.max(v))
}

fn edges_around(cycle: &[usize]) -> impl Iterator<Item = (usize, usize)> {
    (0..cycle.len()).map(|position| edge(cycle[position], cycle[(position + 1) % cycle.len()]))
}

fn by_cycles(own: &Side, other: &Side, certificate: &mut Certificate) -> Result<usize, Flaw> {
    let length = certificate.within(3..=5usize, "a length")?;
    let packed = certificate.within(0..=num_edges(own), "a number of cycles")?;
    let mut used = BTreeSet::new();
    for _ in 0..packed {
        let mut cycle = Vec::new();
        for _ in 0..length {
            let vertex = certificate.index(own.size(), "a vertex")?;
            certificate.require(!cycle.contains(&vertex), "a cycle repeats a vertex")?;
            cycle.push(vertex);
        }
        let is_new = edges_around(&cycle).all(|(u, v)| own.arc(u, v).is_some() && used.insert((u, v)));
        certificate.require(is_new, "a cycle takes an edge that is missing or already taken")?;
    }
    let mut removed = BTreeSet::new();
    for _ in 0..certificate.within(0..=num_edges(other), "a number of edges")? {
        removed
            .insert(edge(certificate.index(other.size(), "a vertex")?, certificate.index(other.size(), "a vertex")?));
    }

    // Every cycle that avoids the removed edges is found from its least vertex.
    let (mut on_cycles, mut tried) = (BTreeSet::new(), 0);
    let mut paths: Vec<_> = (0..other.size()).map(|first| vec![first]).collect();
    while let Some(path) = paths.pop() {
        let (first, last) = (path[0], path[path.len() - 1]);
        if path.len() == length {
            if other.arc(last, first).is_some() && !removed.contains(&edge(last, first)) {
                on_cycles.extend(edges_around(&path));
            }
            continue;
        }
        tried += other.stars[last].len();
        certificate.require(tried <= MAX_PATHS, "the other graph has too many short paths to list")?;
        for next in other.stars[last].iter().map(|arc| arc.to) {
            if next > first && !path.contains(&next) && !removed.contains(&edge(last, next)) {
                paths.push([&path[..], &[next]].concat());
            }
        }
    }
    let mut degrees = vec![0; other.size()];
    for (u, v) in on_cycles {
        degrees[u] += 1;
        degrees[v] += 1;
    }
    let capacity = removed.len() + degrees.iter().map(|degree| degree / 2).sum::<usize>() / length;
    Ok(num_edges(own) - packed.saturating_sub(capacity))
}
