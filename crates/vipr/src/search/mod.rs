//! A tree that proves a goal, depth first.
//!
//! This file walks the tree and joins its cases, [`node`] decides what becomes of one node, and [`leaf`] writes the sum that
//! closes it. A case that a conclusion has not used is dropped with its sibling.

mod leaf;
mod node;

use facetcut_arithmetic::rational::Rational;
use facetcut_engine::transcript::Node;

use crate::branching::{Guide, Pseudocosts, Split};
use crate::cuts::Standing;
use crate::domain::Domain;
use crate::goal::{Conclusion, Goal};
use crate::halt::Halt;
use crate::prover::Prover;
use crate::relaxation::{Premise, Relaxation, Snapshot};
use crate::row::Side;

#[derive(Clone, Copy)]
pub(crate) enum Purpose<'t> {
    /// The bound on the objective, along the tree of a transcript. A better solution lowers the goal.
    Objective(&'t [Node]),
    /// A cut, which a better solution refutes.
    Cut { max_nodes: u64 },
}

enum Step {
    Closed(Conclusion),
    Split(Split),
}

/// A split whose cases are not both closed yet.
struct Frame {
    split: Split,
    /// The conclusion of the first case, once the second is under way.
    first: Option<Conclusion>,
    trail_length: usize,
    lp_mark: usize,
    num_local_cuts: usize,
    snapshot: Snapshot,
}

pub(crate) struct Search<'s, 'a> {
    prover: &'s mut Prover<'a>,
    domain: &'s mut Domain,
    pub(crate) relaxation: Relaxation,
    pub(crate) goal: Goal,
    purpose: Purpose<'s>,
    pseudocosts: Pseudocosts,
    /// The best solution that it has met.
    pub(crate) solution: Option<Vec<Rational>>,
    /// The local cuts whose proofs rest on the present path.
    local_cuts: Vec<usize>,
    /// The widest finite range of a column, by which the error of a coefficient is multiplied.
    width: f64,
    pub(crate) nodes: u64,
}

impl<'s, 'a> Search<'s, 'a> {
    pub(crate) fn new(
        prover: &'s mut Prover<'a>,
        domain: &'s mut Domain,
        relaxation: Relaxation,
        goal: Goal,
        purpose: Purpose<'s>,
    ) -> Self {
        let ranges = relaxation.columns.iter().map(|&column| domain.bounds(column)).map(|[lower, upper]| upper - lower);
        let width = ranges.filter(|range| range.is_finite()).fold(1.0, f64::max);
        let pseudocosts = Pseudocosts::new(&relaxation);
        let (solution, local_cuts) = (None, Vec::new());
        Self { prover, domain, relaxation, goal, purpose, pseudocosts, solution, local_cuts, width, nodes: 0 }
    }

    /// Proves the goal, rounded to its lattice.
    pub(crate) fn run(&mut self) -> Result<Conclusion, Halt> {
        let mut frames: Vec<Frame> = Vec::new();
        let mut step = self.visit(Guide { node: Some(0), ..Guide::default() })?;
        loop {
            step = match step {
                Step::Split(split) => {
                    let frame = self.frame(split);
                    let step = self.enter(&frame.split, frame.split.first)?;
                    frames.push(frame);
                    step
                }
                Step::Closed(conclusion) => match frames.pop() {
                    Some(frame) => self.leave(frame, conclusion, &mut frames)?,
                    None => return self.goal.round(conclusion, &mut self.prover.deriver, self.domain),
                },
            };
        }
    }

    fn frame(&self, split: Split) -> Frame {
        Frame {
            split,
            first: None,
            trail_length: self.domain.trail.len(),
            lp_mark: self.relaxation.mark(),
            num_local_cuts: self.local_cuts.len(),
            snapshot: self.relaxation.snapshot(),
        }
    }

    fn enter(&mut self, split: &Split, side: Side) -> Result<Step, Halt> {
        let case = &split.cases[side];
        match self.domain.assume(self.prover.program, case, side) {
            Err(conflict) => return self.refute(conflict).map(Step::Closed),
            Ok(false) => self.relaxation.add([Premise::Row(case.clone())], &self.prover.cuts),
            Ok(true) => {
                // A sum that takes a fixing row needs the bounds at which its columns rest, too.
                let sides = if case.terms.len() == 1 && case.terms[0].1 > 0.0 { &[side][..] } else { &Side::BOTH };
                for &(column, _) in &case.terms {
                    sides.iter().for_each(|&side| self.relaxation.follow(column, side, self.domain));
                }
            }
        }
        self.visit(split.guides[side].clone())
    }

    /// Goes on after a case of the frame's split has been closed. The frame is put back if its other case is due.
    fn leave(&mut self, mut frame: Frame, conclusion: Conclusion, frames: &mut Vec<Frame>) -> Result<Step, Halt> {
        self.relaxation.backtrack(frame.lp_mark, self.domain);
        self.domain.backtrack(frame.trail_length);
        for cut in self.local_cuts.drain(frame.num_local_cuts..) {
            self.prover.cuts.standings[cut] = [Standing::Untried, Standing::Untried];
        }
        let side = if frame.first.is_some() { frame.split.first.opposite() } else { frame.split.first };
        let case = frame.split.cases[side].facts[side].get();
        if !case.is_some_and(|case| conclusion.fact.assumptions.contains(&case.assumptions[0])) {
            return Ok(Step::Closed(conclusion));
        }

        if let Some(first) = frame.first {
            let value = first.value.iter().chain(&conclusion.value).min().cloned();
            let mut shown = [&first.fact; 2];
            shown[side] = &conclusion.fact;
            let claim = self.goal.claim("join", value.clone());
            let fact = self.prover.deriver.ledger.join(&claim, &frame.split.cases, shown);
            return Ok(Step::Closed(Conclusion { fact, value }));
        }
        frame.first = Some(conclusion);
        let shortcut = frame.split.shortcut.take();
        let closed = shortcut.map(|(multipliers, bound)| self.close_by_bound(&multipliers, bound)).transpose()?;
        let step = match closed.flatten() {
            Some(conclusion) => Step::Closed(conclusion),
            None => {
                self.relaxation.restore(&frame.snapshot, &self.prover.cuts);
                self.enter(&frame.split, side.opposite())?
            }
        };
        frames.push(frame);
        Ok(step)
    }
}
