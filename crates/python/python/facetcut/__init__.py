"""A branch-and-cut engine and a laboratory for polyhedral studies.

`solve`, `root` and `audit` are the main verbs of the program. They work on the built-in problems and on a `Model`, and
take plain functions as plug-ins.

>>> import facetcut
>>> facetcut.solve("slabel", [("a", "b"), ("b", "c")]).objective
2
"""

from typing import TYPE_CHECKING, Any

from ._campaign import Campaign, campaign
from ._command import command
from ._facets import Discovery, Facets, discover, facets
from ._model import Model, export
from ._native import VERSION as __version__
from ._native import (
    Bounds,
    Constraint,
    Constraints,
    Dive,
    Expr,
    InputError,
    Point,
    Progress,
    TooLargeError,
    Values,
    Var,
    sum,
)
from ._plugins import OpenNode, Plugin, Split
from ._records import Record, Table
from ._results import Audit, Profile, Profiles, Result, Verdict
from ._task import Interrupted
from ._variables import LabelingVariables, PairVariables, Variables
from ._verbs import audit, check, root, solve, verify

if TYPE_CHECKING:
    from ._arrays import Array as Array
    from ._arrays import array as array
else:

    def __getattr__(name: str) -> Any:
        """`Array` and `array` need NumPy, which is optional."""
        if name not in ("Array", "array"):
            raise AttributeError(f"module 'facetcut' has no attribute {name!r}")
        from . import _arrays

        return getattr(_arrays, name)


__all__ = [
    "Audit",
    "Bounds",
    "Campaign",
    "Constraint",
    "Constraints",
    "Discovery",
    "Dive",
    "Expr",
    "Facets",
    "InputError",
    "Interrupted",
    "LabelingVariables",
    "Model",
    "OpenNode",
    "PairVariables",
    "Plugin",
    "Point",
    "Profile",
    "Profiles",
    "Progress",
    "Record",
    "Result",
    "Split",
    "Table",
    "TooLargeError",
    "Values",
    "Var",
    "Variables",
    "Verdict",
    "__version__",
    "audit",
    "campaign",
    "check",
    "command",
    "discover",
    "export",
    "facets",
    "root",
    "solve",
    "sum",
    "verify",
]
