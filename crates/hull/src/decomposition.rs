//! Adjacency decomposition (Christof and Reinelt, *Decomposition and parallelization techniques for enumerating the
//! facets of combinatorial polytopes*).
//!
//! The facets of a polytope are connected through their ridges. So one facet of each class is *finished*: its ridges
//! are found as the facets of a smaller hull, in the same way and under that hull's own symmetries, and the facet is
//! turned about each. Classes with few points come first. Those with the most cost the most, and are often spared by
//! the test of [`Decomposition::is_complete`].

use crate::detection::{Group, detect};
use crate::double_description::DoubleDescription;
use crate::{Control, Halt, Int, Orbits, Progress, Span, Vector};

/// The work that the double description method gets before symmetries are thought of: about a millisecond.
pub(crate) const DIRECT_WORK: usize = 3_000_000;

/// With less symmetry than this, the hulls of the facets together cost more than the hull of the whole.
const USEFUL_ORBIT: usize = 12;

/// The work that the test of completeness gets, for the square of the number of points on the facet that it may spare.
const TEST_WORK_PER_PAIR: usize = 1000;

const RIDGES_BETWEEN_CHECKS: usize = 64;

impl Group {
    pub(crate) fn is_useful(&self) -> bool {
        self.largest_orbit >= USEFUL_ORBIT && !self.generators.is_empty()
    }
}

/// All facets of the hull of these points, which are sorted, span their space, and have a positive first coordinate.
fn facets_of(points: &[Vector], control: &Control) -> Result<Vec<Vector>, Halt> {
    let mut direct = DoubleDescription::new(points);
    if !direct.run(DIRECT_WORK, control)? {
        let group = detect(points, control);
        if group.is_useful() {
            let mut orbits = Orbits::new(group.generators);
            decompose(points, &mut orbits, control)?;
            return Ok(orbits.into_members());
        }
        direct.run(usize::MAX, control)?;
    }
    Ok(direct.into_rays())
}

/// Fills the empty orbits with all facets, or with those that are found before a limit. The points are as above.
pub(crate) fn decompose(points: &[Vector], orbits: &mut Orbits, control: &Control) -> Result<(), Halt> {
    let mut decomposition = Decomposition { points, orbits, open: Vec::new(), finished: Vec::new(), control };
    decomposition.add(first_facet(points))?;
    loop {
        decomposition.open.sort_unstable_by(|a, b| b.cmp(a));
        let Some(&next) = decomposition.open.last() else { return Ok(()) };
        if decomposition.is_complete(next.points_on_it)? {
            return Ok(());
        }
        decomposition.open.pop();
        decomposition.finish(next.orbit)?;
    }
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct OpenClass {
    points_on_it: usize,
    orbit: usize,
}

struct Decomposition<'a> {
    points: &'a [Vector],
    orbits: &'a mut Orbits,
    open: Vec<OpenClass>,
    finished: Vec<usize>,
    control: &'a Control<'a>,
}

impl Decomposition<'_> {
    fn add(&mut self, facet: Vector) -> Result<(), Halt> {
        if self.orbits.insert(facet, self.control)? {
            let orbit = self.orbits.len() - 1;
            let facet = self.orbits.representative(orbit);
            let points_on_it = self.points.iter().filter(|point| facet.dot(point).is_zero()).count();
            self.open.push(OpenClass { points_on_it, orbit });
        }
        Ok(())
    }

    fn finish(&mut self, orbit: usize) -> Result<(), Halt> {
        let (finished, classes, facets) = (self.finished.len(), self.orbits.len(), self.orbits.num_members());
        (self.control.report)(Progress::Decomposition { finished, classes, facets });
        let facet = self.orbits.representative(orbit).clone();
        let hinge = Hinge::new(&facet, self.points);
        let dropped = facet.iter().rposition(|entry| !entry.is_zero()).expect("a facet has a normal");
        let mut face: Vec<_> = hinge.on.iter().map(|point| point.without(dropped)).collect();
        face.sort_unstable();
        for (count, ridge) in facets_of(&face, &self.control.silent())?.into_iter().enumerate() {
            if count.is_multiple_of(RIDGES_BETWEEN_CHECKS) {
                self.control.check_time()?;
            }
            self.add(hinge.turn(&ridge.with_zero_at(dropped)))?;
        }
        self.finished.push(orbit);
        Ok(())
    }

    /// Whether no facet can be missing, although some classes are open.
    ///
    /// If one were, the known facets would have a vertex outside the polytope. A finished facet is exactly what the known
    /// ones leave of its hyperplane, so that vertex lies strictly inside every finished facet, and is a vertex of the open
    /// facets alone. Where those are few, their vertices are listed. If they have none, this is Balinski's theorem.
    fn is_complete(&self, points_on_next: usize) -> Result<bool, Halt> {
        let length = self.points[0].length();
        let open = || self.open.iter().map(|class| self.orbits.orbit(class.orbit));
        if open().map(|orbit| orbit.len()).sum::<usize>() > points_on_next {
            return Ok(false);
        }
        let mut open: Vec<_> = open().flatten().cloned().collect();
        let span = Span::of(length, &open, length);
        let suspects = match Vec::from_iter(span.orthogonal())[..] {
            [] => {
                open.sort_unstable();
                let mut vertices = DoubleDescription::new(&open);
                let work = TEST_WORK_PER_PAIR.saturating_mul(points_on_next.pow(2));
                if !vertices.run(work, &self.control.silent())? {
                    return Ok(false);
                }
                vertices.into_rays()
            }
            [line] => vec![line.clone(), line.negated()],
            _ => return Ok(!self.finished.is_empty()),
        };
        let points: rustc_hash::FxHashSet<_> = self.points.iter().map(Vector::primitive).collect();
        for suspect in suspects.iter().filter(|suspect| !points.contains(suspect)) {
            self.control.check_time()?;
            let mut finished = self.finished.iter().rev().flat_map(|&orbit| self.orbits.orbit(orbit));
            if finished.all(|facet| facet.dot(suspect).signum() > 0) {
                return Ok(false);
            }
        }
        Ok(true)
    }
}

