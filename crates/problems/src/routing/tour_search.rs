//! An iterated local search for tours.
//!
//! Its main move swaps two adjacent stretches of the tour. That is Or-opt without a limit on the length, and it reverses
//! nothing, so it serves asymmetric distances too. Symmetric distances add 2-opt. Moves are sought among near cities, from
//! a queue of the cities whose legs have changed. A kick is a double bridge, and is undone if the tour
//! comes out longer.

use std::collections::VecDeque;

use facetcut_engine::Budget;
use facetcut_formats::Cities;
use facetcut_study::Settings;
use rand::{RngExt, SeedableRng};
use rand_pcg::Pcg64Mcg;

use super::tour::{Direction, Tour};
use super::{Link, reachable};
use crate::tolerances::TOUR_GAIN;

/// The kicks for each city on a tour that an LP point suggests.
pub(super) const POLISH: usize = 1;

/// The kicks for each city before branch-and-cut.
pub(super) const BRIEF: usize = 30;

/// The kicks for each city when the search is all there is.
pub(super) const THOROUGH: usize = 500;

/// More cities than this get no more kicks.
const FULL_EFFORT_CITIES: usize = 2_000;

const NEAR_CITIES: usize = 10;

/// The longest stretch of a kick, drawn from this list. The rare long kicks change the order of whole clusters.
const LONGEST_BRIDGES: [usize; 8] = [10, 10, 30, 30, 30, 30, 100, 400];

/// Distances are kept in a table for up to this many cities, which takes 32 MB.
const MOST_CITIES_IN_A_TABLE: usize = 2_000;

type Distance<'a> = Box<dyn Fn(usize, usize) -> f64 + Send + 'a>;

pub(super) struct TourSearch<'a> {
    distance: Distance<'a>,
    /// The distances row by row, or empty if there are too many.
    table: Vec<f64>,
    directions: &'static [Direction],
    /// Each city's nearest successors with their distances, the nearest first.
    near: Vec<Vec<(usize, f64)>>,
    budget: Budget,
    rng: Pcg64Mcg,
}

/// Distances between all cities, under which a missing link is too dear to take and a fixed one too cheap to leave.
fn penalized(cities: &Cities) -> impl Fn(usize, usize) -> f64 + Send {
    let (n, fixed) = (cities.names().len(), cities.fixed_links());
    let farthest = |u: usize| reachable(cities, u).map(|(_, distance)| distance.abs()).fold(1.0, f64::max);
    let is_plain = cities.links().is_none() && fixed.is_empty();
    let penalty = if is_plain { 0.0 } else { 2.0 * (0..n).map(farthest).sum::<f64>() };
    move |u, v| {
        let is_fixed = fixed.contains(&(u, v)) || cities.is_symmetric() && fixed.contains(&(v, u));
        cities.distance(u, v).map_or(penalty, |distance| if is_fixed { distance - penalty } else { distance })
    }
}

impl<'a> TourSearch<'a> {
    pub(super) fn of_cities(cities: &'a Cities, settings: &Settings) -> Self {
        Self::new(cities, cities.names().len(), Box::new(penalized(cities)), settings)
    }

    /// The search for a path through all cities: a tour through them and one more, which is at distance 0 from all.
    pub(super) fn of_paths(cities: &'a Cities, settings: &Settings) -> Self {
        let (n, distance) = (cities.names().len(), penalized(cities));
        Self::new(cities, n + 1, Box::new(move |u, v| if u.max(v) == n { 0.0 } else { distance(u, v) }), settings)
    }

    fn new(cities: &Cities, n: usize, distance: Distance<'a>, settings: &Settings) -> Self {
        let nearest = |u: usize| {
            let others = (0..if settings.budget.should_stop() { 0 } else { n }).filter(|&v| v != u);
            let mut near: Vec<_> = others.map(|v| (v, distance(u, v))).collect();
            // Ties go to the cities that follow, so that equidistant cities do not all prefer the same few.
            let by_distance =
                |a: &(usize, f64), b: &(usize, f64)| a.1.total_cmp(&b.1).then((a.0 < u, a.0).cmp(&(b.0 < u, b.0)));
            if near.len() > NEAR_CITIES {
                near.select_nth_unstable_by(NEAR_CITIES, by_distance);
                near = near[..NEAR_CITIES].to_vec();
            }
            near.sort_unstable_by(by_distance);
            near
        };
        let cells = 0..if n <= MOST_CITIES_IN_A_TABLE { n * n } else { 0 };
        Self {
            table: cells.map(|cell| distance(cell / n, cell % n)).collect(),
            near: (0..n).map(nearest).collect(),
            distance,
            directions: if cities.is_symmetric() {
                &[Direction::Forward, Direction::Backward]
            } else {
                &[Direction::Forward]
            },
            budget: settings.budget.clone(),
            rng: Pcg64Mcg::seed_from_u64(settings.seed),
        }
    }

