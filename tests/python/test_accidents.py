"""What an office does to an output folder: merges, restores, edits, other programs' files, and locks."""

import errno
import io
import os
import shutil
import subprocess
import time
from pathlib import Path

import pandas as pd
import pytest
from memory_build import memory_build
from support import case, command, copy_of_output, hake_omp

from hake_omp.lib import files
from hake_omp.lib.errors import UserError
from hake_omp.runs.build.publish import publish
from hake_omp.runs.history.ledger import kept_runs
from hake_omp.runs.history.restoring import restore_run
from hake_omp.runs.history.seals import seal
from hake_omp.runs.results.output_folder import Output
from verification.chain import Chain

NEXT_YEAR = "years/tac_2011"
OTHER_TAC = "tac_in_force_differs:2010:140800:135000"


@pytest.fixture
def office(kept):
    """tac_2010 is run 1, adopted last with --tac 135000. tac_2011 is run 2."""
    assert command("adopt", 1, "--tac", 135_000, "--output", kept).exit_code == 0
    return kept


def on(output, *arguments):
    return command(*arguments, "--output", output)


def runs(output):
    return pd.read_csv(io.StringIO(on(output, "runs", "--csv").stdout))


def record(output, number):
    return next((output / "history").glob(f"{number:04d}_*Z"))


def last_adoption(output):
    return max((output / "adoptions").iterdir())


def warned(output):
    """What next year's build finds about the past, by check. Only a TAC in force that was not adopted stops it."""
    chain = Chain(case(NEXT_YEAR), past=output)
    found = chain.table("findings", "suite = 'notices' and status = 'failed' and severity != 'note'")
    assert set(found.check_name[found.severity == "error"]) <= {"tac_in_force_differs"}
    assert chain.row("tac_recommendation").tac_t == 154_880
    return dict(zip(found.check_name, found.message, strict=True))


def replace_in(path, old, new):
    assert old in path.read_text()
    path.write_text(path.read_text().replace(old, new))


def test_a_whole_folder_is_asked_only_about_the_tac_in_force(office):
    assert list(warned(office)) == ["tac_in_force_differs"]


def test_two_copies_merged_are_a_fork_until_a_repair_chooses(first_year, two_years, tmp_path):
    mine, theirs = (
        copy_of_output(two_years.output, tmp_path / "mine"),
        copy_of_output(first_year.output, tmp_path / "theirs"),
    )
    shutil.copytree(mine / "adoptions", theirs / "adoptions")
    memory_build(case(NEXT_YEAR), theirs).succeeded()
    names = [record(folder, 2).name for folder in (mine, theirs)]
    for folder, tac in ((mine, 150_000), (theirs, 151_000)):
        time.sleep(1)
        on(folder, "adopt", 2, "--tac", tac)
    shutil.copytree(theirs, mine, dirs_exist_ok=True, ignore=shutil.ignore_patterns(".work"))

    checked = on(mine, "verify")
    assert (checked.exit_code, [name in checked.stdout for name in names]) == (1, [True, True])
    for asked in (2, 2011):
        refused = on(mine, "explain", "--run", asked)
        assert (refused.exit_code, [name in refused.stderr for name in names]) == (1, [True, True])
    assert on(mine, "explain", "--run", names[0]).exit_code == 0
    assert runs(mine).query("run == 2")[["state", "is_adopted"]].isna().sum().tolist() == [0, 2]

    assert on(mine, "repair", "--reason", "Two laptops").exit_code == 0
    assert (on(mine, "verify").exit_code, on(mine, "explain", "--run", 2011).exit_code) == (0, 1)
    assert on(mine, "repair", "--reason", "Minute 9", "--adoption", names[0]).exit_code == 0
    assert runs(mine).query("run == 2").set_index("run_id").adopted_tac_t.dropna().to_dict() == {names[0]: 150_000}
    checked = on(mine, "verify")
    assert (checked.exit_code, "Two laptops" in checked.stdout, names[1] in checked.stdout) == (0, True, True)


