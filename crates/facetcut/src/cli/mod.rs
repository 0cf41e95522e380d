//! The command line, for the problems of any [`Registry`].
//!
//! A program of one's own gets every verb with one call:
//!
//! ```no_run
//! fn main() -> std::process::ExitCode {
//!     facetcut::cli::main(&facetcut::Registry::builtin())
//! }
//! ```

mod arguments;
mod audit;
mod campaign;
mod check;
mod completions;
mod console;
mod controls;
mod examples;
mod export;
mod facets;
mod families;
mod generate;
mod list;
mod root;
mod session;
mod solve;
mod verify;

use std::ffi::OsString;
use std::process::ExitCode;
use std::time::Instant;

use facetcut_engine::Status;
use facetcut_experiment::campaign::Program;
use facetcut_study::Error;
use tracing_subscriber::fmt::format::FmtSpan;

use crate::Registry;
use arguments::{Arguments, Verb};
use console::Console;
use session::Session;

/// How the program ends.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Exit {
    Done = 0,
    CheckFailed = 1,
    BadInput = 2,
    Interrupted = 130,
}

impl Exit {
    fn after(status: Status) -> Self {
        if status == Status::Interrupted { Self::Interrupted } else { Self::Done }
    }
}

/// Runs the verb that the process's arguments name. Time limits count from this call.
pub fn main(registry: &Registry) -> ExitCode {
    ExitCode::from(run(registry, None, std::env::args_os().collect()) as u8)
}

/// The program inside an interpreter, for the Python package. The first word is the program's name.
#[doc(hidden)]
pub fn hosted_main(registry: &Registry, host: Program, words: Vec<OsString>) -> u8 {
    run(registry, Some(host), words) as u8
}

fn run(registry: &Registry, host: Option<Program>, words: Vec<OsString>) -> Exit {
    let start = Instant::now();
    let (arguments, options) = Arguments::parse_for(registry, words);
    if arguments.trace {
        let subscriber =
            tracing_subscriber::fmt().with_max_level(tracing::Level::TRACE).with_span_events(FmtSpan::CLOSE);
        // A program that has set its own subscriber keeps it.
        let _ = subscriber.with_writer(std::io::stderr).log_internal_errors(false).try_init();
    }
    if arguments.supervised {
        end_with_standard_input();
    }
    let console = Console { json: arguments.json, quiet: arguments.quiet };
    let session = |task| Session::new(registry, task, options, console, start);
    let outcome = match arguments.verb {
        Verb::Solve { task, arguments } => session(task).and_then(|session| solve::run(&session, &arguments)),
        Verb::Root { task, arguments } => session(task).and_then(|session| root::run(&session, &arguments)),
        Verb::Audit { task, arguments } => session(task).and_then(|session| audit::run(&session, arguments)),
        Verb::Facets { task, arguments } => session(task).and_then(|session| facets::describe(&session, &arguments)),
        Verb::Discover { task, arguments } => session(task).and_then(|session| facets::search(&session, &arguments)),
        Verb::Verify { task, arguments } => session(task).and_then(|session| verify::run(session, &arguments)),
        Verb::Check { task, arguments } => session(task).and_then(|session| check::run(&session, &arguments)),
        Verb::Export { task, arguments } => session(task).and_then(|session| export::run(&session, &arguments)),
        Verb::Generate(arguments) => generate::run(&arguments, console),
        Verb::Reproduce(arguments) => campaign::reproduce(registry, arguments, host, console),
        Verb::Campaign(arguments) => campaign::campaign(registry, arguments, host, console),
        Verb::Job(arguments) => campaign::job(&arguments, host, console),
        Verb::List(arguments) => list::run(registry, &arguments, console),
        Verb::Completions(arguments) => completions::run(registry, &arguments),
    };
    outcome.unwrap_or_else(|error| {
        console.error(&error);
        match error {
            Error::Refuted(_) => Exit::CheckFailed,
            Error::Stopped { status: Status::Interrupted, .. } => Exit::Interrupted,
            _ => Exit::BadInput,
        }
    })
}

/// A campaign holds its runs' standard input open. If the campaign is killed, they must not run on unseen.
fn end_with_standard_input() {
    std::thread::spawn(|| {
        let _ = std::io::copy(&mut std::io::stdin(), &mut std::io::sink());
        std::process::exit(Exit::Interrupted as i32);
    });
}
