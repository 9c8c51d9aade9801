"""The closed loop, its statistics, tuning, and the bounds that it hands to the refresh."""

import re
import shutil

import numpy as np
import pandas as pd
import pytest
from own_procedures import SOFT_FLOOR, described
from support import copy_of, edit

from hake_omp.extras.trials import STANDING
from hake_omp.extras.trials.closed_loop import recruit_factors
from hake_omp.extras.trials.tuning import with_value
from hake_omp.lib.dbt_files.project import read_seed
from verification.chain import Chain
from verification.real_trials import joint_by_hand, thresholds_of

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
    assert names == {
        ".work",
        ".written",
        ".gitattributes",
        ".gitignore",
        "trials.duckdb",
        "trials.html",
        "trials",
        "STATUS_trials.txt",
    }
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


def test_a_rule_that_takes_too_much_depletes_the_stock(medians, table):
    greedy, cautious = (medians[name, "reference_set"] for name in ("constant_190000", "cautious"))
    # No rule can undo the chance that the stock is below its limit already.
    now = table("from limit_status where is_reference_set").chance_below_limit.item()
    assert greedy["chance_below_limit", "paradoxus"] > 0.95
    assert now <= cautious["chance_below_limit", "paradoxus"] < now + 0.05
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
    assert 0.68 < medians["omp_2010_tuned", "reference_set", "chance_below_limit", "paradoxus"] <= 0.7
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


def test_a_target_out_of_reach_costs_only_its_candidate_and_no_fishing_can_be_tried(plain_stock):
    (plain_stock / "candidates").mkdir(exist_ok=True)
    (plain_stock / "candidates" / "closed.yml").write_text(
        "name: closed\nbased_on: omp_2010\nparameters: {max_tac_t: 0}"
    )
    (plain_stock / "candidates" / "none.yml").write_text("name: none\nbased_on: omp_2010\nformula: {total: {tac_t: 0}}")
    (plain_stock / "candidates" / "capped.yml").write_text("name: capped\nbased_on: omp_2010")
    (plain_stock / "tuning_targets.csv").write_text(
        "candidate,parameter,lower,upper,statistic,species,target\n"
        "omp_2010,max_tac_t,20000,30000,mean_catch_t,both,60000\ncapped,max_tac_t,20000,90000,mean_catch_t,both,60000\n"
    )
    chain = Chain(plain_stock, "trials", trial_runs=100)
    assert [len(chain.table(test)) for test in ("trials_have_results", "tuning_meets_its_target")] == [0, 0]
    (note,) = chain.table("trial_notes", "kind = 'target_out_of_reach'").message
    assert note.startswith("tuning_targets.csv, line 2: omp_2010_tuned is left out.")
    reached = re.search(r"is (\S+) at 20000 and (\S+) at 30000", note).groups()
    assert list(map(float, reached)) == approx([20_000, 30_000], rel=0.01)
    found = chain.table("trial_statistics", "trial = 'reference_set'").set_index(["statistic", "species", "candidate"])
    catches = found["median"].sort_index()["mean_catch_t", "both"]
    assert list(catches[["closed", "none", "capped_tuned"]]) == approx([0, 0, 60_000], abs=20)
    # A stock that is below its limit now has been below it at least once.
    now = chain.table("limit_status", "is_reference_set").chance_below_limit.item()
    assert found["median"].sort_index()["chance_below_limit", "paradoxus"].min() >= now > 0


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
    assert checks.bounds_source.str.startswith("SIMULATED trials, run trials_").all()

    joint = (
        Chain(tmp_path / "in").table("exceptional_circumstances", "check_name = 'joint_indicator'").set_index("year")
    )
    values = Chain(tmp_path / "in").table("indicators", "check_name similar to '.*_(cpue|survey)'").assign(run=1)
    assert joint.observed[2020] == approx(joint_by_hand(values, bounds.reset_index())[2020].item())


