//! The learned conflicts, and their propagation: when all bounds of one hold but the last, that one's negation does.
//!
//! Each conflict watches two bounds that do not hold, and is looked at only when one of them comes to hold (Moskewicz,
//! Madigan, Zhao, Zhang and Malik, "Chaff: engineering an efficient SAT solver").

use facetcut_index::{Idx, IndexVec};

use crate::domain::bounds::Domain;
use crate::domain::trail::{ConflictId, Reason};
use crate::program::{Bound, Column};

/// The most conflicts that the pool holds.
const CAPACITY: usize = 4_000;

#[derive(Clone, Debug)]
struct Conflict {
    id: ConflictId,
    /// Bounds on integer columns. The first two are watched.
    bounds: Box<[Bound]>,
    /// The number of conflicts that had been learned when this one last deduced anything.
    last_use: usize,
}

#[derive(Clone, Debug)]
pub(crate) struct ConflictPool {
    /// By rising id.
    conflicts: Vec<Conflict>,
    /// For each column's lower and upper bound, the places of the conflicts that watch it.
    watchers: IndexVec<Column, [Vec<u32>; 2]>,
    /// The conflicts from this place on have not been looked at since the search backtracked from where it found them.
    first_fresh: usize,
    /// The negations of conflicts with one bound, which hold in the whole tree.
    global_bounds: Vec<Bound>,
    learned: usize,
    deductions: u64,
    work: u64,
}

impl ConflictPool {
    pub(crate) fn new(num_columns: usize) -> Self {
        Self {
            conflicts: Vec::new(),
            watchers: IndexVec::filled(num_columns, [Vec::new(), Vec::new()]),
            first_fresh: 0,
            global_bounds: Vec::new(),
            learned: 0,
            deductions: 0,
            work: 0,
        }
    }

    /// The bounds and contradictions that have followed from conflicts so far.
    pub(crate) fn deductions(&self) -> u64 {
        self.deductions
    }

    /// The bounds that propagation has looked at.
    pub(crate) fn work(&self) -> u64 {
        self.work
    }

    /// The bounds of a conflict, if it is still there.
    pub(crate) fn get(&self, id: ConflictId) -> Option<&[Bound]> {
        let place = self.conflicts.binary_search_by_key(&id, |conflict| conflict.id).ok()?;
        Some(&self.conflicts[place].bounds)
    }

    pub(crate) fn conflicts(&self) -> impl Iterator<Item = &[Bound]> {
        self.conflicts.iter().map(|conflict| &conflict.bounds[..])
    }

    /// Adds a conflict whose bounds come in the order in which backtracking will undo them.
    pub(crate) fn add(&mut self, bounds: Vec<Bound>) {
        if let [bound] = bounds[..] {
            self.global_bounds.push(bound.negated());
            self.deductions += 1;
        } else if !bounds.is_empty() {
            if self.conflicts.len() == CAPACITY {
                self.forget_idle_half();
            }
            self.conflicts.push(Conflict {
                id: ConflictId::new(self.learned),
                bounds: bounds.into(),
                last_use: self.learned,
            });
            self.watch(self.conflicts.len() - 1);
            self.learned += 1;
        }
    }

    pub(crate) fn has_global_bounds(&self) -> bool {
        !self.global_bounds.is_empty()
    }

    pub(crate) fn take_global_bounds(&mut self) -> Vec<Bound> {
        std::mem::take(&mut self.global_bounds)
    }

    pub(crate) fn memory_bytes(&self) -> usize {
        let bounds: usize = self.conflicts.last().map_or(0, |conflict| size_of_val(&*conflict.bounds));
        self.conflicts.len() * (size_of::<Conflict>() + bounds) + size_of_val(&*self.watchers)
    }

