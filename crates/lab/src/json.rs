//! Results as JSON.

use std::io::{self, Write};

use serde::Serialize;
use serde_json::ser::{Formatter, Serializer};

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
