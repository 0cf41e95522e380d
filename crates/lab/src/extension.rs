//! A user's cut family, added to a problem from outside.

use std::any::Any;
use std::sync::Arc;

use facetcut_engine::{Cuts, Point, Sense, separator};
use facetcut_formats::{Parsed, Source};
use facetcut_study::{
    CutSelection, Drawing, Entry, Error, Formulation, Instance, Outcome, Problem, ProblemOption, ProblemOptions,
    Purpose, Settings,
};
use serde_json::Value;

/// The same problem with one more cut family, which every verb then knows by its entry's name.
///
/// `prepare` gets the model's variables, in the type that the study [attaches](Formulation::with_variables), and
/// returns the separation routine. The family fits the methods whose models have variables of that type. It is on when
/// the settings name it or ask for all families, and a solve with it is then plain branch-and-cut on that model.
///
/// # Panics
/// If the problem already has a family of that name.
pub fn with_family<V, S>(
    problem: impl Problem + 'static,
    entry: Entry,
    prepare: impl Fn(V) -> S + Send + Sync + 'static,
) -> impl Problem + 'static
where
    V: Any + Clone,
    S: FnMut(&Point, &mut Cuts) + Send + 'static,
{
    let name = entry.name;
    assert!(problem.cut_families().iter().all(|known| known.name != name), "there already is a family named {name}");
    let prepare = Arc::new(prepare);
    let attach: Attach = Arc::new(move |formulation| match formulation.variables::<V>().cloned() {
        Some(variables) => {
            let prepare = Arc::clone(&prepare);
            formulation.optional_family(name, move || separator(name, prepare(variables)))
        }
        None => formulation,
    });
    Extended { inner: problem, entry, attach }
}

type Attach = Arc<dyn for<'a> Fn(Formulation<'a>) -> Formulation<'a> + Send + Sync>;

struct Extended<T> {
    inner: T,
    entry: Entry,
    attach: Attach,
}

impl<T> Extended<T> {
    fn extend(&self, inner: Box<dyn Instance>) -> Box<dyn Instance> {
        Box::new(Extended { inner, entry: self.entry, attach: Arc::clone(&self.attach) })
    }
}

impl<P: Problem> Problem for Extended<P> {
    fn entry(&self) -> Entry {
        self.inner.entry()
    }

    fn methods(&self) -> Vec<Entry> {
        self.inner.methods()
    }

    fn cut_families(&self) -> Vec<Entry> {
        self.inner.cut_families().into_iter().chain([self.entry]).collect()
    }

    fn options(&self) -> Vec<ProblemOption> {
        self.inner.options()
    }

    fn files_in_first_instance(&self, sources: &[Source], options: &ProblemOptions) -> usize {
        self.inner.files_in_first_instance(sources, options)
    }

    fn read(&self, sources: &[Source], options: &ProblemOptions) -> Result<Parsed<Box<dyn Instance>>, Error> {
        Ok(self.inner.read(sources, options)?.map(|instance| self.extend(instance)))
    }

    fn small_instances(&self, seed: u64) -> Vec<Box<dyn Instance>> {
        self.inner.small_instances(seed).into_iter().map(|instance| self.extend(instance)).collect()
    }
}

impl Instance for Extended<Box<dyn Instance>> {
    fn name(&self) -> &str {
        self.inner.name()
    }

    fn sense(&self) -> Sense {
        self.inner.sense()
    }

    fn formulate(&self, settings: &Settings, purpose: Purpose) -> Result<Formulation<'_>, Error> {
        Ok((self.attach)(self.inner.formulate(settings, purpose)?))
    }

    fn evaluate(&self, solution: &Value) -> Result<f64, String> {
        self.inner.evaluate(solution)
    }

    fn run(&self, settings: &Settings) -> Result<Outcome, Error> {
        if settings.asks_for(self.entry.name) != Some(true) {
            return self.inner.run(settings);
        }
        match self.formulate(settings, Purpose::Solve) {
            // A method without a model has no family that `all` could turn on.
            Err(Error::Usage(_)) if settings.cuts == CutSelection::All => self.inner.run(settings),
            formulation => formulation?.solve(settings),
        }
    }

    fn drawing(&self, solution: &Value) -> Option<Drawing> {
        self.inner.drawing(solution)
    }

    fn smaller(&self) -> Vec<Box<dyn Instance>> {
        self.inner.smaller().into_iter().map(|instance| self.extend(instance)).collect()
    }

    fn to_text(&self) -> Option<String> {
        self.inner.to_text()
    }
}
