"""A survey as its publisher is likely to have saved it: a row for each haul, with a column for each species.

A file may leave out its survey, coast, season and gear, but only if no TAC is asked for: there each of them matters.
"""

import re
from collections.abc import Collection
from dataclasses import replace

from hake_omp.errors import UserError
from hake_omp.inputs.codes import read_code
from hake_omp.inputs.schema import OTHER, Column, Table
from hake_omp.inputs.tables import Loader
from hake_omp.sql import identifier, literal

_ABSENT = {"survey_id": ("coast", "season", "year"), "coast": (), "season": (), "gear": ()}
_CATCHES = Column(".+kg", "double", min=0)


def as_wanted(table: Table, supplied: Collection[str]) -> Table:
    """The table as it is read from a folder that has these tables."""
    if table.name in ("survey_hauls", "survey_strata") and "catch_history" not in supplied:
        table = replace(table, columns=tuple(replace(c, when_absent=_ABSENT.get(c.name)) for c in table.columns))
    if table.name == "survey_hauls" and "survey_catches" not in supplied:
        table = replace(table, others=_CATCHES)
    return table


def take_catches(loader: Loader) -> None:
    """Move the catch columns of raw.survey_hauls into raw.survey_catches. A blank there is unknown, as ever."""
    con = loader.con
    taken: dict[str, str] = {}
    for name in (name for name in con.table("raw.survey_hauls").columns if name.startswith(OTHER)):
        words = re.sub(r"[\W_]*kg\W*$", "", name.removeprefix(OTHER), flags=re.IGNORECASE).replace("_", " ")
        try:
            species = read_code(words, Column("species", "varchar", codes="species"))
        except ValueError as error:
            raise UserError(f"The column {name.removeprefix(OTHER)} of survey_hauls {error}.") from None
        if species in taken:
            raise UserError(
                f"survey_hauls has two columns for {species}: {taken[species]} and {name.removeprefix(OTHER)}."
            )
        taken[species] = name.removeprefix(OTHER)
        con.execute(f"""
            insert into raw.survey_catches by name
            select survey_id, haul_id, {literal(species)} as species, {identifier(name)} as catch_kg,
                source_file, source_line, is_rejected
            from raw.survey_hauls where not is_rejected;
            alter table raw.survey_hauls drop column {identifier(name)}
        """)
