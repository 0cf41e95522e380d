//! The facets that the root lacks.
//!
//! The root's LP is cut until the families find nothing. Then a facet that cuts off its point is found from the solutions
//! themselves, its orbit joins the families, and this repeats until the bound meets the optimum.

mod model_symmetry;
mod oracle;
mod polar;
mod relaxation;
mod solutions;
mod text;

use facetcut_engine::{Constraint, Model, Separator, Solver, Status, cuts_at};
use facetcut_hull::{Frame, Vector};
use facetcut_report::SCHEMA;
use facetcut_study::{CutSelection, Error, Formulation, Instance, Problem, Settings};
use serde::Serialize;

use crate::class::MAX_DRAWN;
use crate::drawing::Painter;
use crate::linear::{Names, constraint, homogeneous, magnitude};
use crate::naming::Known;
use crate::orbit_search::OrbitSearch;
use crate::readable::{Clutter, Equations};
use crate::run::Run;
use crate::saved::Contents;
use crate::tolerance::{CLOSED_GAP, MAX_COEFFICIENT};
use crate::{Equation, FacetClass, FacetOptions, SavedClasses};
use relaxation::Relaxation;
use solutions::Solutions;

/// After so many rounds that leave the bound where it is, only the classes that were found go on cutting.
const STALLED_ROUNDS: usize = 30;

/// What `facetcut discover` reports. It prints as text for a person.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Discovery {
    /// The version of the JSON.
    pub schema: u32,
    /// The problem's name.
    pub problem: &'static str,
    /// The instance's name.
    pub instance: String,
    /// The method's name.
    pub method: String,
    /// `Optimal`, written as `complete`, if the gap is closed; otherwise what ended the search.
    #[serde(serialize_with = "facetcut_report::serialize_completion")]
    pub status: Status,
    /// The dimension of the polytope, if the search came to need it.
    pub dimension: Option<usize>,
    /// The value of the LP before any cut.
    pub lp_bound: Option<f64>,
    /// The bound with the families that were on.
    pub root_bound: Option<f64>,
    /// The bound with everything that was found too.
    pub bound: Option<f64>,
    /// The value of the best solution.
    pub best: Option<f64>,
    /// The share of the gap between `lp_bound` and `best` that `bound` closes.
    pub gap_closed: Option<f64>,
    /// The families that were on.
    pub families: Vec<String>,
    /// The equations of the polytope that do not follow from those of the model.
    pub equations: Vec<Equation>,
    /// By how much they moved the bound.
    pub equations_gain: f64,
    /// The classes, by falling gain.
    pub classes: Vec<FacetClass>,
    /// The seconds since the budget's start.
    pub seconds: f64,
    #[serde(skip)]
    saved: Option<SavedClasses>,
}

/// Finds facets that cut off the root's point, until the gap is closed or a limit is reached. The model is the one that an
/// audit uses, and the root has the families that the settings name, or by default the method's own.
///
/// # Errors
/// If the settings do not fit the problem, or the model is too large or its solutions are unbounded.
pub fn discover(
    problem: &dyn Problem,
    instance: &dyn Instance,
    settings: &Settings,
    options: &FacetOptions,
) -> Result<Discovery, Error> {
    let run = Run::new(problem, instance, settings, options)?;
    let mut result = Discovery {
        schema: SCHEMA,
        problem: problem.entry().name,
        instance: instance.name().to_owned(),
        method: settings.method.clone(),
        status: Status::Optimal,
        dimension: None,
        lp_bound: None,
        root_bound: None,
        bound: None,
        best: None,
        gap_closed: None,
        families: Vec::new(),
        equations: Vec::new(),
        equations_gain: 0.0,
        classes: Vec::new(),
        seconds: 0.0,
        saved: None,
    };
    result.status = match result.search(&run) {
        Ok(()) => Status::Optimal,
        Err(End::Status(status) | End::Error(Error::Stopped { status, .. })) => status,
        Err(End::Error(error)) => return Err(error),
    };
    result.gap_closed = result.lp_bound.zip(result.bound).and_then(|(lp, bound)| result.share((bound - lp).abs()));
    result.seconds = run.budget().elapsed();
    Ok(result)
}

/// Why the search ends before the gap is closed.
enum End {
    Status(Status),
    Error(Error),
}

impl From<Status> for End {
    fn from(status: Status) -> Self {
        Self::Status(status)
    }
}

impl From<Error> for End {
    fn from(error: Error) -> Self {
        Self::Error(error)
    }
}

impl Discovery {
    /// The classes and equations, to be used as cuts. `None` if the search ended before it knew the equations.
    pub fn saved_classes(&self) -> Option<&SavedClasses> {
        self.saved.as_ref()
    }

