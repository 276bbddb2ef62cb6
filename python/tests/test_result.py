"""Tables, arrays, plots and reports of a run."""

from html.parser import HTMLParser
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import natal_rs
from support import POND, RELEASE, RIDL, SWITCH, TOADS, VALLEY, as_dict

AWKWARD = ["NA", "1", "007", "true", "nan", "=1+1", "-f(x)", "'quoted", "'-", 'a, "b"', "Île", "$^$", "_x"]
TABLES = ["counts", "frequencies", "groups", "summary", "outcomes", "probabilities", "demes"]


def awkward(names, **changes):
    """Sites and groups with these names, and alleles that look like a gap and a number."""
    pd.DataFrame({"name": names, "x": range(len(names)), "y": 0}).to_csv("sites.csv", index=False)
    scenario = as_dict(RIDL) | {
        "chromosome": [{"name": "c", "loci": [{"name": "2", "alleles": ["NA", "1"]}]}],
        "initial": [{"genotype": "NA|1", "count": 100 / 3}],
        "space": {"sites": "sites.csv"},
        "group": [{"name": name} for name in names],
        "record": {"by": ["deme", "genotype"], "per_deme": True},
        "fitness": [],
        "hook": [],
    }
    return natal_rs.run(scenario, seed=1, set=changes)


@pytest.mark.parametrize("names", [AWKWARD, ["1", "02"]], ids=["mixed", "numbers"])
def test_names_come_back_as_they_were_given(names):
    result = awkward(names)
    assert result.demes["site"].tolist() == names
    assert result.counts["site"].unique().tolist() == names
    assert result.groups["group"].unique().tolist()[-len(names) :] == names
    assert result.frequencies[["locus", "allele"]].drop_duplicates().to_numpy().tolist() == [["2", "NA"], ["2", "1"]]
    assert result.to_xarray()["site"].values.tolist() == names
    axes = result.plot("count")
    axes.figure.canvas.draw()
    assert len(axes.get_legend().get_texts()) == result.groups["group"].nunique()


def test_parquet_and_csv_give_the_same_tables_to_the_last_digit():
    text, columnar = awkward(AWKWARD), awkward(AWKWARD, **{"record.format": "parquet"})
    assert (columnar.folder / "counts.parquet").exists()
    assert "'=1+1" in (text.folder / "counts.csv").read_text()
    for name in TABLES:
        pd.testing.assert_frame_equal(getattr(text, name), getattr(columnar, name), check_exact=True, obj=name)
    assert text.outcomes["reached"].dtype == bool


def test_an_attribute_may_be_named_like_another_tables_column():
    toad = as_dict(TOADS)["species"][0] | {"diffusion": 0.2, "attribute": [{"name": "sex", "initial": 0.5}]}
    result = natal_rs.run(TOADS, seed=1, set={"run.until": 1, "species.0": toad})
    assert set(result.individuals["sex"]) == {0.5}
    assert result.individuals["id"].dtype == np.int64


def test_a_table_that_was_not_written_says_when_it_is():
    with pytest.raises(FileNotFoundError, match=r"a scenario with a \[\[group\]\]"):
        _ = natal_rs.run(POND).groups


def test_the_labelled_array_is_the_state_of_a_simulation():
    changes = {"record.by": ["deme", "sex", "age", "genotype"], "hook": [RELEASE | {"deme": 7}], "space.rows": 3}
    array = natal_rs.run(VALLEY, seed=4, set=changes).to_xarray()
    simulation = natal_rs.Simulation(VALLEY, seed=4, set=changes)
    simulation.step(9)
    assert array.dims == ("replicate", "tick", "deme", "sex", "age", "genotype")
    assert array["genotype"].values.tolist() == simulation.genotypes
    np.testing.assert_array_equal(array.sel(replicate=0, tick=9), simulation.counts)
    assert (array["row"].sel(deme=7), array["col"].sel(deme=7)) == (1, 2)


def test_a_stopped_replicate_is_nan_afterwards():
    stop = {"event": "late", "op": "stop_if_zero", "sex": "female"}
    small = {"run.sampling": "stochastic", "run.replicates": 8, "hook.0.count": 20000, "hook.1": stop}
    result = natal_rs.run(RIDL, seed=1, set=small)
    ticks = [replicate["ticks"] for replicate in result.info["replicates"]]
    assert len(set(ticks)) > 1
    records = result.to_xarray().notnull().all(["sex", "genotype"]).sum("tick")
    assert records.values.tolist() == [tick + 1 for tick in ticks]


def test_reactions_have_their_own_dimensions():
    array = natal_rs.run(TOADS, seed=1, set={"run.until": 1}).to_xarray()
    assert array.dims == ("replicate", "time", "row", "col", "species")
    assert array.sel(time=0).sum(["replicate", "row", "species"]).values.tolist() == [160] * 5 + [0] * 195


def test_a_plot_has_the_medians():
    result = natal_rs.run(POND, seed=1, set={"run.replicates": 5, "hook": [RELEASE]})
    axes = result.plot()
    medians = result.frequencies.query("allele == 'Dr'").groupby("tick")["frequency"].median()
    assert [line.get_label() for line in axes.lines] == ["WT", "Dr"]
    np.testing.assert_array_equal(axes.lines[1].get_ydata(), medians)
    assert natal_rs.run(SWITCH).plot(ax=axes) is axes
    assert (axes.get_xlabel(), axes.get_ylabel()) == ("time", "count")
    with pytest.raises(natal_rs.InputError, match="it has count, frequency, carriers"):
        result.plot("size")


def test_a_notebook_is_given_the_whole_report_in_a_frame():
    natal_rs.run(VALLEY, seed=1, out="out")
    tags, parser = [], HTMLParser()
    parser.handle_starttag = lambda tag, attributes: tags.append((tag, dict(attributes)))
    parser.feed(natal_rs.run(VALLEY, seed=1)._repr_html_())
    [(tag, attributes)] = tags
    assert (tag, attributes["srcdoc"]) == ("iframe", Path("out/report.html").read_text())
