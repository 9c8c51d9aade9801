"""The age-structured model and its fit."""

import re

import numpy as np
import pandas as pd
import pytest
from support import copy_of, edit, reference

from hake_omp.extras.trials.assessment import Problem, fit
from hake_omp.extras.trials.index_errors import Series
from hake_omp.extras.trials.population import Stock
from hake_omp.lib.dbt_files.project import read_seed
from hake_omp.lib.errors import UserError
from verification.chain import Chain
from verification.real_stock import write_real_stock
from verification.stocks import equilibria, planted_errors, write_base_only

RULES = read_seed("trial_rules").to_dict("records")[0]


def cpue(years, values):
    return Series("cpue", ("cpue", "fish", "west", None), np.array(years), np.array(values), np.zeros(len(years)), True)


def test_haddons_published_fit_and_series():
    folder = reference("real/haddon_aspm")
    at_age, data, series = (pd.read_csv(folder / f"{name}.csv") for name in ("at_age", "series", "expected_series"))
    expected = pd.read_csv(folder / "expected.csv").set_index("name").value
    stock = Stock.from_table(
        at_age.eval("catch_weight_t = weight_kg / 1000\nspawning_weight_t = catch_weight_t * maturity").assign(
            mortality=expected.natural_mortality_input, steepness=expected.steepness_input, survey_selectivity=0
        )
    )
    rules = RULES | {"recruitment_sd": 0, "catch_cv": 1e-4, "min_cpue_sd": 0}
    problem = Problem(stock, 1986, data.catch.to_numpy(), [cpue(data.year, data.cpue)], None, None, rules)
    found = fit(problem)
    history = problem.history(found.parameters[:, None])

    assert found.failure is None
    assert [np.log(history.recruits[0, 0]), found.sds[0], found.negative_log_likelihood] == pytest.approx(
        list(expected[["ln_r0", "sigma", "negative_log_likelihood"]]), abs=1e-4
    )
    assert history.spawning_t[:, 0] == pytest.approx(series.spawning_biomass_t.to_numpy(), rel=1e-4)
    assert history.exploitable_t[:, 0] == pytest.approx(series.exploitable_biomass_t.to_numpy(), rel=1e-4)
    predicted = data.cpue / np.exp(problem.series[0].errors(history, 1986, 1)[1][:, 0])
    assert predicted.to_numpy() == pytest.approx(series.predicted_cpue[1:].to_numpy(), abs=1e-4)
    assert history.harvest_rates[:, 0] == pytest.approx(series.harvest_rate[1:].to_numpy(), abs=5e-4)


def test_the_real_base_fit_is_near_the_2008_assessment(tmp_path):
    write_base_only(write_real_stock(reference(""), tmp_path), {"paradoxus": 0.146, "capensis": 0.574})
    fits = Chain(tmp_path, "trials").table("assessment_fits")
    assert list(fits.k_t) == pytest.approx([1_821_000, 871_000], rel=0.25)
    assert list(fits.msy_t) == pytest.approx([113_500, 86_000], rel=0.1)


def test_a_planted_stock_is_recovered():
    assert planted_errors(1).query("species == 'paradoxus'").error_pct.abs().max() < 20


@pytest.mark.parametrize("species", ["paradoxus", "capensis"])
def test_no_catch_gives_k_and_the_msy_rate_gives_msy(species):
    assert equilibria(species) == pytest.approx((1, 1))


def test_the_autocorrelation_uses_only_successive_years():
    years, residuals = [1, 2, 3, 7, 8, 20], np.array([1, 1, 0.5, -1, -1, 1.0])
    found = cpue(years, np.ones(6)).autocorrelation(residuals, RULES | {"min_rho_pairs": 3})
    assert found == (pytest.approx(min(0.9, (2.5 / 3) / (5.25 / 6))), False)
    assert cpue(years, np.ones(6)).autocorrelation(residuals, RULES) == (0.5, True)


