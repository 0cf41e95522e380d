//! The relaxation of model F2 for S-labeling (Sinnl, "Algorithmic expedients for the S-labeling problem"), a 0/1
//! program that is primal and dual degenerate. The benchmarks use it too.

use facetcut_lp::{Column, Rows};

/// The program of the grid with `side` vertices a side. Column `v * n + k` gives vertex `v` the label `k + 1`.
pub(crate) fn grid_labeling(side: usize) -> (Vec<Column>, Rows) {
    let order = side * side;
    let across = (0..order).filter(|vertex| (vertex + 1) % side != 0).map(|vertex| (vertex, vertex + 1));
    let edges = across.chain((0..order - side).map(|vertex| (vertex, vertex + side)));
    let mut columns = vec![Column::new(0.0, 0.0, 1.0); order * order];
    let mut rows = Rows::new();
    for line in 0..order {
        rows.push(1.0, 1.0, (0..order).map(|label| (line * order + label, 1.0)));
        rows.push(1.0, 1.0, (0..order).map(|vertex| (vertex * order + line, 1.0)));
    }
    for (tail, head) in edges {
        let first = columns.len();
        columns.extend((1..=order).map(|label| Column::new(label as f64, 0.0, 1.0)));
        rows.push(1.0, 1.0, (first..columns.len()).map(|column| (column, 1.0)));
        for label in 0..order {
            let terms = [(first + label, 1.0), (tail * order + label, -1.0), (head * order + label, -1.0)];
            rows.push(f64::NEG_INFINITY, 0.0, terms);
        }
    }
    (columns, rows)
}
