"""The papers' rules. `python -m hake_omp.runs.lineage.rules` writes the manual's page of them."""

from functools import cache
from pathlib import Path
from typing import Any

from hake_omp.lib.dbt_files.project import project_dir, read_yaml
from hake_omp.runs.lineage.markdown import render

_BLANK = {"omp_2006": "", "omp_2010": "", "rows": [], "parameters": [], "inputs": []}


@cache
def read_rules() -> dict[str, Any]:
    """rules.yml, with what a rule leaves out filled in."""
    content = read_yaml(Path(__file__).with_name("rules.yml"))
    return content | {"rules": [_BLANK | rule for rule in content["rules"]]}


def manual_page() -> str:
    """The text of docs/auditor/rules.md."""
    return render("rules.md", **read_rules()) + "\n"


if __name__ == "__main__":
    (project_dir() / "docs" / "auditor" / "rules.md").write_text(manual_page(), encoding="utf-8", newline="\n")
