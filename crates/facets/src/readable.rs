//! Of the forms of an inequality that differ by equations, one with few and small coefficients.
//!
//! An LP finds the form whose coefficients have the least sum of sizes. It only says which of them should vanish; they are
//! then eliminated in whole numbers, so every form here is exactly equivalent. A descent by single equations follows.

use facetcut_engine::Model;
use facetcut_hull::{Frame, Span, Vector};
use facetcut_lp::{Column, Limits, Lp, Rows, Status};

use crate::linear::stated_equations;
use crate::naming::sample;
use crate::tolerance::ZERO_COEFFICIENT;

/// Each member that is compared costs an LP.
const MEMBERS_COMPARED: usize = 12;

/// Lower is easier to read: first few and small coefficients, then few of the rarer sign, then few negative ones.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Clutter {
    size: u64,
    of_rarer_sign: usize,
    negative: usize,
}

impl Clutter {
    pub(crate) fn of(full: &Vector) -> Self {
        let (mut size, mut positive, mut negative) = (0, 0, 0);
        for entry in full.iter().skip(1).filter(|entry| !entry.is_zero()) {
            size = u64::saturating_add(size, (1.0 + entry.to_f64().abs()) as u64);
            *(if entry.signum() < 0 { &mut positive } else { &mut negative }) += 1;
        }
        Self { size, of_rarer_sign: positive.min(negative), negative }
    }
}

/// The equations of a polytope, in full and as sparse as they are known.
#[derive(Clone, Debug)]
pub(crate) struct Equations {
    /// Independent: first those that the model states.
    basis: Vec<Vector>,
    num_stated: usize,
    /// The basis, and the stated equations that depend on it.
    all: Vec<Vector>,
}

impl Equations {
    pub(crate) fn new(model: &Model, frame: &Frame) -> Self {
        let mut span = Span::new(model.num_vars() + 1);
        let all = stated_equations(model);
        let basis: Vec<_> = all.iter().filter(|equation| span.add(equation)).cloned().collect();
        let mut equations = Self { num_stated: basis.len(), basis, all };
        for (_, implied) in frame.equations().iter().filter(|(_, equation)| span.add(equation)) {
            let short = equations.descend(implied.clone());
            equations.basis.push(short.clone());
            equations.all.push(short);
        }
        equations
    }

    pub(crate) fn basis(&self) -> &[Vector] {
        &self.basis
    }

    /// Those of the basis that are no combination of the model's own equations.
    pub(crate) fn implied(&self) -> &[Vector] {
        &self.basis[self.num_stated..]
    }

    /// The member of a class that reads best, in full. With `is_hurried` it is the first, in a fair form.
    pub(crate) fn best_member<'v>(
        &self,
        frame: &Frame,
        members: impl ExactSizeIterator<Item = &'v Vector>,
        is_hurried: bool,
    ) -> Vector {
        let count = match is_hurried {
            true => 1,
            false if self.basis.is_empty() => members.len(),
            false => MEMBERS_COMPARED,
        };
        let form =
            |member| if is_hurried { self.descend(frame.lift(member)) } else { self.shortest(frame.lift(member)) };
        // Among equals, the one in the model's first variables.
        let support = |form: &Vector| Vec::from_iter(form.iter().skip(1).map(|entry| entry.is_zero()));
        let forms = sample(members, count).into_iter().map(form);
        forms.min_by_key(|form| (Clutter::of(form), support(form))).expect("a class has a member")
    }

    /// The best form that is found.
    fn shortest(&self, full: Vector) -> Vector {
        let by_lp = self.least_norm(&full).map(|form| self.descend(form));
        by_lp.into_iter().chain([self.descend(full)]).min_by_key(Clutter::of).expect("there is a form")
    }

    /// A form that no single equation improves. It is quick.
    pub(crate) fn descend(&self, mut full: Vector) -> Vector {
        let mut clutter = Clutter::of(&full);
        loop {
            let before = clutter;
            for equation in &self.all {
                let mut tried = Vec::new();
                for axis in 1..full.length() {
                    let pair = (full.get(axis), equation.get(axis));
                    if pair.0.is_zero() || pair.1.is_zero() || tried.contains(&pair) {
                        continue;
                    }
                    tried.push(pair);
                    let form = full.eliminated_at(axis, equation);
                    if Clutter::of(&form) < clutter {
                        (clutter, full) = (Clutter::of(&form), form);
                    }
                }
            }
            if clutter == before {
                return full;
            }
        }
    }

    fn least_norm(&self, full: &Vector) -> Option<Vector> {
        let (count, length) = (Some(self.basis.len()).filter(|&count| count > 0)?, full.length());
        // The columns are the equations' multipliers, and then each coefficient's positive and negative part.
        let multipliers = (0..count).map(|_| Column::new(0.0, f64::NEG_INFINITY, f64::INFINITY));
        let parts = (0..2 * (length - 1)).map(|_| Column::new(1.0, 0.0, f64::INFINITY));
        let part = |axis: usize| count + 2 * (axis - 1);
        let mut rows = Rows::new();
        for axis in 1..length {
            let added = self.basis.iter().map(|equation| -equation.get(axis).to_f64()).enumerate();
            let terms = added.filter(|term| term.1 != 0.0).chain([(part(axis), 1.0), (part(axis) + 1, -1.0)]);
            rows.push(full.get(axis).to_f64(), full.get(axis).to_f64(), terms);
        }
        let mut lp = Lp::new(multipliers.chain(parts), &rows);
        (lp.solve(&Limits::default().iterations(20 * length as u64)) == Status::Optimal).then_some(())?;

        let (mut form, mut unused) = (full.clone(), self.basis.clone());
        let vanishes = |&axis: &usize| lp.values()[part(axis)] + lp.values()[part(axis) + 1] < ZERO_COEFFICIENT;
        for axis in (1..length).filter(vanishes) {
            if let Some(position) = unused.iter().position(|equation| !equation.get(axis).is_zero()) {
                let pivot = unused.swap_remove(position);
                for other in unused.iter_mut().chain([&mut form]).filter(|other| !other.get(axis).is_zero()) {
                    *other = other.eliminated_at(axis, &pivot);
                }
            }
        }
        Some(form)
    }
}
