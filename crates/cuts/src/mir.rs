//! Mixed-integer rounding cuts and flow covers from sums of the LP's rows.
//!
//! From each tight row, a continuous variable that lies strictly between its bounds is cancelled by another tight row,
//! and so on, and each sum is [rounded](crate::rounding). On flow models the sums are sets of nodes, and on lot-sizing
//! models runs of periods. A tight row with one continuous variable, such as an arc's capacity, counts as its bound.

use facetcut_engine::{Cuts, Point, Separator, Var};

use crate::General;
use crate::rounding::{Accumulator, Anchoring, Rounder};
use crate::tolerance::INTERIOR;

const MAX_ROWS_IN_A_SUM: usize = 6;

/// An integer can be rounded as it is, so it is not worth a long row to cancel it.
const MAX_INTEGER_PIVOT_LENGTH: usize = 30;

/// A prime, so that the rounds' first rows spread out.
const STRIDE: usize = 7_919;

/// A row with more slack than this, in units of its largest coefficient, cannot give a violated cut.
const MAX_SLACK: f64 = 0.1;

/// The range of the weights in one sum.
const MAX_WEIGHT: f64 = 1e4;

/// The family `mir`.
pub fn mir() -> impl Separator {
    General { name: "mir", separate }
}

/// A row with the coefficient of some variable, or with its weight in a sum.
type Multiple = (usize, f64);

/// The tight rows that hold a variable that is to be cancelled.
#[derive(Clone, Default)]
struct Pivots {
    /// A row of the model in which all other variables are binary.
    capacity: Option<Multiple>,
    others: Vec<Multiple>,
}

fn separate(point: &Point, cuts: &mut Cuts) {
    let mut rounder = Rounder::new(point);
    let tight = tight_rows(point, &rounder);
    let pivots = pivots(point, &rounder, &tight);
    let mut sum = Accumulator::new(point.values().len());
    // A model that is too large for one call is entered at another place in each round.
    let first = point.round() * STRIDE % tight.len().max(1);
    for &start in tight[first..].iter().chain(&tight[..first]) {
        if rounder.should_stop() {
            return;
        }
        let (mut weights, mut next) = (Vec::new(), Some((start, 1.0)));
        sum.clear();
        while let Some((row, weight)) = next.filter(|_| weights.len() < MAX_ROWS_IN_A_SUM) {
            weights.push((row, weight));
            sum.add_row(point.row(row), weight);
            if sum.entries().iter().any(|&(var, _)| !point.is_integer(var) || point.is_fractional(var)) {
                let capacity = |&(var, a): &(Var, f64)| cancelling(a, pivots[var.index()].capacity?, &weights);
                let all: Vec<_> = weights.iter().copied().chain(sum.entries().iter().filter_map(capacity)).collect();
                for sign in [1.0, -1.0] {
                    if rounder.offer(&all, sign, Anchoring::Nearest, cuts) {
                        rounder.offer(&all, sign, Anchoring::Dropping, cuts);
                    }
                }
            }
            next = next_row(&sum, &weights, &pivots, &rounder, point.round() + start);
        }
    }
}

/// The model's before the cuts, and of each the tightest and shortest first.
fn tight_rows(point: &Point, rounder: &Rounder) -> Vec<usize> {
    let is_cut = |row: usize| row >= point.model_rows().len();
    let is_tight = |row: usize| {
        let largest = point.row(row).terms().iter().map(|(_, a)| a.abs()).fold(0.0, f64::max);
        rounder.slack(row) <= if is_cut(row) { INTERIOR } else { MAX_SLACK * largest }
    };
    let mut tight: Vec<_> = (0..point.num_rows()).filter(|&row| is_tight(row)).collect();
    tight.sort_by_key(|&row| (is_cut(row), rounder.slack(row) > INTERIOR, point.row(row).terms().len()));
    tight
}

/// By variable. Those that are not binary, and lie strictly between their bounds, are to be cancelled.
fn pivots(point: &Point, rounder: &Rounder, tight: &[usize]) -> Vec<Pivots> {
    let is_wide = |var: Var| !point.is_integer(var) || point.global_bounds(var).1 - point.global_bounds(var).0 > 1.0;
    let mut pivots = vec![Pivots::default(); point.values().len()];
    for &row in tight {
        let wide = || point.row(row).terms().iter().filter(|&&(var, _)| is_wide(var));
        let is_capacity = wide().count() == 1 && rounder.slack(row) <= INTERIOR && row < point.model_rows().len();
        for &(var, a) in wide().filter(|&&(var, _)| rounder.bound_distance(var) > INTERIOR) {
            let pivots = &mut pivots[var.index()];
            if point.is_integer(var) && point.row(row).terms().len() > MAX_INTEGER_PIVOT_LENGTH {
                continue;
            }
            if is_capacity && pivots.capacity.is_none() {
                pivots.capacity = Some((row, a));
            } else {
                pivots.others.push((row, a));
            }
        }
    }
    pivots
}

/// The multiple of the pivot's row that cancels this coefficient, unless the row is in the sum already.
fn cancelling(coefficient: f64, (row, pivot): Multiple, used: &[Multiple]) -> Option<Multiple> {
    let weight = -coefficient / pivot;
    ((1.0 / MAX_WEIGHT..MAX_WEIGHT).contains(&weight.abs()) && used.iter().all(|&(taken, _)| taken != row))
        .then_some((row, weight))
}

/// The row and weight that cancel the continuous variable furthest from its bounds. Among the best few rows `turn`
/// decides, so that later rounds try other sums.
fn next_row(
    sum: &Accumulator,
    used: &[Multiple],
    pivots: &[Pivots],
    rounder: &Rounder,
    turn: usize,
) -> Option<Multiple> {
    let rows_for =
        |(var, a): (Var, f64)| pivots[var.index()].others.iter().filter_map(move |&pivot| cancelling(a, pivot, used));
    let distance = |var: Var| if pivots[var.index()].capacity.is_some() { 0.0 } else { rounder.bound_distance(var) };
    let cancellable = sum.entries().iter().copied().filter(|&entry| rows_for(entry).next().is_some());
    let furthest = cancellable.max_by(|a, b| distance(a.0).total_cmp(&distance(b.0)))?;
    let choices = rows_for(furthest).take(3).take_while(|&(row, _)| rounder.slack(row) <= INTERIOR).count();
    rows_for(furthest).nth(turn % choices.max(1))
}
