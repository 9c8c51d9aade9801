"""Both control rules, against arithmetic written out from the papers."""

import numpy as np
import pandas as pd
import pytest
from control_cases import history, indices, procedure, run
from hypothesis import given
from hypothesis import strategies as st

from hake_omp.calculation.tac.procedure import NoTacError

approx = pytest.approx


@pytest.mark.parametrize(
    ("year", "slope", "responsiveness", "target"),
    [
        (2007, 0.01, 0.06 * 1 + 0.5, 0.024),
        (2007, -0.01, -0.09 * 1 + 2.0, 0.024),
        (2007, 0.0, -0.09 * 1 + 2.0, 0.024),
        (2015, 0.01, 0.06 * 9 + 0.5, 0.024),
        (2015, -0.01, -0.09 * 9 + 2.0, 0.024),
        (2016, -0.01, 1.1, 0.024),
        (2021, 0.01, 1.1, 0.024),
        (2022, 0.01, 1.1, 0),
    ],
)
def test_omp_2006_schedules(year, slope, responsiveness, target):
    result = run("omp_2006", year, indices(slope))
    expected = 80_000 * (1 + responsiveness * (slope - target)) + 20_000 * (1 + responsiveness * slope)
    assert result.total.unconstrained_t == approx(expected)
    assert result.total.tac_t == round(expected)
    assert result.total.binding_limit == "none"


@pytest.mark.parametrize(
    ("year", "w", "target"),
    [
        (2011, 1, 0.0075),
        (2013, 1, 0.0075),
        (2014, 5 / 6, 0.0075),
        (2015, 4 / 6, 0.0075),
        (2016, 0.5, 0.0075),
        (2017, 0.5, 0.005),
        (2018, 0.5, 0.0025),
        (2019, 0.5, 0),
        (2030, 0.5, 0),
    ],
)
def test_omp_2010_schedules_with_flat_indices(year, w, target):
    """A flat index has a level of 1 / θ, which is below p for both species, and takes λ up."""
    found = run("omp_2010", year, indices(0)).species.unconstrained_t
    paradoxus = 104_500 + 60_000 * (1 / 1.67 - 1) - 180_000 * (1 / 1.67 - 0.75) ** 2
    capensis = 40_000 + 20_000 * (1 / 1.5 - 1) - 20_000 * (1 / 1.5 - 0.75) ** 2
    assert found["paradoxus"] == approx(w * 80_000 * (1 - 1.25 * target) + (1 - w) * paradoxus)
    assert found["capensis"] == approx(w * 20_000 + (1 - w) * capensis)


def test_omp_2010_falling_trend_and_a_level_with_no_penalty():
    table = indices(-0.02)
    table.loc[table.year > 2009, "value"] *= 2
    found = run("omp_2010", 2020, table).species.loc["capensis"]
    level = 2 * np.exp(-0.02 * 10) / 1.5
    assert (found.level, found.penalty_t, found.responsiveness) == (approx(level), 0, 1.5)
    assert found.unconstrained_t == approx(0.5 * 20_000 * (1 - 1.5 * 0.02) + 0.5 * (40_000 + 20_000 * (level - 1)))


SLOPES = {
    ("cpue", "west"): 0.01,
    ("cpue", "south"): 0.02,
    ("survey", "west"): 0.04,
    ("survey", "south"): 0.08,
}


def test_series_weights():
    table = indices(SLOPES | {("cpue", "combined"): -0.1})
    trend = run("omp_2010", 2013, table).species.trend
    assert trend["paradoxus"] == approx((0.01 + 0.75 * 0.02 + 0.5 * 0.04 + 0.25 * 0.08) / 2.5)
    assert trend["capensis"] == approx((0.01 + 0.75 * 0.02 + 0.5 * 0.04 + 0.08) / 3.25)
    assert run("omp_2006", 2013, table).species.trend["capensis"] == approx(-0.1 / 2 + 0.04 / 4 + 0.08 / 4)


@pytest.mark.parametrize(
    ("name", "slope", "tac"),
    [("omp_2006", 0.5, 110_000), ("omp_2006", -0.2, 90_000), ("omp_2010", 0.5, 110_000)],
)
def test_fixed_limits_apply_to_the_total_and_scale_the_species(name, slope, tac):
    result = run(name, 2013, indices(slope))
    assert result.total.tac_t == tac
    assert result.total.binding_limit == ("max_increase" if slope > 0 else "max_decrease")
    wanted = result.species.unconstrained_t
    assert list(result.species.tac_t) == approx(list(wanted / wanted.sum() * tac))


