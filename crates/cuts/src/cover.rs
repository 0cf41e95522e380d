//! Lifted cover inequalities for the knapsack `sum a_j l_j <= b` over literals that each side of a row implies.
//!
//! A cover is a set that overfills the knapsack, so not all of it is true. It is lifted by the superadditive function
//! of Letchford and Souli ("On lifted cover inequalities: a new lifting procedure with unusual properties"): cut the
//! cover's weights off at the level `t` where they add up to `b`, and give an item the number of those weights, largest
//! first, that it strictly exceeds in sum.

use facetcut_engine::{Constraint, Cuts, Expr, Literal, Point, Separator};

use crate::General;
use crate::tolerance::{LEAST_REMAINDER, NEGLIGIBLE_VALUE, WEIGHT_MARGIN};

/// The family `cover`.
pub fn cover() -> impl Separator {
    General { name: "cover", separate }
}

#[derive(Clone, Copy)]
struct Item {
    literal: Literal,
    weight: f64,
    value: f64,
}

fn separate(point: &Point, cuts: &mut Cuts) {
    for row in point.model_rows().iter().filter(|row| row.terms().iter().any(|&(var, _)| point.is_fractional(var))) {
        for (sign, rhs) in row.sides() {
            let Some((mut items, capacity)) = knapsack(point, row, sign, rhs) else { continue };
            let by_value = |item: &Item| (1.0 - item.value, -item.weight);
            let by_ratio = |item: &Item| ((1.0 - item.value) / item.weight, -item.weight);
            for key in [by_ratio, by_value] {
                items.sort_by(|a, b| key(a).partial_cmp(&key(b)).unwrap_or(std::cmp::Ordering::Equal));
                lifted_cover(&items, capacity).into_iter().for_each(|cut| _ = cuts.offer(cut));
            }
        }
    }
}

/// Puts every variable that is not binary at its most favourable bound.
fn knapsack(point: &Point, row: &Constraint, sign: f64, rhs: f64) -> Option<(Vec<Item>, f64)> {
    let (mut items, mut capacity, mut size) = (Vec::new(), rhs, rhs.abs());
    for &(var, coefficient) in row.terms() {
        let (weight, (lower, upper)) = (sign * coefficient, point.global_bounds(var));
        let least = weight * if weight > 0.0 { lower } else { upper };
        capacity -= least;
        size += least.abs();
        if point.is_integer(var) && (lower, upper) == (0.0, 1.0) {
            let literal = if weight > 0.0 { Literal::new(var) } else { !Literal::new(var) };
            items.push(Item { literal, weight: weight.abs(), value: literal.value(point.values()) });
        }
    }
    capacity += (row.terms().len() + 2) as f64 * f64::EPSILON * size;
    let is_uniform = items.iter().all(|item| item.weight == items[0].weight);
    (capacity.is_finite() && capacity > LEAST_REMAINDER * size && !is_uniform).then_some((items, capacity))
}

/// Takes items in their order until they overfill, and drops those of least value that are not needed for that.
fn lifted_cover(items: &[Item], capacity: f64) -> Option<Constraint> {
    let margin = WEIGHT_MARGIN * capacity.max(1.0);
    let (mut cover, mut excess) = (Vec::new(), -capacity);
    for item in items.iter().filter(|item| item.value > NEGLIGIBLE_VALUE) {
        if excess <= 20.0 * margin {
            cover.push(*item);
            excess += item.weight;
        }
    }
    if excess <= 20.0 * margin {
        return None;
    }
    cover.sort_by(|a, b| a.value.total_cmp(&b.value));
    cover.retain(|item| {
        let is_needed = excess - item.weight <= 20.0 * margin;
        excess -= if is_needed { 0.0 } else { item.weight };
        is_needed
    });
    cover.sort_by(|a, b| b.weight.total_cmp(&a.weight));

    let level = level(&cover, capacity);
    let sums: Vec<_> = cover
        .iter()
        .scan(0.0, |total, item| {
            *total += item.weight.min(level);
            Some(*total)
        })
        .collect();
    let mut members: Vec<_> = cover.iter().map(|item| item.literal).collect();
    members.sort_unstable();
    let mut cut = Expr::new();
    for item in items {
        let exceeded = sums.partition_point(|&total| total + margin < item.weight);
        let coefficient = exceeded.max(usize::from(members.binary_search(&item.literal).is_ok()));
        cut += coefficient as f64 * Expr::from(item.literal);
    }
    Some(cut.at_most(cover.len() - 1))
}

/// The `t` with `sum min(a_j, t) = capacity` over the cover, whose weights descend.
fn level(cover: &[Item], capacity: f64) -> f64 {
    let mut left = capacity;
    for (position, item) in cover.iter().enumerate().rev() {
        let even_share = left / (position + 1) as f64;
        if item.weight >= even_share {
            return even_share;
        }
        left -= item.weight;
    }
    cover[0].weight
}
