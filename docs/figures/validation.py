"""Redraws the figures of docs/validation.md: lines are theory, worked out here, and dots are natal's results.

Run `python docs/figures/validation.py` after `cargo build --release`. It needs matplotlib.
"""

import argparse
import csv
import math
import re
import statistics
import subprocess
import tempfile
from collections import defaultdict
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from pathlib import Path

import matplotlib.pyplot as plt
from matplotlib.axes import Axes

HERE = Path(__file__).resolve().parent
ROOT = HERE.parents[1]
ADULTS_OF_EACH_SEX = 5000

# Counts by sex and genotype.
Census = dict[tuple[str, str], float]


@dataclass(frozen=True)
class Natal:
    """The natal program."""

    program: Path

    def replicates(self, example: str, *changes: str) -> list[list[Census]]:
        """Runs an example, and gives the records of each replicate."""
        records: dict[str, dict[str, Census]] = defaultdict(lambda: defaultdict(dict))
        with tempfile.TemporaryDirectory() as folder:
            scenario, out = ROOT / "examples" / "drives" / f"{example}.toml", Path(folder) / "out"
            command = [str(self.program), "run", str(scenario), "--seed", "1", "--out", str(out)]
            subprocess.run(command + [f"--set={change}" for change in changes], check=True, stdout=subprocess.DEVNULL)
            with (out / "counts.csv").open(newline="") as table:
                for row in csv.DictReader(table):
                    records[row["replicate"]][row["tick"]][row["sex"], row["genotype"]] = float(row["count"])
        return [list(by_tick.values()) for by_tick in records.values()]

    def run(self, example: str, *changes: str) -> list[Census]:
        """The same, for one replicate."""
        return self.replicates(example, *changes)[0]


def copies(census: Census, allele: str) -> float:
    """The mean number of copies in an individual."""
    total = sum(re.split(r"[|/; ]+", genotype).count(allele) * count for (_, genotype), count in census.items())
    return total / sum(census.values())


def females(census: Census) -> float:
    """Relative to an untreated population."""
    return sum(count for (sex, _), count in census.items() if sex == "female") / ADULTS_OF_EACH_SEX


def release(share: float) -> list[str]:
    """Changes that give an example's second [[initial]] entry this share of the adults."""
    return [f"initial.{entry}.count={part * ADULTS_OF_EACH_SEX}" for entry, part in enumerate([1 - share, share])]


def iterate(step: Callable[[float], float], first: float, length: int) -> list[float]:
    values = [first]
    while len(values) < length:
        values.append(step(values[-1]))
    return values


def compare(
    axes: Axes, label: str, theory: Sequence[float], found: Sequence[float], at: Sequence[float] | None = None
) -> None:
    at = range(len(theory)) if at is None else at
    (line,) = axes.plot(at, theory, linewidth=1, label=label)
    axes.plot(at, found, "o", markersize=2.5, color=line.get_color())
    gap = max(abs(a - b) for a, b in zip(theory, found, strict=True))
    print(f"{axes.get_title()}, {label}: differs by at most {gap:.1e}")


def homing(axes: Axes, natal: Natal) -> None:
    axes.set(title="Homing", xlabel="generation", ylabel="drive frequency")

    def draw(e: float) -> None:
        run = natal.run("homing_replacement", f"inheritance.0.conversion={e}", "run.ticks=25")
        theory = [0.01, *iterate(lambda q: q + e * q * (1 - q), 0.01 * (1 + e), 25)]
        compare(axes, f"conversion {e}", theory, [copies(census, "Dr") / 2 for census in run])

    for e in (0.9, 0.5, 0.25):
        draw(e)


