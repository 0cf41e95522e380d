"""What both sides of the race share: the instances, and the search for violated triangle inequalities.

Each problem has a variable for each pair i < j, in the order of `np.triu_indices`.
"""

from itertools import combinations

import numpy as np
from numpy.typing import NDArray

Integers = NDArray[np.int64]
Reals = NDArray[np.float64]

# A round hands over this many rows at most, the most violated first.
ROWS_PER_ROUND = 300
VIOLATION = 1e-4


class Triangles:
    """The rows `signs @ (x[ij], x[jk], x[ik]) <= side` for all i < j < k, and for each of the given forms."""

    def __init__(self, n: int, forms: list[tuple[tuple[int, int, int], int]]) -> None:
        pair = np.zeros((n, n), int)
        pair[np.triu_indices(n, 1)] = range(n * (n - 1) // 2)
        i, j, k = np.array(list(combinations(range(n), 3))).T
        self.columns = np.tile(np.column_stack([pair[i, j], pair[j, k], pair[i, k]]), (len(forms), 1))
        self.signs = np.repeat([signs for signs, _ in forms], len(i), axis=0)
        self.sides = np.repeat([side for _, side in forms], len(i))
        self._has_first_vertex = np.tile(i == 0, len(forms))

    def through_first_vertex(self) -> tuple[Integers, Integers, Integers]:
        return self._rows(np.flatnonzero(self._has_first_vertex))

    def violated(self, values: Reals) -> tuple[Integers, Integers, Integers]:
        excess = (self.signs * values[self.columns]).sum(axis=1) - self.sides
        rows = np.flatnonzero(excess > VIOLATION)
        return self._rows(rows[np.argsort(-excess[rows], kind="stable")[:ROWS_PER_ROUND]])

    def _rows(self, rows: Integers) -> tuple[Integers, Integers, Integers]:
        return self.columns[rows], self.signs[rows], self.sides[rows]


def linear_ordering(n: int, seed: int) -> tuple[Integers, Triangles]:
    """The gain of putting i before j, from a matrix of uniform weights. The 3-cycle rows make x an order."""
    weights = np.random.default_rng(seed).integers(0, 100, (n, n))
    return (weights - weights.T)[np.triu_indices(n, 1)], Triangles(n, [((1, 1, -1), 1), ((-1, -1, 1), 0)])


def max_cut(n: int, seed: int) -> tuple[Integers, Triangles]:
    """A complete graph with weights from -10 to 10. The rows through one vertex make x a cut; the others are cuts."""
    weights = np.random.default_rng(seed).integers(-10, 11, n * (n - 1) // 2)
    return weights, Triangles(n, [((1, 1, 1), 2), ((1, -1, -1), 0), ((-1, 1, -1), 0), ((-1, -1, 1), 0)])
