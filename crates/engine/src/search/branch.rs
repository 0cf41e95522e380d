//! Branching: the plugged rules first, then reliability pseudocosts over variables and GUBs alike.
//!
//! A candidate whose pseudocosts rest on too few observations is strong-branched (Achterberg, Koch and Martin,
//! "Branching rules revisited").

use std::sync::Arc;
use std::time::Instant;

use super::frontier::{Group, Node, Segment};
use super::node::{Fate, Visit};
use super::pseudocost::Lesson;
use super::{Role, Search};
use crate::plugin::PluginId;
use crate::tolerance::INTEGRALITY;
use crate::{BoundChange, Branching, Var, lock};

const MAX_PROBED_CANDIDATES: usize = 100;

/// Strong branching may take this part of the node LPs' pivots, and this many besides.
const PROBE_SHARE: f64 = 0.5;
const FREE_PROBE_PIVOTS: f64 = 50_000.0;

/// A path this much longer than twice the number of integers is no longer plunged into.
const RUNAWAY_DEPTH: usize = 30;

#[derive(Clone, Copy)]
pub(super) struct Candidate {
    /// A variable's index, or the number of variables plus a GUB's.
    pub(super) subject: usize,
    /// The variable's value, or the number of GUB members before the split.
    split: f64,
    /// How far each child moves the point.
    distances: [f64; 2],
    pub(super) score: f64,
}

/// A candidate, with its children's bounds if it was strong-branched.
pub(super) type Choice = (Candidate, Option<[f64; 2]>);

impl Search<'_, '_> {
    /// The LP point is fractional and lies within the domain.
    pub(super) fn branch(&mut self, visit: Visit) -> Fate {
        let objective = self.state.relaxation.objective();
        if let Some(branching) = self.ask_plugged_rules() {
            let lessons = self.lessons_of(&branching, objective);
            return self.open_children(visit, branching, lessons, [self.node_bound; 2]);
        }
        let start = Instant::now();
        let (best, bounds) = self.choose(&visit, objective);
        self.statistics.record(PluginId::RELIABILITY, start, 1);
        // Strong branching has taught its lesson already.
        let lessons = [0, 1].map(|direction| bounds.is_none().then(|| best.lesson(direction, objective)));
        self.open_children(visit, self.branching_for(best), lessons, bounds.unwrap_or([self.node_bound; 2]))
    }

    fn ask_plugged_rules(&mut self) -> Option<Branching> {
        let rules = if self.role == Role::Main { &self.plugins.branching_rules[..] } else { &[] };
        for &(id, ref rule) in rules {
            let (start, proposal) = (Instant::now(), lock(rule).branch(&self.state.point()));
            let domain = &self.state.domain;
            let is_narrower = |child: &Vec<BoundChange>| child.iter().any(|&change| domain.is_tightened_by(change));
            let proposal = proposal.filter(|branching| branching.children.iter().all(is_narrower));
            self.statistics.record(id, start, usize::from(proposal.is_some()));
            if let Some(branching) = proposal {
                self.audit_branching(id, &branching);
                return Some(branching);
            }
        }
        None
    }

    /// Credits a plugged rule's child to the variables that it moves, and in reverse to those that its sibling moves.
    fn lessons_of(&self, branching: &Branching, parent_objective: f64) -> [Option<Lesson>; 2] {
        let values = &self.state.relaxation.values;
        let moved =
            |child: usize| branching.children[child].iter().filter(|change| change.violation(values) > INTEGRALITY);
        [0, 1].map(|child| {
            let own = moved(child).map(|change| (change.var.index() as u32, u8::from(!change.is_upper)));
            let opposite = moved(1 - child).map(|change| (change.var.index() as u32, u8::from(change.is_upper)));
            let mut subjects: Vec<_> = own.chain(opposite).collect();
            subjects.dedup();
            let distance = moved(child).map(|change| change.violation(values)).sum();
            (distance > 0.0).then(|| Lesson { subjects: subjects.into(), distance, parent_objective })
        })
    }

