//! Linear forms and the constraints made of them.

use crate::limits::MAX_DENOMINATOR_BITS;
use crate::number::{Fraction, Integer};
use crate::{Certificate, Flaw};

/// Whole coefficients over one positive denominator. The variables ascend, and no coefficient is 0.
#[derive(Clone, Debug)]
pub(super) struct Form {
    pub(super) terms: Vec<(usize, Integer)>,
    pub(super) denominator: Integer,
}

/// The least common multiple of these denominators, unless it passes the limit.
pub(super) fn common_denominator<'a>(fractions: impl IntoIterator<Item = &'a Fraction>) -> Result<Integer, String> {
    let mut common = Integer::ONE;
    for fraction in fractions {
        common = common.lcm(&fraction.denominator);
        if common.extra_bits() > MAX_DENOMINATOR_BITS {
            return Err(format!("a common denominator has more than {MAX_DENOMINATOR_BITS} bits"));
        }
    }
    Ok(common)
}

impl Form {
    pub(super) fn new(mut terms: Vec<(usize, Fraction)>) -> Result<Self, String> {
        terms.sort_unstable_by_key(|&(variable, _)| variable);
        if let Some(pair) = terms.windows(2).find(|pair| pair[0].0 == pair[1].0) {
            return Err(format!("variable {} is listed twice", pair[0].0));
        }
        terms.retain(|(_, coefficient)| coefficient.sign() != 0);
        let denominator = common_denominator(terms.iter().map(|(_, coefficient)| coefficient))?;
        let terms = terms.iter().map(|(variable, coefficient)| (*variable, coefficient.over(&denominator))).collect();
        Ok(Self { terms, denominator })
    }

    /// Reads a count, and as many pairs of a variable and a value.
    pub(super) fn read(certificate: &mut Certificate, num_variables: usize) -> Result<Self, Flaw> {
        let (mut terms, mut bits) = (Vec::new(), 0);
        for _ in 0..certificate.within(0..=num_variables, "a number of terms")? {
            let variable = certificate.index(num_variables, "a variable")?;
            let value: Fraction = certificate.parse("a number")?;
            bits += value.numerator.extra_bits() + value.denominator.extra_bits();
            terms.push((variable, value));
            certificate.require_memory(bits as usize / 8)?;
        }
        let common = common_denominator(terms.iter().map(|(_, value)| value)).map_err(|why| certificate.flaw(why))?;
        certificate.require_memory(terms.len().saturating_mul(common.extra_bits() as usize / 8))?;
        Self::new(terms).map_err(|cause| certificate.flaw(cause))
    }

    pub(super) fn equals(&self, other: &Self) -> bool {
        let has_same_scale = self.denominator == other.denominator;
        let agree = |(i, a): &(usize, Integer), (j, b): &(usize, Integer)| {
            i == j && if has_same_scale { a == b } else { a * &other.denominator == b * &self.denominator }
        };
        self.terms.len() == other.terms.len() && self.terms.iter().zip(&other.terms).all(|(a, b)| agree(a, b))
    }

    pub(super) fn negated(&self) -> Self {
        Self { terms: self.terms.iter().map(|(j, a)| (*j, -a)).collect(), denominator: self.denominator.clone() }
    }

    /// Whether its value is whole at every point whose integer variables are.
    pub(super) fn is_integral(&self, is_integer: &[bool]) -> bool {
        self.terms.iter().all(|(variable, a)| is_integer[*variable] && a.is_multiple_of(&self.denominator))
    }

    /// Its value at a point, which is given by its nonzeros.
    pub(super) fn value_at(&self, point: &Self) -> Fraction {
        let mut sum = Integer::ZERO;
        for (variable, a) in &self.terms {
            if let Ok(place) = point.terms.binary_search_by_key(variable, |&(variable, _)| variable) {
                sum = &sum + &(a * &point.terms[place].1);
            }
        }
        Fraction::new(sum, &self.denominator * &point.denominator)
    }

    pub(super) fn coefficients(&self) -> impl Iterator<Item = (usize, Fraction)> {
        self.terms.iter().map(|(variable, a)| (*variable, Fraction::new(a.clone(), self.denominator.clone())))
    }

    pub(super) fn memory_bytes(&self) -> usize {
        let extra_bits: u64 = self.terms.iter().map(|(_, a)| a.extra_bits()).sum();
        size_of_val(&self.terms[..]) + (extra_bits + self.denominator.extra_bits()) as usize / 8
    }
}

/// The senses of a row, as the sign that its left side less its right side may take besides 0.
pub(super) const AT_LEAST: i8 = 1;
pub(super) const EQUAL: i8 = 0;
pub(super) const AT_MOST: i8 = -1;

#[derive(Clone, Debug)]
pub(super) struct Row {
    pub(super) form: Form,
    pub(super) sense: i8,
    pub(super) side: Fraction,
}

impl Row {
    /// Reads what follows a constraint's name.
    pub(super) fn read(certificate: &mut Certificate, objective: &Form, num_variables: usize) -> Result<Self, Flaw> {
        let sense = match certificate.word()? {
            "G" => AT_LEAST,
            "E" => EQUAL,
            "L" => AT_MOST,
            _ => return Err(certificate.unexpected("G, E or L")),
        };
        let side = certificate.parse("a number")?;
        let form = if certificate.take("OBJ")? { objective.clone() } else { Form::read(certificate, num_variables)? };
        Ok(Self { form, sense, side })
    }

    /// Whether the row holds where its left side has this value.
    pub(super) fn allows(&self, value: &Fraction) -> bool {
        [0, self.sense].contains(&(value.cmp(&self.side) as i8))
    }

    pub(super) fn is_absurd(&self) -> bool {
        self.form.terms.is_empty() && !self.allows(&Fraction::from(0))
    }

    pub(super) fn dominates(&self, other: &Self) -> bool {
        self.is_absurd()
            || [EQUAL, other.sense].contains(&self.sense) && other.allows(&self.side) && self.form.equals(&other.form)
    }

    pub(super) fn memory_bytes(&self) -> usize {
        self.form.memory_bytes() + (self.side.numerator.extra_bits() + self.side.denominator.extra_bits()) as usize / 8
    }
}
