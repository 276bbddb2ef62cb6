#!/usr/bin/env python3
"""Times natal beside its peers, in one run, and prints Markdown tables. docs/performance.md explains the method.

It needs Python 3.11, cargo, and Linux or macOS. The peers go into a throw-away environment.
"""

import argparse
import csv
import json
import os
import statistics
import subprocess
import sys
import tempfile
import time
import tomllib
from collections import Counter
from dataclasses import dataclass
from pathlib import Path

ROOT = Path(__file__).resolve().parents[1]
NATAL = ROOT / "target" / "release" / "natal"
CORES = os.cpu_count() or 1
PARTS = ["workloads", "scaling", "sweep", "hooks", "reactions"]
# Runs at each point of the sweep.
REPLICATES = 20

Changes = dict[str, object]


@dataclass(frozen=True)
class Workload:
    name: str
    # The peer takes a quarter of a minute for a tick of the large grids, so it runs fewer.
    peer_ticks: int | None = None
    # A run that lasts a few milliseconds is timed over this many replicates.
    replicates: int = 1
    # How far totals may differ, relative to the whole population, when the two programs draw different numbers.
    tolerance: float = 0.01

    @property
    def path(self) -> Path:
        return ROOT / "benches" / "workloads" / f"{self.name}.toml"

    @property
    def ticks(self) -> int:
        return int(tomllib.loads(self.path.read_text())["run"]["ticks"])


WORKLOADS = [
    Workload("hex_501", peer_ticks=3, tolerance=0.001),
    Workload("hex_501_deterministic", peer_ticks=3, tolerance=1e-9),
    Workload("mosquito_grid"),
    Workload("many_genotypes", tolerance=0.03),
    Workload("mosquito_panmictic"),
    Workload("ridl_release", replicates=500, tolerance=0.03),
]


@dataclass(frozen=True)
class Measure:
    tick: float
    setup: float
    megabytes: float


def execute(command: list[str]) -> tuple[float, float, str]:
    """Seconds, peak megabytes and standard output of a command."""
    with tempfile.TemporaryFile("w+") as output:
        started = time.perf_counter()
        process = subprocess.Popen(command, stdout=output)
        _, status, usage = os.wait4(process.pid, 0)
        seconds = time.perf_counter() - started
        if status:
            sys.exit(f"failed: {' '.join(command)}")
        output.seek(0)
        return seconds, usage.ru_maxrss / (1e6 if sys.platform == "darwin" else 1e6 / 1024), output.read()


def run_natal(workload: Workload, changes: Changes, threads: int) -> tuple[float, float, Counter[str]]:
    """Seconds, peak megabytes, and the totals at the last tick of the first replicate."""
    with tempfile.TemporaryDirectory() as folder:
        sets = [word for key, value in changes.items() for word in ("--set", f"{key}={value}")]
        command = [str(NATAL), "run", str(workload.path), "--out", folder, "--threads", str(threads), *sets]
        seconds, megabytes, _ = execute(command)
        with (Path(folder) / "counts.csv").open() as file:
            rows = [row for row in csv.DictReader(file) if row["replicate"] == "0"]
    totals: Counter[str] = Counter()
    for row in (row for row in rows if row["tick"] == rows[-1]["tick"]):
        count = round(float(row["count"]))
        totals.update({row["sex"]: count, "first": count * (row["genotype"] == rows[0]["genotype"])})
    return seconds, megabytes, totals


def time_natal(workload: Workload, changes: Changes, threads: int) -> Measure:
    """The best of three. Set-up is a whole run of no ticks, from the start of the process."""
    setup = min(run_natal(workload, changes | {"run.ticks": 0}, threads)[0] for _ in range(3))
    runs = [run_natal(workload, changes | {"run.replicates": workload.replicates}, threads) for _ in range(3)]
    seconds, megabytes, _ = min(runs, key=lambda run: run[0])
    return Measure((seconds - setup) / (workload.ticks * workload.replicates), setup, megabytes)


