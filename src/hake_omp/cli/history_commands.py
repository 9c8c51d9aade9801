"""The commands on past runs: `runs`, `adopt`, `compare`, `verify`, `repair` and `rerun`."""

import shutil
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import TYPE_CHECKING

import click

from hake_omp.cli.dbt_runner import build_quietly
from hake_omp.cli.options import FOLDER, RUN_HELP, csv_option, output_option
from hake_omp.cli.reading import open_ledger, print_csv, require_outside_the_record, run_cautions
from hake_omp.lib.console import with_output
from hake_omp.lib.errors import UserError
from hake_omp.lib.wording import tonnes

if TYPE_CHECKING:
    from hake_omp.runs.history.reopening import OpenRun
    from hake_omp.runs.history.restoring import Restored
    from hake_omp.runs.history.runs import KeptRun
    from hake_omp.runs.results.output_folder import Output

_FILES_NAMED = 40
_by_option = click.option("--by", metavar="NAME", help="Who decided it.")


@click.command()
@output_option
@csv_option
def runs(output: Path, as_csv: bool) -> None:
    """List every published run, and say which were adopted."""
    from hake_omp.runs.history.listing import history_cautions, run_lines, run_table

    ledger = open_ledger(output)
    for caution in history_cautions(ledger):
        click.echo(caution, err=as_csv)
    if as_csv:
        print_csv(run_table(ledger))
    else:
        click.echo("\n".join(run_lines(ledger)))


@click.command(epilog=RUN_HELP)
@click.argument("run")
@output_option
@click.option("--tac", type=float, help="The TAC that was set, in tonnes, if it was not the recommended one.")
@_by_option
@click.option("--reference", metavar="TEXT", help="The minute, letter or notice that records the decision.")
def adopt(run: str, output: Path, tac: float | None, by: str | None, reference: str | None) -> None:
    """Record that a run was adopted. A later adoption for the same year replaces it, but erases nothing."""
    from hake_omp.runs.history import adoptions
    from hake_omp.runs.history.in_force import find_run, in_force
    from hake_omp.runs.history.ledger import Ledger
    from hake_omp.runs.history.top_files import update_top_files

    place = open_ledger(output).output
    with place.locked():
        ledger = Ledger(place)
        chosen = find_run(ledger, run)
        adoption = adoptions.adopt(ledger, chosen, tac, by, reference)
        notes = update_top_files(place)
    click.echo("\n".join([*run_cautions(ledger, chosen), adoption.sentence]))
    earlier = in_force(ledger, adoption.tac_year, adoption.is_demo)
    if earlier.adoption:
        click.echo(f"This replaces an earlier adoption, which is kept: {earlier.sentence}")
    elif earlier.doubt:
        click.echo(f"This settles which run is adopted for {adoption.tac_year}.")
    click.echo("\n".join([f"The record is in {place.root / adoption.place}.", *notes]))


@click.command()
@output_option
@click.option("--reason", metavar="TEXT", required=True, help="What happened, and what was done about it.")
@_by_option
@click.option(
    "--adoption",
    "chosen",
    metavar="NAME",
    multiple=True,
    help="The adoption that stands for a year in doubt: its name, or its run's. Can be repeated.",
)
def repair(output: Path, reason: str, by: str | None, chosen: tuple[str, ...]) -> None:
    """Record that a loss, a damaged file or a fork in the history is known. It erases nothing."""
    from hake_omp.runs.history import adoptions
    from hake_omp.runs.history.in_force import are_all_simulated, in_force_by_year
    from hake_omp.runs.history.ledger import Ledger
    from hake_omp.runs.history.top_files import update_top_files
    from hake_omp.runs.history.verification import Verification, fault_lines

    place = open_ledger(output).output
    with place.locked():
        ledger = Ledger(place)
        faults = Verification(ledger).new_faults
        record = adoptions.repair(ledger, faults, reason, by, chosen)
        notes = update_top_files(place)
    lines = ["These faults are now on record:", *(f"  {text}" for text in fault_lines(faults))] if faults else []
    for year, found in in_force_by_year(Ledger(place), are_all_simulated(ledger)).items():
        if found.doubt:
            choice = with_output("`hake-omp repair --reason TEXT --adoption NAME`", output)
            lines.append(f"{found.doubt} Choose one with {choice}, or adopt a run again.")
        elif year in record.standing.values():
            lines.append(f"This adoption stands: {found.sentence}")
    click.echo("\n".join([*lines, f"The record is in {place.root / record.place}. Nothing was erased.", *notes]))


