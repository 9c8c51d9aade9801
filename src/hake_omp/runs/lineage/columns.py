"""Each built column's description: its meaning, and the columns that it comes from.

A column is described once, in the YAML of one table. The tables that only pass it on, before or after that one, take
the same words. Failing that, it takes the doc block of its name. dbt shows it all as plain text in the column's row.
"""

from collections.abc import Container, Mapping
from typing import Any

from hake_omp.runs.lineage.column_sources import Place, Schema, Sources, column_sources


def describe_columns(manifest: dict[str, Any], catalog: dict[str, Any]) -> int:
    """Complete the descriptions in the manifest. Returns the number of columns traced."""
    built = catalog["nodes"] | catalog["sources"]
    nodes = manifest["nodes"] | manifest["sources"]
    schema: Schema = {}
    tables = {}
    for name in built.keys() & nodes.keys():
        where = built[name]["metadata"]
        schema.setdefault(where["schema"], {})[where["name"]] = dict.fromkeys(built[name]["columns"], "text")
        tables[where["schema"], where["name"]] = nodes[name]

    entries: dict[Place, dict[str, Any]] = {}
    traced: dict[Place, Sources] = {}
    for (db, table), node in sorted(tables.items()):
        for column in schema[db][table]:
            blank = {"name": column, "description": ""}
            entries[db, table, column] = node["columns"].setdefault(column, blank)
        if node["resource_type"] == "model" and node["language"] == "sql":
            found = column_sources(node["compiled_code"], schema)
            traced |= {(db, table, column): found[column] for column in schema[db][table] if column in found}

    blocks = {block["name"]: block["block_contents"] for block in manifest["docs"].values()}
    declared = {place: entry["description"].strip() for place, entry in entries.items()}
    # The review's working models are private. They reuse names freely, so they take words only from their sources.
    by_name = {place: blocks.get(place[2], "") for place in entries if tables[place[:2]].get("access") != "private"}
    for place in entries:
        if tables[place[:2]]["resource_type"] == "source":
            declared[place] = declared[place] or by_name[place]
    meanings = _meanings(declared, traced, by_name.keys())
    for place, entry in entries.items():
        sources = traced[place].places if place in traced else ()
        # A Python model's columns are not traced: SQL sees only the records that it returns.
        names = {
            table if tables[db, table].get("language") == "python" else f"{table}.{column}"
            for db, table, column in sources
            if (db, table, column) in entries
        }
        origin = f"From {', '.join(sorted(names))}." if names else ""
        entry["description"] = f"{meanings[place] or by_name.get(place, '')}\n\n{origin}".strip()
    return len(traced)


def _meanings(
    declared: Mapping[Place, str], traced: Mapping[Place, Sources], shown: Container[Place]
) -> dict[Place, str]:
    """Words go forward along the copies as far as they can. Only then do they go back, to a `shown` column."""
    meanings = dict(declared)
    forward = [
        (source, place)
        for place, sources in traced.items()
        for source in sources.places
        if sources.is_copy and source[2] == place[2] and source in declared
    ]
    backward = [(place, source) for source, place in forward if source in shown]
    while _pass_on(meanings, forward) or _pass_on(meanings, backward):
        continue
    return meanings


def _pass_on(meanings: dict[Place, str], pairs: list[tuple[Place, Place]]) -> bool:
    """Whether any column took the words of its pair. The first pair wins."""
    taken = {taker: meanings[giver] for giver, taker in reversed(pairs) if meanings[giver] and not meanings[taker]}
    meanings.update(taken)
    return bool(taken)
