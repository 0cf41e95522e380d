//! A branching rule for the largest stable set: take the fractional vertex with the most weight around it, and either
//! leave it out, or put it in and leave out all its neighbours.
//!
//!     cargo run --release --example branching_rule

use facetcut::graph::{Graph, generate};
use facetcut::{BoundChange, Branching, Model, ModelError, Report, Solver, branching_rule, sum};

fn largest_stable_set(graph: &Graph) -> Result<Report, ModelError> {
    let mut model = Model::new();
    let x: Vec<_> = graph.vertices().map(|v| model.binary(format!("x[{v}]"))).collect();
    for &(u, v) in graph.edges() {
        model.add((x[u] + x[v]).at_most(1));
    }
    model.maximize(sum(&x));

    let crowded = branching_rule("crowded", |point| {
        let around = |v: usize| graph.neighbors(v).iter().map(|&w| point[x[w]]).sum::<f64>();
        let fractional = graph.vertices().filter(|&v| point.is_fractional(x[v]));
        let v = fractional.max_by(|&a, &b| around(a).total_cmp(&around(b)))?;
        let leave_out = |&w: &usize| BoundChange::at_most(x[w], 0.0);
        let put_in = graph.neighbors(v).iter().map(leave_out).chain([BoundChange::at_least(x[v], 1.0)]);
        Some(Branching::new(vec![leave_out(&v)], put_in.collect()))
    });
    Solver::new(model).branching_rule(crowded).solve()
}

fn main() -> Result<(), ModelError> {
    let report = largest_stable_set(&generate::torus(5, 7))?;
    println!("{}: {:?} vertices, after {} nodes", report.status, report.objective, report.nodes);
    Ok(())
}

#[test]
fn the_rule_branches_and_finds_two_vertices_in_each_pentagon_of_a_torus() {
    let report = largest_stable_set(&generate::torus(5, 7)).unwrap();
    assert_eq!(report.objective, Some(14.0));
    assert!(report.plugins.iter().any(|plugin| plugin.name == "crowded" && plugin.added > 0));
}
