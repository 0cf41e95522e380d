//! The derivation of a cut that has come with its split: a sum on each side, and their join.

use std::collections::BTreeMap;
use std::rc::Rc;

use facetcut_arithmetic::rational::{Integer, Natural, Rational, nearest};
use facetcut_engine::Constraint;
use facetcut_engine::transcript::{RowName, SplitReason};

use crate::cuts::size_of_cut;
use crate::domain::Domain;
use crate::halt::Halt;
use crate::ledger::Claim;
use crate::row::{Form, Row, Side, to_whole};
use crate::sum::{Deriver, Multipliers, Sum};
use crate::tolerance::WEAK_CUT;

/// The derived cut has whole coefficients of up to this many bits. Errors in them would grow from one rank of cuts to the
/// next, so they keep all that the doubles have.
const COEFFICIENT_BITS: i32 = 60;

/// The errors from rounding the multipliers, in units of the last of those bits.
const MULTIPLIER_ERROR: f64 = 4.0;

/// Rows with their weights, for each case by its side.
type Weights = [Vec<(Rc<Row>, f64)>; 2];

/// The cut's left side in whole numbers, each of which stands for `unit`.
struct Scaled {
    form: Form,
    unit: f64,
    /// The bits at the end that were 0 in all coefficients, and are left out.
    dropped: usize,
}

/// `weights` are those of the reason's rows, for a sum of the sense "at least".
pub(crate) fn prove_by_split(
    cut: &Constraint,
    reason: &SplitReason<RowName>,
    mut weights: Weights,
    deriver: &mut Deriver,
    domain: &mut Domain,
) -> Result<Option<Rc<Row>>, Halt> {
    let is_integer = |column: usize| deriver.program.columns[column].is_integer;
    let split: Vec<_> = reason.form.iter().map(|&(var, coefficient)| (var.index(), coefficient)).collect();
    let cases = Row::cases(&split, reason.at_most).filter(|_| split.iter().all(|&(column, _)| is_integer(column)));
    let (Some(cases), Some(full)) = (cases, Scaled::of(cut)) else { return Ok(None) };
    let is_whole = cut.terms().iter().all(|(var, _)| is_integer(var.index()));
    for (side, multipliers) in [Side::Upper, Side::Lower].into_iter().zip(&reason.sides) {
        weights[side].push((cases[side].clone(), -multipliers.of_form));
    }

    let mut scaled = full.shortened();
    let mut sums = scaled.sums(&weights, deriver, domain);
    let is_whole = is_whole && sums.is_some();
    if sums.is_none() {
        scaled = full.without_need_of_missing_bounds(&weights, deriver, domain);
        sums = scaled.sums(&weights, deriver, domain);
    }
    let Some([above, below]) = sums else { return Ok(None) };
    let grid = Natural::ONE << scaled.dropped;
    let mut value = Rational::from_parts((-(&above.value).min(&below.value) * &grid).ceil(), grid);
    if nearest(&value) * scaled.unit > cut.upper() + WEAK_CUT * size_of_cut(cut) {
        return Ok(None);
    }

    let form = Rc::new(scaled.form);
    let claim = |value: &Rational| Claim { name: "cut", form: Some(&form), side: Side::Upper, value: value.clone() };
    let above = deriver.write(above, &claim(&value), false, domain)?;
    let below = deriver.write(below, &claim(&value), false, domain)?;
    let mut fact = deriver.ledger.join(&claim(&value), &cases, [&above, &below]);
    if is_whole && !value.is_int() {
        value = value.floor().into();
        fact = deriver.ledger.restate(&claim(&value), true, fact);
    }
    Ok(Some(Rc::new(Row { unit: scaled.unit, ..Row::derived(form.clone(), Side::Upper, value, fact) })))
}

impl Scaled {
    fn of(cut: &Constraint) -> Option<Self> {
        let largest = cut.terms().iter().map(|(_, coefficient)| coefficient.abs()).reduce(f64::max)?;
        let unit = (largest.log2().ceil() - f64::from(COEFFICIENT_BITS)).exp2();
        let terms = cut.terms().iter().map(|&(var, coefficient)| Some((var.index(), to_whole(coefficient / unit)?)));
        Some(Self { form: Form::whole(terms.collect::<Option<_>>()?), unit, dropped: 0 })
    }

    fn shortened(&self) -> Self {
        let dropped = self.form.terms.iter().filter_map(|(_, whole)| whole.trailing_zeros()).min().unwrap_or(0);
        let terms = self.form.terms.iter().map(|(column, whole)| (*column, whole >> dropped)).collect();
        Self { form: Form::whole(terms), unit: self.unit * (dropped as f64).exp2(), dropped }
    }

    fn multipliers(&self, weights: &[(Rc<Row>, f64)]) -> Option<Multipliers> {
        let weights: Vec<_> = weights.iter().map(|(row, weight)| (row.clone(), weight / self.unit)).collect();
        Multipliers::rounded(&weights, Some((&self.form, Side::Upper)), MULTIPLIER_ERROR / (self.dropped as f64).exp2())
    }

    fn sums(&self, weights: &Weights, deriver: &mut Deriver, domain: &Domain) -> Option<[Sum; 2]> {
        let [above, below] = weights.each_ref().map(|weights| {
            let (target, place) = (Some((&self.form, Side::Upper)), |column, side| domain.place(column, side));
            deriver.complete(self.multipliers(weights)?, target, domain, place, f64::INFINITY)
        });
        Some([above?, below?])
    }

    /// Where a rounding error would need a bound that its column lacks, the cut's coefficient gives way.
    fn without_need_of_missing_bounds(self, weights: &Weights, deriver: &mut Deriver, domain: &Domain) -> Self {
        let mut terms: BTreeMap<usize, Integer> = self.form.terms.iter().cloned().collect();
        let mut form = self.form.clone();
        for multipliers in weights.iter().filter_map(|weights| self.multipliers(weights)) {
            for (column, rest) in multipliers.remainder(Some((&form, Side::Upper)), &mut deriver.scratch) {
                let side = Side::taken_by(&rest);
                if domain.place(column, side).is_none() {
                    let size = Rational::from_parts(side.signed(rest), multipliers.denominator().clone());
                    *terms.entry(column).or_default() += side.signed(size.ceil());
                }
            }
            form = Form::whole(terms.clone().into_iter().collect());
        }
        Self { form, ..self }
    }
}
