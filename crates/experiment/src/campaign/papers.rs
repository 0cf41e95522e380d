//! The papers' tables as campaigns. The printed numbers are in instances/papers, and only this module reads them.

use std::collections::BTreeMap;
use std::path::Path;

use facetcut_engine::Sense;
use facetcut_study::Error;

use super::summary::Measure::{self, Best, Bound, Gap, Lp, Root, Seconds};
use super::{Campaign, Configuration, Folder, Input, Limits, Problems, Verb};

struct Paper {
    citation: &'static str,
    problem: &'static str,
    sense: Sense,
    time_limit: f64,
}

const S_LABELING: Paper = Paper {
    citation: "Sinnl, Algorithmic expedients for the S-labeling problem",
    problem: "slabel",
    sense: Sense::Minimize,
    time_limit: 600.0,
};

const MCES: Paper = Paper {
    citation: "Bahiense, Manić, Piva and de Souza, The maximum common edge subgraph problem",
    problem: "mces",
    sense: Sense::Maximize,
    time_limit: 3600.0,
};

/// The paper states no limit. Its longest run takes 1027 s.
const COLORING: Paper = Paper {
    citation: "Kochenberger, Glover, Alidaee and Rego, An unconstrained quadratic binary programming approach to the vertex coloring problem",
    problem: "coloring",
    sense: Sense::Minimize,
    time_limit: 1200.0,
};

/// A method and what a table shows of it. One that shows its [`Lp`] value is run on its plain LP only.
type Shown = (&'static str, &'static [Measure]);

const AUTO: Shown = ("auto", &[Bound, Best, Gap, Seconds]);

const SMALL_GRAPHS: &[Shown] = &[
    ("f1ib", &[Bound, Best, Gap, Seconds, Root]),
    ("f2vb", &[Bound, Best, Gap, Seconds, Root]),
    ("lagrangian", &[Bound, Best, Gap, Seconds]),
    ("cp", &[Best, Seconds]),
    ("greedy", &[Best, Seconds]),
    ("dual", &[Bound, Seconds]),
    AUTO,
];

const LARGE_GRAPHS: &[Shown] = &[
    ("f1i", &[Bound, Best, Gap]),
    ("lagrangian", &[Bound, Best, Gap, Seconds]),
    ("greedy", &[Best, Seconds]),
    ("dual", &[Bound, Seconds]),
    AUTO,
];

const TIMED: &[Measure] = &[Gap, Seconds];

struct PaperTable {
    name: &'static str,
    caption: &'static str,
    paper: Paper,
    /// Tab-separated rows under a header: `name`, `source`, the instance's size, the paper's `best` and `bound` over all its methods, and
    /// columns `METHOD_MEASURE`. A paper with only heuristics has no `bound`. A column `--OPTION` holds each run's value
    /// of that option.
    data: &'static [&'static str],
    methods: &'static [Shown],
}

macro_rules! data {
    ($($name:literal),*) => { &[$(include_str!(concat!("../../papers/", $name, ".tsv"))),*] };
}

const TABLES: &[PaperTable] = &[
    PaperTable {
        name: "slabel-1",
        caption: "Table 1, LP values and optima of special graphs",
        paper: S_LABELING,
        data: data!("slabel-1"),
        methods: &[("f2", &[Lp]), ("f2vb", &[Best, Seconds]), AUTO],
    },
    PaperTable {
        name: "slabel-2",
        caption: "Table 2, small Harwell-Boeing graphs",
        paper: S_LABELING,
        data: data!("slabel-2"),
        methods: SMALL_GRAPHS,
    },
    PaperTable {
        name: "slabel-3",
        caption: "Table 3, small random graphs",
        paper: S_LABELING,
        data: data!("slabel-3"),
        methods: SMALL_GRAPHS,
    },
    PaperTable {
        name: "slabel-4",
        caption: "Table 4, large Harwell-Boeing graphs",
        paper: S_LABELING,
        data: data!("slabel-4"),
        methods: LARGE_GRAPHS,
    },
    PaperTable {
        name: "slabel-5",
        caption: "Table 5, large random graphs",
        paper: S_LABELING,
        data: data!("slabel-5"),
        methods: LARGE_GRAPHS,
    },
    PaperTable {
        name: "slabel-figure2",
        caption: "Figure 2, time and gap of six settings on the small graphs",
        paper: S_LABELING,
        data: data!("slabel-2", "slabel-3"),
        methods: &[
            ("f1", TIMED),
            ("f1i", TIMED),
            ("f1ib", TIMED),
            ("f2", TIMED),
            ("f2v", TIMED),
            ("f2vb", TIMED),
            AUTO,
        ],
    },
    PaperTable {
        name: "mces-1",
        caption: "Table 1, solved instances",
        paper: MCES,
        data: data!("mces-1"),
        methods: &[("bb", TIMED), ("bc", TIMED), ("cb", TIMED), ("marenco", TIMED), AUTO],
    },
    PaperTable {
        name: "mces-2",
        caption: "Table 2, unsolved instances",
        paper: MCES,
        data: data!("mces-2"),
        methods: &[("bc", &[Bound, Best, Gap, Seconds]), ("marenco", &[Gap]), AUTO],
    },
    PaperTable {
        name: "coloring-1",
        caption: "Table 1, K-colourings",
        paper: COLORING,
        data: data!("coloring-1"),
        methods: &[("qubo", &[Best, Seconds]), AUTO],
    },
    PaperTable {
        name: "coloring-2",
        caption: "Table 2, the general colouring model",
        paper: COLORING,
        data: data!("coloring-2"),
        // Within the table's number of colours, `auto` would stop at any colouring.
        methods: &[("qubo-general", &[Best, Seconds])],
    },
];

