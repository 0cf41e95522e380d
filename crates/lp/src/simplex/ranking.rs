//! Finds the item of greatest merit without reading them all.
//!
//! Each block of items keeps an upper bound on its merits. Changing a merit can only raise the bound; a search reads
//! just the blocks whose bound beats the best so far, and makes their bounds tight.

use std::marker::PhantomData;

use crate::index::Idx;
use crate::sparse::{footprint, refill};

const BLOCK: usize = 32;

#[derive(Clone, Debug, Default)]
pub(super) struct Ranking<I> {
    merits: Vec<[f64; BLOCK]>,
    ceilings: Vec<f64>,
    item_type: PhantomData<I>,
}

footprint!([I] Ranking<I>: merits, ceilings);

/// Unlike `f64::max` this is one instruction. It returns `first` if `second` is not a number.
#[inline]
pub(super) fn larger(first: f64, second: f64) -> f64 {
    if second > first { second } else { first }
}

impl<I: Idx> Ranking<I> {
    /// Gives `len` items the merit zero, which keeps them from being chosen.
    pub(super) fn reset(&mut self, len: usize) {
        refill(&mut self.merits, len.div_ceil(BLOCK), [0.0; BLOCK]);
        refill(&mut self.ceilings, len.div_ceil(BLOCK), 0.0);
    }

    pub(super) fn copy_from(&mut self, other: &Self) {
        self.merits.clone_from(&other.merits);
        self.ceilings.clone_from(&other.ceilings);
    }

    #[inline]
    pub(super) fn set(&mut self, item: I, merit: f64) {
        let item = item.index();
        self.merits[item / BLOCK][item % BLOCK] = merit;
        let ceiling = &mut self.ceilings[item / BLOCK];
        *ceiling = larger(*ceiling, merit);
    }

    pub(super) fn best(&mut self) -> Option<I> {
        let (mut best_block, mut best_merit) = (None, 0.0);
        for (block, ceiling) in self.ceilings.iter_mut().enumerate() {
            if *ceiling > best_merit {
                let quads = self.merits[block].as_chunks::<4>().0.iter();
                let lanes = quads.fold([0.0; 4], |lanes, quad| std::array::from_fn(|k| larger(lanes[k], quad[k])));
                *ceiling = lanes.into_iter().fold(0.0, larger);
                if *ceiling > best_merit {
                    (best_block, best_merit) = (Some(block), *ceiling);
                }
            }
        }
        let block = best_block?;
        Some(I::new(block * BLOCK + self.merits[block].iter().position(|&merit| merit == best_merit)?))
    }
}
