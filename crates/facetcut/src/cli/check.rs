//! `facetcut check`.

use std::path::PathBuf;
use std::time::{Duration, Instant};

use clap::Args;
use facetcut_study::Error;

use super::console::is_standard_stream;
use super::{Exit, Session};
use crate::certificate::{self, Fraction, Proved};

const BETWEEN_REMARKS: Duration = Duration::from_secs(5);

#[derive(Args)]
pub(super) struct CheckArguments {
    /// What `facetcut solve --certificate` wrote, gzipped or not; `-` reads standard input
    #[arg(long, value_name = "PROOF")]
    certificate: PathBuf,
    /// Take the lazy rows that the certificate states as part of the model, where they cannot be checked
    #[arg(long)]
    trust_lazy_rows: bool,
}

pub(super) fn run(session: &Session, arguments: &CheckArguments) -> Result<Exit, Error> {
    let path = &arguments.certificate;
    if is_standard_stream(path) && session.files().iter().any(|file| is_standard_stream(file)) {
        return Err(Error::Usage("standard input (`-`) can be read only once".to_owned()));
    }
    let (settings, console) = (session.settings(), session.console);
    let (budget, mut last_remark) = (settings.budget.clone(), Instant::now());
    let mut proof = certificate::open(path)?.watched_by(move |line| {
        if last_remark.elapsed() > BETWEEN_REMARKS {
            console.progress(format_args!("{:.0} s: checking line {line}", budget.elapsed()));
            last_remark = Instant::now();
        }
        budget.should_stop()
    });
    if let Some(bytes) = settings.budget.memory_limit_bytes() {
        proof = proof.with_memory_limit(bytes);
    }
    let instance = session.one_instance()?;
    let check = if arguments.trust_lazy_rows { certificate::check_trusting_lazy_rows } else { certificate::check };
    let verdict = check(session.problem, instance.as_ref(), &settings, &mut proof)?;

    console.result(&certificate::to_report(session.problem, instance.as_ref(), &verdict), || match &verdict {
        Ok(proved) => format!("{}: {}\n", certificate::validity(proved), theorem(instance.name(), proved)),
        Err(flaw) => format!("NOT VALID: {}, {flaw}\n", path.display()),
    })?;
    Ok(match verdict {
        Ok(_) => Exit::Done,
        Err(_) if session.is_interrupted() => Exit::Interrupted,
        Err(_) => Exit::CheckFailed,
    })
}

fn theorem(name: &str, proved: &Proved) -> String {
    let shown = |value: &Fraction| match value.to_string() {
        exact if exact.contains('/') => format!("{exact} (about {})", value.to_f64()),
        whole => whole,
    };
    match (proved.objective.as_ref().map(shown), proved.bound.as_ref().map(shown)) {
        _ if proved.is_infeasible => format!("{name} has no solution"),
        (Some(value), _) if proved.is_optimal() => format!("the optimum of {name} is {value}"),
        (Some(value), Some(bound)) => format!("{name} has a solution worth {value}, and none better than {bound}"),
        (Some(value), None) => format!("{name} has a solution worth {value}; no bound is proved"),
        (None, Some(bound)) => format!("{name} has no solution better than {bound}"),
        (None, None) => format!("the certificate claims nothing about {name}"),
    }
}
