"""Campaigns of the user's own code, and the program that the package brings."""

import json
import os
import re
import signal
import subprocess
import sys
import time

import networkx as nx
import pandas as pd
import pytest

import facetcut

SCRIPT = """
import dataclasses, functools, json, sys
import facetcut, sizes

KINDS = {"many", "words", "in", "a", "set"}

@dataclasses.dataclass
class Cycle:
    length: int

@functools.cache
def half(n):
    return n // 2

def cycle(instance):
    model = facetcut.Model()
    model.x = [model.binary() for _ in range(instance.length * sizes.FACTOR)]
    model.add(model.x[v - 1] + model.x[v] <= 1 for v in range(len(model.x)))
    model.maximize(facetcut.sum(model.x) + 0 * len(KINDS))
    return model

def hole(point):
    return facetcut.sum(point.model.x) <= half(len(point.model.x))

settings = {"plain": {}, "hole": {"separators": [hole]}}
study = facetcut.campaign(cycle, {"five": Cycle(5)}, settings, out="out", verb="root", cuts=[], **json.loads(sys.argv[1]))
print(json.dumps([study.started, [run.bound and round(run.bound, 6) for run in study.runs if run.result]]))
"""


@pytest.fixture
def script(tmp_path):
    (tmp_path / "sizes.py").write_text("from factor import FACTOR")
    (tmp_path / "factor.py").write_text("FACTOR = 1")

    def run(text=SCRIPT, **keywords):
        (tmp_path / "study.py").write_text(text)
        command = [sys.executable, "-B", "study.py", json.dumps(keywords)]
        environment = os.environ | {"PYTHONDONTWRITEBYTECODE": "1"}
        return json.loads(subprocess.check_output(command, cwd=tmp_path, env=environment))

    return run


def test_a_run_is_repeated_when_its_own_code_has_changed(script, tmp_path):
    assert script() == [2, [2.5, 2]]
    assert script("# Only a comment, and other line numbers.\n" + SCRIPT) == [0, [2.5, 2]]
    assert script(SCRIPT.replace("n // 2", "n // 2 + 0.25")) == [1, [2.5, 2.25]]
    assert script(SCRIPT.replace("Cycle(5)", "Cycle(7)")) == [2, [3.5, 3]]
    assert script() == [0, [2.5, 2]]
    (tmp_path / "factor.py").write_text("FACTOR = 3")
    assert script() == [2, [7.5, 7]]


@pytest.mark.skipif(sys.platform == "win32", reason="job lists are for a POSIX shell")
def test_job_lists_make_the_runs_elsewhere(script, tmp_path):
    assert script(write="parallel") == [0, []]
    first, _ = (tmp_path / "out/jobs.txt").read_text().splitlines()
    subprocess.run(first, shell=True, check=True, cwd="/")
    assert script(write="slurm") == [0, [2.5]]
    (tmp_path / "factor.py").write_text("FACTOR = 2")
    task = {"args": ["sh", tmp_path / "out/slurm.sh"], "env": os.environ | {"SLURM_ARRAY_TASK_ID": "0"}}
    assert subprocess.run(**task, check=False).returncode == 2
    assert "has changed since the runs were planned" in (tmp_path / "out/logs/0.log").read_text()
    (tmp_path / "factor.py").write_text("FACTOR = 1")
    subprocess.run(**task, check=True)
    assert script(merge=True) == [0, [2.5, 2]]


def test_a_crash_is_recorded_and_the_rest_go_on(tmp_path):
    def build(fault, size=3):
        print("this must not spoil the result")
        model = facetcut.Model()
        x = model.integer(upper=size)
        model.maximize(x)

        def faulty(point):
            faults = {"raise": lambda: 1 / 0, "exit": lambda: os._exit(1), "abort": os.abort, "none": lambda: None}
            faults[fault]()
            return x <= 2

        return model, {"lazy_constraints": [faulty]}

    with pytest.warns(UserWarning, match=r"(?s)3 of 4 runs failed.*in faulty.*ZeroDivisionError"):
        study = facetcut.campaign(build, ["raise", "exit", "abort", "none"], out=tmp_path, size=5, jobs=2)
    runs = pd.DataFrame(study.runs).set_index("instance")
    assert runs["status"].tolist() == ["failed"] * 3 + ["optimal"] and runs["objective"]["none"] == 2
    assert runs["failure"]["raise"] == "ZeroDivisionError: division by zero" and "faulty" in runs["traceback"]["abort"]
    assert (study.finished, study.failed, study.contradictions) == (1, 3, [])


