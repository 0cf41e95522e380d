//! The solutions of the model, as far as they are known.
//!
//! If they can be listed, the pool holds them all. Otherwise it grows by what the [oracle](super::oracle) finds.

use std::collections::HashSet;

use facetcut_engine::{Model, Solver, Status};
use facetcut_hull::{Control, Frame, Halt, Hull, Span, Symmetry, Vector};
use facetcut_polytope::{Polytope, exact_generators};
use facetcut_study::Error;
use indexmap::IndexSet;
use rand::{RngExt, SeedableRng};
use rand_pcg::Pcg64;

use super::End;
use super::model_symmetry::model_symmetries;
use super::oracle::{Effort, Oracle};
use crate::linear::{center, magnitude, stated_equations};
use crate::run::Run;
use crate::tolerance::{MAX_COEFFICIENT, POLAR_SLACK};

/// Solutions with random objectives that join the first pool, so that its centre lies deep inside.
const RANDOM_SOLUTIONS: usize = 40;

/// Passes over the symmetries that bring the centre near the point which they all fix.
const AVERAGING_PASSES: usize = 20;

/// The share of the way from the centre to an optimum at which facets are looked for.
const TOWARDS_OPTIMUM: f64 = 0.5;

pub(super) struct Solutions {
    frame: Frame,
    symmetries: Vec<Symmetry>,
    /// Primitive, in the frame's coordinates.
    pool: IndexSet<Vector>,
    /// The nonzero coordinates of each, with the first coordinate 1.
    terms: Vec<Vec<(usize, f64)>>,
    center: Vec<f64>,
    optimum: Vec<f64>,
    /// `None` if the pool holds all solutions.
    oracle: Option<Oracle>,
    rng: Pcg64,
}

impl Solutions {
    /// Finds the optimum, the equations and the symmetries. `best` is kept up to date.
    pub(super) fn new(run: &Run, solver: &mut Solver, best: &mut Option<f64>) -> Result<Self, End> {
        let mut solutions = match Polytope::within(solver, run.budget()) {
            Ok(None) => return Err(run.status_after(Halt::Stopped).into()),
            Ok(Some(polytope)) if polytope.dimension() < 0 => return Err(Status::Infeasible.into()),
            Ok(Some(polytope)) => Self::listed(run, solver.model(), &exact_generators(&polytope))?,
            Err(_) => Self::generated(run, solver, best)?,
        };
        let length = solutions.frame.dimension() + 1;
        let in_full = |point: &Vector| solutions.frame.complete(&center([point], length));
        let value = |point: &Vector| solver.model().objective_value(&in_full(point)[1..]);
        let sign = solver.model().sense().sign();
        let values = solutions.pool.iter().map(|point| (sign * value(point), point));
        let (least, optimum) = values.min_by(|a, b| a.0.total_cmp(&b.0)).expect("there is a solution");
        (*best, solutions.optimum) = (Some(sign * least + 0.0), center([optimum], length));

        solutions.center = center(&solutions.pool, length);
        for map in (0..AVERAGING_PASSES).flat_map(|_| &solutions.symmetries) {
            solutions.center = mixture(&solutions.center, &map.of_point(&solutions.center), 0.5);
        }
        Ok(solutions)
    }

    fn listed(run: &Run, model: &Model, generators: &[Vector]) -> Result<Self, End> {
        let rays = generators.iter().filter(|generator| generator.get(0).is_zero());
        if let Some(var) = rays.filter_map(|ray| model.vars().find(|var| !ray.get(var.index() + 1).is_zero())).next() {
            return Err(Error::Usage(format!("the variable {} is unbounded; give it bounds", model.name(var))).into());
        }
        let hull = Hull::new(generators);
        let symmetries =
            hull.symmetries(&Control { should_stop: &|| run.budget().should_stop(), ..Control::default() });
        Ok(Self::of_pool(run, hull.frame().clone(), symmetries, hull.generators().iter().cloned(), None))
    }

    /// Each direction that is orthogonal to the solutions so far is an equation, or leads to one more solution.
    fn generated(run: &Run, solver: &mut Solver, best: &mut Option<f64>) -> Result<Self, End> {
        let (model, mut rng) = (solver.model().clone(), Pcg64::seed_from_u64(run.settings.seed));
        let (oracle, length) = (Oracle::new(&model), model.num_vars() + 1);
        run.report(format_args!("solving the model"));
        let mut points = vec![oracle.optimum(solver, run, best)?];
        for _ in 0..RANDOM_SOLUTIONS {
            let costs: Vec<_> = (0..length).map(|_| rng.random_range(-1.0..1.0)).collect();
            points.extend(oracle.minimize(&costs, None, Effort::Quick, solver, run)?);
        }

        let mut span = Span::new(length);
        for found in std::mem::take(&mut points) {
            span.add(&found);
            points.extend(oracle.neighbors(&found, solver).into_iter().filter(|neighbor| span.add(neighbor)));
            points.push(found);
        }
        let mut equations = Span::of(length, &stated_equations(&model), length);
        let mut settled = HashSet::new();
        while span.rank() + equations.rank() < length {
            run.report(format_args!("the dimension is from {} to {}", span.rank() - 1, length - equations.rank() - 1));
            let open = span.orthogonal().filter(|normal| !settled.contains(*normal));
            let direction = open.min_by_key(|normal| normal.num_nonzeros()).expect("the ranks do not add up").clone();
            if equations.contains(&direction) {
                settled.insert(direction);
            } else if let Some(point) = point_off(&direction, &oracle, solver, run)? {
                span.add(&point);
                points.extend(oracle.neighbors(&point, solver).into_iter().filter(|neighbor| span.add(neighbor)));
                points.push(point);
            } else {
                equations.add(&direction);
            }
        }
        let frame = Frame::of(span);
        // Lazy rows may break a symmetry of the listed ones.
        let symmetries = if solver.has_lazy_constraints() { Vec::new() } else { model_symmetries(&model, &frame) };
        let pool: Vec<_> = points.iter().map(|point| frame.project(point)).collect();
        Ok(Self::of_pool(run, frame, symmetries, pool, Some(oracle)))
    }

