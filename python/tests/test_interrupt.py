"""Ctrl-C and the GIL, in processes of their own.

Each call would take days. The signal comes from a Python thread of the same process once the work is under way, so
the process ends only if the work both releases the GIL and heeds the signal.
"""

import signal
import subprocess
import sys
import time
from pathlib import Path

import pytest

import natal_rs
from support import POND, SWITCH, TOADS, VALLEY, call

# Not a measure of speed: it only turns a hang into a failure.
PATIENCE = 300
ENDLESS = {"run.ticks": 10**12, "record.every": 10**12}

SCRIPT = """
import os, signal, threading, time
from pathlib import Path
import natal_rs

signal.signal(signal.SIGINT, signal.default_int_handler)

def interrupt():
    begun = time.process_time()
    while not ({ready}):
        time.sleep(0.05)
    for _ in range({times}):
        os.kill(os.getpid(), signal.SIGINT)
        time.sleep(0.5)

threading.Thread(target=interrupt, daemon=True).start()
try:
    {work}
except KeyboardInterrupt:
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    print("interrupted")
    {then}
"""


def interrupted(work, ready="time.process_time() > begun + 1", times=1, then="pass"):
    script = SCRIPT.format(work=work, ready=ready, times=times, then=then)
    assert call(sys.executable, "-c", script, timeout=PATIENCE).stdout == "interrupted\n"


@pytest.mark.parametrize(
    ("scenario", "changes"),
    [(VALLEY, ENDLESS), (TOADS, {"run.until": 1e7, "record.every": 1e5})],
    ids=["demes", "cells"],
)
def test_a_run_stops_and_is_saved(scenario, changes):
    interrupted(f"natal_rs.run({str(scenario)!r}, set={changes}, out='out')")
    assert natal_rs.load("out").info["status"] == "interrupted"
    assert Path("out/checkpoint").is_dir()
    interrupted("natal_rs.resume('out')")


def test_a_second_signal_leaves_a_step_that_does_not_end():
    # One well-mixed cell makes a single step from one record to the next.
    changes = {"run.until": 1e9, "record.every": 1e9, "run.replicates": 1}
    interrupted(f"natal_rs.run({str(SWITCH)!r}, set={changes})", times=100)


@pytest.mark.parametrize("scenario", [POND, VALLEY], ids=["one", "many"])
def test_a_simulation_stops_between_ticks_and_goes_on(scenario):
    work = f"(simulation := natal_rs.Simulation({str(scenario)!r})).step(10**12)"
    interrupted(work, then="assert simulation.tick > 0 and simulation.step()")


def test_reactions_stop_between_steps():
    work = f"(simulation := natal_rs.ReactionSimulation({str(TOADS)!r})).advance_to(1e7)"
    interrupted(work, then="assert simulation.time > 0")


@pytest.mark.parametrize("is_compiled", [False, True])
def test_a_sweep_stops(programs, is_compiled):
    program = programs["first_hook"] if is_compiled else None
    work = f"natal_rs.sweep({str(POND)!r}, {{'life.ages': [6, 7]}}, set={ENDLESS}, out='out', program={program!r})"
    interrupted(work, ready="list(Path().glob('out/shards/*.partial'))")
    assert not Path("out/sweep.json").exists()


def test_the_command_ends_as_the_rust_one_does():
    words = [
        sys.executable,
        "-m",
        "natal_rs",
        "run",
        VALLEY,
        "--out=out",
        "--set=run.ticks=1e12",
        "--set=record.every=1e12",
    ]
    with subprocess.Popen(words, stderr=subprocess.PIPE, text=True) as process:
        try:
            while process.poll() is None and not Path("out/counts.csv").exists():
                time.sleep(0.05)
            process.send_signal(signal.SIGINT)
            notes = process.communicate(timeout=PATIENCE)[1]
        finally:
            process.kill()
    assert process.returncode == 130
    assert notes.endswith("natal resume out\n")
