"""The worked case on the newest dbt-core 1.12, installed as the manual says, in an environment of its own."""

import os
import re
import subprocess
import sys
import tarfile
import tempfile
import venv
from pathlib import Path

import duckdb
import pandas as pd

from hake_omp.lib.dbt_files.project import project_dir

ROOT = project_dir()


def _install(home: Path) -> Path:
    venv.create(home, with_pip=True)
    pip = [str(home / "bin" / "python"), "-m", "pip", "install", "--quiet"]
    subprocess.run([*pip, "--requirement", ROOT / "requirements.txt"], check=True)
    subprocess.run([*pip, "--no-deps", "--no-build-isolation", ROOT], check=True)
    subprocess.run([*pip, "--no-deps", "--upgrade", "dbt-core>=1.12,<1.13"], check=True)
    return home / "bin"


def study() -> bool:
    """Whether it gives the TAC of the worked case's separate implementation."""
    with tempfile.TemporaryDirectory() as scratch:
        folder = Path(scratch)
        with tarfile.open(ROOT / "tests" / "python" / "cases" / "worked.tar.xz") as archive:
            archive.extractall(folder / "worked", filter="data")
        programs = _install(folder / "venv")
        names = {"HAKE_OMP_INPUT": folder / "worked" / "input", "HAKE_OMP_OUTPUT": folder / "output"}
        names |= {"DBT_TARGET_PATH": folder / "target", "DBT_LOG_PATH": folder / "target"}
        environment = os.environ | {name: str(path) for name, path in names.items()}
        build = subprocess.run([programs / "dbt", "build"], cwd=ROOT, env=environment, capture_output=True, text=True)
        version = re.search(r"dbt=(1\.12\.\d+)", build.stdout)
        if build.returncode or not version:
            print(build.stdout[-4000:], build.stderr[-4000:], file=sys.stderr)
            return False
        with duckdb.connect(folder / "output" / "hake.duckdb", read_only=True) as con:
            (found,) = con.execute("select tac_t from tac_recommendation").fetchall()[0]
        expected = pd.read_csv(
            folder / "worked" / "expected_omp_2010_browns_bank" / "tac_recommendation.csv"
        ).tac_t.item()
    print(f"On dbt-core {version[1]}, the simulated worked case gives {found:,.0f} t, against {expected:,.0f} t.")
    return bool(found == expected)
