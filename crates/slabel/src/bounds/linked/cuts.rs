//! The cuts of the linked levels, which come and go between rounds.

use std::sync::Arc;

use rustc_hash::FxHashSet;

use super::LinkedLevels;
use super::saddle::RowKind;
use crate::Stop;
use crate::cuts::{LevelCut, LevelFamily, StaggeredCycle, violated_staggered_cycles};
use crate::models::gain_levels::GainLevels;

/// The points are inexact, so a smaller violation or slack says nothing.
const MIN_VIOLATION: f64 = 0.01;
const IDLE_SLACK: f64 = 0.02;

/// Staggered cycles are slower to find. So they are sought once the levels add less than this share to the cuts, in at
/// most this many steps for each column, and that many in all.
const FEW_CUTS: f64 = 0.1;
const STAGGERED_STEPS_PER_COLUMN: usize = 50;
const MAX_STAGGERED_STEPS: usize = 2_000_000;

/// The families in use.
#[derive(Default)]
pub(crate) struct Families {
    pub(crate) on_levels: Vec<LevelFamily>,
    pub(crate) has_staggered_cycles: bool,
}

#[cfg(test)]
impl Families {
    pub(crate) fn strongest() -> Self {
        Self { on_levels: LevelFamily::STRONGEST.to_vec(), has_staggered_cycles: true }
    }
}

#[derive(PartialEq, Eq, Hash)]
pub(super) enum Cut {
    /// With the place of its level.
    OnLevel(usize, LevelCut),
    /// Its layers count the levels from the last, whose set is the smallest.
    Staggered(StaggeredCycle),
}

pub(super) fn place_of_layer(model: &GainLevels, layer: usize) -> usize {
    model.levels.len() - 1 - layer
}

impl Cut {
    pub(super) fn terms(&self, model: &GainLevels) -> Vec<(usize, f64)> {
        match self {
            Self::OnLevel(place, cut) => {
                let level = &model.levels[*place];
                cut.terms(|v| level.z.start + v, |e| level.u.start + e).collect()
            }
            Self::Staggered(cycle) => {
                let level = |layer| &model.levels[place_of_layer(model, layer)];
                let legs = cycle.legs_with_vertex_layers();
                let columns =
                    legs.flat_map(|(leg, layer)| [level(leg.layer).u.start + leg.edge, level(layer).z.start + leg.to]);
                columns.map(|column| (column, 1.0)).collect()
            }
        }
    }

    /// `scales` are the sizes to expect of the levels' multipliers.
    fn kind(&self, model: &GainLevels, scales: &[f64]) -> RowKind {
        let (rhs, scale) = match self {
            Self::OnLevel(place, cut) => (cut.rhs, scales[*place] / cut.weight as f64),
            Self::Staggered(cycle) => {
                let total: f64 = cycle.legs.iter().map(|leg| scales[place_of_layer(model, leg.layer)]).sum();
                (cycle.rhs(), total / cycle.legs.len() as f64)
            }
        };
        RowKind { rhs: rhs as f64, is_equation: false, scale }
    }
}

impl LinkedLevels<'_> {
    pub(crate) fn renew_cuts(&mut self, families: &Families, stop: Stop) {
        let (shared, model) = (&*self.shared, &self.shared.model);
        let mut stays = self.program.drop_idle_rows(shared.roles.len(), IDLE_SLACK).into_iter();
        self.cuts.retain(|_| stays.next() == Some(true));
        let present: FxHashSet<_> = self.cuts.iter().map(Arc::as_ref).collect();
        let mut points =
            Vec::from_iter(model.levels.iter().map(|level| level.point(self.program.primal(), MIN_VIOLATION)));
        let mut found = Vec::new();
        for (place, point) in points.iter().enumerate() {
            let cuts = LevelFamily::all_violated(&families.on_levels, point, stop).into_iter();
            found.extend(cuts.map(|cut| Cut::OnLevel(place, cut)).filter(|cut| !present.contains(cut)));
        }
        if families.has_staggered_cycles && found.len() as f64 <= FEW_CUTS * present.len() as f64 {
            points.reverse();
            let steps = MAX_STAGGERED_STEPS.min(STAGGERED_STEPS_PER_COLUMN * model.num_columns);
            let spans_levels = |cycle: &StaggeredCycle| cycle.legs.iter().any(|leg| leg.layer != cycle.legs[0].layer);
            let cycles = violated_staggered_cycles(&points, steps, stop).into_iter().filter(spans_levels);
            found.extend(cycles.map(Cut::Staggered).filter(|cut| !present.contains(cut)));
        }
        for cut in found {
            if self.program.num_entries() >= shared.max_entries {
                break;
            }
            self.program.add_row(cut.terms(model), cut.kind(model, &shared.scales), 0.0);
            self.cuts.push(Arc::new(cut));
        }
    }
}
