"""Branching rules, propagators, observers, and what they see of the search."""

import itertools

import networkx as nx
import numpy as np
import pytest

import facetcut

# With cuts, merged cliques or a detected symmetry, these small graphs would hardly need a tree.
PLAIN = {"cuts": "none", "set": {"presolve.clique-merging": False, "symmetry": False}}


def stable_sets(graph):
    model = facetcut.Model()
    x = model.binaries(len(graph), "x")
    u, v = np.array(graph.edges).T
    model.add(x[u] + x[v] <= 1)
    model.maximize(x.sum())
    return model, x


def stability(graph):
    return nx.max_weight_clique(nx.complement(graph), None)[1]


def statistics(result, name):
    return next(plugin for plugin in result.plugins if plugin.name == name)


@pytest.fixture
def graph():
    return nx.random_regular_graph(5, 30, seed=1)


def test_a_rule_gives_a_variable_or_two_children(graph):
    model, x = stable_sets(graph)

    def neighborhood(point):
        v = np.flatnonzero(point.is_fractional(x))[0]
        return (x[v] <= 0, [x[v] == 1, x[list(graph[v])] <= 0]) if point.depth % 2 else None

    def last(point):
        return x[point.is_fractional(x)][-1]

    result = model.solve(branching_rules=[neighborhood, last], **PLAIN)
    assert result.objective == stability(graph)
    assert statistics(result, "neighborhood").added > 0 and statistics(result, "last").added > 0


def test_a_split_on_a_row_with_data_for_each_child_and_an_order_of_nodes(graph):
    model, x = stable_sets(graph)
    halves, depths = [x[:15].sum(), x[15:].sum()], []

    def count(point):
        (lower, upper), value = point.data or (0, 15), point[halves[0]]
        assert lower - 1e-6 <= value <= upper + 1e-6
        if 0.01 < value % 1 < 0.99:
            below = value // 1
            return facetcut.Split(halves[0] <= below, halves[0] >= below + 1, [(lower, below), (below + 1, upper)])
        return halves[1] if 0.01 < point[halves[1]] % 1 < 0.99 else None

    def depth_first(node):
        depths.append(node.depth)
        assert node.data is not None and node.bound <= 15 + 1e-9
        return -node.depth

    never = facetcut.Plugin(lambda point: None if point.depth else 1 / 0, priority=-1)
    result = model.solve(branching_rules=[never, count], node_order=depth_first, **PLAIN)
    assert result.objective == stability(graph) and statistics(result, "count").added > 1 and max(depths) > 1


def test_a_heuristic_dives_or_searches_a_neighborhood(graph):
    model, x = stable_sets(graph)
    found = []

    def round_up(point):
        dive = point.dive()
        dive.allow_pivots(10**6)
        assert not dive.tighten(x[list(next(iter(graph.edges)))] >= 1)
        while dive.fractional():
            var = dive.fractional()[0]
            if not (dive.tighten(var >= 1) and dive.solve()):
                return None
            assert dive.bounds(var) == (1, 1) and dive[var] == 1
        found.append(set(np.flatnonzero(dive[x] > 0.5)))
        return dive.point

    def without_first(point):
        if (better := point.search_within(x[0] <= 0, nodes=10**6, pivots=10**9)) is not None:
            found.append(set(np.flatnonzero(better[x] > 0.5)))
        return better

    model.root(heuristics=[round_up], **PLAIN)
    assert found and nx.is_dominating_set(graph, found[0]) and not graph.subgraph(found[0]).edges
    model.solve(heuristics=[without_first], lazy_constraints=[lambda _: None], set={"heuristics": False}, cuts="none")
    assert len(found[-1]) == stability(graph.subgraph(range(1, 30))) and 0 not in found[-1]


def test_a_points_duals_give_its_value_and_its_reduced_costs(graph):
    model, x = stable_sets(graph)
    seen = []

    def look(point):
        duals = np.zeros(len(graph.edges))
        duals[point.row_origins()] = point.duals()
        seen.append((duals, point.reduced_costs(x)))

    model.root(separators=[look], best=1, **PLAIN)
    duals, reduced_costs = seen[0]
    assert duals.sum() + reduced_costs.clip(0).sum() == pytest.approx(15)
    assert 1 - nx.incidence_matrix(graph, range(30)) @ duals == pytest.approx(reduced_costs)


