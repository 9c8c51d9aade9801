"""The input exclusions: what it matches, where it shows, and how it is kept."""

import re
import shutil

import numpy as np
import pandas as pd
import pytest
from meeting_cases import AS_EDITS, EXCLUSIONS, tac_after
from support import case, command, copy_of, copy_of_output

from hake_omp import UserError, calculate_tac, what_if
from hake_omp.report.disclosure.names import REASON_WITHHELD
from verification.chain import Chain


def excluding(folder, text):
    (folder / "exclusions.csv").write_text(text)
    return Chain(folder)


def test_a_build_equals_the_what_if_and_the_inputs_without_those_rows(with_exclusions):
    built = with_exclusions.row("tac_recommendation")
    rows = ["vessel_code=25,year=2011", {"survey_id": "W2011", "haul_id": 3}, "survey_id=S2010"]
    asked = what_if(with_exclusions.output, 1, exclude=rows).table.iloc[1]
    expected = tac_after(*AS_EDITS.values())
    assert (built.unconstrained_t, built.tac_t) == pytest.approx(expected, rel=1e-9)
    assert (asked.unconstrained_t, asked.tac_t) == pytest.approx(expected, rel=1e-9)
    tables = [with_exclusions.table(name) for name in ("cpue_index", "survey_index", "tac_history")]
    assert calculate_tac(*tables).tac_t == expected[1] != 136_069


def test_each_reason_has_the_effect_of_putting_its_rows_back(with_exclusions):
    own = with_exclusions.row("tac_recommendation").unconstrained_t
    expected = [own - tac_after(*(sql for name, sql in AS_EDITS.items() if name != back))[0] for back in AS_EDITS]
    assert list(with_exclusions.table("exclusion_effects").unconstrained_effect_t) == pytest.approx(expected, abs=1e-4)


def test_the_audit_tables_keep_what_was_excluded(with_exclusions):
    drags = pd.read_csv(case("worked/input/drags.csv"), dtype={"drag_id": str})
    own = drags[(drags.vessel_code == 25) & drags.drag_date.str.startswith("2011")]
    where = "where list_contains(exclusion_reasons, 'excluded_by_decision')"
    assert set(with_exclusions.query(f"from drag_audit {where} and not is_used").drag_id) == set(own.drag_id)
    hauls = with_exclusions.query(f"select survey_id, haul_id, is_valid from survey_haul_audit {where}")
    assert hauls.to_numpy().tolist() == [["W2011", "3", False]]
    assert set(with_exclusions.query("from survey_index where is_excluded").survey_id) == {"S2010"}
    left_out = with_exclusions.query("from left_out where subject = 'excluded_by_decision'").set_index("table_name")
    assert list(left_out.rows[["drags", "survey_hauls", "survey_index"]]) == [len(own), 1, 2]


def test_an_exclusion_raises_no_new_warning_and_is_its_own_cause(with_exclusions, worked):
    raised = "select check_name from data_quality where status = 'failed' and severity != 'note'"
    assert set(with_exclusions.query(raised).check_name) <= set(worked.query(raised).check_name)
    change = with_exclusions.row("tac_recommendation").tac_t - 136_069
    assert with_exclusions.query("select cause, change_t from tac_change where change_t != 0").to_numpy().tolist() == [
        ["exclusions", change]
    ]


def test_nothing_that_circulates_names_the_vessel(with_exclusions):
    record = max((with_exclusions.output / "history").iterdir())
    for name in ("report.html", "exclusions.csv", "tables/exclusion_effects.csv"):
        text = (record / name).read_text(encoding="utf-8")
        assert (REASON_WITHHELD in text, "gutted" in text, "Torn net" in text) == (True, False, True), name
    assert list(pd.read_csv(record / "exclusions.csv").withheld.dropna()) == ["vessel_code"]
    assert not (record / "tables" / "exclusion_audit.csv").exists()
    shown = command("runs", "--output", with_exclusions.output).stdout
    for text in (shown, (record / "report.html").read_text(encoding="utf-8")):
        assert "As agreed on 12 October" in text


@pytest.mark.parametrize("has_archive", [True, False])
def test_the_next_year_warns_of_each_exclusion_that_was_dropped(with_exclusions, worked_input, tmp_path, has_archive):
    past = copy_of_output(with_exclusions.output, tmp_path / "past")
    if not has_archive:
        shutil.rmtree(past / "archive")
    with (worked_input / "catch_history.csv").open("a") as file:
        file.write("2013,136000,,\n")

    def dropped(text):
        (worked_input / "exclusions.csv").write_text(text)
        found = Chain(worked_input, past=past).table("carry_over_findings", "check_name = 'exclusion_dropped'")
        return sorted(text.rpartition(": ")[2] for text in found.description)

    assert dropped(EXCLUSIONS.replace("25,,,2011", "25,,,").replace("Storm", "A gale")) == []
    assert dropped("reason,survey_id\nTorn net,W2011\n") == ["Storm", REASON_WITHHELD]
    assert dropped(EXCLUSIONS.replace(",25,", ",30,")) == [REASON_WITHHELD] * has_archive


