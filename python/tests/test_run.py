"""`run`, `resume` and `load`, against the command line."""

import csv
import gc
import pickle
import sys
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import natal_rs
from support import EXAMPLES, POND, RELEASE, RIDL, SWITCH, TOADS, VALLEY, as_dict, call, files, refusal

SUPPRESSION = EXAMPLES / "drives/homing_suppression.toml"


@pytest.mark.parametrize("scenario", [POND, VALLEY, SUPPRESSION, SWITCH, TOADS], ids=lambda path: path.stem)
def test_a_seed_gives_the_files_and_the_counts_of_the_command_line(natal, scenario):
    changes = {"run.replicates": 2} | ({"run.until": 1.5} if scenario == TOADS else {})
    call(natal, "run", scenario, "--seed=7", "--out=theirs", *(f"--set={key}={to}" for key, to in changes.items()))
    result = natal_rs.run(scenario, seed=7, set=changes, out="ours")
    assert files("ours", "*") == files("theirs", "*")

    with open("theirs/counts.csv", newline="") as file:
        header, *rows = csv.reader(file)
    assert list(result.counts.columns) == header
    for name, cells in zip(header, zip(*rows, strict=True), strict=True):
        is_text = name in ("sex", "genotype", "species")
        assert result.counts[name].tolist() == [cell if is_text else float(cell) for cell in cells]


def test_a_dict_with_numpy_values_is_the_same_as_its_file():
    scenario = as_dict(VALLEY)
    scenario["migration"]["kernel"] = np.array(scenario["migration"]["kernel"])
    scenario["life"]["female_survival"] = pd.Series(scenario["life"]["female_survival"])
    scenario["life"]["ages"], scenario["record"]["by"] = np.int64(6), ("deme", "genotype")
    changes = {"hook": [RELEASE | {"deme": range(2)}], "space.wrap": np.True_, "migration.rate": np.float64(0.1)}
    plain = {"hook": [RELEASE | {"deme": [0, 1]}], "space.wrap": True, "migration.rate": 0.1}
    ours, theirs = natal_rs.run(scenario, seed=1, set=changes), natal_rs.run(VALLEY, seed=1, set=plain, threads=1)
    assert ours.info == theirs.info
    pd.testing.assert_frame_equal(ours.counts, theirs.counts)
    assert ours.counts.query("genotype == 'Dr|Dr'")["count"].sum() > 0


def test_a_drawn_seed_repeats_its_run():
    first, second = natal_rs.run(POND), natal_rs.run(POND)
    assert not first.counts.equals(second.counts)
    assert natal_rs.run(POND, seed=first.seed).counts.equals(first.counts)


@pytest.mark.parametrize(
    ("changes", "assignment"),
    [
        ({"run.tick": 5}, "run.tick=5"),
        ({"inheritance.0.conversion": 1.5}, "inheritance.0.conversion=1.5"),
        ({"inheritance.0.conversion": float("nan")}, "inheritance.0.conversion=nan"),
        ({"inheritance.0.drive": "Drr"}, 'inheritance.0.drive="Drr"'),
        ({"inheritance.7.drive": "Dr"}, 'inheritance.7.drive="Dr"'),
    ],
)
def test_a_bad_change_raises_the_message_of_the_command_line(natal, changes, assignment):
    with pytest.raises(natal_rs.InputError) as raised:
        natal_rs.run(POND, set=changes, out="out")
    assert str(raised.value) == refusal(natal, "run", POND, "--set", assignment)
    assert not Path("out").exists()


@pytest.mark.parametrize(
    "text", [None, "[run\n", POND.read_text().replace("ticks", "tics")], ids=["none", "toml", "key"]
)
def test_a_bad_file_raises_the_message_of_the_command_line(natal, text):
    if text is not None:
        Path("bad.toml").write_text(text)
    with pytest.raises(ValueError, match=r"bad\.toml") as raised:
        natal_rs.run("bad.toml")
    assert str(raised.value) == refusal(natal, "run", "bad.toml")


