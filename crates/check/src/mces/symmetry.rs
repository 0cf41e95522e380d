//! The groups of automorphisms that a certificate declares, and the twins that it need not declare.

use super::instance::{Arc, Side, read_bijection, read_side};
use crate::{Certificate, Flaw};

pub(super) struct Group {
    pub(super) side: usize,
    pub(super) moves: Vec<bool>,
    /// Equal for two vertices that a chain of generators and of exchanges of twins leads from one to the other.
    pub(super) orbits: Vec<usize>,
}

impl Group {
    /// The group without generators.
    pub(super) fn of_twins(sides: &[Side; 2], index: usize) -> Self {
        let side = &sides[index];
        let others = |of: usize, but: usize| side.stars[of].iter().filter(move |arc| arc.to != but);
        let are_twins = |u: usize, v: usize| side.classes[u] == side.classes[v] && others(u, v).eq(others(v, u));
        let orbits = (0..side.size()).map(|v| (0..v).find(|&u| are_twins(u, v)).unwrap_or(v)).collect();
        Self { side: index, moves: vec![false; side.size()], orbits }
    }

    fn add_generator(&mut self, images: &[usize]) {
        for (vertex, &image) in images.iter().enumerate() {
            self.moves[vertex] |= image != vertex;
            let (kept, merged) = (self.orbits[vertex], self.orbits[image]);
            if kept != merged {
                for orbit in self.orbits.iter_mut().filter(|orbit| **orbit == merged) {
                    *orbit = kept;
                }
            }
        }
    }
}

/// Group 1, group 2, and so on.
#[derive(Default)]
pub(super) struct Groups(pub(super) Vec<Group>);

impl Groups {
    pub(super) fn read(&mut self, sides: &[Side; 2], certificate: &mut Certificate) -> Result<(), Flaw> {
        let mut group = Group::of_twins(sides, read_side(certificate)?);
        let side = &sides[group.side];
        for _ in 0..certificate.parse::<usize>("a number of generators")? {
            let images = read_bijection(side, side, certificate)?;
            let is_kept = |(from, arc): (usize, &Arc)| {
                side.arc(images[from], images[arc.to]) == Some(&Arc { to: images[arc.to], ..*arc })
            };
            certificate.require(side.arcs().all(is_kept), "a generator is no automorphism")?;
            group.add_generator(&images);
            certificate.poll()?;
        }
        self.0.push(group);
        // The groups may take a third of the memory, since the trees need their share.
        certificate.require_memory(3 * self.0.len() * (100 + 9 * side.size()))
    }
}
