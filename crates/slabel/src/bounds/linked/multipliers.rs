//! The multipliers of a node, as a certificate states them.

use super::cuts::{Cut, place_of_layer};
use super::{LinkedLevels, Shared};
use crate::bounds::fixed::Fixed;
use crate::models::gain_levels::Role;
use crate::proof::Lines;

impl LinkedLevels<'_> {
    /// The step `bound` of a certificate.
    pub(crate) fn multipliers(&self, cutoff: u64) -> Lines {
        let Shared { model, roles, .. } = &*self.shared;
        let multipliers: Vec<Fixed> = self.program.multipliers().collect();
        let mut cuts_by_level = vec![Vec::new(); model.levels.len()];
        let mut staggered = Vec::new();
        for (cut, &multiplier) in self.cuts.iter().zip(&multipliers[roles.len()..]) {
            match &**cut {
                Cut::OnLevel(place, cut) => cuts_by_level[*place].push((multiplier, cut)),
                Cut::Staggered(cycle) => staggered.push((multiplier, cycle)),
            }
        }
        let mut lines = Lines::default();
        for (row, (&role, &multiplier)) in roles.iter().zip(&multipliers).enumerate() {
            match role {
                Role::Total => {
                    lines.line(format_args!("bound {cutoff} {multiplier}"));
                    for &(multiplier, cycle) in &staggered {
                        lines.staggered(multiplier, cycle, |layer| model.levels[place_of_layer(model, layer)].gain);
                    }
                }
                Role::Falling { gain } if multiplier != 0 => lines.line(format_args!("fall {gain} {multiplier}")),
                // The level's count comes just before, and its edges follow.
                Role::Coverage { place } => {
                    let level = &model.levels[place];
                    lines.line(format_args!("set {} {} {multiplier}", level.gain, multipliers[row - 1]));
                    for &(multiplier, cut) in &cuts_by_level[place] {
                        lines.cut(multiplier, cut, &level.graph, |v| v);
                    }
                }
                Role::Edge { place, edge } => {
                    let (v, w) = model.levels[place].graph.edges()[edge];
                    lines.edge(multiplier, v, w);
                }
                Role::Falling { .. } | Role::Count { .. } | Role::Nested { .. } => {}
            }
        }
        lines
    }
}
