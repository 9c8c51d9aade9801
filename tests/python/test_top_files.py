"""Nothing of the user's is lost, and the files at the top of the folder follow from its record."""

import hashlib
import json
import shutil

import openpyxl
import pandas as pd
import pytest
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st
from memory_build import memory_build
from support import ROOT, case, command, copy_of, copy_of_output, copy_project, edit

from hake_omp import UserError, standardise, what_if
from hake_omp.calculation.given import Given
from hake_omp.calculation.procedures.shipped import SHIPPED, as_shipped
from hake_omp.report.advice_words import advice_sentence
from hake_omp.runs.history import adoptions
from hake_omp.runs.history.code import project_files
from hake_omp.runs.history.ledger import Ledger
from hake_omp.runs.results.output_folder import Output
from verification.chain import Chain

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")


def contents(folder):
    files = (path for path in folder.rglob("*") if path.is_file() and ".work" not in path.parts)
    return {path.relative_to(folder).as_posix(): hashlib.sha256(path.read_bytes()).hexdigest() for path in files}


def report(output):
    return (output / "report.html").read_text(encoding="utf-8").replace("\xa0", " ")


def test_a_build_keeps_each_file_that_was_edited_and_no_other(kept):
    assert command("adopt", 2, "--tac", 150_000, "--output", kept).exit_code == 0
    book = openpyxl.load_workbook(kept / "calculation.xlsx")
    book.create_sheet("Mine")["A1"] = "My own sums"
    book.save(kept / "calculation.xlsx")
    (kept / "tables" / "tac_series.csv").write_text("My own notes\n")
    build = memory_build(case("years/tac_2011"), kept).succeeded()
    assert {name for name in contents(kept) if "_edited" in name} == {
        "calculation_edited_1.xlsx",
        "tables/tac_series_edited_1.csv",
    }
    assert openpyxl.load_workbook(kept / "calculation_edited_1.xlsx")["Mine"]["A1"].value == "My own sums"
    assert "Mine" not in openpyxl.load_workbook(kept / "calculation.xlsx")
    assert "kept as calculation_edited_1.xlsx" in build.log


def test_standardise_keeps_a_file_that_was_edited(tmp_path):
    folder = case("standardise/two_vessels")
    arguments = (folder / "shots.csv", folder / "model.yml", tmp_path)
    assert list(standardise(*arguments).kept_files) == []
    (tmp_path / "index.csv").write_text("My own notes\n")
    assert len(standardise(*arguments).kept_files) == 1
    assert ((tmp_path / "index_edited_1.csv").read_text(), "cpue" in pd.read_csv(tmp_path / "index.csv")) == (
        "My own notes\n",
        True,
    )


@pytest.mark.parametrize("is_named", [False, True])
def test_a_simulated_build_never_replaces_real_results(kept, demo_input, is_named):
    before = contents(kept)
    memory_build(demo_input if is_named else None, kept).failed("has real results. Nothing was changed.")
    assert contents(kept) == before


def test_an_old_adoption_does_not_outlast_a_restore(first_year, tmp_path):
    output = copy_of_output(first_year.output, tmp_path / "out")
    command("adopt", 1, "--tac", 135_000, "--output", output)
    backup = copy_of_output(output, tmp_path / "backup")
    command("adopt", 1, "--tac", 130_000, "--output", output)
    current = contents(output)
    shutil.copytree(backup, output, dirs_exist_ok=True)
    assert "set at 135 000 t" in report(output)
    checked = command("verify", "--output", output)
    assert (checked.exit_code, "behind its history" in checked.stderr) == (0, True)
    assert ("set at 130 000 t" in report(output), contents(output)["entries.json"]) == (True, current["entries.json"])
    assert command("verify", "--output", output).stderr == ""


