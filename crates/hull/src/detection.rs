//! The linear symmetries of a set of vectors that spans its space.
//!
//! With `Q` the sum of `v v'`, a permutation of the vectors comes from a linear map if and only if it keeps all the
//! products `u' Q^-1 v` (Bremner, Dutour Sikirić and Schürmann, *Polyhedral representation conversion up to
//! symmetries*). That complete graph is never built: the sum over all `u` of a hash of `u`'s colour times its product
//! with `v` is linear in `v`, so a round of refinement is two passes over the coordinates. It runs modulo a prime.
//! Each permutation that comes out is then checked in whole numbers.

use facetcut_graph::{Structure, mix, symmetries_of};

use crate::{Control, Span, Symmetry, Vector};

const PRIME: u32 = (1 << 31) - 1;

/// Coordinates visited before the search settles for the subgroup that it has: some seconds.
const WORK_LIMIT: usize = 1_500_000_000;

/// Symmetries of a set of vectors.
#[derive(Default)]
pub(crate) struct Group {
    pub(crate) generators: Vec<Symmetry>,
    /// The size of the largest orbit of vectors, which the group's order is at least.
    pub(crate) largest_orbit: usize,
}

/// The vectors must differ, and span their space.
pub(crate) fn detect(vectors: &[Vector], control: &Control) -> Group {
    let Some(configuration) = Configuration::new(vectors, control) else { return Group::default() };
    let colors = vectors.iter().zip(&configuration.residues).map(|(vector, residues)| {
        let own = |&(row, _): &(usize, u64)| dot(residues, &configuration.inverse[row]);
        let square = residues.iter().map(|term| term.1 * own(term) % u64::from(PRIME)).sum::<u64>() % u64::from(PRIME);
        mix(2 * square + u64::from(vector.get(0).is_zero()))
    });
    let permutations = symmetries_of(&configuration, colors.collect(), WORK_LIMIT);

    let (basis, span) = Span::first_basis(vectors);
    let exact = |images: Vec<usize>| {
        let (from, to): (Vec<_>, Vec<_>) = basis.iter().map(|&v| (&vectors[v], &vectors[images[v]])).unzip();
        let map = Symmetry::from_images(&from, span.duals(), &to)?;
        vectors.iter().zip(&images).all(|(vector, &image)| map.takes(vector, &vectors[image])).then_some(map)
    };
    let mut sizes = vec![0; vectors.len()];
    permutations.orbits().into_iter().for_each(|least| sizes[least] += 1);
    Group {
        generators: permutations.generators().take_while(|_| !(control.should_stop)()).filter_map(exact).collect(),
        largest_orbit: sizes.into_iter().max().unwrap_or(0),
    }
}

/// The nonzero coordinates of a vector modulo the prime.
type Residues = Vec<(usize, u64)>;

struct Configuration<'a> {
    vectors: &'a [Vector],
    residues: Vec<Residues>,
    /// `Q^-1`.
    inverse: Vec<Vec<u64>>,
    /// The weights of a pseudo-random combination of the vectors that is 0. A linear map keeps it so.
    relation: Vec<u64>,
    control: &'a Control<'a>,
}

impl<'a> Configuration<'a> {
    /// `None` if the prime happens to divide the determinant of `Q`.
    fn new(vectors: &'a [Vector], control: &'a Control<'a>) -> Option<Self> {
        let sparse = |vector: &Vector| {
            vector.iter().map(|entry| u64::from(entry.residue(PRIME))).enumerate().filter(|term| term.1 != 0).collect()
        };
        let residues: Vec<Residues> = vectors.iter().map(sparse).collect();
        let length = vectors[0].length();
        let mut gram = vec![vec![0; length]; length];
        for terms in &residues {
            for &(row, a) in terms {
                terms.iter().for_each(|&(column, b)| gram[row][column] += u128::from(a * b));
            }
        }
        let inverse = invert(gram.into_iter().map(|row| row.into_iter().map(reduced).collect()).collect())?;
        let mut configuration = Self { vectors, residues, inverse, relation: Vec::new(), control };

        let prime = u64::from(PRIME);
        let random: Vec<_> = (0..vectors.len() as u64).map(|index| mix(index) % prime).collect();
        let projection = configuration.weighted_products(&random);
        configuration.relation =
            random.iter().zip(projection).map(|(all, part)| (all + prime - part) % prime).collect();
        Some(configuration)
    }

