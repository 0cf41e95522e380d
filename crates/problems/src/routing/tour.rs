//! A cyclic order in an array. Every change is a reversal, so the list of reversals can undo them.

pub(super) struct Tour {
    pub(super) order: Vec<usize>,
    pub(super) positions: Vec<usize>,
    pub(super) reversals: Vec<(usize, usize)>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Direction {
    Forward,
    Backward,
}

impl Tour {
    pub(super) fn new(order: Vec<usize>) -> Self {
        let mut positions = vec![0; order.len()];
        for (position, &city) in order.iter().enumerate() {
            positions[city] = position;
        }
        debug_assert!((0..order.len()).all(|city| order[positions[city]] == city), "a tour visits each city once");
        Self { order, positions, reversals: Vec::new() }
    }

    /// Brings a position below twice the length into the array, without a division.
    #[inline]
    pub(super) fn wrap(&self, position: usize) -> usize {
        if position >= self.order.len() { position - self.order.len() } else { position }
    }

    #[inline]
    pub(super) fn next(&self, city: usize, direction: Direction) -> usize {
        let step = if direction == Direction::Forward { 1 } else { self.order.len() - 1 };
        self.order[self.wrap(self.positions[city] + step)]
    }

    #[inline]
    pub(super) fn previous(&self, city: usize, direction: Direction) -> usize {
        self.next(city, if direction == Direction::Forward { Direction::Backward } else { Direction::Forward })
    }

    /// The number of legs from one city to another.
    #[inline]
    pub(super) fn steps(&self, from: usize, to: usize, direction: Direction) -> usize {
        let (from, to) = if direction == Direction::Forward { (from, to) } else { (to, from) };
        self.wrap(self.positions[to] + self.order.len() - self.positions[from])
    }

    fn reverse(&mut self, start: usize, length: usize) {
        let start = self.wrap(start);
        self.reversals.push((start, length));
        for offset in 0..length / 2 {
            let (i, j) = (self.wrap(start + offset), self.wrap(start + length - 1 - offset));
            self.order.swap(i, j);
            (self.positions[self.order[i]], self.positions[self.order[j]]) = (i, j);
        }
    }

    /// Puts adjacent stretches in the opposite order, each keeping its own direction.
    pub(super) fn reorder(&mut self, mut start: usize, lengths: &[usize]) {
        self.reverse(start, lengths.iter().sum());
        for &length in lengths.iter().rev() {
            self.reverse(start, length);
            start += length;
        }
    }

    /// The position at which the cut between two adjacent cities begins a stretch.
    pub(super) fn cut(&self, city: usize, direction: Direction) -> usize {
        self.wrap(self.positions[city] + usize::from(direction == Direction::Forward))
    }

    /// Two cuts make two stretches, and reversing either gives the same symmetric tour.
    pub(super) fn two_opt(&mut self, cuts: [usize; 2]) {
        let (start, end) = (cuts[0].min(cuts[1]), cuts[0].max(cuts[1]));
        let outer = self.order.len() - (end - start);
        if end - start <= outer { self.reverse(start, end - start) } else { self.reverse(end, outer) }
    }

    /// Three cuts make three stretches, and swapping any two gives the same tour.
    pub(super) fn swap_stretches(&mut self, mut cuts: [usize; 3]) {
        cuts.sort_unstable();
        let lengths = [cuts[1] - cuts[0], cuts[2] - cuts[1], self.order.len() + cuts[0] - cuts[2]];
        let longest = (0..3).max_by_key(|&stretch| lengths[stretch]).unwrap_or(0);
        let (first, second) = ((longest + 1) % 3, (longest + 2) % 3);
        self.reorder(cuts[first], &[lengths[first], lengths[second]]);
    }

    pub(super) fn undo(&mut self) {
        for (start, length) in std::mem::take(&mut self.reversals).into_iter().rev() {
            self.reverse(start, length);
        }
    }
}