    fn of_pool(
        run: &Run,
        frame: Frame,
        symmetries: Vec<Symmetry>,
        points: impl IntoIterator<Item = Vector>,
        oracle: Option<Oracle>,
    ) -> Self {
        let (pool, terms, center, optimum) = Default::default();
        let rng = Pcg64::seed_from_u64(run.settings.seed);
        let mut solutions = Self { frame, symmetries, pool, terms, center, optimum, oracle, rng };
        for point in points {
            solutions.insert(&point);
        }
        solutions
    }

    /// The point's place in the pool.
    fn insert(&mut self, point: &Vector) -> usize {
        let (member, is_new) = self.pool.insert_full(point.primitive());
        if is_new {
            self.terms.push(center([point], point.length()).into_iter().enumerate().filter(|it| it.1 != 0.0).collect());
        }
        member
    }

    pub(super) fn frame(&self) -> &Frame {
        &self.frame
    }

    pub(super) fn symmetries(&self) -> &[Symmetry] {
        &self.symmetries
    }

    pub(super) fn center(&self) -> &[f64] {
        &self.center
    }

    /// The centre of the known solutions on a facet.
    pub(super) fn center_of(&self, facet: &Vector) -> Vec<f64> {
        center(self.pool.iter().filter(|point| facet.dot(point).is_zero()), facet.length())
    }

    pub(super) fn optimum(&self) -> &[f64] {
        &self.optimum
    }

    /// The inner point from which a facet is looked for. Near an optimum it sees the facets that prove that optimum. After
    /// the first attempt it is moved at random.
    pub(super) fn viewpoint(&mut self, attempt: usize) -> Vec<f64> {
        let mut point = mixture(&self.center, &self.optimum, TOWARDS_OPTIMUM);
        for _ in 0..attempt {
            let other = center([&self.pool[self.rng.random_range(0..self.pool.len())]], point.len());
            point = mixture(&mixture(&point, &self.center, 0.5), &other, self.rng.random_range(0.0..0.2));
        }
        point
    }

    pub(super) fn exact(&self, member: usize) -> &Vector {
        &self.pool[member]
    }

    pub(super) fn terms(&self, member: usize) -> &[(usize, f64)] {
        &self.terms[member]
    }

    /// The slack of each solution in the pool.
    pub(super) fn slacks(&self, inequality: &[f64]) -> impl Iterator<Item = f64> {
        self.terms.iter().map(|terms| terms.iter().map(|&(axis, value)| inequality[axis] * value).sum())
    }

    /// Looks briefly for solutions that violate an inequality, and returns whether the pool has grown.
    pub(super) fn look_below(&mut self, inequality: &[f64], solver: &mut Solver, run: &Run) -> Result<bool, End> {
        let Some(oracle) = &self.oracle else { return Ok(false) };
        run.report(format_args!("looking for a facet, with {} solutions", self.pool.len()));
        let mut costs = vec![0.0; solver.model().num_vars() + 1];
        self.frame.free().iter().zip(inequality).for_each(|(&axis, &cost)| costs[axis] = cost);
        let before = self.pool.len();
        if let Some(point) = oracle.minimize(&costs, Some(-POLAR_SLACK), Effort::Quick, solver, run)? {
            for point in oracle.neighbors(&point, solver).iter().chain([&point]) {
                self.insert(&self.frame.project(point));
            }
        }
        Ok(self.pool.len() > before)
    }

    /// The place in the pool of a solution that violates an inequality; `None` only if it is proved that there is none.
    pub(super) fn violator(
        &mut self,
        inequality: &Vector,
        solver: &mut Solver,
        run: &Run,
    ) -> Result<Option<usize>, End> {
        let known = self.pool.iter().position(|point| inequality.dot(point).signum() < 0);
        let (None, Some(oracle)) = (known, &self.oracle) else { return Ok(known) };
        let found = oracle.violator(&self.frame.lift(inequality), solver, run)?;
        Ok(found.map(|point| self.insert(&self.frame.project(&point))))
    }
}

/// A solution off a hyperplane; `None` only if it is proved that there is none.
fn point_off(normal: &Vector, oracle: &Oracle, solver: &mut Solver, run: &Run) -> Result<Option<Vector>, End> {
    // A hyperplane through arbitrary solutions has huge numbers. It can steer a search, but not prove anything.
    let is_small = magnitude(normal) <= MAX_COEFFICIENT;
    let scale = if is_small { 1.0 } else { magnitude(normal) };
    for effort in [Effort::Quick, Effort::Proof] {
        for sign in [-1.0, 1.0] {
            let costs: Vec<_> = normal.to_floats().iter().map(|entry| sign * entry / scale).collect();
            let found = oracle.minimize(&costs, Some(0.0), effort, solver, run)?;
            if let Some(point) = found.filter(|point| !normal.dot(point).is_zero()) {
                return Ok(Some(point));
            }
        }
    }
    if is_small { Ok(None) } else { Err(Status::NumericalTrouble.into()) }
}

fn mixture(point: &[f64], other: &[f64], share_of_other: f64) -> Vec<f64> {
    point.iter().zip(other).map(|(own, other)| own + share_of_other * (other - own)).collect()
}
