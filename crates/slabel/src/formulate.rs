//! Each method's model with its plug-ins and cut families.

use std::sync::{Arc, Mutex, PoisonError};

use facetcut_engine::{Budget, Model, Solver, Status, branching_rule, heuristic, lazy_constraint};
use facetcut_graph::Graph;
use facetcut_study::method::stopped;
use facetcut_study::{Error, Formulation, Purpose, Settings};
use rand::SeedableRng;
use rand_pcg::Pcg64Mcg;

use crate::bounds::dual::DualSolution;
use crate::cuts::{LevelFamily, STAGGERED_CYCLE, StaggeredCycles};
use crate::heuristics::anneal::Annealer;
use crate::heuristics::greedy::{exchange_labels, greedy_labeling};
use crate::method::Method;
use crate::models::first_basis::{Basis, nested_bases, separate_bases};
use crate::models::{Encoding, F1, F2, Gains, LabelVariables, LevelSeparator, Leveled, Prefix, symmetry};
use crate::{Labeling, LabelingInstance, Variables, inequality_drawing};

pub(crate) const ADVICE: &str = "--method auto fits any graph";

/// The search for a first basis leaves the rest of the time to the model, so that a run ends with a bound.
const FIRST_BASIS_SHARE: f64 = 0.5;

/// The model of the settings' method, with all its levels.
pub(crate) fn formulate<'a>(
    instance: &'a LabelingInstance,
    settings: &Settings,
    purpose: Purpose,
) -> Result<Formulation<'a>, Error> {
    let (graph, method) = (instance.graph(), Method::named(&settings.method)?);
    let all_levels = graph.num_vertices().saturating_sub(1);
    let size = match method {
        Method::F1 | Method::F1I | Method::F1IB if purpose == Purpose::Export => F1::size_with_all_rows(graph),
        Method::F1 | Method::F1I | Method::F1IB => F1::size(graph),
        Method::F2 | Method::F2V | Method::F2VB => F2::size(graph),
        Method::Prefix | Method::Auto => Prefix::size(graph, all_levels),
        Method::Gains if purpose == Purpose::Restrict => {
            let cause = "the gain model keeps only labelings whose gains never rise, and further rows may need another";
            return Err(Error::Usage(format!("{cause}; use --method prefix or f2")));
        }
        Method::Gains => Gains::size(graph),
        _ => {
            let name = &settings.method;
            return Err(Error::Usage(format!("method {name} has no integer program; f1, f2, prefix and gains have")));
        }
    };
    size.require_fit(settings, if method == Method::Auto { "--method gains is the smallest model" } else { ADVICE })?;

    let stop = || settings.budget.should_stop();
    let greedy = greedy_labeling(graph, &mut Pcg64Mcg::seed_from_u64(settings.seed), &stop);
    let start = match (purpose, method) {
        (Purpose::Export | Purpose::Audit, _) => greedy,
        (_, Method::Prefix | Method::Auto | Method::Gains) => {
            Annealer::new(graph, &greedy, settings.seed).warm_up(&stop)
        }
        _ => exchange_labels(graph, &greedy, &stop),
    };
    let builder = Builder::new(instance, settings, purpose, start);
    let built = match method {
        Method::F1 | Method::F1I | Method::F1IB => builder.f1(method),
        Method::F2 | Method::F2V | Method::F2VB => builder.f2(method),
        Method::Gains => builder.gains(),
        _ => builder.prefix(all_levels),
    };
    built.map_err(|status| stopped(status, purpose, || Some(instance.to_solution(&builder.best()))))
}

/// Builds formulations around a first labeling, and keeps the best labeling that their heuristics meet.
pub(crate) struct Builder<'a, 's> {
    instance: &'a LabelingInstance,
    settings: &'s Settings,
    purpose: Purpose,
    best: Arc<Mutex<Labeling>>,
}

impl<'a, 's> Builder<'a, 's> {
    pub(crate) fn new(
        instance: &'a LabelingInstance,
        settings: &'s Settings,
        purpose: Purpose,
        start: Labeling,
    ) -> Self {
        Self { instance, settings, purpose, best: Arc::new(Mutex::new(start)) }
    }

    /// It may beat the solver's incumbent, since a prefix model without all levels prices some labelings too low.
    pub(crate) fn best(&self) -> Labeling {
        self.best.lock().unwrap_or_else(PoisonError::into_inner).clone()
    }

