//! Audits: are a family's cuts valid, and which faces do they define?
//!
//! On each small instance the solutions are listed as a [`Polytope`], the family's separator is driven to produce cuts,
//! and each cut is judged against the list. An invalid cut is then looked for again on ever smaller instances.

mod drive;
mod findings;

use std::collections::BTreeMap;

use facetcut_engine::{Constraint, Status};
use facetcut_report::{SCHEMA, named_values};
use facetcut_study::{CutSelection, Error, Formulation, Instance, Problem, Purpose, Settings, general_families};

pub use findings::{Audit, Counterexample, Faces, Finding, PolytopeSummary, Validity};

use crate::{Polytope, TooLarge, Verdict, parse_inequality};

/// A model that needs more memory is far too large to enumerate, and this refuses it before it is built.
const MAX_MODEL_MEGABYTES: usize = 64;

/// What an [`audit`] tests besides the settings' families, and how hard.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct AuditOptions {
    /// Inequalities in the model's variable names, as [`parse_inequality`] reads them.
    pub inequalities: Vec<String>,
    /// How many objectives drive each family on each instance.
    pub objectives: usize,
}

impl Default for AuditOptions {
    fn default() -> Self {
        Self { inequalities: Vec::new(), objectives: 20 }
    }
}

/// Audits cut families on these instances, or on the problem's own small ones if there are none.
///
/// The settings name the families; by default they are the problem's own, unless there are typed inequalities. With
/// the method `auto`, a problem's own family is audited on every model that it fits.
///
/// # Errors
/// If the settings do not fit the problem, an inequality cannot be read, or an instance is too large to enumerate.
pub fn audit(
    problem: &dyn Problem,
    instances: &[Box<dyn Instance>],
    settings: &Settings,
    options: &AuditOptions,
) -> Result<Audit, Error> {
    settings.validate(problem)?;
    let name = problem.entry().name;
    if instances.is_empty() && !options.inequalities.is_empty() {
        return Err(Error::Usage("a typed inequality needs the instance whose variables it names".to_owned()));
    }
    let generated = if instances.is_empty() { problem.small_instances(settings.seed) } else { Vec::new() };
    let instances = if instances.is_empty() { &generated } else { instances };
    let first =
        instances.first().ok_or_else(|| Error::Usage(format!("{name} generates no small instances; give it files")))?;
    let settings = &settings.unobserved().with_budget(settings.budget.clone().with_memory_limit(MAX_MODEL_MEGABYTES));

    let mut subjects: Vec<_> =
        options.inequalities.iter().map(|text| Subject::Typed(text.clone(), settings.clone())).collect();
    for family in chosen_families(problem, settings, options) {
        match fitting_settings(problem, first.as_ref(), settings, &family) {
            Err(Error::Usage(_)) if !matches!(settings.cuts, CutSelection::Only(_)) => {}
            fitting => subjects.extend(fitting?.into_iter().map(|settings| Subject::Family(family.clone(), settings))),
        }
    }

    let mut findings: Vec<_> =
        subjects.iter().map(|subject| Finding::new(subject.name(), &subject.settings().method)).collect();
    let mut polytopes = Vec::new();
    let is_on_further_model = |index: usize| index > 0 && subjects[index - 1].name() == subjects[index].name();
    for instance in instances.iter().map(Box::as_ref).take_while(|_| !settings.budget.should_stop()) {
        let mut known = Polytopes { instance, by_method: BTreeMap::new() };
        if subjects.is_empty() {
            known.of(settings)?;
        }
        for (index, finding) in findings.iter_mut().enumerate().filter(|(_, finding)| finding.counterexample.is_none())
        {
            let subject = &subjects[index];
            match subject.examine(&mut known, options, finding) {
                Err(Error::TooLarge(_)) if is_on_further_model(index) => {
                    finding.too_large.push(instance.name().to_owned())
                }
                outcome => outcome?,
            }
            finding.counterexample =
                finding.counterexample.take().map(|found| subject.shrink(instance, found, options));
        }
        polytopes.extend(known.by_method.into_values().flatten().map(|(_, summary)| summary));
    }
    Ok(Audit {
        schema: SCHEMA,
        problem: name,
        status: settings.budget.stop_reason().unwrap_or(Status::Optimal),
        valid: findings.iter().all(|finding| finding.validity != Validity::Invalid),
        inequalities: findings.drain(..options.inequalities.len()).collect(),
        families: findings,
        polytopes,
        seconds: settings.budget.elapsed(),
    })
}

