"""Nothing confidential leaves the databases and the archive. Every folder here is simulated."""

import os
import re
import shutil
import stat
import subprocess
import tempfile
import zipfile
from pathlib import Path

import duckdb
import pandas as pd
import pytest
from docx import Document
from memory_build import memory_build
from support import ROOT, case, command, edit, frozen_output, hake_omp

from hake_omp import standardise, what_if
from hake_omp.report.disclosure.door import declarations, shareable
from hake_omp.report.disclosure.facts import POOLED
from hake_omp.report.disclosure.names import REASON_WITHHELD
from verification.chain import Chain
from verification.fisheries import write_logbook_case

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")
CONFIDENTIAL = re.compile(r".*\.duckdb|(archive|\.work|restored|confidential)/.*|rejected_rows\.csv")


def shareable_bytes(folder):
    """Each file that may be shared, with the parts of a workbook or a paper unpacked."""
    for path in (path for path in folder.rglob("*") if path.is_file()):
        name = path.relative_to(folder).as_posix()
        if CONFIDENTIAL.fullmatch(name):
            continue
        if path.suffix in (".xlsx", ".docx"):
            with zipfile.ZipFile(path) as book:
                yield name, b"".join(map(book.read, book.namelist()))
        else:
            yield name, name.encode() + path.read_bytes()


def found_in(content, secrets):
    """A number counts only if it stands alone, since a hash or a long decimal can hold any digits."""
    patterns = {one: rf"(?<![\w.]){one}(?!\w)" if one[0].isdigit() else re.escape(one) for one in secrets}
    return {one for one, pattern in patterns.items() if re.search(pattern.encode(), content)}


def leaks(folder, secrets):
    return {name: found for name, content in shareable_bytes(folder) if (found := found_in(content, secrets))}


def text_of(database):
    with duckdb.connect(database, read_only=True) as con:
        return "".join(con.table(name).df().to_csv() for (name,) in con.sql("show tables").fetchall()).encode()


# Vessels from 500 up are foreign, and are excluded by a rule of their own.
VESSEL, COMPANY, CATCH = "738291", "647153", "287431"
NAMES = ["Marlin", "Kingklip Trawling", "Albatross"]


def write_planted(folder):
    """A foreign vessel with one huge drag, in a file of its own; an exclusion and an acceptance that name vessels."""
    write_logbook_case(folder, has_faults=False)
    drags = pd.read_csv(folder / "drags.csv", dtype={"landing_id": str})
    drags = drags[drags.vessel_code < 500]
    own = drags[drags.drag_date > "2012"][:1].assign(
        drag_id=99_000_001, landing_id="Z1", vessel_code=int(VESSEL), company_code=int(COMPANY), hake_kg=int(CATCH)
    )
    (folder / "drags.csv").unlink()
    (folder / "drags").mkdir()
    drags.to_csv(folder / "drags" / "Kingklip Trawling.csv", index=False)
    own.assign(crew_notes="x").to_csv(folder / "drags" / f"Marlin {VESSEL}.csv", index=False)
    (folder / "Albatross notes.csv").write_text("a,b\n1,2\n")
    excluded = drags.vessel_code.mode()[0]
    (folder / "exclusions.csv").write_text(
        f"reason,decided_by,vessel_code,year\nThe Albatross logged gutted mass,The Marlin's owner,{excluded},2012\n"
    )
    (name,) = Chain(folder).table("input_findings", "check_name = 'impossible_catch'").full_name
    (folder / "accepted_findings.csv").write_text(f"finding,reason,accepted_by\n{name},The Marlin confirms it,Marlin\n")
    return name


