//! The columns and rows from which a linear program is made.

/// A variable: its cost and bounds. Its coefficients come with the rows.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Column {
    /// The coefficient in the objective, which is minimised.
    pub cost: f64,
    /// The lower bound, or minus infinity.
    pub lower: f64,
    /// The upper bound, or infinity.
    pub upper: f64,
}

impl Column {
    /// A column with this cost and these bounds.
    pub fn new(cost: f64, lower: f64, upper: f64) -> Self {
        Self { cost, lower, upper }
    }
}

/// A batch of rows `lower <= a'x <= upper`.
#[derive(Clone, Debug, Default)]
pub struct Rows {
    bounds: Vec<(f64, f64)>,
    ends: Vec<usize>,
    terms: Vec<(usize, f64)>,
}

impl Rows {
    /// An empty batch.
    pub fn new() -> Self {
        Self::default()
    }

    /// Appends a row given as (column, coefficient) pairs in any order. Terms of one column add up.
    pub fn push(&mut self, lower: f64, upper: f64, terms: impl IntoIterator<Item = (usize, f64)>) {
        self.terms.extend(terms);
        self.ends.push(self.terms.len());
        self.bounds.push((lower, upper));
    }

    /// The number of rows.
    pub fn len(&self) -> usize {
        self.bounds.len()
    }

    /// Whether the batch holds no row.
    pub fn is_empty(&self) -> bool {
        self.bounds.is_empty()
    }

    /// Empties the batch and keeps its memory.
    pub fn clear(&mut self) {
        self.bounds.clear();
        self.ends.clear();
        self.terms.clear();
    }

    /// Each row's lower bound, upper bound and terms, as they were pushed.
    pub fn iter(&self) -> impl Iterator<Item = (f64, f64, &[(usize, f64)])> {
        let starts = std::iter::once(&0).chain(&self.ends);
        let terms = starts.zip(&self.ends).map(|(&start, &end)| &self.terms[start..end]);
        self.bounds.iter().zip(terms).map(|(&(lower, upper), terms)| (lower, upper, terms))
    }
}
