//! The cut pool: it knows every global cut once, and finds the violated ones again.

use std::hash::{Hash, Hasher};
use std::sync::Arc;

use rustc_hash::{FxHashMap, FxHasher};

use crate::constraint::Constraint;
use crate::relaxation::cut::{Cut, Scope};
use crate::statistics::PluginId;
use crate::tolerance::{MIN_EFFICACY, SAME_CUT};

/// A cut that no point has violated in this many scans is forgotten.
const MAX_IDLE_SCANS: u32 = 300;

/// The same limit while the pool is above its size, so that a scan never costs much more than a few pivots.
const MAX_IDLE_SCANS_WHEN_FULL: u32 = 10;

#[derive(Clone)]
struct Entry {
    cut: Arc<Cut>,
    key: u64,
    idle_scans: u32,
}

#[derive(Clone)]
pub(crate) struct Pool {
    entries: Vec<Entry>,
    by_key: FxHashMap<u64, Arc<Cut>>,
    next_id: u64,
    nonzeros: usize,
    nonzero_limit: usize,
}

impl Pool {
    pub(crate) fn new(model_nonzeros: usize) -> Self {
        let nonzero_limit = 2 * model_nonzeros + 5_000;
        Self { entries: Vec::new(), by_key: FxHashMap::default(), next_id: 0, nonzeros: 0, nonzero_limit }
    }

    /// A copy for another thread. Cuts travel between threads in bases, so each numbers its own from a range apart.
    pub(crate) fn for_thread(&self, thread: usize) -> Self {
        Self { next_id: (thread as u64) << 44, ..self.clone() }
    }

    /// Stores a cut, or returns the equal one that is there. A local cut is only wrapped.
    pub(crate) fn intern(&mut self, mut constraint: Constraint, origin: PluginId, scope: Scope) -> Arc<Cut> {
        let key = fingerprint(&constraint);
        if let Some(known) = self.by_key.get(&key).filter(|known| is_multiple(&known.constraint, &constraint))
            && scope != Scope::Branching
        {
            return known.clone();
        }
        constraint.terms.shrink_to_fit();
        let cut = Arc::new(Cut::new(self.next_id, constraint, origin, scope));
        self.next_id += 1;
        if !cut.is_local() {
            self.nonzeros += cut.constraint.terms.len();
            self.by_key.insert(key, cut.clone());
            self.entries.push(Entry { cut: cut.clone(), key, idle_scans: 0 });
        }
        cut
    }

    /// The cuts outside the LP that the point violates. The others age.
    pub(crate) fn scan(&mut self, values: &[f64], is_in_lp: impl Fn(&Cut) -> bool) -> Vec<Arc<Cut>> {
        let max_idle = if self.nonzeros > self.nonzero_limit { MAX_IDLE_SCANS_WHEN_FULL } else { MAX_IDLE_SCANS };
        let mut violated = Vec::new();
        self.entries.retain_mut(|entry| {
            if is_in_lp(&entry.cut) {
                entry.idle_scans = 0;
                return true;
            }
            if entry.cut.efficacy(values) > MIN_EFFICACY {
                violated.push(entry.cut.clone());
            }
            entry.idle_scans = entry.idle_scans.saturating_add(1);
            let stays = entry.idle_scans <= max_idle || entry.cut.scope == Scope::Permanent;
            if !stays {
                self.nonzeros -= entry.cut.constraint.terms.len();
                self.by_key.remove(&entry.key);
            }
            stays
        });
        violated
    }

    pub(crate) fn cuts(&self) -> impl Iterator<Item = &Arc<Cut>> {
        self.entries.iter().map(|entry| &entry.cut)
    }

    pub(crate) fn memory_bytes(&self) -> usize {
        self.nonzeros * size_of::<(u64, f64)>() + self.entries.len() * 2 * (size_of::<Cut>() + size_of::<Entry>())
    }
}

/// A hash that positive multiples of a constraint share.
fn fingerprint(constraint: &Constraint) -> u64 {
    let scale = 1.0 / constraint.largest_coefficient();
    let coarse = |value: f64| ((value * scale + 0.0) as f32).to_bits();
    let mut hasher = FxHasher::default();
    constraint.terms.iter().for_each(|&(var, a)| (var, coarse(a)).hash(&mut hasher));
    (coarse(constraint.lower), coarse(constraint.upper)).hash(&mut hasher);
    hasher.finish()
}

fn is_multiple(a: &Constraint, b: &Constraint) -> bool {
    let ratio = a.largest_coefficient() / b.largest_coefficient();
    let agree = |x: f64, y: f64| x == y * ratio || (x - y * ratio).abs() <= SAME_CUT * x.abs().min((y * ratio).abs());
    a.terms.len() == b.terms.len()
        && a.terms.iter().zip(&b.terms).all(|(s, t)| s.0 == t.0 && agree(s.1, t.1))
        && agree(a.lower, b.lower)
        && agree(a.upper, b.upper)
}

#[cfg(test)]
mod tests {
    use facetcut_index::Idx;

    use super::*;
    use crate::var::Var;

    fn pool_and_vars() -> (Pool, [Var; 3]) {
        (Pool::new(0), [0, 1, 2].map(Var::new))
    }

    #[test]
    fn a_multiple_is_a_duplicate_and_a_local_cut_is_not_stored() {
        let (mut pool, [x, y, z]) = pool_and_vars();
        let first = pool.intern((x + y).at_most(1), PluginId::LP, Scope::Global);
        assert_eq!(pool.intern((3.0 * x + 3.0 * y).at_most(3), PluginId::LP, Scope::Global).id, first.id);
        assert_ne!(pool.intern((x + y).at_most(0), PluginId::LP, Scope::Global).id, first.id);
        pool.intern((x + z).at_most(1), PluginId::LP, Scope::Local);
        assert_eq!(pool.cuts().count(), 2);
    }

    #[test]
    fn an_idle_cut_is_forgotten_unless_it_is_a_priori() {
        let (mut pool, [x, y, z]) = pool_and_vars();
        pool.intern((x + y).at_most(1), PluginId::LP, Scope::Global);
        let lasting = pool.intern((x + z).at_most(1), PluginId::LP, Scope::Permanent);
        assert_eq!(pool.scan(&[1.0; 3], |_| false).len(), 2);
        (0..MAX_IDLE_SCANS).for_each(|_| assert!(pool.scan(&[0.0; 3], |_| false).is_empty()));
        assert_eq!(pool.cuts().map(|cut| cut.id).collect::<Vec<_>>(), [lasting.id]);
    }
}
