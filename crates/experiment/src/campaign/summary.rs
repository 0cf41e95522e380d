//! Merges a campaign's runs into tables and a page.

use std::collections::{BTreeMap, BTreeSet};

use facetcut_report::{Cell, Document, Performance, Table, format_number};
use facetcut_study::Error;
use serde::Serialize;

use super::comparison::{Mark, mark};
use super::job::Record;
use super::{Campaign, Folder, Input, Verb};

/// Two proved optima that differ by more than this share contradict each other.
const AGREEMENT: f64 = 1e-6;

/// A figure of one run.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Measure {
    Lp,
    Root,
    Bound,
    Best,
    Gap,
    Closed,
    Nodes,
    Seconds,
}

impl Measure {
    pub(super) fn name(self) -> String {
        format!("{self:?}").to_lowercase()
    }

    pub(super) fn of(self, record: &Record) -> Option<f64> {
        let is_root = record.settings.configuration.verb == Verb::Root;
        record.number(match self {
            Self::Lp if is_root => "/lp_bound",
            Self::Lp => "/root/lp_bound",
            Self::Root => "/root/bound",
            Self::Bound => "/bound",
            Self::Best if is_root => "/best",
            Self::Best => "/objective",
            Self::Gap => "/gap",
            Self::Closed => "/gap_closed",
            Self::Nodes => "/nodes",
            Self::Seconds => "/seconds",
        })
    }

    fn cell(self, record: Option<&Record>) -> Cell {
        let value = record.and_then(|record| self.of(record));
        match self {
            Self::Gap | Self::Closed => Cell::fixed(value.map(|fraction| 100.0 * fraction), 2),
            Self::Seconds => Cell::fixed(value, 2),
            _ if value.is_some_and(|value| value.fract() != 0.0 && value.abs() >= 1.0) => Cell::fixed(value, 2),
            _ => Cell::number(value),
        }
    }
}

/// What became of a [`Campaign`].
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Summary {
    /// The stem of its tables' files.
    pub name: String,
    /// The runs that ended with a status.
    pub finished: usize,
    /// The runs that crashed or were refused.
    pub failed: usize,
    /// The runs that are still to be made.
    pub pending: usize,
    /// For a paper's table: how many rows have each mark.
    pub marks: BTreeMap<&'static str, usize>,
    /// The instances on which a run contradicts the paper, another run, or its own check.
    pub contradictions: Vec<String>,
    /// How many different builds of the program made the runs.
    pub builds: usize,
    #[serde(skip)]
    page: Document,
}

/// The runs on one instance with one seed: one for each configuration, or none if the instance is missing.
struct Row<'a> {
    input: &'a Input,
    seed: u64,
    records: Vec<Option<Record>>,
}

impl Row<'_> {
    fn record(&self, configuration: usize) -> Option<&Record> {
        self.records.get(configuration)?.as_ref()
    }
}

impl Campaign {
    /// Merges the runs that the folder has so far. It writes `NAME.csv`, `.md`, `.tex` and `.html` with a row for each
    /// instance, `NAME-runs.csv` with a row for each run, and the plots as SVG.
    ///
    /// # Errors
    /// If a file cannot be written.
    pub fn merge(&self, folder: &Folder) -> Result<Summary, Error> {
        let row = |(input, seed)| Row {
            input,
            seed,
            records: self.jobs_of(input, seed).map(|job| folder.record(&job)).collect(),
        };
        let rows: Vec<_> = self.rows().map(row).collect();
        let marks: Vec<_> = rows.iter().enumerate().filter_map(|(index, row)| self.marks(index, row)).collect();
        let (table, methods, notes) = (self.table(&rows, &marks), self.methods_table(&rows), self.all_notes(&rows));
        let mut page = Document::new(&self.title).with_file_prefix(format!("{}-", self.name));
        notes.iter().for_each(|note| page.paragraph(note));
        page.table("Methods", &methods);
        page.performance_plots(&self.performances(&rows));
        page.table("Instances", &table);

        let paragraphs =
            |prefix: &str, end: &str| String::from_iter(notes.iter().map(|note| format!("{prefix}{note}{end}")));
        let markdown = format!(
            "## {}\n\n{}{}\n{}",
            Cell::text(&self.title).markdown(),
            paragraphs("", "\n\n"),
            methods.to_markdown(),
            table.to_markdown()
        );
        let latex = format!("% Needs \\usepackage{{booktabs}}.\n{}{}", paragraphs("% ", "\n"), table.to_booktabs());
        let files = [
            (".csv", table.to_csv()),
            (".md", markdown),
            (".tex", latex),
            (".html", page.html()),
            ("-runs.csv", self.runs_table(&rows).to_csv()),
        ];
        files.iter().try_for_each(|(ending, text)| {
            folder.write(&format!("{}{ending}", self.name), text.as_bytes()).map(drop)
        })?;
        page.figures()
            .iter()
            .try_for_each(|figure| folder.write(&figure.file_name, figure.svg.as_bytes()).map(drop))?;

        let records = || rows.iter().flat_map(|row| row.records.iter().flatten());
        let mut counts = BTreeMap::new();
        marks.iter().for_each(|[mark, _]| *counts.entry(mark.word()).or_default() += 1);
        let contradicts_paper =
            rows.iter().zip(&marks).filter(|(_, [mark, _])| *mark == Mark::Contradiction).map(|(row, _)| row.input);
        let contradicts_itself = rows.chunks(self.seeds.len()).filter(|rows| disagree(rows)).map(|rows| rows[0].input);
        Ok(Summary {
            name: self.name.clone(),
            finished: records().filter(|record| record.failure.is_none()).count(),
            failed: records().filter(|record| record.failure.is_some()).count(),
            pending: rows.iter().flat_map(|row| &row.records).filter(|record| record.is_none()).count(),
            marks: counts,
            contradictions: Vec::from_iter(BTreeSet::from_iter(
                contradicts_paper.chain(contradicts_itself).map(|input| input.name.clone()),
            )),
            builds: BTreeSet::from_iter(records().map(|record| &record.program_sha256)).len(),
            page,
        })
    }

