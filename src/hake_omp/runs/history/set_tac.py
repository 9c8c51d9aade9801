"""What follows for a run if the TAC that was set is not its advice: next year starts from that TAC."""

from contextlib import suppress

from hake_omp.lib.dbt_files.bundle import Tables
from hake_omp.lib.errors import UserError
from hake_omp.lib.wording import tonnes
from hake_omp.report.adoption_note import outlook_of, with_adoption_note, with_outlook
from hake_omp.review.tac.next_year import outlook
from hake_omp.runs.history.in_force import InForce
from hake_omp.runs.history.runs import KeptRun
from hake_omp.runs.history.tac_basis import basis_of
from hake_omp.runs.results.output_folder import REPORT


def adoption_note(found: InForce, run_id: str) -> str:
    """What a run's report says, given what stands for its year."""
    if found.adoption is None:
        return found.doubt or "This run has not been adopted. It is advice, not yet a decision."
    return f"This is {'the' if found.adoption.run_id == run_id else 'not the'} adopted run. {found.adoption.sentence}"


def as_adopted(page: bytes, run: KeptRun, found: InForce) -> bytes:
    """The run's report, with its note and its outlook as the adoption in force makes them."""
    page = with_adoption_note(page, adoption_note(found, run.run_id))
    if not outlook_of(page):
        return page
    try:
        if (set_t := _other_tac(run, found)) is None:
            return with_outlook(page, outlook_of(run.read(REPORT)))
        from hake_omp.report.outlook import outlook_section

        return with_outlook(page, outlook_section(_outlook(run, set_t), set_t, True, run.is_demo).encode())
    except UserError:
        return with_outlook(page, b'<h2 id="next">Next year</h2>\n<p>The outlook could not be drawn again.</p>\n')


def set_tac_lines(run: KeptRun, found: InForce) -> list[str]:
    """What `explain` says before the calculation."""
    lines = [adoption_note(found, run.run_id)] if found.adoption else []
    if (set_t := _other_tac(run, found)) is not None:
        lines.append(f"Next year starts from the {tonnes(set_t)} that was set, and not from the advice below.")
        with suppress(UserError):
            for row in _outlook(run, set_t)["next_year"].query("varied == 'both' and ratio == 1")[:1].itertuples():
                lines.append(
                    f"If every index repeats its latest value, the TAC for {row.tac_year} is {tonnes(row.tac_t)}."
                )
    return [*lines, ""] if lines else []


def _other_tac(run: KeptRun, found: InForce) -> float | None:
    one = found.adoption
    return one.tac_t if one and one.run_id == run.run_id and one.tac_t != one.recommended_t else None


def _outlook(run: KeptRun, set_t: float) -> Tables:
    return outlook(basis_of(run).case(), set_t)
