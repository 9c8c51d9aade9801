"""What `hake-omp check` prints."""

from hake_omp.calculation.findings import finding_lines
from hake_omp.calculation.gate import stop_lines
from hake_omp.calculation.recalculate import Recalculation
from hake_omp.review.checks.left_out import left_out_summary


def summarise_check(done: Recalculation, is_demo: bool, changed_rows: list[str]) -> list[str]:
    """The files that were read, the changed rows, what was left out, the notes and the warnings. Stops come last."""
    models = done.models
    files = models.con.execute("select source_file, rows_read, rows_rejected, read_as from raw.input_files").fetchall()
    lines = ["These are SIMULATED data."] if is_demo else []
    lines += [f"{name}: {rows:,} rows, {rejected:,} rejected ({form})" for name, rows, rejected, form in files]
    findings = "input_findings" if done.stops else "findings"
    passed, unassessed, warnings = (
        len(models.relation(findings).filter(condition))
        for condition in ("status = 'passed'", "status = 'not assessed'", "status = 'failed' and severity = 'warning'")
    )
    return [
        *lines,
        *changed_rows,
        *left_out_summary(models.table("left_out")),
        *finding_lines(models.con, findings, ("warning", "note")),
        *stop_lines(done.stops, done.acceptance),
        f"Checks passed: {passed}. Not assessed, for lack of data: {unassessed}. "
        f"Warnings: {warnings}. Errors: {len(done.stops)}.",
    ]
