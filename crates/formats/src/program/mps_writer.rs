//! The writer of free MPS. It states every bound on which readers' defaults differ.

use std::io::{self, Write};

use super::portable::Portable;
use super::safe_names::{SafeNames, sanitize};
use super::{Column, Row, Shortest};

/// A row as MPS states it.
struct Record<'a> {
    name: String,
    row: &'a Row,
    kind: char,
    side: f64,
    range: Option<f64>,
}

fn records<'a>(rows: impl Iterator<Item = &'a Row>, names: &mut SafeNames) -> Vec<Record<'a>> {
    let mut records = Vec::new();
    for row in rows {
        let mut push =
            |kind, side, range| records.push(Record { name: names.claim(&row.name), row, kind, side, range });
        let width = row.upper - row.lower;
        if width == 0.0 {
            push('E', row.lower, None);
        } else if width > 0.0 && width.is_finite() && adds_up(row.lower, width, row.upper) {
            push('G', row.lower, Some(width));
        } else {
            for (kind, side) in [('G', row.lower), ('L', row.upper)] {
                if side.is_finite() {
                    push(kind, side, None);
                }
            }
        }
    }
    records
}

/// Whether a reader gets the upper side back, both in doubles and, as the checker of a certificate does, in the decimals
/// that are written.
fn adds_up(lower: f64, width: f64, upper: f64) -> bool {
    // A decimal of at most 15 digits is the shortest for its double.
    let millionths =
        |value: f64| Some((value * 1e6).round()).filter(|whole| whole.abs() < 1e15 && whole / 1e6 == value);
    let in_decimals = || Some(millionths(lower)? + millionths(width)? == millionths(upper)?);
    lower + width == upper && (lower == 0.0 || upper == 0.0 || in_decimals() == Some(true))
}

pub(super) fn write(program: &Portable, out: &mut impl Write) -> io::Result<()> {
    let mut names = SafeNames::default();
    let column_names: Vec<_> = program.columns.iter().map(|column| names.claim(&column.name)).collect();
    let mut names = SafeNames::default();
    let records = records(program.rows(), &mut names);
    let objective = names.claim("obj");

    writeln!(out, "NAME {}", sanitize(program.name))?;
    if program.maximize {
        writeln!(out, "OBJSENSE\n    MAX")?;
    }
    writeln!(out, "ROWS\n N  {objective}")?;
    let mut entries = vec![Vec::new(); program.columns.len()];
    for record in &records {
        writeln!(out, " {}  {}", record.kind, record.name)?;
        for &(column, coefficient) in &record.row.terms {
            entries[column].push((&record.name, coefficient));
        }
    }

    writeln!(out, "COLUMNS")?;
    let mut inside_markers = false;
    for ((column, name), entries) in program.columns.iter().zip(&column_names).zip(entries) {
        if column.integer != inside_markers {
            inside_markers = column.integer;
            write_marker(if inside_markers { "INTORG" } else { "INTEND" }, out)?;
        }
        let cost = (column.cost != 0.0 || entries.is_empty()).then_some((&objective, column.cost));
        for (row, coefficient) in cost.into_iter().chain(entries) {
            write_entry(name, row, coefficient, out)?;
        }
    }
    if inside_markers {
        write_marker("INTEND", out)?;
    }

    writeln!(out, "RHS")?;
    let sides = records.iter().map(|record| (&record.name, record.side));
    for (row, side) in sides.filter(|&(_, side)| side != 0.0) {
        write_entry("RHS", row, side, out)?;
    }
    writeln!(out, "RANGES")?;
    for (row, range) in records.iter().filter_map(|record| Some((&record.name, record.range?))) {
        write_entry("RNG", row, range, out)?;
    }
    writeln!(out, "BOUNDS")?;
    for (column, name) in program.columns.iter().zip(&column_names) {
        write_bounds(column, name, out)?;
    }
    writeln!(out, "ENDATA")
}

fn write_marker(kind: &str, out: &mut impl Write) -> io::Result<()> {
    writeln!(out, "    MARKER    'MARKER'                 '{kind}'")
}

fn write_entry(owner: &str, row: &str, value: f64, out: &mut impl Write) -> io::Result<()> {
    writeln!(out, "    {owner:8}  {row:8}  {}", Shortest(value))
}

fn write_bounds(column: &Column, name: &str, out: &mut impl Write) -> io::Result<()> {
    let mut bound = |kind: &str, value: Option<f64>| match value {
        Some(value) => writeln!(out, " {kind} BND       {name:8}  {}", Shortest(value)),
        None => writeln!(out, " {kind} BND       {name}"),
    };
    let &Column { lower, upper, integer, .. } = column;
    if lower == upper {
        return bound("FX", Some(lower));
    }
    if lower.is_infinite() {
        bound(if upper.is_infinite() { "FR" } else { "MI" }, None)?;
    } else if lower != 0.0 || upper < 0.0 {
        bound("LO", Some(lower))?;
    }
    if upper.is_finite() {
        bound("UP", Some(upper))?;
    } else if integer && lower.is_finite() {
        bound("PL", None)?;
    }
    Ok(())
}
