"""The part of a `Model` that states it: variables, rows, the objective, and its file."""

import gzip
import os
from collections.abc import Iterable, Iterator
from copy import deepcopy
from math import inf
from pathlib import Path
from typing import TYPE_CHECKING, Any, Literal, Self, overload

from ._native import Constraint, Constraints, Expr, Store, Var

if TYPE_CHECKING:
    import numpy as np
    from numpy.typing import ArrayLike, NDArray

    from ._arrays import Array, Shape


class ModelBuilder:
    name: str
    _store: Store
    _arrays: "dict[str, Array]"

    def __new__(cls, *_arguments: Any, **_keywords: Any) -> Self:
        """A subclass need not call `__init__`."""
        model = super().__new__(cls)
        model.name, model._store, model._arrays = "model", Store(), {}
        return model

    def __init__(self, name: str = "model") -> None:
        self.name = name

    def binary(self, name: str | None = None) -> Var:
        """Adds a variable that is 0 or 1."""
        return self._store.add_variable(name, (0, 1), True)

    def integer(self, name: str | None = None, lower: float = 0.0, upper: float = inf) -> Var:
        """Adds an integer variable."""
        return self._store.add_variable(name, (lower, upper), True)

    def continuous(self, name: str | None = None, lower: float = 0.0, upper: float = inf) -> Var:
        """Adds a continuous variable."""
        return self._store.add_variable(name, (lower, upper), False)

    def binaries(self, shape: "Shape", name: str | None = None, *, where: "ArrayLike" = True) -> "Array":
        """Adds an array of variables that are 0 or 1, named like `x[2,0]`. It needs NumPy.

        An entry at which the mask `where` is false gets no variable, and is the constant 0.
        """
        return self._add_array(shape, name, 0, 1, where, is_integer=True)

    def integers(
        self,
        shape: "Shape",
        name: str | None = None,
        lower: "ArrayLike" = 0.0,
        upper: "ArrayLike" = inf,
        *,
        where: "ArrayLike" = True,
    ) -> "Array":
        """Adds an array of integer variables, as `binaries` does. The bounds are broadcast to its shape."""
        return self._add_array(shape, name, lower, upper, where, is_integer=True)

    def reals(
        self,
        shape: "Shape",
        name: str | None = None,
        lower: "ArrayLike" = 0.0,
        upper: "ArrayLike" = inf,
        *,
        where: "ArrayLike" = True,
    ) -> "Array":
        """Adds an array of continuous variables, as `binaries` does. The bounds are broadcast to its shape."""
        return self._add_array(shape, name, lower, upper, where, is_integer=False)

    @overload
    def add(self, row: Constraint, name: str | None = None) -> int: ...
    @overload
    def add(self, row: Constraints, name: str | None = None) -> "NDArray[np.int64]": ...  # type: ignore[overload-overlap]
    @overload
    def add(self, row: Iterable[Constraint | Constraints], name: str | None = None) -> list[Any]: ...
    def add(self, row: Constraint | Iterable[Constraint | Constraints], name: str | None = None) -> Any:
        """Adds a row, a block of rows such as `A @ x <= b`, or all rows of an iterable.

        Returns their positions, by which `result.duals` is indexed. Several rows are named like `name[2]`.
        """
        if isinstance(row, Constraint):
            return self._store.add_row(row, name)
        if isinstance(row, Constraints):
            from ._arrays import row_positions

            return row_positions(self._store.add_rows(row, name), row.shape)
        if isinstance(row, str) or not isinstance(row, Iterable):
            raise TypeError(f"{row!r} is no Constraint; a comparison gives one only if it has an expression in it")
        return [self.add(item, name and f"{name}[{position}]") for position, item in enumerate(row)]

    def add_gub(self, variables: Iterable[Var]) -> None:
        """Adds the row that exactly one of these binary variables is 1. The tree branches by splitting their order."""
        self._store.add_gub(list(variables))

    def minimize(self, objective: Expr | float) -> None:
        """Replaces the objective by one to minimise."""
        self._store.set_objective(False, objective)

    def maximize(self, objective: Expr | float) -> None:
        """Replaces the objective by one to maximise."""
        self._store.set_objective(True, objective)

    def set_bounds(self, x: "Var | Array", lower: "ArrayLike", upper: "ArrayLike") -> None:
        """Replaces the bounds of a variable, or of each in an array."""
        for (var, least), (_, most) in zip(_variables_with(x, lower), _variables_with(x, upper), strict=True):
            self._store.set_bounds(var, least, most)

    def set_priority(self, x: "Var | Array", priority: "ArrayLike") -> None:
        """Sets the branching priority, by default 0, of a variable or of each in an array.

        A variable is branched on only when all with a higher priority are integral.
        """
        for var, own in _variables_with(x, priority):
            self._store.set_priority(var, own)

    def variables(self) -> list[Var]:
        """The variables, in the order in which they were added."""
        return self._store.variables()

    def variable(self, name: str) -> Any:
        """The variable of this name, or the array."""
        return self._arrays[name] if name in self._arrays else self._store.variable(name)

    def rows(self) -> list[Constraint]:
        """The rows, in the order in which they were added."""
        return self._store.rows()

    def row_names(self) -> list[str | None]:
        """The name of each row, or `None`."""
        return self._store.row_names()

    def get_objective(self) -> tuple[Literal["minimize", "maximize"], Expr]:
        """The sense and the objective."""
        return "maximize" if self._store.maximizes() else "minimize", self._store.objective()

    def write(self, path: str | os.PathLike[str]) -> None:
        """Writes the model to a file whose name ends in .mps or .lp, with or without .gz."""
        file = Path(path)
        plain_name = file.name.lower().removesuffix(".gz")
        if not plain_name.endswith((".mps", ".lp")):
            raise ValueError(f"{file}: the name must end in .mps or .lp, with or without .gz")
        content = self._store.to_file(self.name, plain_name.rpartition(".")[2])
        file.write_bytes(content if plain_name == file.name.lower() else gzip.compress(content, mtime=0))

    def __copy__(self) -> Self:
        """Even a shallow copy has variables of its own, so that a change to it leaves the original alone."""
        return deepcopy(self)

    def __repr__(self) -> str:
        variables, rows, nonzeros = self._store.size()
        return f"<Model {self.name}: {variables} variables, {rows} rows, {nonzeros} nonzeros>"

    def _add_array(
        self,
        shape: "Shape",
        name: str | None,
        lower: "ArrayLike",
        upper: "ArrayLike",
        where: "ArrayLike",
        is_integer: bool,
    ) -> "Array":
        from ._arrays import new_variables

        if name is not None and (name in self._arrays or self._store.has_variable(name)):
            raise ValueError(f"the model already has a variable or an array named {name}")
        variables = new_variables(self._store, shape, name, lower, upper, where, is_integer)
        if name is not None:
            self._arrays[name] = variables
        return variables


def entries_with(key: Any, values: Any) -> Iterable[tuple[Expr, Any]]:
    """An expression with its value, or each entry of an array with its own."""
    if isinstance(key, Expr):
        return [(key, values)]
    from . import _arrays

    return _arrays.entries_with(key, values)


def _variables_with(key: Any, values: Any) -> Iterator[tuple[Var, Any]]:
    """Passes over the constants that `where` has left in an array."""
    for entry, value in entries_with(key, values):
        if isinstance(entry, Var):
            yield entry, value
        elif entry.terms:
            raise TypeError(f"{entry} is no variable")
