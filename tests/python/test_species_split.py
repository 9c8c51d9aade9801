"""The species split: measured in the surveys, priced, and included in an interval."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
import statsmodels.api as sm
from scipy.special import expit
from support import ROOT, assert_matches, edit

from hake_omp.extras.demo.cases import CASES
from hake_omp.extras.demo.input_folder import write_demo
from hake_omp.lib.dbt_files.project import read_seed
from hake_omp.review.cpue.survey_split import measure_split
from verification.chain import Chain

approx = pytest.approx
TABLE = pd.DataFrame({"coast": "west", "year": [2001, 2002], "small_m": 0, "medium_m": 0, "large_m": 0})
SHIFTS = {2001: -5, 2002: 5, 2003: 25, 2004: 35}


def hauls(curves, noise=0.0):
    rng, rows = np.random.default_rng(0), []
    for year, shift in SHIFTS.items():
        for haul, depth in enumerate(np.linspace(100, 450, 60)):
            for size, (slope, midpoint) in curves.items():
                share = expit(slope * (midpoint + shift - depth) + rng.normal(0, noise))
                rows.append(("west", year, f"{year} {haul}", f"{year} {haul}", depth, size, share))
    return pd.DataFrame(rows, columns=["coast", "year", "haul", "station", "depth_m", "size", "share"])


def test_exact_shares_of_two_sizes_give_their_shifts():
    found = measure_split(hauls({"small": (0.06, 200), "large": (0.025, 330)}), TABLE, 3)
    assert list(found["shifts"].shift_m) == approx(list(SHIFTS.values()), abs=0.01)
    assert list(found["shifts"].from_table_m[1:]) == approx([0, 20, 30], abs=0.01)
    assert (list(found["shifts"].is_tabled), found["coasts"].recent_shift_m[0]) == (
        [True, True, False, False],
        approx(25, abs=0.01),
    )


def test_the_errors_are_those_of_statsmodels_by_the_delta_method():
    rows = hauls({"all": (0.03, 280)}, noise=1)
    matrix = pd.get_dummies(rows.year, dtype=float).assign(depth=rows.depth_m).to_numpy()
    fit = sm.GLM(rows.share.to_numpy(), matrix, sm.families.Binomial()).fit(cov_type="HC0")
    contrast = np.array([-0.5, -0.5, 0, 1, 0])
    shift = -contrast @ fit.params / fit.params[4]
    gradient = -(contrast + shift * np.eye(5)[4]) / fit.params[4]
    found = measure_split(rows, TABLE, 3)["shifts"].iloc[-1]
    assert found.shift_m == approx(shift, abs=1e-4)
    assert found.se_m == approx(np.sqrt(gradient @ fit.cov_params() @ gradient * 240 / 235), rel=1e-4)


def test_surveys_that_cannot_measure_it_say_why():
    rows = hauls({"all": (0.03, 280)})
    problems = [
        measure_split(one, TABLE, 3)["coasts"].problem[0]
        for one in (rows.assign(share=1 - rows.share), rows.query("year > 2002"), rows.query("year < 2003"))
    ]
    assert ["giving way" in problems[0], "table covers" in problems[1], "later than" in problems[2]] == [True] * 3


def test_split_deeper_is_a_build_with_the_shifted_table(worked, worked_input):
    """The logbooks end in 2011, and the table in 2009."""
    table = read_seed("split_year_effects").query("logbook_version == 'omp_2010'").drop(columns="logbook_version")
    table = pd.concat([table, *(table[table.year == 2009].assign(year=year) for year in (2010, 2011))])
    table.loc[table.year >= 2009, ["small_m", "medium_m", "large_m"]] += 20
    table.to_csv(worked_input / "shifted.csv", index=False)
    (worked_input / "procedure.yml").write_text("based_on: omp_2010\ntables: {split_year_effects: shifted.csv}\n")
    shifted, keys = Chain(worked_input), ["species", "coast", "year"]
    found = worked.query("from sensitivity_index where scenario = 'split_deeper'")
    assert_matches(found, shifted.table("cpue_index")[[*keys, "cpue_kg_per_min"]], keys, 1e-9)
    tac = worked.query("from sensitivity_tac where scenario = 'split_deeper'").unconstrained_t.item()
    assert tac == approx(shifted.row("tac_recommendation").unconstrained_t, rel=1e-9)


def test_the_report_and_the_interval(worked):
    interval, page = worked.row("tac_interval"), (worked.output / "report.html").read_text(encoding="utf-8")
    assert interval.split_upper_t - interval.split_lower_t > interval.total_upper_t - interval.total_lower_t
    assert (interval.split_error_from, list(worked.table("split_status").years_carried)) == ("the surveys", [2, 2])
    assert [words for words in ("carried forward for 2 years", "strong year class") if words not in page] == []


def test_with_no_hauls_it_is_not_assessed_and_the_table_gives_the_error(worked, worked_input):
    surveys = worked.query(
        "select year, coast, season, species, gear, biomass_t, se_t from survey_index where is_complete"
    )
    surveys.to_csv(worked_input / "survey_indices.csv", index=False)
    for name in ("survey_hauls", "survey_catches"):
        (worked_input / f"{name}.csv").unlink()
    chain = Chain(worked_input)
    assert (
        chain.table("exceptional_circumstances", "check_name = 'species_split_of_surveys'").status.item()
        == "not assessed"
    )
    assert (chain.row("tac_interval").split_error_from, len(chain.table("split_check"))) == ("the table", 0)


def test_a_large_drift_is_measured_and_raised_and_sex_is_no_size(tmp_path):
    write_demo(tmp_path, ROOT, 0.05, replace(CASES["drifting_split"], first_year=2004, split_drift_m=70))
    chain = Chain(tmp_path)
    status = chain.table("split_status")
    assert (np.abs(status.recent_shift_m - 70) < 3 * status.recent_se_m).all()
    assert chain.table("exceptional_circumstances", "check_name = 'species_split_of_surveys'").status.item() == "raised"
    sexes = {"small": "unsexed", "medium": "m", "large": "f"}
    edit(tmp_path, "survey_catches", lambda d: d.assign(category=d.category.map(sexes)))
    unsized = Chain(tmp_path)
    assert (status.is_by_size.all(), unsized.table("split_check").is_by_size.any()) == (True, False)
    # Without sizes, a strong year class would look the same.
    assert set(unsized.table("split_status").status) == {"not assessed"}
