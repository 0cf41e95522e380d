//! All values of the integer variables that the rows allow: depth-first search with bound propagation.
//!
//! It shares no code with the engine's search, whose cuts it is there to judge. Continuous variables take part with
//! their stated bounds only, so a point that is visited may still have no continuous completion.
//!
//! A lazy row that a point violates joins the others, so the search never comes to another point that violates it.

use facetcut_engine::{Constraint, Model};

use super::product::Assignment;
use super::{TooLarge, WORK_PER_COORDINATE, Work};

/// Slack for the rounding in a row's activity.
const ROW_TOLERANCE: f64 = 1e-9;

/// Slack for a lazy row. The engine forgives this much, so a point within it is left to the lazy constraint to judge.
const LAZY_ROW_TOLERANCE: f64 = 1e-6;

/// A part becomes a factor once its variables' ranges hold at most this many points.
const MAX_FACTOR_POINTS: f64 = 256.0;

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

/// Visits each point, in which the continuous variables are 0. `visit` returns rows that all later points must meet.
pub(super) fn for_each_point(
    model: &Model,
    work: &mut Work,
    mut visit: impl FnMut(&[f64], &mut Work) -> Result<Vec<Constraint>, TooLarge>,
) -> Result<(), TooLarge> {
    let Some(mut search) = Search::start(model, work)? else { return Ok(()) };
    let integers: Vec<_> = (0..model.num_vars()).filter(|&index| search.is_integer[index]).collect();
    search.enumerate(&integers, work, &mut |search, work| {
        work.spend(model.num_vars())?;
        let mut point = vec![0.0; model.num_vars()];
        for &index in &integers {
            point[index] = search.bounds[index].0 + 0.0;
        }
        for row in visit(&point, work)? {
            search.add_row(&row, LAZY_ROW_TOLERANCE);
        }
        Ok(())
    })
}

/// Visits disjoint products that together hold all solutions of an integer model. Each comes as the values of its fixed
/// variables and, for each part of the others, all values that the part can take.
pub(super) fn for_each_product(
    model: &Model,
    work: &mut Work,
    mut visit: impl FnMut(Assignment, Vec<Vec<Assignment>>, &mut Work) -> Result<(), TooLarge>,
) -> Result<(), TooLarge> {
    Search::start(model, work)?.map_or(Ok(()), |mut search| search.factorize(work, &mut visit))
}

impl Search {
    /// `None` if propagation alone shows that there is no point.
    fn start(model: &Model, work: &mut Work) -> Result<Option<Self>, TooLarge> {
        let rounded = |(lower, upper): (f64, f64)| ((lower - ROW_TOLERANCE).ceil(), (upper + ROW_TOLERANCE).floor());
        let bounds =
            model.vars().map(|var| if model.is_integer(var) { rounded(model.bounds(var)) } else { model.bounds(var) });
        let mut search = Self {
            rows: Vec::new(),
            watchers: vec![[Vec::new(), Vec::new()]; model.num_vars()],
            is_integer: model.vars().map(|var| model.is_integer(var)).collect(),
            bounds: bounds.collect(),
            trail: Vec::new(),
            pending: Vec::new(),
            is_pending: Vec::new(),
        };
        for row in model.rows() {
            search.add_row(row, 0.0);
        }
        search.schedule_rows_from(0);
        if search.bounds.iter().any(|(lower, upper)| lower > upper) || !search.propagate(work)? {
            return Ok(None);
        }
        match model.vars().find(|&var| model.is_integer(var) && search.range(var.index()).is_infinite()) {
            Some(var) => Err(TooLarge(format!("the integer variable {} is unbounded", model.name(var)))),
            None => Ok(Some(search)),
        }
    }

    fn add_row(&mut self, row: &Constraint, tolerance: f64) {
        for (sign, side) in row.sides() {
            let terms: Vec<_> =
                row.terms().iter().map(|&(var, coefficient)| (var.index(), sign * coefficient)).collect();
            for &(index, coefficient) in &terms {
                self.watchers[index][usize::from(coefficient < 0.0)].push(self.rows.len());
            }
            self.rows.push(HalfSpace { terms, side: side + tolerance });
            self.is_pending.push(false);
        }
    }

    /// No row may be pending.
    fn schedule_rows_from(&mut self, first: usize) {
        self.pending.extend(first..self.rows.len());
        self.is_pending[first..].fill(true);
    }

