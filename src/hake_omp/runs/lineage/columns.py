"""dbt's documentation as one file, with column-level lineage from sqlglot added to each column's description."""

import html
import json
from collections.abc import Iterator, Mapping
from pathlib import Path
from typing import Any

import sqlglot
from sqlglot import exp
from sqlglot.lineage import lineage
from sqlglot.optimizer.qualify import qualify

_STEPS = "## The tables on the way"
# These would show where the project and the output folder are.
_PATHS = ("root_path", "compiled_path", "build_path")
Schema = dict[str, dict[str, dict[str, str]]]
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
    built = catalog["nodes"] | catalog["sources"]
    schema: Schema = {}
    for table in built.values():
        schema.setdefault(table["metadata"]["schema"], {})[table["metadata"]["name"]] = dict.fromkeys(
            table["columns"], "text"
        )
    nodes = manifest["nodes"] | manifest["sources"]

    overview = manifest["docs"]["doc.hake_omp.__overview__"]
    overview["block_contents"] = overview["block_contents"].replace(
        _STEPS, html.escape(this_run, quote=False) + _STEPS, 1
    )

    traced = 0
    for name, node in manifest["nodes"].items():
        for key in _PATHS:
            node.pop(key, None)
        if node["resource_type"] != "model" or node["language"] != "sql" or name not in catalog["nodes"]:
            continue
        parents = {nodes[parent]["name"]: nodes[parent] for parent in node["depends_on"]["nodes"]}
        for column, sources in column_sources(node["compiled_code"], schema).items():
            links = [_link(parents[table], source) for table, source in sorted(sources) if table in parents]
            if links:
                entry = node["columns"].setdefault(column, {"name": column, "description": "", "meta": {}, "tags": []})
                entry["description"] = f"{entry['description']}\n\nFrom {', '.join(dict.fromkeys(links))}.".strip()
                traced += 1

    page = (target / "index.html").read_text(encoding="utf-8")
    for fault, corrected in _PAGE_FAULTS.items():
        page = page.replace(fault, corrected)
    for label, content in (("MANIFEST", manifest), ("CATALOG", catalog)):
        page = page.replace(f'"{label}.JSON INLINE DATA"', json.dumps(content).replace("</", r"<\/"))
    path.write_text(page, encoding="utf-8")
    return traced


def _link(parent: Mapping[str, Any], column: str) -> str:
    # A Python model's columns are not traced: SQL sees only the records that it returns.
    text = parent["name"] if parent.get("language") == "python" else f"{parent['name']}.{column}"
    return f"[`{text}`](#!/{parent['resource_type']}/{parent['unique_id']})"


def column_sources(sql: str, schema: Schema) -> dict[str, set[tuple[str, str]]]:
    """The table columns that each output column is computed from. Empty for SQL that sqlglot cannot follow."""
    try:
        query = sqlglot.parse_one(sql, dialect="duckdb")
        for table in query.find_all(exp.Table):
            table.set("catalog", None)
        _expand_json_records(query)
        query = qualify(query, dialect="duckdb", schema=dict(schema), validate_qualify_columns=False)
        _align_unions(query)
        traces = lineage(None, query, dict(schema), dialect="duckdb", trim_selects=False)
    except sqlglot.errors.SqlglotError:
        return {}
    return {name: set(_leaves(trace)) for name, trace in traces.items()}


def _leaves(trace: Any) -> Iterator[tuple[str, str]]:
    for step in trace.walk():
        if isinstance(step.expression, exp.Table):
            yield step.expression.name, step.name.rpartition(".")[2].strip('"')


def _expand_json_records(query: exp.Expr) -> None:
    """Spell out the columns that the python_result macro unnests, which sqlglot would take for one."""
    for call in list(query.find_all(exp.Anonymous)):
        if call.name.lower() == "json_transform_strict" and (select := call.parent_select):
            names = json.loads(call.expressions[1].name)
            select.set("expressions", [exp.column("record").as_(name) for name in names])


def _align_unions(query: exp.Expr) -> None:
    """sqlglot follows a union's columns by position, so put those of a union by name in one order."""
    for union in reversed(list(query.find_all(exp.Union))):
        if union.args.get("by_name"):
            branches = list(_branches(union))
            names = list(dict.fromkeys(name for branch in branches for name in branch.named_selects))
            for branch in branches:
                own = {column.alias_or_name: column for column in branch.selects}
                branch.set("expressions", [own.get(name) or exp.null().as_(name) for name in names])


def _branches(query: exp.Query) -> Iterator[exp.Query]:
    if isinstance(query, exp.Union):
        yield from _branches(query.left)
        yield from _branches(query.right)
    else:
        yield query
