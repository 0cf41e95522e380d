"""The user's functions in the form in which the native part calls them."""

from collections.abc import Callable, Iterable, Iterator, Mapping
from itertools import chain, count
from typing import Any

from . import _native
from ._inputs import Inputs, Solution
from ._native import Constraint, Point, Var
from ._variables import LabelingVariables, PairVariables, Variables

RowFunction = Callable[[Point], Iterable[Constraint] | Constraint | None]
Heuristic = Callable[[Point], Iterable[Solution] | Solution | None]

Named = tuple[str, Callable[[Point], Iterator[Any]]]


class Plugins:
    def __init__(
        self,
        inputs: Inputs,
        separators: Iterable[RowFunction],
        lazy_constraints: Iterable[RowFunction],
        heuristics: Iterable[Heuristic] = (),
    ) -> None:
        self._inputs = inputs
        self._taken = {"all", "none"}
        self.separators = [self._named(function, lambda row: row) for function in separators]
        self.lazy_constraints = [self._named(function, lambda row: row) for function in lazy_constraints]
        self.heuristics = [self._named(function, inputs.to_json) for function in heuristics]
        self.warnings: dict[str, str] = {}

    def bind(self, variables: list[Var], study: _native.Labeling | _native.Pair | None) -> Variables:
        if isinstance(study, _native.Labeling):
            return LabelingVariables(variables, study, self._inputs)
        if isinstance(study, _native.Pair):
            return PairVariables(variables, study, self._inputs)
        return Variables(variables)

    def refuse(self, heuristic: str, cause: str) -> None:
        self.warnings.setdefault(heuristic, f"{heuristic} offered a candidate that was dropped: {cause}")

    def _named(self, function: Callable[[Point], Any], convert: Callable[[Any], Any]) -> Named:
        if not callable(function):
            raise TypeError(f"{function!r} is no function; a built-in family is named in `cuts`")
        stem = getattr(function, "__name__", type(function).__name__).strip("<>")
        name = next(name for name in chain([stem], (f"{stem}-{copy}" for copy in count(2))) if name not in self._taken)
        self._taken.add(name)

        def call(point: Point) -> Iterator[Any]:
            given = function(point)
            return map(convert, () if given is None else [given] if isinstance(given, Constraint | Mapping) else given)

        return name, call
