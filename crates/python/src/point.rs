//! What a plug-in sees of the search. A `Point` owns its values, and [borrows](crate::lending) all else.

use facetcut::Literal;
use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;

use crate::bounds::changes_in;
use crate::constraint::Constraint;
use crate::dive::Dive;
use crate::expr::Var;
use crate::lending::Call;
use crate::plugins::{Binding, NodeData};
use crate::values::{Known, Side, Values};

type Pair<'py> = (Bound<'py, PyAny>, Bound<'py, PyAny>);

/// An LP solution or a candidate solution. `point[x]` is the value of a variable, an expression or an array of them.
///
/// The methods that take variables also take lists, dictionaries and arrays of them. They ask the search, and so work
/// only during the call that was given the point.
#[pyclass(frozen, extends = Values, mapping, module = "facetcut")]
pub(crate) struct Point {
    known: Known,
    call: Call,
    /// The depth of the node; 0 at the root.
    #[pyo3(get)]
    depth: usize,
    /// The rounds of cuts that the node has had.
    #[pyo3(get)]
    round: usize,
    /// The model's variables. It is the same object at every point of one model.
    #[pyo3(get)]
    variables: Py<PyAny>,
}

impl Point {
    /// Runs `body` with the engine's point as a Python object.
    pub(crate) fn lend<'py, T>(
        py: Python<'py>,
        binding: &Binding,
        point: &facetcut::Point,
        body: impl FnOnce(Bound<'py, Self>) -> PyResult<T>,
    ) -> PyResult<T> {
        let (known, call, variables) = (binding.known.clone(), Call::next(), binding.variables.clone_ref(py));
        let values = Values::new(&known.model, point.values().to_vec());
        let own = Self { known, call, depth: point.depth(), round: point.round(), variables };
        let object = Bound::new(py, PyClassInitializer::from(values).add_subclass(own))?;
        call.lend_point(point, || body(object))
    }

    fn ask<T>(&self, question: impl Fn(&facetcut::Point) -> PyResult<T>) -> PyResult<T> {
        self.call.with_point(|lent| question(lent.point))
    }

    fn range<'py>(
        &self,
        key: &Bound<'py, PyAny>,
        bounds: fn(&facetcut::Point, facetcut::Var) -> (f64, f64),
    ) -> PyResult<Pair<'py>> {
        self.ask(|point| {
            let extreme = |side| self.known.extreme(key, side, |var| bounds(point, var));
            Ok((extreme(Side::Lower)?, extreme(Side::Upper)?))
        })
    }
}

#[pymethods]
impl Point {
    /// The `Model` that is being solved, with any attributes that you gave it; `None` for a built-in problem.
    #[getter]
    fn model(&self, py: Python) -> PyResult<Py<PyAny>> {
        self.variables.getattr(py, "model")
    }

    /// The best solution so far, or `None`.
    #[getter]
    fn incumbent(&self) -> PyResult<Option<Values>> {
        self.ask(|point| Ok(point.incumbent().map(|values| Values::new(&self.known.model, values.to_vec()))))
    }

    /// Whether the run must end. A function that can take long should ask now and then.
    fn should_stop(&self) -> PyResult<bool> {
        self.ask(|point| Ok(point.should_stop()))
    }

