//! A number or a bit for each vertex of H, in `B` blocks of 16 that the processor handles at once.

use std::array;
use std::ops::{Add, BitAnd, BitOr, Index, IndexMut, Mul, Sub};

use wide::i16x16;

pub(super) const BLOCK: usize = 16;

/// A small integer for each column. A comparison gives a mask: -1 where it holds, and 0 elsewhere.
#[derive(Clone, Copy)]
pub(super) struct Lanes<const B: usize>([i16x16; B]);

macro_rules! lane_by_lane {
    ($($(#[$attribute:meta])* $visibility:vis fn $name:ident = $operation:expr;)*) => {$(
        $(#[$attribute])*
        #[inline(always)]
        $visibility fn $name(self, other: Self) -> Self {
            let operation: fn(i16x16, i16x16) -> i16x16 = $operation;
            Self(array::from_fn(|block| operation(self.0[block], other.0[block])))
        }
    )*};
}

impl<const B: usize> Lanes<B> {
    pub(super) const ZERO: Self = Self::splat(0);

    #[inline(always)]
    pub(super) const fn splat(value: i16) -> Self {
        Self([i16x16::splat(value); B])
    }

    lane_by_lane! {
        pub(super) fn min = |a, b| a.min(b);
        pub(super) fn max = |a, b| a.max(b);
        pub(super) fn equals = |a, b| a.simd_eq(b);
        pub(super) fn exceeds = |a, b| a.simd_gt(b);
        /// Zero where the mask is set.
        pub(super) fn unless = |a, mask| a & !mask;
    }

    #[inline(always)]
    pub(super) fn shifted_right(self, bits: u32) -> Self {
        Self(array::from_fn(|block| self.0[block] >> bits))
    }

    /// For a mask: `chosen` where it is set, and `other` elsewhere.
    #[inline(always)]
    pub(super) fn select(self, chosen: Self, other: Self) -> Self {
        (chosen & self) | other.unless(self)
    }

    #[inline(always)]
    pub(super) fn least(self) -> i16 {
        self.0[1..].iter().fold(self.0[0], |a, &b| a.min(b)).reduce_min()
    }

    #[inline(always)]
    pub(super) fn largest(self) -> i16 {
        self.0[1..].iter().fold(self.0[0], |a, &b| a.max(b)).reduce_max()
    }

    /// The sum, which the caller knows to fit.
    #[inline(always)]
    pub(super) fn total(self) -> i16 {
        self.0[1..].iter().fold(self.0[0], |a, &b| a + b).reduce_add()
    }

    /// The columns at which a mask is set.
    #[inline(always)]
    pub(super) fn to_set(self) -> Set<B> {
        Set(array::from_fn(|block| self.0[block].to_bitmask() as u16))
    }
}

/// Sums saturate, so the extreme values can stand for infinity.
impl<const B: usize> Add for Lanes<B> {
    type Output = Self;
    lane_by_lane! { fn add = |a, b| a.saturating_add(b); }
}

impl<const B: usize> Sub for Lanes<B> {
    type Output = Self;
    lane_by_lane! { fn sub = |a, b| a.saturating_sub(b); }
}

impl<const B: usize> Mul for Lanes<B> {
    type Output = Self;
    lane_by_lane! { fn mul = |a, b| a * b; }
}

impl<const B: usize> BitAnd for Lanes<B> {
    type Output = Self;
    lane_by_lane! { fn bitand = |a, b| a & b; }
}

impl<const B: usize> BitOr for Lanes<B> {
    type Output = Self;
    lane_by_lane! { fn bitor = |a, b| a | b; }
}

impl<const B: usize> Index<usize> for Lanes<B> {
    type Output = i16;

    #[inline(always)]
    fn index(&self, column: usize) -> &i16 {
        &self.0[column / BLOCK].as_array()[column % BLOCK]
    }
}

impl<const B: usize> IndexMut<usize> for Lanes<B> {
    #[inline(always)]
    fn index_mut(&mut self, column: usize) -> &mut i16 {
        &mut self.0[column / BLOCK].as_mut_array()[column % BLOCK]
    }
}

/// A set of columns. It has one word for each block, so that it turns into a mask and back within the registers.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) struct Set<const B: usize>([u16; B]);

impl<const B: usize> Set<B> {
    pub(super) const EMPTY: Self = Self([0; B]);

    pub(super) fn of(columns: impl IntoIterator<Item = usize>) -> Self {
        let mut set = Self::EMPTY;
        for column in columns {
            set.insert(column);
        }
        set
    }

    #[inline(always)]
    pub(super) fn insert(&mut self, column: usize) {
        self.0[column / BLOCK] |= 1 << (column % BLOCK);
    }

    #[inline(always)]
    pub(super) fn remove(&mut self, column: usize) {
        self.0[column / BLOCK] &= !(1 << (column % BLOCK));
    }

    #[inline(always)]
    pub(super) fn contains(&self, column: usize) -> bool {
        self.0[column / BLOCK] >> (column % BLOCK) & 1 == 1
    }

    #[inline(always)]
    pub(super) fn intersection(self, other: Self) -> Self {
        Self(array::from_fn(|block| self.0[block] & other.0[block]))
    }

    #[inline(always)]
    pub(super) fn union(self, other: Self) -> Self {
        Self(array::from_fn(|block| self.0[block] | other.0[block]))
    }

    #[inline(always)]
    pub(super) fn difference(self, other: Self) -> Self {
        Self(array::from_fn(|block| self.0[block] & !other.0[block]))
    }

    #[inline(always)]
    pub(super) fn first(&self) -> Option<usize> {
        // Four blocks make a word, so that small sets are searched without a branch.
        self.0.chunks(4).enumerate().find_map(|(index, blocks)| {
            let word = blocks.iter().rev().fold(0u64, |word, &block| word << BLOCK | u64::from(block));
            (word != 0).then(|| 64 * index + word.trailing_zeros() as usize)
        })
    }

    /// The members, ascending.
    #[inline(always)]
    pub(super) fn iter(mut self) -> impl Iterator<Item = usize> {
        std::iter::from_fn(move || self.first().inspect(|&column| self.remove(column)))
    }

    /// The mask that is set at the members.
    #[inline(always)]
    pub(super) fn to_mask(self) -> Lanes<B> {
        const BITS: i16x16 =
            i16x16::from_array([1, 2, 4, 8, 16, 32, 64, 128, 256, 512, 1024, 2048, 4096, 8192, 16384, i16::MIN]);
        Lanes(array::from_fn(|block| (i16x16::splat(self.0[block] as i16) & BITS).simd_eq(BITS)))
    }
}

/// The edges from one block of columns to another: for each column of `to`, its neighbours in `from` as bits.
#[derive(Clone)]
struct Tile {
    from: usize,
    to: usize,
    bits: i16x16,
}

/// A graph on the columns.
#[derive(Clone)]
pub(super) struct Adjacency<const B: usize> {
    /// Entry `b` holds, for each column, its neighbours in block `b` as bits.
    blocks: [Lanes<B>; B],
    /// The parts of `blocks` that are not empty, if they are few. Molecules are numbered along their bonds, so theirs are.
    tiles: Option<Vec<Tile>>,
}

impl<const B: usize> Adjacency<B> {
    pub(super) fn new(arcs: &[(usize, usize)]) -> Self {
        let mut blocks = [Lanes::ZERO; B];
        for &(k, l) in arcs {
            blocks[l / BLOCK][k] |= 1 << (l % BLOCK);
        }
        let mut tiles = Vec::new();
        for (from, lanes) in blocks.iter().enumerate() {
            let all = lanes.0.iter().enumerate().map(|(to, &bits)| Tile { from, to, bits });
            tiles.extend(all.filter(|tile| tile.bits != i16x16::ZERO));
        }
        Self { blocks, tiles: (2 * tiles.len() <= B * B).then_some(tiles) }
    }

    /// The mask of a column's neighbours.
    #[inline(always)]
    pub(super) fn neighbors(&self, column: usize) -> Lanes<B> {
        let bit = Lanes::splat(1 << (column % BLOCK));
        (self.blocks[column / BLOCK] & bit).equals(bit)
    }

    /// The mask of the columns that have no neighbour in the set.
    #[inline(always)]
    pub(super) fn out_of_reach(&self, set: &Set<B>) -> Lanes<B> {
        let mut hits = Lanes::ZERO;
        if let Some(tiles) = self.tiles.as_ref().filter(|_| B > 2) {
            for tile in tiles {
                hits.0[tile.to] |= tile.bits & i16x16::splat(set.0[tile.from] as i16);
            }
        } else {
            for (&lanes, &members) in self.blocks.iter().zip(&set.0) {
                hits = hits | (lanes & Lanes::splat(members as i16));
            }
        }
        hits.equals(Lanes::ZERO)
    }
}
