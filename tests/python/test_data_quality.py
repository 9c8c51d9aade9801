"""Every check passes on sound data, and fails on a planted fault."""

import pandas as pd
import pytest
from support import copy_of, edit, hake_omp

from hake_omp.lib.dbt_files.project import read_seed
from hake_omp.lib.errors import UserError
from verification import false_stops, fisheries
from verification.chain import Chain

# The checks on shots are those of `standardise`, and test_standardise_slips plants their faults.
CHECKS = read_seed("quality_checks").query("not suite.str.startswith('shot') and suite not in ('notices', 'advice')")
YEAR, SURVEY = "year(drag_date) = 2012", "survey_id = 'SIM-west-2009'"
LANDED = "landing_id like 'SIM2008%'"
VESSEL = (
    f"vessel_code = (select mode(vessel_code) from raw.drags where {YEAR} and company_code < 900 and vessel_code < 500)"
)
HAKE = "hake_kg hake_small_kg hake_medium_kg hake_large_kg"
COPY = "insert into raw.{0} select * replace ({1}, source_line + 100000 as source_line) from raw.{0} where {2}"


def times(table, factor, columns, rows):
    return f"update raw.{table} set {', '.join(f'{c} = {c} * {factor}' for c in columns.split())} where {rows}"


# The fault, as SQL on the fishery of write_logbook_case, and the checks that must fail.
IN_LOGBOOKS = {
    "half-loaded year": (f"delete from raw.drags where {YEAR} and month(drag_date) > 6", "drag_count months_fished"),
    "year loaded twice": (
        COPY.format("drags", "drag_id || 'b' as drag_id", "year(drag_date) = 2008"),
        "drag_count_rise repeated_drags landed_against_logged",
    ),
    "year copied to another": (
        COPY.format("drags", "drag_id || 'b' as drag_id, drag_date + 365 as drag_date", YEAR),
        "copied_year",
    ),
    "tonnes for kg": (
        times("drags", 0.001, HAKE, YEAR),
        "hake_per_drag hake_in_kg mass_unit landed_unit landing_mismatch mass_in_kg",
    ),
    "some tonnes for kg": (times("drags", 0.001, HAKE, f"{YEAR} and source_line % 5 = 0"), "smallest_catches"),
    "one size times ten": (
        times("drags", 10, "hake_small_kg", YEAR),
        "mass_jump categories_against_total categories_shift categories_unit share_small share_large",
    ),
    "hours for minutes": (
        times("drags", 1 / 60, "effort_min", YEAR),
        "effort_per_drag effort_in_minutes effort_shift daily_cpue highest_daily_cpue",
    ),
    "some hours": (times("drags", 1 / 60, "effort_min", f"{YEAR} and source_line % 5 = 0"), "shortest_drags"),
    "seconds": (
        times("drags", 60, "effort_min", YEAR),
        "impossible_effort share_excluded share_excluded_rise most_days_excluded",
    ),
    "swapped position": (
        f"update raw.drags set latitude = longitude, longitude = latitude where {YEAR}",
        "drag_latitude drag_longitude",
    ),
    "whole degrees": ("update raw.drags set latitude = trunc(latitude)", "whole_degrees"),
    "minutes as decimals": (
        f"update raw.drags set latitude = trunc(latitude) + 0.6 * (latitude % 1) where {YEAR}",
        "minutes_as_decimals",
    ),
    "fathoms": (
        times("drags", 0.547, "depth_m", YEAR),
        "drag_depth shallowest_drags deepest_drags daily_depth shallow_fleet",
    ),
    "feet in every year": (times("drags", 3.28, "depth_m", "true"), "depth_in_metres"),
    "no sizes": (times("drags", 0, HAKE[8:], f"{YEAR} and source_line % 3 = 0"), "share_unsized"),
    "bycatch times twenty": (times("drags", 20, "snoek_kg", "true"), "share_outliers"),
    "one drag in grams": (times("drags", 1000, HAKE, "hake_kg > 3000 and source_line < 60"), "impossible_catch"),
    "a sentinel": ("update raw.drags set snoek_kg = 99999 where source_line = 50", "sentinel"),
    "one vessel's units": (
        f"update raw.drags set effort_min = effort_min / 60, depth_m = depth_m * 3.28, hake_kg = hake_kg / 1000, "
        f"snoek_kg = snoek_kg * 1000 where {VESSEL}",
        "vessel_effort vessel_depth vessel_catch vessel_bycatch vessel_categories vessel_effort_unit vessel_catch_unit "
        "vessel_categories_unit",
    ),
    "a new company code": (
        f"update raw.drags set company_code = 777 where {VESSEL} and {YEAR}",
        "moved_to_unlisted_company",
    ),
    "one vessel's year in pounds": (times("drags", 2.205, HAKE, f"{VESSEL} and {YEAR}"), "vessel_year vessel_landed"),
    "some vessels log gutted mass": (
        times("drags", 1 / 1.46, HAKE, f"vessel_code % 3 = 0 and {YEAR}"),
        "part_steps_away",
    ),
    "mixed-up vessel codes": (
        "update raw.drags set vessel_code = codes[1 + (list_position(codes, vessel_code) + 2) % len(codes)] from "
        f"(select list(distinct vessel_code order by vessel_code) as codes from raw.drags where {YEAR}) where {YEAR}",
        "vessels_reshuffled",
    ),
    "a pair that both log the catch": (
        COPY.format("drags", "drag_id || 'b' as drag_id, 498 as vessel_code", f"{VESSEL} and {YEAR}"),
        "repeated_by_vessel",
    ),
    "a wider spread": (
        times("drags", "exp(hash(vessel_code, drag_date) % 300 / 100 - 1.5)", HAKE, YEAR),
        "spread_changes",
    ),
    "days with no catch": (times("drags", 0, HAKE, f"{YEAR} and day(drag_date) % 3 = 0"), "empty_records_change"),
    "one stratum in another unit": (
        times("survey_catches", 10, "catch_kg", f"{SURVEY} and cast(haul_id as integer) between 73 and 96"),
        "stratum_steps_away",
    ),
    "catches again under another category": (
        COPY.format("survey_catches", "'b' as category", f"{SURVEY} and source_line % 2 = 0"),
        "repeated_by_category",
    ),
    "catches again under another species": (
        COPY.format("survey_catches", "'monk' as species", f"{SURVEY} and species = 'capensis'"),
        "repeated_by_species",
    ),
    "raising factors": (
        "update raw.survey_catches set raising_factor = 0.5, sample_kg = if(haul_id = '1', catch_kg, null), "
        f"catch_kg = if(haul_id = '1', null, catch_kg) where {SURVEY}",
        "raising_factor_not_applied raising_factor_below_one",
    ),
    "catches that were not weighed": (
        f"update raw.survey_catches set sample_kg = catch_kg, catch_kg = catch_kg * (source_line % 2) where {SURVEY}",
        "zero_beside_sample",
    ),
    "one large haul": (
        "update raw.survey_catches set catch_kg = 2.6 * (select max(catch_kg) from raw.survey_catches) "
        f"where {SURVEY} and haul_id = '80' and species = 'paradoxus'",
        "outsized_haul",
    ),
    "one station everywhere": (f"update raw.survey_hauls set station_id = 'a' where {SURVEY}", "station_in_two_strata"),
    "half the landings": (f"delete from raw.landings where {LANDED} and source_line % 2 = 0", "share_without_landing"),
    "landings in tonnes": (times("landings", 0.001, "landed_hake_kg", LANDED), "hake_per_landing"),
    "dummy drags in grams": (times("landings", 1000, "dne_ungraded_kg", "true"), "dummy_drag_share"),
    "products with wrong factors and units": (
        "insert into raw.product_codes values ('A', 'hake_medium', 14.6, 'product_codes.csv', 2, false); "
        "insert into raw.drag_catches select drag_id, 'A', hake_kg / 14.6, 'drag_catches.csv', source_line, false "
        "from raw.drags where hake_kg > 0; "
        "insert into raw.landing_catches select landing_id, 'A', landed_hake_kg / if(source_line = 9, 0.0146, 14.6), "
        "'landing_catches.csv', source_line, false from raw.landings where landed_hake_kg > 0; "
        "delete from raw.landings",
        "impossible_product_factor large_hake_factor landing_against_estimates landing_far_from_estimates",
    ),
    "the other gear": (
        "update raw.settings set is_demo = false; update raw.survey_hauls set gear = 'new' where year = 2010",
        "gear_against_register",
    ),
    "half the hauls": (f"delete from raw.survey_hauls where {SURVEY} and source_line % 2 = 0", "haul_count"),
    "hauls loaded twice": (
        "; ".join(COPY.format(t, "haul_id || 'b' as haul_id", SURVEY) for t in ("survey_hauls", "survey_catches")),
        "haul_count_rise repeated_hauls",
    ),
    "haul hours": (
        times("survey_hauls", 1 / 60, "duration_min", SURVEY),
        "haul_duration share_badly_towed missing_survey uneven_removal removed_hauls_matter",
    ),
    "kilometres an hour": (times("survey_hauls", 1.852, "speed_knots", SURVEY), "haul_speed"),
    "haul feet": (
        times("survey_hauls", 3.28, "net_width_m depth_m", SURVEY),
        "haul_net_width haul_depth net_width_in_metres",
    ),
    "square kilometres": (
        f"update raw.survey_hauls set swept_area_nm2 = 0.0843 where {SURVEY}",
        "haul_swept_area swept_area_in_nm2 swept_area_against_tow haul_area_mismatch",
    ),
    "single hauls": (
        "update raw.survey_hauls set net_width_m = if(haul_id = '1', null, 2.6), stratum = if(haul_id = '3', "
        "'401-500', null) "
        f"where {SURVEY} and haul_id in ('1', '2', '3')",
        "no_swept_area odd_swept_area outside_named_stratum",
    ),
    "survey tonnes": (
        times("survey_catches", 0.001, "catch_kg", SURVEY),
        "catch_per_haul survey_catch_in_kg survey_unit survey_jump",
    ),
    "half the catches": (
        f"delete from raw.survey_catches where {SURVEY} and cast(haul_id as integer) % 2 = 0",
        "share_without_catch share_with_paradoxus share_with_capensis empty_hauls_change",
    ),
    "a code changes": (
        f"update raw.survey_catches set species = 'hko' where {SURVEY} and species = 'paradoxus' and len(haul_id) > 2",
        "rare_species_code",
    ),
    "another fishery's survey in other units": (
        f"update raw.survey_catches set species = species || ' x', catch_kg = catch_kg * 1000 where {SURVEY}; "
        + times("survey_hauls", 26, "net_width_m", SURVEY),
        "net_width_possible swept_area_possible survey_catch_possible",
    ),
    "a survey in pounds": (times("survey_catches", 2.205, "catch_kg", SURVEY), "survey_off_trend"),
    "one catch in grams": (
        times("survey_catches", 1000, "catch_kg", "survey_id = 'SIM-west-2010' and haul_id = '80'"),
        "dominant_haul influential_record",
    ),
}
# The same, on indices and with the user's own strata and gear.
IN_INDICES = {
    "TAC in thousands": (
        times("catch_history", 0.001, "tac_t", "year = 2014"),
        "last_tac tac_in_tonnes unusual_tac tac_jump",
    ),
    "a catch in thousands": (
        times("catch_history", 0.001, "paradoxus_t", "year = 2013"),
        "catch_against_tac species_share species_share_unit",
    ),
    "index per hour": (times("cpue_indices", 60, "cpue_kg_per_min", "year = 2010"), "cpue_jump cpue_unit"),
    "every index per hour": (times("cpue_indices", 60, "cpue_kg_per_min", "true"), "cpue_in_kg_per_min"),
    "coasts that do not add up": (
        COPY.format("cpue_indices", "'combined' as coast", "coast = 'south' and year = 2010"),
        "coasts_add_up",
    ),
    "every biomass in thousands": (times("survey_indices", 0.001, "biomass_t", "true"), "biomass_in_tonnes survey_cv"),
}
IN_OWN_STRATA = {
    "limits that cannot be meant": (
        "insert into raw.haul_limits by name select 'nowhere' as coast, 35 as min_duration_min, "
        "20 as max_duration_min, 'haul_limits.csv' as source_file, 2 as source_line, false as is_rejected",
        "limits_reversed limits_unused",
    ),
    "a category of totals": (
        COPY.format("survey_catches", "'total' as category", SURVEY),
        "total_category",
    ),
    "a design of one stratum": (
        "update raw.survey_strata set design_year = 2010 where up_to_m = 100",
        "design_year_blank",
    ),
    "a late design": ("update raw.survey_strata set design_year = 2011", "survey_before_design"),
    "overlap": ("update raw.survey_strata set up_to_m = 250 where up_to_m = 200", "strata_overlap"),
    "an area in km²": (times("survey_strata", 3.43, "area_nm2", "source_line = 3"), "stratum_area stratum_area_unit"),
    "a factor in percent": (times("gear_calibration", 100, "factor", "true"), "gear_factor large_gear_factor"),
}
PLANTED = {
    name: (write, *fault)
    for write, faults in (
        (fisheries.write_logbook_case, IN_LOGBOOKS),
        (fisheries.write_index_case, IN_INDICES),
        (fisheries.write_own_strata_case, IN_OWN_STRATA),
    )
    for name, fault in faults.items()
}
BESIDE_THOSE = ("settings", "drag_catches")
NEED_A_TAC = {"survey_off_trend", "influential_record"}


