//! The problem `qubo`.
//!
//! The exact model has a variable `y_ij` for each product. A product that the objective wants small needs only
//! `y_ij >= x_i + x_j - 1`, and one that it wants large only `y_ij <= x_i` and `y_ij <= x_j`.

use std::fmt::Write;

use facetcut_engine::{Budget, Model, Sense, Solver, Status, sum};
use facetcut_formats::{Parsed, Source, read_qubo};
use facetcut_study::method::{check_building, finish, needs_branch_and_cut, only_source, stopped, wants_solutions};
use facetcut_study::{
    Entry, Error, Formulation, Instance, ModelSize, Outcome, Problem, ProblemOption, ProblemOptions, Purpose, Settings,
};
use rand::{RngExt, SeedableRng};
use rand_pcg::Pcg64Mcg;
use serde_json::{Value, json};

use crate::{Qubo, TabuSearch};

/// The idle span cycles after which the tabu search hands over to the tree.
const START_PATIENCE: u64 = 20;

/// The problem `qubo`.
#[derive(Clone, Copy, Debug, Default)]
pub struct QuboProblem;

impl Problem for QuboProblem {
    fn entry(&self) -> Entry {
        Entry::new("qubo", "the binary vector x that minimises x'Qx")
    }

    fn methods(&self) -> Vec<Entry> {
        vec![
            Entry::new("auto", "mip, or tabu where the model would not fit"),
            Entry::new("mip", "a short tabu search, then branch-and-cut with a variable for each product"),
            Entry::new("tabu", "span cycles with a one-flip tabu search between them, which proves nothing"),
            Entry::new("oscillation", "the span cycles of the critical event tabu search alone"),
        ]
    }

    fn options(&self) -> Vec<ProblemOption> {
        vec![
            ProblemOption::with_value("index", "K", "Which of the file's problems, from 1"),
            ProblemOption::flag("maximize", "Maximise the objective"),
        ]
    }

    fn read(&self, sources: &[Source], options: &ProblemOptions) -> Result<Parsed<Box<dyn Instance>>, Error> {
        let source = only_source(self, sources)?;
        let Parsed { value: matrices, mut warnings } = read_qubo(source)?;
        let (count, index) = (matrices.len(), options.get::<usize>("index")?);
        if index.is_none() && count > 1 {
            warnings.push(source.warning(format!("this is the first of {count} problems; --index chooses another")));
        }
        let index = index.unwrap_or(1);
        let matrix = index.checked_sub(1).and_then(|position| matrices.get(position));
        let matrix = matrix.ok_or_else(|| source.error(format!("--index {index}: the problems are 1 to {count}")))?;
        let name = if count > 1 { format!("{}.{index}", source.stem()) } else { source.stem().to_owned() };
        let sense = if options.has("maximize") { Sense::Maximize } else { Sense::Minimize };
        Ok(Parsed { value: Matrix::boxed(name, sense, matrix.order, &matrix.entries), warnings })
    }

    fn small_instances(&self, seed: u64) -> Vec<Box<dyn Instance>> {
        let mut rng = Pcg64Mcg::seed_from_u64(seed);
        let dense = |n: usize| {
            let cells = (0..n).flat_map(|j| (0..=j).map(move |i| (i, j)));
            let entries: Vec<_> = cells.map(|(i, j)| (i, j, f64::from(rng.random_range(-9..10)))).collect();
            Matrix::boxed(format!("dense{n}"), Sense::Minimize, n, &entries)
        };
        [3, 4, 5].map(dense).into()
    }
}

struct Matrix {
    name: String,
    sense: Sense,
    /// The objective, negated if it is maximised.
    qubo: Qubo,
}

fn solution(point: impl Iterator<Item = bool>) -> Value {
    json!({"ones": (1..).zip(point).filter(|&(_, is_one)| is_one).map(|(i, _)| i).collect::<Vec<usize>>()})
}

impl Matrix {
    fn boxed(name: String, sense: Sense, order: usize, entries: &[(usize, usize, f64)]) -> Box<dyn Instance> {
        let terms =
            entries.iter().map(|&(i, j, value)| (i, j, sense.sign() * if i == j { value } else { 2.0 * value }));
        Box::new(Self { name, sense, qubo: Qubo::new(order, 0.0, terms) })
    }

