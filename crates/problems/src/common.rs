//! What the problems share: reading solutions, and small pieces of their methods.

use std::collections::HashMap;

use facetcut_engine::Status;
pub(crate) use facetcut_study::method::{finish, may_lose_optima, needs_branch_and_cut, only_source, wants_solutions};
use facetcut_study::{Error, Instance, Outcome, Settings};
use serde_json::Value;

pub(crate) fn boxed(instance: impl Instance + 'static) -> Box<dyn Instance> {
    Box::new(instance)
}

/// The text that a writer of files produces.
pub(crate) fn text_of(write: impl FnOnce(&mut Vec<u8>) -> std::io::Result<()>) -> Option<String> {
    let mut bytes = Vec::new();
    write(&mut bytes).ok().and_then(|()| String::from_utf8(bytes).ok())
}

pub(crate) fn require_model(settings: &Settings) -> Result<(), Error> {
    match settings.method.as_str() {
        "auto" | "mip" => Ok(()),
        method => Err(Error::Usage(format!("method {method} has no model; method mip has one"))),
    }
}

/// The outcome of a heuristic that has ended with this solution and its value.
pub(crate) fn heuristic_outcome(settings: &Settings, solution: Value, objective: f64) -> Outcome {
    let mut outcome = Outcome::new(settings.budget.stop_reason().unwrap_or(Status::Feasible));
    (outcome.solution, outcome.objective) = (Some(solution), Some(objective));
    finish(settings, outcome)
}

/// The values of `count` binary variables of which these are 1.
pub(crate) fn indicator(count: usize, ones: impl IntoIterator<Item = usize>) -> Vec<f64> {
    let mut values = vec![0.0; count];
    ones.into_iter().for_each(|index| values[index] = 1.0);
    values
}

/// The positions of the binary values that are 1.
pub(crate) fn ones(values: &[f64]) -> Vec<usize> {
    (0..values.len()).filter(|&index| values[index] > 0.5).collect()
}

pub(crate) fn from_one(indices: &[usize]) -> Vec<usize> {
    indices.iter().map(|index| index + 1).collect()
}

pub(crate) fn list<'a>(solution: &'a Value, key: &str) -> Result<&'a [Value], String> {
    solution[key].as_array().map(Vec::as_slice).ok_or_else(|| format!("the solution has no list \"{key}\""))
}

/// The list under `key` as distinct indices below `count`.
fn distinct(
    solution: &Value,
    key: &str,
    count: usize,
    index: impl Fn(&Value) -> Result<usize, String>,
) -> Result<Vec<usize>, String> {
    let mut is_listed = vec![false; count];
    let once = |item: &Value| {
        let index = index(item)?;
        if std::mem::replace(&mut is_listed[index], true) {
            Err(format!("\"{key}\" holds {item} twice"))
        } else {
            Ok(index)
        }
    };
    list(solution, key)?.iter().map(once).collect()
}

/// The list under `key`, of distinct numbers from 1 to `count`, as indices.
pub(crate) fn numbered(solution: &Value, key: &str, count: usize) -> Result<Vec<usize>, String> {
    distinct(solution, key, count, |item| {
        let number = item.as_u64().filter(|number| (1..=count as u64).contains(number));
        number
            .map(|number| number as usize - 1)
            .ok_or_else(|| format!("{item} in \"{key}\" is no number from 1 to {count}"))
    })
}

/// Finds vertices by their names in a solution.
pub(crate) struct Directory<'a>(HashMap<&'a str, usize>);

impl<'a> Directory<'a> {
    pub(crate) fn new(names: &'a [String]) -> Self {
        Self(names.iter().map(String::as_str).zip(0..).collect())
    }

    pub(crate) fn find(&self, name: &Value) -> Result<usize, String> {
        let text = name.as_str().map_or_else(|| name.to_string(), str::to_owned);
        self.0.get(text.as_str()).copied().ok_or_else(|| format!("there is no vertex {name}"))
    }

    /// The list under `key`, of distinct names.
    pub(crate) fn find_all(&self, solution: &Value, key: &str) -> Result<Vec<usize>, String> {
        distinct(solution, key, self.0.len(), |name| self.find(name))
    }
}

/// A number for each value that equal values share, as colours for a search for symmetries.
pub(crate) fn classes(values: &[f64]) -> Vec<usize> {
    let mut first_with = HashMap::new();
    values.iter().enumerate().map(|(index, value)| *first_with.entry(value.to_bits()).or_insert(index)).collect()
}

pub(crate) fn all_but<T: Clone>(items: &[T], gone: usize) -> Vec<T> {
    [&items[..gone], &items[gone + 1..]].concat()
}

/// The indices as they read once the item `gone` is no more.
pub(crate) fn renumbered_without(indices: &[usize], gone: usize) -> Vec<usize> {
    indices.iter().filter(|&&index| index != gone).map(|&index| index - usize::from(index > gone)).collect()
}
