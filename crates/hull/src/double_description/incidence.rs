//! Which rays lie on which constraints, and from that which rays are adjacent.
//!
//! The neighbours of a ray `r` are the rays whose set of tight constraints in common with `r` is maximal. In a space of
//! `n` dimensions they have at least `n - 2` in common, and few rays do. Those are found by counting misses for 256
//! rays at once, with each bit of the counters in words of its own. This is the inner loop of every hull, so it works on
//! raw words.

use facetcut_graph::set_bits;

const BITS: usize = u64::BITS as usize;
const LANES: usize = 4;

/// One bit for each of 256 rays.
type Block = [u64; LANES];

/// A row of bits for each ray.
pub(super) struct Incidence {
    words_per_ray: usize,
    words: Vec<u64>,
}

impl Incidence {
    /// Each of the first rays lies on all of the first constraints but its own.
    pub(super) fn of_simplex(rays: usize, constraints: usize) -> Self {
        let words_per_ray = constraints.div_ceil(BITS);
        let mut incidence = Self { words_per_ray, words: vec![0; rays * words_per_ray] };
        for ray in 0..rays {
            (0..rays).filter(|&other| other != ray).for_each(|constraint| incidence.set_tight(ray, constraint));
        }
        incidence
    }

    pub(super) fn bytes_per_ray(&self) -> usize {
        self.words_per_ray * size_of::<u64>()
    }

    pub(super) fn set_tight(&mut self, ray: usize, constraint: usize) {
        self.words[ray * self.words_per_ray + constraint / BITS] |= 1 << (constraint % BITS);
    }

    /// Adds a ray that lies on the constraints which these two have in common.
    pub(super) fn push_common(&mut self, first: usize, second: usize) {
        for word in 0..self.words_per_ray {
            self.words.push(self.row(first)[word] & self.row(second)[word]);
        }
    }

    pub(super) fn swap_remove(&mut self, ray: usize) {
        let last = self.words.len() - self.words_per_ray;
        self.words.copy_within(last.., ray * self.words_per_ray);
        self.words.truncate(last);
    }

    /// The transposed matrix for the first constraints.
    pub(super) fn columns(&self, constraints: usize) -> Columns {
        let (rays, words) = (self.words.len() / self.words_per_ray, constraints.div_ceil(BITS));
        let mut blocks = vec![[0; LANES]; rays.div_ceil(BITS * LANES) * words * BITS];
        for (group, rows) in self.words.chunks(BITS * self.words_per_ray).enumerate() {
            for word in 0..words {
                let mut square = [0; BITS];
                square.iter_mut().zip(rows.chunks(self.words_per_ray)).for_each(|(entry, row)| *entry = row[word]);
                transpose(&mut square);
                let start = (group / LANES * words + word) * BITS;
                blocks[start..].iter_mut().zip(square).for_each(|(block, column)| block[group % LANES] = column);
            }
        }
        Columns { words, blocks }
    }

    #[inline]
    fn row(&self, ray: usize) -> &[u64] {
        &self.words[ray * self.words_per_ray..][..self.words_per_ray]
    }
}

/// For each block of rays, and in it for each constraint, the rays that lie on it.
pub(super) struct Columns {
    /// The words of a row that are in use.
    words: usize,
    blocks: Vec<Block>,
}

impl Columns {
    /// What it took to build.
    pub(super) fn work(&self) -> usize {
        4 * LANES * self.blocks.len()
    }
}

/// The search for neighbours, with its work space.
pub(super) struct Neighbors<'a> {
    incidence: &'a Incidence,
    columns: &'a Columns,
    least_in_common: usize,
    tight: Vec<usize>,
    /// Rays, each after the number of constraints in common.
    candidates: Vec<(u32, usize)>,
    common: Vec<u64>,
    found: Vec<usize>,
    work: usize,
}

impl<'a> Neighbors<'a> {
    pub(super) fn new(incidence: &'a Incidence, columns: &'a Columns, least_in_common: usize) -> Self {
        let (tight, candidates, common, found) = Default::default();
        Self { incidence, columns, least_in_common, tight, candidates, common, found, work: 0 }
    }

    pub(super) fn work(&self) -> usize {
        self.work
    }

