"""The official calculation stands alone: in dbt's graph, under its own selector, and in memory."""

from contextlib import closing

import pandas as pd
import pytest
from memory_build import memory_build
from support import ROOT, case, copy_project, dbt_build

from hake_omp.calculation.given import Given
from hake_omp.calculation.in_memory import InMemory
from hake_omp.lib.dbt_files.models import ancestors
from hake_omp.lib.errors import UserError
from verification.chain import Chain

TAC = "model.hake_omp.tac_recommendation"
MAPS = {"source.hake_omp.inputs.column_map", "source.hake_omp.inputs.code_map"}


def parents(manifest, name):
    return set(manifest["parent_map"][name])


def upstream(manifest, name):
    return set().union(*({parent, *upstream(manifest, parent)} for parent in parents(manifest, name)))


def of_group(manifest, group):
    nodes = manifest["nodes"].items()
    return {name for name, node in nodes if node["resource_type"] != "test" and node["config"].get("group") == group}


def test_the_calculation_reads_nothing_of_the_review(manifest):
    own = of_group(manifest, "calculation")
    read = set().union(*(parents(manifest, name) for name in own))
    assert TAC in own
    assert {name for name in read - own if not name.startswith("source.")} == set()
    assert {name.rpartition(".")[2] for name in read if ".refresh." in name} == {
        "settings",
        "input_files",
        "own_procedure",
    }
    words = ("scenario", "fleet", "reading", "check", "finding")
    # Only an acceptance can say that a species was truly absent from a survey.
    assert [name for name in own | read if any(word in name for word in words)] == [
        "source.hake_omp.inputs.accepted_findings"
    ]


def test_dbt_itself_keeps_the_working_models_of_other_groups_private(manifest):
    models = [node for node in manifest["nodes"].values() if node["resource_type"] == "model"]
    assert {node["group"] for node in models} == {"calculation", "review"}
    others = [node for node in models if node["group"] != "calculation" and not node["contract"]["enforced"]]
    assert [node["name"] for node in others if node["access"] != "private"] == ["all_scenarios"]


def test_the_lineage_of_every_input_shows_the_two_maps(manifest):
    def reads_an_input(name):
        return any(parent.split(".")[2] == "inputs" for parent in parents(manifest, name))

    readers = [name for name in manifest["nodes"] if name.startswith("model.") and reads_an_input(name)]
    assert len(readers) > 15
    assert [name for name in readers if not parents(manifest, name) >= MAPS] == []
    assert upstream(manifest, TAC) >= MAPS


def test_in_memory_the_tac_rests_on_what_it_does_in_dbt(manifest):
    in_dbt = {("raw." if name.startswith("source.") else "") + name.split(".")[-1] for name in upstream(manifest, TAC)}
    assert ancestors("tac_recommendation", ROOT) == in_dbt


def published(build):
    """Each published table and column, with its type and its comments."""
    return build.query("""
        select schema_name, table_name, tables.comment as about, column_name, data_type, columns.comment
        from duckdb_tables() as tables inner join duckdb_columns() as columns using (schema_name, table_name)
        order by all
    """)


def test_in_memory_a_build_publishes_what_dbt_does(demo, tmp_path):
    in_memory = memory_build(None, tmp_path, demo_size=0.1).succeeded()
    pd.testing.assert_frame_equal(published(in_memory), published(demo))
    names = {f"{row.schema_name}.{row.table_name}" for row in published(demo).itertuples()}
    assert len(names) > 100
    for name in names:
        columns = "columns(lambda name: name not in ('run_id', 'started_at_utc'))"
        exact = demo.query(
            f"select column_name from (describe select {columns} from {name}) where column_type != 'DOUBLE'"
        )
        order = ", ".join(f'"{column}"' for column in exact.column_name) or "all"
        found, built = (build.query(f"select {columns} from {name} order by {order}") for build in (in_memory, demo))
        pd.testing.assert_frame_equal(found, built, rtol=1e-6, atol=1e-9, obj=name)
    files = [{path.name for path in build.output.glob("[!.]*/*.*")} for build in (in_memory, demo)]
    assert files[0] == files[1]


@pytest.mark.parametrize(
    ("body", "named"),
    [
        ("{{ run_query('select 1') }}", "in the macro late: 'run_query' is undefined"),
        ("{{ var('archive') }}", "in the macro late: 'var' is undefined"),
        ("{{ 1 if target.name == 'work' else 2 }}", "in the macro late: 'target' is undefined"),
        ("{% if flags %}1{% endif %}", "in the macro late: 'flags' is undefined"),
    ],
)
def test_a_macro_that_only_dbt_can_render_is_named(tmp_path, body, named):
    copy_project(tmp_path)
    (tmp_path / "macros" / "late.sql").write_text("{% macro late() %}" + body + "{% endmacro %}")
    with (tmp_path / "models" / "tac" / "tac_observations.sql").open("a") as model:
        model.write("where {{ late() }} = 1")
    calculation = InMemory(Given.chosen(case("years/tac_2010"), {}, tmp_path))
    with (
        closing(calculation),
        pytest.raises(UserError, match=f"tac_observations cannot be rendered outside dbt, {named}"),
    ):
        calculation.table("tac_recommendation")


def test_the_selector_tac_builds_the_calculation_and_the_gate_and_publishes_nothing(tmp_path, manifest):
    build = dbt_build(case("worked/input"), tmp_path / "out", "--selector", "tac").succeeded()
    built = build.query("select table_name from information_schema.tables where table_schema != 'raw'", ".work/work")
    gate = [name for name, node in manifest["nodes"].items() if "gate" in node["tags"]]
    needed = of_group(manifest, "calculation").union(*(upstream(manifest, name) for name in gate))
    stored = {name: node for name, node in manifest["nodes"].items() if node["config"]["materialized"] != "ephemeral"}
    assert set(built.table_name) == {node["alias"] for name, node in stored.items() if name in needed}
    assert not {"sensitivity_fit", "record_influence", "tac_analysis"} & set(built.table_name)
    assert ("136 069 t" in build.log, "PASS tac_can_be_computed" in build.log) == (True, True)
    assert [path.name for path in build.output.iterdir()] == [".work"]


def test_a_scenario_follows_the_procedures_own_delta_unless_it_has_its_own(tmp_path):
    copy_project(tmp_path)
    seed = tmp_path / "seeds" / "cpue" / "index_rules.csv"
    seed.write_text(seed.read_text().replace("omp_2010,0.1", "omp_2010,0.2"))
    chain = Chain(case("worked/input"), project=tmp_path)
    deltas = chain.table("all_scenarios").set_index("scenario").delta_fraction
    assert list(deltas[["base", "exclude_north", "drop_zeros"]]) == [0.2, 0.2, 0]
    tacs = chain.table("sensitivity_tac").set_index("scenario").unconstrained_t
    assert tacs["base"] == pytest.approx(tacs["delta_20"], rel=1e-9)
