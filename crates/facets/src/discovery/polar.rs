//! The facet through which the way from the polytope's centre to a point leaves the polytope (Buchheim, Liers and Oswald,
//! *Local cuts revisited*).
//!
//! With the centre `q` and the point `x`, that facet solves the polar LP
//!
//! ```text
//! minimise f . x    subject to    f . q = 1,    f . p >= 0 for every solution p
//! ```
//!
//! whose rows are generated. The LP only proposes. The solutions that it leaves tight must determine a hyperplane, which
//! is computed in whole numbers; it is a facet once no solution is proved to violate it.

use facetcut_engine::{Solver, Status};
use facetcut_hull::{Span, Vector};
use facetcut_lp::{self as lp, Column, Lp, Rows};

use super::End;
use super::solutions::Solutions;
use crate::linear::magnitude;
use crate::orbit_search::is_violated;
use crate::run::Run;
use crate::tolerance::{MAX_COEFFICIENT, POLAR_BOX, POLAR_SLACK};

/// Where floating point fails, the centre moves a little and the search begins again.
const ATTEMPTS: usize = 5;

/// A facet that the point violates.
pub(super) fn facet_through(
    point: &[f64],
    solutions: &mut Solutions,
    solver: &mut Solver,
    run: &Run,
) -> Result<Vector, End> {
    for attempt in 0..ATTEMPTS {
        let mut polar = Polar::new(point, &solutions.viewpoint(attempt));
        if let Some(facet) = polar.search(solutions, solver, run)?.filter(|facet| is_violated(facet, point)) {
            return Ok(facet);
        }
    }
    Err(Status::NumericalTrouble.into())
}

struct Polar {
    lp: Lp,
    /// The solutions that have a row, by their places in the pool. The first row is the centre's.
    members: Vec<usize>,
}

impl Polar {
    fn new(point: &[f64], center: &[f64]) -> Self {
        let mut rows = Rows::new();
        rows.push(1.0, 1.0, center.iter().copied().enumerate());
        let columns = point.iter().map(|&value| Column::new(value, -POLAR_BOX, POLAR_BOX));
        Self { lp: Lp::new(columns, &rows), members: Vec::new() }
    }

    /// `None` if floating point has failed.
    fn search(&mut self, solutions: &mut Solutions, solver: &mut Solver, run: &Run) -> Result<Option<Vector>, End> {
        loop {
            run.budget().stop_reason().map_or(Ok(()), Err)?;
            if self.lp.solve(&run.budget().lp_limits()) != lp::Status::Optimal {
                return run.budget().stop_reason().map_or(Ok(None), |status| Err(status.into()));
            }
            if self.add_violated(solutions) || solutions.look_below(self.lp.values(), solver, run)? {
                continue;
            }
            let Some(facet) = self.hyperplane(solutions) else { return Ok(None) };
            match solutions.violator(&facet, solver, run)? {
                None => return Ok(Some(facet)),
                Some(member) if self.members.contains(&member) => return Ok(None),
                Some(member) => self.add(solutions, &[member]),
            }
        }
    }

    /// Adds the rows of the pool that are violated most, and returns whether there was one.
    fn add_violated(&mut self, solutions: &Solutions) -> bool {
        let slacks = solutions.slacks(self.lp.values()).enumerate();
        let mut violated: Vec<_> = slacks.filter(|&(_, slack)| slack < -POLAR_SLACK).collect();
        violated.sort_by(|a, b| a.1.total_cmp(&b.1));
        let new = violated.into_iter().map(|(member, _)| member).filter(|member| !self.members.contains(member));
        let new: Vec<_> = new.take(self.lp.num_columns()).collect();
        self.add(solutions, &new);
        !new.is_empty()
    }

    fn add(&mut self, solutions: &Solutions, members: &[usize]) {
        let mut rows = Rows::new();
        members.iter().for_each(|&member| rows.push(0.0, f64::INFINITY, solutions.terms(member).iter().copied()));
        self.lp.add_rows(&rows);
        self.members.extend(members);
    }

    /// The hyperplane that the tight solutions span, turned as the LP's is.
    fn hyperplane(&self, solutions: &Solutions) -> Option<Vector> {
        let length = self.lp.num_columns();
        let mut rows: Vec<_> =
            self.lp.row_activities()[1..].iter().map(|slack| slack.abs()).zip(&self.members).collect();
        rows.sort_by(|a, b| a.0.total_cmp(&b.0));
        let tight =
            rows.iter().take_while(|(slack, _)| *slack < POLAR_SLACK).map(|(_, member)| solutions.exact(**member));
        let span = Span::of(length, tight, length - 1);
        let normal = span
            .orthogonal()
            .next()
            .filter(|normal| span.rank() == length - 1 && magnitude(normal) <= MAX_COEFFICIENT)?;
        Some(if normal.value_at(solutions.center()) > 0.0 { normal.clone() } else { normal.negated() })
    }
}
