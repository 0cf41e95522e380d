//! An exact search without an LP, for feasibility and for P1.
//!
//! A mapping beats the value `t` in P1 exactly if each of its terms is below `t`, and that only forbids more pairs of
//! labels. So the search finds any mapping, lowers `t` to its value, and begins again. It keeps every link arc
//! consistent on bit sets, counts Hall sets if the mapping is injective, and branches on the vertex with the fewest
//! labels for the failures that it has been part of. Of interchangeable labels that are still unused it tries only one.

use facetcut_engine::Status;
use facetcut_graph::{BitMatrix, BitSet};
use facetcut_study::method::Tracker;
use facetcut_study::{Error, Settings};
use rustc_hash::FxHashSet;

use crate::buckets::paying_ends;
use crate::builder::Symmetry;
use crate::run::{Incumbent, SearchResult};
use crate::table::{Breaking, Link, Rule, Table};
use crate::{GraphMatching, Objective, local_search};

/// The most bits that the links' tables may take in one direction: 500 MB in all.
const MAX_BITS: f64 = 2e9;

pub(crate) fn solve(matching: GraphMatching, settings: &Settings) -> Result<SearchResult, Error> {
    if matching.is_partial || !matches!(matching.objective, Objective::Feasibility | Objective::P1) {
        return Err(Error::Usage("method search takes feasibility and P1 only; try --method mip".into()));
    }
    let table = Table::new(matching, Breaking::ForSearch)?;
    let m = table.matching.num_labels;
    let bits = table.links.len() as f64 * m as f64 * m.next_multiple_of(u64::BITS as usize) as f64;
    let limit = settings.budget.memory_limit_bytes().map_or(MAX_BITS, |bytes| MAX_BITS.min(4.0 * bytes as f64));
    if bits > limit {
        return Err(Error::TooLarge(format!(
            "method search would tabulate {bits:.0} pairs of labels, and the limit is {limit:.0}; try --method local-search"
        )));
    }
    Ok(descend(&table, local_search::search(&table, settings, local_search::BRIEF), settings))
}

pub(crate) fn descend(table: &Table, start: Option<Vec<usize>>, settings: &Settings) -> SearchResult {
    let matching = &table.matching;
    let has_no_terms = matching.objective == Objective::Feasibility || table.lists.is_empty();
    let (mut tracker, mut best) = (Tracker::new(settings), None);
    tracker.outcome.bound = if has_no_terms { Some(0.0) } else { matching.known_bound };
    let mut next = start;
    let ending = loop {
        if let Some(mapping) = next {
            debug_assert!(table.links.iter().all(|link| table.pair(link, mapping[link.u], mapping[link.v]).is_some()));
            let value = table.value(&mapping);
            tracker.improve("search", value);
            best = Some(Incumbent { value, mapping });
        }
        let threshold = tracker.outcome.objective.unwrap_or(f64::INFINITY);
        if tracker.outcome.bound.is_some_and(|bound| threshold <= bound) {
            break Ok(());
        }
        match Search::new(table, threshold, &tracker).and_then(|search| search.run(&mut tracker)) {
            Ok(None) => break Ok(()),
            Ok(mapping) => next = mapping,
            Err(status) => break Err(status),
        }
    };
    SearchResult::of_search(ending, best, tracker.outcome.bound, tracker.outcome.nodes)
}

/// A word of a vertex's domain as it was before a change.
struct Change {
    vertex: u32,
    position: u32,
    word: u64,
}

/// The labels that each vertex may still take, and the way back.
struct Domains {
    labels: BitMatrix,
    trail: Vec<Change>,
    changed: Vec<usize>,
    is_changed: Vec<bool>,
}

impl Domains {
    fn of(&self, u: usize) -> BitSet<&[u64]> {
        self.labels.row(u)
    }

    fn fixed(&self, u: usize) -> Option<usize> {
        self.of(u).first().filter(|_| self.of(u).len() == 1)
    }

