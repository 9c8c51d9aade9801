"""Which settings and inputs each of dbt's tables was built from, so that a partial build never mixes two sets."""

import json
from collections.abc import Iterable, Mapping
from dataclasses import asdict
from functools import cache

import duckdb

from hake_omp.errors import UserError, listing
from hake_omp.refresh.run import Run
from hake_omp.settings import Settings

Stamp = dict[str, object]
_SETTINGS_SOURCE = "source.hake_omp.refresh.settings"
_INPUTS = "the input files"
_READER_SETTINGS = ("date_order", "decimal_mark")
_TABLE = "create table if not exists raw.stamps (node varchar, stamp varchar)"


def current_stamp(con: duckdb.DuckDBPyConnection, settings: Settings) -> Stamp:
    """Everything that can change a result. The inputs must be loaded."""
    files = con.execute("select distinct table_name, source_file, sha256 from raw.input_files order by all").fetchall()
    stamp = asdict(settings) | {_INPUTS: files}
    del stamp["memory_limit"]
    return json.loads(json.dumps(stamp))


def require_current(con: duckdb.DuckDBPyConnection, run: Run, stamp: Stamp) -> None:
    """Refuse a selection that reads a table built from other settings or inputs, or from none that is known."""

    @cache
    def ancestors(name: str) -> frozenset[str]:
        return frozenset(found for parent in run.parents(name) for found in (parent, *ancestors(parent)))

    con.execute(_TABLE)
    built = {node: json.loads(text) for node, text in con.execute("from raw.stamps").fetchall()}
    rebuilt = run.selected if run.command != "test" else frozenset()
    stale, changes = [], set()
    for name in sorted({found for one in run.selected for found in ancestors(one)} - rebuilt):
        sources = {found for found in ancestors(name) if found.startswith("source.")}
        # A view holds no rows, and a seed or a table made of seeds reads no setting.
        if not sources or (run.nodes[name]["config"]["materialized"] == "view" and name in built):
            continue
        read = stamp if _SETTINGS_SOURCE in sources else (_INPUTS, *_READER_SETTINGS)
        differences = {key for key in read if key in stamp and name in built and built[name].get(key) != stamp[key]}
        if differences or name not in built:
            stale.append(run.nodes[name]["name"])
            changes |= differences
    if stale:
        cause = f"were built before {listing(sorted(changes))} changed" if changes else "have not been built here"
        first = [
            run.nodes[name]["name"]
            for name in sorted(run.selected)
            if run.nodes[name]["resource_type"] == "model" and not ancestors(name) & run.selected
        ]
        example = f", as in --select {' '.join(f'@{name}' for name in first)}," if first else ","
        raise UserError(
            f"This selection reads models that {cause}. These must be rebuilt: {listing(stale, 40)}.\n"
            f"Select them too{example} or run the whole `dbt build`."
        )
    con.execute("delete from raw.stamps where list_contains(?, node)", [list(rebuilt)])


def record_stamps(con: duckdb.DuckDBPyConnection, built: Iterable[str], stamp: Mapping[str, object]) -> None:
    """Note what these nodes have now been built from."""
    con.execute("insert into raw.stamps select unnest(cast(? as varchar[])), ?", [list(built), json.dumps(stamp)])
