//! `facetcut list`.

use clap::Args;
use facetcut_engine::Setting;
use facetcut_report::SCHEMA;
use facetcut_study::{Entry, Error, Problem, general_families};
use serde_json::json;

use super::{Console, Exit};
use crate::Registry;

#[derive(Args)]
pub(super) struct ListArguments {
    /// Show this problem's methods, cut families and options; `settings` shows those of the engine
    problem: Option<String>,
}

pub(super) fn run(registry: &Registry, arguments: &ListArguments, console: Console) -> Result<Exit, Error> {
    match &arguments.problem {
        Some(name) if name == "settings" && registry.get(name).is_err() => settings(console)?,
        Some(name) => describe(registry.get(name)?, console)?,
        None => {
            let problems: Vec<_> = registry.problems().map(Problem::entry).collect();
            console
                .result(&json!({ "schema": SCHEMA, "problems": problems }), || section("Problems", named(&problems)))?;
        }
    }
    Ok(Exit::Done)
}

fn describe(problem: &dyn Problem, console: Console) -> Result<(), Error> {
    let Entry { name, summary, .. } = problem.entry();
    let (methods, families, general, options) =
        (problem.methods(), problem.cut_families(), general_families(), problem.options());
    let report = json!({
        "schema": SCHEMA,
        "problem": name,
        "summary": summary,
        "methods": methods,
        "cut_families": families,
        "general_cut_families": general,
        "options": options,
    });
    console.result(&report, || {
        let usage =
            options.iter().map(|option| (format!("--{} {}", option.name, option.value.unwrap_or("")), option.summary));
        let sections = [
            ("Methods", named(&methods)),
            ("Cut families", named(&families)),
            ("Cut families for any model", named(&general)),
            ("Options", usage.collect()),
        ];
        let sections =
            sections.into_iter().filter(|(_, lines)| !lines.is_empty()).map(|(title, lines)| section(title, lines));
        format!("{name}: {summary}\n\n{}", Vec::from_iter(sections).join("\n"))
    })
}

fn settings(console: Console) -> Result<(), Error> {
    let settings = Setting::all();
    let entry = |Setting { name, default, summary, .. }: &Setting| json!({ "name": name, "default": default, "summary": summary });
    let report = json!({ "schema": SCHEMA, "settings": settings.iter().map(entry).collect::<Vec<_>>() });
    console.result(&report, || {
        let lines = settings.iter().map(|setting| (format!("{}={}", setting.name, setting.default), setting.summary));
        section("Settings of the engine, for solve --set NAME=VALUE", lines.collect())
    })
}

fn named(entries: &[Entry]) -> Vec<(String, &'static str)> {
    entries.iter().map(|entry| (entry.name.to_owned(), entry.summary)).collect()
}

/// A title over two aligned columns.
pub(super) fn section(title: &str, lines: Vec<(String, &str)>) -> String {
    let width = lines.iter().map(|(name, _)| name.len()).max().unwrap_or(0);
    format!(
        "{title}:\n{}",
        String::from_iter(lines.iter().map(|(name, summary)| format!("  {name:width$}  {summary}\n")))
    )
}