    /// Removes labels, and tells whether any is left.
    fn remove(&mut self, u: usize, labels: &BitSet) -> bool {
        let mut domain = self.labels.row_mut(u);
        for (position, (word, &gone)) in domain.words_mut().iter_mut().zip(labels.words()).enumerate() {
            if *word & gone != 0 {
                self.trail.push(Change { vertex: u as u32, position: position as u32, word: *word });
                *word &= !gone;
                if !std::mem::replace(&mut self.is_changed[u], true) {
                    self.changed.push(u);
                }
            }
        }
        !domain.is_empty()
    }

    fn undo(&mut self, length: usize) {
        for Change { vertex, position, word } in self.trail.drain(length..).rev() {
            self.labels.row_mut(vertex as usize).words_mut()[position as usize] = word;
        }
    }
}

/// A link as one of its ends sees it.
#[derive(Clone)]
struct Supports {
    other_end: usize,
    /// For each own label, the labels of the other end that go with it.
    labels: BitMatrix,
}

/// The choice of a label for a vertex, with the length of the trail before it.
struct Decision {
    vertex: usize,
    label: usize,
    trail_length: usize,
}

struct Search<'a> {
    table: &'a Table<'a>,
    domains: Domains,
    all_labels: BitSet,
    supports: Vec<Vec<Supports>>,
    failures: Vec<f64>,
}

impl<'a> Search<'a> {
    fn new(table: &'a Table, threshold: f64, tracker: &Tracker) -> Result<Self, Status> {
        let (n, m) = (table.lists.len(), table.matching.num_labels);
        let accepts = |link: &Link, a: usize, b: usize| match (table.pair(link, a, b), link.rule) {
            (Some(cost), Rule::Edge(edge)) => paying_ends(&table.matching.graph, edge)
                .all(|(u, side)| table.vertex_cost(u, [a, b][side]) + cost < threshold),
            (cost, _) => cost.is_some(),
        };
        let (mut labels, mut supports) = (BitMatrix::new(n, m), vec![Vec::new(); n]);
        for (u, list) in table.lists.iter().enumerate() {
            let counts_alone = table.buckets.of_vertex[u] == [u];
            let loops: Vec<_> =
                table.incident[u].iter().map(|&link| &table.links[link]).filter(|link| link.u == link.v).collect();
            for &a in list {
                let is_cheap = !counts_alone || table.vertex_cost(u, a) < threshold;
                if is_cheap && loops.iter().all(|link| accepts(link, a, a)) {
                    labels.row_mut(u).insert(a);
                }
            }
        }
        for link in table.links.iter().filter(|link| link.u != link.v) {
            tracker.check_clock()?;
            let (mut forward, mut backward) = (BitMatrix::new(m, m), BitMatrix::new(m, m));
            for &a in &table.lists[link.u] {
                for &b in table.lists[link.v].iter().filter(|&&b| accepts(link, a, b)) {
                    forward.row_mut(a).insert(b);
                    backward.row_mut(b).insert(a);
                }
            }
            supports[link.u].push(Supports { other_end: link.v, labels: forward });
            supports[link.v].push(Supports { other_end: link.u, labels: backward });
        }
        let domains = Domains { labels, trail: Vec::new(), changed: (0..n).collect(), is_changed: vec![true; n] };
        let failures = supports.iter().map(|links| 1.0 + links.len() as f64).collect();
        Ok(Self { table, domains, all_labels: BitSet::of(m, 0..m), supports, failures })
    }

    fn vertices(&self) -> std::ops::Range<usize> {
        0..self.supports.len()
    }

