//! Sparse Gaussian elimination in rationals. Any nonzero is a safe pivot, so only sparsity chooses.

use std::collections::{BTreeMap, BTreeSet};

use facetcut_arithmetic::rational::Rational;
use num_traits::Zero;

use super::meter::Meter;
use crate::Status;
use crate::index::{Idx, IndexVec, Position, Row};

/// A sparse vector.
pub(super) type Entries<I> = Vec<(I, Rational)>;

/// A dense vector.
pub(super) type Dense<I> = IndexVec<I, Rational>;

struct Elimination {
    row: Row,
    position: Position,
    pivot: Rational,
    /// The rest of the pivot row.
    rest: Entries<Position>,
    /// The multiple of the pivot row that was taken from each other row.
    multiples: Entries<Row>,
}

pub(super) struct Factors(Vec<Elimination>);

impl Factors {
    /// Factorises the square matrix with these columns. `None` if it is singular.
    pub(super) fn of(columns: &IndexVec<Position, &Entries<Row>>, meter: &mut Meter) -> Result<Option<Self>, Status> {
        let mut rows = IndexVec::filled(columns.len(), BTreeMap::new());
        let mut holders = IndexVec::filled(columns.len(), BTreeSet::new());
        for (position, column) in columns.enumerate() {
            for (row, value) in column.iter() {
                rows[*row].insert(position, value.clone());
                holders[position].insert(*row);
            }
        }
        let mut open: Vec<Position> = columns.indices().collect();
        let mut eliminations = Vec::new();
        while let Some(shortest) = (0..open.len()).min_by_key(|&place| holders[open[place]].len()) {
            meter.spend(open.len() as u64 / 16)?;
            let position = open.swap_remove(shortest);
            let Some(&row) = holders[position].iter().min_by_key(|&&row| rows[row].len()) else { return Ok(None) };
            let mut rest = std::mem::take(&mut rows[row]);
            for &other in rest.keys() {
                holders[other].remove(&row);
            }
            let pivot = rest.remove(&position).expect("a holder has the entry");

            let mut multiples = Vec::new();
            for target in std::mem::take(&mut holders[position]) {
                let multiple = rows[target].remove(&position).expect("a holder has the entry") / &pivot;
                for (&other, value) in &rest {
                    let entry = rows[target].entry(other).or_insert_with(Rational::zero);
                    meter.subtract_product(entry, &multiple, value)?;
                    if entry.is_zero() {
                        rows[target].remove(&other);
                        holders[other].remove(&target);
                    } else {
                        holders[other].insert(target);
                    }
                }
                multiples.push((target, multiple));
            }
            eliminations.push(Elimination { row, position, pivot, rest: rest.into_iter().collect(), multiples });
        }
        Ok(Some(Self(eliminations)))
    }

    /// The `x` with `Bx = b`.
    pub(super) fn solve(&self, mut b: Dense<Row>, meter: &mut Meter) -> Result<Dense<Position>, Status> {
        for step in &self.0 {
            let source = b[step.row].clone();
            scatter(&mut b, &step.multiples, &source, meter)?;
        }
        let mut x = IndexVec::filled(b.len(), Rational::zero());
        for step in self.0.iter().rev() {
            x[step.position] = gather(b[step.row].clone(), &step.rest, &x, meter)? / &step.pivot;
        }
        Ok(x)
    }

    /// The `y` with `B'y = c`.
    pub(super) fn solve_transposed(&self, mut c: Dense<Position>, meter: &mut Meter) -> Result<Dense<Row>, Status> {
        let mut y = IndexVec::filled(c.len(), Rational::zero());
        for step in &self.0 {
            y[step.row] = &c[step.position] / &step.pivot;
            scatter(&mut c, &step.rest, &y[step.row], meter)?;
        }
        for step in self.0.iter().rev() {
            y[step.row] = gather(y[step.row].clone(), &step.multiples, &y, meter)?;
        }
        Ok(y)
    }
}

/// Subtracts `factor` times the entries from a dense vector.
pub(super) fn scatter<I: Idx>(
    dense: &mut Dense<I>,
    entries: &Entries<I>,
    factor: &Rational,
    meter: &mut Meter,
) -> Result<(), Status> {
    if !factor.is_zero() {
        for (index, value) in entries {
            meter.subtract_product(&mut dense[*index], value, factor)?;
        }
    }
    Ok(())
}

/// Subtracts the product of the entries and a dense vector from `start`.
pub(super) fn gather<I: Idx>(
    mut start: Rational,
    entries: &Entries<I>,
    dense: &Dense<I>,
    meter: &mut Meter,
) -> Result<Rational, Status> {
    for (index, value) in entries.iter().filter(|(index, _)| !dense[*index].is_zero()) {
        meter.subtract_product(&mut start, value, &dense[*index])?;
    }
    Ok(start)
}
