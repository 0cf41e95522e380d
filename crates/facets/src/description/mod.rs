//! The complete description of a small instance's polytope.

mod files;
mod text;

use facetcut_engine::Status;
use facetcut_hull::{Control, Description, Frame, Halt, Hull, Progress, Vector};
use facetcut_polytope::{Polytope, exact_generators};
use facetcut_report::SCHEMA;
use facetcut_study::{CutSelection, Error, Formulation, Instance, Problem, Settings};
use serde::Serialize;

pub use files::HullFormat;

use crate::class::MAX_DRAWN;
use crate::drawing::Painter;
use crate::linear::{Names, center};
use crate::naming::{Known, sample};
use crate::readable::{Clutter, Equations};
use crate::run::{MAX_VARIABLES, Run};
use crate::saved::Contents;
use crate::{Coverage, Equation, FacetClass, FacetOptions, SavedClasses};

/// Beyond this dimension only a polytope with few more vertices than a simplex has a description that can be found.
const MAX_DIMENSION: usize = 64;
const FEW_MORE_VERTICES: usize = 24;

/// The memory for a list of facets when the user sets no limit.
const DEFAULT_MEMORY_BYTES: usize = 2 << 30;

/// The families are asked about so many members of a class, and about so many facets in all.
const MEMBERS_TRIED: usize = 48;
const FACETS_TRIED: usize = 4000;

/// With more classes than this, each gets a quick form.
const MAX_POLISHED: usize = 2000;

/// What `facetcut facets` reports. It prints as text for a person.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Facets {
    /// The version of the JSON.
    pub schema: u32,
    /// The problem's name.
    pub problem: &'static str,
    /// The instance's name.
    pub instance: String,
    /// The method's name.
    pub method: String,
    /// `Optimal`, written as `complete`, if these are all facets; otherwise the limit that was reached.
    #[serde(serialize_with = "facetcut_report::serialize_completion")]
    pub status: Status,
    /// The variables' names, in the order of the coordinates in a [file](Self::write).
    pub variables: Vec<String>,
    /// The dimension; -1 if there is no solution, and `None` if a limit came before all solutions were listed.
    pub dimension: Option<isize>,
    /// The number of vertices; `None` if a limit came before they were told from the other solutions.
    pub vertices: Option<usize>,
    /// The number of facets in all classes.
    pub facets: usize,
    /// A basis of the equations that hold for every solution.
    pub equations: Vec<Equation>,
    /// The known classes and then the new ones, each from the simplest on.
    pub classes: Vec<FacetClass>,
    /// The cut families that were asked about the classes.
    pub families: Vec<String>,
    /// The seconds since the budget's start.
    pub seconds: f64,
    #[serde(skip)]
    lists: Option<Box<Lists>>,
}

/// The whole of what a [`Facets`] sums up.
#[derive(Clone, Debug)]
struct Lists {
    frame: Frame,
    description: Description,
    /// In full.
    equations: Vec<Vector>,
    /// The solutions and rays, in full.
    generators: Vec<Vector>,
    /// The classes that are not wholly known.
    new: SavedClasses,
}

/// Lists all facets of the convex hull of an instance's solutions, by class. The model is the one that an audit uses.
///
/// A class is looked for among the families that the settings name, or by default among all of the problem's own.
///
/// # Errors
/// If the settings do not fit the problem, or the polytope is too large.
pub fn facets(
    problem: &dyn Problem,
    instance: &dyn Instance,
    settings: &Settings,
    options: &FacetOptions,
) -> Result<Facets, Error> {
    let run = Run::new(problem, instance, settings, options)?;
    let mut result = Facets {
        schema: SCHEMA,
        problem: problem.entry().name,
        instance: instance.name().to_owned(),
        method: settings.method.clone(),
        status: Status::Optimal,
        variables: Vec::new(),
        dimension: None,
        vertices: None,
        facets: 0,
        equations: Vec::new(),
        classes: Vec::new(),
        families: Vec::new(),
        seconds: 0.0,
        lists: None,
    };
    match result.list(&run) {
        Err(Error::Stopped { status, .. }) => result.status = status,
        outcome => outcome?,
    }
    result.seconds = run.budget().elapsed();
    Ok(result)
}

fn refuse_high_dimension(instance: &dyn Instance, polytope: &Polytope) -> Result<(), Error> {
    let (dimension, solutions) = (polytope.dimension().unsigned_abs(), polytope.num_solutions());
    if dimension <= MAX_DIMENSION || solutions <= dimension + FEW_MORE_VERTICES {
        return Ok(());
    }
    Err(Error::TooLarge(format!(
        "the polytope of {} has dimension {dimension} and {solutions} solutions; all facets are listed up to dimension \
         {MAX_DIMENSION}, and as a rule in minutes up to 20; take a smaller instance, or `discover`",
        instance.name()
    )))
}

impl Facets {
    /// The classes that the bounds, rows and families do not wholly give, to be used as cuts. `None` without a polytope.
    pub fn new_classes(&self) -> Option<&SavedClasses> {
        self.lists.as_ref().map(|lists| &lists.new)
    }

    fn list(&mut self, run: &Run) -> Result<(), Error> {
        let mut formulation = run.formulate()?;
        let names = Names::of(formulation.solver().model())?;
        self.variables = names.all().to_vec();
        match Polytope::within(formulation.solver(), run.budget()) {
            Ok(None) => self.status = run.status_after(Halt::Stopped),
            Ok(Some(polytope)) if polytope.dimension() < 0 => (self.dimension, self.vertices) = (Some(-1), Some(0)),
            Ok(Some(polytope)) => {
                refuse_high_dimension(run.instance, &polytope)?;
                self.describe(run, &mut formulation, &names, exact_generators(&polytope))?;
            }
            Err(cause) => {
                return Err(Error::TooLarge(format!(
                    "{} is {cause}; `facets` suits some thousands of solutions in about 20 dimensions, and `discover` models \
                 of up to {MAX_VARIABLES} variables",
                    run.instance.name()
                )));
            }
        }
        Ok(())
    }

