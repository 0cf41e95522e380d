//! Numbers, forms and inequalities as VIPR spells them. Each word is followed by a blank.

use std::io::Write;

use facetcut_arithmetic::rational::{Integer, Natural, Rational};

use crate::row::{Form, Side};

#[derive(Default)]
pub(crate) struct Text(pub(crate) Vec<u8>);

impl Text {
    pub(crate) fn word(&mut self, word: &str) -> &mut Self {
        self.0.extend_from_slice(word.as_bytes());
        self.0.push(b' ');
        self
    }

    /// A name from outside, which may hold what ends a word.
    pub(crate) fn name(&mut self, name: &str) -> &mut Self {
        self.word(&name.replace([' ', '\t', '\r', '\n', '{', '}'], "_"))
    }

    pub(crate) fn count(&mut self, count: impl itoa::Integer) -> &mut Self {
        self.word(itoa::Buffer::new().format(count))
    }

    pub(crate) fn end_line(&mut self) {
        self.0.pop_if(|last| *last == b' ');
        self.0.push(b'\n');
    }

    pub(crate) fn number(&mut self, number: &Rational) -> &mut Self {
        self.in_lowest_terms(number.numerator(), number.denominator())
    }

    pub(crate) fn fraction(&mut self, numerator: &Integer, denominator: &Natural) -> &mut Self {
        match (i128::try_from(numerator), u128::try_from(denominator)) {
            (Ok(numerator), Ok(denominator)) if denominator.is_power_of_two() => {
                let twos = numerator.trailing_zeros().min(denominator.trailing_zeros());
                self.count(numerator >> twos);
                if denominator >> twos > 1 { self.slash().count(denominator >> twos) } else { self }
            }
            _ => self.number(&Rational::from_parts(numerator.clone(), denominator.clone())),
        }
    }

    pub(crate) fn form(&mut self, form: &Form) -> &mut Self {
        self.count(form.terms.len());
        for (column, whole) in &form.terms {
            self.count(*column).fraction(whole, &form.denominator);
        }
        self
    }

    pub(crate) fn sense(&mut self, side: Side) -> &mut Self {
        self.word(["G", "L"][side])
    }

    fn in_lowest_terms(&mut self, numerator: &Integer, denominator: &Natural) -> &mut Self {
        self.whole(numerator);
        if denominator.is_one() { self } else { self.slash().whole(denominator.as_ibig()) }
    }

    fn whole(&mut self, number: &Integer) -> &mut Self {
        match i128::try_from(number) {
            Ok(small) => self.count(small),
            Err(_) => {
                write!(self.0, "{number} ").expect("a vector takes any bytes");
                self
            }
        }
    }

    fn slash(&mut self) -> &mut Self {
        self.0.pop();
        self.0.push(b'/');
        self
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn fractions_come_in_lowest_terms() {
        let mut text = Text::default();
        for (numerator, denominator) in [(-12, 8_u8), (0, 4), (16, 4), (15, 10)] {
            text.fraction(&Integer::from(numerator), &denominator.into());
        }
        text.fraction(&(Integer::from(3) << 200), &(Natural::ONE << 201));
        assert_eq!(String::from_utf8(text.0).unwrap(), "-3/2 0 4 3/2 3/2 ");
    }
}
