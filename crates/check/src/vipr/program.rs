//! The program that a certificate must be about, and the one that it states.

use facetcut_formats::{InputError, LinearProgram, ProgramFormat, Source, read_stated_program};
use rustc_hash::{FxHashMap, FxHashSet};

use super::decimal::Decimal;
use super::row::{AT_LEAST, AT_MOST, EQUAL, Form, Row};
use crate::number::{Fraction, Integer};
use crate::{Certificate, Flaw};

/// A mixed-integer program in exact numbers.
#[derive(Clone, Debug)]
pub struct Program {
    pub(super) names: Vec<String>,
    pub(super) is_integer: Vec<bool>,
    /// `AT_LEAST` to minimise and `AT_MOST` to maximise: the sense of a bound on the objective.
    pub(super) direction: i8,
    pub(super) objective: Form,
    pub(super) constant: Fraction,
    /// The bounds too, each with its name.
    pub(super) rows: Vec<(String, Row)>,
    /// The same program without the column that stands for its constant, if it has one. Either may be stated.
    folded: Option<Box<Program>>,
    /// Whether it has further rows that are generated on demand.
    pub(super) has_lazy_rows: bool,
}

impl Program {
    /// Reads an MPS or LP file, with its decimal numbers as they stand.
    ///
    /// # Errors
    /// If the file is malformed.
    pub fn read(source: &Source, format: Option<ProgramFormat>) -> Result<Self, InputError> {
        let stated: LinearProgram<Decimal> = read_stated_program(source, format)?.value;
        let mut program = Self::new(&stated).map_err(|cause| source.error(cause))?;
        let folded = stated.without_stand_ins();
        if folded.columns.len() < program.names.len() {
            program.folded = Some(Box::new(Self::new(&folded).map_err(|cause| source.error(cause))?));
        }
        Ok(program)
    }

    /// Drops integrality.
    pub fn relax(&mut self) {
        self.is_integer.fill(false);
        self.folded.iter_mut().for_each(|folded| folded.relax());
    }

    /// Lets a certificate state further rows, under names that begin with `lazy_`.
    pub fn allow_lazy_rows(&mut self) {
        self.has_lazy_rows = true;
        self.folded.iter_mut().for_each(|folded| folded.allow_lazy_rows());
    }

    fn new(program: &LinearProgram<Decimal>) -> Result<Self, String> {
        let finite = |value: &Decimal| value.finite().ok_or("a coefficient's power of ten is too large");
        let form = |terms: &[(usize, Decimal)]| {
            Form::new(terms.iter().map(|(j, a)| Ok((*j, finite(a)?))).collect::<Result<_, String>>()?)
        };
        let mut rows = Vec::new();
        let mut add_range = |name: &str, form: Form, lower: &Decimal, upper: &Decimal| {
            for (sense, side) in [(AT_LEAST, lower.finite()), (AT_MOST, upper.finite())] {
                rows.extend(side.map(|side| (name.to_owned(), Row { form: form.clone(), sense, side })));
            }
        };
        for (j, column) in program.columns.iter().enumerate() {
            add_range(
                &format!("a bound on {}", column.name),
                Form::new(vec![(j, 1.into())])?,
                &column.lower,
                &column.upper,
            );
        }
        for row in &program.rows {
            add_range(&format!("the row {}", row.name), form(&row.terms)?, &row.lower, &row.upper);
        }
        Ok(Self {
            direction: if program.maximize { AT_MOST } else { AT_LEAST },
            objective: form(&Vec::from_iter(program.columns.iter().map(|column| column.cost.clone()).enumerate()))?,
            constant: finite(&program.objective_constant)?,
            is_integer: program.columns.iter().map(|column| column.integer).collect(),
            // A word of a certificate holds no space and no brace.
            names: program.columns.iter().map(|column| column.name.replace([' ', '\t', '{', '}'], "_")).collect(),
            rows,
            folded: None,
            has_lazy_rows: false,
        })
    }
}

/// The sections from `VER` to `CON`: the program that a certificate says it is about.
#[derive(Debug)]
pub struct Statement {
    pub(super) program: Program,
    pub(super) memory_bytes: usize,
}

/// A row in lowest terms, for a hash set.
#[derive(PartialEq, Eq, Hash)]
struct Key {
    sense: i8,
    side: [Integer; 2],
    terms: Vec<(usize, [Integer; 2])>,
}

impl Key {
    fn new(form: &Form, sense: i8, side: &Fraction) -> Self {
        let parts = |fraction: &Fraction| {
            let Fraction { numerator, denominator } = fraction.in_lowest_terms();
            [numerator, denominator]
        };
        Self { sense, side: parts(side), terms: form.coefficients().map(|(j, a)| (j, parts(&a))).collect() }
    }
}

