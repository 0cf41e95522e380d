//! The integer programs. Equation numbers are those of Bahiense, Manić, Piva and de Souza.
//!
//! In both, `y[i,k]` says that vertex `i` of G goes to vertex `k` of H. The edge-pair model (11)-(19) adds `c[i,j,k,l]`:
//! edge `ij` goes to edge `kl`. Marenco's model (1)-(6) adds `x[i,j]`: edge `ij` is kept. A variable exists only where
//! the labels agree, and an inequality stays valid with the missing ones read as 0.

use std::sync::Arc;

use facetcut_engine::{Model, Symmetry, Var, sum};
use facetcut_graph::{Graph, PermutationGroup};
use facetcut_study::ModelSize;

use crate::pair::{Mapping, Pair};
use crate::view::View;

/// Lifting a generator to the variables takes a pass over them. Further generators are left out beyond this much work.
const LIFTING_WORK: usize = 50_000_000;

/// One of the integer programs.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Program {
    /// Model (11)-(19) with (12) and (13) as equations. Then (14) and (15) are sums of (17) and (16), and are left out.
    EdgePair,
    /// Model (11)-(19) as printed, whose solutions are the partial mappings.
    Monotone,
    /// Model (1)-(6).
    Marenco,
}

impl Program {
    /// The size of the model if no label rules a variable out.
    pub(crate) fn size(self, pair: &Pair) -> ModelSize {
        let [n, in_g, in_h] =
            [pair.size(), pair.g.graph.num_edges(), pair.h.graph.num_edges()].map(|count| count as f64);
        let (edge_columns, edge_rows, edge_nonzeros) = match self {
            Self::EdgePair | Self::Monotone => {
                (in_g * in_h, n * (in_g + in_h), 4.0 * in_g * in_h + 2.0 * n * (in_g + in_h))
            }
            Self::Marenco => (in_g, 2.0 * in_g * n, 4.0 * in_g * (n + in_h)),
        };
        ModelSize::new(n * n + edge_columns, 2.0 * n + edge_rows, 2.0 * n * n + edge_nonzeros)
    }
}

/// The variables of a model, by the vertex and edge numbers of [`g`](Self::g) and [`h`](Self::h). Clones are cheap.
#[derive(Clone, Debug)]
pub struct Variables {
    pub(crate) pair: Arc<Pair>,
    pub(crate) program: Program,
    y: Arc<[Option<Var>]>,
    /// Empty in Marenco's model.
    c: Arc<[Option<Var>]>,
    /// Empty in the edge-pair model.
    x: Arc<[Var]>,
    count: usize,
    names: Arc<[Vec<String>; 2]>,
}

impl Variables {
    /// The graph that is mapped: the one with fewer edges, padded with isolated vertices.
    pub fn g(&self) -> &Graph {
        &self.pair.g.graph
    }

    /// The graph that it is mapped into, padded to the same size.
    pub fn h(&self) -> &Graph {
        &self.pair.h.graph
    }

    /// The names of the vertices of G, and of H. Those of the padding are `pad1`, `pad2` and so on.
    pub fn names(&self) -> &[Vec<String>; 2] {
        &self.names
    }

    /// Whether G is the second graph of the instance, and H the first.
    pub fn is_swapped(&self) -> bool {
        self.pair.swapped
    }

    /// Whether the model has the variables [`c`](Self::c). Marenco's has not.
    pub fn has_edge_pairs(&self) -> bool {
        self.program != Program::Marenco
    }

    /// Whether vertex `i` of G goes to vertex `k` of H. `None` if their labels differ.
    #[inline]
    pub fn y(&self, i: usize, k: usize) -> Option<Var> {
        self.y[i * self.pair.size() + k]
    }

    /// Whether edge `e` of G goes to edge `w` of H. `None` if their labels differ, and in Marenco's model.
    #[inline]
    pub fn c(&self, e: usize, w: usize) -> Option<Var> {
        *self.c.get(e * self.h().num_edges() + w)?
    }

