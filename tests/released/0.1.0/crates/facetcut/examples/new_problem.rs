//! A problem from scratch: the smallest dominating set of a graph. It gets every verb of the program.
//!
//!     cargo run --release --example new_problem -- solve dominating-set instances/slabel/special/gridgraph7.txt

use facetcut::formats::{NamedGraph, Parsed, Source, read_graph};
use facetcut::graph::generate::random_with_density;
use facetcut::json::{Value, json};
use facetcut::study::{
    Drawing, Entry, Error, Formulation, Instance, Panel, Problem, ProblemOptions, Purpose, Settings,
};
use facetcut::{Model, Registry, Sense, Solver, cli, sum};

struct DominatingSet;

impl Problem for DominatingSet {
    fn entry(&self) -> Entry {
        Entry::new("dominating-set", "the fewest vertices such that every other has a neighbour among them")
    }

    fn methods(&self) -> Vec<Entry> {
        vec![Entry::new("auto", "branch-and-cut on the covering model")]
    }

    fn read(&self, sources: &[Source], options: &ProblemOptions) -> Result<Parsed<Box<dyn Instance>>, Error> {
        let name = sources[0].stem().to_owned();
        Ok(read_graph(&sources[0], options.get("format")?)?.map(|named| Box::new(Domination { name, named }) as _))
    }

    fn small_instances(&self, seed: u64) -> Vec<Box<dyn Instance>> {
        let graph = |n| NamedGraph::numbered(random_with_density(n, 0.35, seed));
        (8..12).map(|n| Box::new(Domination { name: format!("random{n}"), named: graph(n) }) as _).collect()
    }
}

struct Domination {
    name: String,
    named: NamedGraph,
}

impl Domination {
    /// The vertices that dominate `v`.
    fn around(&self, v: usize) -> impl Iterator<Item = usize> {
        self.named.graph().neighbors(v).iter().copied().chain([v])
    }

    fn members(&self, solution: &Value) -> Result<Vec<usize>, String> {
        let listed = solution["vertices"].as_array().ok_or("it has no list of vertices")?;
        let number = |name: &Value| {
            self.named.names().iter().position(|known| name == known).ok_or(format!("{name} is no vertex"))
        };
        listed.iter().map(number).collect()
    }
}

impl Instance for Domination {
    fn name(&self) -> &str {
        &self.name
    }

    fn sense(&self) -> Sense {
        Sense::Minimize
    }

    fn formulate(&self, _settings: &Settings, _purpose: Purpose) -> Result<Formulation<'_>, Error> {
        let (graph, names) = (self.named.graph(), self.named.names());
        let mut model = Model::new();
        let x: Vec<_> = names.iter().map(|name| model.binary(format!("x[{name}]"))).collect();
        for v in graph.vertices() {
            model.add(sum(self.around(v).map(|w| x[w])).at_least(1));
        }
        model.minimize(sum(&x));

        let decode = |values: &[f64]| json!({ "vertices": Vec::from_iter(graph.vertices().filter(|&v| values[v] > 0.5).map(|v| &names[v])) });
        let encode = |solution: &Value| {
            let members = self.members(solution)?;
            Ok(graph.vertices().map(|v| f64::from(members.contains(&v))).collect())
        };
        Ok(Formulation::new(Solver::new(model), decode, encode))
    }

    fn evaluate(&self, solution: &Value) -> Result<f64, String> {
        let members = self.members(solution)?;
        match self.named.graph().vertices().find(|&v| !self.around(v).any(|w| members.contains(&w))) {
            Some(v) => Err(format!("{} is not dominated", self.named.names()[v])),
            None => Ok(members.len() as f64),
        }
    }

    fn drawing(&self, solution: &Value) -> Option<Drawing> {
        let mut panel = Panel::new("The dominating set", self.named.graph().clone(), self.named.names().to_vec());
        panel.marked_vertices = self.members(solution).ok()?;
        Some(vec![panel])
    }
}

fn main() -> std::process::ExitCode {
    cli::main(&Registry::default().with(DominatingSet))
}

#[test]
fn the_five_by_five_grid_needs_seven_and_the_general_cuts_pass_an_audit() {
    let grid =
        Domination { name: "grid".to_owned(), named: NamedGraph::numbered(facetcut::graph::generate::grid(5, 5)) };
    assert_eq!(facetcut::lab::run(&DominatingSet, &grid, &Settings::default()).unwrap().objective, Some(7.0));

    let audit = facetcut::lab::audit(&DominatingSet, &[], &Settings::default(), &Default::default()).unwrap();
    assert!(audit.valid && audit.families.iter().any(|family| family.facets > 0), "{audit}");
}
