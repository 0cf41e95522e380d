//! Zero-half cuts: half the sum of some integer rows and bounds, rounded down (Koster, Zymolka and Kutschka, "Algorithms
//! to separate {0,1/2}-Chvatal-Gomory cuts").
//!
//! Measure each variable from its nearer bound. A sum of rows with an odd right-hand side gives a violated cut if the
//! rows' slacks and the values of the variables with an odd coefficient add up to less than 1. Gaussian elimination
//! modulo 2, on the largest values first and with the tightest rows as pivots, looks for such sums. The cut itself is
//! computed in integers, exactly.

use facetcut_engine::transcript::{Multipliers, SplitReason};
use facetcut_engine::{Constraint, Cuts, Point, Separator, Var};
use facetcut_graph::BitSet;
use rustc_hash::{FxHashMap, FxHashSet};

use crate::General;
use crate::rounding::Accumulator;
use crate::tolerance::ZERO;

const MAX_ROWS: usize = 2_000;
const MAX_CUTS: usize = 100;

/// A sum must cost less than this, which leaves a violation of 0.025.
const MAX_COST: f64 = 0.95;

/// Sums of integers below this stay exact.
const MAX_NUMBER: f64 = 1e6;

/// The family `zero-half`.
pub fn zero_half() -> impl Separator {
    General { name: "zero-half", separate }
}

/// One side of a row: `sign * row <= rhs`.
#[derive(Clone, Copy)]
struct Side {
    row: usize,
    sign: f64,
    rhs: f64,
    slack: f64,
}

/// A sum of sides modulo 2.
struct Sum {
    sides: BitSet,
    /// The variables away from their bound that have an odd coefficient, by their rank.
    odd_vars: BitSet,
    has_odd_rhs: bool,
    slack: f64,
}

fn separate(point: &Point, cuts: &mut Cuts) {
    let sides = usable_sides(point);
    let first_slack = sides.partition_point(|side| side.slack == 0.0);
    let mut ranked: Vec<_> = sides.iter().flat_map(|side| odd_vars(point, side)).collect();
    ranked.sort_unstable();
    ranked.dedup();
    ranked.sort_by(|&a, &b| distance(point, b).total_cmp(&distance(point, a)));
    let distances: Vec<_> = ranked.iter().map(|&var| distance(point, var)).collect();
    let ranks: FxHashMap<_, _> = ranked.into_iter().zip(0..).collect();
    let modulo_two = |(number, side): (usize, &Side)| Sum {
        sides: BitSet::of(sides.len(), [number]),
        odd_vars: BitSet::of(ranks.len(), odd_vars(point, side).map(|var| ranks[&var])),
        has_odd_rhs: has_odd_rhs(point, side),
        slack: side.slack,
    };
    let mut sums: Vec<_> = sides.iter().enumerate().map(modulo_two).collect();

    let (mut seen, mut workspace) = (FxHashSet::default(), Accumulator::new(point.values().len()));
    // Returns whether there is room for more cuts.
    let mut examine = |sum: &Sum| {
        let add = |cost: f64, rank: usize| Some(cost + distances[rank]).filter(|&cost| cost < MAX_COST);
        let is_cheap =
            sum.has_odd_rhs && sum.slack < MAX_COST && sum.odd_vars.iter().try_fold(sum.slack, add).is_some();
        if is_cheap && seen.insert(sum.sides.clone()) {
            let members = || sum.sides.iter().map(|number| sides[number]);
            if let Some(cut) = round_half(point, members(), &mut workspace) {
                cuts.offer_split(cut.clone(), || reason(&cut, members()));
            }
        }
        seen.len() < MAX_CUTS
    };
    if !sums.iter().all(&mut examine) {
        return;
    }

    for rank in (0..ranks.len()).take_while(|_| !point.should_stop()) {
        let holders = sums.iter().enumerate().filter(|(_, sum)| sum.odd_vars.contains(rank));
        let burdens = holders.map(|(position, sum)| (position, sum.slack, sum.odd_vars.len() + sum.sides.len()));
        let Some((lightest, ..)) = burdens.min_by(|a, b| a.1.total_cmp(&b.1).then(a.2.cmp(&b.2))) else { continue };
        let pivot = sums.remove(lightest);
        for sum in sums.iter_mut().filter(|sum| sum.odd_vars.contains(rank)) {
            sum.sides.toggle(&pivot.sides);
            sum.odd_vars.toggle(&pivot.odd_vars);
            sum.has_odd_rhs ^= pivot.has_odd_rhs;
            // An empty `sum` would be -0, which sorts before the 0 of a lighter row.
            sum.slack = sum.sides.iter_from(first_slack).fold(0.0, |slack, number| slack + sides[number].slack);
            if !examine(sum) {
                return;
            }
        }
    }
}

