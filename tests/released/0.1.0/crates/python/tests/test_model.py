"""A user's own model."""

import itertools
import random

import networkx as nx
import numpy as np
import pytest

import facetcut


def dot(weights, values):
    return sum(weight * value for weight, value in zip(weights, values, strict=True))


@pytest.mark.parametrize("seed", range(20))
def test_a_random_model_agrees_with_brute_force(seed):
    rng = random.Random(seed)
    costs, *rows = [[rng.randint(-5, 9) for _ in range(6)] for _ in range(4)]
    model = facetcut.Model()
    x = [model.integer(upper=2) for _ in costs]
    model.add(dot(rows[0], x) <= 11)
    model.add(3 - dot(rows[1], x) / 2 >= -2)
    model.add(dot(rows[2], x).between(1, 9))
    model.maximize(dot(costs, x) + 0.5)
    points = itertools.product(range(3), repeat=6)
    fitting = [p for p in points if dot(rows[0], p) <= 11 and dot(rows[1], p) <= 10 and 1 <= dot(rows[2], p) <= 9]
    result = model.solve(threads=1 + seed % 2)
    assert result.objective == max(dot(costs, p) for p in fitting) + 0.5 == result[dot(costs, x) + 0.5]
    assert tuple(result[var] for var in x) in fitting


def test_statuses_relaxation_and_solving_again():
    model = facetcut.Model()
    x, y = model.integer("x"), model.continuous("y", upper=0.25)
    model.maximize(x + y)
    assert model.solve().status == "unbounded"
    model.add(2 * x <= 7, name="cap")
    assert (model.solve().solution, model.solve(relax=True).objective) == ({"values": {"x": 3, "y": 0.25}}, 3.75)
    model.add(x == 8 * y + 1.5 + 2)
    with pytest.raises(ValueError, match="infeasible"):
        model.solve()[x]


def test_a_gub_takes_exactly_one():
    model = facetcut.Model()
    x = [model.binary() for _ in range(3)]
    model.add_gub(x)
    model.minimize(dot([4, 2, 3], x))
    assert model.solve().solution == {"values": {"x1": 1}}


def test_expressions_print_and_mix_with_numpy():
    model = facetcut.Model()
    x, y = model.binary("x"), model.binary("y")
    assert [repr(item) for item in [x, 2 * x - y - 3, 1 - x + x, x + 1 <= 2 * y, np.float64(2) * x >= 1]] == [
        "x",
        "2 x - y - 3",
        "1",
        "x - 2 y <= -1",
        "2 x >= 1",
    ]
    assert repr(np.array([1, 2]) @ np.array([x, y], dtype=object)) == "x + 2 y"
    assert repr(np.int64(1) <= x + y) == "x + y >= 1"
    assert {x: 1, y: 2}[model.variables()[1]] == 2 and [x, y].index(y) == 1


def test_mistakes_are_refused_and_never_misread():
    model, other = facetcut.Model(), facetcut.Model()
    x, stranger = model.binary("x"), other.binary("x")
    cases = [
        (TypeError, "between", lambda: 0 <= x <= 1),
        (TypeError, "point\\[x\\]", lambda: bool(x == 1)),
        (TypeError, "chain", lambda: model.add(x == model.binary() == model.binary())),
        (TypeError, "unsupported operand", lambda: x * x),
        (TypeError, "not supported", lambda: x < 1),
        (TypeError, "Constraint", lambda: model.add(sum([]) <= 1)),
        (ValueError, "another model", lambda: x + stranger),
        (ValueError, "another model", lambda: model.add(stranger <= 1)),
        (ValueError, "another model", lambda: model.minimize(stranger)),
        (ValueError, "another model", lambda: model.add_gub([x, stranger])),
        (ValueError, "another model", lambda: model.solve()[stranger]),
        (ValueError, "already has a variable", lambda: model.binary("x")),
        (ValueError, "not a finite number", lambda: (other.add(stranger * float("nan") <= 1), other.solve())),
    ]
    for exception, message, mistake in cases:
        with pytest.raises(exception, match=message):
            mistake()


def stable_sets_of_a_pentagon():
    model = facetcut.Model()
    x = [model.binary() for _ in range(5)]
    for v in range(5):
        model.add(x[v - 1] + x[v] <= 1)
    model.maximize(facetcut.sum(x))
    return model, x


def test_a_separator_closes_the_gap_and_an_audit_judges_it():
    model, x = stable_sets_of_a_pentagon()

    def hole(point):
        if point[facetcut.sum(x)] > 2:
            yield facetcut.sum(x) <= 2

    profile = model.root(cuts="none", separators=[hole])
    assert (profile.lp_bound, profile.bound) == pytest.approx((2.5, 2)) and profile.families[0].name == "hole"
    audit = model.audit(separators=[hole, lambda _: facetcut.sum(x) <= 1])
    assert [(family.validity, family.facets) for family in audit.families] == [("valid", 1), ("invalid", 0)]
    assert not audit.valid and len(audit.families[1].counterexample.values) == 2


@pytest.mark.parametrize("seed", range(6))
def test_lazy_subtour_rows_give_the_shortest_tour(seed):
    rng = random.Random(seed)
    lengths = {(u, v): rng.randint(1, 9) + 30 * (u // 4 != v // 4) for u, v in itertools.combinations(range(8), 2)}
    model = facetcut.Model()
    x = {edge: model.binary() for edge in lengths}
    for city in range(8):
        model.add(facetcut.sum(var for edge, var in x.items() if city in edge) == 2)
    model.minimize(facetcut.sum(lengths[edge] * x[edge] for edge in x))

    def subtours(point):
        for part in nx.connected_components(nx.Graph([edge for edge in x if point[x[edge]] > 0.5])):
            if len(part) < 8:
                yield facetcut.sum(x[edge] for edge in itertools.combinations(sorted(part), 2)) <= len(part) - 1

    tours = (itertools.pairwise((0, *order, 0)) for order in itertools.permutations(range(1, 8)))
    shortest = min(sum(lengths[min(step), max(step)] for step in tour) for tour in tours)
    assert (
        model.solve().objective < model.solve(lazy_constraints=[subtours], threads=1 + seed % 2).objective == shortest
    )


def test_a_lazy_row_stops_a_ray_far_out():
    model = facetcut.Model()
    x = model.continuous()
    model.maximize(x)
    assert model.solve(lazy_constraints=[lambda _: x <= 2e13]).objective == 2e13


def test_a_heuristics_solution_counts_and_an_invalid_one_does_not():
    model, x = stable_sets_of_a_pentagon()

    def guess(_point):
        yield dict.fromkeys(x, 1)
        yield {x[1]: 1, x[3]: np.int64(1)}

    with pytest.warns(UserWarning, match="guess offered a candidate that was dropped: row 1 is violated"):
        result = model.solve(heuristics=[guess], cuts="none")
    assert [result[var] for var in x] == [0, 1, 0, 1, 0]
    assert next(plugin.added for plugin in result.plugins if plugin.name == "guess") == 1
