//! Linear forms and rows in exact numbers, each with its nearest doubles.

use std::cell::OnceCell;
use std::ops::{Index, IndexMut, Neg};
use std::rc::Rc;

use dashu_int::ops::Gcd;
use facetcut_arithmetic::rational::{Integer, Natural, Rational, decimal, exact, nearest};
use facetcut_engine::Constraint;

/// A side of a row, or a bound of a column.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Side {
    Lower,
    Upper,
}

impl Side {
    pub(crate) const BOTH: [Self; 2] = [Self::Lower, Self::Upper];

    /// The side that a multiplier takes in a sum of the sense "at least".
    pub(crate) fn of(is_positive: bool) -> Self {
        if is_positive { Self::Lower } else { Self::Upper }
    }

    pub(crate) fn taken_by(multiplier: &Integer) -> Self {
        Self::of(*multiplier > Integer::ZERO)
    }

    pub(crate) fn opposite(self) -> Self {
        Self::of(self == Self::Upper)
    }

    /// Negates the numbers of an upper side, so that it reads "at least".
    pub(crate) fn signed<T: Neg<Output = T>>(self, number: T) -> T {
        if self == Self::Lower { number } else { -number }
    }
}

impl<T> Index<Side> for [T; 2] {
    type Output = T;

    fn index(&self, side: Side) -> &T {
        &self[side as usize]
    }
}

impl<T> IndexMut<Side> for [T; 2] {
    fn index_mut(&mut self, side: Side) -> &mut T {
        &mut self[side as usize]
    }
}

/// Whole coefficients over one denominator. The columns ascend, and no coefficient is 0.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Form {
    pub(crate) terms: Vec<(usize, Integer)>,
    pub(crate) denominator: Natural,
    /// The sum of the sizes of the whole coefficients.
    pub(crate) weight: f64,
}

pub(crate) fn lcm(a: Natural, b: &Natural) -> Natural {
    if b.is_one() || a == *b { a } else { b / (&a).gcd(b) * a }
}

pub(crate) fn to_double(number: &Integer) -> f64 {
    i64::try_from(number).map_or_else(|_| number.to_f64().value(), |small| small as f64)
}

/// The nearest whole number. `None` for an infinity.
pub(crate) fn to_whole(number: f64) -> Option<Integer> {
    Integer::try_from(number.round()).ok()
}

impl Form {
    pub(crate) fn new(terms: &[(usize, Rational)]) -> Self {
        let denominator = terms.iter().fold(Natural::ONE, |common, (_, value)| lcm(common, value.denominator()));
        let whole = |value: &Rational| value.numerator() * (&denominator / value.denominator());
        Self::over(terms.iter().map(|(column, value)| (*column, whole(value))).collect(), denominator.clone())
    }

    pub(crate) fn whole(terms: Vec<(usize, Integer)>) -> Self {
        Self::over(terms, Natural::ONE)
    }

    fn over(mut terms: Vec<(usize, Integer)>, denominator: Natural) -> Self {
        terms.retain(|(_, coefficient)| !coefficient.is_zero());
        debug_assert!(terms.is_sorted_by(|a, b| a.0 < b.0));
        let weight = terms.iter().map(|(_, coefficient)| to_double(coefficient).abs()).sum();
        Self { terms, denominator, weight }
    }

    pub(crate) fn of_column(column: usize) -> Self {
        Self::whole(vec![(column, Integer::ONE)])
    }

    pub(crate) fn coefficients(&self) -> impl Iterator<Item = (usize, Rational)> {
        self.terms
            .iter()
            .map(|(column, whole)| (*column, Rational::from_parts(whole.clone(), self.denominator.clone())))
    }

    pub(crate) fn value_at(&self, values: &[Rational]) -> Rational {
        let terms = self.terms.iter().filter(|(column, _)| !values[*column].is_zero());
        terms.fold(Rational::ZERO, |sum, (column, whole)| sum + &values[*column] * whole) / &self.denominator
    }
}

/// How the certificate refers to a row.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Reference {
    /// By its number among the constraints.
    Constraint(u32),
    /// By its number among the derivations.
    Derivation(u32),
}

/// An inequality that the certificate has stated or derived.
#[derive(Clone, Debug)]
pub(crate) struct Fact {
    pub(crate) reference: Reference,
    /// The derivations that it assumes, ascending.
    pub(crate) assumptions: Rc<[u32]>,
}

