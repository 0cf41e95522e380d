//! The exact solve of a program whose data are doubles, with its result rounded to doubles again.

use facetcut_arithmetic::rational::{Rational, finite, nearest, round_down, round_up};
use num_traits::Signed;

use super::meter::Meter;
use super::primal::{End, Tableau, Variable};
use crate::Status;
use crate::bound::{Bound, PreciseDuals};
use crate::index::{Col, Idx, IndexVec, Row};
use crate::problem::Problem;
use crate::simplex::State;

/// The work of turning a double into a rational.
const CONVERSION_WORK: u64 = 20;

pub(crate) enum Answer {
    Optimal(PreciseDuals),
    Infeasible { multipliers: IndexVec<Row, f64> },
    Unbounded { ray: IndexVec<Col, f64> },
}

/// An exact result, rounded to doubles, in the scaled problem.
pub(crate) struct Solved {
    pub(crate) answer: Answer,
    pub(crate) states: IndexVec<Col, State>,
    pub(crate) values: IndexVec<Col, f64>,
}

/// Solves for the stated bounds and the costs times `cost_factor`, from the basis in `states`.
pub(crate) fn solve(
    problem: &Problem,
    cost_factor: f64,
    states: &IndexVec<Col, State>,
    meter: &mut Meter,
) -> Result<Solved, Status> {
    meter.spend(CONVERSION_WORK * (problem.matrix.num_nonzeros() + 4 * states.len()) as u64)?;
    let mut tableau = tableau(problem, cost_factor, states).ok_or(Status::NumericalTrouble)?;
    let end = if problem.stated_bounds.iter().any(|bounds| bounds.lower > bounds.upper) {
        End::Infeasible { multipliers: IndexVec::filled(problem.num_rows(), Rational::ZERO) }
    } else {
        tableau.run(meter)?
    };
    let answer = match end {
        End::Optimal { duals, reduced_costs } => {
            Answer::Optimal(proof(&tableau, &duals, reduced_costs.split_at(problem.num_columns()).0))
        }
        End::Infeasible { multipliers } => {
            Answer::Infeasible { multipliers: multipliers.iter().map(nearest).collect() }
        }
        End::Unbounded { rates } => {
            let mut ray = IndexVec::filled(problem.num_columns(), 0.0);
            for (index, rate) in rates.iter().filter(|(index, _)| index.index() < problem.num_columns()) {
                ray[*index] = nearest(rate);
            }
            Answer::Unbounded { ray }
        }
    };
    let states = tableau.variables.iter().map(Variable::state).collect();
    Ok(Solved { answer, states, values: tableau.variables.iter().map(|variable| nearest(&variable.value)).collect() })
}

/// `None` if a cost or a coefficient is not a finite number.
fn tableau(problem: &Problem, cost_factor: f64, states: &IndexVec<Col, State>) -> Option<Tableau> {
    let mut variables = IndexVec::new();
    for ((index, bounds), &state) in problem.stated_bounds.enumerate().zip(states) {
        let start = Some(state.value(*bounds)).filter(|value| value.is_finite()).unwrap_or(0.0);
        variables.push(Variable {
            column: Vec::new(),
            cost: finite(problem.cost(index) * cost_factor)?,
            lower: finite(bounds.lower),
            upper: finite(bounds.upper),
            value: finite(start.max(bounds.lower).min(bounds.upper))?,
            is_basic: state == State::Basic,
        });
    }
    for row in problem.matrix.rows() {
        for nonzero in problem.matrix.row(row) {
            variables[nonzero.index()].column.push((row, finite(nonzero.value)?));
        }
        variables[problem.matrix.logical(row)].column.push((row, Rational::ONE));
    }
    Some(Tableau::new(variables, problem.num_rows()))
}

fn proof(tableau: &Tableau, duals: &[Rational], reduced_costs: &[Rational]) -> PreciseDuals {
    let priced = tableau.variables.iter().filter(|variable| !variable.cost.is_zero() && !variable.value.is_zero());
    let optimum = priced.fold(Rational::ZERO, |sum, variable| sum + &variable.cost * &variable.value);
    let towards_zero = |cost: &Rational| if cost.is_positive() { round_down(cost) } else { round_up(cost) };
    PreciseDuals {
        bound: Bound::precise(round_down(&optimum), false),
        multipliers: duals.iter().map(nearest).collect(),
        reduced_costs: reduced_costs.iter().map(towards_zero).collect(),
    }
}
