//! One run of a campaign, and the record that it leaves.

use std::collections::BTreeMap;
use std::ffi::OsString;
use std::fmt;
use std::path::PathBuf;

use serde::{Deserialize, Serialize};
use serde_json::Value;
use sha2::{Digest, Sha256};

use super::own::Code;
use super::{Campaign, Configuration, Input, Limits, Verb};

/// Everything that decides a run's result. Where the files lie does not.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(super) struct Request {
    pub(super) version: String,
    pub(super) problem: String,
    pub(super) instance: String,
    pub(super) sha256: Vec<String>,
    pub(super) options: BTreeMap<String, Option<String>>,
    #[serde(flatten)]
    pub(super) configuration: Configuration,
    pub(super) seed: u64,
    #[serde(flatten)]
    pub(super) limits: Limits,
    /// A hash of the user's own code and data.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub(super) fingerprint: Option<String>,
}

/// One run of a [`Campaign`]. It prints as its instance, configuration and seed.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Job {
    pub(super) request: Request,
    pub(super) files: Vec<PathBuf>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub(super) code: Option<Code>,
}

/// The file of a finished run. It has a result or a failure.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub(super) struct Record {
    pub(super) schema: u32,
    pub(super) settings: Request,
    /// Tells builds of one version apart.
    pub(super) program_sha256: String,
    pub(super) result: Option<Value>,
    pub(super) failure: Option<Failure>,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub(super) struct Failure {
    pub(super) cause: String,
    /// `None` if the process was killed.
    pub(super) exit: Option<i32>,
    /// Where the user's own code failed.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub(super) traceback: Option<String>,
}

pub(super) fn sha256(bytes: &[u8]) -> String {
    Sha256::digest(bytes).iter().map(|byte| format!("{byte:02x}")).collect()
}

/// A name as part of a file's name.
pub(super) fn file_safe(name: &str) -> String {
    const MAX_LENGTH: usize = 40;
    let safe = |(position, c): (usize, char)| {
        if c.is_ascii_alphanumeric() || position > 0 && "-.".contains(c) { c } else { '_' }
    };
    name.chars().take(MAX_LENGTH).enumerate().map(safe).collect()
}

impl Job {
    pub(super) fn new(campaign: &Campaign, input: &Input, position: usize, seed: u64) -> Self {
        let own = input.own_runs.get(position);
        let limits = own.map_or(campaign.limits, |own| own.limits);
        let request = Request {
            version: env!("CARGO_PKG_VERSION").to_owned(),
            problem: campaign.problem.clone(),
            instance: input.name.clone(),
            sha256: own.map_or(&input.checksums, |own| &own.checksums).clone(),
            options: campaign.options.clone().into_iter().chain(input.options.clone()).collect(),
            configuration: campaign.configurations[position].clone(),
            seed,
            limits: Limits { threads: limits.threads.or(Some(1)), ..limits },
            fingerprint: own.map(|own| own.fingerprint.clone()),
        };
        let files = own.map_or(&input.files, |own| &own.files).clone();
        Self { request, files, code: own.map(|own| own.code.clone()) }
    }

    /// Its limits.
    pub fn limits(&self) -> Limits {
        self.request.limits
    }

    pub(super) fn file_name(&self) -> String {
        const HASH_DIGITS: usize = 16;
        let Request { instance, configuration, .. } = &self.request;
        let hash = sha256(&serde_json::to_vec(&self.request).expect("a request is plain data"));
        let setting = configuration.name.as_ref().unwrap_or(&configuration.method);
        format!("{}-{}-{}.json", file_safe(instance), file_safe(setting), &hash[..HASH_DIGITS])
    }

    pub(super) fn arguments(&self) -> Vec<OsString> {
        let Request {
            problem,
            options,
            configuration: Configuration { verb, method, cuts, controls, .. },
            seed,
            limits,
            ..
        } = &self.request;
        if let Some(Code { file, setting }) = &self.code {
            return vec!["own-run".into(), file.into(), setting.to_string().into(), seed.to_string().into()];
        }
        let verb = if *verb == Verb::Root { "root" } else { "solve" };
        let mut words = vec![
            verb.to_owned(),
            "--json".to_owned(),
            "--quiet".to_owned(),
            format!("--method={method}"),
            format!("--seed={seed}"),
        ];
        words.extend(self.request.configuration.exact.then(|| "--exact".to_owned()));
        words.extend(cuts.as_ref().map(|cuts| format!("--cuts={cuts}")));
        words.extend(controls.arguments());
        words.extend(limits.time_limit.map(|seconds| format!("--time-limit={seconds}")));
        words.extend(limits.node_limit.map(|nodes| format!("--node-limit={nodes}")));
        words.extend(limits.memory_limit.map(|megabytes| format!("--memory-limit={megabytes}")));
        words.extend(limits.threads.map(|threads| format!("--threads={threads}")));
        words.extend(
            options
                .iter()
                .map(|(name, value)| value.as_ref().map_or(format!("--{name}"), |value| format!("--{name}={value}"))),
        );
        words.extend(["--".to_owned(), problem.clone()]);
        words.into_iter().map(OsString::from).chain(self.files.iter().map(OsString::from)).collect()
    }
}

impl fmt::Display for Job {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}, {}, seed {}", self.request.instance, self.request.configuration.label(), self.request.seed)
    }
}

impl Record {
    /// The number at a JSON pointer into the result.
    pub(super) fn number(&self, pointer: &str) -> Option<f64> {
        self.result.as_ref()?.pointer(pointer)?.as_f64()
    }

    /// Under a cutoff, `infeasible` only means that nothing beats it, and a table must not say more.
    pub(super) fn status(&self) -> &str {
        match self.result.as_ref().and_then(|result| result["status"].as_str()) {
            Some("infeasible") if self.settings.configuration.controls.cutoff.is_some() => "cut_off",
            status => status.unwrap_or("failed"),
        }
    }

    /// Whether it ended by itself with a proved answer.
    pub(super) fn is_solved(&self) -> bool {
        ["optimal", "infeasible", "cut_off", "unbounded", "complete"].contains(&self.status())
    }

    /// Whether a proof of its solution and bound was checked.
    pub(super) fn is_certified(&self) -> bool {
        self.result.as_ref().is_some_and(|result| result["details"]["certified"] == true)
    }

    /// Whether the program's own check refuted the method.
    pub(super) fn is_refuted(&self) -> bool {
        // A user's own code can end with any exit code.
        self.settings.fingerprint.is_none() && self.failure.as_ref().is_some_and(|failure| failure.exit == Some(1))
    }
}