@click.command(epilog=RUN_HELP)
@click.argument("first", metavar="RUN")
@click.argument("second", metavar="RUN")
@output_option
@click.option("--rows", is_flag=True, help="List the input rows that differ instead. They are confidential.")
@csv_option
def compare(first: str, second: str, output: Path, rows: bool, as_csv: bool) -> None:
    """Split the difference between two runs' TACs by cause."""
    from hake_omp.report.change_words import change_sentence
    from hake_omp.runs.history import row_changes
    from hake_omp.runs.history.bridge import bridge_runs
    from hake_omp.runs.history.in_force import find_run
    from hake_omp.runs.history.listing import step_lines
    from hake_omp.runs.history.reopening import OpenRun

    ledger = open_ledger(output)
    old, new = find_run(ledger, first), find_run(ledger, second)
    if old.is_demo != new.is_demo:
        raise UserError("One of these runs is simulated and the other is real. They are never compared.")
    opened = OpenRun(old), OpenRun(new)
    if rows:
        changes = row_changes.between_runs(*opened)
        for caution in run_cautions(ledger, old, new):
            click.echo(caution, err=as_csv)
        if as_csv:
            print_csv(changes[row_changes.COLUMNS])
        else:
            click.echo("\n".join(row_changes.row_lines(changes)))
        return
    steps = bridge_runs(*opened)
    later_stops = dict.fromkeys(line for run in opened for line in run.caution_lines())
    for caution in (*run_cautions(ledger, old, new), *later_stops):
        click.echo(caution, err=as_csv)
    if as_csv:
        print_csv(
            steps.drop(columns=["position", "is_separated"]).assign(
                is_demo=new.is_demo, is_separated=steps.is_separated
            )
        )
        return
    names = [f"Run {run.number} (for {run.tac_year})" for run in (old, new)]
    click.echo(change_sentence(names[0], old.recommendation["tac_t"], names[1], steps))
    click.echo("\n".join(["", *step_lines(steps)]))


@click.command(epilog=RUN_HELP)
@click.argument("run", required=False)
@output_option
def verify(run: str | None, output: Path) -> None:
    """Check every kept file and every link between runs. Exit with 1 if there is a fault that no repair records."""
    from hake_omp.runs.history.in_force import find_run
    from hake_omp.runs.history.verification import Verification

    ledger = open_ledger(output)
    verification = Verification(ledger, find_run(ledger, run) if run else None)
    click.echo(with_output("\n".join(verification.lines()), output))
    if verification.new_faults:
        raise SystemExit(1)


@click.command(epilog=RUN_HELP)
@click.argument("run")
@output_option
@click.option("--to", "target", type=FOLDER, required=True, help="A new output folder for the rerun.")
def rerun(run: str, output: Path, target: Path) -> None:
    """Build a past run again from the archive. Exit with 1 if its TAC or an index differs."""
    from hake_omp.runs.history.in_force import find_run
    from hake_omp.runs.history.ledger import kept_runs
    from hake_omp.runs.history.reopening import OpenRun
    from hake_omp.runs.history.restoring import restore_code, restore_run, result_differences
    from hake_omp.runs.results.output_folder import Output

    ledger = open_ledger(output)
    place, original = ledger.output, find_run(ledger, run)
    _require_new_folder(target, place)
    with _left_as_it_was_if_refused(target):
        restored = restore_run(place, original, target.resolve() / "restored")
        about_code = restore_code(place, original, target / "restored" / "code")
        opened = OpenRun(original)
    failure = _build_again(opened, restored, target)
    if failure:
        differences = ["The rerun could not be built.", failure]
    else:
        differences = list(result_differences(original, kept_runs(Output(target))[-1]))
    lines = run_cautions(ledger, original)
    if differences:
        lines += [f"DIFFERENT. The rerun does not repeat run {original.number}.", *differences]
    else:
        tac = f"its TAC of {tonnes(original.recommendation['tac_t'])} and " if original.recommendation else ""
        lines.append(f"SAME. The rerun of run {original.number} gives {tac}all its indices.")
    lines += [*([] if failure else opened.caution_lines()), *restored.notes, *_software_lines(original), *about_code]
    lines.append(f"The rerun is in {target}. It holds the inputs, so it is as confidential as they are.")
    click.echo("\n".join(lines))
    if differences:
        raise SystemExit(1)


@contextmanager
def _left_as_it_was_if_refused(target: Path) -> Iterator[None]:
    """The folder is empty or absent, so all that is in it after a failure is ours."""
    made = target / "restored" if target.exists() else target
    try:
        yield
    except BaseException:
        shutil.rmtree(made, ignore_errors=True)
        raise


def _build_again(run: "OpenRun", restored: "Restored", target: Path) -> str | None:
    """Returns why it failed, if it did. The new folder has no history, so each error is accepted by its full name."""
    try:
        accepted = [*restored.settings["accepted_checks"], *(stop.full_name for stop in run.today.stops)]
    except UserError as error:
        return str(error)
    settings = restored.settings | {"accepted_checks": list(dict.fromkeys(accepted))}
    return build_quietly(restored.input_folder, target, settings, restored.project)


def _software_lines(run: "KeptRun") -> list[str]:
    from hake_omp.lib.dbt_files.project import project_dir
    from hake_omp.runs.history.code import code_changes, code_hashes, installed_software
    from hake_omp.runs.history.differences import version_changes
    from hake_omp.runs.history.setup import code_of

    code = code_of(run)
    changes = version_changes(run.manifest["software"], installed_software())
    changes += code_changes(code, code_hashes(project_dir()), _FILES_NAMED)
    if code is None:
        changes.append("The run did not record its code, so its files cannot be compared with today's.")
    return changes or ["The code and the versions of the main libraries are the same."]


def _require_new_folder(target: Path, output: "Output") -> None:
    if target.is_dir() and any(target.iterdir()):
        raise UserError(f"{target} is not empty. Name a new folder, so that nothing is overwritten or mixed.")
    require_outside_the_record(target, output)
