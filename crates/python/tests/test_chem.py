"""`facetcut.chem` and `facetcut-molecules`."""

import ast
import csv
import gzip
import itertools
import os
import re
import signal
import subprocess
import sys
import time
from xml.etree import ElementTree

import h5py
import numpy as np
import pytest
from rdkit import Chem

from facetcut import chem
from facetcut.chem import Mode
from facetcut.chem._command import main

SMALL = ["CCO", "CC(=O)O", "c1ccccc1", "C1CCCCC1", "C#CC=C", "NCC(=O)O", "c1ccncc1", "CC(C)(C)O", "O", "[Na+].CC[O-]"]
ASPIRIN, CAFFEINE = "CC(=O)OC1=CC=CC=C1C(=O)O", "CN1C=NC2=C1C(=O)N(C(=O)N2C)C"
# Many rings against long chains: far from settled in the time that any test gives it.
HARD = "C1CC2(C1)" + "C1CC3(CC1)CCC(CC3)" * 5 + "CC2", "CC(C)" + ("C" * 25 + "C(C)") * 4 + "C"


def bonds(smiles):
    mol = Chem.MolFromSmiles(smiles) if isinstance(smiles, str) else smiles
    return {frozenset((b.GetBeginAtomIdx(), b.GetEndAtomIdx())): b.GetBondTypeAsDouble() for b in mol.GetBonds()}


def cost(first, second, mapping):
    total = sum(first.values()) + sum(second.values())
    return total - 2 * sum(
        min(order, second.get(frozenset(map(mapping.get, ends)), 0)) for ends, order in first.items()
    )


def brute_force(a, b):
    elements = [[atom.GetSymbol() for atom in Chem.MolFromSmiles(smiles).GetAtoms()] for smiles in (a, b)]
    choices = []
    for element in set(elements[0]):
        own, others = ([i for i, symbol in enumerate(side) if symbol == element] for side in elements)
        others += [None] * (len(own) - len(others))
        choices.append([list(zip(own, images)) for images in set(itertools.permutations(others, len(own)))])
    first, second = bonds(a), bonds(b)
    return min(cost(first, second, dict(itertools.chain(*parts))) for parts in itertools.product(*choices))


def test_distances_and_their_mappings_agree_with_brute_force():
    for a, b in itertools.combinations_with_replacement(SMALL, 2):
        found = chem.distance(a, b, None)
        assert found.is_exact and found.distance == brute_force(a, b) == cost(bonds(a), bonds(b), found.mapping)


def test_the_modes_at_and_around_the_threshold():
    # These isomers have the same neighbourhoods, so the bound is 0.
    a, b = "CC(C)CCCC", "CCC(C)CCC"
    assert (chem.distance(a, b, 2).distance, chem.distance(a, b, 2).mode) == (2, Mode.EXACT)
    assert (chem.distance(a, b, 1.9).distance, chem.distance(a, b, 1.9).mode) == (1.9, Mode.ABOVE_THRESHOLD)
    # Six carbon atoms each differ by half a bond order at two half bonds.
    assert (chem.distance(*SMALL[2:4], 2).distance, chem.distance(*SMALL[2:4], 2).mode) == (3, Mode.BOUND)
    assert chem.distance(*HARD, -1, time_limit=0).mode is Mode.UNPROVED_MAPPING


def test_explicit_hydrogens_do_not_count_and_atoms_keep_their_indices():
    keep = Chem.SmilesParserParams()
    keep.removeHs = False
    found = chem.distance(Chem.MolFromSmiles("[H]OC([H])([H])C", keep), "CCO")
    assert (found.distance, found.mapping) == (0, {1: 2, 2: 1, 5: 0})


@pytest.mark.parametrize(
    ("call", "error", "cause"),
    [
        (lambda: chem.distance("C(", "C"), ValueError, "cannot be read"),
        (lambda: chem.distance("C(C)(C)(C)(C)C", "C"), ValueError, "valence"),
        (lambda: chem.distance("", "C"), ValueError, "no atoms"),
        (lambda: chem.distance(None, "C"), TypeError, "RDKit gives None"),
        (lambda: chem.distance("C", "C", float("nan")), ValueError, "threshold"),
        (lambda: chem.matrix(["C", "X"]), ValueError, r"rows\[1\]"),
        (lambda: chem.matrix("CCO"), TypeError, "not one SMILES"),
    ],
)
def test_bad_arguments_are_refused(call, error, cause):
    with pytest.raises(error, match=cause):
        call()


