"""The command `facetcut-molecules`, which reads and writes the files of myopic-mces."""

import argparse
import time
import zlib
from collections import Counter
from collections.abc import Sequence
from contextlib import closing
from pathlib import Path

from rdkit import Chem

from .._native import VERSION
from . import _inputs
from ._compare import all_cores, checked_threshold, compare, question
from ._inputs import Input, Row
from ._modes import Answer, Mode, report
from ._molecules import Mol, Molecule, as_mol, common_bonds
from ._output import Console, Output

INTERRUPTED = 130
# The options of myopic-mces that choose a solver or save it time. No result depends on them here.
IGNORED_FLAGS = (
    "solver_onethreaded",
    "solver_no_msg",
    "hide_rdkit_warnings",
    "choose_bound_dynamically",
    "use_bound_zero",
    "catch_computation_errors",
)
IGNORED_OPTIONS = ("solver", "jobs_batch_size", "jobs_dispatch", "use_matrix_lookup", "lookup_threshold")
# The options on which the rows depend, so that only a run with the same ones can be resumed.
DECISIVE = ("threshold", "no_ilp_threshold", "solver_time_limit_seconds", "structure", "num_smiles", "all_pairs")
MEANINGS = {
    Mode.EXACT: "exact",
    Mode.ABOVE_THRESHOLD: "above the threshold",
    Mode.BOUND: "ruled out by the bound",
    Mode.UNPROVED_MAPPING: "unsettled with a mapping",
    Mode.UNPROVED_BOUND: "unsettled with a bound",
    Mode.FAILED: "unreadable",
}


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        prog="facetcut-molecules",
        description="The MCES distances between molecules, in the files of myopic-mces.",
        epilog="Modes: 1 exact; 2 above the threshold, which is written; 4 a lower bound above the threshold; "
        "3 unreadable, with the distance -1; 5 and 6 unsettled, with an upper and a lower bound. "
        "The other options of myopic-mces are accepted, and change nothing.",
    )
    add = parser.add_argument
    add("input", type=Path, help="rows of index,SMILES,SMILES; or an SDF or SMILES file, for all its pairs")
    add("output", type=Path, nargs="?", help="gets rows of index,distance,seconds,mode")
    add("--threshold", type=float, default=10.0, metavar="T", help="exact up to T (10); -1 for always")
    add("--num_jobs", type=int, default=-1, metavar="N", help="threads; -1 for all cores (default), -2 for all but one")
    add(
        "--solver_time_limit_seconds",
        "--time_limit",
        type=float,
        metavar="S",
        help="the most seconds for one pair",
    )
    add("--hdf5_mode", action="store_true", help="the input is HDF5, and takes the results")
    add("--all_pairs", action="store_true", help="the input lists molecules, whatever its name")
    add("--no_ilp_threshold", action="store_true", help="exact for every pair that the bound does not rule out")
    add("--structure", action="store_true", help="add a column with the matched bonds of each exact pair")
    add("--num_smiles", action="store_true", help="add two columns of SMILES with numbered atoms")
    add("--restart", action="store_true", help="discard an unfinished output, instead of resuming it")
    add("--quiet", action="store_true", help="show no progress and no summary")
    add("--version", action="version", version=f"%(prog)s {VERSION}")
    for name in IGNORED_FLAGS:
        add(f"--{name}", action="store_true", help=argparse.SUPPRESS)
    for name in IGNORED_OPTIONS:
        add(f"--{name}", help=argparse.SUPPRESS)
    return parser


def main(arguments: Sequence[str] | None = None) -> int:
    parser = _parser()
    options = parser.parse_args(arguments)
    if options.output is None and not options.hdf5_mode:
        parser.error("an output file is needed, unless --hdf5_mode is given")
    if options.hdf5_mode and (options.structure or options.num_smiles):
        parser.error("the HDF5 layout has no place for --structure and --num_smiles")
    if options.num_jobs == 0:
        parser.error("--num_jobs cannot be 0")
    console = Console(options.quiet)
    try:
        _run(options, console)
    except KeyboardInterrupt:
        console.say("interrupted; the rows so far are saved, and the same command goes on from there")
        return INTERRUPTED
    except (EOFError, zlib.error) as error:
        console.say(f"error: {options.input} cannot be unpacked: {error}")
        return 2
    except (ImportError, OSError, ValueError) as error:
        console.say(f"error: {error}")
        return 2
    return 0


