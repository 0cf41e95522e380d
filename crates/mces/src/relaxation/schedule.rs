//! The share of the time that the relaxation gets beside the search.
//!
//! On molecules the share is fixed. Any other pair is left to the search for a while, which settles most. Then the two
//! race: the share rises with each edge by which the relaxation lowers the bound, and falls with each that the search
//! takes. Work is counted and never timed, so a seed fixes the run.

use super::{RelaxationTree, fits_memory, is_like_molecules};
use crate::pair::Pair;
use crate::run::Run;

/// The most pairs of edges. Each gives up to two links.
const MAX_EDGE_PAIRS: usize = 250_000;

/// A share is the number of links that the relaxation visits for each row of a node of the search.
const SHARE_ON_MOLECULES: f64 = 22.0;
/// With this share the two take about the same time. Each edge of lead multiplies it, within these leads.
const EVEN_SHARE: f64 = 16.0;
const SHARE_PER_EDGE: f64 = 3.0;
const LEADS: (f64, f64) = (-3.0, 2.0);

/// Before the race the search gets this many rows for each pair of edges, and at least that many: 0.1 s or so.
const ROWS_PER_EDGE_PAIR: usize = 100;
const MIN_ROWS_ALONE: usize = 2_000_000;

/// In a race, annealing makes one move for this many links, as it does beside the search.
const LINKS_PER_MOVE: u64 = 100;

#[derive(Clone, Copy)]
enum Stage {
    OnMolecules,
    Waiting {
        rows_left: u64,
    },
    /// The relaxation leads by so many edges, and left the run with this bound.
    Racing {
        lead: f64,
        bound: usize,
    },
    Over,
}

pub(crate) struct Schedule<'a> {
    stage: Stage,
    /// Built when it is first needed.
    tree: Option<RelaxationTree<'a>>,
    links_due: i64,
}

/// By how many edges the first gain is above the second.
fn edges_between(pair: &Pair, first: usize, second: usize) -> f64 {
    (first as f64 - second as f64) / pair.mean_gain()
}

impl<'a> Schedule<'a> {
    pub(crate) fn new(run: &Run) -> Self {
        let edge_pairs = run.pair.g.kinds.len() * run.pair.h.kinds.len();
        let stage = if edge_pairs > MAX_EDGE_PAIRS || !fits_memory(2 * edge_pairs, run) {
            Stage::Over
        } else if is_like_molecules(run.pair) {
            Stage::OnMolecules
        } else {
            Stage::Waiting { rows_left: MIN_ROWS_ALONE.max(ROWS_PER_EDGE_PAIR * edge_pairs) as u64 }
        };
        Self { stage, tree: None, links_due: 0 }
    }

    pub(crate) fn is_on_molecules(&self) -> bool {
        matches!(self.stage, Stage::OnMolecules)
    }

    /// Gives the relaxation its share for this many rows of the search's nodes.
    pub(crate) fn catch_up(&mut self, run: &mut Run<'a>, rows: u64) {
        let (pair, before) = (run.pair, run.bound());
        let next = match self.stage {
            Stage::OnMolecules => self.pay(run, rows as f64 * SHARE_ON_MOLECULES).map(|_| Stage::OnMolecules),
            Stage::Waiting { rows_left } if rows < rows_left => Some(Stage::Waiting { rows_left: rows_left - rows }),
            Stage::Waiting { .. } => self
                .solve_root(run)
                .map(|root| Stage::Racing { lead: edges_between(pair, before, root), bound: run.bound() }),
            Stage::Racing { lead, bound } => {
                let lead = (lead - edges_between(pair, bound, before)).clamp(LEADS.0, LEADS.1);
                self.pay(run, rows as f64 * EVEN_SHARE * SHARE_PER_EDGE.powf(lead)).map(|links| {
                    run.anneal(links / LINKS_PER_MOVE);
                    Stage::Racing { lead: lead + edges_between(pair, before, run.bound()), bound: run.bound() }
                })
            }
            Stage::Over => None,
        };
        self.stage = next.unwrap_or(Stage::Over);
        if next.is_none() {
            self.tree = None;
        }
    }

    /// Returns the root's bound.
    fn solve_root(&mut self, run: &mut Run<'a>) -> Option<usize> {
        while self.tree.as_ref().is_none_or(|tree| tree.is_at_root) {
            self.round(run)?;
        }
        self.tree.as_ref().map(RelaxationTree::bound)
    }

    /// Runs rounds until this many more links are visited. Returns the links of those rounds.
    fn pay(&mut self, run: &mut Run<'a>, links: f64) -> Option<u64> {
        self.links_due += links as i64;
        let mut visited = 0;
        while (visited as i64) < self.links_due {
            visited += self.round(run)?;
        }
        self.links_due -= visited as i64;
        Some(visited)
    }

    /// Returns the links of one round, which counts as a node. `None` if the run is over or the tree has given up.
    fn round(&mut self, run: &mut Run<'a>) -> Option<u64> {
        if run.end().is_some() || run.tracker.nodes_left() == 0 {
            return None;
        }
        let links = self.tree.get_or_insert_with(|| RelaxationTree::new(run.pair)).advance(run)?;
        run.tracker.outcome.nodes += 1;
        Some(links)
    }
}
