//! Plots that compare methods over many instances.
//!
//! Each plot is a distribution: for a method, the share of instances on which some figure is at most x. With the figure
//! "time over the fastest method's time" it is the performance profile of Dolan and Moré.

use crate::{Abscissa, Document, Series, Stroke, line_chart};

/// Shorter times are mostly the start of a process, and count as this.
const LEAST_SECONDS: f64 = 0.01;

/// One method's figures, with an entry for each instance.
pub struct Performance {
    /// Its name in the legend.
    pub name: String,
    /// `None` where it did not solve the instance.
    pub seconds: Vec<Option<f64>>,
    /// The gaps, as fractions.
    pub gaps: Vec<Option<f64>>,
}

impl Performance {
    fn log_seconds(&self, instance: usize) -> Option<f64> {
        Some(self.seconds[instance]?.max(LEAST_SECONDS).log10())
    }
}

impl Document {
    /// Adds the plots of time, of the gap, and of time over the fastest method's.
    pub fn performance_plots(&mut self, methods: &[Performance]) {
        let fastest = |instance| methods.iter().filter_map(|method| method.log_seconds(instance)).reduce(f64::min);
        let figures = |figure: &dyn Fn(&Performance, usize) -> Option<f64>| {
            let of =
                |method: &Performance| (0..method.seconds.len()).map(|instance| figure(method, instance)).collect();
            Vec::from_iter(methods.iter().map(|method| (method.name.clone(), of(method))))
        };
        let times = figures(&Performance::log_seconds);
        let gaps = figures(&|method, instance| Some(100.0 * method.gaps[instance]?));
        let ratios = figures(&|method, instance| Some(method.log_seconds(instance)? - fastest(instance)?));
        self.gallery(|page| {
            page.distribution("time", "Instances solved within a time", Abscissa::LogSeconds, &times);
            page.distribution("gap", "Instances within a gap", Abscissa::Gap, &gaps);
            page.distribution("profile", "Performance profile", Abscissa::LogRatio, &ratios);
        });
    }

    /// Adds a plot of the share of instances whose figure is at most x. Each method comes with its name and its figure on
    /// each instance; one that is `None` is beyond every x.
    pub fn distribution(
        &mut self,
        name: &str,
        caption: &str,
        abscissa: Abscissa,
        methods: &[(String, Vec<Option<f64>>)],
    ) {
        let all = || methods.iter().flat_map(|(_, figures)| figures.iter().flatten().copied());
        let Some((least, most)) = all().reduce(f64::min).zip(all().reduce(f64::max)) else { return };
        // Lines of no length could not be seen.
        let most = if most > least { most } else { least + 1.0 };
        let series = |(name, figures): &(String, Vec<Option<f64>>)| {
            let mut values: Vec<_> = figures.iter().flatten().copied().collect();
            values.sort_by(f64::total_cmp);
            let step = 100.0 / figures.len() as f64;
            let rises = values.iter().zip(1..).map(|(&value, count)| (value, step * f64::from(count)));
            let points = [(least, 0.0)].into_iter().chain(rises).chain([(most, step * values.len() as f64)]);
            Series { name: name.clone(), stroke: Stroke::Distribution, points: points.collect() }
        };
        self.figure(name, caption, line_chart(abscissa, &Vec::from_iter(methods.iter().map(series))));
    }
}
