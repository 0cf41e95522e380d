//! The ways to split a node at a fractional point, scored by pseudocosts.

use crate::branching::pseudocosts::{BranchingStep, Direction, Pseudocosts, Subject};
use crate::branching::split::Branching;
use crate::model::Model;
use crate::tolerance::INTEGRALITY;
use crate::var::Var;

#[derive(Clone, Copy, Debug, PartialEq)]
enum Split {
    Variable {
        var: Var,
        value: f64,
    },
    /// After this many of its members.
    Gub {
        gub: usize,
        members: usize,
    },
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Candidate {
    pub(crate) subject: Subject,
    pub(crate) score: f64,
    split: Split,
    /// How far the `down` child moves the point. The other moves it by the rest of 1.
    down_distance: f64,
}

impl Candidate {
    pub(crate) fn branching(&self, model: &Model) -> Branching {
        match self.split {
            Split::Variable { var, value } => Branching::on_variable(var, value),
            Split::Gub { gub, members } => {
                let (first, rest) = model.gubs()[gub].split_at(members);
                Branching::on_gub(first, rest)
            }
        }
    }

    pub(crate) fn step(&self, is_up: bool, parent_objective: f64) -> BranchingStep {
        let distance = if is_up { 1.0 - self.down_distance } else { self.down_distance };
        BranchingStep { directions: Box::new([Direction { subject: self.subject, is_up }]), distance, parent_objective }
    }
}

/// The fractional variables of the highest priority, with those in a GUB replaced by its most even split; the best first.
/// `fractional` is sorted.
pub(crate) fn candidates(
    model: &Model,
    values: &[f64],
    mut fractional: Vec<Var>,
    pseudocosts: &Pseudocosts,
) -> Vec<Candidate> {
    let top = fractional.iter().map(|&var| model.priority(var)).max();
    fractional.retain(|&var| Some(model.priority(var)) == top);
    let candidate = |subject: Subject, split: Split, down_distance: f64| {
        let [down, up] = pseudocosts.per_unit(subject);
        let score = pseudocosts.score(subject, [down_distance * down, (1.0 - down_distance) * up]);
        Candidate { subject, score, split, down_distance }
    };

    let (mut candidates, mut covered) = (Vec::new(), Vec::new());
    for (gub, vars) in model.gubs().iter().enumerate() {
        let is_fractional = |var: &Var| values[var.index()] > INTEGRALITY && fractional.binary_search(var).is_ok();
        let support: Vec<_> = (0..vars.len()).filter(|&member| is_fractional(&vars[member])).collect();
        let (mut mass, mut evenest) = (0.0_f64, None::<(usize, f64)>);
        for &member in &support[..support.len().saturating_sub(1)] {
            mass += values[vars[member].index()];
            if evenest.is_none_or(|(_, best)| (mass - 0.5).abs() < (best - 0.5).abs()) {
                evenest = Some((member + 1, mass));
            }
        }
        if let Some((members, mass)) = evenest {
            candidates.push(candidate(Subject::of_gub(model, gub), Split::Gub { gub, members }, mass));
            covered.extend(support.into_iter().map(|member| vars[member]));
        }
    }
    covered.sort_unstable();
    for &var in fractional.iter().filter(|var| covered.binary_search(var).is_err()) {
        let value = values[var.index()];
        candidates.push(candidate(Subject::of_var(var), Split::Variable { var, value }, value - value.floor()));
    }
    candidates.sort_by(|a, b| b.score.total_cmp(&a.score));
    candidates
}

/// Credits each child of a plugged rule to the variables that it moves, and in reverse to those that its sibling moves.
pub(crate) fn steps_of(branching: &Branching, values: &[f64], parent_objective: f64) -> [Option<BranchingStep>; 2] {
    let moved =
        |child: usize| branching.children[child].changes.iter().filter(|change| change.violation(values) > INTEGRALITY);
    [0, 1].map(|child| {
        let own =
            moved(child).map(|change| Direction { subject: Subject::of_var(change.var), is_up: !change.is_upper });
        let opposite =
            moved(1 - child).map(|change| Direction { subject: Subject::of_var(change.var), is_up: change.is_upper });
        let mut directions: Vec<_> = own.chain(opposite).collect();
        directions.dedup();
        let distance = moved(child).map(|change| change.violation(values)).sum();
        (distance > 0.0).then(|| BranchingStep { directions: directions.into(), distance, parent_objective })
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_gub_is_split_where_its_mass_is_most_even_and_stands_for_its_members() {
        let mut model = Model::new();
        let x: Vec<_> = (0..5).map(|_| model.binary("x")).collect();
        model.add_gub(x[..4].to_vec());
        let found = candidates(&model, &[0.2, 0.25, 0.05, 0.5, 0.1], x.clone(), &Pseudocosts::new(&model));
        let splits: Vec<_> = found.iter().map(|candidate| candidate.split).collect();
        assert_eq!(splits, [Split::Gub { gub: 0, members: 3 }, Split::Variable { var: x[4], value: 0.1 }]);
    }
}
