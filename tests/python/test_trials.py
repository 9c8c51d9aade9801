"""The closed loop, its statistics, tuning, and the bounds that it hands to the refresh."""

import shutil

import pandas as pd
import pytest
from own_procedures import described
from support import copy_of, edit

from hake_omp.trials import STANDING
from hake_omp.trials.candidates import with_value
from verification.chain import Chain

approx = pytest.approx


@pytest.fixture(scope="module")
def table(trials):
    return lambda sql: trials.query(sql, "trials")


@pytest.fixture(scope="module")
def medians(table):
    return (
        table("from trial_statistics").set_index(["candidate", "trial", "statistic", "species"])["median"].sort_index()
    )


def test_the_trials_publish_apart_from_the_tac_and_say_what_they_are(trials, table):
    names = {path.name for path in trials.output.iterdir()}
    assert names == {".work", "trials.duckdb", "trials.html", "trials", "STATUS_trials.txt"}
    for text in (trials.log, (trials.output / "trials.html").read_text(encoding="utf-8")):
        assert STANDING in text
        assert "SIMULATED" in text
    assert set(table("from trial_paths").standing) == {STANDING}
    assert table("from trial_statistics").is_demo.all()
    years = table("from trial_paths where quantity = 'tac_t' and candidate = 'cautious' and trial = 'lower_k'").year
    assert list(years) == list(range(2011, 2031))
    assert "The trial more_depleted is left out" in trials.log


def refresh_of(run, stock_input, folder, tac_year, **settings):
    """The annual refresh, given the real past and then one run's indices, catches and TACs."""
    copy_of(stock_input, folder)
    run = run[run.year < tac_year]
    long = run.melt(["year", "species"], ["west_cpue", "south_cpue", "west_survey", "south_survey"]).dropna()
    long[["coast", "source"]] = long.variable.str.split("_", expand=True)
    cpue = long.query("source == 'cpue' and year < @tac_year - 1").rename(columns={"value": "cpue_kg_per_min"})
    surveys = long.query("source == 'survey' and year > 2010").rename(columns={"value": "biomass_t"})
    surveys = surveys.assign(gear="new", season=surveys.coast.map({"west": "summer", "south": "autumn"}))
    catches = run[run.year > 2010].pivot(index=["year", "tac_t"], columns="species", values="catch_t").add_suffix("_t")
    for name, rows in {"cpue_indices": cpue, "survey_indices": surveys, "catch_history": catches.reset_index()}.items():
        edit(folder, name, lambda old, rows=rows: pd.concat([old, rows])[list(old)])
    return Chain(folder, **settings)


@pytest.mark.parametrize(
    ("candidate", "trial", "year"),
    [("omp_2010", "reference_set", 2011), ("omp_2010", "reference_set", 2019), ("cautious", "biennial_surveys", 2030)],
)
def test_a_runs_indices_give_its_tac_in_the_annual_refresh(table, stock_input, tmp_path, candidate, trial, year):
    runs = table(f"from trial_examples where candidate = '{candidate}' and trial = '{trial}'")
    tacs = runs[runs.species == "capensis"].pivot(index="year", columns="run", values="tac_t")
    # The run whose change is furthest from every limit shows the most.
    number = (tacs.loc[year] / tacs.loc[year - 1] - 1.02).abs().idxmin()
    asked = {"procedure": stock_input / "candidates" / "cautious.yml"} if candidate == "cautious" else {}
    tac = refresh_of(runs[runs.run == number], stock_input, tmp_path / "in", year, **asked).row("tac_recommendation")
    assert (tac.tac_year, tac.tac_t) == (year, tacs.loc[year, number])
    assert year == 2011 or tac.binding_limit == "none"


def test_a_rule_that_takes_too_much_depletes_the_stock(medians):
    greedy, cautious = (medians[name, "reference_set"] for name in ("constant_190000", "cautious"))
    assert greedy["chance_below_limit", "paradoxus"] > 0.95 > 0.3 > cautious["chance_below_limit", "paradoxus"]
    assert greedy["depletion", "paradoxus"] < 0.1 < cautious["depletion", "paradoxus"]
    assert greedy["mean_shortfall_t", "both"] > 1000 > cautious["mean_shortfall_t", "both"]


def test_each_robustness_trial_does_what_it_says(table, medians):
    def surveyed(trial):
        return list(
            table(
                "from trial_paths where candidate = 'cautious' and quantity = 'west_survey' and species = 'capensis' "
                f"and trial = '{trial}'"
            ).year
        )

    assert (surveyed("no_surveys"), surveyed("biennial_surveys")) == ([], list(range(2012, 2031, 2)))
    own = medians["omp_2010"]
    assert own["lower_k", "depletion", "capensis"] < 0.85 * own["reference_set", "depletion", "capensis"]
    assert own["catchability_creep", "mean_catch_t", "both"] > own["reference_set", "mean_catch_t", "both"]
    # A constant catch ignores the indices, so the same run differs only in what the fleet appears to catch.
    runs = table(
        "from trial_examples where candidate = 'constant_190000' and run = 1 and year = 2015 and species = 'capensis'"
    )
    cpue = runs.set_index("trial").west_cpue
    assert cpue["catchability_creep"] / cpue["reference_set"] == approx(1.02**5)


