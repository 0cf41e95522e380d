//! Campaigns: instances times configurations times seeds, each run as a process of its own.
//!
//! All state is in a [`Folder`] with one file for each finished run. A file's name is a hash of everything that decides
//! the run, so a campaign that starts again finds exactly its own results, whoever made them: this process, an earlier
//! one, or a cluster. A paper's table is a campaign with the printed numbers attached.

mod cluster;
mod comparison;
mod controls;
mod folder;
mod job;
mod own;
mod papers;
mod process;
mod program;
mod spec;
mod summary;

use std::collections::{BTreeMap, HashSet};
use std::path::PathBuf;

use facetcut_study::{Error, Problem};
use serde::{Deserialize, Serialize};

use controls::Controls;
pub use folder::Folder;
pub use job::Job;
pub use own::{OwnCampaign, Run};
pub use program::Program;
pub use summary::{Summary, write_index};

/// Finds a problem by its name.
pub type Problems<'a> = &'a dyn Fn(&str) -> Result<&'a dyn Problem, Error>;

/// The limits of each run.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Limits {
    /// Seconds.
    pub time_limit: Option<f64>,
    /// Nodes.
    pub node_limit: Option<u64>,
    /// Megabytes.
    pub memory_limit: Option<usize>,
    /// Threads; one if there is no number.
    pub threads: Option<usize>,
}

/// What is run on which instances.
#[derive(Clone, Debug)]
pub struct Campaign {
    /// The stem of its tables' files.
    name: String,
    title: String,
    problem: String,
    /// A flag has no value.
    options: BTreeMap<String, Option<String>>,
    instances: Vec<Input>,
    configurations: Vec<Configuration>,
    seeds: Vec<u64>,
    limits: Limits,
    /// What a reader of its tables must know.
    notes: Vec<String>,
    paper: Option<papers::Printed>,
}

/// An instance's files with their checksums. One that is missing has none.
#[derive(Clone, Debug, Default)]
struct Input {
    name: String,
    files: Vec<PathBuf>,
    checksums: Vec<String>,
    /// Options for this instance alone.
    options: BTreeMap<String, Option<String>>,
    /// For a user's own code: one for each configuration.
    own_runs: Vec<own::OwnRun>,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
enum Verb {
    #[default]
    Solve,
    Root,
}

/// A field that is absent is not written, so that it leaves the names of earlier runs as they were.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
struct Configuration {
    verb: Verb,
    method: String,
    cuts: Option<String>,
    /// What the user calls it.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    name: Option<String>,
    #[serde(default, skip_serializing_if = "Controls::is_empty")]
    controls: Controls,
    /// Whether each run proves its result, and checks that proof.
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    exact: bool,
}

impl Configuration {
    fn label(&self) -> String {
        if let Some(name) = &self.name {
            return name.clone();
        }
        self.cuts.as_ref().map_or_else(|| self.method.clone(), |cuts| format!("{} ({cuts})", self.method))
    }
}

impl Campaign {
    /// Replaces each limit that is given.
    #[must_use]
    pub fn with_limits(mut self, given: Limits) -> Self {
        let own = self.limits;
        self.limits = Limits {
            time_limit: given.time_limit.or(own.time_limit),
            node_limit: given.node_limit.or(own.node_limit),
            memory_limit: given.memory_limit.or(own.memory_limit),
            threads: given.threads.or(own.threads),
        };
        self
    }

    /// Has each method that writes certificates prove its results, and check those proofs as `--exact` does.
    ///
    /// # Errors
    /// If the campaign's problem is unknown.
    pub fn certified(mut self, problems: Problems) -> Result<Self, Error> {
        let sample = problems(&self.problem)?.small_instances(0).pop();
        for configuration in self.configurations.iter_mut().filter(|configuration| configuration.verb == Verb::Solve) {
            let settings = facetcut_study::Settings::new(&configuration.method);
            configuration.exact = sample
                .as_deref()
                .is_some_and(|instance| facetcut_study::require_certificates(instance, &settings).is_ok());
        }
        if !self.has_certificates() {
            self.notes.push("No method of this table writes certificates, so no row is certified.".to_owned());
        }
        Ok(self)
    }

    fn has_certificates(&self) -> bool {
        self.configurations.iter().any(|configuration| configuration.exact)
    }

    /// Replaces the seeds by this one.
    #[must_use]
    pub fn with_seed(self, seed: u64) -> Self {
        Self { seeds: vec![seed], ..self }
    }

    /// What it leaves out, and how to get that.
    pub fn omissions(&self) -> &[String] {
        &self.notes
    }

    /// The runs of these campaigns. One that several of them need is listed once.
    pub fn jobs(campaigns: &[Self]) -> Vec<Job> {
        let mut seen = HashSet::new();
        let all = campaigns
            .iter()
            .flat_map(|campaign| campaign.rows().flat_map(|(input, seed)| campaign.jobs_of(input, seed)));
        all.filter(|job| seen.insert(job.file_name())).collect()
    }

    fn rows(&self) -> impl Iterator<Item = (&Input, u64)> {
        self.instances.iter().flat_map(|input| self.seeds.iter().map(move |&seed| (input, seed)))
    }

    /// A job for each configuration, or none if the instance is missing.
    fn jobs_of(&self, input: &Input, seed: u64) -> impl Iterator<Item = Job> {
        let positions = (0..self.configurations.len()).filter(|_| !input.files.is_empty());
        positions.map(move |position| Job::new(self, input, position, seed))
    }
}
