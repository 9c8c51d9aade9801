"""The worked case on dbt-core 1.12, installed as the manual says, in an environment of its own."""

import os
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
    subprocess.run([*pip, "--no-deps", "--requirement", Path(__file__).with_name("dbt_1_12.txt")], check=True)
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
        if build.returncode or "dbt=1.12." not in build.stdout:
            print(build.stdout[-4000:], build.stderr[-4000:], file=sys.stderr)
            return False
        with duckdb.connect(folder / "output" / "hake.duckdb", read_only=True) as con:
            (found,) = con.execute("select tac_t from tac_recommendation").fetchall()[0]
        expected = pd.read_csv(
            folder / "worked" / "expected_omp_2010_browns_bank" / "tac_recommendation.csv"
        ).tac_t.item()
    print(f"On dbt-core 1.12, the simulated worked case gives {found:,.0f} t. It should give {expected:,.0f} t.")
    return bool(found == expected)
