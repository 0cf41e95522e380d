//! An inequality as a person types it, in a model's variable names.

use facetcut_engine::{Constraint, Expr, Model, Var};

/// Why a typed inequality cannot be read.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("cannot read the inequality: {0}")]
pub struct InequalityError(String);

type Comparison = fn(Expr, Expr) -> Constraint;

const COMPARISONS: [(&str, Comparison); 7] = [
    ("<=", Expr::at_most),
    ("=<", Expr::at_most),
    ("≤", Expr::at_most),
    (">=", Expr::at_least),
    ("=>", Expr::at_least),
    ("≥", Expr::at_least),
    ("=", Expr::equals),
];

/// Reads text such as `x[1,2] + 2 x[2,1] <= 1 + 0.5*y`. Both sides may hold variables and constants.
///
/// A name is matched against the model's own, the longest first, so it may hold any character; spaces in it are
/// optional. [`Model::describe`] writes what this reads.
///
/// # Errors
/// If the text is no linear inequality or equation, or names a variable that the model lacks.
pub fn parse_inequality(model: &Model, text: &str) -> Result<Constraint, InequalityError> {
    let mut parser = Parser { model, rest: text };
    let left = parser.expression()?;
    let (_, compare) = COMPARISONS
        .iter()
        .find(|(symbol, _)| parser.take(symbol))
        .ok_or_else(|| parser.expected("+, -, <=, >= or ="))?;
    let right = parser.expression()?;
    if parser.rest.trim().is_empty() { Ok(compare(left, right)) } else { Err(parser.expected("+, - or the end")) }
}

struct Parser<'a> {
    model: &'a Model,
    rest: &'a str,
}

impl Parser<'_> {
    fn expected(&self, what: &str) -> InequalityError {
        match self.rest.trim() {
            "" => InequalityError(format!("expected {what} at its end")),
            rest => InequalityError(format!("expected {what} at `{rest}`")),
        }
    }

    fn take(&mut self, symbol: &str) -> bool {
        self.rest.trim_start().strip_prefix(symbol).map(|rest| self.rest = rest).is_some()
    }

    fn sign(&mut self) -> Option<f64> {
        [("+", 1.0), ("-", -1.0), ("−", -1.0)].into_iter().find(|(symbol, _)| self.take(symbol)).map(|(_, sign)| sign)
    }

    fn number(&mut self) -> Option<f64> {
        let text = self.rest.trim_start();
        let candidates = text.bytes().take_while(|byte| byte.is_ascii_digit() || b".eE+-".contains(byte)).count();
        let parsed = |length: usize| {
            text[..length].parse().ok().filter(|value: &f64| value.is_finite()).map(|value| (value, length))
        };
        let (value, length) = (1..=candidates).rev().find_map(parsed).filter(|_| !text.starts_with(['+', '-']))?;
        self.rest = &text[length..];
        Some(value)
    }

    fn variable(&mut self) -> Option<Var> {
        let after_name = |var: Var| {
            let mut letters = self.model.name(var).chars().filter(|letter| !letter.is_whitespace()).peekable();
            letters.peek()?;
            let rest = letters.try_fold(self.rest, |rest, letter| rest.trim_start().strip_prefix(letter))?;
            (!rest.starts_with(|next: char| next.is_alphanumeric() || "_.[(".contains(next))).then_some((var, rest))
        };
        let (var, rest) = self.model.vars().filter_map(after_name).min_by_key(|(_, rest)| rest.len())?;
        self.rest = rest;
        Some(var)
    }

    fn expression(&mut self) -> Result<Expr, InequalityError> {
        let mut total = Expr::new();
        let mut next_sign = self.sign().or(Some(1.0));
        while let Some(sign) = next_sign {
            let factor = self.number();
            let needs_variable = factor.is_none() || self.take("*");
            let coefficient = sign * factor.unwrap_or(1.0);
            match self.variable() {
                Some(var) => total.add_term(var, coefficient),
                None if needs_variable || self.rest.trim_start().starts_with(char::is_alphabetic) => {
                    return Err(self.unknown_variable());
                }
                None => total += coefficient,
            }
            next_sign = self.sign();
        }
        Ok(total)
    }

    /// Shows the first and the last name of each kind.
    fn unknown_variable(&self) -> InequalityError {
        const MAX_KINDS: usize = 6;
        let names: Vec<_> = self.model.vars().map(|var| self.model.name(var)).collect();
        let kind = |name: &str| name.chars().take_while(|letter| letter.is_alphabetic()).collect::<String>();
        let ranges = names.chunk_by(|a, b| kind(a) == kind(b)).take(MAX_KINDS).map(|names| match names {
            [first, .., last] => format!("{first} ... {last}"),
            _ => names.concat(),
        });
        self.expected(&format!("a variable of the model ({})", Vec::from_iter(ranges).join("; ")))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn names_may_hold_anything_and_stand_on_both_sides() {
        let mut model = Model::new();
        let [a, b, c, e] = ["x1", "x12", "c[a-b,New York]", "e"].map(|name| model.binary(name));
        let expected = (2.0 * a - b - 0.5 * c + 3.0 * e).at_most(9);
        for text in ["2x1 - x12 + 3e + 1 <= 1e1 + .5 * c[a-b, New York]", &model.describe(&expected)] {
            assert_eq!(parse_inequality(&model, text), Ok(expected.clone()), "{text}");
        }
        for (text, message) in [
            ("x13 <= 1", "(x1 ... x12; c[a-b,New York]; e) at `x13"),
            ("x1 < 1", "at `< 1`"),
            ("x1 <=", "at its end"),
            ("0 <= x1 <= 1", "or the end"),
        ] {
            assert!(parse_inequality(&model, text).unwrap_err().to_string().contains(message), "{text}");
        }
    }
}
