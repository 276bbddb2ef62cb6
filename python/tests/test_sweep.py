"""One sweep gives one table: on threads, as shards, and on Dask."""

import os
import signal
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from distributed import Client, LocalCluster, WorkerPlugin

import natal_rs
from support import POND, RIDL, SWITCH, VALLEY, as_dict, call, files, refusal

COUNT, GROWTH = "hook.0.count", "competition.growth_rate"
GRID = {
    "scenario": RIDL,
    "vary": {COUNT: np.linspace(0, 6000, 7), GROWTH: "2:8,n=4"},
    "set": {"run.sampling": "stochastic"},
    "replicates": 5,
    "seed": 11,
}
FLAGS = [RIDL, f"--vary={COUNT}=0:6000,n=7", f"--vary={GROWTH}=2,4,6,8", "--set=run.sampling=stochastic"]
FLAGS += ["--replicates=5", "--seed=11"]


@pytest.fixture(scope="module")
def expected(natal, tmp_path_factory):
    """The tables of `GRID`, from the command line's shards."""
    folder = tmp_path_factory.mktemp("shards")
    for number in (3, 1, 2):
        call(natal, "sweep", *FLAGS, "--out", folder, "--shard", f"{number}/3")
    call(natal, "merge", folder)
    return files(folder)


@pytest.fixture(scope="module")
def client(tmp_path_factory):
    # With no host, Dask finds its own address by pointing a socket at a public one.
    with (
        LocalCluster(
            host="127.0.0.1",
            dashboard_address=None,
            n_workers=2,
            threads_per_worker=1,
            processes=True,
            local_directory=tmp_path_factory.mktemp("dask"),
        ) as cluster,
        Client(cluster) as client,
    ):
        yield client


@pytest.mark.parametrize("threads", [1, 3])
def test_threads_give_the_tables_of_shards(expected, threads):
    result = natal_rs.sweep(**GRID, threads=threads)
    assert files(result.folder) == expected
    assert {0, 1} <= set(result.points["p_elimination"])


@pytest.mark.parametrize("batches", [None, 1, 1000])
def test_dask_gives_the_tables_of_shards(expected, client, batches):
    natal_rs.sweep(**GRID, client=client, batches=batches, out="out")
    assert files("out") == expected
    assert sorted(os.listdir("out")) == ["points.csv", "report.html", "runs.csv", "sweep.json"]


def test_dask_gives_them_when_a_worker_is_killed_half_way(expected, client, tmp_path):
    class Mortal(WorkerPlugin):
        """Kills the first worker that has made six batches, before it can hand over the sixth."""

        made = 0

        def transition(self, key, start, finish, **_):
            if (start, finish) == ("executing", "memory") and key.startswith("natal_batch"):
                self.made += 1
                if self.made == 6 and not (tmp_path / "victim").exists():
                    (tmp_path / "victim").write_text(str(os.getpid()))
                    os.kill(os.getpid(), signal.SIGKILL)

    before = set(client.run(os.getpid).values())
    client.register_plugin(Mortal(), name="mortal")
    result = natal_rs.sweep(**GRID, client=client, batches=24)
    client.wait_for_workers(2)
    client.unregister_worker_plugin("mortal")
    assert len(before) == 2
    assert int((tmp_path / "victim").read_text()) in before - set(client.run(os.getpid).values())
    assert files(result.folder) == expected


def test_dask_makes_only_the_shards_that_a_folder_lacks(natal, expected, client):
    for number in (1, 4):
        call(natal, "sweep", *FLAGS, "--out=out", f"--shard={number}/5")

    class Counter(WorkerPlugin):
        def transition(self, key, start, finish, **_):
            if finish == "executing" and key.startswith("natal_batch"):
                Path(folder, key).touch()

    folder = Path("made").absolute()
    folder.mkdir()
    client.register_plugin(Counter(), name="counter")
    natal_rs.sweep(**GRID, client=client, out="out")
    client.unregister_worker_plugin("counter")
    assert len(os.listdir(folder)) == 3
    assert files("out") == expected


def test_workers_need_none_of_the_scenarios_files(client):
    Path("sites.csv").write_text("name,x,y\nA,0,0\nB,1,0\n")
    scenario = as_dict(POND) | {"space": {"sites": "sites.csv"}}
    arguments = {"scenario": scenario, "vary": {GROWTH: [2, 3]}, "seed": 1}
    assert natal_rs.sweep(**arguments, client=client).runs.equals(natal_rs.sweep(**arguments).runs)


def test_reactions_are_swept_too(natal, client):
    call(natal, "sweep", SWITCH, "--vary=parameters.threshold=10,30", "--replicates=2", "--seed=1", "--out=out")
    result = natal_rs.sweep(SWITCH, {"parameters.threshold": [10, 30]}, replicates=2, seed=1, client=client)
    assert files(result.folder) == files("out")
    assert result.runs["time"].tolist() == [100] * 4


@pytest.mark.parametrize("is_on_dask", [False, True])
def test_a_compiled_program_brings_its_hooks(programs, client, is_on_dask):
    program, key = programs["first_hook"], "inheritance.0.conversion"
    call(program, "sweep", POND, f"--vary={key}=0.5,1", "--replicates=3", "--seed=2", "--out=theirs")
    result = natal_rs.sweep(
        as_dict(POND), {key: [0.5, 1]}, replicates=3, seed=2, program=program, client=client if is_on_dask else None
    )
    assert files(result.folder) == files("theirs")
    # Only the compiled hook releases the drive.
    assert (result.points["mean_frequency_Dr"] > 0).all()
    assert os.listdir() == ["theirs"]


