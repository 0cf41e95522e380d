//! The root's second thread. While the rounds of cuts go on, it runs the general heuristics on copies of their LPs.
//!
//! A scout proves nothing. Its solutions pass through the same gate as any other before they count.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

use super::team::join;
use super::{LpEnd, Options, Role, Search};
use crate::plugin::PluginId;

impl<'s, 'p> Search<'s, 'p> {
    /// The root's [cut loop](Self::cut_loop), with a scout beside it if there is a thread for one.
    pub(super) fn scouted_cut_loop(&mut self) -> LpEnd {
        let options = self.state.options;
        if !options.general_heuristics || !self.team.has_idle_thread() {
            return self.cut_loop(None, |_| {});
        }
        let recall = Arc::new(AtomicBool::new(false));
        let errand = Options { budget: options.budget.clone().with_stop_flag(recall.clone()), ..options.clone() };
        let team = self.team.clone();
        std::thread::scope(|scope| {
            let mut abroad = None;
            let end = self.cut_loop(None, |search| {
                if let Some(back) = abroad.take_if(|scout| std::thread::ScopedJoinHandle::is_finished(scout)) {
                    search.hear_scout(join(back));
                }
                if abroad.is_none()
                    && let Some(loan) = team.borrow_thread()
                {
                    let mut scout = search.scout(&errand);
                    abroad = loan.spawn(scope, move || (scout.run_next_errand(), scout));
                }
            });
            recall.store(true, Ordering::Relaxed);
            abroad.map(join).into_iter().for_each(|back| self.hear_scout(back));
            end
        })
    }

    fn scout<'e>(&self, errand: &'e Options) -> Search<'e, 'p>
    where
        's: 'e,
    {
        let mut scout: Search<'e, 'p> = self.copy_for(self.seat);
        (scout.role, scout.state.options, scout.effort) = (Role::Nested, errand, self.effort.clone());
        (scout.counters.node_pivots, scout.node_bound) = (self.counters.node_pivots, self.node_bound);
        scout
    }

    fn hear_scout(&mut self, (heuristic, mut scout): (PluginId, Search)) {
        // A solution counts as added when it passes the gate here.
        scout.statistics.entries_mut().iter_mut().for_each(|entry| entry.added = 0);
        self.statistics.absorb(&scout.statistics);
        self.counters.heuristic_pivots += scout.counters.heuristic_pivots;
        self.effort = scout.effort;
        self.error = self.error.take().or(scout.error);
        if let Some(values) = scout.state.incumbent {
            self.try_solution(values, heuristic);
        }
    }
}
