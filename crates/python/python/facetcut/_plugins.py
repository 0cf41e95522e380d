"""The user's functions in the form in which the native part calls them."""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import KW_ONLY, dataclass, replace
from functools import partial
from math import floor, isnan
from typing import Any

from . import _native
from ._inputs import Inputs, Solution, unused_name
from ._native import Bounds, Constraint, Constraints, Expr, Point, Progress, Values, Var
from ._variables import LabelingVariables, PairVariables, Variables

Rows = Iterable[Constraint | Constraints] | Constraint | Constraints
RowFunction = Callable[[Point], Rows | None]
Heuristic = Callable[[Point], Iterable[Solution] | Solution | None]
BranchingRule = Callable[[Point], "Expr | tuple[Rows, Rows] | Split | None"]
NodeOrder = Callable[["OpenNode"], float]
Propagator = Callable[[Bounds], Rows | None]
Observer = Callable[[Progress], object]

# Calls a function, and gives its answer the one form that the native part takes.
Adapter = Callable[[Any, Any], Any]

SINGLE_RESULTS = (Constraint, Constraints, Mapping, Values)


@dataclass(frozen=True)
class Split:
    """What a branching rule returns to give each child its own `point.data`: the first value of `data` goes down."""

    down: Rows
    up: Rows
    data: tuple[Any, Any] | None = None


@dataclass(frozen=True)
class OpenNode:
    """A new node, as `node_order` sees it. No solution below it is better than its `bound`."""

    bound: float
    depth: int
    data: Any


@dataclass(frozen=True)
class Plugin:
    """A function with options, to be given wherever the function itself could be.

    A separator or heuristic runs at the depths that are multiples of `every`, and with 0 at the root alone. A `delayed`
    separator runs only in rounds in which the others find nothing. One that `keeps_only_some_optimum` may cut off
    solutions, and turns off the engine's own reductions of that kind. `locks` lists all variables that can occur in a
    lazy constraint's rows, and leaves the others to presolve. Within a kind, a higher `priority` is asked first.
    """

    function: Callable[[Any], Any]
    name: str | None = None
    _: KW_ONLY
    priority: int = 0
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
        node_order: NodeOrder | None = None,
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
        self.node_order = node_order and partial(_key, node_order)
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


def _split(function: Callable[[Any], Any], point: Point) -> Var | Split | None:
    match given := function(point):
        case None | Var():
            return given
        case Expr():
            below = floor(point[given])
            return Split([given <= below], [given >= below + 1])
        case Split(down, up, data):
            return Split(list(_several(down)), list(_several(up)), data and (data[0], data[1]))
        case Iterable() if not isinstance(given, Constraints) and len(children := list(given)) == 2:
            return Split(list(_several(children[0])), list(_several(children[1])))
    raise TypeError(f"a branching rule returns an expression, a pair of children or None, and not {given!r}")


def _key(order: NodeOrder, bound: float, depth: int, data: Any) -> float:
    if isnan(key := order(OpenNode(bound, depth, data))):
        raise ValueError("node_order gave a key that is not a number")
    return key


def _moves(permutation: Mapping[Var, Var]) -> list[tuple[Var, Var]]:
    if set(permutation) != set(permutation.values()):
        raise ValueError("a symmetry's images must be the same variables as its keys")
    return list(permutation.items())
