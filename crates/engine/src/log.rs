//! The progress log: fixed columns, a limited rate, and a letter for where an incumbent came from.

use std::io::Write;

use crate::plugin::observer::{Event, Observer, Progress};

const SECONDS_BETWEEN_ROUNDS: f64 = 0.5;
const SECONDS_BETWEEN_NODES: f64 = 2.0;
const SECONDS_BETWEEN_INCUMBENTS: f64 = 0.05;
const LINES_BETWEEN_HEADERS: usize = 25;

/// An observer that writes a table of the run's progress. A line for a new incumbent starts with the initial of the
/// heuristic that found it and ends with its name.
#[derive(Debug)]
pub struct ProgressLog<W> {
    output: W,
    lines: usize,
    last_line: f64,
    last_incumbent: f64,
}

impl<W: Write> ProgressLog<W> {
    /// A log that writes to `output`, usually standard error.
    pub fn new(output: W) -> Self {
        Self { output, lines: 0, last_line: f64::NEG_INFINITY, last_incumbent: f64::NEG_INFINITY }
    }

    fn is_due(&self, progress: &Progress) -> bool {
        match progress.event {
            Event::Round => progress.seconds >= self.last_line + SECONDS_BETWEEN_ROUNDS,
            Event::Node => progress.seconds >= self.last_line + SECONDS_BETWEEN_NODES,
            Event::Incumbent(_) => progress.seconds >= self.last_incumbent + SECONDS_BETWEEN_INCUMBENTS,
            Event::RootSolved | Event::Finished => true,
        }
    }

    fn write_line(&mut self, progress: &Progress) -> std::io::Result<()> {
        if self.lines.is_multiple_of(LINES_BETWEEN_HEADERS) {
            writeln!(
                self.output,
                "     time      nodes     open      pivots    cuts           bound       incumbent      gap"
            )?;
        }
        let source = if let Event::Incumbent(source) = progress.event { source } else { "" };
        let letter = source.chars().next().unwrap_or(' ').to_ascii_uppercase();
        let gap = progress.gap().map_or("-".into(), |gap| format!("{:.2}%", 100.0 * gap.min(99.0)));
        let Progress { seconds, nodes, open_nodes, lp_iterations, cuts, .. } = progress;
        let (bound, objective) = (number(progress.bound), number(progress.objective));
        let line = format!(
            "{letter}{seconds:7.2}s {nodes:10} {open_nodes:8} {lp_iterations:11} {cuts:7} {bound:>15} {objective:>15} \
             {gap:>8}  {source}"
        );
        writeln!(self.output, "{}", line.trim_end())
    }
}

impl<W: Write + Send> Observer for ProgressLog<W> {
    fn observe(&mut self, progress: &Progress) {
        if !self.is_due(progress) {
            return;
        }
        // A log that cannot be written is no reason to lose the run.
        let _ = self.write_line(progress);
        self.lines += 1;
        self.last_line = progress.seconds;
        if matches!(progress.event, Event::Incumbent(_)) {
            self.last_incumbent = progress.seconds;
        }
    }
}

fn number(value: Option<f64>) -> String {
    match value {
        None => "-".into(),
        Some(value) if value.abs() >= 1e9 => format!("{value:.7e}"),
        Some(value) => format!("{:.4}", value + 0.0).trim_end_matches('0').trim_end_matches('.').into(),
    }
}
