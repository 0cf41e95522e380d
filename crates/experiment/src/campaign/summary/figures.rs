//! A table as papers print it: a group of columns for each setting, the best entry of a row in bold, and a summary.

use facetcut_report::{Cell, Column, Table};

use super::Measure::{self, Best, Bound, Closed, Gap, Lp, Nodes, Root, Seconds};
use super::runs::{Row, ended_by};
use crate::campaign::job::Record;
use crate::campaign::{Campaign, Verb};
use crate::profile::ShortEnd;

/// The shifts of the geometric means, which keep the easiest instances from deciding them.
const SHIFT_OF_SECONDS: f64 = 1.0;
const SHIFT_OF_NODES: f64 = 100.0;

/// What stands in place of the time of a run that a limit has ended.
const LIMITS: [(&str, &str, &str); 4] = [
    ("time_limit", "TL", "the time limit"),
    ("node_limit", "NL", "the node limit"),
    ("memory_limit", "ML", "the memory limit"),
    ("numerical_trouble", "NT", "numerical trouble"),
];

/// A column of one configuration's figures.
pub(super) struct Figure {
    pub(super) column: Column,
    pub(super) configuration: usize,
    pub(super) measure: Measure,
}

/// A column that describes the rows, such as their names.
pub(super) struct Lead {
    pub(super) column: Column,
    pub(super) cells: Vec<Cell>,
}

impl Lead {
    pub(super) fn new<'a>(column: Column, rows: &[Row<'a>], cell: impl Fn(&Row<'a>) -> Cell) -> Self {
        Self { column, cells: rows.iter().map(cell).collect() }
    }
}

pub(super) struct Figures<'a> {
    pub(super) campaign: &'a Campaign,
    pub(super) rows: &'a [Row<'a>],
    pub(super) figures: Vec<Figure>,
}

