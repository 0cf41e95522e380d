//! A description for a person: as text, as a table and as a page.

use std::fmt;

use facetcut_engine::Status;
use facetcut_report::{Cell, Document, Figure, Table, completion};

use super::Facets;
use crate::Coverage;
use crate::class::{draw_classes, facts_text, with_inequalities};

impl Facets {
    /// A row for each class.
    pub fn table(&self) -> Table {
        self.table_of(true)
    }

    /// One HTML page that holds all it shows, with the simplest new classes drawn.
    pub fn html(&self) -> String {
        self.page().html()
    }

    /// The page's drawings, each as a file of its own.
    pub fn figures(&self) -> Vec<Figure> {
        self.page().figures().to_vec()
    }

    fn page(&self) -> Document {
        let mut page = Document::new(format!("Facets of {} {}, method {}", self.problem, self.instance, self.method));
        page.facts(&self.facts());
        page.paragraph(&self.conclusion());
        let mut equations = Table::new(["equation"]);
        self.equations.iter().for_each(|equation| equations.push([Cell::text(equation)]));
        page.table("Equations", &equations);
        page.table("Classes", &self.table());
        draw_classes(&mut page, &self.classes);
        page
    }

    fn table_of(&self, with_inequality: bool) -> Table {
        let width = 3 + usize::from(with_inequality);
        let mut table = Table::new(&["class", "size", "known as", "inequality"][..width]);
        for (number, class) in (1..).zip(&self.classes) {
            let size = Cell::count(class.size.unwrap_or(0) as u64);
            let row = [Cell::count(number), size, Cell::text(class.origin()), Cell::text(&class.inequality)];
            table.push(row.into_iter().take(width));
        }
        table
    }

    fn facts(&self) -> Vec<(&'static str, String)> {
        let at_least = if self.status == Status::Optimal { "" } else { "at least " };
        let facts = [
            ("status", Some(completion(self.status))),
            ("variables", Some(self.variables.len().to_string())),
            ("dimension", self.dimension.map(|dimension| dimension.to_string())),
            ("vertices", self.vertices.map(|count| count.to_string())),
            ("facets", Some(format!("{at_least}{}", self.facets))),
        ];
        facts.into_iter().filter_map(|(name, value)| Some((name, value?))).collect()
    }

    fn conclusion(&self) -> String {
        if self.dimension == Some(-1) {
            return "The model has no solution.".to_owned();
        }
        let count = |coverage| self.classes.iter().filter(|class| class.coverage == coverage).count();
        let givers = match &self.families[..] {
            [] => "The model gives".to_owned(),
            families => format!("The model and its families ({}) give", families.join(", ")),
        };
        let found = if self.status == Status::Optimal { "" } else { " found so far" };
        let part = match count(Coverage::Part) {
            0 => String::new(),
            part => format!(", and part of {part} more"),
        };
        let undecided = match count(Coverage::Undecided) {
            0 => String::new(),
            undecided => format!(" There was no time to ask about {undecided}."),
        };
        format!("{givers} {} of the {} classes{found}{part}.{undecided}", count(Coverage::All), self.classes.len())
    }
}

impl fmt::Display for Facets {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&facts_text(&self.facts()))?;
        if !self.equations.is_empty() {
            writeln!(f, "\nequations")?;
            self.equations.iter().try_for_each(|equation| writeln!(f, "  {equation}"))?;
        }
        if !self.classes.is_empty() {
            write!(f, "\n{}", with_inequalities(&self.table_of(false).to_text(), &self.classes))?;
        }
        writeln!(f, "\n{}", self.conclusion())
    }
}
