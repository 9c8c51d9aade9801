"""Levels that always or never catch, an index that contradicts its catches, and parameters at their bounds."""

import numpy as np
import pandas as pd
import pytest
import statsmodels.api as sm
import statsmodels.formula.api as smf
import yaml
from glm_cases import fishery
from stops import accepted, keys_to_set, names_in, stop_of
from support import reference

from hake_omp import UserError, standardise

MODEL = {"catch": "kg", "effort": "effort", "year": "year"}


def tactics():
    """A targeted tactic always catches. The other seldom does, and never in 2002."""
    data = fishery(rows=900).assign(tactic=lambda d: np.where(d.index % 4, "target", "other"))
    is_missed = (data.tactic == "other") & ((data.index % 3 > 0) | (data.year == 2002))
    return data.assign(kg=(data.rate * data.effort).mask(is_missed, 0))


def checks(result):
    return result.tables["fit_checks"].set_index("check_name").status


def test_a_level_that_seldom_catches_does_not_decide_the_index():
    data = tactics()
    result = standardise(data, MODEL | {"factors": ["tactic"], "family": "delta_lognormal"})
    positive = smf.ols("np.log(kg / effort) ~ C(year) + tactic", data[data.kg > 0]).fit()
    expected = np.exp(positive.predict(result.index.assign(tactic="target")))
    assert list(result.index.cpue) == pytest.approx(list(expected))
    assert result.tables["standard_conditions"].held_at.tolist() == ["level target"]
    assert (checks(result).index_agrees_with_catches, result.index.flag.notna().sum()) == ("passed", 0)

    set_aside = len(data.query("tactic == 'other' and year == 2002"))
    assert result.row_counts == f"Rows read: 900. In the fit: {900 - set_aside}. Left out: {set_aside}."
    assert (result.index.observations.sum(), result.index.rows_set_aside.sum()) == (900 - set_aside, set_aside)


def test_both_parts_are_predicted_at_the_same_vessel():
    data = fishery(rows=1200)
    data["kg"] = data.rate * data.effort * (np.random.default_rng(1).random(1200) < 0.9 - 0.04 * (data.vessel * 5 % 12))
    result = standardise(data, MODEL | {"factors": ["vessel"], "family": "delta_lognormal"})
    grid = result.index.assign(vessel=int(result.tables["standard_conditions"].held_at.item().split()[-1]))
    chance = smf.logit("I(1 * (kg > 0)) ~ C(year) + C(vessel)", data).fit(disp=0).predict(grid)
    rate = np.exp(smf.ols("np.log(kg / effort) ~ C(year) + C(vessel)", data[data.kg > 0]).fit().predict(grid))
    assert list(result.index.cpue) == pytest.approx(list(chance * rate))


def test_an_index_that_contradicts_its_catches_stops_and_is_not_ranked():
    keys = {"factors": ["tactic"], "standard": {"tactic": "other"}, "family": "delta_gamma", "compare": ["tweedie"]}
    data, model = tactics(), MODEL | keys | {"tweedie_power": 1.5}
    message = stop_of(data, model)
    assert names_in(message) == ["index_contradicts_catches:2002"]
    mended = standardise(data, model | keys_to_set(message, "To fit")).index
    family = sm.families.Tweedie(var_power=1.5)
    right = smf.glm("kg ~ C(year) + tactic", data, family=family, exposure=data.effort).fit()
    assert list(mended.cpue) == pytest.approx(list(right.predict(mended.assign(tactic="other"))), rel=1e-4)

    result = accepted(data, model)
    assert checks(result).index_agrees_with_catches == "failed"
    assert result.finding == "Do not use this index: it contradicts the catches of 2002."
    own, tweedie = result.tables["comparison"].itertuples()
    assert (np.isnan(own.aic), "contradicts the catches of 2002" in own.note, tweedie.delta_aic) == (True, True, 0)


@pytest.mark.parametrize("family", ["lognormal", "gamma", "poisson", "tweedie"])
def test_every_family_checks_its_index_against_the_catches(family):
    """Depth explains nearly all of the catch, and 2003 fished so deep that its index is thousands of times too high."""
    data = fishery(rows=600).assign(metres=lambda d: d.bycatch.clip(upper=2) + 9 * (d.year == 2003))
    data["kg"] = data.rate * data.effort * np.exp(-data.bycatch.clip(upper=2))
    keys = {"covariates": ["metres"], "family": family} | ({"tweedie_power": 1.5} if family == "tweedie" else {})
    assert "index_contradicts_catches:2003" in names_in(stop_of(data, MODEL | keys))


@pytest.mark.parametrize(
    ("family", "words"),
    [("tweedie", "power is at its lower bound of 1.01"), ("negative_binomial", "α is at its lower bound")],
)
def test_a_parameter_at_its_bound_is_reported(family, words):
    rng = np.random.default_rng(0)
    counts = rng.poisson(2, 300) if family == "tweedie" else rng.binomial(4, 0.5, 300)
    result = standardise(
        pd.DataFrame({"year": np.arange(300) % 3, "kg": counts, "effort": 1}), MODEL | {"family": family}
    )
    assert [notice for notice in result.notices if words in notice]
    assert not result.tables["statistics"].converged.item()
    assert words in result.tables["comparison"].note.item()


def test_a_run_with_no_catch_fails():
    with pytest.raises(UserError, match="There is no row with catch"):
        standardise(tactics().assign(kg=0), MODEL | {"family": "delta_gamma"})


@pytest.mark.parametrize("family", ["delta_lognormal", "delta_gamma"])
def test_south_african_swordfish(family):
    folder = reference("real/sa_swordfish_longline")
    model = yaml.safe_load((folder / "model.yml").read_text()) | {"family": family, "compare": ["tweedie"]}
    result = standardise(folder / "sets.csv", model)
    own, tweedie = result.tables["comparison"].slope_pct
    assert ((result.index.cpue > 0).all(), own < 0, own) == (True, True, pytest.approx(tweedie, abs=2))
    assert result.tables["statistics"].observations.item() + result.rows_left_out == 5249
    assert result.index.flag.isna().all()


@pytest.mark.parametrize("species", ["pop_kg", "longspine_kg"])
def test_a_real_trawl_logbook_with_a_steep_effect_of_depth_is_fitted(species):
    model = {"catch": species, "effort": "duration_min", "date": "date", "factors": ["month"], "family": "delta_gamma"}
    keys = {"splines": {"depth_m": 4}, "standard": {"depth_m": 400}, "max_reject_share": 0.01}
    result = standardise(reference("real/bc_trawl_logbook/tows.csv"), model | keys)
    assert (result.index.cpue[result.index.nominal > 0] > 0).all()