def load(axes: Axes, natal: Natal) -> None:
    axes.set(title="Homing with sterile females", xlabel="conversion", ylabel="sterile share at equilibrium")
    rates = [step / 20 for step in range(1, 20)]
    loads: dict[str, tuple[Callable[[float], float], str]] = {
        "in both sexes": (lambda e: 4 * e * e / (1 + 3 * e * e), "{0}"),
        "in females": (lambda e: e * e, "{{ female = {0} }}"),
        "in males": (lambda e: e * e / (1 + e * e), "{{ male = {0} }}"),
    }
    unbounded = ["competition.growth_rate=1000", "run.ticks=2000", "record.every=2000"]
    for label, (formula, rate) in loads.items():
        ends = [
            natal.run("homing_suppression", *unbounded, f"inheritance.0.conversion={rate.format(e)}") for e in rates
        ]
        found = [run[-1]["female", "Dr|Dr"] / ADULTS_OF_EACH_SEX / females(run[-1]) for run in ends]
        compare(axes, label, [formula(e) for e in rates], found, rates)


def wolbachia(axes: Axes, natal: Natal) -> None:
    axes.set(title="Wolbachia", xlabel="generation", ylabel="infected share")
    cost, hatch_loss, leak = 0.1, 0.9, 0.05

    def step(p: float) -> float:
        living = 1 - cost * p - hatch_loss * p * (1 - p) - leak * hatch_loss * (1 - cost) * p * p
        return p * (1 - cost) * (1 - leak) / living

    for share in (0.25, 0.18, 0.15):
        run = natal.run("wolbachia_replacement", *release(share), "run.ticks=35")
        compare(axes, f"from {share:.0%}", iterate(step, share, 36), [copies(census, "Wol") for census in run])


def underdominance(axes: Axes, natal: Natal) -> None:
    axes.set(title="One-locus underdominance", xlabel="generation", ylabel="share of A|B")
    for share in (0.7, 0.67, 0.66):
        run = natal.run("underdominance_one_locus", *release(share))
        theory = iterate(lambda x: x * x / (x * x + 2 * (1 - x) ** 2), share, len(run))
        compare(axes, f"from {share:.0%}", theory, [copies(census, "A") for census in run])


def releases(axes: Axes, natal: Natal) -> None:
    axes.set(title="Released males", xlabel="released / untreated males", ylabel="females at equilibrium")
    ratios = [step / 25 for step in range(36)]
    # The fixed points of each recursion solve F^2 - b F + c = 0.
    quadratics: dict[str, tuple[str, Callable[[float], tuple[float, float]]]] = {
        "sterile": ("sterile_males", lambda s: (1, s / 5)),
        "late-acting lethal": ("ridl", lambda s: (1 - s, s / 5)),
    }
    for label, (example, quadratic) in quadratics.items():
        theory = [
            (b + math.sqrt(b * b - 4 * c)) / 2 if b > 0 and b * b > 4 * c else 0 for b, c in map(quadratic, ratios)
        ]
        long = ["run.ticks=2000", "record.every=2000"]
        found = [females(natal.run(example, *long, f"hook.0.count={s * ADULTS_OF_EACH_SEX}")[-1]) for s in ratios]
        compare(axes, label, theory, found, ratios)


def shredder(axes: Axes, natal: Natal) -> None:
    axes.set(title="Y-linked X-shredder", xlabel="generation", ylabel="females")
    for sons in (0.7, 0.8, 0.95):
        y, theory = 0.01, [1.0]
        for _ in range(35):
            males = sons * y + (1 - y) / 2
            theory.append(2 * (1 - males) * 6 * theory[-1] / (1 + 5 * theory[-1]))
            y = sons * y / males
        run = natal.run("x_shredder_y_linked", f"inheritance.0.rate.male={2 - 1 / sons}", "run.ticks=35")
        compare(axes, f"{sons:.0%} sons", theory, [females(census) for census in run])


