#!/usr/bin/env python3
"""Races facetcut.chem against myopic-mces on one core, and compares their answers.

    pip install 'facetcut[chem]' myopic-mces
    scripts/race_molecules.py PAIRS.csv

PAIRS has rows of index,SMILES,SMILES, or is a table with tabs and the columns smiles1 and smiles2. Both programs get
the SMILES as text, so parsing counts and start-up does not. Times are processor seconds, with those of CBC.
"""

import argparse
import csv
import os
import resource
import sys
import time
from dataclasses import dataclass
from pathlib import Path

from myopic_mces import MCES

from facetcut import chem


@dataclass(frozen=True)
class Result:
    distance: float
    mode: int
    seconds: float


def processor_seconds() -> float:
    return time.process_time() + sum(resource.getrusage(resource.RUSAGE_CHILDREN)[:2])


def read_pairs(path: Path) -> list[tuple[str, str]]:
    lines = path.read_text().splitlines()
    if "\t" in lines[0]:
        return [(row["smiles1"], row["smiles2"]) for row in csv.DictReader(lines, delimiter="\t")]
    return [(row[1], row[2]) for row in csv.reader(lines) if row]


def ours(a: str, b: str, threshold: float, limit: float) -> Result:
    start = processor_seconds()
    found = chem.distance(a, b, threshold, time_limit=limit)
    return Result(found.distance, found.mode, processor_seconds() - start)


def theirs(a: str, b: str, threshold: float, limit: float) -> Result:
    options = {"msg": False, "timeLimit": limit, "timeMode": "cpu"}
    start = processor_seconds()
    _, distance, _, mode = MCES(a, b, threshold, solver_options=options)
    return Result(distance, mode, processor_seconds() - start)


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("pairs", type=Path)
    parser.add_argument("--threshold", type=float, default=10)
    parser.add_argument("--seconds", type=float, default=10, help="the limit for one pair (10)")
    options = parser.parse_args()
    if hasattr(os, "sched_setaffinity"):
        os.sched_setaffinity(0, {max(os.sched_getaffinity(0))})

    pairs = read_pairs(options.pairs)
    for program in (ours, theirs):
        program("CCO", "CCN", options.threshold, options.seconds)
    own = [ours(a, b, options.threshold, options.seconds) for a, b in pairs]
    peer = [theirs(a, b, options.threshold, options.seconds) for a, b in pairs]

    everything = range(len(pairs))
    past_the_bound = [row for row in everything if own[row].mode != chem.Mode.BOUND]
    for title, rows in (("all pairs", everything), ("those that reach the integer program", past_the_bound)):
        if rows:
            fast, slow = (sum(results[row].seconds for row in rows) for results in (own, peer))
            print(f"{title} ({len(rows)}): facetcut {fast:.2f} s, myopic-mces {slow:.1f} s, {slow / fast:.0f} times")

    differing = [
        row for row in everything if (own[row].distance, own[row].mode) != (peer[row].distance, peer[row].mode)
    ]
    wrong = [row for row in differing if max(own[row].seconds, peer[row].seconds) < 0.9 * options.seconds]
    for row in differing:
        print(f"pair {row} {'DIFFERS' if row in wrong else 'met the limit'}: ours {own[row]}, theirs {peer[row]}")
    print(f"{len(pairs) - len(differing)} agree, {len(differing) - len(wrong)} met the limit, {len(wrong)} differ")
    return bool(wrong)


if __name__ == "__main__":
    sys.exit(main())