def test_the_statistics_by_hand_and_shared_random_numbers(stock_input, tmp_path):
    folder = copy_of(stock_input, tmp_path / "in")
    (folder / "tuning_targets.csv").unlink()
    (folder / "candidates" / "twin.yml").write_text("name: twin\nbased_on: omp_2010")
    (folder / "candidates" / "early.yml").write_text(
        "name: early\nbased_on: omp_2010\nseries: {west_cpue: {reference_years: 1960}}"
    )
    chain = Chain(folder, "trials", trial_runs=200)
    found = chain.table("trial_statistics", "trial = 'reference_set'").set_index(["candidate", "statistic", "species"])[
        "median"
    ]
    assert found["twin"].to_dict() == approx(found["omp_2010"].to_dict())
    assert "early is left out. It gives no first TAC." in " ".join(chain.table("trial_notes").message)

    runs = chain.table("trial_runs", "candidate = 'twin' and trial = 'reference_set' and year >= 2010")
    tacs, catches = (runs.pivot_table(name, "year", "run", how) for name, how in (("tac_t", "max"), ("catch_t", "sum")))
    assert found["twin", "mean_catch_t", "both"] == approx(catches.loc[2011:2020].mean().median())
    assert found["twin", "annual_variation_pct", "both"] == approx(
        100 * tacs.pct_change().abs().loc[2011:2020].mean().median()
    )
    assert catches.loc[2011:2015].to_numpy() == approx(tacs.loc[2011:2015].to_numpy())
    # The runs start from the fit, spread by its error.
    start = runs.query("year == 2011 and species == 'paradoxus'").spawning_biomass_t
    assert start.median() == approx(chain.table("assessment_fits").spawning_biomass_t[0], rel=0.05)
    assert 0.05 < start.std() / start.mean() < 0.3


def test_the_tuned_file_meets_its_target(trials, table, medians, tmp_path):
    tuned = table("from trial_candidates where tuned_from = 'omp_2010'").iloc[0]
    assert 0.48 < medians["omp_2010_tuned", "reference_set", "chance_below_limit", "paradoxus"] <= 0.5
    rule = described(
        tmp_path, (trials.output / "trials" / "omp_2010_tuned.yml").read_text(encoding="utf-8")
    ).procedure()
    assert [rule.parameter("a_t", 2020, name) for name in ("paradoxus", "capensis")] == [tuned.tuned_value, 40_000]


def test_tuning_one_species_keeps_the_others_schedule(tmp_path):
    text = with_value(
        "based_on: omp_2010\nparameters:\n  c_t: {2011: 50 000, 2015: 0}\n  w: 0", "new", "c_t", "capensis", 1e4
    )
    rule = described(tmp_path, text).procedure("tac")
    assert [rule.name, *(rule.parameter("c_t", 2013, name) for name in ("paradoxus", "capensis"))] == [
        "new",
        25_000,
        10_000,
    ]


def test_a_target_out_of_reach_is_named(stock_input, tmp_path):
    edit(folder := copy_of(stock_input, tmp_path / "in"), "tuning_targets", lambda t: t.assign(lower=190_000))
    (problem,) = Chain(folder, "trials", trial_runs=50).table("trials_have_results").problem
    assert problem.startswith("tuning_targets.csv, line 2: chance_below_limit of paradoxus is ")


def test_the_projected_bounds_assess_a_later_refresh(trials, table, stock_input, tmp_path):
    bounds = table("from projected_bounds").set_index(["check_name", "species", "year"])
    surveys = trials.query(
        "from trial_runs where candidate = 'omp_2010' and trial = 'reference_set' and year = 2020 and species = "
        "'capensis'",
        ".work/work",
    )
    own = bounds.loc["west_survey", "capensis", 2020]
    assert surveys.west_survey.between(own.lower_bound, own.upper_bound).mean() == approx(0.9, abs=0.01)

    run = table("from trial_examples where candidate = 'omp_2010' and trial = 'reference_set' and run = 1")
    assert (
        refresh_of(run, stock_input, tmp_path / "in", 2026)
        .table("exceptional_circumstances", "year = 2024 and check_name = 'west_cpue'")
        .status.tolist()
        == ["not assessed"] * 2
    )
    shutil.copy(trials.output / "trials" / "indicator_bounds.csv", tmp_path / "in")
    checks = Chain(tmp_path / "in").table(
        "exceptional_circumstances", "year between 2015 and 2024 and check_name similar to '(west|south).*'"
    )
    assert len(checks) == 10 * 2 * 6
    assert set(checks.status) == {"passed", "raised"}
    assert 0.75 < (checks.status == "passed").mean() < 1
