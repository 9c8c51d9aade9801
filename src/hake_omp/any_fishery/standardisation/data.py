"""From a user's table to the rows that are fitted, with a reason for every other."""

import re
from dataclasses import dataclass

import numpy as np
import pandas as pd

from hake_omp.any_fishery.standardisation.expressions import Evaluator, Expression
from hake_omp.any_fishery.standardisation.model_file import CATCH, EFFORT, RATE, YEAR, ModelFile
from hake_omp.any_fishery.standardisation.raw_rows import PLACE, FileNotice, RawRows, converted, model_columns
from hake_omp.any_fishery.verdicts import Doubt
from hake_omp.lib.errors import UserError, listing
from hake_omp.lib.reader.codes import read_code
from hake_omp.lib.reader.header_rows import SECOND_HEADER
from hake_omp.lib.reader.schema import OTHER, Column, fold

__all__ = ["CATCH", "EFFORT", "PLACE", "Data", "before_binning", "binned", "clean", "place_of"]

_REJECTS_SHOWN = 5


@dataclass(frozen=True)
class Data:
    """`rows` are fitted. `excluded` gives every other row's file, line and reason, and `files` what was read.

    `lost_years` has the commonest reason of each year that has rows, but none to fit. `removed` has each excluded row
    once, under the first rule that took it, with its year and catch. The rules are in the order of their use.
    `raw_index` has each fitted row's place in `raw`. `sources` are the further columns that derive makes numbers of.
    """

    rows: pd.DataFrame
    excluded: pd.DataFrame
    files: pd.DataFrame
    lost_years: dict[int, str]
    removed: pd.DataFrame
    raw: RawRows
    raw_index: pd.Index
    sources: list[str]

    def as_read(self, name: str) -> pd.Series:
        """A column of the file, or a derived one, as text. It has the fitted rows only."""
        derived = {fold(key): values for key, values in self.raw.derived.items()}
        text = self.raw.text(name) if name in self.raw.rows else derived[fold(name)].astype("str")
        return text[self.raw_index].reset_index(drop=True)

    def typed(self, name: str) -> pd.Series:
        """A column of the file, as what it mostly holds. It has the fitted rows only."""
        return self.raw.typed(name)[self.raw_index].reset_index(drop=True)


class _Sieve:
    """Leaves rows out, each under the first kind of reason that applies to it."""

    def __init__(self, raw: RawRows) -> None:
        self.raw, self.kept = raw, pd.Series(True, raw.rows.index)
        none = pd.DataFrame(columns=["row", "column_name", "value", "reason", "kind", "rule"])
        self.parts = [none.astype({"row": int})]

    def drop(self, kind: str, rows: pd.Series, reason: str, column: str | None = None, value: str | None = None) -> int:
        numbers = np.flatnonzero(rows & self.kept)
        return self.drop_listed(
            kind, pd.DataFrame({"row": numbers, "column_name": column, "value": value, "reason": reason})
        )

    def drop_filtered(self, rows: pd.Series, reason: str, rule: str) -> int:
        listed = {"row": np.flatnonzero(rows & self.kept), "column_name": None, "value": None, "reason": reason}
        return self.drop_listed("filtered", pd.DataFrame(listed), rule)

    def drop_listed(self, kind: str, listed: pd.DataFrame, rule: str | None = None) -> int:
        """Unless it is given, a rule is named by its column and its reason."""
        listed = listed[self.kept[listed.row].to_numpy()]
        rules = rule or listed.column_name.astype("str").fillna("the row") + " " + listed.reason.astype("str")
        self.parts.append(listed[["row", "column_name", "value", "reason"]].assign(kind=kind, rule=rules))
        self.kept[listed.row] = False
        return int(listed.row.nunique())

    def first_reasons(self) -> pd.DataFrame:
        return pd.concat(self.parts).drop_duplicates("row").set_index("row")

    def excluded(self) -> pd.DataFrame:
        listed = pd.concat(self.parts).sort_values("row", kind="stable").set_index("row").drop(columns="rule")
        return pd.concat([self.raw.rows.loc[listed.index, PLACE], listed], axis=1)


