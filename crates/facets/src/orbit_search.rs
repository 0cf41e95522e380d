//! A class as a separator: the search of its orbit for violated members.
//!
//! A small orbit is listed and scanned. In a large one, members climb: each step applies the *move* that raises the
//! violation most. The moves are the group's generators and their conjugates, such as all exchanges of two vertices.

use facetcut_hull::{Control, Orbits, Symmetry, Vector};
use indexmap::IndexSet;
use rand::SeedableRng;
use rand::seq::IndexedRandom;
use rand_pcg::Pcg64;

use crate::tolerance::VIOLATION;

/// The memory for listing one orbit, which is some tens of thousands of members, and for listing all.
const ORBIT_BYTES: usize = 8 << 20;
const ALL_ORBITS_BYTES: usize = 48 << 20;

/// A generator with more conjugates than this moves too much to be a fine step.
const MAX_CONJUGATES: usize = 768;
const MAX_MOVES: usize = 1536;

/// The climbs in one search of a class, and the random moves with which all but the first begin.
const CLIMBS: usize = 8;
const SCRAMBLING_MOVES: usize = 6;

/// After each search in vain a class rests twice as long, up to this power of two of rounds.
const MAX_REST_EXPONENT: u32 = 5;

const CUTS_PER_CLASS: usize = 40;

/// Classes of inequalities under one group.
pub(crate) struct OrbitSearch {
    listed: Orbits,
    listing_bytes_left: usize,
    /// Made when the first orbit turns out too large to list.
    moves: Option<Vec<Symmetry>>,
    classes: Vec<Class>,
    rounds: usize,
    rng: Pcg64,
}

struct Class {
    /// Its number among the listed orbits.
    orbit: Option<usize>,
    /// For an orbit that is not listed: the members met so far.
    met: IndexSet<Vector>,
    searches_in_vain: u32,
}

impl OrbitSearch {
    pub(crate) fn new(generators: Vec<Symmetry>, seed: u64) -> Self {
        let (listed, rng) = (Orbits::new(generators), Pcg64::seed_from_u64(seed));
        Self { listed, listing_bytes_left: ALL_ORBITS_BYTES, moves: None, classes: Vec::new(), rounds: 0, rng }
    }

    pub(crate) fn generators(&self) -> &[Symmetry] {
        self.listed.generators()
    }

    /// Adds the class of these members, of which there is at least one.
    pub(crate) fn add(&mut self, members: Vec<Vector>, should_stop: &(dyn Fn() -> bool + Sync)) {
        let bytes_per_member = Control::bytes_per_vector(members[0].length());
        let listed_bytes = self.listed.num_members() * bytes_per_member;
        let room = if self.listing_bytes_left > 0 { ORBIT_BYTES } else { ORBIT_BYTES / 64 };
        let control = Control { should_stop, memory_bytes: listed_bytes + room, ..Control::default() };
        let orbit = self.listed.insert(members[0].clone(), &control).ok().and_then(|_| self.listed.find(&members[0]));
        // An attempt that fails has cost as much as one that fills its room.
        let spent = orbit.map_or(room, |orbit| self.listed.orbit(orbit).len() * bytes_per_member);
        self.listing_bytes_left = self.listing_bytes_left.saturating_sub(spent);
        if orbit.is_none() && self.moves.is_none() {
            self.moves = Some(moves(self.listed.generators(), should_stop));
        }
        self.classes.push(Class { orbit, met: members.into_iter().collect(), searches_in_vain: 0 });
    }

    /// All members of a class if it is listed, and otherwise those met so far.
    pub(crate) fn members(&self, class: usize) -> Vec<&Vector> {
        match self.classes[class].orbit {
            Some(orbit) => self.listed.orbit(orbit).collect(),
            None => self.classes[class].met.iter().collect(),
        }
    }

    /// The size of a class, if it is listed.
    pub(crate) fn size(&self, class: usize) -> Option<usize> {
        self.classes[class].orbit.map(|orbit| self.listed.orbit(orbit).len())
    }

    /// Members of any class that a point violates.
    pub(crate) fn violated(&mut self, point: &[f64], should_stop: &dyn Fn() -> bool) -> Vec<Vector> {
        self.rounds += 1;
        let moves = self.moves.as_deref().unwrap_or_default();
        let climber = Climber { point, moves, images: moves.iter().map(|step| step.of_point(point)).collect() };
        let mut cuts = Vec::new();
        for (number, class) in self.classes.iter_mut().enumerate().take_while(|_| !should_stop()) {
            if let Some(orbit) = class.orbit {
                cuts.extend(most_violated(self.listed.orbit(orbit), point));
                continue;
            }
            if (self.rounds + number).is_multiple_of(1 << class.searches_in_vain) {
                let found = climber.search(&class.met, &mut self.rng);
                class.searches_in_vain =
                    if found.is_empty() { MAX_REST_EXPONENT.min(class.searches_in_vain + 1) } else { 0 };
                class.met.extend(found);
            }
            cuts.extend(most_violated(class.met.iter(), point));
        }
        cuts
    }

