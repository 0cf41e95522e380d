//! When a node's rounds of cuts end.
//!
//! A solve wants the bound cheaply, so all its families stop when the bound stalls. A profile measures the families, so
//! each runs until it offers no violated cut. Only an [open-ended](crate::Schedule::open_ended) one, which may never get
//! there, is left out once the bound has stalled under it.

use crate::options::{Options, Role, StallRule};
use crate::report::RoundsEnd;
use crate::tolerance::BOUND_NOISE;

/// The most rounds at the root of a solve, and the most in which a profile asks the open-ended families.
const MAX_ROOT_ROUNDS: usize = 1000;

/// The further rounds without progress at a root that follows a tree.
const EXTRA_PATIENCE: usize = 25;

/// What the rounds at one node may still do. Bounds are those of a minimisation.
pub(crate) struct Rounds {
    limit: usize,
    /// The rounds without progress after which all families stop, and after which the open-ended ones do.
    patience: usize,
    extra_patience: usize,
    open_ended_patience: usize,
    open_ended_limit: usize,
    /// Progress is a rise of the bound by this part of what the rounds have gained in all.
    worthwhile: f64,
    first_bound: Option<f64>,
    last_progress: f64,
    idle_rounds: usize,
    idle_open_ended_rounds: usize,
    open_ended_rounds: usize,
}

impl Rounds {
    /// A root that `follows_a_tree` is known to be worth more patience.
    pub(crate) fn new(role: Role, depth: usize, follows_a_tree: bool, options: &Options) -> Self {
        const UNLIMITED: usize = usize::MAX;
        let is_profile = role == Role::Profile;
        let (usual_patience, worthwhile) = match (role, depth) {
            (Role::Profile, _) => (UNLIMITED, 1e-3),
            (Role::Main, 0) => (4, 1.5e-2),
            _ => (1, 2e-2),
        };
        let patience = match options.stall {
            StallRule::After(rounds) if depth == 0 && role != Role::Neighborhood => rounds.get(),
            StallRule::Never if depth == 0 && role != Role::Neighborhood => UNLIMITED,
            _ => usual_patience,
        };
        let (open_ended_patience, open_ended_limit) = if is_profile && options.stall == StallRule::Auto {
            (10, options.root_rounds.unwrap_or(MAX_ROOT_ROUNDS))
        } else {
            (UNLIMITED, UNLIMITED)
        };
        let limit = match depth {
            0 if is_profile && options.cuts_per_round == Some(0) => 0,
            0 => options.root_rounds.unwrap_or(if is_profile { UNLIMITED } else { MAX_ROOT_ROUNDS }),
            _ => options.node_rounds,
        };
        Self {
            limit,
            patience,
            extra_patience: if follows_a_tree && depth == 0 && options.stall == StallRule::Auto {
                EXTRA_PATIENCE
            } else {
                0
            },
            open_ended_patience,
            open_ended_limit,
            worthwhile,
            first_bound: None,
            last_progress: f64::NEG_INFINITY,
            idle_rounds: 0,
            idle_open_ended_rounds: 0,
            open_ended_rounds: 0,
        }
    }

    /// Takes the bound of the LP that has just been solved.
    pub(crate) fn record(&mut self, bound: f64) {
        let gain = bound - *self.first_bound.get_or_insert(bound);
        let needed = (self.worthwhile * gain).max(BOUND_NOISE * bound.abs().max(1.0));
        if bound - self.last_progress > needed {
            self.last_progress = bound;
            self.idle_rounds = 0;
            self.idle_open_ended_rounds = 0;
        } else {
            self.idle_rounds += 1;
        }
    }

    pub(crate) fn lose_patience(&mut self) {
        self.extra_patience = 0;
    }

    /// Notes that this round has asked the open-ended families.
    pub(crate) fn record_open_ended_round(&mut self) {
        self.open_ended_rounds += 1;
        self.idle_open_ended_rounds += 1;
    }

    /// The rounds since the bound last made progress.
    pub(crate) fn idle_rounds(&self) -> usize {
        self.idle_rounds
    }

    /// Why no family may run after this many rounds, if none may.
    pub(crate) fn end(&self, rounds: usize) -> Option<RoundsEnd> {
        Self::end_by(rounds >= self.limit, self.idle_rounds >= self.patience.saturating_add(self.extra_patience))
    }

    /// The same for the open-ended families.
    pub(crate) fn end_of_open_ended(&self) -> Option<RoundsEnd> {
        Self::end_by(
            self.open_ended_rounds >= self.open_ended_limit,
            self.idle_open_ended_rounds >= self.open_ended_patience,
        )
    }

    fn end_by(is_used_up: bool, has_stalled: bool) -> Option<RoundsEnd> {
        if is_used_up { Some(RoundsEnd::Rounds) } else { has_stalled.then_some(RoundsEnd::Stall) }
    }
}
