"""Random intercepts, against the answers of lme4 1.1.31 and glmmTMB 1.1.5 that random_effects/make.R recorded."""

import re
from functools import cache
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from scipy.special import expit
from stops import accepted

from hake_omp import UserError, standardise

approx = pytest.approx
FOLDER = Path(__file__).with_name("random_effects")
SHOTS, ANSWERS = (pd.read_csv(FOLDER / name) for name in ("simulated_shots.csv", "answers.csv"))
SIZES = np.array([1, 2, 3, 4])
PLAIN = {"catch": "mass", "effort": "effort", "year": "year", "simulated": True}
MODEL = PLAIN | {
    "factors": ["zone"],
    "covariates": ["depth"],
    "standard": {"depth": 0},
    "random": ["vessel", "year:zone"],
    "strata": [{"zone": zone, "size": int(size)} for zone, size in zip("abcd", SIZES, strict=True)],
}
CATCHES = {"lognormal": "mass", "gamma": "mass", "negative_binomial": "count", "tweedie": "patchy"}


def r(model, quantity):
    return ANSWERS.query("model == @model and quantity == @quantity").set_index("name").value


def over_zones(rates):
    return list(rates.to_numpy().reshape(-1, 4) @ SIZES / SIZES.sum())


@cache
def fitted(family):
    return standardise(SHOTS, MODEL | {"family": family, "catch": CATCHES.get(family, "patchy")})


def sds(result):
    return result.tables["variance_components"].set_index("term").sd


@pytest.mark.parametrize("family", CATCHES)
def test_year_effects_errors_variances_and_index_match_r(family):
    result, tolerance = fitted(family), 1e-4 if family == "lognormal" else 1e-3
    for quantity in ("year_effect", "year_effect_se"):
        assert list(result.index[quantity][1:]) == approx(list(r(family, quantity)), abs=tolerance)
    assert sds(result).to_dict() == approx(r(family, "sd").to_dict(), abs=tolerance)
    assert list(result.index.cpue) == approx(over_zones(np.exp(r(family, "linear"))), rel=tolerance)


@pytest.mark.parametrize("family", CATCHES)
def test_aic_is_of_the_full_likelihood_and_never_of_reml(family):
    expected = r(family, "log_likelihood").item() - (np.log(SHOTS.mass).sum() if family == "lognormal" else 0)
    # Five years, three more zones, depth, two variances and the dispersion; and a Tweedie's power.
    parameters = 13 if family == "tweedie" else 12
    tables = fitted(family).tables
    assert tables["comparison"].aic.item() == approx(2 * (parameters - expected), abs=1e-3)
    assert tables["statistics"].aic.isna().all()
    assert list(tables["steps"].dropna(subset="aic").term) == ["year", "zone", "depth"]


def test_a_delta_model_is_the_product_of_two_mixed_models():
    result = fitted("delta_gamma")
    rates = expit(r("presence", "linear")) * np.exp(r("positive", "linear"))
    assert list(result.index.cpue) == approx(over_zones(rates), rel=1e-3)
    for part, found in result.tables["variance_components"].groupby("part"):
        assert found.set_index("term").sd.to_dict() == approx(r(part, "sd").to_dict(), abs=1e-3)
    both = r("presence", "log_likelihood").item() + r("positive", "log_likelihood").item()
    assert result.tables["comparison"].log_likelihood.item() == approx(both, abs=1e-3)


def test_presence_terms_choose_the_random_terms_of_the_chance_of_a_catch():
    keys = {"family": "delta_lognormal", "catch": "patchy", "presence_terms": ["vessel"]}
    components = standardise(SHOTS, MODEL | keys).tables["variance_components"]
    assert list(components.query("part == 'presence'").term) == ["vessel"]


def test_a_quasi_poisson_does_not_depend_on_the_unit_of_the_catch():
    model = MODEL | {"family": "poisson", "catch": "patchy"}
    kg, grams = standardise(SHOTS, model), standardise(SHOTS.assign(patchy=1000 * SHOTS.patchy), model)
    assert list(grams.index.cpue) == approx(list(1000 * kg.index.cpue), rel=1e-3)
    assert list(grams.index.log_se) == approx(list(kg.index.log_se), rel=1e-3)
    assert list(sds(grams)) == approx(list(sds(kg) * [1, 1, np.sqrt(1000)]), rel=1e-3)
    # The Tweedie's power is near 1.3, so the two should nearly agree.
    assert list(kg.index.relative) == approx(list(fitted("tweedie").index.relative), rel=0.05)


@pytest.mark.parametrize("weighted", [False, True])
def test_the_errors_of_an_empty_cell_are_those_of_kriging(weighted):
    """Zone b has no rows in 2003. The prediction and its variance are written out from the rows' covariance."""
    result = standardise(SHOTS, MODEL | {"strata": [{"zone": "b", "size": 1}], "weight_by_effort": weighted})
    variances, cells = sds(result) ** 2, SHOTS.year.astype(str) + SHOTS.zone
    x = np.column_stack([pd.get_dummies(SHOTS.year), pd.get_dummies(SHOTS.zone, drop_first=True), SHOTS.depth])
    covariance = np.diag(variances["residual"] / (SHOTS.effort if weighted else np.ones(len(SHOTS))))
    for term, levels in (("vessel", SHOTS.vessel.to_numpy()), ("year:zone", cells.to_numpy())):
        covariance += variances[term] * (levels[:, None] == levels)
    weights = np.linalg.solve(covariance, x.astype(float))
    of_effects = np.linalg.inv(x.astype(float).T @ weights)
    cell = np.array([0, 0, 1, 0, 0, 1, 0, 0, 0])
    found = result.index.set_index("year").loc[2003]
    assert np.log(found.cpue) == approx(cell @ of_effects @ weights.T @ np.log(SHOTS.mass / SHOTS.effort))
    assert found.log_se**2 == approx(cell @ of_effects @ cell + variances["year:zone"])
    assert found.log_se == result.index.log_se.max()
    assert any("year:zone has no rows in 1 of its cells (2003 : b)" in notice for notice in result.notices)


