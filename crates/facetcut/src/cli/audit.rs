//! `facetcut audit`.

use std::num::NonZeroU32;

use clap::Args;
use facetcut_polytope::{AuditOptions, audit};
use facetcut_study::Error;

use super::{Exit, Session};

#[derive(Args)]
pub(super) struct AuditArguments {
    /// Test an inequality in the model's variable names, such as "x[1,1] + x[2,1] <= 1"; may be repeated
    #[arg(long, value_name = "TEXT", allow_hyphen_values = true)]
    inequality: Vec<String>,
    /// Drive each family with this many objectives on each instance [default: 20]
    #[arg(long, value_name = "N")]
    objectives: Option<NonZeroU32>,
}

pub(super) fn run(session: &Session, arguments: AuditArguments) -> Result<Exit, Error> {
    let mut options = AuditOptions::default();
    options.inequalities = arguments.inequality;
    options.objectives = arguments.objectives.map_or(options.objectives, |count| count.get() as usize);
    let audit = audit(
        session.problem,
        &session.instances().or_else(|error| Ok::<_, Error>(vec![session.stand_in(error)?]))?,
        &session.settings(),
        &options,
    )?;
    session.console.result(&audit, || audit.to_string())?;

    for warning in audit.warnings() {
        session.console.warning(warning);
    }
    Ok(if audit.has_invalid_cut() { Exit::CheckFailed } else { Exit::after(audit.status) })
}
