//! Audits: are a family's cuts valid, and which faces do they define?
//!
//! On each small instance the solutions are listed as a [`Polytope`](crate::Polytope), the family's separator is driven to produce cuts,
//! and each cut is judged against the list. An invalid cut is then looked for again on ever smaller instances.

mod drive;
mod findings;
mod general;
mod hull;
mod text;

use std::collections::BTreeMap;
use std::sync::Arc;

use facetcut_engine::{Constraint, Status};
use facetcut_report::{SCHEMA, named_values};
use facetcut_study::{CutSelection, Entry, Error, Formulation, Instance, Problem, Purpose, Settings, general_families};

use findings::Listing;
pub use findings::{Audit, Counterexample, Faces, Finding, JudgedCut, PolytopeSummary, Validity};
use general::general_instances;
use hull::Hull;

use crate::{TooLarge, Verdict, parse_inequality};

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
/// the method `auto`, a problem's own family is audited on every model that it fits. A general family that gives no cut
/// on the problem's own small instances is tried on small integer programs.
///
/// At the time limit or the stop flag it ends with what it has, and is not [`valid`](Audit::valid).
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
    let families = chosen_families(problem, settings, options);
    let is_generated = instances.is_empty();
    let mut generated = if is_generated { problem.small_instances(settings.seed) } else { Vec::new() };
    let has_own_instances = !generated.is_empty();
    if is_generated && !has_own_instances && families.iter().all(|family| is_general(problem, family)) {
        generated = general_instances(settings.seed);
    }
    let instances = if is_generated { &generated } else { instances };
    let first =
        instances.first().ok_or_else(|| Error::Usage(format!("{name} generates no small instances; give it files")))?;
    let megabytes = settings.budget.memory_limit_bytes().map_or(usize::MAX, |bytes| bytes >> 20);
    let budget = settings.budget.clone().with_memory_limit(megabytes.min(MAX_MODEL_MEGABYTES));
    let settings = &settings.unobserved().with_budget(budget);

    let mut subjects: Vec<_> =
        options.inequalities.iter().map(|text| Subject::Typed(text.clone(), settings.clone())).collect();
    for family in families {
        match fitting_settings(problem, first.as_ref(), settings, &family) {
            Err(_) if settings.budget.should_stop() => subjects.push(Subject::Family(family, settings.clone())),
            Err(Error::Usage(_)) if !matches!(settings.cuts, CutSelection::Only(_)) => {}
            fitting => subjects.extend(fitting?.into_iter().map(|settings| Subject::Family(family.clone(), settings))),
        }
    }

    let findings = subjects.iter().map(|subject| Finding::new(subject.name(), &subject.settings().method)).collect();
    let mut auditor = Auditor { settings, options, subjects, findings, listings: Vec::new() };
    auditor.examine_all(instances, &Vec::from_iter(0..auditor.subjects.len()))?;
    if has_own_instances {
        let is_left = |finding: &Finding| finding.validity == Validity::Untested && is_general(problem, &finding.name);
        let left: Vec<_> = (0..auditor.findings.len()).filter(|&index| is_left(&auditor.findings[index])).collect();
        if !left.is_empty() {
            auditor.examine_all(&general_instances(settings.seed), &left)?;
        }
    }

    let Auditor { mut findings, listings, .. } = auditor;
    let limit = settings.budget.stop_reason();
    for finding in &mut findings {
        if limit.is_some() && matches!(finding.validity, Validity::Valid | Validity::Untested) {
            finding.validity = Validity::Unfinished;
        }
    }
    Ok(Audit {
        schema: SCHEMA,
        problem: name,
        status: limit.unwrap_or(Status::Optimal),
        valid: limit.is_none() && findings.iter().all(|finding| finding.validity != Validity::Invalid),
        inequalities: findings.drain(..options.inequalities.len()).collect(),
        families: findings,
        polytopes: listings.iter().map(|listing| listing.summary.clone()).collect(),
        seconds: settings.budget.elapsed(),
        listings,
    })
}

