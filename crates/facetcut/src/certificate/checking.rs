//! Hands a certificate and its instance to the checker of its format.

use std::fs::File;
use std::io;
use std::path::Path;

use facetcut_check::vipr::{self, Program, Statement};
use facetcut_check::{Certificate, Flaw, Fraction, Proved};
use facetcut_formats::ProgramFormat;
use facetcut_study::{Base, Error, Formulation, Instance, Problem, Purpose, Settings, to_mps};
use serde_json::{Value, json};

use crate::lab::SCHEMA;

/// What a check has found: what the certificate proves, or its first step that fails.
pub type Verdict = Result<Proved, Flaw>;

/// Checks that a certificate is about this instance, and that all its steps hold.
///
/// A VIPR certificate of a study is about the model that `export` writes for the settings' method. For `auto` the
/// model is found by its variables' names, unless the user has added rows. A certificate that rests on lazy rows which
/// cannot be listed fails; see [`check_trusting_lazy_rows`].
///
/// # Errors
/// If that model cannot be built. A certificate that fails is a verdict, and no error.
pub fn check(
    problem: &dyn Problem,
    instance: &dyn Instance,
    settings: &Settings,
    certificate: &mut Certificate,
) -> Result<Verdict, Error> {
    Ok(match check_trusting_lazy_rows(problem, instance, settings, certificate)? {
        Ok(Proved { lazy_rows: count @ 1.., .. }) => Err(certificate.flaw(format!(
            "it rests on lazy rows ({count}) that cannot be checked; inspect them, and accept them by --trust-lazy-rows"
        ))),
        verdict => verdict,
    })
}

/// As [`check`], but the lazy rows that the certificate states are taken as part of the model, and counted.
///
/// # Errors
/// As [`check`].
pub fn check_trusting_lazy_rows(
    problem: &dyn Problem,
    instance: &dyn Instance,
    settings: &Settings,
    certificate: &mut Certificate,
) -> Result<Verdict, Error> {
    match certificate.peek().map(|word| word == vipr::FIRST_WORD) {
        Err(flaw) => return Ok(Err(flaw)),
        Ok(true) => {}
        Ok(false) => {
            let own_format = instance.check_certificate(certificate);
            return Ok(own_format.unwrap_or_else(|| Err(certificate.unexpected("VER, which begins a VIPR file"))));
        }
    }
    let statement = match Statement::read(certificate) {
        Ok(statement) => statement,
        Err(flaw) => return Ok(Err(flaw)),
    };
    let mut subject = subject_of(&statement, instance, &settings.method, settings);
    // A user's lazy constraints may not be attached to the models of other methods.
    let is_restricted = matches!(instance.base(), Base::Restricted);
    if settings.method == "auto" && !is_restricted && !subject.as_ref().is_ok_and(|subject| subject.fits(&statement)) {
        let others = problem.methods().into_iter().filter(|method| method.name != "auto");
        let mut subjects = others.filter_map(|method| subject_of(&statement, instance, method.name, settings).ok());
        subject = subjects.find(|subject| subject.fits(&statement)).map_or(subject, Ok);
    }
    let Subject { program, lazy } = subject?;
    let verdict = statement.check(&program, certificate);
    if let (Ok(Proved { values: Some(values), .. }), Some(mut lazy)) = (&verdict, lazy) {
        let values: Vec<_> = values.iter().take(lazy.solver().model().num_vars()).map(Fraction::to_f64).collect();
        // Slack in an auxiliary variable can meet a row that the solution itself breaks.
        let tight = lazy.encode(&lazy.decode(&values)).ok();
        for values in [values].into_iter().chain(tight) {
            if let Some(row) = lazy.solver().violated_lazy_rows(&values).first() {
                let row = lazy.solver().model().describe(row);
                return Ok(Err(certificate.flaw(format!("its best solution breaks the lazy row {row}"))));
            }
        }
    }
    Ok(verdict)
}

