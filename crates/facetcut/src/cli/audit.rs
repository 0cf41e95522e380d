//! `facetcut audit`.

use std::num::NonZeroU32;

use clap::Args;
use facetcut_polytope::{AuditOptions, Validity, audit};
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
    let audit = audit(session.problem, &session.instances()?, &session.settings(), &options)?;
    session.console.result(&audit, || audit.to_string())?;

    let by_family = audit.families.chunk_by(|a, b| a.name == b.name);
    let untested = by_family.filter(|models| models.iter().all(|finding| finding.validity == Validity::Untested));
    let untested: Vec<_> = untested.map(|models| models[0].name.as_str()).collect();
    if !untested.is_empty() {
        let names = untested.join(", ");
        session.console.warning(format_args!("no cut came from {names}; try other instances, or more --objectives"));
    }
    Ok(if audit.valid { Exit::after(audit.status) } else { Exit::CheckFailed })
}
