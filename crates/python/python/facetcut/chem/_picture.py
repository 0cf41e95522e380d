"""Two molecules with their common part marked."""

from rdkit.Chem.Draw import rdMolDraw2D

from ._molecules import Mol, common_bonds

EQUAL_ORDER = (0.55, 0.78, 0.95)
OTHER_ORDER = (1.0, 0.75, 0.35)


def picture(first: Mol, second: Mol, mapping: dict[int, int], title: str, width: int, height: int) -> str:
    bond_colors: list[dict[int, tuple[float, float, float]]] = [{}, {}]
    for bond, image in common_bonds(first, second, mapping):
        color = EQUAL_ORDER if bond.GetBondTypeAsDouble() == image.GetBondTypeAsDouble() else OTHER_ORDER
        bond_colors[0][bond.GetIdx()] = bond_colors[1][image.GetIdx()] = color
    atom_colors = [dict.fromkeys(atoms, EQUAL_ORDER) for atoms in (mapping.keys(), mapping.values())]
    canvas = rdMolDraw2D.MolDraw2DSVG(width, height, width // 2, height)
    canvas.DrawMolecules(
        [first, second],
        highlightAtoms=[list(colors) for colors in atom_colors],
        highlightBonds=[list(colors) for colors in bond_colors],
        highlightAtomColors=atom_colors,
        highlightBondColors=bond_colors,
        legends=[title, ""],
    )
    canvas.FinishDrawing()
    return str(canvas.GetDrawingText())
