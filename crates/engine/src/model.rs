//! The model as its author states it.

use std::fmt::Write;

use facetcut_index::Idx;
use serde::Serialize;

use crate::constraint::{Constraint, merge_terms};
use crate::expr::{Expr, sum};
use crate::var::Var;

/// The direction of an objective.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize)]
#[serde(rename_all = "snake_case")]
pub enum Sense {
    /// Smaller is better.
    #[default]
    Minimize,
    /// Larger is better.
    Maximize,
}

impl Sense {
    /// The factor, 1 or -1, that turns the objective into one to minimise.
    pub fn sign(self) -> f64 {
        match self {
            Self::Minimize => 1.0,
            Self::Maximize => -1.0,
        }
    }
}

/// A model or plug-in that cannot be solved as given.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{0}")]
pub struct ModelError(pub(crate) String);

#[derive(Clone, Debug)]
struct Variable {
    name: String,
    lower: f64,
    upper: f64,
    integer: bool,
    priority: i32,
}

/// A mixed-integer linear program.
#[derive(Clone, Debug, Default)]
pub struct Model {
    variables: Vec<Variable>,
    rows: Vec<Constraint>,
    row_names: Vec<Option<String>>,
    gubs: Vec<Vec<Var>>,
    has_integers: bool,
    sense: Sense,
    objective: Expr,
}

impl Model {
    /// An empty model that minimises 0.
    pub fn new() -> Self {
        Self::default()
    }

    /// Adds a variable that is 0 or 1.
    pub fn binary(&mut self, name: impl Into<String>) -> Var {
        self.integer(name, 0.0, 1.0)
    }

    /// Adds an integer variable. Either bound may be infinite.
    pub fn integer(&mut self, name: impl Into<String>, lower: f64, upper: f64) -> Var {
        let var = self.continuous(name, lower, upper);
        self.variables[var.index()].integer = true;
        self.has_integers = true;
        var
    }

    /// Adds a continuous variable. Either bound may be infinite.
    pub fn continuous(&mut self, name: impl Into<String>, lower: f64, upper: f64) -> Var {
        self.variables.push(Variable { name: name.into(), lower, upper, integer: false, priority: 0 });
        Var::new(self.variables.len() - 1)
    }

    /// Adds a row.
    pub fn add(&mut self, row: Constraint) {
        self.rows.push(row);
        self.row_names.push(None);
    }

    /// Adds a row with a name for messages and exported files.
    pub fn add_named(&mut self, name: impl Into<String>, row: Constraint) {
        self.rows.push(row);
        self.row_names.push(Some(name.into()));
    }

    /// Adds the row that exactly one of these binary variables is 1, and has the tree branch on it as a generalised
    /// upper bound (GUB): the chosen variable comes before a split in the given order, or after it.
    pub fn add_gub(&mut self, vars: impl IntoIterator<Item = Var>) {
        let vars: Vec<_> = vars.into_iter().collect();
        self.add(sum(&vars).equals(1));
        self.gubs.push(vars);
    }

    /// Replaces the objective by one to minimise.
    pub fn minimize(&mut self, objective: impl Into<Expr>) {
        self.set_objective(Sense::Minimize, objective);
    }

    /// Replaces the objective by one to maximise.
    pub fn maximize(&mut self, objective: impl Into<Expr>) {
        self.set_objective(Sense::Maximize, objective);
    }

    /// Replaces the objective.
    pub fn set_objective(&mut self, sense: Sense, objective: impl Into<Expr>) {
        self.sense = sense;
        self.objective = objective.into();
        merge_terms(&mut self.objective.terms);
    }

    /// Replaces a variable's bounds.
    pub fn set_bounds(&mut self, var: Var, lower: f64, upper: f64) {
        let variable = &mut self.variables[var.index()];
        (variable.lower, variable.upper) = (lower, upper);
    }

    /// Sets a branching priority; the default is 0. A variable is branched on only when all with a higher priority are
    /// integral. A variable whose integrality follows from the others' is best declared integer with priority -1: the
    /// bound is then rounded, and cuts are stronger.
    pub fn set_priority(&mut self, var: Var, priority: i32) {
        self.variables[var.index()].priority = priority;
    }

    /// Makes every variable continuous.
    pub fn relax(&mut self) {
        self.variables.iter_mut().for_each(|variable| variable.integer = false);
        self.has_integers = false;
        self.gubs.clear();
    }

    /// The number of variables.
    pub fn num_vars(&self) -> usize {
        self.variables.len()
    }

