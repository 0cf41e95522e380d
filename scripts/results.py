#!/usr/bin/env python3
"""Makes the files behind docs/results.md, and the tables on that page.

  run [TABLE...]        makes the runs that instances/results lacks, the most telling ones first
  optima [INSTANCE...]  certifies what the runs prove and the papers leave open, and stores it in instances/optima
  verify [INSTANCE...]  recomputes the stored solutions from their instances
  page                  only writes the page's tables again from what is stored

Each run is stored as it ends, so stop at any time: the same command goes on where it was, in any clone. A run that met a
shorter limit is made again. The limit counts processor seconds, so that a busy machine gets as far as an idle one; that
needs Linux. The program is $FACETCUT, or else a release build.
"""

import argparse
import csv
import json
import math
import os
import re
import signal
import subprocess
import sys
import tempfile
import time
from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass
from pathlib import Path
from statistics import mean
from typing import Any

ROOT = Path(__file__).resolve().parents[1]
PAGE = ROOT / "docs/results.md"
RESULTS = ROOT / "instances/results"
OPTIMA = ROOT / "instances/optima"

SETS = {
    "S-labeling, special": ["slabel-1"],
    "S-labeling, small": ["slabel-2", "slabel-3"],
    "S-labeling, large": ["slabel-4", "slabel-5"],
    "MCES, solved": ["mces-1"],
    "MCES, open": ["mces-2"],
    "Colouring": ["coloring-1"],
    "Colouring, general": ["coloring-2"],
}
TABLES = [table for tables in SETS.values() for table in tables]

PLAIN_LP = "f2-lp"
# Each paper's headline method comes first, then what is cheap, and last what mostly runs to the limit.
PLAN = [
    ("S-labeling, small", "f2vb auto dual lagrangian"),
    ("MCES, solved", "cb bc auto"),
    ("MCES, open", "auto"),
    ("S-labeling, special", f"f2vb auto {PLAIN_LP}"),
    ("Colouring", "qubo auto"),
    ("Colouring, general", "qubo-general"),
    ("S-labeling, large", "auto dual"),
    ("MCES, solved", "bb marenco"),
    ("S-labeling, large", "lagrangian"),
    ("MCES, open", "bc"),
    ("S-labeling, small", "f1ib f2v f2 f1i f1 cp"),
    ("S-labeling, large", "f1i"),
    ("MCES, open", "marenco"),
]
FIGURES = ["best", "bound", "root_bound", "nodes", "cpu_seconds", "wall_seconds", "limit"]
COLUMNS = ["instance", "method", "status", *FIGURES, "commit"]
OPTIMUM_FIELDS = ["schema", "problem", "instance", "method", "options", "status", "objective", "bound", "solution"]

# As in `facetcut reproduce`: the papers print two decimals, and a bound this close to an integer is that integer.
PRINTED_PRECISION = 0.0101
INTEGRALITY = 1e-6
# Some methods search on only if they have a time limit, so each gets this multiple of its limit on the clock.
CLOCK_FACTOR = 20
POLL_SECONDS = 0.02
INTERRUPTED = 130

Row = dict[str, str]


def read(path: Path, delimiter: str = ",") -> list[Row]:
    return list(csv.DictReader(path.read_text("utf-8").splitlines(), delimiter=delimiter)) if path.exists() else []


def number(text: str | None) -> float | None:
    return float(text) if text and re.fullmatch(r"[\d.]+", text) else None


