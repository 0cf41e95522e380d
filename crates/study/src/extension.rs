//! A user's plug-ins, added to a problem from outside.

use std::any::Any;
use std::marker::PhantomData;
use std::ops::Deref;
use std::sync::Arc;

use facetcut_check::{Certificate, Flaw, Proved};
use facetcut_engine::{Cuts, Point, Sense, separator};
use facetcut_formats::{Parsed, Source};
use serde_json::Value;

use crate::{
    Base, CutSelection, Drawing, Entry, Error, ExactProgram, Formulation, Instance, Outcome, Problem, ProblemOption,
    ProblemOptions, Purpose, Settings,
};

/// Plug-ins that [`extend`] adds to the models of a problem. For one cut family, [`with_family`] is shorter.
pub trait Extension: Send + Sync + 'static {
    /// Adds the plug-ins to a model of this instance. It runs once for each model that is built.
    fn attach<'a>(
        &self,
        formulation: Formulation<'a>,
        instance: &'a dyn Instance,
        settings: &Settings,
    ) -> Formulation<'a>;

    /// The cut families that it adds, whose names the problem must not have already.
    fn cut_families(&self) -> Vec<Entry> {
        Vec::new()
    }

    /// Whether any of its plug-ins runs under these settings. If so, a solve is plain branch-and-cut on the method's
    /// model; if not, it is the method itself.
    fn is_in_use(&self, _settings: &Settings) -> bool {
        true
    }

    /// Whether it adds rows that some solutions of the problem break. Models are then built for
    /// [`Purpose::Restrict`], without symmetry and the other reductions that keep only some optimum.
    fn removes_solutions(&self) -> bool {
        false
    }
}

/// The same problem with more plug-ins, for every verb.
pub fn extend(problem: Box<dyn Problem>, extension: impl Extension) -> impl Problem + 'static {
    Extended { inner: problem, extension: Arc::new(extension) }
}

/// As [`extend`], for a problem that stays with its owner.
pub fn extend_borrowed<'a>(problem: &'a dyn Problem, extension: impl Extension) -> Box<dyn Problem + 'a> {
    Box::new(Extended { inner: problem, extension: Arc::new(extension) })
}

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
    extend(Box::new(problem), Family { entry, prepare: Arc::new(prepare), variables: PhantomData })
}

struct Family<V, P> {
    entry: Entry,
    prepare: Arc<P>,
    variables: PhantomData<fn(V)>,
}

impl<V, S, P> Extension for Family<V, P>
where
    V: Any + Clone,
    S: FnMut(&Point, &mut Cuts) + Send + 'static,
    P: Fn(V) -> S + Send + Sync + 'static,
{
    fn attach<'a>(&self, formulation: Formulation<'a>, _: &'a dyn Instance, _: &Settings) -> Formulation<'a> {
        let (name, prepare) = (self.entry.name, Arc::clone(&self.prepare));
        match formulation.variables::<V>().cloned() {
            Some(variables) => formulation.optional_family(name, move || separator(name, prepare(variables))),
            None => formulation,
        }
    }

    fn cut_families(&self) -> Vec<Entry> {
        vec![self.entry]
    }

    fn is_in_use(&self, settings: &Settings) -> bool {
        settings.asks_for(self.entry.name) == Some(true)
    }
}

struct Extended<T> {
    inner: T,
    extension: Arc<dyn Extension>,
}

impl<T> Extended<T> {
    fn wrap(&self, inner: Box<dyn Instance>) -> Box<dyn Instance> {
        Box::new(Extended { inner, extension: Arc::clone(&self.extension) })
    }
}

impl<'a, P: Deref<Target = dyn Problem + 'a> + Send + Sync> Problem for Extended<P> {
    fn entry(&self) -> Entry {
        self.inner.entry()
    }

    fn methods(&self) -> Vec<Entry> {
        self.inner.methods()
    }

    fn cut_families(&self) -> Vec<Entry> {
        [self.inner.cut_families(), self.extension.cut_families()].concat()
    }

    fn options(&self) -> Vec<ProblemOption> {
        self.inner.options()
    }

    fn files_in_first_instance(&self, sources: &[Source], options: &ProblemOptions) -> usize {
        self.inner.files_in_first_instance(sources, options)
    }

    fn read(&self, sources: &[Source], options: &ProblemOptions) -> Result<Parsed<Box<dyn Instance>>, Error> {
        Ok(self.inner.read(sources, options)?.map(|instance| self.wrap(instance)))
    }

    fn small_instances(&self, seed: u64) -> Vec<Box<dyn Instance>> {
        self.inner.small_instances(seed).into_iter().map(|instance| self.wrap(instance)).collect()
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
        let restricts =
            matches!(purpose, Purpose::Solve | Purpose::Certify | Purpose::Root) && self.extension.removes_solutions();
        let purpose = if restricts { Purpose::Restrict } else { purpose };
        let mut formulation = self.inner.formulate(settings, purpose)?;
        formulation.file.take_if(|_| restricts);
        Ok(self.extension.attach(formulation, self.inner.as_ref(), settings))
    }

    fn evaluate(&self, solution: &Value) -> Result<f64, String> {
        self.inner.evaluate(solution)
    }

    fn run(&self, settings: &Settings) -> Result<Outcome, Error> {
        if !self.extension.is_in_use(settings) {
            return self.inner.run(settings);
        }
        match self.formulate(settings, Purpose::Solve) {
            // A method without a model has no family that `all` could turn on.
            Err(Error::Usage(_)) if settings.cuts == CutSelection::All && !self.extension.removes_solutions() => {
                self.inner.run(settings)
            }
            formulation => formulation?.solve(settings),
        }
    }

    fn certifies(&self, settings: &Settings) -> bool {
        !self.extension.is_in_use(settings) && self.inner.certifies(settings)
    }

    /// Further rows make it another problem, about which the inner one's certificates say nothing.
    fn check_certificate(&self, certificate: &mut Certificate) -> Option<Result<Proved, Flaw>> {
        if self.extension.removes_solutions() { None } else { self.inner.check_certificate(certificate) }
    }

    fn exact_program(&self) -> Option<Result<ExactProgram, Error>> {
        if self.extension.removes_solutions() { None } else { self.inner.exact_program() }
    }

    fn drawing(&self, solution: &Value) -> Option<Drawing> {
        self.inner.drawing(solution)
    }

    fn smaller(&self) -> Vec<Box<dyn Instance>> {
        self.inner.smaller().into_iter().map(|instance| self.wrap(instance)).collect()
    }

    fn to_text(&self) -> Option<String> {
        self.inner.to_text()
    }

    fn base(&self) -> Base<'_> {
        match self.inner.base() {
            _ if self.extension.removes_solutions() => Base::Restricted,
            Base::Itself => Base::Plain(self.inner.as_ref()),
            base => base,
        }
    }
}
