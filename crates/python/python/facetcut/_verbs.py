"""`solve`, `root` and `audit`.

A run has a thread of its own and holds the GIL only inside the user's functions. The calling thread waits for it, and is
thus free to hear Ctrl-C.
"""

import contextvars
import sys
import threading
import warnings
from collections.abc import Callable, Iterable
from concurrent.futures import Future, wait
from dataclasses import dataclass
from typing import Any, TypeVar

from . import _native
from ._inputs import Input, Inputs, Solution
from ._plugins import Heuristic, Plugins, RowFunction
from ._results import Audit, Profile, Result

# Some platforms deliver no signal to a wait without an end.
POLL_SECONDS = 0.1

Cuts = str | Iterable[str] | None
Option = str | float | None
R = TypeVar("R", Result, Profile, Audit)


class Interrupted(KeyboardInterrupt):
    """Ctrl-C has ended a run. `result` holds what it had by then."""

    def __init__(self, result: Result | Profile | Audit) -> None:
        super().__init__()
        self.result = result


def solve(
    problem: str,
    *inputs: Input,
    method: str = "auto",
    cuts: Cuts = None,
    separators: Iterable[RowFunction] = (),
    lazy_constraints: Iterable[RowFunction] = (),
    heuristics: Iterable[Heuristic] = (),
    check_against: Solution | None = None,
    time_limit: float | None = None,
    node_limit: int | None = None,
    memory_limit: int | None = None,
    threads: int = 1,
    seed: int = 0,
    verbose: bool = False,
    **options: Option,
) -> Result:
    """Solves one instance, which is given as paths, NetworkX graphs, edge lists or a `Model`.

    `cuts` names all the built-in families that are on: a list, "none" or "all". The functions in `separators` are on
    besides. `check_against` is a known optimal solution; the first plug-in that loses it is named in `lost`. Limits are
    in seconds, nodes and megabytes. `verbose` prints the progress log. Other keywords are the problem's own options,
    such as `colors=4` or `relax=True`.
    """
    given = Inputs(problem, inputs)
    plugins = Plugins(given, separators, lazy_constraints, heuristics)
    limits = Limits(time_limit, node_limit, memory_limit, threads)
    request = Request(problem, given, options, method, _selection(cuts, plugins), limits, seed, verbose)
    known = None if check_against is None else given.to_json(check_against)
    return _run(request, plugins, lambda task: task.solve(known), lambda report: Result(report, given))


def root(
    problem: str,
    *inputs: Input,
    method: str = "auto",
    cuts: Cuts = None,
    separators: Iterable[RowFunction] = (),
    lazy_constraints: Iterable[RowFunction] = (),
    heuristics: Iterable[Heuristic] = (),
    ablate: bool = False,
    best: float | None = None,
    rounds: int | None = None,
    cuts_per_round: int | None = None,
    time_limit: float | None = None,
    memory_limit: int | None = None,
    seed: int = 0,
    verbose: bool = False,
    **options: Option,
) -> Profile:
    """Profiles the root bound of one instance, round by round and family by family.

    `ablate` adds the bound with each family alone and without it. `best` is the value that the gap is measured
    against; by default a heuristic's. The other arguments are those of `solve`.
    """
    given = Inputs(problem, inputs)
    plugins = Plugins(given, separators, lazy_constraints, heuristics)
    limits = Limits(time_limit, memory_limit=memory_limit)
    request = Request(problem, given, options, method, _selection(cuts, plugins), limits, seed, verbose)
    return _run(request, plugins, lambda task: task.root(ablate, best, rounds, cuts_per_round), Profile)


def audit(
    problem: str,
    *inputs: Input,
    method: str = "auto",
    cuts: Cuts = None,
    separators: Iterable[RowFunction] = (),
    lazy_constraints: Iterable[RowFunction] = (),
    inequalities: Iterable[str] = (),
    objectives: int = 20,
    time_limit: float | None = None,
    seed: int = 0,
    **options: Option,
) -> Audit:
    """Tests on a small instance whether cuts are valid, and whether they are facets.

    Without an instance the problem generates a few. The `separators` and the families in `cuts` are audited; with
    neither, the problem's own. `inequalities` are texts in the model's variable names. `objectives` says how hard each
    separator is driven.
    """
    given = Inputs(problem, inputs)
    plugins = Plugins(given, separators, lazy_constraints)
    selection = _selection("none" if cuts is None and plugins.separators else cuts, plugins)
    request = Request(problem, given, options, method, selection, Limits(time_limit), seed, verbose=False)
    texts = [inequalities] if isinstance(inequalities, str) else list(inequalities)
    return _run(request, plugins, lambda task: task.audit(texts, objectives), Audit)


@dataclass(frozen=True)
class Limits:
    time_limit: float | None
    node_limit: int | None = None
    memory_limit: int | None = None
    threads: int = 1

    def __post_init__(self) -> None:
        for name, least in [("time_limit", 0), ("node_limit", 0), ("memory_limit", 1), ("threads", 1)]:
            if (value := getattr(self, name)) is not None and not value >= least:
                raise ValueError(f"{name} must be at least {least}, and is {value}")


class Request:
    """The fields that the native part reads."""

    def __init__(
        self,
        problem: str,
        inputs: Inputs,
        options: dict[str, Option],
        method: str,
        cuts: str | None,
        limits: Limits,
        seed: int,
        verbose: bool,
    ) -> None:
        self.problem, self.model, self.files = problem, inputs.model, inputs.files
        self.method, self.cuts, self.seed = method, cuts, seed
        self.log = sys.stderr.write if verbose else None
        self.options = [(name.replace("_", "-"), _option_text(value)) for name, value in options.items()]
        vars(self).update(vars(limits))


def _option_text(value: Option) -> str | None:
    return None if value is None or value is False else "true" if value is True else str(value)


def _selection(cuts: Cuts, plugins: Plugins) -> str | None:
    """The value of `--cuts`, with the user's functions on."""
    if cuts is None or cuts == "all":
        return cuts
    built_in = [] if cuts == "none" else [cuts] if isinstance(cuts, str) else list(cuts)
    if not all(isinstance(name, str) for name in built_in):
        raise TypeError("`cuts` takes the names of built-in families; a function belongs in `separators`")
    return ",".join([*built_in, *(name for name, _ in plugins.separators)]) or "none"


def _run(
    request: Request,
    plugins: Plugins,
    verb: Callable[[_native.Task], _native.Report],
    wrap: Callable[[_native.Report], R],
) -> R:
    task = _native.Task(request, plugins)
    future: Future[_native.Report] = Future()

    def work() -> None:
        try:
            future.set_result(verb(task))
        except BaseException as exception:  # noqa: BLE001 - it is raised again in the calling thread
            future.set_exception(exception)

    try:
        threading.Thread(target=contextvars.copy_context().run, args=(work,), name="facetcut", daemon=True).start()
        _await(future)
    except KeyboardInterrupt:
        task.stop()
        # A second Ctrl-C leaves this wait too, for a function of the user's that never returns.
        _await(future)
        raise Interrupted(wrap(future.result())) from None
    finally:
        task.stop()
    report: _native.Report = future.result()
    for message in [*report.warnings, *plugins.warnings.values()]:
        warnings.warn(message, stacklevel=3)
    return wrap(report)


def _await(future: Future[Any]) -> None:
    while not future.done():
        wait([future], POLL_SECONDS)