@pytest.mark.long
def test_no_planted_secret_is_in_any_shareable_file(tmp_path):
    folder, output = tmp_path / "in", tmp_path / "out"
    name = write_planted(folder)
    umask = os.umask(0o022)
    try:
        memory_build(folder, output, tac_year=2014, accepted_checks=name).succeeded()
        assert command("adopt", 1, "--tac", 120_000, "--output", output).exit_code == 0
        for arguments in (("build", "--input", folder), ("docs",), ("paper", "--to", output / "paper.docx")):
            done = hake_omp(*arguments, "--output", output)
            assert done.returncode == 0, done.stdout + done.stderr
        memory_build(folder, output, branch="spatial").succeeded()
        model = {"catch": "hake_kg", "effort": "effort_min", "date": "drag_date", "family": "tweedie"}
        model |= {"factors": ["vessel_code", "company_code"], "filter": "effort_min > 0"}
        standardise(folder / "drags", model, tmp_path / "index")
    finally:
        os.umask(umask)

    secrets = [VESSEL, COMPANY, CATCH, "287 431", "287\xa0431", *NAMES, str(tmp_path), str(ROOT), str(Path.home())]
    assert (leaks(output, secrets), leaks(tmp_path / "index", secrets)) == ({}, {})
    assert found_in(text_of(output / "hake.duckdb"), secrets) >= {VESSEL, COMPANY, CATCH, *NAMES}
    whole = b"".join(path.read_bytes() for path in (tmp_path / "index" / "confidential").glob("*.csv"))
    assert found_in(whole, secrets) >= {VESSEL, COMPANY, "Marlin"}
    assert "drags, file 2" in (output / "report.html").read_text(encoding="utf-8")

    closed = [output / ".work", output / "archive", *output.glob("*.duckdb"), tmp_path / "index" / "confidential"]
    assert [path.name for path in closed if path.stat().st_mode & stat.S_IRWXO] == []
    assert (output / "report.html").stat().st_mode & stat.S_IROTH

    again = command("rerun", 2, "--output", output, "--to", tmp_path / "again")
    assert "SAME" in again.stdout, again.stdout + again.stderr
    assert (tmp_path / "again" / "restored" / "input" / "drags" / f"Marlin {VESSEL}.csv").is_file()
    assert not (tmp_path / "again" / "restored").stat().st_mode & stat.S_IRWXO


def test_no_figure_of_the_excluded_drags_rests_on_fewer_than_three_vessels(worked):
    drags = worked.query("select *, exclusion_reasons[1] as reason from drag_audit where not is_used")
    shown = pd.read_csv(worked.output / "tables" / "exclusion_summary.csv")
    drags["reason"] = drags.reason.where(drags.reason.isin(shown.reason), POOLED)
    vessels = drags.groupby(["year", "reason"]).vessel_code.agg(set)
    shown = shown.join(vessels, on=["year", "reason"])
    withheld = shown[shown.hake_kg.isna()]
    assert (len(withheld) > 0, withheld.drags.isna().all(), (shown.hake_kg == 502_678).any()) == (True, True, False)
    assert shown.dropna().vessel_code.map(len).min() >= 3
    # The report has each rule's total, so what its withheld years add up to must have enough vessels too.
    assert min(len(set().union(*own)) for _, own in withheld.groupby("reason").vessel_code) >= 3
    assert list(shown.dropna().hake_kg) == pytest.approx(
        list(drags.groupby(["year", "reason"]).hake_kg.sum()[pd.MultiIndex.from_frame(shown.dropna().iloc[:, :2])])
    )


def test_no_stratums_days_rest_on_fewer_than_three_vessels_or_follow_from_a_total(worked):
    cells = pd.read_csv(worked.output / "tables" / "sample_sizes.csv").query("fleet == 'listed'")
    assert (cells.days.isna().any(), cells.dropna(subset="days").vessels.min()) == (True, 3)
    used = worked.query("from sample_sizes where fleet = 'listed' and not is_sparse")
    withheld = used.merge(cells[cells.days.isna()][["year", "depth_band", "area"]])
    assert (withheld.groupby(["year", "coast"]).vessels.max() >= 3).all()


def test_one_drags_catch_and_its_vessel_stay_in_the_database(worked):
    (vessel,) = worked.query("from data_quality where check_name = 'impossible_catch'").vessel_code
    secrets = ["312968", "312 968", "312\xa0968", f"vessel {vessel}", f"vessel_{vessel}", "drag_18149"]
    secrets += [",drags.csv", '"drags.csv', ">drags.csv", "drags.csv, line"]
    assert leaks(worked.output, secrets) == {}
    assert found_in(text_of(worked.output / "hake.duckdb"), secrets) >= {"312968", "312 968", ",drags.csv"}


