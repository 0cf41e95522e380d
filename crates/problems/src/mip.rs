//! General linear and mixed-integer programs from MPS and LP files.

use std::collections::HashMap;

use facetcut_engine::{Constraint, Model, Sense, Solver, sum};
use facetcut_formats::{LinearProgram, Parsed, Source, read_linear_program};
use facetcut_study::method::only_source;
use facetcut_study::{
    Entry, Error, ExactProgram, Formulation, Instance, Problem, ProblemOption, ProblemOptions, Purpose, Settings,
};
use serde_json::{Map, Value, json};

/// The problem `mip`: any linear or mixed-integer program.
#[derive(Clone, Copy, Debug, Default)]
pub struct Mip;

impl Mip {
    /// A model of one's own as an instance, for the laboratory. Solutions are keyed by the variables' names, so these
    /// must differ.
    pub fn instance(name: impl Into<String>, model: Model, options: &ProblemOptions) -> Box<dyn Instance> {
        Box::new(MipInstance::new(name.into(), model, options))
    }
}

impl Problem for Mip {
    fn entry(&self) -> Entry {
        Entry::new("mip", "a linear or mixed-integer program from an MPS or LP file")
    }

    fn methods(&self) -> Vec<Entry> {
        vec![Entry::new("auto", "presolve and branch-and-cut, or the simplex alone without integers")]
    }

    fn options(&self) -> Vec<ProblemOption> {
        vec![ProblemOption::flag("relax", "drop integrality")]
    }

    fn read(&self, sources: &[Source], options: &ProblemOptions) -> Result<Parsed<Box<dyn Instance>>, Error> {
        let source = only_source(self, sources)?;
        let Parsed { value: program, warnings } = read_linear_program(source, options.get("format")?)?;
        let instance = MipInstance::new(source.stem().to_owned(), model_of(program), options);
        Ok(Parsed { value: Box::new(MipInstance { source: Some(source.clone()), ..instance }), warnings })
    }
}

fn model_of(program: LinearProgram) -> Model {
    let mut model = Model::new();
    let mut objective = Vec::new();
    for column in program.columns {
        let add = if column.integer { Model::integer } else { Model::continuous };
        objective.push((add(&mut model, column.name, column.lower, column.upper), column.cost));
    }
    for row in program.rows {
        let terms = row.terms.into_iter().map(|(column, coefficient)| (objective[column].0, coefficient)).collect();
        model.add_named(row.name, Constraint::new(terms, row.lower, row.upper));
    }
    let sense = if program.maximize { Sense::Maximize } else { Sense::Minimize };
    model.set_objective(sense, sum(objective) + program.objective_constant);
    model
}

struct MipInstance {
    name: String,
    model: Model,
    /// The file, if there was one. Certificates are about its decimals, and not about the model's doubles.
    source: Option<Source>,
    options: ProblemOptions,
}

impl MipInstance {
    fn new(name: String, mut model: Model, options: &ProblemOptions) -> Self {
        if options.has("relax") {
            model.relax();
        }
        Self { name, model, source: None, options: options.clone() }
    }

    fn decode(&self, values: &[f64]) -> Value {
        let nonzeros = self.model.vars().zip(values).filter(|&(_, &value)| value != 0.0);
        json!({"values": nonzeros.map(|(var, &value)| (self.model.name(var).to_owned(), value.into())).collect::<Map<_, _>>()})
    }

    fn encode(&self, solution: &Value) -> Result<Vec<f64>, String> {
        let columns: HashMap<_, _> = self.model.vars().map(|var| (self.model.name(var), var.index())).collect();
        let mut values = vec![0.0; self.model.num_vars()];
        for (name, value) in solution["values"].as_object().ok_or("the solution has no object \"values\"")? {
            let column = columns.get(name.as_str()).ok_or_else(|| format!("there is no column {name}"))?;
            values[*column] = value.as_f64().ok_or_else(|| format!("the value of {name} is not a number"))?;
        }
        Ok(values)
    }
}

impl Instance for MipInstance {
    fn name(&self) -> &str {
        &self.name
    }

    fn sense(&self) -> Sense {
        self.model.sense()
    }

    fn formulate(&self, _: &Settings, _: Purpose) -> Result<Formulation<'_>, Error> {
        let solver = Solver::new(self.model.clone());
        let formulation = Formulation::new(solver, |values| self.decode(values), |solution| self.encode(solution));
        Ok(match &self.source {
            Some(source) => formulation.read_from(source, self.options.get("format")?),
            None => formulation,
        })
    }

    fn exact_program(&self) -> Option<Result<ExactProgram, Error>> {
        self.source.as_ref().map(|source| {
            let mut program = ExactProgram::read(source, self.options.get("format")?)?;
            if self.options.has("relax") {
                program.relax();
            }
            Ok(program)
        })
    }

    fn evaluate(&self, solution: &Value) -> Result<f64, String> {
        let values = self.encode(solution)?;
        self.model.check(&values)?;
        Ok(self.model.objective_value(&self.model.with_whole_integers(&values)) + 0.0)
    }
}
