"""Every expectation passes on sound data, and fails on a planted fault."""

import duckdb
import numpy as np
import pandas as pd
import pytest
from reader_cases import read
from support import copy_of, edit, hake_omp

from hake_omp.project import read_seed
from hake_omp.quality.expectations import run_suites
from hake_omp.quality.subjects import INPUT_SUITES, RESULT_SUITES

SUITES = INPUT_SUITES | RESULT_SUITES
CHECKS = read_seed("quality_checks")
WINDOWS = {"cpue": 2009, "survey": 2010}


@pytest.fixture(scope="module")
def sound(demo_input, demo):
    raw = read(demo_input)
    tables = {
        name: raw.sql(f"from raw.{name}").df()
        for name in ("drags", "landings", "survey_hauls", "survey_catches", "catch_history")
    }
    tables["drags"]["year"] = tables["drags"].drag_date.dt.year
    tables["landings"]["year"] = tables["landings"].landing_id.str[3:7].astype(int)
    tables["survey_catches"]["year"] = tables["survey_catches"].survey_id.str[-4:].astype(int)
    tables["survey_hauls"]["swept_area_nm2"] = 0.025
    tables |= {name: demo.table(name) for name in RESULT_SUITES}
    return {name: table[table.year > 2004] for name, table in tables.items()}


def results(tables, suites=SUITES, windows=WINDOWS, **options):
    con = duckdb.connect()
    for name, table in tables.items():
        con.register(name, table)
    return run_suites(
        con, {name: SUITES[name] for name in suites}, {name: name for name in tables}, CHECKS, windows, **options
    )


def times(factor, *columns, share=1.0):
    return lambda t: t.assign(**{c: t[c] * np.where(np.arange(len(t)) < share * len(t), factor, 1) for c in columns})


def excluded(share):
    return lambda t: t.assign(is_used=t.is_used & (np.arange(len(t)) > share * len(t)))


# The fault: its table, what is done to the newest year, and the checks that must fail.
PLANTED = {
    "half-loaded year": ("drags", lambda t: t[t.drag_date.dt.month <= 6], "drag_count months_fished"),
    "year loaded twice": ("drags", lambda t: pd.concat([t] * 3), "drag_count_rise"),
    "tonnes for kg": ("drags", times(0.001, "hake_kg"), "hake_per_drag hake_in_kg"),
    "some tonnes for kg": ("drags", times(0.001, "hake_kg", share=0.2), "smallest_catches"),
    "hours for minutes": ("drags", times(1 / 60, "effort_min"), "effort_per_drag effort_in_minutes"),
    "some hours for minutes": ("drags", times(1 / 60, "effort_min", share=0.2), "shortest_drags"),
    "swapped position": (
        "drags",
        lambda t: t.assign(latitude=t.longitude, longitude=t.latitude),
        "drag_latitude drag_longitude",
    ),
    "fathoms": ("drags", times(0.547, "depth_m"), "drag_depth shallowest_drags deepest_drags"),
    "no sizes": ("drags", times(0, "hake_small_kg", "hake_medium_kg", "hake_large_kg", share=0.3), "share_unsized"),
    "half the landings": ("landings", lambda t: t[::2], "share_without_landing"),
    "landings in tonnes": ("landings", times(0.001, "landed_hake_kg"), "hake_per_landing"),
    "half the hauls": ("survey_hauls", lambda t: t[::2], "haul_count"),
    "haul hours": ("survey_hauls", times(1 / 60, "duration_min"), "haul_duration"),
    "haul feet": ("survey_hauls", times(3.28, "net_width_m", "depth_m"), "haul_net_width haul_depth"),
    "square kilometres": ("survey_hauls", times(3.43, "swept_area_nm2"), "haul_swept_area"),
    "survey tonnes": ("survey_catches", times(0.001, "catch_kg"), "catch_per_haul"),
    "half the catches": ("survey_catches", lambda t: t[t.haul_id.astype(int) % 2 == 0], "share_without_catch"),
    "TAC in thousands": ("catch_history", times(0.001, "tac_t"), "last_tac"),
    "most days excluded": ("vessel_days", excluded(0.5), "share_excluded share_excluded_rise"),
    "catch rates tripled": ("vessel_days", times(3, "capensis_kg", "paradoxus_kg"), "daily_cpue highest_daily_cpue"),
    "fleet moved inshore": ("vessel_days", times(0.7, "depth_m"), "daily_depth"),
    "index per hour": ("cpue_index", times(60 * 1.5, "cpue_kg_per_min"), "cpue_jump cpue_unit"),
    "biomass in thousands": ("survey_index", times(0.001, "biomass_t"), "survey_jump survey_unit"),
}