def test_a_build_after_an_old_backup_keeps_the_lost_run_on_record(office, first_year):
    lost, report = record(office, 2).name, (office / "report.html").read_bytes()
    for name in ("history", "archive"):
        shutil.rmtree(office / name)
        shutil.copytree(first_year.output / name, office / name)
    # Nobody has edited the report at the top. It is that of the lost run.
    checked = on(office, "verify")
    assert (checked.exit_code, "report.html" in checked.stdout) == (1, False)
    build = memory_build(case(NEXT_YEAR), office, accepted_checks=OTHER_TAC).succeeded()
    assert build.row("run_info").run_id[:4] == "0003"
    first_page = (office / "report.html").read_text(encoding="utf-8").partition("</section>")[0]
    assert ("Run 2 is lost" in build.log, "Run 2 is lost" in first_page) == (True, True)
    assert (office / "history" / f"{lost}_reports" / "report.html").read_bytes() == report
    assert build.query("from run_info", f"hake_{lost}").run_id.item() == lost

    (office / "entries.json").unlink()
    assert (on(office, "verify").exit_code, list(runs(office).state)) == (1, ["whole", "missing", "whole"])
    assert on(office, "repair", "--reason", "The backup was old").exit_code == 0
    checked = on(office, "verify")
    assert (checked.exit_code, f"history/{lost} is missing" in checked.stdout) == (0, True)
    assert "damaged_history" not in warned(office)


@pytest.mark.parametrize("damage", ["edited", "emptied", "deleted", "edited and sealed again"])
def test_a_damaged_adoption_is_never_shown_or_passed_over(office, damage):
    folder = last_adoption(office)
    if damage == "deleted":
        shutil.rmtree(folder)
    elif damage == "emptied":
        (folder / "adoption.json").write_text("")
    else:
        replace_in(folder / "adoption.json", "135000", "140800")
    if damage.endswith("again"):
        (folder / "SHA256SUMS").unlink()
        seal(folder)
    found = warned(office)
    assert (list(found), "TAC in force for 2010" in found["damaged_history"]) == (["damaged_history"], True)
    listed = on(office, "runs")
    assert (listed.exit_code, "ADOPTED" in listed.stdout, f"adoptions/{folder.name}" in listed.stdout) == (
        0,
        False,
        True,
    )
    assert (runs(office).adopted_tac_t.isna().all(), on(office, "explain", "--run", 2010).exit_code) == (True, 1)
    assert on(office, "adopt", 2).exit_code == 0
    assert on(office, "adopt", 1, "--tac", 135_000).exit_code == 0
    assert list(runs(office).adopted_tac_t) == [135_000, 154_880]
    assert (on(office, "verify").exit_code, last_adoption(office).name[:4]) == (1, "0004")


def test_an_edited_tac_is_not_listed_explained_compared_or_adopted(office):
    replace_in(record(office, 2) / "tac_recommendation.csv", "154880", "164880")
    listed = runs(office).iloc[1]
    assert (listed.is_sealed, listed.state, pd.isna(listed.tac_t)) == (False, "damaged", True)
    assert "164" not in on(office, "runs").stdout.replace(record(office, 2).name, "").replace(
        record(office, 1).name, ""
    )
    for arguments in (["explain", "--run", 2], ["compare", 1, 2], ["adopt", 2]):
        refused = on(office, *arguments)
        assert (refused.exit_code, "tac_recommendation.csv was altered" in refused.stderr) == (1, True)


def test_an_old_index_that_was_saved_again_costs_only_its_comparison(office):
    index = record(office, 1) / "cpue_index.csv"
    index.write_text(index.read_text().replace(",", ";"))
    found = warned(office)
    assert set(found) == {"damaged_history", "tac_in_force_differs"}
    assert ("cpue_index.csv" in found["damaged_history"], "with run 1" in found["damaged_history"]) == (True, True)


def test_the_adoption_of_a_run_that_was_moved_away_is_still_used(office, tmp_path):
    shutil.move(record(office, 1), tmp_path)
    found = warned(office)
    assert ("Run 1 is lost" in found["damaged_history"], "135 000 t" in found["tac_in_force_differs"]) == (True, True)


def test_a_saved_workbook_refuses_nothing_that_does_not_rest_on_it(office, tmp_path):
    (record(office, 2) / "calculation.xlsx").write_text("saved again")
    adopted = on(office, "adopt", 2)
    assert (adopted.exit_code, "calculation.xlsx was altered" in adopted.stdout, on(office, "verify").exit_code) == (
        0,
        True,
        1,
    )
    again = command("rerun", 2011, "--output", office, "--to", tmp_path / "again")
    assert (again.exit_code, "SAME" in again.stdout, "calculation.xlsx" in again.stdout) == (0, True, True)


