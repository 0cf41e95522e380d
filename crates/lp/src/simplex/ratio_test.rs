//! The dual ratio test, with bound flipping and the tolerance of Harris (Koberstein, "The dual simplex method,
//! techniques for a fast and stable implementation").
//!
//! Along the dual step the objective rises at a slope that starts as the leaving variable's violation. At each
//! breakpoint a reduced cost changes sign; flipping that variable to its other bound keeps it dual feasible, and costs
//! some slope. Breakpoints within the dual tolerance of each other form a group, and the pivot is the largest entry of
//! the group in which the slope runs out.

use super::State;
use super::ranking::larger;
use crate::index::{Col, IndexVec, IndexView};
use crate::problem::Interval;
use crate::sparse::{Entry, footprint};
use crate::tolerances;

/// A group is passed over for an earlier one if its best pivot is below this share of the largest seen, or of 1.
const ACCEPTABLE_PIVOT_SHARE: f64 = 0.1;
/// With more breakpoints than this, the far ones are set aside before groups are formed.
const MANY_BREAKPOINTS: usize = 32;

#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Breakpoint {
    pub(super) entry: Entry<Col>,
    /// How fast the reduced cost approaches the wrong sign, and how far it has to go.
    rate: f64,
    slack: f64,
    /// The slope that is lost in passing it.
    slope_drop: f64,
}

impl Breakpoint {
    /// The slack with the tolerance added, and never quite zero.
    fn room(&self) -> f64 {
        larger(tolerances::DROP, self.slack + tolerances::HARRIS)
    }
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Choice {
    pub(super) entering: Col,
    /// The entry of the pivot row.
    pub(super) pivot: f64,
    /// The slope that would remain after every flip; if positive, the row is infeasible.
    pub(super) final_slope: f64,
}

#[derive(Clone, Debug, Default)]
pub(super) struct RatioTest {
    breakpoints: Vec<Breakpoint>,
    group_ends: Vec<usize>,
    num_flips: usize,
}

footprint!(RatioTest: breakpoints, group_ends);

/// The nonbasic variables, as the ratio test sees them.
pub(super) struct Nonbasics<'a> {
    pub(super) states: IndexView<Col, &'a [State]>,
    pub(super) reduced_costs: IndexView<Col, &'a [f64]>,
    pub(super) bounds: IndexView<Col, &'a [Interval]>,
    pub(super) is_bounded_by_rows: &'a IndexVec<Col, bool>,
}

impl Nonbasics<'_> {
    /// How far a flip moves a variable; infinite if it must not flip. A bound that the rows imply is not flipped to:
    /// that would only make those rows infeasible, and on assignment rows it doubles the number of pivots.
    fn flip_length(&self, variable: Col) -> f64 {
        let is_pointless =
            self.states[variable] == State::AtLower && self.is_bounded_by_rows.get(variable) == Some(&true);
        if is_pointless { f64::INFINITY } else { self.bounds[variable].width() }
    }
}

impl RatioTest {
    /// The variables that the last choice moves to their other bound.
    pub(super) fn flips(&self) -> &[Breakpoint] {
        &self.breakpoints[..self.num_flips]
    }

    /// Chooses the entering variable. `excess` is the leaving variable's value less the bound that it violates.
    pub(super) fn choose(&mut self, pivot_row: &[Entry<Col>], excess: f64, nonbasics: &Nonbasics) -> Option<Choice> {
        self.collect(pivot_row, excess, nonbasics);
        let count = if self.breakpoints.len() > MANY_BREAKPOINTS {
            self.keep_near(excess.abs())
        } else {
            self.breakpoints.len()
        };
        let final_slope = self.form_groups(count, excess.abs());
        let passed = &self.breakpoints[..*self.group_ends.last()?];
        let acceptable = ACCEPTABLE_PIVOT_SHARE * passed.iter().map(|point| point.rate).fold(0.0, larger).min(1.0);
        for (group, &end) in self.group_ends.iter().enumerate().rev() {
            let start = group.checked_sub(1).map_or(0, |previous| self.group_ends[previous]);
            let best =
                passed[start..end].iter().reduce(|best, next| if next.rate > best.rate { next } else { best })?;
            if best.rate >= acceptable {
                self.num_flips = start;
                let pivot = best.entry.value();
                return Some(Choice { entering: best.entry.index(), pivot, final_slope });
            }
        }
        None
    }

    /// Lists the breakpoints, but for those beyond one that would use up the whole slope by itself.
    fn collect(&mut self, pivot_row: &[Entry<Col>], excess: f64, nonbasics: &Nonbasics) {
        self.breakpoints.clear();
        let (sign, mut horizon) = (excess.signum(), f64::MAX);
        for &entry in pivot_row {
            let (variable, value) = (entry.index(), sign * entry.value());
            let state = nonbasics.states[variable];
            let direction = if state == State::Free { value.signum() } else { state.direction() };
            let (rate, slack) = (value * direction, direction * nonbasics.reduced_costs[variable]);
            // One test for both conditions, since the first alone is a coin toss.
            if larger(tolerances::PIVOT - rate, slack - horizon * rate) <= 0.0 {
                let point = Breakpoint { entry, rate, slack, slope_drop: rate * nonbasics.flip_length(variable) };
                if point.slope_drop >= excess.abs() {
                    horizon = horizon.min(point.room() / rate);
                }
                self.breakpoints.push(point);
            }
        }
    }

    /// Moves to the front enough of the nearest breakpoints to use up the slope, and returns their number.
    fn keep_near(&mut self, mut slope: f64) -> usize {
        const GROWTH: f64 = 4.0;
        let (count, mut kept, mut step) = (self.breakpoints.len(), 0, 0.0);
        while kept < count && slope > 0.0 {
            step = harris_step(&self.breakpoints[kept..count]).max(GROWTH * step);
            let near = partition(&mut self.breakpoints[kept..count], step);
            if near == 0 {
                return count;
            }
            slope -= slope_lost(&self.breakpoints[kept..kept + near]);
            kept += near;
        }
        kept
    }

    /// Sorts the breakpoints into groups until the slope is used up, and returns what is left of it.
    fn form_groups(&mut self, count: usize, mut slope: f64) -> f64 {
        self.group_ends.clear();
        let mut start = 0;
        while start < count && slope > 0.0 {
            let remaining = &mut self.breakpoints[start..count];
            let size = partition(remaining, harris_step(remaining)).max(1);
            slope -= slope_lost(&remaining[..size]);
            start += size;
            self.group_ends.push(start);
        }
        slope
    }
}

/// The longest step after which no reduced cost has the wrong sign by more than the tolerance.
fn harris_step(breakpoints: &[Breakpoint]) -> f64 {
    breakpoints
        .iter()
        .map(|point| point.room() / point.rate)
        .fold(f64::INFINITY, |least, step| if step < least { step } else { least })
}

/// Moves the breakpoints that `step` reaches to the front, and returns their number.
fn partition(breakpoints: &mut [Breakpoint], step: f64) -> usize {
    let mut reached = 0;
    for place in 0..breakpoints.len() {
        if breakpoints[place].slack <= step * breakpoints[place].rate {
            breakpoints.swap(reached, place);
            reached += 1;
        }
    }
    reached
}

fn slope_lost(breakpoints: &[Breakpoint]) -> f64 {
    breakpoints.iter().map(|point| point.slope_drop).sum()
}
