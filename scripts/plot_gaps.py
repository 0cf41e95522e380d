"""Draws the plot of docs/results.md: on each large S-labeling graph, the paper's gap and that of `auto`.

It needs matplotlib, and reads the runs that scripts/results.py has stored.
"""

from matplotlib import pyplot
from results import ROOT, SETS, instances_in


def main() -> None:
    graphs = instances_in(SETS["S-labeling, large"])
    names = [graph.name for graph in graphs]
    paper = [graph.gap(graph.printed) for graph in graphs]
    ours = [graph.gap(graph.runs["auto"]) for graph in graphs]
    limit = max(float(graph.runs["auto"]["limit"]) for graph in graphs)

    pyplot.rcParams.update({"svg.fonttype": "none", "svg.hashsalt": "facetcut", "font.size": 9})
    figure, axes = pyplot.subplots(figsize=(8.5, 3.4), layout="constrained")
    axes.vlines(names, ours, paper, color="#cccccc")
    axes.plot(names, paper, "s", color="#888888", label="Sinnl: best of all methods, 600 s each")
    axes.plot(names, ours, "o", color="#0072b2", label=f"facetcut: auto, {limit:g} s", clip_on=False)
    axes.set(ylabel="Gap in % of the best labeling", ylim=(0, 20))
    axes.tick_params(axis="x", labelrotation=90)
    axes.spines[["top", "right"]].set_visible(False)
    axes.legend(frameon=False, loc="upper right", ncols=2)
    figure.savefig(ROOT / "docs/large-graphs.svg", metadata={"Date": None, "Creator": None})


if __name__ == "__main__":
    main()