def test_the_joint_indicator_fires_in_about_one_normal_year_in_twenty_and_more_when_k_falls(trials, table):
    values = trials.query(
        "from trial_indicators where trial = 'reference_set' and not sets_threshold "
        "and check_name similar to '.*_(cpue|survey)'",
        ".work/work",
    )
    bounds, power = table("from projected_bounds"), table("from alarm_power").set_index(["trial", "year"]).joint_rate
    years = list(power["reference_set"].index)
    by_hand = (joint_by_hand(values, bounds)[years] > thresholds_of(bounds)[years]).mean()
    assert list(power["reference_set"]) == approx(list(by_hand))
    assert 0.03 < by_hand.mean() < 0.07
    assert power["lower_k", 2030] > 0.2


def test_combined_cpue_is_west_plus_south(table):
    runs = table("from trial_examples where year > 2010")
    assert list(runs.combined_cpue) == approx(list(runs.west_cpue + runs.south_cpue))


def test_the_new_robustness_trials_do_what_they_say(table):
    runs = table(
        "from trial_examples where candidate = 'constant_190000' and run = 1 and year = 2015 and species = 'capensis'"
    )
    runs = runs.set_index("trial")
    assert runs.west_survey["other_survey_vessel"] / runs.west_survey["reference_set"] == approx(1.25)
    assert runs.west_cpue["no_surveys_and_creep"] / runs.west_cpue["reference_set"] == approx(1.02**5)
    assert np.isnan(runs.west_survey["no_surveys_and_creep"])
    logs = np.log(recruit_factors(np.random.default_rng(0).standard_normal((2, 100_000)), 0.25, 0.5))
    assert [np.corrcoef(logs)[0, 1], logs[1].std(), np.exp(logs).mean()] == approx([0.5, 0.25, 1], abs=0.01)


@pytest.fixture
def plain_stock(stock_input, tmp_path):
    """The simulated stock with no candidates."""
    folder = copy_of(stock_input, tmp_path / "in")
    (folder / "tuning_targets.csv").unlink()
    for path in (folder / "candidates").iterdir():
        path.unlink()
    return folder


def test_pooled_statistics_follow_from_each_models_runs_and_weights(plain_stock):
    (plain_stock / "operating_models.csv").write_text(
        "operating_model,species,steepness,depletion,depletion_year,has_every_split,model_set,weight\n"
        + "".join(
            f"{name},{species},{steepness},{depletion},2008,false,reference_set,{weight}\n"
            for name, steepness, weight in (("base", "", 3), ("low", 0.7, 1))
            for species, depletion in (("paradoxus", 0.25), ("capensis", 0.6))
        )
    )
    chain = Chain(plain_stock, "trials", trial_runs=200)
    risk = "trial = 'reference_set' and statistic = 'chance_below_limit' and species = 'paradoxus'"
    pooled, models = chain.table("trial_statistics", risk), chain.table("trial_statistics_by_model", risk)
    runs = chain.table("trial_runs", "trial = 'reference_set' and species = 'paradoxus' and year >= 2011")
    is_below = runs.groupby(["operating_model", "run"], observed=True).b_over_limit.min() < 1
    assert list(models.runs) == [150, 50]
    assert list(models["median"]) == approx(list(is_below.groupby("operating_model").mean()))
    assert list(pooled[["median", "lowest_model_median", "highest_model_median"]].iloc[0]) == approx(
        [is_below.mean(), models["median"].min(), models["median"].max()]
    )


def test_each_set_of_models_has_the_reference_sets_biology():
    models = read_seed("operating_models").fillna(0)
    biology = {
        name: sorted(zip(own.species, own.natural_mortality, own.steepness, own.weight, strict=True))
        for name, own in models.groupby("model_set")
    }
    assert biology["more_depleted"] == biology["less_depleted"] == biology["reference_set"]
    assert models.query("model_set == 'reference_set'").groupby("species").depletion.nunique().tolist() == [1, 1]


