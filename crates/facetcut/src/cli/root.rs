//! `facetcut root`.

use std::num::NonZeroUsize;
use std::path::PathBuf;
use std::time::Instant;

use clap::Args;
use facetcut_engine::StallRule;
use facetcut_experiment::{Page, Profile, ProfileMeans, ProfileOptions, profile, profiles_table};
use facetcut_report::SCHEMA;
use facetcut_study::Error;
use serde_json::{Value, json};

use super::arguments::ReportArguments;
use super::console::{check_writable, write_text};
use super::{Exit, Session};

#[derive(Args)]
pub(super) struct RootArguments {
    /// Also find the bound with each family alone, and without it
    #[arg(long)]
    ablate: bool,
    /// Measure the gap against this value; one for each instance [default: that of a short solve]
    #[arg(long, value_name = "VALUE,...", value_delimiter = ',', allow_hyphen_values = true, value_parser = finite)]
    best: Vec<f64>,
    /// Give that solve at most this many seconds [default: 5]
    #[arg(long, value_name = "SECONDS", conflicts_with = "best", value_parser = seconds)]
    best_time: Option<f64>,
    /// Stop after this many rounds without progress, or `never` [default: only the general families stop, after 10]
    #[arg(long, value_name = "N|never", help_heading = "Limits")]
    stall: Option<StallRule>,
    /// Stop after this many rounds of cuts
    #[arg(long, value_name = "N", help_heading = "Limits")]
    rounds: Option<usize>,
    /// Add at most this many cuts in a round
    #[arg(long, value_name = "N", help_heading = "Limits")]
    cuts_per_round: Option<NonZeroUsize>,
    /// Print a row for each instance as CSV
    #[arg(long, conflicts_with_all = ["json", "latex"], help_heading = "Output")]
    csv: bool,
    /// Print a row for each instance as a LaTeX table
    #[arg(long, conflicts_with = "json", help_heading = "Output")]
    latex: bool,
    /// Write the cuts of the last LP, in the model's variable names
    #[arg(long, value_name = "FILE", help_heading = "Output")]
    save_cuts: Option<PathBuf>,
    /// Write the nonzeros of the last LP point
    #[arg(long, value_name = "FILE", help_heading = "Output")]
    save_point: Option<PathBuf>,
    #[command(flatten)]
    report: ReportArguments,
}

fn finite(text: &str) -> Result<f64, &'static str> {
    text.trim().parse().ok().filter(|value: &f64| value.is_finite()).ok_or("expected a finite number")
}

fn seconds(text: &str) -> Result<f64, &'static str> {
    finite(text).ok().filter(|&seconds| seconds >= 0.0).ok_or("expected 0 or more seconds")
}

pub(super) fn run(session: &Session, arguments: &RootArguments) -> Result<Exit, Error> {
    let console = session.console;
    arguments.report.check(session.files())?;
    for file in [&arguments.save_cuts, &arguments.save_point].into_iter().flatten() {
        check_writable(file, session.files())?;
    }
    let instances = session.some_instances().or_else(|error| Ok::<_, Error>(vec![session.stand_in(error)?]))?;
    let count = instances.len();
    if ![0, count].contains(&arguments.best.len()) {
        return Err(Error::Usage(format!("--best needs one value for each of the {count} instances")));
    }

    let mut options = ProfileOptions::default();
    (options.ablate, options.rounds) = (arguments.ablate, arguments.rounds);
    options.cuts_per_round = arguments.cuts_per_round.map(usize::from);
    (options.stall, options.best_seconds) = (arguments.stall.unwrap_or_default(), arguments.best_time);
    let (mut profiles, mut exit) = (Vec::new(), Exit::Done);
    for (index, instance) in instances.iter().map(Box::as_ref).enumerate() {
        let settings = if count == 1 {
            session.logged_settings()
        } else {
            console.progress(format_args!("{}/{count} {}", index + 1, instance.name()));
            session.settings_from(Instant::now())
        };
        options.best = arguments.best.get(index).copied();
        let outcome = profile(session.problem, instance, &settings, options).and_then(|mut profile| {
            if arguments.report.is_wanted() {
                profile.search_solution(instance, &settings)?;
            }
            Ok(profile)
        });
        match outcome {
            Ok(profile) => profiles.push(profile),
            // One instance that is too large must not cost the rows of the others.
            Err(error @ Error::TooLarge(_)) if count > 1 => {
                console.error(format_args!("{}: {error}", instance.name()));
                exit = Exit::BadInput;
            }
            Err(error) => return Err(error),
        }
        if session.is_interrupted() {
            exit = Exit::Interrupted;
            break;
        }
    }
    for profile in &profiles {
        for warning in profile.warnings() {
            console.warning(format_args!("{}: {warning}", profile.instance));
        }
    }

    let table = profiles_table(&profiles);
    let as_table = || {
        if arguments.csv {
            table.to_csv()
        } else if arguments.latex {
            table.to_latex()
        } else {
            table.to_text()
        }
    };
    match &profiles[..] {
        [profile] if count == 1 => console
            .result(profile, || if arguments.csv || arguments.latex { as_table() } else { profile.to_string() })?,
        _ => console.result(&several(session, &profiles), as_table)?,
    }
    save(arguments, &profiles)?;
    Ok(exit)
}

fn several(session: &Session, profiles: &[Profile]) -> Value {
    let means = ProfileMeans::of(profiles);
    json!({ "schema": SCHEMA, "problem": session.problem.entry().name, "profiles": profiles, "means": means })
}

fn save(arguments: &RootArguments, profiles: &[Profile]) -> Result<(), Error> {
    let sections = |text: fn(&Profile) -> String| match profiles {
        [profile] => text(profile),
        _ => profiles.iter().map(|profile| format!("# {}\n{}", profile.instance, text(profile))).collect(),
    };
    if let Some(file) = &arguments.save_cuts {
        write_text(file, &sections(Profile::cuts_text))?;
    }
    if let Some(file) = &arguments.save_point {
        write_text(file, &sections(Profile::point_text))?;
    }
    if arguments.report.is_wanted() { arguments.report.write(&Page::of_profiles(profiles)) } else { Ok(()) }
}
