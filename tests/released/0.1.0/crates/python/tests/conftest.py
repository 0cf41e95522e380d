from pathlib import Path

import pytest


@pytest.fixture
def repository():
    return Path(__file__).parents[3]


@pytest.fixture
def hard_graph(repository):
    """A graph that no method finishes within a test's patience."""
    return repository / "instances/slabel/rnd/random500-2000-1.txt"
