//! Linear expressions.

use std::iter::Sum;
use std::ops::{Add, AddAssign, Mul, Neg, Sub, SubAssign};

use crate::constraint::Constraint;
use crate::var::{Var, dot};

impl Var {
    /// The constraint `self <= rhs`.
    pub fn at_most(self, rhs: impl Into<Expr>) -> Constraint {
        Expr::from(self).at_most(rhs)
    }

    /// The constraint `self >= rhs`.
    pub fn at_least(self, rhs: impl Into<Expr>) -> Constraint {
        Expr::from(self).at_least(rhs)
    }

    /// The constraint `self = rhs`.
    pub fn equals(self, rhs: impl Into<Expr>) -> Constraint {
        Expr::from(self).equals(rhs)
    }
}

/// A linear expression with a constant, such as `2.0 * x - y + 1`.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Expr {
    pub(crate) terms: Vec<(Var, f64)>,
    pub(crate) constant: f64,
}

/// The sum of variables, `(variable, coefficient)` pairs or expressions.
pub fn sum<T: Into<Expr>>(items: impl IntoIterator<Item = T>) -> Expr {
    items.into_iter().sum()
}

impl Expr {
    /// The expression 0.
    pub fn new() -> Self {
        Self::default()
    }

    /// Adds `coefficient * var`. In a hot loop this is cheaper than `+=`.
    #[inline]
    pub fn add_term(&mut self, var: Var, coefficient: f64) {
        self.terms.push((var, coefficient));
    }

    /// Its terms as they were added: a variable may be in several.
    pub fn terms(&self) -> &[(Var, f64)] {
        &self.terms
    }

    /// Its constant term.
    pub fn constant(&self) -> f64 {
        self.constant
    }

    /// Its value, given the value of each variable by [`Var::index`].
    pub fn value(&self, values: &[f64]) -> f64 {
        self.constant + dot(&self.terms, values)
    }

    /// The constraint `self <= rhs`.
    pub fn at_most(self, rhs: impl Into<Expr>) -> Constraint {
        (self - rhs).between(f64::NEG_INFINITY, 0.0)
    }

    /// The constraint `self >= rhs`.
    pub fn at_least(self, rhs: impl Into<Expr>) -> Constraint {
        (self - rhs).between(0.0, f64::INFINITY)
    }

    /// The constraint `self = rhs`.
    pub fn equals(self, rhs: impl Into<Expr>) -> Constraint {
        (self - rhs).between(0.0, 0.0)
    }

    /// The constraint `lower <= self <= upper`. Either side may be infinite.
    pub fn between(self, lower: f64, upper: f64) -> Constraint {
        Constraint::new(self.terms, lower - self.constant, upper - self.constant)
    }
}

impl From<(Var, f64)> for Expr {
    fn from(term: (Var, f64)) -> Self {
        Self { terms: vec![term], constant: 0.0 }
    }
}

impl From<Var> for Expr {
    fn from(var: Var) -> Self {
        (var, 1.0).into()
    }
}

impl From<&Var> for Expr {
    fn from(var: &Var) -> Self {
        (*var).into()
    }
}

impl<T: Into<Expr>> AddAssign<T> for Expr {
    fn add_assign(&mut self, other: T) {
        let other = other.into();
        self.terms.extend(other.terms);
        self.constant += other.constant;
    }
}

impl<T: Into<Expr>> SubAssign<T> for Expr {
    fn sub_assign(&mut self, other: T) {
        self.add_assign(-other.into());
    }
}

impl<T: Into<Expr>> Sum<T> for Expr {
    fn sum<I: Iterator<Item = T>>(items: I) -> Self {
        items.fold(Self::new(), Add::add)
    }
}

macro_rules! constants_from {
    ($($number:ty),*) => {$(
        impl From<$number> for Expr {
            fn from(constant: $number) -> Self {
                Self { terms: Vec::new(), constant: constant as f64 }
            }
        }
    )*};
}
constants_from!(f64, i32, usize);

macro_rules! linear_operators_for {
    ($($operand:ty),*) => {$(
        impl<T: Into<Expr>> Add<T> for $operand {
            type Output = Expr;
            fn add(self, other: T) -> Expr {
                let mut total = Expr::from(self);
                total += other;
                total
            }
        }

        impl<T: Into<Expr>> Sub<T> for $operand {
            type Output = Expr;
            fn sub(self, other: T) -> Expr {
                let mut total = Expr::from(self);
                total -= other;
                total
            }
        }

        impl Mul<f64> for $operand {
            type Output = Expr;
            fn mul(self, factor: f64) -> Expr {
                let mut product = Expr::from(self);
                product.terms.iter_mut().for_each(|(_, coefficient)| *coefficient *= factor);
                product.constant *= factor;
                product
            }
        }

        impl Mul<$operand> for f64 {
            type Output = Expr;
            fn mul(self, operand: $operand) -> Expr {
                operand * self
            }
        }

        impl Neg for $operand {
            type Output = Expr;
            fn neg(self) -> Expr {
                self * -1.0
            }
        }
    )*};
}
linear_operators_for!(Var, Expr);
