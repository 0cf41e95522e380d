//! The TSPLIB reader. A file is a run of `KEY : value` lines and of sections of numbers, in any order, up to `EOF`.

use facetcut_graph::Graph;
use rustc_hash::FxHashMap;

use super::metric::{LAYOUTS, Layout, METRICS};
use super::{Cities, Distances};
use crate::limits::MAX_VERTICES;
use crate::words::{self, Line, SAMPLED_LINES, Word, whole_number};
use crate::{InputError, Parsed, Source, Warning};

const KEYS: [&str; 5] = ["TYPE", "DIMENSION", "EDGE_WEIGHT_TYPE", "EDGE_WEIGHT_FORMAT", "EDGE_DATA_FORMAT"];

/// Keys whose values change no distance.
const REMARKS: [&str; 5] = ["NAME", "COMMENT", "CAPACITY", "NODE_COORD_TYPE", "DISPLAY_DATA_TYPE"];

const SECTIONS: [&str; 5] =
    ["NODE_COORD_SECTION", "EDGE_WEIGHT_SECTION", "EDGE_DATA_SECTION", "FIXED_EDGES_SECTION", "DISPLAY_DATA_SECTION"];

const END_OF_LIST: &str = "-1";

/// What a line takes in its section, and as a named city.
const LINE_BYTES: usize = 300;

#[derive(Clone, Copy, PartialEq, Eq)]
enum Kind {
    Symmetric,
    Asymmetric,
    Hamiltonian,
}

const KINDS: [(&str, Kind); 3] = [("TSP", Kind::Symmetric), ("ATSP", Kind::Asymmetric), ("HCP", Kind::Hamiltonian)];

#[derive(Clone, Copy, PartialEq, Eq)]
enum EdgeData {
    Pairs,
    Neighbors,
}

const EDGE_DATA: [(&str, EdgeData); 2] = [("EDGE_LIST", EdgeData::Pairs), ("ADJ_LIST", EdgeData::Neighbors)];

/// The words of a line, cut at colons too.
fn keyed<'a>(line: &Line<'a>) -> impl Iterator<Item = &'a str> + use<'a> {
    line.words.clone().into_iter().flat_map(|word| word.split(':')).filter(|word| !word.is_empty())
}