def test_a_newer_run_is_noticed_after_a_restore(kept, first_year):
    current, entries = contents(kept), json.loads((kept / "entries.json").read_text())
    shutil.copytree(first_year.output, kept, ignore=shutil.ignore_patterns(".work"), dirs_exist_ok=True)
    asked = command("query", "select tac_year from tac_recommendation", "--output", kept)
    assert "hake.duckdb is of run 1, but run 2 is newer" in asked.stderr
    stale = {name for name, digest in contents(kept).items() if digest != current.get(name)}
    assert stale - {"entries.json"} == {"hake.duckdb", "STATUS.txt", ".written"}
    assert json.loads((kept / "entries.json").read_text()) == entries
    assert "run 2 is newer" in command("verify", "--output", kept).stdout


def test_the_next_command_finishes_an_adoption_that_was_killed(first_year, tmp_path):
    output = Output(copy_of_output(first_year.output, tmp_path / "out"))
    with output.locked():
        ledger = Ledger(output)
        adoption = adoptions.adopt(ledger, ledger.runs[0], None, None, None)
    assert "has not been adopted" in report(output.root)
    assert command("runs", "--output", output.root).exit_code == 0
    assert "This is the adopted run" in report(output.root)
    assert adoption.place in json.loads((output.root / "entries.json").read_text())["entries"]


def test_a_refused_rerun_leaves_nothing(kept, tmp_path):
    last = Ledger(Output(kept)).runs[-1]
    (kept / "archive" / f"{last.manifest['inputs'][-1]['sha256']}.gz").write_bytes(b"damaged")
    refused = command("rerun", 2, "--output", kept, "--to", tmp_path / "again")
    assert (refused.exit_code, (tmp_path / "again").exists()) == (1, False)


def test_a_folder_is_known_as_ours_after_its_lock_file_is_gone(tmp_path):
    with Output(tmp_path).locked():
        (tmp_path / "rejected_rows.csv").write_text("x\n")
    (tmp_path / ".work" / "build.lock").unlink(missing_ok=True)
    with Output(tmp_path).locked():
        shutil.copytree(tmp_path, tmp_path.parent / f"{tmp_path.name}_theirs", ignore=shutil.ignore_patterns(".work"))
    with pytest.raises(UserError, match="not an output folder"):
        Output(tmp_path.parent / f"{tmp_path.name}_theirs").claim()


def test_every_file_that_dbt_reads_is_recorded(tmp_path):
    copy_project(tmp_path)
    before = project_files(tmp_path)
    added = {"models/extra.yaml", "tests/my_check.sql", "snapshots/past.sql", "packages.yml"}
    for name in (*added, "models/.DS_Store", "models/__pycache__/x.pyc"):
        (tmp_path / name).parent.mkdir(exist_ok=True)
        (tmp_path / name).touch()
    assert project_files(tmp_path).keys() - before.keys() == added


def test_the_shipped_seeds_are_on_record():
    """After a change of a seed, run `python -m hake_omp.calculation.procedures.shipped`."""
    assert json.loads(SHIPPED.read_bytes()) == as_shipped(ROOT)


def test_an_edited_procedure_is_not_called_omp_2010(tmp_path):
    copy_project(tmp_path)
    seed = tmp_path / "seeds" / "logbook" / "effort_limits.csv"
    seed.write_text(seed.read_text().replace("1090", "500"))
    chain = Chain(case("worked/input"), project=tmp_path)
    ((tac,), (run,)) = (chain.table(name).to_dict("records") for name in ("tac_recommendation", "run_info"))
    assert (chain.stops(), tac["procedure"], run["procedure"]) == ([], "omp_2010_edited", "omp_2010_edited")
    assert advice_sentence(tac, run | {"procedure_sha256": None}).startswith("Under an edited OMP-2010, ")
    (change,) = chain.table("procedure_changes").itertuples()
    assert (change.key, "1090" in change.base_value, "500" in change.value) == (
        "seeds.effort_limits.max_effort_min",
        True,
        True,
    )
    assert Given.chosen(case("years/tac_2010"), {}, tmp_path).procedure.name == "ours_edited"


