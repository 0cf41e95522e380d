"""Graphs as people hold them, and results in their own terms."""

import base64
import itertools
import json
import re
from xml.etree import ElementTree

import networkx as nx
import numpy as np
import pytest

import facetcut


def cost(graph, labels):
    return sum(min(labels[u], labels[v]) for u, v in graph.edges)


def test_a_graph_an_edge_list_and_a_path_give_the_papers_optimum(repository):
    grid = nx.grid_2d_graph(3, 3)
    path = repository / "instances/slabel/special/gridgraph3.txt"
    for given in [grid, list(grid.edges), iter(grid.edges), path, str(path)]:
        result = facetcut.solve("slabel", given, method="f2vb", time_limit=600)
        assert (result.status, result.objective, result.bound, result.gap) == ("optimal", 30, 30, 0)
    assert result.instance == "gridgraph3" and result.root.lp_bound == pytest.approx(29 + 2 / 3)


@pytest.mark.parametrize(
    "vertices",
    [
        [(0, 0), (0, 1), (1, 0), (1, 1)],
        [1, "1", 1.5, "1.5"],
        ['<a href="x">', "R&D", "Zürich\u2212", " padded "],
        ["line\nbreak", "nul\0", "", "\ufeff"],
        [frozenset({1}), object(), object(), b"bytes"],
    ],
)
def test_results_keep_the_users_own_vertices(vertices):
    graph = nx.path_graph(vertices[:3])
    graph.add_node(vertices[3])
    labels = facetcut.solve("slabel", graph).solution["labels"]
    assert all(found is own for found, own in zip(labels, vertices, strict=True))
    assert cost(graph, labels) == 2
    assert set(facetcut.solve("stable-set", graph).solution["vertices"]) == {vertices[0], *vertices[2:]}


def test_each_side_of_a_mapping_has_its_own_graphs_vertices():
    first, second = nx.cycle_graph([1, 2, 3, 4]), nx.path_graph(["4", "3", "2", "1", "0"])
    solution = facetcut.solve("mces", first, second).solution
    mapping, common = solution["mapping"], solution["common_edges"]
    assert len(common) == 3 and all(first.has_edge(u, v) and second.has_edge(mapping[u], mapping[v]) for u, v in common)
    pairs = facetcut.solve("subgraph-matching", nx.DiGraph([(1, 2)]), nx.DiGraph([("2", "1")])).solution["pairs"]
    assert sorted(pairs) == [(1, "2"), (2, "1")]


def test_weights_labels_and_options_reach_the_problem():
    graph = nx.gnm_random_graph(8, 20, seed=1)
    nx.set_edge_attributes(
        graph, {edge: np.float64(1 + 7 * i % 11 / 4) for i, edge in enumerate(graph.edges)}, "weight"
    )
    least = nx.minimum_spanning_tree(graph).size("weight")
    for given in [
        graph,
        list(graph.edges(data=True)),
        list(graph.edges(data="weight")),
        nx.get_edge_attributes(graph, "weight"),
    ]:
        tree = facetcut.solve("spanning-tree", given)
        assert tree.objective == least == graph.edge_subgraph(tree.solution["edges"]).size("weight")

    nx.set_node_attributes(graph, {v: 1 + v % 3 for v in graph}, "weight")
    assert facetcut.solve("clique", graph).objective == nx.max_weight_clique(graph)[1]
    assert facetcut.solve("clique", graph, ignore_weights=True).objective == nx.max_weight_clique(graph, None)[1]
    assert facetcut.solve("coloring", nx.cycle_graph(5), colors=2).status == "infeasible"

    water, ozone = nx.path_graph(3), nx.path_graph(3)
    nx.set_node_attributes(water, dict(enumerate("HOH")), "element")
    nx.set_node_attributes(ozone, "O", "element")
    with pytest.warns(UserWarning, match="vertex labels"):
        assert facetcut.solve("mces", water, ozone).objective == 0
    assert facetcut.solve("mces", water, ozone, ignore_labels=True).objective == 2


def test_an_array_of_edges_is_an_edge_list():
    assert facetcut.solve("slabel", np.array(list(itertools.combinations(range(4), 2)))).objective == 10


