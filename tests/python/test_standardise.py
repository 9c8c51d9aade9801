"""Any fishery: published R results, real tows against statsmodels, and mistakes in the model file."""

import re

import numpy as np
import pandas as pd
import pytest
import statsmodels.api as sm
import statsmodels.formula.api as smf
import yaml
from glm_cases import STRATA, fishery, stock
from support import hake_omp, manual_page, reference

from hake_omp import UserError, standardise

SPS = {"catch": "catch_kg", "effort": "effort_h", "year": "year", "simulated": True}
BC = {
    "catch": "pop_kg",
    "effort": "duration_min",
    "date": "date",
    "factors": ["vessel", "month"],
    "covariates": ["depth_m", "depth_m^2"],
    "max_reject_share": 0.01,
}
MADE_UP = {"catch": "kg", "effort": "effort", "year": "year", "factors": ["zone", "depth", "season", "vessel"]}


def made_up():
    return fishery().assign(kg=lambda d: d.rate * d.effort)


@pytest.mark.parametrize(
    ("name", "terms"),
    [("year_only", {}), ("full", {"factors": ["zone", "vessel", "month", "day_night"], "bins": {"depth_m": 25}})],
)
def test_published_r_year_effects(name, terms):
    folder = reference("real/sps_simulated_logbook")
    result, expected = standardise(folder / "shots.csv", SPS | terms), pd.read_csv(folder / "expected_index.csv")
    np.testing.assert_allclose(result.index.relative_year_effect, expected[f"index_{name}"], atol=1e-6, rtol=0)
    np.testing.assert_allclose(result.index.year_effect_se, expected[f"se_{name}"], atol=1e-6, rtol=0)
    assert result.index.is_demo.all()
    if name == "full":
        fit = result.tables["statistics"].iloc[0]
        assert (round(fit.residual_sum_of_squares, 1), fit.observations - fit.parameters) == (11115.7, 11540)


@pytest.mark.parametrize("zeros", [{"delta_fraction": 0.1}, {"drop_zeros": True}])
def test_real_tows_match_statsmodels(zeros):
    path = reference("real/bc_trawl_logbook/tows.csv")
    result = standardise(path, BC | zeros)
    every = pd.read_csv(path, parse_dates=["date"])
    tows = every.dropna(subset="depth_m").query("duration_min > 0")
    tows = tows.assign(year=tows.date.dt.year, month=tows.date.dt.month, rate=tows.pop_kg / tows.duration_min)
    tows = tows[tows.rate > 0] if "drop_zeros" in zeros else tows
    delta = zeros.get("delta_fraction", 0) * tows.rate.mean()
    formula = "y ~ C(year) + C(vessel) + C(month) + depth + I(depth**2)"
    fit = smf.ols(formula, tows.assign(y=np.log(tows.rate + delta), depth=tows.depth_m / 100)).fit()

    grid = pd.DataFrame(
        {"year": result.index.year, "vessel": tows.vessel.min(), "month": 1, "depth": tows.depth_m.mean() / 100}
    )
    medians = sum(np.median([0, *fit.params.filter(like=factor)]) for factor in ("vessel", "month"))
    np.testing.assert_allclose(result.index.cpue, np.exp(fit.predict(grid) + medians) - delta, rtol=1e-6)
    np.testing.assert_allclose(result.index.year_effect_se[1:], fit.bse.filter(like="year"), rtol=1e-6)
    assert result.rows_left_out == len(every) - len(tows)


def test_another_family_matches_statsmodels():
    data = made_up()
    result = standardise(data, MADE_UP | {"family": "gamma"})
    gamma = sm.families.Gamma(sm.families.links.Log())
    fit = smf.glm("rate ~ C(year) + zone + C(depth) + season + C(vessel)", data, family=gamma).fit()
    np.testing.assert_allclose(result.index.year_effect[1:], fit.params.filter(like="year"), atol=1e-6)


def test_delta_lognormal_with_a_chance_of_a_catch_by_year():
    data = made_up().assign(kg=lambda d: d.kg * (d.index % (d.year - 1998) > 0))
    model = MADE_UP | {"factors": ["zone"], "standard": {"zone": "a"}}
    result = standardise(data, model | {"family": "delta_lognormal", "presence_terms": ["year"]})
    positive = smf.ols("np.log(rate) ~ C(year) + zone", data[data.kg > 0]).fit()
    chance = (data.kg > 0).groupby(data.year).mean().to_numpy()
    np.testing.assert_allclose(result.index.cpue, chance * np.exp(positive.predict(result.index.assign(zone="a"))))


