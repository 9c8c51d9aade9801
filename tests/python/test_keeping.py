"""Every run is kept whole, sealed and archived; and `verify`, `adopt` and `rerun` work on what was kept."""

import gzip
import hashlib
import io
import json
import shutil
import subprocess

import duckdb
import pandas as pd
import pytest
from memory_build import memory_build
from reader_cases import DRAGS
from support import ROOT, case, command, copy_of, copy_project

from hake_omp.calculation.inputs.folder import load_folder
from hake_omp.lib.errors import UserError
from hake_omp.lib.reader import tables
from hake_omp.lib.reader.options import ReadOptions
from hake_omp.runs.history import archive, restoring, seals
from hake_omp.runs.history.ledger import Ledger, kept_runs
from hake_omp.runs.history.restoring import restore_run, result_differences
from hake_omp.runs.history.runs import DIGESTED, KeptRun
from hake_omp.runs.results.output_folder import Output


def folders(output):
    return [run.folder for run in kept_runs(Output(output))]


def verify(output, *run):
    return command("verify", *run, "--output", output)


def listed(output):
    return pd.read_csv(io.StringIO(command("runs", "--csv", "--output", output).stdout))


def sha256(path):
    return hashlib.sha256(path.read_bytes()).hexdigest()


def test_last_years_report_workbook_tables_and_inputs_are_all_kept(first_year, kept):
    first, _ = folders(kept)
    for name in ("report.html", "calculation.xlsx", "tables.xlsx", "tables/tac_series.csv"):
        assert (first / name).read_bytes() == (first_year.output / name).read_bytes()
    assert pd.read_csv(first / "catch_history.csv").tac_t.iloc[-1] == 128_000
    for path in [*case("years/tac_2010").iterdir(), *(ROOT / "seeds").rglob("*.csv")]:
        assert gzip.decompress((kept / "archive" / f"{sha256(path)}.gz").read_bytes()) == path.read_bytes()


def test_a_file_that_has_not_changed_is_stored_once(first_year, kept):
    def names(output):
        return {path.name for path in (output / "archive").iterdir()}

    second = pd.read_csv(folders(kept)[1] / "kept_files.csv")
    new = second[(second.sha256 + ".gz").isin(names(kept) - names(first_year.output))]
    assert set(new.name) - {"findings.csv", "settings.json"} == {
        "catch_history.csv",
        "cpue_indices.csv",
        "survey_indices.csv",
    }


def test_the_bytes_kept_are_the_bytes_read_even_if_the_file_is_saved_meanwhile(tmp_path, monkeypatch):
    (folder := tmp_path / "in").mkdir()
    (folder / "drags.csv").write_text(DRAGS)
    read = tables.text_cells

    def save_and_read(*arguments):
        (folder / "drags.csv").write_text(DRAGS.replace("1743", "9999"))
        return read(*arguments)

    monkeypatch.setattr(tables, "text_cells", save_and_read)
    loader = load_folder(duckdb.connect(), folder, ROOT, ReadOptions(), copy_folder=tmp_path)
    copy = loader.copies["drags", "drags.csv"]
    assert copy.read_text() == DRAGS
    assert loader.con.sql("select hake_kg from raw.drags where drag_id = '1'").fetchall() == [(1743,)]
    assert loader.con.sql("select sha256 from raw.input_files").fetchall() == [(sha256(copy),)]


def test_a_damaged_file_of_the_archive_is_stored_again_and_not_deleted(tmp_path):
    (tmp_path / "a.csv").write_text("year\n2009\n")
    output, staging = Output(tmp_path / "out"), tmp_path / "staging"
    staging.mkdir()
    output.archive.mkdir(parents=True)
    (output.archive / f"{sha256(tmp_path / 'a.csv')}.gz").write_text("damaged")
    archive.store([archive.FileToKeep("input", "a.csv", tmp_path / "a.csv")], Ledger(output), staging)
    damaged, good = sorted((staging / "archive").iterdir())
    assert (damaged.read_text(), gzip.decompress(good.read_bytes())) == ("damaged", b"year\n2009\n")


@pytest.mark.skipif(not shutil.which("sha256sum"), reason="sha256sum is not on the PATH")
def test_sha256sum_accepts_each_seal_and_repeats_the_digest(kept):
    first, second = folders(kept)
    for folder in (first, second, *(kept / "adoptions").iterdir()):
        subprocess.run(["sha256sum", "--check", "--strict", "--quiet", "SHA256SUMS"], cwd=folder, check=True)
    by_hand = f"sha256sum {' '.join(sorted(DIGESTED))} | sha256sum"
    digest = subprocess.check_output(by_hand, shell=True, cwd=first, text=True).split()[0]
    assert digest in (first / "report.html").read_text(encoding="utf-8")
    before = json.loads((second / "manifest.json").read_text())["run_before"]
    assert before == {"run_id": first.name, "digest": digest, "seal": sha256(first / "SHA256SUMS")}