def test_the_rules_for_files_hold_for_graphs_too():
    with pytest.warns(UserWarning, match="dropped 1 repeated edge and 1 loop"):
        assert facetcut.solve("slabel", nx.MultiGraph([(1, 2), (2, 1), (2, 2)])).objective == 1
    with pytest.raises(facetcut.InputError, match="has no weight"):
        facetcut.solve("spanning-tree", [(1, 2, 5), (2, 3)])


def test_bad_calls_name_their_cause(tmp_path, hard_graph):
    (tmp_path / "bad.col").write_text("p edge 3 1\ne 1 x\n")
    edge = [(1, 2)]
    cases = [
        (facetcut.InputError, r"bad\.col:2: `x` is no vertex", ["slabel", tmp_path / "bad.col"], {}),
        (facetcut.InputError, "cannot read it", ["slabel", tmp_path / "missing"], {}),
        (facetcut.TooLargeError, "memory limit", ["slabel", hard_graph], {"method": "f2", "memory_limit": 10}),
        (ValueError, "did you mean 'slabel'", ["slable", edge], {}),
        (ValueError, "did you mean 'prefix'", ["slabel", edge], {"method": "prefx"}),
        (ValueError, "did you mean 'triangle'", ["slabel", edge], {"cuts": ["triangles"]}),
        (ValueError, "has no option 'timelimit'", ["slabel", edge], {"timelimit": 5}),
        (ValueError, "time_limit must be", ["slabel", edge], {"time_limit": float("nan")}),
        (ValueError, "and 0 were given", ["slabel"], {}),
        (ValueError, "and 2 were given", ["slabel", edge, edge], {}),
        (ValueError, "only input", ["slabel", facetcut.Model()], {}),
        (ValueError, "has no option 'relax'", ["slabel", edge], {"relax": False}),
        (TypeError, "an edge is", ["slabel", ["ab", "bc"]], {}),
        (TypeError, "adjacency lists", ["slabel", {"a": ["b"]}], {}),
        (TypeError, "adjacency matrix", ["slabel", np.ones((3, 3))], {}),
        (TypeError, "the dictionary itself", ["slabel", {(1, 2): 5}.items()], {}),
        (TypeError, "belongs in `separators`", ["slabel", edge], {"cuts": [print]}),
    ]
    for exception, message, arguments, keywords in cases:
        with pytest.raises(exception, match=message):
            facetcut.solve(*arguments, **keywords)


def test_results_have_the_fields_of_the_json():
    graph = nx.petersen_graph()
    results = [
        facetcut.solve("slabel", graph, method="f2"),
        facetcut.root("slabel", graph, method="prefix", ablate=True),
        facetcut.audit("stable-set", nx.cycle_graph(5), inequalities=["x[1] + x[2] + x[3] + x[4] + x[5] <= 2"]),
    ]
    for result in results:
        fields = json.loads(result.to_json())
        declared = {name for kind in type(result).__mro__ for name in vars(kind).get("__annotations__", {})}
        assert set(fields) == declared - {"details", "lost"}
        assert all(getattr(result, key) == value for key, value in fields.items() if isinstance(value, str | float))
    assert results[1].rounds[0].bound == results[1].lp_bound < results[1].families[-1].bound_alone
    assert results[2].inequalities[0].facets == 1


def test_a_notebook_shows_the_plots_and_a_name_stays_text():
    graph = nx.relabel_nodes(nx.petersen_graph(), {0: "<script>"})
    for result in [facetcut.solve("slabel", graph, method="prefix"), facetcut.root("slabel", graph)]:
        shown = result._repr_html_()
        images = [base64.b64decode(data).decode() for data in re.findall(r'base64,([^"]+)"', shown)]
        assert images == list(result.figures().values()) and "bound-by-time.svg" in result.figures()
        assert all(ElementTree.fromstring(image).tag.endswith("svg") for image in images)
        assert "<script>" not in shown + result.to_html() and result.to_html().startswith("<!DOCTYPE html>")


def test_the_log_goes_to_pythons_standard_error_only_on_request(capsys):
    facetcut.solve("slabel", nx.petersen_graph(), method="f2")
    assert capsys.readouterr() == ("", "")
    facetcut.solve("slabel", nx.petersen_graph(), method="f2", verbose=True)
    assert "incumbent" in capsys.readouterr().err
