"""Intervals, influence, steps, residuals and the retrospective, on a made-up fishery."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
import statsmodels.formula.api as smf
from glm_cases import FORMULA, MODEL, POWER, STRATA, fishery, stock
from scipy import stats

from hake_omp.lib import glm
from hake_omp.lib.dbt_files.project import read_seed
from hake_omp.lib.glm import diagnostics
from hake_omp.lib.glm.influence import influence

PLAIN = replace(MODEL, delta_fraction=0)


def fitted(data, model=PLAIN):
    return glm.fit(model, data)["rate"]


def influence_of(data):
    fit = fitted(data)
    return influence(fit, diagnostics.steps(fit)[1])


def test_the_95_percent_intervals_cover_the_truth():
    """200 fisheries of 6 years each. The binomial error of the coverage is about one point."""
    truth = np.array([stock(year, STRATA.zone, STRATA.depth) @ STRATA.weight for year in range(2000, 2006)])
    covered = {"": [], "relative_": []}
    for seed in range(200):
        table = glm.index(fitted(fishery(seed, 800))).with_intervals().query("group == 'combined'")
        for prefix, true in (("", truth), ("relative_", truth / truth.mean())):
            covered[prefix] += list((table[f"{prefix}lower"] <= true) & (true <= table[f"{prefix}upper"]))
    assert [np.mean(hits) for hits in covered.values()] == pytest.approx([0.95, 0.95], abs=0.02)


def test_a_planted_shift_to_stronger_vessels_shows_in_their_influence():
    data = fishery(rows=6000)
    # From 2003 only the stronger half of the fleet fishes.
    found = (
        influence_of(data[(data.year < 2003) | (data.vessel >= 6)])["influence"].set_index(["term", "year"]).influence
    )
    rise = np.log(found["vessel"].loc[2003:]).mean() - np.log(found["vessel"].loc[:2002]).mean()
    assert rise == pytest.approx(POWER[6:].mean() - POWER.mean(), abs=0.02)
    assert np.abs(np.log(found["season"])).max() < 0.02


def test_influence_is_the_yearly_mean_of_a_terms_effect():
    data = fishery()
    tables = influence_of(data)
    found = tables["influence"].set_index(["term", "year"]).influence
    full = smf.ols(f"np.log(rate) ~ {FORMULA}", data).fit().params
    main = smf.ols(f"np.log(rate) ~ {FORMULA.split(' + C(year):')[0]}", data).fit().params
    effects = {
        "bycatch": full["bycatch"] * data.bycatch + full["I(bycatch ** 2)"] * data.bycatch**2,
        "season": full["season[T.wet]"] * (data.season == "wet"),
        "zone": main["zone[T.b]"] * (data.zone == "b"),
    }
    for term, effect in effects.items():
        np.testing.assert_allclose(found[term], np.exp((effect - effect.mean()).groupby(data.year).mean()))
    assert set(found.index.get_level_values(0)) == {*effects, "depth", "vessel", "year:zone", "zone:depth"}

    seasons = tables["effects"].query("term == 'season'").set_index("level")
    assert seasons.effect["wet"] / seasons.effect["dry"] == pytest.approx(np.exp(full["season[T.wet]"]))
    counts = tables["distribution"].query("term == 'season'").set_index(["year", "level"]).observations
    assert counts.to_dict() == data.groupby(["year", "season"]).size().to_dict()


def test_the_first_step_is_the_geometric_mean():
    data = fishery()
    table, series = diagnostics.steps(fitted(data))
    means = np.log(data.rate).groupby(data.year).mean()
    np.testing.assert_allclose(series.query("step == 1").value, np.exp(means))
    assert table.slope_pct[0] == pytest.approx(100 * stats.linregress(means.index, means).slope)
    assert table.r_squared[1] == pytest.approx(smf.ols("np.log(rate) ~ C(year) + zone", data).fit().rsquared)


def test_residual_shape_and_spread():
    rng = np.random.default_rng(0)
    skewed = rng.gamma(2, size=5000)
    assert list(diagnostics.residual_shape(skewed).values()) == pytest.approx(
        [stats.skew(skewed), stats.kurtosis(skewed)]
    )
    effort = np.repeat(np.arange(1.0, 11), 2000)
    spread = diagnostics.residual_spread(rng.normal(0, 1 / effort), effort)
    np.testing.assert_allclose(spread.residual_sd, 1 / np.arange(1, 11), rtol=0.05)
    quantiles = diagnostics.residual_quantiles(rng.normal(3, 2, 200_000))
    np.testing.assert_allclose(quantiles.observed, quantiles.expected, atol=0.05)


def test_turnover():
    rows = pd.DataFrame({"year": [1, 1, 2, 2, 2, 2], "vessel": list("abbccd")})
    second = diagnostics.turnover(rows, "year", "vessel").iloc[1]
    assert list(second) == [2, 3, 2, 1, 0.25]


def checks(data, model):
    fit = fitted(data, model)
    spread = diagnostics.residual_spread(fit.residuals, data.effort.to_numpy())
    values = diagnostics.check_values(
        data.rate.to_numpy(), fit.parameters, fit.delta, glm.index(fit), fit.residuals, spread
    )
    values["years_share_vessels"] = diagnostics.turnover(data, "year", "vessel").continuing_share.min()
    contradicted = diagnostics.contradicted_times(glm.index(fit), data, data.effort.to_numpy())
    values["index_agrees_with_catches"] = len(contradicted)
    return diagnostics.judge(values, read_seed("fit_check_limits")).set_index("check_name").status


def noise(data):
    return np.random.default_rng(1).normal(size=len(data))


PLANTED = {
    "index_is_estimable": lambda d: d.query("year != 2002 or zone == 'a'"),
    "index_is_precise": lambda d: pd.concat([d.query("year != 2002"), d.query("year == 2002").groupby("zone").head(1)]),
    "strata_are_positive delta_is_small": lambda d: d.assign(rate=d.rate * ((d.zone == "b") & (d.depth == 2))),
    "index_agrees_with_catches": lambda d: d.assign(
        rate=d.rate * np.where(d.year != 2002, 1, 500 * (d.index == d.year.eq(2002).idxmax()))
    ),
    "enough_rows_per_parameter": lambda d: d[:200],
    "residuals_are_symmetric residual_tails_are_normal": lambda d: d.assign(
        rate=d.rate * np.where(d.index % 50, 1, 100)
    ),
    "spread_is_even_in_effort": lambda d: d.assign(rate=d.rate * np.exp(noise(d) * (d.effort < 2))),
    "years_share_vessels": lambda d: d.assign(vessel=d.vessel + 20 * ((d.year > 2002) & (d.vessel > 1))),
}


def test_every_fit_check_passes_on_a_sound_fit_and_has_a_planted_fault():
    found = checks(fishery(), MODEL)
    assert set(found) == {"passed"}
    assert set(found.index) == set(" ".join(PLANTED).split())


@pytest.mark.parametrize("names", PLANTED)
def test_a_fit_check_fails_on_its_fault(names):
    assert set(checks(PLANTED[names](fishery()), MODEL)[names.split()]) == {"failed"}


def test_a_retrospective_peel_is_the_fit_without_the_last_years():
    data = fishery()
    table = diagnostics.retrospective({"x": fitted(data, MODEL)}, 2).query("group == 'combined' and peel == 2")
    np.testing.assert_allclose(table.value, glm.index(fitted(data[data.year <= 2003], MODEL)).series())


def test_mohns_rho(demo):
    peels = demo.query("from retrospective_index where species = 'capensis' and coast = 'west'")
    by_peel = peels.pivot(index="year", columns="peel", values="cpue_kg_per_min")
    differences = [by_peel[peel][2009 - peel] / by_peel[0][2009 - peel] - 1 for peel in range(1, 6)]
    found = demo.query("from retrospective_rho where species = 'capensis' and coast = 'west'")
    assert found.mohns_rho.item() == pytest.approx(np.mean(differences))


def test_the_demonstrations_growing_fleet_shows_in_the_vessel_influence(demo):
    found = demo.query(
        "from glm_influence where species = 'paradoxus' and term = 'vessel_code' order by year"
    ).influence
    assert found.iloc[:5].max() < 0.95 < 1.05 < found.iloc[-5:].min()