def test_an_edit_of_another_procedures_rows_is_no_edit_of_this_one(tmp_path):
    copy_project(tmp_path)
    seed = tmp_path / "seeds" / "cpue" / "index_rules.csv"
    seed.write_text(seed.read_text().replace("omp_2006,0.1", "omp_2006,0.2"))
    names = [Given.chosen(None, {"procedure": name}, tmp_path).procedure.name for name in ("omp_2010", "omp_2006")]
    assert names == ["omp_2010", "omp_2006_edited"]


def assert_can_be_read_back(build, folder, **variables):
    """By what-if, compare, adopt --tac, and the build of the next year."""
    tac = build.row("tac_recommendation")
    answer = what_if(build.output, scale=f"series=west_survey,year={tac.tac_year - 2},by=1")
    assert (answer.run.tac_t, answer.tac_t) == (tac.tac_t, tac.tac_t)
    for arguments in (("compare", 1, 1), ("adopt", 1, "--tac", tac.tac_t - 1000), ("verify",)):
        done = command(*arguments, "--output", build.output)
        assert done.exit_code == 0, done.output
    assert "could not be drawn" not in report(build.output)
    with (folder / "catch_history.csv").open("a") as file:
        file.write(f"{tac.tac_year},,,\n")
    edit(folder, "catch_history", lambda d: d.assign(tac_t=d.tac_t.mask(d.year == tac.tac_year, tac.tac_t - 1000)))
    next_year = Chain(folder, past=build.output, **variables)
    assert next_year.table("input_findings", "check_name in ('damaged_history', 'tac_in_force_differs')").empty
    assert next_year.table("raw.earlier_runs", "is_last_year").basis.notna().all()


def test_a_run_with_an_excluded_cpue_can_be_read_back(tmp_path):
    folder = copy_of(case("years/tac_2010"), tmp_path / "in")
    (folder / "exclusions.csv").write_text("reason,series,year\nOdd,west_cpue,2005\n")
    assert_can_be_read_back(memory_build(folder, tmp_path / "out").succeeded(), folder)


EXCLUSIONS = [
    *({"vessel_code": 25, "year": 2011}, {"company_code": 2, "year": 2007}, {"drag_id": 18_000}),
    *({"survey_id": "W2011", "haul_id": 3}, {"survey_id": "S2010"}, {"series": "south_survey", "year": 2008}),
    *({"series": "west_cpue", "year": 2008}, {"series": "south_cpue", "species": "capensis", "year": 2009}),
    {"landing_id": pd.read_csv(case("worked/input/drags.csv")).landing_id[9000]},
]
PROCEDURES = ["based_on: omp_2010", "based_on: omp_2006", "based_on: omp_2010\nparameters: {w: 0.5, max_tac_t: 130000}"]
SETTINGS = {"coast_boundary": ["browns_bank", "division"], "archive": [True, False], "label": [None, "007"]}


@pytest.mark.long
@settings(max_examples=4, suppress_health_check=list(HealthCheck))
@given(
    st.lists(st.booleans(), min_size=len(EXCLUSIONS), max_size=len(EXCLUSIONS)),
    st.sampled_from(PROCEDURES),
    st.fixed_dictionaries({name: st.sampled_from(values) for name, values in SETTINGS.items()}),
    st.booleans(),
)
def test_every_run_that_is_published_can_be_read_back(tmp_path_factory, are_left_out, procedure, variables, is_plain):
    """The first example has every exclusion. A folder that is not plain has a survey's gear that has no factor."""
    folder = copy_of(case("worked/input"), tmp_path_factory.mktemp("varied") / "in")
    rows = [{"reason": f"{number}", **row} for number, row in enumerate(EXCLUSIONS) if not are_left_out[number]]
    pd.DataFrame(rows or {"reason": [], "year": []}, dtype=object).to_csv(folder / "exclusions.csv", index=False)
    (folder / "procedure.yml").write_text(f"name: own\n{procedure}\n")
    if not is_plain:
        edit(folder, "survey_hauls", lambda d: d.assign(gear=d.gear.mask(d.survey_id == "W2009", "borrowed")))
    assert_can_be_read_back(memory_build(folder, folder.parent / "out", **variables).succeeded(), folder, **variables)
