//! The words, numbers and signs of an LP file.

use crate::allowance::Meter;
use crate::diagnostic::quoted;
use crate::{InputError, Source};

pub(super) const SEMICOLONS: &str = "statements that end in `;` are lp_solve's format, and CPLEX's is needed; convert the \
    file with: lp_solve -parse FILE -wfmps model.mps";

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
pub(super) enum Kind {
    /// A name with the colon that follows it.
    Label,
    /// A variable or a keyword. Only its place tells which.
    Name,
    Number(f64),
    Sign(f64),
    Comparison(Comparison),
    /// The rest of a line that cannot be cut into tokens. That is a fault only if it stands before `End`.
    Invalid,
    EndOfFile,
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Token<'a> {
    pub(super) kind: Kind,
    pub(super) text: &'a str,
    pub(super) line: usize,
}

impl Token<'_> {
    pub(super) fn is_word(&self, word: &str) -> bool {
        self.kind == Kind::Name && self.text.eq_ignore_ascii_case(word)
    }

    /// What is wrong with a token that is [`Kind::Invalid`].
    pub(super) fn fault(&self) -> Option<String> {
        (self.kind == Kind::Invalid).then(|| scan(self.text).err()).flatten()
    }
}

/// The tokens of the whole file, the last of which is [`Kind::EndOfFile`].
pub(super) fn tokenize<'a>(source: &'a Source, meter: &mut Meter) -> Result<Vec<Token<'a>>, InputError> {
    let (mut tokens, mut last_line) = (Vec::new(), 1);
    for (line, text) in source.lines() {
        let mut rest = text.split('\\').next().unwrap_or("").trim_ascii();
        while !rest.is_empty() {
            meter.take(2 * size_of::<Token>())?;
            let (kind, length) = scan(rest).unwrap_or((Kind::Invalid, rest.len()));
            let text =
                if kind == Kind::Label { rest[..length].trim_end_matches([':', ' ', '\t']) } else { &rest[..length] };
            tokens.push(Token { kind, text, line });
            rest = rest[length..].trim_ascii_start();
        }
        last_line = line;
    }
    tokens.push(Token { kind: Kind::EndOfFile, text: "", line: last_line });
    Ok(tokens)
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
        [b';', ..] => Err(SEMICOLONS.to_owned()),
        [b'*' | b',', ..] => Err(format!("unexpected {}; write a term as in `2.5 x`", quoted(&text[..1]))),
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
