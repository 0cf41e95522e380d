//! RINS: fix the integers on which the LP point and the incumbent agree, and search the rest (Danna, Rothberg and
//! Le Pape, "Exploring relaxation induced neighborhoods to improve MIP solutions"). Without an incumbent it is RENS:
//! each integer keeps the two values next to its LP value (Berthold, "RENS: the optimal rounding").

use rand::Rng;

use crate::Status;
use crate::plugin::PluginId;
use crate::search::{Options, Search};
use crate::tolerance::INTEGRALITY;

/// With fewer integers fixed, the neighbourhood is as hard as the problem.
const MIN_FIXED: f64 = 0.3;

const NODES: u64 = 500;

/// After a neighbourhood that was exhausted in vain the next is this much wider, and after one that was too large this
/// much narrower.
const FIXING_STEP: f64 = 0.1;

impl Search<'_, '_> {
    pub(super) fn search_neighborhood(&mut self, pivot_limit: u64) {
        self.effort.neighborhoods += 1;
        let (state, extra) = (&self.state, self.effort.extra_fixing);
        // The first incumbent of a run is usually poor, so the root looks around the LP point alone.
        let guide = state.incumbent.as_ref().filter(|_| self.effort.neighborhoods > 1);
        let mut program = state.program.clone();
        for &var in &state.relaxation.integers {
            let ((lower, upper), j) = (program.bounds(var), var.index());
            let value = state.relaxation.values[j];
            let (least, most) = match guide.map(|incumbent| incumbent[j]) {
                None => ((value + INTEGRALITY).floor(), (value - INTEGRALITY).ceil()),
                Some(own) if (own - value).abs() < 0.1 && self.rng.random::<f64>() >= -extra => (own, own),
                Some(own) if self.rng.random::<f64>() < extra => (own, own),
                Some(_) => continue,
            };
            (program.lower[j], program.upper[j]) =
                (least.round().clamp(lower, upper), most.round().clamp(lower, upper));
        }
        let free = program.num_active_integers() as f64 / state.program.num_active_integers().max(1) as f64;

        let is_too_large = free > 1.0 - MIN_FIXED || {
            let options = self.nested_options();
            let options = Options { budget: options.budget.clone().with_node_limit(NODES), pivot_limit, ..options };
            match self.nested(program, &options, PluginId::NEIGHBORHOOD) {
                Status::Optimal => return,
                status => status != Status::Infeasible,
            }
        };
        self.effort.extra_fixing = (extra + if is_too_large { FIXING_STEP } else { -FIXING_STEP }).clamp(-0.5, 0.8);
    }
}
