"""Plain functions as plug-ins of the built-in problems."""

import itertools
import re
import runpy

import networkx as nx
import pytest

import facetcut


def labelings(graph):
    for order in itertools.permutations(graph):
        labels = {v: label for label, v in enumerate(order, 1)}
        yield sum(min(labels[u], labels[v]) for u, v in graph.edges), labels


@pytest.fixture
def pentagon(repository):
    return runpy.run_path(str(repository / "crates/python/examples/pentagons.py"))["pentagon"]


def test_the_tutorials_family_is_valid_and_raises_the_bound(pentagon):
    audit = facetcut.audit("slabel", separators=[pentagon])
    assert len(audit.families) > 1 and all(family.validity == "valid" for family in audit.families)
    graph = nx.petersen_graph()
    profile = facetcut.root("slabel", graph, method="f2", cuts=["triangle"], separators=[pentagon], ablate=True)
    family = next(family for family in profile.families if family.name == "pentagon")
    assert family.bound_without == pytest.approx(profile.lp_bound) and profile.bound > profile.lp_bound + 0.5
    assert facetcut.solve("slabel", graph, separators=[pentagon]).objective == facetcut.solve("slabel", graph).objective


def test_the_manual_runs_from_top_to_bottom_and_shows_the_example(repository):
    blocks = re.findall(r"```python\n(.*?)```", (repository / "docs/python.md").read_text(), re.DOTALL)
    example = (repository / "crates/python/examples/pentagons.py").read_text()
    assert any(example[example.index("@cache") : example.index("\n\nif __name__")] in block for block in blocks)
    exec("\n".join(blocks), {})  # noqa: S102


@pytest.mark.parametrize("page", ["python-models.md", "python-plugins.md"])
def test_a_page_runs_from_top_to_bottom(repository, page, tmp_path, monkeypatch):
    blocks = re.findall(r"```python\n(.*?)```", (repository / "docs" / page).read_text("utf-8"), re.DOTALL)
    monkeypatch.chdir(tmp_path)
    assert blocks
    exec("\n".join(blocks), {})  # noqa: S102


def test_the_readme_family_is_valid_and_lifts_the_bound(repository):
    (block,) = re.findall(r"```python\n(.*?)```", (repository / "README.md").read_text(), re.DOTALL)
    names = {}
    exec(block, names)  # noqa: S102
    assert names["audit"].valid and names["profile"].bound > names["profile"].lp_bound + 0.5


def test_an_invalid_family_is_caught_by_an_audit_and_in_a_real_run():
    def eager(point):
        variables = point.variables
        return variables.chosen(variables.vertices[-1], 1) >= 1

    audit = facetcut.audit("slabel", separators=[eager], method="prefix")
    assert not audit.valid and audit.families[0].counterexample.shrunk
    graph = nx.relabel_nodes(nx.petersen_graph(), lambda v: (v, "x"))
    optimum = facetcut.solve("slabel", graph).solution
    checked = facetcut.solve("slabel", graph, method="f2", separators=[eager], check_against=optimum)
    assert optimum["labels"][9, "x"] != 1 and checked.lost.plugin == "eager"


@pytest.mark.parametrize("method", ["auto", "f2", "f2vb"])
@pytest.mark.parametrize("graph", [nx.cycle_graph(6), nx.wheel_graph(6), nx.grid_2d_graph(2, 3)])
def test_a_lazy_constraint_that_breaks_the_symmetry_of_a_labeling(graph, method):
    for first, second in itertools.combinations(graph, 2):

        def pinned(point, first=first, second=second):
            return [point.variables.has_label(first, 2) == 1, point.variables.has_label(second, 1) == 1]

        best = min(value for value, labels in labelings(graph) if (labels[first], labels[second]) == (2, 1))
        result = facetcut.solve("slabel", graph, method=method, lazy_constraints=[pinned])
        assert (result.objective, result.solution["labels"][second]) == (best, 1)


