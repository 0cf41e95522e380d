//! Automorphisms by individualisation and refinement (McKay and Piperno, *Practical graph isomorphism, II*).
//!
//! The first path singles out one vertex after another, refining the colours each time, until all differ. Then, from
//! the last level to the first, every other vertex of the level's class is tried in that vertex's place. Colours are
//! hashes that an automorphism preserves. A collision can only lose a generator, since each is checked on the graph.
//! The search needs no more of a graph than that it is a [`Structure`].

use crate::{DisjointSets, Graph, PermutationGroup};

/// Vertices and edges visited before the search settles for the subgroup it has: a few tenths of a second.
const WORK_LIMIT: usize = 20_000_000;

/// Generators of the automorphisms of `graph` that keep the colour of each vertex and each edge.
///
/// Colours are given by vertex and by edge number; `None` colours all alike. On a very large or hard graph a fixed
/// limit on the work may leave a subgroup.
///
/// ```
/// use facetcut_graph::{Graph, automorphisms};
///
/// let path = Graph::new(3, [(0, 1), (1, 2)]);
/// assert_eq!(automorphisms(&path, None, None).orbits(), [0, 1, 0]);
/// assert!(automorphisms(&path, None, Some(&[4, 7])).is_trivial());
/// ```
///
/// # Panics
/// If a list of colours has the wrong length.
pub fn automorphisms(
    graph: &Graph,
    vertex_colors: Option<&[usize]>,
    edge_colors: Option<&[usize]>,
) -> PermutationGroup {
    assert!(vertex_colors.is_none_or(|colors| colors.len() == graph.num_vertices()), "one colour a vertex");
    assert!(edge_colors.is_none_or(|colors| colors.len() == graph.num_edges()), "one colour an edge");
    ColoredGraph { graph, vertex_colors, edge_colors }.automorphisms(WORK_LIMIT)
}

/// Numbered points with relations among them.
pub trait Structure {
    /// What one call of [`recolored`](Self::recolored) costs, in the unit of the limit on work.
    fn work_per_round(&self) -> usize;

    /// For each point a hash of its colour and of how it is related to the colours of the others.
    fn recolored(&self, colors: &[u64]) -> Vec<u64>;

    /// Whether the permutation with these images is a symmetry.
    fn is_kept_by(&self, images: &[usize]) -> bool;

    /// Whether the search must settle for what it has.
    fn should_stop(&self) -> bool {
        false
    }
}

/// Generators of the symmetries of a structure, given colours that they all keep. The limit may leave a subgroup.
pub fn symmetries_of(structure: &dyn Structure, colors: Vec<u64>, work_limit: usize) -> PermutationGroup {
    Search { structure, work_left: work_limit }.run(colors)
}

/// A hash for colours: the finaliser of SplitMix64.
#[inline]
pub fn mix(value: u64) -> u64 {
    let value = value.wrapping_add(0x9e37_79b9_7f4a_7c15);
    let value = (value ^ value >> 30).wrapping_mul(0xbf58_476d_1ce4_e5b9);
    let value = (value ^ value >> 27).wrapping_mul(0x94d0_49bb_1331_11eb);
    value ^ value >> 31
}

/// A colour for each value, which equal values share.
pub fn colors_of(values: &[f64]) -> Vec<usize> {
    let mut first_with = std::collections::HashMap::new();
    values.iter().enumerate().map(|(index, value)| *first_with.entry(value.to_bits()).or_insert(index)).collect()
}

fn color_of(colors: Option<&[usize]>, index: usize) -> u64 {
    colors.map_or(0, |colors| colors[index] as u64)
}

/// A colour for each vertex, and the vertices sorted by colour and then by number.
struct Coloring {
    colors: Vec<u64>,
    sorted: Vec<usize>,
}

impl Coloring {
    fn new(colors: Vec<u64>) -> Self {
        let mut sorted: Vec<usize> = (0..colors.len()).collect();
        sorted.sort_unstable_by_key(|&v| (colors[v], v));
        Self { colors, sorted }
    }

    fn classes(&self) -> impl Iterator<Item = &[usize]> {
        self.sorted.chunk_by(|&u, &v| self.colors[u] == self.colors[v])
    }

    /// The class to split next. A large one tends to make the path short.
    fn target(&self) -> Option<&[usize]> {
        self.classes().filter(|class| class.len() > 1).max_by_key(|class| class.len())
    }

