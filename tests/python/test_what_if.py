"""`what-if`, against the calculation on inputs that were edited."""

import io
import json
import shlex

import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from meeting_cases import tac_after
from support import case, command, copy_of, edit, frozen_output, manual_page

from hake_omp import UserError, what_if
from hake_omp.runs.history.runs import KeptRun
from verification.chain import Chain

DRAGS = pd.read_csv(case("worked/input/drags.csv"), dtype=str).assign(year=lambda drags: drags.drag_date.str[:4])
HAULS = pd.read_csv(case("worked/input/survey_hauls.csv"), dtype=str)


def where(cells, year="year"):
    return " and ".join(f"{year if name == 'year' else name} = '{value}'" for name, value in cells.items())


def cells_of(table, *choices):
    rows = st.integers(0, len(table) - 1)
    return st.builds(lambda row, names: table.loc[row, names.split()].to_dict(), rows, st.sampled_from(choices))


drags = cells_of(DRAGS, "vessel_code", "vessel_code year", "company_code year", "landing_id", "drag_id").map(
    lambda cells: ("exclude", cells, f"delete from raw.drags where {where(cells, 'year(drag_date)')}")
)
hauls = cells_of(HAULS, "survey_id haul_id").map(
    lambda cells: ("exclude", cells, f"update raw.survey_hauls set valid = false where {where(cells)}")
)
surveys = st.sampled_from([{"survey_id": name} for name in ("W2010", "S2011", "S2012")]).map(
    lambda cells: ("exclude", cells, f"delete from raw.survey_hauls where {where(cells)}")
)
scaled = st.builds(
    lambda species, year, by: (
        "scale",
        {"series": "west_survey", "species": species, "year": year, "by": by},
        f"update raw.survey_catches set catch_kg = catch_kg * {by} "
        f"where survey_id = 'W{year}' and species = '{species}'",
    ),
    st.sampled_from(["paradoxus", "capensis"]),
    st.sampled_from([2008, 2011, 2012]),
    st.sampled_from([0.5, 0.8, 1.3]),
)


@settings(max_examples=12)
@given(st.lists(drags | hauls | surveys | scaled, min_size=1, max_size=3))
def test_a_what_if_equals_the_calculation_on_edited_inputs(worked, changes):
    asked = {option: [cells for kind, cells, _ in changes if kind == option] for option in ("exclude", "scale")}
    run, changed = what_if(worked.output, **asked).table.itertuples()
    assert run.tac_t == 136_069
    assert (changed.unconstrained_t, changed.tac_t) == pytest.approx(tac_after(*(sql for *_, sql in changes)), rel=1e-9)


@pytest.mark.parametrize(
    "changed", [{"coast_boundary": "division"}, {"schedule_year": "tac"}, {"procedure": "omp_2006"}]
)
def test_a_setting_or_a_procedure_equals_its_own_calculation(worked, changed):
    ((name, value),) = changed.items()
    printed = command("what-if", "--set", f"{name}={value}", "--csv", "--output", worked.output).stdout
    table = pd.read_csv(io.StringIO(printed))
    assert (list(table), list(table.case)) == (["case", "unconstrained_t", "tac_t"], ["run", "what_if"])
    assert list(table.iloc[1, 1:]) == pytest.approx(tac_after(**changed), rel=1e-9)


def test_it_changes_nothing_and_its_rows_make_the_same_decision(worked, worked_input):
    def files():
        return {path: path.stat().st_mtime_ns for path in worked.output.rglob("*")}

    before = files()
    asked = ["--exclude", "vessel_code=30,reason=Late, and short", "--exclude", "series=south_survey,year=2012"]
    lines = command("what-if", *asked, "--output", worked.output).stdout.splitlines()
    assert files() == before
    (worked_input / "exclusions.csv").write_text("\n".join(lines[-3:]))
    chain = Chain(worked_input)
    assert chain.table("exclusion_audit").reason[0] == "Late, and short"
    (answer,) = (line for line in lines if line.startswith("What if"))
    assert f"{chain.row('tac_recommendation').tac_t:,.0f} t".replace(",", " ") in answer
    assert "south_survey" in lines[lines.index("The series that moved most:") + 1]


def test_a_run_keeps_its_own_exclusions(with_exclusions):
    answer = what_if(with_exclusions.output, exclude=["vessel_code=25,year=2011", "survey_id=W2011,haul_id=3"])
    assert answer.tac_t == answer.run.tac_t == with_exclusions.row("tac_recommendation").tac_t