    /// The variables in the order in which they were added.
    pub fn vars(&self) -> impl ExactSizeIterator<Item = Var> + Clone + use<> {
        (0..self.num_vars()).map(Var::new)
    }

    /// A variable's name.
    pub fn name(&self, var: Var) -> &str {
        &self.variables[var.index()].name
    }

    /// A variable's lower and upper bound.
    pub fn bounds(&self, var: Var) -> (f64, f64) {
        let variable = &self.variables[var.index()];
        (variable.lower, variable.upper)
    }

    /// Whether a variable is binary or integer.
    pub fn is_integer(&self, var: Var) -> bool {
        self.variables[var.index()].integer
    }

    /// The rows in the order in which they were added.
    pub fn rows(&self) -> &[Constraint] {
        &self.rows
    }

    /// The name of the row at this position, if it was given one.
    pub fn row_name(&self, row: usize) -> Option<&str> {
        self.row_names[row].as_deref()
    }

    /// The direction of the objective.
    pub fn sense(&self) -> Sense {
        self.sense
    }

    /// The objective's nonzero terms, sorted by variable.
    pub fn objective_terms(&self) -> &[(Var, f64)] {
        &self.objective.terms
    }

    /// The objective's constant.
    pub fn objective_constant(&self) -> f64 {
        self.objective.constant
    }

    /// Writes a constraint in the variables' names, such as `x1 + 2 x2 <= 3`.
    pub fn describe(&self, constraint: &Constraint) -> String {
        let mut text = String::new();
        for &(var, coefficient) in constraint.terms() {
            let sign = match (text.is_empty(), coefficient < 0.0) {
                (true, false) => "",
                (true, true) => "-",
                (false, false) => " + ",
                (false, true) => " - ",
            };
            let size = if coefficient.abs() == 1.0 { String::new() } else { format!("{} ", coefficient.abs()) };
            write!(text, "{sign}{size}{}", self.name(var)).expect("a string takes any text");
        }
        if text.is_empty() {
            text.push('0');
        }
        // Adding 0 turns -0 into 0.
        match (constraint.lower + 0.0, constraint.upper + 0.0) {
            (lower, upper) if lower == upper => format!("{text} = {upper}"),
            (f64::NEG_INFINITY, upper) => format!("{text} <= {upper}"),
            (lower, f64::INFINITY) => format!("{text} >= {lower}"),
            (lower, upper) => format!("{lower} <= {text} <= {upper}"),
        }
    }

    /// A variable's [branching priority](Self::set_priority).
    pub fn priority(&self, var: Var) -> i32 {
        self.variables[var.index()].priority
    }

    /// The variables of each [GUB](Self::add_gub), in its order.
    pub fn gubs(&self) -> &[Vec<Var>] {
        &self.gubs
    }

    pub(crate) fn has_integers(&self) -> bool {
        self.has_integers
    }

    pub(crate) fn rows_mut(&mut self) -> &mut [Constraint] {
        &mut self.rows
    }

    pub(crate) fn memory_bytes(&self) -> usize {
        let variables: usize =
            self.variables.iter().map(|variable| size_of::<Variable>() + variable.name.capacity()).sum();
        variables + self.rows.iter().map(Constraint::memory_bytes).sum::<usize>()
    }

    pub(crate) fn validate(&self) -> Result<(), ModelError> {
        let refuse = |what: String, defect: &str| Err(ModelError(format!("{what} {defect}")));
        for variable in &self.variables {
            if !(variable.lower < f64::INFINITY && variable.upper > f64::NEG_INFINITY) {
                return refuse(
                    variable.name.clone(),
                    "has a bound that is not a number, or is infinite in the wrong direction",
                );
            }
        }
        for (position, row) in self.rows.iter().enumerate() {
            if let Some(defect) = row.defect(self.num_vars()) {
                return refuse(format!("row {}", self.row_label(position)), defect);
            }
        }
        if let Some(defect) = self.objective.clone().equals(0).defect(self.num_vars()) {
            return refuse("the objective".into(), defect);
        }
        let is_binary = |var: Var| self.is_integer(var) && self.bounds(var).0 >= 0.0;
        match self.gubs.iter().flatten().find(|&&var| !is_binary(var)) {
            Some(&var) => refuse(self.name(var).into(), "is in a GUB but is not binary"),
            None => Ok(()),
        }
    }

    pub(crate) fn row_label(&self, row: usize) -> String {
        self.row_name(row).map_or_else(|| (row + 1).to_string(), str::to_owned)
    }
}
