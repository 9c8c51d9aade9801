"""Dates as people and spreadsheets write them. Day and month order is decided per file."""

import re
import unicodedata
from collections import defaultdict
from collections.abc import Iterable, Mapping
from contextlib import suppress
from datetime import date, timedelta

FIRST, LAST = date(1950, 1, 1), date(2100, 12, 31)
ORDERS = ("dmy", "mdy", "ymd")
EXCEL_EPOCH = date(1899, 12, 30)
# One order overrules another when it reads this many dates for each that only the other reads.
OVERRULING_RATIO = 10

_MONTH_NAMES = {
    "English": "january february march april may june july august september october november december",
    "Afrikaans": "januarie februarie maart april mei junie julie augustus september oktober november desember",
    "Spanish": "enero febrero marzo abril mayo junio julio agosto septiembre octubre noviembre diciembre",
    "Portuguese": "janeiro fevereiro marco abril maio junho julho agosto setembro outubro novembro dezembro",
    "French": "janvier fevrier mars avril mai juin juillet aout septembre octobre novembre decembre",
}
LANGUAGES = tuple(_MONTH_NAMES)
_MONTHS = {"mrt": 3, "setiembre": 9} | {
    spelling: number
    for names in _MONTH_NAMES.values()
    for number, name in enumerate(names.split(), start=1)
    for spelling in (name, name[:3], name[:4])
    if spelling != "jui"  # It could be juin or juillet.
}
# An unknown word in this many different dates is a month, and no typing error.
_DATES_OF_A_MONTH = 3
_TIME = re.compile(r"[t\s,]+\d{1,2}[:h]\d\d(:\d\d([.,]\d+)?)?\s*([ap]\.?m\.?)?\s*(z|utc|sast|[+-]\d\d(:?\d\d)?)?$")
# South Africa is two hours ahead of UTC all year.
_LATE_IN_UTC = re.compile(r"[t\s,](2[23][:h][\d:.,]+|1[01][:h][\d:.,]+\s*p\.?m\.?)\s*(z|utc|[+-]00(:?00)?)$")
_WEEKDAY = re.compile(r"^(mon|tue|wed|thu|fri|sat|sun)[a-z]*[.,\s]+")
_PARTS = re.compile(r"(\d+|[a-z]+)[-/.,\s]*(?<![\d](?=\d))(\d+|[a-z]+)[-/.,\s]*(?<![\d](?=\d))(\d+)\.?")


class AmbiguousDatesError(ValueError):
    """A file's dates do not settle their own order. `example` is one that could be read two ways.

    `choices` has its date under each order that could read the whole file.
    """

    def __init__(self, example: str, message: str, choices: Mapping[str, date]) -> None:
        super().__init__(message)
        self.example, self.choices = example, choices


def read_dates(
    texts: Iterable[str], setting: str, epoch: date = EXCEL_EPOCH
) -> tuple[dict[str, date | None], str | None]:
    """Each text's date (None if it has none), and the order that was chosen if any was needed."""
    readings = {text: _readings(text, epoch) for text in texts}
    ordered = {text: found for text, found in readings.items() if found and "any" not in found}
    order = _choose_order(ordered, setting) if ordered else None
    dates = {text: found.get("any") or found.get(order or "") for text, found in readings.items()}
    return {text: day and _in_south_africa(text, day) for text, day in dates.items()}, order


def _in_south_africa(text: str, day: date) -> date:
    """A moment in UTC late in the evening is already on the next day there."""
    return day + timedelta(days=1) if _LATE_IN_UTC.search(text.strip().lower()) else day


def unknown_months(dates: Mapping[str, date | None]) -> dict[str, str]:
    """Each word that seems to name a month in another language, with a date that has it."""
    by_word = defaultdict(list)
    for text in sorted(text for text, reading in dates.items() if reading is None):
        if match := _PARTS.fullmatch(_bare(text)):
            for word in (part for part in match.groups() if part.isalpha() and part not in _MONTHS):
                by_word[word].append(text)
    in_all = sum(map(len, by_word.values()))
    is_no_accident = len(by_word) > 1 and in_all * OVERRULING_RATIO > len(dates)
    return {word: texts[0] for word, texts in by_word.items() if is_no_accident or len(texts) >= _DATES_OF_A_MONTH}