def test_a_propagator_tightens_and_prunes(graph):
    model, x = stable_sets(graph)

    def matching(bounds):
        """A stable set has at most one end of each edge of a matching. Some optimum takes any isolated vertex."""
        free = graph.subgraph(np.flatnonzero(bounds.upper(x)))
        assert bounds.upper(x.sum()) == len(free) and bounds.lower(-x.sum()) == -len(free)
        if len(free) - len(nx.maximal_matching(free)) <= (bounds.value_to_beat or 0):
            bounds.prune()
            return
        for v in nx.isolates(free):
            yield x[v] >= 1
            assert bounds.lower(x[v]) == 1

    result = model.solve(propagators=[matching], **PLAIN)
    assert result.objective == stability(graph) and statistics(result, "matching").calls > 1
    assert model.solve(propagators=[facetcut.Bounds.prune]).status == "infeasible"


def test_check_against_names_a_wrong_propagator(graph):
    model, x = stable_sets(graph)
    optimum = model.solve()

    def eager(bounds):
        bounds.fix(x[optimum[x] > 0], 0)

    assert model.solve(propagators=[eager], check_against=optimum, **PLAIN).lost.plugin == "eager"


def test_a_local_cut_stays_below_its_node():
    graph = nx.random_regular_graph(5, 24, seed=2)
    model, x = stable_sets(graph)
    optimum = model.solve()

    def rank(point):
        lower, upper = point.local_bounds(x)
        assert (lower <= point[x] + 1e-9).all() and (upper <= point.global_bounds(x)[1]).all()
        if point.depth > 0:
            return (x.sum() <= stability(graph.subgraph(np.flatnonzero(upper)))).local()

    result = model.solve(separators=[rank], check_against=optimum, **PLAIN)
    assert result.objective == stability(graph) and result.lost is None and statistics(result, "rank").added > 0


def test_a_plugin_has_a_name_and_a_schedule(graph):
    model, x = stable_sets(graph)
    depths = {0: set(), 2: set()}
    plugins = [
        facetcut.Plugin(lambda point, seen=seen: seen.add(point.depth), f"every-{every}", every=every)
        for every, seen in depths.items()
    ]
    result = model.solve(separators=plugins, **PLAIN)
    assert depths[0] == {0} and {0, 2} <= depths[2] and all(depth % 2 == 0 for depth in depths[2])
    assert statistics(result, "every-2").calls >= len(depths[2])
    exempt = facetcut.Plugin(lambda _: x[0] <= 0, keeps_only_some_optimum=True)
    model, x = stable_sets(nx.cycle_graph(5))
    assert model.audit(separators=[exempt]).families[0].validity == "exempt"


def test_a_family_with_a_priority_can_be_ablated_and_audited():
    model, x = stable_sets(nx.cycle_graph(5))
    families = [lambda _: x.sum() <= 2.25, facetcut.Plugin(lambda _: x.sum() <= 2, "hole", priority=1)]
    profile = model.root(separators=families, ablate=True, **PLAIN)
    assert [family.bound_alone for family in profile.families] == pytest.approx([2.25, 2])
    assert model.audit(separators=families).valid


def test_a_gomory_cut_from_the_tableau_and_the_conflicts_of_a_vertex():
    model, x = stable_sets(nx.cycle_graph(5))

    def chvatal_gomory(point):
        assert {(var.index, value) for var, value in point.conflicts(x[0])} == {(1, 1), (4, 1)}
        assert point.is_integer(x).all() and np.shape(point.pseudocosts(x)) == (2, 5)
        if point.is_fractional(x[0]):
            rows, weights = point.rows(), [(row, weight % 1) for row, weight in point.tableau_row(x[0])]
            terms = facetcut.sum(w * a * var for row, w in weights for var, a in rows[row].terms.items()).terms
            side = sum(w * rows[row].upper for row, w in weights)
            return facetcut.sum(np.floor(a + 1e-9) * var for var, a in terms.items()) <= np.floor(side + 1e-9)

    profile = model.root(separators=[chvatal_gomory], **PLAIN)
    assert profile.bound == pytest.approx(2) == profile.point[x.sum()]
    assert [(cut.family, cut.constraint.upper, cut.active) for cut in profile.cuts] == [("chvatal_gomory", 2, True)]