@dataclass
class Instance:
    """A row of a paper's table, with our runs on it by method."""

    table: str
    printed: Row
    runs: dict[str, Row]

    @property
    def name(self) -> str:
        return self.printed["name"]

    @property
    def problem(self) -> str:
        return self.table.split("-")[0]

    @property
    def optimum_file(self) -> Path:
        return OPTIMA / f"{self.name}.json"

    def interval(self, rows: list[Row]) -> tuple[float, float]:
        """The best bound and the best solution of these rows, as whole numbers of a problem that minimises."""
        sign = -1 if self.problem == "mces" else 1
        bounds = [math.ceil(sign * float(row["bound"]) - INTEGRALITY) for row in rows if row.get("bound")]
        solutions = [sign * float(row["best"]) for row in rows if row["best"]]
        return max(bounds, default=-math.inf), min(solutions, default=math.inf)

    def is_open(self) -> bool:
        bound, best = self.interval([self.printed])
        return -math.inf < bound < best

    def mark(self, methods: Iterable[str]) -> str:
        """These runs against the paper's best solution and bound, by the rule of `facetcut reproduce`."""
        runs = [self.runs[method] for method in methods]
        (bound, best), (printed_bound, printed_best) = self.interval(runs), self.interval([self.printed])
        lp_values = [float(run["root_bound"]) for run in runs if run["method"] == PLAIN_LP and run["root_bound"]]
        if (
            max(bound, printed_bound) > min(best, printed_best)
            or any(run["status"] in ("infeasible", "unbounded") for run in runs)
            or any(abs(value - float(self.printed["f2_lp"])) > PRINTED_PRECISION for value in lp_values)
        ):
            return "contradicted"
        gap, printed_gap = (best - bound, printed_best - printed_bound) if "bound" in self.printed else (0, 0)
        if (gap, best) == (printed_gap, printed_best):
            return "confirmed"
        return "improved" if (gap, best) < (printed_gap, printed_best) else "short"

    def gap(self, row: Row) -> float:
        bound, best = self.interval([row])
        return 100 * (best - bound) / abs(best) if math.isfinite(best) else math.inf

    def printed_gap(self, method: str) -> float | None:
        """What the paper's run of a method left, if it says. Where it can, the gap is rounded and divided as ours is."""
        bound, best = (self.printed.get(f"{method}_{side}") for side in ("bound", "best"))
        if method == "dual":
            best = self.printed["greedy_best"]
        if bound and best:
            return self.gap({"bound": bound, "best": best})
        if self.table == "slabel-1" and method == "f2vb":
            return 0
        if self.table == "mces-1" and (seconds := self.printed.get(f"{method}_seconds")):
            return 0 if number(seconds) is not None else math.inf
        return number(self.printed.get(f"{method}_gap"))


def instances_of(table: str) -> list[Instance]:
    runs = read(RESULTS / f"{table}.csv")
    return [
        Instance(table, printed, {run["method"]: run for run in runs if run["instance"] == printed["name"]})
        for printed in read(ROOT / f"crates/experiment/papers/{table}.tsv", "\t")
    ]


def instances_in(tables: Iterable[str]) -> list[Instance]:
    return [instance for table in tables for instance in instances_of(table)]


def store(table: str, run: Row) -> None:
    rows = []
    for instance in instances_of(table):
        if instance.name == run["instance"]:
            instance.runs[run["method"]] = run
        rows += [instance.runs[method] for method in sorted(instance.runs)]
    RESULTS.mkdir(exist_ok=True)
    partial = RESULTS / f"{table}.partial"
    with partial.open("w", encoding="utf-8", newline="") as file:
        writer = csv.DictWriter(file, COLUMNS, lineterminator="\n")
        writer.writeheader()
        writer.writerows(rows)
    partial.replace(RESULTS / f"{table}.csv")


def processor_seconds(pid: int) -> float:
    after_name = Path(f"/proc/{pid}/stat").read_text().rpartition(")")[2].split()
    user_ticks, system_ticks = after_name[11:13]
    return (int(user_ticks) + int(system_ticks)) / os.sysconf("SC_CLK_TCK")


@dataclass
class Runner:
    program: str
    data: Path
    limit: float
    scratch: Path

    def has(self, instance: Instance) -> bool:
        source = instance.printed["source"]
        return source.startswith("generate ") or (self.data / source).exists()

    def task(self, instance: Instance) -> list[str]:
        """The problem, the file and the options."""
        source, colors = instance.printed["source"], instance.printed.get("--colors")
        file = self.data / source
        if source.startswith("generate "):
            file = self.scratch / f"{instance.name}.col"
            subprocess.run([self.program, *source.split(), "--quiet", "--output", file], check=True)
        return [instance.problem, str(file), *(["--colors", colors] if colors else [])]

    def run(self, words: list[str]) -> tuple[dict[str, Any], float]:
        """A verb's result and its processor seconds. At the limit a signal makes it end with what it has."""
        command = [self.program, *words, "--json", "--quiet", f"--time-limit={CLOCK_FACTOR * self.limit}"]
        with tempfile.TemporaryFile() as output, subprocess.Popen(command, stdout=output) as child:
            is_stopped = False
            while not (ended := os.wait4(child.pid, os.WNOHANG))[0]:
                if not is_stopped and processor_seconds(child.pid) >= self.limit:
                    os.kill(child.pid, signal.SIGTERM)
                    is_stopped = True
                time.sleep(POLL_SECONDS)
            _, status, usage = ended
            code = os.waitstatus_to_exitcode(status)
            if code != 0 and not (is_stopped and code == INTERRUPTED):
                sys.exit(f"{' '.join(command)}: it ended with {code}")
            output.seek(0)
            return json.load(output), usage.ru_utime + usage.ru_stime

    def measure(self, instance: Instance, method: str, commit: str) -> Row:
        if method == PLAIN_LP:
            options = ["--method=f2", "--cuts=none", f"--best={instance.printed['best']}"]
            result, seconds = self.run(["root", *self.task(instance), *options])
            best, bound, root_bound = None, result["lp_bound"], result["lp_bound"]
        else:
            result, seconds = self.run(["solve", *self.task(instance), f"--method={method}"])
            best, bound, root_bound = result["objective"], result["bound"], (result.get("root") or {}).get("bound")
        status = "time_limit" if result["status"] == "interrupted" else result["status"]
        figures = [best, bound, root_bound, result.get("nodes"), round(seconds, 2), round(result["seconds"], 2)]
        texts = ["" if figure is None else f"{figure:.12g}" for figure in [*figures, self.limit]]
        return dict(zip(COLUMNS, [instance.name, method, status, *texts, commit], strict=True))


