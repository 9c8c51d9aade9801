"""The columns of the user's table that the model does not use, and whether one of them may matter."""

import re
from collections.abc import Iterator

import pandas as pd

from hake_omp.any_fishery.standardisation.data import Data, place_of
from hake_omp.any_fishery.standardisation.model_file import RATE, ModelFile
from hake_omp.any_fishery.standardisation.raw_rows import RawRows
from hake_omp.any_fishery.standardisation.remedies import add_filter, in_sql
from hake_omp.any_fishery.verdicts import Doubt, key_to_set
from hake_omp.lib.errors import listing
from hake_omp.lib.reader.schema import OTHER, fold
from hake_omp.lib.sql import literal

BLANK = "a blank"
_VALIDITY_NAME = re.compile(r"valid|geldig|usable|success|satisf|fail|foul|abort|damage|perform|exclude|reject")
_ANSWER = re.compile(r"y|n|yes|no|true|false|ja|nee|ok(ay)?|good|bad|valid")
_FAILURE = re.compile(r"void|torn|invalid|(fail|foul|damag|abort)\w*")
_FEW_VALUES = 5
# Failed shots are the exception. A column of yes and no that splits the rows more evenly describes something else.
_MOST_FAILURES = 0.25
# A mere yes and no is taken for a verdict if the fewer rows have less than this share of the others' catch rate.
_FAILED_CATCH = 0.7


def unused_columns(raw: RawRows) -> pd.DataFrame:
    """Rows of left_out: one for each file and column."""
    filled = raw.rows[unused_names(raw)].notna().groupby(raw.rows.source_file).sum()
    found = [
        (f"{file}, column {name.removeprefix(OTHER)}", filled[name].get(file, 0))
        for file, given in raw.columns_given.items()
        for name in filled
        if name in given
    ]
    return pd.DataFrame(found, columns=["subject", "rows"]).assign(kind="column", reason="The model does not use it.")


def column_doubts(read: Data) -> Iterator[Doubt]:
    """Each unused column that could be a missing one, or that may mark failed rows."""
    yield from _other_spellings(read)
    for name, labels in unused_labels(read).items():
        counts = labels.value_counts()
        if not 1 < len(counts) <= _FEW_VALUES:
            continue
        answers = [value for value in counts.index if value != BLANK]
        is_plain = _VALIDITY_NAME.search(fold(name)) or any(_FAILURE.fullmatch(value) for value in answers)
        are_verdicts = all(_ANSWER.fullmatch(value) or _FAILURE.fullmatch(value) for value in answers)
        is_odd = labels != counts.index[0]
        if not (_VALIDITY_NAME.search(fold(name)) or (are_verdicts and is_odd.mean() <= _MOST_FAILURES)):
            continue
        message = (
            f"The column {name.removeprefix(OTHER)} is not used. It has "
            f"{listing(f'{value} in {rows:,} rows' for value, rows in counts.items())}, the first of the fewer at "
            f"{place_of(read.rows[is_odd])}. Does it mark rows that are not valid?"
        )
        model, rates = read.raw.model, read.rows[RATE]
        remedies = [
            add_filter(model, f"If the rows with {value} are not valid", without_label(model, name, value))
            for value in reversed(counts.index)
            if value != counts.index[0] or len(counts) == 2
        ]
        catch_less = rates[is_odd].mean() < _FAILED_CATCH * rates[~is_odd].mean()
        yield Doubt("unread_validity", [name.removeprefix(OTHER)], message, remedies, not (is_plain or catch_less))


def unused_names(raw: RawRows) -> list[str]:
    """The columns of the rows that neither the model nor an expression reads."""
    return [name for name in raw.rows if name.startswith(OTHER) and name not in raw.used]


def unused_labels(read: Data) -> dict[str, pd.Series]:
    """Each unused column of the fitted rows, in lower case, with a word for its blanks."""
    return {name: read.rows[name].astype("str").str.lower().fillna(BLANK) for name in unused_names(read.raw)}


def without_label(model: ModelFile, name: str, label: str) -> str:
    """The condition that a row does not have one of the values that unused_labels gives."""
    column = in_sql(model, name)
    return f"{column} is not null" if label == BLANK else f"trim({column}) is distinct from {literal(label)}"


def _other_spellings(read: Data) -> Iterator[Doubt]:
    """A file can lack a column that derive or filter reads. Its own name for it is in no file that has the column."""
    raw, model = read.raw, read.raw.model
    for wanted in sorted(name for name in raw.used if name.startswith(OTHER)):
        lacking = [file for file, given in raw.columns_given.items() if wanted not in given]
        beside = {name for given in raw.columns_given.values() if wanted in given for name in given}
        own = {name for file in lacking for name in raw.columns_given[file]} - beside
        if not lacking or own & raw.used:
            continue
        name, candidates = wanted.removeprefix(OTHER), [one for one in unused_names(raw) if one in own]
        remedies = [
            key_to_set(
                f"If it is the unused column {one.removeprefix(OTHER)}",
                "derive",
                {name: f"coalesce({in_sql(model, wanted)}, {in_sql(model, one)})"} | model.derive,
            )
            for one in candidates
            if name not in model.derive
        ]
        message = f"The model uses the column {name}, but it is not in {listing(lacking)}. It would be blank there."
        is_harmless = not candidates and not read.rows.source_file.isin(lacking).any()
        yield Doubt("column_in_some_files", [name, *lacking], message, remedies, is_harmless)
