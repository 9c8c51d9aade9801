"""The table left_out in a few sentences, for the terminal and the reports."""

import pandas as pd

from hake_omp.lib.errors import listing
from hake_omp.lib.wording import spaced

_NAMES_SHOWN = 5
_ROWS_ARE = {"drags": "drags", "survey_hauls": "hauls"}


def left_out_lines(left_out: pd.DataFrame) -> list[str]:
    """One sentence for each kind of thing that was left out. It has no lines if nothing was."""
    lines = []
    files = left_out[left_out.kind.isin(["file", "sheet"])]
    if len(files):
        lines.append(f"Files and sheets not read: {listing(files.subject, _NAMES_SHOWN)}.")
    columns = left_out[left_out.kind == "column"]
    if len(columns):
        headers = columns.subject.str.rpartition(", column ")[2].unique()
        lines.append(f"Columns not read: {listing(headers, _NAMES_SHOWN)}.")
    for table, rows in left_out[left_out.kind == "rows"].groupby("table_name"):
        largest_first = rows.sort_values(["rows", "subject"], ascending=[False, True])
        causes = [_cause(row.subject, row.reason) for row in largest_first.itertuples()]
        what = _ROWS_ARE.get(str(table), f"rows of {table}").capitalize()
        lines.append(f"{what} removed: {_count(rows)}{_share(rows)}. Reasons: {listing(causes, 3)}.")
    levels = left_out[left_out.kind == "level"]
    if len(levels):
        lines.append(f"In the fit but not in the index: {listing(levels.subject, _NAMES_SHOWN)}{_share(levels)}.")
    return lines


def _cause(subject: str, reason: str) -> str:
    """A rule by its name. Rows that no rule removed are named by their place, which needs its reason."""
    return subject.replace("_", " ") if subject.isidentifier() else f"{reason.rstrip('.').lower()} ({subject})"


def _count(rows: pd.DataFrame) -> str:
    if rows["rows"].isna().any():
        return "the number is withheld"
    return spaced(rows["rows"].sum())


def _share(rows: pd.DataFrame) -> str:
    is_withheld = (rows["rows"].isna() & rows.catch_share.isna()).any()
    return "" if is_withheld or rows.catch_share.isna().all() else f", with {rows.catch_share.sum():.1%} of the catch"


def left_out_summary(left_out: pd.DataFrame) -> list[str]:
    """What was left out, under a heading, for the terminal. It is empty if nothing was."""
    lines = left_out_lines(left_out)
    return ["\n  ".join(["Left out (the table left_out has the details):", *lines])] if lines else []
