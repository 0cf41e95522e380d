//! Set covering: the cheapest columns that meet every row.

mod local_search;
mod reduction;

use facetcut_engine::{
    Budget, Heuristic, Model, Point, Schedule, Sense, Solutions, Solver, Status, Symmetry, Var, sum,
};
use facetcut_formats::{Parsed, SetSystem, Source, read_set_cover, write_set_cover};
use facetcut_graph::{Graph, PermutationGroup, automorphisms, colors_of};
use facetcut_study::method::{
    check_building, finish, heuristic_outcome, may_lose_optima, only_source, require_model, stopped, wants_solutions,
};
use facetcut_study::{
    CutSelection, Entry, Error, Formulation, Instance, ModelSize, Outcome, Problem, ProblemOptions, Purpose, Settings,
};
use rand::{RngExt, SeedableRng};
use rand_pcg::Pcg64Mcg;
use serde_json::{Value, json};

use self::reduction::Core;
use crate::instance::{all_but, boxed, renumbered_without, text_of};
use crate::solution::{from_one, indicator, numbered, ones};

/// Row family inequalities are dense. After this many rounds they slow the tree more than they shrink it.
const ROOT_ROUNDS: usize = 2;

/// Covering LPs are degenerate, so strong branching is dear, and one result a column is enough.
const RELIABILITY: u32 = 1;

/// The problem `set-cover`.
#[derive(Clone, Copy, Debug, Default)]
pub struct SetCover;

impl Problem for SetCover {
    fn entry(&self) -> Entry {
        Entry::new("set-cover", "the cheapest columns that cover every row")
    }

    fn methods(&self) -> Vec<Entry> {
        vec![
            Entry::new("auto", "dominance reductions, local search, and branch-and-cut with orbital branching"),
            Entry::new("local-search", "the reductions and a row-weighting local search, which proves nothing"),
        ]
    }

    fn read(&self, sources: &[Source], options: &ProblemOptions) -> Result<Parsed<Box<dyn Instance>>, Error> {
        let source = only_source(self, sources)?;
        let Parsed { value: system, warnings } = read_set_cover(source, options.get("format")?)?;
        Ok(Parsed { value: boxed(Covering { name: source.stem().into(), system }), warnings })
    }

    fn small_instances(&self, seed: u64) -> Vec<Box<dyn Instance>> {
        let mut rng = Pcg64Mcg::seed_from_u64(seed);
        let circulant = |n: usize, steps: &[usize]| {
            SetSystem::new(
                vec![1.0; n],
                (0..n).map(|row| steps.iter().map(|step| (row + step) % n).collect()).collect(),
            )
        };
        let mut random = |n: usize, length: usize| {
            let rows = (0..2 * n).map(|_| rand::seq::index::sample(&mut rng, n, length).into_vec()).collect();
            SetSystem::new((0..n).map(|_| f64::from(rng.random_range(2..5))).collect(), rows)
        };
        let systems = [
            ("fano", circulant(7, &[0, 1, 3])),
            ("circulant", circulant(10, &[0, 1, 2])),
            ("pairs", random(10, 2)),
            ("triples", random(11, 3)),
        ];
        systems.map(|(name, system)| boxed(Covering { name: name.into(), system })).into()
    }
}

struct Covering {
    name: String,
    system: SetSystem,
}

fn solution(mut columns: Vec<usize>) -> Value {
    columns.sort_unstable();
    json!({"columns": from_one(&columns)})
}

impl Covering {
    fn columns(&self, solution: &Value) -> Result<Vec<usize>, String> {
        numbered(solution, "columns", self.system.costs().len())
    }

    fn cost(&self, columns: &[usize]) -> f64 {
        columns.iter().fold(0.0, |total, &column| total + self.system.costs()[column])
    }

    fn has_cover(&self) -> bool {
        self.system.rows().iter().all(|row| !row.is_empty())
    }

    /// The model of the core, in the variables of all columns. Those outside the core are fixed.
    fn model(&self, core: &Core, budget: &Budget) -> Result<(Model, Vec<Var>), Status> {
        let (mut model, costs) = (Model::new(), self.system.costs());
        let x: Vec<_> = (1..=costs.len()).map(|column| model.integer(format!("x[{column}]"), 0.0, 0.0)).collect();
        for &column in &core.forced {
            model.set_bounds(x[column], 1.0, 1.0);
        }
        for &column in &core.originals {
            model.set_bounds(x[column], 0.0, 1.0);
        }
        for row in &core.rows {
            check_building(&model, budget)?;
            model.add(sum(row.iter().map(|&column| x[core.originals[column]])).at_least(1));
        }
        model.minimize(sum(x.iter().copied().zip(costs.iter().copied())));
        Ok((model, x))
    }
}