    #[inline]
    fn distance(&self, u: usize, v: usize) -> f64 {
        self.table.get(u * self.near.len() + v).copied().unwrap_or_else(|| (self.distance)(u, v))
    }

    /// A good tour from city 0. Its construction follows the `hints`, links with a weight, where it can.
    pub(super) fn run(&mut self, hints: &[(Link, f64)], kicks_per_city: usize) -> Vec<usize> {
        let (n, mut tour) = (self.near.len(), Tour::new(self.construct(hints)));
        let mut queue = Queue { cities: (0..n).collect(), is_waiting: vec![true; n] };
        self.descend(&mut tour, &mut queue);
        let kicks = if n > 4 { kicks_per_city * n.min(FULL_EFFORT_CITIES) } else { 0 };
        for _ in 0..kicks {
            if self.budget.should_stop() {
                break;
            }
            tour.reversals.clear();
            let loss = self.kick(&mut tour, &mut queue);
            if self.descend(&mut tour, &mut queue) < loss {
                tour.undo();
            }
        }
        tour.order.rotate_left(tour.positions[0]);
        tour.order
    }

    /// Walks along the heaviest hint to a new city, or else to the nearest one.
    fn construct(&mut self, hints: &[(Link, f64)]) -> Vec<usize> {
        let (n, mut hints) = (self.near.len(), hints.to_vec());
        hints.sort_by(|(_, weight_a), (_, weight_b)| weight_b.total_cmp(weight_a));
        let mut hinted = vec![Vec::new(); n];
        for ((u, v), _) in hints {
            hinted[u].push(v);
            if self.directions.contains(&Direction::Backward) {
                hinted[v].push(u);
            }
        }
        let (mut order, mut is_visited) = (Vec::new(), vec![false; n]);
        let mut next = Some(self.rng.random_range(0..n));
        while let Some(u) = next.filter(|_| !self.budget.should_stop()) {
            order.push(u);
            is_visited[u] = true;
            let mut favorites = hinted[u].iter().copied().chain(self.near[u].iter().map(|&(v, _)| v));
            next = favorites.find(|&v| !is_visited[v]).or_else(|| {
                let others = (0..n).filter(|&v| !is_visited[v]).map(|v| (self.distance(u, v), v));
                others.min_by(|a, b| a.0.total_cmp(&b.0)).map(|(_, v)| v)
            });
        }
        order.extend((0..n).filter(|&v| !is_visited[v]));
        order
    }

    /// Turns the stretches A B C D into A D C B, and returns how much longer that is.
    fn kick(&mut self, tour: &mut Tour, queue: &mut Queue) -> f64 {
        let n = tour.order.len();
        let longest = LONGEST_BRIDGES[self.rng.random_range(0..LONGEST_BRIDGES.len())].min((n - 1) / 3);
        let lengths = [(); 3].map(|()| self.rng.random_range(1..=longest));
        let (before, total) = (self.rng.random_range(0..n), lengths.iter().sum());
        let mut legs_at = |tour: &Tour, offsets: [usize; 4]| -> f64 {
            let legs = offsets
                .map(|offset| tour.order[tour.wrap(before + offset)])
                .map(|u| [u, tour.next(u, Direction::Forward)]);
            queue.extend(legs.as_flattened());
            legs.iter().map(|&[u, v]| self.distance(u, v)).sum()
        };
        let old = legs_at(tour, [0, lengths[0], lengths[0] + lengths[1], total]);
        tour.reorder(before + 1, &lengths);
        legs_at(tour, [0, lengths[2], lengths[2] + lengths[1], total]) - old
    }

