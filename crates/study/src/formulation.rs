//! A method's model with its plug-ins, its cut families, and the way between its variables and the problem's solutions.

use std::any::Any;
use std::sync::Arc;

use facetcut_cuts::FAMILIES;
use facetcut_engine::{Constraint, Progress, Report, Separator, Solver};
use facetcut_formats::{ProgramFormat, Source};
use facetcut_vipr::Request;
use serde_json::Value;

use crate::{CertificateSink, CutSelection, Drawing, Entry, Error, Outcome, Settings, to_mps};

/// The memory that a model may take when the user sets no limit.
const DEFAULT_MEMORY_MEGABYTES: usize = 8 << 10;

/// What a formulation is wanted for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Purpose {
    /// Branch-and-cut.
    Solve,
    /// Branch-and-cut with a certificate: the variables of `Export`, and no row that it lacks. If the model has lazy rows,
    /// it may be another.
    Certify,
    /// A root profile: the method's whole model, with start solutions to measure the gap against.
    Root,
    /// A solve or a profile under further rows of the user's: as for `Root`, the model must keep every solution, also those
    /// that others dominate. A problem whose model cannot do that refuses.
    Restrict,
    /// A file: the whole model, with its lazy rows listed. No heuristic needs to run.
    Export,
    /// An audit: the polytope on which the families are claimed valid. No heuristic needs to run.
    Audit,
}

/// The families that fit any model.
pub fn general_families() -> Vec<Entry> {
    FAMILIES.iter().map(|family| Entry::new(family.name(), family.summary())).collect()
}

type Decoder<'a> = Box<dyn Fn(&[f64]) -> Value + 'a>;
type Restater<'a> = Box<dyn FnOnce(Outcome) -> Outcome + 'a>;
type Painter<'a> = Box<dyn Fn(&Constraint) -> Drawing + 'a>;
type Encoder<'a> = Arc<dyn Fn(&Value) -> Result<Vec<f64>, String> + Send + Sync + 'a>;

struct Family<'a> {
    name: &'static str,
    is_of_method: bool,
    build: Box<dyn FnOnce() -> Box<dyn Separator + 'a> + 'a>,
}

/// A solver for one method, with the cut families that fit its model still to be chosen.
pub struct Formulation<'a> {
    solver: Solver<'a>,
    families: Vec<Family<'a>>,
    general_defaults: Option<&'static [&'static str]>,
    decode: Decoder<'a>,
    encode: Encoder<'a>,
    variables: Option<Box<dyn Any>>,
    paint: Option<Painter<'a>>,
    restate: Option<Restater<'a>>,
    /// The file that the model has been read from, whose decimals its doubles only come near.
    pub(crate) file: Option<(&'a Source, Option<ProgramFormat>)>,
}

impl<'a> Formulation<'a> {
    /// The solver holds the model and every plug-in but the separators. `decode` turns the variables' values into a
    /// solution; `encode` does the reverse for a solution that [`evaluate`](crate::Instance::evaluate) accepts.
    pub fn new(
        solver: Solver<'a>,
        decode: impl Fn(&[f64]) -> Value + 'a,
        encode: impl Fn(&Value) -> Result<Vec<f64>, String> + Send + Sync + 'a,
    ) -> Self {
        let (decode, encode) = (Box::new(decode), Arc::new(encode));
        Self {
            solver,
            families: Vec::new(),
            general_defaults: None,
            decode,
            encode,
            variables: None,
            paint: None,
            restate: None,
            file: None,
        }
    }