@pytest.mark.parametrize("order", [1, -1])
def test_a_lazy_constraint_on_a_mapping_whichever_graph_is_larger(order):
    first, second = [nx.wheel_graph("abcde"), nx.path_graph(5)][::order]
    mappings = [dict(zip(first, images, strict=True)) for images in itertools.permutations(second)]
    for edge, image in itertools.product(list(first.edges)[::3], second.edges):

        def pinned(point, edge=edge, image=image):
            return [point.variables.maps(edge[0], image[0]) >= 1, point.variables.maps_edge(edge, image) >= 1]

        fitting = [f for f in mappings if (f[edge[0]], f[edge[1]]) == image]
        best = max(sum(second.has_edge(f[u], f[v]) for u, v in first.edges) for f in fitting)
        result = facetcut.solve("mces", first, second, lazy_constraints=[pinned])
        assert result.objective == best and result.solution["mapping"] in fitting


def test_slack_never_passes_for_a_lazy_row_being_met():
    def spare_first_edge(point):
        return point.variables.pays((0, 1), 1) <= 0

    star = nx.star_graph(4)
    best = min(value for value, labels in labelings(star) if 1 not in (labels[0], labels[1]))
    assert facetcut.solve("slabel", star, lazy_constraints=[spare_first_edge]).objective == best
    with pytest.raises(ValueError, match="only through slack"):
        facetcut.solve("slabel", star, method="f2", lazy_constraints=[spare_first_edge])


def test_a_model_with_only_the_colours_of_an_optimum_takes_no_lazy_rows():
    with pytest.raises(ValueError, match="only the labels that an optimum needs"):
        facetcut.solve("sum-coloring", nx.complete_bipartite_graph(2, 3), lazy_constraints=[lambda _: None])


def test_other_problems_have_their_variables_by_name():
    def without_odd_positions(point):
        return facetcut.sum(point.variables[f"x[{position}]"] for position in (1, 3, 5)) <= 0

    result = facetcut.solve("stable-set", nx.cycle_graph("abcdef"), lazy_constraints=[without_odd_positions])
    assert result.solution == {"vertices": ["b", "d", "f"]}

    square = [(1, 2, 1), (2, 3, 1), (3, 4, 1), (1, 4, 1), (1, 3, 5), (2, 4, 7)]
    assert facetcut.solve("tsp", square, lazy_constraints=[lambda p: p.variables["x[1,3]"] >= 1]).objective == 14
    assert (
        facetcut.solve("spanning-tree", square, lazy_constraints=[lambda p: p.variables["x[2,4]"] >= 1]).objective == 9
    )


def test_a_coloring_within_a_limit_is_worth_its_colours_with_a_plug_in_too():
    result = facetcut.solve("coloring", nx.cycle_graph(5), colors=3, separators=[lambda _: None])
    assert (result.status, result.objective, result.bound) == ("feasible", 3, 2)


def test_a_heuristic_speaks_in_the_problems_own_terms():
    graph = nx.relabel_nodes(nx.gnm_random_graph(7, 12, seed=3), lambda v: (v, v))
    value, labels = min((pair for pair in labelings(graph) if pair[1][0, 0] == 4), key=lambda pair: pair[0])

    def oracle(_point):
        return {"labels": labels}

    def pinned(point):
        return point.variables.has_label((0, 0), 4) == 1

    profile = facetcut.root("slabel", graph, method="f2", lazy_constraints=[pinned], heuristics=[oracle], rounds=0)
    assert profile.best == value
    with pytest.warns(UserWarning, match="has no label"):
        facetcut.root("slabel", graph, heuristics=[lambda _: {"labels": {}}])


def test_misuse_of_the_variables_is_an_exception():
    def triangle(_point):
        return None

    cases = [
        (KeyError, "no vertex 99", lambda point: point.variables.chosen(99, 1) >= 0),
        (KeyError, "no edge", lambda point: point.variables.uncovered((0, 2), 1) >= 0),
        (IndexError, "not from 1 to 10", lambda point: point.variables.has_label(0, 0) >= 0),
        (KeyError, "no variable 'w'", lambda point: point.variables["w"] >= 0),
        (TypeError, "no constraint", lambda _: [True]),
        (ValueError, "another model", lambda _: facetcut.Model().binary() <= 0),
        (ValueError, "already has a family 'triangle'", triangle),
    ]
    for exception, message, function in cases:
        with pytest.raises(exception, match=message):
            facetcut.root("slabel", nx.petersen_graph(), method="f2", separators=[function])
