//! Union-find with path halving.

/// A partition of the points `0..n`. Each set is named by its least point.
#[derive(Clone, Debug)]
pub struct DisjointSets {
    parents: Vec<usize>,
}

impl DisjointSets {
    /// Each point in a set of its own.
    pub fn new(num_points: usize) -> Self {
        Self { parents: (0..num_points).collect() }
    }

    /// The least point of the set that holds this one.
    #[inline]
    pub fn least(&mut self, mut point: usize) -> usize {
        while self.parents[point] != point {
            self.parents[point] = self.parents[self.parents[point]];
            point = self.parents[point];
        }
        point
    }

    /// Unites the sets of two points.
    pub fn merge(&mut self, a: usize, b: usize) {
        let (a, b) = (self.least(a), self.least(b));
        self.parents[a.max(b)] = a.min(b);
    }
}
