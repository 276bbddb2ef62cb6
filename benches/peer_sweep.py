"""Runs some points of a sweep on natal-core 0.3.1, and prints as JSON the seconds and the final totals of each.

Usage: peer_sweep.py WORKLOAD.toml POINTS REPLICATES, where POINTS is a JSON list of objects of dotted keys.
"""

import json
import sys
import time
import tomllib
import warnings
from pathlib import Path

from peer import Table, build, totals


def run_point(text: str, changes: Table, replicates: int) -> Table:
    scenario = tomllib.loads(text)
    for key, value in changes.items():
        table, position, name = key.split(".")
        scenario[table][int(position)][name] = value
    started, ends = time.perf_counter(), []
    population = build(scenario)
    for replicate in range(replicates):
        # The peer's quickest way: one set-up for all replicates. Without a new seed, a reset repeats the same run.
        population._rust_backend_seed = replicate + 1
        population.reset()
        population.run(scenario["run"]["ticks"], record_every=0)
        end = totals(population)
        ends.append(end["female"] + end["male"])
    return {"seconds": time.perf_counter() - started, "totals": ends}


def main() -> None:
    text, points, replicates = Path(sys.argv[1]).read_text(), json.loads(sys.argv[2]), int(sys.argv[3])
    warnings.filterwarnings("ignore", "Structure 'workload'")
    # What the peer does once in a process would count many times over in a sample.
    run_point(text, points[0], 1)
    print(json.dumps([run_point(text, point, replicates) for point in points]))


if __name__ == "__main__":
    main()
