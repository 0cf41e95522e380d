//! The section `DER`. A derived row holds for every solution that meets its assumptions and the cut-off of `sol`.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use rustc_hash::FxHashMap;

use super::row::{AT_LEAST, AT_MOST, EQUAL, Form, Row, common_denominator};
use super::{BYTES_PER_ITEM, Statement, section};
use crate::number::{Fraction, Integer};
use crate::{Certificate, Flaw};

pub(super) struct Known {
    pub(super) row: Row,
    /// The numbers of the rows that it assumes, ascending.
    pub(super) assumptions: Vec<usize>,
}

impl Known {
    fn memory_bytes(&self) -> usize {
        BYTES_PER_ITEM + self.row.memory_bytes() + size_of_val(&self.assumptions[..])
    }
}

pub(super) struct Derivations {
    is_integer: Vec<bool>,
    objective: Form,
    /// What every solution meets that is better than the best of the certificate.
    cutoff: Option<Row>,
    /// The rows that may still be used, by number.
    known: FxHashMap<usize, Known>,
    /// The number of the row that is being derived.
    next: usize,
    /// The last use and the number of each row that announced one.
    expiries: BinaryHeap<Reverse<(usize, usize)>>,
    memory_bytes: usize,
    /// Scratch for the coefficients of a combination. It is 0 between them.
    sums: Vec<Integer>,
}

impl Derivations {
    pub(super) fn new(Statement { program, memory_bytes }: Statement, best: Option<Fraction>) -> Self {
        let step = if program.objective.is_integral(&program.is_integer) { -program.direction } else { 0 };
        let cutoff = best.map(|best| Row {
            form: program.objective.clone(),
            sense: -program.direction,
            side: &best + &i128::from(step).into(),
        });
        let rows = program.rows.into_iter().map(|(_, row)| Known { row, assumptions: Vec::new() });
        Self {
            sums: vec![Integer::ZERO; program.is_integer.len()],
            is_integer: program.is_integer,
            objective: program.objective,
            cutoff,
            next: rows.len(),
            known: rows.enumerate().collect(),
            expiries: BinaryHeap::new(),
            memory_bytes,
        }
    }

    /// Returns the last derivation.
    pub(super) fn check_all(mut self, certificate: &mut Certificate) -> Result<Option<Known>, Flaw> {
        section(certificate, "DER")?;
        let count: u64 = certificate.parse("the number of derivations")?;
        for _ in 0..count {
            self.forget_expired();
            let name = certificate.word()?.to_owned();
            certificate.begin_step(format_args!("derivation {} ({name})", self.next))?;
            let row = Row::read(certificate, &self.objective, self.is_integer.len())?;
            certificate.expect("{")?;
            let known = Known { assumptions: self.check_reason(&row, certificate)?, row };
            certificate.expect("}")?;
            if !certificate.take("-1")? {
                self.expiries.push(Reverse((certificate.parse("the last use, or -1")?, self.next)));
            }
            self.memory_bytes += known.memory_bytes();
            certificate.require_memory(self.memory_bytes)?;
            self.known.insert(self.next, known);
            self.next += 1;
        }
        Ok(if count > 0 { self.known.remove(&(self.next - 1)) } else { None })
    }

    fn forget_expired(&mut self) {
        while let Some(&Reverse((_, number))) = self.expiries.peek().filter(|Reverse((last, _))| *last < self.next) {
            self.expiries.pop();
            self.memory_bytes -= self.known.remove(&number).map_or(0, |known| known.memory_bytes());
        }
    }

    /// Returns the assumptions on which the row follows.
    fn check_reason(&mut self, row: &Row, certificate: &mut Certificate) -> Result<Vec<usize>, Flaw> {
        match certificate.word()? {
            "asm" => Ok(vec![self.next]),
            "lin" => {
                let sum = self.combination(certificate)?;
                certificate.require(sum.row.dominates(row), "the linear combination does not give this row")?;
                Ok(sum.assumptions)
            }
            "rnd" => {
                let Known { row: mut sum, assumptions } = self.combination(certificate)?;
                certificate.require(sum.form.is_integral(&self.is_integer), "the left side need not be whole")?;
                // An equation is rounded as the inequality that is claimed.
                sum.sense = if sum.sense == EQUAL && !sum.is_absurd() { row.sense } else { sum.sense };
                sum.side = match sum.sense {
                    AT_LEAST => sum.side.ceil(),
                    AT_MOST => sum.side.floor(),
                    _ => sum.side,
                };
                certificate.require(sum.dominates(row), "the rounded combination does not give this row")?;
                Ok(assumptions)
            }
            "uns" => self.unsplit(row, certificate),
            "sol" => {
                let is_cutoff = self.cutoff.as_ref().is_some_and(|cutoff| cutoff.dominates(row));
                certificate.require(is_cutoff, "this is no cut-off that the best solution allows")?;
                Ok(Vec::new())
            }
            _ => Err(certificate.unexpected("asm, lin, rnd, uns or sol")),
        }
    }

