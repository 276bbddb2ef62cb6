"""Stepping, edits and hooks."""

import gc
import threading
import weakref
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import natal_rs
from natal_rs import InputError, ReactionSimulation, RunError, Simulation
from support import POND, RELEASE, RIDL, SWITCH, TOADS, VALLEY, as_dict

EVERY_AXIS = {"record.by": ["deme", "sex", "age", "genotype"]}
FEMALES = {"sex": "female", "age": "2.."}
MATED = {"sex": "female", "age": [2, 3], "genotype": "WT|Dr", "mate": "Dr|Dr"}


def final(result, replicate=0):
    return result.to_xarray().sel(replicate=replicate).dropna("tick").isel(tick=-1).values


@pytest.mark.parametrize("threads", [1, 2])
def test_it_goes_through_the_counts_of_a_run(threads):
    changes = EVERY_AXIS | {"run.replicates": 2, "run.ticks": 6, "space.rows": 60, "hook": [RELEASE | {"deme": 0}]}
    result, simulation = (
        natal_rs.run(VALLEY, seed=5, set=changes),
        Simulation(VALLEY, seed=5, set=changes, threads=threads),
    )
    assert simulation.step(2) and simulation.run()
    assert (simulation.tick, simulation.seed) == (6, 5)
    np.testing.assert_array_equal(simulation.counts, final(result))
    simulation.restart(1)
    simulation.run()
    np.testing.assert_array_equal(simulation.counts, final(result, 1))
    assert (
        simulation.count(sex="male", age=np.arange(2, 4), genotype=["Dr|Dr"]) == simulation.counts[:, 1, 2:4, 2].sum()
    )


@pytest.mark.parametrize("event", ["first", "early", "late"])
@pytest.mark.parametrize(
    ("op", "keys"),
    [
        ("add", {"count": 30.5, "sex": "male", "age": 2, "genotype": "Dr|Dr"}),
        ("add", {"count": 30} | MATED),
        ("set_count", {"count": 25} | MATED),
        ("set_count", {"count": 25, "age": 1, "genotype": "*"}),
        ("subtract", {"count": 40} | FEMALES),
        ("scale", {"factor": 0.7} | FEMALES),
        ("kill", {"probability": 0.2, "age": [0, 1]}),
        ("sample", {"count": 300} | FEMALES),
        ("convert", {"to": "WT|Dr", "probability": 0.1, "genotype": "WT|WT"}),
        ("clear_sperm", FEMALES),
    ],
)
def test_a_hook_gives_the_counts_of_its_twin_in_the_scenario(event, op, keys):
    # Few females mate in a tick, so that their stored sperm matters.
    base = EVERY_AXIS | {"run.ticks": 6, "reproduction.female_mating": 0.3}
    twin = natal_rs.run(VALLEY, seed=2, set=base | {"hook": [{"event": event, "op": op, "deme": "3..6"} | keys]})
    simulation, untouched = Simulation(VALLEY, seed=2, set=base), Simulation(VALLEY, seed=2, set=base)
    simulation.add_hook(event, lambda deme: getattr(deme, op)(**keys), deme=range(3, 6))
    simulation.run()
    untouched.run()
    np.testing.assert_array_equal(simulation.counts, final(twin))
    assert not np.array_equal(simulation.counts, untouched.counts)


def test_hooks_are_called_in_order_on_the_callers_thread():
    simulation, calls = Simulation(VALLEY, set={"run.ticks": 2, "space.rows": 60}, threads=2), []

    def note(name):
        return lambda deme: calls.append((deme.tick, deme.id, name, threading.get_ident()))

    for event, name, priority in [("finish", "e", 0), ("late", "d", 0), ("early", "c", 1), ("early", "b", -1)]:
        simulation.add_hook(event, note(name), priority=priority)
    simulation.add_hook("first", note("a"))
    simulation.run()
    ticks = [(tick, deme, name) for tick in range(2) for deme in range(300) for name in "abcd"]
    expected = ticks + [(2, deme, "e") for deme in range(300)]
    assert calls == [(*call, threading.get_ident()) for call in expected]


def test_a_hook_sees_its_own_changes_and_can_stop():
    simulation, seen = Simulation(POND), []

    def hook(deme):
        deme.set_count(7, sex="male", age=2, genotype="Dr|Dr")
        deme.set_param("fish", deme.param("fish") + 1)
        seen.append(
            (deme.id, deme.count(age=2, sex="male", genotype="Dr|Dr"), deme.counts[1, 2, 2], deme.param("fish"))
        )
        if deme.tick == 1:
            deme.stop()

    simulation.add_hook("first", hook)
    assert [simulation.step(), simulation.step(5), simulation.run()] == [True, False, False]
    assert seen == [(None, 7, 7, 6), (None, 7, 7, 7)]
    assert simulation.tick == 2


