//! The default method: cheap phases first, each ending the run if it closes the gap.
//!
//! The prefix search is at its best on small dense graphs and at its worst among ties, where the gain model is tight.
//! Which of them suits a graph is hard to foresee, so the search gets a small trial before the linked levels and a
//! larger one before the tree.

use facetcut_engine::Status;
use facetcut_study::Error;

use super::phases::Phases;
use super::record::Record;
use crate::heuristics::closed_form::closed_form;
use crate::models::Gains;
use crate::search::MAX_VERTICES;

/// The pivots of the level bound and the sets of the search in the two trials: about 0.2 s, and about 10 s.
const SMALL_TRIAL: (u64, usize) = (3_000, 30_000);
const LARGE_TRIAL: (u64, usize) = (60_000, 2_000_000);

/// The simplex method would not finish the root of a larger gain model, so it is not worth its memory.
const MAX_MODEL_MEGABYTES: f64 = 400.0;

pub(super) fn auto(record: &mut Record) -> Result<(), Error> {
    let graph = record.graph();
    if let Some(form) = closed_form(graph) {
        record.offer("closed-form", form.labeling);
        record.prove(form.optimum);
        return Ok(());
    }
    let trial = |phases: &mut Phases, (pivots, sets)| {
        if graph.num_vertices() <= MAX_VERTICES {
            phases.separate_levels(pivots);
            phases.search_prefixes(sets);
        }
    };
    let mut phases = Phases::begin(record);
    trial(&mut phases, SMALL_TRIAL);
    phases.link_levels();
    phases.anneal_to_exhaustion();
    trial(&mut phases, LARGE_TRIAL);

    let size = Gains::size(graph);
    if record.is_over() {
        return Ok(());
    } else if record.tracker.nodes_left() == 0 {
        record.tracker.outcome.status = Status::NodeLimit;
    } else if !size.fits(record.settings) {
        record.tracker.outcome.status = Status::MemoryLimit;
    } else if size.megabytes() <= MAX_MODEL_MEGABYTES {
        record.branch_and_cut(|builder| builder.gains())?;
    }
    Ok(())
}
