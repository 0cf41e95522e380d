"""What all verbs share: a request, and the way in which it is run.

A run has a thread of its own and holds the GIL only inside the user's functions. The calling thread waits for it, and is
thus free to hear Ctrl-C.
"""

import contextvars
import os
import sys
import threading
import warnings
from collections.abc import Callable, Iterable, Mapping
from concurrent.futures import Future, wait
from dataclasses import dataclass
from math import inf, isfinite
from types import FrameType
from typing import Any, TypeVar

from . import _native
from ._inputs import Inputs
from ._plugins import Observer, Plugins

# Some platforms deliver no signal to a wait without an end.
POLL_SECONDS = 0.1

Cuts = str | Iterable[str] | None
Option = str | float | os.PathLike[str] | None
T = TypeVar("T")
R = TypeVar("R")


class Interrupted(KeyboardInterrupt):
    """Ctrl-C has ended a run. `result` holds what it had by then."""

    def __init__(self, result: Any) -> None:
        super().__init__()
        self.result = result

    def __reduce__(self) -> tuple[Any, ...]:
        return type(self), (self.result,)


@dataclass(frozen=True)
class Limits:
    time_limit: float | None = None
    node_limit: int | None = None
    memory_limit: int | None = None
    threads: int = 1

    def __post_init__(self) -> None:
        for name, least in [("time_limit", 0), ("node_limit", 0), ("memory_limit", 1), ("threads", 1)]:
            if (value := getattr(self, name)) is not None and not value >= least:
                raise ValueError(f"{name} must be at least {least}, and is {value}")


@dataclass(frozen=True)
class Controls:
    gap: float = 0.0
    cutoff: float | None = None
    presolve: bool = True
    set: Mapping[str, Option] | None = None

    def __post_init__(self) -> None:
        if not 0 <= self.gap < inf:
            raise ValueError(f"gap must be a number from 0, such as 0.01, and is {self.gap}")
        if self.cutoff is not None and not isfinite(self.cutoff):
            raise ValueError(f"cutoff must be finite, and is {self.cutoff}")

    def texts(self) -> list[tuple[str, str]]:
        """The values of `--set`."""
        named = {**({} if self.presolve else {"presolve": False}), **(self.set or {})}
        return [(name.replace("_", "-"), str(value)) for name, value in named.items()]


class Request:
    """The fields that the native part reads."""

    def __init__(
        self,
        problem: str,
        inputs: Inputs,
        options: Mapping[str, Option],
        plugins: Plugins | None = None,
        *,
        method: str = "auto",
        cuts: Cuts = None,
        limits: Limits | None = None,
        controls: Controls | None = None,
        seed: int = 0,
        verbose: bool = False,
        observers: Iterable[Observer] = (),
    ) -> None:
        self.problem, self.files = problem, inputs.files
        self.models = {name: model._store for name, model in inputs.models.items()}
        self.plugins = plugins or Plugins(inputs)
        self.method, self.cuts, self.seed = method, _selection(cuts, self.plugins), seed
        self.log = sys.stderr.write if verbose else None
        self.observers = list(observers)
        options = dict(options)
        self.classes = options.pop("classes", None)
        self.options = [(name.replace("_", "-"), option_text(value)) for name, value in options.items()]
        controls = controls or Controls()
        self.gap, self.cutoff, self.set = controls.gap, controls.cutoff, controls.texts()
        vars(self).update(vars(limits or Limits()))


def option_text(value: object) -> str | None:
    return None if value is None or value is False else "true" if value is True else str(value)


def _selection(cuts: Cuts, plugins: Plugins) -> str | None:
    """The value of `--cuts`, with the user's functions on."""
    if cuts is None or cuts == "all":
        return cuts
    built_in = [] if cuts == "none" else [cuts] if isinstance(cuts, str) else list(cuts)
    if not all(isinstance(name, str) for name in built_in):
        raise TypeError("`cuts` takes the names of built-in families; a function belongs in `separators`")
    return ",".join([*built_in, *(str(plugin.name) for plugin in plugins.separators)]) or "none"


def run(request: Request, verb: Callable[[_native.Task], _native.Report], wrap: Callable[[_native.Report], R]) -> R:
    """Runs a native verb, and issues its warnings."""
    task = _native.Task(request, request.plugins)
    report = interruptibly(lambda: verb(task), task.stop, wrap)
    for message in [*report.warnings, *request.plugins.warnings.values()]:
        warn(message)
    return wrap(report)


def interruptibly(work: Callable[[], T], stop: Callable[[], None], salvage: Callable[[T], object]) -> T:
    """Does the work on another thread. At Ctrl-C it is stopped, and what it has then goes into an `Interrupted`."""
    future: Future[T] = Future()

    def perform() -> None:
        try:
            future.set_result(work())
        except BaseException as exception:  # noqa: BLE001 - it is raised again in the calling thread
            future.set_exception(exception)

    try:
        threading.Thread(target=contextvars.copy_context().run, args=(perform,), name="facetcut", daemon=True).start()
        _await(future)
    except KeyboardInterrupt:
        stop()
        # A second Ctrl-C leaves this wait too, for a function of the user's that never returns.
        _await(future)
        raise Interrupted(salvage(future.result())) from None
    finally:
        stop()
    return future.result()


def _await(future: Future[Any]) -> None:
    while not future.done():
        wait([future], POLL_SECONDS)


def warn(message: str) -> None:
    """Issues a warning at the user's own line."""
    frame: FrameType | None = sys._getframe()
    level = 1
    while frame is not None and os.path.dirname(frame.f_code.co_filename) == os.path.dirname(__file__):
        frame, level = frame.f_back, level + 1
    warnings.warn(message, stacklevel=level)
