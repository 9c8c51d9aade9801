"""Running the product as a user does, and reading what it publishes."""

import atexit
import hashlib
import os
import re
import shutil
import subprocess
import sys
import tarfile
import tempfile
from dataclasses import dataclass
from functools import cache
from pathlib import Path

import duckdb
import pandas as pd
import pytest
from click.testing import CliRunner
from warm_dbt import run_dbt

from hake_omp.cli import main

ROOT = Path(__file__).resolve().parents[2]
BIN = Path(sys.executable).parent
PARSE = "partial_parse.msgpack"


def reference(path):
    """A path in the reference folder. The test skips if there is none."""
    folder = os.environ.get("HAKE_OMP_REFERENCE")
    if not folder:
        pytest.skip("HAKE_OMP_REFERENCE is not set, so there is no reference data to compare with")
    return Path(folder) / path


def case(path):
    """A path in one of the simulated cases, each of which is an archive in the folder `cases`."""
    name, _, rest = path.partition("/")
    return _unpacked(name) / rest


@cache
def _unpacked(name):
    folder = Path(tempfile.mkdtemp(prefix=f"hake-omp-{name}-"))
    atexit.register(shutil.rmtree, folder)
    with tarfile.open(Path(__file__).with_name("cases") / f"{name}.tar.xz") as archive:
        archive.extractall(folder, filter="data")
    return folder


@dataclass
class Build:
    output: Path
    code: int
    log: str

    def query(self, sql, database="hake"):
        with duckdb.connect(self.output / f"{database}.duckdb", read_only=True) as con:
            return con.sql(sql).df()

    def table(self, name):
        return self.query(f"from {name}")

    def row(self, name):
        (only,) = self.table(name).itertuples()
        return only

    def succeeded(self):
        assert self.code == 0, self.log[-6000:]
        return self

    def failed(self, *phrases):
        assert self.code != 0
        assert "Traceback" not in self.log
        for phrase in phrases:
            assert phrase in self.log, self.log[-6000:]
        return self


def environment(**names):
    clean = {name: value for name, value in os.environ.items() if not name.startswith(("HAKE_OMP_", "DBT_"))}
    return clean | {name: str(value) for name, value in names.items() if value}


def project_of(arguments):
    return ROOT / "extras" if {"studies", "trials", "spatial"} & set(arguments) else ROOT


def saved_parse(variables, arguments=()):
    """Where the workers of a test run share dbt's parse. conftest.py names the folder."""
    label = hashlib.sha256(repr([project_of(arguments), *sorted(variables.items())]).encode()).hexdigest()
    return Path(os.environ["TEST_PARSES"]) / label


def prepare_build(folder, output, arguments, plain, variables):
    """The arguments, folder and environment of `dbt build`, with dbt's scratch moved so that builds run side by side.

    A plain build runs from the project's root, and parses it. The others reuse an earlier parse with the same vars.
    dbt allows that only for the same output path, so they reach their output through a link of one name.
    """
    scratch = output.parent / f"{output.name}-dbt"
    scratch.mkdir(exist_ok=True)
    project = project_of(arguments)
    if not plain:
        output.mkdir(exist_ok=True)
        (scratch / "output").unlink(missing_ok=True)
        (scratch / "output").symlink_to(output)
        if saved_parse(variables, arguments).exists():
            shutil.copy(saved_parse(variables, arguments), scratch / PARSE)
        arguments = ("--project-dir", project, "--profiles-dir", ROOT, "--no-write-json", *arguments)
    names = environment(
        HAKE_OMP_INPUT=folder, HAKE_OMP_OUTPUT=plain and output, DBT_TARGET_PATH=scratch, DBT_LOG_PATH=scratch
    )
    return ["build", "--no-use-colors", "--vars", repr(variables), *arguments], ROOT if plain else scratch, names


def start_dbt(folder, output, *arguments, plain=False, **variables):
    """Start `dbt build` as a new program."""
    arguments, cwd, names = prepare_build(folder, output, arguments, plain, variables)
    return subprocess.Popen(
        [BIN / "dbt", *arguments], cwd=cwd, env=names, stdout=subprocess.PIPE, stderr=subprocess.STDOUT, text=True
    )


def dbt_build(folder, output, *arguments, plain=False, **variables):
    """A whole build. A plain one starts cold, as a user's does."""
    if plain:
        process = start_dbt(folder, output, *arguments, plain=True, **variables)
        log, _ = process.communicate()
        return Build(output, process.returncode, log)
    build = Build(output, *run_dbt(*prepare_build(folder, output, arguments, False, variables)))
    if not saved_parse(variables, arguments).exists():
        draft = saved_parse(variables, arguments).with_suffix(f".{os.getpid()}")
        shutil.copy(output.parent / f"{output.name}-dbt" / PARSE, draft)
        draft.replace(saved_parse(variables, arguments))
    return build


