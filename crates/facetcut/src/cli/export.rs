//! `facetcut export`.

use std::path::PathBuf;

use clap::Args;
use facetcut_engine::Budget;
use facetcut_formats::{ProgramFormat, write_linear_program};
use facetcut_report::SCHEMA;
use facetcut_study::{CutSelection, Error};
use serde_json::json;

use super::console::{format_extension, is_standard_stream, refuse_input, write_within};
use super::{Exit, Session};
use crate::{export_model, to_linear_program};

#[derive(Args)]
pub(super) struct ExportArguments {
    /// The file to write: .mps or .lp, with or without .gz; `-` writes MPS to standard output
    #[arg(long, short, value_name = "FILE")]
    output: PathBuf,
}

pub(super) fn run(session: &Session, ExportArguments { output }: &ExportArguments) -> Result<Exit, Error> {
    let format = if is_standard_stream(output) {
        Some(ProgramFormat::Mps)
    } else {
        format_extension(output).and_then(|name| name.parse().ok())
    };
    let format =
        format.ok_or_else(|| Error::Usage(format!("{}: the name must end in .mps or .lp", output.display())))?;
    refuse_input(output, session.files())?;
    let instance = session.one_instance()?;
    let settings = session.settings();

    let program = match export_model(instance.as_ref(), &settings) {
        Err(Error::Stopped { status, .. }) => return Ok(session.console.unwritten(output, status)),
        model => to_linear_program(&model?, instance.name()),
    };
    // A limit that has ended the rounds of cuts leaves a model that is worth its file.
    let has_ended_cuts =
        matches!(settings.cuts, CutSelection::All | CutSelection::Only(_)) && settings.budget.should_stop();
    let budget = if has_ended_cuts { Budget::unlimited() } else { settings.budget.clone() };
    if let Err(limit) = write_within(output, &budget, |out| write_linear_program(&program, format, out))? {
        return Ok(session.console.unwritten(output, limit));
    }
    if let Some(caveat) = format.caveat(&program) {
        session.console.warning(caveat);
    }

    if !is_standard_stream(output) {
        let (columns, rows) = (program.columns.len(), program.rows.len());
        let nonzeros: usize = program.rows.iter().map(|row| row.terms.len()).sum();
        let report = json!({
            "schema": SCHEMA,
            "problem": session.problem.entry().name,
            "instance": instance.name(),
            "method": settings.method,
            "columns": columns,
            "rows": rows,
            "nonzeros": nonzeros,
        });
        session.console.result(&report, || {
            format!("{}: {columns} columns, {rows} rows, {nonzeros} nonzeros\n", output.display())
        })?;
    }
    Ok(if session.is_interrupted() { Exit::Interrupted } else { Exit::Done })
}
