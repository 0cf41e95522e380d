//! Separators and lazy constraints, and the sink that takes their inequalities.

use crate::constraint::Constraint;
use crate::model::Model;
use crate::plugin::named::Named;
use crate::plugin::point::Point;
use crate::plugin::schedule::Schedule;
use crate::proof::split::SplitReason;
use crate::relaxation::cut::Scope;
use crate::var::Var;

/// A family of cuts. It is optional: the model is right without it, only weaker.
///
/// The engine tests violation, drops duplicates, selects, ages and counts. [`separator`] makes one from a closure.
pub trait Separator: Send {
    /// The family's name in statistics and on the command line.
    fn name(&self) -> &str;

    /// Offers inequalities that hold for every solution and that the point may violate.
    fn separate(&mut self, point: &Point, cuts: &mut Cuts);

    /// Where it runs.
    fn schedule(&self) -> Schedule {
        Schedule::EVERY_NODE
    }

    /// Whether its cuts may remove solutions, optimal ones too, as long as one optimum remains.
    ///
    /// Two such reductions together can lose every optimum. So the engine then turns off its own (dual fixing and
    /// symmetry), and [`Solver::check_against`](crate::Solver::check_against) turns off this one.
    fn keeps_only_some_optimum(&self) -> bool {
        false
    }
}

/// Rows of the model that are too many to list. Every LP point and every candidate solution passes through it.
///
/// [`lazy_constraint`] makes one from a closure.
pub trait LazyConstraint: Send {
    /// Its name in statistics.
    fn name(&self) -> &str;

    /// Offers rows that the point violates. At an integer point it must offer one if there is one; at a fractional
    /// point it may.
    fn enforce(&mut self, point: &Point, rows: &mut Cuts);

    /// The variables that can occur in its rows, which presolve must not reason about from the listed rows alone.
    /// `None` means any.
    fn locked_variables(&self) -> Option<Vec<Var>> {
        None
    }
}

/// A separator from a closure, which runs at every node.
pub fn separator(name: impl Into<String>, separate: impl FnMut(&Point, &mut Cuts) + Send) -> impl Separator {
    Named { name: name.into(), function: separate }
}

/// A lazy constraint from a closure.
pub fn lazy_constraint(name: impl Into<String>, enforce: impl FnMut(&Point, &mut Cuts) + Send) -> impl LazyConstraint {
    Named { name: name.into(), function: enforce }
}

impl<F: FnMut(&Point, &mut Cuts) + Send> Separator for Named<F> {
    fn name(&self) -> &str {
        &self.name
    }

    fn separate(&mut self, point: &Point, cuts: &mut Cuts) {
        (self.function)(point, cuts);
    }
}

impl<F: FnMut(&Point, &mut Cuts) + Send> LazyConstraint for Named<F> {
    fn name(&self) -> &str {
        &self.name
    }

    fn enforce(&mut self, point: &Point, rows: &mut Cuts) {
        (self.function)(point, rows);
    }
}

impl<S: Separator + ?Sized> Separator for Box<S> {
    fn name(&self) -> &str {
        (**self).name()
    }

    fn separate(&mut self, point: &Point, cuts: &mut Cuts) {
        (**self).separate(point, cuts);
    }

    fn schedule(&self) -> Schedule {
        (**self).schedule()
    }

    fn keeps_only_some_optimum(&self) -> bool {
        (**self).keeps_only_some_optimum()
    }
}

/// Takes the inequalities of a separator or lazy constraint, and keeps those that the point violates.
pub struct Cuts<'a> {
    model: &'a Model,
    values: &'a [f64],
    pub(crate) kept: Vec<(Constraint, Scope)>,
    pub(crate) defect: Option<&'static str>,
    pub(crate) keeps_all: bool,
    /// In a certified run, the reasons that have come with kept cuts, each after its cut's place.
    pub(crate) reasons: Option<Vec<(usize, SplitReason)>>,
}

impl<'a> Cuts<'a> {
    pub(crate) fn new(point: &Point<'a>) -> Self {
        let reasons = point.node.as_ref().is_some_and(|node| node.is_certified).then(Vec::new);
        Self { model: point.model, values: point.values, kept: Vec::new(), defect: None, keeps_all: false, reasons }
    }

    /// Offers an inequality that holds in the whole tree. Returns whether the point violates it.
    pub fn offer(&mut self, cut: Constraint) -> bool {
        self.take(cut, Scope::Global)
    }

    /// As [`offer`](Self::offer), for a cut without a lower side that follows from a split. Only a certified run asks for
    /// the reason. It serves the general families, and is no kept API.
    #[doc(hidden)]
    pub fn offer_split(&mut self, cut: Constraint, reason: impl FnOnce() -> SplitReason) -> bool {
        let is_violated = self.offer(cut);
        if let Some(reasons) = self.reasons.as_mut().filter(|_| is_violated) {
            reasons.push((self.kept.len() - 1, reason()));
        }
        is_violated
    }

    /// Whether this is a certified run. It serves the general families, and is no kept API.
    #[doc(hidden)]
    pub fn wants_reasons(&self) -> bool {
        self.reasons.is_some()
    }

    /// Offers an inequality that holds only within the node's [local bounds](Point::local_bounds). It stays below this
    /// node and never enters the pool. Returns whether the point violates it.
    pub fn offer_local(&mut self, cut: Constraint) -> bool {
        self.take(cut, Scope::Local)
    }

    /// Offers an a-priori inequality: violated now or not, it stays in the pool for good and enters the LP at any node
    /// that violates it. Offer it once. Returns whether the point violates it.
    pub fn offer_a_priori(&mut self, cut: Constraint) -> bool {
        self.take(cut, Scope::Permanent)
    }

    /// The inequalities kept so far in this call.
    pub fn kept(&self) -> impl ExactSizeIterator<Item = &Constraint> {
        self.kept.iter().map(|(cut, _)| cut)
    }

    fn take(&mut self, cut: Constraint, scope: Scope) -> bool {
        if let Some(defect) = cut.defect(self.values.len()) {
            self.defect = Some(defect);
            return false;
        }
        let violated = self.model.is_violated(&cut, self.values);
        if violated || self.keeps_all || scope == Scope::Permanent {
            self.kept.push((cut, scope));
        }
        violated
    }
}
