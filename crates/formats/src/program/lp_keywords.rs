//! The keywords of an LP file, told from variables of the same names.
//!
//! Modelling tools let a variable be called `end` or `bin`, and a whole file may stand on one line. So no word is
//! reserved and no line break is needed: a word opens a section where a variable would make no sense.

use super::Column;
use super::lp_tokens::{Kind, Token};

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Section {
    Constraints,
    Bounds,
    Integers,
    Binaries,
    End,
    Unsupported(&'static str),
}

/// Where the reader is when it meets a word.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Place {
    /// At the objective's start, or after a number that may be a coefficient or its constant.
    InObjective,
    /// Between two statements of a section.
    Statement(Section),
}

/// Each keyword with spaces between its tokens. Longer keywords come before those that they start with.
const KEYWORDS: [(&[&str], Section); 9] = [
    (&["subject to", "such that", "s.t.", "st.", "st", "lazy constraints"], Section::Constraints),
    (&["general constraints", "pwlobj"], Section::Unsupported("general and piecewise-linear constraints")),
    (&["bounds", "bound"], Section::Bounds),
    (&["generals", "general", "gen", "integers", "integer", "int"], Section::Integers),
    (&["binaries", "binary", "bin"], Section::Binaries),
    (&["semi - continuous", "semis", "semi"], Section::Unsupported("semi-continuous and semi-integer columns")),
    (&["sos"], Section::Unsupported("special ordered sets (SOS)")),
    (&["user cuts"], Section::Unsupported("user cuts")),
    (&["end"], Section::End),
];

/// Whether `word`, in lower case, asks for a maximum or for a minimum.
pub(super) fn direction(word: &str) -> Option<bool> {
    match word {
        "min" | "minimize" | "minimise" | "minimum" => Some(false),
        "max" | "maximize" | "maximise" | "maximum" => Some(true),
        _ => None,
    }
}

/// Whether some reader could take `word`, in lower case, for the start of a keyword.
pub(super) fn is_reserved(word: &str) -> bool {
    let mut keywords = KEYWORDS.iter().flat_map(|(keywords, _)| keywords.iter());
    direction(word).is_some() || keywords.any(|keyword| keyword.split(' ').next() == Some(word))
}

pub(super) struct Keywords<'a> {
    tokens: &'a [Token<'a>],
    /// The position of the last word `end`.
    last_end: Option<usize>,
}

impl<'a> Keywords<'a> {
    pub(super) fn new(tokens: &'a [Token<'a>]) -> Self {
        Self { tokens, last_end: tokens.iter().rposition(|token| token.is_word("end")) }
    }

    pub(super) fn is_one_line(&self) -> bool {
        self.last_end.is_some_and(|end| self.tokens[end].line == self.tokens[0].line)
    }

    /// The section that the tokens from `position` spell, and how many they are.
    fn spelled(&self, position: usize) -> Option<(Section, usize)> {
        let rest = &self.tokens[position..];
        if rest[0].kind != Kind::Name {
            return None;
        }
        let length = |keyword: &&str| {
            let is_there =
                |(word, token): (&str, &Token)| token.text.eq_ignore_ascii_case(word) && token.line == rest[0].line;
            keyword.split(' ').zip(rest).all(is_there).then(|| keyword.split(' ').count())
        };
        KEYWORDS.iter().find_map(|&(keywords, section)| Some((section, keywords.iter().find_map(length)?)))
    }

    /// The section that opens at `position`, and the number of its tokens. `column` finds the variable that is spelled
    /// like the word there, if the file has had one so far.
    pub(super) fn at<'c, N: 'c>(
        &self,
        position: usize,
        place: Place,
        column: impl FnOnce() -> Option<&'c Column<N>>,
    ) -> Option<(Section, usize)> {
        let (section, length) = self.spelled(position)?;
        if length > 1 || section == Section::End && self.tokens[position + 1].kind == Kind::EndOfFile {
            return Some((section, length));
        }
        let (word, next, column) = (self.tokens[position], self.tokens[position + 1], column());
        let starts_line = self.tokens[position - 1].line < word.line;
        let is_compared = matches!(next.kind, Kind::Comparison(_));
        let is_added_to = matches!(next.kind, Kind::Sign(_)) && next.line == word.line;
        // The first row or bound may start with a sign, on the line of its keyword.
        let takes_a_sign = matches!(section, Section::Constraints | Section::Bounds) && column.is_none();
        let is_in_a_sum = is_compared || is_added_to && !takes_a_sign;
        let is_variable = match place {
            Place::InObjective if starts_line => {
                is_in_a_sum || self.spelled(position + 1).is_some_and(|(next, _)| next == Section::Constraints)
            }
            // In `max 2 x + 5 st c: x <= 1` the 5 is a constant, and in `max 2 x + 5 st subject to` it is not.
            Place::InObjective => {
                section != Section::Constraints
                    || next.line > word.line
                    || is_added_to
                    || self.spelled(position + 1).is_some()
            }
            Place::Statement(Section::Integers | Section::Binaries) if section == Section::End => {
                column.is_some() && self.last_end != Some(position)
            }
            // A variable is declared once, so a second `bin` is the section.
            Place::Statement(Section::Integers | Section::Binaries) => column.is_some_and(|column| !column.integer),
            Place::Statement(Section::Bounds) => is_compared || next.is_word("free") && next.line == word.line,
            Place::Statement(_) => is_in_a_sum || !starts_line && column.is_some(),
        };
        (!is_variable).then_some((section, length))
    }

    /// Whether a word that is taken as a variable in a list of integers could as well have opened a section. A file whose
    /// keywords are in capitals leaves no doubt about `bin`.
    pub(super) fn is_doubtful(&self, position: usize) -> bool {
        let is_capitalized = |token: &Token| token.text.starts_with(|letter: char| letter.is_ascii_uppercase());
        let word = &self.tokens[position];
        self.spelled(position).is_some_and(|(section, _)| section != Section::End)
            && self.tokens[position - 1].line < word.line
            && is_capitalized(word) == is_capitalized(&self.tokens[0])
    }
}
