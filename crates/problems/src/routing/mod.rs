//! Tours and spanning trees. Both choose links between cities, and both rule out cycles by the subtour families.

mod edge_model;
mod spanning_tree;
mod tour;
mod tour_search;
mod tree_search;
mod tsp;

use facetcut_formats::{Cities, Source, read_cities};
use facetcut_graph::Graph;
use facetcut_study::{Drawing, Entry, Panel};
use rand::{RngExt, SeedableRng};
use rand_pcg::Pcg64Mcg;

pub use spanning_tree::SpanningTree;
pub use tsp::Tsp;

/// The ends of a link, in its direction if it has one.
type Link = (usize, usize);

const FAMILIES: [Entry; 3] = [
    Entry::new("subtour-flow", "a subtour inequality for each component of the support, by one minimum-cost flow"),
    Entry::new("subtour", "subtour inequalities, exactly by minimum cuts"),
    Entry::new("blossom", "2-matching inequalities, or their like for the degree limit, exactly"),
];

/// The cities that this one is linked to, ascending, with their distances.
fn reachable(cities: &Cities, from: usize) -> impl Iterator<Item = (usize, f64)> {
    let (listed, all) =
        cities.links().map_or((&[][..], 0..cities.names().len()), |graph| (graph.neighbors(from), 0..0));
    listed.iter().copied().chain(all).filter_map(move |to| Some((to, cities.distance(from, to)?)))
}

/// The total length of links that include the fixed ones.
fn length(cities: &Cities, links: &[Link]) -> Result<f64, String> {
    let (names, is_symmetric) = (cities.names(), cities.is_symmetric());
    let is_used = |&(u, v): &Link| links.contains(&(u, v)) || is_symmetric && links.contains(&(v, u));
    if let Some(&(u, v)) = cities.fixed_links().iter().find(|link| !is_used(link)) {
        return Err(format!("the fixed edge from {} to {} is not used", names[u], names[v]));
    }
    links.iter().try_fold(0.0, |total, &(u, v)| {
        Ok(total
            + cities.distance(u, v).ok_or_else(|| format!("there is no edge from {} to {}", names[u], names[v]))?)
    })
}

/// The chosen links, among the others unless all cities are linked, and on the map if there is one.
fn drawing(title: &str, cities: &Cities, links: &[Link]) -> Drawing {
    let names = cities.names();
    let graph = cities.links().cloned().unwrap_or_else(|| Graph::new(names.len(), links.iter().copied()));
    let mut panel = Panel::new(title, graph, names.to_vec());
    panel.marked_edges = links.iter().filter_map(|&(u, v)| panel.graph.edge_between(u, v)).collect();
    panel.positions = cities.positions().to_vec();
    vec![panel]
}

/// A prism on a to f, and the triangle on x, y and z at a distance.
const ISLAND: &str = "a b 3\nb c 3\nc a 3\nd e 3\ne f 3\nf d 3\na d 1\nb e 1\nc f 1\nx y 5\ny z 5\nz x 5\n\
    a x 20\nb y 20\nc z 20\nd y 20\ne z 20\nf x 20";

/// Two far-apart triangles have subtours. Two triangles with short rungs between them have a blossom, and
/// with a third one far away the support is fractional and falls apart.
fn small_symmetric_cities(seed: u64) -> [(&'static str, Cities); 4] {
    let mut rng = Pcg64Mcg::seed_from_u64(seed);
    let points: Vec<(f64, f64)> = (0..7).map(|_| (rng.random_range(0.0..99.0), rng.random_range(0.0..99.0))).collect();
    let prism = |u: usize, v: usize| {
        if u % 3 == v % 3 {
            1.0
        } else if u / 3 == v / 3 {
            3.0
        } else {
            9.0
        }
    };
    [
        ("clusters", Cities::complete(6, |u, v| if u / 3 == v / 3 { 1.0 } else { 9.0 })),
        ("prism", Cities::complete(6, prism)),
        (
            "island",
            read_cities(&Source::from_text("island.csv", ISLAND), None).expect("the text is an edge list").value,
        ),
        ("plane", Cities::complete(7, |u, v| (points[u].0 - points[v].0).hypot(points[u].1 - points[v].1).round())),
    ]
}
