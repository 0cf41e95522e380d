"""The user's functions in the form in which the native part calls them."""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import KW_ONLY, dataclass, replace
from functools import partial
from typing import Any

from . import _native
from ._inputs import Inputs, Solution, unused_name
from ._native import Bounds, Constraint, Constraints, Point, Progress, Values, Var
from ._variables import LabelingVariables, PairVariables, Variables

Rows = Iterable[Constraint | Constraints] | Constraint | Constraints
RowFunction = Callable[[Point], Rows | None]
Heuristic = Callable[[Point], Iterable[Solution] | Solution | None]
BranchingRule = Callable[[Point], Var | tuple[Rows, Rows] | None]
Propagator = Callable[[Bounds], Rows | None]
Observer = Callable[[Progress], object]

# Calls a function, and gives its answer the one form that the native part takes.
Adapter = Callable[[Any, Any], Any]

SINGLE_RESULTS = (Constraint, Constraints, Mapping, Values)


@dataclass(frozen=True)
class Plugin:
    """A function with options, to be given wherever the function itself could be.

    A separator or heuristic runs at the depths that are multiples of `every`, and with 0 at the root alone. A `delayed`
    separator runs only in rounds in which the others find nothing. One that `keeps_only_some_optimum` may cut off
    solutions, and turns off the engine's own reductions of that kind. `locks` lists all variables that can occur in a
    lazy constraint's rows, and leaves the others to presolve.
    """

    function: Callable[[Any], Any]
    name: str | None = None
    _: KW_ONLY
    every: int = 1
    delayed: bool = False
    keeps_only_some_optimum: bool = False
    locks: Iterable[Var] | None = None

    def __post_init__(self) -> None:
        if not callable(self.function):
            raise TypeError(f"{self.function!r} is no function; a built-in family is named in `cuts`")
        if self.every < 0:
            raise ValueError(f"every must be at least 0, and is {self.every}")
        if self.name is not None and (not self.name or "," in self.name or self.name != self.name.strip()):
            raise ValueError(f"{self.name!r} cannot be a name in a list with commas between the names")
        if self.locks is not None:
            object.__setattr__(self, "locks", list(getattr(self.locks, "flat", self.locks)))

    def __call__(self, point: Any) -> Any:
        return self.function(point)


class Plugins:
    """The fields that the native part reads."""

    def __init__(
        self,
        inputs: Inputs,
        separators: Iterable[RowFunction] = (),
        lazy_constraints: Iterable[RowFunction] = (),
        heuristics: Iterable[Heuristic] = (),
        branching_rules: Iterable[BranchingRule] = (),
        propagators: Iterable[Propagator] = (),
        symmetry: Iterable[Mapping[Var, Var]] = (),
        known_bound: float | None = None,
    ) -> None:
        self._inputs = inputs
        self._taken = {"all", "none"}
        self.separators = self._adapted(separators, _rows)
        self.lazy_constraints = self._adapted(lazy_constraints, _rows)
        self.heuristics = self._adapted(heuristics, _solutions)
        self.branching_rules = self._adapted(branching_rules, _split)
        self.propagators = self._adapted(propagators, _rows)
        self.symmetry = [_moves(permutation) for permutation in symmetry]
        self.known_bound = known_bound
        self.warnings: dict[str, str] = {}

    def bind(self, instance: str, store: _native.Store, study: _native.Labeling | _native.Pair | None) -> Variables:
        inputs = self._inputs.from_instance(instance)
        if isinstance(study, _native.Labeling):
            return LabelingVariables(store, study, inputs)
        if isinstance(study, _native.Pair):
            return PairVariables(store, study, inputs)
        return Variables(store, inputs, inputs.models.get(instance))

    def refuse(self, heuristic: str, cause: str) -> None:
        self.warnings.setdefault(heuristic, f"{heuristic} offered a candidate that was dropped: {cause}")

    def _adapted(self, functions: Iterable[Callable[[Any], Any]], adapt: Adapter) -> list[Plugin]:
        if callable(functions):
            raise TypeError(f"plug-ins come in a list: write [{_name_of(functions)}]")
        return [self._named(given if isinstance(given, Plugin) else Plugin(given), adapt) for given in functions]

    def _named(self, plugin: Plugin, adapt: Adapter) -> Plugin:
        name = unused_name(plugin.name or _name_of(plugin.function), self._taken)
        self._taken.add(name)
        return replace(plugin, name=name, function=partial(adapt, plugin.function))


def _name_of(function: object) -> str:
    return str(getattr(function, "__name__", type(function).__name__)).strip("<>")


def _several(given: Any) -> Any:
    return () if given is None else [given] if isinstance(given, SINGLE_RESULTS) else given


def _rows(function: Callable[[Any], Any], point: Point | Bounds) -> Any:
    return _several(function(point))


def _solutions(function: Heuristic, point: Point) -> Iterable[str]:
    return map(point.variables._inputs.to_json, _several(function(point)))


def _split(function: Callable[[Any], Any], point: Point) -> Var | tuple[list[Any], ...] | None:
    given = function(point)
    if given is None or isinstance(given, Var):
        return given
    children = () if isinstance(given, Constraints) or not isinstance(given, Iterable) else tuple(given)
    if len(children) != 2:
        raise TypeError(f"a branching rule returns a variable, a pair of children or None, and not {given!r}")
    return tuple(list(_several(child)) for child in children)


def _moves(permutation: Mapping[Var, Var]) -> list[tuple[Var, Var]]:
    if set(permutation) != set(permutation.values()):
        raise ValueError("a symmetry's images must be the same variables as its keys")
    return list(permutation.items())