    /// The variables whose sum says whether edge `e` of G is kept.
    pub fn kept(&self, e: usize) -> impl Iterator<Item = Var> + '_ {
        let width = self.h().num_edges();
        self.c.iter().skip(e * width).take(width).flatten().chain(self.x.get(e)).copied()
    }

    /// The model's values for a mapping, with every common edge counted.
    pub(crate) fn encode(&self, images: &[usize]) -> Vec<f64> {
        let vertices = images.iter().enumerate().map(|(i, &k)| self.y(i, k));
        let edges = self.pair.common_edges(images).map(|(e, w)| self.edge_variable(e, w));
        let mut values = vec![0.0; self.count];
        vertices.chain(edges).flatten().for_each(|var| values[var.index()] = 1.0);
        values
    }

    /// The variable that is 1 if `e` goes to `w`.
    pub(crate) fn edge_variable(&self, e: usize, w: usize) -> Option<Var> {
        self.c(e, w).or(self.x.get(e).copied())
    }

    /// The paper's heuristic: takes the pairs in the order of falling `y`. At an integer point that is its mapping.
    pub(crate) fn round(&self, values: &[f64]) -> Mapping {
        let n = self.pair.size();
        let cells = self.y.iter().enumerate().filter_map(|(cell, var)| Some((values[var.as_ref()?.index()], cell)));
        let mut cells: Vec<_> = cells.filter(|&(value, _)| value > 0.0).collect();
        cells.sort_by(|a, b| b.0.total_cmp(&a.0));
        self.pair.complete(cells.into_iter().map(|(_, cell)| (cell / n, cell % n)))
    }

    /// The product of the automorphism groups of G and H, acting on `y`.
    pub(crate) fn symmetry(&self) -> Symmetry {
        let n = self.pair.size();
        let cells: Vec<_> =
            (0..n * n).filter(|&cell| self.y[cell].is_some()).map(|cell| (cell / n, cell % n)).collect();
        // The `y` were the model's first variables, so their indices serve as the group's points.
        let point = |i, k| self.y(i, k).expect("automorphisms keep labels").index();
        let (in_g, in_h) = (self.pair.g.automorphisms(), self.pair.h.automorphisms());
        let most = LIFTING_WORK / (2 * cells.len() + 1);
        let rows = in_g.generators().take(most).map(|to| cells.iter().map(|&(i, k)| point(to[i], k)).collect());
        let columns = in_h.generators().take(most).map(|to| cells.iter().map(|&(i, k)| point(i, to[k])).collect());
        let group = PermutationGroup::new(cells.len(), rows.chain(columns));
        Symmetry::new(self.y.iter().flatten().copied().collect(), group)
    }
}

/// Builds a model. Its variables are named after the vertices' `names` in G and in H.
pub(crate) fn build(pair: &Arc<Pair>, program: Program, names: &[Vec<String>; 2]) -> (Model, Variables) {
    let mut model = Model::new();
    let (g, h, n) = (&pair.g, &pair.h, pair.size());
    let [in_g, in_h] = names;
    let cells = (0..n).flat_map(|i| (0..n).map(move |k| (i, k)));
    let y =
        cells.map(|(i, k)| pair.allows(i, k).then(|| model.binary(format!("y[{},{}]", in_g[i], in_h[k])))).collect();

    // Once `y` is integral these are too, so they are never branched on.
    let mut implied = |name: String| {
        let var = model.binary(name);
        model.set_priority(var, -1);
        var
    };
    let (mut c, mut x) = (Vec::new(), Vec::new());
    for (&(i, j), kind) in g.graph.edges().iter().zip(&g.kinds) {
        let ends = format!("{},{}", in_g[i], in_g[j]);
        if program == Program::Marenco {
            x.push(implied(format!("x[{ends}]")));
        } else {
            let images = h.graph.edges().iter().zip(&h.kinds);
            c.extend(images.map(|(&(k, l), other)| {
                (kind == other).then(|| implied(format!("c[{ends},{},{}]", in_h[k], in_h[l])))
            }));
        }
    }
    model.maximize(sum(c.iter().flatten().chain(&x)));

    let (count, names) = (model.num_vars(), Arc::new(names.clone()));
    let variables = Variables { pair: Arc::clone(pair), program, y, c: c.into(), x: x.into(), count, names };
    if program == Program::Marenco {
        add_marenco_rows(&mut model, &variables);
    } else {
        for view in [View::of(&variables), View::of(&variables).transposed()] {
            add_edge_pair_rows(&mut model, view);
        }
    }
    (model, variables)
}

/// (12) or (13), and (2) or (3).
fn add_assignment_rows(model: &mut Model, view: View) {
    for i in view.source().graph.vertices() {
        let images = view.images(i);
        model.add(if view.variables.program == Program::Monotone { images.at_most(1) } else { images.equals(1) });
    }
}

/// (12), (14) and (16), or in the transposed view (13), (15) and (17).
fn add_edge_pair_rows(model: &mut Model, view: View) {
    add_assignment_rows(model, view);
    let (source, target) = (&view.source().graph, &view.target().graph);
    if view.variables.program == Program::Monotone {
        for (e, &(i, j)) in source.edges().iter().enumerate() {
            [i, j].into_iter().for_each(|end| model.add(sum(view.kept(e)).at_most(view.images(end))));
        }
    }
    for i in source.vertices() {
        for (w, &(k, l)) in target.edges().iter().enumerate() {
            let mut edges = source.incident_edges(i).iter().filter_map(|&e| view.c(e, w)).peekable();
            if edges.peek().is_some() {
                model.add(sum(edges).at_most(sum(view.y(i, k).into_iter().chain(view.y(i, l)))));
            }
        }
    }
}

/// (2), (3), and (4) from both ends of each edge, so that the relaxation does not depend on the numbering.
fn add_marenco_rows(model: &mut Model, variables: &Variables) {
    let (view, pair) = (View::of(variables), &variables.pair);
    add_assignment_rows(model, view);
    add_assignment_rows(model, view.transposed());
    for (i, j, e) in pair.g.arcs() {
        for (k, at_k) in pair.h.graph.vertices().filter_map(|k| Some((k, view.y(i, k)?))) {
            let next = pair.h.star(k).filter(|&(_, w)| pair.h.kinds[w] == pair.g.kinds[e]);
            model.add((variables.x[e] + at_k).at_most(sum(next.filter_map(|(l, _)| view.y(j, l))) + 1));
        }
    }
}
