"""The build with no input: the real replay, and the simulated fishery."""

import numpy as np
import pytest
from conftest import SMALL
from support import ROOT

from hake_omp.extras.demo.input_folder import write_demo


def test_the_real_2006_table_gives_the_published_tac(demo):
    replay = demo.table("published_replay").set_index("name").computed_value
    assert replay["omp_2006_for_2007_tac_t"] == 135_000
    # The 10% limit binds, so the TAC alone would prove little.
    assert replay["omp_2006_for_2007_unconstrained_t"] == pytest.approx(115_678, abs=0.5)
    assert replay["omp_2006_for_2007_paradoxus_trend"] == pytest.approx(-0.11295, abs=5e-6)
    assert replay["omp_2006_for_2007_capensis_trend"] == pytest.approx(-0.04989, abs=5e-6)
    # It is a self-check, so it is not printed as a result above the user's own TAC.
    assert "135 000 t" not in demo.log


def test_every_result_is_marked_as_simulated(demo):
    assert "SIMULATED DEMONSTRATION, not the real fishery: TAC for 2011" in demo.log
    tables = set(demo.query("select table_name from duckdb_tables() where schema_name = 'main'").table_name)
    assert len(tables) > 15
    # These two come from the papers alone.
    for table in tables - {"published_replay", "stratum_weights"}:
        assert demo.query(f"select count(*) as unmarked from {table} where is_demo is not true").unmarked.item() == 0


@pytest.mark.parametrize("species", ["paradoxus", "capensis"])
def test_the_index_tracks_the_truth_and_nominal_cpue_does_not(demo, species):
    series = demo.query(f"from nominal_cpue where species = '{species}' and coast = 'combined' order by year")

    def error(column):
        return np.log(series[column] / series.relative_truth)

    def trend(values):
        return np.polyfit(series.year, values, 1)[0]

    assert len(series) == 32
    stated = demo.query(f"from cpue_index where species = '{species}' and coast = 'combined'").log_se
    # The SD of 32 errors exceeds their own by a fifth about once in twenty.
    assert error("relative_cpue").std() < 1.2 * np.sqrt((stated**2).mean())
    assert abs(trend(error("relative_cpue"))) < 0.006
    assert error("relative_nominal").std() > 2 * error("relative_cpue").std()
    assert abs(trend(error("relative_nominal"))) > 0.01


def test_it_has_every_kind_of_dirty_record(demo):
    found = demo.query("""
        select unnest(exclusion_reasons) as reason from drag_audit
        union select unnest(unmapped_reasons) from landing_audit
    """)
    # An unreadable row would stop the build, and an exclusion is a decision. Only catches by product have codes.
    assert set(demo.table("parameters.exclusion_reasons").reason) - set(found.reason) == {
        "landing_codes_mismatched",
        "rejected_row",
        "landing_rejected",
        "excluded_by_decision",
    }


def test_the_generator_is_seeded(demo_input, tmp_path):
    write_demo(tmp_path, ROOT, SMALL)
    assert {p.name: p.read_bytes() for p in tmp_path.iterdir()} == {
        p.name: p.read_bytes() for p in demo_input.iterdir()
    }