    fn resembles(&self, other: &Self) -> bool {
        self.sorted.iter().zip(&other.sorted).all(|(&u, &v)| self.colors[u] == other.colors[v])
    }

    /// A map onto a colouring that resembles this one, which keeps colours and moves as few vertices as it can.
    fn map_onto(&self, other: &Self) -> Vec<usize> {
        let moved = |v: &&usize| self.colors[**v] != other.colors[**v];
        let mut images: Vec<usize> = (0..self.colors.len()).collect();
        for (&u, &v) in self.sorted.iter().filter(moved).zip(other.sorted.iter().filter(moved)) {
            images[u] = v;
        }
        images
    }
}

struct Search<'a> {
    structure: &'a dyn Structure,
    work_left: usize,
}

impl Search<'_> {
    fn run(mut self, colors: Vec<u64>) -> PermutationGroup {
        let mut group = PermutationGroup::new(colors.len(), []);
        let mut orbits = DisjointSets::new(colors.len());
        let path = self.first_path(colors);
        for (level, coloring) in path.iter().enumerate().rev().skip(1) {
            let class = coloring.target().expect("the path went on from here");
            let mut tried = vec![class[0]];
            for &vertex in &class[1..] {
                if self.work_left == 0 {
                    return group;
                }
                if tried.iter().any(|&other| orbits.least(other) == orbits.least(vertex)) {
                    continue;
                }
                match self.find(&path[level + 1..], coloring, vertex) {
                    Some(images) => {
                        for (v, &image) in images.iter().enumerate() {
                            orbits.merge(v, image);
                        }
                        group.insert(images.into_iter().map(|image| image as u32));
                    }
                    None => tried.push(vertex),
                }
            }
        }
        group
    }

    /// The colourings along the first path. It ends early rather than leave too little work to find generators.
    fn first_path(&mut self, colors: Vec<u64>) -> Vec<Coloring> {
        let reserve = self.work_left / 4 * 3;
        let mut path = vec![self.refine(colors)];
        while self.work_left > reserve
            && let Some(last) = path.last()
            && let Some(class) = last.target()
        {
            path.push(self.single_out(last, class[0]));
        }
        path
    }

    /// An automorphism that takes `path[0]` to `coloring` with `vertex` singled out.
    fn find(&mut self, path: &[Coloring], coloring: &Coloring, vertex: usize) -> Option<Vec<usize>> {
        let (left, deeper) = path.split_first().filter(|_| self.work_left > 0)?;
        let right = self.single_out(coloring, vertex);
        if !left.resembles(&right) {
            return None;
        }
        let images = left.map_onto(&right);
        if self.structure.is_kept_by(&images) {
            return Some(images);
        }
        right.target()?.iter().find_map(|&next| self.find(deeper, &right, next))
    }

    fn single_out(&mut self, coloring: &Coloring, vertex: usize) -> Coloring {
        let mut colors = coloring.colors.clone();
        colors[vertex] = mix(!colors[vertex]);
        self.refine(colors)
    }

    /// Recolours each vertex by the colours around it until no class splits.
    fn refine(&mut self, colors: Vec<u64>) -> Coloring {
        let mut coloring = Coloring::new(colors);
        loop {
            let work = if self.structure.should_stop() { usize::MAX } else { self.structure.work_per_round() };
            self.work_left = self.work_left.saturating_sub(work);
            let colors = self.structure.recolored(&coloring.colors);
            let stable = coloring.classes().all(|class| class.iter().all(|&v| colors[v] == colors[class[0]]));
            coloring = Coloring::new(colors);
            if stable || self.work_left == 0 {
                return coloring;
            }
        }
    }
}

struct ColoredGraph<'a> {
    graph: &'a Graph,
    vertex_colors: Option<&'a [usize]>,
    edge_colors: Option<&'a [usize]>,
}

impl ColoredGraph<'_> {
    fn automorphisms(&self, work_limit: usize) -> PermutationGroup {
        symmetries_of(self, self.graph.vertices().map(|v| mix(color_of(self.vertex_colors, v))).collect(), work_limit)
    }
}

