"""Races two studies with Python callbacks in facetcut and in PySCIPOpt, on one thread and with default settings.

    pip install . numpy pyscipopt
    python scripts/callback_race/race.py

Linear ordering has its 3-cycle rows as lazy constraints, and max-cut has a separator for triangle inequalities. Times
are CPU seconds, from building the model to the proved optimum. The exit code is 1 if the optima differ.
"""

import argparse
import ast
import inspect
import sys
import time
from types import ModuleType

import studies
import with_facetcut
import with_pyscipopt

SIDES = {"facetcut": with_facetcut, "PySCIPOpt": with_pyscipopt}


def statements(side: ModuleType) -> int:
    return sum(isinstance(node, ast.stmt) for node in ast.walk(ast.parse(inspect.getsource(side))))


def race(study: str, size: int, seeds: int) -> bool:
    """Prints a line for each instance, and returns whether the two sides agree."""
    totals, agree = dict.fromkeys(SIDES, 0.0), True
    for seed in range(1, seeds + 1):
        instance, optima = getattr(studies, study)(size, seed), set()
        print(f"{study} {size}, seed {seed}:", end="")
        for name, side in SIDES.items():
            start = time.process_time()
            optimum, nodes = getattr(side, study)(*instance)
            seconds = time.process_time() - start
            totals[name] += seconds
            optima.add(round(optimum))
            print(f"  {name} {optimum:.0f} in {seconds:.2f} s, {nodes} nodes;", end="", flush=True)
        print("" if len(optima) == 1 else "  THE OPTIMA DIFFER")
        agree &= len(optima) == 1
    ours, theirs = totals.values()
    print(f"{study}: {ours:.2f} s against {theirs:.2f} s, {theirs / ours:.1f} times as fast\n")
    return agree


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("--items", type=int, default=35, help="the items to order; 0 leaves the study out")
    parser.add_argument("--vertices", type=int, default=26, help="the vertices to cut; 0 leaves the study out")
    parser.add_argument("--seeds", type=int, default=3, help="the instances of each study")
    arguments = parser.parse_args()
    sizes = {"linear_ordering": arguments.items, "max_cut": arguments.vertices}
    agreements = [race(study, size, arguments.seeds) for study, size in sizes.items() if size]
    print("statements:", ", ".join(f"{name} {statements(side)}" for name, side in SIDES.items()))
    return 0 if all(agreements) else 1


if __name__ == "__main__":
    sys.exit(main())
