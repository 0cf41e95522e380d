//! Inequalities sorted into their orbits under a group.

use indexmap::IndexSet;
use rustc_hash::FxBuildHasher;

use crate::{Control, Halt, Symmetry, Vector};

const MEMBERS_BETWEEN_CHECKS: usize = 1024;

/// Whole orbits of primitive inequalities, with every member listed.
#[derive(Clone, Debug, Default)]
pub struct Orbits {
    generators: Vec<Symmetry>,
    /// Orbit after orbit.
    members: IndexSet<Vector, FxBuildHasher>,
    ends: Vec<usize>,
}

impl Orbits {
    /// No orbit yet of the group that these generate.
    pub fn new(generators: Vec<Symmetry>) -> Self {
        Self { generators, ..Self::default() }
    }

    /// Adds the orbit of a primitive inequality, and returns whether it is new.
    ///
    /// # Errors
    /// At a limit. Nothing is added then.
    pub fn insert(&mut self, inequality: Vector, control: &Control) -> Result<bool, Halt> {
        let (start, length) = (self.members.len(), inequality.length());
        if !self.members.insert(inequality) {
            return Ok(false);
        }
        let mut next = start;
        while next < self.members.len() {
            for generator in &self.generators {
                self.members.insert(generator.of_inequality(&self.members[next]));
            }
            next += 1;
            if next.is_multiple_of(MEMBERS_BETWEEN_CHECKS) {
                control.check(self.members.len(), length, 0).inspect_err(|_| self.members.truncate(start))?;
            }
        }
        self.ends.push(next);
        Ok(true)
    }

    /// The generators of the group.
    pub fn generators(&self) -> &[Symmetry] {
        &self.generators
    }

    /// The number of orbits.
    pub fn len(&self) -> usize {
        self.ends.len()
    }

    /// Whether there is no orbit.
    pub fn is_empty(&self) -> bool {
        self.ends.is_empty()
    }

    /// The number of inequalities in all orbits.
    pub fn num_members(&self) -> usize {
        self.members.len()
    }

    /// The members of one orbit, from the one that was inserted.
    pub fn orbit(&self, orbit: usize) -> impl ExactSizeIterator<Item = &Vector> + Clone {
        self.members.as_slice()[self.start(orbit)..self.ends[orbit]].iter()
    }

    /// The member of an orbit that was inserted.
    pub fn representative(&self, orbit: usize) -> &Vector {
        &self.members[self.start(orbit)]
    }

    /// The members of all orbits.
    pub fn members(&self) -> impl ExactSizeIterator<Item = &Vector> {
        self.members.iter()
    }

    /// The orbit that holds a primitive inequality.
    pub fn find(&self, inequality: &Vector) -> Option<usize> {
        let position = self.members.get_index_of(inequality)?;
        Some(self.ends.partition_point(|&end| end <= position))
    }

    pub(crate) fn into_members(self) -> Vec<Vector> {
        self.members.into_iter().collect()
    }

    fn start(&self, orbit: usize) -> usize {
        orbit.checked_sub(1).map_or(0, |previous| self.ends[previous])
    }
}
