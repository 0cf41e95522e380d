"""A user's model, with the verbs as methods."""

from typing import Any

from . import _native, _verbs
from ._results import Audit, Profile, Result


class Model(_native.Model):
    """A mixed-integer linear program. Variables are at least 0 unless they are given another bound."""

    def solve(self, **settings: Any) -> Result:
        """The same as `facetcut.solve("mip", model, ...)`."""
        return _verbs.solve("mip", self, **settings)

    def root(self, **settings: Any) -> Profile:
        """The same as `facetcut.root("mip", model, ...)`."""
        return _verbs.root("mip", self, **settings)

    def audit(self, **settings: Any) -> Audit:
        """The same as `facetcut.audit("mip", model, ...)`."""
        return _verbs.audit("mip", self, **settings)
