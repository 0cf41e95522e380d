//! Rows that hold a vertex and its neighbours, and Cytoscape's SIF, which puts a relation between the two.

use rustc_hash::FxHashSet;

use super::columns::Columns;
use super::spelling::Vertices;
use super::{Cell, Row, Separator, Table, common_width, edge_list};
use crate::InputError;
use crate::graph::builder::{Builder, ListedEdge, Reversals};

/// How well a table fits this layout, beside that of an edge list.
pub(super) enum Fit {
    /// The file says so.
    Marked,
    Better,
    /// It fits both, and they give different graphs.
    Also,
    No,
}

pub(super) fn fit(table: &Table) -> Fit {
    let rows = &table.rows[..];
    if table.separator == Separator::Colon {
        return Fit::Marked;
    }
    let width = common_width(rows);
    if rows.len() < 2 || width.is_some_and(|width| width <= 2) || !has_distinct_cells(table, rows) {
        return Fit::No;
    }
    let heads = table.set_of(table.cells_in(rows, [0]));
    if heads.members.len() < rows.len() {
        return Fit::No;
    }

    let is_closed = rows.iter().all(|&row| neighbors(table, row).all(|cell| heads.contains(cell)));
    match width {
        Some(3) if is_closed => fit_of_triples(table, rows),
        _ if is_closed && is_written_by_networkx(table) => Fit::Marked,
        _ if is_closed => Fit::Better,
        None if is_open_list(table, rows) => Fit::Better,
        _ => Fit::No,
    }
}

fn neighbors<'t>(table: &'t Table, row: Row) -> impl Iterator<Item = Cell> + 't {
    table.cells(row)[1..].iter().copied().filter(|&cell| cell != Cell::EMPTY)
}

/// Whether each row starts with a vertex, and names none twice.
fn has_distinct_cells(table: &Table, rows: &[Row]) -> bool {
    let mut last_row_of = vec![usize::MAX; table.texts.len()];
    rows.iter().enumerate().all(|(index, &row)| {
        let is_new = |cell: Cell| std::mem::replace(&mut last_row_of[cell.index()], index) != index;
        table.cell(row, 0).is_some() && table.cells(row)[..1].iter().copied().chain(neighbors(table, row)).all(is_new)
    })
}

fn is_written_by_networkx(table: &Table) -> bool {
    table.source.lines().nth(1).is_some_and(|(_, text)| text.starts_with("# GMT "))
}

/// Three columns are a vertex with two neighbours if each edge is then listed from both ends.
fn fit_of_triples(table: &Table, rows: &[Row]) -> Fit {
    let arcs_of = |column: usize| rows.iter().map(move |&row| (table.cell(row, 0), table.cell(row, column)));
    let edges = FxHashSet::from_iter(arcs_of(1));
    if arcs_of(2).all(|(u, v)| edges.contains(&(v, u))) {
        return Fit::No;
    }
    let arcs = FxHashSet::from_iter(arcs_of(1).chain(arcs_of(2)));
    if arcs.iter().all(|&(u, v)| arcs.contains(&(v, u))) { Fit::Better } else { Fit::Also }
}

/// Lists in which some vertices have no row of their own. They must not be edges of which some have a value, nor names
/// with spaces in them, nor stand under a title or a header.
fn is_open_list(table: &Table, rows: &[Row]) -> bool {
    let is_whole = rows.iter().all(|&row| neighbors(table, row).all(|cell| table.whole(cell).is_some()));
    let ends = table.set_of(table.cells_in(rows, [0, 1]));
    let mut further = rows.iter().flat_map(|&row| neighbors(table, row).skip(1)).peekable();
    let widest = rows.iter().map(|row| row.width()).max().unwrap_or(0);
    let has_count_line = rows[0].width() <= 2 && common_width(&rows[1..]).is_some();
    let further_are_vertices = further.peek().is_some() && further.all(|cell| ends.contains(cell));
    if is_whole {
        table.first_column_rises(rows) && !has_count_line && (widest > 3 || further_are_vertices)
    } else {
        table.separator != Separator::Spaces
            && (further_are_vertices || table.separator == Separator::Arrow && widest > 3)
            && Columns::named_by(&table.fields(rows[0])).is_none()
    }
}

pub(in crate::graph) fn list<'a>(table: &Table<'a>) -> Result<Builder<'a>, InputError> {
    edge_list::refuse_multiline_lists(table)?;
    list_from(table, 1)
}

/// `a pp b c` joins `a` to `b` and to `c`, and labels both edges `pp`.
pub(in crate::graph) fn list_sif<'a>(table: &Table<'a>) -> Result<Builder<'a>, InputError> {
    match table.rows.iter().find(|row| row.width() == 2) {
        Some(&row) => {
            Err(table.error(row, format!("expected SIF's `VERTEX RELATION VERTEX`, found {}", table.shown(row))))
        }
        None => list_from(table, 2),
    }
}

/// The neighbours start in the column `first`, and a column before that holds their edges' label.
fn list_from<'a>(table: &Table<'a>, first: usize) -> Result<Builder<'a>, InputError> {
    let rows = &table.rows;
    if rows.is_empty() {
        return Err(table.source.error("the file lists no vertex"));
    }
    let listed = |row: Row| (first..row.width()).filter_map(move |column| table.cell(row, column));
    let mentioned = table.set_of(rows.iter().flat_map(|&row| table.cell(row, 0).into_iter().chain(listed(row))));
    let mut builder = Builder::new(table.source, table.meter.clone());
    builder.reversals = Reversals::AreExpected;
    let vertices = Vertices::of(table, rows, &mentioned, &mut builder)?;
    for &row in rows {
        let head = table.cell(row, 0).ok_or_else(|| table.error(row, "the row does not start with a vertex"))?;
        for neighbor in listed(row) {
            builder.push(ListedEdge::plain(row.line(), vertices.get(head), vertices.get(neighbor)))?;
            builder.label_last_edge(table.get(row, 1).filter(|_| first > 1).unwrap_or(""))?;
        }
    }
    builder.may_drop_labels = true;
    Ok(builder)
}
