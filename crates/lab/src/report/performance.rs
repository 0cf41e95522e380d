//! The page of a campaign, whose plots compare methods over many instances.
//!
//! Each plot is a distribution: for a method, the share of instances on which some figure is at most x. With the figure
//! "time over the fastest method's time" it is the performance profile of Dolan and Moré.

use super::chart::{Abscissa, Series, Stroke, line_chart};
use super::{Page, escape};
use crate::Table;

/// Shorter times are mostly the start of a process, and count as this.
const LEAST_SECONDS: f64 = 0.01;

/// One method's figures, with an entry for each instance.
pub(crate) struct Performance {
    pub(crate) name: String,
    /// `None` where it did not solve the instance.
    pub(crate) seconds: Vec<Option<f64>>,
    pub(crate) gaps: Vec<Option<f64>>,
}

impl Performance {
    fn log_seconds(&self, instance: usize) -> Option<f64> {
        Some(self.seconds[instance]?.max(LEAST_SECONDS).log10())
    }
}

impl Page {
    pub(crate) fn of_campaign(
        name: &str,
        title: &str,
        notes: &[String],
        [by_method, by_instance]: [&Table; 2],
        methods: &[Performance],
    ) -> Self {
        let mut page = Self { file_prefix: format!("{name}-"), ..Self::new(title.to_owned()) };
        page.body.extend(notes.iter().map(|note| format!("<p>{}</p>\n", escape(note))));
        page.table("Methods", by_method);

        let fastest = |instance| methods.iter().filter_map(|method| method.log_seconds(instance)).reduce(f64::min);
        page.body += "<div class=\"figures\">\n";
        page.distribution(
            ("time", "Instances solved within a time"),
            Abscissa::LogSeconds,
            methods,
            Performance::log_seconds,
        );
        page.distribution(("gap", "Instances within a gap"), Abscissa::Gap, methods, |method, instance| {
            Some(100.0 * method.gaps[instance]?)
        });
        page.distribution(("profile", "Performance profile"), Abscissa::LogRatio, methods, |method, instance| {
            Some(method.log_seconds(instance)? - fastest(instance)?)
        });
        page.body += "</div>\n";
        page.table("Instances", by_instance);
        page
    }

    pub(crate) fn of_parts<'a>(title: &str, parts: impl Iterator<Item = &'a Self>) -> Self {
        let mut page = Self::new(title.to_owned());
        page.body.extend(parts.map(|part| format!("<hr>\n<h1>{}</h1>\n{}", escape(&part.title), part.body)));
        page
    }

    fn distribution(
        &mut self,
        (name, caption): (&str, &str),
        abscissa: Abscissa,
        methods: &[Performance],
        figure: impl Fn(&Performance, usize) -> Option<f64>,
    ) {
        let sorted = |method: &Performance| {
            let mut values: Vec<_> =
                (0..method.seconds.len()).filter_map(|instance| figure(method, instance)).collect();
            values.sort_by(f64::total_cmp);
            values
        };
        let all = || methods.iter().flat_map(sorted);
        let Some((least, most)) = all().reduce(f64::min).zip(all().reduce(f64::max)) else { return };
        let series = |method: &Performance| {
            let (values, step) = (sorted(method), 100.0 / method.seconds.len() as f64);
            let rises = values.iter().zip(1..).map(|(&value, count)| (value, step * f64::from(count)));
            let points = [(least, 0.0)].into_iter().chain(rises).chain([(most, step * values.len() as f64)]);
            Series { name: method.name.clone(), stroke: Stroke::Distribution, points: points.collect() }
        };
        self.figure(name, caption, line_chart(abscissa, &Vec::from_iter(methods.iter().map(series))));
    }
}
