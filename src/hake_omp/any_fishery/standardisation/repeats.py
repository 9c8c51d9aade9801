"""Rows of a user's table that repeat others, by the macro that the refresh uses."""

import re
from collections.abc import Iterator
from dataclasses import dataclass

import duckdb
import pandas as pd

from hake_omp.any_fishery.standardisation.data import CATCH, EFFORT, PLACE, Data, place_of
from hake_omp.any_fishery.standardisation.model_file import MONTH, YEAR, ModelFile
from hake_omp.any_fishery.standardisation.remedies import add_filter, in_sql, in_years, replace_column
from hake_omp.any_fishery.standardisation.slips import limits_of, with_seeds
from hake_omp.any_fishery.verdicts import Doubt
from hake_omp.lib.dbt_files.rendering import render_sql
from hake_omp.lib.errors import listing
from hake_omp.lib.reader.schema import OTHER, fold
from hake_omp.lib.sql import literal
from hake_omp.lib.wording import year_spans

_MAX_KINDS, _LEAST_SHARE, _KINDS_OFFERED, _FEW_REPEATS = 200, 0.02, 3, 20
# The refresh's checks give the limits, and these give the verdict.
_STOPS = {"repeated_shots": "repeated_shots", "repeated_by_vessel": "paired_shots", "copied_year": "copied_shots"}
_SPECIES = re.compile(r"species(code|name)?|spp?(code)?|taxon|(common|scientific)name")


@dataclass(frozen=True)
class _Comparison:
    """Rows are alike if they agree in `content` and `control`, and differ in `label`. With no label, all differ."""

    check_name: str
    label: str | None
    content: list[str]
    control: str
    exception: str = ""


def repeated_rows(read: Data) -> list[Doubt]:
    """The first kind of repeat that is found. A later kind would only be the same rows again."""
    rows = read.rows
    others = {name: rows[name].nunique(dropna=False) for name in rows if name.startswith(OTHER)}
    for name in (name for name in others if _SPECIES.fullmatch(fold(name)) and name not in read.raw.used):
        # A shot that caught nothing often has no species, and that is no second kind.
        species = rows[name][rows[CATCH] > 0].dropna()
        if species.str.lower().nunique() > 1:
            second = rows.loc[species.index[species != species.iloc[0]]]
            message = (
                f"The unused column {name.removeprefix(OTHER)} has {species.nunique()} values "
                f"({listing(sorted(species.unique()), 4)}), so the species are mixed. See {place_of(second)}."
            )
            return [Doubt("mixed_species", [name.removeprefix(OTHER)], message, _one_kind(read, name, list(others)))]
    with with_seeds() as con:
        for comparison in _comparisons(read.raw.model, others, len(rows)):
            if doubt := _repeats(con, read, comparison, list(others)):
                return [doubt]
    return []


def _first_of(model: ModelFile, columns: list[str]) -> tuple[str, str]:
    """SQL for the window of the rows that agree in the columns, and the condition that keeps one row of each."""
    named = {CATCH: model.catch_column, EFFORT: model.effort}
    # The filter's own conditions keep a row that it removes from being the one that is kept.
    parts = [*(in_sql(model, one) for name in columns if (one := named.get(name, name))), *model.filters]
    window = f"over (partition by {', '.join(dict.fromkeys(parts))})"
    return window, f"row_number() {window} = 1"


def _joined(model: ModelFile, when: str, shot: list[str], counted: str | None = None) -> list[str]:
    """The two lines that make one row of each shot, with the catch of its rows that are `counted`."""
    (window, first), catch = _first_of(model, shot), in_sql(model, model.catch_column)
    amount = f"if({counted}, {catch}, 0)" if counted else catch
    return [
        replace_column(model, f"{when} (1 of 2)", model.catch_column, f"sum({amount}) {window}"),
        add_filter(model, f"{when} (2 of 2)", first),
    ]


def _one_kind(read: Data, label: str, others: list[str]) -> list[str]:
    """The remedies for a table with a row for each shot and label. A shot with no row of a kind caught none of it."""
    model, rows = read.raw.model, read.rows

    def with_partner(columns: list[str]) -> int:
        return int((rows.groupby(columns, dropna=False)[label].transform("nunique") > 1).sum())

    shot = list(dict.fromkeys([model.date or YEAR, *model.all_factors, *model.covariate_columns, EFFORT]))
    for name in (name for name in others if name != label):
        shot += [name] if 2 * with_partner([*shot, name]) >= with_partner(shot) else []
    shots, can_join = rows.groupby(shot, dropna=False).ngroups, not rows.duplicated([*shot, label]).any()
    remedies = []
    for kind, count in rows[label].value_counts().head(_KINDS_OFFERED).items():
        when, is_kind = f"For the index of {kind}", f"trim({in_sql(model, label)}) = {literal(kind)}"
        remedies += (
            _joined(model, when, shot, is_kind) if can_join and count < shots else [add_filter(model, when, is_kind)]
        )
    return [*remedies, *(_joined(model, "If they are parts of one catch", shot) if can_join else [])]


