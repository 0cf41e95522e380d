//! An audit as tables and text.

use std::fmt;

use facetcut_engine::Status;
use facetcut_report::{Cell, Table, completion, format_number};

use super::{Audit, Counterexample, Faces, Validity};

impl fmt::Display for Faces {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self { instance, polytope_dimension, dimension, .. } = self;
        let kind = match *dimension {
            _ if self.facet => "a facet",
            -1 => "not a facet, never tight",
            dimension if dimension == *polytope_dimension => "not a facet, always tight",
            _ => "not a facet",
        };
        write!(f, "{kind} on {instance} (face of dimension {dimension}, polytope of dimension {polytope_dimension})")
    }
}

impl fmt::Display for Counterexample {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let values: Vec<_> = self
            .values
            .iter()
            .map(|(name, value)| format!("{name} = {}", value.as_f64().map_or(String::new(), format_number)))
            .collect();
        writeln!(f, "  inequality  {}", self.inequality)?;
        writeln!(
            f,
            "  cuts off    {}",
            if values.is_empty() { "all variables at 0".to_owned() } else { values.join(", ") }
        )?;
        writeln!(f, "  decoded     {}", self.solution)?;
        writeln!(f, "  violation   {}", format_number(self.violation))?;
        writeln!(f, "  instance    {}{}", self.instance, if self.shrunk { ", shrunk" } else { "" })?;
        self.instance_text
            .iter()
            .flat_map(|text| text.lines())
            .try_for_each(|line| writeln!(f, "{}", format!("    {line}").trim_end()))
    }
}

impl Audit {
    /// A row for each polytope.
    pub fn polytopes_table(&self) -> Table {
        let mut table = Table::new(["instance", "method", "variables", "solutions", "dimension"]);
        for polytope in &self.polytopes {
            let numbers =
                [polytope.variables as f64, polytope.solutions as f64, polytope.dimension as f64].map(Cell::number);
            table.push([&polytope.instance, &polytope.method].map(Cell::text).into_iter().chain(numbers));
        }
        table
    }

    /// A row for each family. A face's codimension is the polytope's dimension less its own, so a facet's is 1.
    pub fn families_table(&self) -> Table {
        let mut table = Table::new(["family", "method", "verdict", "valid cuts", "facets", "largest codimension"]);
        for family in &self.families {
            let verdict = match family.validity {
                Validity::Valid => "valid",
                Validity::Invalid => "INVALID",
                Validity::Untested if !family.too_large.is_empty() => "untested: too large to enumerate",
                Validity::Untested => "untested: it gave no cut",
                Validity::Unfinished => "unfinished",
                Validity::Exempt => "exempt: it keeps only some optimum",
            };
            let codimension = family.faces.iter().map(|faces| faces.polytope_dimension - faces.dimension).max();
            let numbers = [Some(family.cuts as f64), Some(family.facets as f64), codimension.map(|value| value as f64)];
            table.push(
                [&family.name, &family.method, verdict].map(Cell::text).into_iter().chain(numbers.map(Cell::number)),
            );
        }
        table
    }
}

impl fmt::Display for Audit {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        /// With more families, only the table is shown; the JSON has all examples.
        const MAX_FAMILIES_WITH_EXAMPLES: usize = 3;
        let tables = [self.polytopes_table(), self.families_table()];
        tables.iter().filter(|table| !table.is_empty()).try_for_each(|table| writeln!(f, "{}", table.to_text()))?;

        for family in self
            .families
            .iter()
            .filter(|family| family.validity == Validity::Valid && self.families.len() <= MAX_FAMILIES_WITH_EXAMPLES)
        {
            for facet in [true, false] {
                let shortest =
                    family.faces.iter().filter(|faces| faces.facet == facet).min_by_key(|faces| faces.example.len());
                shortest
                    .iter()
                    .try_for_each(|faces| writeln!(f, "{}, {faces}:\n  {}\n", family.name, faces.example))?;
            }
        }
        for typed in &self.inequalities {
            typed.faces.iter().try_for_each(|faces| writeln!(f, "{}\n  is valid, and {faces}\n", typed.name))?;
        }
        for finding in self.families.iter().chain(&self.inequalities) {
            finding.counterexample.iter().try_for_each(|found| writeln!(f, "{} is INVALID:\n{found}", finding.name))?;
        }
        let untested = self.untested_families().join(", ");
        let verdict = match self.status {
            _ if self.has_invalid_cut() => "a cut is invalid".to_owned(),
            Status::Optimal if untested.is_empty() => "no invalid cut was found".to_owned(),
            Status::Optimal => {
                format!("no invalid cut was found, but NOTHING is known of {untested}, which gave no cut")
            }
            _ => "it ended early, and does NOT show that the cuts are valid".to_owned(),
        };
        writeln!(f, "audit {}: {verdict} ({:.1} s)", completion(self.status), self.seconds)
    }
}
