//! The star inequalities. For `I` in `N(i)` and `K` in `N(k)`,
//!
//! ```text
//! (33)  c(i-I, k-K) <= min(|I|, |K|) y_ik + y(i, K)
//! ```
//!
//! and (34) is its mirror image. With `|I| >= |K|` it is a sum of rows (16). Otherwise the violation is the weight of the
//! block `I x K` less a price `y_ik` for each of its rows and `y_il` for each of its columns. A line that does not earn
//! its price is in no best block, and after removing those the subsets of what is left are few.

use facetcut_engine::{Cuts, sum};

use super::{MIN_VIOLATION, Members, NOISE, Sample, term};

/// The subsets of up to this many rows are all tried. Beyond that, the rows that earn their price are taken together.
const MAX_ENUMERATED: usize = 8;

/// Neighbours, each with the edge that leads to it.
type Spokes = Vec<(usize, usize)>;

pub(super) fn separate(sample: Sample, cuts: &mut Cuts) {
    let (source, target) = (sample.view.source(), sample.view.target());
    let (mut rows, mut columns) = (Spokes::new(), Spokes::new());
    for i in source.graph.vertices().filter(|&i| source.graph.degree(i) > 0).take_while(|_| sample.has_time()) {
        for k in target.graph.vertices() {
            rows.clear();
            rows.extend(source.star(i));
            columns.clear();
            columns.extend(target.star(k));
            let block = Block { sample, i, k };
            let is_a_priori = rows.len() < columns.len();
            if is_a_priori {
                block.offer(&rows, &columns, cuts);
            }
            if sample.members == Members::All {
                block.shrink(&mut rows, &mut columns);
                block.offer(&rows, &columns, cuts);
            }
        }
    }
}

/// The stars at `i` and `k`.
struct Block<'a> {
    sample: Sample<'a>,
    i: usize,
    k: usize,
}

impl Block<'_> {
    /// What a column brings to these rows, less its price.
    fn surplus(&self, rows: impl Iterator<Item = (usize, usize)>, (l, w): (usize, usize)) -> f64 {
        rows.map(|(_, e)| self.sample.c(e, w)).sum::<f64>() - self.sample.y(self.i, l)
    }

    /// Leaves the most violated block.
    fn shrink(&self, rows: &mut Spokes, columns: &mut Spokes) {
        let row_price = self.sample.y(self.i, self.k);
        let earning = |rows: &Spokes, columns: &mut Spokes| {
            columns.retain(|&column| self.surplus(rows.iter().copied(), column) > NOISE);
        };
        loop {
            let before = rows.len();
            earning(rows, columns);
            rows.retain(|&(_, e)| columns.iter().map(|&(_, w)| self.sample.c(e, w)).sum::<f64>() > row_price + NOISE);
            if rows.len() == before {
                break;
            }
        }
        if (2..=MAX_ENUMERATED).contains(&rows.len()) {
            let members =
                |subset: u32| rows.iter().enumerate().filter(move |(r, _)| subset >> r & 1 == 1).map(|r| *r.1);
            let violation = |subset: u32| {
                let earned: f64 = columns.iter().map(|&column| self.surplus(members(subset), column).max(0.0)).sum();
                earned - row_price * f64::from(subset.count_ones())
            };
            let subsets = (1..1 << rows.len()).map(|subset| (violation(subset), subset));
            let (_, best) = subsets.fold((0.0, 0), |best, next| if next.0 > best.0 { next } else { best });
            *rows = members(best).collect();
            earning(rows, columns);
        }
    }

    fn offer(&self, rows: &Spokes, columns: &Spokes, cuts: &mut Cuts) {
        let (view, smaller) = (self.sample.view, rows.len().min(columns.len()));
        let earned: f64 = columns.iter().map(|&column| self.surplus(rows.iter().copied(), column)).sum();
        if earned - smaller as f64 * self.sample.y(self.i, self.k) > MIN_VIOLATION {
            let edges = sum(rows.iter().flat_map(|&(_, e)| columns.iter().filter_map(move |&(_, w)| view.c(e, w))));
            let next_to_k = sum(columns.iter().filter_map(|&(l, _)| view.y(self.i, l)));
            cuts.offer(edges.at_most(next_to_k + sum(term(view.y(self.i, self.k), smaller))));
        }
    }
}
