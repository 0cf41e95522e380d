//! The engine's settings by name, for a command line or a campaign.

use std::str::FromStr;

use crate::heuristics::schedule::SETTINGS as HEURISTICS;
use crate::model::ModelError;
use crate::options::Options;
use crate::presolve::passes::REDUCTIONS;

/// A setting that [`Solver::set`](crate::Solver::set) takes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Setting {
    /// Its name.
    pub name: &'static str,
    /// Its value unless a method or the user chooses another.
    pub default: &'static str,
    /// One line about it.
    pub summary: &'static str,
}

/// Stores a value, or says what was expected.
type Store = fn(&mut Options, &str) -> Result<(), &'static str>;

const fn setting(name: &'static str, default: &'static str, summary: &'static str, store: Store) -> (Setting, Store) {
    (Setting { name, default, summary }, store)
}

const GENERAL: &[(Setting, Store)] = &[
    setting("presolve", "on", "all reductions, and restarts", |options, text| {
        switch(text).map(|on| options.presolve = on)
    }),
    setting(
        "restarts",
        "on",
        "presolve again when many integers are fixed, or a young tree is hopeless",
        |options, text| switch(text).map(|on| options.restarts = on),
    ),
    setting("conflicts", "on", "learn from infeasible and pruned nodes", |options, text| {
        switch(text).map(|on| options.conflicts = on)
    }),
    setting("symmetry", "on", "look for the model's symmetries, and branch on their orbits", |options, text| {
        switch(text).map(|on| options.detects_symmetry = on)
    }),
    setting("heuristics", "on", "all built-in heuristics", |options, text| {
        switch(text).map(|on| options.general_heuristics = on)
    }),
    setting("root-rounds", "auto", "the most rounds of cuts at the root", |options, text| {
        count_or_auto(text).map(|rounds| options.root_rounds = rounds)
    }),
    setting("stall", "auto", "the rounds without progress that end those at the root, or never", |options, text| {
        text.parse().map(|rule| options.stall = rule).map_err(|_| "1 or more rounds, never or auto")
    }),
    setting("node-rounds", "1", "the most rounds of cuts at each other node", |options, text| {
        count(text).map(|rounds| options.node_rounds = rounds)
    }),
    setting("tree-cuts", "on", "run the general families below the root, as far as that pays", |options, text| {
        switch(text).map(|on| options.tree_cuts = on)
    }),
    setting("cuts-per-round", "auto", "the most cuts that enter the LP in one round", |options, text| {
        count_or_auto(text).map(|cuts| options.cuts_per_round = cuts)
    }),
    setting(
        "reliability",
        "4",
        "the observations that make a pseudocost reliable; 0 for no strong branching",
        |options, text| count(text).map(|observations| options.reliability = observations),
    ),
];

/// The parts that can be turned off one by one.
fn parts() -> impl Iterator<Item = Setting> {
    let reductions = REDUCTIONS.iter().map(|reduction| (reduction.name, reduction.summary));
    reductions.chain(HEURISTICS.iter().copied()).map(|(name, summary)| Setting { name, default: "on", summary })
}

impl Setting {
    /// Every setting.
    pub fn all() -> Vec<Self> {
        GENERAL.iter().map(|(setting, _)| *setting).chain(parts()).collect()
    }
}

pub(crate) fn set(options: &mut Options, name: &str, value: &str) -> Result<(), ModelError> {
    let stored = if let Some((_, store)) = GENERAL.iter().find(|(setting, _)| setting.name == name) {
        store(options, value.trim())
    } else if let Some(part) = parts().find(|part| part.name == name) {
        switch(value.trim()).map(|on| {
            options.turned_off.retain(|&off| off != part.name);
            options.turned_off.extend((!on).then_some(part.name));
        })
    } else {
        let names: Vec<_> = Setting::all().iter().map(|setting| setting.name).collect();
        return Err(ModelError(format!("there is no setting '{name}'; there are {}", names.join(", "))));
    };
    stored.map_err(|expected| ModelError(format!("the setting {name} takes {expected}, not '{value}'")))
}

fn switch(text: &str) -> Result<bool, &'static str> {
    match text.to_ascii_lowercase().as_str() {
        "on" | "true" | "1" => Ok(true),
        "off" | "false" | "0" => Ok(false),
        _ => Err("on or off"),
    }
}

fn count<T: FromStr>(text: &str) -> Result<T, &'static str> {
    text.parse().map_err(|_| "a whole number from 0")
}

fn count_or_auto(text: &str) -> Result<Option<usize>, &'static str> {
    if text == "auto" { Ok(None) } else { count(text).map(Some).map_err(|_| "a whole number from 0, or auto") }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_stated_default_is_the_real_one() {
        let mut options = Options::default();
        let before = format!("{options:?}");
        for setting in Setting::all() {
            set(&mut options, setting.name, setting.default).unwrap();
        }
        assert_eq!(format!("{options:?}"), before);
    }
}
