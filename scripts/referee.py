"""Solves one model with HiGHS or SCIP on one thread, and prints the result as JSON.

Usage: referee.py highs|scip MODEL SECONDS relax|integer

The time is CPU time for reading and solving; starting Python and loading the solver do not count.
"""

import importlib
import json
import sys
import time

Answer = tuple[str, float | None, int, float]


def solve_with_highs(model: str, seconds: float, *, relax: bool) -> Answer:
    """Returns the status, the objective, the pivots and the time."""
    highs = importlib.import_module("highspy").Highs()
    options = {"output_flag": False, "threads": 1, "time_limit": seconds, "mip_rel_gap": 0.0, "solve_relaxation": relax}
    for name, value in options.items():
        highs.setOptionValue(name, value)
    start = time.process_time()
    highs.readModel(model)
    highs.run()
    spent = time.process_time() - start
    status, info = highs.modelStatusToString(highs.getModelStatus()).lower(), highs.getInfo()
    objective = info.objective_function_value if status == "optimal" else None
    return status, objective, max(info.simplex_iteration_count, 0), spent


def solve_with_scip(model: str, seconds: float, *, relax: bool) -> Answer:
    """Returns the status, the objective, the pivots and the time."""
    scip = importlib.import_module("pyscipopt").Model()
    scip.hideOutput()
    scip.setParam("limits/time", seconds)
    start = time.process_time()
    scip.readProblem(model)
    if relax:
        scip.relax()
    scip.optimize()
    spent = time.process_time() - start
    status = scip.getStatus()
    return status, scip.getObjVal() if status == "optimal" else None, scip.getNLPIterations(), spent


def main() -> None:
    """Reads the command line, solves and prints."""
    solver, model, seconds, kind = sys.argv[1:]
    solve = {"highs": solve_with_highs, "scip": solve_with_scip}[solver]
    print(json.dumps(solve(model, float(seconds), relax=kind == "relax")))


if __name__ == "__main__":
    main()
