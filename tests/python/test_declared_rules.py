"""The tests that gather the rules of many tables: none is left out, and each can fail."""

import duckdb
import pytest
from support import ROOT

from hake_omp.lib.dbt_files.models import Models
from hake_omp.lib.dbt_files.project import node_files, node_properties
from hake_omp.lib.dbt_files.rendering import render_model

GATHERED = [name for name in node_files(ROOT) if name.endswith("_keep_their_rules")]


def meta_of(name):
    return node_properties(name, ROOT).get("config", {}).get("meta", {})


def test_every_declared_rule_is_in_a_test():
    declared = {name for name in node_files(ROOT) if meta_of(name).keys() & {"key", "holds", "bands"}}
    assert len(declared) > 100
    assert set().union(*(render_model(test, ROOT).reads for test in GATHERED)) == declared


@pytest.mark.parametrize(
    ("test", "change", "problem"),
    [
        ("calculation_seeds", "insert into seasons from seasons where month = 7", "seasons repeats a key. {'month': 7"),
        ("calculation_seeds", "update fillet_mix set small_share = 2", "breaks fillet_mix_adds_up_to_one"),
        ("calculation_seeds", "update fillet_mix set small_share = null", "breaks fillet_mix_adds_up_to_one"),
        ("calculation_seeds", "delete from depth_bands where above_m = 300", "depth_bands has a gap"),
        ("review_seeds", "update readings set reading = null", "readings repeats a key. {'reading': NULL"),
        ("study_seeds", "insert into thesis_rules from thesis_rules", "thesis_rules repeats a key"),
        ("study_seeds", "update thesis_areas set area_nm2 = 0", "It needs area_nm2 > 0."),
        ("printed", "update published_cpue set cpue_kg_per_min = 1 where year = 1990", "do not add up to combined"),
        ("printed", "update survey_substrata set area_nm2 = area_nm2 + 1", "is not the sum of its cells"),
        ("printed", "update survey_depth_strata set above_m = 101 where above_m = 100", "where the last one stops"),
        ("printed", "delete from cpue_thresholds where year = 1990", "a year is skipped"),
    ],
)
def test_a_fault_in_a_seed_is_named(test, change, problem):
    name = "printed_tables_are_whole" if test == "printed" else f"{test}_keep_their_rules"
    with duckdb.connect() as con:
        assert Models(con, ROOT).table(name).empty
        con.execute(change)
        problems = con.sql(render_model(name, ROOT).sql).df().problem
    assert len(problems) > 0
    assert all(problem in found for found in problems)


@pytest.mark.parametrize("test", [name for name in GATHERED if "_tables_" in name])
def test_two_blank_rows_repeat_the_key_of_every_table(test):
    rendered = render_model(test, ROOT)
    # The working models declare no columns.
    working = {
        "recovery_mixes": ["small_share", "medium_share", "large_share"],
        "haul_densities": ["catch_kg", "density_kg_per_nm2"],
        "thesis_day_verdicts": ["depth_band", "area", "season"],
    }
    with duckdb.connect() as con:
        for name in rendered.reads:
            declared = node_properties(name, ROOT).get("columns", [])
            types = dict.fromkeys(working.get(name) or meta_of(name).get("key", []), "double")
            types |= {column["name"]: column["data_type"] for column in declared if "data_type" in column}
            types |= {"exclusion_reasons": "varchar[]"}
            blanks = ", ".join(f'cast(null as {kind}) as "{column}"' for column, kind in types.items())
            con.execute(f"create table {name} as select {blanks} from range(2)")
        problems = con.sql(rendered.sql).df().problem
    repeated = {problem.split()[0] for problem in problems if "repeats a key" in problem}
    assert repeated == {name for name in rendered.reads if "key" in meta_of(name)} != set()
