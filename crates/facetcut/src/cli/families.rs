//! The families of instances that `facetcut generate` writes.

use facetcut_formats::JobList;
use facetcut_graph::Graph;
use facetcut_graph::generate::*;
use facetcut_problems::Sequencing;

/// A family's arguments, with the seed. Counts are floats here, so that a size cannot overflow before it is refused.
pub(super) struct Values {
    pub(super) numbers: Vec<f64>,
    pub(super) seed: u64,
}

impl Values {
    /// An optional argument that is left out repeats the one before it.
    fn real(&self, position: usize) -> f64 {
        self.numbers[position.min(self.numbers.len() - 1)]
    }

    fn count(&self, position: usize) -> usize {
        self.real(position) as usize
    }
}

pub(super) struct Family {
    pub(super) name: &'static str,
    /// `P` and `Q` are probabilities and the others counts; one in brackets is optional.
    pub(super) parameters: &'static [&'static str],
    pub(super) summary: &'static str,
    /// About the most vertices and edges that it can have. Jobs and operations count as the vertices of a bipartite graph.
    pub(super) size: fn(&Values) -> (f64, f64),
    /// `None` if there is no such instance.
    pub(super) build: fn(&Values) -> Option<Built>,
}

pub(super) enum Built {
    Graph(Graph),
    Pair([Graph; 2]),
    Jobs(JobList),
}

fn one(graph: Graph) -> Option<Built> {
    Some(Built::Graph(graph))
}

