//! A mapping from a fractional point.
//!
//! The point is often a blend of mappings that mirror each other or slide along a chain, so that taking its largest
//! values mixes them. Instead each part grows from one match along the links that carry the most weight.

use std::collections::BinaryHeap;

use super::program::Program;
use crate::pair::{Mapping, Pair};
use crate::tolerances::SUPPORT;

/// A link continues a part if it carries this share of the match that it starts from.
const MIN_SHARE: f32 = 0.15;

pub(super) fn round(pair: &Pair, program: &Program) -> Mapping {
    let values = &program.point;
    let mut support: Vec<_> = (0..program.links.len()).filter(|&link| values.links[link] > SUPPORT).collect();
    support.sort_unstable_by(|&a, &b| values.links[b].total_cmp(&values.links[a]));
    let mut continuations = vec![Vec::new(); program.matches.len()];
    for &link in &support {
        let [a, b] = program.ends(&program.links[link]);
        for (from, to) in [(a, b), (b, a)] {
            let share = values.links[link] / values.matches[from].max(SUPPORT);
            if share > MIN_SHARE {
                // Positive floats are ordered like their bits.
                continuations[from].push((share.to_bits(), to));
            }
        }
    }

    let mut taken = vec![None; program.is_required.len()];
    let is_possible = |taken: &[Option<usize>], number: usize| {
        program.matches[number].lines.iter().all(|&line| taken[line as usize].is_none_or(|other| other == number))
    };
    let (mut chosen, mut frontier) = (Vec::new(), BinaryHeap::new());
    for link in support.into_iter().chain(0..program.links.len()) {
        let ends = program.ends(&program.links[link]);
        if ends.iter().all(|&end| is_possible(&taken, end)) {
            frontier.extend(ends.map(|end| (u32::MAX, end)));
        }
        while let Some((_, number)) = frontier.pop() {
            let lines = program.matches[number].lines.map(|line| line as usize);
            if lines.iter().all(|&line| taken[line].is_none()) {
                (taken[lines[0]], taken[lines[1]]) = (Some(number), Some(number));
                chosen.push(program.vertices(number));
                frontier.extend(&continuations[number]);
            }
        }
    }
    pair.complete(chosen)
}
