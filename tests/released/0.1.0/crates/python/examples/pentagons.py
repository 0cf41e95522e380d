"""A new family of cuts for S-labeling, from its audit to a real run. docs/python.md walks through it."""

from collections.abc import Iterator
from functools import cache
from itertools import pairwise

import networkx as nx

import facetcut


@cache
def pentagons(variables: facetcut.LabelingVariables) -> list[facetcut.Constraint]:
    """Two vertices leave an edge of a 5-cycle uncovered, so on every level: chosen + uncovered >= 3."""
    cycles = [cycle for cycle in nx.simple_cycles(nx.Graph(variables.edges), length_bound=5) if len(cycle) == 5]
    return [
        facetcut.sum(variables.chosen(u, k) + variables.uncovered((u, v), k) for u, v in pairwise(cycle + cycle[:1]))
        >= 3
        for cycle in cycles
        for k in variables.levels
    ]


def pentagon(point: facetcut.Point) -> Iterator[facetcut.Constraint]:
    yield from pentagons(point.variables)


if __name__ == "__main__":
    graph = nx.petersen_graph()
    print(facetcut.audit("slabel", separators=[pentagon], method="prefix"))
    print(facetcut.root("slabel", graph, method="f2", cuts=["triangle"], separators=[pentagon], ablate=True))
    optimum = facetcut.solve("slabel", graph)
    print(facetcut.solve("slabel", graph, method="f2", separators=[pentagon], check_against=optimum.solution))
