//! Edge lists and CSV.
//!
//! Nothing marks where the edges start, so three things are told apart from a first edge: a header row by its column
//! names, a title by not looking like the rows below it, and a line `n m` by agreeing with them. Every such choice
//! other than a header row comes with a warning.

use std::io::{self, Write};

use rustc_hash::{FxHashMap, FxHashSet};

use super::builder::{Builder, ListedEdge, check_size, weight_in};
use super::columns::Columns;
use super::fields::{Record, escaped, records};
use super::{NamedGraph, spelling};
use crate::diagnostic::quoted;
use crate::words::{self, SAMPLED_LINES, finite_number, whole_number};
use crate::{InputError, Parsed, Source, Warning};

/// How many rows may stand before the edges.
const MAX_PREAMBLE: usize = 5;

pub(super) fn is_header(words: &[&str]) -> bool {
    Columns::named_by(words).is_some()
}

pub(super) fn recognize(source: &Source) -> bool {
    words::lines(source).take(SAMPLED_LINES).all(|line| line.whole_numbers::<2>().is_some())
}

pub(super) fn read(source: &Source) -> Result<Parsed<NamedGraph>, InputError> {
    let (builder, lone_rows) = list(source)?;
    let mut parsed = builder.finish(source)?;
    let mut seen = FxHashSet::default();
    let idle = lone_rows.into_iter().find(|&(v, _)| parsed.value.graph().degree(v) > 0 || !seen.insert(v));
    parsed.warnings.extend(idle.map(|(_, warning)| warning));
    Ok(parsed)
}

/// The edges as listed, and each vertex that has a row to itself, with the warning due if it is not isolated.
pub(super) fn list(source: &Source) -> Result<(Builder, Vec<(usize, Warning)>), InputError> {
    let mut records = records(source)?;
    let mut warnings = Vec::from_iter(drop_repeated_headers(source, &mut records));
    let (columns, rows) = skip_preamble(source, &records, &mut warnings);
    if rows.is_empty() {
        return Err(source.error("the file lists no edge"));
    }
    let (names, rows) = match counted_vertices(source, &columns, rows, &mut warnings)? {
        Some(names) => (names, &rows[1..]),
        None => (mentioned_vertices(&columns, rows), rows),
    };

    let mentions = |row: &&Record, name: &str| columns.ends.iter().any(|&column| row.get(column) == Some(name));
    let line_of = |name: &str| rows.iter().find(|row| mentions(row, name)).map_or(1, |row| row.line);
    warnings.extend(spelling::check(source, &names, line_of)?);

    let mut lone_rows = Vec::new();
    let numbers: FxHashMap<&str, usize> = names.iter().map(String::as_str).zip(0..).collect();
    let mut builder = Builder { warnings, ..Builder::default() };
    for row in rows {
        let error = |what: &str| source.error(format!("expected {what}, found {}", quoted(row.text))).at_line(row.line);
        check_width(&columns, row, &rows[0]).map_err(|what| error(&what))?;
        let ends = columns.ends.map(|column| row.get(column).map(|name| numbers[name]));
        for (end, column) in ends.into_iter().zip(columns.end_labels) {
            let labelled = end.zip(column.and_then(|column| row.get(column)));
            builder.vertex_labels.extend(labelled.map(|(v, label)| (row.line, v, label.to_owned())));
        }
        match ends {
            [Some(u), Some(v)] => {
                let (label, weight) = values(&columns, row);
                builder.edges.push(ListedEdge { line: row.line, ends: (u, v), weight });
                builder.edge_labels.push(label.unwrap_or("").to_owned());
            }
            [Some(v), None] if columns.holds_only_a_vertex(row) => {
                let message = format!("{} has no second end, and adds no edge", quoted(row.text));
                lone_rows.push((v, source.warning(message).at_line(row.line)));
            }
            _ => return Err(error("the two ends of an edge")),
        }
    }
    Ok((Builder { names, ..builder }, lone_rows))
}

