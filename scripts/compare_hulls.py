"""Runs `facetcut facets` and Normaliz on classic polytopes, and prints a table of CPU times on one thread.

facetcut gets a model and has to list its solutions itself. Normaliz gets the vertices, and is asked for the support
hyperplanes alone. Debian has it as normaliz-bin. The exit code is 1 if the two count different numbers of facets.
"""

import argparse
import json
import re
import resource
import shutil
import subprocess
import sys
import tempfile
from collections.abc import Callable, Iterator, Sequence
from itertools import combinations, permutations
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent


def tours(n: int) -> Iterator[str]:
    """The symmetric travelling salesman polytope, with a cut row for each set of cities."""
    for size in range(1, n // 2 + 1):
        for cities in combinations(range(n), size):
            leaving = (f"x_{a}_{b}" for a, b in combinations(range(n), 2) if (a in cities) != (b in cities))
            yield f"{' + '.join(leaving)} {'=' if size == 1 else '>='} 2"


def orders(n: int) -> Iterator[str]:
    """The linear ordering polytope."""
    for a, b, c in combinations(range(n), 3):
        yield from (f"x_{a}_{b} + x_{b}_{c} - x_{a}_{c} {side}" for side in ("<= 1", ">= 0"))


def cuts(n: int) -> Iterator[str]:
    """The cut polytope of the complete graph."""
    for triangle in combinations(range(n), 3):
        edges = [f"x_{a}_{b}" for a, b in combinations(triangle, 2)]
        yield f"{' + '.join(edges)} <= 2"
        yield from (f"{e} - {f} - {g} <= 0" for e, f, g in permutations(edges) if f < g)


POLYTOPES: dict[str, Callable[[int], Iterator[str]]] = {"tours": tours, "orders": orders, "cuts": cuts}


def model_text(name: str) -> str:
    """An LP file for a name such as tours7."""
    kind = name.rstrip("0123456789")
    n = int(name.removeprefix(kind))
    rows = "".join(f" {row}\n" for row in POLYTOPES[kind](n))
    binaries = " ".join(f"x_{a}_{b}" for a, b in combinations(range(n), 2))
    return f"Maximize\n x_0_1\nSubject To\n{rows}Binaries\n {binaries}\nEnd\n"


def timed(command: Sequence[object], seconds: int) -> tuple[str | None, float]:
    """The output of a command, or None if it used up its CPU seconds; and the seconds that it took."""

    def spent() -> float:
        usage = resource.getrusage(resource.RUSAGE_CHILDREN)
        return usage.ru_utime + usage.ru_stime

    limited = ["sh", "-c", f'ulimit -t {seconds}; exec "$@"', "sh", *map(str, command)]
    before = spent()
    done = subprocess.run(limited, capture_output=True, text=True, check=False)
    if done.returncode > 0:
        sys.exit(f"{command[0]} failed: {done.stderr.strip()}")
    return (done.stdout if done.returncode == 0 else None), spent() - before


def compare(name: str, program: Path, seconds: int, folder: Path) -> bool:
    """Prints one row, and returns whether the counts agree."""
    model, vertices = folder / f"{name}.lp", folder / f"{name}.ext"
    model.write_text(model_text(name))
    output, ours = timed([program, "facets", "mip", model, "--json", "--quiet", "--output", vertices], seconds)
    if output is None:
        print(f"| {name} | | | | | over {seconds} | | |")
        return True
    result = json.loads(output)

    points = [line.removeprefix("1 ") for line in vertices.read_text().splitlines() if line.startswith("1 ")]
    header = f"amb_space {len(result['variables']) + 1}\npolytope {len(points)}\n"
    (folder / f"{name}.in").write_text(header + "\n".join(points) + "\n")
    finished, theirs = timed(["normaliz", "--SupportHyperplanes", "-x=1", folder / name], seconds)

    over = "" if finished is not None else "over "
    counts = " | ".join(str(result[field]) for field in ("dimension", "vertices", "facets"))
    times = f"{ours:.2f} | {over}{theirs:.1f} | {over}{theirs / max(ours, 0.001):.0f}"
    print(f"| {name} | {counts} | {len(result['classes'])} | {times} |", flush=True)
    if finished is None:
        return True
    counted = re.findall(r"(\d+) support hyperplanes", (folder / f"{name}.out").read_text())
    return bool(int(counted[0]) == result["facets"])


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    default = ["tours7", "orders6", "cuts7", "tours8", "orders7"]
    parser.add_argument("polytopes", nargs="*", default=default, help="tours, orders or cuts, and a number of vertices")
    parser.add_argument("--program", type=Path, default=ROOT / "target/release/facetcut")
    parser.add_argument("--seconds", type=int, default=600, help="the CPU seconds that each run may take")
    arguments = parser.parse_args()
    if shutil.which("normaliz") is None:
        sys.exit("normaliz is not installed")
    if unknown := [name for name in arguments.polytopes if not re.fullmatch(rf"({'|'.join(POLYTOPES)})\d+", name)]:
        parser.error(f"there is no polytope {unknown[0]}")

    print("| Polytope | Dimension | Vertices | Facets | Classes | facetcut, s | Normaliz, s | Ratio |")
    print("|---" * 8 + "|")
    with tempfile.TemporaryDirectory() as folder:
        agreed = [compare(name, arguments.program, arguments.seconds, Path(folder)) for name in arguments.polytopes]
    return int(not all(agreed))


if __name__ == "__main__":
    sys.exit(main())
