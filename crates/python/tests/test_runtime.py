"""Exceptions, the GIL and Ctrl-C. A run that ignored them would go on to its time limit, and its status would show it."""

import random
import signal
import subprocess
import sys
import threading
import traceback

import networkx as nx
import pytest

import facetcut


class Marker(Exception):
    pass


@pytest.mark.parametrize("kind", ["separators", "lazy_constraints", "heuristics"])
@pytest.mark.parametrize("verb", [facetcut.solve, facetcut.root])
def test_an_exception_comes_back_as_itself_and_ends_the_calls(verb, kind):
    raised, calls = Marker(), []

    def faulty(point):
        calls.append(point)
        raise raised

    with pytest.raises(Marker) as caught:
        verb("slabel", nx.petersen_graph(), method="f2", cuts="none", **{kind: [faulty]})
    assert caught.value is raised and len(calls) == 1
    assert "faulty" in [frame.name for frame in traceback.extract_tb(raised.__traceback__)]


def test_an_exception_comes_back_from_an_audit_and_from_deep_in_a_threaded_tree():
    def faulty(point):
        if point.depth >= 3:
            raise Marker
        yield from ()

    rng, model = random.Random(1), facetcut.Model()
    x = [model.binary() for _ in range(20)]
    for _ in range(3):
        model.add(facetcut.sum(rng.randrange(100) * var for var in x) == 500)
    with pytest.raises(Marker):
        model.solve(separators=[faulty], threads=3)
    with pytest.raises(ZeroDivisionError):
        facetcut.audit("slabel", separators=[lambda _: 1 / 0])


def test_python_runs_beside_the_solver(hard_graph, ctrl_c):
    """The other thread's signal ends the run, which it could not send if the solver held the GIL."""
    timer = threading.Timer(1, signal.raise_signal, [signal.SIGINT])
    timer.start()
    with pytest.raises(facetcut.Interrupted) as caught:
        facetcut.solve("slabel", hard_graph, time_limit=120)
    result = caught.value.result
    assert result.status == "interrupted" and len(result.solution["labels"]) == 500 and result.bound < result.objective


@pytest.mark.skipif(sys.platform == "win32", reason="it sends a POSIX signal")
def test_a_second_ctrl_c_leaves_a_function_that_never_returns(ctrl_c):
    script = """
import facetcut, threading
def stuck(point):
    print(flush=True)
    threading.Event().wait()
facetcut.solve("slabel", [(1, 2), (2, 3)], lazy_constraints=[stuck])
"""
    with subprocess.Popen([sys.executable, "-c", script], stdout=subprocess.PIPE, stderr=subprocess.PIPE) as child:
        child.stdout.readline()
        for _ in range(120):
            child.send_signal(signal.SIGINT)
            try:
                child.wait(0.5)
                break
            except subprocess.TimeoutExpired:
                pass
        child.kill()
        assert child.wait() == -signal.SIGINT and b"KeyboardInterrupt" in child.stderr.read()


def test_runs_in_several_threads_keep_apart():
    results = {}

    def work(n):
        results[n] = facetcut.solve("slabel", nx.complete_graph(n), separators=[lambda _: None]).objective

    threads = [threading.Thread(target=work, args=(n,)) for n in range(3, 7)]
    for thread in threads:
        thread.start()
    for thread in threads:
        thread.join()
    assert results == {n: sum(k * (n - k) for k in range(n)) for n in range(3, 7)}
