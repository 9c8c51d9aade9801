"""Contributions, data left out, the TAC's interval, and the exceptional circumstances."""

import numpy as np
import pandas as pd
import pytest
from control_cases import calculation, history, indices, procedure
from hypothesis import given
from hypothesis import strategies as st

from hake_omp.calculation.tac.case import Case
from hake_omp.review.tac.contributions import contributions
from hake_omp.review.tac.other_data import left_out
from hake_omp.review.tac.uncertainty import intervals
from verification.chain import Chain

approx = pytest.approx
NO_SPLIT = pd.DataFrame(), None
SLOPES = {("cpue", "combined"): 0.04, ("survey", "west"): 0.08}


def case(name, table):
    return Case(procedure(name), 2020, table, history(2020))


def tac_interval(*arguments):
    return intervals(*arguments)["interval"]


def test_contributions_by_hand():
    parts = contributions(calculation("omp_2006", 2020, indices(SLOPES))).fillna("")
    found = parts.set_index(["component", "species", "series"]).contribution_t
    assert found["series", "paradoxus", "combined_cpue"] == approx(80_000 * 1.1 * 0.04 / 2)
    assert found["series", "capensis", "west_survey"] == approx(20_000 * 1.1 * 0.08 / 4)
    assert found["target", "paradoxus", ""] == approx(-80_000 * 1.1 * 0.024)
    assert found["limit", "", ""] == 0


@given(st.floats(-0.3, 0.3), st.integers(2011, 2025), st.sampled_from(["omp_2006", "omp_2010"]))
def test_contributions_add_up(slope, year, name):
    found = calculation(name, year, indices(slope))
    assert contributions(found).contribution_t.sum() == approx(found.total["tac_t"].item() - 100_000, abs=1e-6)


def test_leaving_out_a_series_or_the_latest_survey():
    table = indices(SLOPES)
    found = left_out(case("omp_2006", table)).set_index(["left_out", "series", "species"]).unconstrained_t
    assert found["series", "combined_cpue", "both"] == approx(100_000 * (1 + 1.1 * 0.08 / 2) - 80_000 * 1.1 * 0.024)

    spiked = table.assign(value=table.value.where((table.year != 2019) | (table.coast != "west"), 1e3))
    found = left_out(case("omp_2006", spiked)).set_index(["left_out", "series", "species"]).unconstrained_t
    assert found["latest survey", "west_survey", "both"] == approx(100_000 * (1 + 1.1 * 0.04) - 80_000 * 1.1 * 0.024)


def test_the_interval_matches_the_variance_of_a_slope():
    """Var(slope) over six years is σ² / 17.5, and with λ = 1.1 either way the TAC is linear in the slopes."""
    table = indices(0).assign(cv=lambda t: np.where(t.source == "survey", 0.3, np.nan))
    errors = table.query("coast == 'combined'")[["species", "coast", "year"]]
    errors = errors.assign(loadings=(0.2 * np.eye(len(errors))).tolist())
    found = tac_interval(case("omp_2006", table), errors, NO_SPLIT, 20_000, 1).iloc[0]
    sd = 1.1 * np.hypot(80_000, 20_000) * np.sqrt((0.2**2 / 4 + 2 * np.log(1.09) / 16) / 17.5)
    assert found.unconstrained_upper_t - found.unconstrained_lower_t == approx(2 * 1.96 * sd, rel=0.03)
    assert found.chance_of_max_decrease == approx(
        pd.Series(np.random.default_rng(0).normal(97_888, sd, 10**5)).lt(90_000).mean(), abs=0.005
    )
    assert found.estimates_held_fixed == 0
    assert tac_interval(case("omp_2006", table), pd.DataFrame(), NO_SPLIT, 100, 1).estimates_held_fixed.item() == 2 * 6


