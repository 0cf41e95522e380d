//! The LP of a tree, in doubles: some columns, the rows on them, and the cuts and cases that it has taken in.
//!
//! It learns of a propagated bound only when its point violates it. The LP implies most such bounds by itself, and each that
//! a leaf uses costs a derivation.

use std::rc::Rc;

use facetcut_engine::Constraint;
use facetcut_lp::{BasisStatus, Column, Lp, Rows};

use crate::cuts::Cuts;
use crate::domain::{Domain, Reason};
use crate::goal::Goal;
use crate::program::Program;
use crate::row::{Row, Side};
use crate::tolerance::{INTEGRALITY, VIOLATION};

/// A row of the LP.
#[derive(Clone)]
pub(crate) enum Premise {
    Row(Rc<Row>),
    /// It is proved when it is first used.
    Cut(usize),
}

impl PartialEq for Premise {
    fn eq(&self, other: &Self) -> bool {
        match (self, other) {
            (Self::Row(own), Self::Row(other)) => Rc::ptr_eq(own, other),
            (Self::Cut(own), Self::Cut(other)) => own == other,
            _ => false,
        }
    }
}

/// An LP's added rows and its basis, to come back to.
pub(crate) struct Snapshot {
    added: Vec<Premise>,
    columns: Vec<BasisStatus>,
    rows: Vec<BasisStatus>,
    pivots: u64,
}

pub(crate) struct Relaxation {
    pub(crate) lp: Lp,
    /// The program's column for each of the LP's, and the reverse.
    pub(crate) columns: Vec<usize>,
    positions: Vec<Option<u32>>,
    pub(crate) premises: Vec<Premise>,
    /// Which rows of the program it has. They come first.
    pub(crate) has_row: Vec<bool>,
    num_own_rows: usize,
    /// For each of its columns, the places on the trail of the bounds that it has; and those that they have replaced.
    bounds: Vec<[Option<usize>; 2]>,
    replaced: Vec<(usize, Side, Option<usize>)>,
}

impl Relaxation {
    /// The whole program, with its stated bounds.
    pub(crate) fn whole(program: &Program, goal: &Goal, domain: &Domain) -> Self {
        let stated = |column, side| {
            let first = domain.trail[domain.place(column, side)?].first;
            matches!(domain.trail[first].reason, Reason::Stated(_)).then_some(first)
        };
        let rows = program.rows.iter().map(|row| row.limits).enumerate().collect();
        Self::new(program, goal, domain, (0..program.columns.len()).collect(), rows, stated)
    }

    /// The rows that restrict these columns whatever values the others take, with the present bounds.
    pub(crate) fn around(program: &Program, goal: &Goal, domain: &Domain, columns: Vec<usize>) -> Self {
        let mut is_inside = vec![false; program.columns.len()];
        columns.iter().for_each(|&column| is_inside[column] = true);
        let mut near: Vec<_> = columns.iter().flat_map(|&column| &program.columns[column].rows).copied().collect();
        near.sort_unstable();
        near.dedup();

        let mut rows = Vec::new();
        for position in near {
            let row = &program.rows[position];
            let [mut inside, mut outside] = [[0.0; 2]; 2];
            for &(column, coefficient) in &row.terms {
                let [first, second] = domain.bounds(column).map(|bound| coefficient * bound);
                let range = if is_inside[column] { &mut inside } else { &mut outside };
                *range = [range[0] + first.min(second), range[1] + first.max(second)];
            }
            let limits = Side::BOTH.map(|side| {
                let limit = row.limits[side] - outside[side.opposite()];
                if side.signed(limit) > side.signed(inside[side]) { limit } else { side.signed(f64::NEG_INFINITY) }
            });
            rows.extend(limits.iter().any(|limit| limit.is_finite()).then_some((position, limits)));
        }
        Self::new(program, goal, domain, columns, rows, |column, side| domain.place(column, side))
    }