@pytest.fixture(scope="module")
def chains():
    return {}


@pytest.fixture
def planted(chains, tmp_path_factory):
    """Plants SQL in a shared chain, and takes it out again after the test."""
    undo = []

    def plant(sql, write=fisheries.write_logbook_case):
        if write not in chains:
            chains[write] = Chain(write(tmp_path_factory.mktemp("fishery")))
        chain = chains[write]
        tables = [name for name in (*CHECKS.input_table.dropna().unique(), *BESIDE_THOSE) if f"raw.{name}" in sql]
        for name in tables:
            chain.con.execute(f"create or replace table raw.clean_{name} as from raw.{name}")
            undo.append((chain, f"create or replace table raw.{name} as from raw.clean_{name}", name))
        chain.change(sql, *tables)
        return chain

    yield plant
    for chain, sql, name in undo:
        chain.change(sql, name)


def failed(chain, model="input_findings"):
    return chain.table(model, "status = 'failed' and suite != 'notices'")


@pytest.mark.parametrize("write", list(dict.fromkeys(write for write, *_ in PLANTED.values())))
def test_sound_data_pass_every_check(planted, write):
    chain = planted("select 1", write)
    assert list(failed(chain).message) == []
    assert chain.stops() == []


def test_every_check_has_a_planted_fault():
    assert {name for *_, names in PLANTED.values() for name in names.split()} == set(CHECKS.check_name)


