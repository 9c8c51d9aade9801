"""What the confidential tables say about the others: which figures rest on too few vessels, and which names go."""

from functools import cached_property

import duckdb
import pandas as pd

from hake_omp.calculation.in_memory import LOGBOOKS
from hake_omp.report.disclosure import MIN_VESSELS

POOLED = "Other rules (combined for confidentiality)"
USED = "used"
_LOGBOOKS = [
    *LOGBOOKS,
    "vessel_characteristics",
    *("south_lobster_sets", "south_lobster_landings", "south_lobster_vessels", "west_lobster_catches"),
]


class Facts:
    """`con` finds a build's own tables by their bare names. A build may lack any of them."""

    def __init__(self, con: duckdb.DuckDBPyConnection) -> None:
        self.con = con

    def has(self, table: str) -> bool:
        """Whether the build has this table."""
        try:
            self.con.table(table)
        except duckdb.CatalogException:
            return False
        return True

    @cached_property
    def withheld_years(self) -> list[tuple[int, str]]:
        """Each year and coast whose CPUE is withheld. The coasts add up, so `combined` goes with either.

        The TAC's means and slopes would give away one year among those that it uses. So all of those go with it.
        """
        if not self.has("vessel_days"):
            return []
        thin = self.con.execute(f"""
            select year, coast from vessel_days where is_used
            group by all having count(distinct vessel_code) < {MIN_VESSELS}
        """).fetchall()
        used = self.years_in_use
        coasts = {coast for year, coast in thin if (year, coast) in used or (year, "combined") in used}
        withheld = {*thin, *((year, coast) for year, _ in used for coast in coasts)}
        return sorted(withheld | {(year, "combined") for year, _ in withheld})

    @cached_property
    def years_in_use(self) -> set[tuple[int, str]]:
        """Each year and coast whose CPUE the control rule reads."""
        if not self.has("years_in_use"):
            return set()
        return set(self.con.execute("select year, coast from years_in_use where source = 'cpue'").fetchall())

    @cached_property
    def withheld_cells(self) -> list[tuple[int, str]]:
        """Each year and stratum whose number of days is withheld.

        The days of a year and coast have a total. So the smallest stratum with enough vessels goes with any thin one.
        """
        if not self.has("sample_sizes"):
            return []
        return self.con.execute(f"""
            select year, depth_band || ', ' || area
            from (select *, vessels < {MIN_VESSELS} as is_thin from sample_sizes where fleet = 'listed')
            window coasts as (partition by year, coast)
            qualify is_thin or (
                bool_or(is_thin and not is_sparse) over coasts
                and row_number() over (coasts order by is_thin or is_sparse, days, depth_band, area) = 1
            )
        """).fetchall()

    @cached_property
    def drags_by_rule(self) -> pd.DataFrame:
        """The drags and hake of each year and first reason, with the `rule` under which they are shown.

        Reasons of too few vessels are pooled, with the next smallest if need be, so none is a total minus the others.
        """
        cells = self.con.sql(f"""
            select year, coalesce(exclusion_reasons[1], '{USED}') as reason, count(*) as drags,
                coalesce(sum(hake_kg), 0) as hake_kg, list_distinct(list(vessel_code)) as vessels
            from drag_audit group by all
        """).df()
        pooled = _with_enough_vessels(_summed(cells, ["reason"]))
        return cells.assign(rule=cells.reason.mask(cells.reason.isin(pooled.reason), POOLED))

    @cached_property
    def removals(self) -> pd.DataFrame:
        """The excluded drags of each year and rule. A rule has a total, so enough of its years are withheld."""
        cells = self.drags_by_rule
        by_year = _summed(cells[cells.reason != USED], ["year", "rule"])
        withheld = [label for _, own in by_year.groupby("rule") for label in _with_enough_vessels(own).index]
        is_pooled_with_used = (by_year.rule == POOLED) & self.are_used_drags_pooled
        return by_year.assign(is_withheld=by_year.index.isin(withheld) | is_pooled_with_used)

    @property
    def are_used_drags_pooled(self) -> bool:
        """In a very small fleet, the pool needs them to have enough vessels."""
        cells = self.drags_by_rule
        return bool(((cells.reason == USED) & (cells.rule == POOLED)).any())

    @cached_property
    def file_names(self) -> dict[str, str]:
        """What to call each file that holds logbooks, or could be named after a vessel. Others keep their names."""
        files = self.con.execute(
            """
            select source_file,
                table_name || ', file ' || row_number() over (partition by table_name order by sha256, source_file)
            from input_files
            where sha256 in (select sha256 from input_files where list_contains(?, table_name))
                or (table_name in ('exclusions', 'accepted_findings') and contains(source_file, '/'))
            """,
            [_LOGBOOKS],
        ).fetchall()
        if not (files and self.has("stg_unread")):
            return dict(files)
        unread = "select distinct subject from stg_unread where kind in ('file', 'sheet') order by 1"
        strays = enumerate(self.con.execute(unread).fetchall(), start=1)
        return {name: f"unread file {number}" for number, (name,) in strays} | dict(files)

    @cached_property
    def has_thin_file(self) -> bool:
        """Whether the rows of some file of drags are those of too few vessels."""
        query = f"select 1 from drag_audit group by source_file having count(distinct vessel_code) < {MIN_VESSELS}"
        return self.has("drag_audit") and bool(self.con.execute(query).fetchall())


def vessels_of(rows: pd.DataFrame) -> int:
    """How many vessels these rows have between them."""
    return len(set().union(*rows.vessels))


def _summed(cells: pd.DataFrame, keys: list[str]) -> pd.DataFrame:
    groups = cells.groupby(keys, dropna=False, as_index=False)
    return groups.agg(
        drags=("drags", "sum"), hake_kg=("hake_kg", "sum"), vessels=("vessels", lambda v: set().union(*v))
    )


def _with_enough_vessels(rows: pd.DataFrame) -> pd.DataFrame:
    """The rows of too few vessels, and as many of the smallest others as they need to have enough between them."""
    is_chosen = rows.vessels.map(len).astype(int) < MIN_VESSELS
    while is_chosen.any() and not is_chosen.all() and vessels_of(rows[is_chosen]) < MIN_VESSELS:
        is_chosen[rows.drags[~is_chosen].idxmin()] = True
    return rows[is_chosen]