def test_built_in_problems_take_graphs_and_files_and_end_in_tables(tmp_path, capsys):
    (tmp_path / "path.txt").write_text("a b\nb c\n")
    graph = nx.grid_2d_graph(3, 3)
    instances = {"grid": graph, "path": tmp_path / "path.txt"}
    settings = {"Φ2": {"method": "f2", "cuts": []}, "best": {"threads": 2}}

    def study():
        return facetcut.campaign("slabel", instances, settings, seeds=[1, 2], out=tmp_path, jobs=2, time_limit=600)

    first = study()
    assert [(run.instance, run.setting, run.seed, run.objective) for run in first.runs[:3]] == [
        ("grid", "Φ2", 1, 30),
        ("grid", "best", 1, 30),
        ("grid", "Φ2", 2, 30),
    ]
    assert "\\toprule" in first.to_latex() and all("Φ2" in text for text in [repr(first), first.to_html()])
    assert "Φ2" in (tmp_path / "results-runs.csv").read_text("utf-8") and "8/8" in capsys.readouterr().err
    assert graph.degree[1, 1] == 4
    (tmp_path / "path.txt").write_text("a b\nb c\nc d\n")
    second = study()
    assert (second.started, second.runs[-1].objective) == (4, 4)


def test_a_model_and_its_plugins_travel_together_and_an_invalid_cut_shows(tmp_path):
    model = facetcut.Model("pentagon")
    x = model.binaries(5)
    model.add(x + x[[1, 2, 3, 4, 0]] <= 1)
    model.maximize(x.sum())
    settings = {"right": {}, "wrong": {"lazy_constraints": [lambda _: x.sum() <= 1]}}
    with pytest.warns(UserWarning, match="contradict each other on pentagon"):
        assert [run.objective for run in facetcut.campaign("mip", [model], settings, out=tmp_path).runs] == [2, 1]
    with pytest.warns(UserWarning) as caught:
        facetcut.campaign("mip", [model], out=tmp_path, verb="root", separators=[lambda _: x.sum() <= 1], best=2)
    assert re.match("pentagon, default, seed 0: .*invalid", str(caught[0].message))


@pytest.mark.parametrize(
    ("exception", "message", "keywords"),
    [
        (ValueError, "has no option 'timelimit'", {"timelimit": 5}),
        (ValueError, "did you mean 'gomory'", {"settings": {"a": {"cuts": ["gomori"]}}}),
        (ValueError, "time_limit must be", {"time_limit": -1}),
        (ValueError, "distinct", {"seeds": [1, 1]}),
        (ValueError, "verb is one of", {"verb": "audit"}),
        (TypeError, "seeds=", {"seed": 1}),
        (TypeError, "a dictionary from names", {"settings": [{"cuts": []}]}),
        (TypeError, "cannot go to another process", {"instances": [(n for n in [1])]}),
    ],
)
def test_a_mistake_is_found_before_anything_runs(tmp_path, exception, message, keywords):
    with pytest.raises(exception, match=message):
        facetcut.campaign(lambda _: facetcut.Model(), **{"instances": [1], "out": tmp_path} | keywords)
    assert not (tmp_path / "runs").exists()


@pytest.mark.skipif(sys.platform == "win32", reason="it sends a POSIX signal")
def test_ctrl_c_keeps_the_finished_runs(tmp_path, ctrl_c):
    parent = os.getpid()

    def build(instance):
        if instance == "second":
            os.kill(parent, signal.SIGINT)
            time.sleep(600)
        return facetcut.Model()

    with pytest.raises(facetcut.Interrupted) as caught:
        facetcut.campaign(build, ["first", "second", "third"], out=tmp_path)
    assert [run.status for run in caught.value.result.runs] == ["optimal", "pending", "pending"]


def test_the_package_is_the_program_too(tmp_path):
    spec = 'problem = "slabel"\ninstances = [{ generate = "grid 3" }]\nmethods = ["auto", "f2"]'
    (tmp_path / "spec.toml").write_text(spec)
    assert facetcut.command("campaign", tmp_path / "spec.toml", out=tmp_path).tables[0].finished == 2
    assert facetcut.command("generate", "grid", 4, 5).graphs[0].edges == 31
    with pytest.raises(ValueError, match="did you mean 'slabel'"):
        facetcut.command("list", "slable")
    ended = subprocess.run([sys.executable, "-m", "facetcut", "solve"], capture_output=True, text=True, check=False)
    assert ended.returncode == 2 and "Usage: facetcut solve" in ended.stderr


def test_the_worked_study_runs_and_is_short(repository, tmp_path):
    page = (repository / "docs/own-study.md").read_text("utf-8")
    (tmp_path / "study.py").write_text("\n".join(re.findall(r"```python\n(.*?)```", page, re.DOTALL)), "utf-8")
    subprocess.run([sys.executable, "-W", "error", "study.py"], cwd=tmp_path, check=True)
    assert "and pentagons" in (tmp_path / "max-cut/results.tex").read_text("utf-8") and len(page.splitlines()) < 100
