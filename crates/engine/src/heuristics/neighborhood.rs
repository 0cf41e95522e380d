//! Large neighbourhood search: fix most integers, and search the rest by branch-and-cut (Hendel, "Adaptive large neighborhood
//! search for mixed integer programming"). Each kind of neighbourhood learns how large it can afford to be.

use rand::seq::{IndexedRandom, SliceRandom};
use rand::{RngExt, SeedableRng};
use rand_pcg::Pcg64Mcg;

use crate::heuristics::columns::Columns;
use crate::plugin::heuristic::{Heuristic, Solutions};
use crate::plugin::point::Point;
use crate::report::Status;
use crate::tolerance::INTEGRALITY;
use crate::var::{BoundChange, Var};

/// An LP value this close to the incumbent's agrees with it.
const AGREEMENT: f64 = 0.1;

/// One search may take this many nodes, and the pivots of this many dives.
const NODES: u64 = 500;
const DIVES_PER_SEARCH: u64 = 2;

/// The share of the integers that stay free: at first, and its limits.
const FIRST_FREE_SHARE: f64 = 0.35;
const FREE_SHARES: (f64, f64) = (0.01, 0.9);

/// After a neighbourhood that was exhausted the next is wider by this factor, and after one that was too large narrower.
const GROWTH: f64 = 1.4;

/// A region takes at most this many variables from one row at a time, or a long row would fill it.
const VARS_PER_ROW: usize = 30;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Kind {
    /// Around the LP point, as far as propagation allows (Berthold, "RENS: the optimal rounding").
    Rens,
    /// Where the LP point and the incumbent differ, and what shares rows with that (Danna, Rothberg and Le Pape, "Exploring
    /// relaxation induced neighborhoods to improve MIP solutions").
    Rins,
    /// The same, with the variables of least reduced cost.
    Cheapest,
    /// A connected region of the model around a random variable.
    Region,
    /// Only variables that the incumbent uses are fixed, outside a region. That suits assignments and partitions.
    Support,
}

#[derive(Clone)]
pub(super) struct Neighborhoods {
    pub(super) kind: Kind,
    free_share: f64,
    rng: Pcg64Mcg,
}

impl Neighborhoods {
    pub(super) fn new(kind: Kind, seed: u64) -> Self {
        Self { kind, free_share: FIRST_FREE_SHARE, rng: Pcg64Mcg::seed_from_u64(seed ^ (kind as u64) << 32) }
    }

    fn bounds(&mut self, point: &Point) -> Option<Vec<BoundChange>> {
        let mut open: Vec<_> = point.integers().filter(|&var| is_open(point.global_bounds(var))).collect();
        open.shuffle(&mut self.rng);
        if self.kind == Kind::Rens {
            return self.around_the_point(point, open);
        }
        let incumbent = point.incumbent()?;
        let differs = |var: Var| (incumbent[var.index()] - point[var]).abs() >= AGREEMENT;
        let seeds = match self.kind {
            Kind::Rins => open.iter().copied().filter(|&var| differs(var)).collect(),
            _ => Vec::new(),
        };
        if self.kind == Kind::Support {
            open.retain(|&var| incumbent[var.index()] > point.global_bounds(var).0);
        }
        let free = (self.free_share * open.len() as f64).ceil() as usize;
        let fixed = if self.kind == Kind::Cheapest {
            let price = |var: Var| if differs(var) { -1.0 } else { point.reduced_cost(var).map_or(0.0, f64::abs) };
            open.sort_by(|&a, &b| price(a).total_cmp(&price(b)));
            open.split_off(free)
        } else {
            self.outside_a_region(point, open, seeds, free)
        };
        // The incumbent need not lie within the bounds that hold for better solutions.
        let value = |var: Var| incumbent[var.index()].clamp(point.global_bounds(var).0, point.global_bounds(var).1);
        Some(fixed.into_iter().flat_map(|var| BoundChange::fixing(var, value(var).round())).collect())
    }