def test_a_breach_of_the_limit_and_catches_that_disagree_are_raised(plain_stock):
    def halved(column):
        return lambda t: t.assign(
            **{column: t[column].mask((t.species == "paradoxus") & (t.year > 2007), t[column] / 2)}
        )

    edit(plain_stock, "cpue_indices", halved("cpue_kg_per_min"))
    edit(plain_stock, "survey_indices", halved("biomass_t"))
    edit(plain_stock, "annual_catches", lambda t: t.assign(catch_t=t.catch_t.mask(t.year > 2005, 0.65 * t.catch_t)))
    notes = Chain(plain_stock, "trials", trial_runs=100).table("trial_notes", "is_serious").set_index("kind").message
    assert notes.index[0] == "limit_breach"
    assert re.search(r"is breached. There is a \d+% chance", notes["limit_breach"])
    assert re.search(r"differs from the catches of catch_history in .*2009.*, by up to -35%", notes["catches_disagree"])


def test_an_own_formula_is_tried_and_tuned_early_data_are_refused_and_a_schedule_keeps_its_shape(plain_stock, tmp_path):
    (plain_stock / "candidates" / "soft_floor.yml").write_text(SOFT_FLOOR)
    (plain_stock / "candidates" / "early.yml").write_text(
        "name: early\nbased_on: omp_2010\nseries: {west_cpue: {lag_years: 1}}"
    )
    (plain_stock / "tuning_targets.csv").write_text(
        "candidate,parameter,parameter_species,lower,upper,statistic,species,target\n"
        "soft_floor,j0,paradoxus,0,0.6,chance_below_limit,paradoxus,0.7\n"
        "omp_2010,target,paradoxus,-0.1,0.1,chance_below_limit,paradoxus,0.7\n"
    )
    chain = Chain(plain_stock, "trials", trial_runs=100)
    assert chain.table("trials_have_results").empty
    candidates = chain.table("trial_candidates").set_index("candidate")
    assert "That is not known when the TAC is set" in candidates.failure["early"]
    assert "unconstrained_t = b_t * (level - j0)" in list(candidates.rule_in_words["soft_floor_tuned"])
    tuned = described(tmp_path, candidates.tuned_file["omp_2010_tuned"]).procedure("tac")
    targets = [tuned.parameter("target", year, "paradoxus") for year in (2015, 2018)]
    assert targets == approx([candidates.tuned_value["omp_2010_tuned"], 0])

    runs = chain.table("trial_examples", "candidate = 'soft_floor' and trial = 'reference_set' and run = 1")
    asked = {"procedure": plain_stock / "candidates" / "soft_floor.yml"}
    refresh = refresh_of(runs, plain_stock, tmp_path / "later", 2020, **asked)
    assert refresh.row("tac_recommendation").tac_t == runs.query("year == 2020").tac_t.max()


def test_an_age_above_the_oldest_is_named(plain_stock):
    read_seed("stock_biology").assign(selected_age=20).to_csv(plain_stock / "stock_biology.csv", index=False)
    assert "selected_age of capensis is 20, but its max_age is 15" in " ".join(
        Chain(plain_stock, "trials").table("trial_faults").problem
    )


def raised(chain):
    return chain.table(
        "exceptional_circumstances",
        "status = 'raised' and check_name != 'joint_indicator' and bounds_kind = 'table_e1'",
    )


def test_no_choice_of_bounds_or_procedure_hides_an_alarm(trials, worked, worked_input):
    count = len(worked.query("from exceptional_circumstances where status = 'raised'"))
    assert count == 5
    (worked_input / "procedure.yml").write_text("name: capped\nbased_on: omp_2010\nparameters: {max_tac_t: 500000}")
    shutil.copy(trials.output / "trials" / "indicator_bounds.csv", worked_input)
    chain = Chain(worked_input)
    assert "has bounds from a SIMULATED stock" in chain.stops()[0]

    chain.change("update raw.indicator_bounds set is_demo = false, run_id = 'trials_1'", "indicator_bounds")
    assert list(raised(chain).bounds_source) == ["Table E1, projected under OMP-2010"] * count

    own = (
        "is_demo = null, run_id = null, procedure = null, joint_threshold = null, lower_bound = -1e9, upper_bound = 1e9"
    )
    chain.change(f"update raw.indicator_bounds set {own}", "indicator_bounds")
    assert 'capensis west_cpue 2011 (from "raised" to "passed"' in " ".join(chain.table("bounds_findings").description)
