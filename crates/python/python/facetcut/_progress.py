"""The progress of a campaign, on Python's standard error, which a notebook shows too."""

import sys
import threading
import time
from typing import Self

WIDTH = 30


class ProgressBar:
    """A bar in a terminal or a notebook, and elsewhere a line for each run."""

    def __init__(self, done: int, pending: int, is_shown: bool) -> None:
        self.made = 0
        self._done, self._pending, self._is_shown = done, pending, is_shown
        self._stream, self._start, self._lock = sys.stderr, time.monotonic(), threading.Lock()
        self._redraws = self._stream.isatty() or "ipykernel" in sys.modules

    def __enter__(self) -> Self:
        self._write(f"{self._done} runs are done, and {self._pending} to go\n")
        if self._redraws and self._pending:
            self._draw()
        return self

    def __exit__(self, *_exception: object) -> None:
        if self._redraws and self._pending:
            self._write("\n")

    def advance(self, run: str, ending: str) -> None:
        with self._lock:
            self.made += 1
            if self._redraws:
                self._draw()
            else:
                self._write(f"{self.made}/{self._pending} {run}: {ending}\n")

    def _draw(self) -> None:
        bar = ("#" * (WIDTH * self.made // self._pending)).ljust(WIDTH, ".")
        self._write(f"\r{bar} {self.made}/{self._pending} runs, {time.monotonic() - self._start:.0f} s")

    def _write(self, text: str) -> None:
        if self._is_shown:
            print(text, end="", file=self._stream, flush=True)
