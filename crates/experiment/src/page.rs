//! The pages that report on a solve and on root profiles.

use facetcut_engine::PluginKind;
use facetcut_report::{Abscissa, Document, Figure, Series, Stroke, bar_chart, line_chart};
use facetcut_study::Instance;

use crate::{Profile, RunResult, profiles_table};

/// A report on a solve or on root profiles: one HTML page that holds all it shows.
#[derive(Clone, Debug)]
pub struct Page(Document);

impl Page {
    /// The report on a solve of this instance.
    pub fn of_run(result: &RunResult, instance: &dyn Instance) -> Self {
        let mut page = Document::new(format!("{} {}, method {}", result.problem, result.instance, result.method));
        page.facts(&result.summary());

        let history = &result.history;
        let until_end = |points: &[(f64, f64)]| {
            points.iter().copied().chain(points.last().map(|&(_, value)| (result.seconds, value))).collect()
        };
        let by_time = [("bound", &history.bounds), ("best solution", &history.objectives)];
        let by_time = by_time.map(|(name, points)| Series {
            name: name.to_owned(),
            stroke: Stroke::Steps,
            points: until_end(points),
        });
        page.gallery(|page| {
            bound_chart(
                page,
                Abscissa::Rounds,
                (0..).map(f64::from).zip(history.rounds.iter().copied()).collect(),
                result.objective,
            );
            if by_time.iter().any(|series| !series.points.is_empty()) {
                page.figure(
                    "bound-by-time",
                    "The bound and the best solution against time",
                    line_chart(Abscissa::Seconds, &by_time),
                );
            }
            let bounds = result.root.lp_bound.zip(result.root.bound).zip(result.objective);
            let closed = bounds.map(|((lp, root), best)| (root - lp) / (best - lp)).filter(|closed| closed.is_finite());
            let separators = result.plugins.iter().filter(|plugin| plugin.kind == PluginKind::Separator);
            let shares = separators
                .map(|plugin| (plugin.name.clone(), vec![closed.map(|closed| closed.clamp(0.0, 1.0) * plugin.share)]));
            family_chart(page, &["share of gap"], shares.collect());
        });

        page.table("Plug-ins", &result.plugins_table());
        if let Some(drawing) = result.solution.as_ref().and_then(|solution| instance.drawing(solution)) {
            page.drawing("Solution", &drawing);
        }
        Self(page)
    }

    /// The report on the root profiles of one instance or several.
    pub fn of_profiles(profiles: &[Profile]) -> Self {
        let name = |profile: &Profile| format!("{} {}, method {}", profile.problem, profile.instance, profile.method);
        if let [profile] = profiles {
            let mut page = Document::new(format!("Root of {}", name(profile)));
            describe_profile(&mut page, profile);
            return Self(page);
        }
        let mut page = Document::new(format!("Roots of {} instances", profiles.len()));
        page.table("All instances", &profiles_table(profiles));
        for (number, profile) in (1..).zip(profiles) {
            let mut part = Document::new(name(profile)).with_file_prefix(format!("{number}-"));
            describe_profile(&mut part, profile);
            page.append_folded(part);
        }
        Self(page)
    }

    /// The HTML document.
    pub fn html(&self) -> String {
        self.0.html()
    }

    /// The plots and drawings, each as a file of its own.
    pub fn figures(&self) -> &[Figure] {
        self.0.figures()
    }
}

fn describe_profile(page: &mut Document, profile: &Profile) {
    profile.warnings().iter().for_each(|warning| page.alert(&format!("Warning: {warning}.")));
    page.facts(&profile.summary());
    page.gallery(|page| {
        let rounds = || profile.rounds.iter();
        bound_chart(
            page,
            Abscissa::Rounds,
            (0..).map(f64::from).zip(rounds().map(|round| round.bound)).collect(),
            profile.best,
        );
        bound_chart(
            page,
            Abscissa::Seconds,
            rounds().map(|round| (round.seconds, round.bound)).collect(),
            profile.best,
        );
        let measures = &["share of gap", "closed alone", "closed without"][..if profile.is_ablated() { 3 } else { 1 }];
        let by_family = profile.families.iter().map(|family| {
            let share = profile.share_of_gap(family);
            let closed = [share, profile.closed_by(family.bound_alone), profile.closed_by(family.bound_without)];
            (family.name.clone(), closed[..measures.len()].to_vec())
        });
        family_chart(page, measures, by_family.collect());
    });
    page.table("Families", &profile.families_table());
    page.table("Rounds", &profile.abridged_rounds_table());
    if let Some(drawing) = &profile.drawing {
        page.drawing("The best solution found", drawing);
    }
}

fn bound_chart(page: &mut Document, abscissa: Abscissa, points: Vec<(f64, f64)>, best: Option<f64>) {
    let Some(&(end, _)) = points.last() else { return };
    let (name, caption, stroke) = match abscissa {
        Abscissa::Rounds => ("bound-by-round", "The bound at the root, round by round", Stroke::Straight),
        _ => ("bound-by-time", "The bound against time", Stroke::Steps),
    };
    let end = if end > 0.0 { end } else { 1.0 };
    let reference = best.into_iter().flat_map(|best| [(0.0, best), (end, best)]).collect();
    let series = [
        Series { name: "bound".to_owned(), stroke, points },
        Series { name: "best solution".to_owned(), stroke: Stroke::Dashed, points: reference },
    ];
    page.figure(name, caption, line_chart(abscissa, &series));
}

/// Each family comes with a fraction of the gap for each measure. One that lacks any is left out.
fn family_chart(page: &mut Document, measures: &[&str], families: Vec<(String, Vec<Option<f64>>)>) {
    let percentages = |(name, closed): (String, Vec<Option<f64>>)| {
        Some((name, closed.into_iter().map(|closed| Some(100.0 * closed?)).collect::<Option<_>>()?))
    };
    let families: Vec<_> = families.into_iter().filter_map(percentages).collect();
    if !families.is_empty() {
        page.figure(
            "gap-by-family",
            "The root gap closed, by family. A family's share of the gap is its share of the bound's rise times the gap closed.",
            bar_chart("% of the root gap closed", measures, &families),
        );
    }
}
