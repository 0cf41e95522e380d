//! A best assignment of the free rows to the free columns, repaired from the parent's instead of solved anew.
//!
//! For any column prices `v`, the row gains `u_i = max_k (p_ik - v_k)` make `sum u + sum v` an upper bound. A child
//! inherits the prices, keeps the pairs that are still tight, and augments along shortest paths for the other rows. Each
//! path lowers the bound by its length, so the work ends as soon as the bound falls short.

use super::lanes::{Lanes, Set};

/// The profit of a pair that is ruled out.
pub(super) const FORBIDDEN: i16 = i16::MIN;
/// Prices stay in `0..=MAX_PRICE`, and the profits of an assignment sum to no more, so nothing finite saturates.
pub(super) const MAX_PRICE: i16 = 12_000;
const UNMATCHED: u16 = u16::MAX;

/// Column prices, and a matching of pairs that were tight under them.
#[derive(Clone)]
pub(super) struct Matching<const B: usize> {
    prices: Lanes<B>,
    column_of: Vec<u16>,
}

/// The profits of a node, with the gains and the scratch space of its assignment.
pub(super) struct Table<const B: usize> {
    pub(super) profits: Vec<Lanes<B>>,
    gains: Vec<i16>,
    row_of: Vec<u16>,
    unmatched: Vec<usize>,
    reached: Vec<(usize, i16)>,
}

impl<const B: usize> Table<B> {
    pub(super) fn new(size: usize) -> Self {
        let (profits, gains, row_of) = (vec![Lanes::ZERO; size], vec![0; size], vec![UNMATCHED; size]);
        Self { profits, gains, row_of, unmatched: Vec::new(), reached: Vec::new() }
    }
}

impl<const B: usize> Matching<B> {
    pub(super) fn new(size: usize) -> Self {
        Self { prices: Lanes::ZERO, column_of: vec![UNMATCHED; size] }
    }

    pub(super) fn copy_from(&mut self, other: &Self) {
        self.prices = other.prices;
        self.column_of.copy_from_slice(&other.column_of);
    }

    /// The column of a row, after a repair that succeeded.
    pub(super) fn column(&self, row: usize) -> usize {
        self.column_of[row].into()
    }

    /// The prices. After a repair that fell short, they prove that it must.
    pub(super) fn prices(&self) -> &Lanes<B> {
        &self.prices
    }

    /// For each column, by how much the bound falls at least if this row takes it.
    #[inline(always)]
    pub(super) fn reduced_costs(&self, table: &Table<B>, row: usize) -> Lanes<B> {
        Lanes::splat(table.gains[row]) + self.prices - table.profits[row]
    }

    /// Finds a best assignment, and returns by how much its profit exceeds `needed`, unless it falls short.
    pub(super) fn repair(&mut self, table: &mut Table<B>, rows: &[usize], columns: Set<B>, needed: i32) -> Option<i16> {
        let mask = columns.to_mask();
        self.prices = self.prices & mask;
        let mut vacant = columns;
        let mut slack = -needed;
        table.unmatched.clear();
        for &row in rows {
            let net = table.profits[row] - self.prices;
            let gain = net.largest();
            if gain == FORBIDDEN {
                return None;
            }
            table.gains[row] = gain;
            slack += i32::from(gain);
            let column = self.column(row);
            if column != usize::from(UNMATCHED) && net[column] == gain {
                table.row_of[column] = row as u16;
                vacant.remove(column);
                slack += i32::from(self.prices[column]);
            } else {
                self.column_of[row] = UNMATCHED;
                table.unmatched.push(row);
            }
        }
        for column in vacant.iter() {
            slack += i32::from(self.prices[column]);
        }
        if slack < 0 {
            return None;
        }

        // No price rises by more than the slack. Starting afresh always leaves room, since `needed` is not negative.
        if i32::from(self.prices.largest()) + slack > i32::from(MAX_PRICE) {
            self.prices = Lanes::ZERO;
            return self.repair(table, rows, columns, needed);
        }
        let mut slack = slack as i16;
        while let Some(row) = table.unmatched.pop() {
            slack -= self.augment(table, row, mask, &mut vacant, slack)?;
        }
        debug_assert!(rows.iter().all(|&row| self.reduced_costs(table, row).least() == 0), "the duals are feasible");
        Some(slack)
    }

