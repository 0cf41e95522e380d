//! Profiles as tables and text.

use std::fmt;

use facetcut_report::{Cell, Table, completion, format_number};

use super::Profile;

impl Profile {
    /// The main figures, each with its name.
    pub(crate) fn summary(&self) -> Vec<(&'static str, String)> {
        let shown = |value: Option<f64>| value.map_or("-".to_owned(), format_number);
        vec![
            ("status", completion(self.status)),
            ("LP bound", shown(self.lp_bound)),
            ("bound", shown(self.bound)),
            ("best", shown(self.best)),
            ("gap closed", self.gap_closed.map_or("-".to_owned(), |closed| format!("{:.1}%", 100.0 * closed))),
            ("seconds", format!("{:.3}", self.seconds)),
        ]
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
        let ablation = ["bound alone", "closed alone %", "bound without", "closed without %"];
        let ablation = ablation.into_iter().filter(|_| self.is_ablated());
        let mut table = Table::new(
            ["family", "calls", "found", "added", "active", "seconds", "share %"].into_iter().chain(ablation),
        );
        for family in &self.families {
            let mut row = vec![Cell::text(&family.name)];
            row.extend([family.calls, family.found, family.added, family.active].map(Cell::count));
            row.extend([Cell::fixed(family.seconds, 3), Cell::percent(family.share)]);
            for bound in [family.bound_alone, family.bound_without].into_iter().filter(|_| self.is_ablated()) {
                row.extend([Cell::fixed(bound, 4), Cell::percent(self.closed_by(bound))]);
            }
            table.push(row);
        }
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
        self.families.iter().any(|family| family.bound_alone.is_some())
    }
}

impl fmt::Display for Profile {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        writeln!(f, "{} {}, method {}", self.problem, self.instance, self.method)?;
        self.summary().iter().try_for_each(|(name, value)| writeln!(f, "{name:<11} {value}"))?;
        let tables = [self.rounds_table(), self.families_table()];
        tables.iter().filter(|table| !table.is_empty()).try_for_each(|table| write!(f, "\n{}", table.to_text()))
    }
}

/// A row for each profile, and the means. Each family has a column of its share of the bound or, after an ablation,
/// columns of the gap closed by it alone and without it.
pub fn profiles_table(profiles: &[Profile]) -> Table {
    let mut names: Vec<&str> = Vec::new();
    for family in profiles.iter().flat_map(|profile| &profile.families) {
        if !names.contains(&family.name.as_str()) {
            names.push(&family.name);
        }
    }
    let is_ablated = profiles.iter().any(Profile::is_ablated);
    let measures: &[&str] = if is_ablated { &["alone", "without"] } else { &["share"] };
    let by_family = names.iter().flat_map(|name| measures.iter().map(move |measure| format!("{name} {measure} %")));
    let common = ["instance", "status", "LP bound", "bound", "best", "closed %", "rounds", "cuts", "seconds"];

    let mut table = Table::new(common.map(str::to_owned).into_iter().chain(by_family));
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
        for name in &names {
            let family = profile.families.iter().find(|family| family.name == *name);
            if is_ablated {
                let bounds =
                    [family.and_then(|family| family.bound_alone), family.and_then(|family| family.bound_without)];
                row.extend(bounds.map(|bound| Cell::percent(profile.closed_by(bound))));
            } else {
                row.push(Cell::percent(family.map(|family| family.share)));
            }
        }
        table.push(row);
    }
    if profiles.len() > 1 { table.with_means() } else { table }
}
