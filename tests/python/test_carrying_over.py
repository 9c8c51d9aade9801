"""From one year to the next: the procedure, the settings, the TAC in force, and accepted findings."""

import gzip
import shutil

import pandas as pd
import pytest
from support import ROOT, case, command, copy_of, edit

from hake_omp.calculation.procedures.procedure_file import read_procedure
from hake_omp.runs.history.ledger import kept_runs
from hake_omp.runs.history.restoring import restore_run
from hake_omp.runs.results.output_folder import Output
from verification.chain import Chain

CARRIED = "check_name in ('procedure_changed', 'settings_changed') or starts_with(check_name, 'tac_in_force')"
SURVEY, CATCH = "missing_survey:south_autumn_survey", "impossible_catch:drags.csv:18150"


@pytest.fixture
def next_year(tmp_path):
    return copy_of(case("years/tac_2011"), tmp_path / "in")


def carried(folder, past, **settings):
    return " ".join(Chain(folder, past=past, **settings).table("input_findings", CARRIED).message)


def test_a_year_that_follows_on_draws_no_warning(first_year, next_year):
    assert carried(next_year, first_year.output) == ""


def test_a_forgotten_procedure_is_a_warning(first_year, next_year):
    (next_year / "procedure.yml").unlink()
    chain = Chain(next_year, past=first_year.output)
    assert chain.row("tac_recommendation").tac_t == 138_200
    assert "that of the last run for 2010 (run 1). The procedure was ours, and is now omp_2010." in " ".join(
        chain.warnings().message
    )


def test_another_setting_is_a_warning(first_year, next_year):
    assert "schedule_year was current, and is now tac" in carried(next_year, first_year.output, schedule_year="tac")


def test_last_years_tac_copied_twice_is_a_warning_unless_it_was_set_so(first_year, next_year, tmp_path):
    edit(next_year, "catch_history", lambda table: table.replace(140_800, 128_000))
    assert "given as 128 000 t, but the last run for 2010 (run 1) recommended 140 800 t" in carried(
        next_year, first_year.output
    )
    past = shutil.copytree(first_year.output, tmp_path / "out", ignore=shutil.ignore_patterns(".work"))
    command("adopt", 1, "--tac", 128_000, "--output", past)
    assert carried(next_year, past) == ""
    assert "but 128 000 t was set with the adopted run" in carried(case("years/tac_2011"), past)


def test_a_tac_in_force_that_the_procedure_fixed_otherwise_is_a_warning(next_year):
    with (next_year / "procedure.yml").open("a") as file:
        file.write("\nfixed_tac_t: {2010: 135000}\n")
    assert "is given as 140 800 t, but the procedure fixed it at 135 000 t" in carried(next_year, None)


def test_a_record_that_has_changed_is_a_warning(kept, next_year):
    (kept_runs(Output(kept))[0].folder / "manifest.json").write_text("{")
    warnings = Chain(next_year, past=kept).warnings("input_findings")
    assert list(warnings.check_name[warnings.suite == "notices"]) == ["damaged_history"]


def accept(folder, *rows):
    pd.DataFrame(rows, columns=["finding", "reason", "accepted_by"]).to_csv(
        folder / "accepted_findings.csv", index=False
    )


def write_accepting(folder):
    """The worked case with two acceptances, and a procedure whose table lies outside the input folder."""
    copy_of(case("worked/input"), folder)
    accept(
        folder,
        (CATCH, "The skipper of the Marlin confirms it", "A. Scientist"),
        (SURVEY, "Storms, and 417 mm of rain", "A. Scientist"),
    )
    factors = pd.read_csv(ROOT / "seeds" / "logbook" / "offshore_companies.csv")
    factors[factors.iloc[:, 0] == "omp_2010"].to_csv(folder.parent / "companies.csv", index=False)
    (folder / "procedure.yml").write_text(
        "name: own\nbased_on: omp_2010\ntables: {offshore_companies: ../companies.csv}"
    )
    return folder


