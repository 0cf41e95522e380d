//! The named problems. Each is a [`Definition`]: what it reads, how it is stated as a matching, and a checker that
//! follows the problem's own definition and shares nothing with the statement.

mod checks;
mod chromatic;
mod colorings;
mod crossings;
mod data;
mod description;
mod general;
mod gilmore_lawler;
mod layouts;
mod placements;
mod samples;
mod shape;
mod subgraphs;
mod subset_coloring;
mod subsets;
#[cfg(test)]
mod tests;
mod tours;

use facetcut_engine::Sense;
use facetcut_formats::{Parsed, Source};
use facetcut_study::method::needs_branch_and_cut;
use facetcut_study::{
    Drawing, Entry, Error, Formulation, Instance, Outcome, Problem, ProblemOption, ProblemOptions, Purpose, Settings,
};
use serde_json::Value;

use self::checks::Evaluation;
use self::data::{DIRECTED, Data, IGNORE_WEIGHTS, Input};
use self::shape::Shape;
use crate::run::{Notation, SearchResult};
use crate::{GraphMatching, local_search, search};

/// The problem `graph-matching` and every named problem, in the order in which they are listed.
pub fn problems() -> Vec<Box<dyn Problem>> {
    definitions().map(|definition| Box::new(definition) as Box<dyn Problem>).collect()
}

fn definitions() -> impl Iterator<Item = Definition> {
    [
        general::ALL,
        tours::ALL,
        layouts::ALL,
        crossings::ALL,
        subgraphs::ALL,
        chromatic::ALL,
        colorings::ALL,
        subset_coloring::ALL,
        placements::ALL,
    ]
    .into_iter()
    .flatten()
    .copied()
}

type Statement = for<'a> fn(&'a Data) -> Result<GraphMatching<'a>, Error>;
type Stage = fn(&Case, &Settings, Outcome) -> Result<Outcome, Error>;
type Method = fn(&Case, &Settings) -> Result<SearchResult, Error>;

#[derive(Clone, Copy)]
enum Recipe {
    Matching(Statement),
    /// A model and a heuristic of its own, for a problem whose terms involve more than two vertices.
    Own(for<'a> fn(&'a Case, &Settings, Purpose) -> Result<Formulation<'a>, Error>, Method),
}

#[derive(Clone, Copy)]
struct Definition {
    entry: Entry,
    input: Input,
    /// The keys of a TOML file that mean something to it, besides the graph.
    keys: &'static [&'static str],
    options: &'static [ProblemOption],
    is_directed: bool,
    is_induced: bool,
    /// Whether the weights in a graph file count.
    is_weighted: bool,
    /// Whether its statement has only the labels that some optimum needs.
    has_few_labels: bool,
    shape: Shape,
    sense: Sense,
    recipe: Recipe,
    check: fn(&Data, &[usize]) -> Evaluation,
    /// Its methods besides `auto`, `mip` and `local-search`. One named `search` is what `auto` tries first.
    methods: &'static [(Entry, Method)],
    /// Restates an outcome, where the objective that was solved is not the one that is reported.
    restate: fn(&Data, Outcome) -> Outcome,
    /// Chooses among the optima, where the problem has a second objective.
    second_stage: Stage,
}

/// The methods of a problem that is a feasibility problem or P1.
const PROPAGATION: &[(Entry, Method)] = &[(
    Entry::new("search", "an exact search without an LP, by arc consistency below a falling threshold"),
    |case, settings| search::solve(case.matching()?, settings),
)];

impl Definition {
    /// A problem that minimises, on one graph.
    const fn new(
        name: &'static str,
        summary: &'static str,
        shape: Shape,
        statement: Statement,
        check: fn(&Data, &[usize]) -> Evaluation,
    ) -> Self {
        Self::of_recipe(Entry::new(name, summary), shape, Recipe::Matching(statement), check)
    }

    const fn of_recipe(entry: Entry, shape: Shape, recipe: Recipe, check: fn(&Data, &[usize]) -> Evaluation) -> Self {
        Self {
            entry,
            input: Input::Graph,
            keys: &[],
            options: &[],
            is_directed: false,
            is_induced: false,
            is_weighted: false,
            has_few_labels: false,
            shape,
            sense: Sense::Minimize,
            recipe,
            check,
            methods: &[],
            restate: |_, outcome| outcome,
            second_stage: |_, _, outcome| Ok(outcome),
        }
    }

    const fn renamed(self, name: &'static str, summary: &'static str) -> Self {
        Self { entry: Entry::new(name, summary), ..self }
    }

    const fn reading(self, input: Input, keys: &'static [&'static str]) -> Self {
        Self { input, keys, ..self }
    }

    const fn taking(self, options: &'static [ProblemOption]) -> Self {
        Self { options, ..self }
    }

    /// Reads two graphs, or with `--directed` two digraphs.
    const fn of_two_graphs(self) -> Self {
        self.reading(Input::TwoGraphs, &["target"]).taking(&[DIRECTED])
    }

    const fn directed(self) -> Self {
        Self { is_directed: true, options: &[], ..self }
    }

    const fn induced(self) -> Self {
        Self { is_induced: true, ..self }
    }

    const fn weighted(self) -> Self {
        Self { is_weighted: true, ..self }
    }

    const fn with_few_labels(self) -> Self {
        Self { has_few_labels: true, ..self }
    }

    const fn maximizing(self) -> Self {
        Self { sense: Sense::Maximize, ..self }
    }

    const fn with_methods(self, methods: &'static [(Entry, Method)]) -> Self {
        Self { methods, ..self }
    }

    const fn restating(self, restate: fn(&Data, Outcome) -> Outcome) -> Self {
        Self { restate, ..self }
    }

    const fn with_second_stage(self, second_stage: Stage) -> Self {
        Self { second_stage, ..self }
    }

    fn method(&self, name: &str) -> Option<Method> {
        self.methods.iter().find(|(entry, _)| entry.name == name).map(|&(_, method)| method)
    }
}

