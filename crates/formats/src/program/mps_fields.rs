//! The lines of an MPS file: section headers, and data cut into fields.

use std::ops::Range;

use smallvec::SmallVec;

use super::Number;
use crate::diagnostic::quoted;

/// The columns of the six fields of fixed MPS.
const FIXED_FIELDS: [Range<usize>; 6] = [1..3, 4..12, 14..22, 24..36, 39..47, 49..61];

pub(super) type Fields<'a> = SmallVec<&'a str, 6>;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Layout {
    Free,
    Fixed,
}

impl Layout {
    /// The fields of a data line that are not blank.
    pub(super) fn split(self, line: &str) -> Result<Fields<'_>, String> {
        if self == Self::Free {
            return Ok(line.split_ascii_whitespace().collect());
        }
        let misaligned = || "the line does not keep to the columns of fixed MPS".to_owned();
        let cut = |range: Range<usize>| line.get(range.start.min(line.len())..range.end.min(line.len()));
        let mut fields = Fields::new();
        let mut gap_start = 0;
        for columns in FIXED_FIELDS {
            let (gap, field) = cut(gap_start..columns.start).zip(cut(columns.clone())).ok_or_else(misaligned)?;
            if !gap.trim_ascii().is_empty() {
                return Err(misaligned());
            }
            fields.extend(Some(field.trim_ascii()).filter(|field| !field.is_empty()));
            gap_start = columns.end;
        }
        // Card numbers may stand further right, but a value must not run over its last column.
        match line.as_bytes().get(gap_start) {
            Some(byte) if !byte.is_ascii_whitespace() => Err(misaligned()),
            _ => Ok(fields),
        }
    }
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Section {
    Name,
    ObjectiveSense,
    ObjectiveName,
    Rows,
    Columns,
    RightHandSides,
    Ranges,
    Bounds,
    End,
    Unsupported(&'static str),
}

impl Section {
    /// The section that `line` opens, and the rest of the line.
    ///
    /// Free MPS lets data start in the first column, and a column may be named `RHS`. But no data line has a single
    /// field, and the headers that take an argument stand either before the rows or unindented.
    pub(super) fn opened_by(line: &str, current: Self) -> Option<(Self, &str)> {
        let trimmed = line.trim_ascii();
        let (word, rest) =
            trimmed.split_at(trimmed.bytes().position(|b| b.is_ascii_whitespace()).unwrap_or(trimmed.len()));
        let rest = rest.trim_ascii_start();
        let in_preamble = matches!(current, Self::Name | Self::ObjectiveSense | Self::ObjectiveName);
        let alone = rest.is_empty() || rest.starts_with(['$', '*']) && line.starts_with(word);
        let has_one_argument = || line.starts_with(word) && !rest.contains([' ', '\t']);
        if !(alone || in_preamble || has_one_argument()) {
            return None;
        }
        let section = match word.to_ascii_uppercase().as_str() {
            "NAME" if in_preamble => Self::Name,
            "OBJSENSE" | "OBJSENS" => Self::ObjectiveSense,
            "OBJNAME" => Self::ObjectiveName,
            "ROWS" | "LAZYCONS" => Self::Rows,
            "COLUMNS" => Self::Columns,
            "RHS" => Self::RightHandSides,
            "RANGES" => Self::Ranges,
            "BOUNDS" => Self::Bounds,
            "ENDATA" => Self::End,
            "SOS" | "SETS" => Self::Unsupported("special ordered sets (SOS)"),
            "QUADOBJ" | "QMATRIX" | "QSECTION" | "QCMATRIX" => Self::Unsupported("quadratic terms"),
            "CSECTION" => Self::Unsupported("cones (CSECTION)"),
            "INDICATORS" => Self::Unsupported("indicator constraints"),
            "USERCUTS" => Self::Unsupported("user cuts (USERCUTS)"),
            "GENCONS" | "PWLOBJ" => Self::Unsupported("general and piecewise-linear constraints"),
            _ => return None,
        };
        Some((section, rest))
    }
}

/// Cuts off a trailing comment. Names may start with `$` or `*` too, so a known name opens none.
pub(super) fn without_comment<'f, 'a>(fields: &'f [&'a str], is_name: impl Fn(&str) -> bool) -> &'f [&'a str] {
    const SHORTEST_LINE: usize = 2;
    let opens_comment = |&index: &usize| fields[index].starts_with(['$', '*']) && !is_name(fields[index]);
    &fields[..(SHORTEST_LINE..fields.len()).find(opens_comment).unwrap_or(fields.len())]
}

/// A number, also with Fortran's `D` for the exponent, or infinity.
pub(super) fn number<N: Number>(field: &str) -> Result<N, String> {
    let value = field.parse().or_else(|_| field.replace(['D', 'd'], "e").parse::<f64>());
    value
        .ok()
        .filter(|value| !value.is_nan())
        .map(|value| N::stated(field, value))
        .ok_or_else(|| format!("expected a number, found {}", quoted(field)))
}
