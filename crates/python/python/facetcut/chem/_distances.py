"""One distance, a matrix of them, and the nearest neighbours of a query."""

import warnings
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from itertools import chain, combinations, product
from typing import TYPE_CHECKING, Any, NamedTuple

from .._native import MolecularGraph
from ._compare import Graphs, Question, Tag, checked_threshold, compare, question
from ._modes import Answer, Mode, report
from ._molecules import Molecule, as_mol, graph

if TYPE_CHECKING:
    import numpy as np
    from numpy.typing import NDArray

# A search for neighbours widens its radius by this much at a time, since a pair costs more the further it is asked.
RADIUS_STEP = 2.0


@dataclass(frozen=True)
class Distance:
    """The comparison of two molecules. A notebook shows it as a picture of their common part."""

    distance: float
    """What myopic-mces reports: the distance if it is within the threshold, and otherwise as `mode` says."""
    mode: Mode
    lower: float
    """The distance is at least this."""
    upper: float
    """The cost of `mapping`, so the distance is at most this."""
    mapping: dict[int, int]
    """The atoms of the matched bonds, from their indices in the first molecule to those in the second."""
    molecules: tuple[Molecule, Molecule] = field(repr=False, compare=False)

    @property
    def is_exact(self) -> bool:
        return self.mode is Mode.EXACT

    def __float__(self) -> float:
        return self.distance

    def svg(self, width: int = 800, height: int = 320) -> str:
        """The two molecules side by side. Matched bonds are blue, or orange where their orders differ."""
        from ._picture import picture

        title = f"distance {self.lower:g}" + ("" if self.lower == self.upper else f" to {self.upper:g}")
        return picture(as_mol(self.molecules[0]), as_mol(self.molecules[1]), self.mapping, title, width, height)

    def _repr_svg_(self) -> str:
        return self.svg()


class Neighbor(NamedTuple):
    """A molecule's position in the library, and its distance from the query."""

    position: int
    distance: float


def distance(a: Molecule, b: Molecule, threshold: float | None = 10, *, time_limit: float | None = None) -> Distance:
    """Compares two molecules, each a SMILES or an RDKit `Mol`.

    The distance is exact if it is at most `threshold`, and always if that is `None` or -1. A pair that passes
    `time_limit` seconds is returned with the bounds that it has.
    """
    threshold = checked_threshold(threshold)
    [(_, answer)] = _answers([(None, (graph(a), graph(b)))], question(threshold, time_limit, mappings=True), 1)
    return Distance(*report(answer, threshold), answer[0] / 2, answer[1] / 2, dict(answer[4] or ()), (a, b))


def matrix(
    rows: Iterable[Molecule],
    columns: Iterable[Molecule] | None = None,
    threshold: float | None = 10,
    *,
    time_limit: float | None = None,
    threads: int | None = None,
    modes: "NDArray[Any] | None" = None,
) -> "NDArray[np.float64]":
    """The distances between two lists of molecules, or within one, as `distance` reports them.

    It runs on all cores unless `threads` is given. `modes`, an array of the result's shape, is filled with each entry's
    `Mode`. Without it, pairs that were not settled within `time_limit` seconds each cause a warning.
    """
    import numpy as np

    threshold, first = checked_threshold(threshold), _graphs(rows, "rows")
    second = first if columns is None else _graphs(columns, "columns")
    distances, kinds = np.zeros((len(first), len(second))), np.full((len(first), len(second)), Mode.EXACT, np.int8)
    if modes is not None and modes.shape != distances.shape:
        raise ValueError(f"modes has the shape {modes.shape}, and the result has {distances.shape}")
    cells = combinations(range(len(first)), 2) if columns is None else product(range(len(first)), range(len(second)))
    pairs = ((cell, (first[cell[0]], second[cell[1]])) for cell in cells)
    for (i, j), answer in _answers(pairs, question(threshold, time_limit), threads):
        value, mode = report(answer, threshold)
        distances[i, j], kinds[i, j] = value, mode.value
        if columns is None:
            distances[j, i], kinds[j, i] = value, mode.value
    if modes is not None:
        modes[...] = kinds
    elif unsettled := np.count_nonzero(kinds >= Mode.UNPROVED_MAPPING):
        warnings.warn(f"{unsettled} entries were not settled; pass modes= to see which", RuntimeWarning, stacklevel=2)
    return distances


def nearest(
    query: Molecule,
    library: Iterable[Molecule],
    k: int = 1,
    threshold: float | None = None,
    *,
    time_limit: float | None = None,
    threads: int | None = None,
) -> list[Neighbor]:
    """The `k` molecules of the library that are closest to the query, by exact distance and then by position.

    With a `threshold`, only those within it are returned. A molecule that one comparison does not settle within
    `time_limit` seconds is left out, with a warning.
    """
    if k < 1:
        raise ValueError(f"k is 1 or more, and not {k}")
    threshold, own, others = checked_threshold(threshold), graph(query), _graphs(library, "library")
    lower_bounds, radius = dict.fromkeys(range(len(others)), 0.0), 0.0
    found: list[Neighbor] = []
    unsettled: list[int] = []
    # Every molecule within the radius is found before the radius grows, so the first k are the nearest.
    while True:
        pairs = [(position, (own, others[position])) for position, lower in lower_bounds.items() if lower <= radius]
        for position, answer in _answers(pairs, question(radius, time_limit), threads):
            value, mode = report(answer, radius)
            if mode in (Mode.BOUND, Mode.ABOVE_THRESHOLD):
                lower_bounds[position] = answer[0] / 2
                continue
            del lower_bounds[position]
            if mode is Mode.EXACT:
                found.append(Neighbor(position, value))
            else:
                unsettled.append(position)
        if len(found) >= k or not lower_bounds or radius == threshold:
            break
        radius = max(radius + RADIUS_STEP, min(lower_bounds.values()))
        radius = radius if threshold is None else min(radius, threshold)
    if unsettled:
        warnings.warn(f"the molecules at {sorted(unsettled)} were not settled", RuntimeWarning, stacklevel=2)
    return sorted(found, key=lambda neighbor: (neighbor.distance, neighbor.position))[:k]


def _graphs(molecules: Iterable[Molecule], name: str) -> list[MolecularGraph]:
    if isinstance(molecules, str):
        raise TypeError(f"{name} is a list of molecules, and not one SMILES")
    graphs = []
    for position, molecule in enumerate(molecules):
        try:
            graphs.append(graph(molecule))
        except (TypeError, ValueError) as error:
            raise type(error)(f"{name}[{position}]: {error}") from None
    return graphs


def _answers(pairs: Iterable[tuple[Tag, Graphs]], asked: Question, threads: int | None) -> Iterator[tuple[Tag, Answer]]:
    for tag, answer in chain.from_iterable(compare(pairs, asked, threads)):
        assert answer is not None
        yield tag, answer
