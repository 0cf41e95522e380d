//! The integer programs. Equation numbers are those of Bahiense, Manić, Piva and de Souza.
//!
//! In both, `y[i,k]` says that vertex `i` of G goes to vertex `k` of H. The edge-pair model (11)-(19) adds `c[i,j,k,l]`:
//! edge `ij` goes to edge `kl`. Marenco's model (1)-(6) adds `x[i,j]`: edge `ij` is kept. A variable exists only where
//! the labels agree, and an inequality stays valid with the missing ones read as 0.
//!
//! With weights each `c` earns the gain of its two edges. In Marenco's model `x[i,j]` earns the least gain of its edge,
//! and each larger gain `t` has a variable `x[i,j,t]` with rows (4) of its own, for the edges of H that weigh enough.

use std::collections::BTreeSet;
use std::sync::Arc;

use facetcut_engine::{Budget, Model, Status, Symmetry, Var, sum};
use facetcut_graph::{Graph, PermutationGroup};
use facetcut_study::ModelSize;
use facetcut_study::method::check_building;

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

/// The variable of Marenco's model which says that an edge of G gains at least this much.
#[derive(Clone, Copy, Debug)]
struct GainVariable {
    edge: usize,
    gain: usize,
    var: Var,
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
    higher_gains: Arc<[GainVariable]>,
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
        for var in vertices.chain(edges).flatten() {
            values[var.index()] = 1.0;
        }
        for (e, w) in self.pair.common_edges(images) {
            let of_edge = self.higher_gains[self.higher_gains.partition_point(|higher| higher.edge < e)..].iter();
            for higher in of_edge.take_while(|higher| higher.edge == e && higher.gain <= self.pair.gain(e, w)) {
                values[higher.var.index()] = 1.0;
            }
        }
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
pub(crate) fn build(
    pair: &Arc<Pair>,
    program: Program,
    names: &[Vec<String>; 2],
    budget: &Budget,
) -> Result<(Model, Variables), Status> {
    let mut model = Model::new();
    let (g, h, n) = (&pair.g, &pair.h, pair.size());
    let [in_g, in_h] = names;
    let cells = (0..n).flat_map(|i| (0..n).map(move |k| (i, k)));
    let y =
        cells.map(|(i, k)| pair.allows(i, k).then(|| model.binary(format!("y[{},{}]", in_g[i], in_h[k])))).collect();

    // Once `y` is integral these are too, so they are never branched on.
    let implied = |model: &mut Model, name: String| {
        let var = model.binary(name);
        model.set_priority(var, -1);
        var
    };
    let (mut c, mut x, mut higher_gains, mut objective) = (Vec::new(), Vec::new(), Vec::new(), Vec::new());
    for (e, &(i, j)) in g.graph.edges().iter().enumerate() {
        check_building(&model, budget)?;
        let ends = format!("{},{}", in_g[i], in_g[j]);
        if program == Program::Marenco {
            x.push(implied(&mut model, format!("x[{ends}]")));
            let gains = possible_gains(pair, e);
            objective.push((x[e], pair.unit.times(gains[0])));
            for (&below, &gain) in gains.iter().zip(&gains[1..]) {
                let var = implied(&mut model, format!("x[{ends},{}]", pair.unit.times(gain)));
                objective.push((var, pair.unit.times(gain - below)));
                higher_gains.push(GainVariable { edge: e, gain, var });
            }
            continue;
        }
        for (w, &(k, l)) in h.graph.edges().iter().enumerate() {
            let var =
                (g.kinds[e] == h.kinds[w]).then(|| implied(&mut model, format!("c[{ends},{},{}]", in_h[k], in_h[l])));
            objective.extend(var.map(|var| (var, pair.unit.times(pair.gain(e, w)))));
            c.push(var);
        }
    }
    model.maximize(sum(objective.into_iter().map(|(var, gain)| gain * var)));

    let (count, names) = (model.num_vars(), Arc::new(names.clone()));
    let (c, x, higher_gains) = (c.into(), x.into(), higher_gains.into());
    let variables = Variables { pair: Arc::clone(pair), program, y, c, x, higher_gains, count, names };
    if program == Program::Marenco {
        add_marenco_rows(&mut model, &variables, budget)?;
    } else {
        for view in [View::of(&variables), View::of(&variables).transposed()] {
            add_edge_pair_rows(&mut model, view, budget)?;
        }
    }
    Ok((model, variables))
}

/// What an edge of G can gain, ascending. One that has no image is given its own weight.
fn possible_gains(pair: &Pair, e: usize) -> Vec<usize> {
    let images = (0..pair.h.kinds.len()).filter(|&w| pair.h.kinds[w] == pair.g.kinds[e]);
    let gains: BTreeSet<_> = images.map(|w| pair.gain(e, w)).collect();
    if gains.is_empty() { vec![pair.g.weights[e] as usize] } else { gains.into_iter().collect() }
}

/// (12) or (13), and (2) or (3).
fn add_assignment_rows(model: &mut Model, view: View) {
    for i in view.source().graph.vertices() {
        let images = view.images(i);
        model.add(if view.variables.program == Program::Monotone { images.at_most(1) } else { images.equals(1) });
    }
}

/// (12), (14) and (16), or in the transposed view (13), (15) and (17).
fn add_edge_pair_rows(model: &mut Model, view: View, budget: &Budget) -> Result<(), Status> {
    add_assignment_rows(model, view);
    let (source, target) = (&view.source().graph, &view.target().graph);
    if view.variables.program == Program::Monotone {
        for (e, &(i, j)) in source.edges().iter().enumerate() {
            for end in [i, j] {
                model.add(sum(view.kept(e)).at_most(view.images(end)));
            }
        }
    }
    for i in source.vertices() {
        check_building(model, budget)?;
        for (w, &(k, l)) in target.edges().iter().enumerate() {
            let mut edges = source.incident_edges(i).iter().filter_map(|&e| view.c(e, w)).peekable();
            if edges.peek().is_some() {
                model.add(sum(edges).at_most(sum(view.y(i, k).into_iter().chain(view.y(i, l)))));
            }
        }
    }
    Ok(())
}

/// (2), (3), and (4) from both ends of each edge, so that the relaxation does not depend on the numbering.
fn add_marenco_rows(model: &mut Model, variables: &Variables, budget: &Budget) -> Result<(), Status> {
    let (view, pair) = (View::of(variables), &variables.pair);
    add_assignment_rows(model, view);
    add_assignment_rows(model, view.transposed());
    for (i, j, e) in pair.g.arcs() {
        check_building(model, budget)?;
        add_marenco_edge_rows(model, variables, (i, j), GainVariable { edge: e, gain: 0, var: variables.x[e] });
    }
    for &higher in variables.higher_gains.iter() {
        check_building(model, budget)?;
        let (i, j) = pair.g.graph.edges()[higher.edge];
        add_marenco_edge_rows(model, variables, (i, j), higher);
        add_marenco_edge_rows(model, variables, (j, i), higher);
        model.add(sum([higher.var]).at_most(variables.x[higher.edge]));
    }
    Ok(())
}

/// (4): if the edge has its gain and `i` goes to `k`, then `j` goes next to `k`.
fn add_marenco_edge_rows(model: &mut Model, variables: &Variables, (i, j): (usize, usize), kept: GainVariable) {
    let pair = &variables.pair;
    let is_image = |w: usize| pair.h.kinds[w] == pair.g.kinds[kept.edge] && pair.gain(kept.edge, w) >= kept.gain;
    for k in pair.h.graph.vertices() {
        let Some(at_k) = variables.y(i, k) else { continue };
        let next = pair.h.star(k).filter(|&(_, w)| is_image(w));
        model.add((kept.var + at_k).at_most(sum(next.filter_map(|(l, _)| variables.y(j, l))) + 1));
    }
}
