"""A procedure and scenarios added to the seeds, with no code, on logbooks that have days without hake."""

import pandas as pd
import pytest
from control_cases import procedure
from direct_fits import direct_index
from memory_build import memory_build
from support import assert_matches, copy_of, copy_project, edit

from hake_omp.calculation.tac.measures import Observations
from hake_omp.calculation.tac.rule import calculate_from_history
from verification.chain import Chain

NO_HAKE = "1985-06-15"


def copy_project_with_new_rows(project):
    copy_project(project)
    for name in ("procedures", "series_weights", "tuning_parameters", "formula_terms"):
        path = project / "seeds" / "tac" / f"{name}.csv"
        rows = pd.read_csv(path, dtype=str)
        added = rows[rows.procedure == "omp_2010"].assign(procedure="cautious")
        if name == "tuning_parameters":
            added.loc[added.parameter == "max_increase", "value"] = "0.005"
        pd.concat([rows, added]).to_csv(path, index=False)
    with (project / "seeds" / "review" / "scenarios.csv").open("a", encoding="utf-8") as scenarios:
        scenarios.write("all_delta_5,all,false,0.05,,omp,,All companies with δ at 5%\n")
        scenarios.write("no_log,listed,false,0,,omp,,Zero catches and no δ\n")


def without_hake_for_a_day(drags):
    drags.loc[drags.drag_date == NO_HAKE, drags.columns.str.startswith("hake_")] = 0
    return drags


@pytest.mark.filterwarnings("ignore:The design matrix is rank-deficient")
@pytest.mark.long
def test_a_new_procedure_new_scenarios_and_zero_catches(demo, demo_input, tmp_path):
    copy_project_with_new_rows(tmp_path)
    folder = copy_of(demo_input, tmp_path / "in")
    edit(folder, "drags", without_hake_for_a_day)
    build = memory_build(folder, tmp_path / "output", tmp_path, procedure="cautious").succeeded()

    tac = build.row("tac_recommendation")
    assert (tac.procedure, tac.tac_t, tac.binding_limit) == ("cautious", 120_000 + 600, "max_increase")
    # The new procedure is OMP-2010 but for its limit, so the two agree before the limits.
    observed = Observations.from_table(Chain(folder).table("tac_observations"))
    usual = calculate_from_history(procedure("omp_2010"), 2011, observed, pd.read_csv(folder / "catch_history.csv"))
    assert tac.unconstrained_t == pytest.approx(usual.total["unconstrained_t"].item())
    assert build.row("run_info").seeds_sha256 != demo.row("run_info").seeds_sha256
    scenarios = build.table("sensitivity_tac").set_index("scenario")
    # The limit hides the scenario's effect, which still shows before the limits.
    assert scenarios.change_pct["all_delta_5"] == 0 != scenarios.unconstrained_change_pct["all_delta_5"]
    assert "has no logarithm" in scenarios.no_tac_reason["no_log"]

    days = build.table("vessel_days")
    assert (days.is_used & (days.drag_date == NO_HAKE) & (days.capensis_kg == 0)).any()
    zeros = build.query("from nominal_cpue where species = 'capensis' and coast = 'combined' order by year").zero_days
    assert list(zeros) == list((days.capensis_kg[days.is_used] == 0).groupby(days.year).sum())
    found = build.query("from sensitivity_index where scenario = 'drop_zeros' and species = 'capensis'")
    assert_matches(found, direct_index(days, "capensis", "drop_zeros"), ["coast", "year"])
