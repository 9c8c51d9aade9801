"""The layout that docs/architecture.md describes."""

import ast
import re
import subprocess
from collections import defaultdict
from graphlib import TopologicalSorter

from support import ROOT

from hake_omp.lib.dbt_files.project import project_glob, read_yaml

PACKAGE = ROOT / "src" / "hake_omp"


def imports():
    """Each module's imports from the package, those inside functions too."""
    paths = {
        ".".join(path.relative_to(PACKAGE.parent).with_suffix("").parts).removesuffix(".__init__"): path
        for path in PACKAGE.rglob("*.py")
    }
    for module, path in paths.items():
        for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
            if isinstance(node, ast.ImportFrom) and node.module in paths:
                for name in node.names:
                    inner = f"{node.module}.{name.name}"
                    yield module, inner if inner in paths else node.module


def test_no_imports_go_in_a_circle():
    """import-linter checks the layers of the packages. This checks the modules inside them."""
    graph = defaultdict(set)
    for importer, imported in imports():
        # The top of the package holds only the version, and names that it imports on first use.
        if imported not in (importer, "hake_omp"):
            graph[importer].add(imported)
    assert len(list(TopologicalSorter(graph).static_order())) > 10


def test_only_the_door_for_old_formats_names_a_release():
    patterns = ("src/**/*", "models/**/*", "python_models/**/*", "macros/*", "analyses/*", "seeds/**/*.yml")
    paths = (path for pattern in patterns for path in project_glob(ROOT, pattern))
    release = re.compile(r"[Rr]eleases? \d|[Ff]ormats? \d|(earlier|older) release|\b1\.[0-3]\.0\b|_1_[0-3]\b")
    naming = {
        path.relative_to(ROOT).as_posix()
        for path in paths
        if path.suffix in (".py", ".sql", ".yml", ".html")
        and release.search(re.sub("__version__ = .*", "", path.read_text(encoding="utf-8")))
    }
    assert {name for name in naming if not name.startswith("src/hake_omp/runs/formats/")} == {"macros/formats.sql"}


def test_only_staging_models_read_the_inputs():
    """The source `refresh` is what the build itself records. It needs no staging."""
    models = [*project_glob(ROOT, "models/**/*.sql"), *project_glob(ROOT, "python_models/**/*.py")]
    readers = [path for path in models if re.search(r"\bsource\((?!.refresh)", path.read_text(encoding="utf-8"))]
    assert readers
    assert [path.name for path in readers if "staging" not in path.parts] == []


def test_the_extras_build_the_annual_models_as_the_annual_project_does():
    annual, extras = (read_yaml(folder / "dbt_project.yml") for folder in (ROOT, ROOT / "extras"))
    for key in ("name", "profile", "require-dbt-version", "flags", "on-run-start", "on-run-end"):
        assert extras[key] == annual[key]
    for key in ("models", "seeds"):
        assert annual[key]["hake_omp"].items() <= extras[key]["hake_omp"].items()


def test_make_says_which_python_to_install(tmp_path):
    newer = tmp_path / "python3.15"
    newer.write_text('#!/bin/sh\nexec python3 -c "import sys; sys.version_info = (3, 15, 0); $2"\n')
    newer.chmod(0o755)
    for name in ("requirements.txt", "pyproject.toml"):
        (tmp_path / name).touch()
    command = ["make", "--file", ROOT / "Makefile", "install", f"PYTHON={newer}"]
    made = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True, check=False)
    assert made.returncode != 0
    assert "Install Python 3.14" in made.stderr
    assert not (tmp_path / ".venv").exists()
