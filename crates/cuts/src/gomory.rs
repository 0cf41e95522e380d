//! Gomory mixed-integer cuts: the [rounding](crate::rounding) of the tableau rows of fractional variables.

use facetcut_engine::{Cuts, Point, Separator};

use crate::General;
use crate::rounding::{Anchoring, Rounder};
use crate::tolerance::MULTIPLIER_NOISE;

const MAX_ROWS: usize = 100;

/// A variable nearer to a whole number gives too shallow a cut.
const MIN_DISTANCE: f64 = 1e-3;

/// The family `gomory`.
pub fn gomory() -> impl Separator {
    General { name: "gomory", separate }
}

fn separate(point: &Point, cuts: &mut Cuts) {
    let distance = |var| (point[var] - f64::round(point[var])).abs();
    let mut vars: Vec<_> = point.integers().filter(|&var| distance(var) > MIN_DISTANCE).collect();
    vars.sort_by(|&a, &b| distance(b).total_cmp(&distance(a)));
    vars.truncate(MAX_ROWS);

    let (mut rounder, mut rows) = (Rounder::new(point), Vec::<Vec<_>>::new());
    point.tableau_rows(&vars, |_, multipliers| {
        let largest = multipliers.iter().map(|(_, weight)| weight.abs()).fold(0.0, f64::max);
        rows.push(
            multipliers.iter().copied().filter(|(_, weight)| weight.abs() > MULTIPLIER_NOISE * largest).collect(),
        );
    });
    // The shortest sums go first, since they are the cheapest and give the sparsest cuts.
    rows.sort_by_key(Vec::len);
    for weights in rows {
        if rounder.should_stop() {
            return;
        }
        for sign in [1.0, -1.0] {
            rounder.offer(&weights, sign, Anchoring::Nearest, cuts);
        }
    }
}