@pytest.mark.parametrize(
    ("option", "named"),
    [
        (("--exclude", "vessel_code=9999"), "matches no"),
        (("--exclude", "vessel=25"), "vessel_code"),
        (("--exclude", "vessel_code=25,vessel_code=36"), "twice"),
        (("--exclude", "vessel_code=25,36"), "vessel_code"),
        (("--exclude", "vessel_code=,year=2011"), "vessel_code"),
        (("--exclude", "25"), "25"),
        (("--exclude", "reason=Odd"), "year"),
        (("--exclude", "species=paradoxus"), "no TAC"),
        (("--scale", "series=west_survey,by=0,8"), "by=0.8"),
        (("--scale", "series=west_survey,year=1990,by=2"), "matches no"),
        (("--set", "nonsense=1"), "nonsense"),
        (("--run", "7"), "7"),
    ],
)
def test_a_wrong_question_gets_no_number(worked, option, named):
    refused = command("what-if", *option, "--output", worked.output)
    assert (refused.exit_code, refused.stdout, named in refused.stderr) == (1, "", True), refused.stderr


def test_without_an_archive_it_answers_what_it_can(worked, monkeypatch):
    (record,) = (worked.output / "history").iterdir()
    manifest = json.loads((record / "manifest.json").read_text(encoding="utf-8"))
    monkeypatch.setattr(KeptRun, "manifest", manifest | {"is_archived": False})
    with pytest.raises(UserError, match=r"no archive.*vessel_code=25"):
        what_if(worked.output, exclude="vessel_code=25")
    partly = what_if(worked.output, exclude=["vessel_code=25", "survey_id=W2012"])
    assert partly.not_applied == ["--exclude vessel_code=25"]
    assert partly.tac_t == tac_after("delete from raw.survey_hauls where survey_id = 'W2012'")[1]
    assert (
        command(
            "what-if", "--exclude", "vessel_code=25", "--exclude", "survey_id=W2012", "--output", worked.output
        ).exit_code
        == 1
    )
    assert "control rule alone" in what_if(worked.output, procedure="omp_2006").warnings[0]


@pytest.mark.parametrize(("name", "tac_t"), [("own_procedure", 130_272), ("edited_seeds", 132_045)])
def test_a_run_of_1_2_is_asked_under_its_own_procedure_and_seeds(tmp_path, name, tac_t):
    answer = what_if(frozen_output(name, tmp_path), 2012, settings={"date_order": "dmy"})
    assert (list(answer.table.tac_t), answer.warnings) == ([tac_t, tac_t], [])


def test_every_question_of_the_manual_gets_an_answer(build_once, demo_input, with_exclusions):
    """As printed, on the fishery that the manual uses. Only `compare` needs a folder with a second run."""
    practice = build_once("practice", demo_input)
    lines = manual_page("meeting.md").splitlines()
    commands = [shlex.split(line)[1:] for line in lines if line.startswith("hake-omp ") and " build " not in line]
    assert len(commands) >= 10
    for arguments in commands:
        output = with_exclusions.output if arguments[0] == "compare" else practice.output
        done = command(*(output if word == "results" else word for word in arguments))
        assert (done.exit_code, any(letter.isdigit() for letter in done.stdout)) == (0, True), done.stderr


@pytest.mark.parametrize(
    ("loosely", "exactly"),
    [
        ("survey_id=w2012", "survey_id=W2012"),
        ("survey_id=w2012,haul_id=014", "survey_id=W2012,haul_id=14"),
        ("drag_id=0018000", "drag_id=18000"),
    ],
)
def test_an_identifier_matches_as_it_does_in_the_inputs(worked, loosely, exactly):
    loose, exact = (what_if(worked.output, exclude=row).table.unconstrained_t for row in (loosely, exactly))
    assert loose[1] == pytest.approx(exact[1], rel=1e-12)
    assert exact[1] != pytest.approx(exact[0], rel=1e-9)


def test_identifiers_that_differ_only_in_their_zeros_are_two(worked_input):
    for table in ("survey_hauls", "survey_catches"):
        edit(worked_input, table, lambda rows: rows.assign(haul_id=rows.haul_id.astype(str).replace("15", "014")))
    (worked_input / "exclusions.csv").write_text("reason,survey_id,haul_id\nA,W2012,014\nB,W2011,0014\n")
    chain = Chain(worked_input)
    assert chain.table("excluded_hauls")[["survey_id", "haul_id"]].to_numpy().tolist() == [["W2012", "014"]]
    assert "exclusions.csv, line 3" in chain.stops()[0]


def test_a_survey_whose_id_looks_like_a_number_is_read_back_as_text(build_once, tmp_path):
    folder = copy_of(case("doubtful/clean_hauls"), tmp_path / "in")
    names = {name: f"{number:03}" for number, name in enumerate(sorted(set(HAULS.survey_id)), start=1)}
    for table in ("survey_hauls", "survey_catches"):
        edit(folder, table, lambda rows: rows.replace({"survey_id": names}))
    output = build_once("numbered_surveys", folder).output
    expected = tac_after("delete from raw.survey_hauls where survey_id = 'W2012'", folder=case("doubtful/clean_hauls"))
    for asked in (names["W2012"], names["W2012"].lstrip("0")):
        assert tuple(what_if(output, exclude=f"survey_id={asked}").table.iloc[1, 1:]) == pytest.approx(expected)
