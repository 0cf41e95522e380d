//! The travelling salesman problem, in the model of Dantzig, Fulkerson and Johnson: two edges at each city, or one arc in
//! and one out, and no subtour.

use facetcut_cuts::EdgeVariables;
use facetcut_engine::{Sense, Solver, heuristic};
use facetcut_formats::{Cities, Parsed, Source, read_cities, write_tsplib};
use facetcut_study::method::{heuristic_outcome, only_source, require_model, stopped, wants_solutions};
use facetcut_study::{
    Drawing, Entry, Error, Formulation, Instance, Outcome, Problem, ProblemOptions, Purpose, Settings,
};
use rand::{RngExt, SeedableRng};
use rand_pcg::Pcg64Mcg;
use serde_json::{Value, json};

use super::edge_model::{Links, Orientation};
use super::tour_search::{self, TourSearch};
use super::{FAMILIES, Link, drawing, length, small_symmetric_cities};
use crate::instance::{boxed, text_of};
use crate::solution::Directory;

/// One LP point in this many seeds a short search for a tour.
const POINTS_PER_GUIDED_SEARCH: usize = 20;

/// The problem `tsp`: the shortest tour through all cities, symmetric or not.
#[derive(Clone, Copy, Debug, Default)]
pub struct Tsp;

impl Problem for Tsp {
    fn entry(&self) -> Entry {
        Entry::new("tsp", "the shortest tour through the cities of a TSPLIB file or a weighted graph")
    }

    fn methods(&self) -> Vec<Entry> {
        vec![
            Entry::new("auto", "local search, then branch-and-cut with subtour and blossom inequalities"),
            Entry::new("local-search", "iterated 2-opt and Or-opt, which proves nothing"),
        ]
    }

    fn cut_families(&self) -> Vec<Entry> {
        FAMILIES.into()
    }

    fn read(&self, sources: &[Source], options: &ProblemOptions) -> Result<Parsed<Box<dyn Instance>>, Error> {
        let source = only_source(self, sources)?;
        let Parsed { value: cities, warnings } = read_cities(source, options.get("format")?)?;
        Ok(Parsed { value: boxed(TspInstance { name: source.stem().into(), cities }), warnings })
    }

    fn small_instances(&self, seed: u64) -> Vec<Box<dyn Instance>> {
        let mut rng = Pcg64Mcg::seed_from_u64(seed);
        let distances: Vec<f64> = (0..36).map(|_| rng.random_range(1..20).into()).collect();
        let one_way = ("one-way", Cities::complete(6, |u, v| distances[6 * u + v]));
        let all = small_symmetric_cities(seed).into_iter().chain([one_way]);
        all.map(|(name, cities)| boxed(TspInstance { name: name.into(), cities })).collect()
    }
}

struct TspInstance {
    name: String,
    cities: Cities,
}

/// The links of a tour. A single city needs none.
fn legs(tour: &[usize]) -> Vec<Link> {
    tour.iter().copied().zip(tour.iter().copied().cycle().skip(1)).filter(|(u, v)| u != v).collect()
}

impl TspInstance {
    fn solution(&self, tour: impl IntoIterator<Item = usize>) -> Value {
        json!({"tour": tour.into_iter().map(|city| &self.cities.names()[city]).collect::<Vec<_>>()})
    }

    fn legs(&self, solution: &Value) -> Result<Vec<Link>, String> {
        let names = self.cities.names();
        let tour = Directory::new(names).find_all(solution, "tour")?;
        if tour.len() < names.len() {
            return Err(format!("the tour visits {} of {} cities", tour.len(), names.len()));
        }
        Ok(legs(&tour))
    }

    /// A tour of two cities uses its edge twice, which only a variable for each direction can say.
    fn orientation(&self) -> Orientation {
        if self.cities.is_symmetric() && self.cities.names().len() > 2 { Orientation::Edges } else { Orientation::Arcs }
    }
}

