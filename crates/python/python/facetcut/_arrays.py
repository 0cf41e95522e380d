"""Arrays of expressions, which NumPy's indexing, broadcasting and functions work on.

An array is a native list of expressions and a NumPy array of positions in that list. Position 0 is the expression 0.
It is no subclass of `ndarray`, because SciPy's sparse matrices refuse to multiply one that holds objects.
"""

import operator
import sys
from collections.abc import Callable, Iterable, Iterator
from math import inf, prod
from typing import Any, NoReturn

import numpy as np
from numpy.typing import ArrayLike, DTypeLike, NDArray

from ._native import Constraints, Expr, Exprs, Store

Shape = int | Iterable[int]

# These only move the entries of their first argument about, or pad them with zeros.
REARRANGING: set[Callable[..., Any]] = {
    np.broadcast_to, np.delete, np.diag, np.diagonal, np.expand_dims, np.flip, np.moveaxis, np.ravel, np.repeat,
    np.reshape, np.roll, np.squeeze, np.swapaxes, np.take, np.take_along_axis, np.tile, np.transpose, np.tril, np.triu,
}  # fmt: skip

OPERATORS: dict[np.ufunc, tuple[str, str]] = {
    np.add: ("__add__", "__radd__"),
    np.subtract: ("__sub__", "__rsub__"),
    np.multiply: ("__mul__", "__rmul__"),
    np.divide: ("__truediv__", ""),
    np.negative: ("__neg__", ""),
    np.matmul: ("__matmul__", "__rmatmul__"),
    np.less_equal: ("__le__", "__ge__"),
    np.greater_equal: ("__ge__", "__le__"),
    np.equal: ("__eq__", "__eq__"),
}


