//! A class of facets, as both verbs report it.

use facetcut_report::Document;
use facetcut_study::Drawing;
use serde::Serialize;

use crate::Inequality;

/// The classes that a page draws.
pub(crate) const MAX_DRAWN: usize = 24;

/// How much of a class the bounds, rows and families give. Symmetries of the polytope that the model lacks can put
/// known and new facets into one class.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum Coverage {
    /// Every member that was tried.
    All,
    /// Some members, and not others.
    Part,
    /// None: the class is new.
    None,
    /// A limit came before the families were asked.
    Undecided,
}

/// The facets that the polytope's symmetries map to each other.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct FacetClass {
    /// One member, in a form with few and small coefficients.
    #[serde(flatten)]
    pub inequality: Inequality,
    /// The facets in the class; `None` if they were too many to count.
    pub size: Option<usize>,
    /// Whether it is a facet; `None` if that was not decided.
    pub is_facet: Option<bool>,
    /// `bound`, `row` with its name, or the name of the cut family or lazy constraint that gives this member.
    pub known_as: Option<String>,
    /// How much of the class is known.
    pub coverage: Coverage,
    /// After [`discover`](crate::discover): by how much the bound moved when the class was added to those before it.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub gain: Option<f64>,
    /// That gain as a share of the LP's gap.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub gap_closed: Option<f64>,
    #[serde(skip)]
    pub(crate) drawing: Option<Drawing>,
}

impl FacetClass {
    /// What a table says of its origin.
    pub(crate) fn origin(&self) -> String {
        match (&self.known_as, self.coverage) {
            (Some(name), Coverage::Part) => format!("{name}, in part"),
            (Some(name), _) => name.clone(),
            (None, Coverage::Undecided) => "undecided".to_owned(),
            (None, _) => "new".to_owned(),
        }
    }
}

/// Adds the classes that have a drawing to a page, each under its number.
pub(crate) fn draw_classes(page: &mut Document, classes: &[FacetClass]) {
    for (number, class) in (1..).zip(classes) {
        if let Some(drawing) = &class.drawing {
            let mut part = Document::new(format!("Class {number} ({})", class.origin()));
            part.paragraph(&class.inequality.to_string());
            part.panels(&format!("class-{number}"), drawing);
            page.append(&part);
        }
    }
}

/// A table's text with an inequality after each line. Their lengths vary too much for a column.
pub(crate) fn with_inequalities(table: &str, classes: &[FacetClass]) -> String {
    let width = table.lines().map(|line| line.chars().count()).max().unwrap_or(0);
    let texts = ["inequality".to_owned()].into_iter().chain(classes.iter().map(|class| class.inequality.to_string()));
    table.lines().zip(texts).map(|(line, text)| format!("{line:width$}  {text}\n")).collect()
}

/// Facts in two columns.
pub(crate) fn facts_text(facts: &[(&str, String)]) -> String {
    let width = facts.iter().map(|(name, _)| name.len()).max().unwrap_or(0);
    facts.iter().map(|(name, value)| format!("{name:width$}  {value}\n")).collect()
}
