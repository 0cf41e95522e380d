//! The output folder of campaigns. A file in it is either whole or absent.

use std::fs::{self, File};
use std::io::{self, Write};
use std::path::{Path, PathBuf};
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering};
use std::time::{SystemTime, UNIX_EPOCH};

use facetcut_report::SCHEMA;
use facetcut_study::Error;

use super::job::{Record, file_safe, sha256};
use super::{Input, Job, Program, process};

/// The folder that holds the runs and tables of campaigns, with the program that makes the runs.
#[derive(Clone, Debug)]
pub struct Folder {
    pub(super) path: PathBuf,
    pub(super) program: Program,
    program_sha256: String,
}

pub(super) fn file_error(path: &Path, verb: &str) -> impl FnOnce(io::Error) -> Error {
    move |error| Error::Usage(format!("{}: cannot {verb} it: {error}", path.display()))
}

pub(super) fn checksum(path: &Path) -> Result<String, Error> {
    Ok(sha256(&fs::read(path).map_err(file_error(path, "read"))?))
}

impl Input {
    pub(super) fn of(name: String, files: &[PathBuf]) -> Result<Self, Error> {
        let checksums = files.iter().map(|file| checksum(file)).collect::<Result<_, _>>()?;
        let files = files
            .iter()
            .map(|file| std::path::absolute(file).map_err(file_error(file, "find")))
            .collect::<Result<_, _>>()?;
        Ok(Self { name, files, checksums, ..Self::default() })
    }
}

impl Folder {
    /// A folder, which is made when something is first written.
    ///
    /// # Errors
    /// If the program cannot be read.
    pub fn new(path: &Path, program: Program) -> Result<Self, Error> {
        let path = std::path::absolute(path).map_err(file_error(path, "find"))?;
        Ok(Self { path, program_sha256: checksum(&program.build)?, program })
    }

    /// Whether the run has its file. One that was killed counts as not done, as the cause may have been outside it.
    pub fn is_done(&self, job: &Job) -> bool {
        self.record(job).is_some_and(|record| record.failure.is_none_or(|failure| failure.exit.is_some()))
    }

    /// Makes the runs, `at_once` at a time, and tells `finished` of each with its status or the cause of its failure.
    /// A run that fails is recorded and the rest go on. Setting `stop` ends the runs under way, which leave no file.
    ///
    /// # Errors
    /// If a result cannot be written, or an instance has changed. No further run starts then.
    pub fn run(
        &self,
        jobs: &[Job],
        at_once: usize,
        stop: &AtomicBool,
        finished: impl Fn(&Job, Result<&str, &str>) + Sync,
    ) -> Result<(), Error> {
        let next = AtomicUsize::new(0);
        let work = || {
            while let Some(job) =
                jobs.get(next.fetch_add(1, Ordering::Relaxed)).filter(|_| !stop.load(Ordering::Relaxed))
            {
                let record = self.run_one(job, stop).inspect_err(|_| next.store(jobs.len(), Ordering::Relaxed))?;
                if let Some(record) = record {
                    finished(job, record.failure.as_ref().map_or(Ok(record.status()), |failure| Err(&failure.cause)));
                }
            }
            Ok(())
        };
        std::thread::scope(|scope| {
            let workers: Vec<_> = (0..at_once.min(jobs.len())).map(|_| scope.spawn(work)).collect();
            workers
                .into_iter()
                .try_for_each(|worker| worker.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic)))
        })
    }

    fn run_one(&self, job: &Job, stop: &AtomicBool) -> Result<Option<Record>, Error> {
        for (file, expected) in job.files.iter().zip(&job.request.sha256) {
            if checksum(file)? != *expected {
                return Err(Error::Usage(format!("{}: it has changed since the runs were planned", file.display())));
            }
        }
        let runs = self.path.join("runs");
        fs::create_dir_all(&runs).map_err(file_error(&runs, "write"))?;
        let Some(ending) =
            process::run(&self.program, job, stop).map_err(file_error(&self.program.executable, "run"))?
        else {
            return Ok(None);
        };
        let (result, failure) = ending.map_or_else(|failure| (None, Some(failure)), |result| (Some(result), None));
        let record = Record {
            schema: SCHEMA,
            settings: job.request.clone(),
            program_sha256: self.program_sha256.clone(),
            result,
            failure,
        };
        self.write(
            &format!("runs/{}", job.file_name()),
            &serde_json::to_vec(&record).expect("a record is plain data"),
        )?;
        Ok(Some(record))
    }

    pub(super) fn record(&self, job: &Job) -> Option<Record> {
        let record: Record =
            serde_json::from_slice(&fs::read(self.path.join("runs").join(job.file_name())).ok()?).ok()?;
        (record.schema == SCHEMA && record.settings == job.request).then_some(record)
    }

    /// Has the program generate an instance from the words after `generate`.
    pub(super) fn generate(&self, name: &str, recipe: &str) -> Result<Input, Error> {
        let output =
            self.program.command().arg("generate").args(recipe.split_whitespace()).args(["--output", "-"]).output();
        let output = output.map_err(file_error(&self.program.executable, "run"))?;
        if !output.status.success() {
            return Err(Error::Usage(
                String::from_utf8_lossy(&output.stderr).trim().trim_start_matches("error: ").to_owned(),
            ));
        }
        let file = format!("instances/{}/{}.txt", &sha256(&output.stdout)[..8], file_safe(name));
        Input::of(name.to_owned(), &[self.write(&file, &output.stdout)?])
    }

    /// Writes under a name of its own and then renames, so that a kill or a full disk never leaves half a file.
    pub(super) fn write(&self, name: &str, content: &[u8]) -> Result<PathBuf, Error> {
        let path = self.path.join(name);
        if fs::read(&path).is_ok_and(|present| present == content) {
            return Ok(path);
        }
        // Processes on different machines can have the same id.
        let nanoseconds = SystemTime::now().duration_since(UNIX_EPOCH).unwrap_or_default().subsec_nanos();
        let partial = self.path.join(format!("{name}.{}-{nanoseconds}.partial", std::process::id()));
        let attempt = || {
            fs::create_dir_all(path.parent().unwrap_or(&self.path))?;
            let mut file = File::create_new(&partial)?;
            file.write_all(content)?;
            file.sync_all()?;
            fs::rename(&partial, &path)
        };
        attempt().inspect_err(|_| drop(fs::remove_file(&partial))).map_err(file_error(&path, "write"))?;
        Ok(path)
    }
}
