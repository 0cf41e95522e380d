//! Our runs on one instance against what a paper printed for it.
//!
//! Each side counts with its best solution and its best bound over all methods. The papers' objectives are integers, so
//! bounds are rounded first. Times never count, as they come from other machines.

use facetcut_engine::Sense;

use super::job::Record;
use super::papers::PrintedRow;
use super::summary::Measure;

/// A bound this close to an integer, relative to its size up to the largest scale, is that integer.
const TOLERANCE: f64 = 1e-6;
const LARGEST_SCALE: f64 = 1e3;

/// A printed number has two decimals, rounded or cut off.
const PRINTED_PRECISION: f64 = 0.0101;

/// How a row compares, the best first.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Mark {
    Better,
    Same,
    Worse,
    Contradiction,
    Pending,
    Skipped,
}

impl Mark {
    pub(super) fn word(self) -> &'static str {
        match self {
            Self::Better => "better",
            Self::Same => "same",
            Self::Worse => "worse",
            Self::Contradiction => "contradiction",
            Self::Pending => "pending",
            Self::Skipped => "skipped",
        }
    }
}

/// The integers that the optimum can still be, in the sense of minimising.
#[derive(Clone, Copy)]
struct Interval {
    bound: f64,
    best: f64,
}

impl Interval {
    fn new(sense: Sense, bounds: impl Iterator<Item = f64>, solutions: impl Iterator<Item = f64>) -> Self {
        let bound = bounds.map(|bound| sense.sign() * bound).fold(f64::NEG_INFINITY, f64::max);
        let best = solutions.map(|value| sense.sign() * value).fold(f64::INFINITY, f64::min);
        Self { bound: (bound - TOLERANCE * bound.abs().clamp(1.0, LARGEST_SCALE)).ceil(), best: best.round() }
    }

    fn against(self, paper: Self) -> Mark {
        if self.bound.max(paper.bound) > self.best.min(paper.best) {
            return Mark::Contradiction;
        }
        // Of two equal gaps, the one with the better solution wins. A paper without a bound has no gap to compare.
        let rank = |side: Self| (if paper.bound.is_finite() { side.best - side.bound } else { 0.0 }, side.best);
        match rank(self).partial_cmp(&rank(paper)) {
            Some(std::cmp::Ordering::Less) => Mark::Better,
            Some(std::cmp::Ordering::Equal) => Mark::Same,
            _ => Mark::Worse,
        }
    }
}

/// The mark of these runs, each with its method's name. `None` stands for a run that is still to be made.
pub(super) fn mark<'a>(
    sense: Sense,
    printed: &PrintedRow,
    runs: impl Iterator<Item = (&'a str, Option<&'a Record>)> + Clone,
) -> Mark {
    let number = |column: &str| printed.get(column).and_then(|text| text.parse::<f64>().ok());
    let records = runs.clone().filter_map(|(_, record)| record);
    let ours = |pointer| records.clone().filter_map(move |record| record.number(pointer));
    let paper = Interval::new(sense, number("bound").into_iter(), number("best").into_iter());
    let mut mark = Interval::new(sense, ours("/bound"), ours("/objective")).against(paper);

    for (method, record) in runs.clone() {
        let Some(printed_lp) = number(&format!("{method}_{}", Measure::Lp.name())) else { continue };
        match record.and_then(|record| Measure::Lp.of(record)) {
            Some(lp) if (lp - printed_lp).abs() > PRINTED_PRECISION => mark = Mark::Contradiction,
            Some(_) => {}
            None => mark = mark.max(Mark::Worse),
        }
    }
    if records.clone().any(|record| record.is_refuted() || ["infeasible", "unbounded"].contains(&record.status())) {
        return Mark::Contradiction;
    }
    if mark != Mark::Contradiction && records.count() < runs.count() { Mark::Pending } else { mark }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn rounded_gaps_decide_and_disjoint_intervals_contradict() {
        for (sense, ours, paper, expected) in [
            (Sense::Minimize, (2225.0, 2225.0), (2220.05, 2225.0), Mark::Better),
            (Sense::Minimize, (2220.9, 2225.0), (2220.05, 2225.0), Mark::Same),
            (Sense::Minimize, (30.0000001, 30.0), (30.0, 30.0), Mark::Same),
            (Sense::Minimize, (f64::NEG_INFINITY, 30.0), (30.0, 30.0), Mark::Worse),
            (Sense::Minimize, (30.2, 35.0), (30.0, 30.0), Mark::Contradiction),
            (Sense::Minimize, (20.0, 29.0), (30.0, 30.0), Mark::Contradiction),
            (Sense::Minimize, (2.0, 8.0), (f64::NEG_INFINITY, 8.0), Mark::Same),
            (Sense::Minimize, (2.0, 9.0), (f64::NEG_INFINITY, 8.0), Mark::Worse),
            (Sense::Maximize, (46.0, 40.0), (45.0, 38.0), Mark::Better),
            (Sense::Maximize, (37.9, 30.0), (45.0, 38.0), Mark::Contradiction),
        ] {
            let interval = |(bound, best)| Interval::new(sense, [bound].into_iter(), [best].into_iter());
            assert_eq!(interval(ours).against(interval(paper)), expected, "{ours:?} against {paper:?}");
        }
    }
}
