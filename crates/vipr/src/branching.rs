//! The splits of a tree. VIPR has one kind: a whole form is at most some number, or at least the next.
//!
//! The transcript's splits are followed where they can be written so. Below its leaves the tree goes on by pseudocosts.

use std::rc::Rc;
use std::sync::Arc;

use facetcut_arithmetic::rational::Integer;
use facetcut_engine::transcript::{self, Child};
use facetcut_lp::{BasisStatus, Limits};

use crate::domain::Domain;
use crate::program::Program;
use crate::relaxation::{Premise, Relaxation};
use crate::row::{Form, Row, Side, to_whole};
use crate::tolerance::INTEGRALITY;

/// A column is probed until it has this many observations. A node makes at most so many probes, of so many pivots.
const RELIABILITY: u32 = 2;
const MAX_PROBES: usize = 8;
const PROBE_PIVOTS: u64 = 25;

/// Keeps a product of gains from being 0.
const LEAST_GAIN: f64 = 1e-9;

/// What the transcript knows of a node.
#[derive(Clone, Default)]
pub(crate) struct Guide {
    pub(crate) node: Option<usize>,
    /// The cuts of that node, or of its last ancestor that had an LP.
    pub(crate) cuts: Arc<[u32]>,
}

pub(crate) struct Split {
    /// Everything is by the side that a case has.
    pub(crate) cases: [Rc<Row>; 2],
    pub(crate) guides: [Guide; 2],
    pub(crate) first: Side,
    /// Multipliers that should close the second case without an LP, with the bound that they give.
    pub(crate) shortcut: Option<(Vec<(Premise, f64)>, f64)>,
}

impl Split {
    fn new(cases: [Rc<Row>; 2], guide: &Guide) -> Self {
        Self { cases, guides: [guide.clone(), guide.clone()], first: Side::Upper, shortcut: None }
    }

    pub(crate) fn on_column(column: usize, at_most: Integer, guide: &Guide) -> Self {
        Self { first: Side::Lower, ..Self::new(Row::cases_of(Form::of_column(column), at_most), guide) }
    }

    /// A split of which one case says what one of the children says. The other case then lies within the other child.
    pub(crate) fn recorded(
        split: &transcript::Split,
        guide: &Guide,
        program: &Program,
        domain: &Domain,
    ) -> Option<Self> {
        let [down, up] = &split.children;
        [(down, up), (up, down)].into_iter().find_map(|(own, other)| {
            let Inequality { terms, side, value } = as_inequality(own, domain)?;
            let is_whole = terms.iter().all(|&(column, _)| program.columns[column].is_integer);
            let at_most = if side == Side::Upper { value.floor() } else { value.ceil() - 1.0 };
            let mut split = Self::new(Row::cases(&terms, at_most).filter(|_| is_whole)?, guide);
            (split.guides[side].node, split.guides[side.opposite()].node) = (Some(own.node), Some(other.node));
            Some(split)
        })
    }

    /// The side of the case that the bounds imply, if there is one.
    pub(crate) fn decided_side(&self, domain: &Domain) -> Option<Side> {
        let range = domain.range_of(&self.cases[Side::Lower]);
        Side::BOTH.into_iter().find(|&side| side.signed(range[side] - self.cases[side].limits[side]) >= 0.0)
    }

    /// Reduced-cost fixing as one split: these integers are all at their bounds, or their distances add up to at least 1.
    /// In the second case the LP's duals pass `cutoff`.
    pub(crate) fn by_reduced_costs(
        relaxation: &Relaxation,
        cutoff: f64,
        guide: &Guide,
        program: &Program,
        domain: &Domain,
    ) -> Option<Self> {
        let (lp, mut terms, mut at_most, mut least) = (&relaxation.lp, Vec::new(), 0.0, f64::INFINITY);
        for (position, (&column, &cost)) in relaxation.columns.iter().zip(lp.reduced_costs()).enumerate() {
            let side = Side::of(cost > 0.0);
            if lp.objective() + cost.abs() > cutoff
                && program.columns[column].is_integer
                && !domain.is_fixed(column)
                && lp.column_status(position) != BasisStatus::Basic
                && lp.values()[position] == domain.bounds(column)[side]
            {
                terms.push((column, side.signed(1.0)));
                at_most += side.signed(lp.values()[position]);
                least = least.min(cost.abs());
            }
        }
        let cases = Row::cases(&terms, at_most)?;
        let mut multipliers = nonzeros(relaxation, lp.duals());
        multipliers.push((Premise::Row(cases[Side::Lower].clone()), least));
        Some(Self { shortcut: Some((multipliers, lp.objective() + least)), ..Self::new(cases, guide) })
    }
}

