"""A user's model, with the verbs as methods."""

import os
from typing import Any, Self

from . import _facets, _native, _verbs
from ._builder import ModelBuilder
from ._inputs import Input, Inputs
from ._results import Audit, Profile, Result
from ._task import Cuts, Limits, Option, Request, run


class Model(ModelBuilder):
    """A mixed-integer linear program. Variables are at least 0 unless they are given another bound.

    Its `name` is the instance's name in results. It can be pickled and copied, with any attributes that you give it.
    """

    @classmethod
    def read(cls, path: str | os.PathLike[str], format: str | None = None) -> Self:
        """Reads an MPS or LP file, which may be gzipped. `variable(name)` then finds its variables."""
        return cls._of(Request("mip", Inputs("mip", [os.fspath(path)]), {"format": format}))

    def solve(self, **settings: Any) -> Result:
        """The same as `facetcut.solve("mip", model, ...)`."""
        return _verbs.solve("mip", self, **settings)

    def root(self, **settings: Any) -> Profile:
        """The same as `facetcut.root("mip", model, ...)`."""
        return _verbs.root("mip", self, **settings)

    def audit(self, **settings: Any) -> Audit:
        """The same as `facetcut.audit("mip", model, ...)`."""
        return _verbs.audit("mip", self, **settings)

    def facets(self, **settings: Any) -> _facets.Facets:
        """The same as `facetcut.facets("mip", model, ...)`."""
        return _facets.facets("mip", self, **settings)

    def discover(self, **settings: Any) -> _facets.Discovery:
        """The same as `facetcut.discover("mip", model, ...)`."""
        return _facets.discover("mip", self, **settings)

    @classmethod
    def _of(cls, request: Request) -> Self:
        model = cls.__new__(cls)
        model.name, model._store = run(request, _native.export, lambda report: report.part("model"))
        return model


def export(
    problem: str,
    *inputs: Input,
    method: str = "auto",
    cuts: Cuts = None,
    time_limit: float | None = None,
    memory_limit: int | None = None,
    **options: Option,
) -> Model:
    """The model of a built-in problem's method, to change, solve or `write`.

    With `cuts`, those of the last root LP are added as rows. The other arguments are those of `solve`.
    """
    limits = Limits(time_limit, memory_limit=memory_limit)
    return Model._of(Request(problem, Inputs(problem, inputs), options, method=method, cuts=cuts, limits=limits))
