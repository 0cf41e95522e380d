//! General row family inequalities on the covering rows of a model.
//!
//! Take `f` rows that each ask for at least one of their columns, and let `a_i` of them hold column `i`. For `p >= 1` put
//! `q = ceil(f / p)` and `r = f - p (q - 1)`. Theorem 2.1 of the paper on general row family inequalities is
//!
//! ```text
//! sum over a_i > 0 of (r + max(0, a_i - p)) x_i >= r q,
//! ```
//!
//! and the mixed-integer rounding of the rows' sum has no larger coefficient anywhere:
//!
//! ```text
//! sum of min(r q, r floor(a_i / p) + min(r, a_i mod p)) x_i >= r q.
//! ```
//!
//! A family grows from each tight row. The next row is the one that evens out the most weight on columns with odd `a_i`,
//! less its slack, and every `p` is tried after each step.

use facetcut_engine::{Constraint, Cuts, Expr, Literal, Point, Separator, sum};
use rustc_hash::{FxHashMap, FxHashSet};

use crate::General;

const MAX_FAMILY_SIZE: usize = 15;

/// Values and slacks below this are 0.
const TOLERANCE: f64 = 1e-6;

/// The least distance from the point to a cut, measured within the point's support.
const MIN_DEPTH: f64 = 1e-3;

/// The entries of the matrix that one call may read.
const MAX_WORK: usize = 20_000_000;

/// The family `row-family`, in its rounding form.
pub fn row_family() -> impl Separator {
    General { name: "row-family", separate: |point, cuts| separate(Form::Rounding, point, cuts) }
}

/// The family `row-family-theorem`: the same search with the weaker coefficients of the paper's Theorem 2.1.
pub fn row_family_theorem() -> impl Separator {
    General { name: "row-family-theorem", separate: |point, cuts| separate(Form::Theorem, point, cuts) }
}

#[derive(Clone, Copy, Debug)]
enum Form {
    Theorem,
    Rounding,
}

/// The inequality of a family of rows for one `p`.
#[derive(Clone, Copy, Debug)]
struct Inequality {
    form: Form,
    p: usize,
    r: usize,
    rhs: usize,
}

impl Inequality {
    fn new(form: Form, num_rows: usize, p: usize) -> Self {
        let q = num_rows.div_ceil(p);
        let r = num_rows - p * (q - 1);
        Self { form, p, r, rhs: r * q }
    }

    /// The coefficient of a column that is in `count >= 1` of the rows.
    fn coefficient(self, count: usize) -> f64 {
        let Self { form, p, r, rhs } = self;
        match form {
            Form::Theorem => (r + count.saturating_sub(p)) as f64,
            Form::Rounding => rhs.min(r * (count / p) + r.min(count % p)) as f64,
        }
    }

    fn on<'a>(self, rows: impl Iterator<Item = &'a [Literal]>) -> Constraint {
        let mut literals: Vec<_> = rows.flatten().copied().collect();
        literals.sort_unstable();
        let terms = literals.chunk_by(|a, b| a == b).map(|run| self.coefficient(run.len()) * Expr::from(run[0]));
        sum(terms).at_least(self.rhs as f64)
    }
}

/// The literals of which the side `sign * row <= rhs` needs one to be positive, if it needs any. A general integer with
/// lower bound 0 serves as a literal too: the inequalities hold for all nonnegative integers.
fn covering_row(point: &Point, row: &Constraint, sign: f64, rhs: f64) -> Option<Vec<Literal>> {
    let (mut literals, mut at_zero, mut scale) = (Vec::new(), 0.0, rhs.abs().max(1.0));
    for &(var, coefficient) in row.terms() {
        let (weight, (lower, upper)) = (sign * coefficient, point.global_bounds(var));
        scale = scale.max(weight.abs() * lower.abs().max(1.0));
        if lower == upper {
            at_zero += weight * lower;
        } else if !point.is_integer(var) || lower != 0.0 || weight > 0.0 && upper != 1.0 {
            return None;
        } else if weight > 0.0 {
            at_zero += weight;
            literals.push(!Literal::new(var));
        } else {
            literals.push(Literal::new(var));
        }
    }
    (at_zero > rhs + 10.0 * TOLERANCE * scale).then_some(literals)
}

struct Row {
    literals: Vec<Literal>,
    /// The columns with a positive value.
    support: Vec<usize>,
    slack: f64,
}

struct Column {
    value: f64,
    rows: Vec<usize>,
}

/// The covering rows that can be in a violated family: those with a slack below 1 and no literal at 1.
struct Matrix {
    rows: Vec<Row>,
    columns: Vec<Column>,
}

impl Matrix {
    fn new(point: &Point) -> Self {
        let (mut rows, mut columns, mut numbers) = (Vec::new(), Vec::<Column>::new(), FxHashMap::default());
        let value = |literal: &Literal| literal.value(point.values());
        let sides = point.model_rows().iter().flat_map(|row| row.sides().map(move |(sign, rhs)| (row, sign, rhs)));
        for literals in sides.filter_map(|(row, sign, rhs)| covering_row(point, row, sign, rhs)) {
            let slack = literals.iter().map(value).sum::<f64>() - 1.0;
            if slack > 1.0 - TOLERANCE || literals.iter().any(|literal| value(literal) > 1.0 - TOLERANCE) {
                continue;
            }
            let mut support = Vec::new();
            for literal in literals.iter().filter(|literal| value(literal) > TOLERANCE) {
                let column = *numbers.entry(*literal).or_insert(columns.len());
                if column == columns.len() {
                    columns.push(Column { value: value(literal), rows: Vec::new() });
                }
                columns[column].rows.push(rows.len());
                support.push(column);
            }
            rows.push(Row { literals, support, slack });
        }
        Self { rows, columns }
    }

