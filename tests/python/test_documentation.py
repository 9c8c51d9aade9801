"""Everything published is described, and the ready queries run."""

import re

import duckdb
import pytest

from hake_omp.lib.errors import UserError
from hake_omp.report.annual import write_report
from hake_omp.report.disclosure.door import shareable
from hake_omp.runs.results.published import ready_queries, run_query

REPORT = "exposure.hake_omp.annual_report"
UNITS = {"_kg": "kg", "_t": "tonnes", "_m": "metre", "_min": "minute", "_nm2": "nautical mile", "_pct": "percent"}


def test_every_published_table_and_column_has_a_comment(demo):
    columns = demo.query("select table_name, column_name, comment from duckdb_columns() where not internal")
    assert len(columns) > 500
    assert columns[columns.comment.fillna("") == ""].to_numpy().tolist() == []
    assert demo.query("from duckdb_tables() where coalesce(comment, '') = ''").empty


def test_every_model_is_described_and_every_unit_is_stated(manifest):
    nodes = [node for node in manifest["nodes"].values() if node["resource_type"] in ("model", "seed")]
    assert [node["name"] for node in nodes if not node["description"]] == []
    unstated = [
        (node["name"], name)
        for node in nodes
        for name, column in node["columns"].items()
        for ending, unit in UNITS.items()
        if name.endswith(ending) and unit not in column["description"] and "same unit" not in column["description"]
    ]
    assert unstated == []


def test_marts_have_contracts_and_rules_cite_their_papers(manifest):
    models = [node for node in manifest["nodes"].values() if node["resource_type"] == "model"]
    assert all(node["contract"]["enforced"] for node in models if node["fqn"][1] == "marts")
    rules = [node for node in models if node["fqn"][1] in ("logbook", "survey") and node["name"] != "rules_in_force"]
    assert [
        node["name"] for node in rules if not re.search(r"(Rademeyer|Glazer).* \(?20\d\d", node["description"])
    ] == []


def test_every_published_table_has_a_tested_key(manifest):
    nodes = manifest["nodes"]
    keyed = {
        name
        for name, node in nodes.items()
        if "key" in node["config"]["meta"] or any(one["type"] == "primary_key" for one in node.get("constraints", []))
    }
    published = {name for name, node in nodes.items() if node.get("contract", {}).get("enforced")}
    assert len(published) > 50
    assert published - keyed == set()


def test_the_reports_exposure_lists_all_that_it_reads(manifest, demo, tmp_path):
    """The report is written from a database that has only the tables that its exposure lists."""
    listed = [manifest["nodes"][name] for name in manifest["exposures"][REPORT]["depends_on"]["nodes"]]
    with duckdb.connect() as con:
        con.execute(f"attach '{demo.output / '.work' / 'work.duckdb'}' as work (read_only)")
        for node in listed:
            con.execute(f"create view {node['name']} as from {node['relation_name']}")
        with shareable(con) as shared:
            write_report(shared, tmp_path / "report.html")
    assert "SIMULATED" in (tmp_path / "report.html").read_text(encoding="utf-8")


def test_each_python_model_declares_the_tables_that_it_returns(manifest, demo):
    nodes = [node for node in manifest["nodes"].values() if "results" in node["config"]["meta"]]
    built = set(demo.query("show tables", ".work/work").name)
    declared = {node["name"]: set(node["config"]["meta"]["results"]) for node in nodes if node["name"] in built}
    assert len(declared) > 5
    for name, results in declared.items():
        assert set(demo.query(f"select distinct result from {name}", ".work/work").result) <= results, name


@pytest.fixture(scope="module")
def published(demo):
    with duckdb.connect(demo.output / "hake.duckdb", read_only=True) as con:
        yield con


@pytest.mark.parametrize("name", ready_queries())
def test_each_ready_query_gives_rows(published, name):
    ((drag_id, vessel_code),) = published.sql(
        "select drag_id, vessel_code from drag_audit where is_used limit 1"
    ).fetchall()
    needed = {"why_was_this_drag_excluded": {"drag_id": drag_id}, "vessel_history": {"vessel_code": vessel_code}}
    assert run_query(published.cursor(), name, needed.get(name, {})).fetchall()


def test_a_ready_query_asks_for_its_variable(published):
    with pytest.raises(UserError, match="needs a drag_id"):
        run_query(published.cursor(), "why_was_this_drag_excluded", {})


def test_ready_queries_answer_their_questions(published, demo):
    def ask(name, **variables):
        return run_query(published.cursor(), name, variables).df()

    drag = demo.query("from drag_audit where len(exclusion_reasons) > 1 order by drag_id limit 1").iloc[0]
    assert list(ask("why_was_this_drag_excluded", drag_id=drag.drag_id).reason) == list(drag.exclusion_reasons)
    used = demo.query("from vessel_days where is_used")
    assert ask("catch_and_effort_by_stratum").capensis_t.sum() == pytest.approx(used.capensis_kg.sum() / 1000)
    vessel = used.vessel_code.max()
    assert ask("vessel_history", vessel_code=vessel).used_days.sum() == (used.vessel_code == vessel).sum()

    steps = ask("tac_step_by_step")
    assert steps.value.iloc[-1] == demo.row("tac_recommendation").tac_t
    for step in steps.itertuples():
        assert published.execute(f"select cast({step.working} as double)").fetchall()[0][0] == pytest.approx(
            step.value, rel=2e-4, abs=2e-6
        )
