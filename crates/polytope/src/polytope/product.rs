//! The solutions of an integer model as a union of Cartesian products, for models with too many to list.
//!
//! Once some variables are fixed, the others often fall into parts that share no row. In the S-labeling model F2, each
//! edge then picks one of its two labels freely. A linear function is largest on such a product where it is largest on
//! each factor, and those points span what one of them and the changes of a single factor span. So an inequality is judged
//! in time that grows with the sum of the factors' sizes, not their product.

use std::collections::HashMap;

use facetcut_engine::{Budget, Constraint, Model};
use rand::RngExt;
use rand::seq::IndexedRandom;

use super::rank::{Rank, Residue};
use super::{MAX_GENERATORS, TooLarge, Verdict, WORK_PER_COORDINATE, Work, beyond_boundary, half_spaces, lattice};

/// Beyond this, a count is not exact in JSON.
const MAX_SOLUTIONS: u64 = 1 << 53;

/// The nonzero values of some variables.
pub(super) type Assignment = Vec<(usize, i64)>;

/// All solutions that agree on some variables. Each takes one assignment from each factor.
struct Product {
    fixed: Assignment,
    factors: Vec<usize>,
}

/// The convex hull of an integer model's solutions.
pub(crate) struct Products {
    num_vars: usize,
    /// Many products share a factor, which is stored once.
    factors: Vec<Vec<Assignment>>,
    products: Vec<Product>,
    num_solutions: usize,
    dimension: isize,
}

/// The value of a linear function, and the size of its terms.
#[derive(Clone, Copy)]
struct Activity {
    value: f64,
    size: f64,
}

impl Activity {
    fn of(assignment: &Assignment, coefficients: &[f64]) -> Self {
        let terms = assignment.iter().map(|&(index, value)| coefficients[index] * value as f64);
        Self { value: terms.clone().sum(), size: terms.map(f64::abs).sum() }
    }
}

/// The assignments of a factor at which a linear function is largest.
struct Maximum<'a> {
    activity: Activity,
    /// The first has the very largest value; the others tie with it.
    assignments: Vec<&'a Assignment>,
}

impl<'a> Maximum<'a> {
    fn of(factor: &'a [Assignment], coefficients: &[f64]) -> Self {
        let mut ranked: Vec<_> = factor.iter().map(|own| (Activity::of(own, coefficients), own)).collect();
        ranked.sort_by(|a, b| b.0.value.total_cmp(&a.0.value));
        let best = ranked[0].0;
        ranked.retain(|(own, _)| beyond_boundary(own.value - best.value, own.size + best.size) == 0.0);
        Self { activity: best, assignments: ranked.into_iter().map(|(_, own)| own).collect() }
    }
}

impl Products {
    /// All variables must be integer. `None` if the budget ran out.
    pub(crate) fn within(model: &Model, budget: &Budget) -> Result<Option<Self>, TooLarge> {
        let mut hull = Self {
            num_vars: model.num_vars(),
            factors: Vec::new(),
            products: Vec::new(),
            num_solutions: 0,
            dimension: -1,
        };
        let mut positions = HashMap::new();
        let listed = lattice::for_each_product(model, &mut Work::new(budget), |fixed, factors, work| {
            let count = factors.iter().fold(1, |count: usize, factor| count.saturating_mul(factor.len()));
            hull.num_solutions = hull.num_solutions.saturating_add(count);
            if hull.products.len() == MAX_GENERATORS || hull.num_solutions as u64 > MAX_SOLUTIONS {
                return Err(TooLarge(format!("the model has more than {MAX_GENERATORS} solutions")));
            }
            let mut coordinates = fixed.len() + factors.len();
            let mut product = Product { fixed, factors: Vec::new() };
            for factor in factors {
                product.factors.push(*positions.entry(factor).or_insert_with_key(|factor| {
                    coordinates += factor.iter().map(Vec::len).sum::<usize>();
                    hull.factors.push(factor.clone());
                    hull.factors.len() - 1
                }));
            }
            hull.products.push(product);
            work.spend(WORK_PER_COORDINATE * coordinates)
        });
        if budget.should_stop() {
            return Ok(None);
        }
        listed?;
        let everything = hull.maxima(&vec![0.0; hull.num_vars]);
        hull.dimension = hull.span(&Vec::from_iter(&hull.products), &everything);
        Ok(Some(hull))
    }

    pub(crate) fn dimension(&self) -> isize {
        self.dimension
    }

    pub(crate) fn num_solutions(&self) -> usize {
        self.num_solutions
    }

    /// See [`Polytope::judge`](crate::Polytope::judge).
    pub(crate) fn judge(&self, inequality: &Constraint) -> Verdict {
        let mut face = -1;
        for (coefficients, side) in half_spaces(inequality, self.num_vars) {
            let maxima = self.maxima(&coefficients);
            let mut tight = Vec::new();
            for product in &self.products {
                let Activity { mut value, mut size } = Activity::of(&product.fixed, &coefficients);
                for &factor in &product.factors {
                    value += maxima[factor].activity.value;
                    size += maxima[factor].activity.size;
                }
                let excess = beyond_boundary(value - side, size + side.abs());
                if excess > 0.0 {
                    return Verdict::Invalid(self.point(product, |factor| maxima[factor].assignments[0]));
                }
                if excess == 0.0 {
                    tight.push(product);
                }
            }
            face = face.max(self.span(&tight, &maxima));
        }
        Verdict::Face(face)
    }