impl Structure for ColoredGraph<'_> {
    fn work_per_round(&self) -> usize {
        4 * self.graph.num_vertices() + self.graph.num_edges()
    }

    fn recolored(&self, old: &[u64]) -> Vec<u64> {
        let mut colors: Vec<u64> = old.iter().map(|&color| mix(color).rotate_left(17)).collect();
        for (edge, &(u, v)) in self.graph.edges().iter().enumerate() {
            let along = mix(color_of(self.edge_colors, edge));
            colors[u] = colors[u].wrapping_add(mix(old[v] ^ along));
            colors[v] = colors[v].wrapping_add(mix(old[u] ^ along));
        }
        colors
    }

    fn is_kept_by(&self, images: &[usize]) -> bool {
        let keeps_vertex = |v| color_of(self.vertex_colors, v) == color_of(self.vertex_colors, images[v]);
        let keeps_edge = |(edge, &(u, v)): (usize, &(usize, usize))| {
            let image = self.graph.edge_between(images[u], images[v]);
            image.is_some_and(|image| color_of(self.edge_colors, image) == color_of(self.edge_colors, edge))
        };
        self.graph.vertices().all(keeps_vertex) && self.graph.edges().iter().enumerate().all(keeps_edge)
    }
}

#[cfg(test)]
mod tests {
    use rand::{RngExt, SeedableRng};
    use rand_pcg::Pcg64;

    use super::*;
    use crate::group::tests::elements;

    fn graph_where(n: usize, mut adjacent: impl FnMut(usize, usize) -> bool) -> Graph {
        Graph::new(n, (0..n).flat_map(|v| (0..v).map(move |u| (u, v))).filter(|&(u, v)| adjacent(u, v)))
    }

    #[test]
    fn the_group_is_that_of_all_permutations_which_keep_the_coloured_graph() {
        let all = elements(&PermutationGroup::new(6, [vec![1, 0, 2, 3, 4, 5], vec![1, 2, 3, 4, 5, 0]]));
        for seed in 0..400 {
            let mut rng = Pcg64::seed_from_u64(seed);
            let density = rng.random();
            let graph = graph_where(6, |_, _| rng.random_bool(density));
            let mut colors = |n| (0..n).map(|_| usize::from(seed % 2 == 0 && rng.random_bool(0.2))).collect::<Vec<_>>();
            let (vertex_colors, edge_colors) = (colors(6), colors(graph.num_edges()));
            let between = |u, v| graph.edge_between(u, v).map(|edge| edge_colors[edge]);
            let mut expected = all.clone();
            expected.retain(|p| {
                (0..6).all(|u| vertex_colors[u] == vertex_colors[p[u]])
                    && (0..36).all(|pair| between(pair / 6, pair % 6) == between(p[pair / 6], p[pair % 6]))
            });
            let found = automorphisms(&graph, Some(&vertex_colors), Some(&edge_colors));
            assert_eq!(elements(&found), expected, "seed {seed}");
        }
    }

    #[test]
    fn regular_graphs_have_their_known_orders() {
        let step = |u: usize, v: usize| ((v / 4 + 4 - u / 4) % 4, (v + 4 - u % 4) % 4);
        let shrikhande = graph_where(16, |u, v| matches!(step(u, v), (0, 1 | 3) | (1 | 3, 0) | (1, 1) | (3, 3)));
        let rook = graph_where(16, |u, v| u / 4 == v / 4 || u % 4 == v % 4);
        let hypercube = graph_where(32, |u, v| (u ^ v).is_power_of_two());
        let triangle_and_square = Graph::new(7, [(0, 1), (1, 2), (2, 0), (3, 4), (4, 5), (5, 6), (6, 3)]);
        for (graph, order) in [(shrikhande, 192), (rook, 1152), (hypercube, 3840), (triangle_and_square, 48)] {
            assert_eq!(elements(&automorphisms(&graph, None, None)).len(), order);
        }
    }

    #[test]
    fn a_large_star_needs_one_generator_a_leaf_and_a_work_limit_leaves_a_subgroup() {
        let star = graph_where(201, |u, _| u == 0);
        let whole = automorphisms(&star, None, None);
        assert_eq!(whole.generators().len(), 199);
        assert!(whole.orbits()[1..].iter().all(|&least| least == 1));

        let part = ColoredGraph { graph: &star, vertex_colors: None, edge_colors: None }.automorphisms(50_000);
        assert!((1..199).contains(&part.generators().len()));
        assert!(part.generators().all(|images| images[0] == 0));
    }
}
