"""The engine, against statsmodels' own formula interface."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
import statsmodels.formula.api as smf
from glm_cases import FORMULA, MODEL, STRATA, fishery
from hypothesis import given
from hypothesis import strategies as st

from hake_omp.lib import glm
from hake_omp.lib.errors import UserError
from hake_omp.lib.glm.design import build_design


def fitted(data, model=MODEL, engine="sparse"):
    return glm.fit(model, data, engine)["rate"]


def direct(data, weights=1.0, formula=FORMULA):
    return smf.wls(f"np.log(rate + {0.1 * data.rate.mean():.17g}) ~ {formula}", data, weights=weights).fit()


@pytest.mark.parametrize("engine", ["sparse", "statsmodels"])
@pytest.mark.parametrize("weights", [None, "effort"])
def test_index_and_statistics_match_a_direct_fit(engine, weights):
    data = fishery()
    fit, other = (
        fitted(data, replace(MODEL, weights=weights), engine),
        direct(data, data[weights] if weights else 1.0),
    )
    grid = pd.DataFrame({"year": range(2000, 2006)}).merge(STRATA, how="cross")
    linear = other.predict(grid.assign(season="wet", vessel=0, bycatch=data.bycatch.mean()))
    median = np.median([0, *other.params.filter(like="vessel")])
    parts = (np.exp(linear + median) - 0.1 * data.rate.mean()) * grid.weight

    index = glm.index(fit)
    np.testing.assert_allclose(index.series(), parts.groupby(grid.year).sum(), rtol=1e-9)
    np.testing.assert_allclose(index.series("b"), parts[grid.zone == "b"].groupby(grid.year).sum(), rtol=1e-9)
    found = fit.statistics()
    assert found["parameters"] == len(other.params)
    assert (found["r_squared"], found["aic"]) == pytest.approx((other.rsquared, other.aic + 2))


def test_coefficients_are_treatment_coded():
    data = fishery()
    table, other = fitted(data).coefficient_table(), direct(data)
    kept = table[~table.is_redundant].sort_values("estimate")
    order = other.params.sort_values().index
    np.testing.assert_allclose(kept.estimate, other.params[order], atol=1e-9)
    np.testing.assert_allclose(kept.se, other.bse[order], rtol=1e-8)
    assert table.query("term == 'year' and is_redundant").level.tolist() == ["2000"]


def test_the_first_terms_are_a_fit_of_their_own():
    data = fishery()
    other = direct(data, formula="C(year) + zone + C(depth) + season")
    assert fitted(data).first(4).residual_sum_of_squares == pytest.approx(other.ssr)


def test_a_covariate_far_from_zero_keeps_its_square():
    data = fishery().assign(bycatch=lambda d: 2000 + 8 * d.bycatch)
    assert fitted(data).residual_sum_of_squares == pytest.approx(direct(fishery()).ssr)


def test_a_covariate_that_never_varies_does_no_harm():
    data = fishery().assign(bycatch=0.1)
    without = replace(MODEL, terms=tuple(term for term in MODEL.terms if "bycatch" not in term))
    np.testing.assert_allclose(glm.index(fitted(data)).series(), glm.index(fitted(data, without)).series())


@given(st.integers(0, 10**6))
def test_row_order_does_not_matter_and_the_index_scales_with_the_catch(seed):
    data = fishery(seed, 600)
    changed = data.sample(frac=1, random_state=seed).assign(rate=lambda d: d.rate * 1000)
    np.testing.assert_allclose(glm.index(fitted(changed)).series(), 1000 * glm.index(fitted(data)).series(), rtol=1e-9)


def test_an_unfished_stratum_empties_only_its_own_sums():
    table = glm.index(fitted(fishery().query("not (year == 2002 and zone == 'a')"))).table
    empty = table[table.value.isna()]
    assert list(zip(empty.group, empty.year, strict=True)) == [("combined", 2002), ("a", 2002)]
    assert set(empty.empty_reason) == {"no fishing with year 2002 and zone a"}


def test_interpolation_is_linear_in_time_and_never_extrapolates():
    data = fishery().query("year != 2002 and not (year in (2001, 2005) and zone == 'a')")
    series = glm.index(fitted(data), interpolate=True).series("a")
    assert series[2001] == pytest.approx(series[2000] + (series[2003] - series[2000]) / 3)
    assert np.isnan(series[2005])
    assert 2002 not in series


def test_a_replaced_fleet_is_not_estimable():
    index = glm.index(fitted(fishery().assign(vessel=lambda d: d.vessel + 100 * (d.year > 2002))), interpolate=True)
    # Only the years of the fleet with most rows have an index.
    assert (index.table.value.isna() == (index.table.year <= 2002)).all()
    assert "year and vessel are confounded" in index.table.empty_reason[0]
    assert "2000 to 2002, 2003 to 2005" in index.table.empty_reason[0]


def test_a_year_confounded_with_a_season_is_not_estimable():
    data = fishery().assign(season=lambda d: d.season.where(d.year != 2003, "odd"))
    table = glm.index(fitted(data)).table
    assert set(table[table.value.isna()].year) == {2003}
    assert set(table.empty_reason.dropna()) == {"the data cannot separate the effects of year and season"}


def test_a_negative_stratum_stays_in_the_sum_and_is_flagged():
    data = fishery().assign(rate=lambda d: d.rate.where((d.zone == "b") | (d.depth == 2), 0))
    index = glm.index(fitted(data))
    assert (index.strata.value < 0).sum() == index.table.query("group == 'combined'").negative_strata.sum() > 0
    np.testing.assert_allclose(
        index.series(), (index.strata.value * index.strata.weight).groupby(index.strata.year).sum()
    )


@pytest.mark.parametrize(
    ("change", "model", "message"),
    [
        ({"rate": np.nan}, MODEL, "rate is missing or infinite in 1,500 rows"),
        ({"zone": None}, MODEL, "zone is missing in 1,500 rows"),
        ({"rate": 0.0}, MODEL, "rate \\+ δ is zero or less"),
        ({"rate": 0.0}, replace(MODEL, drops_zeros=True), "no rows to fit rate"),
        ({"effort": 0.0}, replace(MODEL, weights="effort"), "must all be above zero"),
    ],
)
def test_unusable_data_are_refused(change, model, message):
    with pytest.raises(UserError, match=message):
        fitted(fishery().assign(**change), model)


@pytest.mark.parametrize("rows", [12, 60, 3000], ids=["few groups", "some factors grouped", "all factors grouped"])
@pytest.mark.parametrize("weights", [None, "effort"])
def test_the_designs_sums_are_those_of_the_written_out_matrix(rows, weights):
    rng = np.random.default_rng(rows)
    data = pd.DataFrame(
        {
            "year": rng.choice([2003, 2000, 2001], rows),
            "zone": pd.Categorical(rng.choice(["b", "a"], rows), ["unused", "b", "a"]),
            "depth": rng.choice([-1, 0, 4, 10**9], rows),
            "vessel": rng.choice(list("pqrstuv"), rows),
            "bycatch": rng.normal(size=rows),
            "effort": rng.uniform(1, 2, rows),
            "rate": 1.0,
        }
    )
    terms = ("year", "zone", "depth", "vessel", "bycatch", "year:zone", "depth:vessel", "zone:bycatch")
    design = build_design(glm.Model(("rate",), "year", terms, covariates=("bycatch",), weights=weights), data)

    columns = []
    for block in design.blocks:
        values = data.bycatch - block.centre if block.term.powers else 1.0
        columns += [(data[list(block.term.factors)] == list(cell)).all(axis=1) * values for cell in block.cells]
    x, w = np.column_stack(columns), data.effort.to_numpy() if weights else np.ones(rows)
    y, coefficients = rng.normal(size=rows), rng.normal(size=design.size)
    assert design.levels["zone"] == ["a", "b"]
    np.testing.assert_allclose(design.cross_products, x.T @ (x * w[:, None]), atol=1e-9)
    np.testing.assert_allclose(design.transpose_times(y), x.T @ (w * y), atol=1e-9)
    np.testing.assert_allclose(design.times(coefficients), x @ coefficients, atol=1e-9)
