//! How a solve ended, and what it took.

/// How a solve ended.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Status {
    /// The solution is primal and dual feasible for the true costs and bounds.
    Optimal,
    /// No point is feasible, and the proof has been checked against the rows.
    Infeasible,
    /// A feasible point and a ray of falling cost were found.
    Unbounded,
    /// The dual bound has reached the cut-off.
    CutOff,
    /// The pivots allowed were used up.
    IterationLimit,
    /// The deadline passed or the stop flag was set.
    Stopped,
    /// Every way of recovering from rounding errors failed.
    NumericalTrouble,
}

/// What a trial change of bounds would do; see [`Lp::probe`](crate::Lp::probe).
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Probe {
    pub(crate) status: Status,
    pub(crate) bound: f64,
    pub(crate) proved_bound: f64,
    pub(crate) iterations: u64,
}

impl Probe {
    /// How the trial solve ended.
    pub fn status(&self) -> Status {
        self.status
    }

    /// A bound on the changed program, as [`Lp::dual_bound`](crate::Lp::dual_bound) gives; infinity if infeasible.
    pub fn bound(&self) -> f64 {
        self.bound
    }

    /// The same as [`Lp::proved_bound`](crate::Lp::proved_bound) gives: the one to discard a subproblem on.
    pub fn proved_bound(&self) -> f64 {
        self.proved_bound
    }

    /// The pivots that the trial took.
    pub fn iterations(&self) -> u64 {
        self.iterations
    }
}

/// Counts over the life of an [`Lp`](crate::Lp), probes included.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Statistics {
    /// Pivots of the dual simplex method.
    pub dual_pivots: u64,
    /// Pivots of the primal simplex method, with moves of one variable from bound to bound.
    pub primal_pivots: u64,
    /// Variables moved to their other bound by the dual ratio test.
    pub bound_flips: u64,
    /// Factorisations of a basis.
    pub factorisations: u64,
    /// Times that costs or bounds were perturbed against degeneracy.
    pub perturbations: u64,
    /// Times that updated factors proved inaccurate and were made anew.
    pub inaccurate_factors: u64,
    /// Pivots refused because even fresh factors could not confirm them.
    pub rejected_pivots: u64,
    /// Bases that were singular or of the wrong size, and were repaired.
    pub repaired_bases: u64,
    /// Times that a solve began again from the basis of all rows.
    pub restarts: u64,
    /// Times that the program was scaled anew, as the last resort of a solve.
    pub rescalings: u64,
    /// Times that a result was refined in twice the precision.
    pub refinements: u64,
    /// The work of solves in rationals, in products of machine words.
    pub rational_work: u64,
}

impl Statistics {
    pub(crate) fn pivots(&self) -> u64 {
        self.dual_pivots + self.primal_pivots
    }
}

impl std::ops::AddAssign for Statistics {
    fn add_assign(&mut self, other: Self) {
        self.dual_pivots += other.dual_pivots;
        self.primal_pivots += other.primal_pivots;
        self.bound_flips += other.bound_flips;
        self.factorisations += other.factorisations;
        self.perturbations += other.perturbations;
        self.inaccurate_factors += other.inaccurate_factors;
        self.rejected_pivots += other.rejected_pivots;
        self.repaired_bases += other.repaired_bases;
        self.restarts += other.restarts;
        self.rescalings += other.rescalings;
        self.refinements += other.refinements;
        self.rational_work += other.rational_work;
    }
}
