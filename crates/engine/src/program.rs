//! The model as the search holds it: minimised, and reduced by presolve.
//!
//! Presolve never renumbers. A variable that it removes is either fixed by its bounds or substituted by an affine
//! expression in others. So one index space serves the model, the plug-ins and the tree; only the LP is compact.

use std::sync::OnceLock;

use crate::constraint::merge_terms;
use crate::tolerance::{INTEGRALITY, ROUNDING};
use crate::{ConflictGraph, Constraint, Expr, Literal, Model, Var};

#[derive(Clone, Debug)]
pub(crate) struct Program {
    pub(crate) lower: Vec<f64>,
    pub(crate) upper: Vec<f64>,
    pub(crate) integer: Vec<bool>,
    pub(crate) cost: Vec<f64>,
    pub(crate) offset: f64,
    pub(crate) rows: Vec<Constraint>,
    /// The position in the model of the row that each row came from.
    pub(crate) row_origins: Vec<usize>,
    /// For each row of the model, the rounding error that presolve has put into its sides.
    pub(crate) side_errors: Vec<f64>,
    /// Conflicts that probing found and that no single row shows.
    pub(crate) probed_conflicts: Vec<[Literal; 2]>,
    /// In the order in which they were made: an expression may hold variables that were substituted later.
    substitutions: Vec<(Var, Expr)>,
    substitution_of: Vec<Option<u32>>,
    conflict_graph: OnceLock<ConflictGraph>,
}

impl Program {
    pub(crate) fn new(model: &Model) -> Self {
        let sign = model.sense().sign();
        let mut cost = vec![0.0; model.num_vars()];
        for &(var, coefficient) in model.objective_terms() {
            cost[var.index()] = sign * coefficient;
        }
        let (lower, upper) = model.vars().map(|var| model.bounds(var)).unzip();
        Self {
            lower,
            upper,
            integer: model.vars().map(|var| model.is_integer(var)).collect(),
            cost,
            offset: sign * model.objective_constant(),
            rows: model.rows().to_vec(),
            row_origins: (0..model.rows().len()).collect(),
            side_errors: vec![0.0; model.rows().len()],
            probed_conflicts: Vec::new(),
            substitutions: Vec::new(),
            substitution_of: vec![None; model.num_vars()],
            conflict_graph: OnceLock::new(),
        }
    }

    pub(crate) fn num_vars(&self) -> usize {
        self.cost.len()
    }

    pub(crate) fn vars(&self) -> impl Iterator<Item = Var> + use<> {
        (0..self.num_vars()).map(Var::new)
    }

    /// The variables that are neither fixed nor substituted.
    pub(crate) fn active_vars(&self) -> impl Iterator<Item = Var> {
        self.vars().filter(|&var| self.is_active(var))
    }

    pub(crate) fn num_active_integers(&self) -> usize {
        self.active_vars().filter(|var| self.integer[var.index()]).count()
    }

    #[inline]
    pub(crate) fn bounds(&self, var: Var) -> (f64, f64) {
        (self.lower[var.index()], self.upper[var.index()])
    }

    #[inline]
    pub(crate) fn is_active(&self, var: Var) -> bool {
        self.lower[var.index()] != self.upper[var.index()] && !self.is_substituted(var)
    }

    #[inline]
    pub(crate) fn is_substituted(&self, var: Var) -> bool {
        self.substitution_of[var.index()].is_some()
    }

    #[inline]
    pub(crate) fn is_binary(&self, var: Var) -> bool {
        self.integer[var.index()] && self.bounds(var) == (0.0, 1.0)
    }

    /// The violation that a row forgives.
    pub(crate) fn tolerance(&self, row: &Constraint) -> f64 {
        row.tolerance(|var| self.integer[var.index()])
    }

    pub(crate) fn fix(&mut self, var: Var, value: f64) {
        (self.lower[var.index()], self.upper[var.index()]) = (value, value);
    }

