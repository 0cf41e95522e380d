//! Job lists for other schedulers.
//!
//! The jobs are stored as a plan, and each line or task has the program run one of them by its number. So no name from a
//! user's files reaches a shell, only the quoted paths of the program and the plan.

use std::path::{Path, PathBuf};

use facetcut_report::SCHEMA;
use facetcut_study::Error;
use serde::{Deserialize, Serialize};

use super::folder::file_error;
use super::job::sha256;
use super::process::patience;
use super::{Folder, Job, Limits, Program};

/// Slurm's default `MaxArraySize` allows this many tasks. With more jobs, a task runs several in turn.
const MAX_TASKS: usize = 1000;

/// The memory limit covers a search's data, and the process needs some more.
const SPARE_MEGABYTES: usize = 256;

#[derive(Serialize, Deserialize)]
struct Plan {
    schema: u32,
    jobs: Vec<Job>,
}

fn shell_quoted(path: &Path) -> Result<String, Error> {
    let text = path.to_str().filter(|text| !text.contains(char::is_control));
    let text =
        text.ok_or_else(|| Error::Usage(format!("{}: a job list needs a path of printable text", path.display())))?;
    Ok(format!("'{}'", text.replace('\'', r"'\''")))
}

impl Folder {
    /// Writes `jobs.txt`, with a shell command for each job, as GNU parallel reads them.
    ///
    /// # Errors
    /// If it cannot be written.
    pub fn write_job_list(&self, jobs: &[Job]) -> Result<PathBuf, Error> {
        let command = self.write_plan(jobs)?;
        self.write(
            "jobs.txt",
            String::from_iter((0..jobs.len()).map(|number| format!("{command} {number}\n"))).as_bytes(),
        )
    }

    /// Writes `slurm.sh`, a job array for `sbatch`.
    ///
    /// # Errors
    /// If it cannot be written.
    pub fn write_slurm_array(&self, jobs: &[Job]) -> Result<PathBuf, Error> {
        let command = self.write_plan(jobs)?;
        let (count, tasks) = (jobs.len(), jobs.len().clamp(1, MAX_TASKS));
        let largest = |limit: fn(Limits) -> Option<f64>| {
            jobs.iter().try_fold(1.0, |most, job| Some(limit(job.limits())?.max(most)))
        };
        let minutes = largest(|limits| limits.time_limit)
            .map(|seconds| (count.div_ceil(tasks) as f64 * patience(seconds) / 60.0).ceil() + 1.0);
        let megabytes = largest(|limits| Some(limits.memory_limit?.saturating_add(SPARE_MEGABYTES) as f64));
        let threads = largest(|limits| Some(limits.threads? as f64));

        let resources = [("cpus-per-task", threads), ("time", minutes), ("mem", megabytes)];
        let resources =
            resources.into_iter().filter_map(|(name, amount)| Some(format!("#SBATCH --{name}={}\n", amount?)));
        let logs = shell_quoted(&self.path.join("logs"))?;
        let script = format!(
            "#!/bin/sh\n#SBATCH --job-name=facetcut\n#SBATCH --array=0-{last}\n#SBATCH --output=/dev/null\n{resources}\
             mkdir -p {logs}\nexec >>{logs}/\"$SLURM_ARRAY_TASK_ID.log\" 2>&1\n\
             job=$SLURM_ARRAY_TASK_ID\nwhile [ \"$job\" -lt {count} ]; do\n    {command} \"$job\" || exit\n    job=$((job + {tasks}))\ndone\n",
            last = tasks - 1,
            resources = String::from_iter(resources),
        );
        self.write("slurm.sh", script.as_bytes())
    }

    /// The job with this number in a plan, with the folder that the plan is in.
    ///
    /// # Errors
    /// If the file is no plan of this version, or has no such job.
    pub fn planned_job(plan: &Path, number: usize, program: Program) -> Result<(Self, Job), Error> {
        let misfit = |cause: String| Error::Usage(format!("{}: {cause}", plan.display()));
        let bytes = std::fs::read(plan).map_err(file_error(plan, "read"))?;
        let Plan { schema, jobs } =
            serde_json::from_slice(&bytes).map_err(|error| misfit(format!("this is no plan: {error}")))?;
        let job = jobs.into_iter().nth(number).ok_or_else(|| misfit(format!("it has no job {number}")))?;
        if schema != SCHEMA || job.request.version != env!("CARGO_PKG_VERSION") {
            return Err(misfit(format!("it is a plan for version {}", job.request.version)));
        }
        Ok((Self::new(&plan.with_file_name("."), program)?, job))
    }

    /// Returns the command that runs one job, less the job's number. A plan is named after its content, so a later one
    /// never changes the jobs that wait in a queue.
    fn write_plan(&self, jobs: &[Job]) -> Result<String, Error> {
        let plan = serde_json::to_vec(&Plan { schema: SCHEMA, jobs: jobs.to_vec() });
        let plan = plan.map_err(|error| Error::Usage(format!("the jobs cannot be stored: {error}")))?;
        let path = self.write(&format!("plan-{}.json", &sha256(&plan)[..16]), &plan)?;
        let Program { executable, arguments, .. } = &self.program;
        let words = [executable.as_path()].into_iter().chain(arguments.iter().map(Path::new)).map(shell_quoted);
        Ok(format!("{} job {}", words.collect::<Result<Vec<_>, _>>()?.join(" "), shell_quoted(&path)?))
    }
}