/// One instance's printed cells by column.
pub(super) type PrintedRow = BTreeMap<&'static str, &'static str>;

/// What a paper printed: a row for each instance, and the measures for each configuration.
#[derive(Clone, Debug)]
pub(super) struct Printed {
    pub(super) sense: Sense,
    pub(super) time_limit: f64,
    /// The names of the columns, from left to right.
    pub(super) columns: Vec<&'static str>,
    pub(super) rows: Vec<PrintedRow>,
    pub(super) measures: Vec<&'static [Measure]>,
}

fn printed_rows(data: &'static str) -> impl Iterator<Item = PrintedRow> {
    let header = data.lines().next().unwrap_or("");
    data.lines().skip(1).map(|line| header.split('\t').zip(line.split('\t')).collect())
}

impl Campaign {
    /// The names of the papers' tables.
    pub fn table_names() -> impl Iterator<Item = &'static str> {
        TABLES.iter().map(|table| table.name)
    }

    /// A paper's table, with its methods and time limit, and with `auto`. Generated instances go into `folder`, and the
    /// others are looked for in `data`. What is missing is [left out](Self::omissions).
    ///
    /// # Errors
    /// If there is no such table, or its instances cannot be read or written.
    pub fn of_table(name: &str, data: &Path, problems: Problems, folder: &Folder) -> Result<Self, Error> {
        let unknown = || Error::unknown_name("there is no table", name, Self::table_names().chain(["all"]));
        let PaperTable { caption, paper, data: texts, methods, .. } =
            TABLES.iter().find(|table| table.name == name).ok_or_else(unknown)?;
        let rows: Vec<_> = texts.iter().copied().flat_map(printed_rows).collect();
        let input = |row: &PrintedRow| match row["source"].strip_prefix("generate ") {
            Some(recipe) => folder.generate(row["name"], recipe),
            None => Input::of(
                row["name"].to_owned(),
                Some(data.join(row["source"])).filter(|file| file.exists()).as_slice(),
            ),
        };
        let with_options = |row: &PrintedRow| {
            let options = row
                .iter()
                .filter_map(|(column, &value)| Some((column.strip_prefix("--")?.to_owned(), Some(value.to_owned()))));
            Ok(Input { options: options.collect(), ..input(row)? })
        };
        let instances: Vec<_> = rows.iter().map(with_options).collect::<Result<_, Error>>()?;

        let known = problems(paper.problem)?.methods();
        let (methods, absent): (Vec<Shown>, Vec<_>) =
            methods.iter().partition(|(method, _)| known.iter().any(|entry| entry.name == *method));
        let mut notes: Vec<_> =
            absent.iter().map(|(method, _)| format!("Method {method} is skipped, as this build lacks it.")).collect();
        let missing: Vec<_> = rows.iter().zip(&instances).filter(|(_, input)| input.files.is_empty()).collect();
        if let Some((row, _)) = missing.first() {
            let (count, set) = (missing.len(), row["source"].rsplit_once('/').map_or("", |(set, _)| set));
            notes.push(format!("Instances skipped: {count}. Get them with `scripts/fetch-instances {set} --data DIR`, and give --data DIR."));
        }

        let configuration = |&(method, measures): &Shown| {
            let (verb, cuts) =
                if measures.contains(&Lp) { (Verb::Root, Some("none".to_owned())) } else { (Verb::Solve, None) };
            Configuration { verb, method: method.to_owned(), cuts, ..Configuration::default() }
        };
        Ok(Self {
            name: name.to_owned(),
            title: format!("{}: {caption}", paper.citation),
            problem: paper.problem.to_owned(),
            options: BTreeMap::new(),
            instances,
            configurations: methods.iter().map(configuration).collect(),
            seeds: vec![0],
            limits: Limits { time_limit: Some(paper.time_limit), ..Limits::default() },
            notes,
            paper: Some(Printed {
                sense: paper.sense,
                time_limit: paper.time_limit,
                columns: texts[0].lines().next().unwrap_or("").split('\t').collect(),
                rows,
                measures: methods.iter().map(|shown| shown.1).collect(),
            }),
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_tables_have_the_papers_sizes_and_no_bound_beats_its_solution() {
        let rows = |table: &PaperTable| Vec::from_iter(table.data.iter().copied().flat_map(printed_rows));
        assert_eq!(
            Vec::from_iter(TABLES.iter().map(|table| rows(table).len())),
            [50, 16, 15, 12, 15, 31, 42, 25, 21, 8]
        );
        for table in TABLES {
            for row in rows(table) {
                let best = row["best"].parse::<f64>().unwrap();
                let bound = row.get("bound").map_or(best, |text| text.parse().unwrap());
                assert!(table.paper.sense.sign() * (best - bound) >= 0.0, "{row:?}");
            }
        }
    }
}