def test_the_rounds_stall_only_on_request():
    model = facetcut.Model()
    x = model.binaries(30)
    model.maximize(x[0])

    def one_at_a_time(point):
        return (x[point[x] < 0.5] >= 1)[0] if point[x].min() < 0.5 else None

    assert model.root(separators=[one_at_a_time], best=1, **PLAIN).ended_by == "no_cuts"
    assert model.root(separators=[one_at_a_time], stall=3, best=1, **PLAIN).ended_by == "stall"


def test_an_observer_sees_the_run_and_can_stop_it(graph, hard_graph):
    seen = []
    result = stable_sets(graph)[0].solve(observers=[seen.append], **PLAIN)
    incumbents = [progress.objective for progress in seen if progress.event == "incumbent" and progress.found_by]
    assert incumbents == sorted(incumbents) and incumbents[-1] == result.objective == seen[-1].bound
    assert (seen[-1].event, seen[-1].nodes) == ("finished", result.nodes)
    stopped = facetcut.solve("slabel", hard_graph, observers=[lambda progress: progress.stop()], time_limit=120)
    assert stopped.status == "interrupted"


def test_a_symmetry_and_a_known_bound_save_nodes():
    graph = nx.circulant_graph(41, [1, 4, 10, 16, 18])
    model, x = stable_sets(graph)
    plain = model.solve(**PLAIN)
    turns = [{x[v]: x[(v + 1) % 41] for v in graph}, {x[v]: x[10 * v % 41] for v in graph}]
    for helped in [model.solve(symmetry=turns, **PLAIN), model.solve(known_bound=plain.objective, **PLAIN)]:
        assert helped.objective == stability(graph) and helped.nodes < plain.nodes


def test_a_kept_point_has_its_values_but_not_its_node(graph):
    model, x = stable_sets(graph)
    kept = []

    def keep(point):
        if kept:
            with pytest.raises(RuntimeError, match="only during the call"):
                kept[0].local_bounds(x)
        assert point.incumbent is None or point.incumbent[x.sum()] <= stability(graph)
        kept.append(point)

    model.solve(separators=[keep], **PLAIN)
    assert len(kept) > 1 and kept[0][x.sum()] == pytest.approx(15)
    with pytest.raises(RuntimeError, match="only during the call"):
        kept[-1].should_stop()


def test_each_of_several_graphs_has_its_own_vertices():
    graphs = [nx.cycle_graph([1, 2, 3]), nx.cycle_graph(["3", "2", "1", "0"])]
    seen = []
    profiles = facetcut.root("slabel", *graphs, separators=[lambda point: seen.append(point.variables.vertices)])
    assert [vertices for vertices, _ in itertools.groupby(seen)] == [list(graph) for graph in graphs]
    assert [profile.instance for profile in profiles] == ["graph1", "graph2"]


@pytest.mark.parametrize(
    ("exception", "message", "keywords"),
    [
        (TypeError, "a pair of children", lambda x: {"branching_rules": [lambda _: x[0] <= 0]}),
        (TypeError, "no constraint", lambda x: {"branching_rules": [lambda _: ([0], [1])]}),
        (ValueError, "not a number", lambda x: {"propagators": [lambda _: x[0].between(0, np.nan)]}),
        (ValueError, "one variable at a time", lambda x: {"propagators": [lambda _: x.sum() <= 1]}),
        (TypeError, "no bound", lambda x: {"propagators": [lambda _: [x[0]]]}),
        (ZeroDivisionError, "zero", lambda x: {"observers": [lambda _: 1 / 0]}),
        (TypeError, r"write \[print\]", lambda x: {"separators": print}),
        (ValueError, "same variables", lambda x: {"symmetry": [{x[0]: x[1]}]}),
    ],
)
def test_misuse_of_a_plugin_is_an_exception(graph, exception, message, keywords):
    model, x = stable_sets(graph)
    with pytest.raises(exception, match=message):
        model.solve(**keywords(x), **PLAIN)
