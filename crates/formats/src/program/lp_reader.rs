//! The reader of CPLEX's LP format.
//!
//! It also takes constants on the left-hand side and ranges, `1 <= x + y <= 3`. A binary column keeps the part of its
//! stated bounds that lies within 0 and 1, and a negative upper bound leaves the lower one at 0.

use rustc_hash::FxHashMap;

use super::lp_keywords::{Keywords, Place, Section, direction};
use super::lp_tokens::{Comparison, Kind, SEMICOLONS, Token, tokenize};
use super::number::{add_to, larger, smaller};
use super::{
    Column, ITEM_BYTES, LinearProgram, NOT_FINITE, Number, Row, TERM_BYTES, as_bound, check_bounds, convention_warning,
    is_infinite,
};
use crate::allowance::Meter;
use crate::diagnostic::quoted;
use crate::{InputError, Parsed, Source, Warning};

pub(super) fn read<N: Number>(source: &Source) -> Result<Parsed<LinearProgram<N>>, InputError> {
    let mut meter = source.meter();
    let tokens = tokenize(source, &mut meter)?;
    let mut reader = Reader {
        source,
        meter,
        tokens: &tokens,
        keywords: Keywords::new(&tokens),
        position: 0,
        program: LinearProgram::empty(),
        column_numbers: FxHashMap::default(),
        binaries: Vec::new(),
        warnings: Vec::new(),
    };
    reader.objective()?;
    let mut section = Section::Constraints;
    loop {
        if let Some((opened, length)) = reader.keyword(Place::Statement(section)) {
            reader.position += length;
            section = opened;
            if opened != Section::End {
                continue;
            }
        }
        match section {
            Section::Constraints => reader.constraint()?,
            Section::Bounds => reader.bound()?,
            Section::Integers | Section::Binaries => reader.integer(section)?,
            Section::Unsupported(what) => return Err(reader.error(format!("{what} are not supported"))),
            Section::End => return reader.finish(),
        }
    }
}

#[derive(Default)]
struct Expression<N> {
    terms: Vec<(usize, N)>,
    constant: N,
}

/// Nothing steps over the end of the file, so there is always a token to look at.
struct Reader<'a, N> {
    source: &'a Source,
    meter: Meter<'a>,
    tokens: &'a [Token<'a>],
    keywords: Keywords<'a>,
    position: usize,
    program: LinearProgram<N>,
    column_numbers: FxHashMap<&'a str, usize>,
    binaries: Vec<usize>,
    warnings: Vec<Warning>,
}

