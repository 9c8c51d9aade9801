"""The data tests that state the published rules: each passes on sound rows, and fails on a planted one."""

import pytest
from support import ROOT

from hake_omp.lib.dbt_files.project import node_files
from hake_omp.lib.dbt_files.rendering import render_model
from verification.chain import Chain

RULES = sorted(name for name, path in node_files(ROOT).items() if path.parent == ROOT / "tests" / "data" / "rules")
CLEAN = "exclusion_reasons = []"


def has(reason):
    return f"exclusion_reasons = ['{reason}']"


# By test: the model, the row to change, the change, and a word of the fault that must be found.
PLANTED = {
    "landings_and_drags_are_screened": [
        ("landing_screens", "treatment = 'mapped'", "dne_fillet_kg = 1", "landing_dne_fillets"),
        ("landing_screens", "treatment = 'mapped'", "dne_sized_kg = 1", "landing_dne_sized_hake"),
        ("landing_screens", "treatment = 'mapped'", has("landing_single_drag"), "landing_single_drag"),
        ("landing_screens", "treatment = 'recovered'", "treatment = 'mapped'", "mapped"),
        ("drag_sizes", CLEAN, "effort_min = 0", "no_effort"),
        ("drag_sizes", f"{CLEAN} and not is_depth_filled", "depth_m = 999", "unknown"),
        ("drag_sizes", CLEAN, "grid = 900", "grid_out_of_range"),
        ("drag_sizes", CLEAN, has("foreign_vessel"), "foreign_vessel"),
        ("drag_sizes", "is_depth_filled", "depth_m = depth_m + 0.01", "mean"),
    ],
    "sizes_add_up": [
        ("drag_species", f"{CLEAN} and treatment = 'mapped'", "small_kg = small_kg + 1, large_kg = large_kg - 1", "B1"),
        ("drag_species", f"{CLEAN} and treatment = 'mapped'", "logged_fillet_kg = logged_fillet_kg + 9", "fillet"),
        ("drag_species", f"{CLEAN} and treatment = 'recovered'", "medium_kg = medium_kg + 0.01", "landed"),
        ("drag_species", has("unsized_hake"), CLEAN, "ungraded"),
        ("drag_species", CLEAN, "paradoxus_kg = paradoxus_kg + 0.01", "add up"),
        ("drag_species", CLEAN, "capensis_kg = capensis_kg + 1, paradoxus_kg = paradoxus_kg - 1", "A1"),
    ],
    "days_keep_the_two_thirds_rule": [
        ("day_totals", "division = 1.6", "division = 2.1", "Division"),
        ("day_totals", "division = 1.6", "division = null", "Division"),
        ("day_totals", "division is null and surviving_drags > 0", "division = 1.6", "Division"),
        ("day_totals", "is_hake_target", "is_hake_target = false", "target"),
        ("day_totals", "not is_hake_target", "is_hake_target = true", "target"),
        ("day_totals", "mesh_mm is not null", "mesh_mm = null", "mesh"),
        ("day_totals", "not is_listed", "is_listed = true", "list"),
        ("day_totals", "surviving_drags > 0", "effort_min = effort_min + 1", "effort_min"),
        ("day_totals", "surviving_drags > 0", "depth_m = null", "depth_m"),
    ],
    "days_keep_their_limits": [
        ("day_totals", "division = 1.6 and effort_min < 1090", "effort_min = 1090.001", "lacks the reason excess"),
        ("day_totals", "division = 1.6 and effort_min > 1090", "effort_min = 1090", "has the reason excess"),
        ("day_totals", "is_hake_target", "is_hake_target = false", "not_hake_target"),
        ("day_totals", "is_listed", "is_listed = false", "company_not_listed"),
        ("day_verdicts", "is_used and coast = 'south'", "longitude = 20.5, depth_m = 201", "Brown"),
        ("day_verdicts", "is_used and depth_band = 'west 301-400 m'", "depth_m = 300", "depth band"),
        ("day_verdicts", "is_used and area = '31S to 33S'", "latitude = 31", "area"),
        ("day_verdicts", has("sparse_cell"), f"{CLEAN}, is_used = true", "sparse_cell"),
        ("day_verdicts", "not is_used", "is_used = true", "used"),
    ],
    "days_keep_the_99_percent_rule": [
        ("day_outliers", has("hake_cpue_outlier"), CLEAN, "lacks the reason hake"),
        ("day_outliers", has("bycatch_cpue_outlier"), CLEAN, "lacks the reason bycatch"),
        ("day_outliers", CLEAN, has("hake_cpue_outlier"), "has the reason hake"),
        ("day_outliers", CLEAN, "hake_kg = hake_kg + 1", "divided"),
        ("outlier_thresholds", "source = 'published'", "max_hake_kg_per_min = max_hake_kg_per_min + 1e-6", "hake"),
        ("run_settings", "true", "quantile_source = 'computed'", "quantile"),
    ],
    "valid_hauls_keep_their_limits": [
        ("stg_survey_hauls", "duration_min = 30", "duration_min = 36, net_width_m = net_width_m / 1.2", "duration"),
        ("haul_screens", has("speed_out_of_range"), f"{CLEAN}, is_valid = true", "speed_out_of_range"),
        ("haul_screens", "is_valid", f"{has('duration_out_of_range')}, is_valid = false", "duration_out_of_range"),
        ("haul_screens", "not is_valid", "is_valid = true", "valid"),
        ("haul_screens", "is_valid and stratum = '301-400'", "stratum = '401-500'", "outside its stratum"),
        ("haul_screens", "is_valid", "swept_area_nm2 = swept_area_nm2 * 1.001", "swept area"),
    ],
    "surveys_add_up": [
        ("haul_densities", "catch_kg = 0", "catch_kg = 1", "mean density"),
        ("stratum_biomass", "hauls > 1", "hauls = hauls - 1", "every valid haul"),
        ("stratum_biomass", "se_t > 1", "se_t = se_t * 1.001", "standard error"),
        ("survey_totals", "origin = 'hauls'", "biomass_t = biomass_t + 1", "biomass_t"),
        ("survey_totals", "origin = 'hauls'", "coverage = 0.5", "coverage"),
        ("survey_totals", "origin = 'hauls' and is_complete", "is_complete = false", "complete"),
        ("survey_totals", "gear_factor < 1", "gear_factor = 1", "gear and species"),
        ("survey_totals", "gear_factor < 1", "calibrated_biomass_t = biomass_t", "calibrated"),
    ],
}


