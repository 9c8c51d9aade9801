"""The seeds against figures that the papers state apart from their tables, and the settings."""

import pytest
from support import ROOT

from hake_omp.calculation.procedures.choice import choose
from hake_omp.calculation.settings import load_settings
from hake_omp.lib.dbt_files.project import read_seed
from hake_omp.lib.errors import UserError


def test_the_northern_area_is_as_the_sensitivity_paper_says():
    areas = read_seed("stratum_areas").query("area_set == 'omp' and is_in_index")
    assert areas.groupby("coast").size().to_dict() == {"west": 12, "south": 4}
    assert areas[areas.area == "north of 31S"].area_nm2.sum() == pytest.approx(5055.59)


@pytest.mark.parametrize(
    ("coast", "year", "others"),
    [
        ("west", 1998, [1996, 1997, 1999, 2000]),
        ("south", 1998, [1996, 1997, 1999, 2000]),
        ("south", 2002, [2000, 2001, 2003, 2004]),
    ],
)
def test_unsurveyed_years_of_the_split_are_the_averages_in_the_footnotes(coast, year, others):
    effects = read_seed("split_year_effects").query("logbook_version == 'omp_2010'")
    effects = effects[effects.coast == coast].set_index("year").filter(like="_m")
    assert list(effects.loc[year]) == pytest.approx(list(effects.loc[others].mean()), abs=0.011)


def test_both_papers_print_the_same_thresholds_to_1999():
    early = read_seed("cpue_thresholds").query("year <= 1999").drop(columns="logbook_version")
    assert set(early.value_counts()) == {2}
    assert len(early) == 2 * 2 * 22


def test_the_company_lists_are_as_long_as_the_tables():
    assert read_seed("offshore_companies").groupby("logbook_version").size().to_dict() == {
        "omp_2006": 33,
        "omp_2010": 4 * 28 - 2,
    }


@pytest.mark.parametrize(
    ("name", "value", "message"),
    [
        ("procedure", "omp_2014", "The choices are: omp_2006, omp_2010"),
        ("quantile_source", "x", "The choices are: published, computed"),
        ("empty_stratum", "x", "The choices are: leave_empty, interpolate"),
        ("single_haul_variance", "x", "The choices are: biomass, omit"),
        ("glm_engine", "x", "The choices are: sparse, statsmodels"),
        ("tac_year", "next", "Give a whole year from 1950 to 2100"),
        ("tac_year", 2010.5, "Give a whole year"),
        ("max_reject_share", 5, "Give a number from 0 to 1"),
        ("max_reject_share", True, "Give a number from 0 to 1"),
        ("archive", "never", "The choices are: true, false"),
        ("memory_limit", "lots", "Give a size"),
        ("accepted_checks", "drag_counts", "The choices are: drag_count,"),
        ("procedur", "omp_2006", "Did you mean procedure"),
    ],
)
def test_an_unknown_setting_or_value_lists_the_choices(name, value, message):
    with pytest.raises(UserError, match=message):
        choose(load_settings(ROOT, {name: value}).procedure, ROOT, None)
