"""A hash of code and data that stays the same from one process to the next, for as long as they mean the same.

A pickle will not do: it holds line numbers, the names of a notebook's cells and the order of sets, and of a module it
holds only the name. So a function of a script or notebook counts with its bytecode and all that it refers to. A module
of the user's counts as a file, with the user's modules that it imports. An installed library counts by its name.
"""

import ast
import copyreg
import dis
import functools
import hashlib
import importlib.util
import sys
import sysconfig
from collections.abc import Iterable, Iterator
from pathlib import Path
from types import CodeType, FunctionType, MappingProxyType, ModuleType
from typing import Any

from ._graphs import NetworkXGraph

LIBRARIES = [Path(sysconfig.get_path(name)).resolve() for name in ("stdlib", "platstdlib", "purelib", "platlib")]
LIBRARIES.append(Path(__file__).parent.resolve())

# What Python puts into a class by itself, or when it is first pickled.
CLASS_BOOKKEEPING = {
    "__dict__",
    "__doc__",
    "__firstlineno__",
    "__module__",
    "__slotnames__",
    "__weakref__",
    "_abc_impl",
}


def is_importable(item: Any) -> bool:
    """Whether another process can find this function or class by its name."""
    module = getattr(item, "__module__", None)
    found: Any = None if module == "__main__" else sys.modules.get(module or "")
    for name in getattr(item, "__qualname__", "").split("."):
        found = getattr(found, name, None)
    return found is item


def is_cached_function(item: object) -> bool:
    return isinstance(item, functools._lru_cache_wrapper)


class Fingerprint:
    """The `digest` of some objects, and the `files` of the user's modules that they need."""

    def __init__(self, *items: object) -> None:
        self.files: set[Path] = set()
        # Objects are kept, so that no other gets the same id.
        self._known: dict[int, tuple[object, bytes]] = {}
        self.digest = self._of(items).hex()

    def _of(self, item: Any) -> bytes:
        if item is None or type(item) in (bool, int, float, complex, str):
            return _hash(repr(item).encode("utf-8", "surrogatepass"))
        if type(item) in (bytes, bytearray):
            return _hash(b"bytes " + item)
        if id(item) not in self._known:
            # In a cycle, an object stands for itself by the order in which it was met.
            self._known[id(item)] = item, _hash(f"object {len(self._known)}".encode())
            parts = map(self._of, self._parts(item))
            content = b"".join(sorted(parts) if type(item) in (set, frozenset) else parts)
            self._known[id(item)] = item, _hash(type(item).__name__.encode() + content)
        return self._known[id(item)][1]

    def _parts(self, item: Any) -> Iterable[object]:
        if type(item) in (list, tuple, set, frozenset):
            return list(item)
        if type(item) in (dict, MappingProxyType):
            return [part for pair in item.items() for part in pair]
        if isinstance(item, ModuleType):
            self._add_module(item.__name__)
            return [item.__name__]
        if isinstance(item, CodeType):
            names = item.co_names, item.co_varnames, item.co_freevars, item.co_argcount, item.co_kwonlyargcount
            return [item.co_code, item.co_exceptiontable, item.co_consts, *names]
        if isinstance(item, FunctionType | type) or is_cached_function(item):
            return self._definition(item)
        if isinstance(item, property):
            return [item.fget, item.fset, item.fdel]
        if isinstance(item, staticmethod | classmethod):
            return [item.__func__]
        if isinstance(item, functools.cached_property):
            return [item.func]
        return self._state(item)

    def _definition(self, item: Any) -> Iterable[object]:
        self._add_module(item.__module__ or "")
        if is_importable(item) or item.__module__ == "builtins" and isinstance(item, type):
            return [item.__module__, item.__qualname__]
        if is_cached_function(item):
            return [item.__wrapped__]
        if isinstance(item, type):
            members = {name: member for name, member in vars(item).items() if name not in CLASS_BOOKKEEPING}
            return [item.__name__, item.__bases__, sorted(members.items())]
        used = {}
        for instruction in _instructions(item.__code__):
            if instruction.opname == "IMPORT_NAME":
                self._add_module(instruction.argval)
            elif instruction.opname in ("LOAD_GLOBAL", "LOAD_NAME") and instruction.argval in item.__globals__:
                used[instruction.argval] = item.__globals__[instruction.argval]
        if item.__module__ in sys.modules and _is_library(item.__code__.co_filename):
            used = {}
        closure = [_content(cell) for cell in item.__closure__ or ()]
        return [item.__name__, item.__code__, item.__defaults__, item.__kwdefaults__, vars(item), closure, used]

    def _state(self, item: Any) -> Iterable[object]:
        """What `pickle` would store, less the views that an object keeps once it was asked for them."""
        if isinstance(item, NetworkXGraph) and hasattr(item, "adj"):
            return [type(item), getattr(item, "graph", None), list(item.nodes(data=True)), list(item.edges(data=True))]
        try:
            reduced = copyreg.dispatch_table.get(type(item), lambda item: item.__reduce_ex__(4))(item)
        except TypeError:
            # Such as a descriptor. If a run needs it, storing it fails with a better message.
            return [type(item)]
        if isinstance(reduced, str):
            return [type(item), reduced]
        return [list(part) if isinstance(part, Iterator) else part for part in reduced]

    def _add_module(self, name: str) -> None:
        """Adds its file and those of its packages and its imports, as far as they are the user's."""
        parts = name.split(".")
        for length in range(1, len(parts) + 1):
            file = _file_of(".".join(parts[:length]))
            if file is not None and _is_library(file):
                return
            if file is not None and file not in self.files:
                self.files.add(file)
                package = ".".join(parts[: length if file.stem == "__init__" else length - 1])
                for imported in _imports(file, package):
                    self._add_module(imported)


def _hash(content: bytes) -> bytes:
    return hashlib.sha256(content).digest()


def _content(cell: Any) -> object:
    try:
        return cell.cell_contents
    except ValueError:
        return None


def _instructions(code: CodeType) -> Iterator[dis.Instruction]:
    yield from dis.get_instructions(code)
    for constant in code.co_consts:
        if isinstance(constant, CodeType):
            yield from _instructions(constant)


def _file_of(module: str) -> Path | None:
    if module in ("", "__main__"):
        return None
    if module in sys.modules:
        origin = getattr(sys.modules[module], "__file__", None)
    else:
        try:
            origin = getattr(importlib.util.find_spec(module), "origin", None)
        except (ImportError, ValueError):
            return None
    return Path(origin).resolve() if origin and Path(origin).is_file() else None


def _is_library(file: str | Path) -> bool:
    path = Path(file).resolve()
    is_installed = {"site-packages", "dist-packages"} & set(path.parts)
    return bool(is_installed) or any(path.is_relative_to(folder) for folder in LIBRARIES)


def _imports(file: Path, package: str) -> Iterator[str]:
    """The names of all that may be modules in its import statements."""
    if file.suffix != ".py":
        return
    for node in ast.walk(ast.parse(file.read_bytes(), str(file))):
        if isinstance(node, ast.Import):
            yield from (alias.name for alias in node.names)
        elif isinstance(node, ast.ImportFrom) and (package or not node.level):
            base = importlib.util.resolve_name("." * node.level + (node.module or ""), package)
            yield from (f"{base}.{alias.name}" for alias in node.names)
