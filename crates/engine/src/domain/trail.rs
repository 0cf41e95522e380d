//! The bound changes that lead from the root to a node, in order, each with its reason.

use facetcut_index::{Idx, IndexVec, index_type};

use crate::program::{Bound, Column};

index_type! {
    /// A place on the trail. As a mark to come back to, it is the place of the next change.
    pub(crate) struct Position;
    /// One side of a row.
    pub(crate) struct Side;
    /// A learned conflict. Its number is never used again.
    pub(crate) struct ConflictId;
}

/// Why a bound holds.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Reason {
    /// A branching or a dive assumed it.
    Decision,
    /// It follows from this side and earlier bounds.
    Side(Side),
    /// All other bounds of this conflict hold.
    Conflict(ConflictId),
    /// It follows from the LP's duals under all earlier bounds.
    ReducedCost,
    /// It follows from the decisions above, by a plug-in's reasoning or by symmetry.
    Plugin,
}

/// Why no point is left.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Contradiction {
    /// The bounds violate a side, or are all those of a conflict. Other reasons say no more than that the node is empty.
    Violated(Reason),
    /// This bound would pass the opposite one.
    Crossed(Bound, Reason),
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Change {
    pub(crate) bound: Bound,
    pub(crate) reason: Reason,
    pub(super) old_value: f64,
    /// The last change of the same bound before this one.
    previous: Option<Position>,
}

#[derive(Clone, Debug)]
pub(crate) struct Trail {
    changes: IndexVec<Position, Change>,
    /// The last change of each column's lower and upper bound.
    latest: IndexVec<Column, [Option<Position>; 2]>,
}

impl Trail {
    pub(super) fn new(num_columns: usize) -> Self {
        Self { changes: IndexVec::new(), latest: IndexVec::filled(num_columns, [None; 2]) }
    }

    pub(crate) fn end(&self) -> Position {
        Position::new(self.changes.len())
    }

    pub(crate) fn at(&self, position: Position) -> &Change {
        &self.changes[position]
    }

    pub(crate) fn since(&self, mark: Position) -> &[Change] {
        &(*self.changes)[mark.index()..]
    }

    /// The change that set a bound as it was just before `end`. `None` if it was still the global one.
    pub(crate) fn last_change(&self, column: Column, is_upper: bool, end: Position) -> Option<Position> {
        let mut position = self.latest[column][usize::from(is_upper)]?;
        while position >= end {
            position = self.changes[position].previous?;
        }
        Some(position)
    }

    /// The first change since which a bound has held; it must hold now. `None` if it holds globally.
    pub(crate) fn first_change_to(&self, bound: Bound) -> Option<Position> {
        let implies = |value: f64| if bound.is_upper { value <= bound.value } else { value >= bound.value };
        let mut position = self.latest[bound.column][usize::from(bound.is_upper)]?;
        debug_assert!(implies(self.changes[position].bound.value), "{bound:?} does not hold");
        while implies(self.changes[position].old_value) {
            position = self.changes[position].previous?;
        }
        Some(position)
    }

    pub(super) fn push(&mut self, bound: Bound, old_value: f64, reason: Reason) {
        let end = self.end();
        let previous = self.latest[bound.column][usize::from(bound.is_upper)].replace(end);
        self.changes.push(Change { bound, reason, old_value, previous });
    }

    /// Takes back the last change, if it came at or after the mark.
    pub(super) fn pop_to(&mut self, mark: Position) -> Option<Change> {
        let change = *self.since(mark).last()?;
        self.changes.truncate(self.changes.len() - 1);
        self.latest[change.bound.column][usize::from(change.bound.is_upper)] = change.previous;
        Some(change)
    }
}
