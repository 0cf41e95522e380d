//! Runs one job as a child process, and tells how it ended.

use std::io::{self, Read};
use std::process::{ExitStatus, Stdio};
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::mpsc::{self, RecvTimeoutError};
use std::time::{Duration, Instant};

use serde_json::Value;

use super::job::Failure;
use super::{Job, Program};

const POLL: Duration = Duration::from_millis(50);
const INTERRUPTED_EXIT: i32 = 130;

/// The time after which a run that ignores its limit is killed.
pub(super) fn patience(time_limit: f64) -> f64 {
    1.2 * time_limit + 30.0
}

/// The result or the failure; `None` if the run was interrupted.
///
/// The child's standard input stays open for as long as this process lives, so the child can tell when to give up.
pub(super) fn run(program: &Program, job: &Job, stop: &AtomicBool) -> io::Result<Option<Result<Value, Failure>>> {
    let mut command = program.command();
    command
        .arg("--supervised")
        .args(job.arguments())
        .stdin(Stdio::piped())
        .stdout(Stdio::piped())
        .stderr(Stdio::piped());
    let mut child = command.spawn()?;
    let (_lifeline, stdout, stderr) = (child.stdin.take(), child.stdout.take(), child.stderr.take());
    let (sender, output) = mpsc::channel();
    std::thread::spawn(move || sender.send(stdout.map(io::read_to_string)));
    let remarks = std::thread::spawn(move || stderr.map(read_remarks));

    let (start, patience) = (Instant::now(), job.limits().time_limit.map_or(f64::INFINITY, patience));
    let mut has_overrun = false;
    let output = loop {
        match output.recv_timeout(POLL) {
            Err(RecvTimeoutError::Timeout) => {
                has_overrun = start.elapsed().as_secs_f64() > patience;
                if has_overrun || stop.load(Ordering::Relaxed) {
                    child.kill()?;
                }
            }
            output => break output.ok().flatten().and_then(Result::ok).unwrap_or_default(),
        }
    };
    let status = child.wait()?;
    let remarks = remarks.join().ok().flatten().and_then(Result::ok).unwrap_or_default();
    Ok(match serde_json::from_str(&output) {
        Ok(result) if status.success() => Some(Ok(result)),
        _ if stop.load(Ordering::Relaxed) || status.code() == Some(INTERRUPTED_EXIT) => None,
        _ if has_overrun => Some(Err(Failure {
            cause: "it was killed long after its time limit".to_owned(),
            exit: None,
            traceback: None,
        })),
        _ if job.code.is_some() => Some(Err(failure_of_own_code(status, &output, remarks))),
        _ => Some(Err(failure(status, &remarks))),
    })
}

fn failure(status: ExitStatus, remarks: &str) -> Failure {
    const MAX_LINES: usize = 3;
    let lines = remarks.lines().filter(|line| !line.is_empty() && !line.starts_with("warning: ")).take(MAX_LINES);
    let message = Vec::from_iter(lines).join(" ");
    let cause = match message.strip_prefix("error: ") {
        Some(refusal) => refusal.to_owned(),
        None => format!("it ended with {status}. {message}").trim_end().to_owned(),
    };
    Failure { cause, exit: status.code(), traceback: None }
}

/// An exception is printed as JSON. After a crash, the end of the remarks is all that tells where it happened.
fn failure_of_own_code(status: ExitStatus, output: &str, remarks: String) -> Failure {
    let traceback = Some(remarks).filter(|remarks| !remarks.is_empty());
    let crash = Failure { cause: format!("it ended with {status}"), exit: None, traceback };
    Failure { exit: status.code(), ..serde_json::from_str(output).unwrap_or(crash) }
}

/// The last part of a standard error. A user's own code may write any bytes there, and any number of them.
fn read_remarks(mut stream: impl Read) -> io::Result<String> {
    const KEPT_BYTES: usize = 16 << 10;
    let mut bytes = Vec::new();
    while stream.by_ref().take(KEPT_BYTES as u64).read_to_end(&mut bytes)? > 0 {
        bytes.drain(..bytes.len().saturating_sub(KEPT_BYTES));
    }
    Ok(String::from_utf8_lossy(&bytes).into_owned())
}
