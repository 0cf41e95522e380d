//! The orbits of one graph's vertices under the automorphisms that fix every mapped vertex.
//!
//! Twins, such as isolated vertices or the leaves of a star, can be permuted freely and would keep every stabiliser
//! large. They are set apart: the group proper keeps each vertex's rank among its twins, and an orbit is one of that
//! group's together with all twins of its members. Stabilisers are remembered, since a search meets few of them.

use facetcut_graph::{PermutationGroup, automorphisms};
use rustc_hash::FxHashMap;

use crate::pair::Side;

/// Once the remembered stabilisers take about this many bytes, new ones give way to the twins alone.
const MEMORY: usize = 16 << 20;

/// Names a stabiliser.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) struct Stabilizer(usize);

impl Stabilizer {
    pub(super) fn index(self) -> usize {
        self.0
    }
}

const TWINS_ALONE: Stabilizer = Stabilizer(0);
pub(super) const WHOLE_GROUP: Stabilizer = Stabilizer(1);

#[derive(Clone)]
struct Entry {
    group: PermutationGroup,
    /// The vertices that were fixed to get here, ascending.
    fixed: Vec<usize>,
    /// The next member of each vertex's orbit, cyclically.
    next: Vec<usize>,
    /// The stabiliser of each vertex, as far as it is known.
    children: Vec<Option<Stabilizer>>,
}

#[derive(Clone)]
pub(super) struct Orbits {
    /// The first twin of each vertex.
    twins: Vec<usize>,
    entries: Vec<Entry>,
    by_fixed: FxHashMap<Vec<usize>, Stabilizer>,
    bytes: usize,
}

impl Orbits {
    pub(super) fn new(side: &Side) -> Self {
        let n = side.graph.num_vertices();
        let edge_colors = side.edge_colors();
        let first_twin = |v| (0..v).find(|&u| are_twins(side, &edge_colors, u, v)).unwrap_or(v);
        let twins: Vec<_> = (0..n).map(first_twin).collect();
        let rank = |v: usize| twins[..v].iter().filter(|&&first| first == twins[v]).count();
        let colors: Vec<_> = (0..n).map(|v| side.labels[v] * n + rank(v)).collect();
        let mut orbits = Self { twins, entries: Vec::new(), by_fixed: FxHashMap::default(), bytes: 0 };
        orbits.push(PermutationGroup::new(n, []), Vec::new());
        orbits.push(automorphisms(&side.graph, Some(&colors), Some(&edge_colors)), Vec::new());
        orbits
    }

    /// The orbit of a free vertex. It may also hold twins that are already mapped.
    #[inline]
    pub(super) fn orbit(&self, stabilizer: Stabilizer, vertex: usize) -> impl Iterator<Item = usize> + '_ {
        let next = &self.entries[stabilizer.0].next;
        std::iter::successors(Some(vertex), move |&member| Some(next[member]).filter(|&next| next != vertex))
    }

    /// The group proper, which leaves the twins aside.
    pub(super) fn group(&self, stabilizer: Stabilizer) -> &PermutationGroup {
        &self.entries[stabilizer.0].group
    }

    /// The subgroup that also fixes `vertex`.
    #[inline]
    pub(super) fn fix(&mut self, stabilizer: Stabilizer, vertex: usize) -> Stabilizer {
        self.entries[stabilizer.0].children[vertex].unwrap_or_else(|| self.compute(stabilizer, vertex))
    }

    #[cold]
    fn compute(&mut self, parent: Stabilizer, vertex: usize) -> Stabilizer {
        let mut fixed = self.entries[parent.0].fixed.clone();
        fixed.insert(fixed.partition_point(|&other| other < vertex), vertex);
        let child = match self.by_fixed.get(&fixed) {
            Some(&known) => known,
            None if self.bytes > MEMORY => TWINS_ALONE,
            None => {
                let group = self.entries[parent.0].group.stabilizer(vertex);
                if group.is_trivial() { TWINS_ALONE } else { self.push(group, fixed) }
            }
        };
        self.entries[parent.0].children[vertex] = Some(child);
        child
    }

    fn push(&mut self, group: PermutationGroup, fixed: Vec<usize>) -> Stabilizer {
        let (n, id, least) = (self.twins.len(), Stabilizer(self.entries.len()), group.orbits());
        let (mut next, mut children): (Vec<_>, _) = ((0..n).collect(), vec![Some(id); n]);
        for vertex in 0..n {
            next.swap(vertex, least[self.twins[vertex]]);
            if least[vertex] != vertex {
                (children[vertex], children[least[vertex]]) = (None, None);
            }
        }
        self.bytes += (group.generators().len() + 5) * (n + 8) * size_of::<usize>();
        self.by_fixed.insert(fixed.clone(), id);
        self.entries.push(Entry { group, fixed, next, children });
        id
    }
}

/// Whether exchanging two vertices, and nothing else, is an automorphism.
fn are_twins(side: &Side, edge_colors: &[usize], u: usize, v: usize) -> bool {
    let edges = |of: usize, but: usize| side.star(of).filter(move |&(w, _)| w != but).map(|(w, e)| (w, edge_colors[e]));
    side.labels[u] == side.labels[v] && side.graph.degree(u) == side.graph.degree(v) && edges(u, v).eq(edges(v, u))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::plain_pair;

    #[test]
    fn fixing_a_leaf_of_a_binary_tree_keeps_the_other_half_symmetric() {
        let tree = [(0, 1), (0, 2), (1, 3), (1, 4), (2, 5), (2, 6)];
        let mut orbits = Orbits::new(&plain_pair(&tree, &tree).g);
        let sizes = |orbits: &Orbits, stabilizer| [0, 1, 4, 5].map(|vertex| orbits.orbit(stabilizer, vertex).count());
        assert_eq!(sizes(&orbits, WHOLE_GROUP), [1, 2, 4, 4]);
        assert_eq!(orbits.fix(WHOLE_GROUP, 0), WHOLE_GROUP);
        let below = orbits.fix(WHOLE_GROUP, 3);
        assert_eq!(sizes(&orbits, below), [1, 1, 2, 2]);
    }
}