class Array:
    """An array of variables or linear expressions, from `Model.binaries`, `integers`, `reals` or `facetcut.array`.

    It is indexed and broadcast as in NumPy, and `@` takes dense and sparse matrices. `<=`, `>=`, `==` and `between`
    give a block of constraints. An array cannot be changed; `np.where` makes one from two others.
    """

    __slots__ = ("_exprs", "_positions")
    __pandas_priority__ = 5000

    def __init__(self, exprs: Exprs, positions: NDArray[np.int64]) -> None:
        self._exprs, self._positions = exprs, positions

    @property
    def shape(self) -> tuple[int, ...]:
        """The length of each axis."""
        return self._positions.shape

    @property
    def ndim(self) -> int:
        """The number of axes."""
        return self._positions.ndim

    @property
    def size(self) -> int:
        """The number of entries."""
        return self._positions.size

    @property
    def T(self) -> "Array":
        """The transpose."""
        return self.transpose()

    @property
    def flat(self) -> Iterator[Any]:
        """The entries in row-major order."""
        return map(self._exprs.item, self._positions.ravel().tolist())

    def transpose(self, *axes: Any) -> "Array":
        """The array with its axes reversed, or in this order."""
        return Array(self._exprs, self._positions.transpose(*axes))

    def reshape(self, *shape: Any) -> "Array":
        """The same entries in another shape."""
        return Array(self._exprs, self._positions.reshape(*shape))

    def ravel(self) -> "Array":
        """The entries in row-major order, on one axis."""
        return self.reshape(-1)

    flatten = ravel

    def diagonal(self, offset: int = 0) -> "Array":
        """The main diagonal, or the one that far above it."""
        return Array(self._exprs, self._positions.diagonal(offset))

    def tolist(self) -> Any:
        """The entries as nested lists."""
        return self._objects().tolist()

    def sum(self, axis: int | tuple[int, ...] | None = None, *, keepdims: bool = False) -> Any:
        """The sum of all entries as an expression, or the array of the sums along some axes."""
        axes = tuple(range(self.ndim)) if axis is None else axis if isinstance(axis, tuple) else (axis,)
        moved = np.moveaxis(self._positions, axes, range(-len(axes), 0))
        shape, summed = moved.shape[: self.ndim - len(axes)], moved.shape[self.ndim - len(axes) :]
        starts = prod(summed) * np.arange(prod(shape) + 1)
        totals = self._exprs.combine(_integers(starts), _integers(moved), np.ones(self.size))
        positions = _in_order(shape)
        return _entries(totals, np.expand_dims(positions, axes) if keepdims else positions)

    def dot(self, other: Any) -> Any:
        """The same as `self @ other`."""
        return self @ other

    def between(self, lower: ArrayLike, upper: ArrayLike) -> Constraints:
        """The constraints `lower <= self <= upper`. A side may be infinite."""
        positions, lower, upper = np.broadcast_arrays(self._positions, lower, upper)
        return self._exprs.between(_integers(positions), _reals(lower), _reals(upper), positions.shape)

    def __len__(self) -> int:
        return len(self._positions)

    def __iter__(self) -> Iterator[Any]:
        return self.flat if self.ndim == 1 else (Array(self._exprs, row) for row in self._positions)

    def __getitem__(self, index: Any) -> Any:
        return _entries(self._exprs, self._positions[index])

    def __add__(self, other: Any) -> "Array":
        return self._plus(1.0, other)

    __radd__ = __add__

    def __sub__(self, other: Any) -> "Array":
        return self._plus(-1.0, other)

    def __rsub__(self, other: Any) -> "Array":
        return (-self)._plus(1.0, other)

    def __neg__(self) -> "Array":
        return self * -1.0

    def __mul__(self, factors: Any) -> "Array":
        if (numbers := _numbers(factors)) is None:
            return NotImplemented
        positions, numbers = np.broadcast_arrays(self._positions, numbers)
        starts = _integers(np.arange(positions.size + 1))
        return Array(self._exprs.combine(starts, _integers(positions), _reals(numbers)), _in_order(positions.shape))

    __rmul__ = __mul__

    def __truediv__(self, divisors: Any) -> "Array":
        return NotImplemented if (numbers := _numbers(divisors)) is None else self * (1 / numbers)

    def __matmul__(self, matrix: Any) -> Any:
        if (factor := _matrix(matrix)) is None:
            return NotImplemented
        _require_product(self.shape, factor.shape)
        product = self.T.__rmatmul__(factor.T)
        return product.T if isinstance(product, Array) else product

    def __rmatmul__(self, matrix: Any) -> Any:
        if (factor := _matrix(matrix)) is None:
            return NotImplemented
        _require_product(factor.shape, self.shape)
        starts, columns, weights = _by_rows(factor)
        # One copy of the matrix for each column of this array.
        copies = prod(self.shape[1:])
        all_starts = np.append(starts[:-1] + len(columns) * np.arange(copies)[:, None], copies * len(columns))
        positions = _integers(self._positions[columns].T)
        product = self._exprs.combine(_integers(all_starts), positions, _reals(np.tile(weights, copies)))
        return _entries(product, _in_order(self.shape[1:] + factor.shape[:-1]).T)

    def __le__(self, other: Any) -> Constraints:
        return (self - other).between(-inf, 0) if (side := _numbers(other)) is None else self.between(-inf, side)

    def __ge__(self, other: Any) -> Constraints:
        return (self - other).between(0, inf) if (side := _numbers(other)) is None else self.between(side, inf)

    def __eq__(self, other: object) -> Constraints:  # type: ignore[override]
        return (self - other).between(0, 0)

    def __ne__(self, other: object) -> NoReturn:
        raise TypeError("`!=` is no linear constraint")

    def __hash__(self) -> int:
        """An array can be a key of a solution."""
        return id(self)

    def __bool__(self) -> NoReturn:
        raise TypeError("an array of expressions is neither true nor false; `point[x]` gives its values")

    def __repr__(self) -> str:
        entries = np.array2string(self._positions, separator=", ", prefix="Array(", formatter={"int": self._text})
        return f"Array({entries})"

    def __reduce__(self) -> tuple[Any, ...]:
        return array, (self._objects(),)

    def __array__(self, dtype: DTypeLike | None = None, copy: bool | None = None) -> NDArray[Any]:
        # A sparse matrix leaves `@` to its other operand only if NumPy sees a single object in that.
        if sys._getframe(1).f_globals.get("__name__", "").startswith("scipy.sparse"):
            box = np.empty((), object)
            box[()] = self._exprs
            return box
        return np.asarray(self._objects(), dtype)

    def __array_ufunc__(self, ufunc: np.ufunc, method: str, *operands: Any, **keywords: Any) -> Any:
        if ufunc not in OPERATORS or method != "__call__" or keywords:
            return NotImplemented
        forward, reflected = OPERATORS[ufunc]
        if operands[0] is self:
            return getattr(self, forward)(*operands[1:])
        return getattr(self, reflected)(operands[0]) if reflected else NotImplemented

    def __array_function__(
        self, function: Callable[..., Any], types: Any, arguments: tuple[Any, ...], keywords: dict[str, Any]
    ) -> Any:
        if arguments and arguments[0] is self:
            if function in (np.shape, np.ndim, np.size):
                return function(self._positions, *arguments[1:], **keywords)
            if function in REARRANGING:
                return _entries(self._exprs, function(self._positions, *arguments[1:], **keywords))
            if function is np.sum:
                return self.sum(*arguments[1:], **keywords)
        if function is np.dot and all(getattr(factor, "ndim", 0) in (1, 2) for factor in arguments):
            return operator.matmul(*arguments)
        keywords = {name: _as_objects(value) for name, value in keywords.items()}
        return _from_objects(function(*_as_objects(arguments), **keywords))

    def _plus(self, factor: float, other: Any) -> "Array":
        other = array(other)
        own, others = np.broadcast_arrays(self._positions, other._positions)
        return Array(self._exprs.plus(_integers(own), factor, other._exprs, _integers(others)), _in_order(own.shape))

    def _objects(self) -> NDArray[np.object_]:
        return np.fromiter(self.flat, object, self.size).reshape(self.shape)

    def _text(self, position: Any) -> str:
        return repr(self._exprs.item(position))