impl Statement {
    /// Reads these sections.
    ///
    /// # Errors
    /// If they are malformed.
    pub fn read(certificate: &mut Certificate) -> Result<Self, Flaw> {
        certificate.expect("VER")?;
        if !["1.0", "1.1"].contains(&certificate.word()?) {
            return Err(certificate.unexpected("the version 1.0"));
        }
        let (mut names, mut memory_bytes) = (Vec::new(), 0);
        super::section(certificate, "VAR")?;
        for _ in 0..certificate.parse::<u64>("the number of variables")? {
            let name = certificate.word()?.to_owned();
            memory_bytes += super::BYTES_PER_ITEM + name.len();
            certificate.require_memory(memory_bytes)?;
            names.push(name);
        }
        let mut is_integer = vec![false; names.len()];
        super::section(certificate, "INT")?;
        for _ in 0..certificate.within(0..=names.len(), "a number of integer variables")? {
            is_integer[certificate.index(names.len(), "a variable")?] = true;
        }
        super::section(certificate, "OBJ")?;
        let direction = match certificate.word()? {
            "min" => AT_LEAST,
            "max" => AT_MOST,
            _ => return Err(certificate.unexpected("min or max")),
        };
        let objective = Form::read(certificate, names.len())?;
        super::section(certificate, "CON")?;
        let num_rows: usize = certificate.parse("the number of constraints")?;
        certificate.within(0..=num_rows, "a number of bounds")?;
        let mut rows = Vec::new();
        for _ in 0..num_rows {
            let name = certificate.word()?.to_owned();
            let row = Row::read(certificate, &objective, names.len())?;
            memory_bytes += super::BYTES_PER_ITEM + name.len() + row.memory_bytes();
            certificate.require_memory(memory_bytes)?;
            rows.push((name, row));
        }
        Ok(Self {
            program: Program {
                names,
                is_integer,
                direction,
                objective,
                constant: 0.into(),
                rows,
                folded: None,
                has_lazy_rows: false,
            },
            memory_bytes,
        })
    }

    /// Whether it names the same variables as this program.
    pub fn has_variables_of(&self, program: &Program) -> bool {
        self.places_of(self.version_of(program)).is_ok()
    }

    pub(super) fn version_of<'p>(&self, program: &'p Program) -> &'p Program {
        program.folded.as_deref().filter(|folded| folded.names.len() == self.program.names.len()).unwrap_or(program)
    }

    /// The stated place of each of the program's variables.
    pub(super) fn places_of(&self, program: &Program) -> Result<Vec<usize>, String> {
        let stated = &self.program.names;
        if *stated == program.names {
            return Ok((0..stated.len()).collect());
        } else if stated.len() != program.names.len() {
            return Err(format!("it has {} variables, and the instance {}", stated.len(), program.names.len()));
        }
        let mut places: FxHashMap<&String, usize> = stated.iter().zip(0..).collect();
        program.names.iter().map(|name| places.remove(name).ok_or(format!("it lacks the variable {name}"))).collect()
    }

    /// Makes sure that the statement is the program or a relaxation of it: the same variables and objective, and no
    /// row that the program lacks. Returns the program's rows in the stated order of the variables, and after them the
    /// stated lazy rows.
    pub(super) fn compare(&self, program: &Program) -> Result<Vec<(String, Row)>, String> {
        let (stated, places) = (&self.program, self.places_of(program)?);
        let renumbered = |form: &Form| {
            let mut terms: Vec<_> = form.terms.iter().map(|(j, a)| (places[*j], a.clone())).collect();
            terms.sort_unstable_by_key(|&(variable, _)| variable);
            Form { terms, denominator: form.denominator.clone() }
        };
        if let Some(j) = (0..places.len()).find(|&j| program.is_integer[j] != stated.is_integer[places[j]]) {
            return Err(format!("only one of the two has {} as an integer", program.names[j]));
        } else if stated.direction != program.direction || !stated.objective.equals(&renumbered(&program.objective)) {
            return Err("it has another objective".to_owned());
        }
        let renumbered_row = |row: &Row| Row { form: renumbered(&row.form), sense: row.sense, side: row.side.clone() };
        let mut rows: Vec<_> = program.rows.iter().map(|(name, row)| (name.clone(), renumbered_row(row))).collect();
        let known: FxHashSet<Key> = rows.iter().map(|(_, row)| Key::new(&row.form, row.sense, &row.side)).collect();
        for (name, row @ Row { form, sense, side }) in &stated.rows {
            let is_known = |half: i8| {
                known.contains(&Key::new(form, half, side)) || known.contains(&Key::new(&form.negated(), -half, &-side))
            };
            if [AT_LEAST, AT_MOST].into_iter().all(|half| ![EQUAL, half].contains(sense) || is_known(half)) {
                continue;
            } else if !(program.has_lazy_rows && name.starts_with("lazy_")) {
                return Err(format!("its constraint {name} is no row or bound of the instance"));
            }
            rows.push((format!("the row {name}"), row.clone()));
        }
        Ok(rows)
    }
}
