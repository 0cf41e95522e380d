//! The checker of MCES certificates, on a triangle and a square. They have two edges in common.

use facetcut_check::Certificate;
use facetcut_check::mces::{Edge, Graph, check};

pub fn certificate(bytes: &[u8]) {
    let graph = |size: usize, edges: &[(usize, usize)]| Graph {
        vertices: ["1", "2", "3", "4"][..size].iter().map(|&name| (name, "")).collect(),
        edges: edges.iter().map(|&ends| Edge { ends, label: "", millionths: 1_000_000 }).collect(),
    };
    let graphs = [graph(3, &[(0, 1), (0, 2), (1, 2)]), graph(4, &[(0, 1), (0, 3), (1, 2), (2, 3)])];
    if let Ok(proved) = check(&graphs, &mut Certificate::new(bytes)) {
        assert!(proved.objective <= Some(2.into()) && proved.bound >= Some(2.into()));
    }
}
