//! The default method: cheap phases first, each ending the run if it closes the gap.
//!
//! The prefix search is at its best on small dense graphs and at its worst among ties, where the gain model is tight.
//! Which of them suits a graph is hard to foresee, so the search gets a small trial before the linked levels and a
//! larger one before the tree.

use facetcut_engine::Status;
use facetcut_study::Error;

use super::names_staggered_cycles;
use super::phases::{FINAL_STALL, Phases, STALL_BEFORE_TREE};
use super::record::Record;
use crate::heuristics::closed_form::closed_form;
use crate::models::Gains;
use crate::search::MAX_VERTICES;

/// The pivots of the level bound and the sets of the search in the two trials: about 0.2 s, and about 10 s.
const SMALL_TRIAL: (u64, usize) = (3_000, 30_000);
const LARGE_TRIAL: (u64, usize) = (60_000, 2_000_000);

/// No tree would get far on a larger gain model, so it is not worth its memory.
const MAX_MODEL_MEGABYTES: f64 = 400.0;

pub(super) fn auto(record: &mut Record) -> Result<(), Error> {
    let graph = record.graph();
    if let Some(form) = closed_form(graph) {
        record.offer("closed-form", form.labeling);
        // A checker finds these optima from the degrees and the density, so a certificate needs no step.
        record.prove(form.optimum);
        return Ok(());
    }
    let trial = |phases: &mut Phases, (pivots, sets)| {
        if graph.num_vertices() <= MAX_VERTICES {
            phases.separate_levels(pivots);
            phases.search_prefixes(sets);
        }
    };
    let (size, settings) = (Gains::size(graph), record.settings);
    let has_tree = size.fits(settings) && size.megabytes() <= MAX_MODEL_MEGABYTES;
    let is_small = graph.num_vertices() <= MAX_VERTICES;
    // The engine's tree has the graph's symmetry and can watch a known solution, but its LPs are slow, its model has no
    // staggered cycles, and it writes no proof.
    let suits_engine = settings.certificate.is_none()
        && (is_small || settings.check_against.is_some())
        && !names_staggered_cycles(settings);
    let has_own_tree = has_tree && !suits_engine;
    let mut phases = Phases::begin(record);
    trial(&mut phases, SMALL_TRIAL);
    phases.link_levels(if has_own_tree { STALL_BEFORE_TREE } else { FINAL_STALL });
    // Our own tree anneals as it goes.
    if !has_own_tree || is_small {
        phases.anneal_to_exhaustion();
    }
    trial(&mut phases, LARGE_TRIAL);

    if phases.record.is_over() {
        return Ok(());
    } else if phases.record.tracker.nodes_left() == 0 {
        record.tracker.outcome.status = Status::NodeLimit;
    } else if !size.fits(settings) {
        record.tracker.outcome.status = Status::MemoryLimit;
    } else if has_own_tree {
        phases.branch();
    } else if has_tree {
        record.branch_and_cut(|builder| builder.gains())?;
    }
    Ok(())
}
