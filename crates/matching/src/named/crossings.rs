//! Multi-layer crossing minimisation.
//!
//! A crossing involves four vertices, and a model in positions needs a row for each four positions. This one has instead
//! `o[u,v]` for `u` left of `v` in their layer, kept transitive by a row for each triple. Two edges `uv` and `u'v'` cross
//! if `o[u,u']` and `o[v,v']` differ.

use facetcut_engine::{Expr, Model, Solver, Var, sum};
use facetcut_study::method::{check_building, may_lose_optima, stopped, wants_solutions};
use facetcut_study::{Entry, Error, Formulation, ModelSize, Purpose, Settings};
use rustc_hash::FxHashMap;
use serde_json::Value;

use super::checks::{Evaluation, permutation};
use super::data::{Data, Input};
use super::shape::Shape;
use super::{Case, Definition, Recipe};
use crate::run::{Incumbent, Notation, SearchResult};

/// The passes of the heuristic, alternately down and up the layers.
const SWEEPS: usize = 24;

pub(super) const ALL: &[Definition] = &[Definition::of_recipe(
    Entry::new("crossing-minimization", "the order of each layer with the fewest crossings of edges"),
    Shape::Numbers("positions", 1),
    Recipe::Own(formulate, |case, settings| {
        Ok(SearchResult::of_heuristic(Some(barycenters(&case.data, settings)), Some(0.0), settings))
    }),
    check,
)
.reading(Input::Description, &["layers"])];

fn layers(data: &Data) -> Vec<Vec<usize>> {
    let mut layers = vec![Vec::new(); data.layers.iter().max().map_or(0, |last| last + 1)];
    for (v, &layer) in data.layers.iter().enumerate() {
        layers[layer].push(v);
    }
    layers
}

/// The edges below each layer, each from its upper end.
fn gaps(data: &Data) -> Vec<Vec<(usize, usize)>> {
    let mut gaps = vec![Vec::new(); layers(data).len()];
    for edge in data.graph.edges() {
        let (u, v) = if data.layers[edge.u] < data.layers[edge.v] { (edge.u, edge.v) } else { (edge.v, edge.u) };
        gaps[data.layers[u]].push((u, v));
    }
    gaps
}

fn pairs<T: Copy>(items: &[T]) -> impl Iterator<Item = (T, T)> + '_ {
    items.iter().enumerate().flat_map(|(at, &second)| items[..at].iter().map(move |&first| (first, second)))
}

fn crossings(data: &Data, f: &[usize]) -> f64 {
    let cross =
        |&((u, v), (w, z)): &((usize, usize), (usize, usize))| f[u] < f[w] && f[v] > f[z] || f[u] > f[w] && f[v] < f[z];
    gaps(data).iter().map(|edges| pairs(edges).filter(cross).count() as f64).sum()
}

fn check(data: &Data, f: &[usize]) -> Evaluation {
    layers(data).iter().try_for_each(|layer| permutation(&Vec::from_iter(layer.iter().map(|&v| f[v]))))?;
    Ok(crossings(data, f))
}

/// Sorts each layer by the mean position of its vertices' neighbours in the layer before.
fn barycenters(data: &Data, settings: &Settings) -> Incumbent {
    let (graph, mut layers, mut f) = (data.graph.simple(), layers(data), vec![0; data.n()]);
    for (position, &v) in layers.iter().flat_map(|layer| layer.iter().enumerate()) {
        f[v] = position;
    }
    let mut best = Incumbent { value: crossings(data, &f), mapping: f.clone() };
    for sweep in (0..SWEEPS).take_while(|_| !settings.budget.should_stop()) {
        for layer in &mut layers {
            let mean = |v: usize| {
                let before =
                    graph.neighbors(v).iter().filter(|&&u| (data.layers[u] < data.layers[v]) == (sweep % 2 == 0));
                let (count, total) = before.fold((0, 0), |(count, total), &u| (count + 1, total + f[u]));
                if count == 0 { f[v] as f64 } else { total as f64 / f64::from(count) }
            };
            layer.sort_by(|&u, &v| mean(u).total_cmp(&mean(v)));
            for (position, &v) in layer.iter().enumerate() {
                f[v] = position;
            }
        }
        layers.reverse();
        let value = crossings(data, &f);
        if value < best.value {
            best = Incumbent { value, mapping: f.clone() };
        }
    }
    best
}

