//! Jobs with due dates and shared operations: a line `OPERATIONS JOBS`, then for each job a line `DUE OPERATION...`.

use std::io::{self, Write};

use crate::limits::MAX_ITEMS;
use crate::words::{self, Line, WORD_BYTES};
use crate::{InputError, Parsed, Source};

const JOB_BYTES: usize = 96;

/// A job, which is on time if all its operations are among the first `due` of the sequence.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Job {
    due: usize,
    operations: Vec<usize>,
}

impl Job {
    /// A job on these operations, counted from 0.
    pub fn new(due: usize, mut operations: Vec<usize>) -> Self {
        operations.sort_unstable();
        operations.dedup();
        Self { due, operations }
    }

    /// The due date.
    pub fn due(&self) -> usize {
        self.due
    }

    /// The operations, ascending and counted from 0.
    pub fn operations(&self) -> &[usize] {
        &self.operations
    }
}

/// The jobs of one machine, whose operations each take one unit of time.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct JobList {
    num_operations: usize,
    jobs: Vec<Job>,
}

impl JobList {
    /// A list of jobs on the operations `0..num_operations`.
    ///
    /// # Panics
    /// If a job has any other operation.
    pub fn new(num_operations: usize, jobs: Vec<Job>) -> Self {
        let mut used = jobs.iter().flat_map(Job::operations);
        assert!(used.all(|&operation| operation < num_operations), "a job's operations are among the list's");
        Self { num_operations, jobs }
    }

    /// The number of operations, those that no job needs included.
    pub fn num_operations(&self) -> usize {
        self.num_operations
    }

    /// The jobs.
    pub fn jobs(&self) -> &[Job] {
        &self.jobs
    }
}

/// Reads a list of jobs.
///
/// # Errors
/// If the file is malformed or cut short, or is past the [`limits`](crate::limits).
pub fn read_jobs(source: &Source) -> Result<Parsed<JobList>, InputError> {
    source.refuse_if_blank()?;
    words::take_room(source, JOB_BYTES, WORD_BYTES)?;
    let mut lines = words::lines_after_title(source);
    let header = lines.next().ok_or_else(|| source.cut_short("it has no line `OPERATIONS JOBS`"))?;
    let [operations, count] = header.clone().into_words().collect::<Vec<_>>()[..] else {
        return Err(header.expected("`OPERATIONS JOBS`"));
    };
    let num_operations = operations.whole("a number of operations", 1..=MAX_ITEMS)?;
    let num_jobs = count.whole("a number of jobs", 0..=MAX_ITEMS)?;

    let (mut jobs, mut warning) = (Vec::new(), None);
    for line in lines {
        if jobs.len() == num_jobs {
            return Err(line.expected(&format!("the end of the file after {num_jobs} jobs")));
        }
        let job = read_job(&line, num_operations)?;
        if job.operations.len() + 1 < line.words.len() {
            warning.get_or_insert_with(|| source.warning("a job lists an operation twice").at_line(line.number));
        }
        jobs.push(job);
    }
    if jobs.len() < num_jobs {
        return Err(source.cut_short(format_args!("it holds {} of {num_jobs} jobs", jobs.len())));
    }
    Ok(source.parsed(JobList::new(num_operations, jobs), warning.into_iter().collect()))
}

fn read_job(line: &Line, num_operations: usize) -> Result<Job, InputError> {
    let Some(due) = words::whole_number(line.words[0]).filter(|_| line.words.len() > 1) else {
        return Err(line.expected("a whole due date and at least one operation"));
    };
    let operations =
        line.clone().into_words().skip(1).map(|word| Ok(word.whole("an operation", 1..=num_operations)? - 1));
    Ok(Job::new(due, operations.collect::<Result<_, InputError>>()?))
}

/// Writes a list of jobs.
///
/// # Errors
/// If writing fails.
pub fn write_jobs(list: &JobList, mut out: impl Write) -> io::Result<()> {
    writeln!(out, "# operations and jobs; then for each job its due date and its operations")?;
    writeln!(out, "{} {}", list.num_operations, list.jobs.len())?;
    for job in &list.jobs {
        words::write_line(
            &mut out,
            std::iter::once(job.due).chain(job.operations.iter().map(|operation| operation + 1)),
        )?;
    }
    Ok(())
}
