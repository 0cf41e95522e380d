//! The convex hull of a small model's solutions, as a list of its generators.
//!
//! The integer variables are enumerated. What remains for the continuous ones is a polyhedron, whose vertices and
//! rays are found exactly. An inequality is valid if all generators satisfy it, and the dimension of its face is one
//! less than the rank of the tight generators in homogeneous coordinates.

mod fiber;
mod lattice;
mod product;
mod rank;

use facetcut_engine::{Budget, Constraint, Solver};
use facetcut_hull::Vector;

use fiber::Fibers;
pub use fiber::whole_multiple;
pub(crate) use product::Products;
use rank::{Rank, Residue};

/// The most variables in a model that is enumerated.
pub(crate) const MAX_VARIABLES: usize = 600;

/// The most solutions that are listed.
const MAX_GENERATORS: usize = 200_000;

/// The most steps, each about one visit of a coefficient. It keeps a refusal to about a second.
const MAX_WORK: usize = 250_000_000;

/// What one stored coordinate is taken to cost, so that the limit on work also keeps the list under 200 MB.
const WORK_PER_COORDINATE: usize = 50;

/// What one call of the lazy constraints is taken to cost.
const LAZY_WORK_PER_VARIABLE: usize = 100;

/// The steps between two looks at the clock.
const WORK_BETWEEN_CHECKS: usize = 100_000;

/// An activity within this share of its terms' size counts as on the boundary. It forgives the rounding in cuts with
/// fractional coefficients, and is far below the unit by which a solution misses a cut with integer ones.
const BOUNDARY: f64 = 1e-7;

/// Why a model's solutions cannot be listed.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("too large to enumerate: {0}")]
pub struct TooLarge(String);

/// Counts the steps of a listing, and ends it when they or the budget run out.
struct Work<'a> {
    spent: usize,
    next_check: usize,
    budget: &'a Budget,
}

impl<'a> Work<'a> {
    fn new(budget: &'a Budget) -> Self {
        Self { spent: 0, next_check: 0, budget }
    }

    fn spend(&mut self, steps: usize) -> Result<(), TooLarge> {
        self.spent += steps;
        if self.spent >= self.next_check {
            self.next_check = self.spent + WORK_BETWEEN_CHECKS;
            if self.spent > MAX_WORK || self.budget.should_stop() {
                return Err(TooLarge(format!("it takes more than {MAX_WORK} steps")));
            }
        }
        Ok(())
    }

    /// The lazy rows that a point violates. A user's function may take any time, so the clock is read for each call.
    fn violated_lazy_rows(&mut self, solver: &mut Solver, point: &[f64]) -> Result<Vec<Constraint>, TooLarge> {
        if !solver.has_lazy_constraints() {
            return Ok(Vec::new());
        }
        self.next_check = 0;
        self.spend(LAZY_WORK_PER_VARIABLE * point.len())?;
        Ok(solver.violated_lazy_rows(point))
    }
}

/// A solution, or a direction in which solutions run off, by its nonzero coordinates.
struct Generator {
    is_ray: bool,
    values: Box<[(usize, f64)]>,
    /// A multiple of the exact coordinates. The last one, after the variables', is 1 for a solution and 0 for a ray.
    residues: Box<[(usize, Residue)]>,
    /// Its homogeneous coordinates, unless `values` holds whole numbers only.
    exact: Option<Vector>,
}

impl Generator {
    fn of_integers(point: &[f64]) -> Self {
        let values: Box<[_]> = point.iter().copied().enumerate().filter(|&(_, value)| value != 0.0).collect();
        let homogeneous = values.iter().copied().chain([(point.len(), 1.0)]);
        let residues = homogeneous.map(|(index, value)| (index, Residue::of_integer(value as i128))).collect();
        Self { is_ray: false, values, residues, exact: None }
    }

    fn add_to(&self, point: &mut [f64], factor: f64) {
        self.values.iter().for_each(|&(index, value)| point[index] += factor * value);
    }

    /// By how much it exceeds `coefficients . x <= side`, with what lies on the boundary as exactly 0.
    fn excess(&self, coefficients: &[f64], side: f64) -> f64 {
        let side = if self.is_ray { 0.0 } else { side };
        let terms = self.values.iter().map(|&(index, value)| coefficients[index] * value);
        let (excess, size) = terms.fold((-side, side.abs()), |(sum, size), term| (sum + term, size + term.abs()));
        beyond_boundary(excess, size)
    }
}

/// The excess of an activity whose terms have this size, or 0 if it lies on the boundary.
fn beyond_boundary(excess: f64, size: f64) -> f64 {
    let unit = if size > 1.0 { (BOUNDARY * size).min(0.5).max(f64::EPSILON * 64.0 * size) } else { BOUNDARY };
    if excess.abs() <= unit { 0.0 } else { excess }
}

/// Each side of an inequality as `coefficients . x <= side`, scaled up if all its coefficients are small.
fn half_spaces(inequality: &Constraint, num_vars: usize) -> impl Iterator<Item = (Vec<f64>, f64)> {
    let largest = inequality.terms().iter().map(|(_, coefficient)| coefficient.abs()).fold(0.0, f64::max);
    let scale = if largest > 0.0 && largest < 1.0 { 1.0 / largest } else { 1.0 };
    inequality.sides().map(move |(sign, side)| {
        let mut coefficients = vec![0.0; num_vars];
        for &(var, coefficient) in inequality.terms() {
            coefficients[var.index()] = sign * scale * coefficient;
        }
        (coefficients, scale * side)
    })
}

/// What an inequality is to a [`Polytope`].
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum Verdict {
    /// It cuts off this solution, given by [`Var::index`](facetcut_engine::Var::index).
    Invalid(Vec<f64>),
    /// It is valid, and the solutions that meet it with equality span this dimension; -1 if there are none.
    Face(isize),
}

