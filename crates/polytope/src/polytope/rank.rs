//! The rank of many sparse integer vectors, by elimination modulo the prime `2^61 - 1`.
//!
//! It keeps a basis of the vectors that are orthogonal to all seen so far, and one random vector of that space. A new
//! vector is independent if and only if it is not orthogonal to the space, and the random vector tells that in one
//! sparse product. No rounding is involved. The rank comes out too small only if the prime divides a particular
//! nonzero integer, which has a chance of about `2^-61` for each vector.

use std::ops::{Add, Mul, Neg};

use rand::{RngExt, SeedableRng};
use rand_pcg::Pcg64;

pub(super) const PRIME: u64 = (1 << 61) - 1;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Residue(u64);

impl Residue {
    const ZERO: Self = Self(0);
    const ONE: Self = Self(1);

    pub(super) fn of_integer(value: i128) -> Self {
        Self(value.rem_euclid(i128::from(PRIME)) as u64)
    }

    /// For a value below twice the prime.
    fn reduced(value: u64) -> Self {
        Self(if value >= PRIME { value - PRIME } else { value })
    }
}

impl Add for Residue {
    type Output = Self;

    fn add(self, other: Self) -> Self {
        Self::reduced(self.0 + other.0)
    }
}

impl Neg for Residue {
    type Output = Self;

    fn neg(self) -> Self {
        Self::reduced(PRIME - self.0)
    }
}

impl Mul for Residue {
    type Output = Self;

    fn mul(self, other: Self) -> Self {
        let product = u128::from(self.0) * u128::from(other.0);
        Self::reduced((product as u64 & PRIME) + (product >> 61) as u64)
    }
}

pub(super) struct Rank {
    orthogonal: Vec<Vec<Residue>>,
    probe: Vec<Residue>,
}

impl Rank {
    pub(super) fn new(length: usize) -> Self {
        let unit = |axis| (0..length).map(|index| if index == axis { Residue::ONE } else { Residue::ZERO }).collect();
        let mut rng = Pcg64::seed_from_u64(0);
        let probe = (0..length).map(|_| Residue(rng.random_range(0..PRIME))).collect();
        Self { orthogonal: (0..length).map(unit).collect(), probe }
    }

    pub(super) fn value(&self) -> usize {
        self.probe.len() - self.orthogonal.len()
    }

    pub(super) fn add(&mut self, vector: &[(usize, Residue)]) {
        let product =
            |row: &[Residue]| vector.iter().fold(Residue::ZERO, |sum, &(index, value)| sum + row[index] * value);
        if product(&self.probe) == Residue::ZERO {
            return;
        }
        let position = self.orthogonal.iter().position(|row| product(row) != Residue::ZERO);
        let pivot = self.orthogonal.swap_remove(position.expect("the probe is a combination of the basis"));
        let pivot_product = product(&pivot);
        for row in self.orthogonal.iter_mut().chain([&mut self.probe]) {
            let factor = -product(row);
            if factor != Residue::ZERO {
                row.iter_mut().zip(&pivot).for_each(|(entry, &other)| *entry = *entry * pivot_product + other * factor);
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_rank_is_exact_where_floating_point_fails() {
        let big = 1_i128 << 56;
        let mut rank = Rank::new(3);
        for (vector, expected) in
            [([big, big + 1, 0], 1), ([-2 * big, -2 * big - 2, 0], 1), ([big + 1, big + 2, 0], 2), ([1, 0, 0], 2)]
        {
            rank.add(&Vec::from_iter(vector.map(Residue::of_integer).into_iter().enumerate()));
            assert_eq!(rank.value(), expected);
        }
    }
}
