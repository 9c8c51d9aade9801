"""Numbers that are not written as numbers, as SQL: durations, clock times, positions, percentages and seasons."""

from collections.abc import Callable

from hake_omp.lib.reader.schema import Column

_DECIMAL = r"\d+(?:[.,]\d+)?"
_DURATION = r"(\d+) ?[:h] ?([0-5]\d)(?::([0-5]\d(?:[.,]\d+)?))? ?(?:m|min)?"
_CLOCK = r"(?:.*\d[ t])?([01]?\d|2[0-4])[:h.]?([0-5]\d)(?::([0-5]\d)(?:[.,]\d+)?)? ?(?:([ap])\.?m\.?)?"
_SECONDS = rf"(?:({_DECIMAL}) ?(?:[\"″”]|'')?)?"
_MINUTES = rf"(?:({_DECIMAL}) ?(?:['′’m: ] ?{_SECONDS})?)?"
_ANGLE = rf"([nsew-]?) ?({_DECIMAL}) ?(?:[°º˚d: ] ?{_MINUTES})? ?([nsew]?)"


def _matching(cell: str, pattern: str, value: Callable[[Callable[[int], str]], str]) -> str:
    """`value` of the pattern's groups, which are null where absent; null if the cell does not match."""
    text, quoted = f"lower(trim({cell}))", "'^" + pattern.replace("'", "''") + "$'"

    def group(number: int) -> str:
        return f"nullif(regexp_extract({text}, {quoted}, {number}), '')"

    return f"case when regexp_matches({text}, {quoted}) then {value(group)} end"


def _number(text: str) -> str:
    return f"coalesce(cast(replace({text}, ',', '.') as double), 0)"


def _minutes(cell: str) -> str:
    return _matching(cell, _DURATION, lambda g: f"60 * {_number(g(1))} + {_number(g(2))} + {_number(g(3))} / 60")


def _clock_minutes(cell: str) -> str:
    def value(group: Callable[[int], str]) -> str:
        hour = _number(group(1))
        hour = f"case {group(4)} when 'a' then {hour} % 12 when 'p' then {hour} % 12 + 12 else {hour} end"
        return f"60 * {hour} + {_number(group(2))} + {_number(group(3))} / 60"

    return _matching(cell, _CLOCK, value)


def minutes_between(start: str, end: str) -> str:
    """Minutes from one clock time to the next. An end before the start is on the next day."""
    return f"({_clock_minutes(end)} - {_clock_minutes(start)} + 1440) % 1440"


def _position(cell: str, number: str, column: Column) -> str:
    is_latitude = column.notation == "latitude"
    positive, negative = ("n", "s") if is_latitude else ("e", "w")
    # A column that takes either sign is south by definition, so north is no way of writing it.
    allowed = f"'-', '{negative}'" if column.either_sign else f"'-', '{negative}', '{positive}'"

    def value(group: Callable[[int], str]) -> str:
        side, minutes, seconds = f"coalesce({group(5)}, {group(1)})", _number(group(3)), _number(group(4))
        return f"""
            case when {minutes} < 60 and {seconds} < 60 and coalesce({side} in ({allowed}), true) then
                if({side} in ('-', '{negative}'), -1, 1) * ({_number(group(2))} + {minutes} / 60 + {seconds} / 3600)
            end"""

    # 3038.0 is 30°38′. No position in degrees has four digits.
    return f"""list_transform([coalesce({number}, {_matching(cell, _ANGLE, value)})], lambda x: if(
        abs(x) >= 1000 and abs(x) % 100 < 60, sign(x) * (floor(abs(x) / 100) + abs(x) % 100 / 60), x
    ))[1]"""


def _split_year(cell: str) -> str:
    def value(group: Callable[[int], str]) -> str:
        first = _number(group(1))
        return f"case when ({first} + 1) % 100 = {_number(group(2))} % 100 then {first} end"

    return _matching(cell, r"(\d{4}) ?[/–-] ?(\d{2}|\d{4})", value)


def with_notation(cell: str, number: str, column: Column) -> str:
    """SQL for the cell's value. `number` is that for a plain number, and is tried first."""
    match column.notation:
        case "minutes":
            return f"coalesce({number}, {_minutes(cell)})"
        case "hours":
            return f"coalesce({number}, {_minutes(cell)} / 60)"
        case "percent":
            return f"coalesce({number}, {_matching(cell, f'({_DECIMAL}) ?%', lambda group: _number(group(1)))})"
        case "split_year":
            return f"coalesce({number}, {_split_year(cell)})"
        case "latitude" | "longitude":
            return f"case when abs({number}) < 1000 then {number} else {_position(cell, number, column)} end"
        case _:
            return number
