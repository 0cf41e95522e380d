//! Hands a certificate and its instance to the checker of its format.

use std::fs::File;
use std::io;
use std::path::Path;

use facetcut_check::vipr::{self, Program, Statement};
use facetcut_check::{Certificate, Flaw, Fraction, Proved};
use facetcut_formats::{ProgramFormat, Source, write_linear_program};
use facetcut_study::{Error, Instance, Problem, Settings};
use serde_json::{Value, json};

use crate::lab::SCHEMA;
use crate::{export_model, to_linear_program};

/// What a check has found: what the certificate proves, or its first step that fails.
pub type Verdict = Result<Proved, Flaw>;

/// Checks that a certificate is about this instance, and that all its steps hold.
///
/// A VIPR certificate of a study is about the model that `export` writes for the settings' method. For `auto` the
/// model is found by its variables' names.
///
/// # Errors
/// If that model cannot be built. A certificate that fails is a verdict, and no error.
pub fn check(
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
    let fits = |program: &Program| statement.has_variables_of(program);
    let mut program = program_of(instance, settings);
    if settings.method == "auto" && !program.as_ref().is_ok_and(fits) {
        let others = problem.methods().into_iter().filter(|method| method.name != "auto");
        let mut programs = others.filter_map(|method| {
            program_of(instance, &Settings::new(method.name).with_budget(settings.budget.clone())).ok()
        });
        program = programs.find(fits).map_or(program, Ok);
    }
    Ok(statement.check(&program?, certificate))
}

/// The program of the instance's own file, or else that of the file which `export` would write.
fn program_of(instance: &dyn Instance, settings: &Settings) -> Result<Program, Error> {
    if let Some(program) = instance.exact_program() {
        return program;
    }
    // An export with cuts would make them rows, which need no proof.
    let model = export_model(instance, &Settings::new(&settings.method).with_budget(settings.budget.clone()))?;
    let (program, mut text) = (to_linear_program(&model, instance.name()), Vec::new());
    write_linear_program(&program, ProgramFormat::Mps, &mut text).expect("a vector takes any bytes");
    let source = Source::from_text(instance.name(), String::from_utf8_lossy(&text));
    Ok(Program::read(&source, Some(ProgramFormat::Mps))?)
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
