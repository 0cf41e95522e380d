"""One run of a campaign: how its code is stored, and the process that makes it."""

import faulthandler
import functools
import inspect
import io
import json
import os
import pickle
import sys
import threading
import traceback
import warnings
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Any, Literal

from . import _verbs
from ._builder import ModelBuilder
from ._fingerprint import is_cached_function, is_importable

FAILED_EXIT = 2
INTERRUPTED_EXIT = 130

LIMITS = ("time_limit", "node_limit", "memory_limit", "threads")
PLUGIN_LISTS = ("separators", "lazy_constraints", "heuristics", "branching_rules", "propagators", "observers")

Builder = Callable[..., ModelBuilder | tuple[ModelBuilder, Mapping[str, Any]]]
Verb = Literal["solve", "root"]

is_under_way = False


def parameters_of(problem: str | Builder) -> set[str]:
    """The names of the settings that a builder takes besides the instance."""
    if isinstance(problem, str):
        return set()
    parameters = list(inspect.signature(problem).parameters.values())[1:]
    return {item.name for item in parameters if item.kind in (item.POSITIONAL_OR_KEYWORD, item.KEYWORD_ONLY)}


@dataclass(frozen=True)
class Code:
    """All that the runs on one instance need. It is one pickle, so that its parts can share a model."""

    problem: str | Builder
    verb: Verb
    instance: Any
    settings: list[dict[str, Any]]

    def to_bytes(self) -> bytes:
        import cloudpickle

        class Pickler(cloudpickle.Pickler):  # type: ignore[misc]
            def reducer_override(self, item: Any) -> Any:
                if is_cached_function(item) and not is_importable(item):
                    return _cached, (item.__wrapped__, item.cache_parameters())
                return super().reducer_override(item)

        content = io.BytesIO()
        pickle.dump((os.getcwd(), [os.path.abspath(folder) for folder in sys.path]), content)
        Pickler(content).dump(self)
        return content.getvalue()

    @staticmethod
    def load(path: str) -> "Code":
        """Also takes on the working directory and the import path that the campaign had."""
        with open(path, "rb") as file:
            folder, sys.path[:] = pickle.load(file)
            os.chdir(folder)
            code: Code = pickle.load(file)
            return code

    def run(self, setting: int, seed: int) -> str:
        keywords: dict[str, Any] = self.settings[setting] | {"seed": seed}
        verb = getattr(_verbs, self.verb)
        if isinstance(self.problem, str):
            inputs = self.instance if isinstance(self.instance, tuple) else (self.instance,)
            return str(verb(self.problem, *inputs, **keywords).to_json())
        own = {name: keywords[name] for name in parameters_of(self.problem) & keywords.keys()}
        keywords = {name: value for name, value in keywords.items() if name not in own or name in ("seed", *LIMITS)}
        match self.problem(self.instance, **own):
            case ModelBuilder() as model:
                pass
            case (ModelBuilder() as model, Mapping() as given):
                if taken := given.keys() & {"seed", *LIMITS}:
                    raise TypeError(f"{', '.join(sorted(taken))} must be given to the campaign or in its settings")
                keywords = _joined(given, keywords)
            case other:
                raise TypeError(
                    f"a builder returns a Model, or a Model and a dictionary of keywords, and not {other!r}"
                )
        return str(verb("mip", model, **keywords).to_json())


def _joined(built: Mapping[str, Any], settings: Mapping[str, Any]) -> dict[str, Any]:
    """A setting's plug-ins run beside the builder's, and its other keywords replace the builder's."""
    both = [name for name in PLUGIN_LISTS if name in built and name in settings]
    return {**built, **settings, **{name: [*built[name], *settings[name]] for name in both}}


def _cached(function: Callable[..., Any], parameters: Mapping[str, Any]) -> Any:
    return functools.lru_cache(**parameters)(function)


def main(code: str, setting: int, seed: int) -> int:
    """Prints the JSON of the result or of the failure. What the user's code prints goes to standard error."""
    global is_under_way
    is_under_way = True
    faulthandler.enable()
    threading.Thread(target=_end_with, args=(os.dup(0),), daemon=True).start()
    with open(os.dup(1), "w", encoding="utf-8") as output, open(os.devnull, "rb") as nothing:
        os.dup2(nothing.fileno(), 0)
        os.dup2(2, 1)
        try:
            with warnings.catch_warnings(record=True) as caught:
                result = json.loads(Code.load(code).run(setting, seed))
        except KeyboardInterrupt:
            return INTERRUPTED_EXIT
        except BaseException as exception:  # noqa: BLE001 - even `sys.exit` is a failure of this one run
            failure = {"cause": f"{type(exception).__name__}: {exception}", "traceback": traceback.format_exc()}
            output.write(json.dumps({name: text.encode(errors="replace").decode() for name, text in failure.items()}))
            return FAILED_EXIT
        messages = list(dict.fromkeys(str(warning.message) for warning in caught))
        output.write(json.dumps(result | {"warnings": messages}))
    return 0


def _end_with(lifeline: int) -> None:
    """A campaign holds its runs' standard input open. If the campaign is killed, they must not run on unseen."""
    while os.read(lifeline, 1):
        pass
    os._exit(INTERRUPTED_EXIT)
