"""The commands on past runs: `runs`, `adopt`, `compare`, `verify` and `rerun`."""

import sys
from pathlib import Path
from typing import TYPE_CHECKING

import click

from hake_omp.cli.dbt_runner import build_quietly
from hake_omp.cli.options import FOLDER, output_option
from hake_omp.errors import UserError
from hake_omp.wording import tonnes

if TYPE_CHECKING:
    from hake_omp.history.runs import KeptRun
    from hake_omp.results.output_folder import Output

_RUN_HELP = "RUN is a run's number, or a TAC year for the run that was adopted for that year."
_FILES_NAMED = 40
_csv_option = click.option("--csv", "as_csv", is_flag=True, help="Print the table as CSV.")


def settled_output(folder: Path) -> "Output":
    """The output folder, after finishing any publication that was stopped halfway."""
    from hake_omp.refresh.publish import finish_if_abandoned
    from hake_omp.results.output_folder import Output

    output = Output(folder)
    if not (output.history.is_dir() or output.status.is_file()):
        raise UserError(f"{folder} has no history of runs. Name the output folder with --output.")
    finish_if_abandoned(output)
    return output


def run_cautions(*runs: "KeptRun") -> list[str]:
    """What a reader must be told before any number from these runs."""
    from hake_omp.history.seals import faults_of_seal
    from hake_omp.results.published import SIMULATED

    lines = [f"{SIMULATED}."] if any(run.is_demo for run in runs) else []
    for run in dict.fromkeys(runs):
        if not run.is_sealed:
            lines.append(f"Run {run.number} is unsealed: it was made before release 1.2.")
        elif any(faults_of_seal(run.folder, run.run_id)):
            lines.append(f"CAUTION: the record of run {run.number} has changed. Run `hake-omp verify`.")
    return lines


@click.command()
@output_option
@_csv_option
def runs(output: Path, as_csv: bool) -> None:
    """List every published run, and say which were adopted."""
    from hake_omp.history.listing import run_lines, run_table
    from hake_omp.results.exports import write_csv

    place = settled_output(output)
    if as_csv:
        write_csv(run_table(place), sys.stdout)
    else:
        click.echo("\n".join(run_lines(place)))


@click.command(epilog=_RUN_HELP)
@click.argument("run")
@output_option
@click.option("--tac", type=float, help="The TAC that was set, in tonnes, if it was not the recommended one.")
@click.option("--by", metavar="NAME", help="Who adopted it.")
@click.option("--reference", metavar="TEXT", help="The minute, letter or notice that records the decision.")
def adopt(run: str, output: Path, tac: float | None, by: str | None, reference: str | None) -> None:
    """Record that a run was adopted. A later adoption for the same year replaces it, but erases nothing."""
    from hake_omp.history import adoptions

    place = settled_output(output)
    with place.locked():
        chosen = adoptions.find_run(place, run)
        earlier = adoptions.in_force(place, chosen.is_demo).get(chosen.tac_year or 0)
        adoption = adoptions.adopt(place, chosen, tac, by, reference)
    click.echo("\n".join([*run_cautions(chosen), adoption.sentence]))
    if earlier:
        click.echo(f"This replaces an earlier adoption, which is kept: {earlier.sentence}")
    click.echo(f"The record is in {place.adoptions / adoption.adoption_id}.")


@click.command(epilog=_RUN_HELP)
@click.argument("first", metavar="RUN")
@click.argument("second", metavar="RUN")
@output_option
@_csv_option
def compare(first: str, second: str, output: Path, as_csv: bool) -> None:
    """Split the difference between two runs' TACs by cause."""
    from hake_omp.history.adoptions import find_run
    from hake_omp.history.bridge import bridge
    from hake_omp.history.decision import decision_of
    from hake_omp.history.listing import step_lines
    from hake_omp.report.change_words import change_sentence
    from hake_omp.results.exports import write_csv

    place = settled_output(output)
    old, new = find_run(place, first), find_run(place, second)
    if old.is_demo != new.is_demo:
        raise UserError("One of these runs is simulated and the other is real. They are never compared.")
    steps = bridge(decision_of(old), decision_of(new))
    for caution in run_cautions(old, new):
        click.echo(caution, err=as_csv)
    if as_csv:
        write_csv(steps.drop(columns="position").assign(is_demo=new.is_demo), sys.stdout)
        return
    names = [f"Run {run.number} (for {run.tac_year})" for run in (old, new)]
    click.echo(change_sentence(names[0], old.recommendation["tac_t"], names[1], steps))
    click.echo("\n".join(["", *step_lines(steps)]))


