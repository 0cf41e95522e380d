//! What a reader has to say about a file: an error, or warnings beside the value.

use std::fmt;

use crate::allowance::Limit;

/// Why a file cannot be used. It prints as `file:line: cause`.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct InputError(Remark, Option<Limit>);

impl InputError {
    /// An error about the file as a whole.
    pub fn new(file: impl Into<String>, cause: impl Into<String>) -> Self {
        Self(Remark { file: file.into(), line: None, text: cause.into() }, None)
    }

    /// The same error, placed on a line. Lines count from 1.
    #[must_use]
    pub fn at_line(self, line: usize) -> Self {
        Self(Remark { line: Some(line), ..self.0 }, self.1)
    }

    pub(crate) fn with_limit(self, limit: Limit) -> Self {
        Self(self.0, Some(limit))
    }

    /// Whether the [allowance](crate::Allowance) ran out, so that no other reading of the file is worth trying.
    pub(crate) fn is_limit(&self) -> bool {
        self.1.is_some()
    }

    /// Whether nothing is known against the file, and its [allowance](crate::Allowance) asked reading to stop.
    pub fn is_stop(&self) -> bool {
        self.1 == Some(Limit::Stop)
    }

    /// The file's name.
    pub fn file(&self) -> &str {
        &self.0.file
    }

    /// The line, if the fault has one.
    pub fn line(&self) -> Option<usize> {
        self.0.line
    }

    /// What is wrong.
    pub fn cause(&self) -> &str {
        &self.0.text
    }
}

impl fmt::Display for InputError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.fmt(f)
    }
}

impl std::error::Error for InputError {}

/// A choice that a reader made, which the file's owner should know about. It prints as `file:line: message`.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Warning(Remark);

impl Warning {
    /// A warning about the file as a whole.
    pub fn new(file: impl Into<String>, message: impl Into<String>) -> Self {
        Self(Remark { file: file.into(), line: None, text: message.into() })
    }

    /// The same warning, placed on a line. Lines count from 1.
    #[must_use]
    pub fn at_line(self, line: usize) -> Self {
        Self(Remark { line: Some(line), ..self.0 })
    }
}

impl fmt::Display for Warning {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.fmt(f)
    }
}

#[derive(Clone, Debug, PartialEq, Eq)]
struct Remark {
    file: String,
    line: Option<usize>,
    text: String,
}

impl fmt::Display for Remark {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.line {
            Some(line) => write!(f, "{}:{line}: {}", self.file, self.text),
            None => write!(f, "{}: {}", self.file, self.text),
        }
    }
}

/// What a reader made of a file.
#[derive(Clone, Debug)]
pub struct Parsed<T> {
    /// The file's content.
    pub value: T,
    /// The reader's warnings, after those of [`Source::warnings`](crate::Source::warnings).
    pub warnings: Vec<Warning>,
}

impl<T> Parsed<T> {
    /// Changes the value and keeps the warnings.
    pub fn map<U>(self, change: impl FnOnce(T) -> U) -> Parsed<U> {
        Parsed { value: change(self.value), warnings: self.warnings }
    }
}

/// A format's name that is not among the known ones.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct UnknownFormat {
    pub(crate) name: String,
    pub(crate) known: String,
}

impl fmt::Display for UnknownFormat {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "unknown format {}; the formats are {}", quoted(&self.name), self.known)
    }
}

impl std::error::Error for UnknownFormat {}

/// A piece of a file, made fit for a one-line message: short, and free of control characters.
pub(crate) fn quoted(text: &str) -> String {
    const MAX_SHOWN: usize = 60;
    let shown: String = text.chars().take(MAX_SHOWN).map(|c| if c.is_control() { ' ' } else { c }).collect();
    let ellipsis = if text.chars().nth(MAX_SHOWN).is_some() { "..." } else { "" };
    format!("`{shown}{ellipsis}`")
}
