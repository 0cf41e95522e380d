//! The primal simplex method on rationals. While basic variables violate their bounds, the sum of the violations is the
//! objective. After a step of length zero, Bland's rule chooses, so it cannot cycle.
//!
//! It expects to start a few pivots from the end, and so factorises each basis anew.

use facetcut_arithmetic::rational::{Rational, exact, nearest, round_down, round_up};
use num_traits::{One, Signed, Zero};

use super::lu::{Dense, Entries, Factors, gather, scatter};
use super::meter::Meter;
use crate::Status;
use crate::bound::{Bound, PreciseDuals};
use crate::factor::Basis;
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

struct Variable {
    column: Entries<Row>,
    cost: Rational,
    lower: Option<Rational>,
    upper: Option<Rational>,
    value: Rational,
    is_basic: bool,
}

impl Variable {
    fn is_below(&self) -> bool {
        self.lower.as_ref().is_some_and(|lower| self.value < *lower)
    }

    fn is_above(&self) -> bool {
        self.upper.as_ref().is_some_and(|upper| self.value > *upper)
    }

    /// The first bound that it meets when it rises or falls. One that is violated counts when it is reached.
    fn next_bound(&self, rises: bool) -> Option<&Rational> {
        match (rises, self.is_below(), self.is_above()) {
            (true, true, _) | (false, false, false) => self.lower.as_ref(),
            (false, _, true) | (true, false, false) => self.upper.as_ref(),
            _ => None,
        }
    }

    fn state(&self) -> State {
        match Some(&self.value) {
            _ if self.is_basic => State::Basic,
            value if value == self.lower.as_ref() => State::AtLower,
            value if value == self.upper.as_ref() => State::AtUpper,
            _ => State::Free,
        }
    }
}

struct Tableau {
    variables: IndexVec<Col, Variable>,
    basis: Basis,
}

/// Solves for the stated bounds and the costs times `cost_factor`, from the basis in `states`.
pub(crate) fn solve(
    problem: &Problem,
    cost_factor: f64,
    states: &IndexVec<Col, State>,
    meter: &mut Meter,
) -> Result<Solved, Status> {
    meter.spend(CONVERSION_WORK * (problem.matrix.num_nonzeros() + 4 * states.len()) as u64)?;
    let mut tableau = Tableau::new(problem, cost_factor, states).ok_or(Status::NumericalTrouble)?;
    let answer = if problem.stated_bounds.iter().any(|bounds| bounds.lower > bounds.upper) {
        Answer::Infeasible { multipliers: IndexVec::filled(problem.num_rows(), 0.0) }
    } else {
        tableau.run(meter)?
    };
    let states = tableau.variables.iter().map(Variable::state).collect();
    Ok(Solved { answer, states, values: tableau.variables.iter().map(|variable| nearest(&variable.value)).collect() })
}

impl Tableau {
    /// `None` if a cost or a coefficient is not a finite number.
    fn new(problem: &Problem, cost_factor: f64, states: &IndexVec<Col, State>) -> Option<Self> {
        let mut variables = IndexVec::new();
        for ((index, bounds), &state) in problem.stated_bounds.enumerate().zip(states) {
            let start = Some(state.value(*bounds)).filter(|value| value.is_finite()).unwrap_or(0.0);
            variables.push(Variable {
                column: Vec::new(),
                cost: Rational::from_float(problem.cost(index) * cost_factor)?,
                lower: Rational::from_float(bounds.lower),
                upper: Rational::from_float(bounds.upper),
                value: Rational::from_float(start.max(bounds.lower).min(bounds.upper))?,
                is_basic: state == State::Basic,
            });
        }
        for row in problem.matrix.rows() {
            for nonzero in problem.matrix.row(row) {
                variables[nonzero.index()].column.push((row, Rational::from_float(nonzero.value)?));
            }
            variables[problem.matrix.logical(row)].column.push((row, Rational::one()));
        }
        let basis = states.indices().filter(|&index| states[index] == State::Basic).collect();
        let mut tableau = Self { variables, basis };
        if tableau.basis.len() != problem.num_rows() {
            tableau.restart(problem.num_rows());
        }
        Some(tableau)
    }

    /// Takes the logicals as the basis. The columns stay where they are, within their bounds.
    fn restart(&mut self, num_rows: usize) {
        let num_columns = self.variables.len() - num_rows;
        self.basis = Col::range(num_columns..self.variables.len()).collect();
        for (index, variable) in self.variables.iter_mut().enumerate() {
            variable.is_basic = index >= num_columns;
        }
    }

