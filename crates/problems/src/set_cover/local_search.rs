//! Greedy covers, and a local search that weights rows (Gao, Yao, Weise and Li, "An efficient local search heuristic with
//! row weighting for the unicost set covering problem").
//!
//! The search keeps its columns cheaper than the best cover, so some rows are open. Each step covers an open row and
//! drops the columns that are missed least. A row gains weight for as long as it is open, which steers the search out of
//! local optima.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use facetcut_study::Settings;
use rand::{RngExt, SeedableRng};
use rand_pcg::Pcg64Mcg;

use super::reduction::Core;

/// The effort before branch-and-cut, as the number of times that the search may read the matrix.
pub(super) const BRIEF: usize = 1_000;

/// The effort when the search is all there is.
pub(super) const THOROUGH: usize = 100_000;

/// A larger matrix gets the work of one with this many entries.
const FULL_EFFORT_ENTRIES: usize = 50_000;

/// Takes the column with the least price for each open row until all are covered, then drops the dearest spare ones.
pub(super) fn greedy(core: &Core, price: impl Fn(usize) -> f64) -> Vec<usize> {
    let mut coverage = vec![0; core.rows.len()];
    // Prices are not negative, so their bits have their order.
    let entry = |column: usize, open: usize| Reverse(((price(column) / open as f64).to_bits(), column, open));
    let useful = core.columns.iter().enumerate().filter(|(_, rows)| !rows.is_empty());
    let mut queue: BinaryHeap<_> = useful.map(|(column, rows)| entry(column, rows.len())).collect();
    let (mut cover, mut num_open) = (Vec::new(), core.rows.len());
    while let Some(Reverse((_, column, counted))) = queue.pop().filter(|_| num_open > 0) {
        let open = core.columns[column].iter().filter(|&&row| coverage[row] == 0).count();
        if open == counted {
            cover.push(column);
            num_open -= open;
            for &row in &core.columns[column] {
                coverage[row] += 1;
            }
        } else if open > 0 {
            queue.push(entry(column, open));
        }
    }
    cover.sort_by(|&a, &b| core.costs[b].total_cmp(&core.costs[a]));
    cover.retain(|&column| {
        let is_needed = core.columns[column].iter().any(|&row| coverage[row] == 1);
        if !is_needed {
            for &row in &core.columns[column] {
                coverage[row] -= 1;
            }
        }
        is_needed
    });
    cover
}

/// The chosen columns of a row.
#[derive(Clone, Copy, Default)]
struct Coverage {
    count: usize,
    /// Their exclusive or, which names the column if there is only one.
    single: usize,
}

struct State<'a> {
    core: &'a Core,
    chosen: Vec<usize>,
    cost: f64,
    coverage: Vec<Coverage>,
    /// The open rows, and between steps no others.
    open: Vec<usize>,
    weights: Vec<u64>,
    /// The weight of the rows that would open or close if the column left or entered.
    scores: Vec<u64>,
    /// The step at which each column last moved.
    moved_at: Vec<usize>,
    step: usize,
    work: usize,
}

impl<'a> State<'a> {
    fn new(core: &'a Core) -> Self {
        Self {
            core,
            chosen: Vec::new(),
            cost: 0.0,
            coverage: vec![Coverage::default(); core.rows.len()],
            open: (0..core.rows.len()).collect(),
            weights: vec![1; core.rows.len()],
            scores: core.columns.iter().map(|rows| rows.len() as u64).collect(),
            moved_at: vec![0; core.costs.len()],
            step: 0,
            work: 0,
        }
    }

    fn add(&mut self, column: usize) {
        self.chosen.push(column);
        self.cost += self.core.costs[column];
        self.moved_at[column] = self.step;
        for &row in &self.core.columns[column] {
            let (Coverage { count, single }, weight) = (self.coverage[row], self.weights[row]);
            self.coverage[row] = Coverage { count: count + 1, single: single ^ column };
            match count {
                0 => {
                    for other in self.others_in(row, column) {
                        self.scores[other] -= weight;
                    }
                }
                1 => self.scores[single] -= weight,
                _ => {}
            }
        }
        self.open.retain(|&row| self.coverage[row].count == 0);
    }

    fn remove(&mut self, column: usize) {
        self.chosen.retain(|&other| other != column);
        self.cost -= self.core.costs[column];
        self.moved_at[column] = self.step;
        for &row in &self.core.columns[column] {
            let (count, single, weight) =
                (self.coverage[row].count - 1, self.coverage[row].single ^ column, self.weights[row]);
            self.coverage[row] = Coverage { count, single };
            match count {
                0 => {
                    self.open.push(row);
                    for other in self.others_in(row, column) {
                        self.scores[other] += weight;
                    }
                }
                1 => self.scores[single] += weight,
                _ => {}
            }
        }
        self.work += self.chosen.len() + self.core.columns[column].len();
    }

    fn others_in(&mut self, row: usize, column: usize) -> impl Iterator<Item = usize> + use<'a> {
        self.work += self.core.rows[row].len();
        self.core.rows[row].iter().copied().filter(move |&other| other != column)
    }

    /// The column with the highest `sign * score / cost`, and of those the one that has rested longest. A column that has
    /// just moved is taken only if there is no other.
    fn pick(&self, columns: &[usize], sign: f64) -> Option<usize> {
        let merit = |column: usize| {
            let ratio = self.scores[column] as f64 / (self.core.costs[column] + f64::EPSILON);
            (self.moved_at[column] + 1 < self.step, sign * ratio, Reverse(self.moved_at[column]))
        };
        let merits = columns.iter().map(|&column| (merit(column), column));
        merits.reduce(|best, next| if next.0 > best.0 { next } else { best }).map(|(_, column)| column)
    }

    fn raise_weights(&mut self) {
        for &row in &self.open {
            self.weights[row] += 1;
            for &column in &self.core.rows[row] {
                self.scores[column] += 1;
            }
            self.work += self.core.rows[row].len();
        }
    }
}

/// A good cover. No row may be empty.
pub(super) fn search(core: &Core, settings: &Settings, effort: usize) -> Vec<usize> {
    let cost_of = |cover: &[usize]| cover.iter().map(|&column| core.costs[column]).sum::<f64>();
    let mut best = greedy(core, |column| core.costs[column]);
    let (mut state, mut best_cost) = (State::new(core), cost_of(&best));
    for &column in &best {
        state.add(column);
    }

    let mut rng = Pcg64Mcg::seed_from_u64(settings.seed);
    let work = effort * core.rows.iter().map(Vec::len).sum::<usize>().min(FULL_EFFORT_ENTRIES);
    while state.work < work && !(state.step.is_multiple_of(64) && settings.budget.should_stop()) {
        state.step += 1;
        if state.open.is_empty() {
            debug_assert!(state.coverage.iter().all(|row| row.count > 0), "an open row is not listed");
            state.cost = cost_of(&state.chosen);
            if state.cost < best_cost {
                (best, best_cost) = (state.chosen.clone(), state.cost);
            }
            if let Some(column) = state.pick(&state.chosen, -1.0) {
                state.remove(column);
            }
            continue;
        }
        let row = state.open[rng.random_range(0..state.open.len())];
        if let Some(column) = state.pick(&core.rows[row], 1.0) {
            state.add(column);
        }
        while state.cost >= best_cost
            && let Some(column) = state.pick(&state.chosen, -1.0)
        {
            state.remove(column);
        }
        state.raise_weights();
    }
    best
}