@pytest.fixture(scope="module")
def chain(demo_input):
    chain = Chain(demo_input)
    assert all(chain.table(test).empty for test in RULES)
    return chain


def test_every_rule_has_a_planted_row():
    assert sorted(PLANTED) == RULES


@pytest.mark.parametrize(("test", "model", "row", "change", "word"), [(t, *one) for t in PLANTED for one in PLANTED[t]])
def test_a_planted_row_is_found(chain, test, model, row, change, word):
    chain.con.execute(f"create or replace table planted as from {model}")
    one = f"rowid = (select min(rowid) from planted where {row})"
    assert chain.con.execute(f"update planted set {change} where {one}").fetchone() == (1,)
    faults = chain.con.sql(f"with {model} as (from planted) select fault from ({render_model(test, ROOT).sql})")
    assert any(word in fault for (fault,) in faults.fetchall())


@pytest.mark.parametrize(
    "settings",
    [
        {"procedure": "omp_2006", "coast_boundary": "division"},
        {"quantile_source": "computed", "single_haul_variance": "omit"},
    ],
)
def test_values_on_every_boundary_give_no_false_stop(small_input, settings):
    """Each value is drawn from the boundaries of its rules. Tenths of a minute do not add up exactly."""

    def drawn(column, *values, row="drag_id"):
        return f"{column} = {list(values)}[1 + cast(hash({row}, '{column}') % {len(values)} as integer)]"

    chain = Chain(small_input, **settings)
    day = "vessel_code, drag_date"
    drags = [
        drawn("effort_min", 0, 0.1, 363.3, 363.4, 288.3, 288.4, 545, 432.5),
        drawn("depth_m", 0, 999, 199.9, 200, 200.1, 300),
        drawn("division", 1.6, 1.6, 1.6, 2.1, 2.1, 2.2, 1.5),
        drawn("mesh_mm", 0, 75, 110),
        drawn("latitude", 31, 33, 34 + 1 / 3, row=day),
        drawn("longitude", 20, 21, 22, row=day),
        drawn("hake_kg", 0, 0.3, 1.3, 100),
        drawn("hake_small_kg", 0, 0.1),
        drawn("hake_large_kg", 0, 0.2),
        drawn("hake_medium_kg", 0),
    ]
    hauls = [
        drawn("duration_min", 0, 19.99, 20, 35, 35.01, row="haul_id"),
        drawn("speed_knots", 3, 3.5, 3.51, row="haul_id"),
        drawn("depth_m", 0, 50, 100, 200, 500, 501, row="haul_id"),
    ]
    chain.change(f"update raw.drags set {', '.join(drags)}", "drags")
    chain.change(f"update raw.survey_hauls set {', '.join(hauls)}", "survey_hauls")
    assert {test: len(chain.table(test)) for test in RULES} == dict.fromkeys(RULES, 0)
    assert len(chain.table("day_totals", "round(effort_min, 9) in (865, 1090)")) > 0
