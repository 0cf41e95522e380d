//! Classes that are kept in a file, and the cut family that they make.

mod file;

use std::sync::Arc;

use facetcut_engine::{Constraint, Cuts, Model, Point, Solver, separator};
use facetcut_formats::{InputError, Source};
use facetcut_hull::{Frame, Symmetry, Vector};
use facetcut_study::{Entry, Error, Extension, Formulation, Instance, Problem, Settings, extend};
use sha2::{Digest, Sha256};

use crate::linear::{Names, bounds, constraint, homogeneous};
use crate::orbit_search::OrbitSearch;
use crate::readable::Equations;
use crate::run::{Run, whole_model};
use file::File;

const FAMILY: Entry = Entry::new("discovered", "the orbits of the saved classes of facets");

/// Classes of inequalities with the group under which they are classes.
#[derive(Clone, Debug)]
pub(crate) struct Contents {
    pub(crate) frame: Frame,
    pub(crate) generators: Vec<Symmetry>,
    /// For each class some members in full, first the one that is shown.
    pub(crate) classes: Vec<Vec<Vector>>,
}

/// Classes of facets of one model, whatever its objective. [`with_classes`] makes them a family of cuts.
#[derive(Clone, Debug)]
pub struct SavedClasses {
    file: Arc<File>,
    contents: Arc<Contents>,
}

impl SavedClasses {
    pub(crate) fn new(run: &Run, solver: &Solver, contents: &Contents) -> Result<Self, Error> {
        let file = File::new(run, &Names::of(solver.model())?, fingerprint(solver), contents)?;
        Ok(Self { file: Arc::new(file), contents: Arc::new(contents.clone()) })
    }

    /// Reads what [`to_json`](Self::to_json) wrote.
    ///
    /// # Errors
    /// If it is no such file, or one from a later version.
    pub fn read(source: &Source) -> Result<Self, InputError> {
        let file = File::parse(source.text()).map_err(|cause| source.error(cause))?;
        let contents = file.contents().map_err(|cause| source.error(cause))?;
        Ok(Self { file: Arc::new(file), contents: Arc::new(contents) })
    }

    /// The content of a file that holds them.
    pub fn to_json(&self) -> String {
        self.file.to_json()
    }

    /// The number of classes.
    pub fn len(&self) -> usize {
        self.contents.classes.len()
    }

    /// Whether there is no class.
    pub fn is_empty(&self) -> bool {
        self.contents.classes.is_empty()
    }

    /// Refuses an instance or a method whose model is not the one on which the classes were found.
    ///
    /// # Errors
    /// If the variables, bounds or rows differ, or the method has no model.
    pub fn require_fit(&self, instance: &dyn Instance, settings: &Settings) -> Result<(), Error> {
        match whole_model(instance, settings) {
            Ok(mut formulation) => {
                let solver = formulation.solver();
                if self.has_variables_of(solver.model()) && fingerprint(solver) == self.file.model {
                    return Ok(());
                }
            }
            Err(Error::TooLarge(_)) => {}
            Err(error) => return Err(error),
        }
        let File { problem, instance: origin, method, .. } = &*self.file;
        Err(Error::Usage(format!(
            "the saved classes were found on {problem} {origin} with method {method}, and hold for that model with any \
             objective; {} with method {} has other variables, bounds or rows",
            instance.name(),
            settings.method
        )))
    }

    /// The same for the instances of a run, of which there must be one at least.
    ///
    /// # Errors
    /// If there is none, or one does not [fit](Self::require_fit).
    pub fn require_fit_of_all(&self, instances: &[Box<dyn Instance>], settings: &Settings) -> Result<(), Error> {
        if instances.is_empty() {
            return Err(Error::Usage(
                "saved classes need an instance with the model that they were found on".to_owned(),
            ));
        }
        instances.iter().try_for_each(|instance| self.require_fit(instance.as_ref(), settings))
    }

    fn has_variables_of(&self, model: &Model) -> bool {
        model.vars().map(|var| model.name(var)).eq(self.file.variables.iter().map(String::as_str))
    }

    /// The routine that offers the equations and the violated members.
    fn routine(&self, model: &Model, seed: u64) -> impl FnMut(&Point, &mut Cuts) + Send + use<> {
        let contents = Arc::clone(&self.contents);
        let equations = Equations::new(model, &contents.frame);
        let (mut search, mut added) = (OrbitSearch::new(contents.generators.clone(), seed), 0);
        move |point, cuts| {
            let frame = &contents.frame;
            while added < contents.classes.len() && !point.should_stop() {
                search.add(contents.classes[added].iter().map(|full| frame.reduce(full)).collect(), &|| false);
                added += 1;
            }
            for side in equations.implied().iter().flat_map(|equation| [equation.clone(), equation.negated()]) {
                cuts.offer(constraint(point.model(), &side));
            }
            for member in search.violated(&frame.project_floats(&homogeneous(point.values())), &|| point.should_stop())
            {
                cuts.offer(constraint(point.model(), &equations.descend(frame.lift(&member))));
            }
        }
    }
}

/// The same problem with the family `discovered`, which searches the orbits of the saved classes.
///
/// The family is on unless the settings name other families only, and a solve with it is plain branch-and-cut. It is
/// offered only on a model that [fits](SavedClasses::require_fit).
pub fn with_classes(problem: Box<dyn Problem>, classes: SavedClasses) -> impl Problem + 'static {
    extend(problem, classes)
}

impl Extension for SavedClasses {
    fn attach<'a>(
        &self,
        mut formulation: Formulation<'a>,
        instance: &'a dyn Instance,
        settings: &Settings,
    ) -> Formulation<'a> {
        if !self.has_variables_of(formulation.solver().model()) || self.require_fit(instance, settings).is_err() {
            return formulation;
        }
        let routine = self.routine(formulation.solver().model(), settings.seed);
        formulation.family(FAMILY.name, || separator(FAMILY.name, routine))
    }

    fn cut_families(&self) -> Vec<Entry> {
        vec![FAMILY]
    }

    fn is_in_use(&self, settings: &Settings) -> bool {
        settings.asks_for(FAMILY.name) != Some(false)
    }

    /// The classes hold for the whole model. One that a study has reduced may give its variables another meaning.
    fn removes_solutions(&self) -> bool {
        true
    }
}

/// A hash of the variables, bounds and rows that does not depend on the order of the rows. Of lazy rows it can only tell
/// whether there are any.
fn fingerprint(solver: &Solver) -> String {
    let model = solver.model();
    let line = |row: &Constraint| {
        let terms = row.terms().iter().map(|&(var, coefficient)| format!(" {coefficient:e} {:?}", model.name(var)));
        format!("{:e} {:e}{}\n", row.lower() + 0.0, row.upper() + 0.0, String::from_iter(terms))
    };
    let integers = model.vars().filter(|&var| model.is_integer(var)).map(|var| format!("{:?}\n", model.name(var)));
    let mut lines: Vec<_> = model.rows().iter().map(line).chain(bounds(model).map(|bound| line(&bound))).collect();
    lines.extend(integers.chain(solver.has_lazy_constraints().then(|| "lazy\n".to_owned())));
    lines.sort_unstable();
    Sha256::digest(lines.concat()).iter().map(|byte| format!("{byte:02x}")).collect()
}
