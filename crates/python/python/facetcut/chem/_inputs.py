"""The command's text inputs: a table of pairs, and files of molecules whose pairs are all wanted."""

import codecs
import csv
import gzip
import hashlib
import io
import re
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from itertools import chain, combinations, islice
from pathlib import Path
from typing import NamedTuple

from rdkit import Chem, rdBase

from .._native import MolecularGraph
from ._compare import Graphs
from ._molecules import Molecule, graph, graph_of_smiles, why_invalid

SDF_SUFFIXES = {".sdf", ".sd"}
SMILES_SUFFIXES = {".smi", ".smiles", ".ism"}
HDF5_MAGIC = b"\x89HDF"
GZIP_MAGIC = b"\x1f\x8b"

Warn = Callable[[str], None]


class Row(NamedTuple):
    """One pair: its index in the output, where the input has it, and its molecules."""

    label: str
    place: str
    first: Molecule
    second: Molecule


Pair = tuple[Row, Graphs | None]


@dataclass(frozen=True)
class Input:
    pairs: Callable[[int], Iterator[Pair]]
    """The pairs, but for so many at the start."""
    count: int | None
    digest: str | None
    """Tells this input from any other. A pipe has none, and no count."""


def smiles_pair(row: Row, path: Path, warn: Warn) -> Pair:
    first, second = graph_of_smiles(row.first), graph_of_smiles(row.second)
    if isinstance(first, str) or isinstance(second, str):
        warn(f"{path}, {row.place}: {first if isinstance(first, str) else second}")
        return row, None
    return row, (first, second)


def read(path: Path, all_pairs: bool, warn: Warn) -> Input:
    lines = _lines(path)
    suffix = Path(path.name.lower().removesuffix(".gz")).suffix
    if suffix in SDF_SUFFIXES:
        return _all_pairs(path, list(_sdf_records(lines)), warn)
    filled = _filled(lines)
    start = list(islice(filled, 1))
    if not start:
        warn(f"{path} is empty")
    if all_pairs or suffix in SMILES_SUFFIXES or any(len(line.split()) == 1 == len(_fields(line)) for _, line in start):
        return _all_pairs(path, list(_smiles_records(chain(start, filled))), warn)

    has_header = any(_is_header(_fields(line)) for _, line in start)
    columns = _columns(_fields(start[0][1])) if has_header else (0, 1, 2)
    rows = filled if has_header else chain(start, filled)

    def pairs(skipped: int) -> Iterator[Pair]:
        for position, (number, line) in islice(enumerate(rows), skipped, None):
            fields = [*_fields(line), str(position)]
            if len(fields) - 1 > max(columns):
                label, first, second = (fields[column].strip() for column in columns)
                yield smiles_pair(Row(label, f"line {number}", first, second), path, warn)
            else:
                warn(f"{path}, line {number}: expected index,SMILES,SMILES and found {line[:60]!r}")
                yield Row(fields[0 if columns[0] >= 0 else -1], f"line {number}", "", ""), None

    count = sum(1 for _ in _filled(_lines(path))) - has_header if path.is_file() else None
    return Input(pairs, count, _digest(path))


def _lines(path: Path) -> Iterator[tuple[int, str]]:
    """The numbered lines of a text file, gzipped or not. Bytes that are no text spoil only their own line."""
    with path.open("rb") as raw:
        packed = raw.peek(2).startswith(GZIP_MAGIC)
        stream = gzip.GzipFile(fileobj=raw) if packed else raw
        start = stream.peek(4)
        if start.startswith(HDF5_MAGIC):
            raise ValueError(f"{path} is an HDF5 file; give --hdf5_mode")
        encoding = "utf-16" if start.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)) else "utf-8-sig"
        with io.TextIOWrapper(stream, encoding, errors="replace") as text:
            yield from enumerate(text, 1)


def _filled(lines: Iterator[tuple[int, str]]) -> Iterator[tuple[int, str]]:
    """Without blank lines, and those that a spreadsheet writes for an empty row."""
    return ((number, line.rstrip("\r\n")) for number, line in lines if line.strip(",; \t\r\n"))


