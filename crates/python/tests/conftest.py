import signal
from pathlib import Path

import pytest


@pytest.fixture
def repository():
    return Path(__file__).parents[3]


@pytest.fixture
def hard_graph(repository):
    """A graph that no method finishes within a test's patience."""
    return repository / "instances/slabel/rnd/random500-2000-1.txt"


@pytest.fixture
def ctrl_c():
    """A process that a shell starts in the background ignores SIGINT, and so would its children."""
    before = signal.signal(signal.SIGINT, signal.default_int_handler)
    yield
    signal.signal(signal.SIGINT, before)
