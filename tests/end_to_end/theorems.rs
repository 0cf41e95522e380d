//! The facet theorems of Bahiense, Manić, Piva and de Souza, "The maximum common edge subgraph problem: A polyhedral
//! investigation", on the monotone polytopes of small connected pairs.
//!
//! Theorems 6 and 8 have exceptions, which docs/laboratory.md states. The tests confirm that there are no others.

use std::sync::LazyLock;

use facetcut::formats::NamedGraph;
use facetcut::graph::Graph;
use facetcut::graph::generate::{complete, cycle, path, star, wheel};
use facetcut::lab::{Polytope, Verdict};
use facetcut::mces::{GraphPair, Variables};
use facetcut::study::{Instance, Purpose, Settings};
use facetcut::{Constraint, Expr, Model, sum};

struct Case {
    name: String,
    model: Model,
    vars: Variables,
    polytope: Polytope,
}

/// All pairs of connected graphs on four vertices, and some larger pairs.
static CASES: LazyLock<Vec<Case>> = LazyLock::new(|| {
    let paw = Graph::new(4, [(0, 1), (1, 2), (0, 2), (2, 3)]);
    let diamond = Graph::new(4, [(0, 1), (1, 2), (0, 2), (1, 3), (2, 3)]);
    let four = [
        ("path", path(4)),
        ("star", star(3)),
        ("cycle", cycle(4)),
        ("paw", paw),
        ("diamond", diamond),
        ("complete", complete(4)),
    ];
    let pan = Graph::new(6, [(0, 1), (1, 2), (2, 3), (3, 4), (0, 4), (4, 5)]);
    let larger = [
        (("star4", star(4)), ("wheel4", wheel(4))),
        (("cycle5", cycle(5)), ("wheel4", wheel(4))),
        (("pan", pan), ("cycle6", cycle(6))),
    ];
    let pairs = four.iter().enumerate().flat_map(|(index, g)| four[index..].iter().map(|h| (g.clone(), h.clone())));
    pairs.chain(larger).map(|((first, g), (second, h))| Case::new(format!("{first}+{second}"), g, h)).collect()
});

impl Case {
    fn new(name: String, g: Graph, h: Graph) -> Self {
        let pair = GraphPair::new(&name, NamedGraph::numbered_from(g, 0), NamedGraph::numbered_from(h, 0));
        let mut formulation = pair.formulate(&Settings::new("bc"), Purpose::Audit).unwrap();
        let (vars, polytope) =
            (formulation.variables::<Variables>().unwrap().clone(), Polytope::of(formulation.solver()).unwrap());
        Self { name, model: formulation.solver().model().clone(), vars, polytope }
    }

    /// Whether an inequality, which must be valid, defines a facet.
    fn is_facet(&self, inequality: &Constraint) -> bool {
        let Verdict::Face(dimension) = self.polytope.judge(inequality) else {
            panic!("{} is invalid", self.describe(inequality))
        };
        dimension == self.polytope.dimension() - 1
    }

    fn describe(&self, inequality: &Constraint) -> String {
        format!("{}: {}", self.name, self.model.describe(inequality))
    }
}

/// A case with G and H in either role, which turns (14) into (15), (16) into (17) and (33) into (34).
#[derive(Clone, Copy)]
struct Roles {
    case: &'static Case,
    is_swapped: bool,
}

fn all_roles() -> impl Iterator<Item = Roles> {
    CASES.iter().flat_map(|case| [false, true].map(|is_swapped| Roles { case, is_swapped }))
}

impl Roles {
    fn ordered<T>(self, first: T, second: T) -> (T, T) {
        if self.is_swapped { (second, first) } else { (first, second) }
    }

    fn graphs(self) -> (&'static Graph, &'static Graph) {
        self.ordered(self.case.vars.g(), self.case.vars.h())
    }