/// A valid inequality, with the points sorted by whether they lie on it.
struct Hinge<'a> {
    inequality: &'a Vector,
    on: Vec<&'a Vector>,
    /// Each with its slack.
    off: Vec<(&'a Vector, Int)>,
}

impl<'a> Hinge<'a> {
    fn new(inequality: &'a Vector, points: &'a [Vector]) -> Self {
        let mut hinge = Self { inequality, on: Vec::new(), off: Vec::new() };
        for point in points {
            match inequality.dot(point) {
                slack if slack.is_zero() => hinge.on.push(point),
                slack => hinge.off.push((point, slack)),
            }
        }
        hinge
    }

    /// Takes an inequality that holds on the face, and adds the least multiple of the face's own that makes it valid.
    fn turn(&self, direction: &Vector) -> Vector {
        let values = self.off.iter().map(|(point, slack)| (direction.dot(point), slack));
        let least = values.min_by(|(a, a_slack), (b, b_slack)| (a * b_slack).cmp(&(b * a_slack)));
        let (value, slack) = least.expect("the points span their space");
        direction.eliminated(&value, self.inequality, slack)
    }
}

/// Turns `1 >= 0` until it rests on a facet.
fn first_facet(points: &[Vector]) -> Vector {
    let length = points[0].length();
    let mut inequality = Vector::unit(length, 0);
    loop {
        let hinge = Hinge::new(&inequality, points);
        let mut span = Span::of(length, hinge.on.iter().copied(), length - 1);
        // A direction that is 0 on a point off the face is no multiple of the inequality.
        span.add(hinge.off[0].0);
        match span.orthogonal().next() {
            Some(direction) => inequality = hinge.turn(direction),
            None => return inequality,
        }
    }
}

#[cfg(test)]
mod tests {
    use std::collections::BTreeSet;

    use rand::{RngExt, SeedableRng};
    use rand_pcg::Pcg64;

    use super::*;
    use crate::Hull;

    #[test]
    fn it_finds_what_the_direct_method_does_on_points_with_a_cyclic_symmetry() {
        let (control, mut spared) = (Control::default(), 0);
        for seed in 0..300 {
            let mut rng = Pcg64::seed_from_u64(seed);
            let (length, mut points) = (rng.random_range(3..9), Vec::new());
            for _ in 0..rng.random_range(2..9) {
                let word: Vec<i64> = (0..length).map(|_| rng.random_range(0..2)).collect();
                let shifted = |shift| [1].iter().chain(&word[shift..]).chain(&word[..shift]).copied().collect();
                points.extend((0..length).map::<Vector, _>(shifted));
            }
            let hull = Hull::new(&points);
            if hull.frame().dimension() < 2 {
                continue;
            }
            let mut direct = DoubleDescription::new(hull.generators());
            assert_eq!(direct.run(usize::MAX, &control), Ok(true));

            let finished = std::sync::Mutex::new(0);
            let report = |_| *finished.lock().unwrap() += 1;
            let mut orbits = Orbits::new(hull.symmetries(&control));
            decompose(hull.generators(), &mut orbits, &Control { report: &report, ..control }).unwrap();
            spared += orbits.len() - *finished.lock().unwrap();
            assert_eq!(
                BTreeSet::from_iter(orbits.into_members()),
                BTreeSet::from_iter(direct.into_rays()),
                "seed {seed}"
            );
        }
        assert!(spared > 100, "the test of completeness spared {spared} classes");
    }
}
