"""Runs facetcut, HiGHS and SCIP side by side on a named set, and prints a table of times and ratios.

Times are CPU seconds on one thread for reading and solving. An unsolved instance counts as the time limit. The exit
code is 1 if two solvers contradict each other, or one of them fails.
"""

import argparse
import json
import math
import resource
import statistics
import subprocess
import sys
import tempfile
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from pathlib import Path

SCRIPTS = Path(__file__).resolve().parent
REFEREES = ("highs", "scip")
SOLVED = ("optimal", "infeasible", "unbounded")
AGREEMENT = 1e-6
# Keeps instances that take no time from deciding the mean.
SHIFT_SECONDS = 0.05
LEAST_SECONDS = 1e-4
MOST_MCES_VERTICES = 20


@dataclass(frozen=True)
class Case:
    """An instance. With a method, it is that method's plain LP, which the referees get as an exported model."""

    path: Path
    problem: str = "mip"
    method: str | None = None

    @property
    def name(self) -> str:
        """The file's name without its extensions."""
        return self.path.name.split(".")[0]


@dataclass(frozen=True)
class Run:
    """What one solver made of one instance."""

    status: str
    objective: float | None
    pivots: int
    seconds: float

    def contradicts(self, other: "Run") -> bool:
        """Whether both runs ended with a proof, and the proofs differ."""
        if self.status not in SOLVED or other.status not in SOLVED:
            return False
        if self.objective is None or other.objective is None:
            return self.status != other.status
        return not math.isclose(self.objective, other.objective, rel_tol=AGREEMENT, abs_tol=AGREEMENT)


def models_in(folder: str) -> Callable[[Path], list[Case]]:
    """The set of all MPS files in a folder of the data."""
    return lambda data: [Case(path) for path in sorted((data / folder).glob("*.mps*"))]


def labeling_relaxations(method: str) -> Callable[[Path], list[Case]]:
    """The set of a method's LPs on the 31 graphs of Tables 2 and 3 of the S-labeling paper."""

    def cases(data: Path) -> list[Case]:
        patterns = ("[A-L]-*", "can_24.*", "jgl*", "rgg010.*")
        matrices = sorted(path for pattern in patterns for path in (data / "slabel" / "hb").glob(pattern))
        generated = sorted((SCRIPTS.parent / "instances" / "slabel" / "rnd").glob("random50-*"))
        return [Case(path, "slabel", method) for path in matrices + generated] if matrices else []

    return cases


def mces_relaxations(data: Path) -> list[Case]:
    """The LPs of the edge-pair model on the smaller pairs. A pair's file begins with its number of vertices."""
    paths = sorted((data / "mces").glob("*.dat"))
    return [Case(path, "mces", "bb") for path in paths if int(path.read_text().split()[0]) <= MOST_MCES_VERTICES]


SETS = {
    "netlib": models_in("netlib"),
    "netlib-infeas": models_in("netlib-infeas"),
    "miplib": models_in("miplib3"),
    "miplib2017": models_in("miplib2017"),
    "f2": labeling_relaxations("f2"),
    "prefix": labeling_relaxations("prefix"),
    "mces-lp": mces_relaxations,
}


def output_of(command: Sequence[object]) -> str:
    """Runs a command, and returns its standard output."""
    return subprocess.run([str(word) for word in command], capture_output=True, text=True, check=True).stdout


def children_seconds() -> float:
    """The CPU time of all child processes that have ended."""
    usage = resource.getrusage(resource.RUSAGE_CHILDREN)
    return usage.ru_utime + usage.ru_stime


def instance_arguments(case: Case) -> list[object]:
    """The words that name an instance and its model to facetcut."""
    model = ["--method", case.method, "--cuts", "none"] if case.method else []
    return [case.problem, case.path, *model, "--quiet"]


def run_facetcut(program: Path, case: Case, limit: float) -> Run:
    """Times the whole process, its start included."""
    command = [program, "root" if case.method else "solve", *instance_arguments(case), "--json", "--time-limit", limit]
    start = children_seconds()
    result = json.loads(output_of(command))
    seconds = children_seconds() - start
    if case.method:
        status = "optimal" if result["status"] == "complete" else result["status"]
        return Run(status, result["lp_bound"], sum(entry["lp_iterations"] for entry in result["rounds"]), seconds)
    objective = result["objective"] if result["status"] == "optimal" else None
    return Run(result["status"], objective, result["lp_iterations"], seconds)


def run_case(case: Case, program: Path, referees: Sequence[str], limit: float) -> list[Run]:
    """The runs of facetcut and then of each referee."""
    runs = [run_facetcut(program, case, limit)]
    with tempfile.TemporaryDirectory() as folder:
        model, kind = case.path, "integer"
        if case.method:
            model, kind = Path(folder) / "model.mps", "relax"
            output_of([program, "export", *instance_arguments(case), "--output", model])
        for referee in referees:
            answer = output_of([sys.executable, SCRIPTS / "referee.py", referee, model, limit, kind])
            runs.append(Run(*json.loads(answer.splitlines()[-1])))
    return runs


