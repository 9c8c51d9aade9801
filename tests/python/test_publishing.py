"""The published database is whole whatever happens to a build, and the history records each run."""

import hashlib
import json
import shutil
import subprocess
import sys
import time
from datetime import datetime

import duckdb
import openpyxl
import pandas as pd
import pytest
from support import ROOT, copy_of, dbt_build, edit, start_dbt

from hake_omp.errors import UserError
from hake_omp.refresh.publish import finish_interrupted
from hake_omp.results import history
from hake_omp.results.exports import write_csv, write_workbook
from hake_omp.results.output_folder import Output


@pytest.fixture
def published(demo, tmp_path):
    """A copy of a good output folder."""
    return shutil.copytree(demo.output, tmp_path / "out", ignore=shutil.ignore_patterns("scratch"))


def contents(output):
    """A digest of every published file but the status note."""
    files = (p for p in output.rglob("*") if p.is_file() and ".work" not in p.parts and p.name != "STATUS.txt")
    return {p.relative_to(output).as_posix(): hashlib.sha256(p.read_bytes()).hexdigest() for p in files}


def status(output):
    return (output / "STATUS.txt").read_text()


def test_builds_killed_at_several_points_leave_the_old_results(published, published_input):
    before = contents(published)

    def kill_when(is_time):
        with start_dbt(published_input, published, procedure="omp_2006") as build:
            is_time(build)
            assert build.poll() is None
            build.kill()
        assert contents(published) == before
        assert status(published).startswith("UNFINISHED")
        assert "are the OLD results" in status(published)

    def wait_for(build, is_there):
        while not is_there() and build.poll() is None:
            time.sleep(0.005)

    def reading(build):
        wait_for(build, lambda: status(published).startswith("UNFINISHED"))

    def fitting(build):
        next(line for line in build.stdout if "START" in line and "cpue_fit" in line)

    def writing(build):
        next(line for line in build.stdout if "START" in line and "data_quality_has_no_errors" in line)
        wait_for(build, (published / ".work" / "staging" / "hake.duckdb").exists)

    for point in (reading, fitting, writing):
        kill_when(point)


def test_a_failed_data_test_leaves_the_old_results(published, small_input, tmp_path):
    before = contents(published)
    folder = copy_of(small_input, tmp_path / "in")
    edit(folder, "drags", lambda d: d[d.drag_date < "2013-07"])
    dbt_build(folder, published).failed(
        "drag_count (drags, 2013) is", "Is the year only partly loaded?", "are the OLD results"
    )
    assert contents(published) == before
    assert status(published).startswith("FAILED")


def test_a_rejected_row_stops_the_build_and_is_listed(published, demo_input, tmp_path):
    before = contents(published)
    folder = copy_of(demo_input, tmp_path / "in")
    (folder / "catch_history.csv").write_text("year,tac_t,paradoxus_t,capensis_t\n2010,=1+1,,\n")
    dbt_build(folder, published).failed(
        "catch_history.csv, line 2: tac_t '=1+1' is not a number", "are the OLD results"
    )
    assert pd.read_csv(published / "rejected_rows.csv").value.tolist() == ["'=1+1"]
    assert before.items() <= contents(published).items()


def test_a_partial_build_publishes_nothing(published, demo_input):
    before = contents(published), status(published)
    assert (
        "Only a whole `dbt build` publishes" in dbt_build(demo_input, published, "--select", "seasons").succeeded().log
    )
    assert (contents(published), status(published)) == before


def test_a_second_build_in_the_same_folder_is_refused(tmp_path, demo_input):
    Output(tmp_path / "out").claim(tmp_path / "out" / ".work" / "work.duckdb")
    dbt_build(demo_input, tmp_path / "out").failed("Another build is running")


def test_a_refresh_with_a_reader_open_allowed_rejects_and_a_revised_year(published, demo_input, tmp_path):
    before = contents(published)
    folder = copy_of(demo_input, tmp_path / "in")
    edit(folder, "drags", lambda d: d.assign(snoek_kg=d.snoek_kg.where(d.drag_id != 7, -1))[::-1])
    (published / ".work" / "work.duckdb").write_text("damaged")

    with duckdb.connect(published / "hake.duckdb") as reader:
        reader.execute("create table my_notes as select 1")
        build = dbt_build(folder, published, max_reject_share=0.001).succeeded()
        assert reader.sql("select count(*) from rejected_rows").fetchall() == [(0,)]

    drags = pd.read_csv(folder / "drags.csv")
    line = drags.index[drags.drag_id == 7].item() + 2
    assert build.query("select source_line, column_name, value from rejected_rows").to_numpy().tolist() == [
        [line, "snoek_kg", "-1"]
    ]
    assert list(build.query("from drag_audit where drag_id = '7'").exclusion_reasons.item()) == ["rejected_row"]
    parts = build.query(
        "select drags, hake_kg from exclusion_summary union all select 1, hake_kg from drag_audit where is_used"
    )
    assert list(parts.sum()) == pytest.approx([len(drags), drags.hake_kg.sum()])
    assert "my_notes" not in set(build.query("show tables").name)

    changes = build.table("changes_since_last_run")
    assert set(changes.table_name) == {"drags", "cpue_index"}
    assert changes[changes.table_name == "drags"].year.tolist() == [1978]
    assert "drags (1978)" in status(published)

    assert {k: v for k, v in before.items() if k.startswith("history")}.items() < contents(published).items()
    run = published / "history" / build.row("run_info").run_id
    manifest = json.loads((run / "manifest.json").read_text())
    (entry,) = [entry for entry in manifest["inputs"] if entry["table_name"] == "drags"]
    assert entry["sha256"] == hashlib.sha256((folder / "drags.csv").read_bytes()).hexdigest()
    assert (entry["rows_read"], entry["rows_rejected"]) == (len(drags), 1)
    assert (manifest["format_version"], manifest["settings"]["max_reject_share"]) == (1, 0.001)
    assert manifest["software"]["duckdb"] == duckdb.__version__
    assert pd.read_csv(run / "tac_recommendation.csv").tac_t.item() == build.row("tac_recommendation").tac_t


