//! Edge lists and CSV: an edge in each row.

use std::io::{self, Write};

use rustc_hash::FxHashSet;

use super::columns::Columns;
use super::fields::{escaped, without_numpy};
use super::spelling::Vertices;
use super::{CellSet, Row, Separator, Table, common_width, header};
use crate::graph::NamedGraph;
use crate::graph::builder::{Builder, ListedEdge, check_size, weight_in};
use crate::words::{SAMPLED_LINES, is_comment, whole_number};
use crate::{InputError, Warning};

pub(in crate::graph) fn list(mut table: Table<'_>) -> Result<Builder<'_>, InputError> {
    refuse_multiline_lists(&table)?;
    let mut builder = Builder::new(table.source, table.meter.clone());
    builder.warnings.extend(header::drop_repeats(&mut table));
    let (columns, mut start) = header::find(&table, &mut builder.warnings);
    builder.warnings.extend(restore_commented_rows(&mut table, &columns, start));
    let table = &table;
    if table.rows.len() == start {
        return Err(table.source.error("the file lists no edge; a line that starts with # or % is a comment"));
    }

    let counted = match columns.width {
        None => counted_vertices(table, &columns, &table.rows[start..], &mut builder)?,
        Some(_) => None,
    };
    start += usize::from(counted.is_some());
    let rows = &table.rows[start..];
    let vertices = match counted {
        Some(vertices) => vertices,
        None => Vertices::of(table, rows, &table.set_of(table.cells_in(rows, columns.ends)), &mut builder)?,
    };

    let mut lone_rows = Vec::new();
    builder.expect_edges(rows.len())?;
    for &row in rows {
        check_width(table, &columns, row, rows)?;
        let ends = columns.ends.map(|column| table.cell(row, column).map(|cell| vertices.get(cell)));
        for (end, column) in ends.into_iter().zip(columns.end_labels) {
            if let Some((v, label)) = end.zip(column.and_then(|column| table.get(row, column))) {
                builder.label_vertex(row.line(), v, label)?;
            }
        }
        match ends {
            [Some(u), Some(v)] => {
                let (label, weight) = values(table, &columns, row);
                builder.push(ListedEdge { line: row.line(), ends: (u, v), weight })?;
                builder.label_last_edge(label.unwrap_or(""))?;
            }
            [Some(v), None] if holds_only_a_vertex(table, &columns, row) => lone_rows.push((v, row)),
            _ => return Err(table.error(row, format!("expected the two ends of an edge, found {}", table.shown(row)))),
        }
    }
    builder.warnings.extend(idle_row(table, &builder, &lone_rows).into_iter().chain(row_cut_at_spaces(table, rows)));
    Ok(builder)
}

/// `#a,b` is a comment, unless other rows show that names start with `#`. Then such rows are put back.
fn restore_commented_rows(table: &mut Table, columns: &Columns, start: usize) -> Option<Warning> {
    let rows = &table.rows[start..];
    let header_line = start.checked_sub(1).map_or(0, |header| table.rows[header].line);
    let width = columns.width.or(common_width(rows));
    let is_shaped = |row: &Row| row.line > header_line && width.is_none_or(|width| row.width() == width);
    let shaped = Vec::from_iter(table.commented.iter().copied().filter(is_shaped));
    if shaped.is_empty() {
        return None;
    }
    let vertices = table.set_of(table.cells_in(rows, columns.ends));
    let mark = |row: &Row| table.text(table.cells(*row)[0]).chars().next();
    let marks = Vec::from_iter(vertices.members.iter().map(|&cell| table.text(cell)).filter(|name| is_comment(name)));
    let marks = FxHashSet::from_iter(marks.iter().map(|name| name.chars().next()));
    let restored = Vec::from_iter(shaped.iter().copied().filter(|row| marks.contains(&mark(row))));
    let Some(&first) = restored.first() else {
        // Among numbers, `#1 2` is an edge that was commented out.
        let is_name = |cell| vertices.contains(cell) && !table.is_number(cell);
        let row = shaped.into_iter().find(|&row| table.cell(row, columns.ends[1]).is_some_and(is_name))?;
        return Some(table.reading(row, "a comment; put a name that starts with # or % in double quotes"));
    };
    let warning = table.reading(first, "an edge, not as a comment, since other rows have names that start so");
    table.rows.extend(restored);
    table.rows.sort_by_key(|row| row.line);
    Some(warning)
}

fn check_width(table: &Table, columns: &Columns, row: Row, rows: &[Row]) -> Result<(), InputError> {
    let (width, first) = (row.width(), rows[0]);
    let expected = match columns.width {
        Some(named) if width > named => format!("at most the {named} columns of the header"),
        None if width > 3 => "two vertices and at most one label or weight".to_owned(),
        None if width > 1 && width != first.width() => format!("{} fields as on line {}", first.width(), first.line),
        _ => return Ok(()),
    };
    let is_numeric = table.cells(row).iter().all(|&cell| table.is_number(cell));
    let advice = match common_width(rows) {
        _ if table.separator == Separator::Spaces && !is_numeric => {
            "if a name holds a space, put it in double quotes or separate the fields by commas; if a row is a vertex and \
             its neighbours, say --format adjacency-list"
                .to_owned()
        }
        _ if columns.width.is_some() => "a header needs a name for every column".to_owned(),
        Some(width) if is_numeric && rows.len() == 2 => format!("if these are {width} edges, write one on each line"),
        Some(width) if is_numeric => format!(
            "a header row such as `source,target,weight,time` can name more columns, and an adjacency matrix has to be \
             square, not {} by {width}",
            rows.len()
        ),
        Some(_) => "a header row has to name the columns of the ends `source` and `target`".to_owned(),
        None => "if a row is a vertex and its neighbours, say --format adjacency-list".to_owned(),
    };
    Err(table.error(row, format!("expected {expected}, found {}; {advice}", table.shown(row))))
}

/// Whether the row states an isolated vertex: under a header, with an empty second end and nothing about an edge.
fn holds_only_a_vertex(table: &Table, columns: &Columns, row: Row) -> bool {
    let is_of_vertex =
        |column| column < columns.indices || column == columns.ends[0] || Some(column) == columns.end_labels[0];
    let others_are_empty = (0..row.width()).all(|column| is_of_vertex(column) || table.cell(row, column).is_none());
    let has_delimiter = matches!(table.separator, Separator::Delimiter(',' | ';'))
        && table.lines_cut_at_spaces.binary_search(&row.line).is_err();
    columns.width.is_some() && has_delimiter && others_are_empty
}

/// A row with one end that states nothing new has probably lost its other end.
fn idle_row(table: &Table, builder: &Builder, lone_rows: &[(usize, Row)]) -> Option<Warning> {
    lone_rows.first()?;
    let mut is_stated = vec![false; builder.names.len()];
    for &ListedEdge { ends: (u, v), .. } in &builder.edges {
        (is_stated[u], is_stated[v]) = (true, true);
    }
    let &(_, row) = lone_rows.iter().find(|&&(v, _)| std::mem::replace(&mut is_stated[v], true))?;
    let message = format!("{} has no second end, and adds no edge", table.shown(row));
    Some(table.source.warning(message).at_line(row.line()))
}

/// In a file with commas, `New York` is more likely one vertex than an edge.
fn row_cut_at_spaces(table: &Table, rows: &[Row]) -> Option<Warning> {
    table.lines_cut_at_spaces.first()?;
    let is_cut = |row: &&Row| table.lines_cut_at_spaces.binary_search(&row.line).is_ok();
    let row = rows.iter().filter(is_cut).find(|&&row| !table.cells(row).iter().all(|&cell| table.is_number(cell)))?;
    Some(table.reading(*row, "an edge, cut at spaces since it lacks the delimiter of the other rows"))
}

fn is_dictionary(field: &str) -> bool {
    field.starts_with('{') && field.ends_with('}') && (field == "{}" || field.contains("':") || field.contains("\":"))
}

/// Refuses the one layout of NetworkX that would pass for an edge list: `a 2`, and then `b {}` and `c {}`.
pub(super) fn refuse_multiline_lists(table: &Table) -> Result<(), InputError> {
    let is_neighbor = |row: &&Row| row.width() == 2 && table.get(**row, 1).is_some_and(is_dictionary);
    let cause = "this is a multi-line adjacency list of NetworkX; convert it with: python -c \"import networkx as nx; \
        nx.write_edgelist(nx.read_multiline_adjlist('FILE'), 'graph.txt')\"";
    let row = table.rows.iter().take(SAMPLED_LINES).find(is_neighbor);
    row.map_or(Ok(()), |&row| Err(table.error(row, cause.replace("FILE", table.source.name()))))
}

/// An edge's label and weight, from their columns or from a dictionary as NetworkX writes it.
fn values<'t>(table: &'t Table, columns: &Columns, row: Row) -> (Option<&'t str>, Option<f64>) {
    let keys = [(columns.label, ["'label':", "\"label\":"]), (columns.weight, ["'weight':", "\"weight\":"])];
    let [label, weight] = keys.map(|(column, keys)| {
        let field = table.get(row, column?)?;
        if !is_dictionary(field) {
            return Some(field);
        }
        let value = keys.iter().find_map(|key| field.split_once(key))?.1.split([',', '}']).next()?;
        Some(without_numpy(value.trim()).trim_matches(['\'', '"']))
    });
    // In a column without a name, a word is only a label.
    let is_meant =
        |field: &&str| columns.label != columns.weight || label != weight || !field.starts_with(char::is_alphabetic);
    (label, weight.filter(is_meant).and_then(weight_in))
}

