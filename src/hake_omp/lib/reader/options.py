"""What a user can tell the reader, and the sizes beyond which it refuses."""

from dataclasses import dataclass

DATE_ORDERS = ("auto", "dmy", "mdy", "ymd")
DECIMAL_MARKS = ("auto", "point", "comma")

MB = 1024**2
MAX_FILE_BYTES = 8192 * MB
MAX_LINE_BYTES = 1 * MB
MAX_WORKBOOK_BYTES = 2048 * MB
MAX_SHEET_ROWS = 1_048_576
# Real tables unpack to under 30 times their packed size. Small files are not held to this.
MAX_UNPACK_RATIO = 200
UNPACK_ALLOWANCE_BYTES = 64 * MB
HEADER_SEARCH_ROWS = 50


@dataclass(frozen=True)
class ReadOptions:
    """`date_order` and `decimal_mark` settle only the files that hold no evidence of their own."""

    date_order: str = "auto"
    decimal_mark: str = "auto"
    max_reject_share: float = 0.0


def unpack_limit(packed_bytes: int, ceiling: int) -> int:
    """The most that a compressed file may unpack to."""
    return min(ceiling, max(UNPACK_ALLOWANCE_BYTES, MAX_UNPACK_RATIO * packed_bytes))
