//! A discovery for a person: as text, as a table and as a page.

use std::fmt;

use facetcut_engine::Status;
use facetcut_report::{Cell, Document, Figure, Table, bar_chart, completion, format_number};

use super::Discovery;
use crate::class::{MAX_DRAWN, draw_classes, facts_text, with_inequalities};

/// The classes that the text lists.
const MAX_PRINTED: usize = 20;

impl Discovery {
    /// A row for each class.
    pub fn table(&self) -> Table {
        self.table_of(self.classes.len(), true)
    }

    /// One HTML page that holds all it shows, with the classes that gain most drawn.
    pub fn html(&self) -> String {
        self.page().html()
    }

    /// The page's plot and drawings, each as a file of its own.
    pub fn figures(&self) -> Vec<Figure> {
        self.page().figures().to_vec()
    }

    fn page(&self) -> Document {
        let title = format!("What the root of {} {} lacks, method {}", self.problem, self.instance, self.method);
        let mut page = Document::new(title);
        page.facts(&self.facts());
        let shares = (1..).zip(&self.classes).take(MAX_DRAWN).filter_map(|(number, class)| {
            Some((format!("class {number}"), vec![100.0 * class.gap_closed.filter(|&share| share > 0.0)?]))
        });
        let shares = Vec::from_iter(shares);
        if !shares.is_empty() {
            let chart = bar_chart("% of the LP's gap closed", &["after the classes found before it"], &shares);
            page.gallery(|page| page.figure("gap-by-class", "The gap closed, by class", chart));
        }
        let mut equations = Table::new(["equation"]);
        self.equations.iter().for_each(|equation| equations.push([Cell::text(equation)]));
        page.table("Equations that the model does not state", &equations);
        page.table("Classes", &self.table());
        draw_classes(&mut page, &self.classes);
        page
    }

    fn table_of(&self, count: usize, with_inequality: bool) -> Table {
        let width = 5 + usize::from(with_inequality);
        let mut table = Table::new(&["class", "gain", "closed %", "size", "known as", "inequality"][..width]);
        for (number, class) in (1..).zip(&self.classes).take(count) {
            let row = [
                Cell::count(number),
                Cell::fixed(class.gain, 4),
                Cell::percent(class.gap_closed),
                Cell::number(class.size.map(|size| size as f64)),
                Cell::text(class.origin()),
                Cell::text(&class.inequality),
            ];
            table.push(row.into_iter().take(width));
        }
        table
    }

    fn facts(&self) -> Vec<(&'static str, String)> {
        let with_families = self.root_bound.filter(|_| !self.families.is_empty());
        let with_families =
            with_families.map(|bound| format!("{} ({})", format_number(bound), self.families.join(", ")));
        let facts = [
            ("status", Some(completion(self.status))),
            ("dimension", self.dimension.map(|dimension| dimension.to_string())),
            ("LP bound", self.lp_bound.map(format_number)),
            ("with families", with_families),
            ("bound", self.bound.map(format_number)),
            ("best", self.best.map(format_number)),
            ("gap closed", self.gap_closed.map(|share| format!("{:.1}%", 100.0 * share))),
        ];
        facts.into_iter().filter_map(|(name, value)| Some((name, value?))).collect()
    }
}

impl fmt::Display for Discovery {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&facts_text(&self.facts()))?;
        if self.equations_gain > 0.0 {
            writeln!(f, "\nequations that the model does not state, with a gain of {:.4}", self.equations_gain)?;
            self.equations.iter().try_for_each(|equation| writeln!(f, "  {equation}"))?;
        }
        match self.classes.len() {
            0 if self.status == Status::Optimal => return writeln!(f, "\nThis objective needs no further facet."),
            0 => return Ok(()),
            _ => write!(f, "\n{}", with_inequalities(&self.table_of(MAX_PRINTED, false).to_text(), &self.classes))?,
        }
        match self.classes.len().saturating_sub(MAX_PRINTED) {
            0 => Ok(()),
            more => writeln!(f, "\nThe JSON and the page list {more} more."),
        }
    }
}