def array(entries: Any) -> Array:
    """An `Array` of variables, expressions and numbers, which may come in nested lists or from any iterable."""
    if isinstance(entries, Array):
        return entries
    if isinstance(entries, Iterable) and not isinstance(entries, list | tuple) and not hasattr(entries, "ndim"):
        entries = list(entries)
    given = np.asarray(entries)
    exprs = Exprs.constants(_reals(given)) if given.dtype.kind in "biuf" else Exprs(given.flat)
    return Array(exprs, _in_order(given.shape))


def new_variables(
    store: Store, shape: Shape, name: str | None, lower: ArrayLike, upper: ArrayLike, where: ArrayLike, is_integer: bool
) -> Array:
    positions = np.zeros(tuple(shape) if isinstance(shape, Iterable) else shape, np.int64)
    chosen = np.broadcast_to(np.asarray(where, bool), positions.shape)
    lowers, uppers = (_reals(np.broadcast_to(side, positions.shape)[chosen]).tolist() for side in (lower, upper))
    positions[chosen] = np.arange(1, len(lowers) + 1)
    exprs = store.add_variables(name, positions.shape, np.flatnonzero(chosen).tolist(), lowers, uppers, is_integer)
    return Array(exprs, positions)


def entries_with(key: Any, values: Any) -> Iterator[tuple[Expr, Any]]:
    """Each entry of an array with its own one of the values."""
    entries = array(key)
    return zip(entries.flat, np.broadcast_to(values, entries.shape).ravel().tolist(), strict=True)


def row_positions(first: int, shape: tuple[int, ...]) -> NDArray[np.int64]:
    return _in_order(shape) + (first - 1)


def flattened(key: Any) -> tuple[Exprs, NDArray[np.int64], tuple[int, ...]]:
    """What the native part needs to evaluate an array."""
    if not isinstance(key, Array) and key.size and _numbers(key) is not None:
        raise TypeError("this array holds numbers and no variables; `point.values` can be indexed by position")
    entries = array(key)
    return entries._exprs, _integers(entries._positions), entries.shape


def from_bytes(content: bytearray, dtype: str) -> NDArray[Any]:
    return np.frombuffer(content, dtype)


def _entries(exprs: Exprs, positions: Any) -> Any:
    return Array(exprs, positions) if positions.ndim else exprs.item(positions)


def _in_order(shape: tuple[int, ...]) -> NDArray[np.int64]:
    return np.arange(1, prod(shape) + 1, dtype=np.int64).reshape(shape)


def _integers(values: ArrayLike) -> NDArray[np.int64]:
    return np.asarray(values, np.int64).ravel()


def _reals(values: ArrayLike) -> NDArray[np.float64]:
    return np.asarray(values, np.float64).ravel()


def _numbers(given: Any) -> NDArray[np.float64] | None:
    """`None` unless it is a number or an array of numbers."""
    if isinstance(given, Array | Expr | None):
        return None
    values = np.asarray(given)
    try:
        return values.astype(np.float64, copy=False) if values.dtype.kind in "biufO" else None
    except (TypeError, ValueError):
        return None


def _matrix(given: Any) -> Any:
    return given if hasattr(given, "tocsr") else _numbers(given)


def _by_rows(matrix: Any) -> tuple[NDArray[Any], NDArray[Any], NDArray[Any]]:
    """The start of each row, and the column and the value of each nonzero. A vector is one row."""
    if matrix.ndim == 1:
        matrix = matrix.reshape(1, matrix.shape[0])
    if hasattr(matrix, "tocsr"):
        sparse = matrix.tocsr()
        return sparse.indptr, sparse.indices[: sparse.nnz], sparse.data[: sparse.nnz]
    rows, columns = np.nonzero(matrix)
    return np.searchsorted(rows, np.arange(len(matrix) + 1)), columns, matrix[rows, columns]


def _require_product(left: tuple[int, ...], right: tuple[int, ...]) -> None:
    if not (len(left) in (1, 2) and len(right) in (1, 2) and left[-1] == right[0]):
        raise ValueError(f"`@` takes vectors and matrices whose inner lengths agree, and not {left} @ {right}")


def _as_objects(given: Any) -> Any:
    if isinstance(given, list | tuple):
        return type(given)(map(_as_objects, given))
    return given._objects() if isinstance(given, Array) else given


def _from_objects(given: Any) -> Any:
    if isinstance(given, list | tuple):
        return type(given)(map(_from_objects, given))
    return array(given) if isinstance(given, np.ndarray) and given.dtype == object else given
