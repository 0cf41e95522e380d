//! The table of a user's campaign, with only the columns that tell its settings apart.

use facetcut_report::{Cell, Column, Table};

use super::Measure::{self, Best, Bound, Closed, Gap, Lp, Nodes, Seconds};
use super::figures::{Figure, Figures, Lead};
use super::runs::{Row, differ, records};
use crate::campaign::{Campaign, Verb};

impl Campaign {
    pub(super) fn table_of_settings(&self, rows: &[Row]) -> Table {
        let mut leads = vec![Lead::new(Column::new("instance"), rows, |row| Cell::text(&row.input.name))];
        if self.seeds.len() > 1 {
            leads.push(Lead::new(Column::new("seed"), rows, |row| Cell::text(row.seed)));
        }
        let is_root = |configuration: &usize| self.configurations[*configuration].verb == Verb::Root;
        let (roots, solves): (Vec<_>, Vec<_>) = (0..self.configurations.len()).partition(is_root);
        let lp_bounds = |row: &Row| Vec::from_iter(roots.iter().filter_map(|&root| row.value(root, Lp)));
        let share_lp = rows.iter().map(lp_bounds).all(|bounds| bounds.iter().all(|&bound| !differ(bound, bounds[0])));
        if !roots.is_empty() && share_lp {
            leads.push(Lead::new(Column::new("LP"), rows, |row| Lp.cell(lp_bounds(row).first().copied())));
        }
        leads.push(Lead::new(Column::new("best known"), rows, Row::best_cell));

        let of_roots: &[_] = if share_lp { &[Bound, Closed, Seconds] } else { &[Lp, Bound, Closed, Seconds] };
        let of_solves = telling_measures(rows, &solves);
        let mut figures = Vec::new();
        for (configuration, heading) in self.headings().iter().enumerate() {
            for &measure in if is_root(&configuration) { of_roots } else { &of_solves } {
                figures.push(Figure { column: measure.column(heading), configuration, measure });
            }
        }
        let mut table = Figures { campaign: self, rows, figures }.table(leads);
        if !roots.is_empty() {
            table.add_note("The gap closed is measured against the best solution of all runs. A closure is reached when no family offers a violated cut.");
        }
        table
    }

    /// A name for each configuration. Where only the cuts vary, the method is left out.
    pub(super) fn headings(&self) -> Vec<String> {
        let method = self.configurations.first().map_or("", |first| &first.method);
        let by_cuts = |label: &String| match label.strip_prefix(method)? {
            "" => Some("default cuts".to_owned()),
            " (none)" => Some("no cuts".to_owned()),
            " (all)" => Some("all cuts".to_owned()),
            cuts => Some(cuts.strip_prefix(" (")?.strip_suffix(')')?.replace(',', " + ")),
        };
        let labels: Vec<_> = self.configurations.iter().map(|configuration| configuration.label()).collect();
        let short: Option<Vec<_>> = labels.iter().map(by_cuts).collect();
        short.filter(|short| short.len() > 1).unwrap_or(labels)
    }
}

/// The time, and each other figure of these solves unless it says the same for all of them.
fn telling_measures(rows: &[Row], solves: &[usize]) -> Vec<Measure> {
    let any = |test: &dyn Fn(&Row, usize) -> bool| rows.iter().any(|row| solves.iter().any(|&solve| test(row, solve)));
    let is_positive = |measure| any(&|row, solve| row.value(solve, measure).is_some_and(|value| value > 0.0));
    let misses_best =
        |row: &Row, solve| row.value(solve, Best).is_some_and(|value| row.best.is_none_or(|best| differ(best, value)));
    let lacks_solution = |row: &Row, solve| row.value(solve, Best).is_none() && row.value(solve, Bound).is_some();
    let has_only_bounds = any(&lacks_solution) && records(rows).all(|record| Gap.of(record).is_none());
    let chosen = [
        (Best, any(&misses_best)),
        (Bound, has_only_bounds),
        (Gap, is_positive(Gap)),
        (Nodes, is_positive(Nodes)),
        (Seconds, true),
    ];
    chosen.into_iter().filter(|&(_, is_chosen)| is_chosen).map(|(measure, _)| measure).collect()
}
