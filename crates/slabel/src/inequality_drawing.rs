//! An inequality as a picture: the graph once for each level or label that it has a variable of.

use facetcut_engine::{Constraint, Var};
use facetcut_study::{Drawing, Panel};

use crate::Variables;
use crate::variables::Meaning;

pub(crate) fn draw(variables: &Variables, inequality: &Constraint) -> Drawing {
    let coefficient = |var: &Var| inequality.terms().iter().find(|term| term.0 == *var).map(|term| term.1);
    let panel = |position: usize| {
        let coefficients = |lists: &[Vec<Var>]| {
            let of_list = |(number, list): (usize, &Vec<Var>)| Some((number, coefficient(list.get(position)?)?));
            Vec::from_iter(lists.iter().enumerate().filter_map(of_list))
        };
        let title = match variables.meaning {
            Meaning::Levels => format!("Level {}: z on the vertices, u on the edges", position + 1),
            Meaning::Labels => format!("Label {}: x on the vertices, d on the edges", position + 1),
        };
        Panel::new(title, variables.graph().clone(), variables.names().to_vec())
            .annotated(coefficients(&variables.by_vertex), coefficients(&variables.by_edge))
    };
    let panels = variables.graph().vertices().map(panel);
    panels.filter(|panel| !panel.marked_vertices.is_empty() || !panel.marked_edges.is_empty()).collect()
}
