//! What the columns of an edge list hold, by the names in its header.

/// The usual names of the two ends of an edge, in lower case and without punctuation.
const END_NAMES: [[&str; 2]; 16] = [
    ["source", "target"],
    ["source", "destination"],
    ["src", "dst"],
    ["src", "dest"],
    ["from", "to"],
    ["fromnodeid", "tonodeid"],
    ["tail", "head"],
    ["start", "end"],
    ["node1", "node2"],
    ["nodea", "nodeb"],
    ["vertex1", "vertex2"],
    ["atom1", "atom2"],
    ["id1", "id2"],
    ["v1", "v2"],
    ["u", "v"],
    ["i", "j"],
];

/// The names from this one on are short enough to be vertices too.
const FIRST_SHORT_NAMES: &str = "v1";

/// Two other names are those of the ends if they differ only in such a pair of words, like `from_city` and `to_city`.
const SIDES: [(&[&str], &[&str]); 14] = [
    (&["source", "src", "origin", "orig"], &["target", "tgt", "trg", "destination", "dest", "dst", "sink"]),
    (&["from"], &["to"]),
    (&["tail"], &["head"]),
    (&["start", "begin"], &["end"]),
    (&["first"], &["second"]),
    (&["parent"], &["child"]),
    (&["predecessor"], &["successor"]),
    (&["sender"], &["receiver", "recipient"]),
    (&["ego"], &["alter"]),
    (&["citing"], &["cited"]),
    (&["follower"], &["followee", "followed", "following"]),
    (&["person", "user", "name"], &["friend", "contact"]),
    (&["node", "vertex"], &["neighbor", "neighbour"]),
    (&["bait"], &["prey"]),
];

/// Or in such a pair of suffixes, like `gene1` and `gene2`, if they are the first two columns.
const SUFFIXES: [[&str; 2]; 6] = [["1", "2"], ["0", "1"], ["a", "b"], ["u", "v"], ["i", "j"], ["x", "y"]];

/// A pair of names with one of these words is about the ends, and does not name them.
const NOT_VERTICES: [&str; 10] = ["label", "weight", "type", "date", "time", "year", "lat", "lon", "x", "y"];

const LABELS: [&str; 6] = ["label", "edgelabel", "bond", "bondtype", "bondorder", "order"];
const WEIGHTS: [&str; 5] = ["weight", "cost", "length", "distance", "w"];

/// What a header calls a column that only counts the rows.
const ROW_NUMBERS: [&str; 8] = ["", "id", "index", "key", "unnamed0", "unnamed01", "edgeid", "row"];

/// Which column holds what.
pub(in crate::graph) struct Columns {
    pub(in crate::graph) ends: [usize; 2],
    pub(super) end_labels: [Option<usize>; 2],
    /// A column without a meaningful name is both the label and the weight.
    pub(super) label: Option<usize>,
    pub(super) weight: Option<usize>,
    /// How many of the first columns only count the rows. pandas adds one each time that a table is saved.
    pub(super) indices: usize,
    /// The number of columns, if a header names them or all rows agree.
    pub(super) width: Option<usize>,
    pub(super) has_short_names: bool,
}

impl Columns {
    pub(super) const UNNAMED: Self = Self {
        ends: [0, 1],
        end_labels: [None; 2],
        label: Some(2),
        weight: Some(2),
        indices: 0,
        width: None,
        has_short_names: false,
    };

    /// The columns under a header that names the two ends.
    pub(in crate::graph) fn named_by(header: &[&str]) -> Option<Self> {
        let names = plain_names(header);
        let find = |wanted: &str| names.iter().position(|name| name == wanted);
        let usual = END_NAMES.iter().enumerate().find_map(|(rank, [u, v])| Some((rank, [find(u)?, find(v)?])));
        if let Some((rank, ends)) = usual {
            let has_short_names = END_NAMES[..=rank].iter().any(|[u, _]| *u == FIRST_SHORT_NAMES);
            let columns = Self { has_short_names, ..Self::with_ends(&names, ends) };
            // R calls columns without names V1, V2 and V3.
            return Some(if find("v3").is_some() { columns.with_spare_as_value() } else { columns });
        }
        let (ends, has_short_names) = paired(header, count_indices(&names))?;
        Some(Self { has_short_names, ..Self::with_ends(&names, ends).with_spare_as_value() })
    }

    /// The columns under a header that does not name the ends: they are the first two that have no other meaning.
    pub(super) fn under(header: &[&str]) -> Option<Self> {
        let names = plain_names(header);
        let mut free = (count_indices(&names)..names.len()).filter(|&column| !names_a_value(&names[column]));
        Some(Self::with_ends(&names, [free.next()?, free.next()?]).with_spare_as_value())
    }

    /// Whether some name is that of an index, a label or a weight.
    pub(super) fn has_known_name(header: &[&str]) -> bool {
        let names = plain_names(header);
        count_indices(&names) > 0 || names.iter().any(|name| name.len() > 1 && names_a_value(name))
    }

