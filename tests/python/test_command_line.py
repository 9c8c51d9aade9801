"""The `hake-omp` command, and the wheel that carries the dbt project."""

import hashlib
import io
import json
import os
import subprocess
import sys
import sysconfig
import venv
from types import SimpleNamespace

import pandas as pd
import pytest
from memory_build import memory_build
from own_procedures import target_rule_by_hand, write_recent
from reader_cases import DRAGS
from support import ROOT, Build, hake_omp

from hake_omp import __version__
from hake_omp.cli.progress import Progress


def test_the_wheel_runs_an_own_procedure_and_writes_nothing_inside_itself(tmp_path):
    """The new environment holds only the wheel, and borrows this one's other packages, so it needs no network."""
    pip = [sys.executable, "-m", "pip", "--quiet"]
    subprocess.run([*pip, "wheel", "--no-deps", "--no-build-isolation", "--wheel-dir", tmp_path, ROOT], check=True)
    venv.create(home := tmp_path / "venv")
    subprocess.run(
        [*pip, "--python", home / "bin" / "python", "install", "--no-deps", *tmp_path.glob("*.whl")], check=True
    )
    (packages,) = home.glob("lib/*/site-packages")
    (packages / "borrowed.pth").write_text(sysconfig.get_path("purelib"))
    before = {path: path.stat().st_mtime_ns for path in home.rglob("*")}

    (elsewhere := tmp_path / "elsewhere").mkdir()
    installed = {"program": home / "bin" / "hake-omp", "cwd": elsewhere}
    assert hake_omp("init", "my inputs", "--published", **installed).returncode == 0
    assert (elsewhere / "my inputs" / "procedure.yml").is_file()

    recent = write_recent(elsewhere / "recent data")
    of_another_project = {"DBT_PROFILE": "warehouse", "DBT_EXCLUDE_RESOURCE_TYPES": "test"}
    built = hake_omp("build", "--input", recent.name, "--output", "out", **installed, **of_another_project)
    assert "TAC for 2027 under target_rule: 150 000 t (+3.4% on 145 000 t; held by the cap)." in built.stdout, (
        built.stderr
    )
    assert "Loading the parameters (10%)" in built.stderr
    assert os.fsencode(packages / "hake_omp") in (elsewhere / "out/.work/target/partial_parse.msgpack").read_bytes()
    own = Build(elsewhere / "out", 0, "")
    assert own.row("tac_recommendation").unconstrained_t == pytest.approx(target_rule_by_hand())
    record, content = own.output / "history" / own.row("run_info").run_id, (recent / "procedure.yml").read_bytes()
    assert (record / "procedure.yml").read_bytes() == content
    assert json.loads((record / "manifest.json").read_text())["procedure_sha256"] == hashlib.sha256(content).hexdigest()
    report = (own.output / "report.html").read_text(encoding="utf-8")
    assert "parameters.max_tac_t" in report
    assert "This is arithmetic, not a forecast." in report

    for arguments in (["runs"], ["adopt", 1], ["compare", 1, 2027], ["verify"], ["explain", "--run", 1], ["paper"]):
        assert hake_omp(*arguments, "--output", "out", **installed).returncode == 0
    assert "rfb rule" in hake_omp("advise", "--example", "ices_rfb", **installed).stdout

    assert {path: path.stat().st_mtime_ns for path in home.rglob("*")} == before
    assert {path.name for path in elsewhere.iterdir()} == {"my inputs", "recent data", "out", "paper_2027.docx"}


def test_the_published_case_prints_its_tac(published_case):
    printed = "TAC for 2007 under omp_2006: 135 000 t (-10.0% on 150 000 t; held by the limit on decreases)."
    assert printed in published_case.log
    assert published_case.row("tac_recommendation").unconstrained_t == pytest.approx(115_678, abs=0.5)


@pytest.mark.long
def test_a_logbook_of_one_day_and_no_landings_builds(tmp_path):
    (tmp_path / "drags.csv").write_text(DRAGS)
    build = memory_build(tmp_path, tmp_path / ".out", procedure="omp_2006").succeeded()
    assert build.query("select is_used from drag_audit order by drag_id").is_used.tolist() == [True, False]
    assert build.table("cpue_index").cpue_kg_per_min.isna().all()
    assert "No TAC was asked for" in build.log


def test_version():
    assert hake_omp("--version").stdout == f"hake-omp {__version__}\n"


def test_explain_and_query(demo):
    tac = demo.row("tac_recommendation")
    explained = hake_omp("explain", "--output", demo.output).stdout
    assert explained.startswith("SIMULATED")
    assert f"{tac.tac_t:.1f} = round(" in explained

    drag = demo.query("from drag_audit where exclusion_reasons = ['no_effort'] limit 1").iloc[0]
    explained = hake_omp("explain", drag.drag_id, "--output", demo.output).stdout
    assert f"(drags.csv, line {drag.source_line}) was excluded.\n  The drag's effort is zero or less" in explained

    queried = hake_omp("query", "select tac_t from tac_recommendation", "--csv", "--output", demo.output)
    assert pd.read_csv(io.StringIO(queried.stdout)).tac_t.item() == tac.tac_t
    assert "SIMULATED" in queried.stderr


def test_demo_writes_a_labelled_folder_and_overwrites_nothing(tmp_path):
    assert hake_omp("demo", tmp_path, "--size", "0.02").returncode == 0
    assert "SIMULATED" in (tmp_path / "SIMULATED.txt").read_text()
    assert len(pd.read_csv(tmp_path / "drags.csv")) > 20_000
    assert "is not empty" in hake_omp("init", tmp_path).stderr


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ("build --output {tmp} --procedure omp_2014", "The choices are: omp_2006, omp_2010"),
        ("build --output {tmp} --set glm_engine", "--set takes NAME=VALUE"),
        ("check --input {tmp}/nowhere", "does not exist"),
        ("query nonsense --output {demo}", "nonsense"),
        ("query vacuum --output {tmp}", "Run a build first"),
        ("explain no-such-drag --output {demo}", "There is no drag 'no-such-drag'"),
    ],
)
def test_a_mistake_gives_a_message_and_no_traceback(demo, tmp_path, arguments, message):
    failed = hake_omp(*(part.format(tmp=tmp_path, demo=demo.output) for part in arguments.split()))
    assert failed.returncode == 1
    assert message in failed.stderr
    assert "Traceback" not in failed.stderr


def test_progress_is_a_bar_on_a_terminal_and_lines_in_a_log(monkeypatch):
    def event(name, **data):
        return SimpleNamespace(info=SimpleNamespace(name=name), data=SimpleNamespace(**data))

    def shown(is_terminal):
        monkeypatch.setattr(sys, "stderr", stream := io.StringIO())
        monkeypatch.setattr(stream, "isatty", lambda: is_terminal)
        node = SimpleNamespace(resource_type="model", node_path="logbook/drag_sizes.sql")
        with Progress() as progress:
            progress(event("ConcurrencyLine", node_count=2))
            progress(event("NodeStart", node_info=node))
            progress(event("NodeFinished", node_info=node, run_result=SimpleNamespace(status="success")))
        return stream.getvalue()

    assert shown(False) == "Starting dbt (0%)\nReading the inputs (0%)\nCleaning the logbooks (50%)\n"
    assert "#---" in shown(True).split("\r")[-1]
    assert "50%  Cleaning the logbooks" in shown(True).split("\r")[-1]
