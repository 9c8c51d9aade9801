"""The model file's expressions and other keys, splines, and the comparison of families."""

import re

import numpy as np
import pandas as pd
import pytest
import statsmodels.api as sm
import statsmodels.formula.api as smf
from glm_cases import fishery
from scipy import stats

from hake_omp import UserError, standardise
from hake_omp.lib.glm.distributions import Tweedie

approx = pytest.approx
MODEL = {"catch": "kg", "effort": "effort", "year": "year"}


@pytest.fixture(scope="module")
def shots():
    data = fishery(rows=1200)
    return data.assign(kg=data.rate * data.effort)


def geometric_means(rows):
    return list(np.exp(np.log(rows.kg / rows.effort).groupby(rows.year).mean()))


def test_filtered_rows_are_counted_by_reason_and_reject_nothing(shots):
    data = shots.astype({"kg": object, "vessel": object})
    data.loc[data.zone == "b", "kg"] = "lost"
    data.loc[:9, "vessel"] = "NH"
    result = standardise(data, MODEL | {"filter": "Zone = 'A' and vessel != 'NH' and vessel < 8"})
    kept = shots[(shots.zone == "a") & (shots.index > 9) & (shots.vessel < 8)]
    assert list(result.index.cpue) == approx(geometric_means(kept))
    counts = result.tables["exclusion_summary"].set_index("reason").rows
    assert (counts.filter(like="'A'").item(), counts.sum(), len(counts)) == (
        (shots.zone == "b").sum(),
        len(shots) - len(kept),
        3,
    )


def test_derived_columns_can_be_the_catch_the_year_and_a_factor(shots):
    derive = {"pounds": "kg * 2", "later": "year + 1", "place": "zone || '-' || season", "lb": "pounds / 2"}
    found = standardise(shots, MODEL | {"derive": derive, "catch": "lb", "year": "later", "factors": ["place"]})
    expected = standardise(shots.assign(place=shots.zone + shots.season), MODEL | {"factors": ["place"]})
    assert (list(found.index.cpue), found.index.year[0]) == (approx(list(expected.index.cpue)), 2001)
    with pytest.raises(UserError, match="line 2: x is not a finite number, as derive gives it"):
        standardise(
            shots.assign(bycatch=shots.bycatch.mask(shots.index == 0, 0)),
            MODEL | {"derive": {"x": "ln(bycatch)"}, "covariates": ["x"]},
        )


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        ({"filter": "zone = 'a'; select 1"}, "filter: \"zone = 'a'; select 1\" must be one expression"),
        ({"filter": "true from data"}, "must be one expression"),
        ({"filter": "kg > 0, kg < 9"}, "must be one expression"),
        ({"filter": "kg >"}, "filter: 'kg >' is not one SQL expression"),
        ({"filter": "kg in (select 1)"}, "filter: a subquery is not allowed"),
        ({"derive": {"x": "read_text('shots.csv')"}}, "derive: x: there is no function read_text"),
        ({"derive": {"x": "current_setting('threads')"}}, "derive: x: there is no function current_setting"),
        ({"derive": {"x": "random()"}}, "there is no function random"),
        ({"derive": {"x": "ln(dept)"}}, "derive: x: there is no column dept. Did you mean depth?"),
        ({"derive": {"x": "zone"}, "covariates": ["x"]}, "derive: x: must give a number"),
        ({"derive": {"x": "sum(kg)"}}, "derive: x: "),
        ({"filter": "kg + 1"}, "is not a condition"),
        ({"filter": "kg < 0"}, "The data have no rows to fit. Left out: fails the filter kg < 0 (1,200)."),
        ({"cpue": "rate"}, "cpue: replaces catch and effort"),
        ({"year_starts": 10}, "year_starts: needs date"),
        ({"core_vessels": {"min_years": 2}}, "core_vessels: needs vessel"),
        ({"splines": {"depth": 9}}, "splines: depth has too many equal values"),
        ({"family": "tweedie", "tweedie_power": 2}, "tweedie_power: must be a number between 1 and 2"),
    ],
)
def test_a_bad_key_is_named(shots, keys, message):
    with pytest.raises(UserError, match=re.escape(message)):
        standardise(shots, MODEL | keys)


def test_a_blank_catch_can_be_zero_but_a_missing_one_never_is():
    data = pd.DataFrame({"year": [1, 1, 1, 1, 2, 2], "kg": [6, None, -999, "ND", 4, 8], "effort": 1})
    result = standardise(data, MODEL | {"blank_catch": "zero", "missing_values": [-999, "nd"], "family": "poisson"})
    assert (list(result.index.cpue), result.rows_left_out) == (approx([3, 6]), 2)


def test_a_year_is_named_for_its_start():
    data = pd.DataFrame({"date": ["2015-10-01", "2016-09-30", "2016-10-01"], "rate": [1, 4, 7]})
    index = standardise(
        data, {"cpue": "rate", "date": "date", "year_starts": 10, "filter": "date > '2015-01-01' and month > 0"}
    ).index
    assert index[["year", "cpue"]].to_numpy().ravel() == approx([2015, 2, 2016, 7])