@pytest.mark.parametrize(
    "name",
    [
        *("@eaDir/report.html/SYNOINDEX_MEDIA_INFO", ".AppleDouble/report.html", ".ipynb_checkpoints/a-checkpoint.csv"),
        *(
            "report (conflicted copy 2027-01-05).html",
            "tables/tac_series - Copy.csv",
            "calculation-LAPTOP7.xlsx",
            "~$tables.xlsx",
        ),
    ],
)
def test_what_other_programs_leave_is_mentioned_and_harms_nothing(office, tmp_path, name):
    (left := record(office, 1) / name).parent.mkdir(parents=True, exist_ok=True)
    left.write_text("left")
    checked = on(office, "verify")
    assert (checked.exit_code, name in checked.stdout, runs(office).is_sealed.all()) == (0, True, True)
    assert restore_run(Output(office), kept_runs(Output(office))[0], tmp_path / "restored").input_folder.is_dir()


@pytest.mark.parametrize("has_attributes", [True, False])
def test_the_folder_survives_git_with_autocrlf(office, tmp_path, has_attributes):
    if not has_attributes:
        (office / ".gitattributes").unlink()
    git = ["git", "-c", "core.autocrlf=true", "-c", "user.name=A", "-c", "user.email=a@example.org"]
    for arguments in (["init"], ["add", "."], ["commit", "-m", "Results"], ["clone", ".", tmp_path / "clone"]):
        subprocess.run([*git, *arguments], cwd=office, check=True, capture_output=True)
    checked = on(tmp_path / "clone", "verify")
    whole = on(office, "verify").stdout.splitlines()
    extra = [line for line in checked.stdout.splitlines() if line not in whole]
    assert (checked.exit_code, ["core.autocrlf" in line for line in extra]) == (0, [] if has_attributes else [True])
    assert list(warned(tmp_path / "clone")) == ["tac_in_force_differs"]


@pytest.mark.parametrize("closed", ["archive", "adoptions", "history"])
def test_a_folder_that_may_not_be_read_is_called_that(office, monkeypatch, closed):
    """The tests may run as root, whom no permission stops."""
    listed = Path.iterdir

    def refusing(folder):
        if folder.name == closed:
            raise PermissionError(errno.EACCES, "Permission denied", str(folder))
        return listed(folder)

    monkeypatch.setattr(Path, "iterdir", refusing)
    checked = on(office, "verify")
    assert (checked.exit_code, f"{closed} could not be read" in checked.stdout) == (1, True)
    assert [word for word in ("altered", "missing", "lost") if word in checked.stdout] == []
    assert on(office, "repair", "--reason", "None").exit_code == 1
    if closed != "archive":
        assert "could not be read" in on(office, "explain", "--run", 2010).stderr


def test_an_empty_folder_in_the_history_takes_its_number_and_adopt_tells_the_truth(office):
    (office / "history" / "0003_20270101T000000Z").mkdir()
    assert (on(office, "adopt", 2).exit_code, list(runs(office).is_adopted[:2])) == (0, [True, True])
    assert "This is the adopted run" in (office / "report.html").read_text(encoding="utf-8")
    assert Chain(case(NEXT_YEAR), past=office).row("run_settings").run_id[:4] == "0004"


def test_a_repair_covers_only_what_it_saw(office):
    assert on(office, "repair", "--reason", "Nothing").exit_code == 1
    workbook = record(office, 1) / "calculation.xlsx"
    workbook.write_text("saved")
    assert [on(office, *arguments).exit_code for arguments in (["repair", "--reason", "Saved"], ["verify"])] == [0, 0]
    workbook.write_text("saved again")
    assert on(office, "verify").exit_code == 1
    workbook.write_text("saved")
    replace_in(next(office.glob("repairs/*/repair.json")), "Saved", "Other")
    assert (on(office, "verify").exit_code, "Other" in on(office, "verify").stdout) == (1, False)


