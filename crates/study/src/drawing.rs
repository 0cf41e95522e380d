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
    /// Numbers of edges, each with a text to set beside it.
    pub edge_texts: Vec<(usize, String)>,
}

impl Panel {
    /// A graph with its vertices' names and nothing marked.
    pub fn new(title: impl Into<String>, graph: Graph, names: Vec<String>) -> Self {
        let (texts, positions, marked_vertices, marked_edges, edge_texts) = Default::default();
        Self { title: title.into(), graph, names, texts, positions, marked_vertices, marked_edges, edge_texts }
    }

    /// Stresses the vertices and edges with these numbers and gives them these texts. Other vertices are left blank.
    #[must_use]
    pub fn annotated<T: ToString>(
        mut self,
        vertices: impl IntoIterator<Item = (usize, T)>,
        edges: impl IntoIterator<Item = (usize, T)>,
    ) -> Self {
        self.texts = vec![String::new(); self.graph.num_vertices()];
        self.marked_vertices.clear();
        for (vertex, text) in vertices {
            self.texts[vertex] = text.to_string();
            self.marked_vertices.push(vertex);
        }
        self.edge_texts = edges.into_iter().map(|(edge, text)| (edge, text.to_string())).collect();
        self.marked_edges = self.edge_texts.iter().map(|&(edge, _)| edge).collect();
        self
    }
}