/// Why a row may be used.
#[derive(Clone, Debug)]
pub(crate) enum Origin {
    /// It has come with its facts.
    Known,
    /// It is a case of a split, and is assumed when it is first used.
    Case,
    /// It is a lazy row of this family, and is stated when it is first used.
    Lazy(String),
}

#[derive(Debug)]
pub(crate) struct Row {
    pub(crate) form: Rc<Form>,
    pub(crate) sides: [Option<Rational>; 2],
    pub(crate) facts: [OnceCell<Fact>; 2],
    pub(crate) origin: Origin,
    /// The row in doubles.
    pub(crate) terms: Vec<(usize, f64)>,
    pub(crate) limits: [f64; 2],
    /// What 1 among the form's whole coefficients is in those doubles.
    pub(crate) unit: f64,
}

impl Row {
    pub(crate) fn new(form: Rc<Form>, sides: [Option<Rational>; 2], origin: Origin) -> Self {
        let terms = match form.denominator.is_one() {
            true => form.terms.iter().map(|(column, whole)| (*column, to_double(whole))).collect(),
            false => form.coefficients().map(|(column, value)| (column, nearest(&value))).collect(),
        };
        let limits = Side::BOTH.map(|side| sides[side].as_ref().map_or(side.signed(f64::NEG_INFINITY), nearest));
        let unit = 1.0 / form.denominator.to_f64().value();
        Self { form, sides, facts: Default::default(), origin, terms, limits, unit }
    }

    pub(crate) fn one_sided(form: Rc<Form>, side: Side, value: Rational, origin: Origin) -> Self {
        let mut sides = [None, None];
        sides[side] = Some(value);
        Self::new(form, sides, origin)
    }

    /// The row that a fact states.
    pub(crate) fn derived(form: Rc<Form>, side: Side, value: Rational, fact: Fact) -> Self {
        let mut row = Self::one_sided(form, side, value, Origin::Known);
        row.facts[side] = fact.into();
        row
    }

    /// A plug-in's inequality. Each double stands for its shortest decimal, as it does in an exported file.
    pub(crate) fn of_constraint(constraint: &Constraint, origin: Origin) -> Self {
        let meant = |number: f64| if number == f64::from(number as i32) { exact(number) } else { decimal(number) };
        let terms: Vec<_> = constraint.terms().iter().map(|&(var, value)| (var.index(), meant(value))).collect();
        let sides = [constraint.lower(), constraint.upper()].map(|side| side.is_finite().then(|| meant(side)));
        Self::new(Rc::new(Form::new(&terms)), sides, origin)
    }

    /// The two cases of a split, by the side that each has: the form is at least `at_most + 1`, or at most `at_most`.
    /// `None` unless all numbers are whole.
    pub(crate) fn cases(terms: &[(usize, f64)], at_most: f64) -> Option<[Rc<Self>; 2]> {
        let whole = |number: f64| to_whole(number).filter(|_| number.fract() == 0.0);
        let mut terms: Vec<_> =
            terms.iter().map(|&(column, value)| Some((column, whole(value)?))).collect::<Option<_>>()?;
        terms.sort_by_key(|&(column, _)| column);
        if terms.is_empty() || terms.windows(2).any(|pair| pair[0].0 == pair[1].0) {
            return None;
        }
        Some(Self::cases_of(Form::whole(terms), whole(at_most)?))
    }

    pub(crate) fn cases_of(form: Form, at_most: Integer) -> [Rc<Self>; 2] {
        let (form, values) = (Rc::new(form), [&at_most + Integer::ONE, at_most]);
        Side::BOTH.map(|side| Rc::new(Self::one_sided(form.clone(), side, values[side].clone().into(), Origin::Case)))
    }

    pub(crate) fn is_equation(&self) -> bool {
        self.sides[Side::Lower].is_some() && self.sides[Side::Lower] == self.sides[Side::Upper]
    }

    pub(crate) fn holds_at(&self, values: &[Rational]) -> bool {
        let (value, [lower, upper]) = (self.form.value_at(values), &self.sides);
        lower.as_ref().is_none_or(|lower| *lower <= value) && upper.as_ref().is_none_or(|upper| value <= *upper)
    }
}
