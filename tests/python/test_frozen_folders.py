"""The output folders of releases 1.2.0 and 1.3.0, in format_2. They verify and rerun as SAME after every change."""

import re
import shutil

import pytest
from memory_build import memory_build
from support import case, command, copy_of, copy_project, documented_columns, edit, frozen_output

from hake_omp.runs.history.differences import differences
from hake_omp.runs.history.in_force import find_run
from hake_omp.runs.history.ledger import Ledger, kept_runs
from hake_omp.runs.history.restoring import restore_run
from hake_omp.runs.history.setup import setup_of
from hake_omp.runs.results.output_folder import Output
from hake_omp.runs.results.published import open_published
from verification.chain import Chain

CHANGED = "check_name in ('procedure_changed', 'settings_changed', 'damaged_history')"


def assert_same_setup(output, run, again, is_edited=False):
    original, (rerun,) = find_run(Ledger(Output(output)), str(run)), kept_runs(Output(again))
    assert differences(setup_of(original), setup_of(rerun)) == []
    assert rerun.manifest["settings"]["procedure"].endswith("_edited") == is_edited
    with open_published(Output(again)) as con:
        assert con.execute("select name from published_replay where computed_value is null").fetchall() == []


@pytest.mark.parametrize(
    ("name", "run", "tac"),
    [("own_procedure", 2012, "130 272 t"), ("edited_seeds", 2012, "132 045 t"), ("years", 2, "152 064 t")],
)
def test_each_verifies_and_reruns_as_same(tmp_path, name, run, tac):
    output = frozen_output(name, tmp_path)
    assert command("verify", "--output", output).exit_code == 0
    again = command("rerun", run, "--output", output, "--to", tmp_path / "again")
    assert (again.exit_code, again.stdout[:4], tac in again.stdout) == (0, "SAME", True), again.stdout + again.stderr
    assert_same_setup(output, run, tmp_path / "again", is_edited=name == "edited_seeds")


@pytest.mark.parametrize(
    ("name", "run", "tac", "later_stops"),
    [
        ("logbooks", 2015, "124 268 t", {"sentinel"}),
        ("record", 2, "136 470 t", {"tac_in_force_differs"}),
        ("record", 3, "105 600 t", {"tac_in_force_differs"}),
    ],
)
def test_a_run_that_would_now_stop_stays_open_and_lists_its_stops(tmp_path, name, run, tac, later_stops):
    output = frozen_output(name, tmp_path)
    assert command("verify", "--output", output).exit_code == 0
    again = command("rerun", run, "--output", output, "--to", tmp_path / "again")
    assert again.exit_code == 0, again.stdout + again.stderr
    assert f"SAME. The rerun of run {1 if run == 2015 else run} gives its TAC of {tac}" in again.stdout
    asked = command("what-if", "--run", run, "--set", "date_order=dmy", "--output", output)
    assert (asked.exit_code, re.search(f"What if .* {tac}", asked.stdout) is not None) == (0, True), asked.output
    compared = command("compare", run, run, "--output", output)
    assert compared.exit_code == 0, compared.output
    assert_same_setup(output, run, tmp_path / "again")
    for printed in (again.stdout, asked.stdout, compared.stdout):
        assert set(re.findall(r"Error: .*\[(\w+)\S*\]", printed)) == later_stops


def test_a_question_on_such_a_run_is_refused_only_for_a_stop_of_its_own(tmp_path):
    output = frozen_output("logbooks", tmp_path)
    assert command("what-if", "--exclude", "company_code=2,year=2013", "--output", output).exit_code == 0
    assert command("explain", "--procedure", "omp_2006", "--output", output).exit_code == 0
    refused = command("what-if", "--scale", "series=south_cpue,year=2013,by=100", "--output", output)
    assert (refused.exit_code, set(re.findall(r"Error: .*\[(\w+)", refused.stderr))) == (1, {"cpue_unit"})


def test_an_error_that_the_history_holds_under_a_short_name_stays_accepted(tmp_path):
    output, folder = frozen_output("record", tmp_path), copy_of(case("doubtful/survey_in_thousands"), tmp_path / "in")
    (folder / "accepted_findings.csv").write_text("finding,reason\nsurvey_unit,Checked against the cruise report\n")

    def statuses(past):
        return list(
            Chain(folder, past=past).table("input_findings", "check_name = 'survey_unit' and year = 2010").status
        )

    assert (statuses(output), statuses(None)) == (["accepted"] * 4, ["failed"] * 4)


def next_year(output, tmp_path):
    """The worked case, with the procedure and the acceptances of the folder's first run."""
    place = Output(output)
    last_year = restore_run(place, kept_runs(place)[0], tmp_path / "restored").input_folder
    folder = copy_of(case("worked/input"), tmp_path / "in")
    for path in (*last_year.glob("accepted*"), *last_year.with_name("procedure").glob("*")):
        shutil.copy(path, folder)
    return folder


def test_the_next_year_finds_no_change_of_procedure_and_keeps_every_acceptance(tmp_path):
    output = frozen_output("own_procedure", tmp_path)
    before, folder = documented_columns(output), next_year(output, tmp_path)
    (folder / "vessel_notes.csv").write_text("a,b\n1,2\n")
    # The TAC for 2012 is the one that was adopted.
    edit(folder, "catch_history", lambda table: table.replace({"tac_t": {132_000: 128_000}}))
    build = memory_build(folder, output).succeeded()
    assert build.query(f"from data_quality where {CHANGED}").empty
    assert sorted(build.query("from data_quality where status = 'accepted'").check_name) == [
        *("missing_survey", "procedure_file", "removed_hauls_matter", "unmatched_file"),
    ]
    assert build.table("tac_change").groupby("cause").change_t.sum()["procedure"] == 0
    assert "not comparable" not in set(build.table("changes_since_last_run").change)
    assert before - documented_columns(output) == set()
    assert command("verify", "--output", output).exit_code == 0


def test_edited_seeds_are_a_change_only_until_they_are_made_again_in_their_new_place(tmp_path):
    output = frozen_output("edited_seeds", tmp_path)
    folder = next_year(output, tmp_path)
    changes = Chain(folder, past=output).table("raw.changes_from_last_year")
    assert [list(facts)[:2] for facts in changes.facts] == [
        ["effort_limits", "max_effort_min"],
        ["index_rules", "delta_fraction"],
        ["index_rules", "area_set"],
    ]
    assert list(changes.facts[1])[2:] == ["0.15", "0.1"]

    copy_project(project := tmp_path / "project")
    for seed, old, new in (
        ("cpue/index_rules", "0.1,omp", "0.15,sensitivity_2009"),
        ("logbook/effort_limits", "1090", "1000"),
    ):
        path = project / "seeds" / f"{seed}.csv"
        path.write_text(path.read_text().replace(old, new))
    assert Chain(folder, past=output, project=project).table("input_findings", CHANGED).empty


@pytest.mark.parametrize(
    ("name", "changed"), [("own_procedure", []), ("edited_seeds", ["effort_limits", "index_rules"])]
)
def test_without_its_archive_a_run_is_compared_by_the_hashes_of_its_seeds(tmp_path, name, changed):
    output = frozen_output(name, tmp_path)
    folder = next_year(output, tmp_path)
    shutil.rmtree(output / "archive")
    assert [facts[0] for facts in Chain(folder, past=output).table("raw.changes_from_last_year").facts] == changed