def test_verify_passes_a_whole_folder_and_what_a_system_leaves_in_it(kept):
    (folders(kept)[0] / "Thumbs.db").touch()
    (kept / "archive" / ".DS_Store").touch()
    (kept / "calculation.xlsx").write_text("edited by a user")
    checked = verify(kept)
    assert (checked.exit_code, checked.stdout.count("is sealed")) == (0, 2)
    assert "Note: calculation.xlsx was changed after the build" in checked.stdout


def sample_of_kept_files(output):
    """Every file of the history and the adoptions except most small tables, and a few of the archive."""
    files = [path for name in ("history", "adoptions") for path in sorted((output / name).rglob("*")) if path.is_file()]
    chosen = [path for path in files if path.parent.name != "tables" or path.stem == "tac_change"]
    return [*chosen, *sorted((output / "archive").iterdir())[:3]]


def test_verify_names_any_one_file_that_is_altered_or_missing(kept):
    files = sample_of_kept_files(kept)
    assert len(files) > 35
    for path in files:
        content = path.read_bytes()
        # The fifth byte of a gzip file is its time, which the content does not depend on.
        for changed in (content[:4] + bytes([content[4] ^ 1]) + content[5:], None):
            path.write_bytes(changed) if changed else path.unlink()
            checked = verify(kept)
            assert (checked.exit_code, path.relative_to(kept).as_posix() in checked.stdout) == (1, True), path
        path.write_bytes(content)
    assert verify(kept).exit_code == 0


def test_verify_names_an_added_file(kept):
    places = [*folders(kept), folders(kept)[0] / "tables", *(kept / "adoptions").iterdir()]
    for folder in (*places, kept / "archive", kept / "history", kept / "adoptions"):
        (folder / "extra.csv").write_text("1")
        checked = verify(kept)
        assert checked.exit_code == 1
        assert f"{(folder / 'extra.csv').relative_to(kept).as_posix()} was added" in checked.stdout
        (folder / "extra.csv").unlink()


@pytest.mark.parametrize("place", [0, 1])
def test_verify_names_a_run_that_was_removed(kept, place):
    shutil.rmtree(removed := folders(kept)[place])
    checked = verify(kept)
    assert (checked.exit_code, f"history/{removed.name} is missing" in checked.stdout) == (1, True)


@pytest.mark.parametrize("place", [0, 1])
def test_a_run_that_is_altered_and_sealed_again_is_found(kept, place):
    folder = folders(kept)[place]
    (folder / "cpue_index.csv").write_text("species")
    (folder / "SHA256SUMS").unlink()
    seals.seal(folder)
    checked = verify(kept, place + 1)
    assert (checked.exit_code, f"history/{folder.name}" in checked.stdout) == (1, True)
    (kept / "entries.json").unlink()
    assert f"history/{folder.name}" in verify(kept).stdout.partition("FAILED")[2]


def test_verify_of_one_run_does_not_report_another(kept):
    (folders(kept)[0] / "report.html").write_text("other")
    assert (verify(kept, 2).exit_code, verify(kept, 2010).exit_code) == (0, 1)


def test_a_later_adoption_supersedes_and_erases_nothing(kept):
    before = {path: path.read_bytes() for folder in ("history", "adoptions") for path in (kept / folder).glob("*/*.*")}
    assert "No run has been adopted for 2011" in command("explain", "--run", 2011, "--output", kept).stderr
    assert "This run has not been adopted" in (kept / "report.html").read_text(encoding="utf-8")

    command("adopt", 2, "--output", kept)
    again = command("adopt", 2011, "--tac", 150_000, "--by", "<The Minister>", "--output", kept)
    assert "The TAC was set at 150 000 t, not the recommended 154 880 t" in again.stdout
    assert listed(kept)[
        ["tac_year", "procedure", "tac_t", "is_demo", "is_adopted", "adopted_tac_t"]
    ].to_numpy().tolist() == [
        [2010, "ours", 140_800, False, True, 140_800],
        [2011, "ours", 154_880, False, True, 150_000],
    ]
    assert command("runs", "--output", kept).stdout.count("(No longer in force.)") == 1
    assert "This is the adopted run. Run 2 was adopted for 2011 by &lt;The" in (kept / "report.html").read_text(
        encoding="utf-8"
    )
    assert {path: path.read_bytes() for path in before} == before
    assert (verify(kept).exit_code, "Note:" in verify(kept).stdout) == (0, False)

    shutil.rmtree(middle := sorted((kept / "adoptions").iterdir())[1])
    assert f"adoptions/{middle.name} is missing" in verify(kept).stdout