    /// Matches `source` along a shortest path and returns its length, unless that exceeds `slack`.
    #[inline(always)]
    fn augment(
        &mut self,
        table: &mut Table<B>,
        source: usize,
        mut open: Lanes<B>,
        vacant: &mut Set<B>,
        slack: i16,
    ) -> Option<i16> {
        let far = Lanes::splat(i16::MAX);
        let (mut distances, mut predecessors) = (far, Lanes::ZERO);
        let (mut row, mut length) = (source, 0);
        // The columns at the present length whose rows are still to be scanned.
        let mut waiting = Set::EMPTY;
        table.reached.clear();
        let sink = loop {
            let through = self.reduced_costs(table, row) + Lanes::splat(length);
            let is_shorter = distances.exceeds(through) & open;
            distances = distances.min(through);
            predecessors = is_shorter.select(Lanes::splat(row as i16), predecessors);

            let mut nearest = distances.equals(Lanes::splat(length)) & open;
            if waiting == Set::EMPTY && nearest.to_set() == Set::EMPTY {
                length = open.select(distances, far).least();
                if length > slack {
                    self.raise_prices(slack + 1, distances);
                    return None;
                }
                nearest = distances.equals(Lanes::splat(length)) & open;
            }
            if let Some(column) = nearest.to_set().intersection(*vacant).first() {
                break column;
            }
            open = open.unless(nearest);
            waiting = waiting.union(nearest.to_set());
            let column = waiting.first()?;
            waiting.remove(column);
            row = table.row_of[column].into();
            table.reached.push((row, length));
        };

        table.gains[source] -= length;
        for &(row, distance) in &table.reached {
            table.gains[row] -= length - distance;
        }
        self.raise_prices(length, distances);
        vacant.remove(sink);
        let mut column = sink as u16;
        while column != UNMATCHED {
            let row = predecessors[column.into()] as usize;
            table.row_of[usize::from(column)] = row as u16;
            column = std::mem::replace(&mut self.column_of[row], column);
        }
        Some(length)
    }

    /// Lowers the bound by `length`, which no vacant column's distance is below.
    #[inline(always)]
    fn raise_prices(&mut self, length: i16, distances: Lanes<B>) {
        self.prices = self.prices + (Lanes::splat(length) - distances).max(Lanes::ZERO);
    }
}

#[cfg(test)]
mod tests {
    use facetcut_graph::Assignment;
    use rand::{RngExt, SeedableRng};
    use rand_pcg::Pcg64;

    use super::*;

    #[test]
    fn repairs_agree_with_the_plain_solver_even_when_the_prices_must_start_afresh() {
        for seed in 0..200 {
            let mut rng = Pcg64::seed_from_u64(seed);
            let n = rng.random_range(1..=24);
            let largest = if seed % 2 == 0 { 4 } else { MAX_PRICE / n as i16 };
            let (mut table, mut matching) = (Table::<2>::new(n), Matching::new(n));
            let rows: Vec<usize> = (0..n).collect();
            for _ in 0..30 {
                let mut costs = vec![f64::INFINITY; n * n];
                table.profits.fill(Lanes::splat(FORBIDDEN));
                for (cell, cost) in costs.iter_mut().enumerate() {
                    if rng.random_bool(0.4) {
                        table.profits[cell / n][cell % n] = rng.random_range(0..=largest);
                        *cost = -f64::from(table.profits[cell / n][cell % n]);
                    }
                }
                let needed = rng.random_range(0..=i32::from(largest) * n as i32);
                let expected = Assignment::new(n, n).minimize(&costs).ok().map(|cost| -cost as i32 - needed);
                let slack = matching.repair(&mut table, &rows, Set::of(0..n), needed);
                assert_eq!(slack.map(i32::from), expected.filter(|&slack| slack >= 0), "seed {seed}");
                for row in (0..n).filter(|_| slack.is_some()) {
                    let reduced = matching.reduced_costs(&table, row);
                    assert_eq!((reduced.least(), reduced[matching.column(row)]), (0, 0), "seed {seed}");
                }
            }
        }
    }
}
