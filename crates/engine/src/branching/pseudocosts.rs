//! What branching on each variable and on each GUB has gained so far, down and up.

use facetcut_index::{Idx, IndexVec, index_type};

use crate::model::Model;
use crate::var::Var;

/// The score of a branching is the product of its children's gains, with this floor under each so that one zero gain
/// does not hide the other.
const MIN_GAIN: f64 = 1e-6;

/// A shorter move says nothing about the gain for a whole unit.
const MIN_DISTANCE: f64 = 1e-4;

/// Infeasible children and propagated fixings only break ties.
const TIE_BREAK_WEIGHT: f64 = 1e-3;

/// Recent conflicts break ties first. A subject counts as active if it has one part in this many of all activity.
const CONFLICT_WEIGHT: f64 = 0.1;
const ACTIVE_SUBJECTS: f64 = 50.0;

/// Each conflict counts this much more than the one before.
const ACTIVITY_GROWTH: f64 = 1.02;
const LARGEST_BUMP: f64 = 1e30;

/// The rate of infeasible children that a subject is granted before it has had any.
const PRIOR_FAILURE: f64 = 0.01;

index_type! {
    /// What is branched on: the model's variables, then its GUBs. So pseudocosts outlive a change of the presolved model.
    pub(crate) struct Subject;
}

impl Subject {
    pub(crate) fn of_var(var: Var) -> Self {
        Self::new(var.index())
    }

    pub(crate) fn of_gub(model: &Model, gub: usize) -> Self {
        Self::new(model.num_vars() + gub)
    }
}

#[derive(Clone, Copy, Debug, Default)]
struct Mean {
    total: f64,
    count: u32,
}

impl Mean {
    fn add(&mut self, value: f64) {
        self.total += value;
        self.count = self.count.saturating_add(1);
    }

    fn or(self, default: f64) -> f64 {
        if self.count == 0 { default } else { self.total / f64::from(self.count) }
    }
}

#[derive(Clone, Copy, Debug, Default)]
struct History {
    gain_per_unit: Mean,
    failure: Mean,
    fixings: Mean,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Direction {
    pub(crate) subject: Subject,
    pub(crate) is_up: bool,
}

/// How a child moves its parent's LP point, so that its own LP can update the pseudocosts.
#[derive(Clone, Debug)]
pub(crate) struct BranchingStep {
    pub(crate) directions: Box<[Direction]>,
    pub(crate) distance: f64,
    pub(crate) parent_objective: f64,
}

#[derive(Clone, Debug)]
pub(crate) struct Pseudocosts {
    histories: IndexVec<Subject, [History; 2]>,
    overall: History,
    /// How often and how lately each subject was in a conflict, the sum of that, and what the next conflict adds.
    activities: IndexVec<Subject, f64>,
    total_activity: f64,
    bump: f64,
}

impl Pseudocosts {
    pub(crate) fn new(model: &Model) -> Self {
        let histories = IndexVec::filled(model.num_vars() + model.gubs().len(), Default::default());
        let activities = IndexVec::filled(histories.len(), 0.0);
        Self { histories, overall: History::default(), activities, total_activity: 0.0, bump: 1.0 }
    }

    /// A subject without a history gets the mean of all.
    pub(crate) fn per_unit(&self, subject: Subject) -> [f64; 2] {
        let overall = self.overall.gain_per_unit.or(1.0);
        self.histories[subject].map(|history| history.gain_per_unit.or(overall))
    }

    pub(crate) fn observations(&self, subject: Subject) -> u32 {
        let [down, up] = &self.histories[subject];
        down.failure.count.min(up.failure.count)
    }

    /// Records a child's LP value: infinite if it was infeasible.
    pub(crate) fn record(&mut self, step: &BranchingStep, child_objective: f64) {
        let gain = (child_objective - step.parent_objective).max(0.0) / step.distance.max(MIN_DISTANCE);
        self.update(step, |history| {
            history.failure.add(if gain.is_finite() { 0.0 } else { 1.0 });
            if gain.is_finite() {
                history.gain_per_unit.add(gain);
            }
        });
    }

    pub(crate) fn record_fixings(&mut self, step: &BranchingStep, fixings: usize) {
        self.update(step, |history| history.fixings.add(fixings as f64));
    }

    pub(crate) fn record_conflict(&mut self, subjects: impl Iterator<Item = Subject>) {
        for subject in subjects {
            self.activities[subject] += self.bump;
            self.total_activity += self.bump;
        }
        self.bump *= ACTIVITY_GROWTH;
        if self.bump > LARGEST_BUMP {
            self.activities.iter_mut().for_each(|activity| *activity /= self.bump);
            (self.total_activity, self.bump) = (self.total_activity / self.bump, 1.0);
        }
    }

    pub(crate) fn score(&self, subject: Subject, gains: [f64; 2]) -> f64 {
        let tie_break = |measure: fn(&History) -> f64| {
            let [down, up] = &self.histories[subject];
            let ratio = measure(down) * measure(up) / measure(&self.overall).powi(2);
            ratio / (1.0 + ratio)
        };
        let failure = tie_break(|history| history.failure.or(0.0) + PRIOR_FAILURE);
        let fixings = tie_break(|history| history.fixings.or(0.0) + 1.0);
        let own = self.activities[subject];
        let activity = if own > 0.0 { own / (own + self.total_activity / ACTIVE_SUBJECTS) } else { 0.0 };
        let floor = MIN_GAIN * self.overall.gain_per_unit.or(0.0).max(1.0);
        gains[0].max(floor)
            * gains[1].max(floor)
            * (1.0 + TIE_BREAK_WEIGHT * (failure + fixings) + CONFLICT_WEIGHT * activity)
    }

    fn update(&mut self, step: &BranchingStep, change: impl Fn(&mut History)) {
        for direction in &step.directions {
            change(&mut self.histories[direction.subject][usize::from(direction.is_up)]);
        }
        change(&mut self.overall);
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_gain_is_per_unit_of_distance_and_stands_in_for_subjects_without_one() {
        let mut model = Model::new();
        let [x, y] = ["x", "y"].map(|name| Subject::of_var(model.binary(name)));
        let mut pseudocosts = Pseudocosts::new(&model);
        for (is_up, distance, child) in [(false, 0.25, 11.0), (true, 0.5, 14.0), (true, 0.5, f64::INFINITY)] {
            let directions = Box::new([Direction { subject: x, is_up }]);
            pseudocosts.record(&BranchingStep { directions, distance, parent_objective: 10.0 }, child);
        }
        assert_eq!((pseudocosts.per_unit(x), pseudocosts.per_unit(y)), ([4.0, 8.0], [6.0, 6.0]));
        assert_eq!((pseudocosts.observations(x), pseudocosts.observations(y)), (1, 0));
    }
}
