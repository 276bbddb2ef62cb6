"""Runs a workload on natal-core 0.3.1 and prints its timing and final counts as JSON.

Usage: peer.py WORKLOAD.toml CHANGES, where CHANGES is a JSON object of dotted keys. It translates the keys that the
workloads use, and no others. compare.py runs it in an environment that has the peer.
"""

import json
import sys
import time
import tomllib
from pathlib import Path
from typing import Any

import natal as peer
import numpy as np

Table = dict[str, Any]
SEXES = ("female", "male")


def either_order(pattern: str) -> str:
    return pattern.replace("|", "::")


def make_species(scenario: Table) -> Any:  # noqa: ANN401 - the peer has no type stubs here
    chromosomes = {
        chromosome["name"]: {locus["name"]: locus["alleles"] for locus in chromosome["loci"]}
        for chromosome in scenario["chromosome"]
    }
    deposits = any("embryo_resistance" in rule for rule in scenario.get("inheritance", []))
    labels = ["default", "deposit"] if deposits else ["default"]
    return peer.Species.from_dict(name="workload", structure=chromosomes, gamete_labels=labels)


def make_rule(position: int, rule: Table) -> object:
    name = f"rule{position}"
    if rule["kind"] == "mutation":
        return peer.PointMutation(name, rule["from"], rule["to"], (rule["rate"],) * 2, priority=position)
    return peer.HomingDrive(
        name=name,
        priority=position,
        drive_allele=rule["drive"],
        target_allele=rule["target"],
        cas9_allele=rule.get("cas9"),
        resistance_allele=rule.get("resistant"),
        functional_resistance_allele=rule.get("functional"),
        drive_conversion_rate=(rule["conversion"],) * 2,
        late_germline_resistance_formation_rate=(rule.get("germline_resistance", 0.0),) * 2,
        embryo_resistance_formation_rate=(rule.get("embryo_resistance", 0.0), 0.0),
        functional_resistance_ratio=rule.get("functional_ratio", 0.0),
        cas9_deposition_glab="deposit" if "embryo_resistance" in rule else None,
        use_paternal_deposition=False,
    )


def build(scenario: Table) -> Any:  # noqa: ANN401
    life, laying, competition = scenario["life"], scenario["reproduction"], scenario["competition"]
    is_discrete = life["generations"] == "discrete"
    ages, adult_age = life.get("ages", 2), life.get("adult_age", 1)

    def padded(values: list[float]) -> list[float]:
        return [float(value) for value in values] + [0.0] * (ages - len(values))

    def for_adults(value: float) -> list[float]:
        return [0.0] * adult_age + [float(value)] * (ages - adult_age)

    species = make_species(scenario)
    mode = {"name": "workload", "stochastic": scenario["run"]["sampling"] == "stochastic", "fixed_egg_count": False}
    if space := scenario.get("space"):
        shape = peer.HexGrid if space["grid"] == "hex" else peer.SquareGrid
        model = peer.SpatialPopulation.builder(
            species,
            n_demes=space["rows"] * space["cols"],
            topology=shape(rows=space["rows"], cols=space["cols"], wrap=False),
            pop_type="discrete_generation" if is_discrete else "age_structured",
        ).setup(**mode)
    else:
        kind = peer.DiscreteGenerationPopulation if is_discrete else peer.AgeStructuredPopulation
        model = kind.setup(species=species, **mode)
    if not is_discrete:
        model = model.age_structure(n_ages=ages, new_adult_age=adult_age)

    start: dict[str, Table] = {sex: {} for sex in SEXES}
    for entry in scenario["initial"]:
        for sex in (sex for sex in SEXES if entry.get("sex", sex) == sex):
            start[sex][entry["genotype"].replace(" ", "")] = entry["count"] if is_discrete else padded(entry["count"])
    model = model.initial_state(individual_count=start)

    if is_discrete:
        model = model.survival(female_age0_survival=1.0, male_age0_survival=1.0)
        by_age: Table = {"female_adult_mating_rate": 1.0, "male_adult_mating_rate": 1.0}
    else:
        model = model.survival(
            female_age_based_survival=padded(life["female_survival"]),
            male_age_based_survival=padded(life["male_survival"]),
        )
        by_age = {
            "sperm_displacement_rate": laying["sperm_displacement"],
            "age_based_reproduction_rate": for_adults(laying["laying"]),
            "female_age_based_fertility": for_adults(1),
            "female_age_based_mating_rate": for_adults(1),
            "male_age_based_mating_rate": for_adults(1),
        }
    model = model.reproduction(eggs_per_female=laying["eggs_per_female"], sex_ratio=0.5, **by_age)
    model = model.competition(
        juvenile_growth_mode=competition["law"],
        carrying_capacity=competition["carrying_capacity"],
        low_density_growth_rate=competition["growth_rate"],
        **({"competition_strength": competition["weights"][1]} if "weights" in competition else {}),
    )

    if rules := scenario.get("inheritance"):
        model = model.presets(*(make_rule(position, rule) for position, rule in enumerate(rules)))
    for cost in scenario.get("fitness", []):
        table = {cost["sex"]: {either_order(cost["genotype"]): cost["value"]}}
        model = model.fitness(mode="multiply", **{cost["affects"]: table})
    for hook in scenario.get("hook", []):
        whom = (either_order(hook["genotype"]), hook["age"], hook["sex"])
        model = model.hooks(peer.Op.add(*whom, hook["count"], when=hook["when"], event=hook["event"]))
    if migration := scenario.get("migration"):
        model = model.migration(
            kernel=peer.build_gaussian_kernel(scenario["space"]["grid"], **migration["kernel"]),
            migration_rate=np.array([for_adults(migration["rate"])] * 2),
            kernel_include_center=False,
            adjust_migration_on_edge=migration["adjust_on_edge"],
        )
    return model.build()


def totals(population: Any) -> dict[str, float]:  # noqa: ANN401
    """The number of individuals of each sex, and of the first genotype."""
    demes = getattr(population, "demes", [population])
    counts = np.sum([deme.state.individual_count for deme in demes], axis=0)
    return {"female": float(counts[0].sum()), "male": float(counts[1].sum()), "first": float(counts[..., 0].sum())}


def main() -> None:
    scenario = tomllib.loads(Path(sys.argv[1]).read_text())
    for key, value in json.loads(sys.argv[2]).items():
        table, name = key.split(".")
        scenario[table][name] = value
    ticks = scenario["run"]["ticks"]
    started = time.perf_counter()
    population = build(scenario)
    # The first tick pays for whatever the peer sets up late, so it is not in the time for a tick.
    population.run(1, record_every=0)
    warm = time.perf_counter()
    population.run(ticks - 1, record_every=0)
    per_tick = (time.perf_counter() - warm) / (ticks - 1)
    print(json.dumps({"tick": per_tick, "setup": warm - started - per_tick, "totals": totals(population)}))


if __name__ == "__main__":
    main()
