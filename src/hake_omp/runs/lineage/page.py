"""dbt's documentation as one file."""

import html
import json
from pathlib import Path

from hake_omp.runs.lineage.columns import describe_columns

_STEPS = "## The tables on the way"
# These would show where the project and the output folder are.
_PATHS = ("root_path", "compiled_path", "build_path")
# dbt's page has templates that a browser takes for addresses, and tries to load from beside the file.
_PAGE_FAULTS = {
    "${require('./assets/favicons/favicon.ico')}": "data:,",
    '<use xlink:href="{{': '<use ng-attr-href="{{',
    # On a phone, the side menu would fill the screen. Search and the links still lead everywhere.
    '<meta charset="utf-8">': '<meta charset="utf-8"><style>@media (max-width: 700px) { .app-menu { display: none '
    "!important } body, .app, .app-content { min-width: 0 !important } "
    ".app-pad, .panel-body { padding: 8px !important } }</style>",
}


def write_lineage(target: Path, path: Path, this_run: str = "") -> int:
    """From what `dbt docs generate` left in `target`. Returns the number of columns traced.

    `this_run` is a section of Markdown for the landing page.
    """
    manifest, catalog = (
        json.loads((target / f"{name}.json").read_text(encoding="utf-8")) for name in ("manifest", "catalog")
    )
    overview = manifest["docs"]["doc.hake_omp.__overview__"]
    overview["block_contents"] = overview["block_contents"].replace(
        _STEPS, html.escape(this_run, quote=False) + _STEPS, 1
    )

    traced = describe_columns(manifest, catalog)
    for node in manifest["nodes"].values():
        for key in _PATHS:
            node.pop(key, None)

    page = (target / "index.html").read_text(encoding="utf-8")
    for fault, corrected in _PAGE_FAULTS.items():
        page = page.replace(fault, corrected)
    for label, content in (("MANIFEST", manifest), ("CATALOG", catalog)):
        page = page.replace(f'"{label}.JSON INLINE DATA"', json.dumps(content).replace("</", r"<\/"))
    path.write_text(page, encoding="utf-8")
    return traced