pub(super) const FAMILIES: &[Family] = &[
    Family {
        name: "path",
        parameters: &["N"],
        summary: "the path on N vertices",
        size: |v| (v.real(0), v.real(0)),
        build: |v| one(path(v.count(0))),
    },
    Family {
        name: "cycle",
        parameters: &["N"],
        summary: "the cycle on N >= 3 vertices",
        size: |v| (v.real(0), v.real(0)),
        build: |v| one(cycle(v.count(0))).filter(|_| v.count(0) >= 3),
    },
    Family {
        name: "complete",
        parameters: &["N"],
        summary: "the complete graph on N vertices",
        size: |v| (v.real(0), v.real(0).powi(2) / 2.0),
        build: |v| one(complete(v.count(0))),
    },
    Family {
        name: "complete-bipartite",
        parameters: &["N", "[M]"],
        summary: "all edges between N vertices and M others",
        size: |v| (v.real(0) + v.real(1), v.real(0) * v.real(1)),
        build: |v| one(complete_bipartite(v.count(0), v.count(1))),
    },
    Family {
        name: "star",
        parameters: &["LEAVES"],
        summary: "a centre with this many leaves",
        size: |v| (v.real(0) + 1.0, v.real(0)),
        build: |v| one(star(v.count(0))),
    },
    Family {
        name: "wheel",
        parameters: &["RIM"],
        summary: "a hub joined to a cycle on RIM >= 3 vertices",
        size: |v| (v.real(0) + 1.0, 2.0 * v.real(0)),
        build: |v| one(wheel(v.count(0))).filter(|_| v.count(0) >= 3),
    },
    Family {
        name: "grid",
        parameters: &["ROWS", "[COLUMNS]"],
        summary: "the grid, square by default",
        size: board_size,
        build: |v| one(grid(v.count(0), v.count(1))),
    },
    Family {
        name: "torus",
        parameters: &["ROWS", "[COLUMNS]"],
        summary: "the grid that wraps around",
        size: board_size,
        build: |v| one(torus(v.count(0), v.count(1))),
    },
    Family {
        name: "queen",
        parameters: &["ROWS", "[COLUMNS]"],
        summary: "the squares of a board, adjacent by a queen's move",
        size: |v| (board_size(v).0, board_size(v).0 * (v.real(0) + v.real(1))),
        build: |v| one(queen(v.count(0), v.count(1))),
    },
    Family {
        name: "hypercube",
        parameters: &["DIMENSION"],
        summary: "the hypercube",
        size: |v| (v.real(0).exp2(), v.real(0) * v.real(0).exp2() / 2.0),
        build: |v| one(hypercube(v.count(0))),
    },
    Family {
        name: "perfect-tree",
        parameters: &["ARITY", "LEVELS"],
        summary: "the perfect tree; the root alone is one level",
        size: perfect_tree_size,
        build: |v| one(perfect_tree(v.count(0), v.count(1).checked_sub(1)?)),
    },
    Family {
        name: "petersen",
        parameters: &[],
        summary: "the Petersen graph",
        size: |_| (10.0, 15.0),
        build: |_| one(petersen()),
    },
    Family {
        name: "mycielski",
        parameters: &["K"],
        summary: "mycielK of the DIMACS set: no triangle, K + 1 colours",
        size: |v| (1.5 * v.real(0).exp2(), 1.2 * 3f64.powf(v.real(0))),
        build: |v| one(mycielski(v.count(0))),
    },
    Family {
        name: "random",
        parameters: &["N", "M"],
        summary: "a uniform graph with N vertices and M <= N(N-1)/2 edges",
        size: |v| (v.real(0), v.real(1)),
        build: |v| one(random_edges(v.count(0), v.count(1), v.seed)?),
    },
    Family {
        name: "gnp",
        parameters: &["N", "P"],
        summary: "N vertices, each edge with probability P",
        size: |v| (v.real(0), v.real(0).powi(2) * v.real(1) / 2.0),
        build: |v| one(random_with_density(v.count(0), v.real(1), v.seed)),
    },
    Family {
        name: "regular",
        parameters: &["N", "DEGREE"],
        summary: "a random regular graph; DEGREE < N, and N or DEGREE is even",
        size: |v| (v.real(0), v.real(0) * v.real(1) / 2.0),
        build: |v| one(random_regular(v.count(0), v.count(1), v.seed)?),
    },
    Family {
        name: "bipartite",
        parameters: &["N", "M", "P"],
        summary: "each edge between N vertices and M others with probability P",
        size: |v| (v.real(0) + v.real(1), v.real(0) * v.real(1) * v.real(2)),
        build: |v| one(random_bipartite(v.count(0), v.count(1), v.real(2), v.seed)),
    },
    Family {
        name: "tree",
        parameters: &["N"],
        summary: "a uniform tree on N vertices",
        size: |v| (v.real(0), v.real(0)),
        build: |v| one(random_tree(v.count(0), v.seed)),
    },
    Family {
        name: "caterpillar",
        parameters: &["N", "P"],
        summary: "a path of about N vertices, each with a leaf with probability P",
        size: |v| (4.0 * v.real(0), 4.0 * v.real(0)),
        build: |v| one(lobster(v.count(0), v.real(1), 0.0, v.seed)),
    },
    Family {
        name: "lobster",
        parameters: &["N", "P", "Q"],
        summary: "a caterpillar whose leaves have a leaf with probability Q",
        size: |v| (6.0 * v.real(0), 6.0 * v.real(0)),
        build: |v| one(lobster(v.count(0), v.real(1), v.real(2), v.seed)),
    },
    Family {
        name: "random-pair",
        parameters: &["N", "M", "[M2]"],
        summary: "a pair file for mces: two graphs on N vertices, with M and M2 <= N(N-1)/2 edges",
        size: |v| (v.real(0), v.real(1).max(v.real(2))),
        build: |v| {
            let graph = |edges: usize, seed: u64| random_edges(v.count(0), v.count(edges), seed);
            Some(Built::Pair([graph(1, v.seed)?, graph(2, !v.seed)?]))
        },
    },
    Family {
        name: "sequencing",
        parameters: &["N", "M", "P"],
        summary: "a file for sequencing: N >= 1 operations, and M jobs that each need the share P of them",
        size: |v| (v.real(0) + v.real(1), v.real(0) * v.real(1) * v.real(2)),
        build: |v| {
            (v.count(0) > 0).then(|| Built::Jobs(Sequencing::generate(v.count(0), v.count(1), v.real(2), v.seed)))
        },
    },
];

fn board_size(values: &Values) -> (f64, f64) {
    let squares = values.real(0).max(1.0) * values.real(1).max(1.0);
    (squares, 2.0 * squares)
}

fn perfect_tree_size(values: &Values) -> (f64, f64) {
    let (arity, levels) = (values.real(0), values.real(1));
    let vertices = if arity <= 1.0 { levels } else { (arity.powf(levels) - 1.0) / (arity - 1.0) };
    (vertices, vertices)
}
