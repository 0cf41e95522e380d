//! Affine maps that take a polytope to itself.

use crate::vector::SMALL;
use crate::{Int, Span, Vector};

/// A linear map of the homogeneous coordinates, as a sparse matrix over a common denominator.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Symmetry {
    rows: Vec<Vec<(usize, i64)>>,
    denominator: i64,
}

impl Symmetry {
    /// The map with these rows over a positive denominator. `None` if an entry has more than 25 bits in lowest terms.
    pub fn new(rows: &[Vector], denominator: &Int) -> Option<Self> {
        let sparse = |row: &Vector| row.iter().enumerate().filter(|(_, entry)| !entry.is_zero()).collect();
        Self::in_lowest_terms(rows.iter().map(sparse).collect(), denominator)
    }

    fn in_lowest_terms(rows: Vec<Vec<(usize, Int)>>, denominator: &Int) -> Option<Self> {
        let divisor = rows.iter().flatten().fold(denominator.clone(), |divisor, (_, entry)| divisor.gcd(entry));
        let small =
            |entry: &Int| entry.divided_by(&divisor).to_i64().filter(|entry| (1 - SMALL..SMALL).contains(entry));
        let row = |row: &Vec<(usize, Int)>| row.iter().map(|(column, entry)| Some((*column, small(entry)?))).collect();
        Some(Self { rows: rows.iter().map(row).collect::<Option<_>>()?, denominator: small(denominator)? })
    }

    /// The map that takes a basis to these images. The duals are those of the basis.
    pub(crate) fn from_images(basis: &[&Vector], duals: &[Vector], images: &[&Vector]) -> Option<Self> {
        let heights: Vec<_> = basis.iter().zip(duals).map(|(vector, dual)| vector.dot(dual)).collect();
        let denominator = heights.iter().fold(Int::ONE, |multiple, height| multiple.lcm(height));
        let mut rows = vec![vec![Int::ZERO; basis.len()]; basis.len()];
        for ((image, dual), height) in images.iter().zip(duals).zip(&heights) {
            let scale = denominator.divided_by(height);
            for (row, factor) in rows.iter_mut().zip(image.iter()).filter(|(_, factor)| !factor.is_zero()) {
                let factor = &factor * &scale;
                row.iter_mut().zip(dual.iter()).for_each(|(sum, entry)| *sum = &*sum + &(&factor * &entry));
            }
        }
        Self::new(&Vec::from_iter(rows.into_iter().map(Vector::from_iter)), &denominator)
    }

    /// For each coordinate, the nonzero terms of its image times the [denominator](Self::denominator).
    pub fn rows(&self) -> &[Vec<(usize, i64)>] {
        &self.rows
    }

    /// The common denominator.
    pub fn denominator(&self) -> i64 {
        self.denominator
    }

    /// Whether it takes the point exactly to the image.
    pub(crate) fn takes(&self, point: &Vector, image: &Vector) -> bool {
        let denominator = Int::from(self.denominator);
        self.rows.iter().zip(image.iter()).all(|(row, expected)| {
            let term = |&(column, entry): &(usize, i64)| &point.get(column) * &Int::from(entry);
            row.iter().fold(Int::ZERO, |sum, next| &sum + &term(next)) == &expected * &denominator
        })
    }

    /// The image of a point, in floating point.
    pub fn of_point(&self, point: &[f64]) -> Vec<f64> {
        let sum =
            |row: &Vec<(usize, i64)>| row.iter().map(|&(column, entry)| entry as f64 * point[column]).sum::<f64>();
        self.rows.iter().map(|row| sum(row) / self.denominator as f64).collect()
    }

    /// The primitive inequality that says of a point what this one says of its image.
    pub fn of_inequality(&self, inequality: &Vector) -> Vector {
        if let Some(factors) = inequality.small() {
            let mut sums = vec![0; factors.len()];
            for (row, &factor) in self.rows.iter().zip(factors).filter(|(_, factor)| **factor != 0) {
                row.iter().for_each(|&(column, entry)| sums[column] += i64::from(factor) * entry);
            }
            return Vector::primitive_of(&mut sums);
        }
        let mut sums = vec![Int::ZERO; inequality.length()];
        for (row, factor) in self.rows.iter().zip(inequality.iter()) {
            row.iter().for_each(|&(column, entry)| sums[column] = &sums[column] + &(&factor * &Int::from(entry)));
        }
        Vector::from_iter(sums).primitive()
    }

    /// The map that applies `first` and then this one.
    pub fn after(&self, first: &Self) -> Option<Self> {
        let product = |row: &Vec<(usize, i64)>| {
            let scaled = |&(middle, factor): &(usize, i64)| {
                first.rows[middle].iter().map(move |&(column, entry)| (column, factor * entry))
            };
            let mut terms: Vec<_> = row.iter().flat_map(scaled).collect();
            terms.sort_unstable_by_key(|&(column, _)| column);
            let sum = |like: &[(usize, i64)]| (like[0].0, Int::from(like.iter().map(|term| term.1).sum::<i64>()));
            terms.chunk_by(|a, b| a.0 == b.0).map(sum).filter(|(_, entry)| !entry.is_zero()).collect()
        };
        Self::in_lowest_terms(self.rows.iter().map(product).collect(), &Int::from(self.denominator * first.denominator))
    }

    /// The inverse map; `None` if there is none.
    pub fn inverse(&self) -> Option<Self> {
        let length = self.rows.len();
        let mut columns = vec![vec![0; length]; length];
        for (index, row) in self.rows.iter().enumerate() {
            row.iter().for_each(|&(column, entry)| columns[column][index] = entry);
        }
        let columns: Vec<_> = columns.into_iter().map(Vector::from_iter).collect();
        let (_, span) = Some(Span::first_basis(&columns)).filter(|(basis, _)| basis.len() == length)?;
        let axes: Vec<_> = (0..length).map(|axis| Vector::unit(length, axis).times(&self.denominator.into())).collect();
        Self::from_images(&Vec::from_iter(&columns), span.duals(), &Vec::from_iter(&axes))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_map_and_its_inverse_undo_each_other() {
        let rows = [[2, 0, 0], [2, -1, 3], [0, 4, 1]].map(Vector::from_iter);
        let map = Symmetry::new(&rows, &Int::from(2)).unwrap();
        let identity = Symmetry::new(&[0, 1, 2].map(|axis| Vector::unit(3, axis)), &Int::ONE);
        assert_eq!(map.inverse().unwrap().after(&map), identity);
        assert_eq!(map.of_point(&[1.0, 1.0, 1.0]), [1.0, 2.0, 2.5]);
        assert_eq!(map.of_inequality(&Vector::from_iter([0, 2, 0])), Vector::from_iter([2, -1, 3]));

        let singular = Symmetry::new(&[[1, 0], [2, 0]].map(Vector::from_iter), &Int::ONE).unwrap();
        assert_eq!(singular.inverse(), None);
    }
}