fn chosen_families(problem: &dyn Problem, settings: &Settings, options: &AuditOptions) -> Vec<String> {
    let own = problem.cut_families();
    let general = general_families().into_iter().filter(|general| own.iter().all(|own| own.name != general.name));
    let entries: Vec<_> = match &settings.cuts {
        CutSelection::Only(names) => return names.clone(),
        CutSelection::OfMethod if !options.inequalities.is_empty() => Vec::new(),
        CutSelection::OfMethod if !own.is_empty() => own.clone(),
        _ => own.iter().copied().chain(general).collect(),
    };
    entries.iter().map(|entry| entry.name.to_owned()).collect()
}

fn formulate<'a>(instance: &'a dyn Instance, settings: &Settings) -> Result<Formulation<'a>, Error> {
    match instance.formulate(settings, Purpose::Audit) {
        Err(Error::TooLarge(_)) => {
            Err(too_large(instance, &format!("too large to enumerate: the model takes over {MAX_MODEL_MEGABYTES} MB")))
        }
        formulation => formulation?.configure(settings),
    }
}

fn too_large(instance: &dyn Instance, cause: &str) -> Error {
    Error::TooLarge(format!(
        "{} is {cause}; audit a smaller instance, or give no file for generated ones",
        instance.name()
    ))
}

/// Settings with only this family on: one for each different model that it fits, or for the first such model alone if it
/// is a general family, whose code is the same on all.
fn fitting_settings(
    problem: &dyn Problem,
    instance: &dyn Instance,
    settings: &Settings,
    family: &str,
) -> Result<Vec<Settings>, Error> {
    let is_own = problem.cut_families().iter().any(|entry| entry.name == family);
    let others = problem.methods().into_iter().filter(|_| settings.method == Settings::default().method);
    let (mut fitting, mut models, mut misfit) = (Vec::new(), Vec::new(), None);
    for method in [settings.method.as_str()].into_iter().chain(others.map(|entry| entry.name)) {
        let mut settings = settings.clone();
        (settings.method, settings.cuts) = (method.to_owned(), CutSelection::Only(vec![family.to_owned()]));
        match formulate(instance, &settings) {
            Ok(mut formulation) => {
                let model = formulation.solver().model();
                let model = (Vec::from_iter(model.vars().map(|var| model.name(var).to_owned())), model.rows().to_vec());
                if !models.contains(&model) {
                    models.push(model);
                    fitting.push(settings);
                }
                if !is_own {
                    break;
                }
            }
            Err(error @ Error::Usage(_)) => misfit = misfit.or(Some(error)),
            Err(error) if fitting.is_empty() => return Err(error),
            Err(_) => {}
        }
    }
    misfit.filter(|_| fitting.is_empty()).map_or(Ok(fitting), Err)
}

/// The polytopes of one instance that have been listed so far.
struct Polytopes<'a> {
    instance: &'a dyn Instance,
    by_method: BTreeMap<String, Result<(Polytope, PolytopeSummary), TooLarge>>,
}