def test_a_matrix_holds_the_single_distances():
    expected = [[chem.distance(a, b, 4) for b in SMALL] for a in SMALL]
    modes = np.empty((len(SMALL), len(SMALL)), int)
    assert chem.matrix(SMALL, threshold=4, modes=modes).tolist() == [[d.distance for d in row] for row in expected]
    assert modes.tolist() == [[d.mode for d in row] for row in expected]
    tall = chem.matrix(SMALL * 300, SMALL[:2], 4, threads=3)
    assert tall.tolist() == [[d.distance for d in row[:2]] for row in expected] * 300
    assert chem.matrix([]).shape == (0, 0)
    with pytest.warns(RuntimeWarning, match="not settled"):
        chem.matrix(HARD, threshold=None, time_limit=0)


def test_the_nearest_neighbors_are_those_of_the_exact_matrix():
    library = [*SMALL, ASPIRIN, CAFFEINE]
    for query, row in zip(library, chem.matrix(library, threshold=None)):
        ranked = sorted(enumerate(row), key=lambda item: item[1])
        for k in (1, 4, 20):
            assert chem.nearest(query, library, k) == ranked[:k]
        assert chem.nearest(query, library, 20, 4.5) == [item for item in ranked if item[1] <= 4.5]


def test_the_picture_marks_equal_and_unequal_bonds():
    svg = chem.distance("CCC=O", "CCCO")._repr_svg_()
    assert ElementTree.fromstring(svg.encode("latin-1")).tag.endswith("svg")
    assert "#8CC6F2" in svg and "#FFBF59" in svg


def run(tmp_path, content, *options, name="in.csv"):
    (tmp_path / name).write_bytes(content if isinstance(content, bytes) else content.encode())
    assert main([str(tmp_path / name), str(tmp_path / "out.csv"), *options]) == 0
    assert not (tmp_path / "out.csv.unfinished").exists()
    return [[*row[:2], *row[3:]] for row in csv.reader((tmp_path / "out.csv").read_text().splitlines())]


@pytest.mark.parametrize(
    "content",
    [
        "0,CCO,CC(=O)O\n1,CCO,CCO",
        "0,CCO,CC(=O)O,extra\n\n1, CCO, CCO\n,,\n",
        "\ufeffindex,smiles1,smiles2\r\n0,CCO,CC(=O)O\r\n1,CCO,CCO\r\n",
        '"","left","right"\n"0","CCO","CC(=O)O"\n"1","CCO","CCO"\n',
        "id;name;SMILES_A;SMILES_B\n0;a, b;CCO;CC(=O)O\n1;c;CCO;CCO\n",
        "smiles1,smiles2\nCCO,CC(=O)O\nCCO,CCO\n",
        "0\tCCO\tCC(=O)O\n1\tCCO\tCCO\n".encode("utf-16"),
        gzip.compress(b"0,CCO,CC(=O)O\n1,CCO,CCO\n"),
    ],
)
def test_tables_as_people_save_them(tmp_path, content):
    options = ["--solver", "CPLEX_CMD", "--solver_onethreaded", "--solver_no_msg", "--num_jobs", "2"]
    assert run(tmp_path, content, *options) == [["0", "2.0", "1"], ["1", "0.0", "1"]]


def test_bad_and_slow_rows_are_marked_and_the_rest_go_on(tmp_path, capsys):
    text = f"0,C(,X\n1,CCO\n2,{HARD[0]},{HARD[1]}\n3,O,O\n"
    rows = run(tmp_path, text, "--threshold", "-1", "--time_limit", "0.01")
    assert [row[2] for row in rows] == ["3", "3", "5", "1"] and rows[0][1] == "-1.0"
    messages = capsys.readouterr().err
    assert all(part in messages for part in ("line 1: 'C('", "line 2: expected", "line 3: not settled"))


