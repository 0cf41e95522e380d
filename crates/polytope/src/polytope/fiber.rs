//! The polyhedron that remains for the continuous variables once the integer ones are fixed.
//!
//! Its vertices and rays are the extreme rays of the cone `{(t, x) : t >= 0, b t - A x >= 0}`. The double description
//! method (Fukuda and Prodon, "Double description method revisited") finds them in exact integer arithmetic, one row at
//! a time, which also suits rows that come lazily.

use facetcut_engine::{Constraint, Model, Solver, Var};
use facetcut_graph::BitSet;
use facetcut_hull::{Int, Vector};
use num_bigint::BigInt;
use num_integer::Integer;
use num_rational::BigRational;
use num_traits::{One, Signed, ToPrimitive, Zero};

use super::rank::{PRIME, Residue};
use super::{Generator, TooLarge, Work};

/// What one operation on big integers costs, in visits of a coefficient.
const WORK_PER_OPERATION: usize = 16;

/// Two products, a greatest common divisor and a division.
const WORK_PER_COMBINED_ENTRY: usize = 8 * WORK_PER_OPERATION;

/// `constant + terms >= 0` in integers.
struct ExactRow {
    constant: BigInt,
    terms: Vec<(Var, BigInt)>,
}

fn exact_rows(row: &Constraint) -> impl Iterator<Item = ExactRow> {
    row.sides().map(|(sign, side)| {
        let mut integers = whole_multiple([side].into_iter().chain(row.terms().iter().map(|term| -sign * term.1)));
        let constant = integers.next().expect("the side comes first");
        ExactRow { constant, terms: row.terms().iter().map(|term| term.0).zip(integers).collect() }
    })
}

/// Finite numbers, read as the fractions that were meant, times their least common denominator.
pub fn whole_multiple(values: impl Iterator<Item = f64>) -> impl Iterator<Item = BigInt> {
    let values: Vec<_> = values.map(rational).collect();
    let scale = values.iter().fold(BigInt::one(), |scale, value| scale.lcm(value.denom()));
    values.into_iter().map(move |value| (value * &scale).to_integer())
}

/// The fraction that was meant: one with a small denominator if that gives this very number, or else its decimal form.
fn rational(value: f64) -> BigRational {
    const MAX_DENOMINATOR: u16 = 1000;
    let fraction = (1..=MAX_DENOMINATOR).find_map(|denominator| {
        let numerator = (value * f64::from(denominator)).round();
        (numerator / f64::from(denominator) == value).then(|| (format!("{numerator}"), BigInt::from(denominator)))
    });
    let (digits, denominator) = fraction.unwrap_or_else(|| {
        let decimal = value.to_string();
        let places = decimal.split_once('.').map_or(0, |(_, places)| places.len());
        (decimal.replace('.', ""), BigInt::from(10).pow(places as u32))
    });
    BigRational::new(digits.parse().expect("a finite number prints as digits"), denominator)
}

pub(super) struct Fibers {
    /// Each variable's coordinate in the cone, if it is continuous. Coordinate 0 is `t`.
    coordinates: Vec<Option<usize>>,
    dimension: usize,
    rows: Vec<ExactRow>,
    /// All fibers have the same rays, so they are listed once.
    has_listed_rays: bool,
}

impl Fibers {
    /// `None` if all variables are integer.
    pub(super) fn of(model: &Model) -> Option<Self> {
        let continuous: Vec<_> = model.vars().filter(|&var| !model.is_integer(var)).collect();
        let coordinates =
            model.vars().map(|var| continuous.binary_search(&var).ok().map(|position| position + 1)).collect();

        // The box alone has exponentially many vertices, so its upper half comes last.
        let bound = |var: Var, lower, upper| Constraint::new(vec![(var, 1.0)], lower, upper);
        let lowers = continuous.iter().map(|&var| bound(var, model.bounds(var).0, f64::INFINITY));
        let uppers = continuous.iter().map(|&var| bound(var, f64::NEG_INFINITY, model.bounds(var).1));
        let mut rows: Vec<_> =
            model.rows().iter().filter(|row| row.terms().iter().any(|term| !model.is_integer(term.0))).collect();
        rows.sort_by_key(|row| row.terms().iter().filter(|term| !model.is_integer(term.0)).count());
        let rows = lowers
            .chain(rows.into_iter().cloned())
            .chain(uppers)
            .flat_map(|row| Vec::from_iter(exact_rows(&row)))
            .collect();
        (!continuous.is_empty()).then_some(Self {
            coordinates,
            dimension: continuous.len() + 1,
            rows,
            has_listed_rays: false,
        })
    }