/// All `n` vertices, if the first row is `n m`, exactly `m` rows follow, and they fit `n` vertices. A first row with one
/// number is `m`, or else `n`.
fn counted_vertices(
    table: &Table,
    columns: &Columns,
    rows: &[Row],
    builder: &mut Builder,
) -> Result<Option<Vertices>, InputError> {
    let (first, edges) = (rows[0], &rows[1..]);
    let counts: Option<Vec<_>> = table.fields(first).into_iter().map(whole_number).collect();
    let (n, m, meaning) = match counts.as_deref() {
        _ if table.separator == Separator::Brackets => return Ok(None),
        Some(&[n, m]) if table.separator != Separator::Arrow => {
            (Some(n), m, format!("a header: {n} vertices and {m} edges"))
        }
        Some(&[m]) if m == edges.len() && m > 0 => (None, m, "the number of edges".to_owned()),
        Some(&[n]) if !edges.is_empty() => (Some(n), edges.len(), "the number of vertices".to_owned()),
        _ => return Ok(None),
    };
    let mentioned = table.set_of(table.cells_in(edges, columns.ends));
    let numbering = Numbering::of(table, &mentioned);
    let needed = numbering.map_or(mentioned.members.len(), |numbering| numbering.count);
    if n.is_some_and(|n| n < needed) {
        return Ok(None);
    }
    if m != edges.len() {
        if m > edges.len() && !table.cell(first, 1).is_some_and(|cell| mentioned.contains(cell)) {
            let reading = format!("an edge: as a header it would announce {m} edges, and {} follow", edges.len());
            builder.warnings.push(table.reading(first, &reading));
        }
        return Ok(None);
    }

    check_size(n.unwrap_or(0), m).map_err(|cause| table.error(first, cause))?;
    builder.warnings.push(table.reading(first, &meaning));
    if let Some((n, numbering)) = n.zip(numbering) {
        builder.add_numbered(numbering.first, n)?;
        return Ok(Some(Vertices::by_value(table, &mentioned, numbering.first)));
    }
    let vertices = Vertices::of(table, edges, &mentioned, builder)?;
    let unnamed = (1..).map(|k| format!("isolated-{k}")).filter(|name| !table.numbers.contains_key(name.as_str()));
    for name in unnamed.take(n.unwrap_or(0).saturating_sub(builder.names.len())) {
        builder.add_vertex(&name)?;
    }
    Ok(Some(vertices))
}