fn formulate<'a>(case: &'a Case, settings: &Settings, purpose: Purpose) -> Result<Formulation<'a>, Error> {
    let (data, layers, gaps) = (&case.data, layers(&case.data), gaps(&case.data));
    let triples: f64 = layers.iter().map(|layer| (layer.len() as f64).powi(3) / 6.0).sum();
    let edge_pairs: f64 = gaps.iter().map(|edges| (edges.len() as f64).powi(2) / 2.0).sum();
    let rows = triples + 2.0 * edge_pairs;
    ModelSize::new(edge_pairs, rows, 3.0 * rows).require_fit(settings, "try --method local-search")?;

    let first_drawing = || Some(case.write(&barycenters(data, settings).mapping));
    let check = |model: &Model| {
        check_building(model, &settings.budget).map_err(|status| stopped(status, purpose, first_drawing))
    };
    let mut model = Model::new();
    let orders: Vec<(usize, usize, Var)> = layers
        .iter()
        .flat_map(|layer| pairs(layer))
        .map(|(u, v)| (u, v, model.binary(format!("o[{},{}]", u + 1, v + 1))))
        .collect();
    let both_ways = orders.iter().flat_map(|&(u, v, var)| [((u, v), Expr::from(var)), ((v, u), -var + 1)]);
    let left: FxHashMap<_, _> = both_ways.collect();
    let left = |u: usize, v: usize| left[&(u, v)].clone();
    for layer in &layers {
        for (at, &w) in layer.iter().enumerate() {
            check(&model)?;
            for (u, v) in pairs(&layer[..at]) {
                model.add((left(u, v) + left(v, w) - left(u, w)).between(0.0, 1.0));
            }
        }
    }
    let mut differences = Vec::new();
    for ((u, v), (w, z)) in gaps.iter().flat_map(|edges| pairs(edges)).filter(|((u, v), (w, z))| u != w && v != z) {
        check(&model)?;
        let crosses = model.binary(format!("y[{},{},{},{}]", u + 1, v + 1, w + 1, z + 1));
        let difference = left(u, w) - left(v, z);
        model.set_priority(crosses, -1);
        model.add(crosses.at_least(difference.clone()));
        model.add(crosses.at_least(-difference.clone()));
        differences.push((crosses, difference));
    }
    model.minimize(sum(differences.iter().map(|&(crosses, _)| crosses)));

    // The mirror image of a drawing is as good, so one order may be fixed as the heuristic has it.
    let start = wants_solutions(purpose).then(|| barycenters(data, settings).mapping);
    if let (Some(f), Some(&(u, v, var)), true) = (&start, orders.first(), may_lose_optima(settings, purpose)) {
        model.set_bounds(var, f64::from(f[u] < f[v]), f64::from(f[u] < f[v]));
    }
    let (count, decoding) = (model.num_vars(), orders.clone());
    let values = move |f: &[usize]| {
        let mut values = vec![0.0; count];
        for &(u, v, var) in &orders {
            values[var.index()] = f64::from(f[u] < f[v]);
        }
        for (crosses, difference) in &differences {
            values[crosses.index()] = difference.value(&values).abs();
        }
        values
    };
    let decode = move |values: &[f64]| {
        let mut f = vec![0; data.n()];
        for &(u, v, var) in &decoding {
            f[if values[var.index()] > 0.5 { v } else { u }] += 1;
        }
        case.write(&f)
    };
    let mut solver = Solver::new(model);
    if let Some(f) = start {
        solver = solver.start_solution(values(&f));
    }
    let encode = move |solution: &Value| Ok(values(&case.read(solution)?));
    Ok(Formulation::new(solver, decode, encode).general_families(&["zero-half"]))
}
