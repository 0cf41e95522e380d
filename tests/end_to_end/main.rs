//! The program as a user runs it, one topic a module.

mod audit;
#[cfg(unix)]
mod campaign;
mod check;
mod controls;
mod export;
mod facets;
#[cfg(unix)]
mod fetch;
mod generate;
mod help;
mod input;
mod limits;
mod matching;
mod numerics;
mod problems;
mod report;
mod reproduce;
mod root;
mod solve;
mod tables;
mod theorems;
mod verify;

use std::io::Write;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};

use serde_json::Value;

const PROGRAM: &str = env!("CARGO_BIN_EXE_facetcut");

/// The 3 by 3 grid, whose least S-labeling costs 30 (Sinnl, Table 1).
const GRID: &str = "instances/slabel/special/gridgraph3.txt";

/// A graph that no method finishes within a test's patience.
const HARD_GRAPH: &str = "instances/slabel/rnd/random500-2000-1.txt";

/// The best choice is `b` and `c`, worth 9. The LP takes `a` and 13/18 of `b`.
const KNAPSACK: &str = "Maximize\n 6 a + 5 b + 4 c\nSubject To\n 4 a + 3.6 b + 3 c <= 6.6\nBinary\n a b c\nEnd\n";

fn repository() -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("../..")
}

/// The program, started in the repository, with the words of `line` as its arguments.
fn command(line: &str) -> Command {
    let mut command = Command::new(PROGRAM);
    command.args(line.split_whitespace()).current_dir(repository());
    command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped());
    command
}

#[derive(Debug)]
struct Run {
    exit: i32,
    stdout: String,
    stderr: String,
}

impl Run {
    fn of(command: &mut Command, input: impl AsRef<[u8]>) -> Self {
        let mut child = command.spawn().unwrap();
        // A refusal may come before the input is read.
        let _ = child.stdin.take().unwrap().write_all(input.as_ref());
        let output = child.wait_with_output().unwrap();
        let text = |bytes| String::from_utf8(bytes).unwrap();
        Self { exit: output.status.code().unwrap(), stdout: text(output.stdout), stderr: text(output.stderr) }
    }

    #[track_caller]
    fn exits_with(self, exit: i32) -> Self {
        assert_eq!(self.exit, exit, "{self:?}");
        self
    }

    /// The one JSON object that a successful run prints.
    #[track_caller]
    fn json(self) -> Value {
        self.exits_with(0).printed_json()
    }

    #[track_caller]
    fn printed_json(&self) -> Value {
        serde_json::from_str(&self.stdout).unwrap_or_else(|error| panic!("{error}: {self:?}"))
    }

    #[track_caller]
    fn is_refused_with(&self, message: &str) {
        assert!(self.exit == 2 && self.stdout.is_empty() && self.stderr.contains(message), "{message}: {self:?}");
    }
}

fn run(line: &str) -> Run {
    run_on(line, "")
}

fn run_on(line: &str, input: impl AsRef<[u8]>) -> Run {
    Run::of(&mut command(line), input)
}

/// Runs a line that ends with an option which takes this path.
fn run_with_path(line: &str, path: &Path) -> Run {
    Run::of(command(line).arg(path), "")
}

#[track_caller]
fn assert_close(found: &Value, expected: f64) {
    assert!(found.as_f64().is_some_and(|found| (found - expected).abs() < 1e-6), "{found} is not {expected}");
}