@pytest.mark.parametrize("row", ["vessel_code,year\nx,25,1999", "vessel_code,species\nx,25,capensis", "series\nx,west"])
def test_a_row_that_matches_nothing_stops_the_build(worked_input, row):
    (stop,) = excluding(worked_input, f"reason,{row}\n").table("exclusions_match_something").problem
    assert stop.startswith("exclusions.csv, line 2:")


@pytest.mark.parametrize(
    ("text", "named"),
    [
        ("reason,boat,year\nx,25,2011\n", "column boat"),
        ("reason,year\nx,\n", "line 2: year"),
        ("reason,year\n,2011\n", "line 2: reason"),
        ("reason,vessel_code\nx,25\ny,3S\n", "line 3: vessel_code"),
    ],
)
def test_no_cell_and_no_row_is_passed_over(tmp_path, text, named):
    folder = copy_of(case("years/tac_2010"), tmp_path / "in")
    (folder / "exclusions.csv").write_text(text)
    with pytest.raises(UserError, match=re.escape(named)):
        Chain(folder, max_reject_share=1)


def test_a_year_of_cpue_is_absent_from_its_slope_and_mean_and_flags_a_review(worked_input, worked):
    chain = excluding(worked_input, "reason,series,species,year,Remarks\nOdd,west_cpue,paradoxus,2010,See minute 4\n")
    cpue = (
        worked.query("from cpue_index where species = 'paradoxus' and coast = 'west'").set_index("year").cpue_kg_per_min
    )
    years = [2006, 2007, 2008, 2009, 2011]
    (series,) = chain.table("tac_series", "species = 'paradoxus' and series = 'west_cpue'").itertuples()
    assert series.slope == pytest.approx(np.polyfit(years, np.log(cpue[years]), 1)[0])
    assert (series.recent_mean, list(series.missing_years)) == (pytest.approx(cpue[[2009, 2011]].mean()), [2010])
    total = chain.row("tac_recommendation")
    assert (total.review_required, "west_cpue (2010)" in total.review_reasons, chain.stops()) == (True, True, [])
    assert chain.table("sensitivity_tac", "scenario = 'base'").tac_t.item() == total.tac_t


def test_a_whole_year_can_be_excluded(worked_input, worked):
    chain = excluding(worked_input, "reason,year\nA strike,2009\n")
    assert chain.stops() == []
    assert {tuple(years) for years in chain.table("tac_series", "series != 'south_survey'").missing_years} == {(2009,)}
    assert chain.table("vessel_days", "year = 2009").empty
    assert chain.row("tac_recommendation").tac_t == what_if(worked.output, exclude="year=2009").tac_t


def test_a_year_that_is_short_only_of_excluded_drags_is_not_called_part_loaded(worked_input):
    drags = pd.read_csv(worked_input / "drags.csv")
    late = drags.drag_id[drags.drag_date.between("2010-06", "2011")]
    chain = excluding(worked_input, pd.DataFrame({"reason": "A strike", "drag_id": late}).to_csv(index=False))
    loads = "check_name in ('drag_count', 'months_fished') and status = 'failed'"
    assert chain.table("input_findings", loads).empty
    chain.change("delete from raw.drags where drag_date between '2010-06-01' and '2010-12-31'", "drags")
    assert len(chain.table("input_findings", loads)) == 2


def test_with_no_tac_each_reason_is_still_listed(worked_input):
    (worked_input / "catch_history.csv").unlink()
    effects = excluding(worked_input, EXCLUSIONS).table("exclusion_effects")
    assert (list(effects.source_line), effects.effect_t.count(), effects.problem.count()) == ([2, 3, 4], 0, 3)


def test_a_survey_with_short_file_names_can_have_exclusions(tmp_path):
    hauls = "".join(f"2020,{haul},a,0.01,{mass}\n" for haul, mass in enumerate([1, 3, 500]))
    (tmp_path / "hauls.csv").write_text("year,haul_id,stratum,swept_area_nm2,cod_kg\n" + hauls)
    (tmp_path / "survey_strata.csv").write_text("stratum,area_nm2\na,1000\n")
    estimate = excluding(tmp_path, "reason,haul_id,year\nA shoal,2,2020\n").row("survey_index")
    assert estimate.biomass_t == pytest.approx((1 + 3) / 2 / 0.01 * 1000 / 1000)