def make_runs(runner: Runner, args: argparse.Namespace) -> None:
    commit = args.commit or commit_of_the_code()
    for name, methods in PLAN:
        tables = [table for table in SETS[name] if table in (args.names or TABLES)]
        for method in [method for method in methods.split() if not args.methods or method in args.methods.split(",")]:
            for instance in filter(runner.has, instances_in(tables)):
                run = instance.runs.get(method)
                is_short = run and run["status"] == "time_limit" and float(run["limit"]) < runner.limit
                if not run or is_short or (args.renew and run["commit"] != commit):
                    run = runner.measure(instance, method, commit)
                    store(instance.table, run)
                    print(instance.table, *run.values(), flush=True)


def certify_optima(runner: Runner, instances: list[Instance]) -> None:
    OPTIMA.mkdir(exist_ok=True)
    for instance in instances:
        is_proved = any(run["status"] == "optimal" for run in instance.runs.values())
        if is_proved and not instance.optimum_file.exists():
            result, _ = runner.run(["solve", *runner.task(instance), "--exact"])
            print(instance.name, result["status"], result["objective"], flush=True)
            if result["status"] == "optimal" and result["details"]["certified"]:
                stored = {field: result[field] for field in OPTIMUM_FIELDS}
                instance.optimum_file.write_text(json.dumps(stored) + "\n", "utf-8")


def verify_optima(runner: Runner, instances: list[Instance]) -> None:
    stored = [instance for instance in instances if instance.optimum_file.exists()]
    for instance in stored:
        verify = [runner.program, "verify", *runner.task(instance), "--result", str(instance.optimum_file)]
        subprocess.run(verify, check=True)
    print(f"{len(stored)} solutions verified")


def program() -> str:
    if given := os.environ.get("FACETCUT"):
        return given
    subprocess.run(["cargo", "build", "--release", "--locked"], cwd=ROOT, check=True)
    return str(ROOT / "target/release/facetcut")


def commit_of_the_code() -> str:
    """Commits that change only docs or results do not count."""
    code = ["--", "crates", "Cargo.toml", "Cargo.lock"]
    if subprocess.check_output(["git", "status", "--porcelain", *code], cwd=ROOT):
        sys.exit("the code has uncommitted changes, so no commit describes the runs")
    return subprocess.check_output(["git", "log", "-1", "--format=%h", *code], cwd=ROOT, text=True).strip()


def markdown(header: list[str], rows: Iterable[Iterable[object]]) -> str:
    lines = [f"| {' | '.join(map(str, cells))} |\n" for cells in (header, *rows)]
    return "".join([lines[0], "|---" * len(header) + "|\n", *lines[1:]])


def marks_table() -> str:
    def tally(marks: Iterable[str]) -> str:
        counts = Counter(marks)
        order = ["confirmed", "improved", "short", "contradicted", "not run"]
        return ", ".join(f"{counts[mark]} {mark}" for mark in order if counts[mark])

    lines = []
    for table in TABLES:
        instances = instances_of(table)
        own = [[method for method in instance.runs if method != "auto"] for instance in instances]
        alone = tally(
            each.mark(methods) if methods else "not run" for each, methods in zip(instances, own, strict=True)
        )
        has_auto = any("auto" in instance.runs for instance in instances)
        together = tally(each.mark(each.runs) if each.runs else "not run" for each in instances) if has_auto else ""
        link = f"[{table}](../instances/results/{table}.csv)" if (RESULTS / f"{table}.csv").exists() else table
        lines.append([link, len(instances), alone, together])
    return markdown(["Table", "Rows", "The paper's methods, on facetcut", "With `auto`"], lines)


