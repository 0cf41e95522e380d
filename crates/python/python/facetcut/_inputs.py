"""What a verb was given, and the way between a solution's JSON and the user's own vertices and variables."""

import json
import os
import re
from collections.abc import Callable, Container, Hashable, Iterator, Mapping, Sequence
from copy import copy
from itertools import chain, count
from typing import Any, Protocol

from . import _native
from ._builder import ModelBuilder, entries_with
from ._graphs import Graph, graph_file

Input = str | os.PathLike[str] | ModelBuilder | Graph


class HasSolution(Protocol):
    @property
    def solution(self) -> Mapping[Any, Any] | None: ...


Solution = Mapping[Any, Any] | _native.Values | HasSolution


class Inputs:
    def __init__(self, problem: str, given: Sequence[Input]) -> None:
        # The user's own models, by the names that their instances get.
        self.models: dict[str, ModelBuilder] = {}
        self.files: list[str | tuple[str, str]] = []
        # For each file, the name of each vertex; empty for a path, whose vertices are their names.
        self._names: list[dict[Hashable, str]] = []
        for number, item in enumerate(given, 1):
            if isinstance(item, ModelBuilder):
                if problem != "mip" or not all(isinstance(other, ModelBuilder) for other in given):
                    raise ValueError("Models are the only inputs of the problem 'mip', or else files are")
                name = unused_name(item.name, self.models)
                self.models[name] = item
                self.files.append((name, ""))
            elif isinstance(item, str | os.PathLike):
                self.files.append(os.fspath(item))
                self._names.append({})
            else:
                file = graph_file(item)
                self.files.append(("graph" if len(given) == 1 else f"graph{number}", file.text))
                self._names.append(file.names)
        self._vertices = [{name: vertex for vertex, name in names.items()} for names in self._names]

    def from_instance(self, instance: str) -> "Inputs":
        """The inputs that begin with those of this instance, which is named after its files."""
        names = [file[0] if isinstance(file, tuple) else None for file in self.files]
        own = re.match(r"graph\d+", instance)
        first = names.index(own[0]) if own and own[0] in names else 0
        later = copy(self)
        later._names, later._vertices = self._names[first:], self._vertices[first:]
        return later

    def vertex(self, side: int, name: str) -> Hashable:
        """The vertex of this name in the first or the second graph."""
        return self._vertices[side].get(name, name) if side < len(self._vertices) else name

    def from_json(self, solution: Mapping[Any, Any]) -> dict[str, Any]:
        def vertex(side: int, item: Any) -> Any:
            return self.vertex(side, item) if isinstance(item, str) else item

        return self._translate(solution, vertex, lambda item: isinstance(item, list))

    def to_json(self, solution: Solution) -> str:
        if isinstance(solution, _native.Values):
            return json.dumps({"values": solution.nonzeros()})
        if not isinstance(solution, Mapping):
            if (held := getattr(solution, "solution", None)) is None:
                raise TypeError(f"a solution is a dictionary or a result that holds one, and not {solution!r}")
            return self.to_json(held)
        if all(isinstance(key, _native.Expr) or hasattr(key, "ndim") for key in solution):
            return json.dumps({"values": dict(_values_by_name(solution))})

        def is_pair(item: Any) -> bool:
            return isinstance(item, list) or isinstance(item, tuple) and self._name(0, item) is item

        return json.dumps(self._translate(solution, self._name, is_pair), default=_plain)

    def _name(self, side: int, item: Any) -> Any:
        return self._names[side].get(item, item) if side < len(self._names) else item

    def _translate(
        self, solution: Mapping[Any, Any], convert: Callable[[int, Any], Any], is_pair: Callable[[Any], bool]
    ) -> dict[str, Any]:
        """Keys and list items are vertices of the first graph. Only `mapping` and `pairs` reach into the second."""

        def part(key: str, value: Any) -> Any:
            if isinstance(value, Mapping):
                return {convert(0, v): convert(1, item) if key == "mapping" else item for v, item in value.items()}
            sides = (0, 1 if key == "pairs" else 0)
            return [tuple(map(convert, sides, item)) if is_pair(item) else convert(0, item) for item in value]

        return {key: part(key, value) for key, value in solution.items()}


def unused_name(stem: str, taken: Container[str]) -> str:
    return next(name for name in chain([stem], (f"{stem}-{copy}" for copy in count(2))) if name not in taken)


def _values_by_name(solution: Mapping[Any, Any]) -> Iterator[tuple[str, float]]:
    """An array may hold constants, which need no value, and expressions such as `1 - x`, which give `x` one."""
    for key, given in solution.items():
        for entry, value in entries_with(key, given):
            if isinstance(entry, _native.Var):
                yield entry.name, float(value)
            elif len(terms := entry.terms) > 1:
                raise TypeError(f"a solution gives values to variables, and not to {entry}")
            else:
                yield from ((var.name, (float(value) - entry.constant) / factor) for var, factor in terms.items())


def _plain(value: Any) -> Any:
    """NumPy's scalars as Python's."""
    if hasattr(value, "item"):
        return value.item()
    raise TypeError(f"{value!r} is neither a number nor a vertex of the graph")
