//! The permutations of the variables that keep a model's bounds and rows, whatever they do to its objective.

use facetcut_engine::Model;
use facetcut_graph::{Graph, automorphisms};
use facetcut_hull::{Frame, Symmetry};
use indexmap::IndexSet;

/// They are the automorphisms of the graph that joins each row to its variables, coloured by the numbers.
pub(super) fn model_symmetries(model: &Model, frame: &Frame) -> Vec<Symmetry> {
    let mut palette = IndexSet::new();
    let mut color = |kind: u8, a: f64, b: f64| palette.insert_full((kind, (a + 0.0).to_bits(), (b + 0.0).to_bits())).0;
    let mut vertex_colors = Vec::new();
    for var in model.vars() {
        let (lower, upper) = model.bounds(var);
        vertex_colors.push(color(u8::from(model.is_integer(var)), lower, upper));
    }
    let mut terms = Vec::new();
    for row in model.rows() {
        terms.extend(row.terms().iter().map(|&(var, value)| (var.index(), vertex_colors.len(), color(2, value, 0.0))));
        vertex_colors.push(color(3, row.lower(), row.upper()));
    }
    let graph = Graph::new(vertex_colors.len(), terms.iter().map(|&(var, row, _)| (var, row)));
    let mut edge_colors = vec![0; graph.num_edges()];
    for (var, row, color) in terms {
        edge_colors[graph.edge_between(var, row).expect("it was added")] = color;
    }
    let on_coordinates = |images: Vec<usize>| {
        frame.permutation(&Vec::from_iter([0].into_iter().chain(images[..model.num_vars()].iter().map(|var| var + 1))))
    };
    automorphisms(&graph, Some(&vertex_colors), Some(&edge_colors)).generators().filter_map(on_coordinates).collect()
}
