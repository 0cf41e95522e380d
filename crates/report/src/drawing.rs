//! Paints one graph of a solution or of an inequality.

use facetcut_study::Panel;

use crate::document::escape;
use crate::layout::layout;
use crate::svg::{PALETTE, Svg};

/// Past these sizes a drawing shows nothing, and its layout takes more than a moment.
const MAX_VERTICES: usize = 1000;
const MAX_EDGES: usize = 20_000;

/// Past this many vertices, a name shows only under the pointer.
const MAX_NAMED_VERTICES: usize = 60;
const MAX_NAME_LENGTH: usize = 16;

const RADIUS: f64 = 12.0;
const MARGIN: f64 = 56.0;
const MARKED: &str = PALETTE[1];

/// The picture, or the reason why there is none.
pub(crate) fn paint(panel: &Panel) -> Result<Svg, String> {
    let graph = &panel.graph;
    let n = graph.num_vertices();
    if n > MAX_VERTICES || graph.num_edges() > MAX_EDGES {
        return Err(format!("graphs are drawn up to {MAX_VERTICES} vertices and {MAX_EDGES} edges"));
    }
    let given = panel.positions.iter().map(|&(x, y)| (x, -y));
    let (points, (width, height)) = fitted(if panel.positions.len() == n { given.collect() } else { layout(graph) });

    let mut svg = Svg::new(width, height);
    let marked_edges = panel.marked_edges.iter().filter_map(|&edge| graph.edges().get(edge));
    graph.edges().iter().for_each(|&(u, v)| svg.line(points[u], points[v], "#b4b4b4", 1.2));
    marked_edges.for_each(|&(u, v)| svg.line(points[u], points[v], MARKED, 3.5));
    for (&(u, v), text) in panel.edge_texts.iter().filter_map(|(edge, text)| Some((graph.edges().get(*edge)?, text))) {
        // The diagonals of a regular layout cross at their middles.
        let between = |from: f64, to: f64| from + 0.4 * (to - from);
        svg.push(r#"<g font-weight="bold" stroke="white" stroke-width="5" paint-order="stroke">"#.to_owned());
        svg.text((between(points[u].0, points[v].0), between(points[u].1, points[v].1) + 4.0), "middle", text);
        svg.push("</g>".to_owned());
    }
    for (v, &(x, y)) in points.iter().enumerate() {
        let name = panel.names.get(v).map_or("", String::as_str);
        let fill = if panel.marked_vertices.contains(&v) { "#f9d3b4" } else { "#fff" };
        svg.push(format!(
            r##"<g><title>{}</title><circle cx="{x:.1}" cy="{y:.1}" r="{RADIUS}" fill="{fill}" stroke="#444"/>"##,
            escape(name)
        ));
        let inside = panel.texts.get(v).map_or(name, String::as_str);
        svg.text((x, y + 4.0), "middle", &shortened(inside));
        if n <= MAX_NAMED_VERTICES && inside != name {
            svg.push(format!(
                r#"<g fill="{}" font-size="10" stroke="white" stroke-width="3" paint-order="stroke">"#,
                PALETTE[0]
            ));
            svg.text((x + 0.8 * RADIUS, y - RADIUS), "start", &shortened(name));
            svg.push("</g>".to_owned());
        }
        svg.push("</g>".to_owned());
    }
    Ok(svg)
}

fn shortened(name: &str) -> String {
    name.chars().take(MAX_NAME_LENGTH).chain(name.chars().nth(MAX_NAME_LENGTH).map(|_| '…')).collect()
}

/// The points moved into a canvas that leaves each vertex room, and that canvas's size.
fn fitted(points: Vec<(f64, f64)>) -> (Vec<(f64, f64)>, (f64, f64)) {
    let side = (64.0 * (points.len() as f64).sqrt()).max(400.0);
    let range = |coordinate: fn(&(f64, f64)) -> f64| {
        let least = points.iter().map(coordinate).reduce(f64::min).unwrap_or(0.0);
        (least, points.iter().map(coordinate).fold(least, f64::max) - least)
    };
    let ((left, width), (top, height)) = (range(|point| point.0), range(|point| point.1));
    let scale = side / width.max(height).max(f64::EPSILON);
    let placed = points.iter().map(|(x, y)| (MARGIN + scale * (x - left), MARGIN + scale * (y - top)));
    (placed.collect(), (scale * width + 2.0 * MARGIN, scale * height + 2.0 * MARGIN))
}
