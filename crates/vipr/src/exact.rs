//! LPs in rationals: that of a node which doubles cannot decide, and that which completes a solution.

use std::rc::Rc;

use facetcut_arithmetic::rational::Rational;
use facetcut_engine::Status;
use facetcut_lp::Lp;
use facetcut_lp::rational::{self, Range, Solution};

use crate::domain::Domain;
use crate::goal::Goal;
use crate::halt::{Halt, check_clock};
use crate::prover::Prover;
use crate::relaxation::{Premise, Relaxation};
use crate::row::{Row, Side, to_whole};

/// Solves from the basis of an LP over all columns. Each row comes after its place in that LP.
pub(crate) fn solve(
    prover: &Prover,
    lp: &Lp,
    goal: &Goal,
    rows: &[(usize, Rc<Row>)],
    bound: impl Fn(usize, Side) -> Option<Rational>,
) -> Result<Solution, Halt> {
    let column = |column: usize| {
        let [lower, upper] = Side::BOTH.map(|side| bound(column, side));
        rational::Column { cost: Rational::ZERO, range: Range { lower, upper, status: lp.column_status(column) } }
    };
    let mut columns: Vec<_> = (0..lp.num_columns()).map(column).collect();
    for (column, cost) in goal.row.form.coefficients() {
        columns[column].cost = goal.side.signed(cost);
    }
    let row = |(place, row): &(usize, Rc<Row>)| {
        let ([lower, upper], status) = (row.sides.clone(), lp.row_status(*place));
        rational::Row { terms: row.form.coefficients().collect(), range: Range { lower, upper, status } }
    };
    let rows: Vec<_> = rows.iter().map(row).collect();
    let ranges = columns.iter().map(|column| &column.range).chain(rows.iter().map(|row| &row.range));
    if ranges.into_iter().any(|range| range.upper.is_some() && range.lower > range.upper) {
        return Err(Halt::Stuck);
    }
    let solution = rational::Program { columns, rows }.solve(&prover.budget.lp_limits());
    solution.map_err(|_| check_clock(prover.budget).err().unwrap_or(Halt::Stopped(Status::TimeLimit)))
}

/// The best solution whose integers are these values rounded, if there is one.
pub(crate) fn complete(prover: &mut Prover, goal: &Goal, point: &[f64]) -> Result<Option<Vec<Rational>>, Halt> {
    let program = prover.program;
    let fixed = |column: usize| match program.columns[column].is_integer {
        true => to_whole(*point.get(column)?).map(Rational::from),
        false => program.fixed_value(column).cloned(),
    };
    let fixed: Vec<_> = (0..program.columns.len()).map(fixed).collect();
    let is_solution = |prover: &mut Prover, values: &[Rational]| {
        program.is_solution(values) && prover.lazy_rows_against_exact(values).is_empty()
    };
    if let Some(values) = fixed.iter().cloned().collect::<Option<Vec<_>>>() {
        return Ok(is_solution(prover, &values).then_some(values));
    }

    let mut relaxation = Relaxation::whole(program, goal, &Domain::new(program));
    for (column, value) in point.iter().enumerate().filter(|&(column, _)| program.columns[column].is_integer) {
        relaxation.lp.set_column_bounds(column, value.round(), value.round());
    }
    let bound = |column: usize, side: Side| {
        fixed[column].clone().or_else(|| program.columns[column].bounds.sides[side].clone())
    };
    let mut rows: Vec<_> = program.rows.iter().cloned().enumerate().collect();
    let mut lazy_rows: Vec<_> = prover.cuts.lazy_rows().collect();
    loop {
        for cut in lazy_rows {
            rows.push((rows.len(), prover.cuts.lazy_row(cut)));
            relaxation.add([Premise::Cut(cut)], &prover.cuts);
        }
        relaxation.lp.solve(&prover.budget.lp_limits());
        let Solution::Optimal { values, .. } = solve(prover, &relaxation.lp, goal, &rows, bound)? else {
            return Ok(None);
        };
        lazy_rows = prover.lazy_rows_against_exact(&values);
        if lazy_rows.is_empty() {
            return Ok(program.is_solution(&values).then_some(values));
        }
    }
}