    /// Every solution.
    pub(crate) fn solutions(&self) -> impl Iterator<Item = Vec<f64>> {
        self.products.iter().flat_map(move |product| {
            let count: usize = product.factors.iter().map(|&factor| self.factors[factor].len()).product();
            (0..count).map(move |mut digits| {
                self.point(product, |factor| {
                    let assignments = &self.factors[factor];
                    let digit = digits % assignments.len();
                    digits /= assignments.len();
                    &assignments[digit]
                })
            })
        })
    }

    /// Random solutions, from products that are spread evenly over all.
    pub(crate) fn sample(&self, count: usize, rng: &mut impl RngExt) -> Vec<Vec<f64>> {
        let mut sample = Vec::new();
        for number in 0..count.min(self.num_solutions).min(MAX_GENERATORS) {
            let product = &self.products[number * self.products.len() / count.min(MAX_GENERATORS)];
            sample.push(self.point(product, |factor| self.factors[factor].choose(rng).expect("no factor is empty")));
        }
        sample
    }

    fn maxima(&self, coefficients: &[f64]) -> Vec<Maximum<'_>> {
        self.factors.iter().map(|factor| Maximum::of(factor, coefficients)).collect()
    }

    fn point<'a>(&self, product: &Product, choose: impl FnMut(usize) -> &'a Assignment) -> Vec<f64> {
        let mut point = vec![0.0; self.num_vars];
        for &(index, value) in &product.fixed {
            point[index] = value as f64;
        }
        for &(index, value) in product.factors.iter().copied().flat_map(choose) {
            point[index] = value as f64;
        }
        point
    }

    /// The dimension of the points of these products at which every factor is at its maximum.
    fn span(&self, products: &[&Product], maxima: &[Maximum]) -> isize {
        let residue = |&(index, value): &(usize, i64)| (index, Residue::of_integer(value.into()));
        let mut rank = Rank::new(self.num_vars + 1);
        let mut is_counted = vec![false; self.factors.len()];
        for product in products {
            let mut point = Vec::from_iter(product.fixed.iter().chain([&(self.num_vars, 1)]).map(residue));
            for &factor in &product.factors {
                let (first, others) = maxima[factor].assignments.split_first().expect("no factor is empty");
                point.extend(first.iter().map(residue));
                if !std::mem::replace(&mut is_counted[factor], true) {
                    for other in others {
                        let away = first.iter().map(|&(index, value)| residue(&(index, -value)));
                        rank.add(&Vec::from_iter(other.iter().map(residue).chain(away)));
                    }
                }
            }
            rank.add(&point);
        }
        rank.value() as isize - 1
    }
}

#[cfg(test)]
mod tests {
    use facetcut_engine::Solver;
    use rand::SeedableRng;
    use rand_pcg::Pcg64;

    use super::*;
    use crate::Polytope;

    #[test]
    fn products_and_the_plain_list_agree_on_random_sparse_models() {
        let (mut factored, mut supporting) = (0, 0);
        for seed in 0..60 {
            let rng = &mut Pcg64::seed_from_u64(seed);
            let mut model = Model::new();
            let x: Vec<_> = (0..13).map(|j| model.integer("x", if j < 2 { -1.0 } else { 0.0 }, 1.0)).collect();
            let terms = |rng: &mut Pcg64, count| {
                let vars: Vec<_> = x.sample(rng, count).copied().collect();
                Vec::from_iter(vars.into_iter().map(|var| (var, f64::from(rng.random_range(-2..3)))))
            };
            // A long row keeps the parts large until some variables are fixed.
            model.add(Constraint::new(x[..9].iter().map(|&var| (var, 1.0)).collect(), f64::NEG_INFINITY, 6.0));
            for row in 0..2 + seed % 6 {
                let (length, lower) = if row == 0 { (4, 1.0) } else { (3, f64::NEG_INFINITY) };
                model.add(Constraint::new(terms(rng, length), lower, 1.0));
            }
            let list = Polytope::of(&mut Solver::new(model.clone())).unwrap();
            let products = Products::within(&model, &Budget::unlimited()).unwrap().unwrap();
            assert_eq!((products.num_solutions(), products.dimension()), (list.num_solutions(), list.dimension()));
            assert_eq!(products.solutions().filter(|point| model.check(point).is_ok()).count(), list.num_solutions());
            factored += usize::from(products.products.len() > 1 && products.factors.len() > 1);

            for count in 1..=12 {
                let direction = terms(rng, count);
                for side in -1..8 {
                    let inequality = Constraint::new(direction.clone(), f64::NEG_INFINITY, side.into());
                    match (products.judge(&inequality), list.judge(&inequality)) {
                        (Verdict::Invalid(point), Verdict::Invalid(_)) => {
                            assert!(model.check(&point).is_ok() && inequality.violation(&point) > 0.0);
                        }
                        (own, expected) => {
                            assert_eq!(own, expected, "seed {seed}");
                            supporting += usize::from(own != Verdict::Face(-1));
                        }
                    }
                }
            }
        }
        assert!(factored > 10 && supporting > 300, "{factored} {supporting}");
    }
}
