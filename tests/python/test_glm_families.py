"""The other error families, against statsmodels' formula interface."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
import statsmodels.api as sm
import statsmodels.formula.api as smf
from glm_cases import fishery

from hake_omp.lib import glm
from hake_omp.lib.errors import UserError
from hake_omp.lib.glm.families import fit_family

MODEL = glm.Model(
    responses=("rate",),
    time="year",
    terms=("year", "zone", "bycatch", "year:zone"),
    covariates=("bycatch",),
    standard={"zone": "a", "bycatch": "mean"},
)
TERMS = "C(year) * zone + bycatch"


def catches(zero_share=0.2):
    data = fishery(rows=900)
    is_caught = np.random.default_rng(1).random(len(data)) >= zero_share
    data["catch"] = np.ceil(data.rate * data.effort) * is_caught
    return data.assign(rate=data.catch / data.effort, caught=is_caught.astype(int))


def standard(data):
    return pd.DataFrame({"year": range(2000, 2006), "zone": "a", "bycatch": data.bycatch.mean()})


def fitted(data, family, model=MODEL):
    return fit_family(model, data, family, "catch", "effort")


@pytest.mark.parametrize("family", ["gamma", "poisson", "negative_binomial"])
def test_a_log_link_family_matches_statsmodels(family):
    data = catches(zero_share=0 if family == "gamma" else 0.2)
    found, formula = fitted(data, family), f"catch ~ {TERMS}"
    if family == "negative_binomial":
        joint = smf.negativebinomial(formula, data, exposure=data.effort).fit(disp=0, maxiter=500, gtol=1e-6)
        assert found.statistics["alpha"] == pytest.approx(joint.params["alpha"], rel=1e-4)
        errors, scale = sm.families.NegativeBinomial(alpha=joint.params["alpha"]), 1.0
    else:
        errors, scale = sm.families.Gamma(sm.families.links.Log()) if family == "gamma" else sm.families.Poisson(), "X2"
    other = smf.glm(formula, data, family=errors, exposure=data.effort).fit(scale=scale, tol=1e-12)
    expected = other.get_prediction(standard(data), exposure=np.ones(6))

    table = found.index.with_intervals()
    assert list(table.value) == pytest.approx(expected.predicted_mean, rel=1e-5)
    assert list(table.log_se) == pytest.approx(expected.se_mean / expected.predicted_mean, rel=1e-4)
    assert list(found.main.residuals) == pytest.approx(list(other.resid_deviance), abs=1e-3)
    slope = found.parts["rate"].coefficient_table().set_index("term").loc["bycatch"]
    assert (slope.estimate, slope.se) == pytest.approx((other.params.bycatch, other.bse.bycatch), rel=1e-4)


def test_the_delta_lognormal_is_the_product_of_its_parts():
    data = catches()
    presence = smf.glm(f"caught ~ {TERMS}", data, family=sm.families.Binomial()).fit().get_prediction(standard(data))
    positive = smf.ols(f"np.log(rate) ~ {TERMS}", data[data.catch > 0]).fit().get_prediction(standard(data))
    found = fitted(data, "delta_lognormal")
    table = found.index.with_intervals()
    assert list(table.value) == pytest.approx(presence.predicted_mean * np.exp(positive.predicted_mean))
    assert list(table.log_se) == pytest.approx(
        np.hypot(presence.se_mean / presence.predicted_mean, positive.se_mean), rel=1e-4
    )
    assert (found.residuals.mean(), found.residuals.std()) == pytest.approx((0, 1), abs=0.1)
    assert found.residuals[data.catch == 0].max() < 0


def test_the_chance_of_a_catch_can_depend_on_time_alone():
    data = catches()
    positive = smf.ols(f"np.log(rate) ~ {TERMS}", data[data.catch > 0]).fit().predict(standard(data))
    found = fit_family(MODEL, data, "delta_lognormal", "catch", "effort", presence_terms=("year",))
    assert list(found.index.series()) == pytest.approx(data.groupby("year").caught.mean().to_numpy() * np.exp(positive))


def test_without_zeros_the_delta_lognormal_is_the_lognormal():
    data = catches(zero_share=0)
    expected = np.exp(smf.ols(f"np.log(rate) ~ {TERMS}", data).fit().predict(standard(data)))
    for family in ("lognormal", "delta_lognormal"):
        assert list(fitted(data, family).index.series()) == pytest.approx(list(expected))


def test_the_gamma_refuses_zeros_unless_they_are_dropped():
    data = catches()
    with pytest.raises(UserError, match="gamma distribution has no zeros"):
        fitted(data, "gamma")
    assert fitted(data, "gamma", replace(MODEL, drops_zeros=True)).statistics["observations"] == data.caught.sum()


@pytest.mark.parametrize(
    ("family", "catch", "message"),
    [
        ("poisson", 0, "year has no catch in 1 of its levels (2003)"),
        ("delta_lognormal", 0, "year has no catch in 1 of its levels (2003)"),
        ("delta_lognormal", 5, "year has no zero catch in 1 of its levels (2003)"),
    ],
)
def test_a_level_that_separates_is_named_and_takes_its_limit(family, catch, message):
    data = catches()
    data.loc[data.year == 2003, ["catch", "rate"]] = catch
    found = fitted(data, family, replace(MODEL, terms=("year",)))
    assert found.separation.notes(names_medians=False)[0].startswith(message)
    assert found.index.series()[2003] == pytest.approx(catch)
    assert found.index.series().notna().all()


@pytest.mark.parametrize(("held_at", "chance"), [(0.5, 1), (2, 0)])
def test_a_covariate_that_separates_gives_a_chance_of_one_or_zero(held_at, chance):
    data = catches(zero_share=0)
    data.loc[data.bycatch > 1, ["catch", "rate"]] = 0
    found = fitted(data, "delta_lognormal", replace(MODEL, standard={"zone": "a", "bycatch": held_at}))
    positive = smf.ols(f"np.log(rate) ~ {TERMS}", data[data.catch > 0]).fit()
    expected = chance * np.exp(positive.predict(standard(data).assign(bycatch=held_at)))
    assert list(found.index.series()) == pytest.approx(list(expected))


def test_separation_by_a_combination_of_terms_is_the_fit_without_those_rows():
    """Zone b always catches until 2002, and zone a never does after it. No year and no zone is uniform."""
    data = catches(zero_share=0.4)
    is_early, is_b = data.year <= 2002, data.zone == "b"
    data["catch"] = data.catch.mask(is_early & is_b, data.catch + 1).mask(~is_early & ~is_b, 0)
    data = data.assign(rate=data.catch / data.effort)
    model = replace(MODEL, terms=("year", "zone"), covariates=(), standard={"zone": "b"})
    found = fitted(data, "delta_lognormal", model)
    assert list(found.separation.combined) == list(is_early == is_b)

    years = pd.DataFrame({"year": range(2000, 2006), "zone": "b"})
    positive = smf.ols("np.log(rate) ~ C(year) + zone", data[data.catch > 0]).fit().predict(years)
    chances = (data.catch[is_b] > 0).groupby(data.year).mean().to_numpy()
    assert list(found.index.series()) == pytest.approx(list(chances * np.exp(positive)))


def test_a_gamma_with_catches_far_above_their_means_solves_its_score_equations():
    data = catches(zero_share=0)
    data["catch"] = data.catch * np.exp(3 * np.random.default_rng(2).normal(size=len(data)) - data.bycatch**2)
    found = fitted(data.assign(rate=data.catch / data.effort), "gamma").main
    scores = data.catch / found.means - 1
    assert [*scores.groupby([data.year, data.zone]).sum(), scores @ data.bycatch] == pytest.approx([0] * 13, abs=1e-4)