impl Problem for Definition {
    fn entry(&self) -> Entry {
        self.entry
    }

    fn methods(&self) -> Vec<Entry> {
        let common = [
            Entry::new(
                "auto",
                if self.method("search").is_some() { "search where it applies, or else mip" } else { "mip" },
            ),
            Entry::new("mip", "a local search, then branch-and-cut on the natural model"),
            Entry::new("local-search", "a longer local search, which proves nothing"),
        ];
        common.into_iter().chain(self.methods.iter().map(|&(entry, _)| entry)).collect()
    }

    fn options(&self) -> Vec<ProblemOption> {
        self.options.iter().copied().chain(self.is_weighted.then_some(IGNORE_WEIGHTS)).collect()
    }

    fn files_in_first_instance(&self, sources: &[Source], _options: &ProblemOptions) -> usize {
        if self.input == Input::TwoGraphs && !sources.first().is_some_and(description::recognize) { 2 } else { 1 }
    }

    fn read(&self, sources: &[Source], options: &ProblemOptions) -> Result<Parsed<Box<dyn Instance>>, Error> {
        let name = sources.iter().map(Source::stem).collect::<Vec<_>>().join("+");
        Ok(Data::read(self, sources, options)?.map(|data| Box::new(Case { name, definition: *self, data }) as _))
    }

    fn small_instances(&self, seed: u64) -> Vec<Box<dyn Instance>> {
        (0..3).map(|step| Box::new(samples::case(self, 4, seed.wrapping_mul(3).wrapping_add(step))) as _).collect()
    }
}

/// An instance of any of the named problems.
struct Case {
    name: String,
    definition: Definition,
    data: Data,
}

impl Case {
    fn matching(&self) -> Result<GraphMatching<'_>, Error> {
        match self.definition.recipe {
            Recipe::Matching(statement) => statement(&self.data),
            Recipe::Own(..) => Err(Error::Usage(format!("{} is no plain matching", self.definition.entry.name))),
        }
    }

    fn run_method(&self, settings: &Settings) -> Result<Outcome, Error> {
        let found = match (settings.method.as_str(), self.definition.recipe) {
            ("local-search", Recipe::Own(_, heuristic)) => heuristic(self, settings)?,
            ("local-search", _) => self.matching()?.search_locally(settings, local_search::THOROUGH)?,
            ("auto" | "mip", recipe) => {
                let search = self.definition.method("search").filter(|_| !needs_branch_and_cut(settings));
                // A search refuses only what is too large for it or is not of its kind, and the model may take that.
                match (search.and_then(|search| search(self, settings).ok()), recipe) {
                    (Some(found), _) => found,
                    (None, Recipe::Matching(statement)) => return statement(&self.data)?.solve_in(self, settings),
                    (None, Recipe::Own(formulate, _)) => {
                        return formulate(self, settings, Purpose::Solve)?.solve(settings);
                    }
                }
            }
            (name, _) => {
                self.definition.method(name).ok_or_else(|| Error::Usage(format!("there is no method {name}")))?(
                    self, settings,
                )?
            }
        };
        Ok(found.into_outcome(self, settings))
    }
}

impl Instance for Case {
    fn name(&self) -> &str {
        &self.name
    }

    fn sense(&self) -> Sense {
        self.definition.sense
    }

    fn formulate(&self, settings: &Settings, purpose: Purpose) -> Result<Formulation<'_>, Error> {
        if purpose == Purpose::Restrict && self.definition.has_few_labels {
            return Err(Error::Usage(format!(
                "the model of {} has only the labels that an optimum needs, so further rows could make it miss solutions; \
                 state the labels yourself, as for list-coloring or graph-matching",
                self.definition.entry.name
            )));
        }
        match (settings.method.as_str(), self.definition.recipe) {
            ("auto" | "mip", Recipe::Matching(statement)) => {
                let formulation = statement(&self.data)?.formulate_in(self, settings, purpose)?;
                Ok(formulation.restating(|outcome| (self.definition.restate)(&self.data, outcome)))
            }
            ("auto" | "mip", Recipe::Own(formulate, _)) => formulate(self, settings, purpose),
            (method, _) => Err(Error::Usage(format!("method {method} has no model; method mip has one"))),
        }
    }

    fn evaluate(&self, solution: &Value) -> Result<f64, String> {
        // Adding 0 turns the -0 of an empty sum into 0.
        Ok((self.definition.check)(&self.data, &Notation::read(self, solution)?)? + 0.0)
    }

    fn run(&self, settings: &Settings) -> Result<Outcome, Error> {
        // The matching's objective may not be the problem's, so a cutoff or a start applies only to the restated result.
        let settings = &mut settings.clone();
        settings.controls = settings.controls.for_phase();
        let outcome = (self.definition.restate)(&self.data, self.run_method(settings)?);
        (self.definition.second_stage)(self, settings, outcome)
    }

    fn drawing(&self, solution: &Value) -> Option<Drawing> {
        self.draw(&Notation::read(self, solution).ok()?)
    }
}
