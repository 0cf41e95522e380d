"""Certified runs of a user's model, with the user's own cuts and lazy rows."""

from itertools import combinations

import networkx as nx
import pytest

import facetcut

GRAPH = nx.gnp_random_graph(16, 0.4, seed=3)
LARGEST_STABLE_SET = max(map(len, nx.find_cliques(nx.complement(GRAPH))))


def choice(edges):
    model = facetcut.Model()
    x = [model.binary(f"x{v}") for v in GRAPH]
    for u, v in edges:
        model.add(x[u] + x[v] <= 1)
    model.maximize(sum(x))
    return model, x


def test_a_separators_cuts_are_proved(tmp_path):
    model, x = choice(GRAPH.edges)

    def cliques(point):
        return [sum(x[v] for v in clique) <= 1 for clique in nx.find_cliques(GRAPH)]

    result = model.solve(cuts="none", separators=[cliques], certificate=tmp_path / "proof.gz", exact=True)
    assert result.objective == LARGEST_STABLE_SET and result.details["certified"]
    assert result.nodes < model.solve(cuts="none", exact=True).nodes
    verdict = facetcut.check("mip", model, certificate=tmp_path / "proof.gz")
    assert verdict and verdict.bound == LARGEST_STABLE_SET and verdict.lazy_rows == 0


def test_a_false_cut_is_reported_with_the_solution_that_it_cuts_off():
    model, x = choice(GRAPH.edges)

    def any_two(point):
        return [a + b + c <= 1 for a, b, c in combinations(x, 3)]

    with pytest.raises(RuntimeError, match=r"the cut .* <= 1 of any_two is false .* is [23] at the solution .*x"):
        model.solve(cuts="none", separators=[any_two], exact=True)


def test_lazy_rows_count_only_where_their_constraint_is_given(tmp_path):
    model, x = choice([])
    proof = tmp_path / "proof"

    def edges(point):
        return [x[u] + x[v] <= 1 for u, v in GRAPH.edges]

    assert model.solve(lazy_constraints=[edges], certificate=proof, exact=True).objective == LARGEST_STABLE_SET
    assert "rests on lazy rows" in facetcut.check("mip", model, certificate=proof, lazy_constraints=[edges]).cause
    verdict = facetcut.check("mip", model, certificate=proof, lazy_constraints=[edges], trust_lazy_rows=True)
    assert verdict.bound == LARGEST_STABLE_SET and f"valid if its {verdict.lazy_rows} lazy rows" in str(verdict)
    assert "lazy_edges_0 is no row" in facetcut.check("mip", model, certificate=proof).cause
    stricter = [edges, lambda point: [sum(x) <= 1]]
    assert "breaks the lazy row" in facetcut.check("mip", model, certificate=proof, lazy_constraints=stricter).cause


def test_a_proof_of_another_method_does_not_escape_the_lazy_constraints(tmp_path):
    path, proof = nx.path_graph(3), tmp_path / "proof"
    facetcut.solve("slabel", path, method="f1", certificate=proof)
    assert facetcut.check("slabel", path, certificate=proof)
    verdict = facetcut.check("slabel", path, certificate=proof, lazy_constraints=[lambda point: []])
    assert "another instance" in verdict.cause


def test_a_solution_that_only_floating_point_has_judged_is_valid_on_that_condition(tmp_path):
    model, proof = facetcut.Model(), tmp_path / "proof"
    x = model.continuous("x", 0, 1.0000001)
    model.maximize(x)
    model.solve(certificate=proof)
    verdict = facetcut.check("mip", model, certificate=proof, lazy_constraints=[lambda point: [x <= 1]])
    assert "valid if its solution meets all lazy rows exactly" in str(verdict)