    /// The row's mark with all methods, and with the paper's alone.
    fn marks(&self, index: usize, row: &Row) -> Option<[Mark; 2]> {
        let paper = self.paper.as_ref()?;
        if row.records.is_empty() {
            return Some([Mark::Skipped; 2]);
        }
        let runs = self
            .configurations
            .iter()
            .zip(&row.records)
            .map(|(configuration, record)| (&*configuration.method, record.as_ref()));
        let printed = &paper.rows[index];
        Some([
            mark(paper.sense, printed, runs.clone()),
            mark(paper.sense, printed, runs.filter(|(method, _)| *method != "auto")),
        ])
    }

    fn table(&self, rows: &[Row], marks: &[[Mark; 2]]) -> Table {
        use Measure::{Best, Bound, Closed, Lp, Nodes, Seconds};
        let mut columns: Vec<(String, Vec<Cell>)> = Vec::new();
        let mut add =
            |name: String, cell: &dyn Fn(usize) -> Cell| columns.push((name, (0..rows.len()).map(cell).collect()));
        let printed = |column: &str, index: usize| {
            let text = self.paper.as_ref().and_then(|paper| paper.rows[index].get(column)).filter(|text| **text != "-");
            text.map_or(Cell::number(None), |text| text.parse::<f64>().map_or_else(|_| Cell::text(text), Cell::number))
        };

        add("instance".to_owned(), &|index| Cell::text(&rows[index].input.name));
        if self.paper.is_some() {
            add("mark".to_owned(), &|index| Cell::text(marks[index][0].word()));
            add("mark without auto".to_owned(), &|index| Cell::text(marks[index][1].word()));
            ["bound", "best"]
                .into_iter()
                .for_each(|column| add(format!("paper {column}"), &|index| printed(column, index)));
        } else {
            add("seed".to_owned(), &|index| Cell::text(rows[index].seed));
        }
        for (position, configuration) in self.configurations.iter().enumerate() {
            let (label, measures) = match (&self.paper, configuration.verb) {
                (Some(paper), _) => (configuration.method.clone(), paper.measures[position]),
                (None, Verb::Solve) => (configuration.label(), &[Bound, Best, Nodes, Seconds][..]),
                (None, Verb::Root) => (configuration.label(), &[Lp, Bound, Closed, Seconds][..]),
            };
            if self.paper.is_none() {
                add(format!("{label} status"), &|index| {
                    Cell::text(rows[index].record(position).map_or("pending", Record::status))
                });
            }
            for measure in measures {
                add(format!("{label} {}", measure.name()), &|index| measure.cell(rows[index].record(position)));
                let column = format!("{label}_{}", measure.name());
                if self.paper.as_ref().is_some_and(|paper| paper.rows[0].contains_key(&*column)) {
                    add(format!("{label} {} (paper)", measure.name()), &|index| printed(&column, index));
                }
            }
        }
        let mut table = Table::new(columns.iter().map(|(name, _)| name));
        (0..rows.len()).for_each(|index| table.push(columns.iter().map(|(_, cells)| cells[index].clone())));
        table
    }

