"""The program, for the verbs that work on files alone."""

import json
import os
import subprocess
import sys
import tempfile

from . import _native
from ._records import Record
from ._task import option_text, warn

Argument = str | float | os.PathLike[str]


def host() -> tuple[str, list[str], str]:
    """The interpreter, the arguments that make it the program, and the file that holds the solver.

    `-P` keeps the files of the working directory from hiding Python's own modules.
    """
    return sys.executable, ["-P", "-m", "facetcut"], _native.__file__


def command(*arguments: Argument, verbose: bool = False, **options: Argument | None) -> Record:
    """Runs a verb of the program in a process of its own, and returns its JSON.

    Keywords are its options, with `_` for `-`. `verbose` passes its progress on. A check that fails shows in the result,
    and bad usage or input is a `ValueError`.

    >>> command("generate", "grid", 4, 5).graphs[0].edges
    31
    """
    interpreter, before, _ = host()
    words = [word if isinstance(word, os.PathLike) else str(word) for word in arguments]
    for name, value in options.items():
        flag, text = f"--{name.replace('_', '-')}", option_text(value)
        words += [] if text is None else [flag] if value is True else [f"{flag}={text}"]
    remarks = []
    with tempfile.TemporaryFile() as output:
        with subprocess.Popen(
            [interpreter, *before, "--supervised", "--json", *([] if verbose else ["--quiet"]), *words],
            stdin=subprocess.PIPE,
            stdout=output,
            stderr=subprocess.PIPE,
            encoding="utf-8",
            errors="replace",
        ) as child:
            for line in child.stderr or ():
                remarks.append(line.rstrip())
                if verbose:
                    sys.stderr.write(line)
            # Closing its input would end it.
            exit_code = child.wait()
        output.seek(0)
        printed = output.read()
    if exit_code not in (0, 1) or not printed.startswith(b"{"):
        errors = [line.removeprefix("error: ") for line in remarks if line.startswith("error: ")] or remarks
        raise ValueError("\n".join(errors) or f"the program printed no JSON, and ended with {exit_code}")
    for line in remarks:
        if line.startswith(("warning: ", "error: ")):
            warn(line.partition(": ")[2])
    return Record(json.loads(printed))
