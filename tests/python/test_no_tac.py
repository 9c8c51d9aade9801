"""What must give a message and no TAC, and what needs no logbooks."""

import pandas as pd
import pytest
from memory_build import memory_build
from support import copy_of, edit

from hake_omp.lib.dbt_files.project import read_seed
from verification.chain import Chain


def north_in(year):
    return lambda d: d[~(d.drag_date.str.startswith(str(year)) & (d.latitude < 31.2))]


def test_an_unfished_area_a_missing_year_and_a_missing_tac_are_each_named(demo_input, tmp_path):
    folder = copy_of(demo_input, tmp_path / "in")
    edit(folder, "drags", north_in(2006))
    edit(folder, "drags", lambda d: d[~d.drag_date.str.startswith("2005")])
    edit(folder, "catch_history", lambda h: h[h.year != 2010])
    build = memory_build(folder, tmp_path / "out", tac_year=2011).failed(
        "There is no TAC.",
        "The paradoxus west CPUE is missing for 2006: no fishing with year 2006 and area north of 31S.",
        "The capensis south CPUE is missing for 2005: there are no usable data for it.",
        "The previous TAC is missing: catch_history has no tac_t for 2010.",
    )
    assert not (build.output / "hake.duckdb").exists()


def test_a_fleet_wholly_replaced_is_named(demo_input, tmp_path):
    folder = copy_of(demo_input, tmp_path / "in")
    edit(folder, "drags", lambda d: d.assign(vessel_code=d.vessel_code + 200 * (d.drag_date >= "2007")))
    stops = " ".join(Chain(folder).stops())
    for phrase in (
        "the effects of year and vessel_code are confounded",
        "(1978 to 2006, 2007 to 2009)",
        "Unlinked groups of vessel_code",
    ):
        assert phrase in stops


def test_interpolation_computed_thresholds_and_a_forgotten_tac(demo, demo_input, tmp_path):
    folder = copy_of(demo_input, tmp_path / "in")
    edit(folder, "catch_history", lambda h: h[h.year != 2010])
    edit(folder, "drags", north_in(2006))
    chain = Chain(folder, procedure="omp_2010", empty_stratum="interpolate", quantile_source="computed")
    assert chain.stops() == []
    warnings = " ".join(chain.table("data_quality", "severity = 'warning' and status = 'failed'").message)

    strata = chain.table("cpue_strata", "species = 'capensis' and area = 'north of 31S'")
    by_year = strata.pivot(index="year", columns="depth_band", values="cpue_kg_per_min")
    assert list(by_year.loc[2006]) == pytest.approx(list((by_year.loc[2005] + by_year.loc[2007]) / 2))
    assert set(strata[strata.is_interpolated].year) == {2006}
    assert "Stratum CPUEs that were interpolated between years (see cpue_strata): 6." in warnings
    # The TAC is then that of 2010, and the two surveys of 2010 come after it.
    assert "(if you meant a later TAC, add the last one to catch_history): 2." in warnings
    assert "Surveys too late" not in demo.log

    late = "list_has_all(['hake_cpue_outlier', 'bycatch_cpue_outlier', 'sparse_cell'], exclusion_reasons)"
    days = chain.table("vessel_days", f"year = 1990 and coast = 'west' and {late}")
    threshold = chain.table("outlier_thresholds", "year = 1990 and coast = 'west'").max_hake_kg_per_min.item()
    assert threshold == pytest.approx(days.hake_kg_per_min.quantile(0.99))


def test_indices_alone_give_the_published_2007_tac(tmp_path):
    read_seed("published_cpue").query("paper == 'omp_2006'").to_csv(tmp_path / "cpue_indices.csv", index=False)
    read_seed("published_surveys").query("paper == 'omp_2006'").to_csv(tmp_path / "survey_indices.csv", index=False)
    history = {
        "year": [2005, 2006],
        "tac_t": [None, 150_000],
        "paradoxus_t": [803, None],
        "capensis_t": [197, None],
    }
    pd.DataFrame(history).to_csv(tmp_path / "catch_history.csv", index=False)
    chain = Chain(tmp_path, procedure="omp_2006")
    assert chain.stops() == []
    tac = chain.row("tac_recommendation")
    assert (tac.tac_year, tac.tac_t, tac.binding_limit, tac.review_required) == (
        2007,
        135_000,
        "max_decrease",
        False,
    )
    assert tac.unconstrained_t == pytest.approx(115_678, abs=0.5)
