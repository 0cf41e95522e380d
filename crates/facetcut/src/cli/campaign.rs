//! `facetcut campaign` and `facetcut reproduce`, and the verb `job` that their job lists call.

use std::num::NonZeroUsize;
use std::path::PathBuf;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

use clap::{Args, ValueEnum};
use facetcut_experiment::campaign::{Campaign, Folder, Job, Limits, Program, Summary, write_index};
use facetcut_formats::Source;
use facetcut_report::SCHEMA;
use facetcut_study::Error;
use indicatif::{ProgressBar, ProgressStyle};
use serde_json::json;

use super::arguments::seconds;
use super::session::stop_on_signal;
use super::{Console, Exit};
use crate::Registry;

/// With this limit, all tables take less than five minutes on two cores.
const QUICK_SECONDS: f64 = 0.75;

#[derive(Args)]
pub(super) struct CampaignArguments {
    /// The instances, methods, cut sets and seeds
    #[arg(value_name = "SPEC.toml")]
    spec: PathBuf,
    #[command(flatten)]
    batch: BatchArguments,
}

#[derive(Args)]
pub(super) struct ReproduceArguments {
    /// The tables to run
    #[arg(value_name = "TABLE", required = true)]
    tables: Vec<String>,
    /// Where scripts/fetch-instances has put the outside instances [default: $FACETCUT_DATA, or else data]
    #[arg(long, value_name = "DIR")]
    data: Option<PathBuf>,
    /// Take a first look: a very short time limit, and a job for each core
    #[arg(long)]
    quick: bool,
    /// Have each method that can prove its results do so, check the proofs, and mark the rows
    #[arg(long)]
    certify: bool,
    #[command(flatten)]
    batch: BatchArguments,
}

#[derive(Args)]
pub(super) struct JobArguments {
    plan: PathBuf,
    number: usize,
}

#[derive(Args)]
struct BatchArguments {
    /// The folder for the runs and the tables; runs that it already holds are not made again
    #[arg(long, value_name = "DIR")]
    out: PathBuf,
    /// How many runs at a time [default: 1]
    #[arg(long, value_name = "N")]
    jobs: Option<NonZeroUsize>,
    /// Run nothing, and write the missing runs as a job list
    #[arg(long, value_name = "SCHEDULER", conflicts_with = "merge")]
    write: Option<Scheduler>,
    /// Run nothing, and write the tables from the runs that are there
    #[arg(long)]
    merge: bool,
    /// The one seed of all runs
    #[arg(long, value_name = "S")]
    seed: Option<u64>,
    /// The time for each run
    #[arg(long, value_name = "SECONDS", value_parser = seconds, allow_negative_numbers = true, help_heading = "Limits")]
    time_limit: Option<f64>,
    /// The nodes for each run
    #[arg(long, value_name = "N", help_heading = "Limits")]
    node_limit: Option<u64>,
    /// The memory for each run
    #[arg(long, value_name = "MB", help_heading = "Limits")]
    memory_limit: Option<NonZeroUsize>,
    /// The threads for each run
    #[arg(long, value_name = "N", help_heading = "Limits")]
    threads: Option<NonZeroUsize>,
}

#[derive(Clone, Copy, ValueEnum)]
enum Scheduler {
    /// A job array for sbatch
    Slurm,
    /// A command on each line, for GNU parallel
    Parallel,
}

/// The interpreter that hosts this program, or else its own executable.
fn this_program(host: Option<Program>) -> Result<Program, Error> {
    let unknown = |error| Error::Usage(format!("cannot find this program to start the runs: {error}"));
    host.map_or_else(|| std::env::current_exe().map(Program::standalone).map_err(unknown), Ok)
}

pub(super) fn campaign(
    registry: &Registry,
    arguments: CampaignArguments,
    host: Option<Program>,
    console: Console,
) -> Result<Exit, Error> {
    let folder = Folder::new(&arguments.batch.out, this_program(host)?)?;
    let campaign = Campaign::read(&Source::read(&arguments.spec)?, &|name| registry.get(name), &folder)?;
    arguments.batch.run(vec![campaign], &folder, console, |_| Ok(()))
}

pub(super) fn reproduce(
    registry: &Registry,
    arguments: ReproduceArguments,
    host: Option<Program>,
    console: Console,
) -> Result<Exit, Error> {
    let ReproduceArguments { tables, data, quick, certify, mut batch } = arguments;
    if quick {
        batch.time_limit = batch.time_limit.or(Some(QUICK_SECONDS));
        batch.jobs = batch.jobs.or(std::thread::available_parallelism().ok());
    }
    if let Some(folder) = data.as_ref().filter(|folder| !folder.is_dir()) {
        return Err(Error::Usage(format!("--data {}: there is no such folder", folder.display())));
    }
    let data = data.or(std::env::var_os("FACETCUT_DATA").map(PathBuf::from)).unwrap_or_else(|| "data".into());
    let mut names: Vec<&str> = Vec::new();
    for name in tables
        .iter()
        .flat_map(|name| if name == "all" { Campaign::table_names().collect() } else { vec![name.as_str()] })
    {
        if !names.contains(&name) {
            names.push(name);
        }
    }
    let folder = Folder::new(&batch.out, this_program(host)?)?;
    let campaigns = names.iter().map(|name| {
        let campaign = Campaign::of_table(name, &data, &|name| registry.get(name), &folder)?;
        if certify { campaign.certified(&|name| registry.get(name)) } else { Ok(campaign) }
    });
    let campaigns: Vec<_> = campaigns.collect::<Result<_, _>>()?;
    for (name, campaign) in names.iter().zip(&campaigns) {
        for omission in campaign.omissions() {
            console.warning(format_args!("{name}: {omission}"));
        }
    }
    batch.run(campaigns, &folder, console, |summaries| write_index(summaries, &folder))
}

