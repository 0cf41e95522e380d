//! A cursor in a text, for the formats in which line breaks mean nothing.

use crate::diagnostic::quoted;
use crate::{InputError, Source};

/// Brackets may be open this many at a time, which keeps a parser's stack small.
const MAX_DEPTH: usize = 64;

#[derive(Clone)]
pub(super) struct Scanner<'a> {
    source: &'a Source,
    pub(super) rest: &'a str,
    pub(super) line: usize,
}

impl<'a> Scanner<'a> {
    pub(super) fn new(source: &'a Source) -> Self {
        let mut scanner = Self { source, rest: source.text(), line: 1 };
        scanner.skip_blanks();
        scanner
    }

    fn step(&mut self, length: usize) -> &'a str {
        let taken;
        (taken, self.rest) = self.rest.split_at(length);
        self.line += taken.bytes().filter(|&byte| byte == b'\n').count();
        taken
    }

    /// Steps over space, and over comments after `#` or `//` and between `/*` and `*/`.
    fn skip_blanks(&mut self) {
        loop {
            self.step(self.rest.len() - self.rest.trim_start().len());
            let end = match self.rest.as_bytes() {
                [b'#', ..] | [b'/', b'/', ..] => "\n",
                [b'/', b'*', ..] => "*/",
                _ => return,
            };
            self.step(self.rest.find(end).map_or(self.rest.len(), |at| at + end.len()));
        }
    }

    /// Takes this many bytes, and goes on to what follows them.
    pub(super) fn take(&mut self, length: usize) -> &'a str {
        let taken = self.step(length);
        self.skip_blanks();
        taken
    }

    /// Takes `mark` if it comes next.
    pub(super) fn eat(&mut self, mark: &str) -> bool {
        let is_next = self.rest.starts_with(mark);
        if is_next {
            self.take(mark.len());
        }
        is_next
    }

    pub(super) fn require(&mut self, mark: &str) -> Result<(), InputError> {
        if self.eat(mark) { Ok(()) } else { Err(self.expected(&format!("`{mark}`"))) }
    }

    /// Takes the letters up to the first that `ends` the word, if there are any.
    pub(super) fn word(&mut self, ends: impl Fn(char) -> bool) -> Option<&'a str> {
        let length = self.rest.find(|letter: char| letter.is_whitespace() || ends(letter)).unwrap_or(self.rest.len());
        (length > 0).then(|| self.take(length))
    }

    /// Takes the text that the next letter opens and closes, and returns its inside as it is written.
    pub(super) fn quoted(&mut self, has_escapes: bool) -> Result<&'a str, InputError> {
        let (quote, mut is_escaped) = (self.rest.as_bytes()[0], false);
        let is_end = |byte: u8| {
            let is_end = byte == quote && !is_escaped;
            is_escaped = has_escapes && byte == b'\\' && !is_escaped;
            is_end
        };
        let length = self.rest[1..].bytes().position(is_end).ok_or_else(|| self.error("a quote is not closed"))?;
        Ok(&self.take(length + 2)[1..=length])
    }

    pub(super) fn error(&self, cause: impl Into<String>) -> InputError {
        self.source.error(cause).at_line(self.line)
    }

    pub(super) fn expected(&self, what: &str) -> InputError {
        match self.rest.lines().next() {
            Some(found) => self.error(format!("expected {what}, found {}", quoted(found))),
            None => self.source.cut_short(format_args!("it lacks {what}")),
        }
    }

    pub(super) fn check_depth(&self, depth: usize) -> Result<(), InputError> {
        if depth > MAX_DEPTH { Err(self.error(format!("more than {MAX_DEPTH} brackets are open"))) } else { Ok(()) }
    }
}