impl Figures<'_> {
    /// There must be a lead, which takes the names of the summary's rows.
    pub(super) fn table(&self, leads: Vec<Lead>) -> Table {
        let figures = self.figures.iter().map(|figure| figure.column.clone());
        let mut table = Table::with_columns(leads.iter().map(|lead| lead.column.clone()).chain(figures));
        for (index, row) in self.rows.iter().enumerate() {
            let cells = self.figures.iter().map(|figure| self.cell(row, figure)).collect();
            let cells = self.with_best_in_bold(cells, row.sign, |figure| self.competes(row, figure));
            table.push(leads.iter().map(|lead| lead.cells[index].clone()).chain(cells));
        }
        for (name, cells) in self.summary() {
            table
                .push_summary([Cell::text(name)].into_iter().chain(vec![Cell::text(""); leads.len() - 1]).chain(cells));
        }
        self.explain(&mut table);
        table
    }

    fn is_root(&self, figure: &Figure) -> bool {
        self.campaign.configurations[figure.configuration].verb == Verb::Root
    }

    fn cell(&self, row: &Row, figure: &Figure) -> Cell {
        let format = if figure.measure == Bound && self.is_root(figure) { Root } else { figure.measure };
        let cell = format.cell(row.value(figure.configuration, figure.measure));
        let Some(record) = row.record(figure.configuration) else {
            return if figure.measure == Seconds && !row.records.is_empty() { Cell::text("pending") } else { cell };
        };
        match figure.measure {
            Seconds if record.failure.is_some() => Cell::text("failed"),
            Seconds => limit_of(record).map_or(cell, |(_, short, _)| Cell::text(short)),
            Closed if row.has_invalid_cut(record) => Cell::text("invalid"),
            Bound => short_end(record).into_iter().fold(cell, |cell, end| end.mark(cell)),
            _ => cell,
        }
    }

    /// Effort counts only where it has led to the answer, and a bound only where it holds.
    fn competes(&self, row: &Row, figure: &Figure) -> bool {
        match figure.measure {
            Seconds | Nodes => !self.is_root(figure) && row.is_solved_by(figure.configuration),
            Lp => false,
            _ => row.record(figure.configuration).is_some_and(|record| !row.has_invalid_cut(record)),
        }
    }

    /// For each measure, the best of the competing cells as they are shown. Where all tie, none stands out.
    fn with_best_in_bold(
        &self,
        mut cells: Vec<Cell>,
        sign: Option<f64>,
        competes: impl Fn(&Figure) -> bool,
    ) -> Vec<Cell> {
        for measure in [Root, Bound, Best, Gap, Closed, Nodes, Seconds] {
            let direction = match measure {
                Root | Bound => sign.map(|sign| -sign),
                Best => sign,
                Closed => Some(-1.0),
                _ => Some(1.0),
            };
            let cost = |(figure, cell): (&Figure, &Cell)| {
                (figure.measure == measure && competes(figure)).then_some(direction? * cell.shown_value()?)
            };
            let costs: Vec<_> = self.figures.iter().zip(&cells).map(cost).collect();
            let Some(least) = costs.iter().flatten().copied().reduce(f64::min) else { continue };
            let winners: Vec<_> = (0..cells.len()).filter(|&column| costs[column] == Some(least)).collect();
            if winners.len() < self.figures.iter().filter(|figure| figure.measure == measure).count() {
                winners.into_iter().for_each(|column| cells[column] = cells[column].clone().bold());
            }
        }
        cells
    }

    /// The solved counts, then the means. Each row of means is over one set of instances, and its name says how many.
    fn summary(&self) -> Vec<(String, Vec<Cell>)> {
        let timed: Vec<_> = self.figures.iter().filter(|figure| figure.measure == Seconds).collect();
        if timed.is_empty() {
            return Vec::new();
        }
        let present: Vec<_> = self.rows.iter().filter(|row| !row.records.is_empty()).collect();
        let finished = |figure: &Figure| present.iter().filter(|row| self.is_finished(row, figure)).count();
        let most = timed.iter().map(|figure| finished(figure)).max().unwrap_or(0);
        let is_tie = timed.iter().all(|figure| finished(figure) == most);
        let count = |figure: &Figure| match finished(figure) {
            _ if figure.measure != Seconds => Cell::text(""),
            count if count == most && !is_tie => Cell::count(count as u64).bold(),
            count => Cell::count(count as u64),
        };
        let is_of_roots = timed.iter().all(|figure| self.is_root(figure));
        let name = format!("{} of {}", if is_of_roots { "closures" } else { "solved" }, present.len());
        let mut summary = vec![(name, self.figures.iter().map(count).collect())];

        let is_counted = |row: &Row, figure: &Figure| match figure.measure {
            Seconds => self.seconds(row, figure).is_some(),
            Closed => row.value(figure.configuration, Closed).is_some(),
            _ => true,
        };
        let mut counted = present.clone();
        counted.retain(|row| self.figures.iter().all(|figure| is_counted(row, figure)));
        let mut easy = counted.clone();
        easy.retain(|row| is_of_roots || timed.iter().all(|figure| row.is_solved_by(figure.configuration)));
        // The nodes of a run that was cut short say nothing, and the fastest setting is one that solves the most.
        let leads = |figure: &Figure| figure.measure != Seconds || !is_of_roots && most > 0 && finished(figure) == most;
        if !counted.is_empty() {
            let measures: &[_] =
                if easy.len() == counted.len() { &[Seconds, Gap, Closed, Nodes] } else { &[Seconds, Gap, Closed] };
            let means = self.with_best_in_bold(self.means(&counted, measures), None, leads);
            summary.push((format!("mean of {}", counted.len()), means));
        }
        if !easy.is_empty() && easy.len() < counted.len() {
            let means = self.with_best_in_bold(self.means(&easy, &[Seconds, Nodes]), None, |_| true);
            summary.push((format!("mean of {} solved by all", easy.len()), means));
        }
        summary
    }

    /// Whether the run has proved its answer or, at the root, reached the closure.
    fn is_finished(&self, row: &Row, figure: &Figure) -> bool {
        let is_short = |record| self.is_root(figure) && ended_by(record) != Some("no_cuts");
        row.record(figure.configuration).is_some_and(|record| record.is_solved() && !is_short(record))
    }

    /// The time that a run counts with. One that has failed or given up early must not look fast.
    fn seconds(&self, row: &Row, figure: &Figure) -> Option<f64> {
        let record = row.record(figure.configuration)?;
        record.settings.limits.time_limit.filter(|_| has_given_up(record)).or(Seconds.of(record))
    }

    fn means(&self, rows: &[&Row], measures: &[Measure]) -> Vec<Cell> {
        let mean = |figure: &Figure| {
            let value = |row: &&Row| match figure.measure {
                Seconds => self.seconds(row, figure),
                measure => row.value(figure.configuration, measure),
            };
            let values: Option<Vec<_>> = rows.iter().map(value).collect();
            match figure.measure {
                measure if !measures.contains(&measure) => Cell::text(""),
                Seconds => Seconds.cell(values.map(|values| shifted_geometric_mean(&values, SHIFT_OF_SECONDS))),
                Nodes => Cell::fixed(values.map(|values| shifted_geometric_mean(&values, SHIFT_OF_NODES)), 0),
                measure => measure.cell(values.map(|values| values.iter().sum::<f64>() / values.len() as f64)),
            }
        };
        self.figures.iter().map(mean).collect()
    }

    fn explain(&self, table: &mut Table) {
        let shown = |measure| self.figures.iter().filter(move |figure| figure.measure == measure);
        let records = |measure| {
            shown(measure).flat_map(|figure| self.rows.iter().filter_map(|row| row.record(figure.configuration)))
        };
        if shown(Seconds).next().is_some() {
            let nodes =
                shown(Nodes).next().map_or(String::new(), |_| format!(", and that of nodes by {SHIFT_OF_NODES}"));
            table.add_note(format!(
                "Times are in seconds. Their mean is geometric, shifted by {SHIFT_OF_SECONDS}{nodes}."
            ));
        }
        if shown(Gap).chain(shown(Closed)).next().is_some() {
            table.add_note("Means of percentages are arithmetic.");
        }
        for limit in LIMITS.into_iter().filter(|&limit| records(Seconds).any(|record| limit_of(record) == Some(limit)))
        {
            table.add_note(format!("{} is {}.", limit.1, limit.2));
        }
        if records(Seconds).any(|record| has_given_up(record) && record.settings.limits.time_limit.is_some()) {
            table.add_note("A run that meets a limit or fails counts with the time limit.");
        }
        ShortEnd::explain(&Vec::from_iter(records(Bound).filter_map(short_end)), table);
    }
}

fn limit_of(record: &Record) -> Option<(&'static str, &'static str, &'static str)> {
    LIMITS.into_iter().find(|(status, ..)| *status == record.status())
}

fn has_given_up(record: &Record) -> bool {
    record.failure.is_some() || limit_of(record).is_some()
}

fn short_end(record: &Record) -> Option<ShortEnd> {
    ShortEnd::of(ended_by(record)?)
}

/// The mean of Achterberg, "Constraint integer programming".
fn shifted_geometric_mean(values: &[f64], shift: f64) -> f64 {
    (values.iter().map(|value| (value + shift).ln()).sum::<f64>() / values.len() as f64).exp() - shift
}