/// The permutations of the core's columns that keep its costs and map its rows onto its rows.
fn symmetries(core: &Core) -> PermutationGroup {
    let n = core.costs.len();
    let entries =
        core.rows.iter().enumerate().flat_map(|(row, columns)| columns.iter().map(move |&column| (n + row, column)));
    let colors = [colors_of(&core.costs), vec![n; core.rows.len()]].concat();
    let group = automorphisms(&Graph::new(colors.len(), entries), Some(&colors), None);
    PermutationGroup::new(n, group.generators().map(|images| images[..n].to_vec()))
}

/// The greedy cover under costs that fall as a column's LP value rises.
struct GuidedGreedy(Core);

impl Heuristic for GuidedGreedy {
    fn name(&self) -> &str {
        "greedy"
    }

    fn search(&mut self, point: &Point, solutions: &mut Solutions) {
        let (core, values) = (&self.0, point.values());
        let price = |column: usize| core.costs[column] * (1.01 - values[core.originals[column]]);
        solutions.offer(indicator(values.len(), core.expand(&local_search::greedy(core, price))));
    }

    fn schedule(&self) -> Schedule {
        Schedule::every_depth(5)
    }
}

impl Instance for Covering {
    fn name(&self) -> &str {
        &self.name
    }

    fn sense(&self) -> Sense {
        Sense::Minimize
    }

    fn formulate(&self, settings: &Settings, purpose: Purpose) -> Result<Formulation<'_>, Error> {
        require_model(settings)?;
        let (n, rows) = (self.system.costs().len(), self.system.rows());
        let entries: usize = rows.iter().map(Vec::len).sum();
        ModelSize::new(n as f64, rows.len() as f64, entries as f64)
            .require_fit(settings, "try --method local-search")?;

        let reduces = may_lose_optima(settings, purpose) && self.has_cover();
        let core = Core::whole(&self.system);
        let core = if reduces { core.reduced(&settings.budget) } else { core };
        let first_cover = || core.expand(&local_search::search(&core, settings, local_search::BRIEF));
        let stop = |status| stopped(status, purpose, || self.has_cover().then(|| solution(first_cover())));
        let (model, x) = self.model(&core, &settings.budget).map_err(stop)?;
        let mut solver = Solver::new(model).without_general_heuristics().reliability(RELIABILITY);
        if purpose == Purpose::Solve && settings.cuts == CutSelection::OfMethod {
            solver = solver.root_rounds(ROOT_ROUNDS);
        }
        if let Some(group) = reduces.then(|| symmetries(&core)).filter(|group| !group.is_trivial()) {
            // Strong branching spends its pivots on columns that the symmetry makes alike.
            let vars = core.originals.iter().map(|&column| x[column]).collect();
            solver = solver.symmetry(Symmetry::new(vars, group)).reliability(0);
        }
        if wants_solutions(purpose) && self.has_cover() {
            let start = first_cover();
            solver = solver.start_solution(indicator(n, start)).heuristic(GuidedGreedy(core));
        }
        let encode = move |solution: &Value| Ok(indicator(n, self.columns(solution)?));
        let formulation = Formulation::new(solver, |values| solution(ones(values)), encode);
        Ok(formulation.general_families(&["row-family"]).with_variables(x))
    }

    fn evaluate(&self, solution: &Value) -> Result<f64, String> {
        let columns = self.columns(solution)?;
        let values = indicator(self.system.costs().len(), columns.iter().copied());
        match self.system.rows().iter().position(|row| row.iter().all(|&column| values[column] == 0.0)) {
            Some(row) => Err(format!("row {} is not covered", row + 1)),
            None => Ok(self.cost(&columns)),
        }
    }

    fn run(&self, settings: &Settings) -> Result<Outcome, Error> {
        if !self.has_cover() {
            return Ok(finish(settings, Outcome::new(Status::Infeasible)));
        }
        if settings.method != "local-search" {
            return self.formulate(settings, Purpose::Solve)?.solve(settings);
        }
        let core = Core::whole(&self.system).reduced(&settings.budget);
        let columns = core.expand(&local_search::search(&core, settings, local_search::THOROUGH));
        Ok(heuristic_outcome(settings, solution(columns.clone()), self.cost(&columns)))
    }

    fn smaller(&self) -> Vec<Box<dyn Instance>> {
        let (costs, rows) = (self.system.costs(), self.system.rows());
        let without_row = (0..rows.len()).map(|gone| SetSystem::new(costs.to_vec(), all_but(rows, gone)));
        let without_column = (0..costs.len()).map(|gone| {
            SetSystem::new(all_but(costs, gone), rows.iter().map(|row| renumbered_without(row, gone)).collect())
        });
        without_column.chain(without_row).map(|system| boxed(Self { name: self.name.clone(), system })).collect()
    }

    fn to_text(&self) -> Option<String> {
        text_of(|out| write_set_cover(&self.system, out))
    }
}
