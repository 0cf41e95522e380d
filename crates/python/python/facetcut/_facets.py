"""`facets` and `discover`, and what they return."""

import os
from collections.abc import Iterable
from pathlib import Path

from . import _native
from ._inputs import Input, Inputs
from ._plugins import Plugins, RowFunction
from ._records import PlottedReport, Record, Table
from ._task import Cuts, Limits, Option, Request, run

FORMATS = ("ieq", "poi", "ine", "ext")


class ClassReport(PlottedReport):
    instance: str
    method: str
    status: str
    dimension: int | None
    equations: list[Record]
    classes: Table
    families: list[str]
    seconds: float

    def save(self, path: str | os.PathLike[str]) -> None:
        """Saves the new classes. With `classes=path`, `solve`, `root` and `audit` have them as the family `discovered`."""
        if (text := self._part("classes_file")) is None:
            raise ValueError("there is nothing to save: the run ended before it had a polytope")
        Path(path).write_text(text, encoding="utf-8")


class Facets(ClassReport):
    """What `facets` returns. Each of its `classes` has `terms`, `at_most`, `size` and `known_as`."""

    variables: list[str]
    vertices: int | None
    facets: int

    def write(self, path: str | os.PathLike[str]) -> None:
        """Writes all facets (`.ieq` for PORTA, `.ine` for cddlib) or all vertices (`.poi`, `.ext`)."""
        if (extension := Path(path).suffix[1:].lower()) not in FORMATS:
            raise ValueError(f"{os.fspath(path)}: the name must end in .ieq, .poi, .ine or .ext")
        text, obstacle = self._part(extension)
        if obstacle:
            raise ValueError(f"{os.fspath(path)} was not written: {obstacle}")
        Path(path).write_text(text, encoding="utf-8")


class Discovery(ClassReport):
    """What `discover` returns. Its `classes` have a `gain` too, and come in the order of that."""

    lp_bound: float | None
    root_bound: float | None
    bound: float | None
    best: float | None
    gap_closed: float | None
    equations_gain: float


def facets(
    problem: str,
    *inputs: Input,
    method: str = "auto",
    cuts: Cuts = None,
    separators: Iterable[RowFunction] = (),
    lazy_constraints: Iterable[RowFunction] = (),
    time_limit: float | None = None,
    memory_limit: int | None = None,
    threads: int = 1,
    verbose: bool = False,
    **options: Option,
) -> Facets:
    """Lists every facet of a small instance, by class.

    A class is known if a bound, a row, a lazy constraint, one of the `separators` or a family in `cuts` gives it. By
    default those are all of the problem's own families. The other arguments are those of `solve`.
    """
    given = Inputs(problem, inputs)
    plugins, limits = Plugins(given, separators, lazy_constraints), Limits(time_limit, None, memory_limit, threads)
    request = Request(problem, given, options, plugins, method=method, cuts=cuts, limits=limits, verbose=verbose)
    return run(request, lambda task: _native.facets(task, request.log), Facets)


def discover(
    problem: str,
    *inputs: Input,
    method: str = "auto",
    cuts: Cuts = None,
    separators: Iterable[RowFunction] = (),
    lazy_constraints: Iterable[RowFunction] = (),
    time_limit: float | None = None,
    threads: int = 1,
    seed: int = 0,
    verbose: bool = False,
    **options: Option,
) -> Discovery:
    """Finds facets that cut off the root's point, until the gap is closed or the time is up.

    The root has the `separators` and the families in `cuts`, by default the method's own. The other arguments are those
    of `solve`.
    """
    given = Inputs(problem, inputs)
    plugins, limits = Plugins(given, separators, lazy_constraints), Limits(time_limit, threads=threads)
    request = Request(
        problem, given, options, plugins, method=method, cuts=cuts, limits=limits, seed=seed, verbose=verbose
    )
    return run(request, lambda task: _native.discover(task, request.log), Discovery)
