"""The published database is whole whatever happens to a build, and the history records each run."""

import errno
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
from memory_build import memory_build
from support import ROOT, case, command, copy_of, copy_of_output, dbt_build, edit
from warm_dbt import FORKS

from hake_omp.runs.build.publish import publish
from hake_omp.runs.history.seals import seal
from hake_omp.runs.results.exports import write_csv, write_workbook
from hake_omp.runs.results.output_folder import Output
from verification.chain import Chain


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


@pytest.mark.parametrize("point", ["reading", "writing"])
def test_a_killed_build_leaves_the_old_results(kept, point):
    before = contents(kept)
    is_there = {
        "reading": lambda: status(kept).startswith("UNFINISHED"),
        "writing": (kept / ".work" / "staging" / "hake.duckdb").exists,
    }
    (build := FORKS.Process(target=memory_build, args=(case("years/tac_2011"), kept))).start()
    while not is_there[point]():
        assert build.is_alive()
        time.sleep(0.005)
    build.kill()
    build.join()
    assert contents(kept) == before
    assert status(kept).startswith("UNFINISHED")
    assert "are the OLD results" in status(kept)
    assert command("verify", "--output", kept).exit_code == 0


def test_a_failed_data_test_leaves_the_old_results(published, small_input, tmp_path):
    before = contents(published)
    folder = copy_of(small_input, tmp_path / "in")
    edit(folder, "drags", lambda d: d[d.drag_date < "2013-07"])
    memory_build(folder, published).failed(
        "drags, 2013: there are drags in only 6 months", "Is the year only partly loaded?", "are the OLD results"
    )
    assert contents(published) == before
    assert status(published).startswith("FAILED")


def test_a_rejected_row_stops_the_build_and_is_listed(published, demo_input, tmp_path):
    before = contents(published)
    folder = copy_of(demo_input, tmp_path / "in")
    (folder / "catch_history.csv").write_text("year,tac_t,paradoxus_t,capensis_t\n2010,=1+1,,\n")
    memory_build(folder, published).failed(
        "catch_history.csv, line 2: tac_t '=1+1' is not a number", "are the OLD results"
    )
    assert pd.read_csv(published / "rejected_rows.csv").value.tolist() == ["'=1+1"]
    assert before.items() <= contents(published).items()


def test_a_partial_build_replaces_a_damaged_working_database_and_publishes_nothing(published):
    (published / ".work" / "work.duckdb").write_text("damaged")
    before = contents(published), status(published)
    build = dbt_build(case("years/tac_2010"), published, "--select", "seasons").succeeded()
    assert "Only a whole `dbt build` publishes" in build.log
    assert (contents(published), status(published)) == before


def test_a_second_build_in_the_same_folder_is_refused(tmp_path, demo_input):
    Output(tmp_path / "out").claim(tmp_path / "out" / ".work" / "work.duckdb")
    dbt_build(demo_input, tmp_path / "out").failed("Another build is running")


@pytest.mark.long
def test_a_refresh_with_a_reader_open_allowed_rejects_and_a_revised_year(published, demo_input, tmp_path):
    before = contents(published)
    folder = copy_of(demo_input, tmp_path / "in")
    edit(folder, "drags", lambda d: d.assign(snoek_kg=d.snoek_kg.where(d.drag_id != 7, -1))[::-1])

    with duckdb.connect(published / "hake.duckdb") as reader:
        reader.execute("create table my_notes as select 1")
        build = memory_build(folder, published, max_reject_share=0.001).succeeded()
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
    assert (published / "archive" / f"{hashlib.sha256((folder / 'drags.csv').read_bytes()).hexdigest()}.gz").is_file()

    assert {k: v for k, v in before.items() if k.startswith("history")}.items() < contents(published).items()
    run = published / "history" / build.row("run_info").run_id
    manifest = json.loads((run / "manifest.json").read_text())
    (entry,) = [entry for entry in manifest["inputs"] if entry["table_name"] == "drags"]
    assert entry["sha256"] == hashlib.sha256((folder / "drags.csv").read_bytes()).hexdigest()
    assert (entry["rows_read"], entry["rows_rejected"]) == (len(drags), 1)
    assert (manifest["format_version"], manifest["settings"]["max_reject_share"]) == (3, 0.001)
    assert manifest["software"]["duckdb"] == duckdb.__version__
    assert pd.read_csv(run / "tac_recommendation.csv").tac_t.item() == build.row("tac_recommendation").tac_t