def planted(sound, fault):
    name, change, _ = PLANTED[fault]
    is_newest = sound[name].year == sound[name].year.max()
    return sound | {name: pd.concat([sound[name][~is_newest], change(sound[name][is_newest])])}


def test_sound_data_pass_every_check(sound):
    found = results(sound)
    assert set(found.status) == {"passed"}
    assert set(found.check_name) == set(CHECKS.check_name)


def test_every_check_has_a_planted_fault():
    assert {name for *_, names in PLANTED.values() for name in names.split()} == set(CHECKS.check_name)


@pytest.mark.parametrize("fault", PLANTED)
def test_a_planted_fault_fails_its_checks(sound, fault):
    names = PLANTED[fault][2].split()
    found = results(planted(sound, fault), set(CHECKS[CHECKS.check_name.isin(names)].suite))
    failed = found[found.status == "failed"]
    assert set(names) <= set(failed.check_name)
    assert ((failed.observed < failed.lower_limit) | (failed.observed > failed.upper_limit)).all()


def test_two_quantiles_of_one_column_are_each_their_own(sound):
    found = results(sound, ["drags"]).set_index("check_name").observed
    depths = sound["drags"].query("year == 2009 and depth_m > 0").depth_m
    assert [found.shallowest_drags, found.deepest_drags] == pytest.approx(list(depths.quantile([0.1, 0.9])), rel=0.02)


def test_a_part_year_beyond_the_window_is_a_warning_and_a_failure_can_be_accepted(sound):
    tables = planted(sound, "half-loaded year")
    beyond = results(tables, ["drags"], {"cpue": 2008}).query("check_name == 'drag_count'").set_index("year")
    assert (beyond.status[2008], beyond.status[2009], beyond.severity[2009]) == ("passed", "failed", "warning")
    found = results(tables, ["drags"], accepted=["drag_count"]).set_index("check_name").status
    assert (found.drag_count, found.months_fished) == ("accepted", "failed")


def test_a_first_year_is_not_assessed(sound):
    found = results(sound | {"drags": sound["drags"].query("year == 2009")}, ["drags"]).set_index("check_name")
    assert found.status.drag_count == found.status.hake_per_drag == "not assessed"


def test_the_check_command_with_an_allowed_reject_and_only_the_demonstrations_tables(tmp_path):
    (tmp_path / "cpue_indices.csv").write_text(
        "year,species,coast,cpue_kg_per_min\n2009,capensis,west,1\n?,capensis,west,2"
    )
    (tmp_path / "simulated_truth.csv").write_text("year,species,coast,true_kg_per_min")
    passed = hake_omp("check", "--input", tmp_path, "--set", "max_reject_share=0.5")
    assert passed.returncode == 0, passed.stderr
    assert passed.stdout.startswith("These are SIMULATED data.\ncpue_indices.csv: 2 rows, 1 rejected")


def test_the_check_command(demo_input, tmp_path):
    passed = hake_omp("check", "--input", demo_input)
    assert (passed.returncode, passed.stdout.splitlines()[0]) == (0, "These are SIMULATED data.")

    folder = copy_of(demo_input, tmp_path / "in")
    edit(folder, "drags", lambda d: d.assign(effort_min=d.effort_min.where(d.drag_date < "2009", d.effort_min / 60)))
    failed = hake_omp("check", "--input", folder)
    assert failed.returncode == 1
    assert "Error: effort_per_drag (drags, 2009) is 2.3" in failed.stdout
    assert "Were hours typed for minutes?" in failed.stdout
