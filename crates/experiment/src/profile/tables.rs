//! Profiles as tables and text.

use std::fmt;

use facetcut_engine::RoundsEnd;
use facetcut_report::{Cell, Column, Table, completion, format_number};
use serde::Serialize;

use super::{FamilyProfile, Profile};

/// A person sees at most this many rounds.
const MAX_ROUNDS_SHOWN: usize = 40;

impl Profile {
    /// The main figures, each with its name.
    pub(crate) fn summary(&self) -> Vec<(&'static str, String)> {
        let shown = |value: Option<f64>| value.map_or("-".to_owned(), format_number);
        let meaning = match self.ended_by {
            RoundsEnd::NoCuts => "no family offers a violated cut",
            RoundsEnd::Stall => "the bound stopped moving, and there may be more cuts",
            RoundsEnd::Rounds => "they were used up, and there may be more cuts",
            _ => "the rounds were cut short",
        };
        let best = self.best_is().map_or("-".to_owned(), |kind| format!("{} ({kind})", shown(self.best)));
        let closed = match self.gap_closed {
            Some(closed) => format!("{:.1}%", 100.0 * closed),
            None if !self.warnings().is_empty() => "- (see the warning)".to_owned(),
            None if self.best.is_none() => "- (no solution is known)".to_owned(),
            None if self.bound.is_some() && self.lp_bound.is_some() => "- (the LP has no gap)".to_owned(),
            None => "-".to_owned(),
        };
        vec![
            ("status", completion(self.status)),
            ("ended by", format!("{} ({meaning})", self.ended_by)),
            ("LP bound", shown(self.lp_bound)),
            ("bound", shown(self.bound)),
            ("best", best),
            ("gap closed", closed),
            ("seconds", format!("{:.3}", self.seconds)),
        ]
    }

    /// What is known of the best value.
    fn best_is(&self) -> Option<&'static str> {
        self.best?;
        Some(match (self.best_is_given, self.best_is_proved) {
            (true, _) => "given",
            (false, true) => "optimal",
            (false, false) => "not proved",
        })
    }

    /// The part of the root gap that is a family's share of what the cuts close.
    pub(crate) fn share_of_gap(&self, family: &FamilyProfile) -> Option<f64> {
        Some(self.gap_closed? * family.share)
    }

    pub(crate) fn abridged_rounds_table(&self) -> Table {
        self.rounds_table().abridged(MAX_ROUNDS_SHOWN)
    }

    /// A row for the plain LP and for each round.
    pub fn rounds_table(&self) -> Table {
        let mut table = Table::new(["round", "bound", "closed %", "cuts", "pivots", "seconds"]);
        for (index, round) in (0..).zip(&self.rounds) {
            table.push([
                Cell::count(index),
                Cell::fixed(round.bound, 6),
                Cell::percent(self.closed_by(Some(round.bound))),
                Cell::count(round.cuts as u64),
                Cell::count(round.lp_iterations),
                Cell::fixed(round.seconds, 3),
            ]);
        }
        table
    }

    /// A row for each family, with the ablation if there was one.
    pub fn families_table(&self) -> Table {
        let mut columns =
            Vec::from(["family", "calls", "found", "added", "active", "seconds", "share %"].map(Column::new));
        let runs = if self.is_ablated() { &["alone", "without"][..] } else { &[] };
        for run in runs {
            columns.extend([format!("bound {run}"), format!("closed {run} %")].map(Column::new));
        }
        columns.push(Column::new("share of gap %"));
        columns.extend(runs.iter().map(|run| Column::new(format!("{run} ended by"))));

        let mut table = Table::with_columns(columns);
        for family in &self.families {
            let mut row = vec![Cell::text(&family.name)];
            row.extend([family.calls, family.found, family.added, family.active].map(Cell::count));
            row.extend([Cell::fixed(family.seconds, 3), Cell::percent(family.share)]);
            for &bound in &[family.bound_alone, family.bound_without][..runs.len()] {
                row.extend([Cell::fixed(bound, 4), Cell::percent(self.closed_by(bound))]);
            }
            row.push(Cell::percent(self.share_of_gap(family)));
            row.extend([family.ended_by_alone, family.ended_by_without].map(word).into_iter().take(runs.len()));
            table.push(row);
        }
        table.add_note(
            "The shares split what the cuts add to the bound. Times the gap closed, they are the shares of the gap.",
        );
        table
    }

    /// The cuts of the last LP in the model's variable names, one a line, each with its family.
    pub fn cuts_text(&self) -> String {
        let line = |cut: &facetcut_engine::RootCut| {
            format!(
                "{}\t{}\t{}\n",
                cut.family,
                if cut.active { "active" } else { "slack" },
                self.model.describe(&cut.constraint)
            )
        };
        self.cuts.iter().map(line).collect()
    }

    /// The nonzeros of the last LP point, one a line.
    pub fn point_text(&self) -> String {
        self.point().iter().map(|(name, value)| format!("{name}\t{value}\n")).collect()
    }

    pub(crate) fn is_ablated(&self) -> bool {
        self.families.iter().any(|family| family.ended_by_alone.is_some())
    }
}

impl fmt::Display for Profile {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        writeln!(f, "{} {}, method {}", self.problem, self.instance, self.method)?;
        self.summary().iter().try_for_each(|(name, value)| writeln!(f, "{name:<11} {value}"))?;
        self.warnings().iter().try_for_each(|warning| writeln!(f, "{:<11} {warning}", "WARNING"))?;
        let tables = [self.abridged_rounds_table(), self.families_table()];
        tables.iter().filter(|table| !table.is_empty()).try_for_each(|table| write!(f, "\n{}", table.to_text()))
    }
}

