//! The writer of CPLEX's LP format.

use std::io::{self, Write};

use super::Shortest;
use super::portable::Portable;
use super::safe_names::{SafeNames, sanitize};

/// A line is wrapped once it is this long, which keeps it below the 560 characters that CPLEX reads.
const WRAP_COLUMN: usize = 100;

pub(super) fn write(program: &Portable, out: &mut impl Write) -> io::Result<()> {
    let mut names = SafeNames::default();
    let columns: Vec<_> = program.columns.iter().map(|column| names.claim(&column.name)).collect();
    let term = |(column, coefficient): (usize, f64)| format!("{} {}", signed(coefficient), columns[column]);
    let mut row_names = SafeNames::default();

    writeln!(out, "\\ {}\n{}", sanitize(program.name), if program.maximize { "Maximize" } else { "Minimize" })?;
    // Naming every column here keeps their order, and keeps those that no row uses.
    let costs = program.columns.iter().map(|column| column.cost).enumerate().map(term);
    write_wrapped([format!("{}:", row_names.claim("obj"))].into_iter().chain(costs), out)?;

    writeln!(out, "Subject To")?;
    for row in program.rows() {
        let sides: &[_] =
            if row.lower == row.upper { &[("=", row.lower)] } else { &[(">=", row.lower), ("<=", row.upper)] };
        for &(comparison, side) in sides.iter().filter(|(_, side)| side.is_finite()) {
            let filler = row.terms.is_empty().then_some((0, 0.0));
            let terms = row.terms.iter().copied().chain(filler).map(term);
            let label = format!("{}:", row_names.claim(&row.name));
            write_wrapped([label].into_iter().chain(terms).chain([format!("{comparison} {}", Shortest(side))]), out)?;
        }
    }

    writeln!(out, "Bounds")?;
    for (column, name) in program.columns.iter().zip(&columns) {
        match (column.lower, column.upper) {
            (0.0, f64::INFINITY) => {}
            (f64::NEG_INFINITY, f64::INFINITY) => writeln!(out, " {name} free")?,
            (lower, f64::INFINITY) => writeln!(out, " {name} >= {}", Shortest(lower))?,
            (lower, upper) => writeln!(out, " {} <= {name} <= {}", Shortest(lower), Shortest(upper))?,
        }
    }
    if program.columns.iter().any(|column| column.integer) {
        writeln!(out, "General")?;
        let integers = program.columns.iter().zip(&columns).filter(|(column, _)| column.integer);
        write_wrapped(integers.map(|(_, name)| name.clone()), out)?;
    }
    writeln!(out, "End")
}

fn signed(value: f64) -> String {
    format!("{} {}", if value < 0.0 { '-' } else { '+' }, Shortest(value.abs()))
}

fn write_wrapped(pieces: impl Iterator<Item = String>, out: &mut impl Write) -> io::Result<()> {
    let mut width = 0;
    for piece in pieces {
        if width > WRAP_COLUMN {
            write!(out, "\n  ")?;
            width = 0;
        }
        write!(out, " {piece}")?;
        width += piece.len() + 1;
    }
    writeln!(out)
}
