//! A certificate as a stream of words. Every format is read through it.

use std::fmt::{Display, Write};
use std::io::{self, BufRead, BufReader, Cursor, ErrorKind, Read};
use std::ops::RangeInclusive;
use std::str::FromStr;

use flate2::bufread::MultiGzDecoder;

use crate::Flaw;
use crate::limits::{DEFAULT_MEMORY_BYTES, MAX_WORD_BYTES};

const GZIP_MAGIC: [u8; 2] = [0x1f, 0x8b];
const BUFFER_BYTES: usize = 1 << 16;

/// A message quotes this many characters of a word.
const QUOTED_LENGTH: usize = 40;

/// A certificate that is being read, gzipped or not, with the limits of its check.
///
/// Words are set apart by white space, and a brace is a word by itself. Lines that begin with `%` before the first word
/// are comments.
pub struct Certificate<'a> {
    input: Box<dyn BufRead + 'a>,
    has_begun: bool,
    word: Vec<u8>,
    /// Whether `word` has only been looked at.
    is_ahead: bool,
    line: u64,
    step: String,
    memory_limit: usize,
    watch: Box<dyn FnMut(u64) -> bool + 'a>,
}

impl<'a> Certificate<'a> {
    /// Reads nothing yet.
    pub fn new(input: impl Read + 'a) -> Self {
        Self {
            input: Box::new(BufReader::with_capacity(BUFFER_BYTES, input)),
            has_begun: false,
            word: Vec::new(),
            is_ahead: false,
            line: 1,
            step: "the header".to_owned(),
            memory_limit: DEFAULT_MEMORY_BYTES,
            watch: Box::new(|_| false),
        }
    }

    /// Sets the bytes that a checker may keep.
    pub fn with_memory_limit(self, bytes: usize) -> Self {
        Self { memory_limit: bytes, ..self }
    }

    /// `should_stop` is called often, with the line that the check has reached.
    pub fn watched_by(self, should_stop: impl FnMut(u64) -> bool + 'a) -> Self {
        Self { watch: Box::new(should_stop), ..self }
    }

    /// Names the step that later flaws belong to.
    pub fn begin_step(&mut self, name: impl Display) -> Result<(), Flaw> {
        self.step.clear();
        let _ = write!(self.step, "{name}");
        self.poll()
    }

    /// A flaw of the present step.
    pub fn flaw(&self, cause: impl Into<String>) -> Flaw {
        Flaw { line: self.line, step: self.step.clone(), cause: cause.into() }
    }

    /// A flaw unless the condition holds.
    pub fn require(&self, condition: bool, cause: &str) -> Result<(), Flaw> {
        if condition { Ok(()) } else { Err(self.flaw(cause)) }
    }

    /// Ends the check if the user has asked for that. A long computation calls it now and then.
    pub fn poll(&mut self) -> Result<(), Flaw> {
        let should_stop = (self.watch)(self.line);
        self.require(!should_stop, "the check was stopped here, so it shows nothing")
    }

    /// Ends the check if a checker that keeps this many bytes is over the limit.
    pub fn require_memory(&self, bytes: usize) -> Result<(), Flaw> {
        if bytes <= self.memory_limit {
            return Ok(());
        }
        Err(self.flaw(format!("the check would take more than its memory limit of {} MB", self.memory_limit >> 20)))
    }

    /// The next word, which stays the next. It is empty at the end.
    pub fn peek(&mut self) -> Result<&str, Flaw> {
        if !self.is_ahead {
            self.read_word()?;
            self.is_ahead = true;
        }
        str::from_utf8(&self.word).map_err(|_| self.flaw("this is no text in UTF-8"))
    }

    /// Takes the next word.
    pub fn word(&mut self) -> Result<&str, Flaw> {
        if !std::mem::take(&mut self.is_ahead) {
            self.read_word()?;
        }
        self.require(!self.word.is_empty(), "the certificate is cut short")?;
        str::from_utf8(&self.word).map_err(|_| self.flaw("this is no text in UTF-8"))
    }

    /// Takes the next word if it is this one.
    pub fn take(&mut self, keyword: &str) -> Result<bool, Flaw> {
        let is_next = self.peek()? == keyword;
        self.is_ahead = !is_next;
        Ok(is_next)
    }

