//! The few SVG elements that the figures are made of.

use crate::document::escape;

/// Colours that stay distinct for colour-blind readers (Okabe and Ito).
pub(crate) const PALETTE: [&str; 7] = ["#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9", "#000000"];

const FONT_SIZE: f64 = 12.0;

/// A picture, which a [`Document`](crate::Document) can show.
pub struct Svg(String);

impl Svg {
    pub(crate) fn new(width: f64, height: f64) -> Self {
        Self(format!(
            "<svg xmlns=\"http://www.w3.org/2000/svg\" width=\"{width:.0}\" height=\"{height:.0}\" \
             viewBox=\"0 0 {width:.0} {height:.0}\" font-family=\"Helvetica, Arial, sans-serif\" font-size=\"{FONT_SIZE}\">\n"
        ))
    }

    /// About how wide a text is drawn.
    pub(crate) fn text_width(text: &str) -> f64 {
        0.55 * FONT_SIZE * text.chars().count() as f64
    }

    /// Adds markup, whose text the caller has escaped.
    pub(crate) fn push(&mut self, element: String) {
        self.0 += &element;
        self.0.push('\n');
    }

    pub(crate) fn line(&mut self, (x1, y1): (f64, f64), (x2, y2): (f64, f64), color: &str, width: f64) {
        self.push(format!(r#"<path d="M{x1:.1} {y1:.1}L{x2:.1} {y2:.1}" stroke="{color}" stroke-width="{width}"/>"#));
    }

    pub(crate) fn text(&mut self, (x, y): (f64, f64), anchor: &str, text: &str) {
        self.push(format!(r#"<text x="{x:.1}" y="{y:.1}" text-anchor="{anchor}">{}</text>"#, escape(text)));
    }

    pub(crate) fn finish(self) -> String {
        self.0 + "</svg>\n"
    }
}
