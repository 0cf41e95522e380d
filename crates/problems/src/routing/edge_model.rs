//! What the models of tours and trees share: a binary `x[u,v]` for each link, and the condition that the chosen links
//! connect the cities.
//!
//! That condition is the lazy subtour check. A file cannot list exponentially many rows, so an exported model sends a
//! unit of flow from the first city to each other one instead (Gavish and Graves, "The travelling salesman problem and
//! related problems"). It has the same solutions and a weaker LP.

use facetcut_cuts::{EdgeVariables, blossom, subtour, subtour_check, subtour_flow};
use facetcut_engine::{Budget, Expr, Model, Point, Solver, Status, Var, sum};
use facetcut_formats::Cities;
use facetcut_study::method::check_building;
use facetcut_study::{Error, Formulation, ModelSize, Purpose, Settings};
use serde_json::Value;

use super::{Link, reachable};

/// The subtour inequalities in the LP are dense, and hold each link about this often.
const CUT_ENTRIES_PER_LINK: f64 = 2.0;

/// A node is worth separating for as long as its bound rises, which seldom takes this many rounds.
const NODE_ROUNDS: usize = 10;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Orientation {
    Edges,
    Arcs,
}

/// The variables of the links.
#[derive(Clone)]
pub(super) struct Links {
    orientation: Orientation,
    num_cities: usize,
    is_exported: bool,
    /// Sorted by their ends. An edge has its smaller end first.
    pub(super) x: Vec<(usize, usize, Var)>,
    /// In an exported model, each link's flow from its first end to its second.
    flows: Vec<Var>,
}

impl Links {
    /// Refuses a model that would be too large.
    pub(super) fn require_fit(
        cities: &Cities,
        orientation: Orientation,
        settings: &Settings,
        advice: &str,
    ) -> Result<(), Error> {
        let n = cities.names().len() as f64;
        let edges = cities.links().map_or(n * (n - 1.0) / 2.0, |graph| graph.num_edges() as f64);
        let links = if orientation == Orientation::Arcs { 2.0 * edges } else { edges };
        ModelSize::new(links, 2.0 * n, (2.0 + CUT_ENTRIES_PER_LINK) * links).require_fit(settings, advice)
    }

    /// A model that minimises the length of the chosen links, without rows but those of an export's flow.
    pub(super) fn build(
        cities: &Cities,
        orientation: Orientation,
        purpose: Purpose,
        budget: &Budget,
    ) -> Result<(Model, Self), Status> {
        let (num_cities, mut model) = (cities.names().len(), Model::new());
        let (mut x, mut objective) = (Vec::new(), Expr::new());
        for u in 0..num_cities {
            check_building(&model, budget)?;
            for (v, distance) in reachable(cities, u).filter(|&(v, _)| u < v || orientation == Orientation::Arcs) {
                let var = model.binary(format!("x[{},{}]", u + 1, v + 1));
                objective.add_term(var, distance);
                x.push((u, v, var));
            }
        }
        model.minimize(objective);
        let mut links = Self { orientation, num_cities, is_exported: purpose == Purpose::Export, x, flows: Vec::new() };
        for position in cities.fixed_links().iter().filter_map(|&link| links.position(link)) {
            let (_, _, var) = links.x[position];
            model.set_bounds(var, 1.0, 1.0);
        }
        if links.is_exported {
            links.add_flow(&mut model, budget)?;
        }
        Ok((model, links))
    }

    fn add_flow(&mut self, model: &mut Model, budget: &Budget) -> Result<(), Status> {
        let most = self.num_cities as f64 - 1.0;
        let mut balances = vec![Expr::new(); self.num_cities];
        for &(u, v, var) in &self.x {
            check_building(model, budget)?;
            let is_edge = self.orientation == Orientation::Edges;
            let flow = model.continuous(format!("f[{},{}]", u + 1, v + 1), if is_edge { -most } else { 0.0 }, most);
            model.add(flow.at_most(most * var));
            if is_edge {
                model.add(flow.at_least(-most * var));
            }
            balances[u] -= flow;
            balances[v] += flow;
            self.flows.push(flow);
        }
        for balance in balances.into_iter().skip(1) {
            model.add(balance.equals(1));
        }
        Ok(())
    }