def test_every_check_is_classed_by_the_rule():
    register = read_seed("quality_checks")
    stops = register.grounds.isin(["cannot_be_real", "two_readings", "unread", "contradicts_record"])
    assert list(register.check_name[register.reason.isna()]) == []
    assert list(register.check_name[stops != (register.severity == "error")]) == []
    assert set(register.grounds[~stops]) <= {"could_be_real", "no_effect"}


def test_every_check_has_its_words_and_every_topic_exists():
    words, topics = read_seed("quality_checks").dropna(subset="position"), read_seed("check_topics")
    assert sorted(words.check_name) == sorted(CHECKS.check_name)
    assert {*topics.topic, *topics.follows.str.split().explode()} <= set(words.topic)


@pytest.mark.parametrize("fault", PLANTED)
def test_a_planted_fault_fails_its_checks(planted, fault):
    write, sql, names = PLANTED[fault]
    found = failed(planted(sql, write), "findings" if NEED_A_TAC & set(names.split()) else "input_findings")
    assert set(names.split()) <= set(found.check_name)
    limited = found[found.lower_limit.notna() | found.upper_limit.notna()].dropna(subset="observed")
    assert ((limited.observed < limited.lower_limit) | (limited.observed > limited.upper_limit)).all()
    assert found[["message", "description", "place", "title"]].notna().all(axis=None)
    assert not found.message.str.contains(r"[{}]|  ").any()
    assert found.finding_key.is_unique
    assert found.table_name.notna().all()


