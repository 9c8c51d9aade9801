"""The rows of a report's section on data quality."""

from collections import defaultdict
from collections.abc import Collection
from typing import Any

import duckdb

from hake_omp.quality.findings import Finding, alarms
from hake_omp.report.disclosure import REASON_WITHHELD, vessel_codes, without_codes_in
from hake_omp.wording import year_spans

_FINDINGS_SHOWN = 3


def quality_rows(con: duckdb.DuckDBPyConnection, thin_years: Collection[int]) -> list[dict[str, Any]]:
    """One row for each alarm that stands. `thin_years` have too few vessels for their logbook figures to be shown."""
    return [
        {
            "check_name": alarm.first.check_name,
            "title": alarm.first.title,
            "severity": alarm.severity,
            "findings": len(alarm.findings),
            "texts": _texts(alarm.findings[:_FINDINGS_SHOWN], thin_years),
            "not_shown": max(0, len(alarm.findings) - _FINDINGS_SHOWN),
            "consequences": alarm.consequence_titles,
        }
        for alarm in alarms(con, "data_quality")
        if not alarm.is_accepted
    ]


def acceptance_rows(con: duckdb.DuckDBPyConnection, thin_years: Collection[int]) -> list[dict[str, Any]]:
    """One row for each reason that was given for accepting the findings of a check."""
    codes = vessel_codes(con)
    groups: dict[tuple[str, str | None, str | None], list[Finding]] = defaultdict(list)
    for alarm in (alarm for alarm in alarms(con, "data_quality") if alarm.is_accepted):
        for one in (*alarm.findings, *alarm.consequences):
            reason = one.acceptance_reason and without_codes_in(one.acceptance_reason, codes)
            groups[one.check_name, REASON_WITHHELD if reason and one.names_vessel else reason, one.accepted_by].append(
                one
            )
    return [
        {
            "title": findings[0].title,
            "texts": [found_text(one, thin_years) for one in findings[:_FINDINGS_SHOWN]],
            "not_shown": max(0, len(findings) - _FINDINGS_SHOWN),
            "reason": reason,
            "accepted_by": accepted_by,
        }
        for (_, reason, accepted_by), findings in groups.items()
    ]


def _texts(findings: list[Finding], thin_years: Collection[int]) -> list[str]:
    """What each finding says. Advice that they all share is given once, at the end."""
    if len({one.detail for one in findings}) == 1 and findings[0].description:
        return [*(found_text(one, thin_years) for one in findings), findings[0].detail]
    return [f"{found_text(one, thin_years)} {one.detail}" if one.description else one.detail for one in findings]


def found_text(finding: Finding, thin_years: Collection[int]) -> str:
    """Where and what. The report is for circulation, so it gives no figure that rests on one or two vessels."""
    years = finding.years or []
    in_years = f", in {year_spans(years)}" if years else ""
    if finding.description is None:
        return finding.detail
    if finding.names_vessel:
        count, records = len(finding.vessel_codes or [None]), finding.records
        amount = "The records" if records is None else "One record" if records == 1 else f"{records:,} records"
        return f"{amount.replace(',', ' ')} of {'one vessel' if count == 1 else f'{count} vessels'}{in_years}."
    if finding.table_name in ("drags", "landings") and any(year in thin_years for year in years):
        return f"The logbooks{in_years}."
    return f"{finding.place}: {finding.description}"
