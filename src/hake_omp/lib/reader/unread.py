"""What the reader passed over. Each is a row of raw.unread, and so of the published table left_out."""

from dataclasses import dataclass

from hake_omp.lib.errors import Notice


@dataclass(frozen=True)
class Unread:
    """A file, a sheet, a column, or a row of totals.

    `subject` names it for the user, and `reason` is a sentence. `warning` is given only if leaving it out may matter.
    It is a stop if it has remedies.
    """

    kind: str
    source_file: str
    subject: str
    reason: str
    table_name: str | None = None
    rows: int | None = None
    warning: Notice | None = None
