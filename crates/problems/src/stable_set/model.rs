//! The model `max w'x` with `x_u + x_v <= 1` for each conflict. A solve merges these rows into cliques first.

use facetcut_engine::{Model, Solver, Symmetry, heuristic, sum};
use facetcut_graph::{CliqueGrower, Graph, automorphisms, colors_of};
use facetcut_study::method::{check_building, may_lose_optima, stopped, wants_solutions};
use facetcut_study::{Error, Formulation, ModelSize, Purpose, Settings};

use super::{Packing, local_search};
use crate::solution::{indicator, ones};

pub(super) fn formulate<'a>(
    packing: &'a Packing,
    settings: &Settings,
    purpose: Purpose,
) -> Result<Formulation<'a>, Error> {
    let (n, count) = (packing.weights.len(), packing.num_conflicts());
    ModelSize::new(n as f64, count, 2.0 * count)
        .require_fit(settings, "try --method search or --method local-search")?;
    let conflicts = packing.conflicts.graph_of(packing.graph());
    let rows = match purpose {
        Purpose::Solve => clique_cover(&conflicts, settings),
        _ => conflicts.edges().iter().map(|&(u, v)| vec![u, v]).collect(),
    };

    let mut model = Model::new();
    let x: Vec<_> = (1..=n).map(|v| model.binary(format!("x[{v}]"))).collect();
    let first_set = || Some(packing.solution(local_search::search(packing, settings, local_search::BRIEF)));
    for row in &rows {
        check_building(&model, &settings.budget).map_err(|status| stopped(status, purpose, first_set))?;
        model.add(sum(row.iter().map(|&v| x[v])).at_most(1));
    }
    model.maximize(sum(x.iter().copied().zip(packing.weights.iter().copied())));

    let mut solver = Solver::new(model);
    if wants_solutions(purpose) {
        let rounding = heuristic("greedy", move |point, solutions| {
            solutions.offer(indicator(n, local_search::greedy(packing, |v| point.values()[v])));
        });
        let start = local_search::search(packing, settings, local_search::BRIEF);
        solver = solver.start_solution(indicator(n, start)).heuristic(rounding).without_general_heuristics();
    }
    if may_lose_optima(settings, purpose) {
        let group = automorphisms(&conflicts, Some(&colors_of(&packing.weights)), None);
        if !group.is_trivial() {
            solver = solver.symmetry(Symmetry::new(x.clone(), group));
        }
    }
    let decode = |values: &[f64]| packing.solution(ones(values));
    let formulation = Formulation::new(solver, decode, move |solution| Ok(indicator(n, packing.vertices(solution)?)));
    Ok(formulation.general_families(&["clique", "odd-hole", "zero-half"]).with_variables(x))
}

/// Maximal cliques that hold every edge. Each grows from an edge by the vertex that brings the most new edges.
fn clique_cover(graph: &Graph, settings: &Settings) -> Vec<Vec<usize>> {
    let (mut cliques, mut is_covered) = (Vec::new(), vec![false; graph.num_edges()]);
    for seed in 0..graph.num_edges() {
        if is_covered[seed] {
            continue;
        } else if settings.budget.should_stop() {
            cliques.push(<[usize; 2]>::from(graph.edges()[seed]).to_vec());
            continue;
        }
        let novelty = |edge: usize| f64::from(!is_covered[edge]);
        let mut clique = CliqueGrower::at_edge(graph, seed, novelty);
        while let Some(next) = clique.best_candidate(|next| next.weight)
            && !settings.budget.should_stop()
        {
            clique.add_vertex(graph, next.vertex, novelty);
        }
        for edge in clique.edges(graph) {
            is_covered[edge] = true;
        }
        cliques.push(clique.members().to_vec());
    }
    cliques
}
