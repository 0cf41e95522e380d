//! An exact search without an LP, for feasibility and for P1.
//!
//! A mapping beats the value `t` in P1 exactly if each of its terms is below `t`, and that only forbids more pairs of
//! labels. So the search finds any mapping, lowers `t` to its value, and begins again. It keeps every link arc
//! consistent on bit sets, counts Hall sets if the mapping is injective, and branches on the vertex with the fewest
//! labels for the failures that it has been part of. Of interchangeable labels that are still unused it tries only one.

use facetcut_engine::{Event, Status};
use facetcut_study::method::NodeCounter;
use facetcut_study::{Error, Settings};
use rustc_hash::FxHashSet;

use crate::buckets::paying_ends;
use crate::builder::Symmetry;
use crate::run::Found;
use crate::table::{Breaking, Link, Rule, Table};
use crate::{GraphMatching, Objective, local_search};

/// The most bits that the links' tables may take in one direction: 500 MB in all.
const MAX_BITS: f64 = 2e9;

const WORD: usize = u64::BITS as usize;

pub(crate) fn solve(matching: GraphMatching, settings: &Settings) -> Result<Found, Error> {
    if matching.is_partial || !matches!(matching.objective, Objective::Feasibility | Objective::P1) {
        return Err(Error::Usage("method search takes feasibility and P1 only; try --method mip".into()));
    }
    let table = Table::new(matching, Breaking::ForSearch)?;
    let m = table.matching.num_labels;
    let bits = table.links.len() as f64 * m as f64 * m.next_multiple_of(WORD) as f64;
    let limit = settings.budget.memory_limit_bytes().map_or(MAX_BITS, |bytes| MAX_BITS.min(4.0 * bytes as f64));
    if bits > limit {
        return Err(Error::TooLarge(format!(
            "method search would tabulate {bits:.0} pairs of labels, and the limit is {limit:.0}; try --method local-search"
        )));
    }
    Ok(descend(&table, local_search::search(&table, settings, local_search::BRIEF), settings))
}

pub(crate) fn descend(table: &Table, start: Option<Vec<usize>>, settings: &Settings) -> Found {
    let matching = &table.matching;
    let has_no_terms = matching.objective == Objective::Feasibility || table.lists.is_empty();
    let (mut counter, mut best) = (NodeCounter::new(settings), None);
    counter.progress.bound = if has_no_terms { Some(0.0) } else { matching.known_bound };
    let mut next = start;
    let ending = loop {
        if let Some(mapping) = next {
            counter.progress.objective = Some(table.value(&mapping));
            counter.report(Event::Incumbent("search"));
            best = counter.progress.objective.zip(Some(mapping));
        }
        let threshold = counter.progress.objective.unwrap_or(f64::INFINITY);
        if counter.progress.bound.is_some_and(|bound| threshold <= bound) {
            break Ok(());
        }
        match Search::new(table, threshold, settings).and_then(|search| search.run(&mut counter, settings)) {
            Ok(None) => break Ok(()),
            Ok(mapping) => next = mapping,
            Err(status) => break Err(status),
        }
    };
    Found::of_search(ending, best, counter.progress.bound, counter.progress.nodes)
}

pub(crate) fn set_bits(word: u64) -> impl Iterator<Item = usize> {
    let rests = std::iter::successors(Some(word), |rest| Some(rest & rest.wrapping_sub(1)));
    rests.take_while(|&rest| rest != 0).map(|rest| rest.trailing_zeros() as usize)
}

fn members(set: &[u64]) -> impl Iterator<Item = usize> + '_ {
    set.iter().enumerate().flat_map(|(index, &word)| set_bits(word).map(move |bit| index * WORD + bit))
}

fn insert(set: &mut [u64], a: usize) {
    set[a / WORD] |= 1 << (a % WORD);
}

fn count(set: &[u64]) -> usize {
    set.iter().map(|word| word.count_ones() as usize).sum()
}

/// The labels that each vertex may still take, and the way back.
struct Domains {
    words: usize,
    bits: Vec<u64>,
    trail: Vec<(usize, u64)>,
    changed: Vec<usize>,
    is_changed: Vec<bool>,
}

impl Domains {
    fn of(&self, u: usize) -> &[u64] {
        &self.bits[u * self.words..][..self.words]
    }