    /// A move of the bound as a share of the LP's gap.
    fn share(&self, gain: f64) -> Option<f64> {
        let (lp_bound, best) = self.lp_bound.zip(self.best).filter(|&(lp_bound, best)| !is_closed(lp_bound, best))?;
        Some((gain / (best - lp_bound).abs()).min(1.0))
    }

    fn search(&mut self, run: &Run) -> Result<(), End> {
        let (formulation, families) = (run.formulate()?, run.families(CutSelection::OfMethod)?);
        self.families = families.iter().map(|family| family.name().to_owned()).collect();
        let mut formulation = formulation.map_solver(|solver| families.into_iter().fold(solver, Solver::separator));
        let names = Names::of(formulation.solver().model())?;
        let root = formulation.solver().root().map_err(Error::from)?;
        (self.lp_bound, self.root_bound, self.bound, self.best) = (root.lp_bound, root.bound, root.bound, root.best);
        match root.status {
            Status::Optimal => {}
            Status::Unbounded => {
                return Err(Error::Usage("the LP is unbounded; give the variables bounds".into()).into());
            }
            status => return Err(status.into()),
        }
        let families = formulation.solver().take_separators();
        let solutions = Solutions::new(run, formulation.solver(), &mut self.best)?;
        let model = formulation.solver().model().clone();
        let mut search = Search {
            run,
            relaxation: Relaxation::new(&model, root.cuts.iter().map(|cut| &cut.constraint)),
            equations: Equations::new(&model, solutions.frame()),
            orbits: OrbitSearch::new(solutions.symmetries().to_vec(), run.settings.seed),
            solutions,
            model,
            families,
            found: Vec::new(),
        };
        self.dimension = Some(search.solutions.frame().dimension());
        let implied = search.equations.implied().iter().map(|equation| names.equation(equation));
        self.equations = implied.collect::<Result<_, _>>()?;

        let outcome = self.close_gap(&mut search, formulation.solver());
        self.list_classes(&search, &mut formulation, &names)?;
        outcome
    }

    fn close_gap(&mut self, search: &mut Search, solver: &mut Solver) -> Result<(), End> {
        let best = self.best.expect("the solutions are known");
        let outcome = search.cut(solver, &mut self.bound);
        self.root_bound = self.bound;
        outcome?;

        let sides = search.equations.implied().iter().flat_map(|equation| [equation.clone(), equation.negated()]);
        search.relaxation.add(&Vec::from_iter(sides.filter_map(|side| as_cut(&search.model, &side))));
        let outcome;
        (self.equations_gain, outcome) = search.gain_of_cutting(solver, &mut self.bound);
        outcome?;

        while let Some(bound) = self.bound.filter(|&bound| !is_closed(bound, best)) {
            let count = search.found.len();
            search.run.report(format_args!("{count} classes, bound {bound:.4}, best {best}"));
            let point = search.point();
            let facet = polar::facet_through(&point, &mut search.solutions, solver, search.run)?;
            search.orbits.add(vec![facet.clone()], &|| search.run.budget().should_stop());
            let (gain, outcome) = search.gain_of_cutting(solver, &mut self.bound);
            search.found.push(Found { facet, point, gain });
            outcome?;
            // Without this the same facet would be found for ever.
            if search.point() == search.found[count].point {
                return Err(Status::NumericalTrouble.into());
            }
        }
        Ok(())
    }

    fn list_classes<'a>(
        &mut self,
        search: &Search<'a, '_>,
        formulation: &mut Formulation<'a>,
        names: &Names,
    ) -> Result<(), Error> {
        let (run, frame) = (search.run, search.solutions.frame());
        let budget = run.budget_with_grace();
        let mut by_gain: Vec<_> = search.found.iter().enumerate().collect();
        by_gain.sort_by(|a, b| b.1.gain.total_cmp(&a.1.gain));

        let mut known = Known::new(formulation.solver(), run.own_families()?, frame);
        let (last_point, mut saved) = (search.point(), Vec::new());
        for (class, found) in by_gain {
            let (members, is_hurried) = (search.orbits.members(class), budget.should_stop());
            let size = search.orbits.size(class);
            let mut tried = Vec::new();
            if !is_hurried || !known.has_routines() {
                known.ask_at(&found.point);
                known.ask_beyond(&found.facet, search.solutions.center(), &search.solutions.center_of(&found.facet));
                tried.push(&found.facet);
            }
            let origin = known.origin(members.iter().copied());
            let form = match origin {
                Some(origin) => origin.form.clone(),
                None if size.is_some() || is_hurried => search.best_form(&members, is_hurried),
                None => search.best_form(&[&search.orbits.simplest(class, |it| search.clutter(it))], false),
            };
            self.classes.push(FacetClass {
                inequality: names.inequality(&form)?,
                size,
                is_facet: Some(true),
                known_as: origin.map(|origin| origin.name.clone()),
                coverage: known.coverage(origin.is_some(), &tried),
                gain: Some(found.gain),
                gap_closed: self.share(found.gain),
                drawing: None,
            });
            let is_binding = |member: &&&Vector| size.is_none() && member.value_at(&last_point) < CLOSED_GAP.sqrt();
            let binding = members.iter().filter(is_binding).map(|member| frame.lift(member));
            saved.push(Vec::from_iter([form].into_iter().chain(binding)));
        }

        let painter = Painter::new(run.instance, formulation, &frame.complete(search.solutions.optimum())[1..]);
        for (class, members) in self.classes.iter_mut().zip(&saved).take(MAX_DRAWN) {
            class.drawing = painter.draw(formulation, &members[0]);
        }
        let contents =
            Contents { frame: frame.clone(), generators: search.orbits.generators().to_vec(), classes: saved };
        self.saved = Some(SavedClasses::new(run, formulation.solver(), &contents)?);
        Ok(())
    }
}