def _endless():
    nest = []
    nest.append(nest)
    return nest


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"seed": -1}, "seed: expected a whole number from 0"),
        ({"seed": 1.5}, "seed: expected a whole number"),
        ({"threads": 0}, "threads: expected a whole number from 1 to 4096"),
        ({"set": ["run.ticks=5"]}, "set: give a dict"),
        ({"set": {"run.ticks": None}}, "run.ticks: a scenario has no None"),
        ({"set": {"run.ticks": 10**30}}, "run.ticks: 1000000000000000000000000000000 is too large"),
        ({"set": {"hook": [{"age": {1, 2}}]}}, "hook.0.age: found a set"),
        ({"set": {"hook": _endless()}}, "does it contain itself"),
        ({"scenario": {"run": {1: 2}}}, "run: the key 1 must be a string"),
        ({"scenario": 7}, "scenario: give the path of a file or a dict"),
        ({"scenario": POND.read_text()}, "tomllib.loads"),
    ],
)
def test_a_bad_argument_is_named(arguments, message):
    with pytest.raises(natal_rs.InputError, match=message):
        natal_rs.run(**{"scenario": POND} | arguments)


def test_a_failure_raises_and_keeps_the_records_so_far():
    with pytest.raises(natal_rs.RunError, match="hook.0 failed in deme 0 at tick 4") as raised:
        natal_rs.run(POND, set={"hook": [RELEASE | {"count": "3 - tick"}]}, out="out")
    assert type(pickle.loads(pickle.dumps(raised.value))) is natal_rs.RunError
    result = natal_rs.load("out")
    assert (result.info["status"], result.counts["tick"].max()) == ("failed", 4)
    with pytest.raises(FileNotFoundError, match="a run that has finished"):
        _ = result.summary


def test_a_key_without_effect_warns_at_the_callers_line():
    with pytest.warns(UserWarning, match="growth_rate") as caught:
        natal_rs.run(RIDL, set={"competition.law": "fixed"})
    assert caught[0].filename == __file__


def test_earlier_results_are_replaced_only_on_request_and_never_mistaken():
    first = natal_rs.run(POND, seed=1, out="out")
    with pytest.raises(natal_rs.InputError, match="has results already"):
        natal_rs.run(POND, seed=2, out="out")
    assert natal_rs.run(POND, seed=2, out="out", overwrite=True).seed == 2
    with pytest.raises(natal_rs.InputError, match="holds other results now"):
        _ = first.counts


def test_a_temporary_folder_goes_with_its_result_and_a_pickle_outlives_it():
    result = natal_rs.run(POND, seed=1)
    folder, packed = result.folder, pickle.dumps(result)
    del result
    gc.collect()
    assert not folder.exists()
    assert pickle.loads(packed).counts.equals(natal_rs.run(POND, seed=1).counts)
    assert not list(Path().iterdir())


def test_a_run_is_extended():
    natal_rs.run(VALLEY, seed=1, set={"run.ticks": 10}, out="out")
    longer = natal_rs.resume("out", set={"run.ticks": 52})
    assert longer.counts.equals(natal_rs.run(VALLEY, seed=1).counts)


def test_load_refuses_what_it_cannot_read():
    with pytest.raises(natal_rs.InputError, match="has no run.json or sweep.json"):
        natal_rs.load(".")
    for text, message in [("{", "is damaged"), ('{"format": 2}', "a later natal")]:
        Path("run.json").write_text(text)
        with pytest.raises(natal_rs.InputError, match=message):
            natal_rs.load(".")


def test_the_package_brings_the_command(natal):
    command = Path(sys.executable).with_name("natal")
    call(command, "run", POND, "--seed", 3, "--out", "ours")
    call(natal, "run", POND, "--seed", 3, "--out", "theirs")
    assert files("ours", "*") == files("theirs", "*")
    assert refusal(command, "run", "none.toml") == refusal(natal, "run", "none.toml")
    assert call(sys.executable, "-m", "natal_rs", "--version").stdout == f"natal {natal_rs.__version__}\n"
    imported = call(sys.executable, "-c", "import natal_rs.__main__, sys; print(*sys.modules)").stdout.split()
    assert "numpy" not in imported
