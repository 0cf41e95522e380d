//! Inequalities in their three forms: a model's constraint, a whole vector in full, and terms by name.

use std::collections::HashMap;
use std::fmt;

use facetcut_engine::{Constraint, Model};
use facetcut_hull::{Int, Vector};
use facetcut_polytope::whole_multiple;
use facetcut_study::Error;
use indexmap::IndexMap;
use serde::{Deserialize, Serialize};

/// Whole coefficients by the variables' names, in the model's order.
pub(crate) type Terms = IndexMap<String, i64>;

/// An inequality in whole numbers. It prints as `audit --inequality` reads it.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Inequality {
    terms: Terms,
    at_most: i64,
}

/// An equation in whole numbers.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Equation {
    terms: Terms,
    equals: i64,
}

impl Inequality {
    /// The variables' names with their coefficients.
    pub fn terms(&self) -> impl ExactSizeIterator<Item = (&str, i64)> {
        self.terms.iter().map(|(name, &coefficient)| (name.as_str(), coefficient))
    }

    /// The right-hand side.
    pub fn at_most(&self) -> i64 {
        self.at_most
    }
}

impl Equation {
    /// The variables' names with their coefficients.
    pub fn terms(&self) -> impl ExactSizeIterator<Item = (&str, i64)> {
        self.terms.iter().map(|(name, &coefficient)| (name.as_str(), coefficient))
    }

    /// The right-hand side.
    pub fn equals(&self) -> i64 {
        self.equals
    }
}

impl fmt::Display for Inequality {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write_relation(f, &self.terms, ["<=", ">="], self.at_most)
    }
}

impl fmt::Display for Equation {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write_relation(f, &self.terms, ["=", "="], self.equals)
    }
}

/// Each term goes to the side on which it is positive. The second sign is for a relation that is turned around.
fn write_relation(f: &mut fmt::Formatter<'_>, terms: &Terms, [sign, turned]: [&str; 2], side: i64) -> fmt::Result {
    let sum = |is_left: bool| {
        let own = terms.iter().filter(|(_, coefficient)| (**coefficient > 0) == is_left);
        let term = |(name, coefficient): (&String, &i64)| match coefficient.unsigned_abs() {
            1 => name.clone(),
            size => format!("{size} {name}"),
        };
        Vec::from_iter(own.map(term)).join(" + ")
    };
    match (sum(true), sum(false), i128::from(side)) {
        (left, right, side) if left.is_empty() => write!(f, "{right} {turned} {}", -side),
        (left, right, side) if right.is_empty() => write!(f, "{left} {sign} {side}"),
        (left, right, 0) => write!(f, "{left} {sign} {right}"),
        (left, right, side @ ..0) => write!(f, "{left} + {} {sign} {right}", -side),
        (left, right, side) => write!(f, "{left} {sign} {side} + {right}"),
    }
}

/// The variables' names, which are those of the coordinates from 1 on.
#[derive(Clone, Debug, Default)]
pub(crate) struct Names {
    in_order: Vec<String>,
    axes: HashMap<String, usize>,
}

impl Names {
    pub(crate) fn new(in_order: Vec<String>) -> Result<Self, String> {
        let mut axes = HashMap::new();
        match in_order.iter().zip(1..).find(|&(name, axis)| axes.insert(name.clone(), axis).is_some()) {
            Some((name, _)) => Err(format!("two variables are named {name}")),
            None => Ok(Self { in_order, axes }),
        }
    }

    pub(crate) fn of(model: &Model) -> Result<Self, Error> {
        Self::new(model.vars().map(|var| model.name(var).to_owned()).collect()).map_err(Error::Usage)
    }

    pub(crate) fn all(&self) -> &[String] {
        &self.in_order
    }

    pub(crate) fn name(&self, axis: usize) -> &str {
        &self.in_order[axis - 1]
    }

    pub(crate) fn axis(&self, name: &str) -> Result<usize, String> {
        self.axes.get(name).copied().ok_or_else(|| format!("there is no variable {name}"))
    }

    pub(crate) fn inequality(&self, full: &Vector) -> Result<Inequality, Error> {
        let word = |number: Int| {
            number.to_i64().ok_or_else(|| {
                Error::TooLarge("a facet has a coefficient of over 63 bits; round the model's numbers".to_owned())
            })
        };
        let nonzeros = full.iter().enumerate().skip(1).filter(|(_, entry)| !entry.is_zero());
        let terms = nonzeros.map(|(axis, entry)| Ok((self.name(axis).to_owned(), word(-&entry)?)));
        Ok(Inequality { terms: terms.collect::<Result<_, Error>>()?, at_most: word(full.get(0))? })
    }

