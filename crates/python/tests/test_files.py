"""Models and results on their way to files, pickles and pandas."""

import copy
import json
import pickle

import networkx as nx
import numpy as np
import pandas as pd
import pytest

import facetcut


def mixed_model():
    """Its optimum, 16.25, has n = 3, the second choice, and f = -0.25."""
    model = facetcut.Model("mixed")
    model.n, free = model.integer("n", -2, 7), model.continuous("f", -np.inf)
    model.x = model.binaries(3, "x")
    model.add((model.n + 2 * free).between(2.5, 4), "range")
    model.add_gub(model.x[::-1])
    model.add(2 * model.n <= np.array([1, 7, 5]) @ model.x)
    model.set_priority(model.x, [3, 2, 1])
    model.maximize(4 * model.n - free + model.x[2] + 4)
    return model


@pytest.mark.parametrize("name", ["m.mps", "m.lp", "m.mps.gz", "M.LP.GZ"])
def test_a_model_survives_its_file(tmp_path, name):
    mixed_model().write(tmp_path / name)
    model = facetcut.Model.read(tmp_path / name)
    result = model.solve()
    assert (result.objective, result[model.variable("n")], model.get_objective()[0]) == (16.25, 3, "maximize")
    model.add(model.variable("n") <= 2)
    assert model.solve().objective == 12.75


def test_a_file_that_would_be_wrong_is_not_written(tmp_path):
    model = mixed_model()
    with pytest.raises(ValueError, match=r"must end in \.mps or \.lp"):
        model.write(tmp_path / "m.txt")
    model.add(model.n * np.nan <= 1, "bad")
    with pytest.raises(ValueError, match="bad holds a value that is not a finite number"):
        model.write(tmp_path / "m.mps")
    assert not list(tmp_path.iterdir())
    with pytest.raises(facetcut.InputError, match="cannot read it"):
        facetcut.Model.read(tmp_path / "m.mps")


@pytest.mark.parametrize("clone", [lambda given: pickle.loads(pickle.dumps(given)), copy.deepcopy])
def test_a_clone_keeps_its_variables_together_and_apart_from_the_original(clone):
    original = mixed_model()
    model, weights, row, block = clone((original, {original.n: 2}, original.n + 1 <= 3, original.x[:1] <= 0))
    assert pickle.dumps(model._store) == pickle.dumps(original._store) and weights[model.n] == 2
    model.add([row, block])
    assert (model.solve().objective, original.solve().objective) == (12.75, 16.25)
    with pytest.raises(ValueError, match="another model"):
        copy.copy(original).add(original.n <= 1)


def test_a_pickled_result_answers_for_the_original_variables():
    model = mixed_model()
    for result in [model.solve(), model.root(), model.audit(inequalities=[model.n <= 3])]:
        loaded = pickle.loads(pickle.dumps(result))
        assert (repr(loaded), loaded.to_json()) == (repr(result), result.to_json())
    result, profile = pickle.loads(pickle.dumps([model.solve(), model.root()]))
    assert result[model.x].tolist() == [0, 1, 0] and profile.point[model.x.sum()] == pytest.approx(1)
    assert result.figures() and result.plugins.to_csv().startswith("plug-in,")
    with pytest.raises(ValueError, match="another model"):
        result[facetcut.Model().binary("stranger")]


def test_tables_are_records_for_pandas():
    graphs = [nx.petersen_graph(), nx.octahedral_graph()]
    profiles = facetcut.root("slabel", *graphs, method="f2", cuts=["triangle"], ablate=True, best=[46, 26])
    frame = pd.DataFrame(profiles.table)
    assert frame["best"].tolist() == [46, 26] and frame["bound"].mean() == pytest.approx(profiles.means.bound)
    assert "\\toprule" in profiles.table.to_latex() and len(pickle.loads(pickle.dumps(profiles))) == 2
    profile = profiles[1]
    assert pd.DataFrame(profile.rounds)["bound"].iloc[[0, -1]].tolist() == [profile.lp_bound, profile.bound]
    assert pd.DataFrame(profile.families).set_index("name").loc["triangle", "bound_alone"] == pytest.approx(26)
    results = [facetcut.solve("slabel", graph, method="f2") for graph in graphs]
    assert pd.DataFrame(result.record() for result in results)["objective"].tolist()[1] == 26
    assert pd.DataFrame(results[0].plugins).to_dict("records") == json.loads(results[0].to_json())["plugins"]