    fn fixed(&self, u: usize) -> Option<usize> {
        members(self.of(u)).next().filter(|_| count(self.of(u)) == 1)
    }

    /// Removes labels, and tells whether any is left.
    fn remove(&mut self, u: usize, labels: &[u64]) -> bool {
        for (index, &gone) in (u * self.words..).zip(labels) {
            if self.bits[index] & gone != 0 {
                self.trail.push((index, self.bits[index]));
                self.bits[index] &= !gone;
                self.changed.extend((!std::mem::replace(&mut self.is_changed[u], true)).then_some(u));
            }
        }
        self.of(u).iter().any(|&word| word != 0)
    }

    fn undo(&mut self, length: usize) {
        self.trail.drain(length..).rev().for_each(|(index, word)| self.bits[index] = word);
    }
}

struct Search<'a> {
    table: &'a Table<'a>,
    domains: Domains,
    /// For each vertex and each of its links: the other end, and the set of its labels that go with each own label.
    supports: Vec<Vec<(usize, Vec<u64>)>>,
    failures: Vec<f64>,
}

impl<'a> Search<'a> {
    fn new(table: &'a Table, threshold: f64, settings: &Settings) -> Result<Self, Status> {
        let (n, m) = (table.lists.len(), table.matching.num_labels);
        let words = m.div_ceil(WORD).max(1);
        let accepts = |link: &Link, a: usize, b: usize| match (table.pair(link, a, b), link.rule) {
            (Some(cost), Rule::Edge(edge)) => paying_ends(&table.matching.graph, edge)
                .all(|(u, side)| table.vertex_cost(u, [a, b][side]) + cost < threshold),
            (cost, _) => cost.is_some(),
        };
        let (mut bits, mut supports) = (vec![0; n * words], vec![Vec::new(); n]);
        for (u, list) in table.lists.iter().enumerate() {
            let counts_alone = table.buckets.of_vertex[u] == [u];
            let loops: Vec<_> =
                table.incident[u].iter().map(|&link| &table.links[link]).filter(|link| link.u == link.v).collect();
            let fits = |&&a: &&usize| {
                (!counts_alone || table.vertex_cost(u, a) < threshold) && loops.iter().all(|link| accepts(link, a, a))
            };
            list.iter().filter(fits).for_each(|&a| insert(&mut bits[u * words..], a));
        }
        for link in table.links.iter().filter(|link| link.u != link.v) {
            settings.budget.stop_reason().map_or(Ok(()), Err)?;
            let (mut forward, mut backward) = (vec![0; m * words], vec![0; m * words]);
            for &a in &table.lists[link.u] {
                for &b in table.lists[link.v].iter().filter(|&&b| accepts(link, a, b)) {
                    insert(&mut forward[a * words..], b);
                    insert(&mut backward[b * words..], a);
                }
            }
            supports[link.u].push((link.v, forward));
            supports[link.v].push((link.u, backward));
        }
        let domains = Domains { words, bits, trail: Vec::new(), changed: (0..n).collect(), is_changed: vec![true; n] };
        let failures = supports.iter().map(|links| 1.0 + links.len() as f64).collect();
        Ok(Self { table, domains, supports, failures })
    }

    fn vertices(&self) -> std::ops::Range<usize> {
        0..self.supports.len()
    }

    fn run(mut self, counter: &mut NodeCounter, settings: &Settings) -> Result<Option<Vec<usize>>, Status> {
        let mut decisions: Vec<(usize, usize, usize)> = Vec::new();
        let mut is_alive = self.vertices().all(|u| count(self.domains.of(u)) > 0);
        loop {
            // A node of a large instance is slow, so the counter alone would see the clock too late.
            settings.budget.stop_reason().map_or_else(|| counter.count(), Err)?;
            if is_alive && self.propagate() {
                let open = self.vertices().map(|u| (u, count(self.domains.of(u)))).filter(|&(_, size)| size > 1);
                let scored = open.map(|(u, size)| (size as f64 / self.failures[u], u));
                let choice = scored.min_by(|one, other| one.0.total_cmp(&other.0));
                let Some((u, a)) = choice.and_then(|(_, u)| Some((u, members(self.domains.of(u)).next()?))) else {
                    return Ok(self.vertices().map(|u| self.domains.fixed(u)).collect());
                };
                decisions.push((self.domains.trail.len(), u, a));
                self.domains.remove(u, &self.complement([a]));
            } else {
                let Some((length, u, a)) = decisions.pop() else { return Ok(None) };
                self.domains.undo(length);
                is_alive = self.domains.remove(u, &self.refuted_with(a));
            }
        }
    }