impl Polytopes<'_> {
    fn of(&mut self, settings: &Settings) -> Result<&Polytope, Error> {
        if !self.by_method.contains_key(&settings.method) {
            let mut formulation = formulate(self.instance, &settings.clone().with_cuts("none"))?;
            let listed = Polytope::of(formulation.solver()).map(|polytope| {
                let summary = PolytopeSummary {
                    instance: self.instance.name().to_owned(),
                    method: settings.method.clone(),
                    variables: formulation.solver().model().num_vars(),
                    solutions: polytope.num_solutions(),
                    dimension: polytope.dimension(),
                };
                (polytope, summary)
            });
            self.by_method.insert(settings.method.clone(), listed);
        }
        match &self.by_method[&settings.method] {
            Ok((polytope, _)) => Ok(polytope),
            Err(cause) => Err(too_large(self.instance, &cause.to_string())),
        }
    }
}

enum Subject {
    Family(String, Settings),
    Typed(String, Settings),
}

impl Subject {
    fn name(&self) -> &str {
        let (Self::Family(name, _) | Self::Typed(name, _)) = self;
        name
    }

    fn settings(&self) -> &Settings {
        let (Self::Family(_, settings) | Self::Typed(_, settings)) = self;
        settings
    }

    /// Adds to the finding what one instance shows.
    fn examine(&self, known: &mut Polytopes, options: &AuditOptions, finding: &mut Finding) -> Result<(), Error> {
        let (instance, settings) = (known.instance, self.settings());
        let polytope = known.of(settings)?;
        let (mut formulation, mut cuts);
        if let Self::Typed(text, _) = self {
            formulation = formulate(instance, &settings.clone().with_cuts("none"))?;
            let cut = parse_inequality(formulation.solver().model(), text);
            cuts = vec![cut.map_err(|cause| Error::Usage(format!("{}: {cause}", instance.name())))?];
        } else {
            formulation = formulate(instance, settings)?;
            if formulation.solver().take_separators().iter().any(|separator| separator.keeps_only_some_optimum()) {
                finding.validity = Validity::Exempt;
                return Ok(());
            }
            cuts = drive::cuts_of(|| formulate(instance, settings), polytope, settings, options.objectives)?;
        }

        cuts.sort_by_key(|cut| cut.terms().len());
        for cut in cuts.iter().take_while(|_| !settings.budget.should_stop()) {
            match polytope.judge(cut) {
                Verdict::Face(dimension) => {
                    finding.add_face(instance.name(), polytope.dimension(), dimension, || {
                        formulation.solver().model().describe(cut)
                    });
                }
                Verdict::Invalid(values) => {
                    finding.refute(counterexample(instance, &mut formulation, cut, &values));
                    break;
                }
            }
        }
        Ok(())
    }

    /// Moves to a smaller instance for as long as the family is invalid on one. A typed inequality names the variables
    /// of its own instance, and stays there.
    fn shrink(&self, instance: &dyn Instance, found: Counterexample, options: &AuditOptions) -> Counterexample {
        let refuted_on = |instance: Box<dyn Instance>| {
            let mut finding = Finding::new(self.name(), &self.settings().method);
            let mut known = Polytopes { instance: instance.as_ref(), by_method: BTreeMap::new() };
            self.examine(&mut known, options, &mut finding).ok()?;
            Some((instance, finding.counterexample?))
        };
        let candidates = if matches!(self, Self::Family(..)) { instance.smaller() } else { Vec::new() };
        match candidates.into_iter().take_while(|_| !self.settings().budget.should_stop()).find_map(refuted_on) {
            Some((smaller, found)) => Counterexample { shrunk: true, ..self.shrink(smaller.as_ref(), found, options) },
            None => found,
        }
    }
}

fn counterexample(
    instance: &dyn Instance,
    formulation: &mut Formulation,
    cut: &Constraint,
    values: &[f64],
) -> Counterexample {
    let solution = formulation.decode(values);
    let model = formulation.solver().model();
    Counterexample {
        instance: instance.name().to_owned(),
        shrunk: false,
        instance_text: instance.to_text(),
        inequality: model.describe(cut),
        violation: cut.violation(values),
        solution,
        values: named_values(model, values).into_iter().map(|(name, value)| (name, value.into())).collect(),
    }
}