def test_several_models_are_told_apart():
    models = [mixed_model(), mixed_model()]
    profiles = facetcut.root("mip", *models, separators=[lambda point: point.model.n <= 3], cuts=[])
    assert [profile.instance for profile in profiles] == ["mixed", "mixed-2"]
    assert [profile.point[model.n] for profile, model in zip(profiles, models, strict=True)] == pytest.approx([3, 3])


def test_an_audit_takes_constraints_and_never_misreads_a_name():
    model = facetcut.Model()
    x = model.binaries(3, "x")
    model.add(x + np.roll(x, 1) <= 1)
    audit = model.audit(inequalities=[x.sum().between(1, 1.5), x >= 0])
    assert [(found.validity, found.facets) for found in audit.inequalities] == [
        ("invalid", 0),
        ("valid", 0),
        *[("valid", 1)] * 3,
    ]
    with pytest.raises(ValueError, match="ambiguous"):
        model.audit(inequalities=model.binary("1") + x[0] <= 1)


def test_an_audit_hands_over_its_solutions_and_cuts():
    graph = nx.cycle_graph(5)
    audit = facetcut.audit("stable-set", graph, cuts=["odd-hole"])
    stable_sets = [[], *nx.enumerate_all_cliques(nx.complement(graph))]
    assert sorted(map(sorted, audit.solutions())) == sorted(sorted(f"x[{v + 1}]" for v in s) for s in stable_sets)
    assert len(audit.solutions(limit=3)) == 3
    cuts = pd.DataFrame(pickle.loads(pickle.dumps(audit)).cuts)
    assert cuts[["family", "facet"]].to_numpy().tolist() == [["odd-hole", True]]
    assert cuts["inequality"][0] == "x[1] + x[2] + x[3] + x[4] + x[5] <= 2"
    with pytest.warns(UserWarning, match="no cut came from"):
        facetcut.audit("stable-set", graph, separators=[lambda _: None])


def test_export_and_verify(tmp_path):
    graph = nx.grid_2d_graph(3, 3)
    assert facetcut.export("slabel", graph, method="f2").solve().objective == 30
    result = facetcut.solve("slabel", graph)
    (tmp_path / "result.json").write_text(result.to_json())
    for claim in [result, result.solution, tmp_path / "result.json"]:
        assert facetcut.verify("slabel", graph, result=claim).objective == 30
    graph.add_edge((0, 0), (2, 2))
    verdict = facetcut.verify("slabel", graph, result=result)
    assert not verdict and "not 30" in verdict.cause
    model = mixed_model()
    assert facetcut.verify("mip", model, result=model.solve(relax=True)).objective > 16.25


def test_a_certificate_holds_for_its_own_model_alone(repository):
    file, proof = (repository / f"tests/samples/knapsack.{end}" for end in ("lp", "vipr"))
    model = facetcut.Model.read(file)
    for given in [file, model]:
        verdict = facetcut.check("mip", given, certificate=proof)
        assert verdict and verdict.objective == verdict.bound == 17
    model.maximize(model.variables()[0])
    assert not facetcut.check("mip", model, certificate=proof)
    with pytest.raises(ValueError, match="would replace an input"):
        facetcut.solve("mip", file, certificate=file)


def test_a_pickle_of_an_earlier_version_opens(repository):
    model, result = pickle.loads((repository / "tests/samples/model-1.pickle").read_bytes())
    assert model.solve().objective == result.objective == 16.25 and result[model.x].tolist() == [0, 1, 0]