    /// The vertices over this point of the integer variables, and the first time also the rays. The lazy rows
    /// that turn up are put into `enforced`, which must be empty, and hold for all later points.
    pub(super) fn generators(
        &mut self,
        point: &[f64],
        solver: &mut Solver,
        enforced: &mut Vec<Constraint>,
        work: &mut Work,
    ) -> Result<Vec<Generator>, TooLarge> {
        work.spend(self.dimension * self.dimension * WORK_PER_OPERATION)?;
        let mut cone = Cone::whole_space(self.dimension);
        cone.cut(&[(0, BigInt::one())], work)?;
        for row in &self.rows {
            cone.cut(&self.restricted(row, point), work)?;
        }
        loop {
            if cone.rays.iter().all(|ray| ray.vector[0].is_zero()) {
                return Ok(Vec::new());
            }
            let negated = cone.lines.iter().map(|line| line.iter().map(|entry| -entry).collect());
            let vectors = cone.rays.iter().map(|ray| &ray.vector).chain(&cone.lines).cloned().chain(negated);
            let mut generators: Vec<_> = vectors.map(|vector: Vec<_>| self.generator(&vector, point)).collect();
            work.spend(generators.len() * point.len() * WORK_PER_OPERATION)?;

            let violated = violated_lazy_rows(&generators, point.len(), solver, work)?;
            let known = enforced.len();
            for row in violated {
                if !enforced.contains(&row) {
                    for exact in exact_rows(&row) {
                        cone.cut(&self.restricted(&exact, point), work)?;
                        self.rows.push(exact);
                    }
                    enforced.push(row);
                }
            }
            if enforced.len() == known {
                generators.retain(|generator| !(generator.is_ray && self.has_listed_rays));
                self.has_listed_rays = true;
                return Ok(generators);
            }
        }
    }

    /// The row in the cone's coordinates.
    fn restricted(&self, row: &ExactRow, point: &[f64]) -> Vec<(usize, BigInt)> {
        let mut terms = vec![(0, row.constant.clone())];
        for (var, coefficient) in &row.terms {
            match self.coordinates[var.index()] {
                Some(coordinate) => terms.push((coordinate, coefficient.clone())),
                None => terms[0].1 += coefficient * point[var.index()] as i64,
            }
        }
        terms
    }

    fn generator(&self, vector: &[BigInt], point: &[f64]) -> Generator {
        let t = &vector[0];
        let entries = self.coordinates.iter().zip(point).map(|(coordinate, &value)| match coordinate {
            Some(coordinate) => vector[*coordinate].clone(),
            None => t * value as i64,
        });
        let exact = Some([t.clone()].into_iter().chain(entries.clone()).map(Int::from).collect::<Vector>());
        let entries: Vec<_> = entries.enumerate().filter(|(_, entry)| !entry.is_zero()).collect();
        let divisor = if t.is_zero() { BigInt::one() } else { t.clone() };
        let value = |entry: &BigInt| {
            BigRational::new_raw(entry.clone(), divisor.clone()).to_f64().expect("a ratio has a value")
        };
        let residue = |entry: &BigInt| Residue::of_integer((entry % PRIME).to_i128().expect("a remainder is small"));
        Generator {
            is_ray: t.is_zero(),
            exact,
            values: entries.iter().map(|(index, entry)| (*index, value(entry))).collect(),
            residues: entries
                .iter()
                .map(|(index, entry)| (*index, residue(entry)))
                .chain([(point.len(), residue(t))])
                .collect(),
        }
    }
}

/// The lazy rows that the first offending vertex violates.
fn violated_lazy_rows(
    generators: &[Generator],
    num_vars: usize,
    solver: &mut Solver,
    work: &mut Work,
) -> Result<Vec<Constraint>, TooLarge> {
    if !solver.has_lazy_constraints() {
        return Ok(Vec::new());
    }
    for generator in generators {
        if generator.is_ray {
            return Err(TooLarge("with lazy constraints, every continuous variable needs bounds".to_owned()));
        }
        let mut values = vec![0.0; num_vars];
        generator.add_to(&mut values, 1.0);
        let violated = work.violated_lazy_rows(solver, &values)?;
        if !violated.is_empty() {
            return Ok(violated);
        }
    }
    Ok(Vec::new())
}