@click.command(epilog=_RUN_HELP)
@click.argument("run", required=False)
@output_option
def verify(run: str | None, output: Path) -> None:
    """Check every kept file and every link between runs. Exit with 1 if a file is altered, missing or added."""
    from hake_omp.history.adoptions import find_run
    from hake_omp.history.verification import Verification

    place = settled_output(output)
    verification = Verification(place, find_run(place, run) if run else None)
    faults = verification.faults()
    if faults:
        click.echo("\n".join(["FAILED. The kept files are not as they were written.", *faults]))
        raise SystemExit(1)
    verdict = "PASSED. No sealed file is altered, missing or added." if verification.runs else "There are no runs yet."
    click.echo("\n".join([*verification.summary(), verdict]))


@click.command(epilog=_RUN_HELP)
@click.argument("run")
@output_option
@click.option("--to", "target", type=FOLDER, required=True, help="A new output folder for the rerun.")
def rerun(run: str, output: Path, target: Path) -> None:
    """Build a past run again from the archive. Exit with 1 if its TAC or an index differs."""
    from hake_omp.history.adoptions import find_run
    from hake_omp.history.restoring import restore_code, restore_run, result_differences
    from hake_omp.history.runs import kept_runs
    from hake_omp.results.output_folder import Output

    place = settled_output(output)
    original = find_run(place, run)
    _require_new_folder(target, place)
    restored = restore_run(place, original, target.resolve() / "restored")
    has_code = restore_code(place, original, target / "restored" / "code")
    failure = build_quietly(restored.input_folder, target, restored.settings, restored.project)
    if failure:
        differences = ["The rerun could not be built.", failure]
    else:
        differences = list(result_differences(original, kept_runs(Output(target))[-1]))
    lines = run_cautions(original)
    if differences:
        lines += [f"DIFFERENT. The rerun does not repeat run {original.number}.", *differences]
    else:
        tac = f"its TAC of {tonnes(original.recommendation['tac_t'])} and " if original.recommendation else ""
        lines.append(f"SAME. The rerun of run {original.number} gives {tac}all its indices.")
    lines += [*restored.notes, *_software_lines(original)]
    if has_code:
        lines.append(f"The run's own code is in {target / 'restored' / 'code'}. It was not run.")
    lines.append(f"The rerun is in {target}. It holds the inputs, so it is as confidential as they are.")
    click.echo("\n".join(lines))
    if differences:
        raise SystemExit(1)


def _software_lines(run: "KeptRun") -> list[str]:
    from hake_omp.dbt_files.project import project_dir
    from hake_omp.history.code import code_changes, code_hashes, installed_software
    from hake_omp.history.differences import version_changes
    from hake_omp.history.setup import code_of

    code = code_of(run)
    changes = version_changes(run.manifest["software"], installed_software())
    changes += code_changes(code, code_hashes(project_dir()), _FILES_NAMED)
    if code is None:
        changes.append("The run did not record its code, so its files cannot be compared with today's.")
    return changes or ["The code and the versions of the main libraries are the same."]


def _require_new_folder(target: Path, output: "Output") -> None:
    if target.is_dir() and any(target.iterdir()):
        raise UserError(f"{target} is not empty. Name a new folder, so that nothing is overwritten or mixed.")
    for kept in (output.history, output.archive, output.adoptions):
        if target.resolve().is_relative_to(kept.resolve()):
            raise UserError(f"Nothing may be added to {kept}. Name a folder outside it.")
