//! The model `max w'x` with `x_u + x_v <= 1` for each conflict. A solve merges these rows into cliques first.

use facetcut_engine::{Model, Solver, Symmetry, heuristic, sum};
use facetcut_graph::{Graph, automorphisms};
use facetcut_study::{Error, Formulation, ModelSize, Purpose, Settings};

use super::{Packing, local_search};
use crate::common::{classes, indicator, may_lose_optima, ones, wants_solutions};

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
    rows.iter().for_each(|row| model.add(sum(row.iter().map(|&v| x[v])).at_most(1)));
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
        let group = automorphisms(&conflicts, Some(&classes(&packing.weights)), None);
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
    for (edge, &(u, v)) in graph.edges().iter().enumerate() {
        if is_covered[edge] {
            continue;
        }
        let (rare, common) = if graph.degree(u) <= graph.degree(v) { (u, v) } else { (v, u) };
        let around = graph.neighbors(rare).iter().zip(graph.incident_edges(rare));
        let mut gains: Vec<_> = around.map(|(&w, &edge)| (w, usize::from(!is_covered[edge]))).collect();
        let (mut clique, mut next) = (vec![rare], Some(common));
        while let Some(member) = next {
            clique.iter().filter_map(|&w| graph.edge_between(w, member)).for_each(|edge| is_covered[edge] = true);
            clique.push(member);
            gains.retain_mut(|(w, gain)| {
                graph.edge_between(*w, member).map(|edge| *gain += usize::from(!is_covered[edge])).is_some()
            });
            next =
                gains.iter().max_by_key(|&&(_, gain)| gain).map(|&(w, _)| w).filter(|_| !settings.budget.should_stop());
        }
        cliques.push(clique);
    }
    cliques
}
