//! One node: propagate, solve the LP with the cuts that the transcript had there, and close it or split it.
//!
//! Rounded duals close nearly every leaf. Where they do not, and the point gives nothing to branch on, the LP is solved in
//! rationals. That always leads on: to a proof, to a better solution, or to a fractional value.

use facetcut_arithmetic::rational::Rational;
use facetcut_lp::rational::Solution;
use facetcut_lp::{BasisStatus, Status};

use super::{Purpose, Search, Step};
use crate::branching::{Guide, Split, fractional, nonzeros};
use crate::exact;
use crate::goal::Conclusion;
use crate::halt::Halt;
use crate::relaxation::Premise;
use crate::row::Side;

/// What a node has tried already.
#[derive(Default)]
struct Tried {
    /// Its LP runs to the optimum, and not only past the cutoff.
    solving_to_the_end: bool,
    completing_the_point: bool,
    doing_without_blunt_cuts: bool,
}

impl Search<'_, '_> {
    pub(super) fn visit(&mut self, mut guide: Guide) -> Result<Step, Halt> {
        self.nodes += 1;
        if matches!(self.purpose, Purpose::Cut { max_nodes } if self.nodes > max_nodes) {
            return Err(Halt::Stuck);
        }
        if let Err(conflict) = self.domain.propagate(self.prover.program, |row| self.relaxation.has_row[row]) {
            return self.refute(conflict).map(Step::Closed);
        }
        let (recorded, mut tried) = (self.follow_transcript(&mut guide), Tried::default());
        let split = loop {
            self.prover.check_limits()?;
            match self.decide(&guide, recorded.is_some(), &mut tried)? {
                Decision::SolveAgain => {}
                Decision::AsRecorded => break recorded.expect("a recorded split"),
                Decision::Step(Step::Split(split)) => break split,
                Decision::Step(closed) => return Ok(closed),
            }
        };
        let is_recorded = |cut: usize| guide.cuts.binary_search(&(cut as u32)).is_ok();
        self.relaxation.remove_cuts(|cut, status| status == BasisStatus::Basic && !is_recorded(cut));
        Ok(Step::Split(split))
    }

    /// The next split of the transcript that the bounds have not decided. The guide moves down to it.
    fn follow_transcript(&self, guide: &mut Guide) -> Option<Split> {
        let Purpose::Objective(nodes) = self.purpose else { return None };
        loop {
            let node = &nodes[guide.node?];
            guide.cuts = node.cuts.clone().unwrap_or(guide.cuts.clone());
            let split = Split::recorded(node.split.as_ref()?, guide, self.prover.program, self.domain)?;
            match split.decided_side(self.domain) {
                Some(side) => *guide = split.guides[side].clone(),
                None => return Some(split),
            }
        }
    }

    fn decide(&mut self, guide: &Guide, has_recorded_split: bool, tried: &mut Tried) -> Result<Decision, Halt> {
        let (program, limits) = (self.prover.program, self.prover.budget.lp_limits());
        let cutoff = if tried.solving_to_the_end { f64::INFINITY } else { self.goal.cutoff() };
        let status = self.relaxation.lp.solve(&limits.cutoff(cutoff));
        if let Some(conclusion) = self.close_by_lp(status)? {
            return Ok(Decision::Step(Step::Closed(conclusion)));
        } else if self.relaxation.remove_cuts(|cut, _| !self.prover.cuts.is_usable(cut)) {
            return Ok(Decision::SolveAgain);
        }
        match status {
            Status::Optimal => {}
            Status::Stopped => return Ok(Decision::SolveAgain),
            Status::CutOff => {
                tried.solving_to_the_end = true;
                return Ok(Decision::SolveAgain);
            }
            Status::Unbounded => return self.escape_the_ray(guide),
            _ => return self.decide_exactly(guide),
        }

        let cuts = &self.prover.cuts;
        let candidates = guide.cuts.iter().map(|&cut| cut as usize);
        let candidates = candidates.filter(|&cut| !(tried.doing_without_blunt_cuts && cuts.is_blunt(cut, program)));
        if self.relaxation.follow_violated(program, self.domain)
            || !guide.cuts.is_empty() && self.relaxation.add_violated(candidates, cuts)
        {
            return Ok(Decision::SolveAgain);
        }

        let (objective, fractional) = (self.relaxation.lp.objective(), fractional(&self.relaxation, program));
        let (is_whole, is_in_doubt) = (self.relaxation.is_whole(), objective >= self.goal.doubtful_from());
        if fractional.is_empty() && !is_in_doubt {
            if !is_whole {
                return Err(Halt::Stuck);
            } else if self.take_integer_point(tried)? {
                return Ok(Decision::SolveAgain);
            }
        }
        let is_blunt = |(row, cut)| self.relaxation.lp.duals()[row] != 0.0 && self.prover.cuts.is_blunt(cut, program);
        let falls_short = objective < self.goal.cutoff() && self.relaxation.cuts().any(is_blunt);
        if is_whole && !falls_short && (is_in_doubt || fractional.is_empty()) {
            return self.decide_exactly(guide);
        }

        let cutoff = self.goal.cutoff();
        if matches!(self.purpose, Purpose::Objective(_))
            && objective < cutoff
            && let Some(split) = Split::by_reduced_costs(&self.relaxation, cutoff, guide, program, self.domain)
        {
            return Ok(Decision::Step(Step::Split(split)));
        } else if has_recorded_split {
            return Ok(Decision::AsRecorded);
        } else if fractional.is_empty() && falls_short {
            // The point without those cuts shows which integers must be fixed before the rows alone give its value.
            tried.doing_without_blunt_cuts = true;
            self.relaxation.remove_cuts(|cut, _| self.prover.cuts.is_blunt(cut, program));
            return Ok(Decision::SolveAgain);
        }
        let guide = Guide { node: None, ..guide.clone() };
        let split = self.pseudocosts.choose(fractional, &mut self.relaxation, &limits, cutoff, &guide);
        Ok(Decision::Step(Step::Split(split.ok_or(Halt::Stuck)?)))
    }

