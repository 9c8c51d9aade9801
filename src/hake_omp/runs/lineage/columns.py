"""Column-level lineage from sqlglot, added to each column's description."""

import json
from collections.abc import Iterator, Mapping
from typing import Any

import sqlglot
from sqlglot import exp
from sqlglot.lineage import lineage
from sqlglot.optimizer.qualify import qualify

Schema = dict[str, dict[str, dict[str, str]]]


def describe_columns(manifest: dict[str, Any], catalog: dict[str, Any]) -> int:
    """Add each column's sources to the manifest. Returns the number of columns traced."""
    built = catalog["nodes"] | catalog["sources"]
    schema: Schema = {}
    for table in built.values():
        schema.setdefault(table["metadata"]["schema"], {})[table["metadata"]["name"]] = dict.fromkeys(
            table["columns"], "text"
        )
    nodes = manifest["nodes"] | manifest["sources"]

    traced = 0
    for name, node in manifest["nodes"].items():
        if node["resource_type"] != "model" or node["language"] != "sql" or name not in catalog["nodes"]:
            continue
        parents = {nodes[parent]["name"]: nodes[parent] for parent in node["depends_on"]["nodes"]}
        for column, sources in column_sources(node["compiled_code"], schema).items():
            links = [_link(parents[table], source) for table, source in sorted(sources) if table in parents]
            if links:
                entry = node["columns"].setdefault(column, {"name": column, "description": "", "meta": {}, "tags": []})
                entry["description"] = f"{entry['description']}\n\nFrom {', '.join(dict.fromkeys(links))}.".strip()
                traced += 1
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