    fn describe<'a>(
        &mut self,
        run: &Run<'a>,
        formulation: &mut Formulation<'a>,
        names: &Names,
        generators: Vec<Vector>,
    ) -> Result<(), Error> {
        let families = run.families(CutSelection::All)?;
        let hull = Hull::new(&generators);
        let description = enumerate(run, &hull);
        let (frame, orbits) = (hull.frame(), &description.orbits);
        let equations = Equations::new(formulation.solver().model(), frame);

        let mut known = Known::new(formulation.solver(), families, frame);
        self.families = known.family_names();
        let mut classes = name_classes(run, &hull, &description, &equations, &mut known);
        classes.sort_by_cached_key(|class| (class.known_as.is_none(), Clutter::of(&class.form), class.size));

        let solution = center(generators.iter().filter(|point| !point.get(0).is_zero()).take(1), names.all().len() + 1);
        let painter = Painter::new(run.instance, formulation, &solution[1..]);
        let first_new = classes.partition_point(|class| class.known_as.is_some());
        let drawn = first_new.min(classes.len().saturating_sub(MAX_DRAWN));
        for (position, class) in classes.iter().enumerate() {
            let is_drawn = (drawn..drawn + MAX_DRAWN).contains(&position);
            self.classes.push(FacetClass {
                inequality: names.inequality(&class.form)?,
                size: Some(class.size),
                is_facet: Some(true),
                known_as: class.known_as.clone(),
                coverage: class.coverage,
                gain: None,
                gap_closed: None,
                drawing: is_drawn.then(|| painter.draw(formulation, &class.form)).flatten(),
            });
        }

        let new = classes.iter().filter(|class| class.coverage != Coverage::All).map(|class| vec![class.form.clone()]);
        let contents =
            Contents { frame: frame.clone(), generators: orbits.generators().to_vec(), classes: new.collect() };
        let new = SavedClasses::new(run, formulation.solver(), &contents)?;

        let is_undecided = classes.iter().any(|class| class.coverage == Coverage::Undecided);
        let late = run.budget().stop_reason().filter(|_| is_undecided);
        self.status = description.halt.map(|halt| run.status_after(halt)).or(late).unwrap_or(Status::Optimal);
        self.dimension = Some(frame.dimension() as isize);
        self.vertices = description.vertices.as_ref().map(Vec::len);
        self.facets = orbits.num_members();
        self.equations = equations.basis().iter().map(|equation| names.equation(equation)).collect::<Result<_, _>>()?;
        let (frame, equations) = (frame.clone(), equations.basis().to_vec());
        self.lists = Some(Box::new(Lists { frame, description, equations, generators, new }));
        Ok(())
    }
}

fn enumerate(run: &Run, hull: &Hull) -> Description {
    let report = |progress| match progress {
        Progress::Insertion { inserted, points, facets } => {
            run.report(format_args!("the first {inserted} of {points} solutions have {facets} facets"));
        }
        Progress::Decomposition { finished, classes, facets } => {
            run.report(format_args!("{facets} facets in {classes} classes, of which {finished} are finished"));
        }
    };
    hull.describe(&Control {
        should_stop: &|| run.budget().should_stop(),
        report: &report,
        memory_bytes: run.budget().memory_limit_bytes().unwrap_or(DEFAULT_MEMORY_BYTES),
        threads: run.settings.threads,
    })
}

/// A class by the member that is shown, in full.
struct NamedClass {
    form: Vector,
    size: usize,
    known_as: Option<String>,
    coverage: Coverage,
}

fn name_classes(
    run: &Run,
    hull: &Hull,
    description: &Description,
    equations: &Equations,
    known: &mut Known,
) -> Vec<NamedClass> {
    let (orbits, budget, length) = (&description.orbits, run.budget_with_grace(), hull.frame().dimension() + 1);
    let middle = center(hull.generators(), length);
    let members_tried = (FACETS_TRIED / orbits.len().max(1)).min(MEMBERS_TRIED);
    let mut tried = Vec::new();
    for orbit in 0..orbits.len() {
        if !known.has_routines() {
            tried.push(orbits.orbit(orbit).collect());
            continue;
        }
        run.report(format_args!("asking the families about class {} of {}", orbit + 1, orbits.len()));
        let members = sample(orbits.orbit(orbit), members_tried).into_iter().take_while(|_| !budget.should_stop());
        let ask = |member: &&Vector| {
            if !known.contains(member) {
                let on_facet = center(hull.generators().iter().filter(|point| member.dot(point).is_zero()), length);
                known.ask_beyond(member, &middle, &on_facet);
            }
        };
        tried.push(Vec::from_iter(members.inspect(ask)));
    }

    let name = |(orbit, tried): (usize, &Vec<&Vector>)| {
        let (members, origin) = (orbits.orbit(orbit), known.origin(orbits.orbit(orbit)));
        let is_hurried = orbits.len() > MAX_POLISHED || budget.should_stop();
        NamedClass {
            size: members.len(),
            form: origin.map_or_else(|| equations.best_member(hull.frame(), members, is_hurried), |it| it.form.clone()),
            known_as: origin.map(|origin| origin.name.clone()),
            coverage: known.coverage(origin.is_some(), tried),
        }
    };
    tried.iter().enumerate().map(name).collect()
}
