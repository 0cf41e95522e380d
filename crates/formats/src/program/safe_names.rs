//! Names that every MPS and LP reader takes as names, and as distinct ones.

use rustc_hash::{FxHashMap, FxHashSet};

use super::lp_keywords::is_reserved;

/// Leaves room for a suffix below the 255 characters that CPLEX allows.
const MAX_LENGTH: usize = 200;

/// Words that some reader gives a meaning to, besides the keywords of LP sections.
const RESERVED: [&str; 20] = [
    "bnd",
    "columns",
    "csection",
    "endata",
    "free",
    "gencons",
    "indicators",
    "marker",
    "name",
    "objname",
    "objsense",
    "qcmatrix",
    "qmatrix",
    "qsection",
    "quadobj",
    "ranges",
    "rhs",
    "rng",
    "rows",
    "sets",
];

/// Hands out safe names, each once.
#[derive(Default)]
pub(super) struct SafeNames {
    taken: FxHashSet<String>,
    last_suffix: FxHashMap<String, usize>,
}

impl SafeNames {
    pub(super) fn claim(&mut self, wanted: &str) -> String {
        let base = sanitize(wanted);
        let mut name = base.clone();
        while !self.taken.insert(name.clone()) {
            let suffix = self.last_suffix.entry(base.clone()).or_insert(1);
            *suffix += 1;
            name = format!("{base}#{suffix}");
        }
        name
    }
}

pub(super) fn sanitize(name: &str) -> String {
    let replace = |c: char| match c {
        '[' => '(',
        ']' => ')',
        c if c.is_ascii_alphanumeric() || "_.,()#".contains(c) => c,
        _ => '_',
    };
    let mut safe: String = name.chars().take(MAX_LENGTH).map(replace).collect();
    let depth =
        safe.chars().try_fold(0usize, |depth, c| (depth + usize::from(c == '(')).checked_sub(usize::from(c == ')')));
    if depth != Some(0) {
        safe = safe.replace(['(', ')'], "_");
    }
    let lower = safe.to_ascii_lowercase();
    // Readers that try `strtod` first see a number in `info` and `nancy`.
    let reads_as_number = lower.starts_with("inf") || lower.starts_with("nan");
    let starts_well = lower.starts_with(|c: char| c.is_ascii_alphabetic() || c == '_');
    if reads_as_number || !starts_well || is_reserved(&lower) || RESERVED.contains(&lower.as_str()) {
        safe.insert(0, '_');
    }
    safe
}
