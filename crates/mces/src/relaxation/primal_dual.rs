//! A first-order method for the relaxation, whose points are only proposals.
//!
//! It is the primal-dual hybrid gradient method with a step for each row and column from its number of entries, and with
//! over-relaxation. One iteration is one pass over the links.

use wide::f32x4;

use super::program::{BLOCK, FILLER, Link, Point, Program};

/// The primal steps are this much longer, and the dual ones this much shorter, than their numbers of entries give.
const PRIMAL_WEIGHT: f32 = 0.3;
/// The matches' columns and the lines' rows are scaled by these.
const MATCH_SCALE: f32 = 3.0;
const LINE_SCALE: f32 = 0.7;
/// A link is in four star rows.
const LINK_STEP: f32 = PRIMAL_WEIGHT / 4.0;
/// Each step is stretched by this, which must stay below 2.
const OVER_RELAXATION: f32 = 1.9;

/// How thorough a round is.
#[derive(Clone, Copy)]
pub(super) struct Effort {
    pub(super) iterations: usize,
    /// A link at 0 sits out the round if its rows' multipliers pass its gain by this many edges.
    pub(super) idle_margin: f32,
}

/// Improves the program's point. Gains are divided by `scale`, and so the dual values are too.
pub(super) fn iterate(program: &mut Program, scale: f32, Effort { iterations, idle_margin }: Effort) {
    let (mut links, numbers) = active_links(program, scale, idle_margin);
    let steps = steps(program, &links);
    let Program { matches, blocks, is_required, point, .. } = program;
    let (mut profits, mut extrapolated) = (vec![0.0; matches.len()], vec![0.0; matches.len()]);
    let (mut star_sums, mut line_sums) = (vec![0.0; point.stars.len()], vec![0.0; point.lines.len()]);
    for (block, duals) in blocks.iter().zip(point.stars.as_chunks::<BLOCK>().0) {
        profits[block.owner as usize] += duals.iter().sum::<f32>();
    }
    for iteration in 1..=iterations {
        // The last iteration takes a plain step, which ends within the bounds.
        let stride = if iteration == iterations { 1.0 } else { OVER_RELAXATION };

        line_sums.fill(-1.0);
        for (number, one) in matches.iter().enumerate() {
            let [row, column] = one.lines.map(|line| line as usize);
            let profit = std::mem::take(&mut profits[number]) - point.lines[row] - point.lines[column];
            let old = point.matches[number];
            let change = larger(steps.matches[number] * profit, -old);
            (point.matches[number], extrapolated[number]) = (old + stride * change, old + 2.0 * change);
            line_sums[row] += extrapolated[number];
            line_sums[column] += extrapolated[number];
        }
        move_links(&mut links, &point.stars, &mut star_sums, stride);

        let rows = star_sums.as_chunks_mut::<BLOCK>().0.iter_mut().zip(steps.stars.as_chunks::<BLOCK>().0);
        for ((block, duals), (sums, &step)) in blocks.iter().zip(point.stars.as_chunks_mut::<BLOCK>().0).zip(rows) {
            let excess = f32x4::from(std::mem::take(sums)) - extrapolated[block.owner as usize];
            let old = f32x4::from(*duals);
            let new = old + stride * (f32x4::from(step) * excess).fast_max(-old);
            *duals = new.to_array();
            profits[block.owner as usize] += new.reduce_add();
        }
        for (line, dual) in point.lines.iter_mut().enumerate() {
            let change = steps.lines[line] * line_sums[line];
            *dual += stride * if is_required[line] { change } else { larger(change, -*dual) };
        }
    }
    for (link, number) in links.iter().zip(numbers) {
        point.links[number] = link.value;
    }
}

/// A link that takes part in a round.
#[derive(Clone, Copy)]
struct ActiveLink {
    stars: [u32; 4],
    gain: f32,
    value: f32,
}

/// The links that have a value or might soon get one, with their numbers.
fn active_links(program: &Program, scale: f32, idle_margin: f32) -> (Vec<ActiveLink>, Vec<usize>) {
    let (duals, per_gain) = (&program.point.stars, 1.0 / scale);
    // Every number is written and only some are kept, since a branch here would often be mispredicted.
    let mut numbers = vec![0; program.links.len()];
    let mut count = 0;
    for (number, (link, &value)) in program.links.iter().zip(&program.point.links).enumerate() {
        let covered: f32 = link.stars.iter().map(|&star| duals[star as usize]).sum();
        numbers[count] = number;
        count += usize::from((value > 0.0) | (covered < link.gain as f32 * per_gain + idle_margin));
    }
    numbers.truncate(count);
    let active = |&number: &usize| {
        let Link { stars, gain } = program.links[number];
        ActiveLink { stars, gain: gain as f32 * per_gain, value: program.point.links[number] }
    };
    (numbers.iter().map(active).collect(), numbers)
}

/// Takes a step in the links, and adds their extrapolated values to their rows' sums.
#[inline(never)]
fn move_links(links: &mut [ActiveLink], duals: &[f32], sums: &mut [f32], stride: f32) {
    let sums = &mut sums[..duals.len()];
    for link in links {
        let [a, b, c, d] = link.stars.map(|star| star as usize);
        let profit = link.gain - ((duals[a] + duals[b]) + (duals[c] + duals[d]));
        let change = larger(LINK_STEP * profit, -link.value);
        let extrapolated = link.value + 2.0 * change;
        link.value += stride * change;
        for star in [a, b, c, d] {
            sums[star] += extrapolated;
        }
    }
}

/// Unlike `max`, this is one instruction.
#[inline(always)]
fn larger(a: f32, b: f32) -> f32 {
    if a > b { a } else { b }
}

/// The step of each match and row: the inverse of its number of entries, times the primal weight or its inverse.
fn steps(program: &Program, links: &[ActiveLink]) -> Point {
    let mut entries = Point {
        matches: vec![2.0 * LINE_SCALE; program.matches.len()],
        links: Vec::new(),
        stars: vec![MATCH_SCALE; program.point.stars.len()],
        lines: vec![0.0; program.is_required.len()],
    };
    for link in links {
        for star in link.stars {
            entries.stars[star as usize] += 1.0;
        }
    }
    for block in &program.blocks {
        entries.matches[block.owner as usize] += block.ranks.iter().filter(|&&rank| rank != FILLER).count() as f32;
    }
    for line in program.matches.iter().flat_map(|one| one.lines) {
        entries.lines[line as usize] += MATCH_SCALE / LINE_SCALE;
    }
    for step in &mut entries.matches {
        *step = MATCH_SCALE * PRIMAL_WEIGHT / *step;
    }
    for steps in [&mut entries.stars, &mut entries.lines] {
        for step in steps {
            *step = 1.0 / (PRIMAL_WEIGHT * larger(*step, 1.0));
        }
    }
    for (block, steps) in program.blocks.iter().zip(entries.stars.as_chunks_mut::<BLOCK>().0) {
        for (&rank, step) in block.ranks.iter().zip(steps) {
            if rank == FILLER {
                *step = 0.0;
            }
        }
    }
    entries
}