    fn methods_table(&self, rows: &[Row]) -> Table {
        let mut table = Table::new(["method", "runs", "solved", "failed", "mean gap", "total seconds"]);
        for (position, configuration) in self.configurations.iter().enumerate() {
            let records = || rows.iter().filter_map(|row| row.record(position));
            let counts = [
                records().count(),
                records().filter(|record| record.is_solved()).count(),
                records().filter(|record| record.failure.is_some()).count(),
            ];
            let gaps: Option<Vec<_>> = records().map(|record| Measure::Gap.of(record)).collect();
            let mean_gap =
                gaps.filter(|gaps| !gaps.is_empty()).map(|gaps| 100.0 * gaps.iter().sum::<f64>() / gaps.len() as f64);
            let figures = [mean_gap, Some(records().filter_map(|record| Measure::Seconds.of(record)).sum())]
                .map(|figure| Cell::fixed(figure, 2));
            table.push(
                [Cell::text(configuration.label())]
                    .into_iter()
                    .chain(counts.map(|count| Cell::count(count as u64)))
                    .chain(figures),
            );
        }
        table
    }

    fn runs_table(&self, rows: &[Row]) -> Table {
        use Measure::{Best, Bound, Closed, Gap, Lp, Nodes, Root, Seconds};
        let measures = [Best, Bound, Gap, Lp, Root, Closed, Nodes, Seconds];
        let header = ["instance", "method", "cuts", "seed", "status"]
            .map(str::to_owned)
            .into_iter()
            .chain(measures.map(Measure::name));
        let mut table = Table::new(header.chain(["failure".to_owned()]));
        for row in rows {
            for (configuration, record) in self.configurations.iter().zip(row.records.iter().map(Option::as_ref)) {
                let (cuts, status) =
                    (configuration.cuts.as_deref().unwrap_or("default"), record.map_or("pending", Record::status));
                let names =
                    [&row.input.name, &configuration.method, cuts, &row.seed.to_string(), status].map(Cell::text);
                let failure = record.and_then(|record| record.failure.as_ref()).map_or("", |failure| &failure.cause);
                table.push(
                    names.into_iter().chain(measures.map(|measure| measure.cell(record))).chain([Cell::text(failure)]),
                );
            }
        }
        table
    }

    fn performances(&self, rows: &[Row]) -> Vec<Performance> {
        let solves =
            self.configurations.iter().enumerate().filter(|(_, configuration)| configuration.verb == Verb::Solve);
        let performance = |(position, configuration): (usize, &super::Configuration)| {
            let records = || rows.iter().filter(|row| !row.records.is_empty()).map(|row| row.record(position));
            Performance {
                name: configuration.label(),
                seconds: records()
                    .map(|record| Measure::Seconds.of(record.filter(|record| record.is_solved())?))
                    .collect(),
                gaps: records().map(|record| Measure::Gap.of(record?)).collect(),
            }
        };
        solves.map(performance).collect()
    }

    /// Plain sentences that hold no name from a user.
    fn all_notes(&self, rows: &[Row]) -> Vec<String> {
        let limit = self
            .limits
            .time_limit
            .map_or("no time limit".to_owned(), |seconds| format!("a limit of {} s", format_number(seconds)));
        let mut notes = vec![format!(
            "Each run of facetcut {} had {limit} and at most {} thread(s). Gaps are in percent of the best solution.",
            env!("CARGO_PKG_VERSION"),
            self.limits.threads.unwrap_or(1)
        )];
        notes.extend(self.paper.as_ref().map(|paper| {
            if !paper.rows[0].contains_key("bound") {
                return "The paper's times are from another machine and another solver, and cannot be compared with ours. \
                        It proves no bound, so a row is marked by the best solution of all methods, ours against the paper's.".to_owned();
            }
            format!(
                "The paper's times are from another machine and another solver, and cannot be compared with ours; TL is its \
                 limit of {} s. A row is marked by the gap between the best solution and the best rounded bound of all \
                 methods, ours against the paper's.",
                paper.time_limit
            )
        }));
        let failed =
            rows.iter().flat_map(|row| row.records.iter().flatten()).filter(|record| record.failure.is_some()).count();
        notes.extend(
            (failed > 0).then(|| format!("Runs that failed: {failed}. The causes are in {}-runs.csv.", self.name)),
        );
        notes.into_iter().chain(self.notes.iter().cloned()).collect()
    }
}

/// Whether the runs on one instance cannot all be right.
fn disagree(rows: &[Row]) -> bool {
    let records = || rows.iter().flat_map(|row| row.records.iter().flatten());
    let optima: Vec<_> = records()
        .filter(|record| record.status() == "optimal")
        .filter_map(|record| record.number("/objective"))
        .collect();
    let has_solution = records().any(|record| record.number("/objective").is_some());
    optima.iter().any(|value| (value - optima[0]).abs() > AGREEMENT * value.abs().max(1.0))
        || records().any(|record| record.is_refuted() || has_solution && record.status() == "infeasible")
}

/// Writes `index.html`, one page with all these campaigns.
///
/// # Errors
/// If it cannot be written.
pub fn write_index(summaries: &[Summary], folder: &Folder) -> Result<(), Error> {
    let mut page = Document::new("The papers' tables, reproduced");
    for summary in summaries {
        page.append(&summary.page);
    }
    folder.write("index.html", page.html().as_bytes()).map(drop)
}
