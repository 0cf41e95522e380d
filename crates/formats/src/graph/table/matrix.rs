//! Adjacency matrices, with or without names above the columns and before the rows. A zero is no edge.

use rustc_hash::FxHashMap;

use super::columns::Columns;
use super::ends::counts_rows;
use super::{Cell, Row, Table, common_width};
use crate::InputError;
use crate::graph::builder::{Builder, ListedEdge, Reversals, weight_in};
use crate::words::whole_number;

/// A matrix with at most this many rows has the shape of an edge list too.
const EDGE_LIST_WIDTH: usize = 3;

/// A way to see the table as a square matrix.
struct Matrix<'t> {
    table: &'t Table<'t>,
    rows: &'t [Row],
    /// The column of each vertex.
    columns: Vec<usize>,
    names: Option<Vec<Cell>>,
    /// Whether the rows and the columns have the same names.
    is_cross_named: bool,
    /// Each cell's number, or NaN.
    values: &'t [f64],
}

/// The matrix, if the table is one and an edge list is no likelier.
pub(super) fn list_if_it_fits<'a>(table: &Table<'a>) -> Result<Option<Builder<'a>>, InputError> {
    let Some(last) = table.rows.last() else { return Ok(None) };
    if table.rows.len() > 1 + table.rows[0].width().max(table.rows[table.rows.len() / 2].width()).max(last.width()) {
        return Ok(None);
    }
    let values = values(table);
    let Some(matrix) = shapes(table, &values).find(Matrix::is_likely) else { return Ok(None) };
    let mut builder = matrix.list(Builder::new(table.source, table.meter.clone()))?;
    if matrix.rows[0].width() <= EDGE_LIST_WIDTH + 1 && matrix.names.is_none() {
        let message = "the rows are read as an adjacency matrix; --format adjacency-matrix or --format edge-list says what is meant";
        builder.warnings.push(table.source.warning(message));
    }
    Ok(Some(builder))
}

pub(in crate::graph) fn list<'a>(table: &Table<'a>) -> Result<Builder<'a>, InputError> {
    let values = values(table);
    let cause = "an adjacency matrix is a square of numbers, with at most the vertices' names above and before it";
    let matrix = shapes(table, &values).next().ok_or_else(|| table.source.error(cause))?;
    matrix.list(Builder::new(table.source, table.meter.clone()))
}

fn values(table: &Table) -> Vec<f64> {
    let value = |text: &str| match text {
        "" | "False" | "FALSE" | "false" => 0.0,
        "True" | "TRUE" | "true" => 1.0,
        _ => weight_in(text).unwrap_or(f64::NAN),
    };
    table.texts.iter().map(|text| value(text)).collect()
}

