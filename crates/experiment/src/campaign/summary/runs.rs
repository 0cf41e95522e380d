//! The records of a campaign, by row and configuration, and what follows from all runs on one instance.

use facetcut_report::Cell;
use serde_json::Value;

use super::Measure;
use crate::campaign::job::Record;
use crate::campaign::{Campaign, Folder, Input, Verb};

/// Two values that differ by more than this share are not the same.
const AGREEMENT: f64 = 1e-6;

pub(super) fn differ(a: f64, b: f64) -> bool {
    (a - b).abs() > AGREEMENT * a.abs().max(1.0)
}

/// The runs on one instance with one seed.
pub(super) struct Row<'a> {
    pub(super) input: &'a Input,
    pub(super) seed: u64,
    /// One for each configuration, or none if the instance is missing. A run that is still to be made is `None`.
    pub(super) records: Vec<Option<Record>>,
    /// 1 if the instance is minimised and -1 if it is maximised, where a run tells.
    pub(super) sign: Option<f64>,
    /// The best solution of any run on the instance, with any seed.
    pub(super) best: Option<f64>,
}

impl<'a> Row<'a> {
    pub(super) fn all_of(campaign: &'a Campaign, folder: &Folder) -> Vec<Self> {
        let row = |(input, seed)| {
            let records = campaign.jobs_of(input, seed).map(|job| folder.record(&job)).collect();
            Self { input, seed, records, sign: None, best: None }
        };
        let mut rows: Vec<_> = campaign.rows().map(row).collect();
        for seeds in rows.chunks_mut(campaign.seeds.len()) {
            let sign = campaign.paper.as_ref().map(|paper| paper.sense.sign());
            let sign = sign.or_else(|| records(seeds).find_map(sign_of));
            let values = || records(seeds).filter_map(|record| Measure::Best.of(record));
            let best = match sign {
                Some(sign) => values().min_by(|a, b| (sign * a).total_cmp(&(sign * b))),
                None => values().next().filter(|&first| values().all(|value| !differ(value, first))),
            };
            seeds.iter_mut().for_each(|row| (row.sign, row.best) = (sign, best));
        }
        rows
    }

    pub(super) fn record(&self, configuration: usize) -> Option<&Record> {
        self.records.get(configuration)?.as_ref()
    }

    pub(super) fn is_solved_by(&self, configuration: usize) -> bool {
        self.record(configuration).is_some_and(Record::is_solved)
    }

    /// A run's figure. Each run of a root finds a best value of its own, so the gap closed is measured anew, against the
    /// best of all.
    pub(super) fn value(&self, configuration: usize, measure: Measure) -> Option<f64> {
        let record = self.record(configuration)?;
        if measure == Measure::Closed { self.closed_by(record, Measure::Bound.of(record)?) } else { measure.of(record) }
    }

    /// The share of the gap that a bound of this root's run closes.
    pub(super) fn closed_by(&self, record: &Record, bound: f64) -> Option<f64> {
        let (lp_bound, best) = (Measure::Lp.of(record)?, self.best?);
        let is_measurable = differ(lp_bound, best) && !self.has_invalid_cut(record);
        is_measurable.then(|| ((bound - lp_bound) / (best - lp_bound)).clamp(0.0, 1.0).abs())
    }

    /// Whether this root's run has cut off a solution, its own or another run's.
    pub(super) fn has_invalid_cut(&self, record: &Record) -> bool {
        let passes_best = || {
            let (bound, best) = (Measure::Bound.of(record)?, self.best?);
            Some(self.sign? * (bound - best) > 0.0 && differ(best, bound))
        };
        record.settings.configuration.verb == Verb::Root
            && (field(record, "lost").is_some() || passes_best() == Some(true))
    }

    /// The best value, or what stands in its place.
    pub(super) fn best_cell(&self) -> Cell {
        let verdict = |word: &&str| self.records.iter().flatten().any(|record| record.status() == *word);
        match ["infeasible", "unbounded"].into_iter().find(verdict) {
            Some(word) if self.best.is_none() => Cell::text(word),
            _ => Measure::Best.cell(self.best),
        }
    }
}

pub(super) fn records<'a>(rows: &'a [Row]) -> impl Iterator<Item = &'a Record> {
    rows.iter().flat_map(|row| row.records.iter().flatten())
}

pub(super) fn field<'a>(record: &'a Record, name: &str) -> Option<&'a Value> {
    record.result.as_ref()?.get(name)
}

/// How the rounds of a root ended. The first release did not record it.
pub(super) fn ended_by(record: &Record) -> Option<&str> {
    field(record, "ended_by")?.as_str()
}

/// The sign of the objective. A result of the first release does not state it, but a bound lies on its better side.
fn sign_of(record: &Record) -> Option<f64> {
    if let Some(sense) = field(record, "sense") {
        return Some(if sense == "maximize" { -1.0 } else { 1.0 });
    }
    let bound = Measure::Lp.of(record).filter(|_| record.settings.configuration.verb == Verb::Root);
    let (bound, best) = (bound.or(Measure::Bound.of(record))?, Measure::Best.of(record)?);
    differ(best, bound).then(|| (best - bound).signum())
}

/// Whether the runs on one instance cannot all be right.
pub(super) fn disagree(rows: &[Row]) -> bool {
    let optima: Vec<_> = records(rows)
        .filter(|record| record.status() == "optimal")
        .filter_map(|record| record.number("/objective"))
        .collect();
    let has_solution = records(rows).any(|record| Measure::Best.of(record).is_some());
    optima.iter().any(|&value| differ(value, optima[0]))
        || records(rows).any(|record| {
            record.is_refuted() || has_solution && record.status() == "infeasible" || rows[0].has_invalid_cut(record)
        })
}

/// What a checked proof shows in this row: the optimum, or only the bounds of a run that was stopped.
pub(super) fn certified(row: &Row) -> &'static str {
    let proofs = || row.records.iter().flatten().filter(|record| record.is_certified());
    if proofs().any(|record| record.is_solved()) {
        "optimum"
    } else if proofs().next().is_some() {
        "bounds"
    } else {
        "no"
    }
}