    fn combination(&self, terms: impl Iterator<Item = (usize, u64)>) -> Residues {
        let mut sums = vec![0; self.inverse.len()];
        for (vector, weight) in terms {
            self.residues[vector].iter().for_each(|&(axis, entry)| sums[axis] += u128::from(weight * entry));
        }
        sums.into_iter().map(reduced).enumerate().collect()
    }

    /// For each `v`, the sum over `u` of its weight times `u' Q^-1 v`.
    fn weighted_products(&self, weights: &[u64]) -> Vec<u64> {
        let sum = self.combination(weights.iter().copied().enumerate());
        let dual: Vec<_> = self.inverse.iter().map(|row| dot(&sum, row)).collect();
        self.residues.iter().map(|terms| dot(terms, &dual)).collect()
    }
}

impl Structure for Configuration<'_> {
    fn work_per_round(&self) -> usize {
        self.vectors.len() * (self.inverse.len() + 32) + self.inverse.len().pow(2)
    }

    fn recolored(&self, colors: &[u64]) -> Vec<u64> {
        let products = self.weighted_products(&Vec::from_iter(colors.iter().map(|color| color % u64::from(PRIME))));
        colors.iter().zip(products).map(|(&color, product)| mix(mix(color) ^ product)).collect()
    }

    fn is_kept_by(&self, images: &[usize]) -> bool {
        let is_ray = |position: usize| self.vectors[position].get(0).is_zero();
        self.combination(images.iter().copied().zip(self.relation.iter().copied())).iter().all(|term| term.1 == 0)
            && images.iter().enumerate().all(|(position, &image)| is_ray(position) == is_ray(image))
    }

    fn should_stop(&self) -> bool {
        (self.control.should_stop)()
    }
}

fn reduced(value: u128) -> u64 {
    // 2^62 is 1 modulo the prime.
    ((value >> 62) as u64 + (value as u64 & ((1 << 62) - 1))) % u64::from(PRIME)
}

fn dot(terms: &Residues, dense: &[u64]) -> u64 {
    reduced(terms.iter().map(|&(axis, entry)| u128::from(entry * dense[axis])).sum())
}

/// Gauss-Jordan elimination modulo the prime.
fn invert(mut rows: Vec<Vec<u64>>) -> Option<Vec<Vec<u64>>> {
    let (size, prime) = (rows.len(), u64::from(PRIME));
    for (index, row) in rows.iter_mut().enumerate() {
        row.extend((0..size).map(|column| u64::from(column == index)));
    }
    for column in 0..size {
        let found = (column..size).find(|&row| rows[row][column] != 0)?;
        rows.swap(column, found);
        let scale = reciprocal(rows[column][column]);
        let pivot: Vec<_> = rows[column].iter().map(|entry| entry * scale % prime).collect();
        for row in &mut rows {
            let factor = prime - row[column];
            row.iter_mut().zip(&pivot).for_each(|(entry, other)| *entry = (*entry + factor * other) % prime);
        }
        rows[column] = pivot;
    }
    Some(rows.into_iter().map(|mut row| row.split_off(size)).collect())
}

/// By Fermat's little theorem.
fn reciprocal(value: u64) -> u64 {
    let prime = u64::from(PRIME);
    (0..u32::BITS).rev().fold(1, |power, bit| {
        let square = power * power % prime;
        if (PRIME - 2) >> bit & 1 == 1 { square * value % prime } else { square }
    })
}