def test_a_hooks_draws_follow_the_seed():
    def draws(seed):
        simulation, seen = Simulation(VALLEY, seed=seed), []
        simulation.add_hook("late", lambda deme: seen.extend([deme.rng.random(), deme.rng.random()]))
        simulation.step(2)
        return seen

    assert draws(1) == draws(1)
    assert len(set(draws(1) + draws(2))) == 200


def test_arrays_are_changed_between_ticks_and_in_a_hook():
    # A cross of WT|WT females with Dr|Dr males has only WT|Dr young, and here 40 eggs for each female.
    changes = {"run.sampling": "deterministic", "competition": {"law": "none"}}
    between, within = (Simulation(POND, set=changes) for _ in range(2))
    counts = np.zeros(between.counts.shape, dtype=int, order="F")
    counts[0, 0, 2, 0], counts[0, 1, 2, 2] = 10, 3
    between.set_state(counts)
    within.add_hook("first", lambda deme: deme.set_state(counts[0].tolist()))
    for simulation in (between, within):
        simulation.step()
        assert simulation.counts[0, :, 1].tolist() == [[0, 200, 0]] * 2
        assert simulation.sperm[0, 3, 0].tolist() == [0, 0, 8]
        np.testing.assert_array_equal(simulation.deme().sperm, simulation.sperm[0])
    between.set_state(sperm=between.sperm / 2)
    assert between.sperm.sum() == 4


def test_each_deme_gets_its_own_part_of_an_edit():
    simulation = Simulation(VALLEY)
    start = simulation.counts
    simulation.set_state(start * np.arange(25).reshape(-1, 1, 1, 1))
    simulation.deme(3).add(5, sex="male", age=2, genotype="Dr|Dr")
    simulation.set_param("carrying_capacity", 10)
    simulation.deme(4).set_param("carrying_capacity", 20)
    assert [simulation.deme(deme).count() for deme in (0, 2, 3)] == [0, 6200, 9305]
    assert [simulation.deme(deme).param("carrying_capacity") for deme in (3, 4)] == [10, 20]
    assert start.sum() == 25 * 3100
    with pytest.raises(ValueError, match="read-only"):
        simulation.counts[0] = 0


def test_sites_go_by_their_names():
    Path("sites.csv").write_text("name,x,y\nAnse,0,0\nBaie,1,0\nCap,2,0\n")
    simulation, seen = Simulation(as_dict(POND) | {"space": {"sites": "sites.csv"}}), []
    simulation.add_hook("late", lambda deme: seen.append((deme.id, deme.name)), deme=["Cap", "Anse"])
    simulation.step()
    assert seen == [(0, "Anse"), (2, "Cap")]
    assert simulation.deme("Baie").id == 1
    with pytest.raises(InputError, match="Baie"):
        simulation.deme("Baei")


def test_nobody_is_put_where_nobody_can_live():
    Path("land.csv").write_text("1,NA\n1,1\n")
    simulation, seen = Simulation(as_dict(POND) | {"space": {"grid": "square", "raster": "land.csv"}}), []
    simulation.add_hook("late", lambda deme: seen.append(deme.id))
    simulation.set_state(simulation.counts * 2)
    simulation.step()
    assert seen == [0, 2, 3]
    with pytest.raises(RunError, match="nobody can live there, since a raster has no data for it$"):
        simulation.set_state(simulation.counts + 1)


@pytest.mark.parametrize(
    ("slip", "kind", "message"),
    [
        (lambda s: s.count(genotype="Drr|*"), InputError, "Drr"),
        (lambda s: s.count(genotype=[]), InputError, "genotype: an empty list"),
        (lambda s: s.count(age=6), InputError, "there is no age 6"),
        (lambda s: s.count(sex="femal"), InputError, "female"),
        (lambda s: s.count(ages=1), TypeError, "'ages'"),
        (lambda s: s.deme(1), InputError, "deme: expected a whole number from 0 to 0"),
        (lambda s: s.deme().add(5, sex="male"), InputError, "give `age` and `genotype`"),
        (lambda s: s.deme().param("fsh"), InputError, "fish"),
        (lambda s: s.deme().set_state(np.zeros((2, 6, 4))), InputError, r"shape \(2, 6, 3\), found \(2, 6, 4\)"),
        (lambda s: s.set_state(s.counts[0]), InputError, "an array with 4 axes"),
        (lambda s: s.set_param("sex_ratio", 2), InputError, "sex_ratio"),
        (lambda s: s.step(-1), InputError, "ticks: expected a whole number"),
        (lambda s: s.add_hook("erly", print), InputError, "early"),
        (lambda s: s.add_hook("early", print, deme=3), InputError, "there is no deme 3"),
        (lambda s: s.add_hook(print, "early"), TypeError, "expected a function"),
    ],
)
def test_a_slip_is_explained_and_does_no_harm(slip, kind, message):
    simulation, untouched = Simulation(POND, seed=1), Simulation(POND, seed=1)
    with pytest.raises(kind, match=message):
        slip(simulation)
    assert simulation.step() and untouched.step()
    np.testing.assert_array_equal(simulation.counts, untouched.counts)


