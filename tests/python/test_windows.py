"""What Windows needs, as far as it can be tested anywhere. `make windows` does the rest, under Wine."""

import shutil
import stat
import subprocess
import sys

import click
from support import BIN, ROOT, Build, case, command, copy_project, environment

from hake_omp.lib.dbt_files.project import project_glob
from hake_omp.runs.history.ledger import kept_runs
from hake_omp.runs.results.output_folder import Output
from hake_omp.runs.results.own_files import replace_own_files


def test_sources_with_cr_lf_give_the_same_results_and_hashes(first_year, tmp_path):
    copy_project(checkout := tmp_path / "checkout")
    shutil.copytree(ROOT / "src", checkout / "src", ignore=shutil.ignore_patterns("__pycache__"))
    for path in (path for path in checkout.rglob("*") if path.is_file()):
        path.write_bytes(path.read_bytes().replace(b"\n", b"\r\n"))
    arguments = [
        sys.executable,
        "-m",
        "hake_omp",
        "build",
        "--input",
        case("years/tac_2010"),
        "--output",
        tmp_path / "out",
    ]
    done = subprocess.run(
        arguments, env=environment(PYTHONPATH=checkout / "src"), capture_output=True, text=True, check=False
    )
    build = Build(tmp_path / "out", done.returncode, done.stdout + done.stderr).succeeded()
    (usual,), (other,) = (kept_runs(Output(one.output)) for one in (first_year, build))
    for name in (
        "code_files.csv",
        "kept_files.csv",
        "procedure_in_force.json",
        "tac_terms.csv",
        "accepted_findings.csv",
    ):
        assert other.read(name) == usual.read(name), name
    for name in ("seeds_sha256", "code_sha256", "index_columns"):
        assert other.manifest[name] == usual.manifest[name], name


def test_no_python_model_looks_like_jinja():
    """dbt would render it, and then refuse it if its lines end in CR LF."""
    models = {path.name: path.read_text(encoding="utf-8") for path in project_glob(ROOT, "python_models/**/*.py")}
    assert len(models) > 15
    assert [
        name for name, text in models.items() if any(mark in text for mark in ("{{", "}}", "{%", "%}", "{#", "#}"))
    ] == []


def test_csv_is_utf_8_whatever_the_code_page(first_year):
    arguments = [BIN / "hake-omp", "query", "select 'Ṱ' as letter", "--csv", "--output", first_year.output]
    assert subprocess.check_output(arguments, env=environment(PYTHONIOENCODING="cp1252")).decode() == "letter\nṰ\n"


def test_arguments_are_never_expanded(monkeypatch):
    asked = []
    monkeypatch.setattr(click.Group, "main", lambda *arguments, **options: asked.append(options["windows_expand_args"]))
    command("--version")
    assert asked == [False]


def test_results_are_made_with_the_folders_own_permissions(tmp_path):
    """The draft has confidential files, so it is closed to all but the owner and the group."""
    (tmp_path / "usual").mkdir()
    modes = []
    replace_own_files(tmp_path / "out", ".register", lambda draft: modes.append(stat.S_IMODE(draft.stat().st_mode)))
    assert modes == [stat.S_IMODE((tmp_path / "usual").stat().st_mode) & ~stat.S_IRWXO]


def test_every_way_to_install_on_windows_names_the_version_of_python():
    texts = [(ROOT / name).read_text(encoding="utf-8") for name in ("README.md", "make.bat")]
    assert ["py -m venv" in text for text in texts] == [False, False]
    assert "3.13 3.12 3.11" in texts[1]