    /// A member of the class that scores lower than its neighbours under the moves.
    pub(crate) fn simplest<S: Ord>(&self, class: usize, score: impl Fn(&Vector) -> S) -> Vector {
        let mut best = self.members(class).into_iter().min_by_key(|member| score(member)).expect("it has one").clone();
        let moves = self.moves.as_deref().unwrap_or_default();
        while let Some(next) = moves.iter().map(|step| step.of_inequality(&best)).min_by_key(&score)
            && score(&next) < score(&best)
        {
            best = next;
        }
        best
    }
}

pub(crate) fn is_violated(inequality: &Vector, point: &[f64]) -> bool {
    let slack = inequality.value_at(point);
    slack < -VIOLATION && slack < -VIOLATION * inequality.to_floats()[1..].iter().map(|a| a * a).sum::<f64>().sqrt()
}

fn most_violated<'v>(members: impl Iterator<Item = &'v Vector>, point: &[f64]) -> Vec<Vector> {
    let violated = members.filter(|member| is_violated(member, point));
    let mut violated: Vec<_> = violated.map(|member| (member.value_at(point), member)).collect();
    violated.sort_by(|a, b| a.0.total_cmp(&b.0));
    violated.into_iter().take(CUTS_PER_CLASS).map(|(_, member)| member.clone()).collect()
}

struct Climber<'a> {
    point: &'a [f64],
    moves: &'a [Symmetry],
    /// The point under each move. The slack of a moved inequality is the inequality's own slack there.
    images: Vec<Vec<f64>>,
}

impl Climber<'_> {
    fn search(&self, met: &IndexSet<Vector>, rng: &mut Pcg64) -> Vec<Vector> {
        let mut starts: Vec<_> = met.iter().map(|member| (member.value_at(self.point), member)).collect();
        starts.sort_by(|a, b| a.0.total_cmp(&b.0));
        let mut found = Vec::new();
        for (climb, &(_, start)) in starts.iter().take(CLIMBS / 2).cycle().take(CLIMBS).enumerate() {
            let scramble = self.moves.sample(rng, if climb == 0 { 0 } else { SCRAMBLING_MOVES });
            let top = self.climb(scramble.fold(start.clone(), |member, step| step.of_inequality(&member)));
            found.extend(Some(top).filter(|top| is_violated(top, self.point)));
        }
        found
    }

    fn climb(&self, mut member: Vector) -> Vector {
        // A step may rescale the inequality, so a falling slack alone does not rule out a cycle.
        for _ in 0..member.length() {
            let slacks = self.images.iter().map(|image| member.value_at(image)).zip(self.moves);
            match slacks.min_by(|a, b| a.0.total_cmp(&b.0)) {
                Some((slack, step)) if slack < member.value_at(self.point) - VIOLATION => {
                    member = step.of_inequality(&member);
                }
                _ => break,
            }
        }
        member
    }
}

fn moves(generators: &[Symmetry], should_stop: &dyn Fn() -> bool) -> Vec<Symmetry> {
    let in_time = || generators.iter().take_while(|_| !should_stop());
    let conjugators: Vec<_> = in_time().filter_map(|generator| Some((generator, generator.inverse()?))).collect();
    let mut moves = IndexSet::new();
    for generator in in_time() {
        if moves.contains(generator) || moves.len() >= MAX_MOVES {
            moves.insert(generator.clone());
            continue;
        }
        let mut conjugates = IndexSet::from([generator.clone()]);
        let mut next = 0;
        while next < conjugates.len() && conjugates.len() <= MAX_CONJUGATES {
            for (there, back) in &conjugators {
                conjugates.extend(conjugates[next].after(back).and_then(|half| there.after(&half)));
            }
            next += 1;
        }
        if conjugates.len() > MAX_CONJUGATES {
            conjugates.truncate(MAX_CONJUGATES / 48);
        }
        moves.extend(conjugates);
    }
    moves.into_iter().collect()
}

#[cfg(test)]
mod tests {
    use facetcut_hull::Int;

    use super::*;

    #[test]
    fn climbing_finds_the_one_violated_member_among_millions() {
        // The orbit of `x1 + ... + x10 <= 9` under all permutations of 26 variables has 5,311,735 members.
        let exchange = |axis: usize| {
            let source = |own: usize| if own == axis { axis + 1 } else { own - usize::from(own == axis + 1) };
            Symmetry::new(&Vec::from_iter((0..27).map(|own| Vector::unit(27, source(own)))), &Int::ONE).unwrap()
        };
        let cover =
            |is_in: fn(i64) -> bool| Vector::from_iter([9].into_iter().chain((0..26).map(|j| -i64::from(is_in(j)))));
        let mut search = OrbitSearch::new((1..26).map(exchange).collect(), 0);
        search.add(vec![cover(|j| j < 10)], &|| false);
        assert_eq!(search.size(0), None);

        let is_high = |j| j >= 6 && j % 2 == 1;
        let point = Vec::from_iter([1.0].into_iter().chain((0..26).map(|j| if is_high(j) { 0.95 } else { 0.1 })));
        assert_eq!(search.violated(&point, &|| false), [cover(is_high)]);
    }
}
