//! How results are written down: tables, charts, pages and JSON. It runs nothing.

mod chart;
mod document;
mod drawing;
mod json;
mod layout;
mod performance;
mod svg;
mod table;

pub use chart::{Abscissa, Series, Stroke, bar_chart, line_chart};
pub use document::{Document, Figure};
pub use json::{SCHEMA, completion, named_values, serialize_completion, to_json};
pub use performance::Performance;
pub use svg::Svg;
pub use table::{Cell, Column, Table, format_number};
