//! What a tree is to prove: a bound on a form, which is the objective or the left side of a cut.
//!
//! Values are signed so that the bound is a lower one. If the form takes only values on a lattice, the leaves need only pass
//! the lattice's last point below the bound, and the conclusion is rounded up at the end.

use std::rc::Rc;

use dashu_int::ops::{Gcd, UnsignedAbs};
use facetcut_arithmetic::rational::{Natural, Rational, nearest};

use crate::domain::Domain;
use crate::halt::Halt;
use crate::ledger::Claim;
use crate::program::Program;
use crate::row::{Fact, Form, Origin, Row, Side};
use crate::sum::{Deriver, Target};
use crate::tolerance::{LATTICE_MARGIN_BITS, tie};

/// A lattice with a step of fewer ties is too fine for doubles to see.
const TIES_PER_COARSE_STEP: f64 = 100.0;

/// At every solution a form equals `offset + step * whole`, where `whole` is a whole number.
pub(crate) struct Lattice {
    whole: Rc<Form>,
    pub(crate) step: Rational,
    offset: Rational,
}

impl Lattice {
    pub(crate) fn of(form: &Form, program: &Program) -> Option<Self> {
        let (mut terms, mut offset, mut divisor) = (Vec::new(), Rational::ZERO, Natural::ZERO);
        for (column, whole) in &form.terms {
            match program.fixed_value(*column) {
                Some(value) => offset += value * whole,
                None if program.columns[*column].is_integer => {
                    divisor = if divisor.is_one() { divisor } else { divisor.gcd(whole.unsigned_abs()) };
                    terms.push((*column, whole));
                }
                None => return None,
            }
        }
        let terms: Vec<_> = terms.into_iter().map(|(column, whole)| (column, whole / &divisor)).collect();
        (!terms.is_empty()).then(|| Self {
            whole: Rc::new(Form::whole(terms)),
            step: Rational::from_parts(divisor.into(), form.denominator.clone()),
            offset: offset / &form.denominator,
        })
    }

    /// The least signed `whole` at which the signed form reaches this value.
    fn steps_to(&self, value: &Rational, side: Side) -> Rational {
        ((value - side.signed(self.offset.clone())) / &self.step).ceil().into()
    }

    pub(crate) fn round_up(&self, value: &Rational, side: Side) -> Rational {
        self.steps_to(value, side) * &self.step + side.signed(self.offset.clone())
    }

    /// Rounds a side of a row with the lattice's form, and returns it as a row in `whole`.
    pub(crate) fn round(
        &self,
        row: Rc<Row>,
        side: Side,
        deriver: &mut Deriver,
        domain: &mut Domain,
    ) -> Result<Rc<Row>, Halt> {
        let value = side.signed(self.steps_to(&side.signed(row.sides[side].clone().ok_or(Halt::Stuck)?), side));
        let claim = Claim { name: "rounded", form: Some(&self.whole), side, value: value.clone() };
        let fact = deriver.deduce((row, side.signed(Rational::ONE / &self.step)), &claim, true, domain)?;
        Ok(Rc::new(Row::derived(self.whole.clone(), side, value, fact)))
    }
}

/// What has been shown for a node.
#[derive(Clone)]
pub(crate) struct Conclusion {
    pub(crate) fact: Fact,
    /// The signed form is at least this. `None` for a contradiction.
    pub(crate) value: Option<Rational>,
}

pub(crate) struct Goal {
    /// The form, without sides.
    pub(crate) row: Row,
    pub(crate) side: Side,
    lattice: Option<Lattice>,
    /// What every leaf must reach. `None` if only a contradiction will do.
    pub(crate) needed: Option<Rational>,
    /// The same as a double.
    pub(crate) threshold: f64,
}

impl Goal {
    /// The goal of showing that there is no solution.
    pub(crate) fn new(form: Rc<Form>, side: Side, program: &Program) -> Self {
        let lattice = Lattice::of(&form, program);
        Self { row: Row::new(form, [None, None], Origin::Known), side, lattice, needed: None, threshold: f64::INFINITY }
    }

    pub(crate) fn target(&self) -> Target<'_> {
        Some((&self.row.form, self.side))
    }

    pub(crate) fn value_at(&self, values: &[Rational]) -> Rational {
        self.side.signed(self.row.form.value_at(values))
    }

    /// Asks for no more than this bound.
    pub(crate) fn lower_to(&mut self, bound: Rational) {
        let needed = match &self.lattice {
            Some(lattice) => {
                let margin = &lattice.step / (Natural::ONE << LATTICE_MARGIN_BITS);
                lattice.round_up(&bound, self.side) - &lattice.step + margin
            }
            None => bound,
        };
        if !self.is_met_by(&needed) {
            self.threshold = nearest(&needed);
            self.needed = Some(needed);
        }
    }

    pub(crate) fn is_met_by(&self, value: &Rational) -> bool {
        self.needed.as_ref().is_some_and(|needed| value >= needed)
    }

    /// The LP values from which on an exact solve may close a node that rounded multipliers do not.
    pub(crate) fn doubtful_from(&self) -> f64 {
        match &self.lattice {
            _ if self.needed.is_none() => f64::INFINITY,
            Some(lattice) if nearest(&lattice.step) > TIES_PER_COARSE_STEP * tie(self.threshold) => self.cutoff(),
            _ => self.threshold - tie(self.threshold),
        }
    }

    /// The LP value that clearly closes a node.
    pub(crate) fn cutoff(&self) -> f64 {
        self.threshold + tie(self.threshold)
    }

    pub(crate) fn claim(&self, name: &'static str, value: Option<Rational>) -> Claim<'_> {
        match value {
            Some(value) => Claim { name, form: Some(&self.row.form), side: self.side, value: self.side.signed(value) },
            None => Claim::absurd(name),
        }
    }

    /// Rounds the root's conclusion up to the lattice.
    pub(crate) fn round(
        &self,
        root: Conclusion,
        deriver: &mut Deriver,
        domain: &mut Domain,
    ) -> Result<Conclusion, Halt> {
        let (Some(lattice), Some(value)) = (&self.lattice, root.value.clone()) else { return Ok(root) };
        let rounded = Some(lattice.round_up(&value, self.side));
        let claim = self.claim("rounded", rounded.clone());
        if *lattice.whole == *self.row.form {
            return Ok(Conclusion { fact: deriver.ledger.restate(&claim, true, root.fact), value: rounded });
        }
        let row = Row::derived(self.row.form.clone(), self.side, self.side.signed(value), root.fact);
        let whole = lattice.round(Rc::new(row), self.side, deriver, domain)?;
        let fact = deriver.deduce((whole, self.side.signed(lattice.step.clone())), &claim, false, domain)?;
        Ok(Conclusion { fact, value: rounded })
    }
}
