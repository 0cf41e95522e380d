"""`solve`, `root`, `audit`, `verify` and `check`."""

import os
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, replace
from math import inf, isfinite
from pathlib import Path
from typing import Any, Literal

from . import _native
from ._inputs import Input, Inputs, Solution
from ._native import Constraint, Constraints, Var
from ._plugins import BranchingRule, Heuristic, NodeOrder, Observer, Plugins, Propagator, RowFunction
from ._results import Audit, Profile, Profiles, Result, Verdict
from ._task import Controls, Cuts, Limits, Option, Request, run


@dataclass(frozen=True)
class SolveOptions:
    start: str | None
    check_against: str | None
    certificate: str | os.PathLike[str] | None
    exact: bool
    has_lazy_constraints: bool


def solve(
    problem: str,
    *inputs: Input,
    method: str = "auto",
    cuts: Cuts = None,
    separators: Iterable[RowFunction] = (),
    lazy_constraints: Iterable[RowFunction] = (),
    heuristics: Iterable[Heuristic] = (),
    branching_rules: Iterable[BranchingRule] = (),
    propagators: Iterable[Propagator] = (),
    observers: Iterable[Observer] = (),
    node_order: NodeOrder | None = None,
    symmetry: Iterable[Mapping[Var, Var]] = (),
    known_bound: float | None = None,
    gap: float = 0.0,
    cutoff: float | None = None,
    start: Solution | None = None,
    presolve: bool = True,
    no_presolve: bool = False,
    set: Mapping[str, Option] | None = None,
    check_against: Solution | None = None,
    certificate: str | os.PathLike[str] | None = None,
    exact: bool = False,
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
    besides. `node_order` gives each new node a key, and the least goes first. `symmetry` lists permutations of a model's
    variables that map solutions to solutions of the same value.

    The run ends at a relative `gap`, or at a `known_bound` that was proved elsewhere. It looks only for solutions that
    beat the `cutoff`, and begins with the solution `start`. `presolve=False` is the same as `no_presolve=True`. `set`
    changes any of the engine's settings by name, such as {"conflicts": False}.

    `check_against` is a known optimal solution; the first plug-in that loses it is named in `lost`. `certificate` is a
    file for a proof of the result, and `exact` checks such a proof at once. Limits are in seconds, nodes and megabytes.
    `verbose` prints the progress log. Other keywords are the problem's own options, such as `colors=4` or `relax=True`.
    """

    def as_json(solution: Solution | None) -> str | None:
        return None if solution is None else given.to_json(solution)

    given = Inputs(problem, inputs)
    plugins = Plugins(
        given, separators, lazy_constraints, heuristics, branching_rules, propagators, symmetry, known_bound, node_order
    )
    request = Request(
        problem,
        given,
        options,
        plugins,
        method=method,
        cuts=cuts,
        limits=Limits(time_limit, node_limit, memory_limit, threads),
        controls=Controls(gap, cutoff, presolve and not no_presolve, set),
        seed=seed,
        verbose=verbose,
        observers=observers,
    )
    if certificate is not None and any(_is_same_file(certificate, file) for file in given.files):
        raise ValueError(f"{certificate}: writing it would replace an input file")
    own = SolveOptions(as_json(start), as_json(check_against), certificate, exact, bool(plugins.lazy_constraints))
    return run(request, lambda task: _native.solve(task, own), lambda report: Result(report, given))


def _is_same_file(path: str | os.PathLike[str], file: object) -> bool:
    return isinstance(file, str) and os.path.realpath(path) == os.path.realpath(file)


@dataclass(frozen=True)
class RootOptions:
    ablate: bool
    best: list[float]
    best_time: float | None
    stall: str
    rounds: int | None
    cuts_per_round: int | None


def root(
    problem: str,
    *inputs: Input,
    method: str = "auto",
    cuts: Cuts = None,
    separators: Iterable[RowFunction] = (),
    lazy_constraints: Iterable[RowFunction] = (),
    heuristics: Iterable[Heuristic] = (),
    observers: Iterable[Observer] = (),
    ablate: bool = False,
    best: float | Iterable[float] | None = None,
    best_time: float | None = None,
    stall: int | Literal["auto", "never"] = "auto",
    rounds: int | None = None,
    cuts_per_round: int | None = None,
    set: Mapping[str, Option] | None = None,
    time_limit: float | None = None,
    memory_limit: int | None = None,
    threads: int = 1,
    seed: int = 0,
    verbose: bool = False,
    **options: Option,
) -> Profile | Any:
    """Profiles the root bound, round by round and family by family.

    It returns a `Profile`, or for several instances `Profiles`; each then has the whole time limit. `ablate` adds the
    bound with each family alone and without it. `best` is the value that the gap is measured against, one for each
    instance; by default that of a solve of at most `best_time` seconds. The rounds end after `stall` of them without
    progress; by default only those of the general families do. The other arguments are those of `solve`.
    """
    given = Inputs(problem, inputs)
    request = Request(
        problem,
        given,
        options,
        Plugins(given, separators, lazy_constraints, heuristics),
        method=method,
        cuts=cuts,
        limits=Limits(time_limit, memory_limit=memory_limit, threads=threads),
        controls=Controls(set=set),
        seed=seed,
        verbose=verbose,
        observers=observers,
    )
    values = [] if best is None else list(best) if isinstance(best, Iterable) else [best]
    if not all(map(isfinite, values)):
        raise ValueError(f"best must be finite, and is {best}")
    if best_time is not None and not 0 <= best_time < inf:
        raise ValueError(f"best_time must be 0 or more seconds, and is {best_time}")
    own = RootOptions(ablate, values, best_time, str(stall), rounds, cuts_per_round)
    return run(request, lambda task: _native.root(task, own), _profiles)


def _profiles(report: _native.Report) -> Profile | Profiles:
    return Profiles(report) if "each" in report.parts else Profile(report)


def audit(
    problem: str,
    *inputs: Input,
    method: str = "auto",
    cuts: Cuts = None,
    separators: Iterable[RowFunction] = (),
    lazy_constraints: Iterable[RowFunction] = (),
    inequalities: str | Constraint | Iterable[str | Constraint | Constraints] = (),
    objectives: int = 20,
    time_limit: float | None = None,
    seed: int = 0,
    **options: Option,
) -> Audit:
    """Tests on small instances whether cuts are valid, and whether they are facets.

    Without an instance the problem generates a few. The `separators` and the families in `cuts` are audited; with
    neither, the problem's own. `inequalities` are constraints, or texts in the model's variable names. `objectives`
    says how hard each separator is driven.
    """
    given = Inputs(problem, inputs)
    plugins = Plugins(given, separators, lazy_constraints)
    # An audit takes each separator out of its solver, and asks it alone.
    plugins.separators = [replace(plugin, priority=0) for plugin in plugins.separators]
    cuts = "none" if cuts is None and plugins.separators else cuts
    request = Request(problem, given, options, plugins, method=method, cuts=cuts, limits=Limits(time_limit), seed=seed)
    listed = [inequalities] if isinstance(inequalities, str | Constraint) else inequalities
    rows = [row for item in listed for row in (item if isinstance(item, Constraints) else [item])]
    return run(request, lambda task: _native.audit(task, rows, objectives), Audit)


def verify(problem: str, *inputs: Input, result: Solution | str | os.PathLike[str], **options: Option) -> Verdict:
    """Recomputes the value of a solution from the problem's definition, and tests a result's other claims against it.

    `result` is a `Result`, a solution, or the path of a result's JSON. The instance is read with the result's options.
    """
    given = Inputs(problem, inputs)
    if isinstance(result, str | os.PathLike):
        name, text = os.fspath(result), Path(result).read_text(encoding="utf-8-sig")
    elif isinstance(result, Result):
        name, text = "result", result.to_json()
    else:
        name, text = "solution", f'{{"solution": {given.to_json(result)}}}'
    request = Request(problem, given, _native.stored_options(problem, name, text) | options)
    return run(request, lambda task: _native.verify(task, name, text), Verdict)


def check(
    problem: str,
    *inputs: Input,
    certificate: str | os.PathLike[str],
    method: str = "auto",
    lazy_constraints: Iterable[RowFunction] = (),
    trust_lazy_rows: bool = False,
    time_limit: float | None = None,
    memory_limit: int | None = None,
    **options: Option,
) -> Verdict:
    """Checks in exact arithmetic a certificate that `solve` wrote for this instance, with these options.

    Its solution is shown to the `lazy_constraints`. The rows of theirs that it states cannot be checked, so it is valid
    only with `trust_lazy_rows`, and they are counted in `lazy_rows`.
    """
    given, limits = Inputs(problem, inputs), Limits(time_limit, memory_limit=memory_limit)
    plugins = Plugins(given, lazy_constraints=lazy_constraints)
    request = Request(problem, given, options, plugins, method=method, limits=limits)
    return run(request, lambda task: _native.check(task, certificate, trust_lazy_rows), Verdict)
