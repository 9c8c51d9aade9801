"""A survey as its publisher is likely to have saved it: a row for each haul, with a column for each species.

A file may leave out its survey, coast, season and gear, but only if no TAC is asked for: there each of them matters.
"""

import re
from collections.abc import Collection
from dataclasses import replace

from hake_omp.calculation.inputs.cross_checks import loose
from hake_omp.lib.errors import Notice, Reach, UserError, listing
from hake_omp.lib.reader.codes import read_code
from hake_omp.lib.reader.schema import OTHER, UNSTATED, Column, Table
from hake_omp.lib.reader.tables import Loader
from hake_omp.lib.reader.unread import Unread
from hake_omp.lib.sql import identifier, literal

_ABSENT = {"survey_id": ("coast", "season", "year"), "coast": (), "season": (), "gear": ()}
_DAYS_WITHIN_A_SURVEY = 45
_CATCHES = Column(".+kg", "double", min=0, is_additive=True)
# It tells hauls of one name apart, in a file of catches that names no survey.
_YEAR_OF_CATCH = Column("year", "varchar", is_alternative=True)


def as_wanted(table: Table, supplied: Collection[str]) -> Table:
    """The table as it is read from a folder that has these tables."""
    if table.name in ("survey_hauls", "survey_strata") and "catch_history" not in supplied:
        table = replace(table, columns=tuple(replace(c, when_absent=_ABSENT.get(c.name)) for c in table.columns))
    if table.name == "survey_hauls" and "survey_catches" not in supplied:
        table = replace(table, others=_CATCHES)
    if table.name == "survey_catches":
        columns = (replace(c, when_absent=()) if c.name == "survey_id" else c for c in table.columns)
        table = replace(table, columns=(*columns, _YEAR_OF_CATCH))
    return table


def take_years_from_dates(loader: Loader) -> None:
    """In a file with no year, each haul takes that of its date. So does the name of its survey, if it has none."""
    for file, given in loader.columns_given["survey_hauls"].items():
        if "year" in given:
            continue
        of_file = f"source_file = {literal(file)}"
        loader.con.execute(f"update raw.survey_hauls set year = year(haul_date) where {of_file}")
        if "survey_id" in given:
            continue
        for (year,) in loader.con.execute(f"""
            select min(year(next_date)) from (
                select haul_date, lead(haul_date) over (partition by coast, season order by haul_date) as next_date
                from raw.survey_hauls where {of_file}
            ) where year(next_date) > year(haul_date) and next_date - haul_date <= {_DAYS_WITHIN_A_SURVEY}
            having count(*) > 0
        """).fetchall():
            notice = Notice(
                f"{file}: the hauls go on from December into {year}, and the years from haul_date divide them into "
                "two surveys."
            )
            remedies = ["If they are one survey, add a column year, with one year for all its hauls."]
            loader.notice(file, "survey_spans_new_year", notice.about(year).stopping(Reach("survey_hauls"), remedies))
        loader.con.execute(f"""
            update raw.survey_hauls set survey_id = concat_ws('_', nullif(survey_id, {literal(UNSTATED)}), year)
            where {of_file}
        """)


def find_surveys_of_catches(loader: Loader) -> None:
    """Give each catch that names no survey the survey of its haul. That must be the only haul of its name and year."""
    con = loader.con
    for file, given in loader.columns_given["survey_catches"].items():
        if "survey_id" in given:
            if "year" in given:
                reason = "The year is taken from survey_hauls."
                loader.leave_out(Unread("column", file, f"{file}, column year", reason, "survey_catches"))
            continue
        matches = f"""
            select catches.source_line, catches.haul_id,
                list(distinct hauls.survey_id order by hauls.survey_id) as surveys
            from raw.survey_catches as catches
            inner join raw.survey_hauls as hauls
                on {loose("hauls.haul_id")} = {loose("catches.haul_id")}
                and coalesce(try_cast(catches.year as integer) = hauls.year, true)
            where catches.source_file = {literal(file)} and hauls.survey_id is not null
            group by all
        """
        for line, haul, surveys in con.execute(
            f"from ({matches}) where len(surveys) > 1 order by 1 limit 1"
        ).fetchall():
            raise UserError(
                f"{file}, line {line}: haul {haul} could be in any of the surveys {listing(surveys)}. "
                "Add the column survey_id, to this file and to the hauls."
            )
        con.execute(f"""
            update raw.survey_catches set survey_id = matches.surveys[1] from ({matches}) as matches
            where source_file = {literal(file)} and survey_catches.source_line = matches.source_line
        """)
    con.execute("alter table raw.survey_catches drop column year")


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