    fn set(&self, labels: impl IntoIterator<Item = usize>) -> Vec<u64> {
        let mut set = vec![0; self.domains.words];
        labels.into_iter().for_each(|a| insert(&mut set, a));
        set
    }

    fn complement(&self, labels: impl IntoIterator<Item = usize>) -> Vec<u64> {
        self.set(labels).into_iter().map(|word| !word).collect()
    }

    /// The labels that fail for a vertex if `a` does.
    fn refuted_with(&self, a: usize) -> Vec<u64> {
        let used = || self.vertices().filter_map(|u| self.domains.fixed(u));
        let is_one_of_many = self.table.matching.symmetry == Some(Symmetry::Labels) && used().all(|b| b != a);
        if is_one_of_many { self.complement(used()) } else { self.set([a]) }
    }

    fn propagate(&mut self) -> bool {
        let matching = &self.table.matching;
        loop {
            let holds = self.propagate_links()
                && (!matching.is_injective || self.propagate_hall_sets())
                && (!matching.has_distinct_costs || self.propagate_distinct_costs());
            if !holds || self.domains.changed.is_empty() {
                return holds;
            }
        }
    }

    fn propagate_links(&mut self) -> bool {
        let (words, mut unsupported) = (self.domains.words, self.set([]));
        while let Some(u) = self.domains.changed.pop() {
            self.domains.is_changed[u] = false;
            for (v, supports) in &self.supports[u] {
                unsupported.copy_from_slice(self.domains.of(*v));
                let all_are_supported = members(self.domains.of(u)).any(|a| {
                    unsupported.iter_mut().zip(&supports[a * words..]).for_each(|(word, support)| *word &= !support);
                    unsupported.iter().all(|&word| word == 0)
                });
                if !all_are_supported && !self.domains.remove(*v, &unsupported) {
                    [u, *v].into_iter().for_each(|end| self.failures[end] += 1.0);
                    return false;
                }
            }
        }
        true
    }

    /// Goes through the vertices by rising number of labels. Once `k` of them have only `k` labels between them, no later
    /// vertex may take one of those.
    fn propagate_hall_sets(&mut self) -> bool {
        let mut order: Vec<_> = self.vertices().map(|u| (count(self.domains.of(u)), u)).collect();
        order.sort_unstable();
        let (mut taken, mut union) = (self.set([]), self.set([]));
        for (rank, &(_, u)) in (1..).zip(&order) {
            let is_left = self.domains.remove(u, &taken);
            union.iter_mut().zip(self.domains.of(u)).for_each(|(word, own)| *word |= own);
            if !is_left || count(&union) < rank {
                self.failures[u] += 1.0;
                return false;
            }
            if count(&union) == rank {
                taken.copy_from_slice(&union);
            }
        }
        true
    }

    fn propagate_distinct_costs(&mut self) -> bool {
        let (table, mut used) = (self.table, FxHashSet::default());
        let fixed: Vec<_> = self.vertices().map(|u| self.domains.fixed(u)).collect();
        let cost = |link: &Link, a, b| table.pair(link, a, b).map(f64::to_bits);
        let mut settled = table.links.iter().filter_map(|link| cost(link, fixed[link.u]?, fixed[link.v]?));
        settled.all(|cost| used.insert(cost))
            && table.links.iter().filter(|link| fixed[link.u].is_some() != fixed[link.v].is_some()).all(|link| {
                let open = if fixed[link.u].is_some() { link.v } else { link.u };
                let cost_at = |own| cost(link, fixed[link.u].unwrap_or(own), fixed[link.v].unwrap_or(own));
                let repeating =
                    members(self.domains.of(open)).filter(|&own| cost_at(own).is_some_and(|cost| used.contains(&cost)));
                let repeating = self.set(repeating);
                self.domains.remove(open, &repeating)
            })
    }
}
