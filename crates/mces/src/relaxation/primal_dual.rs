//! A first-order method for the relaxation, whose points are only proposals.
//!
//! It is the primal-dual hybrid gradient method with a step for each row and column from its number of entries, and with
//! reflection and Halpern's averaging towards the point of the last restart. One iteration is one pass over the links.

use super::program::{Point, Program};

/// The primal steps are this much longer, and the dual ones this much shorter, than their numbers of entries give.
const PRIMAL_WEIGHT: f32 = 0.7;
/// The lines are scaled by this. They have many entries, and would move too slowly.
const LINE_WEIGHT: f32 = 2.0;
/// A link is in four star rows.
const LINK_STEP: f32 = PRIMAL_WEIGHT / 4.0;

/// Improves the program's point. Gains are divided by `scale`, and so the dual values are too.
pub(super) fn iterate(program: &mut Program, scale: f32, iterations: usize) {
    let steps = steps(program);
    let Program { matches, links, stars, is_required, point } = program;
    let anchor = point.clone();
    // For a column this gathers its reduced profit. For a row it gathers its activity at the extrapolated point.
    let mut sums = anchor.clone();
    let per_gain = 1.0 / scale;
    for iteration in 1..=iterations {
        // The last iteration takes a plain step, which ends within the bounds.
        let share = iteration as f32 / (iteration + 1) as f32;
        let [of_new, of_old, of_anchor] =
            if iteration == iterations { [1.0, 0.0, 0.0] } else { [2.0 * share, -share, 1.0 - share] };
        let blend = |new: f32, old: f32, anchor: f32| of_new * new + of_old * old + of_anchor * anchor;

        sums.matches.fill(0.0);
        for (star, &dual) in stars.iter().zip(&point.stars) {
            sums.matches[star.owner as usize] += dual;
        }
        sums.lines.fill(-1.0);
        for (number, one) in matches.iter().enumerate() {
            let [row, column] = one.lines.map(|line| line as usize);
            let (old, profit) = (point.matches[number], sums.matches[number] - point.lines[row] - point.lines[column]);
            let new = positive_part(old + steps.matches[number] * profit);
            point.matches[number] = blend(new, old, anchor.matches[number]);
            let extrapolated = 2.0 * new - old;
            sums.matches[number] = extrapolated;
            sums.lines[row] += extrapolated;
            sums.lines[column] += extrapolated;
        }
        for (sum, star) in sums.stars.iter_mut().zip(&*stars) {
            *sum = -sums.matches[star.owner as usize];
        }
        let (duals, activities) = (&point.stars[..], &mut sums.stars[..point.stars.len()]);
        for ((link, value), &anchor) in links.iter().zip(&mut point.links).zip(&anchor.links) {
            let [a, b, c, d] = link.stars.map(|star| star as usize);
            let profit = link.gain as f32 * per_gain - ((duals[a] + duals[b]) + (duals[c] + duals[d]));
            let new = positive_part(*value + LINK_STEP * profit);
            let extrapolated = 2.0 * new - *value;
            *value = blend(new, *value, anchor);
            for star in [a, b, c, d] {
                activities[star] += extrapolated;
            }
        }

        let rows = point.stars.iter_mut().zip(&anchor.stars).zip(steps.stars.iter().zip(&sums.stars));
        for ((dual, &anchor), (step, activity)) in rows {
            *dual = blend(positive_part(*dual + step * activity), *dual, anchor);
        }
        for (line, dual) in point.lines.iter_mut().enumerate() {
            let new = *dual + steps.lines[line] * sums.lines[line];
            *dual = blend(if is_required[line] { new } else { positive_part(new) }, *dual, anchor.lines[line]);
        }
    }
}

/// Unlike `max`, this is one instruction.
#[inline(always)]
fn positive_part(value: f32) -> f32 {
    if value > 0.0 { value } else { 0.0 }
}

/// The step of each match and row: the inverse of its number of entries, times the primal weight or its inverse.
fn steps(program: &Program) -> Point {
    let mut entries = Point {
        matches: vec![2.0 * LINE_WEIGHT; program.matches.len()],
        links: Vec::new(),
        stars: vec![1.0; program.stars.len()],
        lines: vec![0.0; program.is_required.len()],
    };
    for star in program.links.iter().flat_map(|link| link.stars) {
        entries.stars[star as usize] += 1.0;
    }
    for star in &program.stars {
        entries.matches[star.owner as usize] += 1.0;
    }
    for line in program.matches.iter().flat_map(|one| one.lines) {
        entries.lines[line as usize] += 1.0 / LINE_WEIGHT;
    }
    for step in &mut entries.matches {
        *step = PRIMAL_WEIGHT / *step;
    }
    for step in entries.stars.iter_mut().chain(&mut entries.lines) {
        *step = 1.0 / (PRIMAL_WEIGHT * step.max(1.0));
    }
    entries
}
