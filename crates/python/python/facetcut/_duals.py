"""The duals and the reduced costs of a linear program."""

from collections import Counter
from functools import cached_property
from typing import Any

from . import _native
from ._native import Values


class Rates(list[float]):
    """A list of numbers for the rows or the variables, which an array of positions can index too."""

    def __getitem__(self, key: Any) -> Any:
        if getattr(key, "ndim", 0) == 0:
            return super().__getitem__(key)
        import numpy as np

        return np.array(self)[key]


class Duals(Rates):
    """The rate at which the optimum changes with each row's side, by the row's position or, for a `Model`, its name."""

    def __init__(self, rates: list[float], names: list[str | None]) -> None:
        super().__init__(rates)
        self._names = names

    def __getitem__(self, key: Any) -> Any:
        return super().__getitem__(self._positions[key] if isinstance(key, str) else key)

    @cached_property
    def _positions(self) -> dict[str | None, int]:
        counts = Counter(self._names)
        return {name: position for position, name in enumerate(self._names) if counts[name] == 1}


class ReducedCosts(Rates):
    """The same for the bound that holds each variable: by its position or, for a `Model`, as in `result[x]`."""

    def __init__(self, rates: list[float], store: _native.Store | None) -> None:
        super().__init__(rates)
        self._values = None if store is None else Values._of(store, rates)

    def __getitem__(self, key: Any) -> Any:
        is_position = isinstance(key, int | slice) or getattr(getattr(key, "dtype", None), "kind", "O") != "O"
        return super().__getitem__(key) if is_position or self._values is None else self._values[key]
