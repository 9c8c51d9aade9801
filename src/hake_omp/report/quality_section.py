"""The rows of a report's section on data quality."""

from collections import defaultdict
from typing import Any

import duckdb

from hake_omp.calculation.findings import Finding, alarms

_FINDINGS_SHOWN = 3


def quality_rows(con: duckdb.DuckDBPyConnection) -> list[dict[str, Any]]:
    """One row for each alarm that stands."""
    return [
        {
            "check_name": alarm.first.check_name,
            "title": alarm.first.title,
            "severity": alarm.severity,
            "findings": len(alarm.findings),
            "texts": _texts(alarm.findings[:_FINDINGS_SHOWN]),
            "not_shown": max(0, len(alarm.findings) - _FINDINGS_SHOWN),
            "consequences": alarm.consequence_titles,
        }
        for alarm in alarms(con, "data_quality")
        if not alarm.is_accepted
    ]


def acceptance_rows(con: duckdb.DuckDBPyConnection) -> list[dict[str, Any]]:
    """One row for each reason that was given for accepting the findings of a check."""
    groups: dict[tuple[str, str | None, str | None], list[Finding]] = defaultdict(list)
    for alarm in (alarm for alarm in alarms(con, "data_quality") if alarm.is_accepted):
        for one in (*alarm.findings, *alarm.consequences):
            groups[one.check_name, one.acceptance_reason, one.accepted_by].append(one)
    return [
        {
            "title": findings[0].title,
            "texts": [found_text(one) for one in findings[:_FINDINGS_SHOWN]],
            "not_shown": max(0, len(findings) - _FINDINGS_SHOWN),
            "reason": reason,
            "accepted_by": accepted_by,
        }
        for (_, reason, accepted_by), findings in groups.items()
    ]


def _texts(findings: list[Finding]) -> list[str]:
    """What each finding says. Advice that they all share is given once, at the end."""
    if len({one.detail for one in findings}) == 1 and findings[0].description:
        return [*(found_text(one) for one in findings), findings[0].detail]
    return [f"{found_text(one)} {one.detail}" if one.description else one.detail for one in findings]


def found_text(finding: Finding) -> str:
    """Where and what."""
    if finding.description is None:
        return finding.detail
    return f"{finding.place}: {finding.description}" if finding.place else finding.description
