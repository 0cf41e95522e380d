//! What a node of the tree still allows, and the least value of a Lagrangian there.

use std::fmt;

use super::saddle::Lagrangian;
use crate::bounds::fixed::{Fixed, ONE};
use crate::models::gain_levels::GainLevels;

/// What a tree branches on.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Quantity {
    /// The gain of the vertex of this rank.
    Gain(usize),
    /// N(t).
    Count(usize),
}

/// The quantity is at least the threshold, or else below it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Decision {
    pub(crate) quantity: Quantity,
    pub(crate) threshold: usize,
    pub(crate) is_up: bool,
}

impl Decision {
    pub(crate) fn opposite(self) -> Self {
        Self { is_up: !self.is_up, ..self }
    }
}

/// As a certificate states it.
impl fmt::Display for Decision {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.quantity {
            Quantity::Gain(v) => write!(f, "gain {}", v + 1)?,
            Quantity::Count(gain) => write!(f, "count {gain}")?,
        }
        write!(f, " {} {}", if self.is_up { ">=" } else { "<" }, self.threshold)
    }
}

/// The whole numbers from `least` to `most`. It is never empty.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Interval {
    pub(super) least: usize,
    pub(super) most: usize,
}

impl Interval {
    /// Whether it holds values below the threshold, and others.
    pub(super) fn is_split_by(self, threshold: usize) -> bool {
        self.least < threshold && threshold <= self.most
    }
}

#[derive(Clone)]
pub(super) struct Domain {
    /// By rank.
    pub(super) gains: Vec<Interval>,
    /// N(t) is at t - 1.
    pub(super) counts: Vec<Interval>,
}

impl Domain {
    pub(super) fn new(model: &GainLevels) -> Self {
        Self {
            gains: model.vertices.iter().map(|&v| Interval { least: 0, most: model.graph.degree(v) }).collect(),
            counts: (1..=model.max_gain).map(|gain| Interval { least: 0, most: model.max_count(gain) }).collect(),
        }
    }

    /// Both sides of the decision must be open.
    pub(super) fn decide(&mut self, Decision { quantity, threshold, is_up }: Decision) {
        let interval = match quantity {
            Quantity::Gain(v) => &mut self.gains[v],
            Quantity::Count(gain) => &mut self.counts[gain - 1],
        };
        debug_assert!(interval.is_split_by(threshold));
        if is_up { interval.least = threshold } else { interval.most = threshold - 1 }
    }

    /// The range of each of the model's columns.
    pub(super) fn columns(&self, model: &GainLevels) -> Vec<Interval> {
        let mut columns = self.counts.clone();
        for level in &model.levels {
            let z = |v: usize| Interval {
                least: usize::from(self.gains[v].least >= level.gain),
                most: usize::from(self.gains[v].most >= level.gain),
            };
            // S(1) covers every edge.
            let may_be_uncovered = usize::from(level.gain > 1);
            columns.extend(level.graph.vertices().map(z));
            columns.extend(level.graph.edges().iter().map(|&(v, w)| Interval {
                least: may_be_uncovered * (1 - z(v).most) * (1 - z(w).most),
                most: may_be_uncovered * (1 - z(v).least) * (1 - z(w).least),
            }));
        }
        columns
    }

    /// The least value of the Lagrangian. Each count and each vertex's gain is chosen as a whole, so the rows that nest
    /// the levels need no multipliers.
    pub(super) fn bound(&self, model: &GainLevels, lagrangian: &Lagrangian) -> Fixed {
        let (mut bound, columns) = (lagrangian.constant, self.columns(model));
        for j in model.levels.iter().flat_map(|level| level.u.clone()) {
            let cost = -lagrangian.prices[j];
            bound += cost * if cost < 0 { columns[j].most } else { columns[j].least } as Fixed;
        }
        self.clone().for_each_choice(model, lagrangian, |interval, costs| bound += least_cost(*interval, costs));
        bound
    }

    /// Takes from the ends of each interval the values that cost more than `allowance` above its cheapest.
    pub(super) fn tighten(&mut self, model: &GainLevels, lagrangian: &Lagrangian, allowance: Fixed) {
        debug_assert!(allowance >= 0);
        self.for_each_choice(model, lagrangian, |interval, costs| {
            let limit = least_cost(*interval, costs) + allowance;
            while costs[interval.least] > limit {
                interval.least += 1;
            }
            while costs[interval.most] > limit {
                interval.most -= 1;
            }
        });
    }

    /// Visits each interval, with what each value from 0 to its upper end adds to the Lagrangian.
    fn for_each_choice(
        &mut self,
        model: &GainLevels,
        Lagrangian { prices, .. }: &Lagrangian,
        mut visit: impl FnMut(&mut Interval, &[Fixed]),
    ) {
        let mut costs = Vec::new();
        for (interval, price) in self.counts.iter_mut().zip(prices) {
            costs.clear();
            costs.extend((0..=interval.most as Fixed).map(|count| ONE * count * (count + 1) / 2 - price * count));
            visit(interval, &costs);
        }
        for (v, interval) in self.gains.iter_mut().enumerate() {
            costs.clear();
            costs.push(0);
            let mut levels = model.levels.iter().peekable();
            for gain in 1..=interval.most {
                let price = levels.next_if(|level| level.gain == gain).map_or(0, |level| prices[level.z.start + v]);
                costs.push(costs[gain - 1] - price);
            }
            visit(interval, &costs);
        }
    }
}

fn least_cost(Interval { least, most }: Interval, costs: &[Fixed]) -> Fixed {
    costs[least..=most].iter().copied().fold(Fixed::MAX, Fixed::min)
}
