"""Usage: plot.py POINTS FILE.svg. Draws time against demes; POINTS is JSON, from each program's name to its points."""

import json
import sys

import matplotlib.pyplot as plt


def main() -> None:
    plt.rcParams.update({"svg.fonttype": "none", "svg.hashsalt": "natal"})
    figure, axes = plt.subplots(figsize=(6, 3.6), layout="constrained")
    for (name, points), colour in zip(json.loads(sys.argv[1]).items(), ("#e69f00", "#0072b2"), strict=True):
        axes.loglog([demes for demes, _ in points], [seconds for _, seconds in points], "o-", label=name, color=colour)
    axes.set(xlabel="demes", ylabel="seconds for a tick")
    axes.grid(alpha=0.3)
    axes.legend()
    figure.savefig(sys.argv[2], metadata={"Date": None})


if __name__ == "__main__":
    main()
