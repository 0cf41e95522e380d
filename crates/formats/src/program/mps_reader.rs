//! The MPS reader.
//!
//! Where solvers disagree on a file's meaning, this reader warns and takes these conventions: an integer column without
//! any bound is binary; a negative upper bound without a lower one frees the column below; repeated coefficients add
//! up; and of several objectives, right-hand sides, ranges or sets of bounds the first counts.

use rustc_hash::FxHashMap;

use super::mps_fields::{Layout, Section, number, without_comment};
use super::number::{add_to, larger, smaller};
use super::{
    Column, ITEM_BYTES, LinearProgram, NOT_FINITE, Number, Row, TERM_BYTES, as_bound, check_bounds, convention_warning,
    is_infinite,
};
use crate::diagnostic::quoted;
use crate::{InputError, Parsed, Source};

pub(super) fn read<N: Number>(source: &Source, layout: Layout) -> Result<Parsed<LinearProgram<N>>, InputError> {
    let mut reader = Reader::new();
    let mut section = Section::Name;
    let mut meter = source.meter();
    for (line_number, line) in source.lines() {
        let content = line.trim_ascii_start();
        if section == Section::Name && content.starts_with('*') {
            reader.comment(content, line_number);
        }
        if content.is_empty() || line.starts_with(['*', '#']) || content.starts_with("* ") {
            continue;
        }
        let items = reader.program.rows.len() + reader.program.columns.len();
        let outcome = match Section::opened_by(line, section) {
            Some((Section::End, _)) => return reader.finish(source),
            Some((opened, argument)) => {
                section = opened;
                reader.header(section, argument)
            }
            None => reader.data(section, line, layout),
        };
        outcome.map_err(|cause| source.error(cause).at_line(line_number))?;
        let new_items = reader.program.rows.len() + reader.program.columns.len() - items;
        let terms = content.split_ascii_whitespace().count() / 2;
        meter.take(new_items * (ITEM_BYTES + content.len()) + terms * TERM_BYTES)?;
    }
    Err(source.cut_short("it has no ENDATA"))
}

#[derive(Clone, Copy)]
enum RowRole {
    Objective,
    Ignored,
    Constraint(usize),
}

#[derive(Clone, Copy)]
enum Relation {
    AtMost,
    AtLeast,
    Equal,
}

struct Sides<N> {
    relation: Relation,
    right_hand_side: Option<N>,
    range: Option<N>,
}

impl<N: Number> Sides<N> {
    fn bounds(&self) -> (N, N) {
        let side = || as_bound(self.right_hand_side.clone().unwrap_or_default());
        let size = |range: N| larger(range.clone(), -range);
        let (lower, upper) = match (self.relation, self.range.clone().map(as_bound)) {
            (Relation::AtMost, None) => (N::of(f64::NEG_INFINITY), side()),
            (Relation::AtLeast, None) => (side(), N::of(f64::INFINITY)),
            (Relation::Equal, None) => (side(), side()),
            (Relation::AtMost, Some(range)) => (side() + -size(range), side()),
            (Relation::AtLeast, Some(range)) => (side(), side() + size(range)),
            (Relation::Equal, Some(range)) => {
                (side() + smaller(range.clone(), N::default()), side() + larger(range, N::default()))
            }
        };
        (as_bound(lower), as_bound(upper))
    }
}

/// Which of a column's values the file has stated.
#[derive(Clone, Copy, Default)]
struct Stated {
    cost: bool,
    lower: bool,
    upper: bool,
}

struct Reader<'a, N> {
    program: LinearProgram<N>,
    roles: FxHashMap<&'a str, RowRole>,
    sides: Vec<Sides<N>>,
    column_numbers: FxHashMap<&'a str, usize>,
    stated: Vec<Stated>,
    objective_name: Option<&'a str>,
    has_objective: bool,
    /// The line of a comment that asks for a maximum, unless OBJSENSE has spoken since.
    maximizing_comment: Option<usize>,
    inside_integer_markers: bool,
    /// The name of the set that counts, for each section that has sets.
    first_sets: Vec<(Section, &'a str)>,
    ignored_sets: Vec<&'a str>,
    ignored_rows: Vec<&'a str>,
    repeated_costs: Vec<usize>,
    repeated_sides: Vec<&'a str>,
}

