//! Linear and mixed-integer programs as plain data, and their files.

mod lp_keywords;
mod lp_reader;
mod lp_tokens;
mod lp_writer;
mod mps_fields;
mod mps_reader;
mod mps_writer;
mod number;
mod portable;
mod safe_names;

use std::io::{self, Write};
use std::str::FromStr;

use crate::diagnostic::quoted;
use crate::{InputError, Parsed, Source, UnknownFormat, Warning};
use mps_fields::Layout;
pub use number::Number;
use number::add_to;

/// By a convention that MPS and LP files share, a bound this large means no bound.
const INFINITE_BOUND: f64 = 1e20;

const NOT_FINITE: &str = "is not finite (1e20 and above count as infinite)";

/// What a row or a column takes while it is read and made into a model, besides its name and terms.
const ITEM_BYTES: usize = 300;

/// What a coefficient takes in a growing row.
const TERM_BYTES: usize = 32;

/// A linear objective over bounded columns, some of them integer, subject to bounded rows.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct LinearProgram<N = f64> {
    /// The name that the file gives, which may be empty.
    pub name: String,
    /// Whether the objective is maximised.
    pub maximize: bool,
    /// The constant term of the objective.
    pub objective_constant: N,
    /// The variables.
    pub columns: Vec<Column<N>>,
    /// The constraints.
    pub rows: Vec<Row<N>>,
}

impl Default for LinearProgram {
    fn default() -> Self {
        Self::empty()
    }
}

impl<N: Number> LinearProgram<N> {
    fn empty() -> Self {
        Self {
            name: String::new(),
            maximize: false,
            objective_constant: N::default(),
            columns: Vec::new(),
            rows: Vec::new(),
        }
    }
}

/// A variable of a [`LinearProgram`].
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Column<N = f64> {
    /// Its name.
    pub name: String,
    /// Its coefficient in the objective.
    pub cost: N,
    /// Its lower bound, which may be infinite. A file may put it above the upper one.
    pub lower: N,
    /// Its upper bound, which may be infinite.
    pub upper: N,
    /// Whether it must be an integer.
    pub integer: bool,
}

impl Column {
    /// A continuous, nonnegative column without cost.
    pub fn new(name: impl Into<String>) -> Self {
        Self::named(name)
    }
}

impl<N: Number> Column<N> {
    fn named(name: impl Into<String>) -> Self {
        Self { name: name.into(), cost: N::default(), lower: N::default(), upper: N::of(f64::INFINITY), integer: false }
    }
}

/// The constraint `lower <= terms <= upper` of a [`LinearProgram`].
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Row<N = f64> {
    /// Its name.
    pub name: String,
    /// Its lower bound, which may be infinite.
    pub lower: N,
    /// Its upper bound, which may be infinite.
    pub upper: N,
    /// Column numbers with their coefficients. The readers give them ascending, without repeats or zeros.
    pub terms: Vec<(usize, N)>,
}

impl Row {
    /// The row `lower <= terms <= upper`.
    pub fn new(name: impl Into<String>, lower: f64, terms: Vec<(usize, f64)>, upper: f64) -> Self {
        Self { name: name.into(), lower, upper, terms }
    }
}

impl<N: Number> Row<N> {
    fn free(name: impl Into<String>, terms: Vec<(usize, N)>) -> Self {
        Self { name: name.into(), lower: N::of(f64::NEG_INFINITY), upper: N::of(f64::INFINITY), terms }
    }

    /// Sorts the terms, sums those of one column and drops zeros. Returns a column that was repeated.
    fn merge_terms(&mut self) -> Option<usize> {
        let mut repeated = None;
        self.terms.sort_by_key(|&(column, _)| column);
        self.terms.dedup_by(|next, kept| {
            let same = next.0 == kept.0;
            if same {
                add_to(&mut kept.1, next.1.clone());
                repeated = Some(kept.0);
            }
            same
        });
        self.terms.retain(|(_, coefficient)| *coefficient != N::default());
        repeated
    }
}

/// A file format for linear programs.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum ProgramFormat {
    /// MPS, fixed or free. It is written free.
    Mps,
    /// The LP format of CPLEX.
    Lp,
}

impl ProgramFormat {
    /// Why a common solver cannot read the program from a file in this format, if that is so.
    pub fn caveat(self, program: &LinearProgram) -> Option<&'static str> {
        (self == Self::Mps && program.maximize).then_some(
            "GLPK cannot read the OBJSENSE section by which an MPS file asks for a maximum; for glpsol, write an .lp file",
        )
    }
}

impl FromStr for ProgramFormat {
    type Err = UnknownFormat;

