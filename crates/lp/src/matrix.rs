//! The constraint matrix `[A I]`, by rows and by columns.
//!
//! Each row keeps its *active* columns first: those that could enter the basis, being neither basic nor fixed. Pricing
//! reads only that part, so columns fixed by branching cost nothing. The two copies of a nonzero point at each other,
//! which lets a column change sides in constant time for each of its entries.

use crate::index::{Col, Idx, IndexVec, Row};
use crate::sparse::{footprint, refill, remove_flagged};

/// A nonzero, seen from its row (with a [`Col`]) or from its column (with a [`Row`]).
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Nonzero<I> {
    index: I,
    /// Where the other copy is.
    twin: u32,
    pub(crate) value: f64,
}

impl<I: Idx> Nonzero<I> {
    #[inline]
    pub(crate) fn index(&self) -> I {
        self.index
    }

    #[inline]
    pub(crate) fn pair(&self) -> (I, f64) {
        (self.index, self.value)
    }
}

#[derive(Clone, Copy, Debug)]
struct RowSpan {
    start: u32,
    active_end: u32,
    end: u32,
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Matrix {
    num_columns: usize,
    rows: IndexVec<Row, RowSpan>,
    by_row: Vec<Nonzero<Col>>,
    /// Empty after a change of the rows, until [`Matrix::index_columns`].
    column_starts: Vec<u32>,
    by_column: Vec<Nonzero<Row>>,
}

footprint!(Matrix: rows, by_row, column_starts, by_column);

impl Matrix {
    pub(crate) fn new(num_columns: usize) -> Self {
        Self { num_columns, ..Self::default() }
    }

    pub(crate) fn num_columns(&self) -> usize {
        self.num_columns
    }

    pub(crate) fn num_rows(&self) -> usize {
        self.rows.len()
    }

    pub(crate) fn num_nonzeros(&self) -> usize {
        self.by_row.len()
    }

    pub(crate) fn rows(&self) -> impl Iterator<Item = Row> + use<> {
        self.rows.indices()
    }

    /// The column of `I` in a row.
    #[inline]
    pub(crate) fn logical(&self, row: Row) -> Col {
        Col::new(self.num_columns + row.index())
    }

    /// The row of which this variable is the logical, if it is one.
    #[inline]
    pub(crate) fn row_of_logical(&self, variable: Col) -> Option<Row> {
        variable.index().checked_sub(self.num_columns).map(Row::new)
    }

    /// A row of `A`, in no particular order.
    #[inline]
    pub(crate) fn row(&self, row: Row) -> &[Nonzero<Col>] {
        &self.by_row[self.rows[row].start as usize..self.rows[row].end as usize]
    }

    #[inline]
    pub(crate) fn active_row(&self, row: Row) -> &[Nonzero<Col>] {
        &self.by_row[self.rows[row].start as usize..self.rows[row].active_end as usize]
    }

    /// A column of `[A I]`.
    #[inline]
    pub(crate) fn column(&self, variable: Col) -> &[Nonzero<Row>] {
        &self.by_column[self.places_of(variable)]
    }

    #[inline]
    fn places_of(&self, variable: Col) -> std::ops::Range<usize> {
        self.column_starts[variable.index()] as usize..self.column_starts[variable.index() + 1] as usize
    }

    /// A row of `A` times a value for each column.
    pub(crate) fn activity(&self, row: Row, values: &IndexVec<Col, f64>) -> f64 {
        self.row(row).iter().map(|term| term.value * values[term.index]).sum()
    }

    /// Appends a row whose columns are distinct.
    pub(crate) fn push_row(&mut self, terms: impl Iterator<Item = (Col, f64)>) {
        let start = self.by_row.len() as u32;
        self.by_row.extend(terms.map(|(index, value)| Nonzero { index, twin: 0, value }));
        self.rows.push(RowSpan { start, active_end: start, end: self.by_row.len() as u32 });
        self.column_starts.clear();
    }

    pub(crate) fn remove_rows(&mut self, remove: &[bool]) {
        remove_flagged(&mut self.rows, 0, remove);
        let mut start = 0;
        for span in &mut self.rows {
            if span.start != start {
                self.by_row.copy_within(span.start as usize..span.end as usize, start as usize);
                let gap = span.start - start;
                *span = RowSpan { start, active_end: span.active_end - gap, end: span.end - gap };
            }
            start = span.end;
        }
        self.by_row.truncate(start as usize);
        self.column_starts.clear();
    }

    pub(crate) fn has_columns(&self) -> bool {
        !self.column_starts.is_empty()
    }

    /// Sorts the active columns to the front of each row, and builds the copy by columns.
    pub(crate) fn index_columns(&mut self, is_active: impl Fn(Col) -> bool) {
        let starts = &mut self.column_starts;
        // Counts are kept two places late, so that filling moves each start into its own place.
        refill(starts, self.num_columns + 2, 0);
        for span in &mut self.rows {
            let row = &mut self.by_row[span.start as usize..span.end as usize];
            let mut active = 0;
            for place in 0..row.len() {
                let column = row[place].index();
                starts[column.index() + 2] += 1;
                row.swap(active, place);
                active += usize::from(is_active(column));
            }
            span.active_end = span.start + active as u32;
        }
        for column in 1..starts.len() {
            starts[column] += starts[column - 1];
        }
        self.by_column.resize(self.by_row.len(), Nonzero::default());
        for (row, span) in self.rows.enumerate() {
            for place in span.start..span.end {
                let nonzero = &mut self.by_row[place as usize];
                let next = &mut starts[nonzero.index.index() + 1];
                nonzero.twin = *next;
                self.by_column[*next as usize] = Nonzero { index: row, twin: place, value: nonzero.value };
                *next += 1;
            }
        }
        starts.pop();
        let (num_rows, num_nonzeros) = (self.rows.len() as u32, self.by_row.len() as u32);
        self.by_column.extend(self.rows.indices().map(|index| Nonzero { index, twin: 0, value: 1.0 }));
        starts.extend((1..=num_rows).map(|row| num_nonzeros + row));
    }

    /// Moves an inactive column into the active part of its rows.
    pub(crate) fn activate(&mut self, column: Col) {
        self.move_to_border(column, |border| {
            *border += 1;
            *border - 1
        });
    }

    /// Moves an active column out of the active part of its rows.
    pub(crate) fn deactivate(&mut self, column: Col) {
        self.move_to_border(column, |border| {
            *border -= 1;
            *border
        });
    }

    fn move_to_border(&mut self, column: Col, shift_border: impl Fn(&mut u32) -> u32) {
        if column.index() >= self.num_columns || !self.has_columns() {
            return;
        }
        for place in self.places_of(column) {
            let Nonzero { index: row, twin: from, .. } = self.by_column[place];
            let to = shift_border(&mut self.rows[row].active_end);
            self.by_column[self.by_row[to as usize].twin as usize].twin = from;
            self.by_column[place].twin = to;
            self.by_row.swap(from as usize, to as usize);
        }
    }

    /// Panics unless each row has its active columns in front, and the two copies of each nonzero point at each other.
    pub(crate) fn assert_indexed(&self, is_active: impl Fn(Col) -> bool) {
        for (row, span) in self.rows.enumerate() {
            for place in span.start..span.end {
                let Nonzero { index: column, twin, .. } = self.by_row[place as usize];
                let other = self.by_column[twin as usize];
                assert!(other.index == row && other.twin == place, "the copies of {row:?}, {column:?} have parted");
                assert_eq!(place < span.active_end, is_active(column), "{column:?} is on the wrong side of {row:?}");
            }
        }
    }
}
