//! Gomory mixed-integer cuts: the [rounding](crate::rounding) of the tableau rows of fractional variables.

use facetcut_engine::{Cuts, Point, Separator};

use crate::General;
use crate::rounding::Rounder;
use crate::tolerance::MULTIPLIER_NOISE;

const MAX_ROWS: usize = 200;

/// The nonzeros that one call may add up.
const MAX_WORK: usize = 500_000;

/// The family `gomory`.
pub fn gomory() -> impl Separator {
    General { name: "gomory", separate }
}

fn separate(point: &Point, cuts: &mut Cuts) {
    let distance = |var| (point[var] - f64::round(point[var])).abs();
    let mut vars: Vec<_> = point.model().vars().filter(|&var| point.is_integer(var) && distance(var) > 0.005).collect();
    vars.sort_by(|&a, &b| distance(b).total_cmp(&distance(a)));
    vars.truncate(MAX_ROWS);

    let (mut rounder, mut weights, mut work) = (Rounder::new(point), Vec::new(), 0);
    point.tableau_rows(&vars, |_, multipliers| {
        if work > MAX_WORK || point.should_stop() {
            return;
        }
        let largest = multipliers.iter().map(|(_, weight)| weight.abs()).fold(0.0, f64::max);
        weights.clear();
        weights.extend(multipliers.iter().filter(|(_, weight)| weight.abs() > MULTIPLIER_NOISE * largest));
        work += weights.iter().map(|&(row, _)| point.row(row).terms().len()).sum::<usize>();
        rounder.offer(&weights, 1.0, cuts);
    });
}
