"""What releases 1.0.0 and 1.1.0 stored still opens, and what this one stores opens in older clients."""

import json
import subprocess
import sys
from pathlib import Path

import pytest
from memory_build import memory_build
from support import ROOT, case, command, documented_columns, environment, hake_omp, old_output

from hake_omp.runs.history.runs import KeptRun
from hake_omp.runs.history.setup import setup_of

OLD_CLIENT = Path(sys.prefix) / "old_duckdb"
# Every row, as text, and every comment. Each client runs it in a process of its own.
CONTENTS = """
import duckdb, hashlib, json, sys
con = duckdb.connect(sys.argv[1], read_only=True)
con.execute("set enable_progress_bar = false")  # A slow query would print it among the JSON.
found = {"version": duckdb.__version__, "tables": {}}
for schema, name, comment in con.execute("select schema_name, table_name, comment from duckdb_tables()").fetchall():
    columns = con.execute(
        "select column_name, data_type, comment from duckdb_columns() "
        "where not internal and schema_name = ? and table_name = ? order by column_index", [schema, name]
    ).fetchall()
    rows = con.execute(f"from {schema}.{name}").fetchall()
    found["tables"][f"{schema}.{name}"] = [comment, columns, len(rows), hashlib.sha256(repr(rows).encode()).hexdigest()]
print(json.dumps(found))
"""


def contents(database, client=None):
    arguments = [sys.executable, "-c", CONTENTS, database]
    return json.loads(subprocess.check_output(arguments, env=environment(PYTHONPATH=client)))


@pytest.mark.parametrize(("build", "name"), [("demo", "hake"), ("studies", "studies"), ("trials", "trials")])
def test_duckdb_1_1_finds_every_row_and_comment(request, build, name):
    if not OLD_CLIENT.is_dir():
        pytest.skip("DuckDB 1.1 is not installed beside this environment; `make test` installs it")
    database = request.getfixturevalue(build).output / f"{name}.duckdb"
    old, new = contents(database, OLD_CLIENT), contents(database)
    assert old["version"].startswith("1.1.")
    assert old["tables"] == new["tables"]
    assert sum(rows for _, _, rows, _ in old["tables"].values()) > 10_000
    assert all(comment and all(column[2] for column in columns) for comment, columns, *_ in old["tables"].values())


def test_the_next_year_builds_on_a_folder_of_release_1_1(tmp_path):
    """The archive is what 1.1.0 left from the simulated `years/tac_2010`, with its own procedure. Never remake it."""
    output = old_output("output_1_1.tar.xz", tmp_path / "out")
    before, workbook = documented_columns(output), (output / "calculation.xlsx").read_bytes()
    history = {path: path.read_bytes() for path in output.glob("history/*/*")}
    assert "140800.0 = " in command("explain", "--output", output).stdout
    assert command("adopt", 1, "--output", output).exit_code == 0

    build = memory_build(case("years/tac_2011"), output).succeeded()
    assert before - documented_columns(output) == set()
    assert {path: path.read_bytes() for path in history} == history
    assert next(output.glob("history/*_reports/calculation.xlsx")).read_bytes() == workbook
    changes = build.table("tac_change").groupby("cause").change_t.sum()
    assert (changes.sum(), changes.software, changes.procedure) == (154_880 - 140_800, 0, 0)
    assert "differs from that of" not in build.log
    assert command("verify", "--output", output).exit_code == 0


def test_a_build_into_a_folder_of_release_1_0_loses_nothing(published_input, tmp_path):
    """The archive is what 1.0.0 left, dbt's database included, from the published 2006 series. Never remake it."""
    output = old_output("output.tar.xz", tmp_path / "out")
    before, files = documented_columns(output), {path for path in output.rglob("*") if ".work" not in path.parts}
    history = {path: path.read_bytes() for path in output.glob("history/*/*")}
    report = (output / "report.html").read_bytes()
    assert "135000.0 = round(" in hake_omp("explain", "--output", output).stdout

    build = memory_build(published_input, output, procedure="omp_2006").succeeded()
    assert before - documented_columns(output) == set()
    assert {path for path in files if not path.exists()} == set()
    assert {path: path.read_bytes() for path in history} == history
    assert build.row("run_info").previous_run_id == next(iter(history)).parent.name
    assert build.table("changes_since_last_run").empty

    old_run = next(iter(history)).parent
    assert (output / "history" / f"{old_run.name}_reports" / "report.html").read_bytes() == report
    assert "The previous run (run 1, for 2007) gave the same TAC, 135 000 t." in build.log
    assert "unsealed" in command("runs", "--output", output).stdout
    assert "135000.0 = round(" in command("explain", "--run", 1, "--output", output).stdout
    assert "hake-omp was 1.0.0" in command("compare", 1, 2, "--output", output).stdout
    assert command("adopt", 1, "--output", output).exit_code == 0
    checked = command("verify", "--output", output)
    assert (checked.exit_code, f"{old_run.name} is unsealed" in checked.stdout) == (0, True)
    (old_run / "tac_series.csv").write_text("species")
    assert f"history/{old_run.name}/tac_series.csv was altered" in command("verify", "--output", output).stdout


def test_a_run_of_release_1_0_on_logbooks_drew_the_coasts_by_division():
    (folder,) = (ROOT / "tests" / "python" / "format_1" / "history").iterdir()
    assert setup_of(KeptRun(folder)).settings["coast_boundary"] == "division"
