"""Draws the README's plot: on each large S-labeling graph, the paper's gap and that of `auto`. It needs matplotlib.

Usage: python scripts/plot_gaps.py TABLES OUT.svg, after `facetcut reproduce slabel-4 slabel-5 --quick --out TABLES`.
"""

import csv
import sys
from pathlib import Path

from matplotlib import pyplot


def main(tables: Path, out: Path) -> None:
    texts = ((tables / f"slabel-{number}.csv").read_text() for number in (4, 5))
    rows = [row for text in texts for row in csv.DictReader(text.splitlines()) if row["auto gap"]]
    names = [row["instance"] for row in rows]
    paper = [100 * (1 - float(row["paper bound"]) / float(row["paper best"])) for row in rows]
    ours = [float(row["auto gap"]) for row in rows]

    pyplot.rcParams.update({"svg.fonttype": "none", "svg.hashsalt": "facetcut", "font.size": 9})
    figure, axes = pyplot.subplots(figsize=(8.5, 3.4), layout="constrained")
    axes.vlines(names, ours, paper, color="#cccccc")
    axes.plot(names, paper, "s", color="#888888", label="Sinnl: best of all methods, 600 s each")
    axes.plot(names, ours, "o", color="#0072b2", label="facetcut: auto, 0.75 s", clip_on=False)
    axes.set(ylabel="Gap in % of the best labeling", ylim=(0, 20))
    axes.tick_params(axis="x", labelrotation=90)
    axes.spines[["top", "right"]].set_visible(False)
    axes.legend(frameon=False, loc="upper right", ncols=2)
    figure.savefig(out, metadata={"Date": None, "Creator": None})


if __name__ == "__main__":
    main(Path(sys.argv[1]), Path(sys.argv[2]))
