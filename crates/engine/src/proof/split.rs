//! Why a cut holds, if that is a split: a form is whole, and the cut follows from rows on either side of a gap.

use crate::var::Var;

/// The reason for a cut `c x <= b`. It is a hint: whoever writes a certificate repeats the sums exactly.
#[derive(Clone, Debug)]
pub struct SplitReason<Row = usize> {
    /// Whole coefficients on integer variables.
    pub form: Vec<(Var, f64)>,
    /// The form is at most this whole number, or at least the next.
    pub at_most: f64,
    /// Below the gap, and above it.
    pub sides: [Multipliers<Row>; 2],
}

/// A sum that gives a cut's left side, but for multiples of the variables' bounds.
#[derive(Clone, Debug)]
pub struct Multipliers<Row = usize> {
    /// That of the split's form.
    pub of_form: f64,
    /// A positive one takes the upper side of its row. A separator names the [rows](crate::Point::row) by number.
    pub of_rows: Vec<(Row, f64)>,
}

impl<Row> SplitReason<Row> {
    /// The same reason, without the rows that have no name.
    pub(crate) fn renamed<Name>(self, mut name: impl FnMut(Row) -> Option<Name>) -> SplitReason<Name> {
        let sides = self.sides.map(|Multipliers { of_form, of_rows }| Multipliers {
            of_form,
            of_rows: of_rows.into_iter().filter_map(|(row, weight)| Some((name(row)?, weight))).collect(),
        });
        SplitReason { form: self.form, at_most: self.at_most, sides }
    }
}
