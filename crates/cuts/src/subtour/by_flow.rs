//! One subtour inequality for each component of the point's support, found by one minimum-cost flow.
//!
//! At an integer point this finds a violated inequality whenever there is one, so it is a complete lazy check. At a
//! fractional point with a connected support it finds nothing, even if some set is violated.

use facetcut_engine::{Cuts, LazyConstraint, Point, Separator, Var, separator};
use facetcut_graph::flow_components;

use super::EdgeVariables;

const NAME: &str = "subtour-flow";

/// Only a value above this joins its ends. It is well above the tolerance of integrality, so that a point that counts as
/// integer has the components of its rounding.
const JOINING_VALUE: f64 = 1e-4;

/// The family `subtour-flow`.
pub fn subtour_flow(edges: &EdgeVariables) -> impl Separator + use<> {
    let edges = edges.clone();
    separator(NAME, move |point, cuts| offer_components(&edges, point, cuts))
}

/// The lazy constraint that rules out subtours and cycles. It is [`subtour_flow`] at integer points, and leaves
/// fractional points to the families that are on.
pub fn subtour_check(edges: &EdgeVariables) -> impl LazyConstraint + use<> {
    Check(edges.clone())
}

struct Check(EdgeVariables);

impl LazyConstraint for Check {
    fn name(&self) -> &str {
        NAME
    }

    fn enforce(&mut self, point: &Point, rows: &mut Cuts) {
        if !self.0.edges.iter().any(|edge| point.is_fractional(edge.2)) {
            offer_components(&self.0, point, rows);
        }
    }

    fn locked_variables(&self) -> Option<Vec<Var>> {
        Some(self.0.edges.iter().map(|edge| edge.2).collect())
    }
}

fn offer_components(edges: &EdgeVariables, point: &Point, cuts: &mut Cuts) {
    let joining = edges.edges.iter().filter(|edge| point[edge.2] > JOINING_VALUE).map(|&(u, v, _)| (u, v));
    for component in flow_components::connected(edges.num_vertices(), joining) {
        if let Some(cut) = edges.elimination(component, point) {
            cuts.offer(cut);
        }
    }
}