/// Vertices that are plain numbers from 0 or from 1.
#[derive(Clone, Copy)]
struct Numbering {
    first: usize,
    /// How many it takes to reach the largest.
    count: usize,
}

impl Numbering {
    fn of(table: &Table, mentioned: &CellSet) -> Option<Self> {
        let (mut first, mut largest) = (1, 0);
        for name in mentioned.members.iter().map(|&cell| table.text(cell)) {
            let number = whole_number(name).filter(|number| number.to_string() == name)?;
            (first, largest) = (first.min(number), largest.max(number));
        }
        Some(Self { first, count: largest.saturating_add(1) - first })
    }
}

/// CSV with a header. An isolated vertex gets a row with an empty target.
pub(in crate::graph) fn write(named: &NamedGraph, out: &mut impl Write) -> io::Result<()> {
    let mut header = vec!["source", "target"];
    header.extend(named.vertex_labels().map(|_| ["source_label", "target_label"]).into_iter().flatten());
    header.extend(named.edge_labels().map(|_| "label"));
    header.extend(named.sound_weights().map(|_| "weight"));
    if header.len() == 2 && named.names().iter().any(|name| header.contains(&name.as_str())) {
        header.push("label");
    }
    writeln!(out, "{}", header.join(","))?;

    let graph = named.graph();
    let edges = graph.edges().iter().enumerate().map(|(edge, &(u, v))| (u, Some(v), Some(edge)));
    let isolated = graph.vertices().filter(|&v| graph.degree(v) == 0).map(|v| (v, None, None));
    for (u, v, edge) in edges.chain(isolated) {
        let text =
            |texts: &[String], index: Option<usize>| index.map_or(String::new(), |i| escaped(&texts[i]).into_owned());
        let of_ends = |texts: &[String]| [text(texts, Some(u)), text(texts, v)];
        let mut fields = of_ends(named.names()).to_vec();
        fields.extend(named.vertex_labels().map(of_ends).into_iter().flatten());
        fields.extend(named.edge_labels().map(|labels| text(labels, edge)));
        fields
            .extend(named.sound_weights().map(|weights| edge.map_or(String::new(), |edge| weights[edge].to_string())));
        writeln!(out, "{}", fields.join(","))?;
    }
    Ok(())
}
