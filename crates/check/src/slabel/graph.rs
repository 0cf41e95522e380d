//! The instance in the certificate's own numbering.

use std::fmt::Write;

use rustc_hash::FxHashMap;

use crate::{Certificate, Flaw};

/// Keeps every sum of the checker within 128 bits.
const MAX_SIZE: usize = 1 << 30;

/// A vertex's name as one word: each byte but a letter, a digit, `_`, `.` or `-` becomes `%` and two hexadecimal digits.
/// The empty name is `%`.
pub fn escaped(name: &str) -> String {
    let mut word = String::from(if name.is_empty() { "%" } else { "" });
    for byte in name.bytes() {
        if byte.is_ascii_alphanumeric() || b"_.-".contains(&byte) {
            word.push(char::from(byte));
        } else {
            let _ = write!(word, "%{byte:02X}");
        }
    }
    word
}

pub(super) struct Graph {
    pub(super) edges: Vec<(usize, usize)>,
    pub(super) degrees: Vec<usize>,
    /// The number of each edge, by its smaller and its larger end.
    numbers: FxHashMap<(usize, usize), usize>,
}

impl Graph {
    /// Reads the list `vertices`, which must hold every vertex that has an edge.
    pub(super) fn read(
        names: &[String],
        edges: &[(usize, usize)],
        certificate: &mut Certificate,
    ) -> Result<Self, Flaw> {
        certificate.begin_step("the vertices")?;
        certificate.require(names.len().max(edges.len()) <= MAX_SIZE, "the graph is too large")?;
        certificate.expect("vertices")?;
        let misfit = |cause: String| format!("the certificate is about another graph: {cause}");
        let mut unlisted: FxHashMap<String, usize> = names.iter().map(|name| escaped(name)).zip(0..).collect();
        let mut places = vec![None; names.len()];
        let count = certificate.parse("the number of vertices")?;
        for place in 0..count {
            let name = certificate.word()?.to_owned();
            let Some(v) = unlisted.remove(&name) else {
                return Err(certificate.flaw(misfit(format!("{name:.40} is no vertex, or is listed twice"))));
            };
            places[v] = Some(place);
        }
        let mut graph = Self { edges: Vec::new(), degrees: vec![0; count], numbers: FxHashMap::default() };
        let place = |v: usize| places[v].ok_or_else(|| certificate.flaw(misfit(format!("it lacks {}", names[v]))));
        for &(v, w) in edges {
            let (v, w) = (place(v)?, place(w)?);
            let is_new = graph.numbers.insert((v.min(w), v.max(w)), graph.edges.len()).is_none();
            certificate.require(v != w && is_new, "the graph is not simple")?;
            graph.edges.push((v, w));
            graph.degrees[v] += 1;
            graph.degrees[w] += 1;
        }
        Ok(graph)
    }

    pub(super) fn num_vertices(&self) -> usize {
        self.degrees.len()
    }

    pub(super) fn edge(&self, v: usize, w: usize, certificate: &Certificate) -> Result<usize, Flaw> {
        let number = self.numbers.get(&(v.min(w), v.max(w))).copied();
        number.ok_or_else(|| certificate.flaw(format!("the vertices {} and {} are not adjacent", v + 1, w + 1)))
    }

    pub(super) fn read_vertex(&self, certificate: &mut Certificate) -> Result<usize, Flaw> {
        Ok(certificate.within(1..=self.num_vertices(), "a vertex")? - 1)
    }

    pub(super) fn read_distinct(&self, count: usize, certificate: &mut Certificate) -> Result<Vec<usize>, Flaw> {
        let vertices: Vec<usize> = (0..count).map(|_| self.read_vertex(certificate)).collect::<Result<_, _>>()?;
        let mut sorted = vertices.clone();
        sorted.sort_unstable();
        certificate.require(sorted.windows(2).all(|pair| pair[0] < pair[1]), "a vertex is listed twice")?;
        Ok(vertices)
    }
}
