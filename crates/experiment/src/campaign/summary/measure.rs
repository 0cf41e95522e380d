//! The figures of one run that a table can show.

use facetcut_report::{Cell, Column};

use crate::campaign::Verb;
use crate::campaign::job::Record;

/// A figure of one run.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(in crate::campaign) enum Measure {
    Lp,
    Root,
    Bound,
    Best,
    Gap,
    Closed,
    Nodes,
    Seconds,
}

impl Measure {
    /// Its name in CSV files.
    pub(in crate::campaign) fn name(self) -> String {
        format!("{self:?}").to_lowercase()
    }

    pub(in crate::campaign) fn of(self, record: &Record) -> Option<f64> {
        let is_root = record.settings.configuration.verb == Verb::Root;
        record.number(match self {
            Self::Lp if is_root => "/lp_bound",
            Self::Lp => "/root/lp_bound",
            Self::Root => "/root/bound",
            Self::Bound => "/bound",
            Self::Best if is_root => "/best",
            Self::Best => "/objective",
            Self::Gap => "/gap",
            Self::Closed => "/gap_closed",
            Self::Nodes => "/nodes",
            Self::Seconds => "/seconds",
        })
    }

    pub(super) fn cell(self, value: Option<f64>) -> Cell {
        match self {
            Self::Gap | Self::Closed => Cell::fixed(value.map(|fraction| 100.0 * fraction), 2),
            Self::Seconds => Cell::fixed(value, 2),
            Self::Lp | Self::Root if value.is_some_and(|value| value.abs() >= 1.0) => Cell::fixed(value, 2),
            _ if value.is_some_and(|value| value.fract() != 0.0 && value.abs() >= 1.0) => Cell::fixed(value, 2),
            _ => Cell::number(value),
        }
    }

    /// Its column under a heading, for a person.
    pub(super) fn column(self, heading: &str) -> Column {
        let title = match self {
            Self::Lp => "LP",
            Self::Root => "root",
            Self::Bound => "bound",
            Self::Best => "best",
            Self::Gap => "gap %",
            Self::Closed => "closed %",
            Self::Nodes => "nodes",
            Self::Seconds => "time",
        };
        Column::in_group(heading, title)
    }

    /// The same with the symbol that the papers have in LaTeX.
    pub(super) fn column_with_symbol(self, heading: &str) -> Column {
        let symbol = match self {
            Self::Lp => "$z_{LP}$",
            Self::Root => "$z_R$",
            Self::Bound => "$z_D$",
            Self::Best => "$z^*$",
            Self::Gap => "$g[\\%]$",
            Self::Seconds => "$t[s]$",
            Self::Closed | Self::Nodes => return self.column(heading),
        };
        self.column(heading).typeset_as(symbol)
    }
}