KILLED_PUBLICATION = """
import os, pathlib, sys
from hake_omp.results.output_folder import Output
from hake_omp.refresh.publish import publish

moves_left = int(sys.argv[2])

def die_at_a_move(event, arguments):
    global moves_left
    if event == "os.rename":
        if not moves_left:
            os._exit(9)
        moves_left -= 1

def make(staging):
    (staging / "history" / "new").mkdir(parents=True)
    for name in ("hake.duckdb", "report.html", "history/new/manifest.json"):
        (staging / name).write_text("new")

sys.addaudithook(die_at_a_move)
publish(Output(pathlib.Path(sys.argv[1])), make)
"""


@pytest.mark.parametrize("moves", range(5))
def test_a_publication_killed_at_each_move_is_all_or_nothing(tmp_path, moves):
    (tmp_path / ".work").mkdir()
    for name in ("hake.duckdb", "report.html"):
        (tmp_path / name).write_text("old")
    killed = subprocess.run([sys.executable, "-c", KILLED_PUBLICATION, tmp_path, str(moves)], check=False)
    assert killed.returncode == (9 if moves < 4 else 0)
    expected = "new" if moves >= 2 else "old"
    assert (tmp_path / "hake.duckdb").read_text() == expected
    finish_interrupted(Output(tmp_path))
    assert (tmp_path / "report.html").read_text() == expected
    assert (tmp_path / "history" / "new").exists() == (expected == "new")


def previous(root, is_demo):
    con = duckdb.connect()
    con.execute("""
        create schema raw;
        create table raw.input_years (table_name text, year int, row_count bigint, fingerprint text, method text)
    """)
    return history.load_previous(con, Output(root), is_demo), con


def test_a_demonstration_keeps_the_real_results_that_it_replaces(published):
    (record,) = (published / "history").iterdir()
    record.rename(str(record).removesuffix("_demo"))
    real = contents(published)["hake.duckdb"]
    build = dbt_build(None, published, demo_size=0.02, procedure="omp_2006").succeeded()
    assert "kept as hake_before_demo.duckdb" in build.log
    assert contents(published)["hake_before_demo.duckdb"] == real
    assert build.table("changes_since_last_run").empty


def test_history_format_1_still_opens():
    """The folder was written by the first release, from the simulated demonstration. It must never be edited."""
    name, con = previous(ROOT / "tests" / "python" / "format_1", is_demo=True)
    assert name.startswith("0001_")
    assert con.sql("select count(*) from raw.previous_indices where table_name = 'cpue_index'").fetchall() == [
        (2 * 3 * 32,)
    ]
    assert con.sql("select count(*) from raw.previous_input_years where table_name = 'drags'").fetchall() == [(32,)]


def test_real_runs_are_never_compared_with_simulated_ones(published):
    assert previous(published, is_demo=False)[0] is None


@pytest.mark.parametrize(("text", "message"), [('{"format_version": 2}', "Upgrade it"), ("{", "cannot be read")])
def test_a_newer_or_damaged_history_is_refused(published, text, message):
    next(published.glob("history/*/manifest.json")).write_text(text)
    with pytest.raises(UserError, match=message):
        previous(published, is_demo=True)


def test_users_text_stays_text_in_exports(tmp_path):
    table = pd.DataFrame({"text": ["=1+1", "@x", "+a", "-5", "plain"], "number": [-1.5] * 5})
    write_csv(table, tmp_path / "t.csv")
    assert (tmp_path / "t.csv").read_text().split() == [
        "text,number",
        "'=1+1,-1.5",
        "'@x,-1.5",
        "'+a,-1.5",
        "-5,-1.5",
        "plain,-1.5",
    ]
    write_workbook({"t": table}, tmp_path / "t.xlsx")
    cell = openpyxl.load_workbook(tmp_path / "t.xlsx")["t"]["A2"]
    assert (cell.value, cell.data_type) == ("=1+1", "s")


def test_the_workbook_keeps_each_kind_of_value(tmp_path):
    moment = datetime(2026, 3, 4, 5, 6, 7)
    table = pd.DataFrame(
        {
            "number": [1 / 3, None],
            "count": pd.array([None, 7], dtype="Int32"),
            "flag": [True, False],
            "moment": pd.to_datetime([moment, None]),
            "text": ["a\x01b", "http://a.example"],
            "names": [["x", "y"], None],
        }
    )
    write_workbook({"t": table}, tmp_path / "t.xlsx")
    sheet = openpyxl.load_workbook(tmp_path / "t.xlsx")["t"]
    assert list(sheet.values) == [
        tuple(table),
        (pytest.approx(1 / 3, rel=1e-15), None, True, moment, "a\ufffdb", "x; y"),
        (None, 7, False, None, "http://a.example", None),
    ]
    assert sheet["E3"].hyperlink is None
