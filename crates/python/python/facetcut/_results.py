"""The results of `solve`, `root`, `audit` and `verify`. docs/command-line.md explains each field of their JSON."""

from collections.abc import Iterator
from typing import Any

from . import _native
from ._inputs import Inputs
from ._native import Values
from ._records import PlottedReport, Record, Report, Row, Table


class Result(PlottedReport):
    """What `solve` returns. For a `Model`, `result[x]` is the value of a variable, an expression or an array."""

    instance: str
    method: str
    seed: int
    options: dict[str, str]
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
        self._values = None
        if self.solution is not None:
            self.solution = inputs.from_json(self.solution)
            if (model := inputs.models.get(self.instance)) is not None:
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
    lp_bound: float | None
    bound: float | None
    best: float | None
    gap_closed: float | None
    seconds: float
    rounds: Table
    families: Table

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


class Verdict(Report):
    """What `verify` returns: whether the result is `valid`, and its `objective` or else the `cause`."""

    instance: str
    valid: bool
    objective: float | None
    cause: str | None

    def __bool__(self) -> bool:
        return self.valid