    /// Makes improving moves until the queue is empty, and returns their gain.
    fn descend(&self, tour: &mut Tour, queue: &mut Queue) -> f64 {
        let (mut gain, mut visits) = (0.0, 0_usize);
        while let Some(city) = queue.pop() {
            gain +=
                self.directions.iter().find_map(|&direction| self.improve(tour, queue, city, direction)).unwrap_or(0.0);
            visits += 1;
            if visits.is_multiple_of(1 << 10) && self.budget.should_stop() {
                break;
            }
        }
        gain
    }

    /// Makes the first improving move that replaces the leg from `a` by a shorter one. A name with a 2 is the successor.
    fn improve(&self, tour: &mut Tour, queue: &mut Queue, a: usize, direction: Direction) -> Option<f64> {
        let a2 = tour.next(a, direction);
        let leg = self.distance(a, a2);
        let is_gain =
            |gain: f64, lengths: [f64; 3]| gain > TOUR_GAIN * lengths.iter().map(|length| length.abs()).sum::<f64>();
        for &(b2, shortcut) in self.near[a].iter().take_while(|&&(_, distance)| distance < leg) {
            if self.directions.len() == 2 {
                let after = tour.next(b2, direction);
                let (removed, added) = (self.distance(b2, after), self.distance(a2, after));
                let gain = leg - shortcut + removed - added;
                if after != a && is_gain(gain, [leg, shortcut, removed]) {
                    tour.two_opt([a, b2].map(|city| tour.cut(city, direction)));
                    queue.extend(&[a, a2, b2, after]);
                    return Some(gain);
                }
            }
            let b = tour.previous(b2, direction);
            let open_gain = leg - shortcut + self.distance(b, b2);
            for &(c2, bridge) in self.near[b].iter().take_while(|&&(_, distance)| distance < open_gain) {
                let c = tour.previous(c2, direction);
                if tour.steps(a2, c2, direction) <= tour.steps(a2, b2, direction) {
                    continue;
                }
                let gain = open_gain - bridge + self.distance(c, c2) - self.distance(c, a2);
                if is_gain(
                    gain,
                    [leg.abs() + shortcut.abs() + bridge.abs(), self.distance(b, b2), self.distance(c, c2)],
                ) {
                    tour.swap_stretches([a, b, c].map(|city| tour.cut(city, direction)));
                    queue.extend(&[a, a2, b, b2, c, c2]);
                    return Some(gain);
                }
            }
        }
        None
    }
}

/// The cities from which a move may be possible.
struct Queue {
    cities: VecDeque<usize>,
    is_waiting: Vec<bool>,
}

impl Queue {
    fn extend(&mut self, cities: &[usize]) {
        self.cities.extend(cities.iter().filter(|&&city| !std::mem::replace(&mut self.is_waiting[city], true)));
    }

    fn pop(&mut self) -> Option<usize> {
        self.cities.pop_front().inspect(|&city| self.is_waiting[city] = false)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn moves_and_kicks_change_the_length_by_what_they_claim() {
        for seed in 0..100 {
            let (mut rng, n) = (Pcg64Mcg::seed_from_u64(seed), 5 + seed as usize / 4);
            let table: Vec<f64> = (0..n * n).map(|_| rng.random_range(-9..99).into()).collect();
            let cell = |u: usize, v: usize| if seed % 2 == 0 { u * n + v } else { u.min(v) * n + u.max(v) };
            let cities = Cities::complete(n, |u, v| table[cell(u, v)]);
            let length = |tour: &Tour| (0..n).map(|u| table[cell(u, tour.next(u, Direction::Forward))]).sum::<f64>();

            let (mut search, mut tour) =
                (TourSearch::of_cities(&cities, &Settings::default()), Tour::new((0..n).collect()));
            let mut queue = Queue { cities: VecDeque::new(), is_waiting: vec![false; n] };
            for round in 0..20 {
                let (before, order) = (length(&tour), tour.order.clone());
                tour.reversals.clear();
                let change = search.kick(&mut tour, &mut queue) - search.descend(&mut tour, &mut queue);
                assert_eq!(length(&tour), before + change, "seed {seed}");
                if round % 2 == 1 {
                    tour.undo();
                    assert_eq!(tour.order, order, "seed {seed}");
                }
            }
        }
    }
}
