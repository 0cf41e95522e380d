//! VIPR 1.0, the format of Cheung, Gleixner and Steffy, "Verifying integer programming results".
//!
//! A certificate states a program, a claim, some solutions and a list of derivations. The stated rows must be rows of
//! the instance, and the solutions are tested on the instance itself.

mod decimal;
mod derivations;
mod program;
mod row;

use derivations::Derivations;
pub use program::{Program, Statement};
use row::{AT_LEAST, Form, Row};

use crate::{Certificate, Flaw, Fraction, Proved};

/// The first word of a certificate.
pub const FIRST_WORD: &str = "VER";

/// An upper estimate of what a variable or a row takes in the tables, besides its name and numbers.
const BYTES_PER_ITEM: usize = 512;

/// Checks a whole certificate against a program.
///
/// # Errors
/// The first step that fails.
pub fn check(program: &Program, certificate: &mut Certificate) -> Result<Proved, Flaw> {
    Statement::read(certificate)?.check(program, certificate)
}

/// The section `RTP`. `None` is infinite.
enum Claim {
    Infeasible,
    Range { bound: Option<Fraction>, value: Option<Fraction> },
}

impl Statement {
    /// Checks that this is about the program, and then the rest of the certificate.
    ///
    /// # Errors
    /// The first step that fails.
    pub fn check(self, program: &Program, certificate: &mut Certificate) -> Result<Proved, Flaw> {
        certificate.begin_step("the model")?;
        let program = self.version_of(program);
        let misfit = |cause| certificate.flaw(format!("the certificate is about another instance: {cause}"));
        let rows = self.compare(program).map_err(misfit)?;
        let (direction, objective) = (self.program.direction, self.program.objective.clone());
        let beats = |a: &Fraction, b: &Fraction| b.cmp(a) as i8 == direction;

        let claim = read_claim(certificate, direction)?;
        let (best, point) = read_solutions(certificate, &self.program, &rows)?.unzip();
        let lazy_rows = rows.len() - program.rows.len();
        let values =
            point.filter(|_| program.has_lazy_rows).zip(self.places_of(program).ok()).map(|(point, places)| {
                let mut stated = vec![Fraction::from(0); places.len()];
                point.coefficients().for_each(|(place, value)| stated[place] = value);
                places.into_iter().map(|place| stated[place].clone()).collect()
            });
        drop(rows);
        match &claim {
            Claim::Infeasible => certificate.require(best.is_none(), "a solution contradicts the claim")?,
            Claim::Range { bound, value } => {
                let is_reached = |value| best.as_ref().is_some_and(|best| !beats(value, best));
                certificate.require(value.as_ref().is_none_or(is_reached), "no solution has the claimed value")?;
                // A derivation may rest on a cut-off, and then says nothing about the best solution itself.
                let is_beaten = best.as_ref().zip(bound.as_ref()).is_some_and(|(best, bound)| beats(best, bound));
                certificate.require(!is_beaten, "a solution beats the claimed bound")?;
            }
        }

        let last = Derivations::new(self, best.clone()).check_all(certificate)?;
        certificate.begin_step("the conclusion")?;
        certificate.expect_end()?;
        let is_infeasible = matches!(claim, Claim::Infeasible);
        let bound = if let Claim::Range { bound, .. } = claim { bound } else { None };
        if is_infeasible || bound.is_some() {
            let last = last.ok_or_else(|| certificate.flaw("there is no derivation"))?;
            certificate.require(last.assumptions.is_empty(), "the last derivation still rests on an assumption")?;
            let goal = bound.clone().map(|side| Row { form: objective, sense: direction, side });
            let is_shown = goal.map_or(last.row.is_absurd(), |goal| last.row.dominates(&goal));
            certificate.require(is_shown, "the last derivation does not show the claim")?;
        }
        let with_constant = |value: Fraction| &value + &program.constant;
        Ok(Proved {
            objective: best.map(with_constant),
            bound: bound.map(with_constant),
            is_infeasible,
            lazy_rows,
            values,
        })
    }
}

fn section(certificate: &mut Certificate, name: &str) -> Result<(), Flaw> {
    certificate.begin_step(format_args!("section {name}"))?;
    certificate.expect(name)
}

fn read_claim(certificate: &mut Certificate, direction: i8) -> Result<Claim, Flaw> {
    section(certificate, "RTP")?;
    if certificate.take("infeas")? {
        return Ok(Claim::Infeasible);
    }
    certificate.expect("range")?;
    let mut end =
        |infinite| if certificate.take(infinite)? { Ok(None) } else { certificate.parse("a number").map(Some) };
    let (lower, upper) = (end("-inf")?, end("inf")?);
    let (bound, value) = if direction == AT_LEAST { (lower, upper) } else { (upper, lower) };
    Ok(Claim::Range { bound, value })
}

/// Tests each solution on these rows, and returns the best after its value.
fn read_solutions(
    certificate: &mut Certificate,
    stated: &Program,
    rows: &[(String, Row)],
) -> Result<Option<(Fraction, Form)>, Flaw> {
    section(certificate, "SOL")?;
    let mut best: Option<(Fraction, Form)> = None;
    for _ in 0..certificate.parse::<u64>("the number of solutions")? {
        let name = format!("solution {}", certificate.word()?);
        certificate.begin_step(name)?;
        let point = Form::read(certificate, stated.names.len())?;
        if let Some((j, _)) = point.coefficients().find(|(j, value)| stated.is_integer[*j] && !value.is_whole()) {
            return Err(certificate.flaw(format!("{} is not whole", stated.names[j])));
        } else if let Some((name, _)) = rows.iter().find(|(_, row)| !row.allows(&row.form.value_at(&point))) {
            return Err(certificate.flaw(format!("it breaks {name}")));
        }
        let value = stated.objective.value_at(&point);
        if best.as_ref().is_none_or(|(best, _)| best.cmp(&value) as i8 == stated.direction) {
            best = Some((value, point));
        }
    }
    Ok(best)
}
