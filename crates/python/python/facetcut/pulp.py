"""A solver for PuLP: `problem.solve(facetcut.pulp.Solver(timeLimit=60))`."""

from collections.abc import Iterable
from math import inf
from typing import Any

import pulp

from ._model import Model
from ._native import Expr, Var
from ._native import sum as total
from ._plugins import Plugin
from ._results import Result

__all__ = ["Solver"]

STATUSES = {
    "optimal": (pulp.LpStatusOptimal, pulp.LpSolutionOptimal),
    "gap_limit": (pulp.LpStatusOptimal, pulp.LpSolutionIntegerFeasible),
    "infeasible": (pulp.LpStatusInfeasible, pulp.LpSolutionInfeasible),
    "unbounded": (pulp.LpStatusUnbounded, pulp.LpSolutionUnbounded),
}


class Solver(pulp.LpSolver):  # type: ignore[misc]
    """Takes PuLP's usual options, and any further keywords of `facetcut.solve`.

    A linear program, or any with `mip=False`, also gets each constraint's `pi` and each variable's `dj`. A run that a
    limit ends is "Not Solved"; if it has a solution, the variables get its values and `sol_status` says so. `result`
    is the whole result of the last run.
    """

    name = "FACETCUT"

    def __init__(
        self,
        mip: bool = True,
        msg: bool = False,
        timeLimit: float | None = None,
        gapRel: float | None = None,
        threads: int | None = None,
        maxNodes: int | None = None,
        warmStart: bool = False,
        **keywords: Any,
    ) -> None:
        super().__init__(
            mip,
            msg,
            None,
            timeLimit,
            gapRel=gapRel,
            threads=threads,
            maxNodes=maxNodes,
            warmStart=warmStart,
            **keywords,
        )
        self.result: Result | None = None

    def available(self) -> bool:
        """It needs no other program."""
        return True

    def copy(self) -> "Solver":
        """A solver with the same options."""
        return type(self)(self.mip, self.msg, self.timeLimit, **self.optionsDict)

    def actualSolve(self, lp: pulp.LpProblem) -> int:
        """Solves the problem, stores the result in it, and returns its status."""
        if lp.sos1 or lp.sos2:
            raise pulp.PulpSolverError("facetcut takes no special ordered sets")
        # Since PuLP 3.3 the constraints are a method's result.
        rows = list(lp.constraints() if callable(lp.constraints) else lp.constraints.values())
        model, variables = _model_of(lp, rows)
        self.result = result = model.solve(**self._keywords(lp, variables))

        is_solved = result.solution is not None and result.status != "unbounded"
        for position, var in enumerate(lp.variables()):
            var.varValue = result[variables[var.name]] if is_solved else None
            var.dj = None if result.reduced_costs is None else result.reduced_costs[position]
        for position, row in enumerate(rows):
            row.slack = -row.value() if is_solved else None
            row.pi = None if result.duals is None else result.duals[position]
        stopped = (
            pulp.LpStatusNotSolved,
            pulp.LpSolutionIntegerFeasible if is_solved else pulp.LpSolutionNoSolutionFound,
        )
        lp.assignStatus(*STATUSES.get(result.status, stopped))
        return int(lp.status)

    def _keywords(self, lp: pulp.LpProblem, variables: dict[str, Var]) -> dict[str, Any]:
        names = {"gapRel": "gap", "maxNodes": "node_limit"}
        keywords = {"relax": not self.mip, "verbose": bool(self.msg), "time_limit": self.timeLimit}
        keywords |= {names.get(name, name): value for name, value in self.optionsDict.items()}
        if keywords.pop("warmStart", False) and any(var.varValue is not None for var in lp.variables()):
            start = {variables[var.name]: var.varValue or 0 for var in lp.variables()}
            keywords["heuristics"] = [*keywords.get("heuristics", ()), _offer_once(start)]
        return keywords


def _offer_once(start: dict[Var, float]) -> Plugin:
    """As in other solvers, a start that is no solution is dropped with a warning."""
    starts = [start]
    return Plugin(lambda _: starts.pop() if starts else None, "warmStart", every=0)


def _model_of(lp: pulp.LpProblem, rows: Iterable[pulp.LpConstraint]) -> tuple[Model, dict[str, Var]]:
    model, variables = Model(lp.name), {}
    for var in lp.variables():
        add = model.integer if var.cat == pulp.LpInteger else model.continuous
        variables[var.name] = add(var.name, _or(var.lowBound, -inf), _or(var.upBound, inf))

    def terms(expression: Any) -> Expr:
        return total(coefficient * variables[var.name] for var, coefficient in expression.items())

    for row in rows:
        model.add(terms(row).between(_or(row.getLb(), -inf), _or(row.getUb(), inf)), row.name)
    objective = 0 if lp.objective is None else terms(lp.objective) + lp.objective.constant
    (model.maximize if lp.sense == pulp.LpMaximize else model.minimize)(objective)
    return model, variables


def _or(bound: float | None, infinity: float) -> float:
    return infinity if bound is None else bound
