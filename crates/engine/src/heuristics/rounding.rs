//! Rounding the LP point.

use crate::plugin::PluginId;
use crate::search::{LpEnd, Search};

/// Enough for the continuous variables to follow the integers in any LP that is worth the wait.
const COMPLETION_PIVOTS: u64 = 5_000;

impl Search<'_, '_> {
    /// Succeeds if each fractional variable has a direction in which no row stops it.
    pub(super) fn round_by_locks(&mut self) {
        if self.state.fractional().any(|var| !self.effort.locks[var.index()].contains(&0)) {
            return;
        }
        let (program, mut values) = (&self.state.program, self.state.relaxation.values.clone());
        for j in self.state.fractional().map(|var| var.index()) {
            let [down, up] = self.effort.locks[j];
            values[j] =
                if down == 0 && (up > 0 || program.cost[j] >= 0.0) { values[j].floor() } else { values[j].ceil() };
        }
        program.complete(&mut values);
        self.try_solution(values, PluginId::ROUNDING);
    }

    /// Fixes the integers one by one, the least fractional first, and propagates; an LP then sets the other variables.
    pub(super) fn round_and_propagate(&mut self) {
        let values = &self.state.relaxation.values;
        let mut order: Vec<_> = self.state.relaxation.integers.iter().map(|&var| (var, values[var.index()])).collect();
        // Zeros come last: fixing them first would leave the fractional variables no way out.
        let doubt = |value: f64| if value.abs() < 1e-6 { 1.0 } else { (value - value.round()).abs() };
        order.sort_by(|a, b| doubt(a.1).total_cmp(&doubt(b.1)));

        self.excursion(|search| {
            let domain = &mut search.state.domain;
            let is_complete = order.into_iter().all(|(var, value)| {
                let (lower, upper) = domain.bounds(var);
                let nearest = value.round().clamp(lower, upper);
                let other =
                    if nearest == upper || value < nearest && nearest > lower { nearest - 1.0 } else { nearest + 1.0 };
                [nearest, other].into_iter().any(|choice| {
                    let mark = domain.mark();
                    domain.fix(var, choice);
                    domain.propagate() || {
                        domain.backtrack(mark);
                        false
                    }
                })
            });
            if is_complete && search.solve_lp(COMPLETION_PIVOTS) == LpEnd::Solved {
                search.try_solution(search.state.relaxation.values.clone(), PluginId::ROUNDING);
            }
        });
    }
}
