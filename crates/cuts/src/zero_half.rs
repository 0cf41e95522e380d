//! Zero-half cuts: half the sum of some integer rows and bounds, rounded down (Koster, Zymolka and Kutschka, "Algorithms
//! to separate {0,1/2}-Chvatal-Gomory cuts").
//!
//! Measure each variable from its nearer bound. A sum of rows with an odd right-hand side gives a violated cut if the
//! rows' slacks and the values of the variables with an odd coefficient add up to less than 1. Gaussian elimination
//! modulo 2, on the largest values first and with the tightest rows as pivots, looks for such sums. The cut itself is
//! computed in integers, exactly.

use facetcut_engine::{Constraint, Cuts, Point, Separator, Var};
use rustc_hash::{FxHashMap, FxHashSet};

use crate::General;
use crate::rounding::Accumulator;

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

/// A sorted set, in which adding an element twice removes it.
type OddSet = Vec<u32>;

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
    sides: OddSet,
    /// The variables away from their bound that have an odd coefficient.
    odd_vars: OddSet,
    has_odd_rhs: bool,
    slack: f64,
}

fn separate(point: &Point, cuts: &mut Cuts) {
    let sides = usable_sides(point);
    let mut sums: Vec<_> = sides.iter().zip(0..).map(|(side, number)| modulo_two(point, side, number)).collect();
    let vars: Vec<_> = point.model().vars().collect();
    let distance = |var: u32| (point[vars[var as usize]] - nearer_bound(point, vars[var as usize])).abs();

    let mut sums_with: FxHashMap<u32, Vec<usize>> = FxHashMap::default();
    for (position, sum) in sums.iter().enumerate() {
        sum.odd_vars.iter().for_each(|&var| sums_with.entry(var).or_default().push(position));
    }
    let mut order: Vec<_> = sums_with.keys().copied().collect();
    order.sort_by(|&a, &b| distance(b).total_cmp(&distance(a)).then(a.cmp(&b)));

    let (mut seen, mut workspace) = (FxHashSet::default(), Accumulator::new(vars.len()));
    let mut examine = |sum: &Sum| {
        let is_cheap =
            sum.has_odd_rhs && sum.slack + sum.odd_vars.iter().map(|&var| distance(var)).sum::<f64>() < MAX_COST;
        if is_cheap && seen.len() < MAX_CUTS && seen.insert(sum.sides.clone()) {
            let members = sum.sides.iter().map(|&number| sides[number as usize]);
            round_half(point, members, &mut workspace).into_iter().for_each(|cut| _ = cuts.offer(cut));
        }
    };
    sums.iter().for_each(&mut examine);

    let mut is_pivot = vec![false; sums.len()];
    for var in order.into_iter().take_while(|_| !point.should_stop()) {
        let mut holders = sums_with.remove(&var).unwrap_or_default();
        holders.sort_unstable();
        holders.dedup();
        holders.retain(|&position| !is_pivot[position] && sums[position].odd_vars.binary_search(&var).is_ok());
        let burden =
            |position: usize| (sums[position].slack, sums[position].odd_vars.len() + sums[position].sides.len());
        let lighter = |&a: &usize, &b: &usize| burden(a).0.total_cmp(&burden(b).0).then(burden(a).1.cmp(&burden(b).1));
        let Some(pivot) = holders.iter().copied().min_by(lighter) else { continue };
        is_pivot[pivot] = true;
        for position in holders.into_iter().filter(|&position| position != pivot) {
            let [sum, pivot] = sums.get_disjoint_mut([position, pivot]).expect("two different sums");
            sum.sides = symmetric_difference(&sum.sides, &pivot.sides);
            sum.odd_vars = symmetric_difference(&sum.odd_vars, &pivot.odd_vars);
            sum.has_odd_rhs ^= pivot.has_odd_rhs;
            sum.slack = sum.sides.iter().map(|&number| sides[number as usize].slack).sum();
            for var in &pivot.odd_vars {
                sums_with.get_mut(var).into_iter().for_each(|holders| holders.push(position));
            }
            examine(sum);
        }
    }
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
        let side = Side { slack: if side.slack < 1e-7 { 0.0 } else { side.slack }, ..side };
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

fn modulo_two(point: &Point, side: &Side, number: u32) -> Sum {
    let (mut rhs, mut odd_vars) = (side.rhs, Vec::new());
    for &(var, a) in point.row(side.row).terms() {
        let bound = nearer_bound(point, var);
        rhs -= side.sign * a * bound;
        if a as i64 % 2 != 0 && (point[var] - bound).abs() > 1e-7 {
            odd_vars.push(var.index() as u32);
        }
    }
    Sum { sides: vec![number], odd_vars, has_odd_rhs: rhs as i64 % 2 != 0, slack: side.slack }
}

fn symmetric_difference(a: &[u32], b: &[u32]) -> OddSet {
    let mut result = Vec::with_capacity(a.len() + b.len());
    let (mut i, mut j) = (0, 0);
    while let (Some(&x), Some(&y)) = (a.get(i), b.get(j)) {
        if x != y {
            result.push(x.min(y));
        }
        i += usize::from(x <= y);
        j += usize::from(y <= x);
    }
    result.extend(a[i..].iter().chain(&b[j..]));
    result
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
