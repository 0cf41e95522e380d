//! The k-TSP: a cycle of `k` positions is mapped into the graph.

use facetcut_study::Error;

use super::checks::{Evaluation, largest, one_to_one, require};
use super::data::{DIRECTED, Data, LENGTH};
use super::shape::Shape;
use super::{Definition, PROPAGATION};
use crate::builder::Symmetry;
use crate::{GraphMatching, Objective};

const CYCLE: Definition = Definition::new("k-cycle", "a cycle through k vertices", Shape::Tour, cycle, |data, tour| {
    steps(data, tour).map(|_| 0.0)
})
.taking(&[LENGTH, DIRECTED])
.with_methods(PROPAGATION);

const SUM: Definition = Definition::new(
    "k-tsp",
    "the shortest cycle through k vertices",
    Shape::Tour,
    |data| Ok(weighted_cycle(data)?.minimize(Objective::P2)),
    |data, tour| Ok(steps(data, tour)?.iter().sum()),
)
.weighted()
.taking(&[LENGTH, DIRECTED]);

const BOTTLENECK: Definition = Definition::new(
    "bottleneck-k-tsp",
    "the cycle through k vertices whose longest edge is shortest",
    Shape::Tour,
    |data| Ok(weighted_cycle(data)?.minimize(Objective::P1)),
    check_bottleneck,
)
.weighted()
.taking(&[LENGTH, DIRECTED])
.with_methods(PROPAGATION);

pub(super) const ALL: &[Definition] = &[
    CYCLE,
    CYCLE.induced().renamed("induced-k-cycle", "a cycle through k vertices without a chord"),
    SUM,
    SUM.induced().renamed("induced-k-tsp", "the shortest cycle through k vertices without a chord"),
    BOTTLENECK,
    BOTTLENECK.induced().renamed("induced-bottleneck-k-tsp", "bottleneck-k-tsp without a chord"),
];

fn cycle(data: &Data) -> Result<GraphMatching<'_>, Error> {
    let (k, shortest) = (data.length, if data.graph.is_directed() { 2 } else { 3 });
    if k < shortest {
        return Err(Error::Usage(format!("a cycle has at least {shortest} vertices, and {k} are asked for")));
    }
    let positions = data.graph.alike(k, (0..k).map(|position| (position, (position + 1) % k, 1.0)));
    let matching = GraphMatching::new(positions, &data.graph).injective().symmetry(Symmetry::Rotation);
    Ok(matching.when(data.is_induced, GraphMatching::induced))
}

fn weighted_cycle(data: &Data) -> Result<GraphMatching<'_>, Error> {
    Ok(cycle(data)?.edge_costs(|_, u, v| data.graph.weight(u, v).unwrap_or(0.0)))
}

/// The length of each step of a tour.
fn steps(data: &Data, tour: &[usize]) -> Result<Vec<f64>, String> {
    one_to_one(tour)?;
    let inner = data.graph.edges().iter().filter(|edge| tour.contains(&edge.u) && tour.contains(&edge.v));
    let steps: Option<_> = (0..tour.len()).map(|at| data.graph.weight(tour[at], tour[(at + 1) % tour.len()])).collect();
    let steps = steps.ok_or("a step of the tour is no edge")?;
    require(!data.is_induced || inner.count() == tour.len(), "the tour has a chord")?;
    require(tour.len() > 2 || data.graph.is_directed(), "the tour uses an edge twice")?;
    Ok(steps)
}

fn check_bottleneck(data: &Data, tour: &[usize]) -> Evaluation {
    steps(data, tour).map(largest)
}