    fn y(self, i: usize, targets: impl IntoIterator<Item = usize>) -> Expr {
        sum(targets.into_iter().map(|k| self.ordered(i, k)).filter_map(|(i, k)| self.case.vars.y(i, k)))
    }

    fn c(self, edges: &[usize], targets: &[usize]) -> Expr {
        let pairs = edges.iter().flat_map(|&e| targets.iter().map(move |&w| self.ordered(e, w)));
        sum(pairs.filter_map(|(e, w)| self.case.vars.c(e, w)))
    }
}

fn subsets(items: &[usize]) -> impl Iterator<Item = Vec<usize>> {
    (1..1usize << items.len())
        .map(|mask| (0..items.len()).filter(|bit| mask >> bit & 1 == 1).map(|bit| items[bit]).collect())
}

/// The inequalities that are facets where they should not be, or the reverse. There must be some to test.
fn exceptions(expect_facet: bool, inequalities: impl IntoIterator<Item = (Roles, Constraint)>) -> Vec<String> {
    let inequalities = Vec::from_iter(inequalities);
    assert!(inequalities.len() >= 10);
    let differing = inequalities.iter().filter(|(roles, inequality)| roles.case.is_facet(inequality) != expect_facet);
    differing.map(|(roles, inequality)| roles.case.describe(inequality)).collect()
}

const NONE: [&str; 0] = [];

#[test]
fn theorem_1_the_polytope_is_full_dimensional() {
    for case in CASES.iter() {
        assert_eq!(case.polytope.dimension(), case.model.num_vars() as isize, "{}", case.name);
    }
}

#[test]
fn theorem_3_inequalities_14_and_15_are_facets() {
    let mut inequalities = Vec::new();
    for roles in all_roles() {
        let (g, h) = roles.graphs();
        for (e, &(i, j)) in g.edges().iter().enumerate() {
            let kept = roles.c(&[e], &Vec::from_iter(0..h.num_edges()));
            inequalities.extend([i, j].map(|end| (roles, kept.clone().at_most(roles.y(end, h.vertices())))));
        }
    }
    assert_eq!(exceptions(true, inequalities), NONE);
}

#[test]
fn theorem_4_inequalities_16_and_17_are_facets() {
    let mut inequalities = Vec::new();
    for roles in all_roles() {
        let (g, h) = roles.graphs();
        for (w, &(k, l)) in h.edges().iter().enumerate() {
            inequalities
                .extend(g.vertices().map(|i| (roles, roles.c(g.incident_edges(i), &[w]).at_most(roles.y(i, [k, l])))));
        }
    }
    assert_eq!(exceptions(true, inequalities), NONE);
}

/// The sizes of the sets I and K of a star inequality, and the degree of its vertex `i`.
struct Star {
    in_g: usize,
    in_h: usize,
    degree: usize,
}

/// Inequality (33) for all sets I and K that pass the test.
fn stars(is_wanted: fn(Star) -> bool) -> Vec<(Roles, Constraint)> {
    let mut inequalities = Vec::new();
    for roles in all_roles() {
        let (g, h) = roles.graphs();
        for (i, k) in g.vertices().flat_map(|i| h.vertices().map(move |k| (i, k))) {
            for to_i in subsets(g.incident_edges(i)) {
                let star = |to_k: &[usize]| Star { in_g: to_i.len(), in_h: to_k.len(), degree: g.degree(i) };
                for to_k in subsets(h.incident_edges(k)).filter(|to_k| is_wanted(star(to_k))) {
                    let leaves = to_k.iter().map(|&w| h.edges()[w].0 + h.edges()[w].1 - k);
                    let allowed = roles.y(i, [k]) * to_i.len().min(to_k.len()) as f64 + roles.y(i, leaves);
                    inequalities.push((roles, roles.c(&to_i, &to_k).at_most(allowed)));
                }
            }
        }
    }
    inequalities
}