/// The LP's rows that have a multiplier.
pub(crate) fn nonzeros(relaxation: &Relaxation, multipliers: &[f64]) -> Vec<(Premise, f64)> {
    let pairs = relaxation.premises.iter().zip(multipliers).filter(|&(_, &weight)| weight != 0.0);
    pairs.map(|(premise, &weight)| (premise.clone(), weight)).collect()
}

struct Inequality {
    terms: Vec<(usize, f64)>,
    side: Side,
    value: f64,
}

/// Several bounds of a child are one inequality if each fixes its column, as those of a GUB do.
fn as_inequality(child: &Child, domain: &Domain) -> Option<Inequality> {
    match (&child.changes[..], &child.rows[..]) {
        ([], [row]) if row.sides().count() == 1 => {
            let (terms, side) =
                (row.terms().iter().map(|&(var, a)| (var.index(), a)), Side::of(row.lower().is_finite()));
            Some(Inequality { terms: terms.collect(), side, value: [row.lower(), row.upper()][side] })
        }
        ([change], []) => Some(Inequality {
            terms: vec![(change.var.index(), 1.0)],
            side: Side::of(!change.is_upper),
            value: change.value,
        }),
        (changes, []) => {
            let (mut terms, mut at_most) = (Vec::new(), 0.0);
            for change in changes {
                let (column, rests_at) = (change.var.index(), Side::of(change.is_upper));
                if rests_at.signed(domain.bounds(column)[rests_at] - change.value) < 0.0 {
                    return None;
                }
                terms.push((column, rests_at.signed(1.0)));
                at_most += rests_at.signed(change.value);
            }
            Some(Inequality { terms, side: Side::Upper, value: at_most })
        }
        _ => None,
    }
}

/// For each of the LP's columns and each side: the sum of the gains for a unit that probes have seen, and their number.
pub(crate) struct Pseudocosts(Vec<([f64; 2], u32)>);

impl Pseudocosts {
    pub(crate) fn new(relaxation: &Relaxation) -> Self {
        Self(vec![([0.0; 2], 0); relaxation.columns.len()])
    }

    /// The split on the best of these positions in the LP, whose values are fractional.
    pub(crate) fn choose(
        &mut self,
        mut fractional: Vec<usize>,
        relaxation: &mut Relaxation,
        limits: &Limits,
        cutoff: f64,
        guide: &Guide,
    ) -> Option<Split> {
        let (lp, mut probes) = (&mut relaxation.lp, 0);
        let distance = |position: usize| (lp.values()[position] - lp.values()[position].round()).abs();
        fractional.sort_by(|&a, &b| distance(b).total_cmp(&distance(a)));
        let mut best = (*fractional.first()?, 0.0);
        for &position in fractional.iter().filter(|_| fractional.len() > 1) {
            let (value, (lower, upper)) = (lp.values()[position], lp.column_bounds(position));
            let (distances, (sums, count)) = ([value.ceil() - value, value - value.floor()], &mut self.0[position]);
            let mut gains = Side::BOTH.map(|side| distances[side] * sums[side] / f64::from(*count).max(1.0));
            if *count < RELIABILITY && probes < MAX_PROBES {
                let (objective, limits) = (lp.objective(), limits.iterations(PROBE_PIVOTS).cutoff(cutoff));
                let most = if cutoff.is_finite() { cutoff - objective } else { 1.0 + objective.abs() };
                gains = [(position, value.ceil(), upper), (position, lower, value.floor())]
                    .map(|change| (lp.probe(&[change], &limits).bound() - objective).max(0.0).min(most));
                Side::BOTH.into_iter().for_each(|side| sums[side] += gains[side] / distances[side]);
                (*count, probes) = (*count + 1, probes + 1);
            }
            let score = gains[0].max(LEAST_GAIN) * gains[1].max(LEAST_GAIN);
            if score > best.1 {
                best = (position, score);
            }
        }
        Some(Split::on_column(relaxation.columns[best.0], to_whole(lp.values()[best.0].floor())?, guide))
    }
}

/// The positions of the integers with a fractional value and the highest priority among those.
pub(crate) fn fractional(relaxation: &Relaxation, program: &Program) -> Vec<usize> {
    let column = |position: usize| &program.columns[relaxation.columns[position]];
    let is_fractional = |&position: &usize| {
        let (value, (lower, upper)) = (relaxation.lp.values()[position], relaxation.lp.column_bounds(position));
        column(position).is_integer && lower < value && value < upper && (value - value.round()).abs() > INTEGRALITY
    };
    let mut positions: Vec<_> = (0..relaxation.columns.len()).filter(is_fractional).collect();
    let top = positions.iter().map(|&position| column(position).priority).max();
    positions.retain(|&position| Some(column(position).priority) == top);
    positions
}
