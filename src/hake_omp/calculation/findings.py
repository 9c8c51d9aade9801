"""Findings as people read them: one entry for each check, with the findings that follow from it beneath."""

import math
from collections import defaultdict
from dataclasses import dataclass, fields

import duckdb

from hake_omp.lib.errors import listing

SEVERITIES = ("error", "warning", "note")
_NAMES_SHOWN = 8
_PLACES_SHOWN = 3
_NOTICES_SHOWN = 3


@dataclass(frozen=True)
class Finding:
    """One failed or accepted row of data_quality, which describes these columns."""

    finding_key: str
    follows_from: str | None
    finding: str | None
    full_name: str | None
    acceptance_names: list[str] | None
    acceptance_reason: str | None
    accepted_by: str | None
    suite: str
    check_name: str
    severity: str
    status: str
    table_name: str | None
    source_file: str | None
    years: list[int] | None
    names_vessel: bool
    observed: float | None
    lower_limit: float | None
    upper_limit: float | None
    title: str | None
    place: str | None
    description: str | None
    detail: str
    message: str
    records: int | None
    effect_t: float | None
    what_if: str | None
    undoing_what_if: str | None

    @property
    def level(self) -> str:
        """Its severity, except that an accepted error is only a warning."""
        return "warning" if self.status == "accepted" and self.severity == "error" else self.severity

    @property
    def is_raised_again(self) -> bool:
        """Whether an acceptance names it, but does not cover it."""
        return self.status == "failed" and bool(self.acceptance_names)

    @property
    def name_to_accept(self) -> str | None:
        """The shortest name that would accept it as it is now."""
        needs_full_name = self.is_raised_again or self.severity == "error" or self.finding is None
        return self.full_name if needs_full_name else self.finding

    @property
    def size(self) -> float:
        """For ordering one check's findings: the distance beyond the limit, or the value if there is no limit."""
        if self.observed is None:
            return math.inf
        if self.lower_limit is not None and self.observed < self.lower_limit:
            return self.lower_limit - self.observed
        return self.observed - (self.upper_limit or 0)


@dataclass(frozen=True)
class Alarm:
    """The findings of one check, the most serious first, and the other findings that they probably explain."""

    findings: list[Finding]
    consequences: list[Finding]

    @property
    def first(self) -> Finding:
        """The finding that is shown in full."""
        return self.findings[0]

    @property
    def severity(self) -> str:
        """error, warning or note."""
        return self.first.level

    @property
    def is_accepted(self) -> bool:
        """Accepted findings never share an alarm with others."""
        return self.first.status == "accepted"

    @property
    def consequence_titles(self) -> list[str]:
        """What follows from these findings, in a few words for each check."""
        titles = (one.title or one.check_name for one in self.consequences)
        return list(dict.fromkeys(title[0].lower() + title[1:] for title in titles))


def alarms(con: duckdb.DuckDBPyConnection, table: str) -> list[Alarm]:
    """The alarms in a table of findings, the most serious first."""
    columns = ", ".join(field.name for field in fields(Finding))
    query = f"select {columns} from {table} where status in ('failed', 'accepted') order by check_name, finding_key"
    findings = [Finding(*row) for row in con.execute(query).fetchall()]
    findings.sort(key=lambda one: (SEVERITIES.index(one.level), -one.size))
    by_check: dict[tuple[str, str], list[Finding]] = defaultdict(list)
    by_cause: dict[str, list[Finding]] = defaultdict(list)
    for finding in findings:
        if finding.follows_from:
            by_cause[finding.follows_from].append(finding)
        else:
            by_check[finding.status, finding.check_name].append(finding)
    found = [
        Alarm(group, [one for cause in group for one in by_cause[cause.finding_key]]) for group in by_check.values()
    ]
    return sorted(
        found,
        key=lambda alarm: (SEVERITIES.index(alarm.severity), alarm.is_accepted, alarm.first.check_name),
    )


def finding_lines(con: duckdb.DuckDBPyConnection, table: str, severities: tuple[str, ...]) -> list[str]:
    """The alarms of these severities, for the terminal."""
    return [entry(alarm) for alarm in alarms(con, table) if alarm.severity in severities]


def entry(alarm: Alarm, is_published: bool = False) -> str:
    """One alarm, for the terminal. Only a run that `is_published` can be asked what-if."""
    first = alarm.first
    lines = _notice_lines(alarm) if first.suite == "notices" else _check_lines(alarm)
    if is_published and not alarm.is_accepted:
        if first.what_if and round(first.effect_t or 0):
            lines.append(f"To see the TAC without it: {first.what_if}")
        if first.undoing_what_if:
            lines.append(f"To see the TAC with that factor undone: {first.undoing_what_if}")
    if again := [one.name_to_accept for one in (*alarm.findings, *alarm.consequences) if one.is_raised_again]:
        lines.append(
            "An earlier acceptance does not cover this, because it is new or worse. To accept it as it is now, use: "
            f"{listing(again, _NAMES_SHOWN)}"
        )
    label = "Accepted" if alarm.is_accepted else alarm.severity.capitalize()
    return f"{label}: " + "\n  ".join(lines)


def _notice_lines(alarm: Alarm) -> list[str]:
    """The reader's notices of one kind can each need a different answer, so the first few are all shown."""
    lines = [
        one.message if alarm.is_accepted or alarm.severity == "note" else f"{one.message} [{one.name_to_accept}]"
        for one in alarm.findings[:_NOTICES_SHOWN]
    ]
    if (more := len(alarm.findings) - len(lines)) > 0:
        lines.append(f"The table data_quality has {more:,} more like this.")
    return lines


def _check_lines(alarm: Alarm) -> list[str]:
    first, *others = alarm.findings
    line = first.message
    if first.acceptance_reason:
        line += f" Reason: {first.acceptance_reason}"
    elif alarm.severity != "note" and not alarm.is_accepted:
        line += f" [{first.name_to_accept}]"
    if len(others) > _PLACES_SHOWN:
        line += f" The table data_quality has {len(others):,} more like this."
    elif others:
        places = "; ".join(str(one.place) for one in others)
        line += f" Also found in: {places}."
    lines = [line]
    if alarm.consequences:
        explained = "; ".join(alarm.consequence_titles)
        lines.append(f"This probably also explains: {explained}.")
    return lines