@pytest.fixture(scope="module")
def accepting(build_once, tmp_path_factory):
    folder = write_accepting(tmp_path_factory.mktemp("accepting") / "in")
    return build_once("accepting", folder, accepted_checks=f"{SURVEY},impossible_catch:drag_18149:2011")


@pytest.fixture
def later(tmp_path):
    return write_accepting(tmp_path / "in")


def statuses(chain, check):
    return chain.table("input_findings", f"check_name = '{check}'").sort_values("year").status.tolist()


def test_the_report_lists_acceptances_apart_and_only_the_archive_names_a_vessel(accepting):
    assert accepting.row("tac_recommendation").tac_t == 136_069
    before, after = (accepting.output / "report.html").read_text(encoding="utf-8").split('<h3 id="accepted">')
    assert "87% of the area" not in before.split("<h2>The detail</h2>")[0]
    assert "Storms, and 417 mm of rain" in after
    assert "Accepted by A. Scientist" in after
    (run,) = kept_runs(Output(accepting.output))
    shared = b"".join(path.read_bytes() for path in run.folder.rglob("*.*") if path.suffix != ".xlsx")
    archived = b"".join(gzip.decompress(path.read_bytes()) for path in (accepting.output / "archive").iterdir())
    for secret in (b"Marlin", b"drag_18149"):
        assert (secret in shared, secret in archived) == (False, True), secret
    assert not [path.name for path in run.folder.rglob("*.csv") if "vessel_code" in pd.read_csv(path, nrows=0)]


def test_a_procedures_table_is_restored_from_wherever_it_was(accepting, tmp_path):
    output = Output(accepting.output)
    restored = restore_run(output, kept_runs(output)[0], tmp_path)
    table = read_procedure(tmp_path / "procedure" / "procedure.yml", ROOT).tables["offshore_companies"]
    assert table.is_relative_to(tmp_path)
    assert Chain(restored.input_folder, **restored.settings).row("tac_recommendation").tac_t == 136_069


def test_inserting_a_row_above_does_not_undo_an_acceptance(accepting, later):
    edit(later, "drags", lambda d: pd.concat([d[:1].assign(drag_id=999_999), d]))
    chain = Chain(later, past=accepting.output)
    (found,) = chain.table("input_findings", "check_name = 'impossible_catch'").itertuples()
    assert (found.source_line, found.status, found.accepted_by) == (18_151, "accepted", "A. Scientist")


def test_a_worse_value_is_raised_again_until_its_full_name_is_accepted(accepting, later):
    edit(later, "drags", lambda d: d.assign(hake_kg=d.hake_kg.mask(d.hake_kg > 300_000, 400_000)))
    (found,) = (
        Chain(later, past=accepting.output).table("input_findings", "check_name = 'impossible_catch'").itertuples()
    )
    assert (found.status, list(found.acceptance_names)) == ("failed", [CATCH])
    assert found.full_name == "impossible_catch:drag_18149:2011=400000"

    # A full name needs no history.
    accept(later, (found.full_name, "Confirmed again", None))
    chain = Chain(later)
    for mass, status in ((400_000, "accepted"), (350_000, "accepted"), (400_100, "failed")):
        chain.change(f"update raw.drags set hake_kg = {mass} where drag_id = '18149'", "drags")
        assert statuses(chain, "impossible_catch") == [status]


@pytest.mark.parametrize(("has_past", "by_setting"), [(True, False), (True, True), (False, False)])
def test_a_survey_that_is_missing_in_another_year_is_not_accepted(accepting, later, has_past, by_setting):
    for table in ("survey_hauls", "survey_catches"):
        edit(later, table, lambda rows: rows[rows.survey_id != "S2012"])
    if by_setting:
        (later / "accepted_findings.csv").unlink()
    chain = Chain(later, past=accepting.output if has_past else None, accepted_checks=SURVEY if by_setting else "")
    assert statuses(chain, "missing_survey") == ["accepted", "failed"]


def test_an_acceptance_that_fits_nothing_is_a_warning(next_year):
    accept(next_year, ("drag_count:2013", "A strike", None))
    assert "drag_count:2013: accepted_findings names this finding, but" in " ".join(Chain(next_year).warnings().message)