    pub(crate) fn round_integer_bounds(&mut self) {
        for j in (0..self.num_vars()).filter(|&j| self.integer[j]) {
            self.lower[j] = (self.lower[j] - INTEGRALITY).ceil() + 0.0;
            self.upper[j] = (self.upper[j] + INTEGRALITY).floor();
        }
    }

    pub(crate) fn has_crossed_bounds(&self) -> bool {
        self.lower.iter().zip(&self.upper).any(|(lower, upper)| lower > upper)
    }

    /// Removes `var`, which equals `expr` in every solution. The caller has moved its bounds onto the others.
    /// Rows keep it until they are next [reduced](Self::reduce).
    pub(crate) fn substitute(&mut self, var: Var, expr: Expr) {
        let cost = std::mem::take(&mut self.cost[var.index()]);
        self.offset += cost * expr.constant;
        for &(other, coefficient) in &expr.terms {
            self.cost[other.index()] += cost * coefficient;
        }
        self.substitution_of[var.index()] = Some(self.substitutions.len() as u32);
        self.substitutions.push((var, expr));
    }

    /// Rewrites a constraint in the active variables. Returns the rounding error that this may have put into its sides.
    pub(crate) fn reduce(&self, constraint: &mut Constraint) -> f64 {
        let (mut shift, mut size, mut is_integral) = (0.0, 0.0, constraint.sides().all(|(_, rhs)| rhs.fract() == 0.0));
        let mut absorb = |coefficient: f64, value: f64| {
            shift += coefficient * value;
            size += (coefficient * value).abs();
            is_integral &= value == 0.0 || coefficient.fract() == 0.0 && value.fract() == 0.0;
        };
        while constraint.terms.iter().any(|&(var, _)| !self.is_active(var)) {
            let mut brought_in = Vec::new();
            constraint.terms.retain(|&(var, coefficient)| {
                if let Some(position) = self.substitution_of[var.index()] {
                    let expr = &self.substitutions[position as usize].1;
                    absorb(coefficient, expr.constant);
                    brought_in.extend(expr.terms.iter().map(|&(other, factor)| (other, coefficient * factor)));
                } else if !self.is_active(var) {
                    absorb(coefficient, self.lower[var.index()]);
                }
                self.is_active(var)
            });
            constraint.terms.append(&mut brought_in);
            merge_terms(&mut constraint.terms);
        }
        constraint.lower -= shift;
        constraint.upper -= shift;
        if is_integral && size < 1e15 { 0.0 } else { ROUNDING * size }
    }

    /// Fills in the substituted variables from the others.
    pub(crate) fn complete(&self, values: &mut [f64]) {
        for (var, expr) in self.substitutions.iter().rev() {
            values[var.index()] = expr.value(values);
        }
    }

    /// The objective's constant with the cost of the fixed variables.
    pub(crate) fn fixed_cost(&self) -> f64 {
        let fixed = self.vars().filter(|&var| !self.is_active(var) && !self.is_substituted(var));
        self.offset + fixed.map(|var| self.cost[var.index()] * self.lower[var.index()]).sum::<f64>()
    }

    /// For each variable, the number of rows that lowering it may violate, and that raising it may.
    pub(crate) fn locks(&self) -> Vec<[u32; 2]> {
        let mut locks = vec![[0; 2]; self.num_vars()];
        for row in &self.rows {
            for (sign, _) in row.sides() {
                for &(var, coefficient) in &row.terms {
                    locks[var.index()][usize::from(sign * coefficient > 0.0)] += 1;
                }
            }
        }
        locks
    }

    pub(crate) fn conflict_graph(&self) -> &ConflictGraph {
        self.conflict_graph.get_or_init(|| ConflictGraph::new(self))
    }

    pub(crate) fn forget_conflict_graph(&mut self) {
        self.conflict_graph.take();
    }

    pub(crate) fn num_nonzeros(&self) -> usize {
        self.rows.iter().map(|row| row.terms.len()).sum()
    }
}