def test_a_core_vessel_has_enough_rows_in_enough_years(shots):
    extra = pd.concat(
        [
            shots.head(20).assign(vessel=98, year=[2000] * 10 + [2001] * 10),
            shots.head(19).assign(vessel=99, year=[2000] * 10 + [2001] * 9),
        ]
    )
    keys = {"factors": ["vessel"], "vessel": "vessel", "core_vessels": {"min_years": 2, "min_rows": 10}}
    result = standardise(pd.concat([shots, extra]), MODEL | keys)
    assert (result.rows_left_out, "are left out: 99." in result.notices[0]) == (19, True)


def test_a_spline_matches_the_truncated_power_basis(shots):
    """The natural basis of Hastie, Tibshirani and Friedman (2009, eq. 5.4), at the quantiles that R's ns takes."""
    knots = np.quantile(shots.bycatch, [0, 0.25, 0.5, 0.75, 1])

    def basis(x):
        d = [(np.maximum(x - k, 0) ** 3 - np.maximum(x - knots[-1], 0) ** 3) / (knots[-1] - k) for k in knots[:-1]]
        return np.column_stack([x, *(one - d[-1] for one in d[:-1])])

    other = smf.ols("np.log(rate) ~ C(year) + zone * basis(bycatch)", shots).fit()
    for held in (shots.bycatch.mean(), 2 * knots[-1]):
        keys = {
            "factors": ["zone"],
            "splines": {"bycatch": 4},
            "interactions": ["zone:bycatch"],
            "standard": {"zone": "b", "bycatch": held},
        }
        result = standardise(shots, MODEL | keys)
        assert list(result.index.cpue) == approx(
            list(np.exp(other.predict(result.index.assign(zone="b", bycatch=held))))
        )
    assert result.tables["statistics"].residual_sum_of_squares.item() == approx(other.ssr)
    assert list(result.tables["steps"].term) == ["year", "zone", "bycatch", "zone:bycatch"]


@pytest.fixture(scope="module")
def tweedie_shots(shots):
    """A power of 1.4 and a φ of 3."""
    rng, means = np.random.default_rng(3), 5 * np.exp(0.1 * (shots.year - 2000) + 0.5 * (shots.zone == "a"))
    counts = rng.poisson(means**0.6 / (3 * 0.6))
    return shots.assign(kg=rng.gamma(1.5 * counts, 3 * 0.4 * means**0.4), effort=1)


@pytest.mark.parametrize("power", [1.1, 1.5, 1.9])
def test_the_tweedie_density_and_distribution(power):
    y, means = np.array([0, 0.2, 3, 40, 900.0]), np.array([1, 1, 4, 30, 1000.0])
    rates, shape, scales = (
        means ** (2 - power) / (0.5 * (2 - power)),
        (2 - power) / (power - 1),
        0.5 * (power - 1) * means ** (power - 1),
    )
    counts = np.arange(1, 3000)[:, None]
    chances, masses = stats.poisson.pmf(counts, rates), stats.gamma(counts * shape, scale=scales)
    density = np.where(y > 0, (chances * masses.pdf(np.maximum(y, 0.1))).sum(axis=0), np.exp(-rates))
    assert Tweedie(means, power, 0.5).log_likelihood(y) == approx(np.log(density).sum())
    assert Tweedie(means, power, 0.5).span(y)[1] == approx(
        np.exp(-rates) + (chances * masses.cdf(y)).sum(axis=0), abs=1e-3
    )


def test_an_estimated_power_its_residuals_and_the_comparison(tweedie_shots):
    others = ["delta_gamma", "delta_lognormal", "poisson", "gamma"]
    result = standardise(tweedie_shots, MODEL | {"factors": ["zone"], "family": "tweedie", "compare": others})
    power = result.tables["statistics"].tweedie_power.item()
    assert power == approx(1.4, abs=0.04)
    other = smf.glm("kg ~ C(year) + zone", tweedie_shots, family=sm.families.Tweedie(var_power=power)).fit(tol=1e-12)
    assert list(result.index.year_effect[1:]) == approx(list(other.params.filter(like="year")), abs=1e-6)
    quantiles = result.tables["residual_quantiles"].query("0.01 < probability < 0.99")
    assert list(quantiles.observed) == approx(list(quantiles.expected), abs=0.15)

    table = result.tables["comparison"].set_index("family")
    assert (table.delta_aic["tweedie"], table.aic[["poisson", "gamma"]].isna().all()) == (0, True)
    caught = tweedie_shots[tweedie_shots.kg > 0]
    presence = smf.logit("I(1 * (kg > 0)) ~ C(year) + zone", tweedie_shots).fit(disp=0)
    positive = smf.ols("np.log(kg) ~ C(year) + zone", caught).fit()
    assert table.aic["delta_lognormal"] == approx(presence.aic + positive.aic + 2 + 2 * np.log(caught.kg).sum())


@pytest.mark.parametrize("family", ["gamma", "poisson", "negative_binomial", "tweedie", "delta_gamma"])
def test_every_family_has_its_steps_and_influence(shots, family):
    data = shots.assign(kg=shots.kg.round().clip(1))
    keys = MODEL | {"family": family} | ({"tweedie_power": 1.5} if family == "tweedie" else {})
    full, first = standardise(data, keys | {"factors": ["zone", "vessel"]}), standardise(data, keys)
    steps = full.tables["step_index"].pivot(index="year", columns="term", values="value")
    assert (list(steps.year), list(steps.vessel)) == (approx(list(first.index.cpue)), approx(list(full.index.cpue)))
    assert set(full.tables["influence"].term) == {"zone", "vessel"}
