//! Reports: one HTML page that holds all it shows. It has no script and loads nothing.

mod chart;
mod drawing;
mod layout;
mod performance;
mod svg;

use facetcut_engine::PluginKind;
use facetcut_study::{Drawing, Instance};

use crate::{Profile, RunResult, Table, profiles_table};
use chart::{Abscissa, Series, Stroke, bar_chart, line_chart};
pub(crate) use performance::Performance;
use svg::Svg;

const STYLE: &str = include_str!("page.css");

/// Makes text safe in HTML and SVG, between tags and in quoted attributes. XML cannot hold most control characters.
pub(crate) fn escape(text: &str) -> String {
    let mut escaped = String::with_capacity(text.len());
    for character in text.chars() {
        match character {
            '&' => escaped.push_str("&amp;"),
            '<' => escaped.push_str("&lt;"),
            '>' => escaped.push_str("&gt;"),
            '"' => escaped.push_str("&quot;"),
            '\'' => escaped.push_str("&#39;"),
            _ if character.is_control() => escaped.push(' '),
            _ => escaped.push(character),
        }
    }
    escaped
}

/// A plot or drawing of a [`Page`].
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Figure {
    /// A name for its file, such as `bound-by-round.svg`. It never depends on a user's names.
    pub file_name: String,
    /// An SVG document.
    pub svg: String,
}

/// A report on a solve or on root profiles.
#[derive(Clone, Debug)]
pub struct Page {
    title: String,
    body: String,
    figures: Vec<Figure>,
    /// Keeps the files of several instances apart.
    file_prefix: String,
}