    /// Reads the number of a row that may be used here.
    fn reference(&self, certificate: &mut Certificate) -> Result<usize, Flaw> {
        let number = certificate.index(self.next, "an earlier row")?;
        if !self.known.contains_key(&number) {
            return Err(certificate.flaw(format!("row {number} is used after its announced last use")));
        }
        Ok(number)
    }

    fn combination(&mut self, certificate: &mut Certificate) -> Result<Known, Flaw> {
        let (mut sense, mut assumptions, mut bytes) = (EQUAL, Vec::new(), self.memory_bytes);
        // For each row used: its number, and what its whole coefficients and its side's numerator are multiplied by.
        let mut parts: Vec<(usize, [Fraction; 2])> = Vec::new();
        for _ in 0..certificate.within(0..=self.known.len(), "a number of rows")? {
            let number = self.reference(certificate)?;
            let multiplier: Fraction = certificate.parse("a multiplier")?;
            let Known { row, assumptions: own } = &self.known[&number];
            let own_sense = multiplier.sign() * row.sense;
            if own_sense * sense < 0 {
                return Err(certificate.flaw(format!("the multiplier of row {number} has the wrong sign")));
            } else if multiplier.sign() != 0 {
                sense = if own_sense == EQUAL { sense } else { own_sense };
                assumptions.extend(own);
                let per = |unit| Fraction::new(multiplier.numerator.clone(), &multiplier.denominator * unit);
                parts.push((number, [per(&row.form.denominator), per(&row.side.denominator)]));
                let bits = multiplier.numerator.extra_bits() + multiplier.denominator.extra_bits();
                bytes += row.memory_bytes().min(BYTES_PER_ITEM) + bits as usize / 4 + size_of_val(&own[..]);
                certificate.require_memory(bytes)?;
            }
        }
        assumptions.sort_unstable();
        assumptions.dedup();
        assumptions.shrink_to_fit();

        let factors = parts.iter().flat_map(|(_, factors)| factors);
        let denominator = common_denominator(factors).map_err(|cause| certificate.flaw(cause))?;
        let (mut side, mut touched) = (Integer::ZERO, Vec::new());
        for (number, [of_terms, of_side]) in &parts {
            let (row, factor) = (&self.known[number].row, of_terms.over(&denominator));
            side = &side + &(&of_side.over(&denominator) * &row.side.numerator);
            for (variable, coefficient) in &row.form.terms {
                let sum = &mut self.sums[*variable];
                if *sum == Integer::ZERO {
                    touched.push(*variable);
                }
                *sum = &*sum + &(&factor * coefficient);
            }
        }
        touched.sort_unstable();
        let sums = touched.into_iter().map(|j| (j, std::mem::replace(&mut self.sums[j], Integer::ZERO)));
        let terms = sums.filter(|(_, sum)| *sum != Integer::ZERO).collect();
        let side = Fraction::new(side, denominator.clone());
        Ok(Known { row: Row { form: Form { terms, denominator }, sense, side }, assumptions })
    }

    /// The row follows under a x <= b, and under a x >= b + 1, where a x is whole.
    fn unsplit(&self, row: &Row, certificate: &mut Certificate) -> Result<Vec<usize>, Flaw> {
        let (mut assumptions, mut branches) = (Vec::new(), Vec::new());
        for _ in 0..2 {
            let (case, branch) = (self.reference(certificate)?, self.reference(certificate)?);
            if !self.known[&case].row.dominates(row) {
                return Err(certificate.flaw(format!("row {case} does not give this row")));
            }
            assumptions.extend(self.known[&case].assumptions.iter().filter(|&&number| number != branch));
            branches.push(&self.known[&branch].row);
        }
        branches.sort_by_key(|branch| branch.sense);
        let (down, up) = (branches[0], branches[1]);
        let is_split = (down.sense, up.sense) == (AT_MOST, AT_LEAST)
            && down.form.equals(&up.form)
            && down.form.is_integral(&self.is_integer)
            && down.side.is_whole()
            && up.side == &down.side + &1.into();
        certificate.require(is_split, "the two branches do not cover every whole value")?;
        assumptions.sort_unstable();
        assumptions.dedup();
        Ok(assumptions)
    }
}
