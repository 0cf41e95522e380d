"""The two studies in facetcut. Each returns the optimum and the nodes."""

from studies import Integers, Triangles

import facetcut


def rows(x: facetcut.Array, columns: Integers, signs: Integers, sides: Integers) -> facetcut.Constraints:
    block: facetcut.Constraints = (signs * x[columns]).sum(axis=1) <= sides
    return block


def linear_ordering(gains: Integers, triangles: Triangles) -> tuple[float | None, int]:
    model = facetcut.Model()
    x = model.binaries(len(gains))
    model.maximize(x @ gains)
    result = model.solve(lazy_constraints=[lambda point: rows(x, *triangles.violated(point[x]))])
    return result.objective, result.nodes


def max_cut(weights: Integers, triangles: Triangles) -> tuple[float | None, int]:
    model = facetcut.Model()
    x = model.binaries(len(weights))
    model.maximize(x @ weights)
    model.add(rows(x, *triangles.through_first_vertex()))
    result = model.solve(separators=[lambda point: rows(x, *triangles.violated(point[x]))])
    return result.objective, result.nodes