    fn new(
        program: &Program,
        goal: &Goal,
        domain: &Domain,
        columns: Vec<usize>,
        own_rows: Vec<(usize, [f64; 2])>,
        place: impl Fn(usize, Side) -> Option<usize>,
    ) -> Self {
        let mut positions = vec![None; program.columns.len()];
        columns.iter().zip(0..).for_each(|(&column, position)| positions[column] = Some(position));
        let bounds: Vec<_> = columns.iter().map(|&column| Side::BOTH.map(|side| place(column, side))).collect();
        let mut data: Vec<_> = bounds
            .iter()
            .map(|&places| values_of(places, domain))
            .map(|[lower, upper]| Column::new(0.0, lower, upper))
            .collect();
        for (position, cost) in inside(&positions, goal.row.terms.iter().copied()) {
            data[position].cost = goal.side.signed(cost);
        }
        let (mut rows, mut has_row, mut premises) = (Rows::new(), vec![false; program.rows.len()], Vec::new());
        for (position, [lower, upper]) in own_rows {
            rows.push(lower, upper, inside(&positions, program.rows[position].terms.iter().copied()));
            premises.push(Premise::Row(program.rows[position].clone()));
            has_row[position] = true;
        }
        let (lp, num_own_rows) = (Lp::new(data, &rows), premises.len());
        Self { lp, columns, positions, premises, has_row, num_own_rows, bounds, replaced: Vec::new() }
    }

    /// Whether it has every column and every row of the program.
    pub(crate) fn is_whole(&self) -> bool {
        self.columns.len() == self.positions.len() && self.num_own_rows == self.has_row.len()
    }

    /// The place on the trail of a bound that the LP has.
    pub(crate) fn own_place(&self, column: usize, side: Side) -> Option<usize> {
        self.bounds[self.positions[column]? as usize][side]
    }

    /// Takes the domain's present bound.
    pub(crate) fn follow(&mut self, column: usize, side: Side, domain: &Domain) {
        let Some(position) = self.positions[column].map(|position| position as usize) else { return };
        if self.bounds[position][side] != domain.place(column, side) {
            self.replaced.push((position, side, self.bounds[position][side]));
            self.set_bound(position, side, domain.place(column, side), domain);
        }
    }

    /// Takes the integers' bounds that the point violates. Returns whether there were any.
    pub(crate) fn follow_violated(&mut self, program: &Program, domain: &Domain) -> bool {
        let before = self.mark();
        for position in 0..self.columns.len() {
            let (column, value) = (self.columns[position], self.lp.values()[position]);
            for side in Side::BOTH {
                if side.signed(domain.bounds(column)[side] - value) > INTEGRALITY && program.columns[column].is_integer
                {
                    self.follow(column, side, domain);
                }
            }
        }
        self.mark() > before
    }

    pub(crate) fn mark(&self) -> usize {
        self.replaced.len()
    }

    /// Goes back to the bounds that it had at the mark.
    pub(crate) fn backtrack(&mut self, mark: usize, domain: &Domain) {
        while self.replaced.len() > mark {
            let (position, side, place) = self.replaced.pop().expect("a longer list");
            self.set_bound(position, side, place, domain);
        }
    }

    fn set_bound(&mut self, position: usize, side: Side, place: Option<usize>, domain: &Domain) {
        self.bounds[position][side] = place;
        let [lower, upper] = values_of(self.bounds[position], domain);
        self.lp.set_column_bounds(position, lower, upper);
    }

    /// Appends rows, whose columns it must have.
    pub(crate) fn add(&mut self, premises: impl IntoIterator<Item = Premise>, cuts: &Cuts) {
        let mut rows = Rows::new();
        for premise in premises {
            match &premise {
                Premise::Row(row) => {
                    rows.push(row.limits[0], row.limits[1], inside(&self.positions, row.terms.iter().copied()));
                }
                Premise::Cut(cut) => {
                    let cut = &cuts.offered[*cut].constraint;
                    let terms = cut.terms().iter().map(|&(var, coefficient)| (var.index(), coefficient));
                    rows.push(cut.lower(), cut.upper(), inside(&self.positions, terms));
                }
            }
            self.premises.push(premise);
        }
        self.lp.add_rows(&rows);
    }