fn among(names: &[&'static str], word: &str) -> Option<&'static str> {
    names.iter().copied().find(|name| name.eq_ignore_ascii_case(word))
}

pub(super) fn recognize(source: &Source) -> bool {
    let mut keys = words::lines(source).take(SAMPLED_LINES).filter_map(|line| keyed(&line).next());
    keys.any(|key| among(&["DIMENSION", "EDGE_WEIGHT_TYPE"], key).or(among(&SECTIONS, key)).is_some())
}

struct Section<'a> {
    head: Line<'a>,
    lines: Vec<Line<'a>>,
}

impl<'a> Section<'a> {
    fn words(&self) -> impl Iterator<Item = Word<'a>> {
        self.lines.iter().cloned().flat_map(Line::into_words)
    }

    fn cut_short(&self, cause: impl std::fmt::Display) -> InputError {
        self.lines.last().unwrap_or(&self.head).error(format!("the section is cut short: {cause}"))
    }

    /// The section as `n` lines of a city's number and its coordinates.
    fn points(&self, n: usize, dimensions: usize) -> Result<Vec<(usize, [f64; 3])>, InputError> {
        let (mut points, mut lines_of) = (Vec::new(), FxHashMap::default());
        for line in &self.lines {
            if points.len() == n {
                return Err(line.expected(&format!("the end of the section after {n} cities")));
            }
            let Some(number) = whole_number(line.words[0]).filter(|_| line.words.len() == 1 + dimensions) else {
                return Err(line.expected(&format!("a city's number and {dimensions} coordinates")));
            };
            if let Some(first) = lines_of.insert(number, line.number) {
                return Err(line.error(format!("city {number} was placed on line {first} already")));
            }
            let mut point = [0.0; 3];
            for (coordinate, word) in point.iter_mut().zip(line.clone().into_words().skip(1)) {
                *coordinate = word.magnitude("a coordinate")?;
            }
            points.push((number, point));
        }
        if points.len() < n {
            return Err(self.cut_short(format_args!("it holds {} of {n} cities", points.len())));
        }
        points.sort_by_key(|&(number, _)| number);
        Ok(points)
    }

    /// The section as a matrix. `kind` is what the file declares.
    fn matrix(&self, n: usize, layout: Layout, kind: Option<Kind>) -> Result<Vec<f64>, InputError> {
        let expected: usize = (0..n).map(|row| layout.columns(row, n).len()).sum();
        let found: usize = self.lines.iter().map(|line| line.words.len()).sum();
        if found < expected {
            self.words()
                .try_for_each(|word| word.text.parse::<f64>().map(drop).map_err(|_| word.expected("a distance")))?;
            return Err(self.cut_short(format_args!("it holds {found} of {expected} distances")));
        }
        let (mut matrix, mut words) = (vec![0.0; n * n], self.words());
        let cells = (0..n).flat_map(|row| layout.columns(row, n).map(move |column| (row, column)));
        for ((row, column), word) in cells.zip(&mut words).filter(|((row, column), _)| row != column) {
            let (distance, mirror) = (word.magnitude("a distance")?, &mut matrix[column * n + row]);
            if layout != Layout::Full {
                *mirror = distance;
            } else if column < row && kind == Some(Kind::Symmetric) && *mirror != distance {
                let (from, to) = (row + 1, column + 1);
                return Err(word.error(format!(
                    "from {from} to {to} is {distance} and back is {mirror}; an asymmetric matrix needs TYPE: ATSP"
                )));
            }
            matrix[row * n + column] = distance;
        }
        match words.next() {
            Some(word) => Err(word.expected(format_args!("the end of the section after {expected} distances"))),
            None => Ok(matrix),
        }
    }

    /// The section as pairs of cities. `numbers` are the cities' numbers, ascending.
    fn pairs(&self, numbers: &[usize], format: EdgeData) -> Result<Vec<(usize, usize)>, InputError> {
        let city = |word: Word| {
            let found = whole_number(word.text).and_then(|number| numbers.binary_search(&number).ok());
            found.ok_or_else(|| word.expected("a city's number"))
        };
        let mut words = self.words();
        let mut next = || words.next().ok_or_else(|| self.cut_short("it does not end with -1"));
        let mut pairs = Vec::new();
        while let Some(first) = Some(next()?).filter(|word| word.text != END_OF_LIST) {
            while let Some(second) = Some(next()?).filter(|word| format == EdgeData::Pairs || word.text != END_OF_LIST)
            {
                let (u, v) = (city(first)?, city(second)?);
                if u == v {
                    return Err(second.error(format!("city {} is linked to itself", numbers[u])));
                }
                pairs.push((u, v));
                if format == EdgeData::Pairs {
                    break;
                }
            }
        }
        words.next().map_or(Ok(pairs), |word| Err(word.expected("the end of the section after -1")))
    }
}

struct Document<'a> {
    source: &'a Source,
    values: FxHashMap<&'static str, Word<'a>>,
    sections: FxHashMap<&'static str, Section<'a>>,
    /// The first line that is neither a known key nor inside a section.
    stray: Option<Line<'a>>,
}

impl<'a> Document<'a> {
    fn scan(source: &'a Source) -> Result<Self, InputError> {
        let mut document = Self { source, values: FxHashMap::default(), sections: FxHashMap::default(), stray: None };
        let mut open = None;
        for line in words::lines(source) {
            let mut words = keyed(&line);
            let first = words.next().unwrap_or_default();
            if first.eq_ignore_ascii_case("EOF") {
                break;
            } else if let Some(key) = among(&KEYS, first) {
                let value = words.next().ok_or_else(|| line.error(format!("{key} has no value")))?;
                let before = document.values.insert(key, Word::new(source, value, line.number));
                if let Some(before) = before.filter(|before| !before.text.eq_ignore_ascii_case(value)) {
                    return Err(line.error(format!("{key} has another value on line {}", before.line)));
                }
                open = None;
            } else if let Some(name) = among(&SECTIONS, first) {
                let mut rest = line.clone();
                rest.words = words.collect();
                let lines = Some(rest).filter(|rest| !rest.words.is_empty()).into_iter().collect();
                if document.sections.insert(name, Section { head: line.clone(), lines }).is_some() {
                    return Err(line.error(format!("this is the second {name}")));
                }
                open = Some(name);
            } else if among(&REMARKS, first).is_some() {
                open = None;
            } else if let Some(section) = open.and_then(|name| document.sections.get_mut(name)) {
                section.lines.push(line);
            } else {
                document.stray.get_or_insert(line);
            }
        }
        Ok(document)
    }