def test_the_total_interval_adds_the_scatter_about_the_trend():
    """Only the west survey of paradoxus scatters: ±0.3 in a pattern with no slope, so σ² = 4 × 0.09 ÷ 4."""
    table = indices(0).assign(cv=np.nan)
    pattern = table.year.map({2014: 0.3, 2016: -0.3, 2017: -0.3, 2019: 0.3}).fillna(0)
    table["value"] *= np.exp(
        pattern * ((table.source == "survey") & (table.coast == "west") & (table.species == "paradoxus"))
    )
    found = intervals(case("omp_2006", table), pd.DataFrame(), NO_SPLIT, 20_000, 1)
    interval = found["interval"].iloc[0]
    assert interval.unconstrained_lower_t == approx(interval.unconstrained_upper_t)
    assert interval.total_upper_t - interval.total_lower_t == approx(
        2 * 1.96 * 1.1 * 80_000 / 4 * 0.3 / 17.5**0.5, rel=0.03
    )


@pytest.fixture(scope="module")
def collapse(tmp_path_factory):
    """Made-up indices within Table E1's bounds, but for the west coast survey of capensis in 2013."""
    folder = tmp_path_factory.mktemp("collapse")
    table = indices(0).query("2005 <= year <= 2015")
    cpue = table.query("source == 'cpue' and year < 2015")
    cpue.assign(cpue_kg_per_min=np.where(cpue.year > 2009, 6.0, 4.0)).to_csv(folder / "cpue_indices.csv", index=False)
    surveys = table.query("source == 'survey'").assign(gear="old", biomass_t=180_000.0)
    surveys.loc[(surveys.coast == "west") & (surveys.species == "capensis") & (surveys.year == 2013), "biomass_t"] = (
        18_000
    )
    surveys.assign(biomass_t=surveys.biomass_t.where(surveys.species == "capensis", 180_000 / 0.95 * 0.97)).drop(
        columns="value"
    ).query("not (coast == 'south' and species == 'paradoxus' and year == 2014)").to_csv(
        folder / "survey_indices.csv", index=False
    )
    files = {
        "catch_history": "year,tac_t,paradoxus_t,capensis_t\n2013,100000,80000,20000\n"
        "2014,100000,54000,36000\n2015,100000,,",
        "recruitment": "year,species,recruitment\n2009,capensis,200\n2012,capensis,80\n2013,capensis,200",
        "indicator_bounds": "check_name,species,year,lower_bound,upper_bound\n"
        "west_cpue,capensis,2014,1,2\nwest_cpue,capensis,2013,1,1.2",
        "metarule_decisions": "year,kind,percentage,reason\n2016,Upper bound,10,<b>Survey collapse</b>",
    }
    for name, text in files.items():
        (folder / f"{name}.csv").write_text(text)
    chain = Chain(folder, procedure="omp_2010")
    assert chain.stops() == []
    return chain


def test_exceptional_circumstances(collapse):
    checks = collapse.table("exceptional_circumstances").fillna({"species": ""})
    checks = checks.set_index(["check_name", "species", "year"])
    assert checks.query("status == 'raised'").observed.to_dict() == approx(
        {
            ("west_survey", "capensis", 2013): 18_000 * 0.8,
            ("west_discrepancy", "capensis", 2014): 900,
            ("west_cpue", "capensis", 2013): 1.5,
            ("recruitment", "capensis", 2012): 0.4,
            ("species_split_of_catch", "paradoxus", 2014): -20,
        }
    )
    assert checks.observed["west_discrepancy", "capensis", 2012] == approx(0)
    # Table E1's lower bound for 2013 is −91.2.
    assert checks.observed["west_discrepancy", "capensis", 2013] == approx(-90)
    assert checks.status["west_cpue", "capensis", 2014] == "passed"
    for unknown in [
        ("west_survey", "capensis", 2015),
        ("south_survey", "paradoxus", 2014),
        ("recruitment", "paradoxus", 2012),
    ]:
        assert checks.status[unknown] == "not assessed"
    reviews = [
        checks.status[f"{review}_review", "", 2015] for review in ("annual", "two_year", "four_year", "missing_survey")
    ]
    assert reviews == ["due", "not due", "not due", "passed"]

    tac = collapse.row("tac_recommendation")
    assert (tac.metarule_kind, tac.metarule_tac_t) == ("upper_bound", round(0.9 * tac.tac_t))
    assert tac.tac_t == round(tac.limited_t)