def drift(axes: Axes, natal: Natal) -> None:
    axes.set(title="Drift, mean of 1,000 runs", xlabel="generation", ylabel="heterozygous share")
    for mothers, fathers in ((100, 100), (25, 25), (45, 5)):
        # Scaling the adults up takes the chance out of mating, so that only the draw of the parents is left.
        hooks = f"""hook=[
            {{ event = "first", op = "scale", factor = 1000 }},
            {{ event = "late", op = "sample", sex = "female", age = 0, count = {mothers} }},
            {{ event = "late", op = "sample", sex = "male", age = 0, count = {fathers} }}]"""
        neutral = ["inheritance=[]", "competition={ law = 'none' }", *release(1), hooks]
        length = "run={ ticks = 100, replicates = 1000 }"
        runs = natal.replicates("homing_replacement", *neutral, length, "record.every=5")
        effective, within, between = 4 * mothers * fathers / (mothers + fathers), [0.5], 0.5
        for _ in range(99):
            within.append(between)
            between += (within[-2] / 2 - between) / effective
        found = [
            statistics.fmean((c["female", "WT|Dr"] + c["male", "WT|Dr"]) / (mothers + fathers) for c in record)
            for record in list(zip(*runs, strict=True))[1:]
        ]
        compare(axes, f"{mothers} females, {fathers} males", within[4::5], found, range(5, 101, 5))
    axes.set_ylim(0, 0.7)


def wave(axes: Axes, natal: Natal) -> None:
    axes.set(title="Wave of a homing drive", xlabel="migration rate", ylabel="demes per generation")
    demes, rates = 800, [step / 20 for step in range(1, 11)]
    row = [
        f"space={{ grid = 'square', rows = 1, cols = {demes} }}",
        f"initial.0={{ deme = '10..', genotype = 'WT|WT', count = {ADULTS_OF_EACH_SEX} }}",
        f"initial.1={{ deme = '0..10', genotype = 'Dr|Dr', count = {ADULTS_OF_EACH_SEX} }}",
        "migration.kernel=[[1, 0, 1]]",
        "run.ticks=800",
        "record.every=400",
    ]
    steepness = [step / 200 for step in range(1, 1000)]
    for e in (0.9, 0.1):
        theory = [min(math.log((1 + e) * (1 - m + m * math.cosh(k))) / k for k in steepness) for m in rates]
        runs = [
            natal.run("homing_replacement", *row, f"inheritance.0.conversion={e}", f"migration.rate={m}") for m in rates
        ]
        found = [(copies(run[2], "Dr") - copies(run[1], "Dr")) / 2 * demes / 400 for run in runs]
        compare(axes, f"conversion {e}", theory, found, rates)


FIGURES = {
    "homing": (homing, load),
    "thresholds": (wolbachia, underdominance),
    "suppression": (releases, shredder),
    "drift_and_space": (drift, wave),
}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--natal", type=Path, default=ROOT / "target" / "release" / "natal", help="the program")
    parser.add_argument("--out", type=Path, default=HERE, help="the folder for the figures")
    parser.add_argument("--format", choices=["svg", "png"], default="svg")
    arguments = parser.parse_args()
    if not arguments.natal.is_file():
        parser.error(f"there is no {arguments.natal}; run `cargo build --release`, or give --natal")
    arguments.out.mkdir(parents=True, exist_ok=True)
    # Text stays text, and no date or random id goes in, so that files are small and redraw to the same bytes.
    plt.rcParams.update({"svg.fonttype": "none", "svg.hashsalt": "natal", "font.size": 9})
    for name, panels in FIGURES.items():
        figure = plt.figure(figsize=(8, 2.9), layout="constrained")
        for position, panel in enumerate(panels, start=1):
            axes = figure.add_subplot(1, len(panels), position)
            panel(axes, Natal(arguments.natal))
            axes.spines[["top", "right"]].set_visible(False)
            axes.legend(frameon=False, fontsize=8)
        figure.savefig(arguments.out / f"{name}.{arguments.format}", metadata={"Date": None})
        plt.close(figure)


if __name__ == "__main__":
    main()
