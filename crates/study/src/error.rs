//! Why a run could not be made. Infeasibility, and a limit that ends a search, are statuses and not errors.

use facetcut_engine::{ModelError, Status};
use facetcut_formats::InputError;
use serde_json::Value;

/// Why a run could not be made.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// A file is malformed.
    #[error(transparent)]
    Input(#[from] InputError),
    /// A model or plug-in is malformed.
    #[error(transparent)]
    Model(#[from] ModelError),
    /// The options do not fit the problem, the method or each other.
    #[error("{0}")]
    Usage(String),
    /// The model would not fit in memory.
    #[error("{0}")]
    TooLarge(String),
    /// A method returned something that the problem's own check refutes. This is a fault in the method.
    #[error("{0}")]
    Refuted(String),
    /// The time ran out, or the run was interrupted, before a large model was built. [`solve`](crate::solve) makes that an
    /// outcome.
    #[error("{} before the model was built", if *.status == Status::Interrupted { "interrupted" } else { "the time limit ended the run" })]
    Stopped {
        /// Which of the two it was.
        status: Status,
        /// A solution that the method had all the same.
        solution: Option<Value>,
    },
}

impl Error {
    /// The refusal of a name that is not among the known ones. It suggests the nearest, and lists them all.
    ///
    /// `lack` begins the message, like "slabel has no method".
    pub fn unknown_name<'a>(lack: &str, name: &str, known: impl IntoIterator<Item = &'a str>) -> Self {
        let known = Vec::from_iter(known);
        let suggestion = nearest(name, &known).map_or(".".to_owned(), |near| format!("; did you mean '{near}'?"));
        let choices = if known.is_empty() { "none".to_owned() } else { known.join(", ") };
        Self::Usage(format!("{lack} '{name}'{suggestion} The choices are: {choices}"))
    }
}

/// The name that is fewest slips away, if a third of the letters or fewer are wrong; or else one that begins so.
fn nearest<'a>(name: &str, known: &[&'a str]) -> Option<&'a str> {
    const LONGEST_NAME: usize = 100;
    let name: String = name.to_lowercase().chars().take(LONGEST_NAME).collect();
    let slips = |known: &&str| strsim::osa_distance(&name, known);
    let close = known.iter().copied().min_by_key(slips).filter(|near| slips(near) <= name.len().div_ceil(3));
    close.or_else(|| known.iter().copied().find(|known| name.len() > 2 && known.starts_with(&name)))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_slip_gets_a_suggestion_and_a_stranger_gets_none() {
        let known = ["slabel", "mces", "stable-set", "linear-arrangement"];
        for (typed, meant) in [("s-label", 0), ("MCES", 1), ("mecs", 1), ("stable_set", 2), ("linear", 3)] {
            assert_eq!(nearest(typed, &known), Some(known[meant]), "{typed}");
        }
        assert_eq!((nearest("knapsack", &known), nearest("", &known)), (None, None));
    }
}
