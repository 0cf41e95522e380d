//! An inequality as a picture.
//!
//! A study may say how its variables lie on its graphs. For any other model the names tell: `x[3]` or `x_3` is a vertex,
//! and `x[3,5]` an edge. Where the two indices are of different kinds, as in an assignment, the graph is bipartite.

use std::collections::BTreeSet;

use facetcut_engine::{Constraint, Model, Var};
use facetcut_graph::Graph;
use facetcut_hull::Vector;
use facetcut_report::format_number;
use facetcut_study::{Drawing, Formulation, Instance, Panel};
use indexmap::{IndexMap, IndexSet};

use crate::linear::constraint;

/// Draws inequalities of one model.
pub(crate) struct Painter {
    /// The instance's own picture of some solution, if that is one graph.
    own: Option<Panel>,
}

impl Painter {
    pub(crate) fn new(instance: &dyn Instance, formulation: &Formulation, solution: &[f64]) -> Self {
        let drawing = instance.drawing(&formulation.decode(solution));
        Self { own: drawing.and_then(|panels| <[Panel; 1]>::try_from(panels).ok()).map(|[panel]| panel) }
    }

    /// The coefficients are those of the side that is at most a number. `None` if the names tell nothing.
    pub(crate) fn draw(&self, formulation: &mut Formulation, full: &Vector) -> Option<Drawing> {
        let inequality = constraint(formulation.solver().model(), full);
        let drawing = formulation.inequality_drawing(&inequality);
        drawing.or_else(|| self.by_names(formulation.solver().model(), &inequality)).filter(|panels| !panels.is_empty())
    }

    fn by_names(&self, model: &Model, inequality: &Constraint) -> Option<Drawing> {
        let mut kinds: IndexMap<_, Vec<Site>> = IndexMap::new();
        for var in model.vars() {
            let (stem, mut indices) = split_name(model.name(var));
            let further = indices.split_off(indices.len().min(2));
            let coefficient = inequality.terms().iter().find(|term| term.0 == var).map(|term| format_number(term.1));
            kinds.entry((stem, indices.len(), further)).or_default().push(Site { var, indices, coefficient });
        }
        let mut drawing = Drawing::new();
        for ((stem, arity, further), sites) in kinds {
            if sites.iter().any(|site| site.coefficient.is_some()) {
                let title = format!("Coefficients of {}", [vec![stem], further].concat().join(" "));
                drawing.push(match arity {
                    0 => return None,
                    1 => self.on_vertices(title, model, &sites),
                    _ => self.on_edges(title, &sites),
                });
            }
        }
        Some(drawing)
    }

    /// The instance's picture, if its vertices are just those that the indices number from 1.
    fn own_for(&self, indices: &IndexSet<&str>) -> Option<&Panel> {
        let is_number = |(position, index): (usize, &&str)| index.parse() == Ok(position + 1);
        let is_numbered = indices.iter().enumerate().all(is_number);
        self.own.as_ref().filter(|own| is_numbered && own.graph.num_vertices() == indices.len())
    }

    /// Without a picture of the instance, two variables are joined if they make up a row.
    fn on_vertices(&self, title: String, model: &Model, sites: &[Site]) -> Panel {
        let indices: IndexSet<_> = sites.iter().map(|site| site.indices[0]).collect();
        let vertex = |var: Var| indices.get_index_of(sites.iter().find(|site| site.var == var)?.indices[0]);
        let ends = |row: &Constraint| match *row.terms() {
            [(a, _), (b, _)] => vertex(a).zip(vertex(b)).filter(|(u, v)| u != v),
            _ => None,
        };
        let graph = match self.own_for(&indices) {
            Some(own) => own.graph.clone(),
            None => Graph::new(indices.len(), model.rows().iter().filter_map(ends).collect::<BTreeSet<_>>()),
        };
        let texts = sites.iter().filter_map(|site| Some((vertex(site.var)?, site.coefficient.clone()?)));
        Panel::new(title, graph, indices.iter().map(|&index| index.to_owned()).collect()).annotated(texts, [])
    }

