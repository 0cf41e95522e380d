//! An instance: two labelled graphs, padded so that the mappings are exactly the bijections that keep labels.
//!
//! Each label's class of vertices is filled up with isolated vertices to its larger size in the two graphs. A vertex
//! that goes to padding is unmapped. The sparser graph is called G and is mapped into the other, H.
//!
//! An edge that goes to an edge of its kind gains the smaller of their two weights. Without weights each is 1.

use std::collections::BTreeMap;

use facetcut_graph::{Graph, PermutationGroup, automorphisms};

use crate::weights::Unit;

/// A graph with a number for the label of each vertex and each edge, and a whole weight on each edge.
#[derive(Clone, Debug)]
pub(crate) struct Labeled {
    pub(crate) graph: Graph,
    pub(crate) vertex_labels: Vec<usize>,
    pub(crate) edge_labels: Vec<usize>,
    pub(crate) weights: Vec<u32>,
}

/// One of the two padded graphs. The padding comes last.
#[derive(Clone, Debug)]
pub(crate) struct Side {
    pub(crate) graph: Graph,
    pub(crate) labels: Vec<usize>,
    /// Two edges have the same kind if their labels agree and those of their ends do.
    pub(crate) kinds: Vec<usize>,
    pub(crate) weights: Vec<u32>,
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

    pub(crate) fn total_weight(&self) -> usize {
        self.weights.iter().map(|&weight| weight as usize).sum()
    }

    /// A number for each edge, equal for those that a symmetry may exchange: of one kind and one weight.
    pub(crate) fn edge_colors(&self) -> Vec<usize> {
        let mut numbers = BTreeMap::new();
        self.kinds.iter().zip(&self.weights).map(|key| number_of(&mut numbers, key)).collect()
    }

    pub(crate) fn automorphisms(&self) -> PermutationGroup {
        automorphisms(&self.graph, Some(&self.labels), Some(&self.edge_colors()))
    }

    /// The vertices of each label.
    pub(crate) fn classes(&self) -> BTreeMap<usize, Vec<usize>> {
        let mut classes = BTreeMap::<_, Vec<_>>::new();
        for vertex in self.graph.vertices() {
            classes.entry(self.labels[vertex]).or_default().push(vertex);
        }
        classes
    }

    /// The same vertices, with only the edges that weigh at least `level`.
    fn at_level(&self, level: u32) -> Self {
        let edges: Vec<_> = (0..self.weights.len()).filter(|&edge| self.weights[edge] >= level).collect();
        Self {
            graph: Graph::new(self.labels.len(), edges.iter().map(|&edge| self.graph.edges()[edge])),
            labels: self.labels.clone(),
            kinds: edges.iter().map(|&edge| self.kinds[edge]).collect(),
            weights: vec![1; edges.len()],
        }
    }
}

/// Numbers keys from 0, in the order in which they first appear.
pub(crate) fn number_of<K: Ord>(numbers: &mut BTreeMap<K, usize>, key: K) -> usize {
    let next = numbers.len();
    *numbers.entry(key).or_insert(next)
}

/// Two padded graphs with equally many vertices of each label.
#[derive(Clone, Debug)]
pub(crate) struct Pair {
    pub(crate) g: Side,
    pub(crate) h: Side,
    /// Whether G is the second of the graphs as they were given.
    pub(crate) swapped: bool,
    pub(crate) unit: Unit,
}

impl Pair {
    pub(crate) fn new(first: Labeled, second: Labeled) -> Self {
        let swapped = second.graph.num_edges() < first.graph.num_edges();
        let (g, h) = if swapped { (second, first) } else { (first, second) };

        let mut surplus_in_g = BTreeMap::<usize, isize>::new();
        for &label in &g.vertex_labels {
            *surplus_in_g.entry(label).or_default() += 1;
        }
        for &label in &h.vertex_labels {
            *surplus_in_g.entry(label).or_default() -= 1;
        }

        let mut kind_numbers = BTreeMap::new();
        let mut pad = |Labeled { graph, vertex_labels: mut labels, edge_labels, weights }: Labeled, sign: isize| {
            let mut kinds = Vec::with_capacity(edge_labels.len());
            for (&(u, v), label) in graph.edges().iter().zip(edge_labels) {
                kinds.push(number_of(&mut kind_numbers, (label, labels[u].min(labels[v]), labels[u].max(labels[v]))));
            }
            for (&label, &surplus) in &surplus_in_g {
                labels.extend((0..sign * surplus).map(|_| label));
            }
            Side { graph: Graph::new(labels.len(), graph.edges().iter().copied()), labels, kinds, weights }
        };
        let pair = Self { g: pad(g, -1), h: pad(h, 1), swapped, unit: Unit::ONE };
        debug_assert_eq!(pair.g.labels.len(), pair.h.labels.len());
        pair
    }

    /// The instance without weights whose edges are those that weigh at least `level`.
    pub(crate) fn at_level(&self, level: u32) -> Self {
        Self { g: self.g.at_level(level), h: self.h.at_level(level), swapped: self.swapped, unit: Unit::ONE }
    }

    /// The same instance with G and H exchanged.
    pub(crate) fn reversed(&self) -> Self {
        Self { g: self.h.clone(), h: self.g.clone(), swapped: !self.swapped, unit: self.unit }
    }

    /// The number of vertices of either padded graph.
    pub(crate) fn size(&self) -> usize {
        self.g.labels.len()
    }

    pub(crate) fn total_weight(&self) -> usize {
        self.g.total_weight() + self.h.total_weight()
    }

    /// Whether vertex `i` of G may go to vertex `k` of H.
    pub(crate) fn allows(&self, i: usize, k: usize) -> bool {
        self.g.labels[i] == self.h.labels[k]
    }

    /// What edge `e` of G gains by going to edge `w` of H, which is of its kind.
    pub(crate) fn gain(&self, e: usize, w: usize) -> usize {
        debug_assert_eq!(self.g.kinds[e], self.h.kinds[w]);
        self.g.weights[e].min(self.h.weights[w]) as usize
    }

    /// The smaller mean weight of the two graphs, and at least 1. It sets the scale for the heuristics.
    pub(crate) fn mean_gain(&self) -> f64 {
        let mean = |side: &Side| side.total_weight() as f64 / side.weights.len().max(1) as f64;
        mean(&self.g).min(mean(&self.h)).max(1.0)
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
            for i in sources {
                images[i] = images[i].or_else(|| targets.next());
            }
        }
        Mapping::new(self, images.into_iter().map(|image| image.expect("the classes are equally large")).collect())
    }
}

/// A bijection from G to H that keeps labels, with the gain of the edges that it keeps.
#[derive(Clone, Debug)]
pub(crate) struct Mapping {
    pub(crate) images: Vec<usize>,
    pub(crate) value: usize,
}

impl Mapping {
    pub(crate) fn new(pair: &Pair, images: Vec<usize>) -> Self {
        debug_assert!(images.iter().enumerate().all(|(i, &k)| pair.allows(i, k)));
        Self { value: pair.common_edges(&images).map(|(e, w)| pair.gain(e, w)).sum(), images }
    }

    /// The same mapping for the reversed pair.
    pub(crate) fn inverse(&self) -> Self {
        let mut images = vec![0; self.images.len()];
        for (i, &k) in self.images.iter().enumerate() {
            images[k] = i;
        }
        Self { images, value: self.value }
    }
}
