//! A file that holds one whole number, for a problem whose instances are only a size.

use std::ops::RangeInclusive;

use crate::words::{Line, lines_after_title};
use crate::{InputError, Parsed, Source};

/// Reads the number. `what` says what it counts, like "a number of marks".
///
/// # Errors
/// If the file holds anything but a title, comments and one whole number in the range.
pub fn read_count(source: &Source, what: &str, range: RangeInclusive<usize>) -> Result<Parsed<usize>, InputError> {
    source.refuse_if_blank()?;
    let mut words = lines_after_title(source).flat_map(Line::into_words);
    let count = words.next().ok_or_else(|| source.cut_short(format_args!("it lacks {what}")))?.whole(what, range)?;
    match words.next() {
        Some(extra) => Err(extra.expected(format_args!("the end of the file after {what}"))),
        None => Ok(source.parsed(count, Vec::new())),
    }
}
