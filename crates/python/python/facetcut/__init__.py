"""A branch-and-cut engine and a laboratory for polyhedral studies.

`solve`, `root` and `audit` are the verbs of the program. They work on the built-in problems and on a `Model`, and take
plain functions as separators, lazy constraints and heuristics.

>>> import facetcut
>>> facetcut.solve("slabel", [("a", "b"), ("b", "c")]).objective
2
"""

from ._model import Model
from ._native import VERSION as __version__
from ._native import Constraint, Expr, InputError, Point, TooLargeError, Var, sum
from ._results import Audit, Profile, Record, Result
from ._variables import LabelingVariables, PairVariables, Variables
from ._verbs import Interrupted, audit, root, solve

__all__ = [
    "Audit",
    "Constraint",
    "Expr",
    "InputError",
    "Interrupted",
    "LabelingVariables",
    "Model",
    "PairVariables",
    "Point",
    "Profile",
    "Record",
    "Result",
    "TooLargeError",
    "Var",
    "Variables",
    "__version__",
    "audit",
    "root",
    "solve",
    "sum",
]