    /// The deepest violated inequality among the families that grow from this row, with its rows.
    fn grow(&self, form: Form, start: usize, work: &mut usize) -> Option<(Inequality, Vec<usize>)> {
        let mut counts: FxHashMap<usize, usize> = FxHashMap::default();
        let mut odd_weights: FxHashMap<usize, f64> = FxHashMap::default();
        let (mut family, mut next) = (Vec::new(), Some(start));
        let (mut best, mut best_depth) = (None, MIN_DEPTH);
        while let Some(row) = next.filter(|_| family.len() < MAX_FAMILY_SIZE) {
            family.push(row);
            for &column in &self.rows[row].support {
                let (count, Column { value, rows }) = (counts.entry(column).or_default(), &self.columns[column]);
                *count += 1;
                let change = if *count % 2 == 1 { *value } else { -value };
                rows.iter().for_each(|&other| *odd_weights.entry(other).or_default() += change);
                *work += rows.len();
            }
            for p in 2..=counts.values().copied().max().unwrap_or(0) {
                let inequality = Inequality::new(form, family.len(), p);
                let depth = self.depth(inequality, &counts);
                if depth > best_depth {
                    (best, best_depth) = (Some((inequality, family.clone())), depth);
                }
            }
            let gains = odd_weights.iter().map(|(&row, weight)| (weight - self.rows[row].slack, row));
            let outside = gains.filter(|(_, row)| !family.contains(row));
            next = outside.max_by(|a, b| a.0.total_cmp(&b.0).then(b.1.cmp(&a.1))).map(|(_, row)| row);
            *work += odd_weights.len();
        }
        best
    }

    fn depth(&self, inequality: Inequality, counts: &FxHashMap<usize, usize>) -> f64 {
        let (mut activity, mut squares) = (0.0, 0.0);
        for (&column, &count) in counts {
            let coefficient = inequality.coefficient(count);
            activity += coefficient * self.columns[column].value;
            squares += coefficient * coefficient;
        }
        (inequality.rhs as f64 - activity) / f64::sqrt(squares)
    }
}

fn separate(form: Form, point: &Point, cuts: &mut Cuts) {
    let matrix = Matrix::new(point);
    let (mut seen, mut work) = (FxHashSet::default(), 0);
    for start in (0..matrix.rows.len()).filter(|&row| matrix.rows[row].slack < TOLERANCE) {
        if work > MAX_WORK || point.should_stop() {
            return;
        }
        if let Some((inequality, mut family)) = matrix.grow(form, start, &mut work) {
            family.sort_unstable();
            if seen.insert(family.clone()) {
                cuts.offer(inequality.on(family.iter().map(|&row| &matrix.rows[row].literals[..])));
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use facetcut_engine::{Model, cuts_at};

    use super::*;

    /// The rows of the paper's example, by column number.
    const EXAMPLE: [[usize; 4]; 6] =
        [[1, 2, 3, 4], [1, 2, 3, 7], [1, 2, 4, 6], [1, 3, 4, 5], [1, 2, 5, 6], [1, 2, 5, 7]];
    const EXAMPLE_POINT: [f64; 7] = [0.0, 0.0, 0.5, 0.5, 0.5, 0.5, 0.5];

    fn example() -> (Model, Vec<Vec<Literal>>) {
        let mut model = Model::new();
        let x: Vec<_> = (1..=7).map(|i| Literal::new(model.binary(format!("x{i}")))).collect();
        let rows: Vec<Vec<_>> = EXAMPLE.iter().map(|row| row.iter().map(|i| x[i - 1]).collect()).collect();
        rows.iter().for_each(|row| model.add(sum(row.clone()).at_least(1)));
        (model, rows)
    }

    #[test]
    fn the_theorem_on_the_papers_example_is_the_row_sum_and_keeps_the_cover_that_the_printed_cut_loses() {
        let (model, rows) = example();
        let cut = Inequality::new(Form::Theorem, 4, 2).on(rows[..4].iter().map(Vec::as_slice));
        assert_eq!(model.describe(&cut), "4 x1 + 3 x2 + 3 x3 + 3 x4 + 2 x5 + 2 x6 + 2 x7 >= 4");
        let cover = [0.0, 1.0, 0.0, 0.0, 1.0, 0.0, 0.0];
        assert_eq!(model.check(&cover), Ok(()));
        assert!(cut.violation(&cover) <= 0.0 && cut.violation(&EXAMPLE_POINT) <= 0.0);
    }

    #[test]
    fn the_rounding_form_cuts_off_the_papers_point() {
        let (model, rows) = example();
        let cut = Inequality::new(Form::Rounding, 5, 2).on([0, 1, 2, 4, 5].iter().map(|&row| &rows[row][..]));
        assert_eq!(model.describe(&cut), "3 x1 + 3 x2 + x3 + x4 + x5 + x6 + x7 >= 3");
        assert!(!cuts_at(&mut row_family(), &model, &EXAMPLE_POINT).is_empty());
    }

    /// Rows that all share one column are covered by it alone. Floors in place of the ceilings break this at 3 and 7.
    #[test]
    fn a_column_in_every_row_is_a_cover_and_rounding_never_weakens_a_coefficient() {
        for (f, p) in (1..=MAX_FAMILY_SIZE).flat_map(|f| (1..=f).map(move |p| (f, p))) {
            let [theorem, rounding] = [Form::Theorem, Form::Rounding].map(|form| Inequality::new(form, f, p));
            assert!(rounding.coefficient(f) >= rounding.rhs as f64, "f = {f}, p = {p}");
            assert!((1..=f).all(|count| rounding.coefficient(count) <= theorem.coefficient(count)), "f = {f}, p = {p}");
        }
    }
}
