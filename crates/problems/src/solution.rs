//! Solutions as lists in JSON, and as vectors of zeros and ones.

use std::collections::HashMap;

use serde_json::Value;

/// The values of `count` binary variables of which these are 1.
pub(crate) fn indicator(count: usize, ones: impl IntoIterator<Item = usize>) -> Vec<f64> {
    let mut values = vec![0.0; count];
    for index in ones {
        values[index] = 1.0;
    }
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