    /// Takes the next word, which must be this one.
    pub fn expect(&mut self, keyword: &str) -> Result<(), Flaw> {
        if self.word()? == keyword { Ok(()) } else { Err(self.unexpected(keyword)) }
    }

    /// Takes the next word as a value. `what` completes "expected ...".
    pub fn parse<T: FromStr>(&mut self, what: &str) -> Result<T, Flaw> {
        self.word()?.parse().map_err(|_| self.unexpected(what))
    }

    /// Takes a whole number that must lie in this range.
    pub fn within<T: FromStr + PartialOrd + Display>(
        &mut self,
        range: RangeInclusive<T>,
        what: &str,
    ) -> Result<T, Flaw> {
        let value = self.word()?.parse().ok().filter(|value| range.contains(value));
        value.ok_or_else(|| self.unexpected(&format!("{what} from {} to {}", range.start(), range.end())))
    }

    /// Takes a number from 0 that must be below `count`.
    pub fn index(&mut self, count: usize, what: &str) -> Result<usize, Flaw> {
        let value = self.word()?.parse().ok().filter(|&value| value < count);
        value.ok_or_else(|| self.unexpected(&format!("{what} below {count}")))
    }

    /// Nothing may follow. This also reads the checksum of a gzip stream.
    pub fn expect_end(&mut self) -> Result<(), Flaw> {
        if self.peek()?.is_empty() { Ok(()) } else { Err(self.unexpected("the end")) }
    }

    /// The flaw that the last word is not what was expected.
    pub fn unexpected(&self, what: &str) -> Flaw {
        let found: String = String::from_utf8_lossy(&self.word).chars().take(QUOTED_LENGTH).collect();
        self.flaw(format!("expected {what}, found '{found}'"))
    }

    fn unreadable(&self, error: &io::Error) -> Flaw {
        match error.kind() {
            ErrorKind::UnexpectedEof => self.flaw("the certificate is cut short"),
            _ => self.flaw(format!("cannot read the certificate: {error}")),
        }
    }

    fn unpack_if_gzipped(&mut self) -> io::Result<()> {
        let mut start = Vec::new();
        self.input.by_ref().take(GZIP_MAGIC.len() as u64).read_to_end(&mut start)?;
        let is_gzipped = start == GZIP_MAGIC;
        let whole = Cursor::new(start).chain(std::mem::replace(&mut self.input, Box::new(io::empty())));
        self.input = if is_gzipped {
            Box::new(BufReader::with_capacity(BUFFER_BYTES, MultiGzDecoder::new(whole)))
        } else {
            Box::new(whole)
        };
        Ok(())
    }

    /// Leaves the next word in `word`, or nothing at the end.
    fn read_word(&mut self) -> Result<(), Flaw> {
        let is_first = !std::mem::replace(&mut self.has_begun, true);
        if is_first {
            self.unpack_if_gzipped().map_err(|error| self.unreadable(&error))?;
        }
        self.word.clear();
        let mut is_comment = false;
        loop {
            let buffer = match self.input.fill_buf() {
                Ok([]) => return Ok(()),
                Ok(buffer) => buffer,
                Err(error) if error.kind() == ErrorKind::Interrupted => continue,
                Err(error) => return Err(self.unreadable(&error)),
            };
            let is_brace = |byte: u8| byte == b'{' || byte == b'}';
            let ends_word = |byte: u8| byte.is_ascii_whitespace() || is_brace(byte);
            let mut start = 0;
            while self.word.is_empty() && start < buffer.len() {
                let byte = buffer[start];
                is_comment = byte != b'\n' && (is_comment || is_first && byte == b'%');
                if !is_comment && !byte.is_ascii_whitespace() {
                    break;
                }
                self.line += u64::from(byte == b'\n');
                start += 1;
            }
            let rest = &buffer[start..];
            let is_lone = self.word.is_empty() && rest.first().copied().is_some_and(is_brace);
            let length = if is_lone { Some(1) } else { rest.iter().copied().position(ends_word) };
            let part = &rest[..length.unwrap_or(rest.len())];
            self.word.extend_from_slice(part);
            let used = start + part.len();
            self.input.consume(used);
            if self.word.len() > MAX_WORD_BYTES {
                return Err(self.flaw(format!("a word has more than {MAX_WORD_BYTES} bytes")));
            } else if length.is_some() {
                return Ok(());
            }
            self.poll()?;
        }
    }
}
