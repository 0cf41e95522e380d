"""A stream of pairs through the native threads, in order and in constant memory."""

import math
import os
from collections import deque
from collections.abc import Generator, Iterable
from dataclasses import dataclass
from itertools import islice
from typing import TypeVar

from .._native import Comparisons, MolecularGraph
from ._modes import Answer

Tag = TypeVar("Tag")
Graphs = tuple[MolecularGraph, MolecularGraph]

PAIRS_PER_BATCH = 256
# No two molecules are this far apart, so a larger threshold is none.
LARGEST_THRESHOLD = 1e15


@dataclass(frozen=True)
class Question:
    """What is asked of each pair. The threshold counts in half bonds."""

    threshold: int | None
    filter_only: bool
    time_limit: float | None
    mappings: bool


def checked_threshold(threshold: float | None) -> float | None:
    """`None` if exact distances are asked for, which -1 does too."""
    if threshold is None or threshold == -1 or threshold > LARGEST_THRESHOLD:
        return None
    if not threshold >= 0:
        raise ValueError(f"a threshold is 0 or more, or -1 for exact distances, and not {threshold}")
    return float(threshold)


def question(
    threshold: float | None, time_limit: float | None, *, mappings: bool = False, filter_only: bool = False
) -> Question:
    if time_limit is not None and not time_limit >= 0:
        raise ValueError(f"a time limit is 0 or more seconds, and not {time_limit}")
    return Question(None if threshold is None else math.floor(2 * threshold), filter_only, time_limit, mappings)


def all_cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def compare(
    pairs: Iterable[tuple[Tag, Graphs | None]], asked: Question, threads: int | None
) -> Generator[list[tuple[Tag, Answer | None]], None, None]:
    """Yields each pair's tag and answer, in batches that come ten times a second or more and may be empty.

    A pair without graphs keeps its place, and has no answer.
    """
    if threads is not None and threads < 1:
        raise ValueError(f"threads is 1 or more, and not {threads}")
    pool, nothing = Comparisons(asked, threads or all_cores()), MolecularGraph([], [])
    source, unanswered, has_more = iter(pairs), deque[tuple[Tag, bool]](), True
    try:
        while has_more or unanswered:
            if has_more and pool.wants_more():
                batch = list(islice(source, PAIRS_PER_BATCH))
                has_more = len(batch) == PAIRS_PER_BATCH
                unanswered.extend([(tag, graphs is not None) for tag, graphs in batch])
                pool.submit([graphs or (nothing, nothing) for _, graphs in batch])
            answered = []
            for answer in pool.take(wait=bool(unanswered) and not (has_more and pool.wants_more())):
                tag, has_graphs = unanswered.popleft()
                answered.append((tag, answer if has_graphs else None))
            yield answered
    finally:
        pool.close()