impl<'a, N: Number> Reader<'a, N> {
    fn new() -> Self {
        Self {
            program: LinearProgram::empty(),
            roles: FxHashMap::default(),
            sides: Vec::new(),
            column_numbers: FxHashMap::default(),
            stated: Vec::new(),
            objective_name: None,
            has_objective: false,
            maximizing_comment: None,
            inside_integer_markers: false,
            first_sets: Vec::new(),
            ignored_sets: Vec::new(),
            ignored_rows: Vec::new(),
            repeated_costs: Vec::new(),
            repeated_sides: Vec::new(),
        }
    }

    /// PuLP states the direction in a comment, `*SENSE:Maximize`.
    fn comment(&mut self, text: &str, line: usize) {
        if text.to_ascii_uppercase().replace(' ', "").starts_with("*SENSE:MAX") {
            (self.program.maximize, self.maximizing_comment) = (true, Some(line));
        }
    }

    fn header(&mut self, section: Section, argument: &'a str) -> Result<(), String> {
        match section {
            Section::Name => self.program.name = argument.split_ascii_whitespace().next().unwrap_or("").to_owned(),
            Section::ObjectiveSense | Section::ObjectiveName if !argument.is_empty() => {
                return self.data(section, argument, Layout::Free);
            }
            _ => {}
        }
        Ok(())
    }

    fn data(&mut self, section: Section, line: &'a str, layout: Layout) -> Result<(), String> {
        match section {
            Section::Name | Section::End => {
                Err(format!("expected a section such as ROWS, found {}", quoted(line.trim_ascii())))
            }
            Section::ObjectiveSense => self.objective_sense(line.trim_ascii()),
            Section::ObjectiveName => {
                self.objective_name = Some(line.trim_ascii());
                Ok(())
            }
            Section::Rows => self.row(&layout.split(line)?),
            Section::Columns => self.coefficients(&layout.split(line)?),
            Section::RightHandSides | Section::Ranges => self.sides(section, &layout.split(line)?),
            Section::Bounds => self.bound(&layout.split(line)?),
            Section::Unsupported(what) => Err(format!("{what} are not supported")),
        }
    }

    fn objective_sense(&mut self, text: &str) -> Result<(), String> {
        self.maximizing_comment = None;
        self.program.maximize = match text.get(..3).map(str::to_ascii_uppercase).as_deref() {
            Some("MAX") => true,
            Some("MIN") => false,
            _ => return Err(format!("expected MAX or MIN, found {}", quoted(text))),
        };
        Ok(())
    }

