//! The bound that a dual point proves, in whole numbers.
//!
//! The multipliers of the star rows are rounded, and raised until each link's four cover its gain. A match then earns at
//! most the sum of its own, which is its profit. What is left is an assignment, which any prices on the vertices of H bound.

use super::program::{BLOCK, Program};

/// The multipliers count in these parts of a unit of weight.
pub(super) const SCALE: i64 = 1024;
/// No multiplier or price is taken to be larger than this, so no sum overflows.
const LARGEST: i64 = 1 << 36;
/// The price of a required line that has no match, which outweighs all others together.
const WITHOUT_MATCH: i64 = -(1 << 52);

pub(super) struct DualBound {
    pub(super) multipliers: Vec<i64>,
    /// For each line of H its price, and for each line of G the most that it earns at those prices.
    pub(super) prices: Vec<i64>,
    /// For each match, by how much the bound falls if it is taken.
    pub(super) reduced_costs: Vec<i64>,
    /// [`SCALE`] times a bound on the gain. It is negative if a required vertex of G has no match.
    pub(super) value: i64,
}

impl DualBound {
    /// The program's dual point counts in units of `scale`.
    pub(super) fn new(program: &Program, scale: f32) -> Self {
        let whole = |&dual: &f32| ((dual * scale * SCALE as f32) as i64).clamp(-LARGEST, LARGEST);
        let mut multipliers: Vec<_> = program.point.stars.iter().map(|dual| whole(dual).max(0)).collect();
        for link in &program.links {
            let covered: i64 = link.stars.iter().map(|&star| multipliers[star as usize]).sum();
            let lack = (SCALE * i64::from(link.gain) - covered).max(0);
            for star in link.stars {
                multipliers[star as usize] += (lack + 3) / 4;
            }
        }
        let mut profits = vec![0; program.matches.len()];
        for (block, multipliers) in program.blocks.iter().zip(multipliers.as_chunks::<BLOCK>().0) {
            profits[block.owner as usize] += multipliers.iter().sum::<i64>();
        }

        // Each side in turn takes the least prices that cover the profits, given those of the other.
        let n = program.is_required.len() / 2;
        let mut prices: Vec<_> = program.point.lines.iter().map(whole).collect();
        for side in [0, 1, 0] {
            for price in &mut prices {
                *price = (*price).clamp(-LARGEST, LARGEST);
            }
            for (price, &is_required) in prices.iter_mut().zip(&program.is_required).skip(side * n).take(n) {
                *price = if is_required { WITHOUT_MATCH } else { 0 };
            }
            for (one, profit) in program.matches.iter().zip(&profits) {
                let (own, other) = (one.lines[side] as usize, one.lines[1 - side] as usize);
                prices[own] = prices[own].max(profit - prices[other]);
            }
        }
        let mut reduced_costs = profits;
        for (one, cost) in program.matches.iter().zip(&mut reduced_costs) {
            *cost = prices[one.lines[0] as usize] + prices[one.lines[1] as usize] - *cost;
            debug_assert!(*cost >= 0);
        }
        Self { multipliers, value: prices.iter().sum(), prices, reduced_costs }
    }
}
