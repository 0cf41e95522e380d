//! `facetcut solve`.

use std::io;
use std::path::PathBuf;

use clap::Args;
use facetcut_engine::Status;
use facetcut_experiment::{Page, StoredResult};
use facetcut_formats::Source;
use facetcut_study::Error;

use super::arguments::ReportArguments;
use super::console::{cannot_write, check_writable, is_standard_stream};
use super::controls::ControlArguments;
use super::{Exit, Session};
use crate::certificate;

#[derive(Args)]
pub(super) struct SolveArguments {
    /// Test every cut, fixing and pruning against this result's solution, and name the first plug-in that loses it
    #[arg(long, value_name = "RESULT.json")]
    check_against: Option<PathBuf>,
    /// Write a proof of the result for `facetcut check`: packed if the name ends in .gz, to standard output for `-`
    #[arg(long, value_name = "PROOF")]
    certificate: Option<PathBuf>,
    /// Prove the result and check that proof in exact arithmetic, which needs no file
    #[arg(long)]
    exact: bool,
    /// Print a table of counters for each plug-in
    #[arg(long, help_heading = "Output")]
    statistics: bool,
    #[command(flatten)]
    controls: ControlArguments,
    #[command(flatten)]
    report: ReportArguments,
}

pub(super) fn run(session: &Session, arguments: &SolveArguments) -> Result<Exit, Error> {
    let console = session.console;
    arguments.report.check(session.files())?;
    let proof_is_piped = arguments.certificate.as_deref().is_some_and(is_standard_stream);
    if let Some(path) = arguments.certificate.as_ref().filter(|_| !proof_is_piped) {
        check_writable(path, session.files())?;
    }
    let controls = arguments.controls.controls()?;
    let known = arguments.check_against.as_ref().map(Source::read).transpose()?;
    let is_plain =
        known.is_none() && arguments.certificate.is_none() && !arguments.exact && !arguments.controls.has_start();
    let instance =
        session.one_instance().or_else(|error| if is_plain { session.stand_in(error) } else { Err(error) })?;
    let mut settings = session.logged_settings();
    settings.controls = controls;
    settings.controls.start = arguments.controls.start(session.problem, instance.as_ref())?;
    if let Some(source) = &known {
        let stored = StoredResult::read(source, session.problem)?;
        stored.verify(instance.as_ref()).map_err(|cause| source.error(cause))?;
        settings.check_against = stored.solution().cloned();
    }

    let (problem, exact) = (session.problem, arguments.exact);
    let (mut result, written) = match &arguments.certificate {
        Some(path) => {
            let run = certificate::solve_to_file(problem, instance.as_ref(), &settings, path, exact)?;
            (run.result, run.written.map_err(|error| cannot_write(path, &error)))
        }
        None if exact => {
            (certificate::solve(problem, instance.as_ref(), &settings, &mut io::sink(), true)?.result, Ok(()))
        }
        None => (facetcut_experiment::run(problem, instance.as_ref(), &settings)?, Ok(())),
    };
    result.options = session.options.clone();
    let statistics = arguments.statistics.then(|| format!("\n{}", result.plugins_table().to_text()));
    let checked = if exact { "certified   the proof was checked in exact arithmetic\n" } else { "" };
    let text = || format!("{result}{checked}{}", statistics.unwrap_or_default());
    if proof_is_piped {
        console.result_aside(&result, text);
    } else {
        console.result(&result, text)?;
    }
    if arguments.report.is_wanted() {
        arguments.report.write(&Page::of_run(&result, instance.as_ref()))?;
    }
    written?;

    if let Some(lost) = &result.lost {
        console.error(format_args!("{} loses the known solution at node {}: {}", lost.plugin, lost.node, lost.step));
        return Ok(Exit::CheckFailed);
    }
    if settings.controls.has_engine_settings() && result.plugins.is_empty() && result.lp_iterations == 0 {
        console
            .warning(format_args!("method {} ran no branch-and-cut here, so no setting had an effect", result.method));
    }
    if known.is_some() && result.plugins.is_empty() {
        console.warning(format_args!("method {} ran no branch-and-cut here, so nothing was checked", result.method));
    } else if known.is_some() {
        console.progress("no step lost the known solution while the search still needed it");
    }
    Ok(Exit::after(if session.is_interrupted() { Status::Interrupted } else { result.status }))
}
