//! The rows as propagation reads them: each side as `sum a_j x_j <= b`, and for each bound the sides that it enters.

use std::ops::Range;

use facetcut_index::{Idx, IndexVec};

use crate::domain::trail::Side;
use crate::groups::Groups;
use crate::program::{Column, Program};

#[derive(Debug)]
struct Span {
    terms: Range<usize>,
    allowance: f64,
}

/// The part of a domain that never changes, which its copies share.
#[derive(Debug)]
pub(super) struct Sides {
    spans: IndexVec<Side, Span>,
    terms: Vec<(Column, f64)>,
    /// By [`slot`]: the sides whose least activity uses a bound, with the coefficient.
    watchers: Groups<(Side, f64)>,
}

fn slot(column: Column, is_upper: bool) -> usize {
    2 * column.index() + usize::from(is_upper)
}

impl Sides {
    /// Returns the right-hand sides too.
    pub(super) fn new(program: &Program) -> (Self, IndexVec<Side, f64>) {
        let (mut spans, mut terms, mut rhs) = (IndexVec::new(), Vec::new(), IndexVec::new());
        for row in &program.rows {
            for (sign, side) in [(1.0, row.upper), (-1.0, row.lower)] {
                if side.is_finite() {
                    let start = terms.len();
                    terms.extend(row.terms.iter().map(|&(column, coefficient)| (column, sign * coefficient)));
                    spans.push(Span { terms: start..terms.len(), allowance: row.allowance });
                    rhs.push(sign * side);
                }
            }
        }

        let by_slot = spans.enumerate().flat_map(|(side, span): (Side, &Span)| {
            let own = terms[span.terms.clone()].iter();
            own.map(move |&(column, coefficient)| (slot(column, coefficient < 0.0), (side, coefficient)))
        });
        let watchers = Groups::new(2 * program.columns.len(), by_slot);
        (Self { spans, terms, watchers }, rhs)
    }

    #[inline]
    pub(super) fn terms(&self, side: Side) -> &[(Column, f64)] {
        &self.terms[self.spans[side].terms.clone()]
    }

    #[inline]
    pub(super) fn allowance(&self, side: Side) -> f64 {
        self.spans[side].allowance
    }

    #[inline]
    pub(super) fn watchers(&self, column: Column, is_upper: bool) -> &[(Side, f64)] {
        self.watchers.get(slot(column, is_upper))
    }

    pub(super) fn memory_bytes(&self) -> usize {
        size_of_val(&self.terms[..]) + size_of_val(&*self.spans) + self.watchers.memory_bytes()
    }
}
