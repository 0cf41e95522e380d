"""The JSON of the three verbs as objects. docs/command-line.md explains each field."""

import base64
import html
import json
from collections.abc import Mapping
from functools import cached_property
from typing import TYPE_CHECKING, Any

from . import _native
from ._inputs import Inputs

# These fields are keyed by the user's names, and stay dictionaries.
KEYED_BY_NAME = {"solution", "options", "details", "values"}


class Record:
    """A JSON object whose fields are attributes."""

    def __init__(self, fields: Mapping[str, Any]) -> None:
        vars(self).update({key: value if key in KEYED_BY_NAME else _wrapped(value) for key, value in fields.items()})

    def __repr__(self) -> str:
        return f"Record({', '.join(f'{key}={value!r}' for key, value in vars(self).items())})"

    if TYPE_CHECKING:

        def __getattr__(self, name: str) -> Any: ...


def _wrapped(value: Any) -> Any:
    if isinstance(value, dict):
        return Record(value)
    return [_wrapped(item) for item in value] if isinstance(value, list) else value


class _Report(Record):
    schema: int
    problem: str
    status: str
    seconds: float

    def __init__(self, report: _native.Report) -> None:
        super().__init__(json.loads(report.json))
        self._report = report

    def to_json(self) -> str:
        """What the program prints with `--json`. Vertices are named by strings there."""
        return self._report.json

    def __repr__(self) -> str:
        return self._report.text.rstrip()


class _PlottedReport(_Report):
    instance: str
    method: str
    bound: float | None

    def to_html(self) -> str:
        """The page that the program writes with `--html`."""
        return self._page[0]

    def figures(self) -> dict[str, str]:
        """The plots and drawings as SVG, by the names of the files that the program writes with `--svg`."""
        return dict(self._page[1])

    @cached_property
    def _page(self) -> tuple[str, list[tuple[str, str]]]:
        return self._report.page() or ("", [])

    def _repr_html_(self) -> str:
        images = (
            f'<img alt="{name}" src="data:image/svg+xml;base64,{base64.b64encode(svg.encode()).decode()}">'
            for name, svg in self.figures().items()
        )
        return f"<pre>{html.escape(repr(self))}</pre>{''.join(images)}"


class Result(_PlottedReport):
    """What `solve` returns. For a `Model`, `result[x]` is the value of a variable or an expression."""

    seed: int
    options: dict[str, str]
    objective: float | None
    gap: float | None
    root: Record
    nodes: int
    lp_iterations: int
    solution: dict[str, Any] | None
    plugins: list[Record]
    details: dict[str, Any]
    lost: Record | None

    def __init__(self, report: _native.Report, inputs: Inputs) -> None:
        self.details, self.lost = {}, None
        super().__init__(report)
        self._point = None
        if self.solution is not None:
            self.solution = inputs.from_json(self.solution)
            if inputs.model is not None:
                values = [self.solution["values"].get(var.name, 0) for var in inputs.model.variables()]
                self._point = _native.Point._of(inputs.model, values)

    def __getitem__(self, expression: _native.Expr) -> float:
        if self._point is None:
            raise ValueError(f"there is no solution of a Model here; the status is {self.status}")
        return self._point[expression]


class Profile(_PlottedReport):
    """What `root` returns."""

    lp_bound: float | None
    best: float | None
    gap_closed: float | None
    rounds: list[Record]
    families: list[Record]


class Audit(_Report):
    """What `audit` returns."""

    valid: bool
    polytopes: list[Record]
    families: list[Record]
    inequalities: list[Record]