def test_the_manuals_example_recovers_a_planted_trend_and_writes_its_report(tmp_path):
    text, _ = re.findall(r"```yaml\n(.*?)```", manual_page("standardise.md"), re.DOTALL)
    (tmp_path / "model.yml").write_text(text)
    data = fishery(rows=6000)
    shots = data.assign(catch_kg=data.rate * data.effort, effort_h=data.effort, depth_m=100 * data.depth + 7)
    shots.assign(date=data.year.astype(str) + "/03/15").to_csv(
        tmp_path / "shots.csv", sep=";", decimal=",", index=False
    )
    run = hake_omp(
        "standardise", tmp_path / "shots.csv", "--model", tmp_path / "model.yml", "--output", tmp_path / "out"
    )
    assert run.returncode == 0, run.stderr

    index = pd.read_csv(tmp_path / "out" / "index.csv")
    sizes = [stratum["size"] for stratum in yaml.safe_load(text)["strata"]]
    truth = np.array([stock(year, np.array(["a", "b"]), 1) @ sizes for year in index.year])
    np.testing.assert_allclose(index.relative, truth / truth.mean(), rtol=0.04)
    written = {path.name for path in (tmp_path / "out").iterdir()}
    assert {
        "report.html",
        "index.svg",
        "influence.csv",
        "fit_checks.csv",
    } <= written
    assert (tmp_path / "out" / "confidential" / "effect_and_distribution_of_vessel.svg").is_file()


def test_a_rerun_leaves_no_stale_file_and_overwrites_no_other(tmp_path):
    standardise(made_up(), MADE_UP | {"vessel": "vessel"}, tmp_path)
    standardise(made_up(), MADE_UP | {"factors": []}, tmp_path)
    assert not list(tmp_path.rglob("*vessel*"))
    (tmp_path / "vessel_turnover.csv").write_text("mine")
    with pytest.raises(UserError, match=r"vessel_turnover\.csv would be overwritten"):
        standardise(made_up(), MADE_UP | {"vessel": "vessel"}, tmp_path)


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"factor": ["zone"]}, "factor: there is no such key. Did you mean factors?"),
        ({"factors": "zone"}, "factors: must be a list"),
        ({"family": "normal"}, "family: must be one of lognormal, delta_lognormal"),
        ({"bins": {"bycatch": 0}}, "bins: must be a width for each column"),
        ({"date": "day"}, "year: give either year or date"),
        ({"catch": "kilos"}, "Column kilos, named by catch in the model, is missing"),
        ({"factors": ["zones"]}, "named by factors in the model, is missing. The nearest header is 'zone'"),
        ({"covariates": ["zone"]}, "covariates: zone is already used under factors"),
        ({"covariates": ["bycatch^x"]}, "covariates: bycatch^x cannot be read"),
        ({"interactions": ["year:zon"]}, "interactions: zon is not a factor or covariate. Did you mean zone?"),
        ({"interactions": ["year:zone"]}, "strata: must give the size of each zone"),
        ({"standard": {"season": "cold"}}, "standard: season has no level 'cold'. Its levels are dry, wet."),
        ({"standard": {"boat": 1}}, "standard: boat is not a factor"),
        ({"strata": [{"zone": "a"}]}, "strata: entry 1 needs zone and a size above zero"),
        ({"strata": STRATA[["zone"]].assign(size=1).to_dict("records")}, "strata: lists one stratum twice"),
        ({"vessel": "boat"}, "vessel: boat is not one of the factors"),
        ({"family": "gamma", "delta_fraction": 0.1}, "delta_fraction: applies only to the lognormal family"),
    ],
)
def test_a_mistake_in_the_model_names_its_key(change, message):
    with pytest.raises(UserError, match=re.escape(message)):
        standardise(made_up(), MADE_UP | change)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("catch: a\ncatch: b", "line 2: catch: is given twice"),
        ("catch: [a", "model.yml, line 1"),
        ("- a", "must hold keys"),
        ("catch: a", "effort: is required"),
    ],
)
def test_a_broken_model_file(tmp_path, text, message):
    (tmp_path / "model.yml").write_text(text)
    with pytest.raises(UserError, match=message):
        standardise(made_up(), tmp_path / "model.yml")


def test_zeros_and_blanks_are_never_dropped_unasked():
    data = made_up()
    with pytest.raises(UserError, match=r"family: lognormal cannot fit zero catches, and there are 1 .*line 5"):
        standardise(data.assign(kg=data.kg.mask(data.index == 3, 0)), MADE_UP)
    with pytest.raises(UserError, match="line 5: zone is blank, but is required"):
        standardise(data.assign(zone=data.zone.mask(data.index == 3)), MADE_UP)
