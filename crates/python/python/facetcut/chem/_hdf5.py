"""The HDF5 layout of myopic-mces, read and written a slab at a time."""

import csv
import hashlib
from collections.abc import Iterator
from itertools import islice
from pathlib import Path
from typing import Any

from ._inputs import Input, Pair, Row, Warn, smiles_pair

try:
    import h5py
except ImportError as error:
    raise ImportError("--hdf5_mode needs h5py, which the package's extra facetcut[chem] installs") from error

ROWS_PER_SLAB = 65_536
# Each result, with its type and its column in the rows.
RESULTS = {"mces": (float, 1), "computation_times": (float, 2), "computation_modes": (int, 3)}
ARGUMENTS = "computation_args"


def read(path: Path, warn: Warn) -> Input:
    if not h5py.is_hdf5(path):
        raise ValueError(f"{path} is no HDF5 file" if path.exists() else f"{path} does not exist")
    with h5py.File(path, "r") as file:
        for name in ("smiles", "computation_indices"):
            if not isinstance(file.get(name), h5py.Dataset):
                raise ValueError(f"{path} has no dataset '{name}'")  # noqa: TRY004
        indices = file["computation_indices"]
        if indices.ndim != 2 or indices.shape[1] != 3 or indices.dtype.kind not in "iu":
            raise ValueError(f"{path}: computation_indices must have three columns of whole numbers")
        if file["smiles"].ndim != 1 or h5py.check_string_dtype(file["smiles"].dtype) is None:
            raise ValueError(f"{path}: smiles must be a list of texts")
        smiles, count = list(file["smiles"].asstr(errors="replace")[:]), len(indices)
    digest = hashlib.sha256("\n".join(smiles).encode())
    for _, slab in _slabs(path, 0):
        digest.update(slab.tobytes())

    def pairs(skipped: int) -> Iterator[Pair]:
        for start, slab in _slabs(path, skipped):
            for position, (index, first, second) in enumerate(slab.tolist(), start):
                place = f"row {position} of computation_indices"
                if 0 <= first < len(smiles) and 0 <= second < len(smiles):
                    yield smiles_pair(Row(str(index), place, smiles[first], smiles[second]), path, warn)
                else:
                    warn(f"{path}, {place}: there are only {len(smiles)} SMILES")
                    yield Row(str(index), place, "", ""), None

    return Input(pairs, count, digest.hexdigest())


def _slabs(path: Path, skipped: int) -> Iterator[tuple[int, Any]]:
    with h5py.File(path, "r") as file:
        indices = file["computation_indices"]
        for start in range(skipped, len(indices), ROWS_PER_SLAB):
            yield start, indices[start : start + ROWS_PER_SLAB]


def store(path: Path, rows_path: Path, arguments: dict[str, Any]) -> None:
    """Copies finished rows into the input file, in place of any earlier results."""
    with h5py.File(path, "a") as file, rows_path.open(newline="", encoding="utf-8") as text:
        for name in (*RESULTS, ARGUMENTS):
            if name in file:
                del file[name]
        count, rows = len(file["computation_indices"]), csv.reader(text)
        for name, (kind, _) in RESULTS.items():
            file.create_dataset(name, (count,), kind, compression="gzip")
        for start in range(0, count, ROWS_PER_SLAB):
            slab = list(islice(rows, ROWS_PER_SLAB))
            for name, (kind, column) in RESULTS.items():
                file[name][start : start + len(slab)] = [kind(row[column]) for row in slab]
        group = file.create_group(ARGUMENTS)
        for name, value in arguments.items():
            if value is not None:
                group[name] = str(value) if isinstance(value, Path) else value
