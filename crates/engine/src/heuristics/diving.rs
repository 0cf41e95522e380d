//! Diving: round one variable, propagate, solve the LP, and go on, with one step of backtracking (Berthold, "Primal
//! heuristics for mixed integer programs").

use rand::Rng;

use crate::plugin::PluginId;
use crate::search::{LpEnd, Search};
use crate::{Branching, Var};

/// A step that takes no pivot still costs a solve, so a dive's budget counts each step as this many more.
const PIVOTS_PER_STEP: u64 = 2;

/// How a dive picks its variable and direction. The dives take turns.
#[derive(Clone, Copy, Debug)]
pub(super) enum Rule {
    /// The direction that the fewest rows resist.
    Locks,
    /// The least cost for each row that the variable is in, which suits covering and partitioning.
    CostPerRow,
    /// The cheaper direction of the variable whose pseudocosts differ most.
    Pseudocost,
    /// Towards the incumbent, or without one to the nearest integer.
    Guided,
    /// Upwards, the largest fraction first: a 1 decides more than a 0.
    Upward,
}

impl Rule {
    pub(super) const ALL: [Self; 5] = [Self::Locks, Self::CostPerRow, Self::Pseudocost, Self::Guided, Self::Upward];
}

impl Search<'_, '_> {
    pub(super) fn dive(&mut self, pivots: u64) {
        let rule = Rule::ALL[self.effort.dives % Rule::ALL.len()];
        self.effort.dives += 1;
        self.excursion(|search| {
            let first = search.state.relaxation.lp.iterations();
            for step in 0.. {
                let Some(left) =
                    pivots.checked_sub(search.state.relaxation.lp.iterations() - first + PIVOTS_PER_STEP * step)
                else {
                    return;
                };
                let Some((var, rounds_up)) = search.pick(rule) else { break };
                let mut children = Branching::on_variable(var, search.state.relaxation.values[var.index()]).children;
                if rounds_up {
                    children.reverse();
                }
                let mark = search.state.domain.mark();
                let descends = children.iter().any(|changes| {
                    search.state.domain.backtrack(mark);
                    search.state.domain.assume(changes) && search.solve_lp(left) == LpEnd::Solved
                });
                if !descends || search.prunes(search.state.relaxation.objective()) {
                    return;
                }
                search.round_by_locks();
            }
            search.try_solution(search.state.relaxation.values.clone(), PluginId::DIVING);
        });
    }

    /// The fractional variable with the least penalty, and whether it goes up.
    fn pick(&mut self, rule: Rule) -> Option<(Var, bool)> {
        let (state, rng, pseudocosts) = (&self.state, &mut self.rng, crate::lock(&self.state.pseudocosts));
        let rate = |var: Var| {
            let (j, value) = (var.index(), state.relaxation.values[var.index()]);
            let (fraction, [down_locks, up_locks]) = (value - value.floor(), self.effort.locks[j]);
            let distance = |up: bool| if up { 1.0 - fraction } else { fraction };
            let (up, penalty) = match rule {
                Rule::Locks => {
                    let up = if down_locks == up_locks { fraction > 0.5 } else { up_locks < down_locks };
                    // A variable that can always be rounded is best left to the end, and moved the hard way.
                    match down_locks.min(up_locks) {
                        0 => (!up, 1e6 + distance(!up)),
                        locks => (up, f64::from(locks) + distance(up)),
                    }
                }
                Rule::CostPerRow => {
                    let (cost, rows) = (state.program.cost[j], f64::from(down_locks.max(up_locks) + 1));
                    (cost >= 0.0, distance(cost >= 0.0) * (cost.abs() + 1e-6) / rows)
                }
                Rule::Pseudocost => {
                    let [down, up] = pseudocosts.per_unit(j);
                    let [down, up] = [down * fraction + 1e-6, up * (1.0 - fraction) + 1e-6];
                    let goes_up = fraction > 0.7 || fraction > 0.3 && up < down;
                    (goes_up, if goes_up { up / down } else { down / up })
                }
                Rule::Guided => {
                    let up = state.incumbent.as_ref().map_or(fraction > 0.5, |incumbent| incumbent[j] > value);
                    (up, distance(up))
                }
                Rule::Upward => (true, distance(true)),
            };
            (var, up, (-state.model.priority(var), penalty * rng.random_range(1.0..1.001)))
        };
        let best = state.fractional().map(rate).min_by(|a, b| a.2.0.cmp(&b.2.0).then(a.2.1.total_cmp(&b.2.1)));
        best.map(|(var, up, _)| (var, up))
    }
}