def _fields(line: str) -> list[str]:
    """No SMILES holds a comma, a semicolon or a tab, so the first of these that the line has is its separator."""
    separator = "\t" if line.count("\t") >= 2 else "," if "," in line else ";" if ";" in line else "\t"
    if separator == "," and line.count(";") >= 2 > line.count(","):
        separator = ";"
    if '"' not in line:
        return line.split(separator)
    try:
        return next(csv.reader([line], delimiter=separator, skipinitialspace=True))
    except csv.Error:
        return [line]


def _is_header(fields: list[str]) -> bool:
    """A first row whose index is a number is a pair, even if its SMILES are bad."""
    if fields[0].strip().isdigit() or len(fields) < 2:
        return False
    names_smiles = len(_smiles_columns(fields)) >= 2
    return names_smiles or all(isinstance(graph_of_smiles(field.strip()), str) for field in fields[1:3])


def _smiles_columns(header: list[str]) -> list[int]:
    return [column for column, name in enumerate(header) if "smiles" in name.lower()]


def _columns(header: list[str]) -> tuple[int, int, int]:
    """The columns of the index and the two SMILES. An index in column -1 is the row's position."""
    named = _smiles_columns(header)
    if len(named) != 2:
        return 0, 1, 2
    return -1 if named[0] == 0 else 0, named[0], named[1]


class Record(NamedTuple):
    """A molecule of a file, with its first line."""

    line: int
    molecule: Molecule
    graph: MolecularGraph | str


def _smiles_records(lines: Iterator[tuple[int, str]]) -> Iterator[Record]:
    """Each line starts with a SMILES, unless a header names another column so."""
    column = None
    for position, (number, line) in enumerate(item for item in lines if not item[1].startswith("#")):
        fields = _fields(line)
        fields = fields if len(fields) > 1 else line.split()
        if position == 0 and _smiles_columns(fields) and isinstance(graph_of_smiles(fields[0]), str):
            column = _smiles_columns(fields)[0]
            continue
        smiles = re.split(r"[\s,;]", line.strip())[0] if column is None else "".join(fields[column : column + 1])
        smiles = smiles.strip('" ')
        yield Record(number, smiles, graph_of_smiles(smiles))


def _sdf_records(lines: Iterator[tuple[int, str]]) -> Iterator[Record]:
    block: list[tuple[int, str]] = []
    for number, line in chain(lines, [(0, "$$$$")]):
        if not line.startswith("$$$$"):
            block.append((number, line))
            continue
        if (text := "".join(line for _, line in block)).strip():
            with rdBase.BlockLogs():
                mol = Chem.MolFromMolBlock(text)
                if mol is not None and mol.GetNumAtoms() > 0:
                    # The bytes take a fraction of the molecule's memory.
                    yield Record(block[0][0], mol.ToBinary(), graph(mol))
                else:
                    cause = why_invalid(Chem.MolFromMolBlock(text, sanitize=False), "it is no mol block")
                    yield Record(block[0][0], "", f"this record is no molecule: {cause}")
        block = []


def _all_pairs(path: Path, records: list[Record], warn: Warn) -> Input:
    """The pairs come in the order of a condensed matrix, and are numbered so."""
    for record in records:
        if isinstance(record.graph, str):
            warn(f"{path}, line {record.line}: {record.graph}")

    def pairs(skipped: int) -> Iterator[Pair]:
        for index, (a, b) in enumerate(islice(combinations(records, 2), skipped, None), skipped):
            row = Row(str(index), f"lines {a.line} and {b.line}", a.molecule, b.molecule)
            yield row, None if isinstance(a.graph, str) or isinstance(b.graph, str) else (a.graph, b.graph)

    return Input(pairs, len(records) * (len(records) - 1) // 2, _digest(path))


def _digest(path: Path) -> str | None:
    if not path.is_file():
        return None
    with path.open("rb") as file:
        return hashlib.file_digest(file, "sha256").hexdigest()