#[test]
fn theorem_5_stars_with_the_smaller_side_in_the_source_are_facets() {
    assert_eq!(exceptions(true, stars(|star| 2 <= star.in_g && star.in_g < star.in_h)), NONE);
}

#[test]
fn theorem_6_the_other_stars_are_no_facets_unless_they_are_inequality_16() {
    assert_eq!(
        exceptions(false, stars(|star| star.in_g >= star.in_h && (star.in_h > 1 || star.in_g < star.degree))),
        NONE
    );
    assert_eq!(exceptions(true, stars(|star| star.in_h == 1 && star.in_g == star.degree)), NONE);
}

/// The sizes `p` and `|M|` of a matching inequality.
struct Matching {
    p: usize,
    size: usize,
    /// Whether an edge of G misses the odd set, and an edge of H joins two edges of M. Mapping the one to the other
    /// blocks both edges of M.
    can_be_blocked: bool,
}

/// Inequality (57) for each odd Hamiltonian vertex set and each maximal matching that pass the test.
fn matchings(is_wanted: fn(Matching) -> bool) -> Vec<(Roles, Constraint)> {
    let mut inequalities = Vec::new();
    for roles in all_roles() {
        let (g, h) = roles.graphs();
        let (vertices, edges) = (Vec::from_iter(g.vertices()), Vec::from_iter(0..h.num_edges()));
        for set in subsets(&vertices).filter(|set| set.len() % 2 == 1 && is_hamiltonian(&g.induced(set), &[0])) {
            let ends_in_set = |e: usize| <[_; 2]>::from(g.edges()[e]).iter().filter(|end| set.contains(end)).count();
            let inside = Vec::from_iter((0..g.num_edges()).filter(|&e| ends_in_set(e) == 2));
            for matching in subsets(&edges).filter(|edges| is_maximal_matching(h, edges)) {
                let joins_two = |w: &usize| {
                    !matching.contains(w)
                        && load(h, &matching, h.edges()[*w].0) + load(h, &matching, h.edges()[*w].1) == 2
                };
                let can_be_blocked = (0..g.num_edges()).any(|e| ends_in_set(e) == 0) && edges.iter().any(joins_two);
                if is_wanted(Matching { p: set.len() / 2, size: matching.len(), can_be_blocked }) {
                    inequalities.push((roles, roles.c(&inside, &matching).at_most(set.len() / 2)));
                }
            }
        }
    }
    inequalities
}

fn is_hamiltonian(graph: &Graph, walk: &[usize]) -> bool {
    let last = walk[walk.len() - 1];
    if walk.len() == graph.num_vertices() {
        return graph.has_edge(last, walk[0]);
    }
    let unvisited = Vec::from_iter(graph.neighbors(last).iter().copied().filter(|next| !walk.contains(next)));
    unvisited.into_iter().any(|next| is_hamiltonian(graph, &[walk, &[next]].concat()))
}

/// How many of the edges meet `v`.
fn load(graph: &Graph, edges: &[usize], v: usize) -> usize {
    graph.incident_edges(v).iter().filter(|edge| edges.contains(edge)).count()
}

fn is_maximal_matching(graph: &Graph, edges: &[usize]) -> bool {
    let load = |v: usize| load(graph, edges, v);
    graph.vertices().all(|v| load(v) <= 1) && graph.edges().iter().all(|&(u, v)| load(u) + load(v) > 0)
}

#[test]
fn theorem_8_matching_inequalities_with_a_large_matching_are_facets_unless_it_can_be_blocked() {
    assert_eq!(exceptions(true, matchings(|m| m.size > m.p + usize::from(m.can_be_blocked))), NONE);
    assert_eq!(exceptions(false, matchings(|m| m.size == m.p + 1 && m.can_be_blocked)), NONE);
}

#[test]
fn theorem_9_those_with_a_small_matching_are_not() {
    assert_eq!(exceptions(false, matchings(|m| m.size <= m.p)), NONE);
}