    /// Applies what the conflicts deduce from the changes since the last call. The rows are the caller's to propagate.
    pub(crate) fn propagate(&mut self, domain: &mut Domain) {
        for place in std::mem::replace(&mut self.first_fresh, self.conflicts.len())..self.conflicts.len() {
            let bounds = &self.conflicts[place].bounds;
            if !domain.is_empty() && bounds[1..].iter().all(|&bound| domain.implies(bound)) {
                self.deduce(place, domain);
            }
        }
        while !domain.is_empty()
            && let Some(changed) = domain.next_unseen()
        {
            let mut watchers = std::mem::take(self.watchers_of(changed));
            watchers.retain(|&place| {
                domain.is_empty() || self.visit(place as usize, changed.column, changed.is_upper, domain)
            });
            *self.watchers_of(changed) = watchers;
        }
    }

    /// Looks at a conflict after a change of one of its watched bounds. Returns whether it still watches that bound.
    fn visit(&mut self, place: usize, column: Column, is_upper: bool, domain: &mut Domain) -> bool {
        let bounds = &mut self.conflicts[place].bounds;
        if (bounds[0].column, bounds[0].is_upper) == (column, is_upper) {
            bounds.swap(0, 1);
        }
        self.work += 2;
        debug_assert_eq!((bounds[1].column, bounds[1].is_upper), (column, is_upper));
        if !domain.implies(bounds[1]) || domain.implies(bounds[0].negated()) {
            return true;
        }
        let open = (2..bounds.len()).find(|&other| !domain.implies(bounds[other]));
        self.work += open.unwrap_or(bounds.len()) as u64;
        let Some(open) = open else {
            self.deduce(place, domain);
            return true;
        };
        bounds.swap(1, open);
        let watched = bounds[1];
        self.watchers_of(watched).push(place as u32);
        false
    }

    /// All bounds of the conflict but the first hold.
    fn deduce(&mut self, place: usize, domain: &mut Domain) {
        let conflict = &mut self.conflicts[place];
        let (last, reason) = (conflict.bounds[0], Reason::Conflict(conflict.id));
        if domain.implies(last.negated()) {
            return;
        }
        if domain.implies(last) {
            domain.declare_empty(reason);
        } else {
            domain.tighten(last.negated(), reason);
        }
        conflict.last_use = self.learned;
        self.deductions += 1;
    }

    fn watchers_of(&mut self, bound: Bound) -> &mut Vec<u32> {
        &mut self.watchers[bound.column][usize::from(bound.is_upper)]
    }

    fn watch(&mut self, place: usize) {
        for watched in 0..2 {
            self.watchers_of(self.conflicts[place].bounds[watched]).push(place as u32);
        }
    }

    /// Drops the half of the conflicts that has been idle longest.
    pub(crate) fn forget_idle_half(&mut self) {
        self.conflicts.sort_by_key(|conflict| std::cmp::Reverse(conflict.last_use));
        self.conflicts.truncate(self.conflicts.len() / 2);
        self.conflicts.sort_by_key(|conflict| conflict.id);
        self.first_fresh = self.conflicts.len();
        for watchers in self.watchers.iter_mut().flatten() {
            watchers.clear();
        }
        for place in 0..self.conflicts.len() {
            self.watch(place);
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::program::Program;

    #[test]
    fn a_conflict_forbids_its_last_bound_in_whatever_order_the_others_come() {
        let conflict = [
            Bound::at_least(Column::new(0), 2.0),
            Bound::at_most(Column::new(1), 3.0),
            Bound::at_least(Column::new(2), 1.0),
        ];
        let (mut domain, mut pool) = (Domain::new(&Program::of_integers(3, 9.0, &[])), ConflictPool::new(3));
        pool.add(conflict.to_vec());
        let root = domain.mark();
        for [first, second, last] in [[0, 1, 2], [2, 0, 1], [1, 2, 0], [2, 1, 0]] {
            for step in [first, second] {
                assert!(!domain.implies(conflict[last].negated()));
                domain.tighten(conflict[step], Reason::Decision);
                pool.propagate(&mut domain);
            }
            assert!(domain.implies(conflict[last].negated()));
            domain.backtrack(root);
        }
    }
}