class Lock:
    """Refuses to move one file or folder, as Windows does while another program has it open."""

    def __init__(self, monkeypatch):
        self.name, self.refusals, self.is_seen_early = None, 0, True
        replace = os.replace
        monkeypatch.setattr(files, "_SECONDS_TO_WAIT", 0.5)

        def refusing(source, target):
            is_test = Path(source) == Path(target)
            if Path(target).name == self.name and self.refusals and (self.is_seen_early or not is_test):
                self.refusals -= 1
                raise PermissionError(errno.EACCES, "In use", str(source), None, str(target))
            replace(source, target)

        monkeypatch.setattr(os, "replace", refusing)

    def hold(self, name, refusals=10**6, is_seen_early=True):
        self.name, self.refusals, self.is_seen_early = name, refusals, is_seen_early


@pytest.fixture
def lock(monkeypatch):
    return Lock(monkeypatch)


@pytest.fixture
def publishing(first_year, two_years, tmp_path):
    """The folder of 2010, and a function that publishes 2011 in it."""
    output = copy_of_output(first_year.output, tmp_path / "out")
    shutil.copytree(two_years.output / "adoptions", output / "adoptions")
    (output / ".work").mkdir()
    old = shutil.ignore_patterns(".work", "adoptions", "0001_*")
    return output, lambda: publish(
        Output(output), lambda new: shutil.copytree(two_years.output, new, ignore=old, dirs_exist_ok=True)
    )


def years_shown(output):
    in_database = int(on(output, "query", "select tac_year from tac_recommendation", "--csv").stdout.split()[-1])
    return in_database, pd.read_csv(output / "tables" / "tac_recommendation.csv").tac_year.item()


@pytest.mark.parametrize("name", ["calculation.xlsx", "tac_recommendation.csv", "hake.duckdb"])
def test_an_open_file_is_named_before_anything_is_replaced(publishing, lock, name):
    output, publish_2011 = publishing
    lock.hold(name)
    with pytest.raises(UserError, match=f"{name} is open in another program"):
        publish_2011()
    assert (years_shown(output), len(runs(output)), on(output, "verify").exit_code) == ((2010, 2010), 1, 0)


@pytest.mark.parametrize("name", ["outgoing", "hake.duckdb", "report.html"])
def test_a_scanner_is_waited_for(publishing, lock, name):
    output, publish_2011 = publishing
    lock.hold(name, refusals=3, is_seen_early=False)
    publish_2011()
    assert (years_shown(output), lock.refusals, on(output, "verify").exit_code) == ((2011, 2011), 0, 0)


def test_a_publication_that_stops_half_way_is_told_truly_and_then_finished(publishing, lock):
    output, publish_2011 = publishing
    lock.hold("tac_recommendation.csv", is_seen_early=False)
    with pytest.raises(UserError, match=r"tac_recommendation\.csv could not be replaced"):
        publish_2011()
    assert (years_shown(output), (output / "STATUS.txt").read_text()[:10]) == ((2011, 2010), "UNFINISHED")
    for arguments in (["runs"], ["verify"], ["explain"], ["query", "select 1"]):
        done = on(output, *arguments)
        assert (done.exit_code, "has the NEW results" in done.stderr, "are OLD results" in done.output) == (
            0,
            True,
            False,
        )
    lock.hold(None)
    assert (years_shown(output), (output / "STATUS.txt").read_text()[:9]) == ((2011, 2011), "PUBLISHED")


def test_an_adoption_is_recorded_even_if_the_report_is_open(office, lock):
    lock.hold("report.html")
    adopted = on(office, "adopt", 2)
    assert (adopted.exit_code, "report.html" in adopted.stdout, runs(office).is_adopted.all()) == (0, True, True)


@pytest.mark.long
@pytest.mark.parametrize("megabytes", [12, 24, 58])
def test_a_full_disk_is_one_line(tmp_path, megabytes):
    (disk := tmp_path / "disk").mkdir()
    mount = ["mount", "-t", "tmpfs", "-o", f"size={megabytes}m", "tmpfs", disk]
    if subprocess.run(mount, capture_output=True, check=False).returncode:
        pytest.skip("a small disk cannot be mounted here")
    try:
        done = hake_omp("build", "--input", case("worked/input"), "--output", disk / "out")
    finally:
        subprocess.run(["umount", disk], check=True)
    said = done.stdout + done.stderr
    assert (done.returncode, said.count("The disk is full"), "Traceback" in said) == (1, 1, False), said
