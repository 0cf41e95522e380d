"""JSON as objects and tables, and what the results of all verbs have in common."""

import base64
import html
import json
from collections.abc import Callable, Iterable, Iterator, Mapping
from typing import TYPE_CHECKING, Any

from . import _native

# These fields are keyed by the user's names, and stay dictionaries.
KEYED_BY_NAME = {"solution", "options", "details", "values", "terms"}


class Record:
    """A JSON object whose fields are attributes. One inside a result is also a mapping, as pandas wants it."""

    def __init__(self, fields: Mapping[str, Any]) -> None:
        vars(self).update({key: value if key in KEYED_BY_NAME else _wrapped(value) for key, value in fields.items()})

    def __repr__(self) -> str:
        return f"Record({', '.join(f'{key}={value!r}' for key, value in vars(self).items())})"

    if TYPE_CHECKING:

        def __getattr__(self, name: str) -> Any: ...


class Row(Record, Mapping[str, Any]):
    __eq__, __hash__ = Record.__eq__, Record.__hash__

    def __getitem__(self, field: str) -> Any:
        return vars(self)[field]

    def __iter__(self) -> Iterator[str]:
        return iter(vars(self))

    def __len__(self) -> int:
        return len(vars(self))


def _wrapped(value: Any) -> Any:
    if isinstance(value, dict):
        return Row(value)
    return [_wrapped(item) for item in value] if isinstance(value, list) else value


def figures_of(fields: Mapping[str, Any]) -> dict[str, Any]:
    """The fields of a result that fit into a table's cells."""
    cells = {name: value for name, value in fields.items() if isinstance(value, str | int | float | None)}
    return {
        name: value
        for name, value in cells.items()
        if name not in ("schema", "solution", "lost", "duals", "reduced_costs")
    }


class Table(list[Any]):
    """A list of records, which `pandas.DataFrame` takes, with the forms in which the program prints them.

    The records have every field at full precision. The printed forms have chosen columns, and round.
    """

    def __init__(self, records: Iterable[Record], forms: Mapping[str, str]) -> None:
        super().__init__(records)
        self._forms = forms

    def to_csv(self) -> str:
        """The table as CSV."""
        return self._forms["csv"]

    def to_latex(self) -> str:
        """The table as LaTeX."""
        return self._forms["latex"]

    def to_markdown(self) -> str:
        """The table as Markdown."""
        return self._forms["markdown"]

    def __repr__(self) -> str:
        return self._forms["text"].rstrip()

    def _repr_html_(self) -> str:
        return self._forms["html"]


class Report(Record):
    schema: int
    problem: str

    def __init__(self, report: _native.Report) -> None:
        super().__init__(json.loads(report.json))
        self._json, self._text = report.json, report.text
        self._parts: dict[str, Any] = {}
        self._report: _native.Report | None = report
        for name in report.parts:
            if isinstance(records := vars(self).get(name), list):
                setattr(self, name, Table(records, self._part(name)))

    def to_json(self) -> str:
        """What the program prints with `--json`. Vertices are named by strings there."""
        return self._json

    def __repr__(self) -> str:
        return self._text.rstrip()

    def __getstate__(self) -> dict[str, Any]:
        """The native report cannot be stored, so each of its parts is made now."""
        for name in self._report.parts if self._report else ():
            self._part(name)
        return vars(self) | {"_report": None}

    def _figures(self) -> dict[str, Any]:
        return figures_of({name: value for name, value in vars(self).items() if not name.startswith("_")})

    def _part(self, name: str, wrap: Callable[[Any], Any] = lambda part: part) -> Any:
        if name not in self._parts and self._report is not None:
            self._parts[name] = wrap(self._report.part(name))
        return self._parts[name]


class PlottedReport(Report):
    def to_html(self) -> str:
        """The page that the program writes with `--html`."""
        return str(self._part("page")[0])

    def figures(self) -> dict[str, str]:
        """The plots and drawings as SVG, by the names of the files that the program writes with `--svg`."""
        return dict(self._part("page")[1])

    def _repr_html_(self) -> str:
        return f"<pre>{html.escape(repr(self))}</pre>{images(self.figures())}"


def images(figures: Mapping[str, str]) -> str:
    return "".join(
        f'<img alt="{html.escape(name)}" src="data:image/svg+xml;base64,{base64.b64encode(svg.encode()).decode()}">'
        for name, svg in figures.items()
    )
