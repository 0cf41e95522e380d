//! An instance: two labelled graphs, padded so that the mappings are exactly the bijections that keep labels.
//!
//! Each label's class of vertices is filled up with isolated vertices to its larger size in the two graphs. A vertex
//! that goes to padding is unmapped. The sparser graph is called G and is mapped into the other, H.

use std::collections::BTreeMap;

use facetcut_graph::{Graph, PermutationGroup, automorphisms};

/// A graph with a number for the label of each vertex and each edge.
#[derive(Clone, Debug)]
pub(crate) struct Labeled {
    pub(crate) graph: Graph,
    pub(crate) vertex_labels: Vec<usize>,
    pub(crate) edge_labels: Vec<usize>,
}

/// One of the two padded graphs. The padding comes last.
#[derive(Clone, Debug)]
pub(crate) struct Side {
    pub(crate) graph: Graph,
    pub(crate) labels: Vec<usize>,
    /// Two edges have the same kind if their labels agree and those of their ends do.
    pub(crate) kinds: Vec<usize>,
}

impl Side {
    /// The neighbours of a vertex, each with the edge that leads to it.
    pub(crate) fn star(&self, vertex: usize) -> impl Iterator<Item = (usize, usize)> + Clone + '_ {
        self.graph.neighbors(vertex).iter().copied().zip(self.graph.incident_edges(vertex).iter().copied())
    }

    /// Every edge in both directions, as `(from, to, edge)`.
    pub(crate) fn arcs(&self) -> impl Iterator<Item = (usize, usize, usize)> + '_ {
        self.graph.vertices().flat_map(|from| self.star(from).map(move |(to, edge)| (from, to, edge)))
    }

    pub(crate) fn kind_between(&self, u: usize, v: usize) -> Option<usize> {
        self.graph.edge_between(u, v).map(|edge| self.kinds[edge])
    }

    pub(crate) fn automorphisms(&self) -> PermutationGroup {
        automorphisms(&self.graph, Some(&self.labels), Some(&self.kinds))
    }

    /// The vertices of each label.
    pub(crate) fn classes(&self) -> BTreeMap<usize, Vec<usize>> {
        let mut classes = BTreeMap::<_, Vec<_>>::new();
        self.graph.vertices().for_each(|v| classes.entry(self.labels[v]).or_default().push(v));
        classes
    }
}

/// Two padded graphs with equally many vertices of each label.
#[derive(Clone, Debug)]
pub(crate) struct Pair {
    pub(crate) g: Side,
    pub(crate) h: Side,
    /// Whether G is the second of the graphs as they were given.
    pub(crate) swapped: bool,
}

impl Pair {
    pub(crate) fn new(first: Labeled, second: Labeled) -> Self {
        let swapped = second.graph.num_edges() < first.graph.num_edges();
        let (g, h) = if swapped { (second, first) } else { (first, second) };

        let mut surplus = BTreeMap::<usize, isize>::new();
        g.vertex_labels.iter().for_each(|&label| *surplus.entry(label).or_default() += 1);
        h.vertex_labels.iter().for_each(|&label| *surplus.entry(label).or_default() -= 1);

        let mut kind_numbers = BTreeMap::new();
        let mut pad = |Labeled { graph, vertex_labels: mut labels, edge_labels }: Labeled, sign: isize| {
            let kinds = graph.edges().iter().zip(edge_labels).map(|(&(u, v), label)| {
                let next = kind_numbers.len();
                *kind_numbers.entry((label, labels[u].min(labels[v]), labels[u].max(labels[v]))).or_insert(next)
            });
            let kinds = kinds.collect();
            for (&label, &surplus) in &surplus {
                labels.extend((0..sign * surplus).map(|_| label));
            }
            Side { graph: Graph::new(labels.len(), graph.edges().iter().copied()), labels, kinds }
        };
        Self { g: pad(g, -1), h: pad(h, 1), swapped }
    }

    /// The same instance with G and H exchanged.
    pub(crate) fn reversed(&self) -> Self {
        Self { g: self.h.clone(), h: self.g.clone(), swapped: !self.swapped }
    }

    /// The number of vertices of either padded graph.
    pub(crate) fn size(&self) -> usize {
        self.g.labels.len()
    }

    /// Whether vertex `i` of G may go to vertex `k` of H.
    pub(crate) fn allows(&self, i: usize, k: usize) -> bool {
        self.g.labels[i] == self.h.labels[k]
    }

    /// The edges of G that a mapping keeps, each with its image in H.
    pub(crate) fn common_edges(&self, images: &[usize]) -> impl Iterator<Item = (usize, usize)> {
        self.g.graph.edges().iter().enumerate().filter_map(|(e, &(i, j))| {
            let w = self.h.graph.edge_between(images[i], images[j])?;
            (self.g.kinds[e] == self.h.kinds[w]).then_some((e, w))
        })
    }

    /// Takes each of the pairs `(i, k)` whose ends are still free, and maps the remaining vertices in order.
    pub(crate) fn complete(&self, pairs: impl IntoIterator<Item = (usize, usize)>) -> Mapping {
        let (mut images, mut taken) = (vec![None; self.size()], vec![false; self.size()]);
        for (i, k) in pairs {
            if images[i].is_none() && !taken[k] && self.allows(i, k) {
                (images[i], taken[k]) = (Some(k), true);
            }
        }
        for (sources, targets) in self.g.classes().into_values().zip(self.h.classes().into_values()) {
            let mut targets = targets.into_iter().filter(|&k| !taken[k]);
            sources.into_iter().for_each(|i| images[i] = images[i].or_else(|| targets.next()));
        }
        Mapping::new(self, images.into_iter().map(|image| image.expect("the classes are equally large")).collect())
    }
}

/// A bijection from G to H that keeps labels, with the number of edges that it keeps.
#[derive(Clone, Debug)]
pub(crate) struct Mapping {
    pub(crate) images: Vec<usize>,
    pub(crate) value: usize,
}

impl Mapping {
    pub(crate) fn new(pair: &Pair, images: Vec<usize>) -> Self {
        Self { value: pair.common_edges(&images).count(), images }
    }

    /// The same mapping for the reversed pair.
    pub(crate) fn inverse(&self) -> Self {
        let mut images = vec![0; self.images.len()];
        self.images.iter().enumerate().for_each(|(i, &k)| images[k] = i);
        Self { images, value: self.value }
    }
}