impl Instance for TspInstance {
    fn name(&self) -> &str {
        &self.name
    }

    fn sense(&self) -> Sense {
        Sense::Minimize
    }

    fn formulate(&self, settings: &Settings, purpose: Purpose) -> Result<Formulation<'_>, Error> {
        require_model(settings)?;
        let (n, orientation) = (self.cities.names().len(), self.orientation());
        Links::require_fit(&self.cities, orientation, settings, "try --method local-search")?;
        let first_tour = || {
            let tour = TourSearch::of_cities(&self.cities, settings).run(&[], tour_search::BRIEF);
            length(&self.cities, &legs(&tour)).is_ok().then(|| self.solution(tour))
        };
        let built = Links::build(&self.cities, orientation, purpose, &settings.budget);
        let (mut model, links) = built.map_err(|status| stopped(status, purpose, first_tour))?;
        for (leaving, entering) in links.degrees().filter(|_| n > 1) {
            match orientation {
                Orientation::Edges => model.add((leaving + entering).equals(2)),
                Orientation::Arcs => {
                    model.add(leaving.equals(1));
                    model.add(entering.equals(1));
                }
            }
        }

        let mut solver = Solver::new(model);
        if wants_solutions(purpose) {
            let mut search = TourSearch::of_cities(&self.cities, settings);
            let start = links.values(&legs(&search.run(&[], tour_search::BRIEF)));
            let (links, mut calls) = (links.clone(), 0_usize);
            let guided = heuristic("local-search", move |point, solutions| {
                calls += 1;
                if calls.is_multiple_of(POINTS_PER_GUIDED_SEARCH) {
                    let tour = search.run(&Vec::from_iter(links.support(point)), tour_search::POLISH);
                    solutions.offer(links.values(&legs(&tour)));
                }
            });
            solver = solver.start_solution(start).heuristic(guided).without_general_heuristics();
        }
        let edges = EdgeVariables::tour(n, links.x.iter().copied());
        let decode = |entered: &[Link]| self.solution([0].into_iter().chain(entered.iter().map(|link| link.1)));
        Ok(links.formulation(solver, edges, decode, |solution| self.legs(solution)).general_families(&[]))
    }

    fn evaluate(&self, solution: &Value) -> Result<f64, String> {
        length(&self.cities, &self.legs(solution)?)
    }

    fn run(&self, settings: &Settings) -> Result<Outcome, Error> {
        if settings.method != "local-search" {
            return self.formulate(settings, Purpose::Solve)?.solve(settings);
        }
        let tour = TourSearch::of_cities(&self.cities, settings).run(&[], tour_search::THOROUGH);
        match (length(&self.cities, &legs(&tour)), settings.budget.stop_reason()) {
            (Ok(length), _) => Ok(heuristic_outcome(settings, self.solution(tour), length)),
            (Err(_), Some(status)) => Ok(Outcome::new(status)),
            (Err(_), None) => {
                Err(Error::Usage("local-search found no tour; method auto decides whether there is one".into()))
            }
        }
    }

    fn drawing(&self, solution: &Value) -> Option<Drawing> {
        let legs = self.legs(solution).ok()?;
        let mut drawing = drawing(&self.name, &self.cities, &legs);
        if !self.cities.is_symmetric() {
            // Lines show no direction, so each city shows its place in the tour.
            drawing[0].texts = vec![1.to_string(); self.cities.names().len()];
            for (earlier, &(city, _)) in legs.iter().enumerate() {
                drawing[0].texts[city] = (earlier + 1).to_string();
            }
        }
        Some(drawing)
    }

    fn smaller(&self) -> Vec<Box<dyn Instance>> {
        let n = self.cities.names().len();
        (0..n)
            .filter(|_| n > 1)
            .map(|city| boxed(Self { name: self.name.clone(), cities: self.cities.without(city) }))
            .collect()
    }

    fn to_text(&self) -> Option<String> {
        text_of(|out| write_tsplib(&self.cities, out))
    }
}
