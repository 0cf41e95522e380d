//! The plots of a campaign.

use facetcut_report::{Abscissa, Document, Performance, Series, Stroke, bar_chart, line_chart};

use super::Measure::{Closed, Gap, Seconds};
use super::runs::{Row, field};
use crate::campaign::{Campaign, Verb};

impl Campaign {
    pub(super) fn plot(&self, rows: &[Row], page: &mut Document) {
        let present: Vec<_> = rows.iter().filter(|row| !row.records.is_empty()).collect();
        let (mut solves, mut roots) = (Vec::new(), Vec::new());
        for (position, name) in self.headings().into_iter().enumerate() {
            let seconds = |row: &&Row| row.value(position, Seconds).filter(|_| row.is_solved_by(position));
            match self.configurations[position].verb {
                Verb::Solve => solves.push(Performance {
                    name,
                    seconds: present.iter().map(seconds).collect(),
                    gaps: present.iter().map(|row| row.value(position, Gap)).collect(),
                }),
                // A paper's table asks of a root only its LP.
                Verb::Root => roots.extend(self.paper.is_none().then_some((position, name))),
            }
        }
        if !solves.is_empty() {
            page.performance_plots(&solves);
        }
        plot_roots(&present, &roots, page);
    }
}

/// All plots are over the same instances: those on which every setting has a gap closed.
fn plot_roots(rows: &[&Row], roots: &[(usize, String)], page: &mut Document) {
    let has_figures = |row: &&Row| roots.iter().all(|&(position, _)| row.value(position, Closed).is_some());
    let rows: Vec<_> = rows.iter().copied().filter(has_figures).collect();
    if roots.is_empty() {
        return;
    } else if rows.is_empty() {
        return page.paragraph("There are no plots, as no instance has a gap closed under every setting.");
    }
    let (mut bars, mut by_round, mut distributions) = (Vec::new(), Vec::new(), Vec::new());
    let mean = |values: &[f64]| values.iter().sum::<f64>() / values.len() as f64;
    for (position, name) in roots {
        let closed: Vec<_> = rows.iter().filter_map(|row| Some(100.0 * row.value(*position, Closed)?)).collect();
        bars.push((name.clone(), vec![mean(&closed)]));
        distributions.push((name.clone(), closed.iter().map(|closed| Some(100.0 - closed)).collect()));

        // A run that has ended stays at its last bound.
        let runs: Vec<_> = rows.iter().map(|row| closed_by_round(row, *position)).collect();
        let at = |round: usize| {
            mean(&Vec::from_iter(runs.iter().map(|run| run.get(round).or(run.last()).copied().unwrap_or(0.0))))
        };
        let rounds = runs.iter().map(Vec::len).max().unwrap_or(0);
        let points = (0..rounds).map(|round| (round as f64, at(round))).collect();
        by_round.push(Series { name: name.clone(), stroke: Stroke::Straight, points });
    }
    let over = format!("over {} runs of each setting", rows.len());
    page.gallery(|page| {
        let chart = bar_chart("% of the root gap closed", &["mean"], &bars);
        page.figure("closed", &format!("The mean gap closed, {over}"), chart);
        let chart = line_chart(Abscissa::RoundsOfMany, &by_round);
        page.figure("closed-by-round", &format!("The mean gap closed, round by round, {over}"), chart);
        page.distribution("gap-left", "Instances within a part of the root gap", Abscissa::GapLeft, &distributions);
    });
}

/// In percent.
fn closed_by_round(row: &Row, position: usize) -> Vec<f64> {
    let Some(record) = row.record(position) else { return Vec::new() };
    let rounds = field(record, "rounds").and_then(|rounds| rounds.as_array()).into_iter().flatten();
    let mut closed: Vec<_> = rounds.filter_map(|round| row.closed_by(record, round["bound"].as_f64()?)).collect();
    // A round that a limit has cut short may have raised the bound all the same.
    closed.extend(row.value(position, Closed).filter(|&end| closed.last().is_none_or(|&last| end > last)));
    closed.iter().map(|closed| 100.0 * closed).collect()
}