    fn f1(&self, method: Method) -> Result<Formulation<'a>, Status> {
        let (graph, mut model) = (self.instance.graph(), Model::new());
        let f1 = Arc::new(F1::new(graph, &mut model, &self.settings.budget)?);
        if matches!(self.purpose, Purpose::Export | Purpose::Audit) {
            f1.add_all_rows(&mut model, &self.settings.budget)?;
            return Ok(self.assemble(model, f1));
        }
        let stop = || self.settings.budget.should_stop();
        let basis = match method {
            Method::F1 => None,
            _ => f1.add_initial_rows(&mut model, &DualSolution::extended(graph, &stop), &stop),
        };
        let mut formulation = with_branching(self.assemble(model, f1.clone()), method, graph, &f1.labels);
        if let Some(basis) = basis {
            formulation = self.with_basis(formulation, |_| basis);
        }
        Ok(formulation.map_solver(|solver| {
            solver.lazy_constraint(lazy_constraint("edge-cost", move |point, rows| f1.enforce(point, rows)))
        }))
    }

    fn f2(&self, method: Method) -> Result<Formulation<'a>, Status> {
        let mut model = Model::new();
        let f2 = Arc::new(F2::new(self.instance.graph(), &mut model, &self.settings.budget)?);
        let formulation = with_branching(self.assemble(model, f2.clone()), method, self.instance.graph(), &f2.labels);
        let formulation = self.with_basis(formulation, |budget| f2.basis(&nested_bases(self.instance.graph(), budget)));
        let families: &[_] = if method == Method::F2 { &[] } else { &[LevelFamily::Triangle] };
        Ok(with_families(formulation.with_variables(f2.variables(&self.instance.named)), f2, families))
    }

    pub(crate) fn prefix(&self, num_levels: usize) -> Result<Formulation<'a>, Status> {
        let mut model = Model::new();
        let prefix = Arc::new(Prefix::new(self.instance.graph(), num_levels, &mut model, &self.settings.budget)?);
        if matches!(self.purpose, Purpose::Audit | Purpose::Restrict) {
            prefix.remove_slack(&mut model);
        }
        let formulation = self.assemble(model, prefix.clone()).with_variables(prefix.variables(&self.instance.named));
        let formulation =
            self.with_basis(formulation, |budget| prefix.basis(&separate_bases(self.instance.graph(), budget)));
        Ok(with_families(formulation.general_families(&[]), prefix, &LevelFamily::STRONGEST))
    }

    pub(crate) fn gains(&self) -> Result<Formulation<'a>, Status> {
        let mut model = Model::new();
        let gains = Arc::new(Gains::new(self.instance.graph(), &mut model, &self.settings.budget)?);
        if self.purpose == Purpose::Audit {
            gains.remove_slack(&mut model);
        }
        Ok(with_families(self.assemble(model, gains.clone()).general_families(&[]), gains, &LevelFamily::STRONGEST))
    }

    fn with_basis(&self, formulation: Formulation<'a>, find: impl FnOnce(&Budget) -> Basis) -> Formulation<'a> {
        if !matches!(self.purpose, Purpose::Solve | Purpose::Certify | Purpose::Root) {
            return formulation;
        }
        let budget = &self.settings.budget;
        let Basis { vars, rows } = find(&budget.slice(FIRST_BASIS_SHARE * budget.remaining()));
        formulation.map_solver(|solver| solver.start_basis(vars, rows))
    }

    /// What all models share: the first labeling, the LP-guided heuristic and the graph's symmetry.
    fn assemble(&self, model: Model, encoding: Arc<dyn Encoding + 'a>) -> Formulation<'a> {
        let (instance, best) = (self.instance, self.best.clone());
        let (guide, decoder, encoder) = (encoding.clone(), encoding.clone(), encoding.clone());
        let guided = heuristic("lp-guided", move |point, solutions| {
            let stop = || point.should_stop();
            let labeling = exchange_labels(guide.graph(), &guide.round(point.values(), &stop), &stop);
            let mut best = best.lock().unwrap_or_else(PoisonError::into_inner);
            if labeling.value() < best.value() {
                solutions.offer(guide.encode(&labeling));
                *best = labeling;
            }
        });
        let start = encoding.encode(&self.best());
        let mut solver = Solver::new(model).start_solution(start).heuristic(guided).without_general_heuristics();
        if self.purpose == Purpose::Solve
            && let Some(symmetry) = symmetry(encoding.as_ref(), &|| self.settings.budget.should_stop())
        {
            solver = solver.symmetry(symmetry);
        }
        Formulation::new(
            solver,
            move |values| instance.to_solution(&decoder.round(values, &|| false)),
            move |solution| Ok(encoder.encode(&instance.to_labeling(solution)?)),
        )
    }
}

fn with_branching<'a>(
    formulation: Formulation<'a>,
    method: Method,
    graph: &'a Graph,
    labels: &LabelVariables,
) -> Formulation<'a> {
    if !method.branches_on_gubs() {
        return formulation;
    }
    let labels = labels.clone();
    formulation.map_solver(|solver| {
        solver.branching_rule(branching_rule("mean-label", move |point| labels.branch(graph, point)))
    })
}

/// Offers every family, and turns on those of the method.
fn with_families<'a>(
    formulation: Formulation<'a>,
    model: Arc<dyn Leveled + 'a>,
    of_method: &[LevelFamily],
) -> Formulation<'a> {
    let formulation = LevelFamily::ALL.into_iter().fold(formulation, |formulation, family| {
        let model = model.clone();
        let build = move || LevelSeparator { family, model };
        if of_method.contains(&family) {
            formulation.family(family.name(), build)
        } else {
            formulation.optional_family(family.name(), build)
        }
    });
    let Some(variables) = formulation.variables::<Variables>().cloned() else { return formulation };
    let drawn = variables.clone();
    formulation
        .optional_family(STAGGERED_CYCLE.name, || StaggeredCycles(variables))
        .drawing_inequalities(move |inequality| inequality_drawing::draw(&drawn, inequality))
}
