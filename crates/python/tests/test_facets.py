import itertools
import pickle

import networkx as nx
import pytest

import facetcut


def pentagon():
    model = facetcut.Model()
    x = [model.binary(f"x{v}") for v in range(5)]
    for v in range(5):
        model.add(x[v] + x[v - 1] <= 1)
    model.maximize(facetcut.sum(x))
    return model, x


def test_a_separator_of_the_user_gives_the_class_that_was_new():
    model, x = pentagon()
    result = model.facets()
    assert (result.status, result.dimension, result.vertices, result.facets) == ("complete", 5, 11, 11)
    new = result.classes[-1]
    assert (new.terms, new.at_most, new.known_as) == ({f"x{v}": 1 for v in range(5)}, 2, None)
    assert set(vars(result)) >= set(facetcut.Facets.__annotations__)

    def hole(point):
        yield facetcut.sum(x) <= 2

    assert model.facets(separators=[hole]).classes[-1].known_as == "hole"


def test_lazy_rows_are_part_of_the_polytope(tmp_path):
    model = facetcut.Model()
    x = [model.binary(f"x{v}") for v in range(4)]
    model.maximize(facetcut.sum(x))

    def pairs(point):
        for a, b in itertools.combinations(x, 2):
            yield a + b <= 1

    assert model.facets(lazy_constraints=[pairs]).vertices == 5
    found = model.discover(lazy_constraints=[pairs])
    assert (found.lp_bound, found.bound) == pytest.approx((2, 1))
    found.save(path := tmp_path / "classes.json")
    assert model.root(lazy_constraints=[pairs], classes=path, cuts=["discovered"]).bound == pytest.approx(1)
    with pytest.raises(ValueError, match="other variables, bounds or rows"):
        model.solve(classes=path)


def test_saved_classes_cut_and_pass_an_audit(tmp_path):
    graph, path = nx.petersen_graph(), tmp_path / "classes.json"
    found = pickle.loads(pickle.dumps(facetcut.discover("stable-set", graph, cuts="none")))
    assert (found.lp_bound, found.bound, found.best) == pytest.approx((5, 4, 4))
    assert "class-1-1.svg" in found.figures()
    found.save(path)
    assert facetcut.root("stable-set", graph, classes=path, cuts=["discovered"]).bound == pytest.approx(4)
    assert facetcut.audit("stable-set", graph, classes=path, cuts=["discovered"]).valid


def test_files_for_other_programs(tmp_path):
    result = pentagon()[0].facets()
    result.write(tmp_path / "p.ine")
    assert "11 6 integer" in (tmp_path / "p.ine").read_text()
    with pytest.raises(ValueError, match="must end in"):
        result.write(tmp_path / "p.txt")