def test_a_reason_is_withheld_by_what_its_row_matches_and_never_by_its_text(worked_input):
    (worked_input / "exclusions.csv").write_text(
        "reason,vessel_code,survey_id,haul_id\nLate,30,,\nLate,,W2011,4\nShort,31,,\nA net of 30 m & 31.5 kg,,W2011,3\n"
    )
    assert list(Chain(worked_input).table("exclusion_audit").public_reason) == [
        *[REASON_WITHHELD] * 3,
        "A net of 30 m & 31.5 kg",
    ]


@pytest.fixture
def results(demo, tmp_path):
    with duckdb.connect(shutil.copyfile(demo.output / "hake.duckdb", tmp_path / "hake.duckdb")) as con:
        yield con


def test_a_table_that_declares_nothing_stays_in_the_database(results):
    results.execute("create table my_new_table as select 1")
    with shareable(results) as shared:
        present = {name for (name,) in shared.sql("select table_name from duckdb_tables()").fetchall()}
        columns = {
            name
            for (name,) in shared.sql("select column_name from duckdb_columns() where schema_name = 'main'").fetchall()
        }
    assert not {"my_new_table", "drag_audit", "vessel_days", "exclusion_audit", "glm_coefficients"} & present
    assert {"cpue_index", "tac_recommendation"} <= present & declarations(ROOT).keys()
    assert not {"vessel_code", "vessel_codes", "company_code", "drag_id", "landing_id"} & columns


def test_a_coast_of_two_vessels_is_withheld_with_the_total_and_the_mean(results):
    results.execute("update vessel_days set vessel_code = vessel_code % 2 where year = 2000 and coast = 'south'")
    with shareable(results) as shared:
        index = shared.table("cpue_index").df().query("species == 'capensis'")
        nominal = shared.sql("from nominal_cpue where year = 2000 and coast != 'west'").df()
        # The mean of a series' earlier years would give the withheld one away.
        assert shared.sql("select distinct series from index_news where of_mean_pct is null").fetchall() == [
            ("south_cpue",)
        ]
    assert index[index.cpue_kg_per_min.isna()][["coast", "year"]].to_numpy().tolist() == [
        ["combined", 2000],
        ["south", 2000],
    ]
    south = index.query("coast == 'south'").dropna(subset="cpue_kg_per_min")
    assert list(south.relative_cpue) == pytest.approx(list(south.cpue_kg_per_min / south.cpue_kg_per_min.mean()))
    assert nominal[["days", "nominal_kg_per_min", "relative_nominal"]].isna().all(axis=None)


@pytest.mark.long
def test_a_run_whose_cpue_is_withheld_can_still_be_asked_and_rerun(worked_input, tmp_path):
    def two_vessels_in_the_south(drags):
        is_of_cell = drags.drag_date.str.startswith("2010") & (drags.division > 2)
        return drags[~is_of_cell | drags.vessel_code.isin(drags[is_of_cell].vessel_code.value_counts().index[:2])]

    edit(worked_input, "drags", two_vessels_in_the_south)
    names = list(Chain(worked_input).table("input_findings", "severity = 'error' and status = 'failed'").full_name)
    build = memory_build(worked_input, tmp_path / "out", accepted_checks=names, empty_stratum="interpolate").succeeded()
    values = build.query("from cpue_index where year = 2010 and coast != 'west'").cpue_kg_per_min
    assert command("paper", "--output", build.output, "--to", tmp_path / "paper.docx").exit_code == 0
    rows = [[cell.text for cell in row.cells] for one in Document(tmp_path / "paper.docx").tables for row in one.rows]
    assert [row[3:] for row in rows if row[0] == "2010" and " to " in row[2] and len(row) == 7] == [["–"] * 4] * 2
    assert [
        name
        for name, content in shareable_bytes(build.output)
        if any(f"{v:.12g}"[:9].encode() in content for v in values)
    ] == []
    answer = what_if(build.output)
    assert answer.tac_t == answer.run.tac_t == build.row("tac_recommendation").tac_t
    assert command("rerun", 1, "--output", build.output, "--to", tmp_path / "again").stdout.startswith("SAME")


