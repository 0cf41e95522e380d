//! Attaches Python's plug-ins to each model that a run builds.

use std::collections::{BTreeSet, HashMap};
use std::sync::{Arc, Mutex};

use facetcut::graph::PermutationGroup;
use facetcut::json::Value;
use facetcut::lab::Extension;
use facetcut::study::{Entry, Formulation, Instance, Settings};
use facetcut::{Model, Solver, Symmetry};
use pyo3::prelude::*;

use crate::expr::Var;
use crate::plugins::{Binding, Brake, Callback, NodeData, Plugin, PythonHeuristic};
use crate::store::{Contents, Shared};
use crate::values::Known;
use crate::{lock, studies};

/// Each variable that it moves, with its image.
type Permutation = Vec<(Py<Var>, Py<Var>)>;

/// The fields of the Python class of the same name.
#[derive(FromPyObject)]
pub(crate) struct Plugins {
    #[pyo3(from_py_with = shared_plugins)]
    separators: Vec<Arc<Plugin>>,
    #[pyo3(from_py_with = shared_plugins)]
    lazy_constraints: Vec<Arc<Plugin>>,
    #[pyo3(from_py_with = shared_plugins)]
    heuristics: Vec<Arc<Plugin>>,
    #[pyo3(from_py_with = shared_plugins)]
    branching_rules: Vec<Arc<Plugin>>,
    #[pyo3(from_py_with = shared_plugins)]
    propagators: Vec<Arc<Plugin>>,
    symmetry: Vec<Permutation>,
    known_bound: Option<f64>,
    /// Gives a new node's key, from its bound, its depth and its data.
    #[pyo3(from_py_with = optional_object)]
    node_order: Option<Arc<Py<PyAny>>>,
    /// Makes `Point.variables` from the instance's name, the list of variables and the study's own.
    bind: Py<PyAny>,
    #[pyo3(from_py_with = shared_object)]
    refuse: Arc<Py<PyAny>>,
}

fn shared_plugins(list: &Bound<PyAny>) -> PyResult<Vec<Arc<Plugin>>> {
    Ok(list.extract::<Vec<Plugin>>()?.into_iter().map(Arc::new).collect())
}

fn shared_object(object: &Bound<PyAny>) -> PyResult<Arc<Py<PyAny>>> {
    Ok(Arc::new(object.clone().unbind()))
}

fn optional_object(object: &Bound<PyAny>) -> PyResult<Option<Arc<Py<PyAny>>>> {
    (!object.is_none()).then(|| shared_object(object)).transpose()
}

pub(crate) struct PythonExtension {
    pub(crate) plugins: Plugins,
    pub(crate) brake: Arc<Brake>,
    /// The user's own models, by their instances' names.
    pub(crate) models: HashMap<String, Shared>,
    pub(crate) method: String,
}

impl PythonExtension {
    fn bind(&self, formulation: &mut Formulation, instance: &str) -> Option<Binding> {
        self.brake.guard(|py| {
            let whole = formulation.solver().model();
            let count = whole.num_vars();
            let model = match self.models.get(instance) {
                Some(own) => own.clone(),
                None => Shared::new(py, Contents::with_variables_of(whole))?,
            };
            let study = studies::variables(py, formulation, &model)?;
            let variables = self.plugins.bind.call1(py, (instance, model.object(py), study))?;
            Ok(Binding { brake: self.brake.clone(), known: Known::new(model, count), variables: Arc::new(variables) })
        })
    }

    /// The group acts on every integer variable too, since a branching on one that it does not list would drop it.
    fn symmetry(&self, known: &Known, model: &Model) -> PyResult<Symmetry> {
        let mut generators = Vec::new();
        for permutation in &self.plugins.symmetry {
            let pair = |(var, image): &(Py<Var>, Py<Var>)| Ok((known.var(var.get())?, known.var(image.get())?));
            generators.push(permutation.iter().map(pair).collect::<PyResult<HashMap<_, _>>>()?);
        }
        let is_moved = |var| generators.iter().any(|images| images.contains_key(&var));
        let vars: Vec<_> = model.vars().filter(|&var| model.is_integer(var) || is_moved(var)).collect();
        let point_of = |var| vars.binary_search(var).expect("a permutation's images are among its variables");
        let points = generators.iter().map(|images| {
            vars.iter().enumerate().map(|(point, var)| images.get(var).map_or(point, point_of)).collect()
        });
        let group = PermutationGroup::new(vars.len(), points);
        Ok(Symmetry::new(vars, group))
    }

