//! Mixed-integer rounding cuts from short sums of the model's rows.
//!
//! From each tight row, a continuous variable that lies strictly between its bounds is cancelled by another tight row,
//! and so on, and each sum is [rounded](crate::rounding). On flow models the sums are sets of nodes, and on lot-sizing
//! models runs of periods.

use facetcut_engine::{Cuts, Point, Separator, Var};

use crate::General;
use crate::rounding::{Accumulator, Rounder};
use crate::tolerance::INTERIOR;

const MAX_ROWS_IN_A_SUM: usize = 6;

/// A row with more slack than this, in units of its largest coefficient, cannot give a violated cut.
const MAX_SLACK: f64 = 0.1;

/// The range of the weights in one sum.
const MAX_WEIGHT: f64 = 1e4;

/// The nonzeros that one call may add up.
const MAX_WORK: usize = 500_000;

/// The family `mir`.
pub fn mir() -> impl Separator {
    General { name: "mir", separate }
}

/// The tight rows that hold each continuous variable that lies strictly between its bounds, with its coefficient.
type Pivots = Vec<Vec<(usize, f64)>>;

fn separate(point: &Point, cuts: &mut Cuts) {
    let mut rounder = Rounder::new(point);
    let is_tight = |row: usize| {
        let largest = point.row(row).terms().iter().map(|(_, a)| a.abs()).fold(0.0, f64::max);
        rounder.slack(row) <= MAX_SLACK * largest
    };
    let mut tight: Vec<_> = (0..point.model_rows().len()).filter(|&row| is_tight(row)).collect();
    tight.sort_by_key(|&row| (rounder.slack(row) > INTERIOR, point.row(row).terms().len()));
    let mut pivots: Pivots = vec![Vec::new(); point.values().len()];
    for &row in &tight {
        for &(var, a) in point.row(row).terms() {
            if !point.is_integer(var) && rounder.bound_distance(var) > INTERIOR {
                pivots[var.index()].push((row, a));
            }
        }
    }

    let (mut sum, mut work) = (Accumulator::new(point.values().len()), 0);
    for &start in &tight {
        if work > MAX_WORK || point.should_stop() {
            return;
        }
        let mut weights = Vec::new();
        let mut next = Some((start, 1.0));
        sum.clear();
        while let Some((row, weight)) = next.filter(|_| weights.len() < MAX_ROWS_IN_A_SUM) {
            weights.push((row, weight));
            sum.add_row(point.row(row), weight);
            work += sum.len();
            if sum.entries().iter().any(|&(var, _)| !point.is_integer(var) || point.is_fractional(var)) {
                [1.0, -1.0].into_iter().for_each(|sign| rounder.offer(&weights, sign, cuts));
            }
            next = next_row(&sum, &weights, &pivots, &rounder, point.round() + start);
        }
    }
}

/// The row and weight that cancel the continuous variable furthest from its bounds. Among the best few rows `turn`
/// decides, so that later rounds try other sums.
fn next_row(
    sum: &Accumulator,
    used: &[(usize, f64)],
    pivots: &Pivots,
    rounder: &Rounder,
    turn: usize,
) -> Option<(usize, f64)> {
    let rows_for = |(var, a): (Var, f64)| {
        let unused = pivots[var.index()].iter().filter(|(row, _)| used.iter().all(|(taken, _)| taken != row));
        unused
            .map(move |&(row, b)| (row, -a / b))
            .filter(|(_, weight)| (1.0 / MAX_WEIGHT..MAX_WEIGHT).contains(&weight.abs()))
    };
    let cancellable = sum.entries().iter().copied().filter(|&entry| rows_for(entry).next().is_some());
    let furthest = cancellable.max_by(|a, b| rounder.bound_distance(a.0).total_cmp(&rounder.bound_distance(b.0)))?;
    let choices = rows_for(furthest).take(3).take_while(|&(row, _)| rounder.slack(row) <= INTERIOR).count();
    rows_for(furthest).nth(turn % choices.max(1))
}