impl<'a, N: Number> Reader<'a, N> {
    fn peek(&self) -> Token<'a> {
        self.tokens[self.position]
    }

    /// The section that the next tokens open, and how many they are.
    fn keyword(&self, place: Place) -> Option<(Section, usize)> {
        let column = || self.column_numbers.get(self.peek().text).map(|&index| &self.program.columns[index]);
        self.keywords.at(self.position, place, column)
    }

    /// Steps over the next token if `pick` finds something in it.
    fn take<T>(&mut self, pick: impl FnOnce(Token<'a>) -> Option<T>) -> Option<T> {
        pick(self.peek()).inspect(|_| self.position += 1)
    }

    fn take_text(&mut self, kind: Kind) -> Option<&'a str> {
        self.take(|token| (token.kind == kind).then_some(token.text))
    }

    fn take_number(&mut self) -> Option<N> {
        self.take(|token| if let Kind::Number(value) = token.kind { Some(N::stated(token.text, value)) } else { None })
    }

    fn take_comparison(&mut self) -> Option<Comparison> {
        self.take(|token| if let Kind::Comparison(comparison) = token.kind { Some(comparison) } else { None })
    }

    fn take_signs(&mut self) -> Option<f64> {
        let next_sign = || self.take(|token| if let Kind::Sign(sign) = token.kind { Some(sign) } else { None });
        std::iter::from_fn(next_sign).reduce(|a, b| a * b)
    }

    fn take_column(&mut self) -> Result<Option<usize>, InputError> {
        let Some(name) = self.take_text(Kind::Name) else { return Ok(None) };
        let columns = &mut self.program.columns;
        let index = *self.column_numbers.entry(name).or_insert(columns.len());
        if index == columns.len() {
            self.meter.take(ITEM_BYTES + name.len())?;
            columns.push(Column::named(name));
        }
        self.meter.take(TERM_BYTES)?;
        Ok(Some(index))
    }

    fn error(&self, cause: String) -> InputError {
        self.source.error(cause).at_line(self.peek().line)
    }

    fn error_behind(&self, cause: String) -> InputError {
        self.source.error(cause).at_line(self.tokens[self.position - 1].line)
    }

    fn expected(&self, what: &str) -> InputError {
        let found = self.peek();
        let before = &self.tokens[..self.position];
        if found.kind == Kind::EndOfFile {
            self.source.cut_short("it has no End")
        } else if before.last().is_some_and(|token| token.text.ends_with(';')) {
            self.error_behind(SEMICOLONS.to_owned())
        } else {
            self.error(found.fault().unwrap_or_else(|| format!("expected {what}, found {}", quoted(found.text))))
        }
    }

    fn signed_number(&mut self) -> Result<N, InputError> {
        let sign = self.take_signs().unwrap_or(1.0);
        Ok(signed(sign, self.take_number().ok_or_else(|| self.expected("a number"))?))
    }

    fn comparison(&mut self) -> Result<Comparison, InputError> {
        self.take_comparison().ok_or_else(|| self.expected("a sign or one of <=, >= and ="))
    }

    /// Whether the row that was read last runs on in the same line. In a file of one line nothing can tell.
    fn row_continues(&self) -> bool {
        let next = self.peek();
        next.line == self.tokens[self.position - 1].line
            && !matches!(next.kind, Kind::Label | Kind::EndOfFile)
            && self.keyword(Place::Statement(Section::Constraints)).is_none()
            && !self.keywords.is_one_line()
    }

    /// A row's terms end at a comparison, but the objective's may end at a keyword.
    fn expression(&mut self, is_objective: bool) -> Result<Expression<N>, InputError> {
        let mut expression = Expression::default();
        let is_over = |reader: &Self| is_objective && reader.keyword(Place::InObjective).is_some();
        let starts_with_term = matches!(self.peek().kind, Kind::Name | Kind::Number(_)) && !is_over(self);
        let mut next_sign = self.take_signs().or(starts_with_term.then_some(1.0));
        while let Some(sign) = next_sign {
            let coefficient = self.take_number();
            let column = if coefficient.is_some() && is_over(self) { None } else { self.take_column()? };
            match (coefficient, column) {
                (Some(value), _) if is_infinite(&value) => {
                    return Err(self.error_behind(format!("a coefficient {NOT_FINITE}")));
                }
                (value, Some(column)) => {
                    expression.terms.push((column, signed(sign, value.unwrap_or_else(|| N::of(1.0)))))
                }
                (Some(value), None) => add_to(&mut expression.constant, signed(sign, value)),
                (None, None) => return Err(self.expected("a number or a variable")),
            }
            next_sign = self.take_signs();
        }
        Ok(expression)
    }

    fn objective(&mut self) -> Result<(), InputError> {
        let maximize = self.take(|token| direction(&token.text.to_ascii_lowercase()));
        self.program.maximize = maximize.ok_or_else(|| self.expected("Minimize or Maximize"))?;
        self.take_text(Kind::Label);
        let objective = self.expression(true)?;
        self.program.objective_constant = objective.constant;
        for (column, cost) in objective.terms {
            add_to(&mut self.program.columns[column].cost, cost);
        }
        match self.keyword(Place::Statement(Section::Constraints)) {
            Some(_) => Ok(()),
            None => Err(self.expected("a sign or Subject To")),
        }
    }

    /// The `2 <=` of `2 <= x`, as a comparison of what follows with the number.
    fn leading_side(&mut self) -> Option<(Comparison, N)> {
        let start = self.position;
        let sign = self.take_signs().unwrap_or(1.0);
        let side = self.take_number().and_then(|value| Some((self.take_comparison()?.mirrored(), signed(sign, value))));
        if side.is_none() {
            self.position = start;
        }
        side
    }

    /// The comparisons of a statement, given the one before its subject.
    fn sides(&mut self, leading: Option<(Comparison, N)>) -> Result<Vec<(Comparison, N)>, InputError> {
        let first = leading.as_ref().map(|&(comparison, _)| comparison);
        let mut sides = Vec::from_iter(leading);
        if first.is_none() || matches!(self.peek().kind, Kind::Comparison(_)) {
            let comparison = self.comparison()?;
            if first.is_some_and(|first| first == comparison || [first, comparison].contains(&Comparison::Equal)) {
                return Err(
                    self.error_behind("the two comparisons of a range must both be <= or both be >=".to_owned())
                );
            }
            sides.push((comparison, self.signed_number()?));
        }
        Ok(sides)
    }

    fn constraint(&mut self) -> Result<(), InputError> {
        let name =
            self.take_text(Kind::Label).map_or_else(|| format!("c{}", self.program.rows.len() + 1), str::to_owned);
        let leading = self.leading_side();
        let expression = self.expression(false)?;
        self.meter.take(ITEM_BYTES + name.len())?;
        let mut row = Row::free(name, expression.terms);
        for (comparison, side) in self.sides(leading)? {
            impose(comparison, as_bound(as_bound(side) + -expression.constant.clone()), &mut row.lower, &mut row.upper);
        }
        if self.row_continues() {
            return Err(self.expected("the end of the row, whose right-hand side must be a single number"));
        }
        check_bounds(&row.name, &row.lower, &row.upper).map_err(|cause| self.error_behind(cause))?;
        row.merge_terms();
        self.program.rows.push(row);
        Ok(())
    }

    fn bound(&mut self) -> Result<(), InputError> {
        let leading = self.leading_side();
        let index = self.take_column()?.ok_or_else(|| self.expected("a bound such as `0 <= x <= 4` or `x free`"))?;
        let is_free = |token: Token| token.is_word("free").then_some(());
        let sides = if leading.is_none() && self.take(is_free).is_some() {
            vec![(Comparison::AtLeast, N::of(f64::NEG_INFINITY)), (Comparison::AtMost, N::of(f64::INFINITY))]
        } else {
            self.sides(leading)?
        };
        let column = &mut self.program.columns[index];
        for (comparison, side) in sides {
            impose(comparison, as_bound(side), &mut column.lower, &mut column.upper);
        }
        check_bounds(&column.name, &column.lower, &column.upper).map_err(|cause| self.error_behind(cause))
    }

    fn integer(&mut self, section: Section) -> Result<(), InputError> {
        if self.keywords.is_doubtful(self.position) {
            let message =
                format!("{} is read as the variable of that name, not as a section", quoted(self.peek().text));
            self.warnings.push(self.source.warning(message).at_line(self.peek().line));
        }
        let column = self.take_column()?.ok_or_else(|| self.expected("a variable"))?;
        self.program.columns[column].integer = true;
        if section == Section::Binaries {
            self.binaries.push(column);
        }
        Ok(())
    }

    fn finish(mut self) -> Result<Parsed<LinearProgram<N>>, InputError> {
        if self.peek().kind != Kind::EndOfFile {
            if self.column_numbers.contains_key(self.tokens[self.position - 1].text) {
                return Err(self.source.cut_short("it has a variable `end`, and no End after it"));
            }
            self.warnings.push(self.source.warning("what follows End is ignored").at_line(self.peek().line));
        }
        for &binary in &self.binaries {
            let column = &mut self.program.columns[binary];
            column.lower = larger(column.lower.clone(), N::default());
            column.upper = smaller(column.upper.clone(), N::of(1.0));
        }
        let crossed = self.program.columns.iter().filter(|column| column.lower > column.upper);
        let message = "an upper bound lies below the lower one, which is 0 unless stated";
        let warning = convention_warning(self.source, message, crossed.map(|column| &*column.name));
        self.warnings.extend(warning);
        Ok(self.source.parsed(self.program, self.warnings))
    }
}

fn signed<N: Number>(sign: f64, value: N) -> N {
    if sign < 0.0 { -value } else { value }
}

fn impose<N: Number>(comparison: Comparison, side: N, lower: &mut N, upper: &mut N) {
    if comparison != Comparison::AtMost {
        *lower = side.clone();
    }
    if comparison != Comparison::AtLeast {
        *upper = side;
    }
}
