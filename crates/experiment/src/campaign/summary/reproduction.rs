//! A paper's table: our runs in its layout, the comparison with it, and the verdict.

use facetcut_report::{Cell, Column, Table};

use super::Measure::{self, Best, Bound};
use super::figures::{Figure, Figures, Lead};
use super::runs::{Row, certified};
use crate::campaign::Campaign;
use crate::campaign::comparison::{Mark, mark};
use crate::campaign::papers::Printed;

/// The columns of a paper's data that describe its instances: their names there, their titles, and those in LaTeX.
const SIZES: [(&str, &str, &str); 5] = [
    ("vertices", "|V|", "$|V|$"),
    ("edges", "|E|", "$|E|$"),
    ("edges_g", "|E(G)|", "$|E_G|$"),
    ("edges_h", "|E(H)|", "$|E_H|$"),
    ("--colors", "K", "$K$"),
];

/// A row's mark with all methods, and with the paper's alone.
#[derive(Clone, Copy)]
pub(super) struct Marks {
    pub(super) all: Mark,
    pub(super) without_auto: Mark,
}

pub(super) struct Reproduction<'a> {
    campaign: &'a Campaign,
    paper: &'a Printed,
    rows: &'a [Row<'a>],
    pub(super) marks: Vec<Marks>,
}