    /// Adds a family that belongs to the method. It is built only if it is on.
    pub fn family<S: Separator + 'a>(mut self, name: &'static str, build: impl FnOnce() -> S + 'a) -> Self {
        self.families.push(Family { name, is_of_method: true, build: Box::new(|| Box::new(build())) });
        self
    }

    /// Adds a family that fits the model, and is on only if the user asks for it.
    pub fn optional_family<S: Separator + 'a>(mut self, name: &'static str, build: impl FnOnce() -> S + 'a) -> Self {
        self.families.push(Family { name, is_of_method: false, build: Box::new(|| Box::new(build())) });
        self
    }

    /// Names the general families that are on unless the user chooses, in place of the usual ones.
    pub fn general_families(mut self, names: &'static [&'static str]) -> Self {
        self.general_defaults = Some(names);
        self
    }

    /// Attaches the model's variables in a public type of the study, so that users can write cuts in them.
    pub fn with_variables(mut self, variables: impl Any) -> Self {
        self.variables = Some(Box::new(variables));
        self
    }

    /// Sets how [`solve`](Self::solve) restates its outcome, for a model whose objective is not the problem's.
    pub fn restating(self, restate: impl FnOnce(Outcome) -> Outcome + 'a) -> Self {
        Self { restate: Some(Box::new(restate)), ..self }
    }

    /// Names the file that the model has been read from, so that a certificate is about that.
    #[doc(hidden)]
    pub fn read_from(self, source: &'a Source, format: Option<ProgramFormat>) -> Self {
        Self { file: Some((source, format)), ..self }
    }

    /// Sets how the coefficients of an inequality are drawn on the instance.
    pub fn drawing_inequalities(self, paint: impl Fn(&Constraint) -> Drawing + 'a) -> Self {
        Self { paint: Some(Box::new(paint)), ..self }
    }

    /// A picture of an inequality's coefficients, if the study has [set](Self::drawing_inequalities) how to draw one.
    pub fn inequality_drawing(&self, inequality: &Constraint) -> Option<Drawing> {
        self.paint.as_ref().map(|paint| paint(inequality))
    }

    /// The variables that the study attached, if they are of this type.
    pub fn variables<T: Any>(&self) -> Option<&T> {
        self.variables.as_ref()?.downcast_ref()
    }

    /// Changes the solver, for instance to add a plug-in of one's own.
    pub fn map_solver(mut self, change: impl FnOnce(Solver<'a>) -> Solver<'a>) -> Self {
        self.solver = change(self.solver);
        self
    }

    /// The solver as it stands.
    pub fn solver(&mut self) -> &mut Solver<'a> {
        &mut self.solver
    }

    /// The solution that these values of the variables stand for.
    pub fn decode(&self, values: &[f64]) -> Value {
        (self.decode)(values)
    }

    /// The values of the variables at this solution.
    pub fn encode(&self, solution: &Value) -> Result<Vec<f64>, String> {
        (self.encode)(solution)
    }

    /// [`encode`](Self::encode) as a function to keep, for a heuristic that thinks in the problem's own terms.
    pub fn encoder(&self) -> impl Fn(&Value) -> Result<Vec<f64>, String> + Send + Sync + use<'a> {
        let encode = Arc::clone(&self.encode);
        move |solution| encode(solution)
    }

    /// Gives the solver the chosen families, the limits, the controls, the seed and the observers. Call it once.
    pub fn configure(mut self, settings: &Settings) -> Result<Self, Error> {
        let own_names: Vec<_> = self.families.iter().map(|family| family.name).collect();
        let fits = |name: &str| own_names.contains(&name) || FAMILIES.iter().any(|family| family.name() == name);
        if let CutSelection::Only(names) = &settings.cuts
            && let Some(name) = names.iter().find(|name| !fits(name))
        {
            return Err(Error::Usage(format!(
                "the cut family '{name}' does not fit the model of method {}",
                settings.method
            )));
        }

        let mut solver = self.solver.budget(settings.budget.clone()).seed(settings.seed).threads(settings.threads);
        for family in self.families.drain(..) {
            if settings.asks_for(family.name).unwrap_or(family.is_of_method) {
                solver = solver.separator((family.build)());
            }
        }
        for family in FAMILIES.iter().filter(|family| !own_names.contains(&family.name())) {
            let is_default = self.general_defaults.map_or(family.is_default(), |names| names.contains(&family.name()));
            if settings.asks_for(family.name()).unwrap_or(is_default) {
                solver = solver.separator(family.separator());
            }
        }
        let controls = if self.restate.is_some() { &settings.controls.for_phase() } else { &settings.controls };
        // A reduced model may have no values for the start. It still counts in the result.
        solver = controls.configure(solver, controls.start.as_ref().and_then(|start| (self.encode)(start).ok()))?;
        if settings.is_observed() {
            let settings = settings.clone();
            solver = solver.observer(move |progress: &Progress| settings.report(progress));
        }
        if let Some(solution) = &settings.check_against {
            let misfit = |cause| Error::Usage(format!("the solution to check against does not fit: {cause}"));
            solver = solver.check_against((self.encode)(solution).map_err(misfit)?);
        }
        Ok(Self { solver, ..self })
    }

    /// [Configures](Self::configure) the solver and runs branch-and-cut.
    pub fn solve(self, settings: &Settings) -> Result<Outcome, Error> {
        let mut formulation = self.configure(settings)?;
        let report = formulation.solver.solve()?;
        formulation.conclude(report)
    }

    /// Whether a proof about the model is one about the problem.
    #[doc(hidden)]
    pub fn has_objective_of_problem(&self) -> bool {
        self.restate.is_none()
    }

    /// As [`solve`](Self::solve), with a VIPR certificate.
    pub(crate) fn certify(self, name: &str, settings: &Settings, sink: &CertificateSink) -> Result<Outcome, Error> {
        let mut formulation = self.configure(settings)?;
        let Self { solver, decode, encode, file, .. } = &mut formulation;
        let exported = file.is_none().then(|| to_mps(solver.model(), name));
        let (source, format) = file.or(exported.as_ref().map(|mps| (mps, Some(ProgramFormat::Mps)))).expect("a file");
        let (tighten, out) = (&|values: &[f64]| encode(&decode(values)).ok(), &mut |piece| sink.write(piece));
        match facetcut_vipr::solve(solver, Request { source, format, budget: &settings.budget, tighten, out }) {
            Ok(report) => formulation.conclude(report),
            Err(facetcut_vipr::Error::Input(error)) => Err(error.into()),
            Err(facetcut_vipr::Error::Model(error)) => Err(error.into()),
            Err(facetcut_vipr::Error::FalseCut { family, cut, values }) => Err(Error::Refuted(format!(
                "the cut {} of {family} is false on {name}: its left side is {} at the solution {}",
                solver.model().describe(&cut),
                cut.activity(&values),
                decode(&values),
            ))),
            Err(error) => Err(Error::Usage(format!("{name}: {error}"))),
        }
    }

    fn conclude(mut self, report: Report) -> Result<Outcome, Error> {
        let solution = report.values.as_deref().map(|values| self.decode(values));
        // Slack in an auxiliary variable can meet a row that the solution itself breaks.
        let checked = solution.as_ref().filter(|_| self.solver.has_lazy_constraints());
        if let Some(Ok(exact)) = checked.map(|solution| self.encode(solution))
            && let Some(row) = self.solver.violated_lazy_rows(&exact).first()
        {
            return Err(Error::Usage(format!(
                "the best solution of the model meets the lazy row {} only through slack in variables that are bounded \
                 from one side; write the row in those that state the solution itself",
                self.solver.model().describe(row)
            )));
        }
        let outcome = Outcome::from_report(report, solution);
        Ok(match self.restate {
            Some(restate) => restate(outcome),
            None => outcome,
        })
    }
}

