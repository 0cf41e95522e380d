"""Arrays of variables. NumPy on the values of a point is the referee for each operation on the variables."""

import importlib
import itertools
import subprocess
import sys

import numpy as np
import pandas as pd
import pytest
import scipy.optimize
import scipy.sparse

import facetcut

RNG = np.random.default_rng(1)
VALUES = RNG.integers(1, 9, (3, 4)).astype(float)
LEFT, RIGHT = RNG.integers(-2, 3, (5, 3)), RNG.integers(-2, 3, (4, 2))

OPERATIONS = [
    lambda x: x[1],
    lambda x: x[1, 2],
    lambda x: x[[0, 2], 1:],
    lambda x: x[VALUES > 4],
    lambda x: x[VALUES > 99],
    lambda x: x[:, None, ::-1].T,
    lambda x: 1 - 2 * x / 4 + x[0] - x[:, :1],
    lambda x: -x * VALUES[0] + VALUES,
    lambda x: VALUES - x[0, 0],
    lambda x: VALUES * x[0, 0] + x,
    lambda x: x[0, 0] * VALUES - x,
    lambda x: x[0, 0] - x,
    lambda x: x + [x[0, 0], 1, x[1, 1], 2 * x[2, 2]],
    lambda x: x.sum(),
    lambda x: x.sum(axis=0),
    lambda x: np.sum(x, axis=-1, keepdims=True),
    lambda x: x.reshape(2, 3, 2).sum((0, 2)),
    lambda x: x[:0].sum(0),
    lambda x: sum(x),
    lambda x: LEFT @ x,
    lambda x: LEFT @ x[:, 0],
    lambda x: LEFT[0] @ x,
    lambda x: LEFT[0] @ x[:, 0],
    lambda x: LEFT.tolist() @ x,
    lambda x: (x + 1) @ RIGHT,
    lambda x: x[0] @ RIGHT,
    lambda x: x @ RIGHT[:, 0],
    lambda x: np.zeros((2, 3)) @ x,
    lambda x: np.zeros((0, 3)) @ x,
    lambda x: np.dot(LEFT, x).dot(RIGHT),
    lambda x: scipy.sparse.csr_matrix(LEFT) @ x,
    lambda x: scipy.sparse.coo_array(LEFT) @ x[:, 1],
    lambda x: scipy.sparse.csr_array(LEFT[0]) @ x,
    lambda x: x @ scipy.sparse.csc_array(RIGHT),
    lambda x: np.triu(x, 1) + np.tril(x, -1),
    lambda x: np.diag(x[0]),
    lambda x: np.roll(x, 1, axis=1).diagonal(1),
    lambda x: np.trace(x),
    lambda x: np.cumsum(x, axis=1),
    lambda x: np.where(VALUES > 4, x, 1 - x),
    lambda x: np.concatenate([x, 2 * x, VALUES]),
    lambda x: np.stack([x[0], x[2]], axis=1),
    lambda x: np.einsum("ij,jk->k", x, RIGHT),
    lambda x: np.multiply(VALUES, np.add(x, 1)),
    lambda x: np.asarray(x)[1:],
]


@pytest.fixture(scope="module")
def fixed():
    model = facetcut.Model()
    x = model.reals(VALUES.shape, "x", lower=VALUES, upper=VALUES)
    return x, model.solve()


@pytest.mark.parametrize("operation", OPERATIONS)
def test_an_operation_on_variables_is_numpys_on_their_values(fixed, operation):
    x, result = fixed
    found, expected = result[operation(x)], operation(VALUES)
    assert np.shape(found) == np.shape(expected) and np.allclose(found, expected)


@pytest.mark.parametrize("seed", range(5))
def test_a_sparse_program_agrees_with_scipys_solver(seed):
    rng = np.random.default_rng(seed)
    matrix = scipy.sparse.random_array((12, 15), density=0.3, rng=rng, format="csr")
    costs, sides = rng.integers(1, 20, 15), np.where(np.arange(12) == 3, np.inf, rng.uniform(1, 3, 12))
    model = facetcut.Model()
    x = model.integers(15, upper=3)
    assert model.add(matrix @ x <= sides).tolist() == list(range(12))
    model.maximize(costs @ x)
    expected = scipy.optimize.milp(
        -costs, integrality=1, bounds=(0, 3), constraints=(matrix, -np.inf, sides), options={"mip_rel_gap": 0}
    )
    result = model.solve()
    assert result.objective == pytest.approx(-expected.fun) == costs @ result[x]


