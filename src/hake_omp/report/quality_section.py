"""The rows of a report's section on data quality."""

import re
from collections import defaultdict
from collections.abc import Collection
from typing import Any

import duckdb

from hake_omp.calculation.findings import Finding, alarms

_FINDINGS_SHOWN = 3
# The terminal names the column, so that its cell can be found. A working group needs the quantity.
_QUANTITIES = {
    "cpue_kg_per_min": "the CPUE",
    "biomass_t": "the biomass",
    "calibrated_biomass_t": "the calibrated biomass",
    "se_t": "the standard error",
    "hake_kg": "the hake catch in kg",
    "effort_min": "the effort in minutes",
}


def quality_rows(con: duckdb.DuckDBPyConnection, promised: Collection[str | None]) -> list[dict[str, Any]]:
    """One row for each alarm that stands. It shows its first findings, and any whose key the first page `promised`."""
    table = []
    for alarm in (alarm for alarm in alarms(con, "data_quality") if not alarm.is_accepted):
        findings = sorted(alarm.findings, key=lambda one: one.finding_key not in promised)
        shown = findings[: max(_FINDINGS_SHOWN, sum(one.finding_key in promised for one in findings))]
        table.append(
            {
                "anchor": anchor_of(alarm.first),
                "title": alarm.first.title,
                "severity": alarm.severity,
                "texts": _texts(shown),
                "not_shown": len(findings) - len(shown),
                "consequences": alarm.consequence_titles,
            }
        )
    return table


def anchor_of(finding: Finding) -> str:
    """That of its row."""
    return f"finding-{finding.check_name}"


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
    text = finding.description
    if finding.suite != "notices":
        text = re.sub(r"\w+", lambda word: _QUANTITIES.get(word[0], word[0]), text)
    return f"{finding.place}: {text}" if finding.place else text
