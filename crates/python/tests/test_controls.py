"""The engine's controls, and the duals of a linear program."""

import pickle

import networkx as nx
import numpy as np
import pandas as pd
import pytest
import scipy.optimize

import facetcut


def stable_sets(graph):
    model = facetcut.Model()
    model.x = model.binaries(len(graph))
    model.add(model.x[np.array(graph.edges)].sum(axis=1) <= 1)
    model.maximize(model.x.sum())
    return model


GRAPH = nx.random_regular_graph(5, 30, seed=1)
OPTIMUM = nx.max_weight_clique(nx.complement(GRAPH), None)[1]


@pytest.mark.parametrize("seed", range(5))
def test_duals_and_reduced_costs_agree_with_scipys(seed):
    rng = np.random.default_rng(seed)
    matrix, sides, costs = rng.uniform(0, 1, (5, 9)), rng.uniform(2, 3, 5), rng.uniform(0, 1, 9)
    model = facetcut.Model()
    x = model.binaries(9)
    model.add(x.sum() >= 0)
    rows = model.add(matrix @ x <= sides, "room")
    model.maximize(costs @ x)
    expected = scipy.optimize.linprog(-costs, matrix, sides, bounds=(0, 1))
    result = pickle.loads(pickle.dumps(model.solve(relax=True)))
    assert result.duals[rows] == pytest.approx(-expected.ineqlin.marginals) and result.duals[0] == 0
    assert result.reduced_costs[x] == pytest.approx(-expected.lower.marginals - expected.upper.marginals)
    assert result.duals["room[2]"] == result.duals[3] and result.reduced_costs[x[4]] == result.reduced_costs[4]
    assert model.solve().duals is None


def test_a_gap_a_cutoff_and_a_start():
    model = stable_sets(GRAPH)
    near = model.solve(gap=0.5, cuts=[])
    assert near.status == "gap_limit" and near.objective <= OPTIMUM <= near.bound and 0 < near.gap <= 0.5
    assert model.solve(cutoff=OPTIMUM).status == "infeasible"
    best = model.solve(cutoff=OPTIMUM - 1)
    for start in [best, {model.x: best[model.x]}]:
        assert model.solve(start=start, node_limit=0, set={"heuristics": False}).objective == OPTIMUM
    with pytest.raises(ValueError, match="row 1 is violated"):
        model.solve(start={model.x: 1})
    with pytest.raises(ValueError, match="breaks the lazy row"):
        model.solve(start=best, lazy_constraints=[lambda _: model.x.sum() <= 1], node_limit=0)


def test_settings_reach_the_engine():
    model = facetcut.Model()
    x = model.binaries(2)
    model.add(2 * x.sum() <= 3)
    model.maximize(x.sum())
    assert model.solve().root.lp_bound == pytest.approx(1)
    for keywords in [{"presolve": False}, {"no_presolve": True}, {"set": {"presolve": "off"}}]:
        assert model.solve(**keywords).root.lp_bound == pytest.approx(1.5)
    assert len(stable_sets(GRAPH).root(set={"root_rounds": 1}, best=OPTIMUM).rounds) == 2
    for keywords, message in [({"set": {"conflict": 0}}, "no setting 'conflict'"), ({"gap": -1}, "gap must be")]:
        with pytest.raises(ValueError, match=message):
            model.solve(**keywords)


def test_a_campaign_varies_them(tmp_path):
    model = stable_sets(GRAPH)
    model.write(tmp_path / "model.lp")
    settings = {"plain": {"set": {"conflicts": False}}, "near": {"gap": 0.5}, "beyond": {"cutoff": OPTIMUM}}
    study = facetcut.campaign("mip", [model], settings, out=tmp_path / "own", cuts=[])
    assert [run.status for run in study.runs] == ["optimal", "gap_limit", "cut_off"]

    spec = 'problem = "mip"\ninstances = ["model.lp"]\ncuts = ["none"]\n[settings.plain]\nconflicts = false\n'
    (tmp_path / "spec.toml").write_text(f"{spec}[settings.near]\ngap = 0.5\n[settings.beyond]\ncutoff = {OPTIMUM}")
    assert not facetcut.command("campaign", tmp_path / "spec.toml", out=tmp_path).tables[0].contradictions
    runs = pd.read_csv(tmp_path / "results-runs.csv")
    assert runs[["setting", "status"]].to_numpy().tolist() == [[run.setting, run.status] for run in study.runs]
    (tmp_path / "spec.toml").write_text(f"{spec}reliability = true")
    with pytest.raises(ValueError, match=r"spec.toml:6: the setting reliability takes a whole number"):
        facetcut.command("campaign", tmp_path / "spec.toml", out=tmp_path)
