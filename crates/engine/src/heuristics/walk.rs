//! A walk over points that need not satisfy the rows, one variable at a time and with no LP (Luteberget and Sartor,
//! "Feasibility jump: an LP-free Lagrangian MIP heuristic"; Lin, Zou and Cai, "An efficient local search solver for mixed
//! integer programming").
//!
//! A move makes one violated row tight. It is scored by the weights of the rows that it mends and breaks, and by half of
//! those that it brings nearer or takes further. Where no move gains, the violated rows grow heavier. Once there is a value
//! to beat, the objective counts as one more row.

use rand::RngExt;
use rand_pcg::Pcg64Mcg;

use crate::heuristics::columns::Columns;
use crate::plugin::point::Point;
use crate::tolerance::{FEASIBILITY, HUGE_BOUND, WALK_MARGIN};
use crate::var::Var;

/// One step looks at this many violated rows, and at this many variables of each.
const ROWS_PER_STEP: usize = 3;
const MOVES_PER_ROW: usize = 24;

/// A variable may not move back for a number of steps in this range.
const TABU_STEPS: std::ops::Range<u64> = 3..13;

/// A new solution must gain this part of the last one's value.
const LEAST_GAIN: f64 = 1e-4;

#[derive(Clone, Copy)]
struct RowState {
    activity: f64,
    /// The sides, moved out by a part of the allowance.
    floor: f64,
    ceiling: f64,
    weight: f32,
    /// Among the violated rows, if it is one.
    place: u32,
}

impl RowState {
    #[inline]
    fn violation(&self, activity: f64) -> f64 {
        let (below, above) = (self.floor - activity, activity - self.ceiling);
        if below > above { below } else { above }
    }
}

#[derive(Clone, Copy)]
struct Move {
    var: Var,
    shift: f64,
    score: f32,
}

pub(super) struct Walk<'w, 'p> {
    point: &'w Point<'p>,
    rng: &'w mut Pcg64Mcg,
    columns: Columns,
    /// Minimised.
    costs: Vec<f64>,
    priced: Vec<Var>,
    values: Vec<f64>,
    /// The steps from which each variable may fall, and rise, again.
    allowed_from: Vec<[u64; 2]>,
    rows: Vec<RowState>,
    violated: Vec<u32>,
    objective: f64,
    /// The most that the objective may be.
    target: f64,
    objective_weight: f32,
    steps: u64,
    /// The nonzeros that it has visited.
    pub(super) work: u64,
}

impl<'w, 'p> Walk<'w, 'p> {
    /// Starts from these values, rounded and moved into their bounds.
    pub(super) fn new(point: &'w Point<'p>, mut values: Vec<f64>, rng: &'w mut Pcg64Mcg) -> Self {
        let (columns, model) = (Columns::new(point), point.model());
        let costs: Vec<_> = model.vars().map(|var| model.sense().sign() * point.cost(var)).collect();
        for (var, value) in model.vars().zip(&mut values) {
            let (lower, upper) = point.global_bounds(var);
            *value = if point.is_integer(var) { value.round() } else { *value }.max(lower).min(upper);
        }
        let value_of = |values: &[f64]| costs.iter().zip(values).map(|(cost, value)| cost * value).sum::<f64>();
        let mut walk = Self {
            objective: value_of(&values),
            target: point.incumbent().map_or(f64::INFINITY, |incumbent| just_below(value_of(incumbent))),
            priced: model.vars().filter(|var| costs[var.index()] != 0.0).collect(),
            allowed_from: vec![[0; 2]; values.len()],
            rows: Vec::new(),
            violated: Vec::new(),
            objective_weight: 1.0,
            steps: 0,
            work: 4 * columns.num_nonzeros() as u64,
            point,
            rng,
            columns,
            costs,
            values,
        };
        for (row, constraint) in (0..).zip(point.model_rows()) {
            let margin = WALK_MARGIN * constraint.allowance();
            let (floor, ceiling) = (constraint.lower() - margin, constraint.upper() + margin);
            let state = RowState { activity: constraint.activity(&walk.values), floor, ceiling, weight: 1.0, place: 0 };
            walk.rows.push(RowState { place: walk.violated.len() as u32, ..state });
            walk.violated.extend((state.violation(state.activity) > 0.0).then_some(row));
        }
        walk
    }

    /// Walks until it stands on a solution that beats all before, or its work reaches the limit.
    pub(super) fn next_solution(&mut self, work_limit: u64) -> Option<Vec<f64>> {
        while self.work < work_limit && !(self.steps.is_multiple_of(1024) && self.point.should_stop()) {
            if self.violated.is_empty() && self.objective <= self.target {
                self.descend();
                self.target = just_below(self.objective);
                self.work += self.values.len() as u64;
                let mut values = self.values.clone();
                self.point.complete(&mut values);
                return Some(values);
            }
            if self.violated.is_empty() && self.priced.is_empty() {
                break;
            }
            self.step();
        }
        None
    }