def time_peer(python: Path, workload: Workload, changes: Changes) -> Measure:
    """Also checks that natal, run for as many ticks, ends with the same totals."""
    changes = changes | {"run.ticks": workload.peer_ticks or workload.ticks}
    script = ROOT / "benches" / "peer.py"
    _, megabytes, output = execute([str(python), str(script), str(workload.path), json.dumps(changes)])
    result, ours = json.loads(output), run_natal(workload, changes, CORES)[2]
    population = ours["female"] + ours["male"]
    for name, theirs in result["totals"].items():
        if (
            abs(theirs - ours[name])
            > workload.tolerance * population + 5 * population**0.5 * (workload.tolerance > 1e-6) + 3
        ):
            sys.exit(f"{workload.name}: the programs disagree on the total `{name}`: {ours[name]} and {theirs}")
    return Measure(result["tick"], result["setup"], megabytes)


def duration(seconds: float) -> str:
    unit, name = next(((unit, name) for unit, name in [(1, "s"), (1e-3, "ms")] if seconds >= unit), (1e-6, "µs"))
    return f"{seconds / unit:.3g} {name}"


def table(*columns: str) -> None:
    print()
    row(*columns)
    row(*["---"] * len(columns))


def row(*cells: str) -> None:
    print("| " + " | ".join(cells) + " |", flush=True)


def compare_workloads(python: Path) -> None:
    threads = ["natal, 1 thread", f"natal, {CORES} threads"]
    table("Workload", "natal-core, a tick", *threads, "Set-up: natal-core, natal", "Memory: natal-core, natal")
    for workload in WORKLOADS:
        peer = time_peer(python, workload, {})
        ours = [time_natal(workload, {}, count) for count in (1, CORES)]
        row(
            f"`{workload.name}`",
            duration(peer.tick),
            *(f"{duration(measure.tick)} (**{peer.tick / measure.tick:.1f}×**)" for measure in ours),
            f"{duration(peer.setup)}, {duration(ours[1].setup)}",
            f"{peer.megabytes:.0f} MB, {ours[1].megabytes:.0f} MB",
        )


def compare_scaling(python: Path, plot: Path | None) -> None:
    grid, deterministic = WORKLOADS[:2]
    table("`hex_501` at", "natal-core, a deme-tick", "natal, a deme-tick", "natal, memory for a deme")
    points: dict[str, list[tuple[int, float]]] = {"natal-core 0.3.1": [], f"natal, {CORES} threads": []}
    for side in (21, 51, 159, 501, 1585):
        demes, changes = side * side, Changes({"space.rows": side, "space.cols": side})
        peer = time_peer(python, Workload(grid.name, peer_ticks=3), changes) if side < 501 else None
        ours = time_natal(grid, changes, CORES)
        for series, measure in zip(points.values(), (peer, ours), strict=True):
            series.extend([(demes, measure.tick)] if measure else [])
        memory = f"{ours.megabytes * 1e6 / demes:.0f} B" if side >= 501 else ""
        row(f"{side} × {side}", duration(peer.tick / demes) if peer else "", duration(ours.tick / demes), memory)
    if plot:
        subprocess.run([python, ROOT / "benches" / "plot.py", json.dumps(points), plot], check=True)

    # One row in ten is land, in one block. The sea has a carrying capacity of 0 and starts empty.
    land = f"0..{501 * 50}"
    sea = Changes({"initial.0.deme": land, "initial.1.deme": land, "habitat.0.deme": f"{501 * 50}.."})
    sea["habitat.0.competition.carrying_capacity"] = 0
    table("90% sea", "A tick", "Faster than the full grid")
    for workload in (grid, deterministic):
        full, sparse = (time_natal(workload, changes, CORES) for changes in (Changes(), sea))
        row(f"`{workload.name}`", duration(sparse.tick), f"{full.tick / sparse.tick:.1f}×")

    # Forty-two more alleles, which nobody has, give 1,035 genotypes.
    ridl, alleles = WORKLOADS[-1], ["WT", "Dr", "R2", *(f"U{number}" for number in range(42))]
    table("`ridl_release` with", "A tick", "Set-up")
    for genotypes, changes in (("6", Changes()), ("1,035", Changes({"chromosome.0.loci.0.alleles": alleles}))):
        measure = time_natal(Workload(ridl.name, replicates=50), changes, 1)
        row(f"{genotypes} genotypes", duration(measure.tick), duration(measure.setup))