/// An audit under way.
struct Auditor<'a> {
    settings: &'a Settings,
    options: &'a AuditOptions,
    subjects: Vec<Subject>,
    /// One for each subject.
    findings: Vec<Finding>,
    listings: Vec<Arc<Listing>>,
}

impl Auditor<'_> {
    /// Examines the subjects at these positions on each instance.
    fn examine_all(&mut self, instances: &[Box<dyn Instance>], positions: &[usize]) -> Result<(), Error> {
        let budget = &self.settings.budget;
        for instance in instances.iter().take_while(|_| !budget.should_stop()) {
            let mut known = Listings { instance: instance.as_ref(), by_method: BTreeMap::new() };
            let outcome = if positions.is_empty() {
                known.of(self.settings).map(drop)
            } else {
                positions.iter().try_for_each(|&position| self.examine(position, &mut known))
            };
            self.listings.extend(known.by_method.into_values().flatten());
            // Building a model fails when the time is up, and the status tells of that.
            if !budget.should_stop() {
                outcome?;
            }
        }
        Ok(())
    }

    fn examine(&mut self, position: usize, known: &mut Listings) -> Result<(), Error> {
        let (subject, finding) = (&self.subjects[position], &mut self.findings[position]);
        if finding.counterexample.is_some() || self.settings.budget.should_stop() {
            return Ok(());
        }
        let is_on_further_model = position > 0 && self.subjects[position - 1].name() == subject.name();
        match subject.examine(known, self.options, finding) {
            Err(Error::TooLarge(_)) if is_on_further_model => finding.too_large.push(known.instance.name().to_owned()),
            outcome => outcome?,
        }
        finding.counterexample =
            finding.counterexample.take().map(|found| subject.shrink(known.instance, found, self.options));
        Ok(())
    }
}

fn is_general(problem: &dyn Problem, family: &str) -> bool {
    let has = |entries: Vec<Entry>| entries.iter().any(|entry| entry.name == family);
    has(general_families()) && !has(problem.cut_families())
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
            let megabytes = settings.budget.memory_limit_bytes().map_or(MAX_MODEL_MEGABYTES, |bytes| bytes >> 20);
            Err(too_large(instance, &format!("too large to enumerate: the model takes over {megabytes} MB")))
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
struct Listings<'a> {
    instance: &'a dyn Instance,
    by_method: BTreeMap<String, Result<Arc<Listing>, TooLarge>>,
}

impl Listings<'_> {
    /// `None` if the budget ran out.
    fn of(&mut self, settings: &Settings) -> Result<Option<&Hull>, Error> {
        if !self.by_method.contains_key(&settings.method) {
            let mut formulation = formulate(self.instance, &settings.clone().with_cuts("none"))?;
            let Some(listed) = Hull::within(formulation.solver(), &settings.budget).transpose() else {
                return Ok(None);
            };
            let model = std::mem::take(formulation.solver().model_mut());
            let listing = listed.map(|hull| {
                let summary = PolytopeSummary {
                    instance: self.instance.name().to_owned(),
                    method: settings.method.clone(),
                    variables: model.num_vars(),
                    solutions: hull.num_solutions(),
                    dimension: hull.dimension(),
                };
                Arc::new(Listing { summary, model, hull })
            });
            self.by_method.insert(settings.method.clone(), listing);
        }
        match &self.by_method[&settings.method] {
            Ok(listing) => Ok(Some(&listing.hull)),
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
    fn examine(&self, known: &mut Listings, options: &AuditOptions, finding: &mut Finding) -> Result<(), Error> {
        let (instance, settings) = (known.instance, self.settings());
        let Some(hull) = known.of(settings)? else { return Ok(()) };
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
            cuts = drive::cuts_of(|| formulate(instance, settings), hull, settings, options.objectives)?;
        }

        cuts.sort_by_key(|cut| cut.terms().len());
        for cut in cuts.iter().take_while(|_| !settings.budget.should_stop()) {
            match hull.judge(cut) {
                Verdict::Face(dimension) => {
                    let inequality = formulation.solver().model().describe(cut);
                    finding.add_face(instance.name(), hull.dimension(), dimension, inequality);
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
            let mut known = Listings { instance: instance.as_ref(), by_method: BTreeMap::new() };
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
