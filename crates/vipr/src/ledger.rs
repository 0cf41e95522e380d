//! The certificate as it grows.
//!
//! VIPR wants the lazy rows, the claim and the number of derivations first, and each derivation's last use beside it. None
//! of that is known before the end. So the derivations wait in a temporary file, and are numbered as they are copied out.

use std::io::{self, BufRead, BufReader, Seek, Write};
use std::rc::Rc;

use facetcut_arithmetic::rational::{Integer, Natural, Rational};
use tempfile::SpooledTempFile;

use crate::program::Program;
use crate::row::{Fact, Form, Origin, Reference, Row, Side};
use crate::text::Text;

/// Derivations stay in memory up to this size.
const SPOOL_BYTES: usize = 64 << 20;

/// Text is handed on in pieces of about this size.
const PIECE_BYTES: usize = 64 << 10;

/// Stands before the number of a derivation, to which the number of constraints is yet to be added.
const MARK: u8 = b'#';

/// What a derivation states: that a form has this value on this side.
pub(crate) struct Claim<'a> {
    pub(crate) name: &'static str,
    /// `None` for a contradiction, which ignores the other two.
    pub(crate) form: Option<&'a Form>,
    pub(crate) side: Side,
    pub(crate) value: Rational,
}

impl Claim<'_> {
    pub(crate) fn absurd(name: &'static str) -> Self {
        Self { name, form: None, side: Side::Lower, value: Rational::ONE }
    }
}

/// What the whole certificate shows. Values are those of the objective as it is stated.
pub(crate) enum Theorem {
    Infeasible,
    Range { bound: Option<Rational>, solution: Option<Vec<Rational>> },
}

pub(crate) struct Ledger<'p> {
    program: &'p Program,
    text: Text,
    spool: SpooledTempFile,
    /// The first failure to write, which [`Ledger::finish`] reports.
    failure: Option<io::Error>,
    /// For each derivation, the last that refers to it.
    last_uses: Vec<u32>,
    lazy_rows: Vec<Rc<Row>>,
    num_constraints: u32,
}

impl<'p> Ledger<'p> {
    pub(crate) fn new(program: &'p Program) -> Self {
        Self {
            program,
            text: Text::default(),
            spool: SpooledTempFile::new(SPOOL_BYTES),
            failure: None,
            last_uses: Vec::new(),
            lazy_rows: Vec::new(),
            num_constraints: program.num_constraints,
        }
    }

    pub(crate) fn has_failed(&self) -> bool {
        self.failure.is_some()
    }

    /// The lazy rows that it states.
    pub(crate) fn lazy_rows(&self) -> &[Rc<Row>] {
        &self.lazy_rows
    }

    /// The fact for a side that the row has.
    pub(crate) fn fact(&mut self, row: &Rc<Row>, side: Side) -> Fact {
        if let Some(fact) = row.facts[side].get() {
            return fact.clone();
        }
        let value = row.sides[side].clone().expect("a side that the row has");
        if let Origin::Lazy(_) = row.origin {
            for side in Side::BOTH.into_iter().filter(|&side| row.sides[side].is_some()) {
                self.num_constraints += u32::from(!(side == Side::Upper && row.is_equation()));
                let reference = Reference::Constraint(self.num_constraints - 1);
                row.facts[side].get_or_init(|| Fact { reference, assumptions: Rc::default() });
            }
            self.lazy_rows.push(row.clone());
        } else {
            debug_assert!(matches!(row.origin, Origin::Case));
            self.begin(&Claim { name: "case", form: Some(&row.form), side, value }, "asm");
            let fact = self.end(vec![self.last_uses.len() as u32]);
            row.facts[side].get_or_init(|| fact);
        }
        self.fact(row, side)
    }

    /// Derives a claim from a sum of facts. The multipliers are these numerators over one denominator, for a sum of the
    /// sense "at least".
    pub(crate) fn sum(
        &mut self,
        claim: &Claim,
        rounds: bool,
        parts: &[(Fact, Integer)],
        denominator: &Natural,
    ) -> Fact {
        self.begin(claim, if rounds { "rnd" } else { "lin" });
        self.text.count(parts.len());
        let mut assumptions = Vec::new();
        for (fact, numerator) in parts {
            self.refer_to(fact);
            self.text.fraction(&claim.side.signed(numerator.clone()), denominator);
            assumptions.extend_from_slice(&fact.assumptions);
        }
        self.end(assumptions)
    }

    /// Derives a claim from the same or a stronger one, or from a contradiction.
    pub(crate) fn restate(&mut self, claim: &Claim, rounds: bool, fact: Fact) -> Fact {
        self.sum(claim, rounds, &[(fact, claim.side.signed(Integer::ONE))], &Natural::ONE)
    }

    /// Derives a claim that has been shown in both cases of a split.
    pub(crate) fn join(&mut self, claim: &Claim, cases: &[Rc<Row>; 2], shown: [&Fact; 2]) -> Fact {
        let assumed = Side::BOTH.map(|side| self.fact(&cases[side], side));
        self.begin(claim, "uns");
        let mut assumptions = Vec::new();
        for side in [Side::Upper, Side::Lower] {
            self.refer_to(shown[side]);
            self.refer_to(&assumed[side]);
            assumptions.extend(shown[side].assumptions.iter().filter(|own| !assumed[side].assumptions.contains(own)));
        }
        self.end(assumptions)
    }

