"""The rows of a report's section on data quality."""

from collections.abc import Collection
from typing import Any

import duckdb

from hake_omp.quality.findings import Finding, alarms

_FINDINGS_SHOWN = 3


def quality_rows(con: duckdb.DuckDBPyConnection, thin_years: Collection[int]) -> list[dict[str, Any]]:
    """One row for each alarm. `thin_years` have too few vessels for their logbook figures to be shown."""
    return [
        {
            "check_name": alarm.first.check_name,
            "title": alarm.first.title,
            "severity": alarm.severity,
            "status": alarm.first.status,
            "findings": len(alarm.findings),
            "texts": _texts(alarm.findings[:_FINDINGS_SHOWN], thin_years),
            "not_shown": max(0, len(alarm.findings) - _FINDINGS_SHOWN),
            "consequences": alarm.consequence_titles,
        }
        for alarm in alarms(con, "data_quality")
    ]


def _texts(findings: list[Finding], thin_years: Collection[int]) -> list[str]:
    """What each finding says. Advice that they all share is given once, at the end."""
    if len({one.detail for one in findings}) == 1 and findings[0].description:
        return [*(_found(one, thin_years) for one in findings), findings[0].detail]
    return [f"{_found(one, thin_years)} {one.detail}" if one.description else one.detail for one in findings]


def _found(finding: Finding, thin_years: Collection[int]) -> str:
    """Where and what. The report is for circulation, so it gives no figure that rests on one or two vessels."""
    years = finding.years or []
    in_years = f", in {', '.join(map(str, years))}" if years else ""
    if finding.names_vessel:
        return f"The records of one vessel{in_years}."
    if finding.table_name in ("drags", "landings") and any(year in thin_years for year in years):
        return f"The logbooks{in_years}."
    return f"{finding.place}: {finding.description}"
