//! `facetcut verify`.

use std::path::PathBuf;

use clap::Args;
use facetcut_experiment::StoredResult;
use facetcut_formats::Source;
use facetcut_report::{SCHEMA, format_number};
use facetcut_study::Error;
use serde_json::json;

use super::{Exit, Session};

#[derive(Args)]
pub(super) struct VerifyArguments {
    /// The output of `facetcut solve --json`; `-` reads standard input
    #[arg(long, value_name = "R.json")]
    result: PathBuf,
}

pub(super) fn run(mut session: Session, arguments: &VerifyArguments) -> Result<Exit, Error> {
    let stored = StoredResult::read(&Source::read(&arguments.result)?, session.problem)?;
    for (name, value) in stored.options() {
        if !session.options.has(name) {
            session.console.warning(format_args!("the result was made with --{name}, so the instance is read with it"));
            session.options = session.options.with(name, value);
        }
    }
    let instance = session.one_instance()?;
    let verdict = stored.verify(instance.as_ref());

    let report = json!({
        "schema": SCHEMA,
        "problem": session.problem.entry().name,
        "instance": instance.name(),
        "valid": verdict.is_ok(),
        "objective": verdict.as_ref().ok(),
        "cause": verdict.as_ref().err(),
    });
    session.console.result(&report, || match &verdict {
        Ok(value) => format!("valid: the solution of {} is worth {}\n", instance.name(), format_number(*value)),
        Err(cause) => format!("INVALID: {cause}\n"),
    })?;
    Ok(if verdict.is_ok() { Exit::Done } else { Exit::CheckFailed })
}
