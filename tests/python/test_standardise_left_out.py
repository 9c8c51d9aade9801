"""The account that `standardise` gives of what it left out, and the sentences that open its report."""

import re

import numpy as np
import pandas as pd
import pytest
from glm_cases import fishery
from stops import keys_to_set, names_in, stop_of
from support import case, hake_omp

from hake_omp import standardise
from hake_omp.any_fishery.standardisation.trend_words import last_value_words, trend_words

MODEL = {"catch": "kg", "effort": "effort", "year": "year"}


def shots():
    data = fishery(rows=600)
    return data.assign(kg=data.rate * data.effort)[["year", "zone", "depth", "effort", "kg"]]


def listed(result, kind):
    return result.tables["left_out"].query("kind == @kind").set_index("subject")


def test_a_zone_in_no_stratum_is_named_with_its_share(tmp_path):
    folder = case("standardise/zone_left_out")
    run = hake_omp("standardise", folder / "shots.csv", "--model", folder / "model.yml", "--output", tmp_path)
    data = pd.read_csv(folder / "shots.csv")
    rows, share = (data.zone == "c").sum(), data.catch_kg[data.zone == "c"].sum() / data.catch_kg.sum()
    level = pd.read_csv(tmp_path / "confidential" / "left_out.csv").query("kind == 'level'").squeeze()
    assert (level.subject, level.rows, level.catch_share) == ("zone c", rows, pytest.approx(share))
    page = (tmp_path / "report.html").read_text(encoding="utf-8")
    for text in (run.stdout, page):
        assert f"The index does not cover zone c, with {rows / len(data):.0%} of the fitted rows" in text
        assert f"In the fit but not in the index: zone c, with {share:.1%} of the catch." in text
    words = re.sub(r"<style>.*?</style>|<[^>]*>|hake-omp", "", page, flags=re.DOTALL)
    assert not re.search(r"(?i)\b(hake|drags?|tac|coast|vessel-days?)\b|tac_", words)
    assert "tac_" not in (tmp_path / "fit_checks.csv").read_text(encoding="utf-8")
    assert listed(standardise(folder / "shots.csv", folder / "model_right.yml"), "level").empty


def test_a_combination_in_no_stratum_and_a_zone_with_its_own_trend_are_listed():
    strata = [{"zone": zone, "depth": depth, "size": 1} for zone, depth in ("a1", "a2", "b1")]
    result = standardise(shots(), MODEL | {"factors": ["zone", "depth"], "strata": strata})
    assert listed(result, "level").rows.to_dict() == {"zone b, depth 2": len(shots().query("zone == 'b' & depth == 2"))}
    held = standardise(shots(), MODEL | {"factors": ["zone"], "interactions": ["year:zone"], "standard": {"zone": "a"}})
    assert (list(listed(held, "level").index), held.notices) == (["zone b"], [])


def test_files_columns_and_rules_are_listed_and_the_rows_add_up(tmp_path):
    data = shots().assign(kg=lambda d: d.kg.mask(d.index % 50 == 0, -999))
    data.to_csv(tmp_path / "shots.csv", index=False)
    (tmp_path / "notes.pdf").write_text("notes")
    result = standardise(tmp_path, MODEL | {"filter": "depth = 1", "missing_values": [-999]})
    assert [name.rpartition("/")[2] for name in listed(result, "file").index] == ["notes.pdf"]
    assert [name.rpartition(" ")[2] for name in listed(result, "column").index] == ["zone"]
    rules, is_deep = listed(result, "rows"), data.depth != 1
    assert rules.rows.to_dict() == {
        "depth = 1": is_deep.sum(),
        "kg is one of missing_values": (data.kg[~is_deep] < 0).sum(),
    }
    assert rules.catch_share["depth = 1"] == pytest.approx(data.kg[is_deep].clip(0).sum() / data.kg.clip(0).sum())
    assert (result.index.observations.sum() + rules.rows.sum(), result.notices) == (600, [])


def test_a_rule_that_takes_far_more_of_one_year_warns():
    data = shots().assign(gear=lambda d: np.where((d.year == 2003) & (d.index % 2 == 0), "otb", "trawl"))
    (warning,) = standardise(data, MODEL | {"filter": "gear = 'trawl'"}).notices
    assert f"far more of 2003 ({(data.gear == 'otb').sum()} of {(data.year == 2003).sum()} rows)" in warning


@pytest.mark.parametrize(("name", "good", "bad"), [("haul_valid", 1, 0), ("geldig", "Y", "N"), ("state", "ok", "torn")])
def test_an_unused_column_that_may_mark_failed_shots_stops(name, good, bad):
    data = shots().assign(**{name: lambda d: np.where(d.index % 20, good, bad)}, night=["yes", "no"] * 300)
    message = stop_of(data, MODEL)
    assert names_in(message) == [f"unread_validity:{name}"]
    result = standardise(data, MODEL | keys_to_set(message, f"If the rows with {str(bad).lower()} "))
    assert (result.notices, result.rows_left_out) == ([], 30)


def test_a_column_that_one_file_spells_differently_stops(tmp_path):
    data = shots().assign(discards=1.0)
    data[data.year < 2005].to_csv(tmp_path / "early.csv", index=False)
    data[data.year == 2005].rename(columns={"discards": "weggooi"}).to_csv(tmp_path / "late.csv", index=False)
    model = MODEL | {"catch": "total", "derive": {"total": "kg + coalesce(discards, 0)"}}
    message = stop_of(tmp_path, model)
    assert [name.split(":")[:2] for name in names_in(message)] == [["column_in_some_files", "discards"]]
    right = np.exp(np.log((data.kg + 1) / data.effort).groupby(data.year).mean())
    assert list(standardise(tmp_path, model | keys_to_set(message, "If it is")).index.cpue) == pytest.approx(
        list(right)
    )


@pytest.mark.parametrize(
    ("values", "trend", "last"),
    [
        ([100, 90, 81, 72.9], "fell by about 10.0% a year from 2000 to 2003", "15% below"),
        ([1, 2, 4, 8], "rose by about 100.0% a year from 2000 to 2003", "113% above"),
        ([1, 4, 1, 4], "rose by about 32.0% a year from 2000 to 2003, but it varies so much", "60% above"),
        ([2, 2, 2, 2], "shows no trend from 2000 to 2003", "equal to"),
        ([1, np.nan, np.nan, 3], "has too few years", "50% above"),
    ],
)
def test_the_finding_in_words(values, trend, last):
    series = pd.Series(values, range(2000, 2004))
    assert trend_words(series).startswith(trend)
    assert ("uncertain" in trend_words(series)) == ("varies" in trend)
    assert last_value_words(series) == f"In 2003 it was {last} the mean of all years."
