//! The linear relaxation at one node, with a primal and a dual point that the children inherit.
//!
//! A *match* sends a vertex `i` of G to a vertex `k` of H. A *link* joins two matches `(i, k)` and `(j, l)` that send the
//! edge `ij` to the edge `kl`, and earns its gain. There are two sorts of rows:
//!
//! - A *line* holds the matches of one vertex of either graph. They sum to at most 1, or to 1 if the line is required.
//! - A *star row* belongs to a match `(i, k)` and one edge at `i` or at `k`. The links of that match which use that edge
//!   sum to at most the match.

use std::array::from_fn;

use crate::pair::Pair;

#[derive(Clone, Copy)]
pub(super) struct Match {
    /// Vertex `i` of G has line `i`, and vertex `k` of H has line `n + k`.
    pub(super) lines: [u32; 2],
}

#[derive(Clone, Copy)]
pub(super) struct Link {
    /// Two star rows of one match, and then two of the other.
    pub(super) stars: [u32; 4],
    pub(super) gain: u32,
}

/// The star rows in a block.
pub(super) const BLOCK: usize = 4;

/// Some star rows of one match, which the processor handles at once. Block `b` has the rows from `BLOCK * b` on.
#[derive(Clone, Copy)]
pub(super) struct StarBlock {
    pub(super) owner: u32,
    /// The edge of each row, by its rank among those at `i` and then those at `k`. A row that only fills the block has the
    /// rank [`FILLER`], and its multiplier stays 0.
    pub(super) ranks: [u16; BLOCK],
}

pub(super) const FILLER: u16 = u16::MAX;

/// A value for each column and each row.
#[derive(Clone, Default)]
pub(super) struct Point {
    pub(super) matches: Vec<f32>,
    pub(super) links: Vec<f32>,
    pub(super) stars: Vec<f32>,
    pub(super) lines: Vec<f32>,
}

#[derive(Clone, Default)]
pub(super) struct Program {
    pub(super) matches: Vec<Match>,
    pub(super) links: Vec<Link>,
    /// Sorted by their owners.
    pub(super) blocks: Vec<StarBlock>,
    pub(super) is_required: Vec<bool>,
    pub(super) point: Point,
}

const GONE: u32 = u32::MAX;

impl Program {
    pub(super) fn new(pair: &Pair) -> Self {
        let (g, h, n) = (&pair.g, &pair.h, pair.size());
        let mut program = Self { is_required: vec![false; 2 * n], ..Self::default() };
        let mut first_star = vec![0; n * n];
        for i in (0..n).filter(|&i| g.graph.degree(i) > 0) {
            for k in (0..n).filter(|&k| h.graph.degree(k) > 0 && pair.allows(i, k)) {
                first_star[i * n + k] = BLOCK * program.blocks.len();
                let (owner, edges) = (program.matches.len() as u32, g.graph.degree(i) + h.graph.degree(k));
                for first in (0..edges).step_by(BLOCK) {
                    program.blocks.push(StarBlock { owner, ranks: from_fn(|place| (first + place) as u16) });
                }
                program.matches.push(Match { lines: [i as u32, (n + k) as u32] });
            }
        }
        let stars = |(i, j): (usize, usize), (k, l): (usize, usize)| {
            let rank_in_g = g.graph.neighbors(i).partition_point(|&other| other < j);
            let rank_in_h = g.graph.degree(i) + h.graph.neighbors(k).partition_point(|&other| other < l);
            [rank_in_g, rank_in_h].map(|rank| (first_star[i * n + k] + rank) as u32)
        };
        let arcs: Vec<_> = h.arcs().collect();
        for (e, &(i, j)) in g.graph.edges().iter().enumerate() {
            for &(k, l, w) in &arcs {
                if g.kinds[e] == h.kinds[w] && pair.allows(i, k) && pair.gain(e, w) > 0 {
                    let ([a, b], [c, d]) = (stars((i, j), (k, l)), stars((j, i), (l, k)));
                    program.links.push(Link { stars: [a, b, c, d], gain: pair.gain(e, w) as u32 });
                }
            }
        }
        program.point = Point {
            matches: vec![0.0; program.matches.len()],
            links: vec![0.0; program.links.len()],
            stars: vec![0.0; BLOCK * program.blocks.len()],
            lines: vec![0.0; 2 * n],
        };
        program.restricted(|_| true)
    }

    /// The objective at the primal point, which need not be feasible.
    pub(super) fn value(&self) -> f32 {
        self.links.iter().zip(&self.point.links).map(|(link, value)| link.gain as f32 * value).sum()
    }

    /// The two matches of a link.
    pub(super) fn ends(&self, link: &Link) -> [usize; 2] {
        [link.stars[0], link.stars[2]].map(|star| self.blocks[star as usize / BLOCK].owner as usize)
    }

    /// The vertex of G and the vertex of H of a match.
    pub(super) fn vertices(&self, number: usize) -> (usize, usize) {
        let [i, line] = self.matches[number].lines;
        (i as usize, line as usize - self.is_required.len() / 2)
    }

    /// The program on the matches that are kept, without the star rows that then have no link.
    pub(super) fn restricted(&self, is_kept: impl Fn(usize) -> bool) -> Self {
        let point = Point { lines: self.point.lines.clone(), ..Point::default() };
        let mut rest = Self { is_required: self.is_required.clone(), point, ..Self::default() };
        let mut match_numbers = vec![GONE; self.matches.len()];
        for number in (0..self.matches.len()).filter(|&number| is_kept(number)) {
            match_numbers[number] = rest.matches.len() as u32;
            rest.matches.push(self.matches[number]);
            rest.point.matches.push(self.point.matches[number]);
        }

        let mut star_numbers = vec![GONE; self.point.stars.len()];
        rest.links.reserve(self.links.len());
        rest.point.links.reserve(self.links.len());
        for (link, &value) in self.links.iter().zip(&self.point.links) {
            if self.ends(link).iter().all(|&end| match_numbers[end] != GONE) {
                rest.links.push(*link);
                rest.point.links.push(value);
                for star in link.stars {
                    star_numbers[star as usize] = 0;
                }
            }
        }

        rest.blocks.reserve(self.blocks.len());
        rest.point.stars = vec![0.0; self.point.stars.len()];
        let mut next = 0;
        for (block, first) in self.blocks.iter().zip((0..).step_by(BLOCK)) {
            let owner = match_numbers[block.owner as usize];
            for (star, &rank) in (first..).zip(&block.ranks) {
                if star_numbers[star] == GONE {
                    continue;
                }
                if next % BLOCK == 0 || rest.blocks[next / BLOCK].owner != owner {
                    next = BLOCK * rest.blocks.len();
                    rest.blocks.push(StarBlock { owner, ranks: [FILLER; BLOCK] });
                }
                rest.blocks[next / BLOCK].ranks[next % BLOCK] = rank;
                (star_numbers[star], rest.point.stars[next]) = (next as u32, self.point.stars[star]);
                next += 1;
            }
        }
        rest.point.stars.truncate(BLOCK * rest.blocks.len());
        for link in &mut rest.links {
            link.stars = link.stars.map(|star| star_numbers[star as usize]);
        }
        rest
    }
}
