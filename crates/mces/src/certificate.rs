//! Writes the proof of a run's bound, in the format of docs/mces-certificates.md.
//!
//! The search writes each node as it goes, so a run that is stopped has nothing to catch up on.

use facetcut_formats::NamedGraph;
use facetcut_graph::{Graph, PermutationGroup};
use facetcut_study::CertificateSink;
use rustc_hash::FxHashMap;

use crate::bounds::Lemma;
use crate::pair::{Mapping, Pair};

const SCHEMA: usize = 2;
/// The text is handed on whenever this many bytes have gathered.
const BUFFER: usize = 1 << 16;

/// A stabiliser, by the graph that its search maps, the graph that it acts on, and its index there.
type GroupKey = [usize; 3];

pub(crate) struct ProofWriter {
    sink: CertificateSink,
    text: Vec<u8>,
    /// Group 0 is the trivial one, and the others are numbered from 1 as they are written.
    group_numbers: FxHashMap<GroupKey, usize>,
}

/// The number that the certificate gives the graph G (role 0) or H (role 1): 1 for the first, and 2 for the second.
fn side(pair: &Pair, role: usize) -> usize {
    1 + (role ^ usize::from(pair.swapped))
}

impl ProofWriter {
    /// Starts a certificate by stating the instance.
    pub(crate) fn new(sink: CertificateSink, graphs: &[NamedGraph; 2], pair: &Pair) -> Self {
        let mut proof = Self { sink, text: Vec::new(), group_numbers: FxHashMap::default() };
        proof.line("facetcut-mces", [SCHEMA]);
        proof.line("unit", [pair.unit.millionths as usize]);
        let sides = if pair.swapped { [&pair.h, &pair.g] } else { [&pair.g, &pair.h] };
        for (graph, side) in graphs.iter().zip(sides) {
            proof.line("graph", [graph.names().len(), side.graph.num_edges()]);
            for (name, &label) in graph.names().iter().zip(&side.labels) {
                proof.line(&format!("vertex \"{}\"", name.bytes().map(escaped).collect::<String>()), [label]);
            }
            for (edge, &(u, v)) in side.graph.edges().iter().enumerate() {
                proof.line("edge", [u, v, side.kinds[edge], side.weights[edge] as usize]);
            }
        }
        proof
    }

    /// A bound on the edges that weigh at least `level`, which are those of `pair`.
    pub(crate) fn lemma(&mut self, pair: &Pair, level: u32, lemma: &Lemma) {
        let (level, graphs) = (level as usize, [&pair.g.graph, &pair.h.graph]);
        match lemma {
            &Lemma::Degrees { by_kind } => self.line(if by_kind { "kinds" } else { "degrees" }, [level]),
            Lemma::Hubs { source, hubs } => {
                self.line("hubs", [level, side(pair, *source), hubs.len()].iter().chain(hubs).copied())
            }
            Lemma::Cycles { source, length, packing, removed } => {
                let mut numbers = vec![level, side(pair, *source), *length, packing.len()];
                for cycle in packing {
                    numbers.extend(vertices_around(graphs[*source], cycle));
                }
                numbers.push(removed.len());
                for &edge in removed {
                    numbers.extend(<[usize; 2]>::from(graphs[1 - source].edges()[edge]));
                }
                self.line("cycles", numbers);
            }
        }
    }

    /// Opens a new tree that maps the pair's G.
    pub(crate) fn start(&mut self, pair: &Pair, target: usize) {
        self.line("search", [side(pair, 0), target]);
    }

    /// Goes on in the tree that maps the pair's G, with a target that is no lower.
    pub(crate) fn resume(&mut self, pair: &Pair, target: usize) {
        self.line("resume", [side(pair, 0), target]);
    }

