//! The [gain model](super::gain_levels) as an integer program.
//!
//! The cost N (N + 1) / 2 of a count is made linear by splitting N into units, of which the j-th costs j. A solution
//! promises only that each class of equal gain t covers t edges a vertex on average; labelling it greedily does no worse.

use facetcut_engine::{Budget, Constraint, Model, Status, Var, sum};
use facetcut_graph::Graph;
use facetcut_study::ModelSize;
use facetcut_study::method::check_building;

use super::gain_levels::{GainLevels, num_edge_variables};
use super::{Encoding, IMPLIED, Leveled, at_least, edge_name, pin_uncovered};
use crate::cuts::{LevelCut, LevelPoint, MIN_VIOLATION};
use crate::{Labeling, Stop};

pub(crate) struct Gains<'a> {
    graph: &'a Graph,
    layout: GainLevels<'a>,
    /// The columns of the layout. The units follow them, count after count.
    columns: Vec<Var>,
    units: Vec<Vec<Var>>,
}

impl<'a> Gains<'a> {
    pub(crate) fn size(graph: &Graph) -> ModelSize {
        let (z, u, gains) =
            (2.0 * graph.num_edges() as f64, num_edge_variables(graph) as f64, graph.max_degree() as f64);
        ModelSize::new(2.0 * z + u + gains, z + u + 3.0 * gains, 5.0 * z + 4.0 * u + gains * gains / 2.0)
    }

    pub(crate) fn new(graph: &'a Graph, model: &mut Model, budget: &Budget) -> Result<Self, Status> {
        let layout = GainLevels::new(graph, 1..=graph.max_degree());
        let (upper, mut columns) = (layout.upper_bounds(), Vec::new());
        let mut add_column =
            |model: &mut Model, name: String| columns.push(model.integer(name, 0.0, upper[columns.len()]));
        layout.levels.iter().for_each(|level| add_column(model, format!("n_{}", level.gain)));
        for level in &layout.levels {
            check_building(model, budget)?;
            let (gain, vertices) = (level.gain, &layout.vertices);
            level.graph.vertices().for_each(|v| add_column(model, format!("z_{}_{gain}", vertices[v] + 1)));
            let edges = level.graph.edges().iter().map(|&(v, w)| (vertices[v], vertices[w]));
            edges.for_each(|edge| add_column(model, format!("{}_{gain}", edge_name("u", edge))));
        }
        let mut building = Ok(());
        layout.for_each_row(|role, terms, rhs| {
            building = building.and_then(|()| check_building(model, budget));
            if building.is_ok() {
                let upper = if role.is_equation() { rhs } else { f64::INFINITY };
                model.add(Constraint::new(terms.iter().map(|&(j, a)| (columns[j], a)).collect(), rhs, upper));
            }
        });
        building?;

        let mut all_units = Vec::new();
        for (level, &count) in layout.levels.iter().zip(&columns) {
            let units: Vec<Var> =
                (1..=level.z.len()).map(|j| model.binary(format!("unit_{j}_{}", level.gain))).collect();
            model.add(sum(&units).equals(count));
            units.iter().chain(&columns[level.u.clone()]).for_each(|&var| model.set_priority(var, IMPLIED));
            all_units.push(units);
        }
        model.minimize(sum(all_units.iter().flat_map(|units| units.iter().copied().zip((1..).map(f64::from)))));
        Ok(Self { graph, layout, columns, units: all_units })
    }

    /// Leaves one solution for each choice of gains, so that an audit can list them.
    pub(crate) fn remove_slack(&self, model: &mut Model) {
        for (level, units) in self.layout.levels.iter().zip(&self.units) {
            pin_uncovered(&level.graph, &self.columns[level.z.clone()], &self.columns[level.u.clone()], model);
            units.windows(2).for_each(|pair| model.add(pair[0].at_least(pair[1])));
        }
    }
}

impl Encoding for Gains<'_> {
    fn graph(&self) -> &Graph {
        self.graph
    }

    fn encode(&self, labeling: &Labeling) -> Vec<f64> {
        let mut values = self.layout.encode(labeling);
        for level in &self.layout.levels {
            let count = values[level.gain - 1] as usize;
            values.extend((0..level.z.len()).map(|unit| f64::from(unit < count)));
        }
        values
    }

    fn round(&self, values: &[f64], stop: Stop) -> Labeling {
        self.layout.round(values, stop)
    }

    fn vertex_variables(&self, v: usize) -> Vec<Var> {
        let levels = &self.layout.levels[..self.graph.degree(v)];
        levels.iter().map(|level| self.columns[level.z.start + self.layout.rank[v]]).collect()
    }

    fn invariant_variables(&self) -> &[Var] {
        &self.columns[..self.layout.max_gain]
    }
}

impl Leveled for Gains<'_> {
    fn for_each_level(&self, values: &[f64], visit: &mut dyn FnMut(usize, &LevelPoint)) {
        self.layout
            .levels
            .iter()
            .enumerate()
            .for_each(|(place, level)| visit(place, &level.point(values, MIN_VIOLATION)));
    }

    fn constraint(&self, place: usize, cut: &LevelCut) -> Constraint {
        let level = &self.layout.levels[place];
        at_least(cut.terms(|v| self.columns[level.z.start + v], |e| self.columns[level.u.start + e]), cut.rhs as f64)
    }
}
