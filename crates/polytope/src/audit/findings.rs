//! What an audit found, as data and as text.

use std::fmt;

use facetcut_engine::Status;
use facetcut_report::{Cell, Table, completion, format_number};
use serde::Serialize;
use serde_json::{Map, Value};

/// What `facetcut audit` reports. It prints as text for a person.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Audit {
    /// See [`SCHEMA`](facetcut_report::SCHEMA).
    pub schema: u32,
    /// The problem's name.
    pub problem: &'static str,
    /// `Optimal`, written as `complete`, or the limit that ended the audit.
    #[serde(serialize_with = "facetcut_report::serialize_completion")]
    pub status: Status,
    /// Whether no invalid cut was found.
    pub valid: bool,
    /// The polytopes that the cuts were tested on.
    pub polytopes: Vec<PolytopeSummary>,
    /// A finding for each family.
    pub families: Vec<Finding>,
    /// A finding for each typed inequality.
    pub inequalities: Vec<Finding>,
    /// The seconds since the budget's start.
    pub seconds: f64,
}

/// The polytope of one method's model on one instance.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct PolytopeSummary {
    /// The instance's name.
    pub instance: String,
    /// The method's name.
    pub method: String,
    /// The number of variables.
    pub variables: usize,
    /// See [`Polytope::num_solutions`](crate::Polytope::num_solutions).
    pub solutions: usize,
    /// The dimension; -1 if there is no solution.
    pub dimension: isize,
}

/// The verdict on a family or inequality.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum Validity {
    /// It gave cuts, and none cuts off a solution.
    Valid,
    /// There is a counterexample.
    Invalid,
    /// It gave no cut, so nothing is known.
    Untested,
    /// It claims only to keep some optimum, and was not tested.
    Exempt,
}

/// What an [`Audit`] found about one family or typed inequality.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Finding {
    /// The family's name, or the inequality as it was typed.
    pub name: String,
    /// The method on whose model it was tested.
    pub method: String,
    /// The verdict.
    pub validity: Validity,
    /// The number of distinct valid cuts.
    pub cuts: usize,
    /// How many of them define facets.
    pub facets: usize,
    /// The valid cuts, grouped by instance and by the dimension of their face.
    pub faces: Vec<Faces>,
    /// The instances that were passed over, as this model is too large to enumerate and an earlier one was not.
    pub too_large: Vec<String>,
    /// The smallest counterexample that was found.
    pub counterexample: Option<Counterexample>,
}

/// The cuts of one family on one instance whose faces have the same dimension.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct Faces {
    /// The instance's name.
    pub instance: String,
    /// The dimension of the polytope.
    pub polytope_dimension: isize,
    /// The dimension of the faces; -1 if no solution is tight.
    pub dimension: isize,
    /// Whether the faces are facets.
    pub facet: bool,
    /// The number of cuts.
    pub cuts: usize,
    /// One with the fewest terms.
    pub example: String,
}

/// A cut, and a solution that it cuts off.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Counterexample {
    /// The name of the instance.
    pub instance: String,
    /// Whether that is a part of the instance on which the family first failed.
    pub shrunk: bool,
    /// The content of a file that holds the instance, if the problem can write one.
    pub instance_text: Option<String>,
    /// The cut, in the model's variable names.
    pub inequality: String,
    /// By how much the solution violates it.
    pub violation: f64,
    /// The solution, in the problem's own terms. Decoding may complete a partial one.
    pub solution: Value,
    /// The solution's nonzero variables.
    pub values: Map<String, Value>,
}

impl Finding {
    pub(super) fn new(name: &str, method: &str) -> Self {
        let (name, method) = (name.to_owned(), method.to_owned());
        Self {
            name,
            method,
            validity: Validity::Untested,
            cuts: 0,
            facets: 0,
            faces: Vec::new(),
            too_large: Vec::new(),
            counterexample: None,
        }
    }

    pub(super) fn add_face(
        &mut self,
        instance: &str,
        polytope_dimension: isize,
        dimension: isize,
        describe: impl FnOnce() -> String,
    ) {
        let facet = dimension >= 0 && dimension + 1 == polytope_dimension;
        (self.validity, self.cuts, self.facets) = (Validity::Valid, self.cuts + 1, self.facets + usize::from(facet));
        let key = (instance, polytope_dimension, dimension);
        match self
            .faces
            .iter_mut()
            .find(|faces| (faces.instance.as_str(), faces.polytope_dimension, faces.dimension) == key)
        {
            Some(faces) => faces.cuts += 1,
            None => self.faces.push(Faces {
                instance: instance.to_owned(),
                polytope_dimension,
                dimension,
                facet,
                cuts: 1,
                example: describe(),
            }),
        }
    }

    pub(super) fn refute(&mut self, counterexample: Counterexample) {
        (self.validity, self.counterexample) = (Validity::Invalid, Some(counterexample));
    }
}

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
        let verdict = if self.valid { "no invalid cut was found" } else { "a cut is invalid" };
        writeln!(f, "audit {}: {verdict} ({:.1} s)", completion(self.status), self.seconds)
    }
}