    /// Shows an integer point to the lazy constraints, and then completes it. Returns whether the LP or the goal has changed.
    fn take_integer_point(&mut self, tried: &mut Tried) -> Result<bool, Halt> {
        let point = self.relaxation.lp.values().to_vec();
        let lazy_rows = self.prover.lazy_rows_against(&point);
        if self.add_lazy_rows(lazy_rows) {
            return Ok(true);
        }
        let has_integers = self.prover.program.columns.iter().any(|column| column.is_integer);
        if !has_integers || std::mem::replace(&mut tried.completing_the_point, true) {
            return Ok(false);
        }
        exact::complete(self.prover, &self.goal, &point)?.map_or(Ok(false), |values| self.take_solution(values))
    }

    /// Returns whether the solution lowers the goal.
    pub(crate) fn take_solution(&mut self, values: Vec<Rational>) -> Result<bool, Halt> {
        let value = self.goal.value_at(&values);
        let is_below = !self.goal.is_met_by(&value);
        if is_below && matches!(self.purpose, Purpose::Cut { .. }) {
            return Err(Halt::Counterexample(values));
        } else if self.solution.as_ref().is_none_or(|best| value < self.goal.value_at(best)) {
            self.goal.lower_to(value);
            self.solution = Some(values);
        }
        Ok(is_below)
    }

    /// Returns whether any was new to the LP.
    fn add_lazy_rows(&mut self, mut rows: Vec<usize>) -> bool {
        rows.sort_unstable();
        rows.dedup();
        rows.retain(|&row| self.relaxation.cuts().all(|(_, cut)| cut != row));
        self.relaxation.add(rows.iter().copied().map(Premise::Cut), &self.prover.cuts);
        !rows.is_empty()
    }

    /// The LP may lack lazy rows. If it does not, only a contradiction can be proved, and that needs no costs.
    fn escape_the_ray(&mut self, guide: &Guide) -> Result<Decision, Halt> {
        if self.relaxation.is_whole() && self.add_lazy_rows(self.prover.cuts.lazy_rows().collect()) {
            return Ok(Decision::SolveAgain);
        } else if self.goal.needed.is_some() {
            return self.decide_exactly(guide);
        }
        (0..self.relaxation.columns.len()).for_each(|position| self.relaxation.lp.set_cost(position, 0.0));
        Ok(Decision::SolveAgain)
    }

    fn decide_exactly(&mut self, guide: &Guide) -> Result<Decision, Halt> {
        if !self.relaxation.is_whole() {
            return Err(Halt::Stuck);
        }
        let mut rows = Vec::new();
        for (place, premise) in self.relaxation.premises.clone().into_iter().enumerate() {
            let status = self.relaxation.lp.row_status(place);
            if matches!(premise, Premise::Cut(cut) if status == BasisStatus::Basic && !self.prover.cuts.offered[cut].is_lazy_row)
            {
                continue;
            }
            let Some(row) = self.row_of(&premise, Side::of(status == BasisStatus::AtLower))? else {
                return Ok(Decision::SolveAgain);
            };
            rows.push((place, row));
        }
        tracing::debug!(node = self.nodes, rows = rows.len(), "solving exactly");
        let bound = |column, side| Some(self.domain.trail[self.relaxation.own_place(column, side)?].exact.clone());
        let solution = exact::solve(self.prover, &self.relaxation.lp, &self.goal, &rows, bound)?;
        let rows = rows.into_iter().map(|(_, row)| row);
        let (values, duals) = match solution {
            Solution::Optimal { values, duals } => (values, duals),
            Solution::Unbounded => return Err(Halt::Stuck),
            Solution::Infeasible(multipliers) => {
                return Ok(Decision::Step(Step::Closed(self.close_exactly(rows.zip(multipliers), true)?)));
            }
        };
        if !self.goal.is_met_by(&self.goal.value_at(&values)) {
            let columns = &self.prover.program.columns;
            if let Some(column) =
                (0..values.len()).find(|&column| columns[column].is_integer && !values[column].is_int())
            {
                return Ok(Decision::Step(Step::Split(Split::on_column(column, values[column].floor(), guide))));
            }
            let lazy_rows = self.prover.lazy_rows_against_exact(&values);
            if self.add_lazy_rows(lazy_rows) {
                return Ok(Decision::SolveAgain);
            }
            self.take_solution(values)?;
        }
        Ok(Decision::Step(Step::Closed(self.close_exactly(rows.zip(duals), false)?)))
    }

    fn close_by_lp(&mut self, status: Status) -> Result<Option<Conclusion>, Halt> {
        let lp = &mut self.relaxation.lp;
        let bound = match status {
            Status::Optimal => lp.objective(),
            Status::CutOff => lp.dual_bound(),
            Status::Infeasible => {
                let ray = nonzeros(&self.relaxation, self.relaxation.lp.infeasibility_proof().unwrap_or_default());
                return self.close_by_ray(&ray);
            }
            _ => return Ok(None),
        };
        if bound < self.goal.threshold {
            return Ok(None);
        }
        self.close_by_bound(&nonzeros(&self.relaxation, self.relaxation.lp.duals()), bound)
    }
}

enum Decision {
    Step(Step),
    /// The transcript's split is due.
    AsRecorded,
    SolveAgain,
}
