"""Prints what a Python hook costs, for docs/python.md. Run it where a release build of natal_rs is installed."""

import time
from collections.abc import Callable
from pathlib import Path

import natal_rs
from natal_rs import Deme

SCENARIO = Path(__file__).parents[1] / "examples/valley.toml"
SIDE, TICKS, TRIES = 30, 50, 9
KILL = {"event": "late", "op": "kill", "probability": 0.1, "sex": "female", "age": "2.."}


def nothing(deme: Deme) -> None:
    pass


def kill(deme: Deme) -> None:
    deme.kill(0.1, sex="female", age="2..")


def rewrite(deme: Deme) -> None:
    counts = deme.counts.copy()
    counts[1, 2, 0] += 1
    deme.set_state(counts)


CASES: dict[str, tuple[list[object], Callable[[Deme], None] | None]] = {
    "None": ([], None),
    "`kill` in the scenario": ([KILL], None),
    "Python, doing nothing": ([], nothing),
    "Python, the same `kill`": ([], kill),
    "Python, reading and writing `counts`": ([], rewrite),
}


def microseconds(entries: list[object], hook: Callable[[Deme], None] | None) -> float:
    changes = {"space.rows": SIDE, "space.cols": SIDE, "hook": entries}
    simulation = natal_rs.Simulation(SCENARIO, seed=1, set=changes, threads=1)
    if hook:
        simulation.add_hook("late", hook)
    started = time.process_time()
    simulation.step(TICKS)
    return (time.process_time() - started) * 1e6 / (TICKS * SIDE**2)


def main() -> None:
    rounds = [{name: microseconds(*case) for name, case in CASES.items()} for _ in range(TRIES)]
    print("| Hook | µs for a deme's tick |\n|---|---|")
    for name in CASES:
        print(f"| {name} | {min(times[name] for times in rounds):.1f} |")


if __name__ == "__main__":
    main()
