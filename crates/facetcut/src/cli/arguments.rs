//! The verbs, and the options that they share. Each verb's own options are in its module.

use std::ffi::OsString;
use std::path::PathBuf;

use clap::{Arg, ArgAction, Args, Command, CommandFactory, FromArgMatches, Parser, Subcommand};
use facetcut_study::{CutSelection, ProblemOption};

use super::{audit, campaign, check, completions, examples, export, facets, generate, list, root, solve, verify};
use crate::Registry;

/// The value that a problem's flag has once it is given.
const FLAG_VALUE: &str = "true";

/// Branch-and-cut, and a laboratory for polyhedral studies.
#[derive(Parser)]
#[command(name = "facetcut", version, args_override_self = true)]
pub(super) struct Arguments {
    #[command(subcommand)]
    pub(super) verb: Verb,
    /// Print one JSON object and nothing else
    #[arg(long, global = true, help_heading = "Output")]
    pub(super) json: bool,
    /// Print no progress; warnings still appear
    #[arg(long, short, global = true, help_heading = "Output")]
    pub(super) quiet: bool,
    /// Print the time of each phase of the engine to standard error
    #[arg(long, global = true, help_heading = "Output")]
    pub(super) trace: bool,
    /// End when standard input closes
    #[arg(long, hide = true)]
    pub(super) supervised: bool,
}

#[derive(Subcommand)]
pub(super) enum Verb {
    /// Solve one instance
    Solve {
        #[command(flatten)]
        task: Task,
        #[command(flatten)]
        arguments: solve::SolveArguments,
    },
    /// Profile the root bound: round by round, and family by family
    Root {
        #[command(flatten)]
        task: Task,
        #[command(flatten)]
        arguments: root::RootArguments,
    },
    /// Test on small instances whether cuts are valid, and whether they are facets
    Audit {
        #[command(flatten)]
        task: Task,
        #[command(flatten)]
        arguments: audit::AuditArguments,
    },
    /// List every facet of a small instance by class, and mark the new ones
    Facets {
        #[command(flatten)]
        task: Task,
        #[command(flatten)]
        arguments: facets::FacetsArguments,
    },
    /// Find the facets that the root still lacks, and what each class gains
    Discover {
        #[command(flatten)]
        task: Task,
        #[command(flatten)]
        arguments: facets::ClassArguments,
    },
    /// Recompute a result's solution from the instance
    Verify {
        #[command(flatten)]
        task: Task,
        #[command(flatten)]
        arguments: verify::VerifyArguments,
    },
    /// Check a certificate in exact arithmetic
    Check {
        #[command(flatten)]
        task: Task,
        #[command(flatten)]
        arguments: check::CheckArguments,
    },
    /// Write a method's model as an MPS or LP file
    Export {
        #[command(flatten)]
        task: Task,
        #[command(flatten)]
        arguments: export::ExportArguments,
    },
    /// Write an instance of a family of graphs
    Generate(generate::GenerateArguments),
    /// Run a paper's tables, and set the results beside the printed ones
    Reproduce(campaign::ReproduceArguments),
    /// Run your own instances, methods, cut sets and seeds
    Campaign(campaign::CampaignArguments),
    /// Make one run of a campaign's job list
    #[command(hide = true)]
    Job(campaign::JobArguments),
    /// List the problems, or one problem's methods, cut families and options
    List(list::ListArguments),
    /// Print a script that makes a shell complete verbs, options and names
    Completions(completions::CompletionsArguments),
}

