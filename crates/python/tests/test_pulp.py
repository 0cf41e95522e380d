"""PuLP's problems, with answers worked out by duality."""

import random

import pulp
import pytest

import facetcut.pulp

pytestmark = pytest.mark.filterwarnings("ignore::DeprecationWarning")


@pytest.mark.parametrize("sign", [1, -1])
def test_duals_are_the_objectives_rates_of_change(sign):
    problem = pulp.LpProblem("plan", pulp.LpMaximize if sign > 0 else pulp.LpMinimize)
    x, y, z = (pulp.LpVariable(name, 0, cat="Integer") for name in "xyz")
    problem += sign * (x + y + 0.5 * z + 10)
    rows = [x + 2 * y + 2 * z <= 4, -3 * x - y >= -6, x + y <= 5]
    for row in rows:
        problem += row
    assert problem.solve(facetcut.pulp.Solver(mip=False)) == pulp.LpStatusOptimal
    assert [x.value(), y.value(), pulp.value(problem.objective)] == pytest.approx([1.6, 1.2, sign * 12.8])
    assert [sign * row.pi for row in rows] == pytest.approx([0.4, -0.2, 0])
    assert [rows[2].slack, sign * z.dj, x.dj] == pytest.approx([2.2, -0.3, 0])
    problem.solve(facetcut.pulp.Solver())
    assert pulp.value(problem.objective) == sign * 12.5 and rows[0].pi is None


def test_statuses_and_a_problem_without_an_objective():
    problem, x = pulp.LpProblem("free"), pulp.LpVariable("x")
    problem += x <= -2
    solver = facetcut.pulp.Solver()
    assert problem.solve(solver) == pulp.LpStatusOptimal and x.value() <= -2
    problem += x
    assert problem.solve(solver) == pulp.LpStatusUnbounded
    problem += x >= 0
    assert problem.solve(solver.copy()) == pulp.LpStatusInfeasible and x.value() is None
    problem.sos1["set"] = {x: 1}
    with pytest.raises(pulp.PulpSolverError, match="ordered sets"):
        problem.solve(solver)


def test_a_limit_is_never_called_optimal_and_a_warm_start_counts():
    rng, problem = random.Random(1), pulp.LpProblem("market_split")
    x = [pulp.LpVariable(f"x{j}", cat="Binary") for j in range(50)]
    misses = [pulp.LpVariable(f"miss{i}", 0) for i in range(6)]
    problem += pulp.lpSum(misses)
    for var in x:
        var.setInitialValue(rng.randrange(2))
    for miss in misses:
        row = pulp.lpSum(rng.randrange(100) * var for var in x)
        problem += row + miss == row.value() + 1
        miss.setInitialValue(1)
    assert problem.solve(facetcut.pulp.Solver(maxNodes=5, warmStart=True)) == pulp.LpStatusNotSolved
    assert problem.sol_status == pulp.LpSolutionIntegerFeasible and pulp.value(problem.objective) == pytest.approx(6)
    solver = facetcut.pulp.Solver(timeLimit=0.05)
    assert problem.solve(solver) == pulp.LpStatusNotSolved and solver.result.status == "time_limit"
