//! Gaussian elimination in whole numbers, one vector at a time.

use crate::Vector;

/// The linear span of the vectors added so far, kept as a basis of its orthogonal complement.
#[derive(Clone, Debug)]
pub struct Span {
    /// Each vector with its own coordinate, at which all the others are 0.
    orthogonal: Vec<(usize, Vector)>,
    /// One for each vector that raised the rank: positive on it, and 0 on the others that did. Empty unless wanted.
    duals: Vec<Vector>,
    keeps_duals: bool,
    length: usize,
}

impl Span {
    /// The span of no vector of this length.
    pub fn new(length: usize) -> Self {
        let orthogonal = (0..length).map(|axis| (axis, Vector::unit(length, axis))).collect();
        Self { orthogonal, duals: Vec::new(), keeps_duals: false, length }
    }

    /// The span of these vectors, which are read only until the rank is `enough`.
    pub fn of<'a>(length: usize, vectors: impl IntoIterator<Item = &'a Vector>, enough: usize) -> Self {
        let mut span = Self::new(length);
        for vector in vectors {
            if span.rank() >= enough {
                break;
            }
            span.add(vector);
        }
        span
    }

    /// The positions of the first vectors that are independent, and their span with its [duals](Self::duals).
    pub(crate) fn first_basis(vectors: &[Vector]) -> (Vec<usize>, Self) {
        let mut span = Self { keeps_duals: true, ..Self::new(vectors[0].length()) };
        ((0..vectors.len()).filter(|&position| span.add(&vectors[position])).collect(), span)
    }

    /// The dimension of the span.
    pub fn rank(&self) -> usize {
        self.length - self.orthogonal.len()
    }

    /// Adds a vector, and returns whether the rank rose.
    pub fn add(&mut self, vector: &Vector) -> bool {
        let Some(position) = self.orthogonal.iter().position(|(_, normal)| !normal.dot(vector).is_zero()) else {
            return false;
        };
        let (_, pivot) = self.orthogonal.remove(position);
        let at_pivot = pivot.dot(vector);
        for other in self.orthogonal[position..].iter_mut().map(|(_, normal)| normal).chain(&mut self.duals) {
            let own = other.dot(vector);
            if !own.is_zero() {
                *other = other.eliminated(&own, &pivot, &at_pivot);
            }
        }
        if self.keeps_duals {
            self.duals.push(if at_pivot.signum() > 0 { pivot } else { pivot.negated() });
        }
        true
    }

    /// Whether a vector lies in the span.
    pub fn contains(&self, vector: &Vector) -> bool {
        self.orthogonal().all(|normal| normal.dot(vector).is_zero())
    }

    /// A basis of the vectors that are orthogonal to the span.
    pub fn orthogonal(&self) -> impl ExactSizeIterator<Item = &Vector> {
        self.orthogonal.iter().map(|(_, normal)| normal)
    }

    pub(crate) fn duals(&self) -> &[Vector] {
        &self.duals
    }

    pub(crate) fn into_equations(self) -> (usize, Vec<(usize, Vector)>) {
        (self.length, self.orthogonal)
    }
}