def test_a_fit_that_fails_is_named_and_never_used(stock_input, tmp_path):
    """With no prior, a capensis index that only rises says that the catches did nothing, and K has no end."""
    folder = copy_of_stock(stock_input, tmp_path)
    edit(
        folder, "cpue_indices", lambda t: t.assign(cpue_kg_per_min=t.cpue_kg_per_min.where(t.species == "paradoxus", 5))
    )
    edit(folder, "survey_indices", lambda t: t[t.species == "paradoxus"])
    with (folder / "operating_models.csv").open("a") as file:
        file.write("free,paradoxus,0.25,2008,false\nfree,capensis,,,false\n")
    chain = Chain(folder, "trials", trial_runs=20)
    failed = chain.table("assessment_fits", "not converged")
    assert failed[["operating_model", "species"]].to_numpy().tolist() == [["free", "capensis"]]
    assert failed.k_t.isna().all()
    assert set(chain.table("trial_examples").operating_model) == {"base"}
    assert "The fit of capensis in free failed" in " ".join(chain.table("trial_notes").message)


def copy_of_stock(stock_input, tmp_path):
    folder = copy_of(stock_input, tmp_path / "in")
    (folder / "tuning_targets.csv").unlink()
    return folder


def scaled(factor, rows):
    return lambda t: t.assign(catch_t=t.catch_t.mask(t.eval(rows), t.catch_t * factor))


@pytest.mark.parametrize(
    ("table", "change", "message"),
    [
        (
            "annual_catches",
            lambda t: t.query("not (year in (1961, 1975) and species == 'capensis')"),
            "no capensis catch for 1961, 1975",
        ),
        (
            "annual_catches",
            scaled(0.001, "year > 0"),
            r"The largest \w+ catch in annual_catches is \d+\.\d+\. Is catch_t in tonnes",
        ),
        ("annual_catches", scaled(1000, "year > 0"), "Is catch_t in tonnes"),
        (
            "annual_catches",
            scaled(0.001, "year == 1970"),
            r"annual_catches.csv, line 22: the paradoxus catch goes from .* in 1970",
        ),
        ("annual_catches", scaled(2.205, "year > 0"), "but catch_history has"),
        ("annual_catches", lambda t: t.query("year > 1990"), "must cover 1978, which is the first year of the indices"),
        ("catch_history", lambda t: t.assign(tac_t=None), "catch_history has no tac_t"),
        ("operating_models", lambda t: t.assign(operating_model="mine"), "no row for paradoxus in base"),
        ("operating_models", lambda t: t.assign(depletion_year=2030), "must cover 2030"),
    ],
)
def test_a_fault_in_the_inputs_is_named(stock_input, tmp_path, table, change, message):
    edit(folder := copy_of_stock(stock_input, tmp_path), table, change)
    chain = Chain(folder, "trials")
    assert re.search(message, "\n".join(chain.table("trials_can_be_run").problem))
    assert chain.table("assessment_fits").empty


def test_histories_share_their_blank_rows_and_the_last_catch_can_come_from_its_tac(stock_input, tmp_path):
    folder = copy_of_stock(stock_input, tmp_path)
    edit(
        folder,
        "annual_catches",
        lambda t: pd.concat([t.query("year < 2009"), t.query("year == 1960").assign(split="other", catch_t=50_000)]),
    )
    edit(
        folder,
        "catch_history",
        lambda t: t.assign(paradoxus_t=[1e5, 9e4, None], capensis_t=[3e4, 3e4, None], tac_t=128_000),
    )
    chain = Chain(folder, "trials")
    catches = chain.table("trial_catches", "species = 'paradoxus'").pivot(
        index="year", columns="split", values="catch_t"
    )
    assert list(catches.index[catches.shared != catches.other]) == [1960]
    assert list(catches.shared[[2009, 2010]]) == [90_000, 96_000]


def test_two_candidates_cannot_share_a_name(stock_input, tmp_path):
    folder = copy_of_stock(stock_input, tmp_path)
    (folder / "candidates" / "second.yml").write_text("name: cautious\nbased_on: omp_2006")
    with pytest.raises(UserError, match=r"which candidates/cautious\.yml has too"):
        Chain(folder, "trials")