/// What a VIPR certificate must be about.
struct Subject<'a> {
    program: Program,
    /// The formulation whose lazy constraints have the program's other rows.
    lazy: Option<Formulation<'a>>,
}

impl<'a> Subject<'a> {
    fn of(mut formulation: Formulation<'a>, name: &str) -> Result<Self, Error> {
        if !formulation.has_objective_of_problem() {
            return Err(Error::Usage(format!(
                "the model of {name} has another objective than the problem; check the exported file as a mip"
            )));
        }
        let mut program = Program::read(&to_mps(formulation.solver().model(), name), Some(ProgramFormat::Mps))?;
        let has_lazy_rows = formulation.solver().has_lazy_constraints();
        if has_lazy_rows {
            program.allow_lazy_rows();
        }
        Ok(Self { program, lazy: has_lazy_rows.then_some(formulation) })
    }

    fn fits(&self, statement: &Statement) -> bool {
        statement.has_variables_of(&self.program)
    }
}

/// The instance's own file; or else the file that `export` would write; or else the method's model with its lazy rows.
fn subject_of<'a>(
    statement: &Statement,
    instance: &'a dyn Instance,
    method: &str,
    limits: &Settings,
) -> Result<Subject<'a>, Error> {
    if let Some(program) = instance.exact_program() {
        return Ok(Subject { program: program?, lazy: None });
    }
    let settings = Settings::new(method).with_budget(limits.budget.clone());
    let subject_for = |purpose| Subject::of(instance.formulate(&settings, purpose)?, instance.name());
    if matches!(instance.base(), Base::Restricted) {
        return subject_for(Purpose::Certify);
    }
    match subject_for(Purpose::Export) {
        Ok(exported) if exported.fits(statement) => Ok(exported),
        exported => match subject_for(Purpose::Certify)? {
            subject if subject.lazy.is_some() => Ok(subject),
            _ => exported,
        },
    }
}

/// The word "valid", with the condition on which it holds if there is one.
pub fn validity(proved: &Proved) -> String {
    match proved.lazy_rows {
        0 if proved.values.is_some() => "valid if its solution meets all lazy rows exactly".to_owned(),
        0 => "valid".to_owned(),
        1 => "valid if its lazy row is a row of the model".to_owned(),
        count => format!("valid if its {count} lazy rows are rows of the model"),
    }
}

/// A verdict as `check --json` prints it. Each number comes as the nearest double, and exactly as a text.
pub fn to_report(problem: &dyn Problem, instance: &dyn Instance, verdict: &Verdict) -> Value {
    let (proved, flaw) = (verdict.as_ref().ok(), verdict.as_ref().err());
    let objective = proved.and_then(|proved| proved.objective.as_ref());
    let bound = proved.and_then(|proved| proved.bound.as_ref());
    json!({
        "schema": SCHEMA,
        "problem": problem.entry().name,
        "instance": instance.name(),
        "valid": verdict.is_ok(),
        "objective": objective.map(Fraction::to_f64),
        "bound": bound.map(Fraction::to_f64),
        "exact_objective": objective.map(Fraction::to_string),
        "exact_bound": bound.map(Fraction::to_string),
        "infeasible": proved.is_some_and(|proved| proved.is_infeasible),
        "lazy_rows": proved.map(|proved| proved.lazy_rows),
        "line": flaw.map(|flaw| flaw.line),
        "step": flaw.map(|flaw| &flaw.step),
        "cause": flaw.map(|flaw| &flaw.cause),
    })
}

/// Opens a certificate's file, or standard input for `-`.
///
/// # Errors
/// If the file cannot be opened, or is a folder.
pub fn open(path: &Path) -> Result<Certificate<'static>, Error> {
    if path.as_os_str() == "-" {
        return Ok(Certificate::new(io::stdin()));
    }
    let file = if path.is_dir() { Err(io::ErrorKind::IsADirectory.into()) } else { File::open(path) };
    file.map(Certificate::new).map_err(|error| Error::Usage(format!("{}: cannot read it: {error}", path.display())))
}