    /// The meaning of a key's value, if the key is there.
    fn choice<T: Copy>(&self, key: &str, choices: &[(&str, T)]) -> Result<Option<T>, InputError> {
        let Some(word) = self.values.get(key) else { return Ok(None) };
        let found = choices.iter().find(|(name, _)| name.eq_ignore_ascii_case(word.text));
        let names = || choices.iter().map(|choice| choice.0).collect::<Vec<_>>().join(", ");
        found.map(|choice| Some(choice.1)).ok_or_else(|| word.expected(format_args!("as {key} one of {}", names())))
    }

    fn lacks(&self, what: &str) -> InputError {
        match &self.stray {
            Some(line) => line.expected(&format!("a TSPLIB keyword, since the file has no {what}")),
            None => self.source.cut_short(format_args!("it has no {what}")),
        }
    }

    fn section(&self, name: &str) -> Result<&Section<'a>, InputError> {
        self.sections.get(name).ok_or_else(|| self.lacks(name))
    }

    /// The cities' numbers, and the cities with their distances.
    fn distances(&self, n: usize, kind: Option<Kind>) -> Result<(Vec<usize>, Cities), InputError> {
        let named = |numbers: Vec<usize>, distances| {
            let cities = Cities::new(numbers.iter().map(usize::to_string).collect(), distances);
            (numbers, cities)
        };
        let types: Vec<_> =
            METRICS.iter().map(|&(name, metric)| (name, Some(metric))).chain([("EXPLICIT", None)]).collect();
        match self.choice("EDGE_WEIGHT_TYPE", &types)? {
            None if kind == Some(Kind::Hamiltonian) => {
                self.section("EDGE_DATA_SECTION")?;
                Ok(named((1..=n).collect(), Distances::AllOne))
            }
            None => Err(self.lacks("EDGE_WEIGHT_TYPE")),
            Some(Some((metric, dimensions))) => {
                let (numbers, points): (_, Vec<_>) =
                    self.section("NODE_COORD_SECTION")?.points(n, dimensions)?.into_iter().unzip();
                let positions = points.iter().map(|&point| metric.position(point)).collect();
                let (numbers, cities) = named(numbers, Distances::Computed(metric, points));
                Ok((numbers, Cities { positions, ..cities }))
            }
            Some(None) => {
                let layout =
                    self.choice("EDGE_WEIGHT_FORMAT", &LAYOUTS)?.ok_or_else(|| self.lacks("EDGE_WEIGHT_FORMAT"))?;
                let matrix = self.section("EDGE_WEIGHT_SECTION")?.matrix(n, layout, kind)?;
                Ok(((1..=n).collect(), Cities::complete(n, |u, v| matrix[u * n + v])))
            }
        }
    }
}

pub(super) fn read(source: &Source) -> Result<Parsed<Cities>, InputError> {
    words::take_room(source, LINE_BYTES, words::WORD_BYTES)?;
    let document = Document::scan(source)?;
    let kind = document.choice("TYPE", &KINDS)?;
    let dimension = document.values.get("DIMENSION").ok_or_else(|| document.lacks("DIMENSION"))?;
    let n = dimension.whole("a number of cities", 1..=MAX_VERTICES)?;
    let (numbers, mut cities) = document.distances(n, kind)?;
    cities.is_symmetric &= kind != Some(Kind::Asymmetric);

    if let Some(section) = document.sections.get("EDGE_DATA_SECTION") {
        if !cities.is_symmetric {
            return Err(section.head.error("an asymmetric problem cannot have an EDGE_DATA_SECTION"));
        }
        let format =
            document.choice("EDGE_DATA_FORMAT", &EDGE_DATA)?.ok_or_else(|| document.lacks("EDGE_DATA_FORMAT"))?;
        cities.links = Some(Graph::new(n, section.pairs(&numbers, format)?));
    }
    if let Some(section) = document.sections.get("FIXED_EDGES_SECTION") {
        cities.fixed_links = section.pairs(&numbers, EdgeData::Pairs)?;
        if let Some(&(u, v)) = cities.fixed_links.iter().find(|&&(u, v)| cities.distance(u, v).is_none()) {
            return Err(section.head.error(format!("the fixed edge {}-{} is no edge", numbers[u], numbers[v])));
        }
    }
    let beside_matrix = document.sections.get("NODE_COORD_SECTION").filter(|_| cities.positions.is_empty());
    if let Some(section) = document.sections.get("DISPLAY_DATA_SECTION").or(beside_matrix) {
        cities.positions = section.points(n, 2)?.into_iter().map(|(_, [x, y, _])| (x, y)).collect();
    }

    let ignored =
        |line: &Line| -> Warning { source.warning("ignored a line without a TSPLIB keyword").at_line(line.number) };
    Ok(source.parsed(cities, document.stray.iter().map(ignored).collect()))
}