def test_a_thin_row_of_the_funnel_cannot_be_had_by_subtraction(results):
    results.execute("""
        create or replace table drag_audit as
        select exclusion_reasons, unnest(vessels) as vessel_code, 1000 as hake_kg, 2000 as year, 'a' as source_file
        from (values (['no_effort'], [1]), (['no_depth'], [1, 2, 3]),
            (['zero_catch'], [1, 2, 3, 4]), ([], [1, 2, 3, 4, 5]))
            as kinds (exclusion_reasons, vessels)
    """)
    with shareable(results) as shared:
        assert shared.table("drag_funnel").df().set_index("rule").drags.to_dict() == {
            "Nothing at all was caught that day": 4,
            POOLED: 1 + 3,
            "Used in the GLM": 5,
        }


def test_no_square_of_fewer_than_three_vessels_is_on_the_map(results):
    two = "select distinct vessel_code from vessel_days where is_used and year = 2009 order by 1 limit 2"
    results.execute(f"update vessel_days set longitude = 17, latitude = if(vessel_code in ({two}), 30.1, 33.1)")
    with shareable(results) as shared:
        assert list(shared.table("effort_squares").df().row) == [99]


def test_a_failure_leaves_its_message_out_of_the_status_note(worked_input, tmp_path):
    (worked_input / "drags.csv").rename(worked_input / "drags_Marlin.csv")
    build = memory_build(worked_input, tmp_path / "out").failed("drags_Marlin.csv")
    assert leaks(build.output, ["Marlin", str(tmp_path)]) == {}
    assert "drags_Marlin.csv" in (build.output / ".work" / "failure.txt").read_text(encoding="utf-8")


def test_standardise_knows_a_factor_called_boat_for_the_vessel(tmp_path):
    shots = pd.read_csv(case("standardise/two_vessels/shots.csv")).rename(columns={"vessel": "Boat"})
    shots.to_csv(tmp_path / "shots.csv", index=False)
    model = {"catch": "catch_kg", "effort": "effort_h", "date": "date", "factors": ["Boat"]}
    result = standardise(tmp_path / "shots.csv", model, tmp_path / "out")
    thin = shots.groupby(shots.date.str[:4].astype(int)).Boat.nunique().loc[lambda counts: counts < 3].index
    shown, whole = (
        pd.read_csv(tmp_path / "out" / name).set_index("year") for name in ("index.csv", "confidential/index.csv")
    )
    assert (len(thin) > 0, shown.loc[thin, ["cpue", "nominal", "observations"]].isna().all(axis=None)) == (True, True)
    assert list(whole.cpue) == pytest.approx(list(result.index.cpue))
    assert not {"coefficients.csv", "effects.csv", "excluded_rows.csv"} & {
        path.name for path in (tmp_path / "out").iterdir()
    }
    assert leaks(tmp_path / "out", ["shots.csv", *(f"{rate:.10g}"[:8] for rate in whole.nominal[thin])]) == {}


def test_git_ignores_the_working_folder(first_year):
    with tempfile.TemporaryDirectory() as repository:
        git = ["git", f"--git-dir={repository}", f"--work-tree={first_year.output}"]
        subprocess.run([*git, "init"], check=True, capture_output=True)
        listed = subprocess.run([*git, "status", "--short"], check=True, capture_output=True, text=True).stdout
    assert ((first_year.output / ".work").is_dir(), "report.html" in listed, ".work" in listed) == (True, True, False)


def test_verify_says_which_earlier_runs_are_confidential(tmp_path, worked):
    said = [
        command("verify", "--output", output)
        for output in (frozen_output("logbooks", tmp_path), frozen_output("record", tmp_path), worked.output)
    ]
    assert [(one.exit_code, "as confidential: 1." in one.stdout) for one in said] == [(0, True), (0, False), (0, False)]
