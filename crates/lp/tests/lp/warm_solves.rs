//! Long series of edits on one `Lp`, each compared with a solve from nothing.

use facetcut_lp::{BasisStatus, Limits, Lp, Status, Variable};
use rand::seq::IndexedRandom;
use rand::{RngExt, SeedableRng};
use rand_pcg::Pcg64;

use crate::model::{INFINITY, Model, batch, bounds_around, is_close, row_around};

pub(crate) fn basis(lp: &Lp) -> (Vec<BasisStatus>, Vec<BasisStatus>) {
    let columns = (0..lp.num_columns()).map(|column| lp.column_status(column)).collect();
    (columns, (0..lp.num_rows()).map(|row| lp.row_status(row)).collect())
}

fn edit(random: &mut Pcg64, model: &mut Model, lp: &mut Lp, point: &[f64]) {
    let column = random.random_range(0..point.len());
    match random.random_range(0..12) {
        0..5 => {
            let (lower, upper) = bounds_around(random, point[column]);
            (model.columns[column].lower, model.columns[column].upper) = (lower, upper);
            lp.set_column_bounds(column, lower, upper);
        }
        5 | 6 => {
            let rows: Vec<_> = (0..random.random_range(0..5)).map(|_| row_around(random, point)).collect();
            lp.add_rows(&batch(&rows));
            model.rows.extend(rows);
        }
        7 => {
            let remove: Vec<bool> = model.rows.iter().map(|_| random.random_bool(0.15)).collect();
            lp.remove_rows(&remove);
            let mut flags = remove.iter();
            model.rows.retain(|_| flags.next() == Some(&false));
        }
        8 => {
            model.columns[column].cost = random.random_range(-3..=3).into();
            lp.set_cost(column, model.columns[column].cost);
        }
        9 if !model.rows.is_empty() => {
            let index = random.random_range(0..model.rows.len());
            let row = &mut model.rows[index];
            (row.lower, row.upper) = bounds_around(random, row.activity(point));
            lp.set_row_bounds(index, row.lower, row.upper);
        }
        10 => {
            let all = [BasisStatus::Basic, BasisStatus::AtLower, BasisStatus::AtUpper, BasisStatus::Free];
            let mut any = |count: usize| (0..count).map(|_| *all.choose(random).unwrap()).collect::<Vec<_>>();
            lp.set_basis(&any(point.len()), &any(model.rows.len()));
        }
        _ => lp.set_start_point(point),
    }
}

/// Calls `inspect` after each batch of edits, with the status and optimum that a cold solve gives.
fn after_edits(seeds: u64, mut inspect: impl FnMut(&mut Pcg64, &Model, &mut Lp, (Status, f64), &str)) {
    for seed in 0..seeds {
        let random = &mut Pcg64::seed_from_u64(seed);
        let (mut model, point) = Model::random(random, [6, 20, 60][seed as usize % 3]);
        let mut lp = model.lp();
        for round in 0..20 {
            let context = format!("seed {seed}, round {round}");
            inspect(random, &model, &mut lp, model.cold_result(&context), &context);
            for _ in 0..random.random_range(1..4) {
                edit(random, &mut model, &mut lp, &point);
            }
        }
    }
}

#[test]
fn warm_solves_agree_with_cold_ones() {
    after_edits(900, |_, model, lp, (expected, optimum), context| {
        let status = lp.solve(&Limits::default());
        model.check(lp, status, context);
        assert_eq!(status, expected, "{context}");
        assert!(status != Status::Optimal || is_close(optimum, lp.objective()), "{context}");
    });
}

#[test]
fn unfinished_solves_give_valid_bounds() {
    let (mut cut_off, mut limited) = (0, 0);
    after_edits(600, |random, model, lp, (expected, optimum), context| {
        let cutoff = optimum + random.random_range(-4.0..1.0);
        let (allowed, before) = (random.random_range(0..8), lp.iterations());
        let status = lp.solve(&Limits::default().iterations(allowed).cutoff(cutoff));
        assert!(lp.iterations() - before <= allowed, "{context}");
        let optimum = if expected == Status::Unbounded { -INFINITY } else { optimum };
        assert!(lp.safe_bound() <= optimum + 1e-9 && lp.dual_bound() <= optimum + 1e-5, "{context}");
        match status {
            Status::CutOff => {
                assert!(lp.dual_bound() >= cutoff, "{context}");
                cut_off += 1;
            }
            Status::IterationLimit => limited += 1,
            _ => model.check(lp, status, context),
        }
    });
    assert!(cut_off > 100 && limited > 100, "{cut_off} cut off, {limited} limited");
}

#[test]
fn probes_agree_with_cold_solves_and_leave_no_trace() {
    after_edits(200, |random, model, lp, _, context| {
        let status = lp.solve(&Limits::default());
        let before = (basis(lp), lp.values().to_vec());
        for _ in 0..3 {
            let (mut changed, mut changes) = (model.clone(), Vec::new());
            for _ in 0..random.random_range(1..4) {
                let column = random.random_range(0..model.columns.len());
                let (lower, upper) = bounds_around(random, lp.values()[column].round() + 1.0);
                (changed.columns[column].lower, changed.columns[column].upper) = (lower, upper);
                changes.push((column, lower, upper));
            }
            let (expected, optimum) = changed.cold_result(context);
            let probe = lp.probe(&changes, &Limits::default());
            assert_eq!(probe.status(), expected, "{context}");
            if expected != Status::Unbounded {
                assert!(probe.bound() == optimum || is_close(optimum, probe.bound()), "{context}");
                assert!(lp.probe(&changes, &Limits::default().iterations(1)).bound() <= optimum + 1e-5, "{context}");
            }
        }
        if status == Status::Optimal {
            assert_eq!((basis(lp), lp.values().to_vec()), before, "{context}");
            assert_eq!(lp.solve(&Limits::default().iterations(0)), status, "{context}");
            model.check(lp, status, context);
        }
    });
}

#[test]
fn tableau_rows_hold_at_every_point() {
    after_edits(60, |random, model, lp, _, context| {
        lp.solve(&Limits::default());
        let point: Vec<f64> = model.columns.iter().map(|_| random.random()).collect();
        let value = |variable: Variable| match variable {
            Variable::Column(column) => point[column],
            Variable::Row(row) => model.rows[row].activity(&point),
        };
        let mut terms = Vec::new();
        for position in 0..lp.num_rows() {
            lp.tableau_row(position, &mut terms);
            let rest: f64 = terms.iter().map(|&(variable, coefficient)| coefficient * value(variable)).sum();
            assert!(is_close(value(lp.basic_variable(position)), -rest), "{context}");
        }
    });
}