    fn from_str(name: &str) -> Result<Self, UnknownFormat> {
        match name.to_ascii_lowercase().as_str() {
            "mps" => Ok(Self::Mps),
            "lp" => Ok(Self::Lp),
            _ => Err(UnknownFormat { name: name.to_owned(), known: "mps and lp".to_owned() }),
        }
    }
}

/// Reads an MPS or LP file. Without a `format` the content decides, and then the extension.
///
/// # Errors
/// If the file is malformed or cut short, or uses a construct that is not linear: semi-continuous columns, special
/// ordered sets, indicators or quadratic terms.
pub fn read_linear_program(
    source: &Source,
    format: Option<ProgramFormat>,
) -> Result<Parsed<LinearProgram>, InputError> {
    Ok(read_stated_program(source, format)?.map(LinearProgram::without_stand_ins))
}

/// As [`read_linear_program`], in any type of number, and with the [stand-ins](LinearProgram::without_stand_ins) left in.
///
/// # Errors
/// As [`read_linear_program`].
pub fn read_stated_program<N: Number>(
    source: &Source,
    format: Option<ProgramFormat>,
) -> Result<Parsed<LinearProgram<N>>, InputError> {
    source.refuse_if_blank()?;
    let format = format.or_else(|| detect(source)).or_else(|| source.extension()?.parse().ok()).ok_or_else(|| {
        source.error("this is neither an MPS file (NAME or ROWS) nor an LP file (Minimize or Maximize)")
    })?;
    match format {
        ProgramFormat::Lp => lp_reader::read(source),
        // Only fixed columns allow spaces in names, and such a name always makes the free reading fail.
        ProgramFormat::Mps => mps_reader::read(source, Layout::Free).or_else(|free| {
            if free.is_limit() {
                return Err(free);
            }
            mps_reader::read(source, Layout::Fixed)
                .map_err(|fixed| if fixed.is_limit() || fixed.line() > free.line() { fixed } else { free })
        }),
    }
}

/// Writes a program so that HiGHS, SCIP and GLPK find its optimum; but see [`ProgramFormat::caveat`].
///
/// A name that the formats cannot hold is changed as little as possible and stays unique. Rows without bounds are left
/// out, and a range that the format cannot state becomes two rows. The objective's constant is the cost of a
/// column that is fixed at 1, which [`read_linear_program`] turns into a constant again.
///
/// # Errors
/// If writing fails.
pub fn write_linear_program(program: &LinearProgram, format: ProgramFormat, out: impl Write) -> io::Result<()> {
    let mut out = io::BufWriter::new(out);
    let program = &portable::Portable::new(program, format);
    match format {
        ProgramFormat::Mps => mps_writer::write(program, &mut out)?,
        ProgramFormat::Lp => lp_writer::write(program, &mut out)?,
    }
    out.flush()
}

fn detect(source: &Source) -> Option<ProgramFormat> {
    source.lines().find_map(|(_, line)| {
        let word = line.split([' ', '\t', ':']).find(|word| !word.is_empty())?.to_ascii_lowercase();
        match word.as_str() {
            "name" | "rows" | "objsense" => Some(ProgramFormat::Mps),
            word => lp_keywords::direction(word).map(|_| ProgramFormat::Lp),
        }
    })
}

fn is_infinite<N: Number>(value: &N) -> bool {
    *value >= N::of(INFINITE_BOUND) || *value <= N::of(-INFINITE_BOUND)
}

fn as_bound<N: Number>(value: N) -> N {
    match is_infinite(&value) {
        false => value,
        true if value > N::default() => N::of(f64::INFINITY),
        true => N::of(f64::NEG_INFINITY),
    }
}

/// No number is at least plus infinity or at most minus infinity, so such a bound is a mistake in the file.
fn check_bounds<N: Number>(name: &str, lower: &N, upper: &N) -> Result<(), String> {
    if *lower < N::of(f64::INFINITY) && *upper > N::of(f64::NEG_INFINITY) {
        Ok(())
    } else {
        Err(format!("{} is required to be infinite (1e20 and above count as infinite)", quoted(name)))
    }
}

/// One warning for all the places where a convention was applied.
fn convention_warning<'a>(source: &Source, message: &str, names: impl IntoIterator<Item = &'a str>) -> Option<Warning> {
    let mut names = names.into_iter();
    let first = quoted(names.next()?);
    Some(source.warning(match names.count() {
        0 => format!("{message}: {first}"),
        others => format!("{message}: {first} and {others} more"),
    }))
}

/// The shortest text that reads back as the same number.
struct Shortest(f64);

impl std::fmt::Display for Shortest {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        const PLAIN: std::ops::Range<f64> = 1e-5..1e15;
        match self.0 {
            0.0 => f.write_str("0"),
            value if PLAIN.contains(&value.abs()) => write!(f, "{value}"),
            value => write!(f, "{value:e}"),
        }
    }
}
