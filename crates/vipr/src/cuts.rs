//! The cuts and lazy rows of a run, and which of them have been proved.

use std::rc::Rc;

use facetcut_engine::Constraint;
use facetcut_engine::transcript::UsedCut;

use crate::program::Program;
use crate::row::{Origin, Row, Side};

#[derive(Clone, Default)]
pub(crate) enum Standing {
    #[default]
    Untried,
    Proved(Rc<Row>),
    Unproved,
}

pub(crate) struct Cuts<'t> {
    /// Those of the transcript, and then the lazy rows that have been found since.
    pub(crate) offered: &'t mut Vec<UsedCut>,
    /// For each side.
    pub(crate) standings: Vec<[Standing; 2]>,
}

impl<'t> Cuts<'t> {
    pub(crate) fn new(offered: &'t mut Vec<UsedCut>) -> Self {
        Self { standings: vec![Default::default(); offered.len()], offered }
    }

    pub(crate) fn is_usable(&self, cut: usize) -> bool {
        !self.standings[cut].iter().any(|standing| matches!(standing, Standing::Unproved))
    }

    pub(crate) fn has_side(&self, cut: usize, side: Side) -> bool {
        let constraint = &self.offered[cut].constraint;
        [constraint.lower(), constraint.upper()][side].is_finite()
    }

    /// Whether its proved form may be weaker in the last digits. Such a cut cannot show a bound that is reached exactly.
    pub(crate) fn is_blunt(&self, cut: usize, program: &Program) -> bool {
        let UsedCut { constraint, is_lazy_row, .. } = &self.offered[cut];
        let is_whole =
            |&(var, a): &(facetcut_engine::Var, f64)| program.columns[var.index()].is_integer && a.fract() == 0.0;
        !is_lazy_row && !constraint.terms().iter().all(is_whole)
    }

    pub(crate) fn lazy_rows(&self) -> impl Iterator<Item = usize> {
        (0..self.offered.len()).filter(|&cut| self.offered[cut].is_lazy_row)
    }

    /// A lazy row needs no proof, since it is part of the model.
    pub(crate) fn lazy_row(&mut self, cut: usize) -> Rc<Row> {
        if let Standing::Proved(row) = &self.standings[cut][Side::Lower] {
            return row.clone();
        }
        let UsedCut { constraint, family, .. } = &self.offered[cut];
        let row = Rc::new(Row::of_constraint(constraint, Origin::Lazy(family.clone())));
        self.standings[cut] = Side::BOTH.map(|_| Standing::Proved(row.clone()));
        row
    }

    /// Returns the row's number, which is an old one if the row is known.
    pub(crate) fn add_lazy_row(&mut self, family: String, constraint: Constraint) -> usize {
        if let Some(known) = self.lazy_rows().find(|&cut| self.offered[cut].constraint == constraint) {
            return known;
        }
        self.offered.push(UsedCut { constraint, family, is_lazy_row: true, is_local: false, reason: None });
        self.standings.push(Default::default());
        self.offered.len() - 1
    }
}

/// The largest of a cut's numbers, to which tolerances on it are relative.
pub(crate) fn size_of_cut(cut: &Constraint) -> f64 {
    let numbers = cut.terms().iter().map(|&(_, coefficient)| coefficient).chain(cut.sides().map(|(_, side)| side));
    numbers.fold(0.0, |largest, number| number.abs().max(largest))
}
