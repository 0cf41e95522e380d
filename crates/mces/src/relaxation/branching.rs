//! The choice of a line, and of a part of its matches, to branch on.
//!
//! A vertex on a chain is spread thinly over many places, so that giving up one of them changes nothing. The matches are
//! instead cut in two by the number of the other vertex, which in a molecule follows the bonds.

use super::program::Program;

/// One child requires the line to take one of the `matches`, and the other drops them.
pub(super) struct Split {
    pub(super) line: usize,
    /// Ascending.
    pub(super) matches: Vec<usize>,
}

/// The split that divides the most gain most evenly. `None` at an integral point.
pub(super) fn choose(program: &Program) -> Option<Split> {
    let num_lines = program.is_required.len();
    let mut members = vec![Vec::new(); num_lines];
    for (number, one) in program.matches.iter().enumerate() {
        for line in one.lines {
            members[line as usize].push(number);
        }
    }
    let mut gains = vec![0.0; num_lines];
    for (link, value) in program.links.iter().zip(&program.point.links) {
        for line in program.ends(link).into_iter().flat_map(|end| program.matches[end].lines) {
            gains[line as usize] += link.gain as f32 * value;
        }
    }

    let (mut best, mut best_score) = (None, 0.0);
    for (line, members) in members.iter().enumerate() {
        let total: f32 = members.iter().map(|&number| program.point.matches[number]).sum();
        let mut in_front = 0.0;
        for position in 0..members.len().saturating_sub(usize::from(program.is_required[line])) {
            in_front += program.point.matches[members[position]];
            let (front, back) = members.split_at(position + 1);
            let (heavier, value) = if 2.0 * in_front >= total { (front, in_front) } else { (back, total - in_front) };
            let score = gains[line] * value.min(1.0 - value);
            if score > best_score {
                (best, best_score) = (Some((line, heavier)), score);
            }
        }
    }
    best.map(|(line, matches)| Split { line, matches: matches.to_vec() })
}