def clean(raw: RawRows) -> Data:
    """Derive the table's columns, and leave out what the model file says to."""
    model = raw.model
    sieve = _Sieve(raw)
    sources = _derive_and_filter(raw, sieve) if model.derive or model.filter else {}
    wanted = raw.rows.loc[sieve.kept, PLACE]
    for name, is_missing in raw.missing.items():
        if not name.startswith(OTHER):
            sieve.drop("missing", is_missing, "is one of missing_values", name)
    rows = _with_derived(raw, sieve, sources)
    raw.doubts += [notice.as_doubt(_is_filtered_out(notice, raw, wanted)) for notice in raw.notices]
    _reject(raw, sieve)
    rows[model.catch_column] = rows[model.catch_column].fillna(0)
    years = model.year_and_month(rows[model.date])[YEAR] if model.date else rows[model.year]
    if model.drop_zeros:
        sieve.drop("zero", rows[model.catch_column] == 0, "is zero, and drop_zeros is set", model.catch_column, "0")
    for name in (name for name in model.all_factors if name in rows and name not in model.bins):
        text = rows[name].astype("str")
        rows[name] = text.map({level: read_code(level, Column(name, "varchar")) for level in text.dropna().unique()})
    if model.core_vessels:
        _keep_core_vessels(model, rows[model.vessel], years, sieve)

    removed = sieve.first_reasons()
    removed = removed.assign(year=years[removed.index], catch=rows[model.catch_column][removed.index])
    excluded, rows = sieve.excluded(), _with_terms(rows[sieve.kept].reset_index(drop=True), model)
    if rows.empty:
        reasons = listing(f"{reason} ({count:,})" for reason, count in removed.reason.value_counts().items())
        raise UserError("The data have no rows to fit." + (f" Left out: {reasons}." if reasons else ""))
    _refuse_zeros(rows, model)
    files = raw.files.assign(
        rows_rejected=raw.files.source_file.map(
            excluded[excluded.kind == "rejected"].drop_duplicates(PLACE).source_file.value_counts()
        )
        .fillna(0)
        .astype(int)
    )
    lost_years = _lost_years(excluded, years, rows, raw)
    read = {one for column in model_columns(model) if column.is_numeric for one in sources.get(fold(column.name), ())}
    further = sorted(name for name in raw.used if name.startswith(OTHER) and fold(name) in read)
    return Data(
        rows, excluded.reset_index(drop=True), files, lost_years, removed, raw, raw.rows.index[sieve.kept], further
    )


def _derive_and_filter(raw: RawRows, sieve: _Sieve) -> dict[str, list[str]]:
    """Returns the file's columns that each derived one is made from."""
    model, evaluator = raw.model, Evaluator()
    sources: dict[str, list[str]] = {}

    def evaluated(expression: Expression) -> pd.Series:
        for name in expression.columns:
            try:
                raw.column(name, as_text=True)
            except UserError as error:
                raise UserError(f"{expression.key}: {error}") from None
        return evaluator.values(expression, raw.column, raw.rows.index)

    for name, text in model.derive.items():
        expression = evaluator.parse(f"{model.where}: derive: {name}", str(text))
        read = {fold(one) for column in expression.columns for one in sources.get(fold(column), [column])}
        raw.derived[name], sources[fold(name)] = evaluated(expression), sorted(read)
    for text in model.filters:
        for words, condition in evaluator.conditions(evaluator.parse(f"{model.where}: filter", text)).items():
            holds = evaluated(condition)
            if holds.notna().any() and holds.dtype.kind != "b":
                model.fail("filter", f"{words} is not a condition: it must be true or false.")
            sieve.drop_filtered(holds.eq(False).fillna(False), f"fails the filter {words}", words)
            if unknown := sieve.drop_filtered(
                holds.isna(), f"has no value for the filter {words}", f"no value for {words}"
            ):
                message = (
                    f"The filter {words} is neither true nor false in {unknown:,} rows, "
                    "where a value is blank or unreadable. They are left out."
                )
                raw.doubts.append(Doubt("filter_has_no_value", [words], message))
    return sources


def _is_filtered_out(notice: FileNotice, raw: RawRows, wanted: pd.DataFrame) -> bool:
    """Whether the filter removes every row that is in doubt, for a reason that is not itself in doubt."""
    if notice.column_name in raw.used or notice.source_file not in set(raw.files.source_file):
        return False
    lines = wanted.source_line[wanted.source_file == notice.source_file]
    return bool(lines.empty if notice.lines is None else not lines.isin(notice.lines).any())


def _with_derived(raw: RawRows, sieve: _Sieve, sources: dict[str, list[str]]) -> pd.DataFrame:
    """The rows with the derived columns that the model uses. Their unusable values join the faults."""
    rows, model = raw.rows.copy(), raw.model
    for column in (column for column in model_columns(model) if fold(column.name) in sources):
        values, key = raw.column(column.name, as_text=column.data_type == "varchar"), f"derive: {column.name}"
        if column.data_type != "varchar" and (values.dtype.kind == "M") != (column.data_type == "date"):
            model.fail(key, f"must give a {'date' if column.data_type == 'date' else 'number'}.")
        for name in (name for name in raw.missing if fold(name) in sources[fold(column.name)]):
            sieve.drop(
                "missing", raw.missing[name] & values.isna(), "is one of missing_values", name.removeprefix(OTHER)
            )
        if column.is_numeric and values.dtype.kind not in "fiub":
            model.fail(key, "must give a number, not text.")
        if column.data_type == "date":
            values = values.dt.date
        found, _ = converted(values.astype(float) if column.is_numeric else values, column)
        reasons = found.reason.dropna().astype("str") + ", as derive gives it"
        faults = rows.loc[reasons.index, PLACE].assign(column_name=column.name, reason=reasons)
        raw.faults = pd.concat([raw.faults, faults.reset_index(names="row")])
        rows[column.name] = found.value
    return rows


