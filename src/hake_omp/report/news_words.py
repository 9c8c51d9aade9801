"""What is new in the indices this year. A word such as "fell" needs a change beyond the series' usual scatter."""

from typing import Any

import duckdb

from hake_omp.calculation.tac.names import SPECIES
from hake_omp.lib.dbt_files.bundle import rows
from hake_omp.lib.wording import and_list
from hake_omp.report.advice_words import series_name

Row = dict[str, Any]
_COUNTS = {2: "Both", 3: "All three", 4: "All four"}


def news_rows(con: duckdb.DuckDBPyConnection) -> list[Row]:
    """The table index_news, without a CPUE that is withheld. Each series has the slope and level that the TAC uses."""
    return rows(
        con.sql("""
            select index_news.*, slope, level, last_year - first_year + 1 as slope_years
            from index_news left join tac_series using (species, series)
            where value is not null order by species desc, source, coast desc, series
        """)
    )


def what_the_rule_reads(con: duckdb.DuckDBPyConnection, news: list[Row]) -> list[str]:
    """Why a series can fall in its latest year, and still raise the TAC."""
    spans = sorted({row["slope_years"] for row in news if row["slope"] is not None})
    has_levels = any(row["level"] is not None for row in news)
    moved_by_level = con.execute(r"""
        from tac_terms where kind = 'term' and is_needed and term not in ('mean_level', 'max_decrease')
            and regexp_matches(expression, '\b(mean_)?level\b')
    """).fetchall()
    measures = [f"trend over {' or '.join(map(str, spans))} years"] if spans else []
    measures += ["recent level"] if has_levels and moved_by_level else []
    sentences = [f"The TAC follows each series' {' and its '.join(measures)}, not its latest change."] * bool(measures)
    return sentences + ["The levels only set the limit on decreases."] * (has_levels and not moved_by_level)


def bad_news(news: list[Row]) -> list[str]:
    """The clear falls and the record lows."""
    return [sentence for species in SPECIES for sentence in _of_species(news, species, "fell", "lowest")]


def other_news(news: list[Row]) -> list[str]:
    """The clear rises and the record highs; or that there is nothing; and the series that have no new value."""
    sentences = [sentence for species in SPECIES for sentence in _of_species(news, species, "rose", "highest")]
    fresh = [row for row in news if row["is_new"]]
    if fresh and not sentences and not bad_news(news):
        judged = [row for row in fresh if row["movement"]]
        which = "No index" if len(judged) == len(fresh) else "No index with enough years"
        quiet = f"{which} changed by more than its usual scatter, or set a record."
        sentences.append(quiet if judged else "The indices have too few years to show what is usual.")
    if stale := dict.fromkeys(series_name(row["series"]) for row in news if not row["is_new"]):
        sentences.append(f"There is no new value of the {and_list(stale)}.")
    return sentences


def _of_species(news: list[Row], species: str, movement: str, record: str) -> list[str]:
    every = [row for row in news if row["species"] == species]
    moved, records_set = (
        [row for row in every if row["is_new"] and row[key] == word]
        for key, word in (("movement", movement), ("record", record))
    )
    kind, sentences = "low" if record == "lowest" else "high", []
    if records_set and records_set != moved:
        state = f"are at record {kind}s" if len(records_set) > 1 else f"is at a record {kind}"
        sentences.append(f"{_subject(records_set, every)} {state}.")
    if moved:
        low, high = (f"{pick(abs(row['change_pct']) for row in moved):.0f}" for pick in (min, max))
        text = f"{_subject(moved, every)} {movement} by {low if low == high else f'{low} to {high}'}%"
        if records_set == moved:
            text += f", to record {kind}s" if len(moved) > 1 else f", to a record {kind}"
        sentences.append(f"{text}.")
    return sentences


def _subject(some: list[Row], every: list[Row]) -> str:
    species = every[0]["species"]
    if len(some) == len(every) > 1:
        return f"{_COUNTS.get(len(some), 'All the')} indices of {species}"
    return f"The {and_list(series_name(row['series']) for row in some)} of {species}"
