//! An inequality as a picture.
//!
//! Each vertex and each edge of G has coefficients on the vertices or the edges of H. Those with the same coefficients
//! share a letter in the picture of G, and each letter has a picture of H.

use facetcut_engine::{Constraint, Var};
use facetcut_study::{Drawing, Panel};

use crate::model::Variables;

/// The coefficients that one vertex or edge of G has in H.
#[derive(Default, PartialEq)]
struct Pattern {
    on_vertices: Vec<(usize, f64)>,
    on_edges: Vec<(usize, f64)>,
}

pub(crate) fn draw(variables: &Variables, inequality: &Constraint) -> Drawing {
    let (g, h, [in_g, in_h]) = (variables.g(), variables.h(), variables.names());
    let coefficient = |var: Option<Var>| inequality.terms().iter().find(|term| Some(term.0) == var).map(|term| term.1);
    let mut patterns = Vec::new();
    let mut letter_of = |pattern: Pattern| {
        let pattern = Some(pattern).filter(|pattern| *pattern != Pattern::default())?;
        let position = patterns.iter().position(|known| *known == pattern).unwrap_or(patterns.len());
        patterns.extend((position == patterns.len()).then_some(pattern));
        Some(letter(position))
    };
    let (mut vertex_texts, mut edge_texts) = (Vec::new(), Vec::new());
    for e in 0..g.num_edges() {
        let on_edges = (0..h.num_edges()).filter_map(|w| Some((w, coefficient(variables.c(e, w))?))).collect();
        let text = match variables.has_edge_pairs() {
            true => letter_of(Pattern { on_edges, ..Pattern::default() }),
            false => coefficient(variables.kept(e).next()).map(|value| value.to_string()),
        };
        edge_texts.extend(text.map(|text| (e, text)));
    }
    for i in g.vertices() {
        let on_vertices = h.vertices().filter_map(|k| Some((k, coefficient(variables.y(i, k))?))).collect();
        vertex_texts.extend(letter_of(Pattern { on_vertices, ..Pattern::default() }).map(|text| (i, text)));
    }
    let mut drawing = vec![Panel::new("G", g.clone(), in_g.clone()).annotated(vertex_texts, edge_texts)];
    for (position, Pattern { on_vertices, on_edges }) in patterns.into_iter().enumerate() {
        let title = format!("H: the coefficients of {}", letter(position));
        drawing.push(Panel::new(title, h.clone(), in_h.clone()).annotated(on_vertices, on_edges));
    }
    drawing
}

/// A to Z, and then numbers.
fn letter(position: usize) -> String {
    ('A'..='Z').nth(position).map_or_else(|| format!("#{}", position + 1), String::from)
}
