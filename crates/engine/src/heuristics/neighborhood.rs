//! RINS: fix the integers on which the LP point and the incumbent agree, and search the rest (Danna, Rothberg and
//! Le Pape, "Exploring relaxation induced neighborhoods to improve MIP solutions"). Without an incumbent it is RENS:
//! each integer keeps the two values next to its LP value (Berthold, "RENS: the optimal rounding").

use rand::{Rng, SeedableRng};
use rand_pcg::Pcg64Mcg;

use crate::plugin::heuristic::{Heuristic, Solutions};
use crate::plugin::point::Point;
use crate::report::Status;
use crate::tolerance::INTEGRALITY;
use crate::var::BoundChange;

/// With fewer integers fixed, the neighbourhood is as hard as the problem.
const MIN_FIXED: f64 = 0.3;

/// An LP value this close to the incumbent's agrees with it.
const AGREEMENT: f64 = 0.1;

const NODES: u64 = 500;

/// The search may take this many times the pivots of a dive, at the root and in the tree.
const DIVES_AT_ROOT: u64 = 4;
const DIVES_IN_TREE: u64 = 5;

/// After a neighbourhood that was exhausted in vain the next is this much wider, and after one that was too large this
/// much narrower.
const FIXING_STEP: f64 = 0.1;

#[derive(Clone)]
pub(super) struct Rins {
    calls: u64,
    /// How far it goes beyond, or stays short of, the usual share of fixed variables.
    extra_fixing: f64,
    rng: Pcg64Mcg,
}

impl Rins {
    pub(super) fn new(seed: u64) -> Self {
        Self { calls: 0, extra_fixing: 0.0, rng: Pcg64Mcg::seed_from_u64(seed) }
    }

    /// The bounds of the neighbourhood, and the share of the unfixed integers that they fix.
    fn bounds(&mut self, point: &Point) -> (Vec<BoundChange>, f64) {
        // The first incumbent of a run is usually poor, so the first call looks around the LP point alone.
        let guide = point.incumbent().filter(|_| self.calls > 1);
        let (mut bounds, mut unfixed, mut fixed) = (Vec::new(), 0_u32, 0_u32);
        for var in point.integers() {
            let ((lower, upper), value) = (point.global_bounds(var), point[var]);
            if lower == upper {
                continue;
            }
            unfixed += 1;
            let (least, most) = match guide.map(|incumbent| incumbent[var.index()]) {
                None => ((value + INTEGRALITY).floor(), (value - INTEGRALITY).ceil()),
                Some(own) if (own - value).abs() < AGREEMENT && self.rng.random::<f64>() >= -self.extra_fixing => {
                    (own, own)
                }
                Some(own) if self.rng.random::<f64>() < self.extra_fixing => (own, own),
                Some(_) => continue,
            };
            let (least, most) = (least.round().clamp(lower, upper), most.round().clamp(lower, upper));
            bounds.extend([BoundChange::at_least(var, least), BoundChange::at_most(var, most)]);
            fixed += u32::from(least == most);
        }
        (bounds, f64::from(fixed) / f64::from(unfixed.max(1)))
    }
}

impl Heuristic for Rins {
    fn name(&self) -> &str {
        "rins"
    }

    fn search(&mut self, point: &Point, solutions: &mut Solutions) {
        self.calls += 1;
        let (bounds, fixed) = self.bounds(point);
        let pivots = point.pivot_allowance() * if point.depth() == 0 { DIVES_AT_ROOT } else { DIVES_IN_TREE };
        let mut change = FIXING_STEP;
        if fixed >= MIN_FIXED
            && let Some(neighborhood) = point.search_within(&bounds, NODES, pivots)
        {
            change = match neighborhood.status {
                Status::Optimal => 0.0,
                Status::Infeasible => -FIXING_STEP,
                _ => FIXING_STEP,
            };
            if let Some(values) = neighborhood.solution {
                solutions.offer(values);
            }
        }
        self.extra_fixing = (self.extra_fixing + change).clamp(-0.5, 0.8);
    }
}