    /// The number of a group on G (role 0) or H (role 1), which is written if it is new.
    pub(crate) fn group_number(&mut self, pair: &Pair, role: usize, index: usize, group: &PermutationGroup) -> usize {
        if group.is_trivial() {
            return 0;
        }
        let key = [side(pair, 0), role, index];
        if let Some(&number) = self.group_numbers.get(&key) {
            return number;
        }
        self.line(
            "group",
            [side(pair, role), group.generators().len()].into_iter().chain(group.generators().flatten()),
        );
        let number = self.group_numbers.len() + 1;
        self.group_numbers.insert(key, number);
        number
    }

    pub(crate) fn branch(&mut self, i: usize, k: usize, groups: [usize; 2], prices: impl Iterator<Item = usize>) {
        self.words("branch", [i, k, groups[0], groups[1]]);
        self.end_with_prices(prices);
    }

    pub(crate) fn close(&mut self, prices: impl Iterator<Item = usize>) {
        self.words("close", []);
        self.end_with_prices(prices);
    }

    /// A bound at the deepest node of the relaxation's tree, by prices on H and then multipliers.
    pub(crate) fn bound(&mut self, pair: &Pair, target: usize, numbers: &[i64]) {
        self.words("bound", [side(pair, 0), target]);
        for &number in numbers {
            self.number(b' ', number);
        }
        self.end_line();
    }

    /// Splits that node by whether a vertex of G (role 0) or H (role 1) is matched with one of the `partners`.
    pub(crate) fn split(&mut self, pair: &Pair, role: usize, vertex: usize, partners: Vec<usize>) {
        self.line("split", [side(pair, role), vertex, partners.len()].into_iter().chain(partners));
    }

    /// Splits that node by whether a mapping gains at least this much.
    pub(crate) fn probe(&mut self, least_gain: usize) {
        self.line("probe", [least_gain]);
    }

    /// Ends with the best mapping and the bound.
    pub(crate) fn finish(mut self, pair: &Pair, best: &Mapping, bound: usize) {
        self.line("mapping", if pair.swapped { best.inverse().images } else { best.images.clone() });
        self.line("end", [best.value, bound]);
        self.sink.write(self.text);
    }

    fn line(&mut self, word: &str, numbers: impl IntoIterator<Item = usize>) {
        self.words(word, numbers);
        self.end_line();
    }

    #[inline]
    fn words(&mut self, word: &str, numbers: impl IntoIterator<Item = usize>) {
        self.text.extend_from_slice(word.as_bytes());
        for number in numbers {
            self.number(b' ', number as i64);
        }
    }

    #[inline]
    fn end_with_prices(&mut self, prices: impl Iterator<Item = usize>) {
        let mut separator = b' ';
        for price in prices {
            self.number(std::mem::replace(&mut separator, b','), price as i64);
        }
        self.end_line();
    }

    /// Most numbers have one digit, and `write!` would take as long as the search.
    #[inline]
    fn number(&mut self, separator: u8, number: i64) {
        if (0..10).contains(&number) {
            self.text.extend_from_slice(&[separator, b'0' + number as u8]);
        } else {
            self.text.push(separator);
            self.text.extend_from_slice(itoa::Buffer::new().format(number).as_bytes());
        }
    }

    fn end_line(&mut self) {
        self.text.push(b'\n');
        if self.text.len() >= BUFFER {
            self.sink.write(std::mem::replace(&mut self.text, Vec::with_capacity(2 * BUFFER)));
        }
    }
}

/// A byte of a name, so that the name is one word.
fn escaped(byte: u8) -> String {
    if byte.is_ascii_alphanumeric() { char::from(byte).into() } else { format!("%{byte:02X}") }
}

/// The vertices of a cycle that is given by its edges in order: each is where one edge meets the next.
fn vertices_around<'a>(graph: &'a Graph, cycle: &'a [usize]) -> impl Iterator<Item = usize> + 'a {
    (0..cycle.len()).map(|position| {
        let ((u, v), next) = (graph.edges()[cycle[position]], graph.edges()[cycle[(position + 1) % cycle.len()]]);
        if u == next.0 || u == next.1 { u } else { v }
    })
}
