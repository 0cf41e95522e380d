//! The vertices that a table's cells name.
//!
//! Every spelling is a vertex, so a slip in a name silently changes the graph. The likely slips get a warning.

use rustc_hash::FxHashMap;
use unicode_normalization::UnicodeNormalization;

use super::{Cell, CellSet, Row, Table};
use crate::diagnostic::quoted;
use crate::graph::builder::Builder;
use crate::words::{finite_number, whole_number};
use crate::{InputError, Warning};

/// A name stands out among numbers if there are at least this many numbers for each such name.
const NUMBERS_PER_STRAY: usize = 5;

const EXACT_INTEGERS: f64 = (1u64 << 53) as f64;

/// The vertex that each cell names.
pub(super) struct Vertices(Vec<usize>);

impl Vertices {
    /// Adds a vertex to the builder for each of the `mentioned` cells of `rows`: in order of appearance, or by value if they
    /// are all whole numbers. `1.0` is the vertex `1` if there is one, for that is the work of pandas or a spreadsheet.
    pub(super) fn of(
        table: &Table,
        rows: &[Row],
        mentioned: &CellSet,
        builder: &mut Builder,
    ) -> Result<Self, InputError> {
        let line_of =
            |name: &str| rows.iter().find(|&&row| table.fields(row).contains(&name)).map_or(1, |row| row.line());
        let plain_twin = |cell: Cell| {
            let name = table.text(cell);
            let value =
                whole_value(name).filter(|_| name.contains('.') || name.contains("E+") || name.contains("e+"))?;
            table.numbers.get(value.to_string().as_str()).copied().filter(|&twin| mentioned.contains(twin))
        };
        let (mut own, mut twins) = (Vec::new(), Vec::new());
        for &cell in &mentioned.members {
            match plain_twin(cell) {
                Some(twin) => twins.push((cell, twin)),
                None => own.push(cell),
            }
        }
        if own.iter().all(|&cell| whole_number(table.text(cell)).is_some()) {
            own.sort_by_cached_key(|&cell| whole_number(table.text(cell)));
        }

        let mut numbers = vec![usize::MAX; table.texts.len()];
        for cell in own {
            numbers[cell.index()] = builder.add_vertex(table.text(cell))?;
        }
        for &(cell, twin) in &twins {
            numbers[cell.index()] = numbers[twin.index()];
        }
        if let Some((name, twin)) = twins.first().map(|&(cell, twin)| (table.text(cell), table.text(twin))) {
            let message = format!("{} and {} are read as one vertex", quoted(twin), quoted(name));
            builder.warnings.push(table.source.warning(message).at_line(line_of(name)));
        }
        let slip = likely_slip(table, &builder.names, line_of);
        builder.warnings.extend(slip);
        Ok(Self(numbers))
    }

    /// The vertices of a graph whose names are the whole numbers from `first` on.
    pub(super) fn by_value(table: &Table, mentioned: &CellSet, first: usize) -> Self {
        let mut numbers = vec![usize::MAX; table.texts.len()];
        for &cell in &mentioned.members {
            numbers[cell.index()] = table.whole(cell).map_or(usize::MAX, |value| value - first);
        }
        Self(numbers)
    }

    pub(super) fn get(&self, cell: Cell) -> usize {
        self.0[cell.index()]
    }
}

fn whole_value(name: &str) -> Option<f64> {
    finite_number(name).filter(|value| value.fract() == 0.0 && value.abs() < EXACT_INTEGERS)
}

/// At most one warning about the distinct `names`. `line_of` finds where a name first stands.
fn likely_slip(table: &Table, names: &[String], line_of: impl Fn(&str) -> usize) -> Option<Warning> {
    if names.iter().all(|name| whole_number(name).is_some() && (name == "0" || !name.starts_with('0'))) {
        return None;
    }
    let warning = |name: &str, message: String| Some(table.source.warning(message).at_line(line_of(name)));
    let mut first_spellings = FxHashMap::default();
    for name in names {
        if name.contains('\n') {
            return warning(
                name,
                format!("the vertex {} has a line break in its name; is a quote astray?", quoted(name)),
            );
        } else if let Some(other) = first_spellings.insert(likeness(name), name) {
            return warning(name, format!("{} and {} are read as two vertices", quoted(other), quoted(name)));
        }
    }

    let strays: Vec<_> = names.iter().filter(|name| finite_number(name).is_none()).collect();
    let stray = strays.first().filter(|_| strays.len() * (NUMBERS_PER_STRAY + 1) <= names.len())?;
    warning(stray, format!("{} is read as a vertex, though most vertices are numbers", quoted(stray)))
}

/// What names have in common if they differ only in notation, case, Unicode form or a final punctuation mark.
fn likeness(name: &str) -> String {
    let plain: String = name.trim_end_matches(['.', ',', ';', ':']).nfkc().collect();
    match whole_value(&plain) {
        Some(value) => value.to_string(),
        // `a` and `A` are how mathematicians name two vertices.
        None if plain.chars().filter(|letter| letter.is_alphabetic()).count() <= 1 => plain,
        None => plain.to_lowercase(),
    }
}