    pub(crate) fn equation(&self, full: &Vector) -> Result<Equation, Error> {
        let Inequality { terms, at_most } = self.inequality(full)?;
        Ok(Equation { terms, equals: at_most })
    }

    pub(crate) fn vector_of_inequality(&self, inequality: &Inequality) -> Result<Vector, String> {
        self.vector(&inequality.terms, inequality.at_most)
    }

    pub(crate) fn vector_of_equation(&self, equation: &Equation) -> Result<Vector, String> {
        self.vector(&equation.terms, equation.equals)
    }

    /// `side - terms`, in full.
    pub(crate) fn vector(&self, terms: &Terms, side: i64) -> Result<Vector, String> {
        let mut entries = vec![Int::ZERO; self.in_order.len() + 1];
        entries[0] = side.into();
        for (name, &coefficient) in terms {
            entries[self.axis(name)?] = -&Int::from(coefficient);
        }
        Ok(entries.into_iter().collect())
    }
}

/// Each finite side of a constraint, in full.
pub(crate) fn sides(constraint: &Constraint, num_vars: usize) -> impl Iterator<Item = Vector> + '_ {
    constraint.sides().map(move |(sign, side)| {
        let terms = constraint.terms();
        let mut whole = whole_multiple([side].into_iter().chain(terms.iter().map(|term| -sign * term.1)));
        let mut entries = vec![Int::ZERO; num_vars + 1];
        for axis in [0].into_iter().chain(terms.iter().map(|(var, _)| var.index() + 1)) {
            entries[axis] = whole.next().expect("each number has its multiple").into();
        }
        Vector::from_iter(entries).primitive()
    })
}

/// The bounds of each variable as a constraint.
pub(crate) fn bounds(model: &Model) -> impl Iterator<Item = Constraint> + '_ {
    model.vars().map(|var| Constraint::new(vec![(var, 1.0)], model.bounds(var).0, model.bounds(var).1))
}

/// The rows and bounds that are equations, in full.
pub(crate) fn stated_equations(model: &Model) -> Vec<Vector> {
    let all = model.rows().iter().cloned().chain(bounds(model));
    all.filter(|row| row.lower() == row.upper()).filter_map(|row| sides(&row, model.num_vars()).next()).collect()
}

/// An inequality in full as a constraint of the model.
pub(crate) fn constraint(model: &Model, full: &Vector) -> Constraint {
    let terms = model.vars().zip(full.iter().skip(1)).map(|(var, entry)| (var, -entry.to_f64()));
    Constraint::new(terms.collect(), f64::NEG_INFINITY, full.get(0).to_f64())
}

/// The largest size of an entry.
pub(crate) fn magnitude(vector: &Vector) -> f64 {
    vector.iter().map(|entry| entry.to_f64().abs()).fold(0.0, f64::max)
}

/// A point's values with a 1 in front.
pub(crate) fn homogeneous(values: &[f64]) -> Vec<f64> {
    [&[1.0], values].concat()
}

/// The centre of points, moved along any rays among them, with the first coordinate 1.
pub(crate) fn center<'a>(generators: impl IntoIterator<Item = &'a Vector>, length: usize) -> Vec<f64> {
    let mut sum = vec![0.0; length];
    for generator in generators {
        let height = generator.get(0).to_f64().max(1.0);
        sum.iter_mut().zip(generator.iter()).for_each(|(sum, entry)| *sum += entry.to_f64() / height);
    }
    sum.iter().map(|entry| entry / sum[0]).collect()
}

#[cfg(test)]
mod tests {
    use facetcut_polytope::parse_inequality;

    use super::*;

    #[test]
    fn an_inequality_prints_without_minus_signs_and_reads_back() {
        let mut model = Model::new();
        let _ = ["x", "y"].map(|name| model.binary(name));
        let names = Names::of(&model).unwrap();
        for (entries, text) in [
            ([3, -1, -2], "x + 2 y <= 3"),
            ([-1, 1, 1], "x + y >= 1"),
            ([0, -1, 1], "x <= y"),
            ([2, -3, 1], "3 x <= 2 + y"),
            ([-1, -1, 2], "x + 1 <= 2 y"),
        ] {
            let vector = Vector::from_iter(entries);
            assert_eq!(names.inequality(&vector).unwrap().to_string(), text);
            assert_eq!(Vec::from_iter(sides(&parse_inequality(&model, text).unwrap(), 2)), [vector]);
        }
    }
}
