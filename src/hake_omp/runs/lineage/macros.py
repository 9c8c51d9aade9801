"""Each macro's description, taken from the comment above it, so that there is one copy."""

import re
from pathlib import Path
from textwrap import dedent
from typing import Any

_COMMENTED = re.compile(r"\{#((?:(?!#\}).)*)#\}\n\{% (macro|test) (\w+)", re.DOTALL)


def describe_macros(manifest: dict[str, Any], project: Path) -> None:
    """Complete the descriptions in the manifest. A hook takes that of the macro that it calls."""
    macros = {name: macro for name, macro in manifest["macros"].items() if macro["package_name"] == "hake_omp"}
    for path in {macro["original_file_path"] for macro in macros.values()}:
        for comment, kind, name in _COMMENTED.findall((project / path).read_text(encoding="utf-8")):
            prefix = "test_" if kind == "test" else ""
            macros[f"macro.hake_omp.{prefix}{name}"]["description"] = dedent(comment).strip()
    for node in manifest["nodes"].values():
        if node["resource_type"] == "operation":
            node["description"] = macros[node["depends_on"]["macros"][0]]["description"]