/// Each way in which the table is a square of numbers.
fn shapes<'t>(table: &'t Table, values: &'t [f64]) -> impl Iterator<Item = Matrix<'t>> {
    let ways = [(true, true), (false, false), (true, false), (false, true)];
    ways.into_iter().filter_map(move |(has_header, has_index)| {
        let (above, rows) =
            table.rows.split_at_checked(usize::from(has_header)).filter(|(_, rows)| !rows.is_empty())?;
        let (n, offset) = (rows.len(), usize::from(has_index));
        let mut matrix =
            Matrix { table, rows, columns: (offset..offset + n).collect(), names: None, is_cross_named: false, values };
        let index = Vec::from_iter(table.cells_in(rows, [0]));
        let are_names = |cells: &[Cell]| {
            let is_counted =
                (0..=1).any(|first| cells.iter().zip(first..).all(|(&cell, count)| table.whole(cell) == Some(count)));
            table.set_of(cells.iter().copied()).members.len() == n
                && !cells.contains(&Cell::EMPTY)
                && (is_counted || !cells.iter().all(|&cell| table.is_number(cell)))
        };
        match above.first().map(|&header| table.cells(header)) {
            // The number of vertices may stand alone on the first line.
            Some(&[size]) if !has_index && whole_number(table.text(size)) == Some(n) => {}
            Some(header) if header.len() == n || has_index && header.len() == n + 1 && !table.is_number(header[0]) => {
                let header = &header[header.len() - n..];
                let column_of = FxHashMap::from_iter(header.iter().copied().zip(offset..));
                let columns: Option<Vec<_>> = index.iter().map(|cell| column_of.get(cell).copied()).collect();
                match columns.filter(|_| has_index && table.set_of(index.iter().copied()).members.len() == n) {
                    Some(columns) => {
                        (matrix.columns, matrix.names, matrix.is_cross_named) = (columns, Some(index), true)
                    }
                    None if are_names(header) && (!has_index || counts_rows(table, rows)) => {
                        matrix.names = Some(header.to_vec())
                    }
                    None => return None,
                }
            }
            Some(_) => return None,
            None if has_index => matrix.names = Some(Some(index).filter(|index| are_names(index))?),
            None => {}
        }
        let has_empty_cells = || rows.iter().any(|&row| table.cells(row).contains(&Cell::EMPTY));
        // Empty cells at the end of a row leave no trace, so only names on both sides can vouch for them.
        let is_square = common_width(rows) == Some(offset + n)
            || matrix.is_cross_named && has_empty_cells() && rows.iter().all(|row| row.width() <= offset + n);
        let is_numeric =
            || rows.iter().all(|&row| table.cells(row)[offset..].iter().all(|cell| values[cell.index()].is_finite()));
        (is_square && is_numeric()).then_some(matrix)
    })
}

impl Matrix<'_> {
    fn entry(&self, u: usize, v: usize) -> f64 {
        self.table.cell(self.rows[u], self.columns[v]).map_or(0.0, |cell| self.values[cell.index()])
    }

    fn is_everywhere(&self, holds: impl Fn(usize, usize) -> bool) -> bool {
        (0..self.rows.len()).all(|u| (0..self.rows.len()).all(|v| holds(u, v)))
    }

    fn is_symmetric(&self) -> bool {
        self.is_everywhere(|u, v| self.entry(u, v) == self.entry(v, u))
    }

    fn is_binary(&self) -> bool {
        self.is_everywhere(|u, v| [0.0, 1.0].contains(&self.entry(u, v)))
    }

    fn is_likely(&self) -> bool {
        let n = self.rows.len();
        let has_zero_diagonal = (0..n).all(|v| self.entry(v, v) == 0.0);
        let names_ends = !self.is_cross_named
            && Columns::named_by(&self.table.fields(self.table.rows[0]))
                .is_some_and(|columns| !columns.has_short_names);
        match n {
            _ if names_ends => false,
            0 | 1 => false,
            2 => self.is_cross_named && has_zero_diagonal && self.is_symmetric(),
            EDGE_LIST_WIDTH => self.is_binary() || has_zero_diagonal && self.is_symmetric(),
            _ => self.is_cross_named || has_zero_diagonal || self.is_binary() || self.is_symmetric(),
        }
    }

    fn list<'a>(&self, mut builder: Builder<'a>) -> Result<Builder<'a>, InputError> {
        let n = self.rows.len();
        match &self.names {
            Some(names) => names.iter().try_for_each(|&name| builder.add_vertex(self.table.text(name)).map(drop))?,
            None => builder.add_numbered(0, n)?,
        }
        let is_upper = self.is_everywhere(|u, v| u <= v || self.entry(u, v) == 0.0);
        let is_lower = self.is_everywhere(|u, v| u >= v || self.entry(u, v) == 0.0);
        builder.is_directed = !is_upper && !is_lower && !self.is_symmetric();
        builder.reversals = Reversals::AreExpected;
        let is_weighted = !self.is_binary();
        for (u, row) in self.rows.iter().enumerate() {
            for v in (0..n).filter(|&v| self.entry(u, v) != 0.0) {
                builder.push(ListedEdge {
                    line: row.line(),
                    ends: (u, v),
                    weight: is_weighted.then(|| self.entry(u, v)),
                })?;
            }
        }
        Ok(builder)
    }
}
