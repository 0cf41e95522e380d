//! `facetcut generate`.

use std::path::PathBuf;
use std::sync::{Arc, mpsc};
use std::thread;
use std::time::Duration;

use clap::Args;
use facetcut_engine::{Budget, Status};
use facetcut_formats::limits::{MAX_EDGES, MAX_VERTICES};
use facetcut_formats::{GraphFormat, NamedGraph, write_graph, write_graph_pair, write_jobs};
use facetcut_report::SCHEMA;
use facetcut_study::Error;
use serde_json::json;

use super::console::{format_extension, is_standard_stream, write_within};
use super::families::{Built, FAMILIES, Family, Values};
use super::list::section;
use super::session::stop_on_signal;
use super::{Console, Exit};

/// graph6 spends a bit on every pair of vertices, and with more it would write a file too large to read.
const MAX_GRAPH6_VERTICES: f64 = 50_000.0;

#[derive(Args)]
pub(super) struct GenerateArguments {
    /// One of the families below
    family: String,
    /// The family's arguments
    #[arg(value_name = "ARGS", allow_negative_numbers = true)]
    values: Vec<String>,
    /// The seed of a random family
    #[arg(long, value_name = "S", default_value_t = 0)]
    seed: u64,
    /// The file to write, gzipped if it ends in .gz; `-` is standard output
    #[arg(long, short, value_name = "FILE", default_value = "-")]
    output: PathBuf,
    /// dimacs, rnd, matrix-market, csv, graph6 or graphml [default: by the file's extension, or else dimacs]
    #[arg(long, value_name = "NAME")]
    format: Option<GraphFormat>,
    /// Give up after this long
    #[arg(long, value_name = "SECONDS", value_parser = super::arguments::seconds)]
    time_limit: Option<f64>,
}

impl Family {
    fn usage(&self) -> String {
        [&[self.name], self.parameters].concat().join(" ")
    }

    fn misuse(&self, cause: &str) -> Error {
        Error::Usage(format!("{cause}; `generate {}` writes {}", self.usage(), self.summary))
    }

    fn parse(&self, texts: &[String]) -> Result<Vec<f64>, Error> {
        let required = self.parameters.iter().filter(|name| !name.starts_with('[')).count();
        if !(required..=self.parameters.len()).contains(&texts.len()) {
            return Err(self.misuse("wrong number of arguments"));
        }
        let parse = |(text, name): (&String, &&str)| {
            let is_probability = ["P", "Q"].contains(name);
            let fits = |value: &f64| *value >= 0.0 && if is_probability { *value <= 1.0 } else { value.fract() == 0.0 };
            let kind = if is_probability { "a probability from 0 to 1" } else { "a whole number" };
            text.parse().ok().filter(fits).ok_or_else(|| self.misuse(&format!("{name} must be {kind}, not {text}")))
        };
        texts.iter().zip(self.parameters).map(parse).collect()
    }
}

pub(super) fn families_help() -> String {
    section("Families", FAMILIES.iter().map(|family| (family.usage(), family.summary)).collect())
}

/// The generators do not look at the clock, so one that is late is left behind on its thread. It ends with the program.
fn build_in_time(family: &'static Family, values: Values, budget: &Budget) -> Option<Option<Built>> {
    let Ok(patience) = Duration::try_from_secs_f64(budget.remaining()) else { return Some((family.build)(&values)) };
    let (sender, receiver) = mpsc::channel();
    thread::spawn(move || sender.send((family.build)(&values)).is_ok());
    receiver.recv_timeout(patience).ok()
}

pub(super) fn run(arguments: &GenerateArguments, console: Console) -> Result<Exit, Error> {
    let GenerateArguments { family: name, values: texts, seed, output, .. } = arguments;
    let unknown = || Error::unknown_name("there is no family", name, FAMILIES.iter().map(|family| family.name));
    let family = FAMILIES.iter().find(|family| family.name == name).ok_or_else(unknown)?;
    let values = Values { numbers: family.parse(texts)?, seed: *seed };
    let by_extension = || format_extension(output)?.parse().ok().filter(|format: &GraphFormat| format.is_written());
    let format = arguments.format.or_else(by_extension).unwrap_or(GraphFormat::Dimacs);
    if !format.is_written() {
        return Err(Error::Usage(
            "that format is only read; write dimacs, rnd, matrix-market, csv, graph6 or graphml".into(),
        ));
    }

    let (vertices, edges) = (family.size)(&values);
    let max_vertices = if format == GraphFormat::Graph6 { MAX_GRAPH6_VERTICES } else { MAX_VERTICES as f64 };
    if vertices > max_vertices || edges > MAX_EDGES as f64 {
        return Err(Error::TooLarge(format!(
            "the graph would pass the limit of {max_vertices} vertices or {MAX_EDGES} edges"
        )));
    }
    let stop = Arc::default();
    let mut budget = Budget::unlimited().with_stop_flag(Arc::clone(&stop));
    if let Some(seconds) = arguments.time_limit {
        budget = budget.with_time_limit(seconds);
    }
    let Some(built) = build_in_time(family, values, &budget) else {
        return Ok(console.unwritten(output, Status::TimeLimit));
    };
    let built = built.ok_or_else(|| family.misuse("there is no such graph"))?;
    stop_on_signal(stop);
    if !matches!(built, Built::Graph(_)) && arguments.format.is_some() {
        return Err(family.misuse("this family has its own format"));
    }

    let title = format!("facetcut generate {} --seed {seed}", [std::slice::from_ref(name), texts].concat().join(" "));
    let write = |out: &mut dyn std::io::Write| match &built {
        Built::Graph(graph) => write_graph(&NamedGraph::numbered(graph.clone()), &title, format, out),
        Built::Pair(pair) => write_graph_pair(pair.each_ref(), out),
        Built::Jobs(jobs) => write_jobs(jobs, out),
    };
    let mut text = Vec::new();
    if console.json && is_standard_stream(output) {
        write(&mut text).expect("memory takes any text");
    } else if let Err(limit) = write_within(output, &budget, write)? {
        return Ok(console.unwritten(output, limit));
    }
    if console.json {
        let graphs = match &built {
            Built::Graph(graph) => std::slice::from_ref(graph),
            Built::Pair(pair) => pair,
            Built::Jobs(_) => &[],
        };
        let sizes = graphs.iter().map(|graph| json!({ "vertices": graph.num_vertices(), "edges": graph.num_edges() }));
        let text = is_standard_stream(output).then(|| String::from_utf8_lossy(&text));
        let report =
            json!({ "schema": SCHEMA, "family": name, "seed": seed, "graphs": Vec::from_iter(sizes), "text": text });
        console.result(&report, String::new)?;
    }
    Ok(Exit::Done)
}
