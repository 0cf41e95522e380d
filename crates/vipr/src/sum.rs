//! Exact sums of rows, in which the columns' bounds take up whatever the rows leave of the wanted form.
//!
//! So any multipliers give a valid inequality, and the LP's may be rounded to short ones. Every sum here has the sense "at
//! least": a positive multiplier takes a lower side, and a form that is bounded from above is negated.

use std::rc::Rc;

use facetcut_arithmetic::rational::{Integer, Natural, Rational, nearest};

use crate::domain::{Conflict, Domain, Reason};
use crate::halt::Halt;
use crate::ledger::{Claim, Ledger};
use crate::program::Program;
use crate::row::{Fact, Form, Row, Side, lcm, to_double, to_whole};
use crate::tolerance::ROUNDING;

/// A form with the side from which it is to be bounded. `None` is the empty form of a contradiction.
pub(crate) type Target<'a> = Option<(&'a Form, Side)>;

/// Multipliers of rows. Each is a whole number times its row's denominator, over a common denominator, so that all
/// coefficients add up in whole numbers.
pub(crate) struct Multipliers {
    rows: Vec<(Rc<Row>, Integer)>,
    /// A multiple of the target's.
    denominator: Natural,
}

impl Multipliers {
    /// Rounds weights that are meant for the rows' doubles, so that the coefficients' errors add up to at most `tolerance`.
    pub(crate) fn rounded(weights: &[(Rc<Row>, f64)], target: Target, tolerance: f64) -> Option<Self> {
        let least = target.map_or(Natural::ONE, |(form, _)| form.denominator.clone());
        let total: f64 = weights.iter().map(|(row, _)| row.form.weight).sum();
        let bits = (total / tolerance / least.to_f64().value()).log2().ceil().clamp(0.0, f64::MAX_EXP.into());
        let denominator = least << bits as usize;
        let (scale, mut rows) = (denominator.to_f64().value(), Vec::new());
        for (row, weight) in weights {
            let whole = to_whole(weight * row.unit * scale)?;
            if !whole.is_zero() && row.sides[Side::taken_by(&whole)].is_some() {
                rows.push((row.clone(), whole));
            }
        }
        Some(Self { rows, denominator })
    }

    /// Takes weights as they are. Each must have the sign of a side that its row has.
    pub(crate) fn exact(weights: impl IntoIterator<Item = (Rc<Row>, Rational)>, target: Target) -> Self {
        let weights = weights.into_iter().filter(|(_, weight)| !weight.is_zero());
        let weights: Vec<_> = weights.map(|(row, weight)| (weight / &row.form.denominator, row)).collect();
        let least = target.map_or(Natural::ONE, |(form, _)| form.denominator.clone());
        let denominator = weights.iter().fold(least, |common, (weight, _)| lcm(common, weight.denominator()));
        let whole = |weight: Rational| weight.numerator() * (&denominator / weight.denominator());
        Self { rows: weights.into_iter().map(|(weight, row)| (row, whole(weight))).collect(), denominator }
    }

    pub(crate) fn denominator(&self) -> &Natural {
        &self.denominator
    }

    /// What the rows leave of the target, times the denominator.
    pub(crate) fn remainder(&self, target: Target, scratch: &mut Scratch) -> Vec<(usize, Integer)> {
        if let Some((form, side)) = target {
            scratch.add(&form.terms, &side.signed(Integer::from(&self.denominator / &form.denominator)));
        }
        for (row, whole) in &self.rows {
            scratch.add(&row.form.terms, &-whole);
        }
        scratch.take()
    }
}

/// A dense vector that is 0 between its uses.
pub(crate) struct Scratch {
    values: Vec<Integer>,
    touched: Vec<usize>,
}

impl Scratch {
    pub(crate) fn new(length: usize) -> Self {
        Self { values: vec![Integer::ZERO; length], touched: Vec::new() }
    }

    fn add(&mut self, terms: &[(usize, Integer)], factor: &Integer) {
        for (column, coefficient) in terms {
            if self.values[*column].is_zero() {
                self.touched.push(*column);
            }
            self.values[*column] += coefficient * factor;
        }
    }

    fn take(&mut self) -> Vec<(usize, Integer)> {
        let entries = self.touched.drain(..).map(|column| (column, std::mem::take(&mut self.values[column])));
        entries.filter(|(_, value)| !value.is_zero()).collect()
    }
}

/// A sum that gives its target exactly.
pub(crate) struct Sum {
    /// Each with its multiplier's numerator.
    rows: Vec<(Rc<Row>, Integer)>,
    /// By their places on the trail.
    bounds: Vec<(usize, Integer)>,
    denominator: Natural,
    /// The signed target is at least this.
    pub(crate) value: Rational,
}

/// Makes sums and writes them.
pub(crate) struct Deriver<'p> {
    pub(crate) program: &'p Program,
    pub(crate) ledger: Ledger<'p>,
    pub(crate) scratch: Scratch,
}