def test_the_further_columns_and_exact_values_above_the_threshold(tmp_path):
    [row] = run(tmp_path, "a,CCO,OCC\n", "--structure", "--num_smiles")
    assert ast.literal_eval(row[3]) == {(0, 1): (2, 1), (1, 2): (1, 0)} and row[4] == "C-[CH2:1]-[OH:2]"
    pair = "0,CC(C)CCCC,CCC(C)CCC\n"
    assert run(tmp_path, pair, "--threshold", "1") == [["0", "1.0", "2"]]
    assert run(tmp_path, pair, "--threshold", "1", "--no_ilp_threshold") == [["0", "2.0", "1"]]


def test_all_pairs_of_a_smiles_file_and_of_an_sdf_file(tmp_path, capsys):
    expected = [str(chem.distance(a, b).distance) for a, b in itertools.combinations(SMALL, 2)]
    blocks = [Chem.MolToMolBlock(Chem.AddHs(Chem.MolFromSmiles(smiles))) + "$$$$\n" for smiles in SMALL]
    named = "SMILES name\n" + "".join(f"{smiles} a name, or two\n" for smiles in SMALL)
    for name, text in [("in.smi", named), ("in.txt", "\n".join(SMALL)), ("in.sdf", "".join(blocks))]:
        assert [row[1] for row in run(tmp_path, text, name=name)] == expected
    rows = run(tmp_path, blocks[0] + "broken\n$$$$\n" + blocks[1], "--structure", name="in.sdf")
    assert [row[1] for row in rows] == ["-1.0", "2.0", "-1.0"]
    assert f"line {blocks[0].count(os.linesep) + 1}: this record" in capsys.readouterr().err


def test_hdf5_takes_its_results_and_can_be_run_again(tmp_path):
    path = tmp_path / "batch.hdf5"
    with h5py.File(path, "w") as file:
        file["smiles"], file["computation_indices"] = SMALL[:4], [[7, 0, 1], [8, 2, 3], [9, 0, 4]]
    for threshold, modes in (("10", [1, 1, 3]), ("2", [1, 4, 3])):
        assert main([str(path), "--hdf5_mode", "--threshold", threshold]) == 0
        with h5py.File(path) as file:
            assert (file["mces"][:].tolist(), file["computation_modes"][:].tolist()) == ([2, 3, -1], modes)
            assert file["computation_args/threshold"][()] == float(threshold)
    assert list(tmp_path.iterdir()) == [path]


@pytest.mark.parametrize("how", [signal.SIGKILL, signal.SIGINT])
def test_a_run_that_was_ended_is_resumed_and_no_other_run_overwrites_it(tmp_path, capsys, how):
    asked, answered = tmp_path / "in.csv", tmp_path / "out.csv"
    asked.write_text(f"0,CCO,CCO\n1,{HARD[0]},{HARD[1]}\n2,CCO,CC(=O)O\n")
    arguments = [str(asked), str(answered), "--threshold", "-1"]
    program = (
        "import signal, sys; signal.signal(signal.SIGINT, signal.default_int_handler);"
        "from facetcut.chem._command import main; sys.exit(main())"
    )
    with subprocess.Popen([sys.executable, "-c", program, *arguments]) as process:
        while process.poll() is None and not (answered.exists() and answered.read_text()):
            time.sleep(0.02)
        process.send_signal(how)
    assert process.returncode == (130 if how == signal.SIGINT else -how)
    assert main(arguments[:2]) == 2 and "--restart" in capsys.readouterr().err
    # As if the hard pair had been settled, and the last row half written.
    answered.write_text(answered.read_text() + "1,99.0,9,1\n2,2.")
    assert main(arguments) == 0
    assert [row.split(",")[:2] for row in answered.read_text().split()] == [["0", "0.0"], ["1", "99.0"], ["2", "2.0"]]


def test_the_input_is_never_overwritten_and_a_missing_one_is_named(tmp_path, capsys):
    path = tmp_path / "in.csv"
    assert main([str(path), str(tmp_path / "out.csv")]) == 2 and "in.csv" in capsys.readouterr().err
    path.write_text("0,C,C\n")
    assert main([str(path), str(path)]) == 2 and path.read_text() == "0,C,C\n"


def test_the_example_of_the_manual_runs(repository, capsys):
    (block,) = re.findall(r"```python\n(.*?)```", (repository / "docs/molecules.md").read_text(), re.DOTALL)
    exec(block, {})  # noqa: S102
    assert "Neighbor(position=2, distance=1.0)" in capsys.readouterr().out