    fn begin(&mut self, claim: &Claim, reason: &str) {
        self.text.word(claim.name).sense(claim.side).number(&claim.value);
        match claim.form {
            None => self.text.count(0),
            Some(form) if std::ptr::eq(form, &*self.program.objective) => self.text.word("OBJ"),
            Some(form) => self.text.form(form),
        };
        self.text.word("{").word(reason);
    }

    fn refer_to(&mut self, fact: &Fact) {
        match fact.reference {
            Reference::Constraint(number) => self.text.count(number),
            Reference::Derivation(number) => {
                self.last_uses[number as usize] = self.last_uses.len() as u32;
                self.text.0.push(MARK);
                self.text.count(number)
            }
        };
    }

    fn end(&mut self, mut assumptions: Vec<u32>) -> Fact {
        self.text.word("}").end_line();
        if self.text.0.len() > PIECE_BYTES {
            self.flush();
        }
        assumptions.sort_unstable();
        assumptions.dedup();
        let number = self.last_uses.len() as u32;
        self.last_uses.push(number);
        Fact { reference: Reference::Derivation(number), assumptions: assumptions.into() }
    }

    fn flush(&mut self) {
        if self.failure.is_none() {
            self.failure = self.spool.write_all(&self.text.0).err();
        }
        self.text.0.clear();
    }

    /// Hands over the whole certificate, piece by piece. Its last derivation must show the theorem.
    pub(crate) fn finish(mut self, theorem: &Theorem, out: &mut dyn FnMut(Vec<u8>)) -> io::Result<()> {
        self.flush();
        self.failure.take().map_or_else(|| self.spool.rewind(), Err)?;
        let mut text = Text::default();
        self.write_program(&mut text);
        self.write_theorem(theorem, &mut text);
        text.word("DER").count(self.last_uses.len()).end_line();

        let (mut spool, mut line) = (BufReader::with_capacity(PIECE_BYTES, self.spool), Vec::new());
        let offset = u64::from(self.num_constraints);
        for (number, &last_use) in self.last_uses.iter().enumerate() {
            line.clear();
            spool.read_until(b'\n', &mut line)?;
            let mut pieces = line.trim_ascii_end().split(|&byte| byte == MARK);
            text.0.extend_from_slice(pieces.next().unwrap_or_default());
            for piece in pieces {
                let length = piece.iter().take_while(|byte| byte.is_ascii_digit()).count();
                let own = piece[..length].iter().fold(0, |own, digit| 10 * own + u64::from(digit - b'0'));
                text.count(offset + own).0.extend_from_slice(&piece[length + 1..]);
            }
            text.0.push(b' ');
            let is_last = number + 1 == self.last_uses.len();
            if is_last { text.word("-1") } else { text.count(offset + u64::from(last_use)) }.end_line();
            if text.0.len() > PIECE_BYTES {
                out(std::mem::take(&mut text.0));
            }
        }
        out(text.0);
        Ok(())
    }

    fn write_program(&self, text: &mut Text) {
        let program = self.program;
        if !self.lazy_rows.is_empty() {
            text.word("% The constraints named lazy_* are rows of the model that were generated on demand.").end_line();
        }
        text.word("VER 1.0\nVAR").count(program.columns.len()).end_line();
        for column in &program.columns {
            // A line that began with a name could be taken for a comment.
            text.word("").name(&column.name).end_line();
        }
        let integers = || (0..program.columns.len()).filter(|&column| program.columns[column].is_integer);
        text.word("INT").count(integers().count()).end_line();
        integers().for_each(|column| _ = text.count(column));
        text.word("\nOBJ").word(["min", "max"][program.bounded_side]).form(&program.objective).end_line();

        text.word("CON").count(self.num_constraints).count(program.num_bounds).end_line();
        for column in &program.columns {
            write_row(text, &column.name, &column.bounds, false);
        }
        for (name, row) in program.row_names.iter().zip(&program.rows) {
            write_row(text, name, row, row.is_equation());
        }
        for (number, row) in self.lazy_rows.iter().enumerate() {
            let Origin::Lazy(family) = &row.origin else { unreachable!("only lazy rows are listed") };
            write_row(text, &format!("lazy_{family}_{number}"), row, row.is_equation());
        }
    }

    fn write_theorem(&self, theorem: &Theorem, text: &mut Text) {
        let Theorem::Range { bound, solution } = theorem else { return text.word("RTP infeas\nSOL 0").end_line() };
        let value = solution.as_ref().map(|values| self.program.objective.value_at(values));
        text.word("RTP range");
        for side in Side::BOTH {
            match if side == self.program.bounded_side { bound } else { &value } {
                Some(end) => text.number(end),
                None => text.word(["-inf", "inf"][side]),
            };
        }
        text.word("\nSOL").count(solution.iter().count()).end_line();
        if let Some(values) = solution {
            let nonzeros = || values.iter().enumerate().filter(|(_, value)| !value.is_zero());
            text.word("best").count(nonzeros().count());
            nonzeros().for_each(|(column, value)| _ = text.count(column).number(value));
            text.end_line();
        }
    }
}

fn write_row(text: &mut Text, name: &str, row: &Row, is_equation: bool) {
    for side in Side::BOTH.into_iter().take(if is_equation { 1 } else { 2 }) {
        if let Some(value) = &row.sides[side] {
            text.word("").name(if name.is_empty() { "row" } else { name });
            if is_equation { text.word("E") } else { text.sense(side) }.number(value).form(&row.form).end_line();
        }
    }
}
