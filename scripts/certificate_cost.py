#!/usr/bin/env python3
"""Measures what certificates cost: a plain run, a certified one and its check, for each file.

Usage: scripts/certificate_cost.py PROBLEM FILE... [--method M] [--seconds S].
The program is $FACETCUT, or else the release build. Times are processor seconds.
It fails if a certificate does not show its run's result.
"""

import argparse
import json
import os
import statistics
import subprocess
import sys
import tempfile
from dataclasses import dataclass
from pathlib import Path
from typing import Any

PROGRAM = os.environ.get("FACETCUT", "target/release/facetcut")


@dataclass
class Run:
    result: dict[str, Any]
    seconds: float
    megabytes: float


def run(*arguments: str) -> Run:
    with subprocess.Popen([PROGRAM, *arguments, "--json", "--quiet"], stdout=subprocess.PIPE) as process:
        assert process.stdout is not None
        output = process.stdout.read()
        _, _, usage = os.wait4(process.pid, 0)
    return Run(json.loads(output), usage.ru_utime + usage.ru_stime, usage.ru_maxrss / 1024)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("problem")
    parser.add_argument("files", nargs="+")
    parser.add_argument("--method", default="auto")
    parser.add_argument("--seconds", default="120")
    args = parser.parse_args()
    writing, checking = [], []
    print("instance\tstatus\tplain s\tcertified s\tcheck s\tpacked KB\tpeak MB")
    for file in args.files:
        with tempfile.TemporaryDirectory() as folder:
            proof = Path(folder) / "proof.gz"
            instance = [args.problem, file, "--method", args.method]
            solve = ["solve", *instance, "--time-limit", args.seconds]
            plain, certified = run(*solve), run(*solve, "--certificate", str(proof))
            check = run("check", *instance, "--certificate", str(proof))
            kilobytes = proof.stat().st_size / 1024
        if not check.result["valid"] or any(check.result[k] != certified.result[k] for k in ("objective", "bound")):
            sys.exit(f"{file}: the certificate does not show the result: {check.result}")
        times = "\t".join(f"{each.seconds:.3f}" for each in (plain, certified, check))
        peak = max(certified.megabytes, check.megabytes)
        print(f"{Path(file).name}\t{certified.result['status']}\t{times}\t{kilobytes:.0f}\t{peak:.0f}", flush=True)
        # The time of a run that was stopped says nothing about its cost.
        if any(each.result["status"] not in ("optimal", "infeasible") for each in (plain, certified)):
            continue
        writing.append(certified.seconds / plain.seconds)
        checking.append(check.seconds / certified.seconds)
    print(f"{len(writing)} of {len(args.files)} were solved both ways")
    if not writing:
        return
    for name, ratios in (("certified / plain", writing), ("check / certified", checking)):
        print(f"{name}: geometric mean {statistics.geometric_mean(ratios):.2f}, largest {max(ratios):.2f}")


if __name__ == "__main__":
    main()