/// What to work on, and within which limits.
#[derive(Args)]
pub(super) struct Task {
    /// One of the problems that `facetcut list` shows
    pub(super) problem: String,
    /// The instance; `-` reads standard input
    #[arg(value_name = "FILE")]
    pub(super) files: Vec<PathBuf>,
    /// One of the methods that `facetcut list PROBLEM` shows
    #[arg(long, value_name = "NAME", default_value = "auto")]
    pub(super) method: String,
    /// All the cut families that are on [default: the method's]
    #[arg(long, value_name = "A,B|none|all")]
    pub(super) cuts: Option<CutSelection>,
    /// Add the classes that `discover` or `facets` saved, as the cut family `discovered`
    #[arg(long, value_name = "FILE")]
    pub(super) classes: Option<PathBuf>,
    /// The files' format [default: by content, then by extension]
    #[arg(long, value_name = "NAME")]
    pub(super) format: Option<String>,
    /// The seed of every random choice
    #[arg(long, value_name = "S", default_value_t = 0)]
    pub(super) seed: u64,
    /// Stop this long after the program's start
    #[arg(long, value_name = "SECONDS", value_parser = seconds, allow_negative_numbers = true, help_heading = "Limits")]
    pub(super) time_limit: Option<f64>,
    /// Stop after this many nodes
    #[arg(long, value_name = "N", help_heading = "Limits")]
    pub(super) node_limit: Option<u64>,
    /// Refuse a larger model, and stop when the search takes this much
    #[arg(long, value_name = "MB", help_heading = "Limits")]
    pub(super) memory_limit: Option<std::num::NonZeroUsize>,
    /// The most threads that a method may use
    #[arg(long, value_name = "N", default_value = "1", help_heading = "Limits")]
    pub(super) threads: std::num::NonZeroUsize,
}

/// Where the report of `solve` or `root` goes.
#[derive(Args)]
pub(super) struct ReportArguments {
    /// Write a report as one self-contained page
    #[arg(long, value_name = "FILE", help_heading = "Output")]
    pub(super) html: Option<PathBuf>,
    /// Write the report's plots and drawings into this folder
    #[arg(long, value_name = "DIR", help_heading = "Output")]
    pub(super) svg: Option<PathBuf>,
}

pub(super) fn seconds(text: &str) -> Result<f64, &'static str> {
    text.parse().ok().filter(|&seconds: &f64| seconds >= 0.0).ok_or("expected a number of seconds, such as 60 or 0.5")
}

impl Arguments {
    /// The whole command line, with the problems' own options and the examples.
    pub(super) fn command_for(registry: &Registry) -> Command {
        let own = problem_options(registry);
        let extend = |verb: Command| if takes_task(&verb) { verb.args(own.iter().map(problem_argument)) } else { verb };
        examples::add_to(Self::command().mut_subcommands(extend))
    }

    /// The arguments that these words state, and the problems' own options among them. Bad usage ends the process.
    pub(super) fn parse_for(registry: &Registry, words: Vec<OsString>) -> (Self, Vec<(String, String)>) {
        let matches = Self::command_for(registry).get_matches_from(words);
        let given =
            |name: &str| Some((name.to_owned(), matches.subcommand()?.1.try_get_one::<String>(name).ok()??.clone()));
        let options = problem_options(registry).iter().filter_map(|(option, _)| given(option.name)).collect();
        (Self::from_arg_matches(&matches).unwrap_or_else(|error| error.exit()), options)
    }
}

fn takes_task(verb: &Command) -> bool {
    verb.get_arguments().any(|argument| argument.get_id() == "files")
}

/// Each option that some problem has, with the names of those problems.
fn problem_options(registry: &Registry) -> Vec<(ProblemOption, Vec<&'static str>)> {
    let mut options: Vec<(ProblemOption, Vec<&str>)> = Vec::new();
    for problem in registry.problems() {
        for option in problem.options() {
            match options.iter_mut().find(|(known, _)| known.name == option.name) {
                Some((_, owners)) => owners.push(problem.entry().name),
                None => options.push((option, vec![problem.entry().name])),
            }
        }
    }
    options
}

fn problem_argument((option, owners): &(ProblemOption, Vec<&str>)) -> Arg {
    let argument =
        Arg::new(option.name).long(option.name).action(ArgAction::Set).help_heading("Options of some problems");
    let argument = argument.help(format!("{} [{}]", option.summary, owners.join(", ")));
    match option.value {
        Some(name) => argument.value_name(name).allow_negative_numbers(true),
        None => argument.num_args(0).default_missing_value(FLAG_VALUE),
    }
}