fn check_width(columns: &Columns, row: &Record, first: &Record) -> Result<(), String> {
    let width = row.fields.len();
    match columns.width {
        Some(named) if width > named => Err(format!("at most the {named} columns of the header")),
        None if width > 3 => Err("two vertices and at most one label or weight, or else a header row".to_owned()),
        None if width > 1 && width != first.fields.len() => {
            Err(format!("{} fields as on line {}", first.fields.len(), first.line))
        }
        _ => Ok(()),
    }
}

/// An edge's label and weight, from their columns or from a dictionary as NetworkX writes it.
fn values<'a>(columns: &Columns, row: &'a Record) -> (Option<&'a str>, Option<f64>) {
    let [label, weight] = [(columns.label, "'label':"), (columns.weight, "'weight':")].map(|(column, key)| {
        let field = row.get(column?)?;
        if !(field.starts_with('{') && field.ends_with('}') && (field == "{}" || field.contains("':"))) {
            return Some(field);
        }
        field.split_once(key)?.1.split([',', '}']).next().map(|value| value.trim().trim_matches('\''))
    });
    // In a column without a name, a word is only a label.
    let is_meant = |field: &&str| columns.width.is_some() || label != weight || !field.starts_with(char::is_alphabetic);
    (label, weight.filter(is_meant).and_then(weight_in))
}

fn vertices_of<'a>(ends: [usize; 2], rows: &'a [Record]) -> impl Iterator<Item = &'a str> {
    rows.iter().flat_map(move |row| ends.into_iter().filter_map(|column| row.get(column)))
}

/// The `v` of `v12`.
fn series_of(name: &str) -> Option<&str> {
    Some(name.trim_end_matches(|c: char| c.is_ascii_digit())).filter(|stem| stem.len() < name.len())
}

/// Files that were joined repeat their header.
fn drop_repeated_headers(source: &Source, records: &mut Vec<Record>) -> Option<Warning> {
    let header = records.first().filter(|first| Columns::named_by(&first.fields).is_some())?;
    let (line, text) = (header.line, header.text);
    let is_repeat = |record: &Record| record.line > line && record.text == text;
    let first_repeat = records.iter().find(|record| is_repeat(record))?.line;
    records.retain(|record| !is_repeat(record));
    Some(source.warning(format!("dropped the repeats of line {line}")).at_line(first_repeat))
}

/// The columns, and the rows after any title and header.
fn skip_preamble<'r, 'a>(
    source: &Source,
    records: &'r [Record<'a>],
    warnings: &mut Vec<Warning>,
) -> (Columns, &'r [Record<'a>]) {
    let mut warn = |record: &Record, reading: &str| {
        warnings.push(source.warning(format!("{} is read as {reading}", quoted(record.text))).at_line(record.line));
    };
    let is_numeric = |record: &Record| record.fields.iter().take(2).all(|field| finite_number(field).is_some());
    let recurs = |index: usize, ends: [usize; 2]| {
        let own: Vec<_> = vertices_of(ends, &records[index..=index]).collect();
        vertices_of(ends, &records[index + 1..]).any(|name| own.contains(&name))
    };

    let preamble = || records.iter().take(MAX_PREAMBLE).take_while(|record| !is_numeric(record));
    for (index, record) in preamble().enumerate() {
        let Some(columns) = Columns::named_by(&record.fields) else { continue };
        let rows = &records[index + 1..];
        let is_plain = !rows.is_empty() && vertices_of(columns.ends, rows).all(|name| whole_number(name).is_some());
        let is_edge = |row: &Record| row.fields.len() == record.fields.len() && row.get(0).and(row.get(1)).is_some();
        let follows_an_edge = records[..index].iter().any(is_edge);
        if follows_an_edge && !is_plain {
            continue;
        }
        if !columns.names_more_than_ends(rows) {
            let has_own_ends_below = recurs(index, columns.ends);
            if has_own_ends_below && columns.has_short_names {
                continue;
            }
            let series = record.get(columns.ends[0]).and_then(series_of);
            if has_own_ends_below
                || series.is_some() && vertices_of(columns.ends, rows).any(|name| series_of(name) == series)
            {
                warn(record, "an edge, since other rows have such ends; if it is a header, add a column `label` to it");
                continue;
            }
            if columns.has_short_names && !is_plain {
                warn(record, "a header row, not as an edge");
            }
        }
        records[..index].iter().for_each(|title| warn(title, "a title"));
        if let Some(name) = columns.unnamed_weight(record, rows) {
            warn(
                record,
                &format!("a header with no column `weight`, so the numbers under {} are ignored", quoted(name)),
            );
        }
        return (columns, rows);
    }

    let leading = preamble().count();
    let only_numbers_follow = leading < records.len() && records[leading..].iter().all(is_numeric);
    let body_width = records.get(records.len() / 2).map_or(0, |record| record.fields.len());
    let is_title = |&(index, record): &(usize, &Record)| {
        let has_no_numeric_end = record.fields.iter().take(2).all(|field| finite_number(field).is_none());
        let stands_out = record.fields.len() != body_width || only_numbers_follow && has_no_numeric_end;
        stands_out && (record.fields.len() != 2 || !recurs(index, [0, 1]))
    };
    let titles = preamble().enumerate().take_while(is_title).count();
    records[..titles].iter().for_each(|title| warn(title, "a title or header row, not as an edge"));
    if titles == 0 && leading > 0 && records.len() > MAX_PREAMBLE && !recurs(0, [0, 1]) {
        warn(&records[0], "an edge, though no other row names its ends; start a title or header with #");
    }
    (Columns::UNNAMED, &records[titles..])
}

