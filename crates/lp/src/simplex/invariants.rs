//! What holds between pivots. Debug builds check it at the start and the end of each solve.

use super::{Simplex, State};

impl Simplex {
    /// Panics in a debug build unless all that [`UpToDate`](super::UpToDate) claims is so.
    pub(super) fn debug_check(&self) {
        if cfg!(debug_assertions) {
            self.assert_basis();
            self.assert_bounds();
            self.problem.matrix.assert_indexed(|column| self.states[column].is_active());
            if self.known.factors {
                self.factor.assert_triangular();
            }
            if self.known.true_costs {
                let is_true = |(variable, cost): (_, &f64)| {
                    cost.total_cmp(&(self.problem.cost(variable) * self.cost_factor)).is_eq()
                };
                assert!(self.costs.enumerate().all(is_true), "a working cost is still perturbed");
            }
        }
    }

    /// The states, the positions and the list of basic variables describe one basis.
    fn assert_basis(&self) {
        let num_basic = self.states.iter().filter(|&&state| state == State::Basic).count();
        assert_eq!([num_basic, self.basic_variables.len(), self.basics.len()], [self.problem.num_rows(); 3]);
        for (position, &variable) in self.basic_variables.enumerate() {
            assert_eq!((self.states[variable], self.positions[variable]), (State::Basic, position), "{variable:?}");
            assert!(!self.known.duals || self.reduced_costs[variable] == 0.0, "basic {variable:?} has a reduced cost");
        }
    }

    /// Each nonbasic variable rests on a bound that it has.
    fn assert_bounds(&self) {
        for (variable, &state) in self.states.enumerate() {
            let bounds = self.bounds[variable];
            assert!(
                state == State::Basic || state == state.fitted_to(bounds),
                "{variable:?} is {state:?} in {bounds:?}"
            );
        }
    }
}
