//! The choice of a line, and of a part of its matches, to branch on.

use super::program::Program;

/// One child requires the line to take one of the `matches`, and the other drops them.
pub(super) struct Split {
    pub(super) line: usize,
    /// Ascending.
    pub(super) matches: Vec<usize>,
}

/// The split that takes the heaviest match of a line, on which much gain rests. `None` at an integral point.
///
/// Without labels only a vertex that is fixed tells its neighbours where to go, and the more it has the better.
pub(super) fn heaviest_match(program: &Program) -> Option<Split> {
    let mut heaviest = vec![(0.0, 0); program.is_required.len()];
    let mut sizes = vec![0; heaviest.len()];
    for (number, (one, &value)) in program.matches.iter().zip(&program.point.matches).enumerate() {
        for line in one.lines.map(|line| line as usize) {
            sizes[line] += 1;
            if value > heaviest[line].0 {
                heaviest[line] = (value, number);
            }
        }
    }

    let (mut best, mut best_score) = (None, 0.0);
    for (line, (gain, (value, number))) in gains_by_line(program).into_iter().zip(heaviest).enumerate() {
        let score = gain.powi(3) * value.min(1.0 - value);
        if score > best_score && sizes[line] > usize::from(program.is_required[line]) {
            (best, best_score) = (Some(Split { line, matches: vec![number] }), score);
        }
    }
    best
}

/// The split that divides the most gain most evenly. `None` at an integral point.
///
/// A vertex on a chain is spread thinly over many places, so that giving up one of them changes nothing. The matches are
/// instead cut in two by the number of the other vertex, which in a molecule follows the bonds.
pub(super) fn halves(program: &Program) -> Option<Split> {
    let mut members = vec![Vec::new(); program.is_required.len()];
    for (number, one) in program.matches.iter().enumerate() {
        for line in one.lines {
            members[line as usize].push(number);
        }
    }
    let gains = gains_by_line(program);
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

/// What the edges at each vertex gain at the primal point.
fn gains_by_line(program: &Program) -> Vec<f32> {
    let mut of_matches = vec![0.0; program.matches.len()];
    for (link, value) in program.links.iter().zip(&program.point.links) {
        for end in program.ends(link) {
            of_matches[end] += link.gain as f32 * value;
        }
    }
    let mut gains = vec![0.0; program.is_required.len()];
    for (one, gain) in program.matches.iter().zip(of_matches) {
        for line in one.lines {
            gains[line as usize] += gain;
        }
    }
    gains
}