impl Page {
    /// The report on a solve of this instance.
    pub fn of_run(result: &RunResult, instance: &dyn Instance) -> Self {
        let mut page = Self::new(format!("{} {}, method {}", result.problem, result.instance, result.method));
        page.summary(&result.summary());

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
        page.body += "<div class=\"figures\">\n";
        page.bound_chart(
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
        page.family_chart(&["its share"], shares.collect());
        page.body += "</div>\n";

        page.table("Plug-ins", &result.plugins_table());
        if let Some(drawing) = result.solution.as_ref().and_then(|solution| instance.drawing(solution)) {
            page.drawing("Solution", &drawing);
        }
        page
    }

    /// The report on the root profiles of one instance or several.
    pub fn of_profiles(profiles: &[Profile]) -> Self {
        let name = |profile: &Profile| format!("{} {}, method {}", profile.problem, profile.instance, profile.method);
        if let [profile] = profiles {
            let mut page = Self::new(format!("Root of {}", name(profile)));
            page.profile(profile);
            return page;
        }
        let mut page = Self::new(format!("Roots of {} instances", profiles.len()));
        page.table("All instances", &profiles_table(profiles));
        for (number, profile) in (1..).zip(profiles) {
            page.file_prefix = format!("{number}-");
            page.body += &format!("<details><summary>{}</summary>\n", escape(&name(profile)));
            page.profile(profile);
            page.body += "</details>\n";
        }
        page
    }

    /// The HTML document.
    pub fn html(&self) -> String {
        let (title, body) = (escape(&self.title), &self.body);
        format!(
            "<!DOCTYPE html>\n<html lang=\"en\">\n<head>\n<meta charset=\"utf-8\">\n\
             <meta http-equiv=\"Content-Security-Policy\" content=\"default-src 'none'; style-src 'unsafe-inline'; img-src data:\">\n\
             <meta name=\"viewport\" content=\"width=device-width, initial-scale=1\">\n<link rel=\"icon\" href=\"data:,\">\n\
             <title>{title}</title>\n<style>\n{STYLE}</style>\n</head>\n<body>\n<h1>{title}</h1>\n{body}</body>\n</html>\n"
        )
    }

    /// The plots and drawings, each as a file of its own.
    pub fn figures(&self) -> &[Figure] {
        &self.figures
    }

    fn new(title: String) -> Self {
        Self { title, body: String::new(), figures: Vec::new(), file_prefix: String::new() }
    }

    fn profile(&mut self, profile: &Profile) {
        self.summary(&profile.summary());
        self.body += "<div class=\"figures\">\n";
        let rounds = || profile.rounds.iter();
        self.bound_chart(
            Abscissa::Rounds,
            (0..).map(f64::from).zip(rounds().map(|round| round.bound)).collect(),
            profile.best,
        );
        self.bound_chart(Abscissa::Seconds, rounds().map(|round| (round.seconds, round.bound)).collect(), profile.best);
        let measures = &["its share", "it alone", "all others"][..if profile.is_ablated() { 3 } else { 1 }];
        let by_family = profile.families.iter().map(|family| {
            let share = profile.gap_closed.map(|closed| closed * family.share);
            let closed = [share, profile.closed_by(family.bound_alone), profile.closed_by(family.bound_without)];
            (family.name.clone(), closed[..measures.len()].to_vec())
        });
        self.family_chart(measures, by_family.collect());
        self.body += "</div>\n";
        self.table("Families", &profile.families_table());
        self.table("Rounds", &profile.rounds_table());
        if let Some(drawing) = &profile.drawing {
            self.drawing("A heuristic solution", drawing);
        }
    }

    fn summary(&mut self, facts: &[(&str, String)]) {
        let facts: String = facts
            .iter()
            .map(|(name, value)| format!("<div><dt>{name}</dt><dd>{}</dd></div>\n", escape(value)))
            .collect();
        self.body += &format!("<dl>\n{facts}</dl>\n");
    }

    fn table(&mut self, heading: &str, table: &Table) {
        if !table.is_empty() {
            self.body += &format!("<h2>{heading}</h2>\n<div class=\"scrolls\">{}</div>\n", table.to_html());
        }
    }

    fn bound_chart(&mut self, abscissa: Abscissa, points: Vec<(f64, f64)>, best: Option<f64>) {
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
        self.figure(name, caption, line_chart(abscissa, &series));
    }

    /// Each family comes with a fraction of the gap for each measure. One that lacks any is left out.
    fn family_chart(&mut self, measures: &[&str], families: Vec<(String, Vec<Option<f64>>)>) {
        let percentages = |(name, closed): (String, Vec<Option<f64>>)| {
            Some((name, closed.into_iter().map(|closed| Some(100.0 * closed?)).collect::<Option<_>>()?))
        };
        let families: Vec<_> = families.into_iter().filter_map(percentages).collect();
        if !families.is_empty() {
            self.figure(
                "gap-by-family",
                "The root gap closed, by family",
                bar_chart("% of the root gap closed", measures, &families),
            );
        }
    }

    fn drawing(&mut self, heading: &str, drawing: &Drawing) {
        self.body += &format!("<h2>{heading}</h2>\n<div class=\"figures\">\n");
        for (number, panel) in (1..).zip(drawing) {
            match drawing::paint(panel) {
                Ok(svg) => self.figure(&format!("solution-{number}"), &panel.title, svg),
                Err(reason) => self.body += &format!("<p>{}: {reason}.</p>\n", escape(&panel.title)),
            }
        }
        self.body += "</div>\n";
    }

    fn figure(&mut self, name: &str, caption: &str, svg: Svg) {
        let (file_name, svg) = (format!("{}{name}.svg", self.file_prefix), svg.finish());
        let is_plain = |byte: u8| byte.is_ascii_alphanumeric() || b" -.,/:=()".contains(&byte);
        let address: String = svg
            .bytes()
            .map(|byte| if is_plain(byte) { char::from(byte).to_string() } else { format!("%{byte:02X}") })
            .collect();
        self.body += &format!(
            "<figure>\n{svg}<figcaption>{} <a download=\"{file_name}\" href=\"data:image/svg+xml,{address}\">Save as SVG</a>\
             </figcaption>\n</figure>\n",
            escape(caption)
        );
        self.figures.push(Figure { file_name, svg });
    }
}
