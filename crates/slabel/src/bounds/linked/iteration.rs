//! The inner loop of the [first-order method](super::saddle), on a layout that suits the processor.
//!
//! Most rows have only a few entries, so a plain loop over them mispredicts its end at nearly every row. Here rows of like
//! length are worked on in batches, entry by entry.

use std::array::from_fn;

use super::saddle::{Column, Entry, Row};
use crate::Stop;

const BATCH: usize = 4;

/// One entry of each row of a batch. A shorter row is filled up with zeros.
#[derive(Clone, Copy)]
struct Slice {
    columns: [u32; BATCH],
    values: [f32; BATCH],
}

/// Some coordinates of the iteration.
#[derive(Clone, Copy)]
struct Coordinates {
    value: [f64; BATCH],
    anchor: [f64; BATCH],
    step: [f64; BATCH],
    lower: [f64; BATCH],
    /// The last step's result, which unlike the value is within its bounds.
    stepped: [f64; BATCH],
}

impl Coordinates {
    fn at(value: [f64; BATCH], step: [f64; BATCH], lower: [f64; BATCH]) -> Self {
        Self { value, anchor: value, step, lower, stepped: value }
    }

    /// Steps along the slope, reflects the value in the result, and pulls it towards the anchor. Returns the reflection.
    #[inline(always)]
    fn advance(&mut self, slope: [f64; BATCH], upper: [f64; BATCH], pull: f64) -> [f64; BATCH] {
        self.stepped = from_fn(|i| {
            // Unlike `clamp`, these comparisons are single instructions.
            let moved = self.value[i] + self.step[i] * slope[i];
            let raised = if moved > self.lower[i] { moved } else { self.lower[i] };
            if raised < upper[i] { raised } else { upper[i] }
        });
        let reflected: [f64; BATCH] = from_fn(|i| 2.0 * self.stepped[i] - self.value[i]);
        self.value = from_fn(|i| reflected[i] + pull * (self.anchor[i] - reflected[i]));
        reflected
    }
}

struct RowBatch {
    duals: Coordinates,
    rhs: [f64; BATCH],
    length: usize,
}

/// A program at a point, with a step for each row and column.
pub(super) struct Iteration {
    columns: Vec<(Coordinates, [f64; BATCH])>,
    /// The columns that have a cost.
    counts: Vec<usize>,
    rows: Vec<RowBatch>,
    slices: Vec<Slice>,
    /// The row at each place of the batches.
    order: Vec<usize>,
}

/// What `of` gives for the places of a batch, and 0 beyond `len`.
fn batch_of(first: usize, len: usize, of: impl Fn(usize) -> f64) -> [f64; BATCH] {
    from_fn(|i| if first + i < len { of(first + i) } else { 0.0 })
}

impl Iteration {
    /// Each column comes with its value and step, and each row with its entries and step.
    pub(super) fn new(columns: &[(Column, f64, f64)], rows: &[(&Row, &[Entry], f64)]) -> Self {
        let counts = (0..columns.len()).filter(|&j| columns[j].0.is_count).collect();
        let column_batch = |first| {
            let of = |field: fn(&(Column, f64, f64)) -> f64| batch_of(first, columns.len(), |j| field(&columns[j]));
            // The proximal step of x (x + 1) / 2 is a shorter step along its gradient.
            let steps = of(|&(column, _, step)| if column.is_count { step / (1.0 + step) } else { step });
            (Coordinates::at(of(|at| at.1), steps, of(|at| at.0.lower)), of(|at| at.0.upper))
        };
        let columns = (0..columns.len()).step_by(BATCH).map(column_batch).collect();

        // Rows without a multiplier mostly stay so, and a batch of them adds nothing to the prices.
        let mut order: Vec<usize> = (0..rows.len()).collect();
        order.sort_by_cached_key(|&i| (rows[i].1.len(), rows[i].0.dual == 0.0));
        let (mut batches, mut slices) = (Vec::new(), Vec::new());
        for members in order.chunks(BATCH) {
            let of = |field: fn(&Row, f64) -> f64| {
                batch_of(0, members.len(), |place| field(rows[members[place]].0, rows[members[place]].2))
            };
            let lower = of(|row, _| if row.kind.is_equation { f64::NEG_INFINITY } else { 0.0 });
            let duals = Coordinates::at(of(|row, _| row.dual), of(|_, step| step), lower);
            let entries: [&[Entry]; BATCH] = from_fn(|place| members.get(place).map_or(&[][..], |&i| rows[i].1));
            let length = entries[members.len() - 1].len();
            slices.extend((0..length).map(|position| {
                let at = entries.map(|own| own.get(position).copied().unwrap_or_default());
                Slice { columns: at.map(|entry| entry.column), values: at.map(|entry| entry.value) }
            }));
            batches.push(RowBatch { duals, rhs: of(|row, _| row.kind.rhs), length });
        }
        Self { columns, counts, rows: batches, slices, order }
    }

    pub(super) fn run(&mut self, iterations: usize, stop: Stop) {
        let mut prices = vec![[0.0; BATCH]; self.columns.len()];
        let mut reflected = prices.clone();
        self.for_each_batch(|batch, slices| scatter(slices, batch.duals.value, prices.as_flattened_mut()));
        for iteration in (0..iterations).take_while(|_| !stop()) {
            let pull = 1.0 / (iteration + 2) as f64;
            for &j in &self.counts {
                prices[j / BATCH][j % BATCH] -= self.columns[j / BATCH].0.value[j % BATCH] + 0.5;
            }
            for (((xs, upper), prices), reflected) in self.columns.iter_mut().zip(&mut prices).zip(&mut reflected) {
                *reflected = xs.advance(std::mem::take(prices), *upper, pull);
            }
            let (prices, reflected) = (prices.as_flattened_mut(), reflected.as_flattened());
            self.for_each_batch(|batch, slices| {
                batch.duals.advance(residuals(batch.rhs, slices, reflected), [f64::INFINITY; BATCH], pull);
                scatter(slices, batch.duals.value, prices);
            });
        }
    }

    #[inline(always)]
    fn for_each_batch(&mut self, mut visit: impl FnMut(&mut RowBatch, &[Slice])) {
        let mut rest = &self.slices[..];
        for batch in &mut self.rows {
            let own;
            (own, rest) = rest.split_at(batch.length);
            visit(batch, own);
        }
    }

    /// The value of each column, and then a few zeros.
    pub(super) fn primal(&self) -> impl Iterator<Item = f64> {
        self.columns.iter().flat_map(|(xs, _)| xs.stepped)
    }

    /// Each row's number with its multiplier.
    pub(super) fn duals(&self) -> impl Iterator<Item = (usize, f64)> {
        self.order.iter().copied().zip(self.rows.iter().flat_map(|batch| batch.duals.stepped))
    }
}

#[inline(always)]
fn residuals(mut rest: [f64; BATCH], slices: &[Slice], x: &[f64]) -> [f64; BATCH] {
    for Slice { columns, values } in slices {
        rest = from_fn(|i| rest[i] - f64::from(values[i]) * x[columns[i] as usize]);
    }
    rest
}

#[inline(always)]
fn scatter(slices: &[Slice], factors: [f64; BATCH], sums: &mut [f64]) {
    if factors.iter().fold(false, |any, &factor| any | (factor != 0.0)) {
        for Slice { columns, values } in slices {
            for i in 0..BATCH {
                sums[columns[i] as usize] += factors[i] * f64::from(values[i]);
            }
        }
    }
}
