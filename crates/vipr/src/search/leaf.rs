//! The sum that closes a leaf. Multipliers are rounded as coarsely as the leaf's surplus allows, which keeps the text short.

use std::rc::Rc;

use facetcut_arithmetic::rational::Rational;

use super::Search;
use crate::domain::Conflict;
use crate::goal::Conclusion;
use crate::halt::Halt;
use crate::relaxation::Premise;
use crate::row::{Row, Side};
use crate::sum::Multipliers;
use crate::tolerance::NOISE;

/// The share of a leaf's surplus that rounding its multipliers may take, and that shrinking them may.
const SHARE_OF_SURPLUS: f64 = 0.25;

/// The first guess at the surplus of a proof of infeasibility, relative to its largest term.
const SURPLUS_OF_A_RAY: f64 = 1e-3;

type Weights = Vec<(Rc<Row>, f64)>;

impl Search<'_, '_> {
    pub(super) fn refute(&mut self, conflict: Conflict) -> Result<Conclusion, Halt> {
        Ok(Conclusion { fact: self.prover.deriver.refute(conflict, self.domain)?, value: None })
    }

    /// Tries duals that give this bound in doubles.
    pub(super) fn close_by_bound(&mut self, duals: &[(Premise, f64)], bound: f64) -> Result<Option<Conclusion>, Halt> {
        let Some((weights, largest)) = self.rows_of(duals)? else { return Ok(None) };
        let room = SHARE_OF_SURPLUS * (bound - self.goal.threshold);
        let fine = f64::EPSILON * largest;
        // A basic column that lacks a bound needs a reduced cost of the right sign. With smaller duals that is the sign of its
        // cost.
        let shrunk = 1.0 - room / (room + bound.abs().max(1.0));
        for (factor, tolerance) in [(1.0, (room / self.width).max(fine)), (shrunk, fine), (1.0, fine)] {
            let weights: Weights = weights.iter().map(|(row, weight)| (row.clone(), factor * weight)).collect();
            if let Some(multipliers) = Multipliers::rounded(&weights, self.goal.target(), tolerance)
                && let Some(conclusion) = self.close(multipliers, false)?
            {
                return Ok(Some(conclusion));
            }
        }
        Ok(None)
    }

    /// Tries the multipliers of a proof of infeasibility.
    pub(super) fn close_by_ray(&mut self, ray: &[(Premise, f64)]) -> Result<Option<Conclusion>, Halt> {
        let Some((mut weights, largest)) = self.rows_of(ray)? else { return Ok(None) };
        // Many rays are multiples of small whole numbers, which this gives back.
        let scale = weights.iter().fold(0.0, |scale: f64, (_, weight)| scale.max(weight.abs()));
        weights.iter_mut().for_each(|(_, weight)| *weight /= scale);
        for tolerance in [SURPLUS_OF_A_RAY / self.width, f64::EPSILON] {
            if let Some(multipliers) = Multipliers::rounded(&weights, None, tolerance * largest / scale)
                && let Some(conclusion) = self.close(multipliers, true)?
            {
                return Ok(Some(conclusion));
            }
        }
        Ok(None)
    }

    pub(super) fn close_exactly(
        &mut self,
        weights: impl Iterator<Item = (Rc<Row>, Rational)>,
        is_infeasible: bool,
    ) -> Result<Conclusion, Halt> {
        let multipliers = Multipliers::exact(weights, self.goal.target().filter(|_| !is_infeasible));
        self.close(multipliers, is_infeasible)?.ok_or(Halt::Stuck)
    }

    /// `None` if the exact sum falls short.
    fn close(&mut self, multipliers: Multipliers, is_infeasible: bool) -> Result<Option<Conclusion>, Halt> {
        let (target, enough) = if is_infeasible { (None, 0.0) } else { (self.goal.target(), self.goal.threshold) };
        let place = |column, side| self.relaxation.own_place(column, side).or(self.domain.place(column, side));
        let sum = self.prover.deriver.complete(multipliers, target, self.domain, place, enough);
        let holds = |value: &Rational| if is_infeasible { *value > Rational::ZERO } else { self.goal.is_met_by(value) };
        let Some(sum) = sum.filter(|sum| holds(&sum.value)) else { return Ok(None) };
        let value = self.goal.needed.clone().filter(|_| !is_infeasible);
        let fact = self.prover.deriver.write(sum, &self.goal.claim("leaf", value.clone()), false, self.domain)?;
        Ok(Some(Conclusion { fact, value }))
    }

    /// The rows behind the multipliers that are no noise, with the size of the largest term. `None` if a cut among them has no
    /// proof.
    fn rows_of(&mut self, multipliers: &[(Premise, f64)]) -> Result<Option<(Weights, f64)>, Halt> {
        let size = |(premise, weight): &(Premise, f64)| match premise {
            Premise::Row(row) => weight.abs() * row.form.weight * row.unit,
            Premise::Cut(cut) => {
                let terms = self.prover.cuts.offered[*cut].constraint.terms();
                weight.abs() * terms.iter().map(|(_, coefficient)| coefficient.abs()).sum::<f64>()
            }
        };
        let sizes: Vec<_> = multipliers.iter().map(size).collect();
        let largest = sizes.iter().copied().fold(f64::MIN_POSITIVE, f64::max);
        let mut weights = Vec::with_capacity(multipliers.len());
        for ((premise, weight), size) in multipliers.iter().zip(sizes) {
            let side = Side::of(*weight > 0.0);
            if matches!(premise, Premise::Cut(cut) if size < NOISE * largest || !self.prover.cuts.has_side(*cut, side))
            {
                continue;
            }
            let Some(row) = self.row_of(premise, side)? else { return Ok(None) };
            weights.push((row, *weight));
        }
        Ok(Some((weights, largest)))
    }

    pub(super) fn row_of(&mut self, premise: &Premise, side: Side) -> Result<Option<Rc<Row>>, Halt> {
        match *premise {
            Premise::Row(ref row) => Ok(Some(row.clone())),
            Premise::Cut(cut) => {
                let row = self.prover.prove(cut, side, self.domain)?;
                if row.is_some() && self.prover.cuts.offered[cut].is_local && !self.local_cuts.contains(&cut) {
                    self.local_cuts.push(cut);
                }
                Ok(row)
            }
        }
    }
}
