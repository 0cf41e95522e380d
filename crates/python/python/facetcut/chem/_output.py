"""The command's output file, which a run that was killed takes up again, and its progress line."""

import json
import sys
import time
from datetime import timedelta
from pathlib import Path
from typing import Any

SCHEMA = 1
SECONDS_BETWEEN_UPDATES = 0.2
SECONDS_BETWEEN_LOG_LINES = 30.0


class Output:
    """While it is unfinished, a note beside the file says which input and options its rows answer."""

    def __init__(self, path: Path, task: dict[str, Any] | None, restart: bool) -> None:
        self.note = path.with_name(path.name + ".unfinished")
        self.rows_kept = 0
        can_resume = task is not None and (path.is_file() and not path.is_symlink() or not path.exists())
        if self.note.exists() and path.is_file() and not restart:
            if not can_resume or _read_note(self.note) != {"schema": SCHEMA, "task": task}:
                raise ValueError(
                    f"{path} holds an unfinished run of another input or other options; "
                    "repeat that command to finish it, or give --restart to discard it"
                )
            self.rows_kept = _keep_whole_rows(path)
        self.file = path.open("a" if self.rows_kept else "w", encoding="utf-8", newline="")
        if not can_resume:
            self.note.unlink(missing_ok=True)
        elif not self.rows_kept:
            self.note.write_text(json.dumps({"schema": SCHEMA, "task": task}) + "\n")

    def write(self, rows: list[str]) -> None:
        self.file.write("".join(rows))
        self.file.flush()

    def finish(self) -> None:
        self.note.unlink(missing_ok=True)


def _read_note(path: Path) -> object:
    try:
        return json.loads(path.read_bytes())
    except ValueError:
        return None


def _keep_whole_rows(path: Path) -> int:
    """Cuts off a last row that was half written, and counts the others."""
    rows = length = 0
    with path.open("r+b") as file:
        for line in file:
            if not line.endswith(b"\n") or b"\0" in line:
                break
            rows, length = rows + 1, length + len(line)
        file.truncate(length)
    return rows


class Console:
    """Messages and progress on the standard error: a line that is rewritten on a terminal, and a slow log elsewhere."""

    def __init__(self, quiet: bool) -> None:
        self.quiet, self.is_terminal = quiet, sys.stderr.isatty()
        self.start = self.last_shown = time.monotonic()

    def say(self, message: str) -> None:
        print("\r\x1b[K" if self.is_terminal else "", message, sep="", file=sys.stderr)

    def progress(self, done: int, kept: int, total: int | None) -> None:
        now = time.monotonic()
        pause = SECONDS_BETWEEN_UPDATES if self.is_terminal else SECONDS_BETWEEN_LOG_LINES
        if self.quiet or now - self.last_shown < pause:
            return
        self.last_shown, rate = now, done / (now - self.start)
        line = f"{kept + done:,}" + ("" if total is None else f" of {total:,}") + f" pairs, {rate:,.0f} a second"
        if total is not None and done:
            line += f", {timedelta(seconds=round((total - kept - done) / rate))} left"
        print(f"\r\x1b[K{line}" if self.is_terminal else f"{line}\n", end="", file=sys.stderr, flush=True)
