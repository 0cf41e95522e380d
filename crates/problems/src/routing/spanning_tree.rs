//! The shortest spanning tree with a limit on the degrees: `n - 1` edges, at most `D` at each vertex, and no cycle.

use facetcut_cuts::EdgeVariables;
use facetcut_engine::{Sense, Solver, Status, heuristic, sum};
use facetcut_formats::{Cities, Parsed, Source, read_cities, write_tsplib};
use facetcut_graph::Graph;
use facetcut_study::method::{finish, needs_branch_and_cut, only_source, stopped, wants_solutions};
use facetcut_study::{
    Drawing, Entry, Error, Formulation, Instance, Outcome, Problem, ProblemOption, ProblemOptions, Purpose, Settings,
};
use serde_json::{Value, json};

use super::edge_model::{Links, Orientation};
use super::tour_search::{self, TourSearch};
use super::tree_search::{Lagrangian, degrees, greedy_tree, shortest_tree};
use super::{FAMILIES, Link, drawing, length, small_symmetric_cities};
use crate::instance::{boxed, text_of};
use crate::solution::{Directory, list};

const MAX_DEGREE: ProblemOption = ProblemOption::with_value("max-degree", "D", "allow at most D edges at each vertex");

/// The problem `spanning-tree`: the shortest spanning tree, with a limit on its degrees if one is given.
#[derive(Clone, Copy, Debug, Default)]
pub struct SpanningTree;

impl Problem for SpanningTree {
    fn entry(&self) -> Entry {
        Entry::new(
            "spanning-tree",
            "the shortest spanning tree of a weighted graph or TSPLIB file, with a degree limit",
        )
    }

    fn methods(&self) -> Vec<Entry> {
        vec![
            Entry::new("auto", "Prim's algorithm, and mip if its tree breaks the limit"),
            Entry::new(
                "mip",
                "a Lagrangian bound and trees, then branch-and-cut with subtour and blossom inequalities",
            ),
        ]
    }

    fn cut_families(&self) -> Vec<Entry> {
        FAMILIES.into()
    }

    fn options(&self) -> Vec<ProblemOption> {
        vec![MAX_DEGREE]
    }

    fn read(&self, sources: &[Source], options: &ProblemOptions) -> Result<Parsed<Box<dyn Instance>>, Error> {
        let (source, max_degree) = (only_source(self, sources)?, options.get(MAX_DEGREE.name)?);
        let Parsed { value: cities, warnings } = read_cities(source, options.get("format")?)?;
        if !cities.is_symmetric() {
            return Err(source.error("the distances are asymmetric, and a spanning tree needs symmetric ones").into());
        }
        Ok(Parsed { value: boxed(TreeInstance { name: source.stem().into(), cities, max_degree }), warnings })
    }

    fn small_instances(&self, seed: u64) -> Vec<Box<dyn Instance>> {
        let limited = small_symmetric_cities(seed).into_iter().zip([None, Some(2), Some(2), Some(3)]);
        limited
            .map(|((name, cities), max_degree)| boxed(TreeInstance { name: name.into(), cities, max_degree }))
            .collect()
    }
}

struct TreeInstance {
    name: String,
    cities: Cities,
    max_degree: Option<usize>,
}

impl TreeInstance {
    fn num_vertices(&self) -> usize {
        self.cities.names().len()
    }

    fn solution(&self, tree: &[Link]) -> Value {
        let mut edges: Vec<_> = tree.iter().map(|&(u, v)| [u.min(v), u.max(v)]).collect();
        edges.sort_unstable();
        json!({"edges": edges.iter().map(|ends| ends.map(|v| &self.cities.names()[v])).collect::<Vec<_>>()})
    }

    fn edges(&self, solution: &Value) -> Result<Vec<Link>, String> {
        let directory = Directory::new(self.cities.names());
        let ends = |edge: &Value| match edge.as_array().map(Vec::as_slice) {
            Some([u, v]) => Ok((directory.find(u)?, directory.find(v)?)),
            _ => Err(format!("{edge} is no pair of vertices")),
        };
        list(solution, "edges")?.iter().map(ends).collect()
    }

    /// The length of the edges, if they are a solution.
    fn check(&self, tree: &[Link]) -> Result<f64, String> {
        let n = self.num_vertices();
        if tree.len() + 1 != n {
            return Err(format!("a tree on {n} vertices has {} edges, not {}", n - 1, tree.len()));
        }
        if !Graph::new(n, tree.iter().copied()).is_connected() {
            return Err("the edges do not connect the vertices".into());
        }
        let degrees = degrees(n, tree);
        match (0..n).find(|&v| self.max_degree.is_some_and(|limit| degrees[v] > limit)) {
            Some(v) => Err(format!("{} has degree {}, which is above the limit", self.cities.names()[v], degrees[v])),
            None => length(&self.cities, tree),
        }
    }

