//! The instance as the certificate states it, compared with the one that the user gave.

use std::collections::BTreeMap;
use std::fmt::Write;

use crate::{Certificate, Flaw};

/// A graph as its file has it. Labels that do not count are empty.
#[derive(Clone, Debug)]
pub struct Graph<'a> {
    /// The name and the label of each vertex.
    pub vertices: Vec<(&'a str, &'a str)>,
    /// Sorted by their ends, without repeats.
    pub edges: Vec<Edge<'a>>,
}

/// An edge of a [`Graph`].
#[derive(Clone, Debug)]
pub struct Edge<'a> {
    /// The numbers of its vertices, the smaller first.
    pub ends: (usize, usize),
    /// Its label.
    pub label: &'a str,
    /// Its weight in millionths, which is a million if weights do not count.
    pub millionths: u64,
}

/// An edge, seen from one end.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) struct Arc {
    pub(super) to: usize,
    pub(super) kind: usize,
    pub(super) weight: i64,
}

impl Arc {
    /// What this edge gains by going to `image`.
    pub(super) fn gain(&self, image: &Self) -> i64 {
        if self.kind == image.kind { self.weight.min(image.weight) } else { 0 }
    }
}

/// One of the two padded graphs.
#[derive(Default)]
pub(super) struct Side {
    pub(super) classes: Vec<usize>,
    /// The edges at each vertex, by rising neighbour.
    pub(super) stars: Vec<Vec<Arc>>,
}

impl Side {
    pub(super) fn size(&self) -> usize {
        self.classes.len()
    }

    /// Every edge from both ends, each time with the vertex that it leaves.
    pub(super) fn arcs(&self) -> impl Iterator<Item = (usize, &Arc)> {
        self.stars.iter().enumerate().flat_map(|(from, star)| star.iter().map(move |arc| (from, arc)))
    }

    /// The position of `to` among the neighbours of `from`.
    pub(super) fn rank(&self, from: usize, to: usize) -> Option<usize> {
        self.stars[from].binary_search_by_key(&to, |arc| arc.to).ok()
    }

    pub(super) fn arc(&self, from: usize, to: usize) -> Option<&Arc> {
        Some(&self.stars[from][self.rank(from, to)?])
    }

    pub(super) fn total_weight(&self) -> i64 {
        self.arcs().map(|(_, arc)| arc.weight).sum::<i64>() / 2
    }
}

/// Reads 1 or 2, and returns the index of that side.
pub(super) fn read_side(certificate: &mut Certificate) -> Result<usize, Flaw> {
    Ok(certificate.within(1..=2usize, "a side")? - 1)
}

/// Reads the unit in millionths and the two graphs, and pads them.
pub(super) fn read(graphs: &[Graph; 2], certificate: &mut Certificate) -> Result<(u64, [Side; 2]), Flaw> {
    const OTHER: &str = "the certificate is about another instance";
    certificate.expect("unit")?;
    let unit: u64 = certificate.within(1..=1 << 60, "a unit")?;
    let (mut classes, mut kinds) = (Numbering::default(), Numbering::default());
    let mut sides = [Side::default(), Side::default()];
    for ((graph, side), which) in graphs.iter().zip(&mut sides).zip(["first", "second"]) {
        certificate.begin_step(format_args!("the {which} graph"))?;
        certificate.expect("graph")?;
        let sizes = (certificate.parse("a number of vertices")?, certificate.parse("a number of edges")?);
        certificate.require(sizes == (graph.vertices.len(), graph.edges.len()), OTHER)?;
        for &(name, label) in &graph.vertices {
            certificate.expect("vertex")?;
            let is_named_so = certificate.word()? == quoted(name);
            let class = certificate.parse("a class")?;
            certificate.require(is_named_so && classes.agrees(label, class), OTHER)?;
            side.classes.push(class);
        }
        side.stars.resize(graph.vertices.len(), Vec::new());
        for &Edge { ends: (u, v), label, millionths } in &graph.edges {
            certificate.expect("edge")?;
            let ends = (certificate.parse("a vertex")?, certificate.parse("a vertex")?);
            let (kind, weight): (usize, u32) = (certificate.parse("a kind")?, certificate.parse("a weight")?);
            let key = (label, side.classes[u].min(side.classes[v]), side.classes[u].max(side.classes[v]));
            let weighs_so = unit.checked_mul(weight.into()) == Some(millionths);
            certificate.require(ends == (u, v) && weighs_so && kinds.agrees(key, kind), OTHER)?;
            side.stars[u].push(Arc { to: v, kind, weight: weight.into() });
            side.stars[v].push(Arc { to: u, kind, weight: weight.into() });
        }
    }

    let mut sizes = BTreeMap::<usize, [usize; 2]>::new();
    for (index, side) in sides.iter().enumerate() {
        for &class in &side.classes {
            sizes.entry(class).or_default()[index] += 1;
        }
    }
    for (index, side) in sides.iter_mut().enumerate() {
        for (&class, size) in &sizes {
            side.classes.extend((size[index]..size[1 - index]).map(|_| class));
        }
        side.stars.resize(side.classes.len(), Vec::new());
    }
    Ok((unit, sides))
}

/// Reads a bijection from the first side to the second that keeps classes.
pub(super) fn read_bijection(from: &Side, to: &Side, certificate: &mut Certificate) -> Result<Vec<usize>, Flaw> {
    let (mut images, mut is_taken) = (Vec::new(), vec![false; to.size()]);
    for &class in &from.classes {
        let image = certificate.index(to.size(), "a vertex")?;
        certificate.require(!is_taken[image], "two vertices have the same image")?;
        certificate.require(to.classes[image] == class, "a vertex goes to another class")?;
        is_taken[image] = true;
        images.push(image);
    }
    Ok(images)
}

/// Reads a mapping, and returns its gain.
pub(super) fn read_mapping([first, second]: &[Side; 2], certificate: &mut Certificate) -> Result<i64, Flaw> {
    let images = read_bijection(first, second, certificate)?;
    let mut gain = 0;
    for (from, arc) in first.arcs().filter(|(from, arc)| *from < arc.to) {
        gain += second.arc(images[from], images[arc.to]).map_or(0, |image| arc.gain(image));
    }
    Ok(gain)
}

/// A name as one word.
fn quoted(name: &str) -> String {
    let mut word = String::from('"');
    for byte in name.bytes() {
        if byte.is_ascii_alphanumeric() {
            word.push(byte.into());
        } else {
            let _ = write!(word, "%{byte:02X}");
        }
    }
    word + "\""
}

/// The certificate's numbers for some keys.
#[derive(Default)]
struct Numbering<Key> {
    numbers: BTreeMap<Key, usize>,
    keys: BTreeMap<usize, Key>,
}

impl<Key: Ord + Copy> Numbering<Key> {
    /// Whether keys and numbers still correspond one to one.
    fn agrees(&mut self, key: Key, number: usize) -> bool {
        *self.numbers.entry(key).or_insert(number) == number && *self.keys.entry(number).or_insert(key) == key
    }
}