/// The size of a model that has not been built yet. Counts are floats, so that a product of them cannot overflow.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct ModelSize {
    columns: f64,
    rows: f64,
    nonzeros: f64,
}

impl ModelSize {
    /// A size.
    pub fn new(columns: f64, rows: f64, nonzeros: f64) -> Self {
        Self { columns, rows, nonzeros }
    }

    /// About what the model takes with its presolved copy, its domain and its LP.
    pub fn megabytes(self) -> f64 {
        (500.0 * self.columns + 700.0 * self.rows + 180.0 * self.nonzeros) / f64::from(1 << 20)
    }

    /// Whether it fits the memory limit, or 8 GB if there is none.
    pub fn fits(self, settings: &Settings) -> bool {
        self.megabytes() <= limit_in_megabytes(settings) as f64
    }

    /// Refuses a model that does not [fit](Self::fits). `advice` names a method that would, like "try --method auto".
    pub fn require_fit(self, settings: &Settings, advice: &str) -> Result<(), Error> {
        if self.fits(settings) {
            return Ok(());
        }
        let Self { columns, rows, nonzeros } = self;
        Err(Error::TooLarge(format!(
            "the model of method {} would have {columns:.0} columns, {rows:.0} rows and {nonzeros:.0} nonzeros, and take \
             about {:.0} MB; the memory limit is {} MB (--memory-limit); {advice}",
            settings.method,
            self.megabytes(),
            limit_in_megabytes(settings),
        )))
    }
}

fn limit_in_megabytes(settings: &Settings) -> usize {
    settings.budget.memory_limit_bytes().map_or(DEFAULT_MEMORY_MEGABYTES, |bytes| bytes >> 20)
}
