//! Lists and dictionaries as JSON, Python and NumPy write them. Commas between items may be left out, and a call such as
//! `np.int64(3)` or `EdgeView([...])` stands for its first argument.

use std::borrow::Cow;

use super::scanner::Scanner;
use crate::InputError;
use crate::allowance::Meter;

pub(super) struct Value<'a> {
    pub(super) line: usize,
    /// The value as the file has it.
    written: &'a str,
    pub(super) kind: Kind<'a>,
}

pub(super) enum Kind<'a> {
    /// A number, a word or a quoted text.
    Atom(Cow<'a, str>),
    List(Vec<Value<'a>>),
    Dictionary(Vec<(Value<'a>, Value<'a>)>),
}

impl<'a> Value<'a> {
    /// The value as a name or a field. Python's `None` and JSON's `null` are empty.
    pub(super) fn text(&self) -> Cow<'a, str> {
        match &self.kind {
            Kind::Atom(_) if ["None", "null"].contains(&self.written) => Cow::Borrowed(""),
            Kind::Atom(text) => text.clone(),
            _ => Cow::Borrowed(self.written),
        }
    }

    pub(super) fn is_atom(&self) -> bool {
        matches!(self.kind, Kind::Atom(_))
    }

    /// Whether it could be a vertex: Python allows tuples too.
    pub(super) fn is_hashable(&self) -> bool {
        self.is_atom() || self.written.starts_with('(')
    }

    pub(super) fn items(&self) -> Option<&[Self]> {
        match &self.kind {
            Kind::List(items) => Some(items),
            _ => None,
        }
    }

    pub(super) fn entries(&self) -> Option<&[(Self, Self)]> {
        match &self.kind {
            Kind::Dictionary(entries) => Some(entries),
            _ => None,
        }
    }

    pub(super) fn get(&self, key: &str) -> Option<&Self> {
        self.entries()?.iter().find(|(name, _)| name.text() == key).map(|(_, value)| value)
    }
}

fn is_mark(letter: char) -> bool {
    "[](){},:;\"".contains(letter)
}

/// Reads one value.
pub(super) fn parse<'a>(scanner: &mut Scanner<'a>, meter: &mut Meter, depth: usize) -> Result<Value<'a>, InputError> {
    scanner.check_depth(depth)?;
    meter.take(3 * size_of::<Value>())?;
    let (line, start) = (scanner.line, scanner.rest);
    let kind = match start.chars().next() {
        Some('"' | '\'') => Kind::Atom(unescaped(scanner.quoted(true)?)),
        Some('[') => group(scanner, meter, "]", depth)?,
        Some('(') => group(scanner, meter, ")", depth)?,
        Some('{') => group(scanner, meter, "}", depth)?,
        _ if start.starts_with("...") => return Err(scanner.error("`...` stands for items that were not printed")),
        _ => {
            let word = scanner.word(is_mark).ok_or_else(|| scanner.expected("a value or a closing bracket"))?;
            if start[word.len()..].starts_with('(') && word.starts_with(char::is_alphabetic) {
                let Kind::List(arguments) = group(scanner, meter, ")", depth)? else {
                    return Err(scanner.error("a call has a colon among its arguments"));
                };
                let empty = Value { line, written: word, kind: Kind::List(Vec::new()) };
                return Ok(arguments.into_iter().next().unwrap_or(empty));
            }
            Kind::Atom(Cow::Borrowed(word))
        }
    };
    let mut written = start[..start.len() - scanner.rest.len()].trim_end();
    if !matches!(kind, Kind::Atom(_)) {
        // A comment may follow the closing bracket.
        written = &written[..written.rfind([']', ')', '}']).map_or(written.len(), |at| at + 1)];
    }
    Ok(Value { line, written, kind })
}

fn group<'a>(scanner: &mut Scanner<'a>, meter: &mut Meter, closer: &str, depth: usize) -> Result<Kind<'a>, InputError> {
    scanner.take(1);
    let (mut items, mut entries) = (Vec::new(), Vec::new());
    while !scanner.eat(closer) {
        let item = parse(scanner, meter, depth + 1)?;
        if closer == "}" && items.is_empty() && scanner.eat(":") {
            entries.push((item, parse(scanner, meter, depth + 1)?));
        } else if entries.is_empty() {
            items.push(item);
        } else {
            return Err(scanner.expected("`:`"));
        }
        // Where a comma is the decimal mark, people type `(1; 2)`.
        let _ = scanner.eat(",") || closer == ")" && scanner.eat(";");
    }
    Ok(if closer == "}" && items.is_empty() { Kind::Dictionary(entries) } else { Kind::List(items) })
}

fn unescaped(text: &str) -> Cow<'_, str> {
    if !text.contains('\\') {
        return Cow::Borrowed(text);
    }
    // JSON writes a letter outside the basic plane as two units of UTF-16.
    let (mut units, mut letters) = (Vec::new(), text.chars());
    while let Some(mut letter) = letters.next() {
        if letter == '\\' {
            letter = letters.next().unwrap_or(letter);
            let digits = letters.as_str().get(..4).filter(|_| letter == 'u');
            if let Some(unit) = digits.and_then(|digits| u16::from_str_radix(digits, 16).ok()) {
                units.push(unit);
                letters.nth(3);
                continue;
            }
            letter = if "nrt".contains(letter) { ' ' } else { letter };
        }
        units.extend_from_slice(letter.encode_utf16(&mut [0; 2]));
    }
    Cow::Owned(String::from_utf16_lossy(&units))
}