@pytest.mark.parametrize(
    ("level", "decrease"), [(0.9, 0.05), (0.75, 0.05), (0.7, 0.1), (0.6, 0.2), (0.55, 0.25), (0.3, 0.25)]
)
def test_omp_2010_allows_a_larger_cut_at_a_low_level(level, decrease):
    table = indices(0)
    table.loc[table.year > 2009, "value"] *= level / ((1 / 1.67 + 1 / 1.5) / 2)
    total = run("omp_2010", 2020, table, previous=1e6).total
    assert (total.mean_level, total.tac_t) == (approx(level), round(1e6 * (1 - decrease)))


def test_a_negative_catch_leaves_the_split_empty():
    result = run("omp_2006", 2007, indices(-0.9))
    assert result.total.tac_t == 90_000
    assert result.species.tac_t.isna().all()


def without(table, *gaps):
    """The table without some surveys: (coast, years) or (coast, years, species)."""
    for coast, years, *species in gaps:
        lost = (table.source == "survey") & (table.coast == coast) & table.year.isin(years)
        table = table[~(lost & table.species.isin(species or table.species))]
    return table


@pytest.mark.parametrize(
    ("gaps", "review"),
    [
        ([], False),
        ([("west", [2012])], False),
        ([("west", [2012]), ("south", [2012], "capensis")], True),
        ([("west", [2008, 2010]), ("south", [2009])], False),
        ([("west", [2008, 2010]), ("south", [2009, 2011])], True),
        ([("west", [2005, 2006]), ("south", [2005, 2006])], False),
    ],
)
@pytest.mark.parametrize("name", ["omp_2006", "omp_2010"])
def test_missing_surveys_and_the_review_flag(name, gaps, review):
    result = run(name, 2013, without(indices(0.03), *gaps))
    assert result.total.review_required == review
    assert list(result.species.trend) == approx([0.03, 0.03])


def test_a_survey_of_one_point_drops_out_of_the_trend():
    result = run("omp_2010", 2013, without(indices(SLOPES), ("south", range(2008, 2013))))
    assert result.species.trend["capensis"] == approx((0.01 + 0.75 * 0.02 + 0.5 * 0.04) / 2.25)
    level = (np.exp(3 * 0.01) + 0.75 * np.exp(3 * 0.02) + 0.5 * np.exp(3 * 0.04)) / 2.25 / 1.5
    assert result.species.level["capensis"] == approx(level)
    assert "capensis south_survey has too few points for a slope" in result.total.review_reasons


def test_a_level_uses_the_years_present():
    series = run("omp_2010", 2013, without(indices(0.1), ("west", [2007, 2011]))).series
    level = (np.exp(1.0) + np.exp(1.2)) / 2 / (1.67 * (np.exp(0.8) + np.exp(0.9)) / 2)
    assert series.level["paradoxus", "west_survey"] == approx(level)


@pytest.mark.parametrize(
    ("value", "message"),
    [(np.nan, "is missing for 2009"), (0, "for 2009 is 0"), (-1, "is -1"), (np.inf, "is inf")],
)
def test_a_bad_cpue_year_gives_no_tac(value, message):
    table = indices(0)
    table.loc[(table.source == "cpue") & (table.year == 2009), "value"] = value
    with pytest.raises(NoTacError, match=f"paradoxus combined CPUE .*{message}"):
        run("omp_2006", 2013, table)


@pytest.mark.parametrize(
    ("column", "year", "message"),
    [("tac_t", 2012, "has no tac_t for 2012"), ("capensis_t", 2011, "has no capensis_t for 2011")],
)
def test_a_gap_in_the_catch_history_gives_no_tac(column, year, message):
    catches = history(2013)
    catches.loc[catches.year == year, column] = np.nan
    with pytest.raises(NoTacError, match=message):
        run("omp_2010", 2013, indices(0), catches=catches)


def test_omp_2006_is_not_extrapolated_backwards():
    with pytest.raises(NoTacError, match="not defined for a TAC year before 2006"):
        run("omp_2006", 2005, indices(0))


def noisy(seed):
    table = indices(0)
    return table.assign(value=table.value * np.random.default_rng(seed).lognormal(0, 0.1, len(table)))


@given(st.integers(0, 10**6), st.sampled_from(["omp_2006", "omp_2010"]), st.integers(2011, 2025), st.data())
def test_scale_order_and_later_data_change_no_tac(seed, name, year, data):
    table = noisy(seed)
    rule = data.draw(st.sampled_from(procedure(name).series))
    changed = table.sample(frac=1, random_state=seed)
    changed.loc[
        (changed.source == rule.source) & (changed.species == rule.species) & (changed.coast == rule.coast),
        "value",
    ] *= 1000
    changed.loc[changed.year > year - changed.source.map({"cpue": 2, "survey": 1}), "value"] = -5
    pd.testing.assert_series_equal(run(name, year, changed).total, run(name, year, table).total, rtol=1e-10)