def method_figures(instances: list[Instance], method: str) -> list[object]:
    """The paper's figures are those of the same instances, so a set that is run in part compares fairly."""

    def mean_gap(gaps: list[float]) -> str:
        return f"{mean(gaps):.2f}%" if gaps and all(map(math.isfinite, gaps)) else ""

    runs = [instance.runs[method] for instance in instances]
    limits = " and ".join(f"{limit:g}" for limit in sorted({float(run["limit"]) for run in runs}))
    ended = [float(run["cpu_seconds"]) for run in runs if run["status"] != "time_limit"]
    times = [f"{limits} s", len(runs) - len(ended), f"{max(ended):.2f} s" if ended else ""]
    if method == PLAIN_LP or instances[0].problem == "coloring":
        return ["", "", "", "", *times]
    gaps = [instance.gap(instance.runs[method]) for instance in instances]
    printed = [gap for instance in instances if (gap := instance.printed_gap(method)) is not None]
    return [gaps.count(0), printed.count(0) if printed else "", mean_gap(gaps), mean_gap(printed), *times]


def methods_table() -> str:
    lines, missing, commits = [], [], set()
    for name, tables in SETS.items():
        instances = instances_in(tables)
        planned = [method for where, methods in PLAN if where == name for method in methods.split()]
        never_run = []
        for method in sorted(planned, key=lambda method: method == "auto"):
            if done := [instance for instance in instances if method in instance.runs]:
                count = len(done) if len(done) == len(instances) else f"{len(done)} of {len(instances)}"
                lines.append([name, f"`{method}`", count, *method_figures(done, method)])
                commits |= {instance.runs[method]["commit"] for instance in done}
            else:
                never_run.append(f"`{method}`")
        if never_run:
            missing.append(f"{', '.join(never_run)} ({name})")
    header = ["Set", "Method", "Runs", "Proved", "Proved in the paper", "Mean gap", "Gap in the paper"]
    table = markdown([*header, "Limit", "Runs at the limit", "Slowest of the rest"], lines)
    note = f"Not run: {'; '.join(missing)}.\n" if missing else ""
    return f"{table}\n{note}The runs are those of commit {' and '.join(sorted(commits))}.\n"


def optima_table() -> str:
    lines = []
    for instance in instances_in(TABLES):
        if instance.is_open() and instance.optimum_file.exists():
            optimum = json.loads(instance.optimum_file.read_text("utf-8"))["objective"]
            bound, best = (int(abs(value)) for value in instance.interval([instance.printed]))
            link = f"[{instance.name}](../instances/optima/{instance.optimum_file.name})"
            lines.append([instance.table, link, bound, best, optimum if optimum == best else f"**{optimum}**"])
    return markdown(["Table", "Instance", "Paper's bound", "Paper's solution", "Optimum"], lines)


def filled(page: str) -> str:
    """The page, with its tables made from the stored files."""
    for name, table in (("marks", marks_table()), ("methods", methods_table()), ("optima", optima_table())):
        page, count = re.subn(f"(?s)(<!-- {name} -->).*?(<!-- end -->)", rf"\1\n\n{table}\n\2", page)
        if count != 1:
            sys.exit(f"{PAGE}: it needs one pair of the comments '{name}' and 'end'")
    return page


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("task", choices=["run", "optima", "verify", "page"])
    parser.add_argument("names", nargs="*", help="all by default")
    data = Path(os.environ.get("FACETCUT_DATA", "data"))
    parser.add_argument("--data", type=Path, default=data, help="where scripts/fetch-instances has put its files")
    parser.add_argument("--limit", type=float, default=60, help="processor seconds for each run; 60 by default")
    parser.add_argument("--methods", metavar="A,B", help="run only these")
    parser.add_argument("--renew", action="store_true", help="make the runs of other commits again")
    parser.add_argument("--commit", help="the commit that $FACETCUT was built from, if it is not the checkout's")
    args = parser.parse_intermixed_args()
    open_instances = [instance for instance in instances_in(TABLES) if instance.is_open()]
    known_names = TABLES if args.task == "run" else [instance.name for instance in open_instances]
    known_methods = sorted({method for _, methods in PLAN for method in methods.split()})
    for names, known in ((args.names, known_names), (args.methods.split(",") if args.methods else [], known_methods)):
        if unknown := [name for name in names if name not in known]:
            parser.error(f"{unknown[0]} is none of {', '.join(known)}")

    if args.task != "page":
        if args.task == "run":
            chosen = instances_in(args.names or TABLES)
        else:
            chosen = [instance for instance in open_instances if instance.name in (args.names or known_names)]
        with tempfile.TemporaryDirectory() as scratch:
            runner = Runner(program(), args.data, args.limit, Path(scratch))
            present = list(filter(runner.has, chosen))
            if absent := len(chosen) - len(present):
                print(f"{absent} instances are not in {args.data}; scripts/fetch-instances gets them", file=sys.stderr)
            if args.task == "run":
                make_runs(runner, args)
            elif args.task == "optima":
                certify_optima(runner, present)
            else:
                verify_optima(runner, present)
    if args.task != "verify":
        PAGE.write_text(filled(PAGE.read_text("utf-8")), "utf-8")


if __name__ == "__main__":
    main()