    fn position(&self, (u, v): Link) -> Option<usize> {
        let ends = if self.orientation == Orientation::Edges { (u.min(v), u.max(v)) } else { (u, v) };
        self.x.binary_search_by_key(&ends, |&(u, v, _)| (u, v)).ok()
    }

    /// For each city, the sums over the links that have it as their first end, and as their second.
    pub(super) fn degrees(&self) -> impl Iterator<Item = (Expr, Expr)> {
        let mut ends = vec![(Vec::new(), Vec::new()); self.num_cities];
        for &(u, v, var) in &self.x {
            ends[u].0.push(var);
            ends[v].1.push(var);
        }
        ends.into_iter().map(|(first, second)| (sum(first), sum(second)))
    }

    /// The links that the point uses, with their values.
    pub(super) fn support(&self, point: &Point) -> impl Iterator<Item = (Link, f64)> {
        self.x.iter().map(|&(u, v, var)| ((u, v), point[var])).filter(|&(_, value)| value > 0.0)
    }

    /// The values at which these links are chosen. Pairs that are no link are left out, so that the rows reject them.
    pub(super) fn values(&self, chosen: &[Link]) -> Vec<f64> {
        let mut values = vec![0.0; self.x.len() + self.flows.len()];
        for position in chosen.iter().filter_map(|&link| self.position(link)) {
            values[position] = 1.0;
        }
        if self.is_exported {
            let mut served = vec![1.0; self.num_cities];
            for (u, v) in self.traverse(&values).into_iter().rev() {
                served[u] += served[v];
                let sign = if u < v || self.orientation == Orientation::Arcs { 1.0 } else { -1.0 };
                if let Some(position) = self.position((u, v)) {
                    values[self.flows[position].index()] = sign * served[v];
                }
            }
        }
        values
    }

    /// The chosen links by which a depth-first search from the first city enters each other one, in that order.
    pub(super) fn traverse(&self, values: &[f64]) -> Vec<Link> {
        let mut successors = vec![Vec::new(); self.num_cities];
        for &(u, v, _) in self.x.iter().rev().filter(|(_, _, var)| values[var.index()] > 0.5) {
            successors[u].push(v);
            if self.orientation == Orientation::Edges {
                successors[v].push(u);
            }
        }
        let (mut entered, mut is_seen, mut stack) = (Vec::new(), vec![false; self.num_cities], vec![(0, 0)]);
        while let Some((u, v)) = stack.pop() {
            if !std::mem::replace(&mut is_seen[v], true) {
                if v != 0 {
                    entered.push((u, v));
                }
                stack.extend(successors[v].iter().map(|&w| (v, w)));
            }
        }
        entered
    }

    /// Adds the lazy check and the three families. `decode` gets the links of [`traverse`](Self::traverse).
    pub(super) fn formulation<'a>(
        self,
        solver: Solver<'a>,
        edges: EdgeVariables,
        decode: impl Fn(&[Link]) -> Value + 'a,
        encode: impl Fn(&Value) -> Result<Vec<Link>, String> + Send + Sync + 'a,
    ) -> Formulation<'a> {
        let solver = if self.is_exported { solver } else { solver.lazy_constraint(subtour_check(&edges)) };
        let (by_flow, by_min_cut, blossoms) = (subtour_flow(&edges), subtour(&edges), blossom(&edges));
        let links = self.clone();
        let encode = move |solution: &Value| Ok(links.values(&encode(solution)?));
        Formulation::new(solver.node_rounds(NODE_ROUNDS), move |values| decode(&self.traverse(values)), encode)
            .family("subtour-flow", || by_flow)
            .family("subtour", || by_min_cut)
            .family("blossom", || blossoms)
            .with_variables(edges)
    }
}
