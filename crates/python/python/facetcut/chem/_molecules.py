"""RDKit's molecules as the graphs that the search compares. Weights count in half bonds, which makes them whole."""

from array import array
from functools import lru_cache
from typing import Any, NamedTuple, TypeAlias

from .._native import MolecularGraph

try:
    from rdkit import Chem, rdBase
except ImportError as error:
    raise ImportError("facetcut.chem needs RDKit, which the package's extra facetcut[chem] installs") from error

Mol: TypeAlias = Any
Molecule: TypeAlias = str | Mol

# A parsed molecule takes under 1 kB and a prepared one about 6 kB. Preparing is some ten times faster than parsing.
PARSED_KEPT = 150_000
PREPARED_KEPT = 10_000
ORIGINAL_INDEX = "facetcut_index"


class Structure(NamedTuple):
    """Each atom's atomic number, and each bond's two atoms and weight."""

    elements: "array[int]"
    bonds: "array[int]"


def parse(smiles: str) -> Mol:
    """The molecule of a SMILES, or a `ValueError` with the cause."""
    with rdBase.BlockLogs():
        mol = Chem.MolFromSmiles(smiles) if smiles.isascii() else None
        if mol is not None and mol.GetNumAtoms() > 0:
            return mol
        unchecked = Chem.MolFromSmiles(smiles, sanitize=False) if smiles.isascii() else None
        raise ValueError(f"{smiles!r} is no molecule: {why_invalid(unchecked, 'it cannot be read as SMILES')}")


def why_invalid(unchecked: Mol | None, unreadable: str) -> str:
    if unchecked is None:
        return unreadable
    problems = Chem.DetectChemistryProblems(unchecked)
    return " ".join(problems[0].Message().split()) if problems else "it has no atoms"


def as_mol(molecule: Molecule) -> Mol:
    if isinstance(molecule, str):
        return parse(molecule)
    if not isinstance(molecule, Chem.Mol):
        hint = "; RDKit gives None for what it cannot read" if molecule is None else ""
        raise TypeError(f"a molecule is a SMILES or an RDKit Mol, and not {molecule!r}{hint}")
    return molecule


def structure(mol: Mol) -> Structure:
    """Hydrogens that a SMILES would leave implicit lose their bonds, and keep their numbers."""
    elements = array("B", [mol.GetAtomWithIdx(index).GetAtomicNum() for index in range(mol.GetNumAtoms())])
    numbers = list(range(len(elements)))
    if 1 in elements:
        mol = Chem.Mol(mol)
        for atom in mol.GetAtoms():
            atom.SetIntProp(ORIGINAL_INDEX, atom.GetIdx())
        with rdBase.BlockLogs():
            mol = Chem.RemoveHs(mol, sanitize=False)
        numbers = [atom.GetIntProp(ORIGINAL_INDEX) for atom in mol.GetAtoms()]
    bonds = array("I")
    for bond in map(mol.GetBondWithIdx, range(mol.GetNumBonds())):
        weight = round(2 * bond.GetBondTypeAsDouble())
        bonds.extend((numbers[bond.GetBeginAtomIdx()], numbers[bond.GetEndAtomIdx()], weight))
    return Structure(elements, bonds)


@lru_cache(PARSED_KEPT)
def _structure_of_smiles(smiles: str) -> Structure | str:
    try:
        return structure(parse(smiles))
    except ValueError as error:
        return str(error)


@lru_cache(PREPARED_KEPT)
def graph_of_smiles(smiles: str) -> MolecularGraph | str:
    """The graph, or why there is none."""
    parsed = _structure_of_smiles(smiles)
    return parsed if isinstance(parsed, str) else MolecularGraph(*parsed)


def graph(molecule: Molecule) -> MolecularGraph:
    found = graph_of_smiles(molecule) if isinstance(molecule, str) else MolecularGraph(*structure(as_mol(molecule)))
    if isinstance(found, str):
        raise ValueError(found)  # noqa: TRY004
    return found


def common_bonds(first: Mol, second: Mol, mapping: dict[int, int]) -> list[tuple[Any, Any]]:
    """The bonds of the first molecule that go to bonds of the second, each with its image."""
    pairs = []
    for bond in first.GetBonds():
        begin, end = mapping.get(bond.GetBeginAtomIdx()), mapping.get(bond.GetEndAtomIdx())
        if begin is not None and end is not None and (image := second.GetBondBetweenAtoms(begin, end)) is not None:
            pairs.append((bond, image))
    return pairs