impl<'p> Deriver<'p> {
    pub(crate) fn new(program: &'p Program) -> Self {
        Self { program, ledger: Ledger::new(program), scratch: Scratch::new(program.columns.len()) }
    }

    /// Completes a sum by the bounds at the places that `choose` gives. `None` if it lacks one.
    ///
    /// Up to half of what the sum has beyond `enough` is spent on taking a column's first bound in place of a later one. That
    /// saves the derivation of the later one, and may show that a case was not needed.
    pub(crate) fn complete(
        &mut self,
        multipliers: Multipliers,
        target: Target,
        domain: &Domain,
        choose: impl Fn(usize, Side) -> Option<usize>,
        enough: f64,
    ) -> Option<Sum> {
        let mut remainder = multipliers.remainder(target, &mut self.scratch);
        let Multipliers { rows, denominator } = multipliers;
        let mut rows: Vec<_> = rows.into_iter().map(|(row, whole)| (whole * &row.form.denominator, row)).collect();

        let (mut surplus, mut size) = (-enough * denominator.to_f64().value(), 0.0);
        let of_rows = rows.iter().map(|(numerator, row)| Some((numerator, row.limits[Side::taken_by(numerator)])));
        let of_bounds = remainder.iter().map(|(column, numerator)| {
            Some((numerator, domain.trail[choose(*column, Side::taken_by(numerator))?].value))
        });
        for part in of_rows.chain(of_bounds) {
            let term = part.map(|(numerator, side)| if side == 0.0 { 0.0 } else { to_double(numerator) * side })?;
            surplus += term;
            size += term.abs();
        }
        let mut spare = 0.5 * (surplus - ROUNDING * (rows.len() + remainder.len()) as f64 * size);
        let mut weakened = |place: usize, numerator: &Integer| {
            let (bound, first) = (&domain.trail[place], domain.trail[place].first);
            let loss = || (to_double(numerator) * (bound.value - domain.trail[first].value)).abs();
            if first != place && loss() < spare {
                spare -= loss();
                return first;
            }
            place
        };

        // A row that fixes columns enters with the largest multiplier that any of them needs. Its other columns may rest at
        // bounds that an earlier such row has fixed, which the next round takes.
        loop {
            let mut fixings: Vec<(Integer, Rc<Row>)> = Vec::new();
            for (column, numerator) in &remainder {
                let place = choose(*column, Side::taken_by(numerator))?;
                if let Reason::Fixed(row, side) = &domain.trail[place].reason
                    && weakened(place, numerator) == place
                {
                    let needed = side.signed(Side::taken_by(numerator).signed(numerator.clone()));
                    match fixings.iter_mut().find(|(_, known)| Rc::ptr_eq(known, row)) {
                        Some((most, _)) if (needed > *most) == (*side == Side::Lower) => *most = needed,
                        Some(_) => {}
                        None => fixings.push((needed, row.clone())),
                    }
                }
            }
            if fixings.is_empty() {
                break;
            }
            self.scratch.add(&remainder, &Integer::ONE);
            fixings.iter().for_each(|(numerator, row)| self.scratch.add(&row.form.terms, &-numerator));
            remainder = self.scratch.take();
            rows.append(&mut fixings);
        }

        let mut bounds = Vec::with_capacity(remainder.len());
        for (column, numerator) in remainder {
            let place = choose(column, Side::taken_by(&numerator))?;
            let place = match domain.trail[place].reason {
                Reason::Fixed(..) => domain.trail[place].previous?,
                _ => weakened(place, &numerator),
            };
            bounds.push((place, numerator));
        }
        let rows: Vec<_> = rows.into_iter().map(|(numerator, row)| (row, numerator)).collect();
        let value = right_side(&rows, &bounds, domain)? / &denominator;
        Some(Sum { rows, bounds, denominator, value })
    }

    /// Writes a sum for a claim that it implies, after the bounds that it uses. If it `rounds` its side, the claim's form
    /// must be whole at every solution.
    pub(crate) fn write(&mut self, sum: Sum, claim: &Claim, rounds: bool, domain: &mut Domain) -> Result<Fact, Halt> {
        for &(place, _) in &sum.bounds {
            self.derive_bound(place, domain)?;
        }
        self.write_last(sum, claim, rounds, domain)
    }

    /// Derives a claim from one row with this weight, and the present bounds.
    pub(crate) fn deduce(
        &mut self,
        (row, weight): (Rc<Row>, Rational),
        claim: &Claim,
        rounds: bool,
        domain: &mut Domain,
    ) -> Result<Fact, Halt> {
        let target = claim.form.map(|form| (form, claim.side));
        let enough = if target.is_some() { claim.side.signed(nearest(&claim.value)) } else { 0.0 };
        let multipliers = Multipliers::exact([(row, weight)], target);
        let sum = self.complete(multipliers, target, domain, |column, side| domain.place(column, side), enough);
        self.write(sum.ok_or(Halt::Stuck)?, claim, rounds, domain)
    }