struct Ray {
    vector: Vec<BigInt>,
    /// The rows so far on which the ray lies.
    tight: BitSet,
}

impl Ray {
    /// Takes note of the newest row.
    fn meet(&mut self, row: usize, lies_on_it: bool) {
        self.tight = BitSet::of(row + 1, self.tight.iter().chain(lies_on_it.then_some(row)));
    }
}

/// The sum of a linear space and a pointed cone.
struct Cone {
    lines: Vec<Vec<BigInt>>,
    rays: Vec<Ray>,
    num_rows: usize,
}

impl Cone {
    fn whole_space(dimension: usize) -> Self {
        let unit = |axis| (0..dimension).map(|index| BigInt::from(u8::from(index == axis))).collect();
        Self { lines: (0..dimension).map(unit).collect(), rays: Vec::new(), num_rows: 0 }
    }

    /// Intersects the cone with `row . x >= 0`.
    fn cut(&mut self, row: &[(usize, BigInt)], work: &mut Work) -> Result<(), TooLarge> {
        let product =
            |vector: &[BigInt]| row.iter().map(|(index, coefficient)| coefficient * &vector[*index]).sum::<BigInt>();
        work.spend((self.lines.len() + self.rays.len()) * row.len() * WORK_PER_OPERATION)?;

        if let Some(position) = self.lines.iter().position(|line| !product(line).is_zero()) {
            let mut pivot = self.lines.swap_remove(position);
            if product(&pivot).is_negative() {
                pivot.iter_mut().for_each(|entry| *entry = -&*entry);
            }
            for vector in self.lines.iter_mut().chain(self.rays.iter_mut().map(|ray| &mut ray.vector)) {
                let own = product(vector);
                if !own.is_zero() {
                    work.spend(vector.len() * WORK_PER_COMBINED_ENTRY)?;
                    *vector = onto_hyperplane((&pivot, &product(&pivot)), (vector, &own));
                }
            }
            self.rays.iter_mut().for_each(|ray| ray.meet(self.num_rows, true));
            self.rays.push(Ray { vector: pivot, tight: BitSet::of(self.num_rows + 1, 0..self.num_rows) });
            self.num_rows += 1;
            return Ok(());
        }

        let products: Vec<_> = self.rays.iter().map(|ray| product(&ray.vector)).collect();
        if !products.iter().any(Signed::is_negative) {
            return Ok(());
        }
        let mut created = Vec::new();
        for (outside, outer) in self.rays.iter().zip(&products).filter(|(_, product)| product.is_negative()) {
            for (inside, inner) in self.rays.iter().zip(&products).filter(|(_, product)| product.is_positive()) {
                work.spend(WORK_PER_OPERATION * self.rays.len())?;
                let mut tight = inside.tight.clone();
                tight.intersect(&outside.tight);
                // Two rays are adjacent if no third lies on all rows that they share.
                let on_all = |ray: &&Ray| tight.count_outside(&ray.tight) == 0;
                if self.rays.iter().filter(on_all).nth(2).is_none() {
                    work.spend(inside.vector.len() * WORK_PER_COMBINED_ENTRY)?;
                    let vector = onto_hyperplane((&inside.vector, inner), (&outside.vector, outer));
                    let mut ray = Ray { vector, tight };
                    ray.meet(self.num_rows, true);
                    created.push(ray);
                }
            }
        }
        for (mut ray, product) in self.rays.drain(..).zip(products).filter(|(_, product)| !product.is_negative()) {
            ray.meet(self.num_rows, product.is_zero());
            created.push(ray);
        }
        self.rays = created;
        self.num_rows += 1;
        Ok(())
    }
}

/// The combination of two vectors, each given with its product with a row, whose product is 0. The first product is
/// positive, so the second vector keeps its direction.
fn onto_hyperplane((first, positive): (&[BigInt], &BigInt), (second, other): (&[BigInt], &BigInt)) -> Vec<BigInt> {
    let mut vector: Vec<_> = first.iter().zip(second).map(|(a, b)| b * positive - a * other).collect();
    let divisor = vector.iter().fold(BigInt::zero(), |divisor, entry| divisor.gcd(entry));
    if divisor > BigInt::one() {
        vector.iter_mut().for_each(|entry| *entry /= &divisor);
    }
    vector
}