def run_sweep(releases: int, threads: int, folder: str) -> tuple[float, float]:
    """Seconds and peak megabytes of a whole sweep, with its checks, its tables and its report."""
    vary = ["--vary", f"hook.0.count=0:30000,n={releases}", "--vary", "inheritance.0.conversion=0:1,n=21"]
    command = [str(NATAL), "sweep", str(WORKLOADS[-1].path), *vary, "--replicates", str(REPLICATES)]
    return execute([*command, "--threads", str(threads), "--out", folder, "--overwrite"])[:2]


def time_peer_sweep(python: Path, folder: str) -> float:
    """Seconds for a point, from a sample of a finished sweep's. It also checks that the two programs agree."""
    keys = ["hook.0.count", "inheritance.0.conversion"]
    with (Path(folder) / "runs.csv").open() as file:
        # One point for each size of release, and each rate of conversion once.
        sample: dict[int, list[dict[str, str]]] = {21 * line + 8 * line % 21: [] for line in range(21)}
        for run in csv.DictReader(file):
            sample.get(int(run["point"]), []).append(run)
    points = [{key: float(runs[0][key]) for key in keys} for runs in sample.values()]
    script = ROOT / "benches" / "peer_sweep.py"
    results = json.loads(
        execute([str(python), str(script), str(WORKLOADS[-1].path), json.dumps(points), str(REPLICATES)])[2]
    )
    for point, runs, result in zip(points, sample.values(), results, strict=True):
        both = [[float(run["final_count_all"]) for run in runs], result["totals"]]
        ours, theirs = map(statistics.mean, both)
        if abs(ours - theirs) > 5 * (sum(map(statistics.variance, both)) / REPLICATES) ** 0.5:
            sys.exit(f"the programs disagree on the mean final population at {point}: {ours} and {theirs}")
    return statistics.mean(float(result["seconds"]) for result in results)


def compare_sweep(python: Path) -> None:
    with tempfile.TemporaryDirectory() as folder:
        ours = [min(run_sweep(21, threads, folder) for _ in range(3)) for threads in (1, CORES)]
        peer = 21 * 21 * time_peer_sweep(python, folder)
        larger = run_sweep(210, CORES, folder)
    table("Points", "natal-core", "natal, 1 thread", f"natal, {CORES} threads", "natal, memory")
    times = (f"{duration(seconds)} (**{peer / seconds:.1f}×**)" for seconds, _ in ours)
    row("21 × 21", duration(peer), *times, f"{ours[1][1]:.0f} MB")
    row("210 × 21", "", "", duration(larger[0]), f"{larger[1]:.0f} MB")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--only", choices=PARTS, action="append", help="run this part alone; may be repeated")
    parser.add_argument("--plot", type=Path, help="draw time against demes into this SVG file")
    parser.add_argument("--python", type=Path, help="a Python that has the peers, in place of a new environment")
    arguments = parser.parse_args()
    parts = arguments.only or PARTS
    subprocess.run(["cargo", "build", "--release", "--locked"], cwd=ROOT, check=True)
    with tempfile.TemporaryDirectory() as environment:
        python = arguments.python or Path(environment) / "bin" / "python"
        if not arguments.python and parts != ["hooks"]:
            subprocess.run([sys.executable, "-m", "venv", environment], check=True)
            peers = ["natal-core==0.3.1", *(["smoldyn==2.74"] if "reactions" in parts else [])]
            subprocess.run([python, "-m", "pip", "install", "--quiet", *peers], check=True)
        if "workloads" in parts:
            compare_workloads(python)
        if "scaling" in parts:
            compare_scaling(python, arguments.plot)
        if "sweep" in parts:
            compare_sweep(python)
        if "hooks" in parts:
            subprocess.run(["cargo", "bench", "--bench", "hooks"], cwd=ROOT, check=True)
        if "reactions" in parts:
            package = ["--manifest-path", "benches/reactions/Cargo.toml"]
            subprocess.run(["cargo", "run", "--release", *package, "--", str(python)], cwd=ROOT, check=True)


if __name__ == "__main__":
    main()
