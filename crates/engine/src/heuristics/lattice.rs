//! Rounding for equations on wide integers, whose solutions are too sparse for branching to meet one (Aardal, Hurkens and
//! Lenstra, "Solving a system of linear Diophantine equations with lower and upper bounds on the variables").
//!
//! For `Ax = b`, the vectors `(x, N Ax)` with whole `x` form a lattice. With a large `N`, the one nearest to `(point, N b)`
//! satisfies the equations if any does. Its basis is reduced by the method of Lenstra, Lenstra and Lovász, and a near vector
//! found by Babai's nearest plane.

use crate::numbers::is_whole;
use crate::plugin::heuristic::{Heuristic, Solutions};
use crate::plugin::point::Point;
use crate::tolerance::WIDE_RANGE;
use crate::var::{BoundChange, Var};

/// The reduction takes the fourth power of the number of variables.
const MAX_VARS: usize = 30;
const MAX_SWAPS: usize = 5_000;

/// The `N` above.
const EQUATION_WEIGHT: f64 = 1e5;

/// Two neighbours in the basis change places if that shortens the first to this part of its squared length.
const LOVASZ_FACTOR: f64 = 0.9;

pub(super) struct LatticeRounding;

impl Heuristic for LatticeRounding {
    fn name(&self) -> &str {
        "rounding"
    }

    fn search(&mut self, point: &Point, solutions: &mut Solutions) {
        let is_wide = |var: Var| point.global_bounds(var).1 - point.global_bounds(var).0 > WIDE_RANGE;
        let is_usable =
            |&(var, coefficient): &(Var, f64)| point.is_integer(var) && is_wide(var) && is_whole(coefficient);
        let rows = point.model_rows().iter();
        let equations: Vec<_> =
            rows.filter(|row| row.lower() == row.upper() && row.terms().iter().all(is_usable)).collect();
        let mut vars: Vec<_> = equations.iter().flat_map(|row| row.terms()).map(|&(var, _)| var).collect();
        vars.sort_unstable();
        vars.dedup();
        if vars.is_empty() || vars.len().max(equations.len()) > MAX_VARS {
            return;
        }

        let mut basis = vec![vec![0.0; vars.len() + equations.len()]; vars.len()];
        let mut target: Vec<_> = vars.iter().map(|&var| point[var]).collect();
        for (place, vector) in basis.iter_mut().enumerate() {
            vector[place] = 1.0;
        }
        for equation in equations {
            for &(var, coefficient) in equation.terms() {
                basis[vars.partition_point(|&other| other < var)][target.len()] = EQUATION_WEIGHT * coefficient;
            }
            target.push(EQUATION_WEIGHT * equation.upper());
        }
        let orthogonal = reduce(&mut basis);
        shorten(&mut target, &basis, &orthogonal);

        let whole =
            vars.iter().zip(target).flat_map(|(&var, miss)| BoundChange::fixing(var, (point[var] - miss).round()));
        if let Some(mut dive) = point.dive()
            && dive.tighten(&whole.collect::<Vec<_>>())
            && dive.solve()
        {
            solutions.offer(dive.values().to_vec());
        }
    }
}

/// Makes the vectors short and nearly orthogonal, and returns those of Gram and Schmidt for as many as it has got to.
fn reduce(basis: &mut [Vec<f64>]) -> Vec<Vec<f64>> {
    let (mut orthogonal, mut swaps) = (Vec::<Vec<f64>>::new(), 0);
    while orthogonal.len() < basis.len() && swaps < MAX_SWAPS {
        let place = orthogonal.len();
        let (earlier, rest) = basis.split_at_mut(place);
        shorten(&mut rest[0], earlier, &orthogonal);
        let (mut remainder, mut along_last) = (rest[0].clone(), 0.0);
        for direction in &orthogonal {
            along_last = component(&remainder, direction);
            subtract(&mut remainder, along_last, direction);
        }
        if orthogonal
            .last()
            .is_some_and(|last| dot(&remainder, &remainder) < (LOVASZ_FACTOR - along_last.powi(2)) * dot(last, last))
        {
            basis.swap(place - 1, place);
            orthogonal.pop();
            swaps += 1;
        } else {
            orthogonal.push(remainder);
        }
    }
    orthogonal
}

/// Subtracts the whole multiples of the basis that bring the vector nearest to each plane in turn.
fn shorten(vector: &mut [f64], basis: &[Vec<f64>], orthogonal: &[Vec<f64>]) {
    for (member, direction) in basis.iter().zip(orthogonal).rev() {
        subtract(vector, component(vector, direction).round(), member);
    }
}

fn dot(a: &[f64], b: &[f64]) -> f64 {
    a.iter().zip(b).map(|(a, b)| a * b).sum()
}

fn component(vector: &[f64], direction: &[f64]) -> f64 {
    dot(vector, direction) / dot(direction, direction)
}

fn subtract(vector: &mut [f64], multiple: f64, other: &[f64]) {
    for (entry, other) in vector.iter_mut().zip(other) {
        *entry -= multiple * other;
    }
}