    fn row(&mut self, fields: &[&'a str]) -> Result<(), String> {
        let &[kind, name] = without_comment(fields, |_| false) else {
            return Err("expected a row's type (N, L, G or E) and its name".to_owned());
        };
        let role = match kind {
            "N" | "n" if !self.has_objective && self.objective_name.is_none_or(|wanted| wanted == name) => {
                self.has_objective = true;
                RowRole::Objective
            }
            "N" | "n" => {
                self.ignored_rows.push(name);
                RowRole::Ignored
            }
            "L" | "l" => self.constraint(name, Relation::AtMost),
            "G" | "g" => self.constraint(name, Relation::AtLeast),
            "E" | "e" => self.constraint(name, Relation::Equal),
            _ => return Err(format!("unknown row type {}; expected N, L, G or E", quoted(kind))),
        };
        match self.roles.insert(name, role) {
            Some(_) => Err(format!("the row {} is declared twice", quoted(name))),
            None => Ok(()),
        }
    }

    fn constraint(&mut self, name: &str, relation: Relation) -> RowRole {
        self.program.rows.push(Row::free(name, Vec::new()));
        self.sides.push(Sides { relation, right_hand_side: None, range: None });
        RowRole::Constraint(self.sides.len() - 1)
    }

    fn role(&self, row: &str) -> Result<RowRole, String> {
        self.roles.get(row).copied().ok_or_else(|| format!("the row {} is not declared under ROWS", quoted(row)))
    }

    fn coefficients(&mut self, fields: &[&'a str]) -> Result<(), String> {
        let is_marker = |field: &&str| field.eq_ignore_ascii_case("'MARKER'");
        if let Some(position) = fields.iter().take(3).position(is_marker) {
            return self.marker(fields.get(position + 1).unwrap_or(&""));
        }
        let fields = without_comment(fields, |name| self.roles.contains_key(name));
        if fields.len() < 3 || fields.len().is_multiple_of(2) {
            return Err("expected a column's name, then pairs of a row's name and a value".to_owned());
        }
        let column = self.column(fields[0]);
        for &[row, text] in fields[1..].as_chunks().0 {
            let (role, value) = (self.role(row)?, number::<N>(text)?);
            if is_infinite(&value) {
                return Err(format!("the coefficient {} {NOT_FINITE}", quoted(text)));
            }
            match role {
                RowRole::Constraint(row) => self.program.rows[row].terms.push((column, value)),
                RowRole::Objective => {
                    add_to(&mut self.program.columns[column].cost, value);
                    if std::mem::replace(&mut self.stated[column].cost, true) {
                        self.repeated_costs.push(column);
                    }
                }
                RowRole::Ignored => {}
            }
        }
        Ok(())
    }

    fn marker(&mut self, kind: &str) -> Result<(), String> {
        self.inside_integer_markers = match kind.trim_matches('\'').to_ascii_uppercase().as_str() {
            "INTORG" => true,
            "INTEND" => false,
            "SOSORG" | "SOSEND" => return Err("special ordered sets (SOS) are not supported".to_owned()),
            _ => return Err(format!("unknown marker {}; expected 'INTORG' or 'INTEND'", quoted(kind))),
        };
        Ok(())
    }

    fn column(&mut self, name: &'a str) -> usize {
        let columns = &mut self.program.columns;
        if columns.last().is_some_and(|last| last.name == name) {
            return columns.len() - 1;
        }
        *self.column_numbers.entry(name).or_insert_with(|| {
            columns.push(Column { integer: self.inside_integer_markers, ..Column::named(name) });
            self.stated.push(Stated::default());
            columns.len() - 1
        })
    }

    /// Whether a line of this set counts. A line without a set's name always does.
    fn set_counts(&mut self, section: Section, set: Option<&'a str>) -> bool {
        let Some(set) = set else { return true };
        let Some(&(_, first)) = self.first_sets.iter().find(|&&(of, _)| of == section) else {
            self.first_sets.push((section, set));
            return true;
        };
        if set != first && self.ignored_sets.last() != Some(&set) {
            self.ignored_sets.push(set);
        }
        set == first
    }

    fn sides(&mut self, section: Section, fields: &[&'a str]) -> Result<(), String> {
        let fields = without_comment(fields, |name| self.roles.contains_key(name));
        let (set, pairs) = fields.split_at(fields.len() % 2);
        if pairs.is_empty() {
            return Err(format!(
                "expected a row's name and a value, or a known section, found {}",
                quoted(&set.concat())
            ));
        }
        let counts = self.set_counts(section, set.first().copied());
        for &[name, text] in pairs.as_chunks().0 {
            let (role, value) = (self.role(name)?, number::<N>(text)?);
            match role {
                RowRole::Objective if counts && section == Section::RightHandSides => {
                    if is_infinite(&value) {
                        return Err(format!("the objective's constant {NOT_FINITE}"));
                    }
                    self.program.objective_constant = N::default() + -value;
                }
                RowRole::Constraint(row) if counts => {
                    let sides = &mut self.sides[row];
                    let slot = if section == Section::Ranges { &mut sides.range } else { &mut sides.right_hand_side };
                    if slot.is_some() {
                        self.repeated_sides.push(name);
                    }
                    slot.get_or_insert(value);
                    let (lower, upper) = sides.bounds();
                    check_bounds(name, &lower, &upper)?;
                }
                _ => {}
            }
        }
        Ok(())
    }

    fn bound(&mut self, fields: &[&'a str]) -> Result<(), String> {
        let is_column = |name: &str| self.column_numbers.contains_key(name);
        let fields = without_comment(fields, is_column);
        let kind = fields.first().map(|kind| kind.to_ascii_uppercase()).unwrap_or_default();
        let needs_value = match kind.as_str() {
            "UP" | "LO" | "FX" | "UI" | "LI" => true,
            "FR" | "MI" | "PL" | "BV" => false,
            "SC" | "SI" => return Err(format!("semi-continuous and semi-integer columns ({kind}) are not supported")),
            _ => return Err(format!("unknown bound type or section {}", quoted(&kind))),
        };
        let (set, name, value) = match fields[1..] {
            [set, name, value] => (Some(set), name, number(value)?),
            [name, value] if needs_value || is_column(name) && !is_column(value) => (None, name, number(value)?),
            [set, name] => (Some(set), name, N::default()),
            [name] if !needs_value => (None, name, N::default()),
            _ => return Err("expected a bound's type, its set, a column's name and a value".to_owned()),
        };
        let index = self.column_numbers.get(name).copied();
        let index = index.ok_or_else(|| format!("the column {} does not appear under COLUMNS", quoted(name)))?;
        if !self.set_counts(Section::Bounds, set) {
            return Ok(());
        }

        let value = Some(as_bound(value));
        let (lower, upper) = match kind.as_str() {
            "UP" | "UI" => (None, value),
            "LO" | "LI" => (value, None),
            "FX" => (value.clone(), value),
            "FR" => (Some(N::of(f64::NEG_INFINITY)), Some(N::of(f64::INFINITY))),
            "MI" => (Some(N::of(f64::NEG_INFINITY)), None),
            "PL" => (None, Some(N::of(f64::INFINITY))),
            _ => (Some(N::default()), Some(N::of(1.0))),
        };
        let (column, stated) = (&mut self.program.columns[index], &mut self.stated[index]);
        column.integer |= matches!(kind.as_str(), "UI" | "LI" | "BV");
        if let Some(lower) = lower {
            (column.lower, stated.lower) = (lower, true);
        }
        if let Some(upper) = upper {
            (column.upper, stated.upper) = (upper, true);
        }
        check_bounds(name, &column.lower, &column.upper)
    }

    fn finish(self, source: &Source) -> Result<Parsed<LinearProgram<N>>, InputError> {
        if let Some(name) = self.objective_name.filter(|_| !self.has_objective) {
            return Err(source.error(format!("OBJNAME names {}, which is no row of type N", quoted(name))));
        }
        let mut program = self.program;
        let mut repeated = self.repeated_costs;
        for (row, sides) in program.rows.iter_mut().zip(&self.sides) {
            (row.lower, row.upper) = sides.bounds();
            repeated.extend(row.merge_terms());
        }
        let (mut made_binary, mut freed_below) = (Vec::new(), Vec::new());
        for (index, (column, stated)) in program.columns.iter_mut().zip(&self.stated).enumerate() {
            if column.integer && !stated.lower && !stated.upper {
                column.upper = N::of(1.0);
                made_binary.push(index);
            } else if column.upper < N::default() && !stated.lower {
                column.lower = N::of(f64::NEG_INFINITY);
                freed_below.push(index);
            }
        }

        let names = |columns: Vec<usize>| columns.into_iter().map(|index| &*program.columns[index].name).collect();
        let conventions: [(&str, Vec<&str>); 6] = [
            ("an integer column without bounds is taken as binary", names(made_binary)),
            ("a negative upper bound without a lower one leaves the column unbounded below", names(freed_below)),
            ("coefficients that a column repeats in one row are added up", names(repeated)),
            ("of a row's repeated right-hand sides or ranges the first counts", self.repeated_sides),
            ("rows of type N other than the objective are ignored", self.ignored_rows),
            ("sets of right-hand sides, ranges or bounds after the first are ignored", self.ignored_sets),
        ];
        let warnings =
            conventions.into_iter().filter_map(|(message, names)| convention_warning(source, message, names));
        let message = "the objective is maximised, as this comment asks; a solver that skips comments minimises it";
        let warnings =
            warnings.chain(self.maximizing_comment.map(|line| source.warning(message).at_line(line))).collect();
        Ok(source.parsed(program, warnings))
    }
}
