"""The descriptions of the lineage docs: every column of the calculation, its sources, and every macro."""

import copy
import re

import pytest
from support import ROOT

from hake_omp.runs.lineage.column_sources import column_sources
from hake_omp.runs.lineage.columns import describe_columns
from hake_omp.runs.lineage.macros import describe_macros

SCHEMA = {
    "s": {"a": dict.fromkeys(["k", "x", "y"], "int"), "b": dict.fromkeys(["k", "y", "z"], "int")},
    "parameters": {"c": dict.fromkeys(["k", "z"], "int")},
}
UNITS = {
    "_kg": "kg",
    "_t": "tonnes",
    "_m": "metre",
    "_mm": "mm",
    "_min": "minute",
    "_nm": "nautical mile",
    "_nm2": "square nautical mile",
    "_knots": "knots",
    "_degrees": "degrees",
    "_pct": "percent",
}


@pytest.mark.parametrize(
    ("sql", "sources"),
    [
        ("select * from s.a union all by name select y + z as v, y as x from s.b", "b.y b.z"),
        ("select y as v from s.a union all by name select k, z as v from s.b", "a.y b.z"),
        ("select b.k is null as v from s.a left join s.b on a.k = b.k and b.z > 0", "b.z"),
        ("select b.k is null as v from s.a left join s.b on a.k = b.k", "a.k b.k"),
        ("select b.z as v from s.a left join s.b on a.k = b.k and a.x < b.y", "a.x b.y b.z"),
        ("select a.y as v from s.a left join s.b on a.k = b.k and a.x < b.y where a.x > 0", "a.y"),
        ("select c.z as v from s.a join parameters.c on a.x = c.k", "a.x c.k c.z"),
        ("with kept as (select * from s.a where x > 0) select k, sum(y) as v from kept group by k", "a.x a.y"),
        ("select count(*) as v from s.a where x > 0", "a.x"),
        ("select sum(y) over w as v from s.a window w as (partition by k)", "a.k a.y"),
        ("select false as v from s.a semi join s.b using (k)", "a.k b.k"),
        ("select exists(select 1 from s.b where b.z = a.x) as v from s.a", "a.x b.z"),
    ],
)
def test_a_columns_sources_include_the_joins_and_filters_that_decide_it(sql, sources):
    assert {f"{table}.{column}" for _, table, column in column_sources(sql, SCHEMA)["v"].places} == set(sources.split())


@pytest.fixture(scope="module")
def described(manifest, demo):
    """The nodes by name, with the columns that the build really made. The review's working models are left out."""
    manifest = copy.deepcopy(manifest)
    built = demo.query(
        "select schema_name, table_name, list(column_name) as names from duckdb_columns() group by all", ".work/work"
    )
    columns = {(table.schema_name, table.table_name): table.names for table in built.itertuples()}
    catalog = {
        kind: {
            name: {"metadata": node, "columns": columns[node["schema"], node["name"]]}
            for name, node in manifest[kind].items()
            if (node["schema"], node["name"]) in columns and node.get("access") != "private"
        }
        for kind in ("nodes", "sources")
    }
    describe_columns(manifest, catalog)
    return {node["name"]: node for node in manifest["nodes"].values()}


def meaning(column):
    return re.sub(r"(^|\n\n)From [\w., ]+\.$", "", column["description"])


def test_every_column_of_the_calculation_has_a_meaning_with_its_unit(described):
    tables = [node for node in described.values() if node["resource_type"] in ("model", "seed")]
    columns = {
        (node["name"], name): meaning(column)
        for node in tables
        if node["group"] == "calculation"
        for name, column in node["columns"].items()
    }
    assert {("drag_places", "quarter"), ("cpue_fit", "record"), ("vessel_days", "is_demo")} <= columns.keys()
    assert [place for place, words in columns.items() if not words] == []
    unstated = [
        place
        for place, words in columns.items()
        for ending, unit in UNITS.items()
        if place[1].endswith(ending) and unit not in words and "same unit" not in words
    ]
    assert unstated == []


def test_a_column_takes_words_only_from_a_copy_of_itself(described):
    def words(model, column):
        return meaning(described[model]["columns"][column])

    assert words("drag_places", "small_kg") == words("stg_drags", "small_kg") != words("drag_sizes", "small_kg")
    assert words("day_totals", "depth_m") == words("vessel_days", "depth_m") != words("drag_places", "depth_m")


def test_a_columns_row_has_no_markdown(described):
    texts = [column["description"] for node in described.values() for column in node["columns"].values()]
    assert [text for text in texts if re.search(r"`|\]\(|\*\*|<\w", text)] == []


def test_whether_a_drag_is_used_comes_from_its_reasons_and_its_days_verdict(described):
    sources = set(re.findall(r"\w+\.\w+", described["drag_audit"]["columns"]["is_used"]["description"]))
    assert {"day_verdicts.is_used", "drag_species.exclusion_reasons", "excluded_drags.drag_id"} <= sources
    assert "day_verdicts.drag_date" not in sources


def test_every_page_has_a_description(manifest):
    manifest = copy.deepcopy(manifest)
    describe_macros(manifest, ROOT)
    pages = [
        page for kind in ("nodes", "sources", "macros", "unit_tests", "exposures") for page in manifest[kind].values()
    ]
    assert [page["name"] for page in pages if page["package_name"] == "hake_omp" and not page["description"]] == []
    # Not the comment at the top of its file, nor one inside the macro before it.
    assert manifest["macros"]["macro.hake_omp.screened_days"]["description"].startswith("Screens each row")
    assert manifest["macros"]["macro.hake_omp.require_plugin"]["description"].startswith("Stops")
