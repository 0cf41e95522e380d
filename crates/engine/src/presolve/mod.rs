//! Presolve for models with integer variables (Achterberg, Bixby, Gu, Rothberg and Weninger, "Presolve reductions in
//! mixed integer programming").
//!
//! All reductions but one keep every solution. Dual fixing keeps only some optimum, and touches only the variables that
//! its [`Permissions`] name.

mod columns;
mod probing;
mod rows;

use crate::program::Program;
use crate::tolerance::{FEASIBILITY, INTEGRALITY, LP_NOISE};
use crate::{Budget, Var};

const MAX_PASSES: usize = 30;
const MAX_PROBING_ROUNDS: usize = 2;

/// What presolve may do to each variable.
#[derive(Clone, Debug)]
pub(crate) struct Permissions {
    /// Whether the listed rows are all that constrains it, and no other reduction keeps only some optimum.
    pub(crate) dual_fixing: Vec<bool>,
    /// Whether nothing needs it to have bounds of its own.
    pub(crate) substitution: Vec<bool>,
}

/// The proof that there is no solution ends presolve early.
pub(crate) struct Infeasible;

type Step = Result<(), Infeasible>;

struct Presolver<'a> {
    program: &'a mut Program,
    permissions: &'a Permissions,
    budget: &'a Budget,
    reductions: usize,
}

/// Reduces the program, and returns the number of reductions. Afterwards its rows hold only active variables,
/// unless the budget has run out.
pub(crate) fn presolve(program: &mut Program, permissions: &Permissions, budget: &Budget) -> Result<usize, Infeasible> {
    let _span = tracing::info_span!("presolve").entered();
    program.forget_conflict_graph();
    let mut presolver = Presolver { program, permissions, budget, reductions: 0 };
    presolver.simplify()?;
    for _ in 0..MAX_PROBING_ROUNDS {
        let before = presolver.reductions;
        if !budget.should_stop() {
            presolver.probe()?;
        }
        if presolver.reductions == before {
            break;
        }
        presolver.simplify()?;
    }
    let (reductions, rows) = (presolver.reductions, program.rows.len());
    tracing::info!(reductions, rows, columns = program.active_vars().count(), integers = program.num_active_integers());
    Ok(reductions)
}

impl Presolver<'_> {
    fn simplify(&mut self) -> Step {
        let steps = [
            Self::reduce_rows,
            Self::merge_parallel_rows,
            Self::fix_by_locks,
            Self::find_implied_integers,
            Self::substitute_from_equations,
        ];
        for _ in 0..MAX_PASSES {
            let before = self.reductions;
            for step in steps {
                if self.budget.should_stop() {
                    return Ok(());
                }
                step(self)?;
            }
            if self.reductions == before {
                break;
            }
        }
        self.rewrite_rows();
        Ok(())
    }

    /// Writes the rows in the active variables, and drops those without a side.
    fn rewrite_rows(&mut self) {
        let rows = std::mem::take(&mut self.program.rows);
        for (mut row, origin) in rows.into_iter().zip(std::mem::take(&mut self.program.row_origins)) {
            if row.sides().next().is_some() {
                self.program.side_errors[origin] += self.program.reduce(&mut row);
                self.program.rows.push(row);
                self.program.row_origins.push(origin);
            }
        }
    }

    /// Intersects the variable's bounds with these.
    fn restrict(&mut self, var: Var, mut lower: f64, mut upper: f64) -> Step {
        let integer = self.program.integer[var.index()];
        if integer {
            (lower, upper) = ((lower - INTEGRALITY).ceil() + 0.0, (upper + INTEGRALITY).floor());
        }
        let old = self.program.bounds(var);
        (lower, upper) = (lower.max(old.0), upper.min(old.1));
        if lower > upper + if integer { 0.0 } else { FEASIBILITY + LP_NOISE * upper.abs() } {
            return Err(Infeasible);
        }
        if lower > upper {
            lower = upper.clamp(old.0, old.1);
            upper = lower;
        }
        self.reductions += usize::from((lower, upper) != old);
        (self.program.lower[var.index()], self.program.upper[var.index()]) = (lower, upper);
        Ok(())
    }
}