impl<'a> Reproduction<'a> {
    /// `None` if the campaign is no paper's.
    pub(super) fn of(campaign: &'a Campaign, rows: &'a [Row<'a>]) -> Option<Self> {
        let paper = campaign.paper.as_ref()?;
        let marks = |(row, printed): (&Row, _)| {
            if row.records.is_empty() {
                return Marks { all: Mark::Skipped, without_auto: Mark::Skipped };
            }
            let methods = campaign.configurations.iter().map(|configuration| configuration.method.as_str());
            let runs = methods.zip(row.records.iter().map(Option::as_ref));
            Marks {
                all: mark(paper.sense, printed, runs.clone()),
                without_auto: mark(paper.sense, printed, runs.filter(|(method, _)| *method != "auto")),
            }
        };
        Some(Self { campaign, paper, rows, marks: rows.iter().zip(&paper.rows).map(marks).collect() })
    }

    /// What the paper printed in a column of its data, for CSV.
    pub(super) fn printed(&self, column: &str, row: usize) -> Cell {
        self.printed_text(column, row)
            .map_or(Cell::MISSING, |text| text.parse::<f64>().map_or_else(|_| Cell::text(text), Cell::number))
    }

    pub(super) fn has_printed(&self, column: &str) -> bool {
        self.paper.columns.contains(&column)
    }

    /// Our runs of the paper's methods, under the paper's columns.
    pub(super) fn our_table(&self) -> Table {
        let mut leads = self.leads();
        let figures = self.figures();
        if figures.iter().all(|figure| figure.measure != Best) {
            leads.push(Lead::new(Best.column_with_symbol(""), self.rows, Row::best_cell));
        }
        Figures { campaign: self.campaign, rows: self.rows, figures }.table(leads)
    }

    /// The paper's own numbers, under the same columns. `None` if it printed none for a method.
    pub(super) fn printed_table(&self) -> Option<Table> {
        let name = |figure: &Figure| self.column_of(figure.configuration, figure.measure);
        let mut columns = self.leads();
        for figure in self.figures().into_iter().filter(|figure| self.has_printed(&name(figure))) {
            columns.push(self.as_printed(&name(&figure), figure.column));
        }
        (columns.len() > self.leads().len()).then(|| table_of(columns))
    }

    /// The paper's best against ours, with the marks.
    pub(super) fn comparison_table(&self) -> Table {
        let mut columns = self.leads();
        columns.truncate(1);
        let measures = if self.has_printed("bound") { &[Bound, Best][..] } else { &[Best] };
        for measure in measures {
            columns.push(self.as_printed(&measure.name(), measure.column_with_symbol("the paper")));
        }
        let auto = self.campaign.configurations.iter().position(|configuration| configuration.method == "auto");
        let own: Vec<_> = (0..self.campaign.configurations.len()).filter(|&position| Some(position) != auto).collect();
        for &measure in measures {
            let sign = self.paper.sense.sign() * if measure == Bound { -1.0 } else { 1.0 };
            let best = |row: &Row| {
                let values = own.iter().filter_map(|&configuration| row.value(configuration, measure));
                measure.cell(values.min_by(|a, b| (sign * a).total_cmp(&(sign * b))))
            };
            columns.push(Lead::new(measure.column_with_symbol("its methods here"), self.rows, best));
        }
        let marks = |heading, mark: fn(&Marks) -> Mark| Lead {
            column: Column::in_group(heading, "mark"),
            cells: self.marks.iter().map(|marks| Cell::text(mark(marks).word())).collect(),
        };
        columns.push(marks("its methods here", |marks| marks.without_auto));
        if let Some(auto) = auto {
            for &measure in self.paper.measures[auto] {
                let cell = |row: &Row| measure.cell(row.value(auto, measure));
                columns.push(Lead::new(measure.column_with_symbol("with auto"), self.rows, cell));
            }
            columns.push(marks("with auto", |marks| marks.all));
        }
        if self.campaign.has_certificates() {
            let cells = self.rows.iter().map(|row| Cell::text(certified(row))).collect();
            columns.push(Lead { column: Column::new("certified"), cells });
        }
        let mut table = table_of(columns);
        table.add_note("The paper and its methods here each count with their best over all methods.");
        if auto.is_some() {
            table.add_note(
                "The last figures are those of facetcut's default method, auto, and the last mark counts it too.",
            );
        }
        table
    }

    /// Whether a row is worse than the paper's or contradicts it.
    pub(super) fn falls_short(&self) -> bool {
        self.marks.iter().any(|marks| matches!(marks.all, Mark::Worse | Mark::Contradiction))
    }

    pub(super) fn verdict(&self) -> String {
        let has = |mark| self.marks.iter().any(|marks| marks.all == mark);
        let is_all = |mark| self.marks.iter().all(|marks| marks.all == mark);
        let word = match () {
            () if has(Mark::Contradiction) => "Contradicted",
            () if is_all(Mark::Skipped) => "Not run",
            () if has(Mark::Worse) => "Not reproduced in full",
            () if has(Mark::Pending) || has(Mark::Skipped) => "Incomplete",
            () => "Reproduced",
        };
        let (all, without_auto) = (self.tally(|marks| marks.all), self.tally(|marks| marks.without_auto));
        let mut verdict = format!("{word}. Of {} rows against the paper's: {all}.", self.rows.len());
        if all != without_auto {
            verdict += &format!(" With the paper's methods alone: {without_auto}.");
        }
        if self.campaign.has_certificates() {
            let count = self.rows.iter().filter(|row| certified(row) == "optimum").count();
            verdict += &format!(" Optima with a checked proof: {count}.");
        }
        let is_behind = self.marks.iter().any(|marks| marks.without_auto == Mark::Worse);
        if let Some(seconds) =
            self.campaign.limits.time_limit.filter(|&seconds| is_behind && seconds < self.paper.time_limit)
        {
            verdict += &format!(" Our runs had {seconds} s, where the paper's had {} s.", self.paper.time_limit);
        }
        verdict
    }

    fn tally(&self, of: fn(&Marks) -> Mark) -> String {
        let mut marks: Vec<_> = self.marks.iter().map(of).collect();
        marks.sort();
        Vec::from_iter(marks.chunk_by(|a, b| a == b).map(|same| format!("{} {}", same.len(), same[0].word())))
            .join(", ")
    }

    fn leads(&self) -> Vec<Lead> {
        let mut leads = vec![Lead::new(Column::new("name"), self.rows, |row| Cell::text(&row.input.name))];
        for (name, title, latex) in SIZES.into_iter().filter(|(name, ..)| self.has_printed(name)) {
            leads.push(self.as_printed(name, Column::new(title).typeset_as(latex)));
        }
        leads
    }

    /// The columns that the paper prints for each of its methods, in its order. A heuristic always shows its solution,
    /// and a method of which the paper prints no number shows all that was measured.
    fn figures(&self) -> Vec<Figure> {
        let mut figures = Vec::new();
        for (configuration, settings) in self.campaign.configurations.iter().enumerate() {
            let place = |&measure: &Measure| {
                self.paper.columns.iter().position(|column| *column == self.column_of(configuration, measure))
            };
            let mut measures = self.paper.measures[configuration].to_vec();
            if measures.iter().any(|measure| place(measure).is_some()) {
                measures.retain(|measure| *measure == Best || place(measure).is_some());
                measures.sort_by_key(place);
            }
            for measure in measures.into_iter().filter(|_| settings.method != "auto") {
                figures.push(Figure {
                    column: measure.column_with_symbol(&heading(&settings.method)),
                    configuration,
                    measure,
                });
            }
        }
        figures
    }

    /// The name of a figure in the paper's data.
    pub(super) fn column_of(&self, configuration: usize, measure: Measure) -> String {
        format!("{}_{}", self.campaign.configurations[configuration].method, measure.name())
    }

    fn printed_text(&self, column: &str, row: usize) -> Option<&str> {
        self.paper.rows[row].get(column).copied().filter(|text| *text != "-")
    }

    /// A column of the paper's data with the digits that it printed.
    fn as_printed(&self, name: &str, column: Column) -> Lead {
        let cell = |row| {
            let Some(text) = self.printed_text(name, row) else { return Cell::MISSING };
            let decimals = text.split_once('.').map_or(0, |(_, decimals)| decimals.len());
            text.parse::<f64>().map_or_else(|_| Cell::text(text), |value| Cell::fixed(value, decimals))
        };
        Lead { column, cells: (0..self.rows.len()).map(cell).collect() }
    }
}

/// What its paper calls a method.
fn heading(method: &str) -> String {
    match method {
        "lagrangian" => "LAG",
        "greedy" | "dual" => "HEUR",
        "bb" => "B&B",
        "bc" => "B&C",
        "cb" => "C&B",
        "marenco" => "Marenco",
        "qubo" | "qubo-general" => "xQx",
        _ => return method.to_uppercase(),
    }
    .to_owned()
}

pub(super) fn table_of(columns: Vec<Lead>) -> Table {
    let mut table = Table::with_columns(columns.iter().map(|lead| lead.column.clone()));
    for row in 0..columns.first().map_or(0, |lead| lead.cells.len()) {
        table.push(columns.iter().map(|lead| lead.cells[row].clone()));
    }
    table
}