@pytest.mark.parametrize("is_compiled", [False, True])
@pytest.mark.parametrize("is_on_dask", [False, True])
def test_a_failed_point_warns_and_the_others_go_on(natal, client, is_compiled, is_on_dask):
    where = {"program": natal if is_compiled else None, "client": client if is_on_dask else None}
    with pytest.warns(UserWarning, match="1 of 3 points failed.* hook.0 failed"):
        result = natal_rs.sweep(RIDL, {COUNT: ["min(9000, 9000 + tick)", "3 - tick", 0]}, **where)
    assert result.points["error"].notna().tolist() == [False, True, False]
    assert result.runs["reached_elimination"].tolist() == [True, pd.NA, False]
    assert result.points[COUNT].tolist() == ["min(9000, 9000 + tick)", "3 - tick", "0"]


@pytest.mark.parametrize("is_compiled", [False, True])
def test_refusals_and_warnings_are_the_command_lines(natal, is_compiled):
    program = natal if is_compiled else None
    for vary, changes, flags in [
        ({GROWTH: [2, -1]}, {}, [f"--vary={GROWTH}=2,-1"]),
        ({GROWTH: "2:8"}, {}, [f"--vary={GROWTH}=2:8"]),
        ({GROWTH: []}, {}, [f"--vary={GROWTH}="]),
        ({GROWTH: [2]}, {GROWTH: 3}, [f"--vary={GROWTH}=2", f"--set={GROWTH}=3"]),
        ({}, {}, []),
    ]:
        with pytest.raises(natal_rs.InputError) as raised:
            natal_rs.sweep(RIDL, vary, set=changes, program=program, out="out")
        assert str(raised.value) == refusal(natal, "sweep", RIDL, *flags)
        assert not Path("out").exists()
    with pytest.warns(UserWarning, match="growth_rate"):
        natal_rs.sweep(RIDL, {COUNT: [1, 2]}, set={"competition.law": "fixed"}, program=program)


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"vary": {GROWTH: 2}}, "give a list of values"),
        ({"vary": {GROWTH: {2, 3}}}, "give a list of values"),
        ({"vary": None, "table": pd.DataFrame({GROWTH: [2, None]})}, f"row 1 has no value for {GROWTH}"),
        ({"replicates": 0}, "replicates: expected a whole number from 1"),
        ({"batches": 4}, "give `client` too"),
        ({"client": "scheduler"}, "expected a dask.distributed.Client"),
        ({"program": "none"}, "there is no program none"),
        ({"program": "true"}, "planned no sweep"),
    ],
)
def test_a_bad_argument_is_named(arguments, message):
    with pytest.raises(natal_rs.InputError, match=message):
        natal_rs.sweep(**GRID | arguments)


def test_a_data_frame_of_points_is_the_same_as_their_grid():
    vary = {"migration.rate": [0.1 + 0.2, 1 / 3], "life.male_survival": [[1, 1, 0.5]], "space.grid": ["square", "hex"]}
    common = {"seed": 1, "set": {"run.ticks": 3, "migration.kernel": {"size": 3, "sigma": 1}}}
    grid = natal_rs.sweep(VALLEY, vary, **common)
    rows = [[rate, [1, 1, 0.5], shape] for rate in vary["migration.rate"] for shape in vary["space.grid"]]
    table = natal_rs.sweep(VALLEY, table=pd.DataFrame(rows, columns=list(vary)), **common)
    assert files(table.folder) == files(grid.folder)
    assert table.points["migration.rate"].tolist() == [row[0] for row in rows]
    assert grid.to_xarray()["space.grid"].values.tolist() == ["square", "hex"]
    grid.plot("mean_count_all").figure.canvas.draw()


def test_a_run_is_repeated_alone_from_its_row():
    row = natal_rs.sweep(**GRID).runs.iloc[23]
    alone = natal_rs.run(RIDL, seed=row["seed"], set=GRID["set"] | {key: row[key] for key in (COUNT, GROWTH)})
    assert alone.counts.query("tick == 20")["count"].sum() == row["final_count_all"] > 0


def test_a_grid_is_a_labelled_array_and_a_heat_map():
    natal_rs.sweep(**GRID, out="out")
    result = natal_rs.load("out")
    chances = result.runs.groupby([COUNT, GROWTH])["reached_elimination"].mean().astype(float).unstack()
    array = result.to_xarray()["p_elimination"]
    assert array.dims == (COUNT, GROWTH)
    np.testing.assert_array_equal(array, chances)
    axes = result.plot()
    assert (axes.get_xlabel(), axes.get_ylabel()) == (COUNT, GROWTH)
    np.testing.assert_array_equal(axes.collections[0].get_array(), chances.T)
    assert result.report == Path("out/report.html").read_text()
    with pytest.raises(natal_rs.InputError, match="it has p_elimination"):
        result.plot("p_victory")


def test_a_hypercube_is_a_cloud_and_one_key_a_curve():
    cloud = natal_rs.sweep(RIDL, {COUNT: "0:6000", GROWTH: "2:8"}, hypercube=6, seed=1)
    assert sorted(cloud.to_xarray()[COUNT].values // 1000) == [0, 1, 2, 3, 4, 5]
    np.testing.assert_array_equal(cloud.plot().collections[0].get_offsets(), cloud.points[[COUNT, GROWTH]])
    curve = natal_rs.sweep(RIDL, {COUNT: [9000, 0]}).plot().lines[0]
    assert curve.get_xydata().tolist() == [[0, 0], [9000, 1]]
