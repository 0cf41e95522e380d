"""What a verb was given, and the way between a solution's JSON and the user's own vertices and variables."""

import json
import os
from collections.abc import Callable, Hashable, Mapping, Sequence
from typing import Any

from . import _native
from ._graphs import Graph, graph_file

Input = str | os.PathLike[str] | _native.Model | Graph
Solution = Mapping[Any, Any]


class Inputs:
    def __init__(self, problem: str, given: Sequence[Input]) -> None:
        self.model: _native.Model | None = None
        self.files: list[str | tuple[str, str]] = []
        # For each file, the name of each vertex; empty for a path, whose vertices are their names.
        self._names: list[dict[Hashable, str]] = []
        for number, item in enumerate(given, 1):
            if isinstance(item, _native.Model):
                if problem != "mip" or len(given) > 1:
                    raise ValueError("a Model is the only input of the problem 'mip'")
                self.model = item
            elif isinstance(item, str | os.PathLike):
                self.files.append(os.fspath(item))
                self._names.append({})
            else:
                file = graph_file(item)
                self.files.append(("graph" if len(given) == 1 else f"graph{number}", file.text))
                self._names.append(file.names)
        self._vertices = [{name: vertex for vertex, name in names.items()} for names in self._names]

    def vertex(self, side: int, name: str) -> Hashable:
        """The vertex of this name in the first or the second graph."""
        return self._vertices[side].get(name, name) if side < len(self._vertices) else name

    def from_json(self, solution: Solution) -> dict[str, Any]:
        def vertex(side: int, item: Any) -> Any:
            return self.vertex(side, item) if isinstance(item, str) else item

        return self._translate(solution, vertex, lambda item: isinstance(item, list))

    def to_json(self, solution: Solution) -> str:
        if not isinstance(solution, Mapping):
            raise TypeError(f"a solution is a dictionary, and not {solution!r}")
        if all(isinstance(key, _native.Var) for key in solution):
            return json.dumps({"values": {var.name: float(value) for var, value in solution.items()}})

        def is_pair(item: Any) -> bool:
            return isinstance(item, list) or isinstance(item, tuple) and self._name(0, item) is item

        return json.dumps(self._translate(solution, self._name, is_pair), default=_plain)

    def _name(self, side: int, item: Any) -> Any:
        return self._names[side].get(item, item) if side < len(self._names) else item

    def _translate(
        self, solution: Solution, convert: Callable[[int, Any], Any], is_pair: Callable[[Any], bool]
    ) -> dict[str, Any]:
        """Keys and list items are vertices of the first graph. Only `mapping` and `pairs` reach into the second."""

        def part(key: str, value: Any) -> Any:
            if isinstance(value, Mapping):
                return {convert(0, v): convert(1, item) if key == "mapping" else item for v, item in value.items()}
            sides = (0, 1 if key == "pairs" else 0)
            return [tuple(map(convert, sides, item)) if is_pair(item) else convert(0, item) for item in value]

        return {key: part(key, value) for key, value in solution.items()}


def _plain(value: Any) -> Any:
    """NumPy's scalars as Python's."""
    if hasattr(value, "item"):
        return value.item()
    raise TypeError(f"{value!r} is neither a number nor a vertex of the graph")