pub(super) fn job(arguments: &JobArguments, host: Option<Program>, console: Console) -> Result<Exit, Error> {
    let (folder, job) = Folder::planned_job(&arguments.plan, arguments.number, this_program(host)?)?;
    run_jobs(&folder, Some(job).filter(|job| !folder.is_done(job)).as_slice(), 1, console)
}

impl BatchArguments {
    fn run(
        &self,
        campaigns: Vec<Campaign>,
        folder: &Folder,
        console: Console,
        finish: impl FnOnce(&[Summary]) -> Result<(), Error>,
    ) -> Result<Exit, Error> {
        let mut limits = Limits::default();
        (limits.time_limit, limits.node_limit) =
            (self.time_limit.map(|seconds| seconds.min(f64::from(u32::MAX))), self.node_limit);
        (limits.memory_limit, limits.threads) = (self.memory_limit.map(usize::from), self.threads.map(usize::from));
        let adjusted = |campaign: Campaign| match self.seed {
            Some(seed) => campaign.with_limits(limits).with_seed(seed),
            None => campaign.with_limits(limits),
        };
        let campaigns: Vec<_> = campaigns.into_iter().map(adjusted).collect();
        let (done, pending): (Vec<_>, Vec<_>) =
            Campaign::jobs(&campaigns).into_iter().partition(|job| folder.is_done(job));
        if let Some(scheduler) = self.write {
            return write_list(scheduler, folder, &pending, console);
        }

        let mut exit = Exit::Done;
        if !self.merge {
            let at_once = self.jobs.map_or(1, usize::from);
            console.progress(format_args!(
                "{} runs are done, and {} to go{}",
                done.len(),
                pending.len(),
                forecast(&pending, at_once)
            ));
            exit = run_jobs(folder, &pending, at_once, console)?;
        }
        let summaries: Vec<_> = campaigns.iter().map(|campaign| campaign.merge(folder)).collect::<Result<_, _>>()?;
        finish(&summaries)?;
        console.result(&json!({ "schema": SCHEMA, "tables": summaries }), || {
            format!(
                "{}The tables are in {}\n",
                String::from_iter(summaries.iter().map(summary_line)),
                self.out.display()
            )
        })?;
        if summaries.iter().any(|summary| summary.builds > 1) {
            console.warning("the runs come from different builds of the program; use a new folder to compare times");
        }
        for summary in summaries.iter().filter(|summary| !summary.contradictions.is_empty()) {
            console.error(format_args!("{}: a contradiction on {}", summary.name, summary.contradictions.join(", ")));
            exit = Exit::CheckFailed;
        }
        Ok(exit)
    }
}

fn write_list(scheduler: Scheduler, folder: &Folder, pending: &[Job], console: Console) -> Result<Exit, Error> {
    let (file, command) = match scheduler {
        Scheduler::Slurm => (folder.write_slurm_array(pending)?, "sbatch"),
        Scheduler::Parallel => (folder.write_job_list(pending)?, "parallel <"),
    };
    console.result(&json!({ "schema": SCHEMA, "runs": pending.len(), "file": file.to_string_lossy() }), || {
        format!(
            "{} holds {} runs. Start them with `{command} FILE`, then give --merge in place of --write.\n",
            file.display(),
            pending.len()
        )
    })?;
    Ok(Exit::Done)
}

/// How long the jobs take if each uses up its limit. No worker is idle before the last job starts.
fn forecast(jobs: &[Job], at_once: usize) -> String {
    let limits: Option<Vec<_>> = jobs.iter().map(|job| job.limits().time_limit).collect();
    let Some(limits) = limits else { return ", with no time limit".to_owned() };
    let longest = limits.iter().copied().fold(0.0, f64::max);
    match (limits.iter().sum::<f64>() - longest) / at_once as f64 + longest {
        _ if jobs.is_empty() => String::new(),
        seconds if seconds < 120.0 => format!(": at most {} s", seconds.ceil()),
        seconds if seconds < 7200.0 => format!(": at most {} minutes", (seconds / 60.0).ceil()),
        seconds => format!(": at most {} hours", (seconds / 3600.0).ceil()),
    }
}

fn run_jobs(folder: &Folder, jobs: &[Job], at_once: usize, console: Console) -> Result<Exit, Error> {
    let stop = Arc::new(AtomicBool::new(false));
    stop_on_signal(Arc::clone(&stop));
    let bar = if console.quiet { ProgressBar::hidden() } else { ProgressBar::new(jobs.len() as u64) };
    bar.set_style(
        ProgressStyle::with_template("{wide_bar} {pos}/{len} runs, {elapsed}").expect("the template is well formed"),
    );
    bar.tick();
    let outcome = folder.run(jobs, at_once, &stop, |job, ending| {
        bar.inc(1);
        match ending {
            Err(cause) => bar.suspend(|| console.warning(format_args!("{job} failed: {cause}"))),
            Ok(status) if bar.is_hidden() => {
                console.progress(format_args!("{}/{} {job}: {status}", bar.position(), jobs.len()))
            }
            Ok(_) => {}
        }
    });
    bar.finish_and_clear();
    outcome.map(|()| if stop.load(Ordering::Relaxed) { Exit::Interrupted } else { Exit::Done })
}

fn summary_line(summary: &Summary) -> String {
    let Summary { name, finished, failed, pending, verdict, .. } = summary;
    let runs = format!("{name}: {finished} runs finished, {failed} failed, {pending} pending");
    match verdict {
        Some(verdict) => format!("{runs}. {verdict}\n"),
        None => format!("{}\n{runs}\n", summary.table().to_text()),
    }
}
