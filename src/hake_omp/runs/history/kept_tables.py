"""A kept run's shareable tables, as a database again. They passed through the door when the run was built."""

from collections.abc import Iterator
from contextlib import contextmanager
from io import BytesIO

import duckdb
import pandas as pd

from hake_omp.lib.dbt_files.project import declared_types, node_files, project_dir
from hake_omp.lib.errors import UserError
from hake_omp.lib.sql import identifier
from hake_omp.runs.history.kept_seeds import kept_seeds
from hake_omp.runs.history.runs import FOR_THE_PAPER, KeptRun
from hake_omp.runs.results.exports import read_csv
from hake_omp.runs.results.output_folder import TABLES


@contextmanager
def open_shared_tables(run: KeptRun) -> Iterator[duckdb.DuckDBPyConnection]:
    """Nothing is taken from another run, or from today's project. A query of a table that it lacks is a UserError."""
    if run.manifest["may_name_vessels"]:
        raise _too_little(run, "kept its tables before today's rules on confidentiality")
    with duckdb.connect(config={"autoinstall_known_extensions": False}) as con:
        with run.reading():
            for name in node_files(project_dir()):
                if run.holds(path := f"{TABLES}/{name}.csv") and (types := declared_types(name)):
                    _create(con, name, read_csv(BytesIO(run.read(path)), as_text=True), types)
            for name, types in FOR_THE_PAPER.items():
                if run.has(name):
                    _create(con, name, run.table(name, as_text=True), types)
                elif seeds := kept_seeds(run, [name]):
                    _create(con, name, seeds[name], types)
                elif name == "all_scenarios":
                    # Only a run with logbooks has scenarios, and each of those that comes this far has kept them.
                    _create(con, name, pd.DataFrame(columns=list(types)), types)
        try:
            yield con
        except duckdb.CatalogException:
            raise _too_little(run, "did not keep every table that the paper needs") from None


def _create(con: duckdb.DuckDBPyConnection, name: str, text: pd.DataFrame, types: dict[str, str]) -> None:
    """A column that the file lacks is null: the door left it out, or it is newer than the run."""

    def typed(column: str, kind: str) -> str:
        value = f"cast({identifier(column)} as varchar)" if column in text else "null"
        value = f"string_split({value}, '; ')" if kind.endswith("[]") else value
        return f"cast({value} as {kind}) as {identifier(column)}"

    con.from_df(text).select(", ".join(typed(*pair) for pair in types.items())).create(name)


def _too_little(run: KeptRun, cause: str) -> UserError:
    again = "Build its inputs again, into a new output folder"
    if run.manifest["is_archived"]:
        again = f"Build it again with `hake-omp rerun {run.number} --to rerun_{run.number}`"
    return UserError(f"Run {run.number} {cause}. {again}. Then ask for the paper with that folder as --output.")
