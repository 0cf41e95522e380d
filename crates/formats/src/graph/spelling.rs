//! In an edge list every spelling is a vertex, so a slip in a name silently changes the graph. This finds the likely ones.

use rustc_hash::FxHashMap;
use unicode_normalization::UnicodeNormalization;

use crate::diagnostic::quoted;
use crate::words::{finite_number, whole_number};
use crate::{InputError, Source, Warning};

/// A name stands out among numbers if there are at least this many numbers for each such name.
const NUMBERS_PER_STRAY: usize = 5;

/// At most one warning about the distinct `names`. `line_of` finds where a name first stands.
///
/// One whole number in two notations, `1` and `1.0`, is refused: it is the work of a spreadsheet, and two vertices
/// cannot have been meant.
pub(super) fn check(
    source: &Source,
    names: &[String],
    line_of: impl Fn(&str) -> usize,
) -> Result<Option<Warning>, InputError> {
    if names.iter().all(|name| whole_number(name).is_some() && (name == "0" || !name.starts_with('0'))) {
        return Ok(None);
    }
    let mut warning = None;
    let mut first_spellings = FxHashMap::default();
    for name in names {
        let Some(other) = first_spellings.insert(likeness(name), name) else { continue };
        let pair = format!("{} and {}", quoted(other), quoted(name));
        let notations = [other, name].map(|name| finite_number(name).map(|_| whole_number(name).is_some()));
        if notations == [Some(true), Some(false)] || notations == [Some(false), Some(true)] {
            return Err(source
                .error(format!("{pair} are one number; write each vertex in one way"))
                .at_line(line_of(name)));
        }
        warning
            .get_or_insert_with(|| source.warning(format!("{pair} are read as two vertices")).at_line(line_of(name)));
    }

    let strays: Vec<_> = names.iter().filter(|name| finite_number(name).is_none()).collect();
    let stray = strays.first().filter(|_| strays.len() * (NUMBERS_PER_STRAY + 1) <= names.len());
    let message = |name: &str| format!("{} is read as a vertex, though most vertices are numbers", quoted(name));
    Ok(warning.or_else(|| stray.map(|name| source.warning(message(name)).at_line(line_of(name)))))
}

/// What names have in common if they differ only in notation, case, Unicode form or a final full stop.
fn likeness(name: &str) -> String {
    const EXACT_INTEGERS: f64 = (1u64 << 53) as f64;
    let plain: String = name.trim_end_matches('.').nfkc().collect();
    match finite_number(&plain).filter(|value| value.fract() == 0.0 && value.abs() < EXACT_INTEGERS) {
        Some(value) => value.to_string(),
        // `a` and `A` are how mathematicians name two vertices.
        None if plain.chars().filter(|letter| letter.is_alphabetic()).count() <= 1 => plain,
        None => plain.to_lowercase(),
    }
}
