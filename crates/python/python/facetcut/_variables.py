"""What `point.variables` is: a model's variables by name, and for the two main studies by their meaning."""

from collections.abc import Hashable, Iterator, Sequence
from typing import Any

from . import _native
from ._builder import ModelBuilder
from ._inputs import Inputs
from ._native import Expr, Var

Edge = tuple[Any, Any]


class Variables:
    """The variables of one model. `variables["x[1,2]"]` finds one by name, and iteration gives them all in order.

    For a `Model`, `variables["x"]` is also the array that was added under that name.
    """

    def __init__(self, store: _native.Store, inputs: Inputs, model: ModelBuilder | None = None) -> None:
        self.model, self._inputs = model, inputs
        self._by_name = {var.name: var for var in store.variables()}
        self._arrays = {} if model is None else model._arrays

    def __getitem__(self, name: str) -> Any:
        if name in self._arrays:
            return self._arrays[name]
        if name not in self._by_name:
            names = list(self._by_name)
            raise KeyError(f"the model has no variable {name!r}; it has {' ... '.join(names[:2] + names[-1:])}")
        return self._by_name[name]

    def __contains__(self, name: object) -> bool:
        return name in self._by_name or name in self._arrays

    def __iter__(self) -> Iterator[Var]:
        return iter(self._by_name.values())

    def __len__(self) -> int:
        return len(self._by_name)


class _Numbering:
    """The numbers that a model has for the user's vertices and edges."""

    def __init__(self, vertices: list[Hashable], ends: Sequence[tuple[int, int]]) -> None:
        self.vertices: list[Any] = vertices
        self.edges: list[Edge] = [(vertices[u], vertices[v]) for u, v in ends]
        self._vertex_numbers = {vertex: number for number, vertex in enumerate(vertices)}
        self._edge_numbers = {edge: number for number, (u, v) in enumerate(self.edges) for edge in ((u, v), (v, u))}

    def vertex(self, vertex: Hashable) -> int:
        if vertex not in self._vertex_numbers:
            raise KeyError(f"the graph has no vertex {vertex!r}")
        return self._vertex_numbers[vertex]

    def edge(self, edge: Edge) -> int:
        u, v = edge
        if (u, v) not in self._edge_numbers:
            raise KeyError(f"the graph has no edge between {u!r} and {v!r}")
        return self._edge_numbers[u, v]


class LabelingVariables(Variables):
    """The variables of S-labeling, in terms that fit both the prefix model and F2.

    Level k is the set of the vertices with the labels 1 to k. An edge is a pair of vertices, in either order.
    """

    def __init__(self, store: _native.Store, study: _native.Labeling, inputs: Inputs) -> None:
        super().__init__(store, inputs)
        self._study = study
        self._graph = _Numbering([inputs.vertex(0, name) for name in study.names()], study.edges())
        self.vertices = self._graph.vertices
        self.edges = self._graph.edges
        self.levels = range(1, len(self.vertices))

    def chosen(self, vertex: Hashable, level: int) -> Expr:
        """1 if the vertex has a label of at most `level`."""
        return self._study.chosen(self._graph.vertex(vertex), self._within(level, 0))

    def uncovered(self, edge: Edge, level: int) -> Expr:
        """1 if the edge pays more than `level`."""
        return self._study.uncovered(self._graph.edge(edge), self._within(level, 0))

    def has_label(self, vertex: Hashable, label: int) -> Expr:
        """1 if the vertex has this label."""
        return self._study.has_label(self._graph.vertex(vertex), self._within(label, 1))

    def pays(self, edge: Edge, label: int) -> Expr:
        """1 if the edge pays this label."""
        return self._study.pays(self._graph.edge(edge), self._within(label, 1))

    def _within(self, number: int, first: int) -> int:
        if not first <= number <= len(self.vertices):
            raise IndexError(f"{number} is not from {first} to {len(self.vertices)}")
        return number


class PairVariables(Variables):
    """The variables of MCES. `vertices` and `edges` each hold a list for the first graph and one for the second.

    The smaller graph is padded with isolated vertices named `pad1`, `pad2` and so on.
    """

    def __init__(self, store: _native.Store, study: _native.Pair, inputs: Inputs) -> None:
        super().__init__(store, inputs)
        self._study, self._order = study, -1 if study.is_swapped() else 1
        sides = enumerate(zip(study.names()[:: self._order], study.edges()[:: self._order], strict=True))
        self._graphs = [_Numbering([inputs.vertex(side, v) for v in names], ends) for side, (names, ends) in sides]
        self.vertices = [graph.vertices for graph in self._graphs]
        self.edges = [graph.edges for graph in self._graphs]

    def maps(self, vertex: Hashable, image: Hashable) -> Expr:
        """y: 1 if this vertex of the first graph goes to that of the second. It is 0 if their labels differ."""
        return self._study.y(*[self._graphs[0].vertex(vertex), self._graphs[1].vertex(image)][:: self._order])

    def maps_edge(self, edge: Edge, image: Edge) -> Expr:
        """c: 1 if this edge of the first graph goes to that of the second. It is 0 if their labels differ."""
        if not self._study.has_edge_pairs():
            raise ValueError("Marenco's model has no variable for a pair of edges; use the method bb, cb or bc")
        return self._study.c(*[self._graphs[0].edge(edge), self._graphs[1].edge(image)][:: self._order])
