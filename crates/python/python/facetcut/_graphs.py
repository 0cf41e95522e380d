"""Python's graphs as GraphML, so that they pass through the same reader and the same rules as a file."""

from collections.abc import Hashable, Iterable, Mapping
from dataclasses import dataclass
from numbers import Real
from typing import Any, Protocol, runtime_checkable
from xml.sax.saxutils import escape, quoteattr

Attributes = Mapping[Any, object]

# The attributes that the reader takes as weights and labels.
NODE_KEYS = ("weight", "element", "symbol", "atom", "atomic_num", "atomic_number", "label", "type")
EDGE_KEYS = ("weight", "bond", "bond_type", "bond_order", "order", "label", "type")


@runtime_checkable
class NetworkXGraph(Protocol):
    """What is used of a NetworkX graph, which is thus no dependency."""

    @property
    def nodes(self) -> Any: ...
    @property
    def edges(self) -> Any: ...
    def is_directed(self) -> bool: ...


Graph = NetworkXGraph | Iterable[Iterable[Any]]


@dataclass(frozen=True)
class GraphFile:
    text: str
    names: dict[Hashable, str]


def graph_file(graph: Graph) -> GraphFile:
    """Writes each node and each edge on a line of its own, in the graph's order."""
    if isinstance(graph, NetworkXGraph):
        nodes, edges, is_directed = dict(graph.nodes(data=True)), list(graph.edges(data=True)), graph.is_directed()
    else:
        edges = _edges(graph)
        nodes, is_directed = {end: {} for u, v, _ in edges for end in (u, v)}, False
    names = _names(nodes)
    keys = _keys("node", NODE_KEYS, list(nodes.values())) + _keys("edge", EDGE_KEYS, [data for _, _, data in edges])
    lines = [f'<graphml>{keys}<graph edgedefault="{"directed" if is_directed else "undirected"}">']
    lines += (f"<node id={quoteattr(names[v])}>{_data('node', NODE_KEYS, data)}</node>" for v, data in nodes.items())
    lines += (
        f"<edge source={quoteattr(names[u])} target={quoteattr(names[v])}>{_data('edge', EDGE_KEYS, data)}</edge>"
        for u, v, data in edges
    )
    # Character references keep a name from the tidying that the text of a file gets.
    return GraphFile(("\n".join(lines) + "\n</graph></graphml>").encode("ascii", "xmlcharrefreplace").decode(), names)


def _edges(given: Iterable[Any]) -> list[tuple[Hashable, Hashable, Attributes]]:
    """Refuses what iterates like a list of edges and means something else."""
    shape: tuple[int, ...] = getattr(given, "shape", ())
    if len(shape) == 2 and shape[0] == shape[1]:
        raise TypeError("a square array may be an adjacency matrix; give a NetworkX graph, or its rows as a list")
    if isinstance(given, Mapping):
        if not all(isinstance(edge, tuple) and len(edge) == 2 for edge in given):
            raise TypeError("a dictionary of edges is {(u, v): weight}; make adjacency lists into a NetworkX graph")
        return [_edge((*edge, weight)) for edge, weight in given.items()]
    edges = [_edge(item) for item in given]
    if edges and all(isinstance(u, tuple) and len(u) == 2 and isinstance(v, Real) for u, v, _ in edges):
        raise TypeError("these look like items ((u, v), weight); give the dictionary itself, or a NetworkX graph")
    return edges


def _edge(item: Iterable[Any]) -> tuple[Hashable, Hashable, Attributes]:
    match tuple(item) if isinstance(item, Iterable) and not isinstance(item, str | bytes) else None:
        case (u, v):
            return u, v, {}
        case (u, v, Mapping() as data):
            return u, v, data
        case (u, v, weight):
            return u, v, {"weight": weight}
    raise TypeError(f"an edge is (u, v), (u, v, weight) or (u, v, attributes), and not {item!r}")


def _names(vertices: Iterable[Hashable]) -> dict[Hashable, str]:
    """Each vertex as it prints, if that tells them all apart; or else their numbers from 1."""
    names = {vertex: str(vertex) for vertex in vertices}
    if len(set(names.values())) == len(names) and all(name.isprintable() for name in names.values()):
        return names
    return {vertex: str(number) for number, vertex in enumerate(names, 1)}


def _keys(domain: str, keys: Iterable[str], items: list[Attributes]) -> str:
    used = (key for key in keys if any(key in data for data in items))
    return "".join(f'<key id="{domain}-{key}" for="{domain}" attr.name="{key}"/>' for key in used)


def _data(domain: str, keys: Iterable[str], data: Attributes) -> str:
    given = (key for key in keys if data.get(key) is not None)
    return "".join(f'<data key="{domain}-{key}">{escape(str(data[key]))}</data>' for key in given)
