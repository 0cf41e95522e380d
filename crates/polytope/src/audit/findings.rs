//! What an audit found.

use std::sync::Arc;

use facetcut_engine::{Model, Status};
use facetcut_report::named_values;
use serde::Serialize;
use serde_json::{Map, Value};

use super::hull::Hull;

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
    /// Whether it came to its end and found no invalid cut. A family that gave no cut does not count against it; see
    /// [`untested_families`](Self::untested_families).
    pub valid: bool,
    /// The polytopes that the cuts were tested on.
    pub polytopes: Vec<PolytopeSummary>,
    /// A finding for each family.
    pub families: Vec<Finding>,
    /// A finding for each typed inequality.
    pub inequalities: Vec<Finding>,
    /// The seconds since the budget's start.
    pub seconds: f64,
    /// One for each polytope.
    #[serde(skip)]
    pub(super) listings: Vec<Arc<Listing>>,
}

/// A polytope with its solutions.
#[derive(Debug)]
pub(super) struct Listing {
    pub(super) summary: PolytopeSummary,
    pub(super) model: Model,
    pub(super) hull: Hull,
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
    /// A limit ended the audit before a counterexample was found.
    Unfinished,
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
    #[serde(skip)]
    judged: Vec<JudgedCut>,
}

/// A cut that an audit found valid.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct JudgedCut {
    /// The instance's name.
    pub instance: String,
    /// The cut, in the model's variable names.
    pub inequality: String,
    /// The dimension of its face; -1 if no solution is tight.
    pub dimension: isize,
    /// Whether that is a facet.
    pub facet: bool,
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
    /// Each of its valid cuts. The JSON has only an example for each dimension.
    pub fn judged(&self) -> &[JudgedCut] {
        &self.judged
    }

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
            judged: Vec::new(),
        }
    }

    pub(super) fn add_face(&mut self, instance: &str, polytope_dimension: isize, dimension: isize, inequality: String) {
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
                example: inequality.clone(),
            }),
        }
        self.judged.push(JudgedCut { instance: instance.to_owned(), inequality, dimension, facet });
    }

    pub(super) fn refute(&mut self, counterexample: Counterexample) {
        (self.validity, self.counterexample) = (Validity::Invalid, Some(counterexample));
    }
}

impl Audit {
    /// Whether a family or an inequality has a counterexample.
    pub fn has_invalid_cut(&self) -> bool {
        self.families.iter().chain(&self.inequalities).any(|finding| finding.validity == Validity::Invalid)
    }

    /// The families of which nothing is known, as they gave no cut on any model.
    pub fn untested_families(&self) -> Vec<&str> {
        let by_family = self.families.chunk_by(|a, b| a.name == b.name);
        let untested = by_family.filter(|models| models.iter().all(|finding| finding.validity == Validity::Untested));
        untested.map(|models| models[0].name.as_str()).collect()
    }

    /// What it has left undecided.
    pub fn warnings(&self) -> Vec<String> {
        let mut warnings = Vec::new();
        if self.status != Status::Optimal && !self.has_invalid_cut() {
            warnings
                .push(format!("the audit ended early ({}), so it does not show that the cuts are valid", self.status));
        }
        let untested = self.untested_families().join(", ");
        if !untested.is_empty() {
            warnings.push(format!(
                "no cut came from {untested}, so nothing was tested; try other instances, or more objectives"
            ));
        }
        warnings
    }

    /// The solutions of the polytope at this position in [`polytopes`](Self::polytopes), each as its nonzero values by
    /// their variables' names. There may be billions; see [`PolytopeSummary::solutions`].
    pub fn solutions(&self, polytope: usize) -> impl Iterator<Item = Vec<(String, f64)>> {
        let listing = self.listings.get(polytope).into_iter();
        listing.flat_map(|listing| listing.hull.solutions().map(|values| named_values(&listing.model, &values)))
    }
}
