//! Small integer programs for the general families, whose code is the same on every model.
//!
//! A problem's own instances may lack the rows that such a family starts from: a cover needs a knapsack.

use facetcut_engine::{Model, Sense, Solver, Var, sum};
use facetcut_report::named_values;
use facetcut_study::{Error, Formulation, Instance, Purpose, Settings};
use rand::seq::IndexedRandom;
use rand::{RngExt, SeedableRng};
use rand_pcg::Pcg64;
use serde_json::{Map, Value, json};

pub(super) fn general_instances(seed: u64) -> Vec<Box<dyn Instance>> {
    let rng = &mut Pcg64::seed_from_u64(seed);
    let programs = [
        ("knapsacks", knapsacks(rng)),
        ("packing", packing(rng)),
        ("covering", covering(rng)),
        ("plants", plants(rng)),
    ];
    programs.into_iter().map(|(name, model)| Box::new(Program { name, model }) as Box<dyn Instance>).collect()
}

fn binaries(model: &mut Model, count: usize) -> Vec<Var> {
    (0..count).map(|index| model.binary(format!("x{index}"))).collect()
}

fn weighted(vars: &[Var], rng: &mut Pcg64) -> Vec<(Var, f64)> {
    vars.iter().map(|&var| (var, f64::from(rng.random_range(3..20)))).collect()
}

/// Three knapsack rows, each with one negative weight.
fn knapsacks(rng: &mut Pcg64) -> Model {
    let mut model = Model::new();
    let x = binaries(&mut model, 10);
    for row in 0..3 {
        let mut weights = weighted(&x, rng);
        weights[row].1 *= -1.0;
        let capacity = (0.45 * weights.iter().map(|(_, weight)| weight).sum::<f64>()).round();
        model.add(sum(weights).at_most(capacity));
    }
    model.maximize(sum(weighted(&x, rng)));
    model
}

/// The stable sets of a wheel with a rim of seven, beside a pentagon.
fn packing(rng: &mut Pcg64) -> Model {
    let mut model = Model::new();
    let x = binaries(&mut model, 13);
    let (hub, rim, pentagon) = (x[0], &x[1..8], &x[8..]);
    for cycle in [rim, pentagon] {
        for (position, &vertex) in cycle.iter().enumerate() {
            model.add((vertex + cycle[(position + 1) % cycle.len()]).at_most(1));
        }
    }
    for &vertex in rim {
        model.add((hub + vertex).at_most(1));
    }
    model.maximize(sum(x.iter().map(|&var| (var, f64::from(rng.random_range(8..12))))));
    model
}

/// Rows that each ask for one of three columns.
fn covering(rng: &mut Pcg64) -> Model {
    let mut model = Model::new();
    let x = binaries(&mut model, 10);
    for _ in 0..20 {
        model.add(sum(x.sample(rng, 3)).at_least(1));
    }
    model.minimize(sum(&x));
    model
}

/// Three plants with two products each. One row ties both products to the plant, which hides their own bounds.
fn plants(rng: &mut Pcg64) -> Model {
    let mut model = Model::new();
    let open = binaries(&mut model, 3);
    let [first, second] =
        ["a", "b"].map(|product| [0, 1, 2].map(|plant| model.integer(format!("{product}{plant}"), 0.0, 2.0)));
    for plant in 0..3 {
        model.add((first[plant] + second[plant]).at_most(4.0 * open[plant]));
    }
    model.add(sum(first).at_least(3));
    model.add(sum(second).at_least(1));
    model.minimize(sum(weighted(&open, rng)));
    model
}

struct Program {
    name: &'static str,
    model: Model,
}

impl Program {
    fn encode(&self, solution: &Value) -> Vec<f64> {
        self.model.vars().map(|var| solution["values"][self.model.name(var)].as_f64().unwrap_or(0.0)).collect()
    }
}

impl Instance for Program {
    fn name(&self) -> &str {
        self.name
    }

    fn sense(&self) -> Sense {
        self.model.sense()
    }

    fn formulate(&self, _: &Settings, _: Purpose) -> Result<Formulation<'_>, Error> {
        let decode = |values: &[f64]| {
            let named = named_values(&self.model, values).into_iter().map(|(name, value)| (name, value.into()));
            json!({ "values": Map::from_iter(named) })
        };
        Ok(Formulation::new(Solver::new(self.model.clone()), decode, |solution| Ok(self.encode(solution))))
    }

    fn evaluate(&self, solution: &Value) -> Result<f64, String> {
        let values = self.encode(solution);
        self.model.check(&values).map(|()| self.model.objective_value(&values))
    }

    fn to_text(&self) -> Option<String> {
        let rows: String = self.model.rows().iter().map(|row| format!(" {}\n", self.model.describe(row))).collect();
        let bounded = |var: Var| format!(" {} <= {}\n", self.model.name(var), self.model.bounds(var).1);
        let bounds: String = self.model.vars().map(bounded).collect();
        let names = Vec::from_iter(self.model.vars().map(|var| self.model.name(var))).join(" ");
        Some(format!("Minimize\n 0 x0\nSubject To\n{rows}Bounds\n{bounds}General\n {names}\nEnd\n"))
    }
}