def _comparisons(model: ModelFile, others: dict[str, int], count: int) -> Iterator[_Comparison]:
    """Whole repeats, then those that differ in one label, then in their catch and one label, then in their catch."""
    dates = [model.date] if model.date else []
    # A column that differs in every row is an identifier, which a repeat may not share.
    described = [name for name, kinds in others.items() if kinds < 0.9 * count]
    every = list(dict.fromkeys([YEAR, *model.all_factors, *model.covariate_columns, *dates, *described, EFFORT]))
    labels = [name for name in described if 1 < others[name] <= _MAX_KINDS]

    def but(*names: str) -> list[str]:
        return [name for name in every if name not in names]

    yield _Comparison("repeated_shots", None, every, CATCH)
    # A catch that derive shares out among rows is the user's answer about pairs.
    is_shared = re.search(r"\bover\s*\(", str(model.derive.get(model.catch_column)), re.IGNORECASE)
    if model.vessel and not is_shared:
        content = [*dates, EFFORT] if dates else but(model.vessel)
        yield _Comparison("repeated_by_vessel", model.vessel, content, CATCH, model.vessel)
    yield _Comparison("copied_year", model.date or YEAR, but(YEAR, MONTH, *dates), CATCH, model.date or YEAR)
    for name in (name for name in (*model.factors, *labels) if name in every and name not in (YEAR, model.vessel)):
        yield _Comparison("repeated_shots", name, but(name), CATCH, name.lstrip(OTHER))
    for name in labels:
        yield _Comparison("repeated_shots", name, but(name, EFFORT), EFFORT, f"catch and {name.lstrip(OTHER)}")
    yield _Comparison("repeated_shots", None, but(EFFORT), EFFORT, "catch")


def _repeats(con: duckdb.DuckDBPyConnection, read: Data, comparison: _Comparison, others: list[str]) -> Doubt | None:
    model, rows = read.raw.model, read.rows[read.rows[comparison.control] > 0]
    compared = rows[PLACE].assign(
        check_name=comparison.check_name,
        part=rows[YEAR],
        label=rows[comparison.label].astype(str).fillna("") if comparison.label else rows.index,
        content=pd.util.hash_pandas_object(rows[comparison.content], index=False),
        control=rows[comparison.control],
    )
    con.register("compared", compared)
    rule = render_sql("{{ repeats_beyond_chance('compared') }}").sql
    found = con.sql(f"from ({rule}) order by source_file, source_line").df()
    check = limits_of(comparison.check_name)
    # Real tables have a few repeats. The refresh's lower limits are for drags, whose columns it knows.
    if not (found.share > max(check.upper, _LEAST_SHARE)).any():
        return None
    first, but = found.iloc[0], f" in all but {comparison.exception}" if comparison.exception else ""
    vessels = sorted({name for row in found.itertuples() for name in (*row.labels, *row.original_labels)})
    whose = f" The vessels are {listing(vessels, 12)}." if comparison.check_name == "repeated_by_vessel" else ""
    message = (
        f"{found.repeats.sum():,} shots are repeated{but}, the first at {first.source_file}, line {first.source_line}, "
        f"which repeats line {first.original['source_line']}. They are in {year_spans(found.part)}.{whose} "
        f"{check.suspect}"
    )
    once = _first_of(model, [*comparison.content, comparison.control])[1]
    if comparison.check_name == "copied_year":
        remedies = [add_filter(model, "If those years are copies", f"not {in_years(model, sorted(found.part))}")]
    elif comparison.check_name == "repeated_by_vessel":
        window = _first_of(model, [*comparison.content, CATCH])[0]
        partners = f"if({in_years(model, sorted(found.part))}, count(*) {window}, 1)"
        shared = f"{in_sql(model, model.catch_column)} / {partners}"
        remedies = [
            replace_column(model, "If each partner logs the pair's whole catch", model.catch_column, shared),
            add_filter(model, "If they were loaded again", once),
        ]
    elif comparison.control == EFFORT and comparison.label:
        remedies = _one_kind(read, comparison.label, others)
    elif comparison.control == EFFORT:
        remedies = _joined(model, "If they are parts of one catch", [*comparison.content, EFFORT])
    else:
        remedies = [add_filter(model, "If they were loaded twice", once)]
    facts = [*comparison.exception.split(" and "), *sorted(found.part)]
    # Where every effort is the same, a few rows can agree in their one rounded number.
    could_be_real = rows[EFFORT].nunique() == 1 and found.repeats.sum() < _FEW_REPEATS
    return Doubt(_STOPS[comparison.check_name], [fact for fact in facts if fact], message, remedies, could_be_real)
