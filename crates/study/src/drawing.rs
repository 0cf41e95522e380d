//! A picture of a solution, as data. Reports lay it out and paint it.

use facetcut_graph::Graph;

/// A picture of a solution: graphs side by side.
pub type Drawing = Vec<Panel>;

/// One graph of a [`Drawing`]. Each list is empty or has an entry for each vertex, unless it says otherwise.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Panel {
    /// The caption.
    pub title: String,
    /// What is drawn.
    pub graph: Graph,
    /// The vertices' names in the user's file.
    pub names: Vec<String>,
    /// The text inside each vertex, such as its label.
    pub texts: Vec<String>,
    /// Where the vertices lie; left empty, a layout is computed.
    pub positions: Vec<(f64, f64)>,
    /// The vertices to stress.
    pub marked_vertices: Vec<usize>,
    /// The numbers of the edges to stress.
    pub marked_edges: Vec<usize>,
}

impl Panel {
    /// A graph with its vertices' names and nothing marked.
    pub fn new(title: impl Into<String>, graph: Graph, names: Vec<String>) -> Self {
        let (texts, positions, marked_vertices, marked_edges) = Default::default();
        Self { title: title.into(), graph, names, texts, positions, marked_vertices, marked_edges }
    }
}