    /// The rays that are adjacent to this one.
    pub(super) fn of(&mut self, ray: usize) -> impl Iterator<Item = usize> + '_ {
        let own = &self.incidence.row(ray)[..self.columns.words];
        self.find_candidates(ray, own);
        self.candidates.sort_unstable_by(|a, b| b.cmp(a));
        self.found.clear();
        for &(_, candidate) in &self.candidates {
            self.common.clear();
            self.common.extend(own.iter().zip(self.incidence.row(candidate)).map(|(a, b)| a & b));
            let holds_all =
                |&other: &usize| self.common.iter().zip(self.incidence.row(other)).all(|(a, b)| a & !b == 0);
            if !self.found.iter().any(holds_all) {
                self.found.push(candidate);
            }
        }
        self.work += self.candidates.len() * (8 * own.len() + self.found.len() + 20);
        self.found.iter().copied()
    }

    fn find_candidates(&mut self, ray: usize, own: &[u64]) {
        self.tight.clear();
        for (index, &word) in own.iter().enumerate() {
            self.tight.extend(set_bits(word).map(|bit| index * BITS + bit));
        }
        let allowed_misses = self.tight.len() - self.least_in_common;
        let rays = self.incidence.words.len() / self.incidence.words_per_ray;
        self.candidates.clear();
        for (number, block) in self.columns.blocks.chunks(own.len() * BITS).enumerate() {
            for (lane, word) in few_misses(block, &self.tight, allowed_misses).into_iter().enumerate() {
                let others = set_bits(word).map(|bit| (number * LANES + lane) * BITS + bit);
                for other in others.filter(|&other| other != ray && other < rays) {
                    let in_common = own.iter().zip(self.incidence.row(other)).map(|(a, b)| (a & b).count_ones()).sum();
                    self.candidates.push((in_common, other));
                }
            }
            self.work += self.tight.len() * LANES * (1 + allowed_misses.max(1).ilog2() as usize);
        }
    }
}

/// The rays of a block that are off at most so many of these constraints.
fn few_misses(columns: &[Block], constraints: &[usize], allowed: usize) -> Block {
    // Each counter starts so high that one miss too many makes it overflow.
    let num_digits = (usize::BITS - allowed.leading_zeros()) as usize;
    match num_digits {
        0..=1 => count_misses::<1>(columns, constraints, allowed),
        2 => count_misses::<2>(columns, constraints, allowed),
        3 => count_misses::<3>(columns, constraints, allowed),
        4..=5 => count_misses::<5>(columns, constraints, allowed),
        6..=7 => count_misses::<7>(columns, constraints, allowed),
        // A ray on so many constraints shares enough of them with nearly every other.
        _ => [u64::MAX; LANES],
    }
}

fn count_misses<const DIGITS: usize>(columns: &[Block], constraints: &[usize], allowed: usize) -> Block {
    const BETWEEN_CHECKS: usize = 8;
    let mut digits: [Block; DIGITS] =
        std::array::from_fn(|digit| [if allowed >> digit & 1 == 0 { u64::MAX } else { 0 }; LANES]);
    let mut alive = [u64::MAX; LANES];
    for some in constraints.rchunks(BETWEEN_CHECKS) {
        for &constraint in some {
            let mut carry = columns[constraint].map(|on| !on);
            for digit in &mut digits {
                for lane in 0..LANES {
                    (digit[lane], carry[lane]) = (digit[lane] ^ carry[lane], digit[lane] & carry[lane]);
                }
            }
            alive.iter_mut().zip(carry).for_each(|(alive, overflow)| *alive &= !overflow);
        }
        if alive == [0; LANES] {
            break;
        }
    }
    alive
}

/// Mirrors a square of bits by exchanging ever smaller corners.
fn transpose(square: &mut [u64; BITS]) {
    let (mut width, mut low_halves) = (BITS / 2, u64::MAX >> (BITS / 2));
    while width > 0 {
        for pair in square.chunks_exact_mut(2 * width) {
            let (upper, lower) = pair.split_at_mut(width);
            for (a, b) in upper.iter_mut().zip(lower) {
                let difference = (*a >> width ^ *b) & low_halves;
                (*a, *b) = (*a ^ difference << width, *b ^ difference);
            }
        }
        width /= 2;
        low_halves ^= low_halves << width;
    }
}