def test_what_cannot_be_adopted(kept, demo):
    def refusal(*arguments):
        result = command("adopt", *arguments, "--output", kept)
        assert result.exit_code == 1
        return result.stderr

    (simulated,) = folders(demo.output)
    shutil.copytree(simulated, kept / "history" / simulated.name.replace("0001", "0003", 1))
    assert "Run 3 is simulated, and this folder has real runs" in refusal(3)
    assert "There is no run 9" in refusal(9)
    assert "Give it in tonnes" in refusal(2, "--tac", 154.88)
    (folders(kept)[1] / "tac_recommendation.csv").write_text("tac_t\n1\n")
    assert "its record has changed" in refusal(2)
    assert len(list((kept / "adoptions").iterdir())) == 1


def test_explain_gives_a_past_runs_working(kept, first_year):
    published = command("explain", "--output", first_year.output).stdout
    assert "140800.0 = round(" in published
    assert command("explain", "--run", 2010, "--output", kept).stdout.endswith(published)
    assert "(-8.77%)" in command("explain", "--run", 1, "--procedure", "omp_2010", "--output", kept).stdout


@pytest.mark.parametrize(("run", "tac"), [(2010, "140 800 t"), (2, "154 880 t")])
def test_rerun_gives_each_years_tac_from_the_archive_of_a_moved_folder(kept, tmp_path, run, tac):
    again = command("rerun", run, "--output", kept, "--to", tmp_path / "again")
    assert again.exit_code == 0, again.stdout + again.stderr
    assert f"gives its TAC of {tac} and all its indices" in again.stdout


def test_a_rerun_that_differs_says_how(kept):
    assert list(result_differences(*kept_runs(Output(kept)))) == [
        "The run gave 140 800 t for 2010. The rerun gives 154 880 t for 2011.",
        "cpue_index differs in 2009.",
        "survey_index differs in 2010.",
    ]


def test_a_rerun_takes_the_runs_own_seeds(kept, tmp_path, monkeypatch):
    copy_project(today := tmp_path / "today")
    (today / "seeds" / "survey" / "gear_factors.csv").write_text("gear,species,factor\nold,capensis,9\n")
    monkeypatch.setattr(restoring, "project_dir", lambda: today)
    project = restore_run(Output(kept), kept_runs(Output(kept))[0], tmp_path / "restored").project
    seed = "seeds/survey/gear_factors.csv"
    assert (project / seed).read_bytes() == (ROOT / seed).read_bytes()


def test_what_cannot_be_rerun(kept, demo, tmp_path):
    def refusal(output, target="new"):
        return command("rerun", 1, "--output", output, "--to", tmp_path / target).stderr

    assert "is not empty" in refusal(kept, "moved")
    assert "because it had no input folder" in refusal(demo.output)
    assert not (demo.output / "archive").exists()
    (kept / "archive" / f"{sha256(case('years/tac_2010/cpue_indices.csv'))}.gz").write_bytes(gzip.compress(b"other"))
    assert "was altered. It holds cpue_indices.csv" in refusal(kept)


def test_a_name_in_the_history_cannot_lead_out_of_the_folder(kept, tmp_path):
    folder = folders(kept)[0]
    (folder / "kept_files.csv").write_text(
        (folder / "kept_files.csv").read_text().replace("cpue_ind", "../../cpue_ind")
    )
    (folder / "SHA256SUMS").unlink()
    seals.seal(folder)
    with pytest.raises(UserError, match="outside the input folder"):
        restore_run(Output(kept), KeptRun(folder), tmp_path / "restored")


def test_a_cap_is_explained_and_archive_false_keeps_no_inputs(kept, tmp_path):
    """This is also a third run, so that one can be removed from the middle."""
    folder = copy_of(case("years/tac_2010"), tmp_path / "in")
    procedure = folder / "procedure.yml"
    procedure.write_text(procedure.read_text().replace("max_increase: 0.1", "max_increase: 0.05"))
    archived = set((kept / "archive").iterdir())
    build = memory_build(folder, kept, archive=False).succeeded()
    assert set((kept / "archive").iterdir()) == archived
    assert (
        "because the setting archive was false" in command("rerun", 3, "--output", kept, "--to", tmp_path / "x").stderr
    )
    assert "This is not the adopted run. Run 1 was adopted" in (kept / "report.html").read_text(encoding="utf-8")
    assert "The previous run (run 2, for 2011) gave 154 880 t. This run gives 134 400 t" in build.log
    compared = command("compare", 1, 3, "--output", kept).stdout
    assert "a change of -6 400 t. The main cause is the procedure: -6 400 t." in compared
    assert "max_increase was 0.1, and is now 0.05." in compared

    assert verify(kept).exit_code == 0
    shutil.rmtree(middle := folders(kept)[1])
    assert f"history/{middle.name} is missing" in verify(kept).stdout
