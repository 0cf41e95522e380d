//! Results as JSON.

use std::io::{self, Write};

use facetcut_engine::{Model, Status};
use serde::Serialize;
use serde_json::ser::{Formatter, Serializer};

/// The version of the JSON that facetcut writes. Fields may be added within a version; none changes or goes.
pub const SCHEMA: u32 = 1;

/// A smaller value of a variable is rounding noise, and is not shown.
const NOISE: f64 = 1e-9;

/// The word for the status of work that proves no optimum, such as an audit: `complete` if nothing stopped it.
pub fn completion(status: Status) -> String {
    if status == Status::Optimal { "complete".to_owned() } else { status.to_string() }
}

/// [`completion`], for serde's `serialize_with`.
///
/// # Errors
/// If the serializer fails.
pub fn serialize_completion<S: serde::Serializer>(status: &Status, serializer: S) -> Result<S::Ok, S::Error> {
    serializer.serialize_str(&completion(*status))
}

/// The nonzero values by their variables' names.
pub fn named_values(model: &Model, values: &[f64]) -> Vec<(String, f64)> {
    model
        .vars()
        .filter(|var| values[var.index()].abs() > NOISE)
        .map(|var| (model.name(var).to_owned(), values[var.index()]))
        .collect()
}

/// A result, a profile or an audit on one line, as `--json` prints it.
///
/// # Panics
/// On a map whose keys are no strings. No result has one.
pub fn to_json(value: &impl Serialize) -> String {
    let mut line = Vec::new();
    value
        .serialize(&mut Serializer::with_formatter(&mut line, WholeNumbers))
        .expect("the value can be written as JSON");
    String::from_utf8(line).expect("JSON is UTF-8")
}

/// Writes `30` for 30.0, so that a script sees an integer objective as an integer.
struct WholeNumbers;

impl Formatter for WholeNumbers {
    fn write_f64<W: ?Sized + Write>(&mut self, writer: &mut W, value: f64) -> io::Result<()> {
        const EXACT_INTEGERS: f64 = (1u64 << 53) as f64;
        if value.fract() == 0.0 && value.abs() < EXACT_INTEGERS {
            self.write_i64(writer, value as i64)
        } else {
            serde_json::ser::CompactFormatter.write_f64(writer, value)
        }
    }
}
