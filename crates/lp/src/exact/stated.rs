//! The exact solve of a program whose data are rationals.

use facetcut_arithmetic::rational::Rational;

use super::meter::Meter;
use super::primal::{End, Tableau, Variable};
use crate::index::{self, Col, Idx, IndexVec};
use crate::{BasisStatus, Limits, Status};

/// The bounds of a column or of a row's activity, with where it stands in the first basis. They must not cross.
#[derive(Clone, Debug)]
pub struct Range {
    /// `None` is minus infinity.
    pub lower: Option<Rational>,
    /// `None` is infinity.
    pub upper: Option<Rational>,
    /// A basis that is singular or has the wrong size is replaced.
    pub status: BasisStatus,
}

/// A variable.
#[derive(Clone, Debug)]
pub struct Column {
    /// It is minimised.
    pub cost: Rational,
    /// Its bounds.
    pub range: Range,
}

/// A constraint.
#[derive(Clone, Debug)]
pub struct Row {
    /// Each column at most once, and no zero.
    pub terms: Vec<(usize, Rational)>,
    /// Its sides.
    pub range: Range,
}

/// A linear program.
#[derive(Clone, Debug)]
pub struct Program {
    /// Its variables.
    pub columns: Vec<Column>,
    /// Its constraints.
    pub rows: Vec<Row>,
}

/// An exact result. Multipliers are signed as [`Lp::duals`](crate::Lp::duals) are.
#[derive(Clone, Debug)]
pub enum Solution {
    /// A vertex, and the multipliers that prove it optimal.
    Optimal {
        /// For each column.
        values: Vec<Rational>,
        /// For each row.
        duals: Vec<Rational>,
    },
    /// The multipliers of a sum of the rows that no point within the bounds satisfies.
    Infeasible(Vec<Rational>),
    /// The cost falls without end.
    Unbounded,
}

impl Range {
    fn negated(self) -> Self {
        let negate = |bound: Option<Rational>| bound.map(|bound| -bound);
        Self { lower: negate(self.upper), upper: negate(self.lower), status: self.status.mirrored() }
    }

    fn variable(self, cost: Rational) -> Variable {
        let Self { lower, upper, status } = self;
        debug_assert!(lower.as_ref().zip(upper.as_ref()).is_none_or(|(lower, upper)| lower <= upper));
        let [first, second] = if status == BasisStatus::AtUpper { [&upper, &lower] } else { [&lower, &upper] };
        let value = first.as_ref().or(second.as_ref()).cloned().unwrap_or_default();
        Variable { column: Vec::new(), cost, lower, upper, value, is_basic: status == BasisStatus::Basic }
    }
}

impl Program {
    /// Each pivot costs a factorisation, so the first basis should be nearly optimal.
    ///
    /// # Errors
    /// [`Status::Stopped`] at a deadline or a stop flag.
    pub fn solve(self, limits: &Limits) -> Result<Solution, Status> {
        let (num_columns, num_rows) = (self.columns.len(), self.rows.len());
        let mut variables: IndexVec<Col, _> =
            self.columns.into_iter().map(|column| column.range.variable(column.cost)).collect();
        for (number, Row { terms, range }) in self.rows.into_iter().enumerate() {
            let (row, mut logical) = (index::Row::new(number), range.negated().variable(Rational::ZERO));
            logical.column.push((row, Rational::ONE));
            variables.push(logical);
            for (column, coefficient) in terms {
                variables[Col::new(column)].column.push((row, coefficient));
            }
        }
        let mut tableau = Tableau::new(variables, num_rows);
        Ok(match tableau.run(&mut Meter::new(u64::MAX, limits))? {
            End::Optimal { duals, .. } => {
                let columns = tableau.variables.into_vec().into_iter().take(num_columns);
                Solution::Optimal { values: columns.map(|column| column.value).collect(), duals: duals.into_vec() }
            }
            End::Infeasible { multipliers } => Solution::Infeasible(multipliers.into_vec()),
            End::Unbounded { .. } => Solution::Unbounded,
        })
    }
}