KILLED_PUBLICATION = """
import os, pathlib, shutil, sys
from hake_omp.runs.results.output_folder import Output
from hake_omp.runs.build.publish import publish

moves_left = int(sys.argv[2])

def die_at_a_move(event, arguments):
    global moves_left
    if event == "os.rename" and arguments[0] != arguments[1]:
        if not moves_left:
            os._exit(9)
        moves_left -= 1

def make(staging):
    shutil.copytree(sys.argv[3], staging, dirs_exist_ok=True)
    sys.addaudithook(die_at_a_move)

publish(Output(pathlib.Path(sys.argv[1])), make)
"""


@pytest.fixture
def between_years(two_years, first_year, tmp_path):
    """The folder before the second year's build, and the files that this build published."""
    output, new = (copy_of_output(two_years.output, tmp_path / name) for name in ("out", "new"))
    shutil.rmtree(output / "history")
    shutil.rmtree(output / "archive")
    shutil.copytree(first_year.output, output, ignore=shutil.ignore_patterns(".work"), dirs_exist_ok=True)
    shutil.rmtree(new / "adoptions")
    shutil.rmtree(min((new / "history").iterdir()))
    for path in (output / "archive").iterdir():
        (new / "archive" / path.name).unlink()
    # Every small table moves in the same way, so two are enough.
    for path in sorted((new / "tables").iterdir())[2:]:
        path.unlink()
    (output / ".work").mkdir()
    return output, new


def test_a_publication_killed_at_each_move_leaves_a_folder_that_verify_passes(between_years, tmp_path):
    before, new = between_years
    years = []
    for moves in range(100):
        output = shutil.copytree(before, tmp_path / f"killed_{moves}")
        killed = subprocess.run([sys.executable, "-c", KILLED_PUBLICATION, output, str(moves), new], check=False)
        checked = command("verify", "--output", output)
        assert checked.exit_code == 0, checked.stdout
        with duckdb.connect(output / "hake.duckdb", read_only=True) as con:
            years += con.sql("select tac_year from tac_recommendation").fetchall()[0]
        assert len(list((output / "history").iterdir())) == years[-1] - 2009
        assert f"Hake TAC for {years[-1]}" in (output / "report.html").read_text(encoding="utf-8")
        if killed.returncode == 0:
            break
    assert len(years) > 10
    assert years == [2010] * 3 + [2011] * (len(years) - 3)


def test_a_full_disk_leaves_a_folder_that_verify_passes_and_that_can_be_published_to(between_years):
    output, new = between_years
    before = contents(output)

    def fill_the_disk(staging):
        shutil.copytree(new / "archive", staging / "archive")
        raise OSError(errno.ENOSPC, "No space left on device")

    with pytest.raises(OSError, match="No space"):
        publish(Output(output), fill_the_disk)
    assert (contents(output), list((output / ".work").iterdir())) == (before, [])
    assert command("verify", "--output", output).exit_code == 0
    publish(Output(output), lambda staging: shutil.copytree(new, staging, dirs_exist_ok=True))
    assert command("verify", "--output", output).stdout.count("is sealed") == 2


def test_history_format_1_still_opens(demo_input):
    """The folder was written by the first release, from the simulated demonstration. It must never be edited."""
    chain = Chain(demo_input, past=ROOT / "tests" / "python" / "format_1")
    assert chain.row("run_settings").previous_run_id.startswith("0001_")
    assert len(chain.table("raw.previous_indices", "table_name = 'cpue_index'")) == 2 * 3 * 32
    assert len(chain.table("raw.previous_input_years", "table_name = 'drags'")) == 32


def test_real_runs_are_never_compared_with_simulated_ones(demo, published_input):
    assert Chain(published_input, past=demo.output).table("raw.earlier_runs").empty


def test_a_record_of_a_later_release_is_not_used_and_stops_nothing(kept, published_input):
    (kept / "history" / "0003_20300101T000000Z").mkdir()
    (kept / "history" / "0003_20300101T000000Z" / "manifest.json").write_text('{"format_version": 4}')
    seal(kept / "history" / "0003_20300101T000000Z")
    chain = Chain(published_input, past=kept)
    (found,) = chain.table("input_findings", "check_name = 'damaged_history'").message
    assert ("history format 4" in found, chain.row("run_settings").run_id[:4]) == (True, "0004")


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