    pub(crate) fn refute(&mut self, Conflict(row, side): Conflict, domain: &mut Domain) -> Result<Fact, Halt> {
        self.deduce((row, side.signed(Rational::ONE)), &Claim::absurd("conflict"), false, domain)
    }

    /// Every sum passes here, so no claim is written that its exact value does not bear out.
    fn write_last(&mut self, sum: Sum, claim: &Claim, rounds: bool, domain: &Domain) -> Result<Fact, Halt> {
        let shown = if rounds { sum.value.ceil().into() } else { sum.value.clone() };
        let holds =
            if claim.form.is_some() { shown >= claim.side.signed(claim.value.clone()) } else { shown > Rational::ZERO };
        if !holds {
            return Err(Halt::Stuck);
        }
        let has_only_equations = sum.bounds.is_empty() && sum.rows.iter().all(|(row, _)| row.is_equation());
        let mut parts = Vec::with_capacity(sum.rows.len() + sum.bounds.len());
        for (row, numerator) in sum.rows {
            parts.push((self.ledger.fact(&row, Side::taken_by(&numerator)), numerator));
        }
        for (place, numerator) in sum.bounds {
            parts.push((domain.trail[place].fact.clone().expect("a derived bound"), numerator));
        }
        // VIPR takes each row once, and rounds only an inequality.
        parts.sort_by_key(|(fact, _)| fact.reference);
        parts.dedup_by(|next, kept| {
            let is_same = next.0.reference == kept.0.reference;
            if is_same {
                kept.1 += &next.1;
            }
            is_same
        });
        if rounds && has_only_equations {
            let unrounded = Claim { value: claim.side.signed(sum.value), ..*claim };
            let fact = self.ledger.sum(&unrounded, false, &parts, &sum.denominator);
            return Ok(self.ledger.restate(claim, true, fact));
        }
        Ok(self.ledger.sum(claim, rounds, &parts, &sum.denominator))
    }

    /// Gives a bound its fact, after those that it rests on. Such a chain can be too long for recursion.
    fn derive_bound(&mut self, place: usize, domain: &mut Domain) -> Result<(), Halt> {
        if domain.trail[place].fact.is_some() {
            return Ok(());
        }
        let mut waiting: Vec<(usize, Option<Sum>)> = vec![(place, None)];
        while let Some((place, sum)) = waiting.pop() {
            let bound = &domain.trail[place];
            let (form, rounds) = (Form::of_column(bound.column), self.program.columns[bound.column].is_integer);
            let claim = Claim { name: "bound", form: Some(&form), side: bound.side, value: bound.exact.clone() };
            let fact = match (&bound.reason, sum) {
                _ if bound.fact.is_some() => continue,
                (Reason::Stated(row), _) => self.ledger.fact(row, bound.side),
                (Reason::Fixed(..), _) => unreachable!("a sum takes the row that fixes a column"),
                (Reason::Propagated(..), Some(sum)) => self.write_last(sum, &claim, rounds, domain)?,
                (Reason::Propagated(row, side), None) => {
                    let (_, own) = &row.form.terms[row.form.terms.partition_point(|&(own, _)| own < bound.column)];
                    let size = Side::taken_by(own).signed(own.clone());
                    let weight = side.signed(Rational::from(row.form.denominator.clone()) / size);
                    let target = Some((&form, bound.side));
                    let enough = bound.side.signed(nearest(&bound.exact)) - f64::from(u8::from(rounds));
                    let earlier = |column, side| domain.place_before(column, side, place);
                    let multipliers = Multipliers::exact([(row.clone(), weight)], target);
                    let sum = self.complete(multipliers, target, domain, earlier, enough).ok_or(Halt::Stuck)?;
                    let places = sum.bounds.iter().map(|&(place, _)| place);
                    let missing: Vec<_> = places.filter(|&place| domain.trail[place].fact.is_none()).collect();
                    waiting.push((place, Some(sum)));
                    waiting.extend(missing.into_iter().map(|place| (place, None)));
                    continue;
                }
            };
            domain.trail[place].fact = Some(fact);
        }
        Ok(())
    }
}

/// The sum of the sides times their numerators. `None` if a row lacks its side.
fn right_side(rows: &[(Rc<Row>, Integer)], bounds: &[(usize, Integer)], domain: &Domain) -> Option<Rational> {
    let (mut whole, mut rest) = (Integer::ZERO, Rational::ZERO);
    let of_rows = rows.iter().map(|(row, numerator)| (row.sides[Side::taken_by(numerator)].as_ref(), numerator));
    let of_bounds = bounds.iter().map(|(place, numerator)| (Some(&domain.trail[*place].exact), numerator));
    for (side, numerator) in of_rows.chain(of_bounds) {
        match side? {
            side if side.is_zero() => {}
            side if side.is_int() => whole += side.numerator() * numerator,
            side => rest += side * numerator,
        }
    }
    Some(rest + whole)
}
