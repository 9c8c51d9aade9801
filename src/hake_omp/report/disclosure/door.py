"""`shareable`: the tables as they may leave the database. Every report, export and record is made from these alone.

A model says whether it may leave, and how, under `shared` in its meta. One that says nothing is not there.
"""

from collections.abc import Callable, Collection, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import duckdb

from hake_omp.lib.dbt_files.project import node_files, node_properties, project_dir
from hake_omp.report.disclosure import figures, names
from hake_omp.report.disclosure.facts import Facts

Rule = Callable[[duckdb.DuckDBPyConnection, str, Facts, Any], None]
"""Changes the copy of one table. The last argument is what the model's declaration gives the rule."""

_RULES: dict[str, Rule] = {
    "by_year": figures.by_year,
    "by_vessels": figures.by_vessels,
    "by_cell": figures.by_cell,
    "by_rule": figures.by_rule,
    "left_out": figures.left_out,
    "files": names.files,
    "findings": names.findings,
    "vessels": names.vessels,
    "acceptances": names.acceptances,
}
_WHOLE = "whole"


def declarations(project: Path) -> dict[str, dict[str, Any]]:
    """The rules of each model that may leave. One that leaves whole has none."""
    models = (name for name, path in node_files(project).items() if "models" in path.relative_to(project).parts)
    declared = {name: node_properties(name, project).get("config", {}).get("meta", {}).get("shared") for name in models}
    return {name: {} if rules == _WHOLE else rules for name, rules in declared.items() if rules}


@contextmanager
def shareable(
    con: duckdb.DuckDBPyConnection,
    project: Path | None = None,
    only: Collection[str] | None = None,
    facts: Facts | None = None,
) -> Iterator[duckdb.DuckDBPyConnection]:
    """A database of its own, with the seeds and the tables that may leave. `con` must find them by their bare names.

    `only` names the models to take, if not all that `con` has. It also has two tables that the annual report needs from
    confidential ones: drag_funnel and effort_squares. `facts` are those of `con`, if the caller needs them too.
    """
    facts = facts or Facts(con)
    project = project or project_dir()
    declared = declarations(project)
    seeds = [name for name, path in node_files(project).items() if path.suffix == ".csv"]

    def is_wanted(name: str) -> bool:
        return (only is None or name in only) and facts.has(name)

    with duckdb.connect(config={"autoinstall_known_extensions": False}) as shared:
        for name in filter(is_wanted, seeds):
            _copy(con, shared, name)
        for name in filter(is_wanted, declared):
            _copy(con, shared, name)
            for rule, details in declared[name].items():
                _RULES[rule](shared, name, facts, details)
        if all(is_wanted(name) for name in ("drag_audit", "vessel_days")):
            shared.from_df(figures.funnel(facts)).create("drag_funnel")
            shared.from_df(figures.effort_squares(con)).create("effort_squares")
        yield shared


def _copy(con: duckdb.DuckDBPyConnection, shared: duckdb.DuckDBPyConnection, table: str) -> None:
    shared.register("copied", con.sql(f"from {table}").to_arrow_table())
    shared.execute(f"create table {table} as from copied")
    shared.unregister("copied")