def test_blocks_of_rows_state_what_was_compared():
    model = facetcut.Model()
    x, y = model.binaries(2, "x"), model.integer("y")
    sides = np.array([3, 4])
    blocks = [sides >= x, x == y, y <= sides, sides * y >= x, (x + 1).between(0, sides), pd.Series(sides) * x <= 1]
    assert [repr(block[-1]) for block in blocks] == [
        "x[1] <= 4",
        "x[1] - y = 0",
        "y <= 4",
        "-x[1] + 4 y >= 0",
        "-1 <= x[1] <= 3",
        "4 x[1] <= 1",
    ]
    model.add(x[:, None] + x <= 1, "pair")
    assert model.add((var >= 0 for var in x), "sign") == [4, 5]
    assert model.row_names() == ["pair[0,0]", "pair[0,1]", "pair[1,0]", "pair[1,1]", "sign[0]", "sign[1]"]
    assert repr(2 * x) == "Array([2 x[0], 2 x[1]])" and model.variable("x") is x and model.variable("x[1]").index == 1


def test_a_mask_leaves_zeros_and_a_solution_can_be_an_array():
    n, rng = 6, np.random.default_rng(2)
    weights, above = rng.integers(0, 9, (n, n)) * (1 - np.eye(n)), np.triu(np.ones((n, n)), 1)
    model = facetcut.Model()
    x = model.binaries((n, n), "x", where=above)
    before = x + (above - x).T
    model.maximize((weights * before).sum())
    i, j, k = np.array(list(itertools.permutations(range(n), 3))).T
    orders = [np.less.outer(ranks, ranks) for ranks in itertools.permutations(range(n))]
    best = max(orders, key=lambda order: (weights * order).sum())

    def transitive(point):
        assert point.variables["x"] is x and point.model is model and len(point.values) == 15
        assert np.array_equal(np.asarray(point), point[x][above > 0])
        return before[i, j] + before[j, k] + before[k, i] <= 2

    assert model.solve(lazy_constraints=[transitive]).objective == (weights * best).sum()
    assert facetcut.verify("mip", model, result={before: best}).objective == (weights * best).sum()


def test_values_come_in_the_shape_of_the_key(fixed):
    x, result = fixed
    assert result[{"a": x[0, 0], "b": [x[0, 1], (x[0, 2] + 1,)]}] == {
        "a": VALUES[0, 0],
        "b": [VALUES[0, 1], [VALUES[0, 2] + 1]],
    }
    assert result["x[2,1]"] == VALUES[2, 1] and result[facetcut.array(var for var in x[1])].tolist() == list(VALUES[1])


def test_mistakes_with_arrays_are_refused(fixed):
    x, result = fixed
    model = facetcut.Model()
    y = model.binaries(4, "y")
    cases = [
        (TypeError, "unsupported operand", lambda: x * x),
        (TypeError, "unsupported operand", lambda: x @ x.T),
        (TypeError, "unsupported operand", lambda: scipy.sparse.csr_matrix(LEFT) * x),
        (TypeError, "between", lambda: 0 <= x <= 1),
        (TypeError, "no linear constraint", lambda: x != 1),
        (TypeError, "point.values", lambda: result[np.arange(2)]),
        (TypeError, "is no variable", lambda: model.set_bounds(2 * y, 0, 1)),
        (ValueError, r"\(3, 4\) @ \(5, 3\)", lambda: x @ LEFT),
        (ValueError, "broadcast", lambda: x <= LEFT),
        (ValueError, "another model", lambda: x + y),
        (ValueError, "another model", lambda: model.add(x <= 1)),
        (ValueError, "another model", lambda: result[y]),
        (ValueError, "already has", lambda: model.reals(2, "y")),
    ]
    for exception, message, mistake in cases:
        with pytest.raises(exception, match=message):
            mistake()
    assert len(model.variables()) == 4 and not model.rows()


def test_all_else_works_without_numpy():
    script = """
import pickle, sys
sys.modules.update(numpy=None, scipy=None, pulp=None, pandas=None)
from facetcut import *
model = Model()
x = [model.binary() for _ in range(3)]
model.maximize(sum(x))
model.set_bounds(x[0], 0, 0)
result = model.solve(lazy_constraints=[lambda point: sum(x) <= 1], heuristics=[lambda point: {x[1]: 1}])
assert pickle.loads(pickle.dumps(result))[x] == [0, 1, 0]
"""
    subprocess.run([sys.executable, "-c", script], check=True)


def test_our_side_of_the_race_agrees_with_brute_force(repository, monkeypatch):
    monkeypatch.syspath_prepend(repository / "scripts/callback_race")
    studies, ours = map(importlib.import_module, ["studies", "with_facetcut"])
    i, j = np.triu_indices(7, 1)
    ranks, sides = np.array(list(itertools.permutations(range(7)))), np.array(list(np.ndindex((2,) * 7)))
    for name, solutions in [("linear_ordering", ranks[:, i] < ranks[:, j]), ("max_cut", sides[:, i] != sides[:, j])]:
        weights, triangles = getattr(studies, name)(7, seed=1)
        assert getattr(ours, name)(weights, triangles)[0] == (solutions @ weights).max()