def _bare(text: str) -> str:
    """Without its accents, weekday, time of day and joining words."""
    plain = re.sub("[\u0300-\u036f]", "", unicodedata.normalize("NFD", text.strip().lstrip("'").lower()))
    return re.sub(r"(?<=\d)(st|nd|rd|th|er)\b|(?<=\s)(del?|of)\s", "", _WEEKDAY.sub("", _TIME.sub("", plain)))


def _readings(text: str, epoch: date) -> dict[str, date]:
    """The date under each order that gives a real one; under "any" where the spelling leaves no doubt."""
    bare = _bare(text)
    if re.fullmatch(r"\d{5}([.,]\d+)?", bare):
        serial = epoch + timedelta(days=int(bare[:5]))
        return {"any": serial} if FIRST <= serial <= LAST else {}
    if re.fullmatch(r"\d{8}", bare):
        return _by_order({"any": (bare[:4], bare[4:6], bare[6:])})
    if not (match := _PARTS.fullmatch(bare)):
        return {}
    a, b, c = match.groups()
    if len(a) == 4 and a.isdigit():
        return _by_order({"any": (a, b, c)})
    if a in _MONTHS:
        return _by_order({"any": (c, a, b)})
    if b in _MONTHS:
        return _by_order({"any": (c, b, a)})
    return _by_order({"dmy": (c, b, a), "mdy": (c, a, b), "ymd": (a, b, c)})


def _by_order(candidates: dict[str, tuple[str, str, str]]) -> dict[str, date]:
    found = {}
    for order, (year, month, day) in candidates.items():
        if len(year) not in (2, 4) or len(day) > 2:
            continue
        with suppress(ValueError, OverflowError):
            # Two-digit years fall in the hundred years from FIRST: the clock plays no part.
            full_year = int(year) if len(year) == 4 else FIRST.year + (int(year) - FIRST.year) % 100
            reading = date(full_year, _MONTHS.get(month) or int(month), int(day))
            if FIRST <= reading <= LAST:
                found[order] = reading
    return found


def _choose_order(readings: dict[str, dict[str, date]], setting: str) -> str:
    readable = {order: {text for text, found in readings.items() if order in found} for order in ORDERS}
    most = max(len(texts) for texts in readable.values())
    best = [order for order in ORDERS if len(readable[order]) == most]
    if setting in best:
        return setting
    if "ymd" in best and len(best) > 1:
        best = _without_scattered(best, readings)
    order = best[0]
    for rival in ORDERS:
        against = readable[rival] - readable[order]
        if against and len(against) * OVERRULING_RATIO > len(readable[order] - readable[rival]):
            if setting != "auto":
                return setting
            raise AmbiguousDatesError(min(against), f"the file mixes {order} and {rival} dates", {})
    for text in sorted(readable[order]):
        if len({readings[text].get(rival) for rival in best}) > 1:
            doubt = f"nothing in the file says whether its dates are {' or '.join(best)}"
            raise AmbiguousDatesError(text, doubt, {one: day for one, day in readings[text].items() if one in best})
    return order


def _without_scattered(orders: list[str], readings: dict[str, dict[str, date]]) -> list[str]:
    """Taking the day for a two-digit year scatters the dates over decades, which shows which end it is."""

    def span(order: str) -> int:
        dates = [found[order] for found in readings.values() if order in found]
        return (max(dates) - min(dates)).days

    year_last = [order for order in orders if order != "ymd"]
    year_first_span, year_last_span = span("ymd"), min(span(order) for order in year_last)
    if year_first_span > 2 * year_last_span + 366:
        return year_last
    if year_last_span > 2 * year_first_span + 366:
        return ["ymd"]
    return orders
