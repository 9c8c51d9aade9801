"""Slips and awkward data in any fishery's table."""

import numpy as np
import pandas as pd
import pytest
import yaml
from glm_cases import fishery
from support import case, hake_omp

from hake_omp import standardise

approx = pytest.approx
MODEL = {"catch": "kg", "effort": "effort", "year": "year", "factors": ["zone", "vessel"], "vessel": "vessel"}


def standardised(name, **keys):
    folder = case(f"standardise/{name}")
    return standardise(folder / "shots.csv", yaml.safe_load((folder / "model.yml").read_text()) | keys)


def said(result):
    return "\n".join(result.notices)


def by_year(result):
    return result.index.set_index("year")


def test_a_wild_row_is_named_and_does_not_stop():
    assert "[odd_shot:shots.csv:32]" in said(standardised("outlier_unnamed"))


def test_a_year_with_no_zeros_has_a_chance_of_one():
    result = standardised("year_all_positive")
    index, vessel = by_year(result), result.tables["standard_conditions"].held_at.item().removeprefix("level ")
    assert list(index.flag.dropna().index) == [2018]
    shots = pd.read_csv(case("standardise/year_all_positive/shots.csv"))
    model = {"catch": "kg", "effort": "hours", "year": "year", "factors": ["vessel"], "standard": {"vessel": vessel}}
    positive = by_year(standardise(shots, model | {"drop_zeros": True}))
    assert index.cpue[2018] == approx(positive.cpue[2018])
    assert (index.cpue.drop(2018) < positive.cpue.drop(2018)).all()


def test_a_year_with_no_catch_is_zero_and_the_command_says_so(tmp_path):
    folder = case("standardise/year_all_zero")
    run = hake_omp("standardise", folder / "shots.csv", "--model", folder / "model.yml", "--output", tmp_path)
    assert "Warning: 2017 has no catch, so the rate is 0." in run.stdout, run.stderr
    index = pd.read_csv(tmp_path / "index.csv").set_index("year")
    assert (index.cpue[2017], index.relative[2017], (index.cpue.drop(2017) > 0).all()) == (0, 0, True)


def test_a_year_that_loses_every_row_keeps_an_empty_one():
    lost = by_year(standardised("year_vanishes")).loc[2017]
    assert (np.isnan(lost.cpue), lost.observations) == (True, 0)
    assert "kg is zero, and drop_zeros is set" in lost.empty_reason


def test_fishing_years_and_hours_with_minutes_are_read():
    split, clock = standardised("fishing_year"), standardised("effort_hhmm")
    assert split.index.year[0] == 2015
    assert list(clock.index.cpue) == approx(list(split.index.cpue))
    assert split.notices == clock.notices == []


def shots():
    data = fishery(rows=1500)
    return data.assign(kg=data.rate * data.effort, shot=data.index)


def times(column, factor, rows):
    return lambda d: d.assign(**{column: d[column].mask(d.eval(rows), d[column] * factor)})


PLANTED = {
    "shot_count:2002": lambda d: d[(d.year != 2002) | (d.shot % 10 == 0)],
    "shot_covariate:bycatch:2001": times("bycatch", 6, "year == 2001"),
    "vessel_shot_effort:effort:3": times("effort", 60, "vessel == 3"),
    "vessel_shot_catch:kg:3": times("kg", 0.001, "vessel == 3"),
}


@pytest.mark.parametrize("name", PLANTED)
def test_each_warning_finds_its_planted_fault(name):
    assert f"[{name}]" in said(standardise(PLANTED[name](shots()), MODEL | {"covariates": ["bycatch"]}))


def test_sound_shots_get_no_warning():
    assert standardise(shots(), MODEL | {"covariates": ["bycatch"]}).notices == []


def with_zeros():
    return shots().assign(kg=lambda d: d.kg * (d.shot % 5 > 0))


@pytest.mark.parametrize("family", ["poisson", "negative_binomial", "tweedie", "delta_lognormal", "delta_gamma"])
def test_a_vessel_that_never_caught_it_costs_nothing_and_a_year_that_never_did_is_zero(family):
    data, model = with_zeros(), MODEL | {"family": family}
    idle = pd.concat([data.head(30).assign(vessel=99, kg=0), data.head(40).assign(year=2006, kg=0)])
    without, found = standardise(data, model), standardise(pd.concat([data, idle]), model)
    assert list(found.index.cpue) == approx([*without.index.cpue, 0])
    assert "vessel has no catch in 1 of its levels (99). Their 30 rows are left out" in said(found)
    assert (found.rows_left_out, found.index.flag.notna().sum()) == (70, 1)


def test_a_vessel_that_always_caught_it_leaves_the_chance_to_the_others():
    data = with_zeros().query("vessel != 3 or kg > 0")
    found, without = (
        standardise(rows, MODEL | {"family": "delta_gamma"}) for rows in (data, data.query("vessel != 3"))
    )
    presence = [r.tables["coefficients"].query("part == 'presence'").estimate.tolist() for r in (found, without)]
    assert presence[0] == approx(presence[1])
    assert (found.rows_left_out, "vessel has no zero catch in 1 of its levels (3)" in said(found)) == (0, True)


def test_a_year_fished_only_by_a_vessel_that_never_catches_is_unknown_and_not_zero():
    data = pd.concat([with_zeros(), shots().head(30).assign(vessel=99, kg=0, year=2006)])
    assert np.isnan(by_year(standardise(data, MODEL | {"family": "poisson"})).cpue[2006])


def test_a_vessel_linked_to_no_other_costs_only_its_own_year():
    data = shots()
    model = MODEL | {"factors": ["vessel"]}
    found, without = (
        standardise(rows, model) for rows in (pd.concat([data.head(40).assign(vessel=99, year=1999), data]), data)
    )
    assert "nothing links" in found.index.empty_reason[0]
    for column in ("cpue", "year_effect"):
        assert list(found.index[column][1:]) == approx(list(without.index[column]))
    assert "Unlinked groups of vessel: 99 (1999 to 1999)" in said(found)
