//! The program that a certificate is about, with the decimal numbers of its file.

use std::cmp::Ordering;
use std::ops::{Add, Neg};
use std::rc::Rc;

use facetcut_arithmetic::rational::{Rational, finite, parse_decimal};
use facetcut_engine::Model;
use facetcut_formats::{LinearProgram, Number, ProgramFormat, Source, read_stated_program};

use crate::Error;
use crate::row::{Fact, Form, Origin, Reference, Row, Side};

/// A number of a file. One that is not finite has only its double.
#[derive(Clone, Debug, PartialEq)]
struct Stated(Result<Rational, f64>);

impl Stated {
    fn beyond(&self) -> f64 {
        self.0.as_ref().err().copied().unwrap_or(0.0)
    }
}

impl Number for Stated {
    fn stated(text: &str, nearest: f64) -> Self {
        match nearest.is_finite() {
            true => Self(parse_decimal(&text.replace(['D', 'd'], "e")).ok_or(f64::NAN)),
            false => Self(Err(nearest)),
        }
    }

    fn of(constant: f64) -> Self {
        Self(finite(constant).ok_or(constant))
    }
}

impl Default for Stated {
    fn default() -> Self {
        Self(Ok(Rational::ZERO))
    }
}

impl PartialOrd for Stated {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        let exact = self.0.as_ref().ok().zip(other.0.as_ref().ok()).map(|(own, other)| own.cmp(other));
        exact.or_else(|| self.beyond().partial_cmp(&other.beyond()))
    }
}

impl Add for Stated {
    type Output = Self;

    fn add(self, other: Self) -> Self {
        let beyond = self.beyond() + other.beyond();
        Self(self.0.ok().zip(other.0.ok()).map(|(own, other)| own + other).ok_or(beyond))
    }
}

impl Neg for Stated {
    type Output = Self;

    fn neg(self) -> Self {
        Self(self.0.map(Neg::neg).map_err(Neg::neg))
    }
}

pub(crate) struct Column {
    pub(crate) name: String,
    pub(crate) is_integer: bool,
    pub(crate) priority: i32,
    pub(crate) bounds: Rc<Row>,
    /// The rows that hold it.
    pub(crate) rows: Vec<usize>,
}

/// The model's variables and rows come first, in its order. A file may have more, such as a column for its constant.
///
/// The certificate's constraints are the bounds and then the rows, each an equation or else a side at a time.
pub(crate) struct Program {
    pub(crate) columns: Vec<Column>,
    pub(crate) rows: Vec<Rc<Row>>,
    pub(crate) row_names: Vec<String>,
    pub(crate) objective: Rc<Form>,
    /// The side from which a certificate bounds the objective.
    pub(crate) bounded_side: Side,
    pub(crate) constant: Rational,
    pub(crate) num_bounds: u32,
    pub(crate) num_constraints: u32,
}

impl Program {
    /// Reads the file that the model has been read from, or written to.
    pub(crate) fn read(model: &Model, source: &Source, format: Option<ProgramFormat>) -> Result<Self, Error> {
        let mut file: LinearProgram<Stated> = read_stated_program(source, format)?.value;
        let number = |value: &Stated| value.0.clone().map_err(|_| source.error("a power of ten is too large"));
        let form = |terms: &[(usize, Stated)]| {
            let terms = terms.iter().map(|(column, value)| Ok((*column, number(value)?)));
            Ok::<_, Error>(Rc::new(Form::new(&terms.collect::<Result<Vec<_>, Error>>()?)))
        };
        let (mut count, mut columns) = (0, Vec::new());
        let costs: Vec<_> = file.columns.iter().map(|column| column.cost.clone()).enumerate().collect();
        let mut vars = model.vars();
        for (index, column) in std::mem::take(&mut file.columns).into_iter().enumerate() {
            let (var, sides) = (vars.next(), [column.lower.0.ok(), column.upper.0.ok()]);
            columns.push(Column {
                name: column.name,
                is_integer: var.map_or(column.integer, |var| model.is_integer(var)),
                priority: var.map_or(0, |var| model.priority(var)),
                bounds: numbered(Rc::new(Form::of_column(index)), sides, false, &mut count),
                rows: Vec::new(),
            });
        }
        let num_bounds = count;

        let (mut rows, mut row_names) = (Vec::new(), Vec::new());
        let (mut stated, mut own) = (std::mem::take(&mut file.rows).into_iter().peekable(), model.rows().iter());
        loop {
            // A written file leaves out a row without sides, and may have two rows for a range.
            let sides = own.next().map(|row| row.sides().count());
            let is_free = |row: &facetcut_formats::Row<Stated>| row.lower.0.is_err() && row.upper.0.is_err();
            if sides == Some(0) && !stated.peek().is_some_and(is_free) {
                rows.push(numbered(form(&[])?, [None, None], true, &mut count));
                row_names.push(String::new());
                continue;
            }
            let Some(mut row) = stated.next() else { break };
            if sides == Some(2)
                && row.upper.0.is_err()
                && let Some(other) = stated.next_if(|other| other.terms == row.terms && other.lower.0.is_err())
            {
                row.upper = other.upper;
            }
            row.terms.iter().for_each(|&(column, _)| columns[column].rows.push(rows.len()));
            rows.push(numbered(form(&row.terms)?, [row.lower.0.ok(), row.upper.0.ok()], true, &mut count));
            row_names.push(row.name);
        }
        if columns.len() < model.num_vars() || rows.len() < model.rows().len() {
            return Err(source.error("the model has variables or rows that this file lacks").into());
        }
        Ok(Self {
            columns,
            rows,
            row_names,
            objective: form(&costs)?,
            bounded_side: Side::of(!file.maximize),
            constant: number(&file.objective_constant)?,
            num_bounds,
            num_constraints: count,
        })
    }

    /// The value of a column whose bounds are equal.
    pub(crate) fn fixed_value(&self, column: usize) -> Option<&Rational> {
        let bounds = &self.columns[column].bounds;
        bounds.sides[Side::Lower].as_ref().filter(|_| bounds.is_equation())
    }

    pub(crate) fn is_solution(&self, values: &[Rational]) -> bool {
        let mut columns = self.columns.iter().zip(values);
        columns.all(|(column, value)| (value.is_int() || !column.is_integer) && column.bounds.holds_at(values))
            && self.rows.iter().all(|row| row.holds_at(values))
    }
}

/// A row whose sides take the next numbers among the constraints. An equation takes one, if it `may_be_equation`.
fn numbered(form: Rc<Form>, sides: [Option<Rational>; 2], may_be_equation: bool, count: &mut u32) -> Rc<Row> {
    let mut row = Row::new(form, sides, Origin::Known);
    for side in Side::BOTH {
        if row.sides[side].is_some() {
            *count += u32::from(!(side == Side::Upper && may_be_equation && row.is_equation()));
            row.facts[side] = Fact { reference: Reference::Constraint(*count - 1), assumptions: Rc::default() }.into();
        }
    }
    Rc::new(row)
}