def _run(options: argparse.Namespace, console: Console) -> None:
    # Bad options are refused before any file is touched.
    question(checked_threshold(options.threshold), options.solver_time_limit_seconds)
    if options.use_matrix_lookup is not None:
        console.say("--use_matrix_lookup is ignored: every pair is computed")
    if options.hdf5_mode:
        from . import _hdf5

        # A kill while an HDF5 file is open for writing can ruin it, so the rows gather in a text file first.
        source, path = _hdf5.read(options.input, console.say), options.input.with_name(options.input.name + ".rows")
    else:
        source, path = _inputs.read(options.input, options.all_pairs, console.say), options.output
        if path.is_file() and path.samefile(options.input):
            raise ValueError(f"{path} is the input, and cannot be the output too")

    task = {"input": source.digest} | {name: getattr(options, name) for name in DECISIVE}
    output = Output(path, task if source.digest else None, options.restart)
    with output.file:
        modes = _write_rows(source, output, options, console)
    if options.hdf5_mode:
        _hdf5.store(options.input, path, vars(options))
        path.unlink()
    output.finish()
    if not options.quiet:
        counts = "".join(f", {modes[mode]:,} {meaning}" for mode, meaning in MEANINGS.items() if modes[mode])
        console.say(f"{modes.total():,} pairs in {time.monotonic() - console.start:.1f} s{counts}")


def _write_rows(source: Input, output: Output, options: argparse.Namespace, console: Console) -> Counter[Mode]:
    if output.rows_kept:
        console.say(f"resuming after {output.rows_kept:,} pairs")
    threshold, filter_only = checked_threshold(options.threshold), options.no_ilp_threshold
    asked = question(threshold, options.solver_time_limit_seconds, mappings=options.structure, filter_only=filter_only)
    threads = options.num_jobs if options.num_jobs > 0 else max(1, all_cores() + 1 + options.num_jobs)
    modes = Counter[Mode]()
    with closing(compare(source.pairs(output.rows_kept), asked, threads)) as batches:
        for batch in batches:
            lines = []
            for row, answer in batch:
                value, mode = report(answer, threshold, filter_only) if answer else (-1.0, Mode.FAILED)
                modes[mode] += 1
                if answer and mode >= Mode.UNPROVED_MAPPING:
                    console.say(
                        f"{options.input}, {row.place}: not settled in {answer[3]:.1f} s; "
                        f"the distance lies in {answer[0] / 2:g} to {answer[1] / 2:g}"
                    )
                extra = _extra_columns(row, answer, mode, options) if options.structure or options.num_smiles else ""
                lines.append(f"{_quoted(row.label)},{value},{answer[3] if answer else 0:.6f},{mode:d}{extra}\n")
            output.write(lines)
            console.progress(modes.total(), output.rows_kept, source.count)
    return modes


def _quoted(field: str) -> str:
    return '"' + field.replace('"', '""') + '"' if "," in field or '"' in field else field


def _extra_columns(row: Row, answer: Answer | None, mode: Mode, options: argparse.Namespace) -> str:
    columns = []
    if options.structure:
        columns.append(_matched_bonds(row, dict(answer[4] or ())) if answer and mode is Mode.EXACT else "")
    if options.num_smiles:
        columns += [_numbered(molecule) if answer else "" for molecule in (row.first, row.second)]
    return "".join(f",{column}" for column in columns)


def _mol(molecule: Molecule) -> Mol:
    """A molecule of an SDF file is kept as RDKit's bytes."""
    return as_mol(molecule) if isinstance(molecule, str) else Chem.Mol(molecule)


def _matched_bonds(row: Row, mapping: dict[int, int]) -> str:
    """A Python dictionary from each matched bond's two atoms to their images."""
    bonds = common_bonds(_mol(row.first), _mol(row.second), mapping)
    ends = sorted(sorted((bond.GetBeginAtomIdx(), bond.GetEndAtomIdx())) for bond, _ in bonds)
    return '"{' + ",".join(f"({u},{v}):({mapping[u]},{mapping[v]})" for u, v in ends) + '}"'


def _numbered(molecule: Molecule) -> str:
    mol = _mol(molecule)
    for atom in mol.GetAtoms():
        atom.SetAtomMapNum(atom.GetIdx())
    return str(Chem.MolToSmiles(mol, canonical=False, allBondsExplicit=True))
