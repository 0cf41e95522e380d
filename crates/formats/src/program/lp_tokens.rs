//! The words, numbers and signs of an LP file.

use crate::diagnostic::quoted;
use crate::{InputError, Source};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Comparison {
    AtMost,
    AtLeast,
    Equal,
}

impl Comparison {
    /// The comparison with its two sides swapped.
    pub(super) fn mirrored(self) -> Self {
        match self {
            Self::AtMost => Self::AtLeast,
            Self::AtLeast => Self::AtMost,
            Self::Equal => Self::Equal,
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Section {
    Minimize,
    Maximize,
    Constraints,
    Bounds,
    Integers,
    Binaries,
    End,
    Unsupported(&'static str),
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Kind {
    Section(Section),
    /// A name with the colon that follows it.
    Label,
    Name,
    Number(f64),
    Sign(f64),
    Comparison(Comparison),
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Token<'a> {
    pub(super) kind: Kind,
    pub(super) text: &'a str,
    pub(super) line: usize,
}

/// Longer keywords come before those that they start with.
const KEYWORDS: [(&[&str], Section); 9] = [
    (&["subject to", "such that", "s.t.", "st.", "st", "lazy constraints"], Section::Constraints),
    (&["general constraints", "pwlobj"], Section::Unsupported("general and piecewise-linear constraints")),
    (&["bounds", "bound"], Section::Bounds),
    (&["generals", "general", "gen", "integers", "integer"], Section::Integers),
    (&["binaries", "binary", "bin"], Section::Binaries),
    (&["semi-continuous", "semis", "semi"], Section::Unsupported("semi-continuous and semi-integer columns")),
    (&["sos"], Section::Unsupported("special ordered sets (SOS)")),
    (&["user cuts"], Section::Unsupported("user cuts")),
    (&["end"], Section::End),
];

/// The objective's section, if `word`, in lower case, opens it.
pub(super) fn direction(word: &str) -> Option<Section> {
    match word {
        "min" | "minimize" | "minimise" | "minimum" => Some(Section::Minimize),
        "max" | "maximize" | "maximise" | "maximum" => Some(Section::Maximize),
        _ => None,
    }
}

/// Whether some reader could take `word`, in lower case, for the start of a keyword.
pub(super) fn is_reserved(word: &str) -> bool {
    let mut keywords = KEYWORDS.iter().flat_map(|(keywords, _)| keywords.iter());
    direction(word).is_some() || keywords.any(|keyword| keyword.split(' ').next() == Some(word))
}

/// The tokens from the objective's keyword up to and including `End`.
pub(super) fn tokenize(source: &Source) -> Result<Vec<Token<'_>>, InputError> {
    let mut tokens = Vec::new();
    for (line, text) in source.lines() {
        let mut rest = text.split('\\').next().unwrap_or("").trim_ascii();
        if rest.is_empty() {
            continue;
        }
        let opened = if tokens.is_empty() {
            let missing =
                || source.error(format!("expected Minimize or Maximize, found {}", quoted(rest))).at_line(line);
            Some(objective_keyword(rest).ok_or_else(missing)?)
        } else {
            section_keyword(rest)
        };
        if let Some((section, after)) = opened {
            tokens.push(Token { kind: Kind::Section(section), text: &rest[..rest.len() - after.len()], line });
            if section == Section::End {
                return Ok(tokens);
            }
            rest = after.trim_ascii_start();
        }
        while !rest.is_empty() {
            let (kind, length) = scan(rest).map_err(|cause| source.error(cause).at_line(line))?;
            tokens.push(Token { kind, text: rest[..length].trim_end_matches([':', ' ', '\t']), line });
            rest = rest[length..].trim_ascii_start();
        }
    }
    Err(source.cut_short("it has no End"))
}

fn objective_keyword(line: &str) -> Option<(Section, &str)> {
    let (word, rest) = line.split_at(line.find([' ', '\t', ':']).unwrap_or(line.len()));
    Some((direction(&word.to_ascii_lowercase())?, rest.strip_prefix(':').unwrap_or(rest)))
}

/// A keyword opens a section only at the start of a line, and not where it names a row or is compared.
fn section_keyword(line: &str) -> Option<(Section, &str)> {
    KEYWORDS.iter().find_map(|&(keywords, section)| {
        let rest = keywords.iter().find_map(|keyword| after_words(line, keyword))?;
        (!rest.starts_with([':', '<', '>', '='])).then_some((section, rest))
    })
}

fn after_words<'a>(line: &'a str, words: &str) -> Option<&'a str> {
    words.split(' ').try_fold(line, |line, word| {
        let (head, rest) = line.split_at_checked(word.len())?;
        let whole_word = rest.is_empty() || rest.starts_with([' ', '\t']);
        (whole_word && head.eq_ignore_ascii_case(word)).then(|| rest.trim_ascii_start())
    })
}

/// The kind and the length of the token at the start of `text`.
fn scan(text: &str) -> Result<(Kind, usize), String> {
    let comparison = |comparison, length| Ok((Kind::Comparison(comparison), length));
    match text.as_bytes() {
        [b'-', b'>', ..] | [b'<', b'-', b'>', ..] => Err("indicator constraints are not supported".to_owned()),
        [b'[' | b'^', ..] => Err("quadratic terms are not supported".to_owned()),
        [b'+', ..] => Ok((Kind::Sign(1.0), 1)),
        [b'-', ..] => Ok((Kind::Sign(-1.0), 1)),
        [b'<', b'=', ..] | [b'=', b'<', ..] => comparison(Comparison::AtMost, 2),
        [b'>', b'=', ..] | [b'=', b'>', ..] => comparison(Comparison::AtLeast, 2),
        [b'=', b'=', ..] => comparison(Comparison::Equal, 2),
        [b'<', ..] => comparison(Comparison::AtMost, 1),
        [b'>', ..] => comparison(Comparison::AtLeast, 1),
        [b'=', ..] => comparison(Comparison::Equal, 1),
        [b'*' | b',' | b';', ..] => Err(format!("unexpected {}; write a term as in `2.5 x`", quoted(&text[..1]))),
        // The second colon of a special ordered set, `s1: S1:: x:1`, is all that can stand alone.
        [b':', ..] => Ok((Kind::Label, 1)),
        bytes => {
            let length = name_length(bytes);
            if let Some(after) = text[length..].trim_ascii_start().strip_prefix(':') {
                return Ok((Kind::Label, text.len() - after.len()));
            }
            if bytes[0].is_ascii_digit() || bytes[0] == b'.' {
                let digits = &text[..number_length(bytes)];
                let value =
                    digits.parse().map_err(|_| format!("expected a number, found {}", quoted(&text[..length])))?;
                return Ok((Kind::Number(value), digits.len()));
            }
            let infinite = ["inf", "infinity"].iter().any(|word| word.eq_ignore_ascii_case(&text[..length]));
            Ok((if infinite { Kind::Number(f64::INFINITY) } else { Kind::Name }, length))
        }
    }
}

/// Signs end a name, except inside its brackets, as in `x[-1]`.
fn name_length(bytes: &[u8]) -> usize {
    let mut depth = 0usize;
    let ends_name = |byte: &u8| {
        match byte {
            b'[' | b'(' => depth += 1,
            b']' | b')' => depth = depth.saturating_sub(1),
            _ => {}
        }
        byte.is_ascii_whitespace() || depth == 0 && b"+-<>=:^*".contains(byte)
    };
    bytes.iter().position(ends_name).unwrap_or(bytes.len())
}

fn number_length(bytes: &[u8]) -> usize {
    let mantissa = bytes.iter().take_while(|&&byte| byte.is_ascii_digit() || byte == b'.').count();
    let marker = match bytes[mantissa..] {
        [b'e' | b'E', b'+' | b'-', b'0'..=b'9', ..] => 2,
        [b'e' | b'E', b'0'..=b'9', ..] => 1,
        _ => return mantissa,
    };
    mantissa + marker + bytes[mantissa + marker..].iter().take_while(|byte| byte.is_ascii_digit()).count()
}
