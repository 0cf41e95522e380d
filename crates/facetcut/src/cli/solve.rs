//! `facetcut solve`.

use std::path::PathBuf;

use clap::Args;
use facetcut_engine::Status;
use facetcut_experiment::{Page, StoredResult};
use facetcut_formats::Source;
use facetcut_study::Error;

use super::arguments::ReportArguments;
use super::{Exit, Session};

#[derive(Args)]
pub(super) struct SolveArguments {
    /// Test every cut, fixing and pruning against this result's solution, and name the first plug-in that loses it
    #[arg(long, value_name = "RESULT.json")]
    check_against: Option<PathBuf>,
    /// Print a table of counters for each plug-in
    #[arg(long, help_heading = "Output")]
    statistics: bool,
    #[command(flatten)]
    report: ReportArguments,
}

pub(super) fn run(session: &Session, arguments: &SolveArguments) -> Result<Exit, Error> {
    let console = session.console;
    arguments.report.check(session.files())?;
    let known = arguments.check_against.as_ref().map(Source::read).transpose()?;
    let instance = session.one_instance()?;
    let mut settings = session.logged_settings();
    if let Some(source) = &known {
        let stored = StoredResult::read(source, session.problem)?;
        stored.verify(instance.as_ref()).map_err(|cause| source.error(cause))?;
        settings.check_against = stored.solution().cloned();
    }

    let mut result = facetcut_experiment::run(session.problem, instance.as_ref(), &settings)?;
    result.options = session.options.clone();
    let statistics = arguments.statistics.then(|| format!("\n{}", result.plugins_table().to_text()));
    console.result(&result, || format!("{result}{}", statistics.unwrap_or_default()))?;
    if arguments.report.is_wanted() {
        arguments.report.write(&Page::of_run(&result, instance.as_ref()))?;
    }

    if let Some(lost) = &result.lost {
        console.error(format_args!("{} loses the known solution at node {}: {}", lost.plugin, lost.node, lost.step));
        return Ok(Exit::CheckFailed);
    }
    if known.is_some() && result.plugins.is_empty() {
        console.warning(format_args!("method {} ran no branch-and-cut here, so nothing was checked", result.method));
    } else if known.is_some() {
        console.progress("no step lost the known solution while the search still needed it");
    }
    Ok(Exit::after(if session.is_interrupted() { Status::Interrupted } else { result.status }))
}