    fn with_ends(names: &[String], ends: [usize; 2]) -> Self {
        let find = |wanted: &[&str]| wanted.iter().find_map(|wanted| names.iter().position(|name| name == wanted));
        let end_label = |end: usize| find(&[&format!("{}label", names[ends[end]]), &format!("label{}", end + 1)]);
        Self {
            ends,
            end_labels: [end_label(0), end_label(1)],
            label: find(&LABELS),
            weight: find(&WEIGHTS),
            indices: count_indices(names).min(ends[0]).min(ends[1]),
            width: Some(names.len()),
            has_short_names: false,
        }
    }

    /// Where the usual names are not used, one further column after the ends is their value, as without a header.
    fn with_spare_as_value(self) -> Self {
        let mut spare = (0..self.width.unwrap_or(0)).filter(|&column| !self.is_used(column));
        match (spare.next(), spare.next(), self.label.or(self.weight)) {
            (Some(column), None, None) if column > self.ends[1] => {
                Self { label: Some(column), weight: Some(column), ..self }
            }
            _ => self,
        }
    }

    pub(super) fn is_used(&self, column: usize) -> bool {
        let others = [self.end_labels[0], self.end_labels[1], self.label, self.weight];
        column < self.indices || self.ends.contains(&column) || others.contains(&Some(column))
    }

    /// The same columns in rows of `width` cells that start with an index.
    pub(super) fn after_index(self, width: usize) -> Self {
        let shifted = |column: Option<usize>| column.map(|column| column + 1);
        Self {
            ends: self.ends.map(|column| column + 1),
            end_labels: self.end_labels.map(shifted),
            label: shifted(self.label),
            weight: shifted(self.weight),
            indices: self.indices + 1,
            width: Some(width),
            ..self
        }
    }
}

fn plain(name: &str) -> String {
    name.to_lowercase().replace(|letter: char| !letter.is_alphanumeric(), "")
}

fn plain_names(header: &[&str]) -> Vec<String> {
    header.iter().map(|name| plain(name)).collect()
}

pub(super) fn is_row_number(name: &str) -> bool {
    ROW_NUMBERS.contains(&plain(name).as_str())
}

fn count_indices(plain_names: &[String]) -> usize {
    plain_names.iter().take_while(|name| ROW_NUMBERS.contains(&name.as_str())).count()
}

fn names_a_value(plain_name: &str) -> bool {
    LABELS.contains(&plain_name) || WEIGHTS.contains(&plain_name)
}

/// The words of `fromNode_2` are `from`, `node` and `2`.
pub(in crate::graph) fn words_of(name: &str) -> Vec<String> {
    let (mut words, mut last) = (Vec::<String>::new(), ' ');
    for letter in name.chars() {
        let starts_word = !last.is_alphanumeric()
            || last.is_numeric() != letter.is_numeric()
            || last.is_lowercase() && letter.is_uppercase();
        if letter.is_alphanumeric() {
            match words.last_mut().filter(|_| !starts_word) {
                Some(word) => word.extend(letter.to_lowercase()),
                None => words.push(letter.to_lowercase().collect()),
            }
        }
        last = letter;
    }
    words
}

/// Two columns whose names make a pair, and whether they differ only in a suffix. `first` is the column after any index.
fn paired(header: &[&str], first: usize) -> Option<([usize; 2], bool)> {
    const MAX_COLUMNS: usize = 100;
    let words = Vec::from_iter(header.iter().take(MAX_COLUMNS).map(|name| words_of(name)));
    let difference = |left: usize, right: usize| {
        let (left, right) = (words.get(left)?, words.get(right)?);
        let mut differing = (0..left.len()).filter(|&at| right.get(at) != Some(&left[at]));
        let at = differing.next().filter(|_| left.len() == right.len() && differing.next().is_none())?;
        let is_about_ends = |(index, word): (usize, &String)| index != at && NOT_VERTICES.contains(&word.as_str());
        (!left.iter().enumerate().any(is_about_ends)).then(|| (at, [left[at].as_str(), right[at].as_str()]))
    };
    let is_suffixed = difference(first, first + 1)
        .is_some_and(|(at, pair)| at > 0 && at + 1 == words[first].len() && SUFFIXES.contains(&pair));
    if is_suffixed && header[first].starts_with(char::is_alphabetic) {
        return Some(([first, first + 1], true));
    }
    let are_sides = |(_, [u, v]): (usize, [&str; 2])| SIDES.iter().any(|(us, vs)| us.contains(&u) && vs.contains(&v));
    let mut pairs = (0..words.len()).flat_map(|left| (0..words.len()).map(move |right| [left, right]));
    pairs.find(|&[left, right]| difference(left, right).is_some_and(are_sides)).map(|ends| (ends, false))
}
