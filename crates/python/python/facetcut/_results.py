"""The results of `solve`, `root` and the other verbs. docs/command-line.md explains each field of their JSON."""

import json
from collections.abc import Iterator
from typing import Any

from . import _native
from ._duals import Duals, ReducedCosts
from ._inputs import Inputs
from ._native import TooLargeError, Values
from ._records import PlottedReport, Record, Report, Row, Table

MAX_SOLUTIONS = 1_000_000


class Result(PlottedReport):
    """What `solve` returns. For a `Model`, `result[x]` is the value of a variable, an expression or an array.

    `duals` and `reduced_costs` are `None` unless a linear program was solved to its optimum, as with `relax=True`.
    """

    instance: str
    method: str
    seed: int
    options: dict[str, str]
    sense: str
    status: str
    objective: float | None
    bound: float | None
    gap: float | None
    root: Record
    nodes: int
    lp_iterations: int
    seconds: float
    solution: dict[str, Any] | None
    plugins: Table
    details: dict[str, Any]
    lost: Record | None

    def __init__(self, report: _native.Report, inputs: Inputs) -> None:
        self.details, self.lost = {}, None
        super().__init__(report)
        model, (duals, reduced_costs) = inputs.models.get(self.instance), report.part("rates")
        self.duals = None if duals is None else Duals(duals, model.row_names() if model else [])
        self.reduced_costs = (
            None if reduced_costs is None else ReducedCosts(reduced_costs, model._store if model else None)
        )
        self._values = None
        if self.solution is not None:
            self.solution = inputs.from_json(self.solution)
            if model is not None:
                self._values = Values._named(model._store, self.solution["values"])

    def __getitem__(self, x: Any) -> Any:
        if self._values is None:
            raise ValueError(f"there is no solution of a Model here; the status is {self.status}")
        return self._values[x]

    def __iter__(self) -> Iterator[Any]:
        raise TypeError("a result is not iterable; `result.record()` has its figures")

    def record(self) -> Record:
        """The figures alone, as one row for `pandas.DataFrame`."""
        return Row(self._figures() | {"lp_bound": self.root.lp_bound, "root_bound": self.root.bound})


class Profile(PlottedReport):
    """What `root` returns for one instance."""

    instance: str
    method: str
    status: str
    ended_by: str
    lp_bound: float | None
    bound: float | None
    best: float | None
    best_is_proved: bool
    gap_closed: float | None
    seconds: float
    rounds: Table
    families: Table
    lost: Record | None = None

    @property
    def point(self) -> Values | None:
        """The last LP point, if an LP was solved. It is read like a plug-in's point, or by a variable's name."""
        point: Values | None = self._part("last_lp")[0]
        return point

    @property
    def cuts(self) -> list[Record]:
        """The cuts and lazy rows of the last LP, each with its `family`, its `constraint` and whether it is `active`."""
        cuts = self._part("last_lp")[1]
        return [Row({"family": family, "constraint": row, "active": active}) for family, row, active in cuts]

    def record(self) -> Record:
        """The figures alone, as one row for `pandas.DataFrame`."""
        counts = {"rounds": max(len(self.rounds) - 1, 0), "cuts": sum(family.added for family in self.families)}
        return Row(self._figures() | counts)


class Profiles(PlottedReport):
    """What `root` returns for several instances. It iterates over their `profiles`, and `table` has a row for each."""

    profiles: list[Profile]
    means: Record

    def __init__(self, report: _native.Report) -> None:
        super().__init__(report)
        self.profiles = self._part("each", lambda reports: [Profile(report) for report in reports])
        self.table = Table((profile.record() for profile in self.profiles), self._part("table"))

    def __len__(self) -> int:
        return len(self.profiles)

    def __getitem__(self, position: int) -> Profile:
        return self.profiles[position]

    def __iter__(self) -> Iterator[Profile]:
        return iter(self.profiles)


class Audit(Report):
    """What `audit` returns."""

    status: str
    valid: bool
    polytopes: Table
    families: Table
    inequalities: list[Record]
    seconds: float

    @property
    def cuts(self) -> list[Record]:
        """Each valid cut of the families: its `family`, `method`, `instance`, `inequality`, `dimension` and `facet`."""
        judged = zip(self.families, json.loads(self._part("judged")), strict=True)
        return [Row({"family": family.name, "method": family.method} | cut) for family, cuts in judged for cut in cuts]

    def solutions(self, polytope: int = 0, limit: int | None = None) -> list[dict[str, float]]:
        """The solutions of one of the `polytopes`, each as its nonzero values by their variables' names.

        Past a million of them, a `limit` must say how many are wanted.
        """
        count = self.polytopes[polytope].solutions
        if limit is None and count > MAX_SOLUTIONS:
            raise TooLargeError(f"the polytope has {count} solutions; give a limit")
        listing: _native.Listing | None = self._part("listing")
        if listing is None:
            raise ValueError("a copy or a pickle of an audit does not keep its solutions")
        return listing.solutions(polytope % len(self.polytopes), count if limit is None else limit)


class Verdict(Report):
    """What `verify` and `check` return: whether the claim is `valid`, and its `objective` or else the `cause`."""

    instance: str
    valid: bool
    objective: float | None
    cause: str | None

    def __bool__(self) -> bool:
        return self.valid