@pytest.mark.parametrize("family", ["lognormal", "gamma"])
def test_a_variance_that_falls_to_zero_is_named_and_changes_nothing(family):
    twins = pd.concat([SHOTS.assign(crew=crew) for crew in "xyz"])
    found = standardise(twins, PLAIN | {"family": family, "random": ["crew"]})
    assert (sds(found)["crew"], "The variance of crew fell to zero" in " ".join(found.notices)) == (0, True)
    assert list(found.index.cpue) == approx(list(accepted(twins, PLAIN | {"family": family}).index.cpue))


@pytest.mark.parametrize(
    ("keys", "reason"),
    [
        ({"factors": ["vessel"], "random": ["owner"]}, "the fixed terms already give each of its levels an effect"),
        ({"random": ["vessel", "owner:vessel"]}, "it groups the rows just as vessel does"),
        ({"random": ["shot"]}, "each of its levels has only one row"),
        ({"random": ["fleet"]}, "it has only one level"),
    ],
)
def test_a_variance_that_the_data_cannot_show_is_blank_and_named(keys, reason):
    result = standardise(SHOTS.assign(owner=SHOTS.vessel < "v06", shot=SHOTS.index, fleet="a"), PLAIN | keys)
    assert np.isnan(sds(result)[keys["random"][-1]])
    assert f"cannot be estimated, because {reason}" in " ".join(result.notices)


def test_a_term_under_random_is_not_also_fixed_and_a_standard_level_brings_it_into_the_index():
    both = standardise(SHOTS, MODEL | {"factors": ["zone", "vessel"], "interactions": ["zone:year"]})
    assert list(both.index.cpue) == approx(list(fitted("lognormal").index.cpue))
    held = standardise(SHOTS, MODEL | {"standard": {"depth": 0, "vessel": "v03"}})
    effect = both.tables["coefficients"].set_index("level").estimate["v03"]
    assert list(held.index.cpue) == approx(list(both.index.cpue * np.exp(effect)))


def test_without_strata_an_interaction_with_year_is_held_at_zero():
    result = standardise(SHOTS, {key: value for key, value in MODEL.items() if key != "strata"})
    assert list(np.log(result.index.cpue / result.index.cpue[0])[1:]) == approx(
        list(r("lognormal", "year_effect")), abs=1e-4
    )
    assert result.tables["standard_conditions"].set_index("term").held_at["year:zone"] == "zero"


def test_the_plots_checks_and_influence_include_the_random_terms(tmp_path):
    result = standardise(SHOTS, MODEL | {"vessel": "vessel", "family": "gamma", "compare": ["lognormal"]}, tmp_path)
    assert list(result.tables["steps"].term) == ["year", "zone", "depth", "vessel", "year:zone"]
    effects = result.tables["coefficients"].query("term == 'vessel'").set_index("level").estimate[SHOTS.vessel]
    expected = np.exp((effects - effects.mean()).groupby(SHOTS.year.to_numpy()).mean())
    assert list(result.tables["influence"].query("term == 'vessel'").influence) == approx(list(expected))
    checks = result.tables["fit_checks"].set_index("check_name").status
    assert set(checks[["residuals_are_symmetric", "index_agrees_with_catches", "years_share_vessels"]]) == {"passed"}
    assert list(result.tables["comparison"].delta_aic > 0) == [False, True]
    assert {"variance_components.csv", "effect_and_distribution_of_vessel.svg"} <= {p.name for p in tmp_path.rglob("*")}
    assert "<h2>Random effects</h2>" in (tmp_path / "report.html").read_text(encoding="utf-8")


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        ({"random": ["year"]}, "random: year cannot be random"),
        ({"random": ["depth"]}, "random: depth is a covariate"),
        ({"random": ["(1|vessel)"]}, "random: (1|vessel) cannot be read"),
        ({"random": ["year:zone", "zone:year"]}, "random: zone:year is listed twice"),
        ({"random": ["vesel"]}, "named by random in the model, is missing. The nearest header is 'vessel'"),
        ({"interactions": ["vessel:zone"]}, "interactions: vessel:zone is fixed, but vessel is not a fixed factor"),
    ],
)
def test_a_mistake_in_random_is_named(keys, message):
    with pytest.raises(UserError, match=re.escape(message)):
        standardise(SHOTS, MODEL | keys)


@pytest.mark.parametrize("family", ["gamma", "tweedie"])
def test_method_ml_reaches_the_likelihood_of_glmmtmbs_default(family):
    result = standardise(SHOTS, MODEL | {"family": family, "catch": CATCHES[family], "method": "ml"})
    statistics = result.tables["statistics"].iloc[0]
    assert (statistics.method, statistics.log_likelihood) == (
        "ml",
        approx(r(family, "log_likelihood").item(), abs=1e-3),
    )
    assert sds(result)["vessel"] < sds(fitted(family))["vessel"]
