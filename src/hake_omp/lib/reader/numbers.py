"""Numbers with a decimal point or a decimal comma, and with thousands separators, as SQL.

Only a value like 1,234 or 1.234 can be read two ways. The other values of its column settle it, then
those of its file, then the `decimal_mark` setting. If they do not, the reader asks.
"""

from dataclasses import dataclass

_SPACE = r"[ '’\x{00a0}\x{202f}\x{2009}]"
_EXPONENT = r"([eE][+-]?\d+)?"
_TWO_WAYS = r"[+-]?[1-9]\d{0,2}[.,]\d{3}"
SURELY_A_POINT = r"-?(\d*\.(\d\d?|\d{4,})|(0|\d{4,})\.\d+)"
_MARKS = {"point": (".", ","), "comma": (",", ".")}


@dataclass(frozen=True)
class Evidence:
    """What a column's values show: counts that only one mark can read, and one that both can.

    `is_among_whole_numbers` says that such values would fit the column's whole numbers better as thousands.
    """

    point: int
    comma: int
    two_ways: str | None
    is_among_whole_numbers: bool

    @property
    def mark(self) -> str | None:
        """The mark that reads more of the values; None if neither does."""
        return None if self.point == self.comma else "point" if self.point > self.comma else "comma"

    def is_in_doubt(self, delimiter: str) -> bool:
        """Whether to ask, if nothing settles the mark. With commas between cells, 1.250 is an ordinary decimal."""
        return self.two_ways is not None and (delimiter != "," or "," in self.two_ways or self.is_among_whole_numbers)


def _tidy(cell: str) -> str:
    return rf"replace(regexp_replace({cell}, '^[\s\pZ'']+|[\s\pZ]+$', '', 'g'), '−', '-')"


def _matches(text: str, mark: str) -> str:
    decimal, thousands = _MARKS[mark]
    whole = rf"(\d+|[1-9]\d{{0,2}}({_SPACE}\d{{3}})+|[1-9]\d{{0,2}}([{thousands}]\d{{3}})+)"
    pattern = rf"[+-]?({whole}([{decimal}]\d*)?|[{decimal}]\d+){_EXPONENT}".replace("'", "''")
    return f"regexp_full_match({text}, '{pattern}')"


def evidence_sql(cell: str) -> str:
    """An aggregate that gives the fields of Evidence for one text column."""
    text = _tidy(cell)
    marked = f"case when contains({cell}, ',') or contains({cell}, '.') then"
    point, comma = _matches(text, "point"), _matches(text, "comma")
    two_ways = f"{marked} case when {two_ways_sql(cell)} then {cell} end end"
    whole = f"case when not contains({cell}, '.') then nullif(abs(try_cast({cell} as double)), 0) end"
    smallest = f"min(abs(try_cast(replace({two_ways}, ',', '.') as double)))"
    return (
        f"(count({marked} nullif({point} and not {comma}, false) end), "
        f"count({marked} nullif({comma} and not {point}, false) end), "
        f"min({two_ways}), "
        f"coalesce(count({whole}) > count({two_ways}) or max({whole}) > sqrt(1000) * {smallest}, false))"
    )


def two_ways_sql(cell: str) -> str:
    """Whether the cell is a number under either mark, with two different values."""
    return f"regexp_full_match({_tidy(cell)}, '{_TWO_WAYS}')"


def number_sql(cell: str, mark: str) -> str:
    """The cell as a double, or null if it is no number. Plain numbers skip the regular expressions."""
    decimal, thousands = _MARKS[mark]
    text = _tidy(cell)
    separators = f"{_SPACE}|[{thousands}]".replace("'", "''")
    digits = f"replace(regexp_replace({text}, '{separators}', '', 'g'), '{decimal}', '.')"
    spelled = (
        f"case when {cell} is not null then case when {_matches(text, mark)} then try_cast({digits} as double) end end"
    )
    plain = f"try_cast({cell} as double)"
    if mark == "comma":
        plain = f"case when not contains({cell}, '.') then try_cast(replace({cell}, ',', '.') as double) end"
    return f"coalesce({plain}, {spelled})"


def usual_mark(example: str, delimiter: str) -> str:
    """The decimal mark of a doubtful value whose finding is accepted."""
    return "comma" if "," in example and delimiter != "," else "point"
