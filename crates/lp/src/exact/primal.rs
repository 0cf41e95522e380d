//! The primal simplex method on rationals. While basic variables violate their bounds, the sum of the violations is the
//! objective. After a step of length zero, Bland's rule chooses, so it cannot cycle.
//!
//! It expects to start a few pivots from the end, and so factorises each basis anew.

use facetcut_arithmetic::rational::{Rational, exact, nearest};
use num_traits::{Signed, Zero};

use super::lu::{Dense, Entries, Factors, gather, scatter};
use super::meter::Meter;
use crate::Status;
use crate::factor::Basis;
use crate::index::{Col, Idx, IndexVec, Row};
use crate::simplex::State;

/// How a solve ends. The multipliers are signed as duals are.
pub(super) enum End {
    Optimal { duals: Dense<Row>, reduced_costs: Dense<Col> },
    Infeasible { multipliers: Dense<Row> },
    Unbounded { rates: Entries<Col> },
}

pub(super) struct Variable {
    pub(super) column: Entries<Row>,
    pub(super) cost: Rational,
    pub(super) lower: Option<Rational>,
    pub(super) upper: Option<Rational>,
    pub(super) value: Rational,
    pub(super) is_basic: bool,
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

    pub(super) fn state(&self) -> State {
        match Some(&self.value) {
            _ if self.is_basic => State::Basic,
            value if value == self.lower.as_ref() => State::AtLower,
            value if value == self.upper.as_ref() => State::AtUpper,
            _ => State::Free,
        }
    }
}

pub(super) struct Tableau {
    pub(super) variables: IndexVec<Col, Variable>,
    basis: Basis,
}

impl Tableau {
    /// The last `num_rows` variables are the logicals.
    pub(super) fn new(variables: IndexVec<Col, Variable>, num_rows: usize) -> Self {
        let basis = variables.indices().filter(|&index| variables[index].is_basic).collect();
        let mut tableau = Self { variables, basis };
        if tableau.basis.len() != num_rows {
            tableau.restart(num_rows);
        }
        tableau
    }

    /// Takes the logicals as the basis. The columns stay where they are, within their bounds.
    fn restart(&mut self, num_rows: usize) {
        let num_columns = self.variables.len() - num_rows;
        self.basis = Col::range(num_columns..self.variables.len()).collect();
        for (index, variable) in self.variables.iter_mut().enumerate() {
            variable.is_basic = index >= num_columns;
        }
    }

    /// No lower bound may exceed its upper one.
    pub(super) fn run(&mut self, meter: &mut Meter) -> Result<End, Status> {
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
                return Ok(if is_feasible {
                    End::Optimal { duals, reduced_costs }
                } else {
                    End::Infeasible { multipliers: duals }
                });
            };
            let direction = -Signed::signum(&reduced_costs[entering]);
            let mut column = IndexVec::filled(self.basis.len(), Rational::zero());
            scatter(&mut column, &self.variables[entering].column, &direction, meter)?;
            let mut rates: Entries<Col> =
                self.basis.iter().copied().zip(factors.solve(column, meter)?.into_vec()).collect();
            rates.push((entering, direction));
            rates.retain(|(_, rate)| !rate.is_zero());

            let Some((step, leaving)) = self.ratio_test(&rates) else { return Ok(End::Unbounded { rates }) };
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
}