def test_two_quantiles_of_one_column_are_each_their_own(planted, small_input):
    found = planted("select 1").table("input_findings", "year = 2012").set_index("check_name").observed
    depths = pd.read_csv(small_input / "drags.csv").query("'2012' < drag_date < '2013' and depth_m > 0").depth_m
    assert [found.shallowest_drags, found.deepest_drags] == pytest.approx(list(depths.quantile([0.1, 0.9])), rel=0.02)


def test_the_first_year_is_checked_against_the_later_ones(planted):
    found = failed(planted(times("drags", 5, "effort_min", "year(drag_date) = 2006")))
    assert found.query("check_name == 'effort_per_drag'")[["year", "severity"]].to_numpy().tolist() == [[2006, "error"]]


def test_a_part_year_beyond_the_window_is_a_warning(planted):
    chain = planted("delete from raw.drags where drag_date > '2013-06-30'; update raw.settings set tac_year = 2014")
    beyond = chain.table("input_findings", "check_name = 'drag_count'").set_index("year")
    assert (beyond.status[2012], beyond.status[2013], beyond.severity[2013]) == ("passed", "failed", "warning")


def test_an_error_is_accepted_only_by_its_full_name(planted):
    chain = planted(
        "delete from raw.drags where year(drag_date) in (2010, 2013) and month(drag_date) > 6; "
        "update raw.settings set accepted_checks = ['drag_count', 'months_fished:2010=6', 'months_fished:2013']"
    )
    found = chain.table("input_findings", "severity = 'error' and status in ('failed', 'accepted')")
    assert found.set_index("finding").status.to_dict() == {
        "drag_count:2010": "failed",
        "drag_count:2013": "failed",
        "months_fished:2010": "accepted",
        "months_fished:2013": "failed",
    }


