//! The families that need no randomness.

use crate::Graph;

/// The path `0, 1, ..., n - 1`.
pub fn path(n: usize) -> Graph {
    Graph::new(n, (1..n).map(|v| (v - 1, v)))
}

/// The cycle `0, 1, ..., n - 1`. Below three vertices it is a path.
pub fn cycle(n: usize) -> Graph {
    Graph::new(n, (0..n).map(|v| (v, (v + 1) % n)))
}

/// The complete graph on `n` vertices.
pub fn complete(n: usize) -> Graph {
    Graph::new(n, pairs(n))
}

/// The complete bipartite graph between the first `left` vertices and the next `right`.
pub fn complete_bipartite(left: usize, right: usize) -> Graph {
    Graph::new(left + right, (0..left).flat_map(|u| (0..right).map(move |v| (u, left + v))))
}

/// Vertex 0 joined to `leaves` others.
pub fn star(leaves: usize) -> Graph {
    complete_bipartite(1, leaves)
}

/// Vertex 0 joined to a cycle on `rim` others.
pub fn wheel(rim: usize) -> Graph {
    Graph::new(rim + 1, (1..=rim).flat_map(|v| [(0, v), (v, v % rim + 1)]))
}

/// The grid, numbered row by row.
pub fn grid(rows: usize, columns: usize) -> Graph {
    cartesian_product(&path(rows), &path(columns))
}

/// The grid whose rows and columns wrap around.
pub fn torus(rows: usize, columns: usize) -> Graph {
    cartesian_product(&cycle(rows), &cycle(columns))
}

/// The hypercube: two vertices are adjacent if their numbers differ in one bit.
pub fn hypercube(dimension: usize) -> Graph {
    (0..dimension).fold(path(1), |cube, _| cartesian_product(&cube, &path(2)))
}

/// The tree in which each vertex above the given `depth` has `arity` children, numbered level by level from the root.
pub fn perfect_tree(arity: usize, depth: usize) -> Graph {
    let n = (0..depth).fold(1, |subtree, _| 1 + arity * subtree);
    Graph::new(n, (1..n).map(|v| ((v - 1) / arity, v)))
}

/// The Petersen graph.
pub fn petersen() -> Graph {
    Graph::new(10, (0..5).flat_map(|v| [(v, (v + 1) % 5), (v, v + 5), (v + 5, (v + 2) % 5 + 5)]))
}

/// The triangle-free graph of chromatic number `k + 1` that the DIMACS set calls `myciel<k>`; an edge for `k <= 1`.
pub fn mycielski(k: usize) -> Graph {
    (1..k).fold(path(2), |graph, _| {
        let n = graph.num_vertices();
        let copies = graph.edges().iter().flat_map(|&(u, v)| [(u, v), (u, n + v), (n + u, v)]);
        Graph::new(2 * n + 1, copies.chain((n..2 * n).map(|shadow| (shadow, 2 * n))))
    })
}

/// The squares of a board, numbered row by row, adjacent if queens on them attack each other.
pub fn queen(rows: usize, columns: usize) -> Graph {
    let attacked = move |square: usize| {
        let (row, column) = (square / columns, square % columns);
        [(0, 1), (1, -1), (1, 0), (1, 1)].into_iter().flat_map(move |(down, right): (usize, isize)| {
            let step = move |&(row, column): &(usize, usize)| {
                Some((row + down, column.checked_add_signed(right)?)).filter(|&(r, c)| r < rows && c < columns)
            };
            std::iter::successors(step(&(row, column)), step).map(move |(r, c)| (square, r * columns + c))
        })
    };
    Graph::new(rows * columns, (0..rows * columns).flat_map(attacked))
}

pub(super) fn pairs(n: usize) -> impl Iterator<Item = (usize, usize)> {
    (0..n).flat_map(move |u| (u + 1..n).map(move |v| (u, v)))
}

fn cartesian_product(outer: &Graph, inner: &Graph) -> Graph {
    let width = inner.num_vertices();
    let along = outer.vertices().flat_map(|a| inner.edges().iter().map(move |(u, v)| (a * width + u, a * width + v)));
    let across = outer.edges().iter().flat_map(|(a, b)| inner.vertices().map(move |v| (a * width + v, b * width + v)));
    Graph::new(outer.num_vertices() * width, along.chain(across))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn families_have_their_known_sizes() {
        let sizes = [
            (path(5), 5, 4),
            (cycle(5), 5, 5),
            (complete(6), 6, 15),
            (complete_bipartite(2, 3), 5, 6),
            (star(4), 5, 4),
            (wheel(5), 6, 10),
            (grid(3, 4), 12, 17),
            (torus(3, 4), 12, 24),
            (hypercube(4), 16, 32),
            (perfect_tree(3, 2), 13, 12),
            (petersen(), 10, 15),
            (mycielski(4), 23, 71),
            (queen(8, 12), 96, 1368),
        ];
        for (index, (graph, vertices, edges)) in sizes.into_iter().enumerate() {
            assert_eq!((graph.num_vertices(), graph.num_edges()), (vertices, edges), "family {index}");
            assert!(graph.is_connected(), "family {index}");
        }
        assert_eq!(mycielski(5).triangles().count() + petersen().triangles().count(), 0);
    }
}
