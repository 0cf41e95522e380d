//! Line and bar charts as SVG that stands alone: no style sheet, no script, and a font that every system has.

use crate::format_number;
use crate::svg::{PALETTE, Svg};

const WIDTH: f64 = 640.0;
const HEIGHT: f64 = 340.0;
const LEFT: f64 = 84.0;
const RIGHT: f64 = WIDTH - 24.0;
const TOP: f64 = 36.0;
const BOTTOM: f64 = HEIGHT - 48.0;
const LEGEND_ROW: f64 = 18.0;
const GRID_COLOR: &str = "#e3e3e3";

/// Past this many points a line is drawn without markers.
const MAX_MARKERS: usize = 60;

/// How a series gets from one point to the next.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Stroke {
    /// In a straight line.
    Straight,
    /// The value holds until the next point.
    Steps,
    /// Steps without markers.
    Distribution,
    /// A reference value.
    Dashed,
}

/// One line of a chart.
pub struct Series {
    /// Its name in the legend.
    pub name: String,
    /// How it is drawn.
    pub stroke: Stroke,
    /// Its points, from left to right.
    pub points: Vec<(f64, f64)>,
}

/// A range that starts and ends on round numbers.
struct Axis {
    first_tick: f64,
    step: f64,
    intervals: usize,
    /// Whether a value stands for that power of ten.
    is_logarithmic: bool,
}

impl Axis {
    fn spanning(values: impl Iterator<Item = f64>, least_step: f64) -> Self {
        const WANTED_INTERVALS: f64 = 6.0;
        let (low, high) =
            values.fold((f64::INFINITY, f64::NEG_INFINITY), |(low, high), value| (low.min(value), high.max(value)));
        let (low, high) = if low <= high { (low, high) } else { (0.0, 1.0) };
        let margin = if high - low > 1e-6 * high.abs().max(1.0) { 0.0 } else { (1e-3 * high.abs()).max(1.0) };
        let (low, high) = (low - margin, high + margin);
        let rough = ((high - low) / WANTED_INTERVALS).max(least_step);
        let power = 10f64.powf(rough.log10().floor());
        let step = [1.0, 2.0, 5.0]
            .into_iter()
            .map(|factor| factor * power)
            .find(|&step| step >= rough)
            .unwrap_or(10.0 * power);
        let first_tick = (low / step).floor() * step;
        Self {
            first_tick,
            step,
            intervals: (((high - first_tick) / step - 1e-6).ceil() as usize).max(1),
            is_logarithmic: false,
        }
    }

    fn ticks(&self) -> impl Iterator<Item = f64> {
        (0..=self.intervals).map(|index| self.first_tick + index as f64 * self.step)
    }

    fn place(&self, value: f64, from: f64, to: f64) -> f64 {
        from + (to - from) * (value - self.first_tick) / (self.step * self.intervals as f64)
    }
}

/// What the horizontal axis counts.
#[derive(Clone, Copy)]
pub enum Abscissa {
    /// Rounds of cuts.
    Rounds,
    /// Rounds of cuts, for the gap closed on many instances.
    RoundsOfMany,
    /// Seconds.
    Seconds,
    /// The decimal logarithm of the seconds, for a distribution over instances.
    LogSeconds,
    /// The decimal logarithm of a ratio of times, likewise.
    LogRatio,
    /// A gap in percent, likewise.
    Gap,
    /// The part of the root gap that cuts leave open, in percent, likewise.
    GapLeft,
}

/// Lines over a common axis, with a legend below.
pub fn line_chart(abscissa: Abscissa, series: &[Series]) -> Svg {
    const SHARE: &str = "% of instances";
    let (title, least_step, ordinate) = match abscissa {
        Abscissa::Rounds => ("round of cuts", 1.0, "objective"),
        Abscissa::RoundsOfMany => ("round of cuts", 1.0, "% of the root gap closed"),
        Abscissa::GapLeft => ("% of the root gap left open", 1.0, SHARE),
        Abscissa::Seconds => ("seconds", 1e-3, "objective"),
        Abscissa::LogSeconds => ("seconds", 1.0, SHARE),
        Abscissa::LogRatio => ("time over the fastest method's", 1.0, SHARE),
        Abscissa::Gap => ("gap in %", 0.1, SHARE),
    };
    let points = || series.iter().flat_map(|series| &series.points);
    let x_axis = Axis::spanning(points().map(|point| point.0).chain([0.0, least_step]), least_step);
    let x_axis = Axis { is_logarithmic: matches!(abscissa, Abscissa::LogSeconds | Abscissa::LogRatio), ..x_axis };
    let y_axis = Axis::spanning(points().map(|point| point.1).chain((ordinate == SHARE).then_some(100.0)), 0.0);
    let place = |&(x, y): &(f64, f64)| (x_axis.place(x, LEFT, RIGHT), y_axis.place(y, BOTTOM, TOP));

    let series: Vec<_> = series.iter().filter(|series| !series.points.is_empty()).collect();
    let legend = legend_places(&series);
    let mut svg = Svg::new(WIDTH, legend.last().map_or(HEIGHT, |&(_, y)| y + LEGEND_ROW));
    for tick in y_axis.ticks() {
        let y = y_axis.place(tick, BOTTOM, TOP);
        svg.line((LEFT, y), (RIGHT, y), GRID_COLOR, 1.0);
        svg.text((LEFT - 8.0, y + 4.0), "end", &format_number(tick));
    }
    draw_horizontal_axis(&mut svg, &x_axis, (LEFT, RIGHT), BOTTOM, title);
    svg.push(format!(
        r#"<text transform="translate(14 {}) rotate(-90)" text-anchor="middle">{ordinate}</text>"#,
        (TOP + BOTTOM) / 2.0
    ));

    for (index, (series, (legend_x, legend_y))) in series.iter().zip(legend).enumerate() {
        let color = PALETTE[index % PALETTE.len()];
        let path = series.points.iter().map(place).enumerate().map(|(index, (x, y))| match (index, series.stroke) {
            (0, _) => format!("M{x:.1} {y:.1}"),
            (_, Stroke::Steps | Stroke::Distribution) => format!("H{x:.1}V{y:.1}"),
            _ => format!("L{x:.1} {y:.1}"),
        });
        let dashes = if series.stroke == Stroke::Dashed || index >= PALETTE.len() { "6 4" } else { "none" };
        let (path, legend) = (String::from_iter(path), format!("M{legend_x:.1} {legend_y}h18"));
        svg.push(format!(
            r#"<path d="{path}{legend}" fill="none" stroke="{color}" stroke-width="2" stroke-dasharray="{dashes}"/>"#
        ));
        if matches!(series.stroke, Stroke::Straight | Stroke::Steps) && series.points.len() <= MAX_MARKERS {
            for point in &series.points {
                let ((x, y), value) = (place(point), format_number(point.1));
                svg.push(format!(
                    r#"<circle cx="{x:.1}" cy="{y:.1}" r="3" fill="{color}"><title>{value}</title></circle>"#
                ));
            }
        }
        svg.text((legend_x + 24.0, legend_y + 4.0), "start", &series.name);
    }
    svg
}