    fn on_edges(&self, title: String, sites: &[Site]) -> Panel {
        let side = |end: usize| IndexSet::<_>::from_iter(sites.iter().map(|site| site.indices[end]));
        let (first, second) = (side(0), side(1));
        let is_bipartite = first.is_disjoint(&second) || sites.iter().any(|site| site.indices[0] == site.indices[1]);
        let all: IndexSet<_> = first.union(&second).copied().collect();
        let names: Vec<_> = if is_bipartite { first.iter().chain(&second).collect() } else { all.iter().collect() };
        let ends = |site: &Site| {
            let position =
                |set: &IndexSet<&str>, end: usize| set.get_index_of(site.indices[end]).expect("it was listed");
            match is_bipartite {
                true => (position(&first, 0), first.len() + position(&second, 1)),
                false => (position(&all, 0), position(&all, 1)),
            }
        };
        let pairs: BTreeSet<_> = sites.iter().map(ends).collect();
        let is_directed = pairs.iter().any(|&(u, v)| pairs.contains(&(v, u)));
        let graph = Graph::new(names.len(), BTreeSet::from_iter(pairs.iter().map(|&(u, v)| (u.min(v), u.max(v)))));

        let mut texts: IndexMap<usize, Vec<String>> = IndexMap::new();
        for (site, coefficient) in sites.iter().filter_map(|site| Some((site, site.coefficient.as_ref()?))) {
            let ((u, v), arc) = (ends(site), site.indices.join("→"));
            let text = if is_directed { format!("{arc}: {coefficient}") } else { coefficient.clone() };
            texts.entry(graph.edge_between(u, v).expect("it was added")).or_default().push(text);
        }
        let mut panel = Panel::new(title, graph, names.iter().map(|&&name| name.to_owned()).collect())
            .annotated([], texts.into_iter().map(|(edge, texts)| (edge, texts.join(", "))));
        panel.texts.clear();
        let on_circle = |position: usize| (std::f64::consts::TAU * position as f64 / names.len() as f64).sin_cos();
        let in_column = |x: f64, count: usize| (0..count).map(move |row| (x, -(row as f64 + 0.5) / count as f64));
        if is_bipartite {
            panel.positions = in_column(0.0, first.len()).chain(in_column(0.7, second.len())).collect();
        } else if 3 * panel.graph.num_edges() >= names.len() * (names.len() - 1) {
            // Forces find no shape in a graph that is nearly complete.
            panel.positions = (0..names.len()).map(on_circle).collect();
        }
        panel
    }
}

/// A variable with up to two indices, and its coefficient unless that is 0.
struct Site<'a> {
    var: Var,
    indices: Vec<&'a str>,
    coefficient: Option<String>,
}

/// The stem and the indices of `x[3,5]`, `x(3,5)`, `x_3_5` or `x3`.
fn split_name(name: &str) -> (&str, Vec<&str>) {
    let start = name.find(['[', '(']).or_else(|| name.find(|letter: char| letter == '_' || letter.is_ascii_digit()));
    let (stem, rest) = name.split_at(start.unwrap_or(name.len()));
    let separators: &[char] = if rest.starts_with(['[', '(']) { &['[', ']', '(', ')', ','] } else { &['_'] };
    (stem, rest.split(separators).map(str::trim).filter(|index| !index.is_empty()).collect())
}

#[cfg(test)]
mod tests {
    use facetcut_polytope::parse_inequality;

    use super::*;

    fn draw(names: &[&str], rows: &[&str], inequality: &str) -> Option<Drawing> {
        let mut model = Model::new();
        for name in names {
            model.binary(*name);
        }
        rows.iter().for_each(|row| model.add(parse_inequality(&model, row).unwrap()));
        Painter { own: None }.by_names(&model, &parse_inequality(&model, inequality).unwrap())
    }

    #[test]
    fn names_tell_vertices_from_edges_and_from_assignments() {
        let vertices = &draw(&["x1", "x2", "x3"], &["x1 + x3 <= 1"], "x1 + 2 x3 <= 2").unwrap()[0];
        assert_eq!((vertices.graph.edges(), vertices.texts.join("|")), (&[(0, 2)][..], "1||2".to_owned()));

        let edges = &draw(&["x_a_b", "x_a_c", "x_b_c"], &[], "x_a_b - x_b_c <= 0").unwrap()[0];
        assert_eq!((edges.graph.num_vertices(), &edges.edge_texts[1]), (3, &(2, "-1".to_owned())));

        let assignment = &draw(&["x[1,1]", "x[1,2]", "x[2,1]"], &[], "x[1,2] <= 1").unwrap()[0];
        assert_eq!(assignment.graph.edges()[assignment.marked_edges[0]], (0, 3));
        assert!(draw(&["apples", "x1"], &[], "apples + x1 <= 1").is_none());
    }
}