    fn range(&self, index: usize) -> f64 {
        self.bounds[index].1 - self.bounds[index].0
    }

    /// Calls `leaf` for each way to fix these variables.
    fn enumerate(
        &mut self,
        variables: &[usize],
        work: &mut Work,
        leaf: &mut impl FnMut(&mut Self, &mut Work) -> Result<(), TooLarge>,
    ) -> Result<(), TooLarge> {
        match variables.iter().position(|&index| self.range(index) > 0.0) {
            Some(open) => {
                self.branch(variables[open], work, |search, work| search.enumerate(&variables[open + 1..], work, leaf))
            }
            None => leaf(self, work),
        }
    }

    /// Calls `child` for each value of the variable that the rows allow.
    fn branch(
        &mut self,
        index: usize,
        work: &mut Work,
        mut child: impl FnMut(&mut Self, &mut Work) -> Result<(), TooLarge>,
    ) -> Result<(), TooLarge> {
        let ((lower, upper), propagated_rows) = (self.bounds[index], self.rows.len());
        for value in (lower as i64..=upper as i64).map(|value| value as f64) {
            let mark = self.trail.len();
            work.spend(1)?;
            // What was learned below an earlier child has not yet been applied to this node's bounds.
            self.schedule_rows_from(propagated_rows);
            self.set_bounds(index, (value, value));
            if self.propagate(work)? {
                child(self, work)?;
            }
            for (index, bounds) in self.trail.drain(mark..).rev() {
                self.bounds[index] = bounds;
            }
        }
        Ok(())
    }

    /// Branches until the open variables fall into small parts.
    fn factorize(
        &mut self,
        work: &mut Work,
        visit: &mut impl FnMut(Assignment, Vec<Vec<Assignment>>, &mut Work) -> Result<(), TooLarge>,
    ) -> Result<(), TooLarge> {
        let parts = self.independent_parts(work)?;
        let points = |part: &[usize]| part.iter().map(|&index| self.range(index) + 1.0).product::<f64>();
        if let Some(large) = parts.iter().find(|part| part.len() > 1 && points(part) > MAX_FACTOR_POINTS) {
            return self.branch(large[0], work, |search, work| search.factorize(work, visit));
        }
        let mut factors = Vec::new();
        for part in &parts {
            let mut factor = Vec::new();
            self.enumerate(part, work, &mut |search, work| {
                factor.push(search.assignment(part.iter().copied()));
                work.spend(WORK_PER_COORDINATE * part.len())
            })?;
            if factor.is_empty() {
                return Ok(());
            }
            factors.push(factor);
        }
        visit(self.assignment((0..self.bounds.len()).filter(|&index| self.range(index) == 0.0)), factors, work)
    }

    fn assignment(&self, fixed: impl Iterator<Item = usize>) -> Assignment {
        fixed.map(|index| (index, self.bounds[index].0 as i64)).filter(|&(_, value)| value != 0).collect()
    }

    /// The open variables, grouped so that no row that can still be violated holds two of different groups.
    fn independent_parts(&self, work: &mut Work) -> Result<Vec<Vec<usize>>, TooLarge> {
        fn root(parents: &mut [usize], mut index: usize) -> usize {
            while parents[index] != index {
                parents[index] = parents[parents[index]];
                index = parents[index];
            }
            index
        }
        let mut parents = Vec::from_iter(0..self.bounds.len());
        for HalfSpace { terms, side } in &self.rows {
            work.spend(terms.len())?;
            let largest = |&(index, coefficient): &(usize, f64)| {
                coefficient * if coefficient > 0.0 { self.bounds[index].1 } else { self.bounds[index].0 }
            };
            if terms.iter().map(largest).sum::<f64>() <= side + ROW_TOLERANCE {
                continue;
            }
            let mut open = terms.iter().map(|term| term.0).filter(|&index| self.range(index) > 0.0);
            let Some(first) = open.next() else { continue };
            for other in open {
                let (a, b) = (root(&mut parents, first), root(&mut parents, other));
                parents[a.max(b)] = a.min(b);
            }
        }
        let mut parts = vec![Vec::new(); parents.len()];
        for index in (0..parents.len()).filter(|&index| self.range(index) > 0.0) {
            parts[root(&mut parents, index)].push(index);
        }
        parts.retain(|part| !part.is_empty());
        Ok(parts)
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
