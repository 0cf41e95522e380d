//! The LP core on the S-labeling relaxation of a grid, with minilp as the baseline.
//!
//! Run with `cargo bench -p facetcut-lp`. Where a line shows a throughput, its elements are pivots.

use std::hint::black_box;
use std::time::Duration;

use criterion::{BatchSize, Criterion, Throughput};
use facetcut_lp::{BasisStatus, Limits, Lp, Rows, Status};
use minilp::{ComparisonOp, OptimizationDirection, Problem, Solution, Variable};

#[path = "../crates/lp/tests/lp/labeling.rs"]
mod labeling;

const SIDE: usize = 5;
const ORDER: usize = SIDE * SIDE;
const CUTS_PER_ROUND: usize = 10;

fn grid(side: usize) -> Lp {
    let (columns, rows) = labeling::grid_labeling(side);
    Lp::new(columns, &rows)
}

fn solve(lp: &mut Lp) -> f64 {
    assert_eq!(lp.solve(&Limits::default()), Status::Optimal);
    lp.objective()
}

fn solved_grid(side: usize) -> Lp {
    let mut lp = grid(side);
    solve(&mut lp);
    lp
}

fn baseline() -> (Problem, Vec<Variable>) {
    let (columns, rows) = labeling::grid_labeling(SIDE);
    let mut problem = Problem::new(OptimizationDirection::Minimize);
    let variables: Vec<_> = columns.iter().map(|own| problem.add_var(own.cost, (own.lower, own.upper))).collect();
    for (lower, upper, terms) in rows.iter() {
        let sense = if lower == upper { ComparisonOp::Eq } else { ComparisonOp::Le };
        problem.add_constraint(terms.iter().map(|&(column, value)| (variables[column], value)), sense, upper);
    }
    (problem, variables)
}

/// Times a change and the solve after it, in both solvers, each from its own optimum.
fn compare_resolves(
    criterion: &mut Criterion,
    name: &str,
    change: impl Fn(&mut Lp),
    change_baseline: impl Fn(Solution, &[Variable]) -> Solution,
) {
    let (start, (problem, variables)) = (solved_grid(SIDE), baseline());
    let baseline_start = problem.solve().expect("the relaxation is feasible");
    let resolve = |lp: &mut Lp| {
        change(lp);
        solve(lp)
    };
    let expected = change_baseline(baseline_start.clone(), &variables).objective();
    assert!((resolve(&mut start.clone()) - expected).abs() < 1e-6, "the solvers disagree on {name}");
    let mut group = criterion.benchmark_group(name);
    group.bench_function("facetcut", |bencher| {
        bencher.iter_batched_ref(|| start.clone(), resolve, BatchSize::PerIteration)
    });
    group.bench_function("minilp", |bencher| {
        let resolve = |solution| change_baseline(solution, &variables);
        bencher.iter_batched(|| baseline_start.clone(), resolve, BatchSize::PerIteration);
    });
}

fn factorisation(criterion: &mut Criterion) {
    let solved = solved_grid(7);
    let columns: Vec<BasisStatus> = (0..solved.num_columns()).map(|column| solved.column_status(column)).collect();
    let rows: Vec<BasisStatus> = (0..solved.num_rows()).map(|row| solved.row_status(row)).collect();
    let (mut lp, mut inverse_row) = (grid(7), Vec::new());
    let logicals = (vec![BasisStatus::AtLower; columns.len()], vec![BasisStatus::Basic; rows.len()]);
    criterion.bench_function("factorisation of an optimal basis/7x7", |bencher| {
        bencher.iter(|| {
            lp.set_basis(&logicals.0, &logicals.1);
            lp.set_basis(&columns, &rows);
            lp.basis_inverse_row(0, &mut inverse_row);
        });
    });
}

fn cold_solve(criterion: &mut Criterion) {
    let problem = baseline().0;
    criterion.bench_function("cold solve/minilp 5x5", |bencher| bencher.iter(|| problem.solve()));
    let mut group = criterion.benchmark_group("cold solve");
    for side in [SIDE, 7] {
        group.throughput(Throughput::Elements(solved_grid(side).iterations()));
        group.bench_function(format!("facetcut {side}x{side}"), |bencher| bencher.iter(|| solved_grid(side)));
    }
}

/// Gives the first label to a corner, which no optimum does.
fn bound_change(criterion: &mut Criterion) {
    let fix = |solution: Solution, variables: &[Variable]| solution.fix_var(variables[0], 1.0).expect("feasible");
    compare_resolves(criterion, "re-solve after a bound change", |lp| lp.set_column_bounds(0, 1.0, 1.0), fix);
}

/// Each row limits the share of one of the first labels that the middle of the grid may take.
fn round_of_cuts(criterion: &mut Criterion) {
    let terms = |label: usize| (SIDE + 1..ORDER - SIDE).map(move |vertex| (vertex * ORDER + label, 1.0));
    let mut cuts = Rows::new();
    (0..CUTS_PER_ROUND).for_each(|label| cuts.push(f64::NEG_INFINITY, 0.7, terms(label)));
    compare_resolves(
        criterion,
        "re-solve after a round of cuts",
        |lp| lp.add_rows(&cuts),
        |solution, variables| {
            (0..CUTS_PER_ROUND).fold(solution, |solution, label| {
                let row = terms(label).map(|(column, value)| (variables[column], value));
                solution.add_constraint(row, ComparisonOp::Le, 0.7).expect("feasible")
            })
        },
    );
}

fn fixed_costs(criterion: &mut Criterion) {
    let mut lp = solved_grid(7);
    let mut group = criterion.benchmark_group("fixed costs on 7x7");
    group.bench_function("solve without a pivot", |bencher| bencher.iter(|| solve(black_box(&mut lp))));
    let limits = Limits::default().iterations(10);
    group.bench_function("probe of ten pivots", |bencher| bencher.iter(|| lp.probe(&[(0, 1.0, 1.0)], &limits)));
}

fn report_memory() {
    for side in [SIDE, 9] {
        let lp = solved_grid(side);
        let (bytes, nonzeros) = (lp.memory_bytes(), lp.num_nonzeros());
        println!("memory/{side}x{side}: {nonzeros} nonzeros, {} kB, {} bytes each", bytes / 1000, bytes / nonzeros);
    }
}

fn main() {
    let brief = Criterion::default().sample_size(10).warm_up_time(Duration::from_millis(500));
    let mut criterion = brief.measurement_time(Duration::from_secs(2)).configure_from_args();
    for benchmark in [factorisation, cold_solve, bound_change, round_of_cuts, fixed_costs] {
        benchmark(&mut criterion);
    }
    report_memory();
}