/// Where each entry of the legend starts, in rows below the chart.
fn legend_places(series: &[&Series]) -> Vec<(f64, f64)> {
    let (mut x, mut y) = (LEFT, HEIGHT + LEGEND_ROW / 2.0);
    let place = |series: &&Series| {
        let width = 44.0 + Svg::text_width(&series.name);
        if x > LEFT && x + width > WIDTH {
            (x, y) = (LEFT, y + LEGEND_ROW);
        }
        x += width;
        (x - width, y)
    };
    series.iter().map(place).collect()
}

/// Horizontal bars of percentages: a group for each category, and in it a bar for each of the `measures`.
pub fn bar_chart(title: &str, measures: &[&str], categories: &[(String, Vec<f64>)]) -> Svg {
    const BAR: f64 = 15.0;
    const GAP: f64 = 10.0;
    let left = categories.iter().map(|(name, _)| Svg::text_width(name) + 20.0).fold(LEFT, f64::max).min(WIDTH / 2.0);
    let right = RIGHT - 24.0;
    let group = BAR * measures.len() as f64 + GAP;
    let bottom = TOP + group * categories.len() as f64;
    let axis = Axis::spanning(categories.iter().flat_map(|(_, values)| values).copied().chain([0.0, 1.0]), 0.0);

    let mut svg = Svg::new(WIDTH, bottom + HEIGHT - BOTTOM);
    draw_horizontal_axis(&mut svg, &axis, (left, right), bottom, title);
    let mut legend_x = left;
    for (measure, color) in measures.iter().zip(PALETTE) {
        svg.line((legend_x, 16.0), (legend_x + 12.0, 16.0), color, 12.0);
        svg.text((legend_x + 18.0, 20.0), "start", measure);
        legend_x += 36.0 + Svg::text_width(measure);
    }
    for (row, (name, values)) in categories.iter().enumerate() {
        let top = TOP + group * row as f64;
        svg.text((left - 8.0, top + (group - GAP) / 2.0 + 4.0), "end", name);
        for (index, (&value, color)) in values.iter().zip(PALETTE).enumerate() {
            let (y, zero, end) =
                (top + BAR * (index as f64 + 0.5), axis.place(0.0, left, right), axis.place(value, left, right));
            svg.line((zero, y), (end, y), color, BAR - 2.0);
            svg.text((end.max(zero) + 5.0, y + 4.0), "start", &format!("{:.1}", value + 0.0));
        }
    }
    svg
}

fn draw_horizontal_axis(svg: &mut Svg, axis: &Axis, (left, right): (f64, f64), y: f64, title: &str) {
    svg.line((left, y), (right, y), "#444", 1.0);
    for tick in axis.ticks() {
        let x = axis.place(tick, left, right);
        svg.line((x, y), (x, y + 5.0), "#444", 1.0);
        svg.text((x, y + 19.0), "middle", &format_number(if axis.is_logarithmic { 10f64.powf(tick) } else { tick }));
    }
    svg.text(((left + right) / 2.0, y + 38.0), "middle", title);
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn an_axis_covers_its_values_with_a_few_round_ticks() {
        assert_eq!(
            Vec::from_iter(Axis::spanning([374.0, 425.0].into_iter(), 0.0).ticks()),
            [370.0, 380.0, 390.0, 400.0, 410.0, 420.0, 430.0]
        );
        for values in [vec![], vec![0.0], vec![5.0, 5.0 + 1e-13], vec![-3e18, 1e19], vec![-0.004, -0.001]] {
            let axis = Axis::spanning(values.iter().copied(), 0.0);
            assert!(
                axis.intervals <= 8
                    && values.iter().all(|&value| (0.0..=1.0 + 1e-6).contains(&axis.place(value, 0.0, 1.0))),
                "{values:?}"
            );
        }
    }
}