fn is_closed(bound: f64, best: f64) -> bool {
    (bound - best).abs() <= CLOSED_GAP * best.abs().max(1.0)
}

/// An inequality in full as a cut, unless its numbers are too large for an LP.
fn as_cut(model: &Model, full: &Vector) -> Option<Constraint> {
    (magnitude(full) <= MAX_COEFFICIENT).then(|| constraint(model, full))
}

/// A facet with the point that it cut off.
struct Found {
    facet: Vector,
    point: Vec<f64>,
    gain: f64,
}

struct Search<'a, 'r> {
    run: &'r Run<'a>,
    model: Model,
    relaxation: Relaxation,
    families: Vec<Box<dyn Separator + 'a>>,
    solutions: Solutions,
    equations: Equations,
    orbits: OrbitSearch,
    found: Vec<Found>,
}

impl Search<'_, '_> {
    fn frame(&self) -> &Frame {
        self.solutions.frame()
    }

    /// The LP's point in the free coordinates.
    fn point(&self) -> Vec<f64> {
        self.frame().project_floats(&homogeneous(self.relaxation.values()))
    }

    fn clutter(&self, facet: &Vector) -> Clutter {
        Clutter::of(&self.frame().lift(facet))
    }

    fn best_form(&self, members: &[&Vector], is_hurried: bool) -> Vector {
        self.equations.best_member(self.frame(), members.iter().copied(), is_hurried)
    }

    fn gain_of_cutting(&mut self, solver: &mut Solver, bound: &mut Option<f64>) -> (f64, Result<(), End>) {
        let before = *bound;
        let outcome = self.cut(solver, bound);
        let moved = before.zip(*bound).filter(|&(before, after)| !is_closed(before, after));
        (moved.map_or(0.0, |(before, after)| (after - before).abs()), outcome)
    }

    /// Rounds of cuts, until there is none or the gap is closed. The bound is kept up to date.
    fn cut(&mut self, solver: &mut Solver, bound: &mut Option<f64>) -> Result<(), End> {
        let (budget, sign) = (self.run.budget(), self.model.sense().sign());
        let (best, mut stalled) =
            (self.model.objective_value(&self.frame().complete(self.solutions.optimum())[1..]), 0);
        loop {
            let value = self.relaxation.solve(budget)?;
            if sign * (value - best) > 0.0 && !is_closed(value, best) {
                let cause = format!("the cuts take the bound to {value}, past a solution of value {best}; audit them");
                return Err(Error::Refuted(cause).into());
            }
            stalled = if bound.is_some_and(|old| is_closed(old, value)) { stalled + 1 } else { 0 };
            *bound = Some(bound.map_or(value, |old| sign * f64::max(sign * old, sign * value)));
            if is_closed(value, best) {
                return Ok(());
            }
            let (values, point) = (self.relaxation.values(), self.point());
            let mut cuts = solver.violated_lazy_rows(values);
            for family in self.families.iter_mut().take_while(|_| stalled < STALLED_ROUNDS) {
                cuts.extend(cuts_at(family, &self.model, values));
            }
            for member in self.orbits.violated(&point, &|| budget.should_stop()) {
                cuts.extend(as_cut(&self.model, &self.equations.descend(self.solutions.frame().lift(&member))));
            }
            budget.stop_reason().map_or(Ok(()), Err)?;
            if self.relaxation.add_violated(cuts) == 0 {
                return Ok(());
            }
        }
    }
}