    /// Whether a variable is integer in every solution, by declaration or by implication.
    fn is_integer<'py>(&self, x: &Bound<'py, PyAny>) -> PyResult<Bound<'py, PyAny>> {
        self.ask(|point| self.known.read_variables(x, |var| point.is_integer(var)))
    }

    /// Whether a variable is integer and its value here is not.
    fn is_fractional<'py>(&self, x: &Bound<'py, PyAny>) -> PyResult<Bound<'py, PyAny>> {
        self.ask(|point| self.known.read_variables(x, |var| point.is_fractional(var)))
    }

    /// The lower and the upper bound in the whole tree. A cut may rely on these.
    fn global_bounds<'py>(&self, x: &Bound<'py, PyAny>) -> PyResult<Pair<'py>> {
        self.range(x, |point, var| point.global_bounds(var))
    }

    /// The lower and the upper bound at this node. Only a local cut may rely on these.
    fn local_bounds<'py>(&self, x: &Bound<'py, PyAny>) -> PyResult<Pair<'py>> {
        self.range(x, |point, var| point.local_bounds(var))
    }

    /// The mean loss in the bound for each unit by which branching has moved a variable down, and up.
    fn pseudocosts<'py>(&self, x: &Bound<'py, PyAny>) -> PyResult<Pair<'py>> {
        self.ask(|point| {
            let down = self.known.read_variables(x, |var| point.pseudocosts(var).0)?;
            Ok((down, self.known.read_variables(x, |var| point.pseudocosts(var).1)?))
        })
    }

    /// The rows of the LP: those of the presolved model, then the cuts. A local cut appears as an empty row.
    fn rows(&self) -> PyResult<Vec<Constraint>> {
        self.ask(|point| {
            Ok((0..point.num_rows()).map(|row| Constraint::of(&self.known.model, point.row(row).clone())).collect())
        })
    }

    /// For each of the `rows`, its position among the model's rows, or `None` for a cut.
    fn row_origins(&self) -> PyResult<Vec<Option<usize>>> {
        self.ask(|point| Ok((0..point.num_rows()).map(|row| point.row_origin(row)).collect()))
    }

    /// For each of the `rows`, the rate at which the LP's value changes with the side that holds it. `None` at a candidate
    /// solution.
    fn duals(&self) -> PyResult<Option<Vec<f64>>> {
        self.ask(|point| Ok((0..point.num_rows()).map(|row| point.dual(row)).collect()))
    }

    /// The same for the bound that holds a variable. It is NaN at a candidate solution, and if presolve has removed the
    /// variable.
    fn reduced_costs<'py>(&self, x: &Bound<'py, PyAny>) -> PyResult<Bound<'py, PyAny>> {
        self.ask(|point| self.known.read_variables(x, |var| point.reduced_cost(var).unwrap_or(f64::NAN)))
    }

    /// Any value of your own. It stays with this node and those below it until it is set again, and begins as `None`.
    #[getter]
    fn data(&self, py: Python) -> PyResult<Py<PyAny>> {
        self.ask(|point| Ok(NodeData::object(py, point.node_data())))
    }

    #[setter]
    fn set_data(&self, value: &Bound<PyAny>) -> PyResult<()> {
        self.ask(|point| {
            point.set_node_data(NodeData(value.clone().unbind()));
            Ok(())
        })
    }

    /// A copy of the node's bounds and LP to work on, or `None` at a candidate solution.
    fn dive(&self) -> PyResult<Option<Dive>> {
        self.call.with_point(|lent| {
            let Some(dive) = lent.point.dive() else { return Ok(None) };
            let mut dives = lent.dives.borrow_mut();
            dives.push(dive);
            Ok(Some(Dive { known: self.known.clone(), call: self.call, position: dives.len() - 1 }))
        })
    }

    /// For a heuristic: a better solution within these bounds and the global ones, from a quick branch-and-cut; or `None`.
    #[pyo3(signature = (bounds, nodes = 500, pivots = 100_000))]
    fn search_within(&self, bounds: &Bound<PyAny>, nodes: u64, pivots: u64) -> PyResult<Option<Values>> {
        let Some(changes) = changes_in(&self.known, bounds)? else { return Ok(None) };
        // That search calls the other plug-ins, and may wait for one that another thread is running.
        let found = bounds.py().detach(|| self.ask(|point| Ok(point.search_within(&changes, nodes, pivots))))?;
        Ok(found.and_then(|found| found.solution).map(|values| Values::new(&self.known.model, values)))
    }

    /// The weights `(position, weight)` with which the `rows` add up to the variable's row of the simplex tableau, up to
    /// sign; `None` if it is not basic.
    fn tableau_row(&self, x: &Var) -> PyResult<Option<Vec<(usize, f64)>>> {
        let var = self.known.var(x)?;
        self.ask(|point| {
            let mut weights = None;
            point.tableau_rows(&[var], |_, multipliers| weights = Some(multipliers.to_vec()));
            Ok(weights)
        })
    }

    /// The pairs `(variable, value)` that cannot hold together with this value, 0 or 1, of a binary variable.
    #[pyo3(signature = (x, value = 1))]
    fn conflicts(&self, py: Python, x: &Var, value: u8) -> PyResult<Vec<(Py<Var>, u8)>> {
        let literal = match (Literal::new(self.known.var(x)?), value) {
            (literal, 1) => literal,
            (literal, 0) => !literal,
            _ => return Err(PyValueError::new_err("the value of a binary variable is 0 or 1")),
        };
        let mut others: Vec<_> = self.ask(|point| Ok(point.conflict_graph().neighbors(literal).collect()))?;
        others.sort_by_key(|other| other.index());
        others.dedup();
        let pair =
            |other: Literal| Ok((Var::of(py, &self.known.model, other.var())?, u8::from(!other.is_complement())));
        others.into_iter().map(pair).collect()
    }
}