    /// Adds those of these cuts that the point violates. Returns whether there were any.
    pub(crate) fn add_violated(&mut self, candidates: impl Iterator<Item = usize>, cuts: &Cuts) -> bool {
        debug_assert!(self.is_whole());
        let mut present: Vec<_> = self.cuts().map(|(_, cut)| cut).collect();
        present.sort_unstable();
        let is_violated = |cut: &Constraint| {
            let violation = cut.violation(self.lp.values());
            violation > 0.0 && cut.terms().iter().all(|(_, coefficient)| violation > VIOLATION * coefficient.abs())
        };
        let new = candidates.filter(|cut| present.binary_search(cut).is_err() && cuts.is_usable(*cut));
        let violated: Vec<_> =
            new.filter(|&cut| is_violated(&cuts.offered[cut].constraint)).map(Premise::Cut).collect();
        let has_any = !violated.is_empty();
        self.add(violated, cuts);
        has_any
    }

    /// Each cut with its row.
    pub(crate) fn cuts(&self) -> impl Iterator<Item = (usize, usize)> {
        let added = self.premises.iter().enumerate().skip(self.num_own_rows);
        added.filter_map(|(row, premise)| if let Premise::Cut(cut) = premise { Some((row, *cut)) } else { None })
    }

    /// Removes the cuts for which `goes` holds, given the cut and its status. Returns whether there were any.
    pub(crate) fn remove_cuts(&mut self, goes: impl Fn(usize, BasisStatus) -> bool) -> bool {
        let mut removed = vec![false; self.premises.len()];
        self.cuts().for_each(|(row, cut)| removed[row] = goes(cut, self.lp.row_status(row)));
        self.remove(&removed);
        removed.contains(&true)
    }

    fn remove(&mut self, removed: &[bool]) {
        self.lp.remove_rows(removed);
        let mut flags = removed.iter();
        self.premises.retain(|_| flags.next() == Some(&false));
    }

    pub(crate) fn snapshot(&self) -> Snapshot {
        Snapshot {
            added: self.premises[self.num_own_rows..].to_vec(),
            columns: (0..self.columns.len()).map(|position| self.lp.column_status(position)).collect(),
            rows: (0..self.premises.len()).map(|row| self.lp.row_status(row)).collect(),
            pivots: self.lp.iterations(),
        }
    }

    pub(crate) fn restore(&mut self, snapshot: &Snapshot, cuts: &Cuts) {
        /// A basis that is this near is as good a start, and has its factors.
        const FEW_PIVOTS: u64 = 10;
        let added = &self.premises[self.num_own_rows..];
        if *added == snapshot.added && self.lp.iterations() <= snapshot.pivots + FEW_PIVOTS {
            return;
        }
        let common = added.iter().zip(&snapshot.added).take_while(|(own, wanted)| own == wanted).count();
        self.remove(&Vec::from_iter((0..self.premises.len()).map(|row| row >= self.num_own_rows + common)));
        self.add(snapshot.added[common..].iter().cloned(), cuts);
        self.lp.set_basis(&snapshot.columns, &snapshot.rows);
    }
}

fn values_of(places: [Option<usize>; 2], domain: &Domain) -> [f64; 2] {
    Side::BOTH.map(|side| places[side].map_or(side.signed(f64::NEG_INFINITY), |place| domain.trail[place].value))
}

/// The terms on the LP's columns, by their positions.
fn inside(positions: &[Option<u32>], terms: impl Iterator<Item = (usize, f64)>) -> impl Iterator<Item = (usize, f64)> {
    terms.filter_map(|(column, coefficient)| Some((positions[column]? as usize, coefficient)))
}
