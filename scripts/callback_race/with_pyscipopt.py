"""The two studies in PySCIPOpt. Each returns the optimum and the nodes."""

from typing import Any

import numpy as np
from pyscipopt import SCIP_RESULT, Conshdlr, Model, Sepa, quicksum  # type: ignore[attr-defined, unused-ignore]
from studies import Integers, Triangles


def violated(model: Model, x: list[Any], triangles: Triangles, solution: Any = None) -> list[Any]:
    found = triangles.violated(np.array([model.getSolVal(solution, var) for var in x]))
    return list(zip(*(part.tolist() for part in found), strict=True))


def add_cuts(model: Model, x: list[Any], rows: list[Any], otherwise: Any) -> dict[str, Any]:
    is_empty = False
    for columns, signs, side in rows:
        row = model.createEmptyRowUnspec(lhs=None, rhs=side, local=False, removable=True)
        model.cacheRowExtensions(row)
        for column, sign in zip(columns, signs, strict=True):
            model.addVarToRow(row, x[column], sign)
        model.flushRowExtensions(row)
        is_empty |= model.addCut(row)
        model.addPoolCut(row)
        model.releaseRow(row)
    return {"result": SCIP_RESULT.CUTOFF if is_empty else SCIP_RESULT.SEPARATED if rows else otherwise}


class Transitivity(Conshdlr):  # type: ignore[misc, unused-ignore]
    def __init__(self, x: list[Any], triangles: Triangles) -> None:
        self.x, self.triangles = x, triangles

    def conssepalp(self, *_: Any) -> dict[str, Any]:
        return add_cuts(self.model, self.x, violated(self.model, self.x, self.triangles), SCIP_RESULT.DIDNOTFIND)

    def consenfolp(self, *_: Any) -> dict[str, Any]:
        return add_cuts(self.model, self.x, violated(self.model, self.x, self.triangles), SCIP_RESULT.FEASIBLE)

    def consenfops(self, *_: Any) -> dict[str, Any]:
        return self.conscheck([], None)

    def conscheck(self, _constraints: Any, solution: Any, *_: Any) -> dict[str, Any]:
        rows = violated(self.model, self.x, self.triangles, solution)
        return {"result": SCIP_RESULT.INFEASIBLE if rows else SCIP_RESULT.FEASIBLE}

    def conslock(self, _constraint: Any, kind: Any, up: int, down: int) -> None:
        for var in self.x:
            self.model.addVarLocksType(var, kind, up + down, up + down)


class TriangleCuts(Sepa):  # type: ignore[misc, unused-ignore]
    def __init__(self, x: list[Any], triangles: Triangles) -> None:
        self.x, self.triangles = x, triangles

    def sepaexeclp(self) -> dict[str, Any]:
        return add_cuts(self.model, self.x, violated(self.model, self.x, self.triangles), SCIP_RESULT.DIDNOTFIND)


def binary_model(weights: Integers) -> tuple[Model, list[Any]]:
    model = Model()
    model.hideOutput()
    model.setMaximize()
    return model, [model.addVar(vtype="B", obj=weight) for weight in weights.tolist()]


def linear_ordering(gains: Integers, triangles: Triangles) -> tuple[float | None, int]:
    model, x = binary_model(gains)
    handler = Transitivity(x, triangles)
    model.includeConshdlr(handler, "order", "", enfopriority=-1, chckpriority=-1, sepafreq=1, needscons=False)
    model.setParam("misc/usesymmetry", 0)
    model.optimize()
    return model.getObjVal(), model.getNTotalNodes()


def max_cut(weights: Integers, triangles: Triangles) -> tuple[float | None, int]:
    model, x = binary_model(weights)
    for columns, signs, side in zip(*(part.tolist() for part in triangles.through_first_vertex()), strict=True):
        model.addCons(quicksum(sign * x[column] for column, sign in zip(columns, signs, strict=True)) <= side)
    model.includeSepa(TriangleCuts(x, triangles), "triangles", "", priority=1000, freq=1)
    model.optimize()
    return model.getObjVal(), model.getNTotalNodes()
