//! The convex hull of a list of points and rays.

use crate::decomposition::{DIRECT_WORK, decompose};
use crate::detection::detect;
use crate::double_description::DoubleDescription;
use crate::{Control, Frame, Halt, Int, Orbits, Span, Symmetry, Vector};

/// A polyhedron, given by points and rays.
#[derive(Clone, Debug)]
pub struct Hull {
    frame: Frame,
    /// In the frame's coordinates, sorted, and with the same first coordinate for all points.
    generators: Vec<Vector>,
}

/// The facets of a [`Hull`].
#[derive(Clone, Debug)]
pub struct Description {
    /// The facets in the coordinates of the hull's frame, by class.
    pub orbits: Orbits,
    /// The vertices in those coordinates, unless a limit came before they were told from the other points.
    pub vertices: Option<Vec<Vector>>,
    /// The limit that ended the work, if any. Facets may then be missing.
    pub halt: Option<Halt>,
}

impl Hull {
    /// The hull of these points and rays, in homogeneous coordinates.
    ///
    /// # Panics
    /// If there is no point.
    pub fn new(generators: &[Vector]) -> Self {
        let first = generators.iter().find(|generator| !is_ray(generator)).expect("a hull has a point");
        let frame = Frame::of(Span::of(first.length(), [first].into_iter().chain(generators), first.length()));
        let projected: Vec<_> = generators.iter().map(|generator| frame.project(generator).primitive()).collect();
        let points = projected.iter().filter(|generator| !is_ray(generator));
        let height = points.fold(Int::ONE, |height, point| height.lcm(&point.get(0)));
        let level = |generator: Vector| match generator.get(0) {
            own if own.is_zero() || own == height => generator,
            own => generator.times(&height.divided_by(&own)),
        };
        let mut generators: Vec<_> = projected.into_iter().map(level).collect();
        generators.sort_unstable();
        generators.dedup();
        Self { frame, generators }
    }

    /// Its equations and coordinates.
    pub fn frame(&self) -> &Frame {
        &self.frame
    }

    /// Its points and rays, each once, in the frame's coordinates.
    pub fn generators(&self) -> &[Vector] {
        &self.generators
    }

    /// Whether it has no ray.
    pub fn is_bounded(&self) -> bool {
        !self.generators.iter().any(is_ray)
    }

    /// Generators of the affine maps that permute the points and the rays. A limit leaves a subgroup.
    pub fn symmetries(&self, control: &Control) -> Vec<Symmetry> {
        detect(&self.generators, control).generators
    }

    /// Finds all facets, and sorts them into classes under the affine maps that permute the vertices and the rays.
    pub fn describe(&self, control: &Control) -> Description {
        let group = detect(&self.generators, control);
        let is_symmetric = group.is_useful() && self.is_bounded();
        let mut orbits = Orbits::new(group.generators);
        let mut direct = DoubleDescription::new(&self.generators);
        let outcome = match direct.run(if is_symmetric { DIRECT_WORK } else { usize::MAX }, control) {
            Ok(false) => decompose(&self.generators, &mut orbits, control),
            Ok(true) => sort_into(&mut orbits, direct.into_rays(), control),
            Err(halt) => {
                const MEMORY_AFTER_LIMIT: usize = 1 << 24;
                let briefly = Control { memory_bytes: MEMORY_AFTER_LIMIT, ..Control::default() };
                sort_into(&mut orbits, direct.into_final_rays(), &briefly).and(Err(halt))
            }
        };
        let vertices = self.corners().or_else(|| outcome.ok().and_then(|()| self.vertices(&orbits, control).ok()));
        let mut halt = outcome.err().or(vertices.is_none().then_some(Halt::Stopped));

        // Points inside may be less symmetric than the vertices.
        if let Some(vertices) = vertices.as_ref().filter(|all| self.is_bounded() && all.len() < self.generators.len()) {
            let mut merged = Orbits::new(detect(vertices, control).generators);
            match sort_into(&mut merged, orbits.members().cloned(), control).and(control.check_time()) {
                Ok(()) => orbits = merged,
                Err(cause) => halt = Some(cause),
            }
        }
        Description { orbits, vertices, halt }
    }

    /// All points, if each is a corner of the box around them and so a vertex.
    fn corners(&self) -> Option<Vec<Vector>> {
        let has_two_values = |axis: usize| {
            let values = || self.generators.iter().map(|point| point.get(axis));
            let other = values().find(|value| *value != self.generators[0].get(axis));
            values().all(|value| value == self.generators[0].get(axis) || Some(value) == other)
        };
        (self.is_bounded() && (1..=self.frame.dimension()).all(has_two_values)).then(|| self.generators.clone())
    }

    /// The points that are determined by the facets through them.
    fn vertices(&self, facets: &Orbits, control: &Control) -> Result<Vec<Vector>, Halt> {
        let (dimension, mut vertices) = (self.frame.dimension(), Vec::new());
        for point in self.generators.iter().filter(|generator| !is_ray(generator)) {
            control.check_time()?;
            let through: Vec<_> = facets.members().filter(|facet| facet.dot(point).is_zero()).collect();
            if through.len() >= dimension && Span::of(dimension + 1, through, dimension).rank() == dimension {
                vertices.push(point.clone());
            }
        }
        Ok(vertices)
    }
}

fn is_ray(generator: &Vector) -> bool {
    generator.get(0).is_zero()
}

/// Leaves out `1 >= 0`, which bounds the homogeneous cone and not the polyhedron.
fn sort_into(orbits: &mut Orbits, facets: impl IntoIterator<Item = Vector>, control: &Control) -> Result<(), Halt> {
    let mut proper = facets.into_iter().filter(|facet| facet.iter().skip(1).any(|entry| !entry.is_zero()));
    proper.try_for_each(|facet| orbits.insert(facet, control).map(drop))
}