/// The vertices in order of appearance, or by value if they are all numbers.
fn mentioned_vertices(columns: &Columns, rows: &[Record]) -> Vec<String> {
    let mut seen = FxHashSet::default();
    let mut names: Vec<_> =
        vertices_of(columns.ends, rows).filter(|&name| seen.insert(name)).map(str::to_owned).collect();
    if names.iter().all(|name| whole_number(name).is_some()) {
        names.sort_by_cached_key(|name| whole_number(name));
    }
    names
}

/// All `n` vertices, if the first row is `n m`, exactly `m` rows follow, and they fit `n` vertices.
fn counted_vertices(
    source: &Source,
    columns: &Columns,
    rows: &[Record],
    warnings: &mut Vec<Warning>,
) -> Result<Option<Vec<String>>, InputError> {
    let (first, edges) = (&rows[0], &rows[1..]);
    let ([n, m], None) = (&first.fields[..], columns.width) else { return Ok(None) };
    let Some((n, m)) = whole_number(n).zip(whole_number(m)) else { return Ok(None) };
    let mut warn = |message: String| warnings.push(source.warning(message).at_line(first.line));

    let mut names = mentioned_vertices(columns, edges);
    let canonical = |name: &String| whole_number(name).filter(|number| number.to_string() == *name);
    let numbers: Option<Vec<_>> = names.iter().map(canonical).collect();
    let base = usize::from(numbers.as_ref().is_none_or(|numbers| numbers.first() != Some(&0)));
    let fits = numbers.as_ref().map_or(names.len() <= n, |numbers| numbers.iter().all(|&number| number - base < n));
    if !fits {
        return Ok(None);
    }
    if m != edges.len() {
        if m > edges.len() && !names.iter().any(|name| *name == first.fields[1]) {
            warn(format!(
                "`{n} {m}` is read as an edge: as a header it would announce {m} edges, and {} follow",
                edges.len()
            ));
        }
        return Ok(None);
    }

    check_size(n, m).map_err(|cause| source.error(cause).at_line(first.line))?;
    warn(format!("`{n} {m}` is read as a header: {n} vertices and {m} edges"));
    if numbers.is_some() {
        return Ok(Some(Builder::numbered(base, n).names));
    }
    let taken: FxHashSet<_> = names.iter().cloned().collect();
    let unnamed = (1..).map(|k| format!("isolated-{k}")).filter(|name| !taken.contains(name));
    names.extend(unnamed.take(n - taken.len()));
    Ok(Some(names))
}

/// CSV with a header. An isolated vertex gets a row with an empty target.
pub(super) fn write(named: &NamedGraph, out: &mut impl Write) -> io::Result<()> {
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
