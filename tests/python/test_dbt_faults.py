"""Under dbt's other commands and flags, and on other systems."""

import ast
import io
import os
import shutil
import signal
import sys
import time
from pathlib import Path

import duckdb
import pytest
from support import ROOT, Build, case, copy_of, copy_project, dbt_build, dbt_command, edit, environment, start_dbt
from warm_dbt import run_dbt

from hake_omp.extras.demo.input_folder import write_demo
from hake_omp.lib.console import allow_any_character
from hake_omp.lib.errors import UserError
from hake_omp.refresh.interrupts import HeldInterrupts
from hake_omp.runs.build.run import Run
from hake_omp.runs.build.start import start


def interrupted(output, wait):
    """A build of the TAC of 2010 that gets Ctrl-C when `wait` returns."""
    with start_dbt(case("years/tac_2010"), output, plain=True) as build:
        wait(build)
        build.send_signal(signal.SIGINT)
        log = build.stdout.read()
    assert {path.name for path in output.parent.iterdir()} == {output.name, f"{output.name}-dbt"}
    return Build(output, build.returncode, log)


def test_ctrl_c_before_publication_cancels_it_and_a_folder_can_have_a_hash_sign(tmp_path):
    output = tmp_path / "results #2"

    def until_writing(build):
        next(line for line in build.stdout if "START" in line and "data_quality_has_no_errors" in line)
        while not (output / ".work" / "staging" / "hake.duckdb").exists():
            assert build.poll() is None
            time.sleep(0.005)

    build = interrupted(output, until_writing).failed("The build was interrupted.", "Nothing was published")
    assert (output / "STATUS.txt").read_text().startswith("FAILED.")
    assert not (output / "hake.duckdb").exists()
    assert build.query("select tac_t from marts.tac_recommendation", ".work/work").tac_t.item() == 128_000 + 12_800


@pytest.mark.long
def test_ctrl_c_after_publication_is_too_late_and_a_folder_can_have_a_question_mark(tmp_path):
    output = tmp_path / "which?"
    build = interrupted(output, lambda build: next(line for line in build.stdout if "is published in" in line))
    assert "Completed successfully" in build.succeeded().log
    assert (output / "STATUS.txt").read_text().startswith("PUBLISHED")
    assert build.row("tac_recommendation").tac_t == 128_000 + 12_800


@pytest.fixture
def usual_ctrl_c():
    """A shell starts a background job with Ctrl-C ignored."""
    inherited = signal.signal(signal.SIGINT, signal.default_int_handler)
    yield
    signal.signal(signal.SIGINT, inherited)


@pytest.mark.usefixtures("usual_ctrl_c")
def test_ctrl_c_works_again_after_the_build(monkeypatch):
    monkeypatch.setattr("hake_omp.refresh.interrupts._SECONDS_FOR_DBT_TO_END", 0)
    interrupts = HeldInterrupts()
    assert interrupts.hold()
    signal.raise_signal(signal.SIGINT)
    with pytest.raises(UserError, match="interrupted"):
        interrupts.stop_if_pressed()
    interrupts.release()
    with pytest.raises(KeyboardInterrupt):
        signal.raise_signal(signal.SIGINT)


def test_an_empty_build_passes_publishes_nothing_and_is_never_taken_as_current(tmp_path):
    folder, output = case("years/tac_2010"), tmp_path / "out"
    assert "Nothing was published" in dbt_build(folder, output, "--empty").succeeded().log
    assert [path.name for path in output.iterdir()] == [".work"]
    dbt_command("run", folder, output, "--select", "survey_index").failed("were built with --empty", "survey_totals")


def test_retry_after_a_correction_says_to_build(tmp_path):
    folder, output = copy_of(case("years/tac_2010"), tmp_path / "in"), tmp_path / "out"
    edit(folder, "catch_history", lambda history: history.assign(tac_t=None))
    dbt_build(folder, output, "--write-json").failed("The previous TAC is missing")
    shutil.copy(case("years/tac_2010/catch_history.csv"), folder)
    dbt_command("retry", folder, output).failed("before the input files changed. Run `dbt build`.")


def test_constraints_indexes_persist_docs_hooks_and_misspelt_results_get_dbts_own_behaviour(tmp_path):
    copy_project(tmp_path)
    (mine := tmp_path / "models" / "mine").mkdir()
    (mine / "blank.sql").write_text("select cast(null as integer) as x")
    (mine / "described.sql").write_text("{{ config(persist_docs={'relation': true}) }} select 1 as x")
    (mine / "hooked.py").write_text(
        "def model(dbt, session):\n"
        "    dbt.config(post_hook='create table hook_ran as select 1')\n"
        "    return session.sql('select 1 as x')\n"
    )
    (mine / "indexed.sql").write_text("{{ config(indexes=[{'columns': ['x']}]) }} select 1 as x")
    (mine / "misspelt.sql").write_text("select * from {{ python_result(ref('tac_calculation'), 'speceis') }}")
    (mine / "_models.yml").write_text("""
        models:
          - name: blank
            config: {contract: {enforced: true}}
            columns: [{name: x, data_type: integer, constraints: [{type: not_null}]}]
          - {name: described, description: In the database too.}
    """)
    names = environment(HAKE_OMP_INPUT=case("years/tac_2010"))
    selection = ["--select", "+mine", "--exclude", "test_type:unit"]
    build = Build(tmp_path / "output", *run_dbt(["build", *selection], tmp_path, names))
    build.failed("NOT NULL constraint failed", "tac_calculation returns no table called speceis")
    comments = build.query("select table_name, comment from duckdb_tables()", ".work/work").set_index("table_name")
    assert comments.comment["described"] == "In the database too."
    assert "hook_ran" in comments.index
    assert "indexed" in set(build.query("from duckdb_indexes()", ".work/work").table_name)


def test_a_locked_list_of_rejects_is_named(monkeypatch, tmp_path):
    (tmp_path / ".work").mkdir()

    def locked(path, missing_ok=False):
        raise PermissionError(13, "In use", str(path))

    monkeypatch.setattr(Path, "unlink", locked)
    with pytest.raises(UserError, match=r"rejected_rows\.csv is locked.*close it"):
        start(duckdb.connect(), Run(tmp_path, ROOT, case("years/tac_2010"), write_demo, may_publish=False), {})


def test_a_windows_code_page_gets_the_message(monkeypatch):
    monkeypatch.setattr(sys, "stdout", io.TextIOWrapper(io.BytesIO(), encoding="cp1252"))
    allow_any_character()
    print("34°20′, δ ≤ −1", flush=True)
    assert sys.stdout.buffer.getvalue().decode("cp1252") == r"34°20\u2032, \u03b4 \u2264 \u22121" + os.linesep


def test_nothing_assigns_to_an_attribute_of_dbt_and_no_module_is_named_like_a_dbt_plugin():
    assert list((ROOT / "src").glob("dbt_*")) == []
    folders = ("src", "python_models", "extras", "tests", "verification", "benchmarks")
    for path in (path for folder in folders for path in (ROOT / folder).rglob("*.py")):
        nodes = list(ast.walk(ast.parse(path.read_text(encoding="utf-8"))))
        from_dbt = {
            (name.asname or name.name).partition(".")[0]
            for node in nodes
            if isinstance(node, ast.Import | ast.ImportFrom)
            for name in node.names
            if (getattr(node, "module", None) or name.name).startswith("dbt")
        }
        assigned = [node for node in nodes if isinstance(node, ast.Attribute) and isinstance(node.ctx, ast.Store)]
        assert not {ast.unparse(node).partition(".")[0] for node in assigned} & from_dbt, path
