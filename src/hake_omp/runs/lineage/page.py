"""dbt's documentation as one file."""

import json
from pathlib import Path

from hake_omp.lib.dbt_files.project import project_dir
from hake_omp.runs.lineage.columns import describe_columns
from hake_omp.runs.lineage.descriptions import chain_of, describe
from hake_omp.runs.lineage.macros import describe_macros
from hake_omp.runs.lineage.this_run import this_run
from hake_omp.runs.results.output_folder import Output

# These would show where the project and the output folder are.
_PATHS = ("root_path", "compiled_path", "build_path")
_PAGE_FAULTS = {
    # dbt's page has templates that a browser takes for addresses, and tries to load from beside the file.
    "${require('./assets/favicons/favicon.ico')}": "data:,",
    '<use xlink:href="{{': '<use ng-attr-href="{{',
}
_HEAD = '<meta charset="utf-8">'


def write_lineage(target: Path, output: Output, path: Path) -> int:
    """From what `dbt docs generate` left in `target`, and the published run. Returns the number of columns traced."""
    manifest, catalog = (
        json.loads((target / f"{name}.json").read_text(encoding="utf-8")) for name in ("manifest", "catalog")
    )
    # The page never shows dbt's own macros.
    manifest["macros"] = {name: one for name, one in manifest["macros"].items() if one["package_name"] == "hake_omp"}
    describe_macros(manifest, project_dir())
    traced = describe_columns(manifest, catalog)
    with this_run(output) as run:
        describe(manifest, run)
    # Only the graph reads this. The whole graph is too large to read, so it has the arrows of the diagram.
    manifest["parent_map"] = chain_of(manifest)
    for node in manifest["nodes"].values():
        for key in _PATHS:
            node.pop(key, None)
        if node["resource_type"] == "seed":
            # The page makes its example query from these. They are the seed's place in hake.duckdb.
            node |= {"database": output.database.stem, "identifier": node["alias"]}

    page = (target / "index.html").read_text(encoding="utf-8")
    style = (Path(__file__).with_name("templates") / "style.css").read_text(encoding="utf-8")
    for fault, corrected in (_PAGE_FAULTS | {_HEAD: f"{_HEAD}<style>{style}</style>"}).items():
        page = page.replace(fault, corrected)
    for label, content in (("MANIFEST", manifest), ("CATALOG", catalog)):
        page = page.replace(f'"{label}.JSON INLINE DATA"', json.dumps(content).replace("<", r"\u003c"))
    path.write_text(page, encoding="utf-8")
    return traced