def counted_seconds(run: Run, limit: float) -> float:
    """The time that enters the ratios and the means."""
    return max(run.seconds, LEAST_SECONDS) if run.status in SOLVED else limit


def format_row(name: str, runs: Sequence[Run], limit: float) -> str:
    """Each solver's time and pivots, and then facetcut's time over each referee's."""
    cells = [f"{run.seconds:.3f}" if run.status in SOLVED else run.status[:10] for run in runs]
    solvers = "".join(f"{cell:>11}{run.pivots:>9}" for cell, run in zip(cells, runs, strict=True))
    ratios = "".join(f"{counted_seconds(runs[0], limit) / counted_seconds(run, limit):>9.2f}" for run in runs[1:])
    return f"{name:<18}{solvers}{ratios}"


def print_summary(solvers: Sequence[str], table: Sequence[Sequence[Run]], limit: float) -> None:
    """For each solver, its count of solved instances, its mean times and facetcut's ratio to them."""

    def mean(runs: Sequence[Run], shift: float) -> float:
        return statistics.geometric_mean(counted_seconds(run, limit) + shift for run in runs) - shift

    columns = list(zip(*table, strict=True))
    print(f"\n{'':<10}{'solved':>8}{'geometric mean':>16}{'ratio':>7}{f'shifted by {SHIFT_SECONDS} s':>20}{'ratio':>7}")
    for solver, runs in zip(solvers, columns, strict=True):
        solved = f"{sum(run.status in SOLVED for run in runs)}/{len(runs)}"
        plain, shifted = mean(runs, 0), mean(runs, SHIFT_SECONDS)
        ratios = mean(columns[0], 0) / plain, mean(columns[0], SHIFT_SECONDS) / shifted
        print(f"{solver:<10}{solved:>8}{plain:>16.4f}{ratios[0]:>7.2f}{shifted:>20.4f}{ratios[1]:>7.2f}")


def parse_arguments() -> argparse.Namespace:
    """The command line, with `cases` added."""
    parser = argparse.ArgumentParser(prog="scripts/compare", description=__doc__)
    parser.add_argument("set", choices=SETS)
    parser.add_argument("--data", type=Path, default=SCRIPTS.parent / "data", metavar="DIR", help="default: data/")
    parser.add_argument("--against", nargs="+", choices=REFEREES, default=REFEREES, help="default: both")
    parser.add_argument("--only", nargs="+", metavar="NAME", help="run just these instances")
    parser.add_argument("--time-limit", type=float, default=60.0, metavar="SECONDS", help="for each run; default: 60")
    parser.add_argument("--facetcut", type=Path, metavar="PROGRAM", help="default: build the release program")
    arguments = parser.parse_args()
    try:
        cases = SETS[arguments.set](arguments.data)
    except OSError as error:
        parser.error(f"cannot read {error.filename}: {error.strerror}; name the data folder with --data")
    if not cases:
        parser.error(f"{arguments.data} holds no instance of {arguments.set}; name the data folder with --data")
    if unknown := set(arguments.only or ()) - {case.name for case in cases}:
        parser.error(f"{arguments.set} has no instance {', '.join(sorted(unknown))}")
    if not arguments.time_limit > 0:
        parser.error("--time-limit must be positive")
    if arguments.facetcut and not arguments.facetcut.is_file():
        parser.error(f"there is no program {arguments.facetcut}")
    arguments.cases = [case for case in cases if not arguments.only or case.name in arguments.only]
    return arguments


def build_facetcut() -> Path:
    """Builds the release program, and returns its path."""
    subprocess.run(["cargo", "build", "--release", "--quiet", "-p", "facetcut"], cwd=SCRIPTS.parent, check=True)
    return SCRIPTS.parent / "target" / "release" / "facetcut"


def main() -> int:
    """Prints a row as each instance ends, and then the summary."""
    arguments = parse_arguments()
    program = (arguments.facetcut or build_facetcut()).resolve()
    solvers, limit = ["facetcut", *arguments.against], arguments.time_limit
    headings = "".join(f"{solver + ' s':>11}{'pivots':>9}" for solver in solvers)
    print(f"{'instance':<18}{headings}" + "".join(f"{'/ ' + referee:>9}" for referee in arguments.against))
    table, faults = [], 0
    for case in arguments.cases:
        try:
            runs = run_case(case, program, arguments.against, limit)
        except subprocess.CalledProcessError as error:
            print(f"{case.name:<18}FAILED, exit code {error.returncode}: {' '.join(error.cmd)}\n{error.stderr.strip()}")
            faults += 1
            continue
        table.append(runs)
        print(format_row(case.name, runs, limit), flush=True)
        for referee, run in zip(arguments.against, runs[1:], strict=True):
            if run.contradicts(runs[0]):
                print(
                    f"  DIFFERS: facetcut {runs[0].status} {runs[0].objective}, {referee} {run.status} {run.objective}"
                )
                faults += 1
    if table:
        print_summary(solvers, table, limit)
    return 1 if faults else 0


if __name__ == "__main__":
    sys.exit(main())
