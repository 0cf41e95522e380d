//! The program that makes a campaign's runs.

use std::ffi::OsString;
use std::path::PathBuf;
use std::process::Command;

/// How to start a process that has facetcut's command line.
#[derive(Clone, Debug)]
pub struct Program {
    pub(super) executable: PathBuf,
    /// The arguments before the verb.
    pub(super) arguments: Vec<OsString>,
    /// The file that holds the solver, whose checksum tells builds apart.
    pub(super) build: PathBuf,
}

impl Program {
    /// An executable of its own.
    pub fn standalone(executable: PathBuf) -> Self {
        Self { build: executable.clone(), executable, arguments: Vec::new() }
    }

    /// A library that an interpreter runs when it is given these arguments.
    pub fn hosted(interpreter: PathBuf, arguments: Vec<OsString>, library: PathBuf) -> Self {
        Self { executable: interpreter, arguments, build: library }
    }

    pub(super) fn command(&self) -> Command {
        let mut command = Command::new(&self.executable);
        command.args(&self.arguments);
        command
    }
}
