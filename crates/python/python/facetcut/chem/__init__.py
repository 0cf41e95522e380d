"""The MCES distance between molecules. It needs the extra `facetcut[chem]`.

Atoms match by element, and hydrogens are implicit. A bond weighs its order, and an aromatic one 1.5. A bond that is
left unmatched costs its weight, and a matched pair costs the difference.

>>> from facetcut import chem
>>> chem.distance("CCO", "CC(=O)O").distance
2.0
"""

from ._distances import Distance, Neighbor, distance, matrix, nearest
from ._modes import Mode

__all__ = ["Distance", "Mode", "Neighbor", "distance", "matrix", "nearest"]
