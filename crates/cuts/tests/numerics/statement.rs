//! A model as its author means it, in rationals, and as it reaches the solver, in doubles.

use facetcut_arithmetic::rational::{Rational, decimal, exact, nearest};
use facetcut_engine::{Constraint, Model, Sense, sum};

/// A number as it is meant, and as it is written.
#[derive(Clone, Debug)]
pub(crate) struct Number {
    pub(crate) meant: Rational,
    pub(crate) written: f64,
}

impl From<f64> for Number {
    fn from(written: f64) -> Self {
        Self { meant: decimal(written), written }
    }
}

impl From<Rational> for Number {
    fn from(meant: Rational) -> Self {
        Self { written: nearest(&meant), meant }
    }
}

impl Number {
    /// A fraction, written with nine decimals.
    pub(crate) fn fraction(numerator: i32, denominator: i32) -> Self {
        let meant = exact(numerator.into()) / exact(denominator.into());
        Self { written: (nearest(&meant) * 1e9).round() / 1e9, meant }
    }
}

#[derive(Clone, Debug)]
pub(crate) struct Variable {
    pub(crate) lower: f64,
    pub(crate) upper: f64,
    pub(crate) cost: f64,
    /// For an integer: values that include all that its bounds and the rows allow.
    pub(crate) values: Option<std::ops::RangeInclusive<i32>>,
}

#[derive(Clone, Debug)]
pub(crate) struct Row {
    pub(crate) terms: Vec<(usize, Number)>,
    pub(crate) lower: Option<Number>,
    pub(crate) upper: Option<Number>,
}

impl Row {
    /// The violation that the documentation allows.
    pub(crate) fn allowance(&self) -> f64 {
        1e-6 * self.terms.iter().map(|(_, number)| number.written.abs()).reduce(f64::max).unwrap_or(1.0).min(1.0)
    }
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Statement {
    /// The costs are to be minimised.
    pub(crate) variables: Vec<Variable>,
    pub(crate) rows: Vec<Row>,
}

impl Statement {
    pub(crate) fn continuous(&mut self, lower: f64, upper: f64, cost: f64) -> usize {
        self.variables.push(Variable { lower, upper, cost, values: None });
        self.variables.len() - 1
    }

    pub(crate) fn integer(&mut self, lower: i32, upper: i32, cost: f64) -> usize {
        self.variables.push(Variable { lower: lower.into(), upper: upper.into(), cost, values: Some(lower..=upper) });
        self.variables.len() - 1
    }

    /// An infinite side is none.
    pub(crate) fn add(&mut self, lower: f64, terms: &[(usize, f64)], upper: f64) {
        let side = |side: f64| side.is_finite().then(|| side.into());
        let terms = terms.iter().filter(|term| term.1 != 0.0).map(|&(variable, number)| (variable, number.into()));
        self.rows.push(Row { terms: terms.collect(), lower: side(lower), upper: side(upper) });
    }

    /// To maximise, it negates the costs.
    pub(crate) fn model(&self, sense: Sense) -> Model {
        let mut model = Model::new();
        let mut vars = Vec::new();
        for (index, Variable { lower, upper, values, .. }) in self.variables.iter().enumerate() {
            let add = if values.is_some() { Model::integer } else { Model::continuous };
            vars.push(add(&mut model, format!("x{index}"), *lower, *upper));
        }
        for Row { terms, lower, upper } in &self.rows {
            let terms = terms.iter().map(|(variable, number)| (vars[*variable], number.written)).collect();
            let side = |side: &Option<Number>, missing: f64| side.as_ref().map_or(missing, |number| number.written);
            model.add(Constraint::new(terms, side(lower, f64::NEG_INFINITY), side(upper, f64::INFINITY)));
        }
        model.set_objective(
            sense,
            sum(vars.iter().zip(&self.variables).map(|(&var, own)| (var, sense.sign() * own.cost))),
        );
        model
    }
}
