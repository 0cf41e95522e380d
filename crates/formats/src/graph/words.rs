//! The lines of the numeric formats, cut into words at spaces, tabs, commas and semicolons.

use std::ops::Range;

use smallvec::SmallVec;

use crate::diagnostic::quoted;
use crate::{InputError, Source};

/// How many lines a format is recognised by.
pub(super) const SAMPLED_LINES: usize = 100;

/// A line that holds at least one word.
#[derive(Clone)]
pub(super) struct Line<'a> {
    source: &'a Source,
    text: &'a str,
    pub(super) number: usize,
    pub(super) words: SmallVec<[&'a str; 4]>,
}

pub(super) fn is_comment(text: &str) -> bool {
    text.starts_with(['#', '%']) || text.starts_with("//")
}

pub(super) fn split(text: &str) -> impl Iterator<Item = &str> {
    text.split([' ', '\t', ',', ';', '"']).filter(|word| !word.is_empty())
}

/// The lines that are neither blank nor comments.
pub(super) fn lines(source: &Source) -> impl Iterator<Item = Line<'_>> + Clone {
    source.lines().filter_map(move |(number, text)| {
        let words: SmallVec<_> = split(text).take_while(|word| !is_comment(word)).collect();
        (!words.is_empty()).then_some(Line { source, text, number, words })
    })
}

/// A string of digits as a number; `usize::MAX` if it is too long.
pub(super) fn whole_number(word: &str) -> Option<usize> {
    (!word.is_empty() && word.bytes().all(|byte| byte.is_ascii_digit())).then(|| word.parse().unwrap_or(usize::MAX))
}

pub(super) fn finite_number(word: &str) -> Option<f64> {
    word.parse().ok().filter(|value: &f64| value.is_finite())
}

impl Line<'_> {
    pub(super) fn error(&self, cause: impl Into<String>) -> InputError {
        self.source.error(cause).at_line(self.number)
    }

    pub(super) fn expected(&self, what: &str) -> InputError {
        self.error(format!("expected {what}, found {}", quoted(self.text.trim())))
    }

    pub(super) fn is_whole_numbers(&self) -> bool {
        self.words.iter().all(|word| whole_number(word).is_some())
    }

    /// The line as exactly `N` whole numbers.
    pub(super) fn whole_numbers<const N: usize>(&self) -> Option<[usize; N]> {
        self.words.iter().map(|word| whole_number(word)).collect::<Option<SmallVec<[_; 4]>>>()?[..].try_into().ok()
    }

    /// The position in `numbers` of the vertex that `word` names.
    pub(super) fn vertex(&self, word: &str, numbers: &Range<usize>) -> Result<usize, InputError> {
        match whole_number(word) {
            Some(number) if numbers.contains(&number) => Ok(number - numbers.start),
            _ if numbers.is_empty() => Err(self.error("the graph is declared to have no vertex")),
            _ => {
                Err(self.error(format!("{} is no vertex from {} to {}", quoted(word), numbers.start, numbers.end - 1)))
            }
        }
    }
}
