//! The lines of the numeric formats, cut into words at spaces, tabs, commas and semicolons.

use std::fmt::Display;
use std::io::{self, Write};
use std::ops::{Range, RangeInclusive};

use smallvec::SmallVec;

use crate::diagnostic::quoted;
use crate::limits::MAX_MAGNITUDE;
use crate::{InputError, Source};

/// How many lines a format is recognised by.
pub(crate) const SAMPLED_LINES: usize = 100;

/// What a word takes in its [`Line`], and as a number in a growing vector.
pub(crate) const WORD_BYTES: usize = 48;

/// A line that holds at least one word.
#[derive(Clone)]
pub(crate) struct Line<'a> {
    source: &'a Source,
    text: &'a str,
    pub(crate) number: usize,
    pub(crate) words: SmallVec<&'a str, 4>,
}

pub(crate) fn is_comment(text: &str) -> bool {
    text.starts_with(['#', '%']) || text.starts_with("//")
}

pub(crate) fn split(text: &str) -> impl Iterator<Item = &str> {
    text.split([' ', '\t', ',', ';', '"']).filter(|word| !word.is_empty())
}

/// The lines that are neither blank nor comments.
pub(crate) fn lines(source: &Source) -> impl Iterator<Item = Line<'_>> + Clone {
    source.lines().filter_map(move |(number, text)| {
        let words: SmallVec<_, _> = split(text).take_while(|word| !is_comment(word)).collect();
        (!words.is_empty()).then_some(Line { source, text, number, words })
    })
}

/// Takes from the source's allowance what a reader of numbers keeps for each line and for each word.
pub(crate) fn take_room(source: &Source, line_bytes: usize, word_bytes: usize) -> Result<(), InputError> {
    let mut meter = source.meter();
    for (_, text) in source.lines() {
        meter.take(line_bytes)?;
        split(text).try_for_each(|_| meter.take(word_bytes))?;
    }
    Ok(())
}

/// A string of digits as a number; `usize::MAX` if it is too long.
pub(crate) fn whole_number(word: &str) -> Option<usize> {
    (!word.is_empty() && word.bytes().all(|byte| byte.is_ascii_digit())).then(|| word.parse().unwrap_or(usize::MAX))
}

pub(crate) fn finite_number(word: &str) -> Option<f64> {
    word.parse().ok().filter(|value: &f64| value.is_finite())
}

impl Line<'_> {
    pub(crate) fn error(&self, cause: impl Into<String>) -> InputError {
        self.source.error(cause).at_line(self.number)
    }

    pub(crate) fn expected(&self, what: &str) -> InputError {
        self.error(format!("expected {what}, found {}", quoted(self.text.trim())))
    }

    pub(crate) fn is_whole_numbers(&self) -> bool {
        self.words.iter().all(|word| whole_number(word).is_some())
    }

    /// The line as exactly `N` whole numbers.
    pub(crate) fn whole_numbers<const N: usize>(&self) -> Option<[usize; N]> {
        self.words.iter().map(|word| whole_number(word)).collect::<Option<SmallVec<_, 4>>>()?[..].try_into().ok()
    }

    /// The position in `numbers` of the vertex that `word` names.
    pub(crate) fn vertex(&self, word: &str, numbers: &Range<usize>) -> Result<usize, InputError> {
        match whole_number(word) {
            Some(number) if numbers.contains(&number) => Ok(number - numbers.start),
            _ if numbers.is_empty() => Err(self.error("the graph is declared to have no vertex")),
            _ => {
                Err(self.error(format!("{} is no vertex from {} to {}", quoted(word), numbers.start, numbers.end - 1)))
            }
        }
    }
}

/// The lines from the first that starts with a number. What comes before it is a title or a header row.
pub(crate) fn lines_after_title(source: &Source) -> impl Iterator<Item = Line<'_>> + Clone {
    lines(source).skip_while(|line| line.words[0].starts_with(|c: char| !c.is_ascii_digit() && !"+-.".contains(c)))
}

/// A word with the number of its line, for the formats in which line breaks mean nothing.
#[derive(Clone, Copy)]
pub(crate) struct Word<'a> {
    source: &'a Source,
    pub(crate) text: &'a str,
    pub(crate) line: usize,
}

impl<'a> Line<'a> {
    pub(crate) fn into_words(self) -> impl Iterator<Item = Word<'a>> + Clone {
        self.words.into_iter().map(move |text| Word { source: self.source, text, line: self.number })
    }
}

impl<'a> Word<'a> {
    pub(crate) fn new(source: &'a Source, text: &'a str, line: usize) -> Self {
        Self { source, text, line }
    }

    pub(crate) fn error(self, cause: impl Into<String>) -> InputError {
        self.source.error(cause).at_line(self.line)
    }

    pub(crate) fn expected(self, what: impl Display) -> InputError {
        self.error(format!("expected {what}, found {}", quoted(self.text)))
    }

    /// The word as a whole number in the range, where `what` says what it counts or names.
    pub(crate) fn whole(self, what: &str, range: RangeInclusive<usize>) -> Result<usize, InputError> {
        let number = whole_number(self.text).filter(|number| range.contains(number));
        number.ok_or_else(|| self.expected(format_args!("{what} from {} to {}", range.start(), range.end())))
    }

    /// The word as a cost, a weight or a coordinate.
    pub(crate) fn magnitude(self, what: &str) -> Result<f64, InputError> {
        match finite_number(self.text) {
            Some(value) if value.abs() <= MAX_MAGNITUDE => Ok(value),
            Some(_) => Err(self.expected(format_args!("{what} within the limit of {MAX_MAGNITUDE:e}"))),
            None => Err(self.expected(what)),
        }
    }
}

/// Writes the words with spaces between them, and ends the line.
pub(crate) fn write_line(out: &mut impl Write, words: impl IntoIterator<Item: Display>) -> io::Result<()> {
    let words: Vec<_> = words.into_iter().map(|word| word.to_string()).collect();
    writeln!(out, "{}", words.join(" "))
}
