//! The tables that hold every figure, for programs. A new column goes to the end.

use facetcut_report::{Cell, Column, Table};

use super::Measure::{self, Best, Bound, Closed, Gap, Lp, Nodes, Root, Seconds};
use super::figures::Lead;
use super::reproduction::{Reproduction, table_of};
use super::runs::{Row, certified, ended_by};
use crate::campaign::job::Record;
use crate::campaign::{Campaign, Verb};

impl Campaign {
    /// A row for each instance and seed.
    pub(super) fn instances_csv(&self, rows: &[Row], reproduction: Option<&Reproduction>) -> Table {
        let lead = |title: &str, cell: &dyn Fn(usize) -> Cell| Lead {
            column: Column::new(title),
            cells: (0..rows.len()).map(cell).collect(),
        };
        let mut columns = vec![lead("instance", &|row| Cell::text(&rows[row].input.name))];
        if let Some(reproduction) = reproduction {
            columns.extend([
                lead("mark", &|row| Cell::text(reproduction.marks[row].all.word())),
                lead("mark without auto", &|row| Cell::text(reproduction.marks[row].without_auto.word())),
                lead("paper bound", &|row| reproduction.printed("bound", row)),
                lead("paper best", &|row| reproduction.printed("best", row)),
            ]);
        } else {
            columns.push(lead("seed", &|row| Cell::text(rows[row].seed)));
        }
        let mut ends = Vec::new();
        for (position, configuration) in self.configurations.iter().enumerate() {
            let record = |row: usize| rows[row].record(position);
            let (label, measures) = match (&self.paper, configuration.verb) {
                (Some(paper), _) => (configuration.method.clone(), paper.measures[position]),
                (None, Verb::Solve) => (configuration.label(), &[Bound, Best, Nodes, Seconds][..]),
                (None, Verb::Root) => (configuration.label(), &[Lp, Bound, Closed, Seconds][..]),
            };
            if self.paper.is_none() {
                columns.push(lead(&format!("{label} status"), &|row| Cell::text(status(record(row)))));
                if configuration.verb == Verb::Root {
                    ends.push(lead(&format!("{label} ended_by"), &|row| end(record(row))));
                }
            }
            for &measure in measures {
                let title = format!("{label} {}", measure.name());
                columns.push(lead(&title, &|row| measure.cell(rows[row].value(position, measure))));
                let Some(reproduction) = reproduction else { continue };
                let printed = reproduction.column_of(position, measure);
                if reproduction.has_printed(&printed) {
                    columns.push(lead(&format!("{title} (paper)"), &|row| reproduction.printed(&printed, row)));
                }
            }
        }
        columns.extend(ends);
        if self.has_certificates() {
            columns.push(lead("certified", &|row| Cell::text(certified(&rows[row]))));
        }
        table_of(columns)
    }

    /// A row for each run, with the figures as it reported them.
    pub(super) fn runs_csv(&self, rows: &[Row]) -> Table {
        let measures = [Best, Bound, Gap, Lp, Root, Closed, Nodes, Seconds];
        let mut titles = Vec::from(["instance", "method", "cuts", "seed", "status"].map(str::to_owned));
        titles.extend(measures.map(Measure::name));
        titles.extend(["failure", "ended_by", "setting"].map(str::to_owned));
        let mut table = Table::new(titles);
        for row in rows {
            for (configuration, record) in self.configurations.iter().zip(row.records.iter().map(Option::as_ref)) {
                let cuts = configuration.cuts.as_deref().unwrap_or("default");
                let names = [&row.input.name, &configuration.method, cuts, &row.seed.to_string(), status(record)];
                let figures = measures.map(|measure| measure.cell(record.and_then(|record| measure.of(record))));
                let failure = record.and_then(|record| record.failure.as_ref()).map_or("", |failure| &failure.cause);
                let rest = [Cell::text(failure), end(record), Cell::text(configuration.label())];
                table.push(names.map(Cell::text).into_iter().chain(figures).chain(rest));
            }
        }
        table
    }
}

fn status(record: Option<&Record>) -> &str {
    record.map_or("pending", Record::status)
}

fn end(record: Option<&Record>) -> Cell {
    record.and_then(ended_by).map_or(Cell::MISSING, Cell::text)
}