def dbt_command(command, folder, output, *arguments):
    """Another of dbt's commands, after a build into the same output folder."""
    flags, cwd, names = prepare_build(folder, output, arguments, False, {})
    return Build(output, *run_dbt([command, *flags[1:]], cwd, names))


def copy_project(destination):
    """The dbt project's files, for a test to change."""
    for name in ("analyses", "extras", "macros", "models", "python_models", "seeds", "tests"):
        shutil.copytree(ROOT / name, destination / name, ignore=shutil.ignore_patterns("python"))
    for path in ROOT.glob("*.yml"):
        shutil.copy(path, destination)


def unit_tests(build, scratch, *selection):
    """Run dbt's unit tests on a copy of a build's own database, and count those that pass. All must."""
    shutil.copytree(build.output / ".work", scratch / ".work")
    code, log = run_dbt(
        [
            *("test", "--no-use-colors", "--select", ",".join(["test_type:unit", *selection])),
            *("--project-dir", ROOT / "extras" if selection else ROOT),
        ],
        ROOT,
        environment(HAKE_OMP_OUTPUT=scratch, DBT_TARGET_PATH=scratch / "dbt", DBT_LOG_PATH=scratch / "dbt"),
    )
    assert code == 0, log[-6000:]
    return log.count(" PASS ")


def hake_omp(*arguments, program=BIN / "hake-omp", cwd=None, **names):
    return subprocess.run(
        [program, *map(str, arguments)],
        env=environment(**names),
        cwd=cwd,
        capture_output=True,
        text=True,
        check=False,
    )


def command(*arguments):
    """A `hake-omp` command that needs no dbt, in this process."""
    return CliRunner().invoke(main, list(map(str, arguments)), catch_exceptions=False)


def convert(files, kind, folder):
    """Have LibreOffice open the files, and save them in the folder as this kind of file."""
    if not shutil.which("soffice"):
        assert not os.environ.get("CI"), "CI must have LibreOffice"
        pytest.skip("LibreOffice (soffice) is not on the PATH")
    profile = f"-env:UserInstallation={(folder / 'profile').as_uri()}"
    arguments = ["soffice", profile, "--headless", "--convert-to", kind, "--outdir", folder, *files]
    subprocess.run(arguments, check=True, capture_output=True)
    return folder


def recalculate(workbooks, folder):
    """Have LibreOffice compute the workbooks' formulas, and save them in the folder."""
    return convert(workbooks, "xlsx", folder)


def copy_of_output(output, destination):
    """What a user would move to another machine: the output folder without dbt's own files."""
    return shutil.copytree(output, destination, ignore=shutil.ignore_patterns(".work"))


def old_output(name, folder):
    with tarfile.open(ROOT / "tests" / "python" / "format_1" / name) as archive:
        archive.extractall(folder, filter="data")
    return folder


def frozen_output(name, folder):
    """One of the output folders that an earlier release made. Never make them again."""
    release = "1_3" if name in ("logbooks", "record") else "1_2"
    with tarfile.open(Path(__file__).with_name("format_2") / f"outputs_{release}.tar.xz") as archive:
        archive.extractall(folder, [one for one in archive if one.name.startswith(name)], filter="data")
    return folder / name


def documented_columns(output):
    """The published columns, with their types, whose own name and whose table's name the user docs show."""
    pages = [ROOT / "README.md", *(path for path in (ROOT / "docs").rglob("*.md") if "developer" not in path.parts)]
    code = (span for page in pages for span in re.findall(r"`+([^`]+)`+", page.read_text(encoding="utf-8")))
    shown = set(re.findall(r"\w+", " ".join(code)))
    with duckdb.connect(output / "hake.duckdb", read_only=True) as con:
        query = "select schema_name, table_name, column_name, data_type from duckdb_columns() where not internal"
        columns = {column for column in con.execute(query).fetchall() if shown.issuperset(column[1:3])}
    assert ("main", "tac_recommendation", "tac_t", "DOUBLE") in columns
    return columns


def copy_of(folder, destination):
    """A writable copy of an input folder."""
    shutil.copytree(folder, destination, copy_function=shutil.copyfile)
    destination.chmod(0o755)
    return destination


def edit(folder, table, change):
    """Rewrite one table of an input folder through a function of its data frame."""
    path = folder / f"{table}.csv"
    change(pd.read_csv(path)).to_csv(path, index=False)


def assert_matches(found, expected, keys, tolerance=1e-6):
    """The same rows as expected, with the same values in each of its columns."""
    found, expected = (t[list(expected)].sort_values(keys).reset_index(drop=True) for t in (found, expected))
    pd.testing.assert_frame_equal(found, expected, check_dtype=False, rtol=tolerance, atol=1e-12)


def manual_page(name):
    """The text of a page of the manual, whichever reader's folder it is in."""
    (path,) = (ROOT / "docs").rglob(name)
    return path.read_text(encoding="utf-8")
