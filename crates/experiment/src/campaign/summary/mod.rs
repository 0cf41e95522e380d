//! Merges a campaign's runs into tables and a page.

mod csv;
mod figures;
mod measure;
mod plots;
mod reproduction;
mod runs;
mod settings;

use std::collections::{BTreeMap, BTreeSet};

use facetcut_report::{Cell, Document, Table, format_number};
use facetcut_study::Error;
use serde::Serialize;

use super::comparison::Mark;
use super::{Campaign, Folder};
pub(super) use measure::Measure;
use reproduction::Reproduction;
use runs::{Row, disagree, records};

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
    /// For a paper's table: whether it is reproduced, in a sentence or two.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub verdict: Option<String>,
    /// The instances on which a run contradicts the paper, another run, or its own check.
    pub contradictions: Vec<String>,
    /// How many different builds of the program made the runs.
    pub builds: usize,
    #[serde(skip)]
    table: Table,
    #[serde(skip)]
    page: Document,
}

impl Summary {
    /// The table to print: a row for each instance, a group of columns for each setting, and a summary.
    pub fn table(&self) -> &Table {
        &self.table
    }
}

/// What a person reads, in any format.
struct Reading {
    title: String,
    verdict: Option<String>,
    notes: Vec<String>,
    /// The tables for a paper, each with its heading.
    main: Vec<(&'static str, Table)>,
    appendix: Vec<(&'static str, Table)>,
}

impl Campaign {
    /// Merges the runs that the folder has so far. It writes `NAME.csv`, `.md`, `.tex` and `.html` with a row for each
    /// instance, `NAME-runs.csv` with a row for each run, and the plots as SVG.
    ///
    /// # Errors
    /// If a file cannot be written.
    pub fn merge(&self, folder: &Folder) -> Result<Summary, Error> {
        let rows = Row::all_of(self, folder);
        let reproduction = Reproduction::of(self, &rows);
        let marks = reproduction.as_ref().map_or(&[][..], |reproduction| &reproduction.marks);
        let mut contradictions = BTreeSet::new();
        for (row, _) in rows.iter().zip(marks).filter(|(_, marks)| marks.all == Mark::Contradiction) {
            contradictions.insert(row.input.name.clone());
        }
        for seeds in rows.chunks(self.seeds.len()).filter(|seeds| disagree(seeds)) {
            contradictions.insert(seeds[0].input.name.clone());
        }
        let contradictions = Vec::from_iter(contradictions);

        let mut reading = self.reading(&rows, reproduction.as_ref());
        let mut page = Document::new(&self.title).with_file_prefix(format!("{}-", self.name));
        match &reading.verdict {
            Some(verdict) if reproduction.as_ref().is_some_and(Reproduction::falls_short) => page.alert(verdict),
            Some(verdict) => page.verdict(verdict),
            None => {}
        }
        if !contradictions.is_empty() {
            let warning = format!("There is a contradiction on {}.", contradictions.join(", "));
            page.alert(&warning);
            reading.main[0].1.add_note(warning);
        }
        reading.notes.iter().for_each(|note| page.paragraph(note));
        reading.main.iter().for_each(|(heading, table)| page.table(heading, table));
        self.plot(&rows, &mut page);
        reading.appendix.iter().for_each(|(heading, table)| page.table(heading, table));

        let files = [
            (".csv", self.instances_csv(&rows, reproduction.as_ref()).to_csv()),
            (".md", reading.markdown()),
            (".tex", reading.latex()),
            (".html", page.html()),
            ("-runs.csv", self.runs_csv(&rows).to_csv()),
        ];
        for (ending, text) in files {
            folder.write(&format!("{}{ending}", self.name), text.as_bytes())?;
        }
        for figure in page.figures() {
            folder.write(&figure.file_name, figure.svg.as_bytes())?;
        }

        let mut counts = BTreeMap::new();
        marks.iter().for_each(|marks| *counts.entry(marks.all.word()).or_default() += 1);
        Ok(Summary {
            name: self.name.clone(),
            finished: records(&rows).filter(|record| record.failure.is_none()).count(),
            failed: records(&rows).filter(|record| record.failure.is_some()).count(),
            pending: rows.iter().flat_map(|row| &row.records).filter(|record| record.is_none()).count(),
            marks: counts,
            verdict: reading.verdict,
            contradictions,
            builds: BTreeSet::from_iter(records(&rows).map(|record| &record.program_sha256)).len(),
            table: reading.main.swap_remove(0).1,
            page,
        })
    }

    fn reading(&self, rows: &[Row], reproduction: Option<&Reproduction>) -> Reading {
        let mut appendix = Vec::new();
        let main = match reproduction {
            None => vec![("Instances", self.table_of_settings(rows))],
            Some(reproduction) => {
                appendix.extend(reproduction.printed_table().map(|table| ("As the paper prints it", table)));
                vec![
                    ("Our runs, in the paper's layout", reproduction.our_table()),
                    ("Against the paper", reproduction.comparison_table()),
                ]
            }
        };
        appendix.push(("Runs", self.counts_table(rows)));
        let verdict = reproduction.map(Reproduction::verdict);
        Reading { title: self.title.clone(), verdict, notes: self.all_notes(rows), main, appendix }
    }

    fn counts_table(&self, rows: &[Row]) -> Table {
        let mut table = Table::new(["setting", "runs", "solved", "failed", "total seconds"]);
        for (position, configuration) in self.configurations.iter().enumerate() {
            let records = || rows.iter().filter_map(|row| row.record(position));
            table.push([
                Cell::text(configuration.label()),
                Cell::count(records().count() as u64),
                Cell::count(records().filter(|record| record.is_solved()).count() as u64),
                Cell::count(records().filter(|record| record.failure.is_some()).count() as u64),
                Cell::fixed(records().filter_map(|record| Measure::Seconds.of(record)).sum::<f64>(), 2),
            ]);
        }
        table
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
        if let Some(paper) = &self.paper {
            let rule = if paper.columns.contains(&"bound") {
                format!(
                    "Its limit is {} s. A row is marked by the gap between the best solution and the best rounded bound",
                    paper.time_limit
                )
            } else {
                "It proves no bound, so a row is marked by the best solution".to_owned()
            };
            notes.push(format!(
                "The paper's times are from another machine and another solver, and cannot be compared with ours. {rule} of \
                 all methods, ours against the paper's."
            ));
        }
        let failed = records(rows).filter(|record| record.failure.is_some()).count();
        if failed > 0 {
            notes.push(format!("Runs that failed: {failed}. The causes are in {}-runs.csv.", self.name));
        }
        notes.into_iter().chain(self.notes.iter().cloned()).collect()
    }
}

impl Reading {
    fn markdown(&self) -> String {
        let mut markdown = format!("## {}\n\n", Cell::text(&self.title).markdown());
        markdown.extend(self.verdict.iter().map(|verdict| format!("**{verdict}**\n\n")));
        markdown.extend(self.notes.iter().map(|note| format!("{note}\n\n")));
        let tables = self.main.iter().chain(&self.appendix);
        markdown
            + &Vec::from_iter(tables.map(|(heading, table)| format!("### {heading}\n\n{}", table.to_markdown())))
                .join("\n")
    }

    fn latex(&self) -> String {
        let mut latex =
            "% Needs \\usepackage{booktabs}. With \\usepackage{graphicx}, a wide table shrinks to the line.\n"
                .to_owned();
        latex.extend(self.verdict.iter().chain(&self.notes).map(|note| format!("% {note}\n")));
        let tables = self.main.iter().map(|(heading, table)| format!("% {heading}\n{}", table.to_booktabs()));
        latex + &Vec::from_iter(tables).join("\\bigskip\n")
    }
}

/// Writes `index.html`, one page with all these campaigns under a list of their verdicts.
///
/// # Errors
/// If it cannot be written.
pub fn write_index(summaries: &[Summary], folder: &Folder) -> Result<(), Error> {
    let mut page = Document::new("The papers' tables, reproduced");
    if summaries.len() > 1 {
        let mut verdicts = Table::new(["table", "verdict"]);
        for summary in summaries {
            verdicts.push([&summary.name, summary.verdict.as_deref().unwrap_or("")].map(Cell::text));
        }
        page.table("Verdicts", &verdicts);
    }
    for summary in summaries {
        page.append(&summary.page);
    }
    folder.write("index.html", page.html().as_bytes()).map(drop)
}
