//! What all trees of one certificate share, and the way from a cut to its proof.

use std::rc::Rc;

use facetcut_arithmetic::rational::{Rational, nearest};
use facetcut_engine::transcript::RowName;
use facetcut_engine::{Budget, Constraint};

use crate::cuts::{Cuts, Standing};
use crate::domain::Domain;
use crate::halt::{Halt, check_clock};
use crate::lemma::prove_by_tree;
use crate::program::Program;
use crate::row::{Row, Side};
use crate::split_cut::prove_by_split;
use crate::sum::Deriver;

/// Returns the lazy rows that a point violates, each after its family's name.
pub(crate) type LazyRows<'a> = dyn FnMut(&[f64]) -> Vec<(String, Constraint)> + 'a;

pub(crate) struct Prover<'a> {
    pub(crate) program: &'a Program,
    pub(crate) deriver: Deriver<'a>,
    pub(crate) cuts: Cuts<'a>,
    pub(crate) budget: &'a Budget,
    /// The bounds that hold for every solution. A cut's proof borrows them.
    pub(crate) root: Domain,
    pub(crate) ask_for_lazy_rows: &'a mut LazyRows<'a>,
    /// The pivots that have gone into trees for cuts, beyond their first rows, and have shown nothing.
    pub(crate) vain_pivots: u64,
}

impl Prover<'_> {
    pub(crate) fn check_limits(&self) -> Result<(), Halt> {
        if self.deriver.ledger.has_failed() { Err(Halt::Stuck) } else { check_clock(self.budget) }
    }

    /// A side of a cut as a derived row, or `None` if it could not be proved. A local cut is proved within `node`.
    pub(crate) fn prove(&mut self, cut: usize, side: Side, node: &mut Domain) -> Result<Option<Rc<Row>>, Halt> {
        match &self.cuts.standings[cut][side] {
            Standing::Proved(row) => return Ok(Some(row.clone())),
            Standing::Unproved => return Ok(None),
            Standing::Untried if self.cuts.offered[cut].is_lazy_row => return Ok(Some(self.cuts.lazy_row(cut))),
            Standing::Untried => self.check_limits()?,
        }
        let mut proved = if side == Side::Upper { self.prove_by_reason(cut, node)? } else { None };
        if self.cuts.offered[cut].is_local {
            proved = prove_by_tree(self, cut, side, node)?;
        } else if self.cuts.offered[cut].reason.is_none() {
            let mut root = std::mem::take(&mut self.root);
            let result = prove_by_tree(self, cut, side, &mut root);
            self.root = root;
            proved = result?;
        }
        tracing::debug!(cut, family = self.cuts.offered[cut].family, is_proved = proved.is_some());
        self.cuts.standings[cut][side] = proved.clone().map_or(Standing::Unproved, Standing::Proved);
        Ok(proved)
    }

    fn prove_by_reason(&mut self, cut: usize, node: &mut Domain) -> Result<Option<Rc<Row>>, Halt> {
        let Some(reason) = self.cuts.offered[cut].reason.clone() else { return Ok(None) };
        let mut weights = [Vec::new(), Vec::new()];
        // The reason lists the side below the split first, and has the signs of a sum of the sense "at most".
        for (side, multipliers) in [Side::Upper, Side::Lower].into_iter().zip(&reason.sides) {
            for &(name, weight) in &multipliers.of_rows {
                let row = match (name, Side::of(weight < 0.0)) {
                    (RowName::Model(position), _) => self.program.rows[position].clone(),
                    (RowName::Cut(other), own) if !self.cuts.has_side(other as usize, own) => continue,
                    (RowName::Cut(other), _) if self.cuts.offered[other as usize].is_local => return Ok(None),
                    (RowName::Cut(other), own) => match self.prove(other as usize, own, node)? {
                        Some(row) => row,
                        None => return Ok(None),
                    },
                };
                weights[side].push((row, -weight));
            }
        }
        prove_by_split(&self.cuts.offered[cut].constraint, &reason, weights, &mut self.deriver, &mut self.root)
    }

    /// The lazy rows that the lazy constraints hold against a point.
    pub(crate) fn lazy_rows_against(&mut self, values: &[f64]) -> Vec<usize> {
        let rows = (self.ask_for_lazy_rows)(values);
        rows.into_iter().map(|(family, row)| self.cuts.add_lazy_row(family, row)).collect()
    }

    /// The same for an exact point, which must meet every known lazy row without any tolerance.
    pub(crate) fn lazy_rows_against_exact(&mut self, values: &[Rational]) -> Vec<usize> {
        self.lazy_rows_against(&Vec::from_iter(values.iter().map(nearest)));
        let known: Vec<_> = self.cuts.lazy_rows().collect();
        known.into_iter().filter(|&cut| !self.cuts.lazy_row(cut).holds_at(values)).collect()
    }
}
