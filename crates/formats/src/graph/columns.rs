//! What the columns of an edge list hold, by the names in its header.

use super::builder::weight_in;
use super::fields::Record;
use crate::words::SAMPLED_LINES;

/// What a header calls the two ends of an edge, in lower case and without punctuation.
const END_NAMES: [[&str; 2]; 16] = [
    ["source", "target"],
    ["source", "destination"],
    ["src", "dst"],
    ["src", "dest"],
    ["from", "to"],
    ["fromnodeid", "tonodeid"],
    ["tail", "head"],
    ["start", "end"],
    ["node1", "node2"],
    ["nodea", "nodeb"],
    ["vertex1", "vertex2"],
    ["atom1", "atom2"],
    ["id1", "id2"],
    ["v1", "v2"],
    ["u", "v"],
    ["i", "j"],
];

/// The names from this one on are short enough to be vertices too.
const FIRST_SHORT_NAMES: &str = "v1";

/// What a header calls a column that only counts the rows.
const ROW_NUMBERS: [&str; 4] = ["id", "index", "key", "unnamed: 0"];

/// Which column holds what.
pub(super) struct Columns {
    pub(super) ends: [usize; 2],
    pub(super) end_labels: [Option<usize>; 2],
    pub(super) label: Option<usize>,
    pub(super) weight: Option<usize>,
    /// The number of columns, if a header names them.
    pub(super) width: Option<usize>,
    pub(super) has_short_names: bool,
}

impl Columns {
    pub(super) const UNNAMED: Self = Self {
        ends: [0, 1],
        end_labels: [None; 2],
        label: Some(2),
        weight: Some(2),
        width: None,
        has_short_names: false,
    };

    /// Whether the row states an isolated vertex: under a header, with an empty second end and nothing about an edge.
    pub(super) fn holds_only_a_vertex(&self, row: &Record) -> bool {
        let is_of_vertex = |column: usize| column == self.ends[0] || Some(column) == self.end_labels[0];
        let others_are_empty = (0..row.fields.len()).all(|column| is_of_vertex(column) || row.get(column).is_none());
        self.width.is_some() && row.text.contains([',', ';']) && others_are_empty
    }

    /// Then the row is a header even if a vertex is named `source`. But `u v w` may be an edge with the label `w`.
    pub(super) fn names_more_than_ends(&self, rows: &[Record]) -> bool {
        let weight = self.weight.filter(|&column| !self.has_short_names || holds_number(rows, column));
        self.end_labels.iter().chain([&self.label, &weight]).any(Option::is_some)
    }

    /// The name of a column of numbers that may have been meant as the weights.
    pub(super) fn unnamed_weight<'h>(&self, header: &'h Record, rows: &[Record]) -> Option<&'h str> {
        let is_used = |column| {
            self.ends.contains(&column) || self.end_labels.contains(&Some(column)) || self.label == Some(column)
        };
        let spare = (0..header.fields.len())
            .filter(|&column| self.weight.is_none() && !is_used(column) && holds_number(rows, column));
        spare.filter_map(|column| header.get(column)).find(|name| !ROW_NUMBERS.contains(&name.to_lowercase().as_str()))
    }

    pub(super) fn named_by(header: &[impl AsRef<str>]) -> Option<Self> {
        let plain = |name: &str| name.to_lowercase().replace(|c: char| !c.is_alphanumeric(), "");
        let names: Vec<_> = header.iter().map(|name| plain(name.as_ref())).collect();
        let find = |wanted: &[&str]| wanted.iter().find_map(|wanted| names.iter().position(|name| name == wanted));
        let (rank, ends) =
            END_NAMES.iter().enumerate().find_map(|(rank, [u, v])| Some((rank, [find(&[u])?, find(&[v])?])))?;
        let end_label = |end: usize| find(&[&format!("{}label", END_NAMES[rank][end]), &format!("label{}", end + 1)]);
        Some(Self {
            ends,
            end_labels: [end_label(0), end_label(1)],
            label: find(&["label", "edgelabel", "bond", "bondtype", "bondorder", "order"]),
            weight: find(&["weight", "cost", "length", "distance", "w"]),
            width: Some(header.len()),
            has_short_names: END_NAMES[..=rank].iter().any(|[u, _]| *u == FIRST_SHORT_NAMES),
        })
    }
}

fn holds_number(rows: &[Record], column: usize) -> bool {
    rows.iter().take(SAMPLED_LINES).filter_map(|row| weight_in(row.get(column)?)).any(f64::is_finite)
}
