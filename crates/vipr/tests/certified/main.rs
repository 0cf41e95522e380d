//! Certified runs, judged by the checker, which shares no code with them, and by enumeration.

mod enumerated;
mod mutations;
mod plugins;
mod random;
mod stopped;

use facetcut_check::vipr::{self, Program};
use facetcut_check::{Certificate, Flaw, Fraction, Proved};
use facetcut_cuts::FAMILIES;
use facetcut_engine::{Budget, Model, Report, Solver, Status};
use facetcut_formats::ProgramFormat;
use facetcut_study::to_mps;
use facetcut_vipr::{Error, Request};

struct Certified {
    report: Report,
    proof: String,
    proved: Proved,
}

impl Certified {
    #[track_caller]
    fn assert_optimum(&self, optimum: Option<Fraction>, context: impl std::fmt::Display) {
        let Self { report, proved, .. } = self;
        assert_eq!(report.status, if optimum.is_some() { Status::Optimal } else { Status::Infeasible }, "{context}");
        assert_eq!(proved.is_infeasible, optimum.is_none(), "{context}");
        assert_eq!((&proved.objective, &proved.bound), (&optimum, &optimum), "{context}");
    }

    /// The number of sums that bound the objective.
    fn leaves(&self) -> usize {
        self.proof.lines().filter(|line| line.starts_with("leaf") && line.contains("OBJ")).count()
    }

    /// The number of derivations of this name.
    fn count(&self, name: &str) -> usize {
        self.proof.lines().filter(|line| line.split(' ').next() == Some(name) && line.contains('{')).count()
    }
}

fn with_general_cuts<'a>(model: Model) -> Solver<'a> {
    FAMILIES.iter().fold(Solver::new(model), |solver, family| solver.separator(family.separator()))
}

fn check(model: &Model, has_lazy_rows: bool, proof: &str) -> Result<Proved, Flaw> {
    let mut program = Program::read(&to_mps(model, "test"), Some(ProgramFormat::Mps)).unwrap();
    if has_lazy_rows {
        program.allow_lazy_rows();
    }
    vipr::check(&program, &mut Certificate::new(proof.as_bytes()))
}

/// Panics unless the certificate holds, and shows the report's figures.
#[track_caller]
fn certify_within(solver: &mut Solver, budget: &Budget) -> Result<Certified, Error> {
    let (source, mut proof) = (&to_mps(solver.model(), "test"), Vec::new());
    let out = &mut |piece: Vec<u8>| proof.extend(piece);
    let request = Request { source, format: Some(ProgramFormat::Mps), budget, tighten: &|_| None, out };
    let report = facetcut_vipr::solve(solver, request)?;
    let proof = String::from_utf8(proof).unwrap();
    let proved = check(solver.model(), solver.has_lazy_constraints(), &proof);
    let proved = proved.unwrap_or_else(|flaw| panic!("{flaw}\n{proof}"));
    let shown = [&proved.objective, &proved.bound].map(|value| value.as_ref().map(Fraction::to_f64));
    assert_eq!(shown, [report.objective, report.bound]);
    Ok(Certified { report, proof, proved })
}

#[track_caller]
fn certify(mut solver: Solver) -> Certified {
    certify_within(&mut solver, &Budget::unlimited()).unwrap()
}