def test_discrete_generations_have_no_sperm():
    simulation = Simulation(RIDL)
    assert simulation.sperm is None and simulation.deme().sperm is None
    with pytest.raises(InputError, match="stores none"):
        simulation.set_state(sperm=np.zeros((1, 2, 3, 3)))


def swallows_the_refusal(deme):
    with pytest.raises(RunError):
        deme.set_state(deme.counts * np.nan)
    with pytest.raises(RunError):
        deme.kill(0.5)


@pytest.mark.parametrize(
    ("hook", "kind", "message"),
    [
        (lambda deme: 1 / 0, ZeroDivisionError, "division"),
        (lambda deme: 1, TypeError, "returned 1"),
        (lambda deme: deme.kill(30), RunError, "hook `<lambda>` failed in deme 0 at tick 0 .* probability"),
        (lambda deme: deme.set_state(deme.counts + 0.5), RunError, "a whole number"),
        (lambda deme: deme.set_state(deme.counts * 0), RunError, "mated; change `sperm` too"),
        (swallows_the_refusal, RunError, "hook `swallows_the_refusal` failed .* NaN"),
    ],
)
def test_a_hook_that_fails_halts_the_simulation_until_it_restarts(hook, kind, message):
    simulation = Simulation(POND)
    simulation.add_hook("early", hook)
    with pytest.raises(kind, match=message):
        simulation.step()
    with pytest.raises(RunError, match="failed in deme 0 at tick 0"):
        simulation.step()
    simulation.restart()
    assert simulation.deme().count() == 3100


def test_a_hook_can_use_only_its_own_deme():
    simulation, kept = Simulation(POND), []

    def hook(deme):
        with pytest.raises(RunError, match="in the middle of a step"):
            simulation.step()
        for earlier in kept:
            with pytest.raises(RunError, match="only for that call"):
                earlier.count()
        kept.append(deme)

    simulation.add_hook("late", hook)
    simulation.step(2)
    with pytest.raises(RunError, match="only for that call"):
        kept[1].kill(1)


def test_a_simulation_that_its_hook_refers_to_is_freed():
    simulation = Simulation(POND)
    simulation.add_hook("late", lambda deme, own=simulation: None)
    simulation.step()
    reference = weakref.ref(simulation)
    del simulation
    gc.collect()
    assert reference() is None


def test_reactions_go_through_the_records_of_a_run():
    changes = {"run.until": 2, "record.every": 0.5, "run.replicates": 2}
    result, simulation = natal_rs.run(TOADS, seed=3, set=changes), ReactionSimulation(TOADS, seed=3, set=changes)
    array = result.to_xarray().transpose(..., "species", "row", "col")
    simulation.advance_to(1)
    assert (simulation.time, simulation.species, simulation.seed) == (1, ["Toad"], 3)
    np.testing.assert_array_equal(simulation.counts, array.sel(replicate=0, time=1))
    simulation.restart(1)
    simulation.run()
    np.testing.assert_array_equal(simulation.counts, array.sel(replicate=1, time=2))
    recorded = result.individuals.query("replicate == 1 and time == 2").drop(columns=["replicate", "time", "species"])
    pd.testing.assert_frame_equal(simulation.individuals("Toad"), recorded.reset_index(drop=True), check_exact=True)
    simulation.advance_to(2.25)
    assert simulation.time == 2.25


def test_reactions_explain_their_slips():
    simulation = ReactionSimulation(SWITCH)
    assert simulation.counts.tolist() == [[[200]], [[0]]]
    with pytest.raises(InputError, match="tracked = true"):
        simulation.individuals("U")
    with pytest.raises(InputError, match="give a finite time"):
        simulation.advance_to(float("inf"))
    with pytest.raises(InputError, match="`ReactionSimulation`"):
        Simulation(SWITCH)
    with pytest.raises(InputError, match="`Simulation`"):
        ReactionSimulation(POND)
