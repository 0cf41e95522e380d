//! Families for models that choose the edges of a tour or a forest.
//!
//! All are written in the edges inside a vertex set, `x(E(S))`. An arc counts as the edge between its ends, so a directed
//! tour is treated as the undirected tour that it traces.

mod blossom;
mod by_flow;
mod by_min_cut;

use std::sync::Arc;

use facetcut_engine::{Constraint, Point, Var, sum};

pub use blossom::blossom;
pub use by_flow::{subtour_check, subtour_flow};
pub use by_min_cut::subtour;

/// Values below this are LP noise.
const ZERO: f64 = 1e-7;

/// The least violation that is worth a cut.
const MIN_VIOLATION: f64 = 1e-4;

/// Binary variables that stand for the edges of a graph, and the shape that the chosen edges have in every solution.
///
/// ```
/// use facetcut_cuts::{EdgeVariables, blossom, subtour, subtour_check};
/// use facetcut_engine::{Model, Solver, sum};
///
/// // Two triangles, far apart.
/// let cost = |u: usize, v: usize| if u / 3 == v / 3 { 1.0 } else { 10.0 };
/// let mut model = Model::new();
/// let pairs = (0..6).flat_map(|u| (0..u).map(move |v| (u, v)));
/// let x: Vec<_> = pairs.map(|(u, v)| (u, v, model.binary(format!("x[{u},{v}]")))).collect();
/// for city in 0..6 {
///     model.add(sum(x.iter().filter(|e| e.0 == city || e.1 == city).map(|e| e.2)).equals(2));
/// }
/// model.minimize(sum(x.iter().map(|&(u, v, var)| (var, cost(u, v)))));
///
/// let tour = EdgeVariables::tour(6, x);
/// let solver = Solver::new(model).lazy_constraint(subtour_check(&tour));
/// let report = solver.separator(subtour(&tour)).separator(blossom(&tour)).solve()?;
/// assert_eq!(report.objective, Some(24.0));
/// # Ok::<(), facetcut_engine::ModelError>(())
/// ```
#[derive(Clone, Debug)]
pub struct EdgeVariables {
    edges: Arc<[(usize, usize, Var)]>,
    /// Each vertex's edges, as the other end and the variable.
    incident: Arc<[Vec<(usize, Var)>]>,
    shape: Shape,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Shape {
    Tour,
    Forest { max_degree: Option<usize> },
}

impl EdgeVariables {
    /// Edges or arcs that form one cycle through all of `0..num_vertices`. The model must state that each vertex meets
    /// exactly two of them: for arcs, one entering and one leaving.
    ///
    /// # Panics
    /// On a loop, or an end that is no vertex.
    pub fn tour(num_vertices: usize, edges: impl IntoIterator<Item = (usize, usize, Var)>) -> Self {
        Self::new(num_vertices, edges.into_iter().collect(), Shape::Tour)
    }

    /// Edges that form no cycle, such as those of a spanning tree. If the model allows at most `max_degree` of them at
    /// each vertex, saying so gives [`blossom`] something to work on.
    ///
    /// # Panics
    /// On a loop, or an end that is no vertex.
    pub fn forest(
        num_vertices: usize,
        edges: impl IntoIterator<Item = (usize, usize, Var)>,
        max_degree: Option<usize>,
    ) -> Self {
        Self::new(num_vertices, edges.into_iter().collect(), Shape::Forest { max_degree })
    }

    fn new(num_vertices: usize, edges: Arc<[(usize, usize, Var)]>, shape: Shape) -> Self {
        let mut incident = vec![Vec::new(); num_vertices];
        for &(u, v, var) in edges.iter() {
            assert!(u != v && u.max(v) < num_vertices, "{u}-{v} is no edge of a graph with {num_vertices} vertices");
            incident[u].push((v, var));
            incident[v].push((u, var));
        }
        Self { edges, incident: incident.into(), shape }
    }

    /// The ends and the variable of each edge, as they were given.
    pub fn edges(&self) -> &[(usize, usize, Var)] {
        &self.edges
    }

    fn num_vertices(&self) -> usize {
        self.incident.len()
    }

    /// The pairs of vertices with a positive value between them, each once with its smaller end first.
    fn support(&self, point: &Point) -> Vec<(usize, usize, f64)> {
        let positive = self.edges.iter().filter(|edge| point[edge.2] > ZERO);
        let mut support: Vec<_> = positive.map(|&(u, v, var)| (u.min(v), u.max(v), point[var])).collect();
        support.sort_by_key(|&(u, v, _)| (u, v));
        support.dedup_by(|next, kept| {
            let is_parallel = (next.0, next.1) == (kept.0, kept.1);
            kept.2 += if is_parallel { next.2 } else { 0.0 };
            is_parallel
        });
        support
    }

    fn membership(&self, set: &[usize]) -> Vec<bool> {
        let mut is_member = vec![false; self.num_vertices()];
        for &v in set.iter() {
            is_member[v] = true;
        }
        is_member
    }

    /// In a tour a set and its complement give the same inequality, and the smaller one gives it with fewer terms.
    fn smaller_side(&self, set: Vec<usize>) -> Vec<usize> {
        if self.shape != Shape::Tour || 2 * set.len() <= self.num_vertices() {
            return set;
        }
        let is_member = self.membership(&set);
        (0..self.num_vertices()).filter(|&v| !is_member[v]).collect()
    }

    /// The variables of `E(set)` that can still be 1.
    fn inside(&self, set: &[usize], point: &Point) -> Vec<Var> {
        let is_member = self.membership(set);
        let later = set.iter().flat_map(|&u| self.incident[u].iter().filter(move |&&(v, _)| u < v));
        later.filter(|&&(v, var)| is_member[v] && point.global_bounds(var).1 > 0.0).map(|&(_, var)| var).collect()
    }

    /// The inequality `x(E(S)) <= |S| - 1`, unless the set is a whole tour.
    fn elimination(&self, set: Vec<usize>, point: &Point) -> Option<Constraint> {
        let set = self.smaller_side(set);
        (set.len() > 1).then(|| sum(self.inside(&set, point)).at_most(set.len() as f64 - 1.0))
    }
}