def test_a_lone_year_is_not_assessed_against_others(planted):
    found = planted(f"delete from raw.drags where not {YEAR}").table("input_findings").set_index("check_name")
    assert found.status.drag_count == found.status.hake_per_drag == "not assessed"
    assert found.status.hake_in_kg == "passed"


@pytest.mark.parametrize("change", false_stops.REAL_CHANGES)
def test_a_real_change_is_not_stopped(small_input, change):
    chain = Chain(small_input)
    false_stops.REAL_CHANGES[change](chain)
    assert chain.stops() == []


def test_an_unknown_check_cannot_be_accepted(small_input):
    with pytest.raises(UserError, match="Did you mean drag_count"):
        Chain(small_input, accepted_checks="drag_cuont:2010")


@pytest.mark.long
def test_the_check_command_with_an_allowed_reject_and_only_the_demonstrations_tables(tmp_path):
    (tmp_path / "cpue_indices.csv").write_text(
        "year,species,coast,cpue_kg_per_min\n2009,capensis,west,1\n?,capensis,west,2"
    )
    (tmp_path / "simulated_truth.csv").write_text("year,species,coast,true_kg_per_min")
    passed = hake_omp("check", "--input", tmp_path, "--set", "max_reject_share=0.5")
    assert passed.returncode == 0, passed.stderr
    assert passed.stdout.startswith("These are SIMULATED data.\ncpue_indices.csv: 2 rows, 1 rejected")


def test_the_check_command(small_input, tmp_path):
    folder = copy_of(small_input, tmp_path / "in")
    edit(folder, "drags", lambda d: d.assign(effort_min=d.effort_min.where(d.drag_date < "2013", d.effort_min / 60)))
    (folder / "survey_strata.csv").write_text(
        "coast,stratum,area_nm2,above_m,up_to_m\nwest,a,9,0,250\nwest,b,9,200,500"
    )
    before = set(folder.iterdir())
    found = hake_omp("check", "--input", folder, cwd=folder)
    assert (found.returncode, found.stdout.splitlines()[0]) == (1, "These are SIMULATED data.")
    assert [
        name for name in ("effort_per_drag:2013=2.3", "strata_overlap:west:a_and_b") if name not in found.stdout
    ] == []
    assert set(folder.iterdir()) == before