def _reject(raw: RawRows, sieve: _Sieve) -> None:
    """A row that is left out already rejects nothing."""
    count, faults = (
        int(sieve.kept.sum()),
        raw.faults[sieve.kept[raw.faults.row].to_numpy()].sort_values("row", kind="stable"),
    )
    rejected, allowed = sieve.drop_listed("rejected", faults), raw.model.max_reject_share
    if rejected and rejected / count > allowed:
        lines = [
            f"  {row.source_file}, line {row.source_line}: "
            + " ".join(
                part
                for part in (row.column_name, repr(row.value[:60]) if isinstance(row.value, str) else None, row.reason)
                if isinstance(part, str)
            )
            for row in faults.head(_REJECTS_SHOWN).itertuples()
        ]
        if len(faults) > len(lines):
            lines.append(f"  and {len(faults) - len(lines):,} more")
        advice = (
            "Correct them, or use filter, missing_values or blank_catch in the model to say what they mean. "
            f"To go on without them, raise max_reject_share (now {allowed:g})."
        )
        if (faults.reason == SECOND_HEADER).all():
            raise UserError(f"{place_of(faults)} {SECOND_HEADER}.")
        raise UserError("\n".join([f"{rejected:,} of the {count:,} rows of data cannot be used:", *lines, advice]))


def _keep_core_vessels(model: ModelFile, vessels: pd.Series, years: pd.Series, sieve: _Sieve) -> None:
    least_years, least_rows = model.core_vessels.get("min_years", 1), model.core_vessels.get("min_rows", 1)
    counts = years[sieve.kept].groupby([vessels[sieve.kept], years[sieve.kept]]).size()
    good_years = (counts >= least_rows).groupby(level=0).sum()
    reason = f"is not a core vessel, with {least_rows} rows or more in each of {least_years} years"
    sieve.drop("not core", vessels.isin(good_years.index[good_years < least_years]), reason, model.vessel)
    if minor := list(good_years.index[good_years < least_years]):
        message = f"{len(minor):,} of the {len(good_years):,} vessels are not core vessels, and are left out"
        sieve.raw.doubts.append(Doubt("not_core_vessels", [], f"{message}: {listing(minor)}."))


def _refuse_zeros(rows: pd.DataFrame, model: ModelFile) -> None:
    zeros = rows[rows[RATE] == 0]
    if len(zeros) and model.family in ("lognormal", "gamma") and not model.delta_fraction:
        model.fail(
            "family",
            f"{model.family} cannot fit zero catches, and there are {len(zeros):,} (the first in {place_of(zeros)}). "
            "Use family: delta_lognormal or tweedie, or set delta_fraction or drop_zeros.",
        )


def place_of(rows: pd.DataFrame) -> str:
    """The file and the line of the first row."""
    return f"{rows.source_file.iloc[0]}, line {rows.source_line.iloc[0]}"


def _lost_years(excluded: pd.DataFrame, years: pd.Series, rows: pd.DataFrame, raw: RawRows) -> dict[int, str]:
    """A year that the filter cuts from either end is meant to go, and gets only a notice."""
    lost = excluded.assign(year=years[excluded.index].to_numpy(dtype=float, na_value=np.nan))
    lost = lost[lost.year.notna() & ~lost.year.isin(rows[YEAR])]
    reasons, cut = {}, []
    for year, own in lost.groupby("year"):
        if (own.kind == "filtered").all() and not rows[YEAR].min() < year < rows[YEAR].max():
            cut.append(int(year))
        else:
            commonest = (own.column_name.fillna("it") + " " + own.reason).mode()[0]
            reasons[int(year)] = f"all its {own.index.nunique():,} rows are left out, most of them because {commonest}"
    if cut:
        raw.doubts.append(Doubt("filtered_years", cut, f"The filter leaves no row of {listing(cut, 12)}."))
    return reasons


def _with_terms(rows: pd.DataFrame, model: ModelFile) -> pd.DataFrame:
    effort = rows[model.effort] if model.effort else pd.Series(1.0, rows.index)
    derived = {CATCH: rows[model.catch_column], EFFORT: effort, RATE: rows[model.catch_column] / effort}
    derived |= model.year_and_month(rows[model.date]) if model.date else {YEAR: rows[model.year].astype(int)}
    for name in model.all_factors:
        if name in model.bins:
            derived[name], derived[before_binning(name)] = binned(rows[name], model.bins[name]), rows[name]
        elif name not in derived and all(re.fullmatch(r"-?(0|[1-9]\d{0,14})", level) for level in rows[name].unique()):
            # Levels that are all whole numbers sort as numbers, so that month 2 comes before month 10.
            derived[name] = rows[name].astype(int)
    return rows.assign(**derived)


def before_binning(name: str) -> str:
    """The column that keeps a binned column's own values, for the checks."""
    return f"{name} before binning"


def binned(values: pd.Series, width: float) -> pd.Series:
    """Each value's bin, which is named for its lower edge and includes it."""
    edges = (np.floor((values / width).round(9)) * width).round(9)
    return edges.astype(int) if (edges == edges.round()).all() else edges
