"""Which settings and inputs each of dbt's tables was built from, so that a partial build never mixes two sets."""

import json
from collections.abc import Iterable, Mapping
from dataclasses import asdict

import duckdb

from hake_omp.calculation.settings import Settings
from hake_omp.lib.errors import UserError, listing
from hake_omp.refresh.selection import Selection

Stamp = dict[str, object]
_SETTINGS_SOURCE = "source.hake_omp.refresh.settings"
_INPUTS, _EMPTY = "the input files", "--empty"
_READER_SETTINGS = ("date_order", "decimal_mark")
_SETTINGS_THAT_CHANGE_NO_RESULT = ("memory_limit", "label")


def current_stamp(con: duckdb.DuckDBPyConnection, selection: Selection, settings: Settings) -> Stamp:
    """Everything that can change a result. The inputs must be loaded."""
    files = con.execute("select distinct table_name, source_file, sha256 from raw.input_files order by all").fetchall()
    return json.loads(json.dumps(asdict(settings) | {_INPUTS: files, _EMPTY: selection.is_empty}))


def require_current(con: duckdb.DuckDBPyConnection, selection: Selection, stamp: Stamp) -> None:
    """Refuse a selection that reads a table built from other settings or inputs, or from none that is known."""
    con.execute("create table if not exists raw.stamps (node varchar, stamp varchar)")
    built = {node: json.loads(text) for node, text in con.execute("from raw.stamps").fetchall()}
    tables = _Tables(selection, stamp, built)
    if selection.is_retry:
        _require_same_as_last_time(tables)
    rebuilt = frozenset() if selection.command == "test" else selection.selected
    if not selection.is_empty:
        _require_parents_current(tables, rebuilt)
    forget_stamps(con, rebuilt)


def forget_stamps(con: duckdb.DuckDBPyConnection, nodes: Iterable[str]) -> None:
    """Until these nodes are built again, nothing is known of them."""
    con.execute("delete from raw.stamps where list_contains(cast(? as varchar[]), node)", [list(nodes)])


def record_stamps(con: duckdb.DuckDBPyConnection, built: list[str], stamp: Mapping[str, object]) -> None:
    """Note what these nodes have now been built from."""
    forget_stamps(con, built)
    con.execute("insert into raw.stamps select unnest(cast(? as varchar[])), ?", [built, json.dumps(stamp)])


class _Tables:
    """The stamps of the tables that are in dbt's database, beside the stamp of this run."""

    def __init__(self, selection: Selection, stamp: Stamp, built: Mapping[str, Stamp]) -> None:
        self.selection, self.stamp, self.built = selection, stamp, built

    def sources(self, node: str) -> set[str]:
        """The sources that a node rests on. A seed has none, and so has a table that is made of seeds."""
        return {one for one in self.selection.ancestors[node] if one.startswith("source.")}

    def changes(self, node: str) -> set[str]:
        """What has changed, of all that a built node depends on. A view holds no rows, so nothing has."""
        if not self.sources(node) or self.selection.nodes[node].materialized == "view":
            return set()
        read = self.stamp if _SETTINGS_SOURCE in self.sources(node) else (_INPUTS, *_READER_SETTINGS)
        compared = (self.stamp.keys() & read) - {_EMPTY, *_SETTINGS_THAT_CHANGE_NO_RESULT}
        return {key for key in compared if self.built[node].get(key) != self.stamp[key]}


def _require_same_as_last_time(tables: _Tables) -> None:
    changes = {
        change for node in tables.built.keys() & tables.selection.nodes.keys() for change in tables.changes(node)
    }
    if changes:
        raise UserError(
            f"`dbt retry` would test the tables that were built before {listing(sorted(changes))} changed. "
            "Run `dbt build`."
        )


def _require_parents_current(tables: _Tables, rebuilt: frozenset[str]) -> None:
    selection = tables.selection
    stored = {name for name, node in selection.nodes.items() if node.materialized != "ephemeral"}
    read = sorted({one for node in selection.selected for one in selection.ancestors[node] & stored} - rebuilt)
    emptied = [node for node in read if tables.built.get(node, {}).get(_EMPTY)]
    unknown = [node for node in read if node not in tables.built and tables.sources(node)]
    changed = {node: changes for node in read if node in tables.built and (changes := tables.changes(node))}
    if changed:
        cause = f"were built before {listing(sorted(set().union(*changed.values())))} changed"
    elif emptied:
        cause = "were built with --empty, and so have no rows"
    elif unknown:
        cause = "have not been built here"
    else:
        return
    stale = [selection.nodes[node].name for node in read if node in (*changed, *emptied, *unknown)]
    first_selected = [
        f"@{selection.nodes[node].name}"
        for node in sorted(selection.selected)
        if selection.nodes[node].resource_type == "model" and not selection.ancestors[node] & selection.selected
    ]
    example = f", as in --select {' '.join(first_selected)}," if first_selected else ","
    raise UserError(
        f"This selection reads models that {cause}. These must be rebuilt: {listing(stale, 40)}.\n"
        f"Select them too{example} or run the whole `dbt build`."
    )
