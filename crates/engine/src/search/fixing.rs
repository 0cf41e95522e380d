//! Reduced-cost fixing, at a node and, with the root's duals, in the whole tree.
//!
//! The duals prove `objective >= bound + r_j (x_j - l_j)` for a column with `r_j > 0`, and likewise from the upper bound
//! for `r_j < 0`. So an improving solution keeps `x_j` within `(threshold - bound) / |r_j|` of that bound.

use super::Search;
use super::node::Visit;
use crate::plugin::PluginId;
use crate::relaxation::Relaxation;
use crate::tolerance::HUGE_BOUND;
use crate::{BoundChange, Var};

#[derive(Clone)]
pub(super) struct ReducedCosts {
    bound: f64,
    /// Each integer column with its reduced cost and the bound that it is measured from.
    columns: Vec<(Var, f64, f64)>,
}

impl ReducedCosts {
    /// Leaves out the columns that cannot be tightened within a gap of `gap(bound)`.
    fn of(relaxation: &mut Relaxation, gap: impl FnOnce(f64) -> f64) -> Self {
        let bound = relaxation.bound();
        let (gap, reduced_costs) = (gap(bound), relaxation.lp.reduced_costs());
        let columns = relaxation.integers.iter().filter_map(|&var| {
            let column = relaxation.layout.column(var)?;
            let (cost, (lower, upper)) = (reduced_costs[column], relaxation.lp.column_bounds(column));
            let from = if cost > 0.0 { lower } else { upper };
            (cost.abs() * (upper - lower) > gap && from.is_finite()).then_some((var, cost, from))
        });
        Self { bound, columns: columns.collect() }
    }

    fn implied_bounds(&self, threshold: f64) -> impl Iterator<Item = BoundChange> {
        let gap = (threshold - self.bound).max(0.0);
        let changes = self.columns.iter().map(move |&(var, cost, from)| BoundChange {
            var,
            is_upper: cost > 0.0,
            value: from + gap / cost,
        });
        changes.filter(|change| change.value.abs() < HUGE_BOUND)
    }
}

impl Search<'_, '_> {
    pub(super) fn fix_by_reduced_costs(&mut self, visit: &mut Visit) {
        let (threshold, is_root) = (self.goal.threshold(), self.state.depth == 0);
        if !is_root && threshold.is_infinite() {
            return;
        }
        let duals = ReducedCosts::of(&mut self.state.relaxation, |bound| if is_root { 0.0 } else { threshold - bound });
        self.tightening(PluginId::REDUCED_COSTS, |search| {
            for change in duals.implied_bounds(threshold) {
                if search.state.domain.is_tightened_by(change) {
                    search.state.domain.tighten(change);
                    visit.fixings.extend((!is_root).then_some(change));
                }
            }
        });
        if is_root {
            (self.root.reduced_costs, self.root.is_stale) = (Some(duals), false);
        }
    }

    /// Goes back to the root and fixes what the new incumbent allows. Returns whether any point may be left.
    pub(super) fn tighten_globally(&mut self) -> bool {
        self.root.is_stale = false;
        self.move_to(None);
        let changes: Vec<_> =
            self.root.reduced_costs.iter().flat_map(|duals| duals.implied_bounds(self.goal.threshold())).collect();
        let is_open = self.tightening(PluginId::REDUCED_COSTS, |search| _ = search.state.domain.assume(&changes));
        if is_open {
            self.adopt_bounds_globally();
        }
        is_open
    }

    /// The domain is at the root, so its bounds hold everywhere.
    pub(super) fn adopt_bounds_globally(&mut self) {
        let state = &mut self.state;
        for &var in &state.relaxation.integers {
            (state.program.lower[var.index()], state.program.upper[var.index()]) = state.domain.bounds(var);
        }
    }
}
