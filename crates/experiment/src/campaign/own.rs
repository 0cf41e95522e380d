//! Campaigns whose runs are a user's own code, as the Python package states them.
//!
//! The code of each instance lies in a file that only the program understands. `PROGRAM own-run FILE SETTING SEED` makes
//! one run, and prints the JSON of its result, or else of a failure's `cause` and `traceback`.

use std::collections::BTreeMap;
use std::path::PathBuf;

use facetcut_study::Error;
use serde::{Deserialize, Serialize};
use serde_json::Value;

use super::folder::checksum;
use super::{Campaign, Configuration, Controls, Folder, Input, Limits, Verb};

/// Instances times settings times seeds.
#[derive(Clone, Debug, Deserialize)]
pub struct OwnCampaign {
    title: String,
    problem: String,
    verb: Verb,
    instances: Vec<OwnInstance>,
    settings: Vec<OwnSetting>,
    seeds: Vec<u64>,
    limits: Limits,
}

#[derive(Clone, Debug, Deserialize)]
struct OwnInstance {
    name: String,
    code: PathBuf,
    /// One for each setting.
    runs: Vec<Dependencies>,
}

#[derive(Clone, Debug, Deserialize)]
struct OwnSetting {
    name: String,
    method: String,
    cuts: Option<String>,
    controls: Controls,
    limits: Limits,
}

/// What the result of one setting on one instance depends on.
#[derive(Clone, Debug, Deserialize)]
struct Dependencies {
    /// A hash of the code and the data.
    fingerprint: String,
    /// The instance's files and the user's modules, which a run reads for itself.
    files: Vec<PathBuf>,
}

/// The code of one job.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub(super) struct Code {
    pub(super) file: PathBuf,
    /// The position of the job's setting in the file.
    pub(super) setting: usize,
}

/// What one setting on one instance has in place of the campaign's own.
#[derive(Clone, Debug)]
pub(super) struct OwnRun {
    pub(super) code: Code,
    pub(super) fingerprint: String,
    pub(super) files: Vec<PathBuf>,
    pub(super) checksums: Vec<String>,
    pub(super) limits: Limits,
}

/// One run as it stands in a folder.
#[derive(Clone, Debug, Serialize)]
pub struct Run {
    instance: String,
    setting: String,
    seed: u64,
    status: String,
    result: Option<Value>,
    failure: Option<String>,
    traceback: Option<String>,
}

impl Campaign {
    /// The campaign of a user's own code.
    ///
    /// # Errors
    /// If a file that it depends on cannot be read.
    pub fn of_own_code(own: OwnCampaign) -> Result<Self, Error> {
        let mut checksums = BTreeMap::new();
        for file in own.instances.iter().flat_map(|instance| &instance.runs).flat_map(|run| &run.files) {
            if !checksums.contains_key(file) {
                checksums.insert(file.clone(), checksum(file)?);
            }
        }
        let mut instances = Vec::new();
        for OwnInstance { name, code, runs } in own.instances {
            let runs = runs.into_iter().zip(&own.settings).enumerate().map(|(position, (run, setting))| OwnRun {
                code: Code { file: code.clone(), setting: position },
                fingerprint: run.fingerprint,
                checksums: run.files.iter().map(|file| checksums[file].clone()).collect(),
                files: run.files,
                limits: setting.limits,
            });
            let own_runs = runs.collect();
            instances.push(Input { name, files: vec![code], own_runs, ..Input::default() });
        }
        let has_own_limits = own.settings.iter().any(|setting| setting.limits != own.limits);
        let configuration = |OwnSetting { name, method, cuts, controls, .. }| Configuration {
            verb: own.verb,
            method,
            cuts,
            controls,
            name: Some(name),
            exact: false,
        };
        Ok(Self {
            name: "results".to_owned(),
            title: own.title,
            problem: own.problem,
            options: BTreeMap::new(),
            instances,
            configurations: own.settings.into_iter().map(configuration).collect(),
            seeds: own.seeds,
            limits: own.limits,
            notes: Vec::from_iter(has_own_limits.then(|| "Some settings have limits of their own.".to_owned())),
            paper: None,
        })
    }

    /// All of its runs, with their results as far as the folder has them.
    pub fn runs(&self, folder: &Folder) -> Vec<Run> {
        let mut runs = Vec::new();
        for job in self.rows().flat_map(|(input, seed)| self.jobs_of(input, seed)) {
            let record = folder.record(&job);
            let status = record.as_ref().map_or("pending", |record| record.status()).to_owned();
            let (result, failure) = record.map_or((None, None), |record| (record.result, record.failure));
            let (failure, traceback) = failure.map_or((None, None), |failure| (Some(failure.cause), failure.traceback));
            let (setting, seed) = (job.request.configuration.label(), job.request.seed);
            runs.push(Run { instance: job.request.instance, setting, seed, status, result, failure, traceback });
        }
        runs
    }
}