    /// Fixes the integers in a dive, the surest first, until few enough are free. The LP follows the fractional ones.
    fn around_the_point(&mut self, point: &Point, mut open: Vec<Var>) -> Option<Vec<BoundChange>> {
        const BATCHES: usize = 20;
        let (mut dive, all) = (point.dive()?, open.clone());
        let free = (self.free_share * open.len() as f64) as usize;
        let price = |var: Var| point.reduced_cost(var).map_or(0.0, f64::abs);
        open.sort_by(|&a, &b| price(b).total_cmp(&price(a)));
        loop {
            open.retain(|&var| is_open(dive.bounds(var)));
            if open.len() <= free {
                break;
            }
            // Among whole values the nonzeros come first: they decide more, and leave the others a way out.
            let doubt = |var: Var| match (dive[var] - dive[var].round()).abs() {
                distance if distance > INTEGRALITY => distance + if dive[var] < 0.5 { 0.5 } else { 0.0 },
                _ if dive[var].round() == 0.0 || price(var) == 0.0 => 0.0,
                _ => -1.0,
            };
            open.sort_by(|&a, &b| doubt(a).total_cmp(&doubt(b)));
            let mut has_moved = false;
            for &var in open.iter().take(all.len().div_ceil(BATCHES).min(open.len() - free)) {
                let (lower, upper) = dive.bounds(var);
                let value = if lower == 0.0 && dive[var] > INTEGRALITY {
                    dive[var].round().max(1.0)
                } else {
                    dive[var].round()
                };
                let value = value.clamp(lower, upper);
                has_moved |= (value - dive[var]).abs() > INTEGRALITY;
                let other = if value > lower {
                    BoundChange::at_most(var, value - 1.0)
                } else {
                    BoundChange::at_least(var, value + 1.0)
                };
                if !dive.tighten(&BoundChange::fixing(var, value)) && !dive.tighten(&[other]) {
                    self.free_share *= GROWTH;
                    return None;
                }
            }
            if has_moved && !dive.solve() {
                self.free_share *= GROWTH;
                return None;
            }
        }
        let within =
            |var: Var| [BoundChange::at_least(var, dive.bounds(var).0), BoundChange::at_most(var, dive.bounds(var).1)];
        Some(all.into_iter().flat_map(within).collect())
    }

    /// Grows a region from the seeds along the rows until it holds `free` of the candidates, and returns the others.
    fn outside_a_region(
        &mut self,
        point: &Point,
        mut candidates: Vec<Var>,
        seeds: Vec<Var>,
        mut free: usize,
    ) -> Vec<Var> {
        let (columns, rows) = (Columns::new(point), point.model_rows());
        let mut is_candidate = vec![false; point.values().len()];
        for var in &candidates {
            is_candidate[var.index()] = true;
        }
        let (mut is_inside, mut is_spent) = (vec![false; is_candidate.len()], vec![false; rows.len()]);
        let (mut waiting, mut frontier) = (seeds, Vec::new());
        let mut new_seeds = candidates.iter().copied();
        while free > 0 {
            if let Some(var) = waiting.pop() {
                if !std::mem::replace(&mut is_inside[var.index()], true) {
                    free -= usize::from(is_candidate[var.index()]);
                    let unseen = columns
                        .of(var)
                        .iter()
                        .filter(|&&(row, _)| !std::mem::replace(&mut is_spent[row as usize], true));
                    frontier.extend(unseen.map(|&(row, _)| row));
                }
            } else if frontier.is_empty() {
                waiting.extend(new_seeds.next());
            } else {
                let terms = rows[frontier.swap_remove(self.rng.random_range(0..frontier.len())) as usize].terms();
                waiting.extend(terms.sample(&mut self.rng, VARS_PER_ROW).map(|&(var, _)| var));
            }
        }
        candidates.retain(|var| !is_inside[var.index()]);
        candidates
    }
}

fn is_open((lower, upper): (f64, f64)) -> bool {
    lower < upper
}

impl Heuristic for Neighborhoods {
    fn name(&self) -> &str {
        "rins"
    }

    fn search(&mut self, point: &Point, solutions: &mut Solutions) {
        let pivots = DIVES_PER_SEARCH * point.pivot_allowance();
        if let Some(bounds) = self.bounds(point)
            && let Some(neighborhood) = point.search_within(&bounds, NODES, pivots)
        {
            self.free_share *= match (neighborhood.status, &neighborhood.solution) {
                (Status::Optimal | Status::Infeasible, None) => GROWTH,
                (_, None) => 1.0 / GROWTH,
                (_, Some(_)) => 1.0,
            };
            neighborhood.solution.into_iter().for_each(|values| solutions.offer(values));
        }
        self.free_share = self.free_share.clamp(FREE_SHARES.0, FREE_SHARES.1);
    }
}