    fn point(&self, solution: &Value) -> Result<Vec<bool>, String> {
        let n = self.qubo.num_vars();
        let mut point = vec![false; n];
        for item in solution["ones"].as_array().ok_or("the solution has no list \"ones\"")? {
            match item.as_u64().and_then(|number| point.get_mut((number as usize).checked_sub(1)?)) {
                Some(is_one) if !*is_one => *is_one = true,
                _ => return Err(format!("{item} in \"ones\" is repeated, or is no number from 1 to {n}")),
            }
        }
        Ok(point)
    }

    fn values(&self, point: &[bool]) -> Vec<f64> {
        let products = self.qubo.products().map(|(i, j, _)| point[i] && point[j]);
        point.iter().copied().chain(products).map(f64::from).collect()
    }

    fn size(&self) -> ModelSize {
        let products = self.qubo.num_products() as f64;
        ModelSize::new(self.qubo.num_vars() as f64 + products, 1.5 * products, 3.5 * products)
    }

    fn model(&self, budget: &Budget) -> Result<Model, Status> {
        let (mut model, n) = (Model::new(), self.qubo.num_vars());
        let x: Vec<_> = (1..=n).map(|i| model.binary(format!("x[{i}]"))).collect();
        let mut objective = sum((0..n).map(|i| (x[i], self.qubo.entry(i, i))));
        for (i, j, coefficient) in self.qubo.products() {
            check_building(&model, budget)?;
            let y = model.binary(format!("y[{},{}]", i + 1, j + 1));
            model.set_priority(y, -1);
            objective.add_term(y, coefficient);
            if coefficient > 0.0 {
                model.add((x[i] + x[j] - y).at_most(1));
            } else {
                for end in [i, j] {
                    model.add(y.at_most(x[end]));
                }
            }
        }
        model.set_objective(self.sense, objective * self.sense.sign());
        Ok(model)
    }
}

impl Instance for Matrix {
    fn name(&self) -> &str {
        &self.name
    }

    fn sense(&self) -> Sense {
        self.sense
    }

    fn formulate(&self, settings: &Settings, purpose: Purpose) -> Result<Formulation<'_>, Error> {
        if !matches!(settings.method.as_str(), "auto" | "mip") {
            return Err(Error::Usage(format!("method {} has no model; method mip has one", settings.method)));
        }
        self.size().require_fit(settings, "try --method tabu")?;
        let start = || TabuSearch::new(&self.qubo).patience(START_PATIENCE).run(&settings.unobserved()).point;
        let stop = |status| stopped(status, purpose, || Some(solution(start().into_iter())));
        let mut solver = Solver::new(self.model(&settings.budget).map_err(stop)?).without_general_heuristics();
        if wants_solutions(purpose) {
            solver = solver.start_solution(self.values(&start()));
        }
        let decode = |values: &[f64]| solution(values[..self.qubo.num_vars()].iter().map(|&value| value > 0.5));
        let encode = |solution: &Value| Ok(self.values(&self.point(solution)?));
        Ok(Formulation::new(solver, decode, encode).general_families(&["zero-half"]))
    }

    fn evaluate(&self, solution: &Value) -> Result<f64, String> {
        // Adding 0 turns -0 into 0.
        Ok(self.sense.sign() * self.qubo.value(&self.point(solution)?) + 0.0)
    }

    fn run(&self, settings: &Settings) -> Result<Outcome, Error> {
        let search = TabuSearch::new(&self.qubo);
        let search = match settings.method.as_str() {
            "tabu" => search,
            "oscillation" => search.only_oscillating(),
            _ if needs_branch_and_cut(settings) || self.size().fits(settings) => {
                return self.formulate(settings, Purpose::Solve)?.solve(settings);
            }
            _ => search,
        };
        let found = search.run_reporting(settings, self.sense.sign());
        let mut outcome = Outcome::new(found.status);
        outcome.solution = Some(solution(found.point.into_iter()));
        (outcome.objective, outcome.nodes) = (Some(self.sense.sign() * found.value), found.cycles);
        outcome.details.insert("flips".into(), found.flips.into());
        Ok(finish(settings, outcome))
    }

    fn to_text(&self) -> Option<String> {
        let (qubo, n) = (&self.qubo, self.qubo.num_vars());
        let mut text = format!("{n} {}\n", n + qubo.num_products());
        let halves = qubo.products().map(|(i, j, coefficient)| (i, j, coefficient / 2.0));
        for (i, j, value) in (0..n).map(|i| (i, i, qubo.entry(i, i))).chain(halves) {
            writeln!(text, "{} {} {}", i + 1, j + 1, self.sense.sign() * value).ok()?;
        }
        Some(text)
    }
}