fn distance(point: &Point, var: Var) -> f64 {
    (point[var] - nearer_bound(point, var)).abs()
}

fn nearer_bound(point: &Point, var: Var) -> f64 {
    let (lower, upper) = point.global_bounds(var);
    if point[var] - lower <= upper - point[var] { lower } else { upper }
}

fn is_small_integer(number: f64) -> bool {
    number.fract() == 0.0 && number.abs() < MAX_NUMBER
}

/// The tighter side of each all-integer row that is nearly tight, the tightest and shortest first.
fn usable_sides(point: &Point) -> Vec<Side> {
    let is_usable = |&(var, a): &(Var, f64)| {
        point.is_integer(var)
            && is_small_integer(a)
            && is_small_integer(a * nearer_bound(point, var))
            && nearer_bound(point, var).fract() == 0.0
    };
    let sides = (0..point.num_rows()).filter_map(|row| {
        let constraint = point.row(row);
        let activity = constraint.activity(point.values());
        let sides = constraint.sides().map(|(sign, rhs)| Side { row, sign, rhs, slack: rhs - sign * activity });
        let side = sides.min_by(|a, b| a.slack.total_cmp(&b.slack))?;
        let side = Side { slack: if side.slack < ZERO { 0.0 } else { side.slack }, ..side };
        let has_fraction = || constraint.terms().iter().any(|&(var, _)| point.is_fractional(var));
        (side.slack < MAX_COST
            && is_small_integer(side.rhs)
            && has_fraction()
            && constraint.terms().iter().all(is_usable))
        .then_some(side)
    });
    let mut sides: Vec<_> = sides.collect();
    let length = |side: &Side| point.row(side.row).terms().len();
    sides.sort_by(|a, b| a.slack.total_cmp(&b.slack).then(length(a).cmp(&length(b))));
    sides.truncate(MAX_ROWS);
    sides
}

fn odd_vars(point: &Point, side: &Side) -> impl Iterator<Item = Var> {
    let terms = point.row(side.row).terms().iter();
    terms.filter(|&&(var, a)| a as i64 % 2 != 0 && distance(point, var) > ZERO).map(|&(var, _)| var)
}

fn has_odd_rhs(point: &Point, side: &Side) -> bool {
    let at_bounds: f64 = point.row(side.row).terms().iter().map(|&(var, a)| a * nearer_bound(point, var)).sum();
    (side.rhs - side.sign * at_bounds) as i64 % 2 != 0
}

/// Adds the sides and, for each odd coefficient, the variable's nearer bound; then halves and rounds down. A cut with
/// many terms is not worth its place in the LP.
fn round_half(point: &Point, sides: impl Iterator<Item = Side>, sum: &mut Accumulator) -> Option<Constraint> {
    sum.clear();
    let mut rhs = 0.0;
    for side in sides {
        sum.add_row(point.row(side.row), side.sign);
        rhs += side.rhs;
    }
    let mut terms = Vec::new();
    for &(var, mut a) in sum.entries() {
        if a as i64 % 2 != 0 {
            let bound = nearer_bound(point, var);
            let sign = if bound == point.global_bounds(var).0 { -1.0 } else { 1.0 };
            a += sign;
            rhs += sign * bound;
        }
        terms.extend((a != 0.0).then_some((var, a / 2.0)));
    }
    (terms.len() <= crate::max_length(point)).then(|| Constraint::new(terms, f64::NEG_INFINITY, (rhs / 2.0).floor()))
}

/// The cut is one side of a split. On the other, the sum of the sides less the cut gives the cut again.
fn reason(cut: &Constraint, sides: impl Iterator<Item = Side>) -> SplitReason {
    let below = Multipliers { of_form: 1.0, of_rows: Vec::new() };
    let above = Multipliers { of_form: -1.0, of_rows: sides.map(|side| (side.row, side.sign)).collect() };
    SplitReason { form: cut.terms().to_vec(), at_most: cut.upper(), sides: [below, above] }
}