    /// The fractional variables of the highest priority, with those in a GUB replaced by its most even split.
    fn candidates(&self) -> Vec<Candidate> {
        let (model, values) = (self.state.model, &self.state.relaxation.values);
        let top = self.state.fractional().map(|var| model.priority(var)).max();
        let mut vars: Vec<_> = self.state.fractional().filter(|&var| Some(model.priority(var)) == top).collect();
        let pseudocosts = lock(&self.state.pseudocosts);
        let candidate = |subject: usize, split: f64, down: f64| {
            let ([down_cost, up_cost], up) = (pseudocosts.per_unit(subject), 1.0 - down);
            let score = pseudocosts.score(subject, [down * down_cost, up * up_cost]);
            Candidate { subject, split, distances: [down, up], score }
        };

        let (mut candidates, mut covered) = (Vec::new(), Vec::new());
        for (subject, gub) in (model.num_vars()..).zip(model.gubs()) {
            let (mut mass, mut evenest) = (0.0, (0, f64::INFINITY));
            let members = gub.iter().enumerate().filter(|(_, var)| values[var.index()] > INTEGRALITY);
            let members: Vec<_> = members.filter(|(_, var)| vars.binary_search(var).is_ok()).collect();
            for &(position, var) in members.iter().take(members.len().saturating_sub(1)) {
                mass += values[var.index()];
                if (mass - 0.5).abs() < (evenest.1 - 0.5_f64).abs() {
                    evenest = (position + 1, mass);
                }
            }
            if evenest.0 > 0 {
                candidates.push(candidate(subject, evenest.0 as f64, evenest.1));
                covered.extend(members.iter().map(|&(_, &var)| var));
            }
        }
        covered.sort_unstable();
        vars.retain(|var| covered.binary_search(var).is_err());
        let single = |var: &Var| candidate(var.index(), values[var.index()], values[var.index()].rem_euclid(1.0));
        candidates.extend(vars.iter().map(single));
        candidates
    }

    fn branching_for(&self, candidate: Candidate) -> Branching {
        let model = self.state.model;
        let Some(gub) = candidate.subject.checked_sub(model.num_vars()) else {
            return Branching::on_variable(Var::new(candidate.subject), candidate.split);
        };
        let (first, rest) = model.gubs()[gub].split_at(candidate.split as usize);
        let mut branching = Branching::on_gub(first, rest);
        branching
            .children
            .iter_mut()
            .for_each(|child| child.retain(|&change| self.state.domain.is_tightened_by(change)));
        branching
    }

    /// The best candidate, with its children's bounds if it was strong-branched.
    fn choose(&mut self, visit: &Visit, objective: f64) -> Choice {
        let mut candidates = self.candidates();
        let allowance = PROBE_SHARE * self.counters.node_pivots as f64 + FREE_PROBE_PIVOTS;
        let reliability =
            if self.counters.probe_pivots as f64 > allowance { 0 } else { self.state.options.reliability };
        candidates.sort_by(|a, b| b.score.total_cmp(&a.score));
        let (reliable, unreliable): (Vec<Candidate>, Vec<Candidate>) = {
            let pseudocosts = lock(&self.state.pseudocosts);
            candidates.iter().partition(|candidate| pseudocosts.observations(candidate.subject) >= reliability)
        };

        let with_children = |candidate| (candidate, self.under_symmetry(visit, self.branching_for(candidate)).0);
        let trials = unreliable.into_iter().take(MAX_PROBED_CANDIDATES).map(with_children).collect();
        self.strong_branch(trials, reliable.first().copied(), objective).unwrap_or((candidates[0], None))
    }

    /// The children's bounds and groups under orbital branching.
    fn under_symmetry(&self, visit: &Visit, branching: Branching) -> ([Vec<BoundChange>; 2], [Group; 2]) {
        let [down, up] = branching.children;
        match self.symmetry.zip(visit.orbits.as_ref()) {
            Some((symmetry, orbits)) if symmetry.covers(&down) && symmetry.covers(&up) => (
                [symmetry.spread(orbits, &down), up],
                [Group::Whole(orbits.clone()), Group::StabilizerIn(orbits.clone())],
            ),
            _ => ([down, up], [Group::Trivial, Group::Trivial]),
        }
    }

    pub(super) fn open_children(
        &mut self,
        visit: Visit,
        branching: Branching,
        lessons: [Option<Lesson>; 2],
        bounds: [f64; 2],
    ) -> Fate {
        let (children, groups) = self.under_symmetry(&visit, branching);
        let parent =
            if visit.fixings.is_empty() { visit.segment } else { Some(Segment::below(visit.segment, visit.fixings)) };
        let depth = self.state.depth + 1;
        let is_runaway = depth > RUNAWAY_DEPTH + 2 * self.state.relaxation.integers.len();
        let rank = if is_runaway { -(depth as i64) } else { self.totals().nodes as i64 };
        let mut fate = Fate::Closed;
        let basis = self.basis_in_lp.insert(Arc::new(self.state.relaxation.basis())).clone();
        for (((changes, group), lesson), bound) in children.into_iter().zip(groups).zip(lessons).zip(bounds) {
            self.audit_child(&changes, bound);
            if !self.prunes(bound) {
                let segment = Some(Segment::below(parent.clone(), changes));
                self.plunge.push(Node { segment, bound, depth, basis: Some(basis.clone()), group, lesson, rank });
                fate = Fate::Branched;
            }
        }
        fate
    }
}

impl Candidate {
    pub(super) fn lesson(&self, direction: usize, parent_objective: f64) -> Lesson {
        let subjects = Box::new([(self.subject as u32, direction as u8)]);
        Lesson { subjects, distance: self.distances[direction], parent_objective }
    }
}
