//! Coordinates in which a polytope has full dimension.
//!
//! Each equation is solved for a coordinate of its own, and those are dropped. In what is left, a facet has just one
//! primitive inequality, so facets can be compared as vectors.

use crate::{Int, Span, Symmetry, Vector};

/// The equations of a polytope, and the coordinates that they leave free.
#[derive(Clone, Debug)]
pub struct Frame {
    length: usize,
    free: Vec<usize>,
    /// Each with the coordinate that it determines, at which all the others are 0.
    equations: Vec<(usize, Vector)>,
}

impl Frame {
    /// The frame of the points that span this space. The first of them was no ray, so coordinate 0 stays free.
    pub fn of(span: Span) -> Self {
        let (length, equations) = span.into_equations();
        let free: Vec<_> = (0..length).filter(|axis| equations.iter().all(|(own, _)| own != axis)).collect();
        debug_assert_eq!(free.first(), Some(&0));
        Self { length, free, equations }
    }

    /// The frame whose [equations](Self::equations) these are; `None` if they are not solved for the coordinates given.
    pub fn solved(length: usize, equations: Vec<(usize, Vector)>) -> Option<Self> {
        let is_solved = |(position, (own, _)): (usize, &(usize, Vector))| {
            let only_own =
                |(other, (_, equation)): (usize, &(usize, Vector))| equation.get(*own).is_zero() != (other == position);
            *own > 0 && equations.iter().enumerate().all(only_own)
        };
        let free = (0..length).filter(|axis| equations.iter().all(|(own, _)| own != axis)).collect();
        equations.iter().enumerate().all(is_solved).then_some(Self { length, free, equations })
    }

    /// The dimension of the polytope.
    pub fn dimension(&self) -> usize {
        self.free.len() - 1
    }

    /// The free coordinates, in ascending order.
    pub fn free(&self) -> &[usize] {
        &self.free
    }

    /// A basis of the equations in all coordinates, each with the coordinate that it determines.
    pub fn equations(&self) -> &[(usize, Vector)] {
        &self.equations
    }

    /// A point in the free coordinates.
    pub fn project(&self, point: &Vector) -> Vector {
        self.free.iter().map(|&axis| point.get(axis)).collect()
    }

    /// The same for a point in floating point.
    pub fn project_floats(&self, point: &[f64]) -> Vec<f64> {
        self.free.iter().map(|&axis| point[axis]).collect()
    }

    /// The point of the affine hull that has these free coordinates, in floating point.
    pub fn complete(&self, point: &[f64]) -> Vec<f64> {
        let mut whole = vec![0.0; self.length];
        self.free.iter().zip(point).for_each(|(&axis, &value)| whole[axis] = value);
        for (own, equation) in &self.equations {
            whole[*own] = -equation.value_at(&whole) / equation.get(*own).to_f64();
        }
        whole
    }

    /// The map of the free coordinates that gives each coordinate the value of its source. The permutation must keep the
    /// affine hull.
    pub fn permutation(&self, sources: &[usize]) -> Option<Symmetry> {
        let size = |number: Int| &number * &Int::from(number.signum());
        let denominator =
            self.equations.iter().fold(Int::ONE, |all, (own, equation)| all.lcm(&size(equation.get(*own))));
        let row = |&axis: &usize| match self.equations.iter().find(|(own, _)| *own == sources[axis]) {
            Some((own, equation)) => self.project(equation).times(&-&denominator.divided_by(&equation.get(*own))),
            None => self.project(&Vector::unit(self.length, sources[axis])).times(&denominator),
        };
        Symmetry::new(&Vec::from_iter(self.free.iter().map(row)), &denominator)
    }

    /// The primitive inequality in the free coordinates that says the same on the polytope's affine hull.
    pub fn reduce(&self, inequality: &Vector) -> Vector {
        let mut reduced = inequality.primitive();
        for (own, equation) in &self.equations {
            if !reduced.get(*own).is_zero() {
                reduced = reduced.eliminated_at(*own, equation);
            }
        }
        self.project(&reduced)
    }

    /// An inequality in the free coordinates, written in all.
    pub fn lift(&self, inequality: &Vector) -> Vector {
        let mut entries = vec![Int::ZERO; self.length];
        for (&axis, entry) in self.free.iter().zip(inequality.iter()) {
            entries[axis] = entry;
        }
        entries.into_iter().collect()
    }
}
