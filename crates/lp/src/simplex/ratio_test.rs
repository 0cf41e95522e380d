//! The dual ratio test, with bound flipping and the tolerance of Harris (Koberstein, "The dual simplex method,
//! techniques for a fast and stable implementation").
//!
//! Along the dual step the objective rises at a slope that starts as the leaving variable's violation. At each
//! breakpoint a reduced cost changes sign; flipping that variable to its other bound keeps it dual feasible, and costs
//! some slope. Breakpoints within the dual tolerance of each other form a group, and the pivot is the largest entry of
//! the group in which the slope runs out.

use super::State;
use super::ranking::larger;
use crate::problem::Interval;
use crate::sparse::{Entry, footprint};
use crate::tolerances;

/// A group is passed over for an earlier one if its best pivot is below this share of the largest seen, or of 1.
const ACCEPTABLE_PIVOT_SHARE: f64 = 0.1;
/// Half the dual tolerance, so that the errors of a step do not push a reduced cost beyond it.
const HARRIS_TOLERANCE: f64 = 0.5 * tolerances::DUAL;
/// With more breakpoints than this, the far ones are set aside before groups are formed.
const MANY_BREAKPOINTS: usize = 32;

#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Breakpoint {
    pub(super) variable: usize,
    /// How fast the reduced cost approaches the wrong sign, and how far it has to go.
    rate: f64,
    slack: f64,
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Choice {
    pub(super) entering: usize,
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
    pub(super) states: &'a [State],
    pub(super) reduced_costs: &'a [f64],
    pub(super) bounds: &'a [Interval],
}

impl RatioTest {
    /// The variables that the last choice moves to their other bound.
    pub(super) fn flips(&self) -> &[Breakpoint] {
        &self.breakpoints[..self.num_flips]
    }

    /// Chooses the entering variable. `excess` is the leaving variable's value less the bound that it violates.
    pub(super) fn choose(&mut self, pivot_row: &[Entry], excess: f64, nonbasics: &Nonbasics) -> Option<Choice> {
        let mut count = self.collect(pivot_row, excess.signum(), nonbasics);
        if count > MANY_BREAKPOINTS {
            count = self.keep_near(count, excess.abs(), nonbasics.bounds);
        }
        let final_slope = self.form_groups(count, excess.abs(), nonbasics.bounds);
        let passed = &self.breakpoints[..*self.group_ends.last()?];
        let acceptable = ACCEPTABLE_PIVOT_SHARE * passed.iter().map(|point| point.rate).fold(0.0, larger).min(1.0);
        for (group, &end) in self.group_ends.iter().enumerate().rev() {
            let start = group.checked_sub(1).map_or(0, |previous| self.group_ends[previous]);
            let best =
                passed[start..end].iter().reduce(|best, next| if next.rate > best.rate { next } else { best })?;
            if best.rate >= acceptable {
                self.num_flips = start;
                let pivot = pivot_row.iter().find(|entry| entry.index() == best.variable)?.value();
                return Some(Choice { entering: best.variable, pivot, final_slope });
            }
        }
        None
    }

    fn collect(&mut self, pivot_row: &[Entry], sign: f64, nonbasics: &Nonbasics) -> usize {
        if self.breakpoints.len() < pivot_row.len() {
            self.breakpoints.resize(nonbasics.states.len(), Breakpoint::default());
        }
        let mut count = 0;
        for (variable, value) in pivot_row.iter().map(|entry| entry.pair()) {
            let state = nonbasics.states[variable];
            let direction = if state == State::Free { (sign * value).signum() } else { state.direction() };
            let rate = sign * value * direction;
            self.breakpoints[count] =
                Breakpoint { variable, rate, slack: direction * nonbasics.reduced_costs[variable] };
            count += usize::from(rate > tolerances::PIVOT);
        }
        count
    }

    /// Moves to the front enough of the nearest breakpoints to use up the slope, and returns their number.
    fn keep_near(&mut self, count: usize, mut slope: f64, bounds: &[Interval]) -> usize {
        const GROWTH: f64 = 4.0;
        let (mut kept, mut step) = (0, 0.0);
        while kept < count && slope > 0.0 {
            step = harris_step(&self.breakpoints[kept..count]).max(GROWTH * step);
            let near = partition(&mut self.breakpoints[kept..count], step);
            if near == 0 {
                return count;
            }
            slope -= slope_lost(&self.breakpoints[kept..kept + near], bounds);
            kept += near;
        }
        kept
    }

    /// Sorts the breakpoints into groups until the slope is used up, and returns what is left of it.
    fn form_groups(&mut self, count: usize, mut slope: f64, bounds: &[Interval]) -> f64 {
        self.group_ends.clear();
        let mut start = 0;
        while start < count && slope > 0.0 {
            let remaining = &mut self.breakpoints[start..count];
            let size = partition(remaining, harris_step(remaining)).max(1);
            slope -= slope_lost(&remaining[..size], bounds);
            start += size;
            self.group_ends.push(start);
        }
        slope
    }
}

/// The longest step after which no reduced cost has the wrong sign by more than the tolerance.
fn harris_step(breakpoints: &[Breakpoint]) -> f64 {
    let mut step = f64::INFINITY;
    for point in breakpoints {
        let room = larger(tolerances::DROP, point.slack + HARRIS_TOLERANCE);
        if room < step * point.rate {
            step = room / point.rate;
        }
    }
    step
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

fn slope_lost(breakpoints: &[Breakpoint], bounds: &[Interval]) -> f64 {
    breakpoints.iter().map(|point| point.rate * bounds[point.variable].width()).sum()
}
