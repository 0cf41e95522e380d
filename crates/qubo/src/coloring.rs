//! The paper's two colouring models. `x[v, k]` is variable `v K + k`, and the `y[k]` of the general model follow.

use facetcut_engine::{Model, Var, sum};
use facetcut_graph::Graph;
use facetcut_study::Error;

use crate::{Penalties, Qubo, Reformulation};

/// The colourings of a graph as a QUBO.
#[derive(Clone, Debug)]
pub struct ColoringQubo {
    model: Model,
    x: Vec<Vec<Var>>,
    reformulation: Reformulation,
}

impl ColoringQubo {
    /// The `K`-colouring model, whose value is 0 exactly at the colourings.
    ///
    /// # Errors
    /// If the matrix would be too large.
    pub fn with_colors(graph: &Graph, colors: usize, penalties: Penalties) -> Result<Self, Error> {
        let (model, x) = assignment_model(graph, colors);
        Ok(Self { reformulation: Reformulation::new(&model, penalties)?, model, x })
    }

    /// The general model, which also counts the colours used. If they suffice, any penalties above 1 are exact.
    ///
    /// # Errors
    /// If the matrix would be too large.
    pub fn general(graph: &Graph, max_colors: usize, penalties: Penalties) -> Result<Self, Error> {
        let (mut model, x) = assignment_model(graph, max_colors);
        let y: Vec<_> = (1..=max_colors).map(|color| model.binary(format!("y[{color}]"))).collect();
        for (x, &y) in x.iter().flat_map(|colors| colors.iter().zip(&y)) {
            model.add(x.at_most(y));
        }
        model.minimize(sum(y));
        Ok(Self { reformulation: Reformulation::new(&model, penalties)?, model, x })
    }

    /// The QUBO.
    pub fn qubo(&self) -> &Qubo {
        self.reformulation.qubo()
    }

    /// Each vertex's colour, from 0, if the point pays no penalty.
    pub fn coloring(&self, point: &[bool]) -> Option<Vec<usize>> {
        self.model.check(&self.reformulation.values(point)).ok()?;
        self.x.iter().map(|colors| colors.iter().position(|var| point[var.index()])).collect()
    }
}

fn assignment_model(graph: &Graph, colors: usize) -> (Model, Vec<Vec<Var>>) {
    let mut model = Model::new();
    let mut vars_of = |v: usize| (1..=colors).map(|color| model.binary(format!("x[{},{color}]", v + 1))).collect();
    let x: Vec<Vec<_>> = graph.vertices().map(&mut vars_of).collect();
    for colors in &x {
        model.add(sum(colors).equals(1));
    }
    for &(u, v) in graph.edges() {
        for (&first, &second) in x[u].iter().zip(&x[v]) {
            model.add((first + second).at_most(1));
        }
    }
    (model, x)
}
