"""The columns of the user's table that the model does not use, and whether one of them may matter."""

import re
from collections.abc import Iterator

import pandas as pd

from hake_omp.errors import listing
from hake_omp.inputs.schema import OTHER, fold
from hake_omp.standardisation.raw_rows import RawRows

_VALIDITY_NAME = re.compile(r"valid|usable|success|satisf|fail|foul|abort|damage|perform|exclude|reject")
_VERDICT = re.compile(r"y|n|yes|no|true|false|ja|nee|ok(ay)?|good|bad|void|torn|(in)?valid|(fail|foul|damag|abort)\w*")
_FEW_VALUES = 5
# Failed shots are the exception. A column of yes and no that splits the rows more evenly describes something else.
_MOST_FAILURES = 0.25


def unused_columns(raw: RawRows) -> pd.DataFrame:
    """Rows of left_out: one for each file and column."""
    filled = raw.rows[_unused(raw)].notna().groupby(raw.rows.source_file).sum()
    found = [
        (f"{file}, column {name.removeprefix(OTHER)}", filled[name].get(file, 0))
        for file, given in raw.columns_given.items()
        for name in filled
        if name in given
    ]
    return pd.DataFrame(found, columns=["subject", "rows"]).assign(kind="column", reason="The model does not use it.")


def column_warnings(raw: RawRows, fitted_rows: pd.DataFrame) -> Iterator[str]:
    """A warning for each unused column that could be a missing one, or that may mark failed rows."""
    yield from _other_spellings(raw)
    for name in _unused(raw):
        counts = fitted_rows[name].fillna("blank").str.strip().str.lower().value_counts()
        if _may_mark_failures(name, counts):
            values = listing(f"{value} in {rows:,} rows" for value, rows in counts.items())
            yield (
                f"The column {name.removeprefix(OTHER)} is not used. It has {values}. "
                "Does it mark rows that are not valid? If so, leave them out with filter."
            )


def _unused(raw: RawRows) -> list[str]:
    return [name for name in raw.rows if name.startswith(OTHER) and name not in raw.used]


def _may_mark_failures(name: str, counts: pd.Series) -> bool:
    if not 1 < len(counts) <= _FEW_VALUES:
        return False
    are_verdicts = all(_VERDICT.fullmatch(value) for value in counts.index if value != "blank")
    return bool(_VALIDITY_NAME.search(fold(name))) or (
        are_verdicts and counts.iloc[1:].sum() <= _MOST_FAILURES * counts.sum()
    )


def _other_spellings(raw: RawRows) -> Iterator[str]:
    """A file can lack a column that derive or filter reads. Its own name for it is in no file that has the column."""
    for wanted in sorted(name for name in raw.used if name.startswith(OTHER)):
        lacking = [file for file, given in raw.columns_given.items() if wanted not in given]
        if not lacking:
            continue
        beside = {name for given in raw.columns_given.values() if wanted in given for name in given}
        own = {name for file in lacking for name in raw.columns_given[file]} - beside
        message = f"The model uses the column {wanted.removeprefix(OTHER)}, but it is not in {listing(lacking)}."
        if candidates := [name.removeprefix(OTHER) for name in _unused(raw) if name in own]:
            yield f"{message} Is it the unused column {' or '.join(candidates)}? If so, rename that column."
        else:
            yield f"{message} It is read as blank there."
