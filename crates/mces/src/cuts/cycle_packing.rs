//! The cycle-packing inequalities. If the edges `E'` of the source are `g` edge-disjoint cycles of one length, and the
//! target holds at most `b` such cycles, then
//!
//! ```text
//! (73)  c(E', all edges) <= |E'| - (g - b)
//! ```
//!
//! and (71) follows for all of the source's edges. With `b = 0` each cycle gives an inequality of its own; those are the
//! a-priori members. Otherwise one large packing is, and further ones are taken greedily by how little each cycle loses.

use facetcut_engine::{Cuts, sum};

use super::{MIN_VIOLATION, Members, Routine, Sample};
use crate::cycles::{Cycles, LENGTHS};
use crate::view::View;

pub(super) fn prepare(view: View) -> Routine {
    let (source, target) = (&view.source().graph, &view.target().graph);
    let lengths = LENGTHS.map(|length| {
        let cycles = Cycles::new(source, length);
        let largest = cycles.packing(|_| Some(0.0)).into_iter().map(<[usize]>::to_vec).collect();
        OneLength { cycles, largest, capacity: Cycles::new(target, length).capacity(target) }
    });
    Box::new(move |sample, cuts| {
        let kept = sample.kept();
        lengths.iter().for_each(|length| length.separate(sample, &kept, cuts));
    })
}

struct OneLength {
    cycles: Cycles,
    /// The largest packing that was found in the source.
    largest: Vec<Vec<usize>>,
    /// No packing in the target is larger.
    capacity: usize,
}

impl OneLength {
    fn separate(&self, sample: Sample, kept: &[f64], cuts: &mut Cuts) {
        let loss = |cycle: &[usize]| cycle.iter().map(|&e| 1.0 - kept[e]).sum::<f64>();
        let mut offer = |packing: &[&[usize]]| {
            let whole: f64 = packing.iter().map(|cycle| 1.0 - loss(cycle)).sum();
            if whole > self.capacity as f64 + MIN_VIOLATION {
                let edges = packing.concat();
                let limit = edges.len() + self.capacity - packing.len();
                cuts.offer(sum(edges.into_iter().flat_map(|e| sample.view.kept(e))).at_most(limit));
            }
        };
        if self.capacity == 0 {
            return self.cycles.iter().for_each(|cycle| offer(&[cycle]));
        }
        offer(&self.largest.iter().map(Vec::as_slice).collect::<Vec<_>>());
        if sample.members == Members::All {
            offer(&self.cycles.packing(|cycle| Some(loss(cycle)).filter(|&loss| loss < 1.0)));
        }
    }
}