    fn run(mut self, tracker: &mut Tracker) -> Result<Option<Vec<usize>>, Status> {
        let mut decisions = Vec::new();
        let mut is_alive = self.vertices().all(|u| !self.domains.of(u).is_empty());
        loop {
            // A node of a large instance is slow, so counting it would check the clock too seldom.
            tracker.check_clock()?;
            tracker.count_node()?;
            if is_alive && self.propagate() {
                let Some(decision) = self.decide() else {
                    return Ok(self.vertices().map(|u| self.domains.fixed(u)).collect());
                };
                self.domains.remove(decision.vertex, &self.complement([decision.label]));
                decisions.push(decision);
            } else {
                let Some(decision) = decisions.pop() else { return Ok(None) };
                self.domains.undo(decision.trail_length);
                is_alive = self.domains.remove(decision.vertex, &self.refuted_with(decision.label));
            }
        }
    }

    /// The least label of the open vertex that has the fewest labels for its failures.
    fn decide(&self) -> Option<Decision> {
        let (mut choice, mut least) = (None, f64::INFINITY);
        for u in self.vertices() {
            let size = self.domains.of(u).len();
            if size > 1 && size as f64 / self.failures[u] < least {
                (choice, least) = (Some(u), size as f64 / self.failures[u]);
            }
        }
        let vertex = choice?;
        Some(Decision { vertex, label: self.domains.of(vertex).first()?, trail_length: self.domains.trail.len() })
    }

    fn set(&self, labels: impl IntoIterator<Item = usize>) -> BitSet {
        BitSet::of(self.table.matching.num_labels, labels)
    }

    fn complement(&self, labels: impl IntoIterator<Item = usize>) -> BitSet {
        let mut others = self.all_labels.clone();
        for a in labels {
            others.remove(a);
        }
        others
    }

    /// The labels that fail for a vertex if `a` does.
    fn refuted_with(&self, a: usize) -> BitSet {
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
        let mut unsupported = self.set([]);
        while let Some(u) = self.domains.changed.pop() {
            self.domains.is_changed[u] = false;
            'links: for &Supports { other_end: v, ref labels } in &self.supports[u] {
                unsupported.assign(&self.domains.of(v));
                for a in self.domains.of(u).iter() {
                    unsupported.subtract(&labels.row(a));
                    if unsupported.is_empty() {
                        continue 'links;
                    }
                }
                if !self.domains.remove(v, &unsupported) {
                    self.failures[u] += 1.0;
                    self.failures[v] += 1.0;
                    return false;
                }
            }
        }
        true
    }

    /// Goes through the vertices by rising number of labels. Once `k` of them have only `k` labels between them, no later
    /// vertex may take one of those.
    fn propagate_hall_sets(&mut self) -> bool {
        let mut order: Vec<_> = self.vertices().map(|u| (self.domains.of(u).len(), u)).collect();
        order.sort_unstable();
        let (mut taken, mut union) = (self.set([]), self.set([]));
        for (rank, &(_, u)) in (1..).zip(&order) {
            let is_left = self.domains.remove(u, &taken);
            union.unite(&self.domains.of(u));
            if !is_left || union.len() < rank {
                self.failures[u] += 1.0;
                return false;
            }
            if union.len() == rank {
                taken.assign(&union);
            }
        }
        true
    }

    fn propagate_distinct_costs(&mut self) -> bool {
        let (table, mut used) = (self.table, FxHashSet::default());
        let fixed: Vec<_> = self.vertices().map(|u| self.domains.fixed(u)).collect();
        let cost = |link: &Link, a, b| table.pair(link, a, b).map(f64::to_bits);
        let mut settled = table.links.iter().filter_map(|link| cost(link, fixed[link.u]?, fixed[link.v]?));
        if !settled.all(|cost| used.insert(cost)) {
            return false;
        }
        for link in &table.links {
            let open = match (fixed[link.u], fixed[link.v]) {
                (Some(_), None) => link.v,
                (None, Some(_)) => link.u,
                _ => continue,
            };
            let cost_at = |own| cost(link, fixed[link.u].unwrap_or(own), fixed[link.v].unwrap_or(own));
            let repeats = |&own: &usize| cost_at(own).is_some_and(|cost| used.contains(&cost));
            let repeating = self.set(self.domains.of(open).iter().filter(repeats));
            if !self.domains.remove(open, &repeating) {
                return false;
            }
        }
        true
    }
}
