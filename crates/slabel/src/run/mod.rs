//! The methods that are more than branch-and-cut on one model.

mod auto;
#[cfg(test)]
mod certificate_tests;
#[cfg(feature = "cp")]
mod cp;
mod phases;
mod record;
mod tree;

use facetcut_engine::Status;
use facetcut_study::method::solve_model;
use facetcut_study::{CutSelection, Error, Outcome, Settings};

use crate::bounds::degrees::degree_levels;
use crate::bounds::dual::DualSolution;
use crate::bounds::fixed::{round_up, to_float};
use crate::bounds::lagrangian::Subgradient;
use crate::cuts::STAGGERED_CYCLE;
use crate::formulate::ADVICE;
use crate::heuristics::greedy::exchange_labels;
use crate::method::Method;
use crate::models::{Gains, Prefix};
use crate::{Labeling, LabelingInstance};
use phases::{FINAL_STALL, Phases};
use record::Record;

/// The prefix model starts with this many levels after the last label that the incumbent pays.
const SPARE_LEVELS: usize = 1;

/// What a method's own tables may take when the user sets no limit.
const DEFAULT_TABLE_BYTES: usize = 4000 << 20;

fn names_staggered_cycles(settings: &Settings) -> bool {
    settings.cuts != CutSelection::All && settings.asks_for(STAGGERED_CYCLE.name) == Some(true)
}

pub(crate) fn run(instance: &LabelingInstance, settings: &Settings) -> Result<Outcome, Error> {
    let graph = instance.graph();
    let method: fn(&mut Record) -> Result<(), Error> = match Method::named(&settings.method)? {
        Method::F1 | Method::F1I | Method::F1IB | Method::F2 | Method::F2V | Method::F2VB => {
            let mut outcome = solve_model(instance, settings)?;
            // A large model may be stopped before its LP has proved anything.
            outcome.bound = Some(outcome.bound.unwrap_or(0.0).max(degree_levels(graph).iter().sum::<u64>() as f64));
            return Ok(outcome);
        }
        Method::Prefix => prefix,
        Method::Auto => auto::auto,
        Method::Levels => levels,
        _ if names_staggered_cycles(settings) => {
            return Err(Error::Usage(format!(
                "the cut family '{}' needs method auto, levels, prefix or f2",
                STAGGERED_CYCLE.name
            )));
        }
        Method::Lagrangian => lagrangian,
        #[cfg(feature = "cp")]
        Method::Cp => cp::cp,
        Method::Dual => |record| dual(record, DualSolution::extended(record.graph(), &record.stop())),
        Method::SimpleDual => |record| dual(record, DualSolution::simple(record.graph())),
        Method::Greedy => greedy,
        Method::Gains => gains,
        Method::Anneal => anneal,
    };
    let run_on = |instance| {
        let mut record = Record::new(instance, settings);
        method(&mut record).map(|()| record.finish())
    };

    // Isolated vertices take the last labels. A solution to check against names them, so then they stay.
    let core: Vec<usize> = graph.vertices().filter(|&v| graph.degree(v) > 0).collect();
    if core.len() == graph.num_vertices() || settings.check_against.is_some() {
        return run_on(instance);
    }
    let reduced = instance.induced(&core);
    let mut outcome = run_on(&reduced)?;
    if let Some(solution) = &mut outcome.solution {
        let order = reduced.to_labeling(solution).map_err(Error::Refuted)?.order();
        *solution = instance.to_solution(&Labeling::from_prefix(graph, order.into_iter().map(|v| core[v])));
    }
    Ok(outcome)
}

fn greedy(record: &mut Record) -> Result<(), Error> {
    record.offer("exchange", exchange_labels(record.graph(), record.best(), &record.stop()));
    Ok(())
}

fn dual(record: &mut Record, solution: DualSolution) -> Result<(), Error> {
    record.prove(solution.value);
    Ok(())
}

fn lagrangian(record: &mut Record) -> Result<(), Error> {
    let (graph, stop) = (record.graph(), record.stop());
    require_memory(record.settings, |enough| Subgradient::memory_bytes(graph, enough))?;
    greedy(record)?;
    let start = DualSolution::extended(graph, &stop);
    record.prove(start.value);
    let mut method = Subgradient::new(graph, &start);
    let mut best_bound = start.value as f64;
    while !record.is_over()
        && let Some((bound, labeling)) = method.iterate(record.best().value(), &stop)
    {
        best_bound = best_bound.max(to_float(bound));
        record.offer("assignment", labeling);
        record.prove(round_up(bound));
    }
    record.tracker.outcome.root_bound = Some(best_bound);
    Ok(())
}

fn anneal(record: &mut Record) -> Result<(), Error> {
    Phases::begin(record).anneal_to_exhaustion();
    Ok(())
}

fn levels(record: &mut Record) -> Result<(), Error> {
    let mut phases = Phases::begin(record);
    phases.link_levels(FINAL_STALL);
    phases.separate_levels(u64::MAX);
    Ok(())
}

fn gains(record: &mut Record) -> Result<(), Error> {
    Gains::size(record.graph()).require_fit(record.settings, ADVICE)?;
    Phases::begin(record);
    record.branch_and_cut(|builder| builder.gains()).map(drop)
}

/// Levels beyond the last label that a good labeling pays are left out at first.
fn prefix(record: &mut Record) -> Result<(), Error> {
    let needed = |record: &Record| record.best().last_useful_label(record.graph()) + SPARE_LEVELS;
    Prefix::size(record.graph(), needed(record)).require_fit(record.settings, ADVICE)?;
    Phases::begin(record);
    deepen_prefix(record, needed(record))
}

/// Adds levels for as long as the relaxation's optimum stays below the best labeling.
fn deepen_prefix(record: &mut Record, first_levels: usize) -> Result<(), Error> {
    let all_levels = record.graph().num_vertices().saturating_sub(1);
    let mut num_levels = first_levels.min(all_levels);
    loop {
        let status = record.branch_and_cut(|builder| builder.prefix(num_levels))?;
        if status != Status::Optimal || record.gap() == 0 || num_levels == all_levels {
            return Ok(());
        }
        num_levels += (all_levels - num_levels).div_ceil(4);
    }
}

/// Refuses a method whose tables would not fit. `bytes` may stop counting once it has passed its argument.
fn require_memory(settings: &Settings, bytes: impl FnOnce(usize) -> usize) -> Result<(), Error> {
    let limit = settings.budget.memory_limit_bytes().unwrap_or(DEFAULT_TABLE_BYTES) >> 20;
    let needed = bytes(limit << 20).div_ceil(1 << 20);
    if needed <= limit {
        return Ok(());
    }
    let method = &settings.method;
    Err(Error::TooLarge(format!(
        "method {method} would take {needed} MB or more; the memory limit is {limit} MB (--memory-limit); {ADVICE}"
    )))
}

#[cfg(test)]
mod tests {
    use facetcut_formats::NamedGraph;

    use super::*;
    use crate::testing::{optimum, random_graph};

    #[test]
    fn a_prefix_model_with_too_few_levels_grows() {
        for seed in 0..30 {
            let instance = LabelingInstance::new("test", NamedGraph::numbered(random_graph(seed, 10)));
            let settings = Settings::new("prefix");
            let mut record = Record::new(&instance, &settings);
            deepen_prefix(&mut record, 1).unwrap();
            let (outcome, expected) = (record.finish(), Some(optimum(instance.graph()) as f64));
            assert_eq!((outcome.objective, outcome.bound), (expected, expected), "seed {seed}");
        }
    }
}