    fn equip<'a>(
        &self,
        mut solver: Solver<'a>,
        binding: &Binding,
        encode: impl Fn(&Value) -> Result<Vec<f64>, String> + Clone + Send + 'a,
    ) -> Solver<'a> {
        let callback = |plugin: &Arc<Plugin>| Callback { plugin: plugin.clone(), binding: binding.clone() };
        for plugin in &self.plugins.lazy_constraints {
            solver = solver.lazy_constraint(callback(plugin));
        }
        for plugin in &self.plugins.heuristics {
            let (encode, refuse) = (encode.clone(), self.plugins.refuse.clone());
            solver = solver.heuristic(PythonHeuristic { callback: callback(plugin), encode, refuse });
        }
        for plugin in &self.plugins.branching_rules {
            solver = solver.branching_rule(callback(plugin));
        }
        for plugin in &self.plugins.propagators {
            solver = solver.propagator(callback(plugin));
        }
        if let Some(key) = self.plugins.node_order.clone() {
            let brake = self.brake.clone();
            solver = solver.node_order(move |node| {
                let ask = |py: Python| {
                    key.call1(py, (node.bound(), node.depth(), NodeData::object(py, node.data())))?.extract(py)
                };
                brake.guard(ask).unwrap_or(0.0)
            });
        }
        if let Some(bound) = self.plugins.known_bound {
            solver = solver.known_bound(bound);
        }
        if !self.plugins.symmetry.is_empty()
            && let Some(symmetry) = self.brake.guard(|_| self.symmetry(&binding.known, solver.model()))
        {
            solver = solver.symmetry(symmetry);
        }
        solver
    }

    /// The engine refuses a priority for a family that is off.
    fn prioritize<'a>(&self, mut solver: Solver<'a>, settings: &Settings) -> Solver<'a> {
        let Plugins { separators, lazy_constraints, heuristics, branching_rules, propagators, .. } = &self.plugins;
        let families = separators.iter().filter(|plugin| settings.asks_for(&plugin.name) != Some(false));
        let others = [lazy_constraints, heuristics, branching_rules, propagators].into_iter().flatten();
        for plugin in families.chain(others).filter(|plugin| plugin.priority != 0) {
            solver = solver.priority(&plugin.name, plugin.priority);
        }
        solver
    }
}

impl Extension for PythonExtension {
    fn attach<'a>(
        &self,
        mut formulation: Formulation<'a>,
        instance: &'a dyn Instance,
        settings: &Settings,
    ) -> Formulation<'a> {
        // An audit also tries the other methods' models, but a function fits only those with the study's variables.
        let fits = settings.method == self.method || studies::has_variables(&formulation);
        if !(fits && self.is_in_use(settings)) {
            return formulation;
        }
        let Some(binding) = self.bind(&mut formulation, instance.name()) else { return formulation };
        for plugin in &self.plugins.separators {
            let callback = Callback { plugin: plugin.clone(), binding: binding.clone() };
            formulation = formulation.family(interned(&plugin.name), || callback);
        }
        let encoder = Arc::new(formulation.encoder());
        let encode = move |solution: &Value| instance.evaluate(solution).and_then(|_| encoder(solution));
        formulation.map_solver(|solver| self.prioritize(self.equip(solver, &binding, encode), settings))
    }

    fn cut_families(&self) -> Vec<Entry> {
        self.plugins.separators.iter().map(|plugin| Entry::new(interned(&plugin.name), "a Python function")).collect()
    }

    fn is_in_use(&self, settings: &Settings) -> bool {
        let Plugins { separators, lazy_constraints, heuristics, branching_rules, propagators, .. } = &self.plugins;
        [lazy_constraints, heuristics, branching_rules, propagators].iter().any(|plugins| !plugins.is_empty())
            || separators.iter().any(|plugin| settings.asks_for(&plugin.name) != Some(false))
            || !self.plugins.symmetry.is_empty()
            || self.plugins.node_order.is_some()
            || self.plugins.known_bound.is_some()
    }

    fn removes_solutions(&self) -> bool {
        !self.plugins.lazy_constraints.is_empty()
    }
}

/// A family's name lives as long as the program, so each is stored only once.
fn interned(name: &str) -> &'static str {
    static NAMES: Mutex<BTreeSet<&str>> = Mutex::new(BTreeSet::new());
    let mut names = lock(&NAMES);
    let name = names.get(name).copied().unwrap_or_else(|| name.to_owned().leak());
    names.insert(name);
    name
}