    /// Gives the solver a first tree, the Lagrangian bound, and Kruskal's algorithm under the LP values.
    fn with_heuristics<'a>(
        &'a self,
        mut solver: Solver<'a>,
        links: &Links,
        settings: &Settings,
        purpose: Purpose,
    ) -> Solver<'a> {
        let (cities, n) = (&self.cities, self.num_vertices());
        let (limit, mut lagrangian) = (self.max_degree.unwrap_or(n), Lagrangian::default());
        if limit == 2 {
            let tour = TourSearch::of_paths(cities, settings).run(&[], tour_search::BRIEF);
            let legs = (0..=n).map(|position| (tour[position], tour[(position + 1) % (n + 1)]));
            lagrangian.offer(cities, legs.filter(|&(u, v)| u.max(v) < n).collect());
        }
        let lengths: Vec<_> = links.x.iter().filter_map(|&(u, v, _)| Some((cities.distance(u, v)?, (u, v)))).collect();
        lagrangian.ascend(cities, &lengths, limit, &settings.budget);
        if let Some(tree) = lagrangian.tree {
            solver = solver.start_solution(links.values(&tree.links));
        }
        if let Some(bound) = lagrangian.bound.filter(|_| purpose == Purpose::Solve) {
            solver = solver.known_bound(bound);
        }

        let links = links.clone();
        solver.heuristic(heuristic("greedy", move |point, solutions| {
            let by_falling_value = links.support(point).map(|(link, value)| (-value, link)).collect();
            if let Some(tree) = greedy_tree(cities, limit, by_falling_value) {
                solutions.offer(links.values(&tree));
            }
        }))
    }
}

impl Instance for TreeInstance {
    fn name(&self) -> &str {
        &self.name
    }

    fn sense(&self) -> Sense {
        Sense::Minimize
    }

    fn formulate(&self, settings: &Settings, purpose: Purpose) -> Result<Formulation<'_>, Error> {
        let n = self.num_vertices();
        Links::require_fit(
            &self.cities,
            Orientation::Edges,
            settings,
            "method auto without --max-degree needs no model",
        )?;
        let built = Links::build(&self.cities, Orientation::Edges, purpose, &settings.budget);
        let (mut model, links) = built.map_err(|status| stopped(status, purpose, || None))?;
        model.add(sum(links.x.iter().map(|&(_, _, var)| var)).equals(n as f64 - 1.0));
        // The lower side is the subtour inequality of all other vertices, and saves many rounds.
        let limit = self.max_degree.map_or(f64::INFINITY, |limit| limit as f64);
        for (first, second) in links.degrees().filter(|_| n > 1) {
            model.add((first + second).between(1.0, limit));
        }

        let solver = Solver::new(model);
        let solver =
            if wants_solutions(purpose) { self.with_heuristics(solver, &links, settings, purpose) } else { solver };
        let edges = EdgeVariables::forest(n, links.x.iter().copied(), self.max_degree);
        let formulation = links.formulation(solver, edges, |tree| self.solution(tree), |solution| self.edges(solution));
        Ok(formulation.general_families(&[]))
    }

    fn evaluate(&self, solution: &Value) -> Result<f64, String> {
        self.check(&self.edges(solution)?)
    }

    fn run(&self, settings: &Settings) -> Result<Outcome, Error> {
        let n = self.num_vertices();
        let is_too_tight = self.max_degree.is_some_and(|limit| limit < 2.min(n - 1));
        if is_too_tight || self.cities.links().is_some_and(|graph| !graph.is_connected()) {
            return Ok(finish(settings, Outcome::new(Status::Infeasible)));
        }
        if !needs_branch_and_cut(settings) {
            let tree = shortest_tree(&self.cities, &vec![0.0; n], &settings.budget);
            if let Ok(length) = self.check(&tree) {
                let mut outcome = Outcome::new(Status::Optimal);
                (outcome.objective, outcome.bound, outcome.solution) =
                    (Some(length), Some(length), Some(self.solution(&tree)));
                return Ok(finish(settings, outcome));
            }
            if let Some(status) = settings.budget.stop_reason() {
                return Ok(finish(settings, Outcome::new(status)));
            }
        }
        self.formulate(settings, Purpose::Solve)?.solve(settings)
    }

    fn drawing(&self, solution: &Value) -> Option<Drawing> {
        Some(drawing(&self.name, &self.cities, &self.edges(solution).ok()?))
    }

    fn smaller(&self) -> Vec<Box<dyn Instance>> {
        let without =
            |v| boxed(Self { name: self.name.clone(), cities: self.cities.without(v), max_degree: self.max_degree });
        (0..self.num_vertices()).filter(|_| self.num_vertices() > 1).map(without).collect()
    }

    fn to_text(&self) -> Option<String> {
        let option = self.max_degree.map(|limit| format!("COMMENT: solve it with --max-degree {limit}\n"));
        Some(option.unwrap_or_default() + &text_of(|out| write_tsplib(&self.cities, out))?)
    }
}
