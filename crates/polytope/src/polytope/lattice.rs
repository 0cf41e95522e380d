//! All values of the integer variables that the rows allow: depth-first search with bound propagation.
//!
//! It shares no code with the engine's search, whose cuts it is there to judge. Continuous variables take part with
//! their stated bounds only, so a point that is visited may still have no continuous completion.

use facetcut_engine::Model;

use super::{TooLarge, Work};

/// Slack for the rounding in a row's activity.
const ROW_TOLERANCE: f64 = 1e-9;

/// `terms <= side`.
struct HalfSpace {
    terms: Vec<(usize, f64)>,
    side: f64,
}

struct Search {
    rows: Vec<HalfSpace>,
    /// The rows whose least activity rises when a variable's lower bound rises, and when its upper bound falls.
    watchers: Vec<[Vec<usize>; 2]>,
    is_integer: Vec<bool>,
    bounds: Vec<(f64, f64)>,
    trail: Vec<(usize, (f64, f64))>,
    pending: Vec<usize>,
    is_pending: Vec<bool>,
}

/// Visits each point, in which the continuous variables are 0.
pub(super) fn for_each_point(
    model: &Model,
    work: &mut Work,
    mut visit: impl FnMut(&[f64], &mut Work) -> Result<(), TooLarge>,
) -> Result<(), TooLarge> {
    let mut search = Search::new(model);
    if search.bounds.iter().any(|(lower, upper)| lower > upper) || !search.propagate(work)? {
        return Ok(());
    }
    let is_unbounded = |index: usize| (search.bounds[index].1 - search.bounds[index].0).is_infinite();
    if let Some(var) = model.vars().find(|&var| model.is_integer(var) && is_unbounded(var.index())) {
        return Err(TooLarge(format!("the integer variable {} is unbounded", model.name(var))));
    }
    search.descend(0, work, &mut visit)
}

impl Search {
    fn new(model: &Model) -> Self {
        let mut rows = Vec::new();
        let mut watchers = vec![[Vec::new(), Vec::new()]; model.num_vars()];
        for row in model.rows() {
            for (sign, side) in row.sides() {
                let terms: Vec<_> =
                    row.terms().iter().map(|&(var, coefficient)| (var.index(), sign * coefficient)).collect();
                terms
                    .iter()
                    .for_each(|&(index, coefficient)| watchers[index][usize::from(coefficient < 0.0)].push(rows.len()));
                rows.push(HalfSpace { terms, side });
            }
        }
        let rounded = |(lower, upper): (f64, f64)| ((lower - ROW_TOLERANCE).ceil(), (upper + ROW_TOLERANCE).floor());
        let bounds =
            model.vars().map(|var| if model.is_integer(var) { rounded(model.bounds(var)) } else { model.bounds(var) });
        Self {
            watchers,
            is_integer: model.vars().map(|var| model.is_integer(var)).collect(),
            bounds: bounds.collect(),
            trail: Vec::new(),
            pending: (0..rows.len()).collect(),
            is_pending: vec![true; rows.len()],
            rows,
        }
    }

    fn descend(
        &mut self,
        first: usize,
        work: &mut Work,
        visit: &mut impl FnMut(&[f64], &mut Work) -> Result<(), TooLarge>,
    ) -> Result<(), TooLarge> {
        let is_open = |&index: &usize| self.is_integer[index] && self.bounds[index].0 < self.bounds[index].1;
        let Some(index) = (first..self.bounds.len()).find(is_open) else {
            let value = |(&(lower, _), &integer): (&(f64, f64), &bool)| if integer { lower + 0.0 } else { 0.0 };
            work.spend(self.bounds.len())?;
            return visit(&Vec::from_iter(self.bounds.iter().zip(&self.is_integer).map(value)), work);
        };
        let (lower, upper) = self.bounds[index];
        for value in (lower as i64..=upper as i64).map(|value| value as f64) {
            let mark = self.trail.len();
            work.spend(1)?;
            self.set_bounds(index, (value, value));
            if self.propagate(work)? {
                self.descend(index + 1, work, visit)?;
            }
            for (index, bounds) in self.trail.drain(mark..).rev() {
                self.bounds[index] = bounds;
            }
        }
        Ok(())
    }

    fn set_bounds(&mut self, index: usize, new: (f64, f64)) {
        let old = std::mem::replace(&mut self.bounds[index], new);
        self.trail.push((index, old));
        for (moved, rows) in [new.0 > old.0, new.1 < old.1].into_iter().zip(&self.watchers[index]) {
            if moved {
                self.pending.extend(rows.iter().filter(|&&row| !std::mem::replace(&mut self.is_pending[row], true)));
            }
        }
    }

    /// Tightens the integer variables' bounds to a fixed point. Returns whether every row can still be met.
    fn propagate(&mut self, work: &mut Work) -> Result<bool, TooLarge> {
        // A bound that creeps towards infinity must hit the limit on work before its trail fills the memory.
        const WORK_PER_CHANGE: usize = 30;
        let mut is_feasible = true;
        while let Some(row) = self.pending.pop() {
            self.is_pending[row] = false;
            if is_feasible {
                let mark = self.trail.len();
                is_feasible = self.tighten_by(row);
                work.spend(self.rows[row].terms.len() + WORK_PER_CHANGE * (self.trail.len() - mark))?;
            }
        }
        Ok(is_feasible)
    }

    fn tighten_by(&mut self, row: usize) -> bool {
        let HalfSpace { terms, side } = &self.rows[row];
        let bound_in_use = |&(index, coefficient): &(usize, f64)| {
            if coefficient > 0.0 { self.bounds[index].0 } else { self.bounds[index].1 }
        };
        let least: f64 = terms.iter().map(|term| term.1 * bound_in_use(term)).sum();
        let slack = side - least + ROW_TOLERANCE;
        if slack < 0.0 || slack.is_infinite() {
            return slack > 0.0;
        }
        for position in 0..terms.len() {
            let (index, coefficient) = self.rows[row].terms[position];
            let (lower, upper) = self.bounds[index];
            if coefficient.abs() * (upper - lower) > slack && self.is_integer[index] {
                let reach = (slack / coefficient.abs()).floor();
                self.set_bounds(index, if coefficient > 0.0 { (lower, lower + reach) } else { (upper - reach, upper) });
            }
        }
        true
    }
}