/// The convex hull of all solutions of a small model.
pub struct Polytope {
    num_vars: usize,
    generators: Vec<Generator>,
    dimension: isize,
}

impl Polytope {
    /// Lists the solutions of the solver's model and its lazy constraints.
    ///
    /// # Errors
    /// If there are too many, or an integer variable has no bounds. The refusal takes about a second at most, besides
    /// the time in lazy constraints. They are asked about each solution, and once for each row that they have to add.
    pub fn of(solver: &mut Solver) -> Result<Self, TooLarge> {
        Self::list(solver, &Budget::unlimited())
    }

    /// The same under a time limit and a stop flag; `None` if they end the listing.
    ///
    /// # Errors
    /// As for [`of`](Self::of).
    pub fn within(solver: &mut Solver, budget: &Budget) -> Result<Option<Self>, TooLarge> {
        let listed = Self::list(solver, budget);
        // A lazy constraint that has been stopped may have let a point pass.
        if budget.should_stop() { Ok(None) } else { listed.map(Some) }
    }

    fn list(solver: &mut Solver, budget: &Budget) -> Result<Self, TooLarge> {
        let num_vars = solver.model().num_vars();
        if num_vars > MAX_VARIABLES {
            return Err(TooLarge(format!("the model has {num_vars} variables, and the limit is {MAX_VARIABLES}")));
        }
        let model = solver.model().clone();
        let mut fibers = Fibers::of(&model);
        let mut generators = Vec::new();
        lattice::for_each_point(&model, &mut Work::new(budget), |point, work| {
            let known = generators.len();
            let mut lazy_rows = Vec::new();
            if let Some(fibers) = &mut fibers {
                generators.extend(fibers.generators(point, solver, &mut lazy_rows, work)?);
            } else {
                lazy_rows = work.violated_lazy_rows(solver, point)?;
                if lazy_rows.is_empty() {
                    generators.push(Generator::of_integers(point));
                }
            }
            work.spend(generators[known..].iter().map(|new| WORK_PER_COORDINATE * new.values.len()).sum())?;
            if generators.len() > MAX_GENERATORS {
                return Err(TooLarge(format!("the model has more than {MAX_GENERATORS} solutions")));
            }
            Ok(lazy_rows)
        })?;
        let dimension = dimension_of(generators.iter(), num_vars, num_vars as isize);
        Ok(Self { num_vars, generators, dimension })
    }

    /// The dimension; -1 if there is no solution.
    pub fn dimension(&self) -> isize {
        self.dimension
    }

    /// The number of solutions. With continuous variables, those count that are vertices once the integers are fixed.
    pub fn num_solutions(&self) -> usize {
        self.generators.iter().filter(|generator| !generator.is_ray).count()
    }

    /// Tests an inequality. If it is invalid, the solution shown is one with the fewest nonzeros. Of a constraint
    /// with two sides, the larger face counts.
    pub fn judge(&self, inequality: &Constraint) -> Verdict {
        let mut face = -1;
        for (coefficients, side) in half_spaces(inequality, self.num_vars) {
            let excesses: Vec<_> =
                self.generators.iter().map(|generator| generator.excess(&coefficients, side)).collect();
            let with =
                |keep: fn(f64) -> bool| self.generators.iter().zip(&excesses).filter(move |(_, excess)| keep(**excess));

            if let Some((witness, &excess)) =
                with(|excess| excess > 0.0).min_by_key(|(g, _)| (g.is_ray, g.values.len()))
            {
                if !witness.is_ray {
                    return Verdict::Invalid(self.dense(witness));
                }
                let start = self.generators.iter().find(|generator| !generator.is_ray).expect("a ray has a solution");
                let mut solution = self.dense(start);
                witness.add_to(&mut solution, (1.0 - start.excess(&coefficients, side) / excess).ceil());
                return Verdict::Invalid(solution);
            }
            let tight = with(|excess| excess == 0.0).map(|(generator, _)| generator);
            if tight.clone().any(|generator| !generator.is_ray) {
                let is_proper = excesses.iter().any(|&excess| excess < 0.0);
                face = face.max(dimension_of(tight, self.num_vars, self.dimension - isize::from(is_proper)));
            }
        }
        Verdict::Face(face)
    }

    /// Every `step`-th solution.
    pub(crate) fn sample(&self, step: usize) -> impl Iterator<Item = Vec<f64>> {
        self.generators
            .iter()
            .filter(|generator| !generator.is_ray)
            .step_by(step)
            .map(|generator| self.dense(generator))
    }

    fn dense(&self, generator: &Generator) -> Vec<f64> {
        let mut point = vec![0.0; self.num_vars];
        generator.add_to(&mut point, 1.0);
        point
    }
}

/// The solutions and rays of a polytope in homogeneous coordinates, without rounding.
pub fn exact_generators(polytope: &Polytope) -> Vec<Vector> {
    let of_integers = |point: Vec<f64>| [1].into_iter().chain(point.into_iter().map(|value| value as i64)).collect();
    let exact =
        |generator: &Generator| generator.exact.clone().unwrap_or_else(|| of_integers(polytope.dense(generator)));
    polytope.generators.iter().map(exact).collect()
}

/// The dimension that generators span, which is known to be at most `ceiling`.
fn dimension_of<'a>(generators: impl Iterator<Item = &'a Generator>, num_vars: usize, ceiling: isize) -> isize {
    let mut rank = Rank::new(num_vars + 1);
    for generator in generators {
        if rank.value() as isize > ceiling {
            break;
        }
        rank.add(&generator.residues);
    }
    rank.value() as isize - 1
}
