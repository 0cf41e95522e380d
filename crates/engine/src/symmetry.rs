//! Orbital branching and fixing (Ostrowski, Linderoth, Rossi and Smriglio, "Orbital branching").
//!
//! Each node carries a group that maps the set of solutions satisfying its branching decisions onto itself.
//! - The `down` child takes the image of each of its bounds under the group, and so keeps the group. A solution that
//!   this removes has an image that breaks one of the original bounds, and that image lies in the `up` child.
//! - The `up` child keeps the pointwise stabiliser of the variables that it bounds.
//! - Any bound that holds for all of the node's improving solutions holds on its whole orbit.

use std::sync::Arc;

use facetcut_graph::PermutationGroup;
use rustc_hash::FxHashMap;

use crate::model::{Model, ModelError};
use crate::plugin::propagator::Bounds;
use crate::var::{BoundChange, Var};

/// A group of permutations of some variables, each of which extends to a map of the solutions onto solutions of the same
/// value, lazy constraints included.
///
/// List every variable that may be branched on: below a branching on any other, the group is dropped.
#[derive(Clone, Debug)]
pub struct Symmetry {
    vars: Vec<Var>,
    points: FxHashMap<Var, usize>,
    group: PermutationGroup,
}

impl Symmetry {
    /// Point `p` of the group stands for `vars[p]`.
    pub fn new(vars: Vec<Var>, group: PermutationGroup) -> Self {
        Self { points: vars.iter().copied().zip(0..).collect(), vars, group }
    }

    /// Refuses a group that plainly is no symmetry.
    pub(crate) fn validate(&self, model: &Model) -> Result<(), ModelError> {
        let is_foreign = |var: &Var| var.index() >= model.num_vars();
        if self.points.len() != self.group.degree()
            || self.vars.len() != self.points.len()
            || self.vars.iter().any(is_foreign)
        {
            return Err(ModelError("a symmetry needs one variable of the model for each point of its group".into()));
        }
        let costs: FxHashMap<_, _> = model.objective_terms().iter().copied().collect();
        let traits = |var: Var| (model.bounds(var), model.is_integer(var), costs.get(&var));
        for (&var, representative) in self.vars.iter().zip(self.group.orbits()) {
            let other = self.vars[representative];
            if traits(var) != traits(other) {
                let (a, b) = (model.name(other), model.name(var));
                return Err(ModelError(format!("the symmetry maps {a} to {b}, whose bounds, type or cost differ")));
            }
        }
        Ok(())
    }

    pub(crate) fn at_root(&self) -> Option<Arc<Orbits>> {
        self.orbits_of(self.group.clone())
    }

    /// Whether the group's action on all of these variables is known.
    pub(crate) fn covers(&self, changes: &[BoundChange]) -> bool {
        changes.iter().all(|change| self.points.contains_key(&change.var))
    }

    /// The bounds with all their images.
    pub(crate) fn spread(&self, orbits: &Orbits, changes: &[BoundChange]) -> Vec<BoundChange> {
        let images = changes.iter().flat_map(|change| {
            let orbit = self.orbit(orbits, change.var).unwrap_or(std::slice::from_ref(&change.var));
            orbit.iter().map(|&var| BoundChange { var, ..*change })
        });
        let mut images: Vec<_> = images.collect();
        images.sort_by_key(|change| (change.var, change.is_upper));
        images.dedup();
        images
    }

    /// The subgroup that fixes each of the changed variables, unless it is trivial.
    fn stabilize(&self, mut orbits: Arc<Orbits>, changes: &[BoundChange]) -> Option<Arc<Orbits>> {
        for change in changes {
            if self.orbit(&orbits, change.var).is_some() {
                orbits = self.orbits_of(orbits.group.stabilizer(self.points[&change.var]))?;
            }
        }
        Some(orbits)
    }

    fn orbit<'a>(&self, orbits: &'a Orbits, var: Var) -> Option<&'a [Var]> {
        orbits.orbit_of[*self.points.get(&var)?].map(|orbit| &orbits.members[orbit as usize][..])
    }

    fn orbits_of(&self, group: PermutationGroup) -> Option<Arc<Orbits>> {
        let mut members: Vec<Vec<Var>> = Vec::new();
        let mut orbit_of = vec![None; self.vars.len()];
        for (point, least) in group.orbits().into_iter().enumerate().filter(|(point, least)| point != least) {
            let orbit = *orbit_of[least].get_or_insert_with(|| {
                members.push(vec![self.vars[least]]);
                members.len() as u32 - 1
            });
            orbit_of[point] = Some(orbit);
            members[orbit as usize].push(self.vars[point]);
        }
        (!members.is_empty()).then(|| Arc::new(Orbits { group, members, orbit_of }))
    }
}

/// A node's group, with its orbits of more than one variable.
#[derive(Debug)]
pub(crate) struct Orbits {
    group: PermutationGroup,
    members: Vec<Vec<Var>>,
    orbit_of: Vec<Option<u32>>,
}

impl Orbits {
    /// Orbital fixing: gives each variable the tightest bounds in its orbit.
    pub(crate) fn share_bounds(&self, bounds: &mut Bounds) {
        for orbit in &self.members {
            let lower = orbit.iter().map(|&var| bounds.lower(var)).fold(f64::NEG_INFINITY, f64::max);
            let upper = orbit.iter().map(|&var| bounds.upper(var)).fold(f64::INFINITY, f64::min);
            for &var in orbit {
                bounds.tighten(BoundChange::at_least(var, lower));
                bounds.tighten(BoundChange::at_most(var, upper));
            }
        }
    }

    fn memory_bytes(&self) -> usize {
        2 * size_of_val(&self.orbit_of[..])
    }
}

/// The symmetry that is left at an open node.
pub(crate) enum NodeGroup {
    Trivial,
    Whole(Arc<Orbits>),
    /// The stabiliser of the node's own decision, which is computed only if the node is processed.
    Stabilizer(Arc<Orbits>, Box<[BoundChange]>),
}

impl NodeGroup {
    pub(crate) fn into_orbits(self, symmetry: Option<&Symmetry>) -> Option<Arc<Orbits>> {
        match self {
            Self::Trivial => None,
            Self::Whole(orbits) => Some(orbits),
            Self::Stabilizer(orbits, decision) => symmetry?.stabilize(orbits, &decision),
        }
    }

    /// A node shares its orbits with a few relatives.
    pub(crate) fn memory_bytes(&self) -> usize {
        match self {
            Self::Trivial => 0,
            Self::Whole(orbits) | Self::Stabilizer(orbits, _) => orbits.memory_bytes() / 4,
        }
    }
}