    fn step(&mut self) {
        self.steps += 1;
        self.work += 10;
        let mut best = None;
        for _ in 0..ROWS_PER_STEP.min(self.violated.len()) {
            let row = self.violated[self.rng.random_range(0..self.violated.len())] as usize;
            let (constraint, activity) = (&self.point.model_rows()[row], self.rows[row].activity);
            let lack = activity.max(constraint.lower()).min(constraint.upper()) - activity;
            let terms = constraint.terms();
            let first = self.rng.random_range(0..terms.len().max(1));
            let mut tried = 0;
            for &(var, coefficient) in terms[first..].iter().chain(&terms[..first]) {
                tried += usize::from(self.consider(var, lack / coefficient, &mut best));
                if tried == MOVES_PER_ROW {
                    break;
                }
            }
        }
        if self.objective > self.target && !self.priced.is_empty() {
            for _ in 0..if self.violated.is_empty() { MOVES_PER_ROW } else { ROWS_PER_STEP } {
                let var = self.priced[self.rng.random_range(0..self.priced.len())];
                self.consider(var, (self.target - self.objective) / self.costs[var.index()], &mut best);
            }
        }
        if best.is_none_or(|best: Move| best.score <= 0.0) {
            for &row in &self.violated {
                self.rows[row as usize].weight += 1.0;
            }
            self.objective_weight += f32::from(u8::from(self.violated.is_empty()));
            self.work += self.violated.len() as u64;
        }
        if let Some(Move { var, shift, .. }) = best {
            self.shift(var, shift);
            self.allowed_from[var.index()][usize::from(shift < 0.0)] = self.steps + self.rng.random_range(TABU_STEPS);
        }
    }

    /// Scores the move by about this much, as far as the variable's bounds let it go. Returns whether there is such a move.
    fn consider(&mut self, var: Var, wanted: f64, best: &mut Option<Move>) -> bool {
        self.work += 2;
        let (value, (lower, upper)) = (self.values[var.index()], self.point.global_bounds(var));
        if value == if wanted > 0.0 { upper } else { lower }
            || self.allowed_from[var.index()][usize::from(wanted > 0.0)] > self.steps
        {
            return false;
        }
        let wanted = if self.point.is_integer(var) {
            (wanted.abs() - FEASIBILITY).ceil().max(1.0).copysign(wanted)
        } else {
            wanted
        };
        let shift = (value + wanted).max(lower).min(upper) - value;
        if shift == 0.0 || (value + shift).abs() > HUGE_BOUND {
            return false;
        }
        let mut score = self.rng.random::<f32>() * -0.1;
        for &(row, coefficient) in self.columns.of(var) {
            let state = &self.rows[row as usize];
            score += state.weight
                * gain(state.violation(state.activity), state.violation(state.activity + coefficient * shift));
        }
        let excess = self.objective - self.target;
        if self.target.is_finite() {
            score += self.objective_weight * gain(excess, excess + self.costs[var.index()] * shift);
        }
        self.work += 4 + self.columns.of(var).len() as u64;
        if best.is_none_or(|best| score > best.score) {
            *best = Some(Move { var, shift, score });
        }
        true
    }

    fn shift(&mut self, var: Var, shift: f64) {
        self.values[var.index()] += shift;
        self.objective += self.costs[var.index()] * shift;
        self.work += self.columns.of(var).len() as u64;
        for &(row, coefficient) in self.columns.of(var) {
            let state = &mut self.rows[row as usize];
            let was_violated = state.violation(state.activity) > 0.0;
            state.activity += coefficient * shift;
            match (was_violated, state.violation(state.activity) > 0.0) {
                (false, true) => {
                    state.place = self.violated.len() as u32;
                    self.violated.push(row);
                }
                (true, false) => {
                    let place = state.place;
                    self.violated.swap_remove(place as usize);
                    if let Some(&moved) = self.violated.get(place as usize) {
                        self.rows[moved as usize].place = place;
                    }
                }
                _ => {}
            }
        }
    }

    /// At a solution, moves each variable in turn as far in its cheaper direction as the rows allow.
    fn descend(&mut self) {
        for place in 0..self.priced.len() {
            let var = self.priced[place];
            let (direction, (lower, upper)) = (-self.costs[var.index()].signum(), self.point.global_bounds(var));
            let mut room = (if direction > 0.0 { upper } else { lower } - self.values[var.index()]).abs();
            for &(row, coefficient) in self.columns.of(var) {
                if room <= 0.0 {
                    break;
                }
                let (constraint, activity) = (&self.point.model_rows()[row as usize], self.rows[row as usize].activity);
                let sign = direction * coefficient.signum();
                room = room.min((constraint.side(sign) - sign * activity) / coefficient.abs());
                self.work += 1;
            }
            let room = if self.point.is_integer(var) { room.floor() } else { room };
            if room > FEASIBILITY && room < HUGE_BOUND {
                self.shift(var, direction * room);
            }
        }
        self.work += self.priced.len() as u64;
    }
}

fn just_below(value: f64) -> f64 {
    value - LEAST_GAIN * value.abs().max(1.0)
}

/// What a row gains for each unit of its weight when its violation changes so. A satisfied row has one of at most 0.
#[inline]
fn gain(before: f64, after: f64) -> f32 {
    match (before > 0.0, after > 0.0) {
        (false, false) => 0.0,
        (true, false) => 1.0,
        (false, true) => -1.0,
        (true, true) if after == before => 0.0,
        (true, true) => 0.5_f32.copysign((before - after) as f32),
    }
}