fn word(word: Option<impl ToString>) -> Cell {
    word.map_or(Cell::MISSING, Cell::text)
}

/// A row for each profile, and the means over those that lack no figure. Each family has a column of its share of the
/// bound or, after an ablation, columns of the gap closed by it alone and without it.
pub fn profiles_table(profiles: &[Profile]) -> Table {
    let table = rows_of(profiles);
    if profiles.len() > 1 { table.with_means() } else { table }
}

fn rows_of(profiles: &[Profile]) -> Table {
    let mut names: Vec<&str> = Vec::new();
    for family in profiles.iter().flat_map(|profile| &profile.families) {
        if !names.contains(&family.name.as_str()) {
            names.push(&family.name);
        }
    }
    let is_ablated = profiles.iter().any(Profile::is_ablated);
    let by_family = |titles: &[&str]| {
        Vec::from_iter(names.iter().flat_map(|name| titles.iter().map(move |title| Column::in_group(name, title))))
    };
    let common = ["instance", "status", "LP bound", "bound", "best", "closed %", "rounds", "cuts", "seconds"];
    let mut columns = Vec::from(common.map(Column::new));
    columns.extend(by_family(if is_ablated { &["alone %", "without %"] } else { &["share %"] }));
    columns.extend(["ended by", "best is"].map(Column::new));
    if is_ablated {
        columns.extend(by_family(&["alone ended by", "without ended by"]).into_iter().map(Column::for_csv_only));
    }

    let mut table = Table::with_columns(columns);
    let mut marks = Vec::new();
    for profile in profiles {
        let mut row = vec![
            Cell::text(&profile.instance),
            Cell::text(completion(profile.status)),
            Cell::fixed(profile.lp_bound, 2),
            Cell::fixed(profile.bound, 2),
            Cell::number(profile.best),
            Cell::percent(profile.gap_closed),
            Cell::count(profile.rounds.len().saturating_sub(1) as u64),
            Cell::count(profile.families.iter().map(|family| family.added).sum()),
            Cell::fixed(profile.seconds, 2),
        ];
        let mut ends = Vec::new();
        for name in &names {
            let family = profile.families.iter().find(|family| family.name == *name);
            if !is_ablated {
                row.push(Cell::percent(family.map(|family| family.share)));
                continue;
            }
            let runs = family.map_or([(None, None); 2], |family| {
                [(family.bound_alone, family.ended_by_alone), (family.bound_without, family.ended_by_without)]
            });
            for (bound, end) in runs {
                let mark = end.and_then(|end| ShortEnd::of(&end.to_string()));
                marks.extend(mark);
                row.push(mark.into_iter().fold(Cell::percent(profile.closed_by(bound)), |cell, mark| mark.mark(cell)));
                ends.push(word(end));
            }
        }
        row.extend([Cell::text(profile.ended_by), word(profile.best_is())]);
        table.push(row.into_iter().chain(ends));
    }
    ShortEnd::explain(&marks, &mut table);
    for profile in profiles {
        profile.warnings().iter().for_each(|warning| table.add_note(format!("On {} {warning}.", profile.instance)));
    }
    table
}

/// A way for rounds to end short of the closure, which a table shows as a sign after the figure.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) struct ShortEnd {
    sign: char,
    meaning: &'static str,
}

impl ShortEnd {
    const STALL: Self = Self { sign: '*', meaning: "The rounds ended by a stall, and there may be more cuts." };
    const ROUNDS: Self = Self { sign: '+', meaning: "The rounds were used up, and there may be more cuts." };
    const LIMIT: Self = Self { sign: '†', meaning: "The rounds were cut short." };

    /// From the word in `ended_by`.
    pub(crate) fn of(ended_by: &str) -> Option<Self> {
        match ended_by {
            "no_cuts" => None,
            "stall" => Some(Self::STALL),
            "rounds" => Some(Self::ROUNDS),
            _ => Some(Self::LIMIT),
        }
    }

    pub(crate) fn mark(self, cell: Cell) -> Cell {
        cell.marked(self.sign)
    }

    /// Adds a note for each kind among these.
    pub(crate) fn explain(used: &[Self], table: &mut Table) {
        for end in [Self::STALL, Self::ROUNDS, Self::LIMIT].into_iter().filter(|end| used.contains(end)) {
            table.add_note(format!("{} {}", end.sign, end.meaning));
        }
    }
}

/// The last row of [`profiles_table`]: means that are all over the same profiles, those that lack no figure.
#[derive(Clone, Copy, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct ProfileMeans {
    /// How many profiles count.
    pub instances: usize,
    /// The mean LP bound.
    pub lp_bound: Option<f64>,
    /// The mean bound after the rounds.
    pub bound: Option<f64>,
    /// The mean best value.
    pub best: Option<f64>,
    /// The mean share of the gap closed.
    pub gap_closed: Option<f64>,
    /// The mean time.
    pub seconds: Option<f64>,
}

impl ProfileMeans {
    /// The means of these profiles.
    pub fn of(profiles: &[Profile]) -> Self {
        let counted = rows_of(profiles).complete_rows();
        let mean = |figure: fn(&Profile) -> Option<f64>| {
            let sum: f64 = counted.iter().map(|&row| figure(&profiles[row])).sum::<Option<_>>()?;
            (!counted.is_empty()).then(|| sum / counted.len() as f64)
        };
        Self {
            instances: counted.len(),
            lp_bound: mean(|profile| profile.lp_bound),
            bound: mean(|profile| profile.bound),
            best: mean(|profile| profile.best),
            gap_closed: mean(|profile| profile.gap_closed),
            seconds: mean(|profile| Some(profile.seconds)),
        }
    }
}