    fn run(&mut self, meter: &mut Meter) -> Result<Answer, Status> {
        let num_columns = self.variables.len() - self.basis.len();
        let mut is_stalling = false;
        loop {
            let columns: IndexVec<_, _> = self.basis.iter().map(|&index| &self.variables[index].column).collect();
            let Some(factors) = Factors::of(&columns, meter)? else {
                self.restart(self.basis.len());
                continue;
            };
            self.compute_values(&factors, meter)?;

            let is_feasible = !self.variables.iter().any(|variable| variable.is_below() || variable.is_above());
            let cost = |variable: &Variable| match is_feasible {
                true => variable.cost.clone(),
                false => exact(f64::from(i8::from(variable.is_above()) - i8::from(variable.is_below()))),
            };
            let basic_costs = self.basis.iter().map(|&index| cost(&self.variables[index])).collect();
            let duals = factors.solve_transposed(basic_costs, meter)?;
            let mut reduced_costs = Dense::new();
            for variable in &self.variables {
                reduced_costs.push(gather(cost(variable), &variable.column, &duals, meter)?);
            }

            let Some(entering) = self.price(&reduced_costs, is_stalling) else {
                let multipliers: IndexVec<_, _> = duals.iter().map(nearest).collect();
                return Ok(match is_feasible {
                    true => Answer::Optimal(self.proof(multipliers.into_vec(), reduced_costs.split_at(num_columns).0)),
                    false => Answer::Infeasible { multipliers },
                });
            };
            let direction = -reduced_costs[entering].signum();
            let mut column = IndexVec::filled(self.basis.len(), Rational::zero());
            scatter(&mut column, &self.variables[entering].column, &direction, meter)?;
            let mut rates: Entries<Col> =
                self.basis.iter().copied().zip(factors.solve(column, meter)?.into_vec()).collect();
            rates.push((entering, direction));
            rates.retain(|(_, rate)| !rate.is_zero());

            let Some((step, leaving)) = self.ratio_test(&rates) else {
                let mut ray = IndexVec::filled(num_columns, 0.0);
                for (index, rate) in rates.iter().filter(|(index, _)| index.index() < num_columns) {
                    ray[*index] = nearest(rate);
                }
                return Ok(Answer::Unbounded { ray });
            };
            is_stalling = step.is_zero();
            for (index, rate) in rates.iter().filter(|(index, _)| *index == leaving) {
                self.variables[*index].value += &step * rate;
            }
            if let Some(position) = self.basis.indices().find(|&position| self.basis[position] == leaving) {
                self.basis[position] = entering;
                self.variables[leaving].is_basic = false;
                self.variables[entering].is_basic = true;
            }
        }
    }

    fn compute_values(&mut self, factors: &Factors, meter: &mut Meter) -> Result<(), Status> {
        let mut right_side = IndexVec::filled(self.basis.len(), Rational::zero());
        for variable in self.variables.iter().filter(|variable| !variable.is_basic) {
            scatter(&mut right_side, &variable.column, &variable.value, meter)?;
        }
        for (&index, value) in self.basis.iter().zip(factors.solve(right_side, meter)?.into_vec()) {
            self.variables[index].value = value;
        }
        Ok(())
    }

    /// The nonbasic variable with the steepest reduced cost among those that can follow it, or with Bland's rule the first.
    fn price(&self, reduced_costs: &Dense<Col>, takes_first: bool) -> Option<Col> {
        let mut candidates = self.variables.indices().filter(|&index| {
            let (variable, cost) = (&self.variables[index], &reduced_costs[index]);
            !variable.is_basic && !cost.is_zero() && variable.next_bound(cost.is_negative()) != Some(&variable.value)
        });
        let steepness = |index: &Col| nearest(&reduced_costs[*index]).abs();
        if takes_first { candidates.next() } else { candidates.max_by(|a, b| steepness(a).total_cmp(&steepness(b))) }
    }

    /// The longest step, and the first of the variables that it takes to a bound.
    fn ratio_test(&self, rates: &Entries<Col>) -> Option<(Rational, Col)> {
        let steps = rates.iter().filter_map(|(index, rate)| {
            let variable = &self.variables[*index];
            Some(((variable.next_bound(rate.is_positive())? - &variable.value) / rate, *index))
        });
        steps.min()
    }

    fn proof(&self, multipliers: Vec<f64>, reduced_costs: &[Rational]) -> PreciseDuals {
        let priced = self.variables.iter().filter(|variable| !variable.cost.is_zero() && !variable.value.is_zero());
        let optimum: Rational = priced.map(|variable| &variable.cost * &variable.value).sum();
        let towards_zero = |cost: &Rational| if cost.is_positive() { round_down(cost) } else { round_up(cost) };
        PreciseDuals {
            bound: Bound::precise(round_down(&optimum), false),
            multipliers,
            reduced_costs: reduced_costs.iter().map(towards_zero).collect(),
        }
    }
}
