"""One gate on every way to a TAC, and the answers to its stops. Every folder here is simulated."""

import re
import shlex

import pandas as pd
import pytest
from memory_build import memory_build
from remedies import follow
from support import ROOT, case, command, copy_of, copy_of_output, dbt_build, edit

from hake_omp import UserError, calculate_tac, what_if
from hake_omp.calculation.gate import gate_tests
from verification.chain import Chain

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")
FRAMES = ("cpue_indices", "survey_indices", "catch_history")


def frames(folder):
    return [pd.read_csv(folder / f"{name}.csv") for name in FRAMES]


def refusal(function, *arguments, **keywords):
    with pytest.raises(UserError) as raised:
        function(*arguments, **keywords)
    return str(raised.value)


def stopped(folder, *options):
    checked = command("check", "--input", folder, "--output", folder.parent / "none", *options)
    assert checked.exit_code == 1, checked.output
    return checked.output


def tac_of(folder, **settings):
    chain = Chain(folder, **settings)
    assert chain.stops() == []
    return chain.row("tac_recommendation").tac_t


def multiplied(table, columns, where, by):
    def plant(folder):
        def change(rows):
            return rows.assign(**{name: rows[name].mask(rows.eval(where), rows[name] * by) for name in columns.split()})

        edit(folder, table, change)

    return plant


def with_overlapping_bins(folder):
    bins = pd.read_csv(ROOT / "seeds" / "species_split" / "split_longshore_effects.csv")
    bins = bins.query("logbook_version == 'omp_2010'").drop(columns="logbook_version")
    bins.assign(below_degrees=bins.below_degrees + 1).to_csv(folder / "bins.csv", index=False)
    with (folder / "procedure.yml").open("a") as file:
        file.write("\ntables: {split_longshore_effects: bins.csv}\n")


def with_a_percentage(folder):
    path = folder / "procedure.yml"
    path.write_text(path.read_text().replace("max_increase: 0.1", "max_increase: 10"))


def excluding(text):
    return lambda folder: (folder / "exclusions.csv").write_text(text)


# How each error is planted in years/tac_2010; the same as a question; whether frames can hold it; and what is said.
PROCEDURE = {"procedure": "procedure.yml"}
ERRORS = {
    "a survey in thousands": (
        multiplied("survey_indices", "biomass_t se_t", "year == 2009 and coast == 'west'", 0.001),
        {"scale": "series=west_survey,year=2009,by=0.001"},
        True,
        ["[survey_unit:paradoxus:west_summer:2009=", "[survey_unit:capensis:west_summer:2009="],
    ),
    "a misplaced decimal point": (
        multiplied("cpue_indices", "cpue_kg_per_min", "year == 2008 and coast == 'west'", 100),
        {"scale": "series=west_cpue,year=2008,by=100"},
        True,
        ["[cpue_unit:paradoxus:west:2008=", "[cpue_unit:capensis:west:2008="],
    ),
    "overlapping bins": (with_overlapping_bins, PROCEDURE, True, ["split_longshore_effects must cover the west coast"]),
    "a percentage for a fraction": (with_a_percentage, PROCEDURE, True, ["line 6", "write 0.1 in its place"]),
    "a TAC in thousands": (multiplied("catch_history", "tac_t", "year > 0", 0.001), None, True, ["[tac_in_tonnes:"]),
    "no procedure": (lambda folder: (folder / "procedure.yml").unlink(), None, True, ["[procedure_not_named:2010]"]),
    "an idle exclusion": (excluding("reason,year\nOdd,1960\n"), {"exclude": "year=1960"}, False, ["matches no drag"]),
    "no series left": (
        excluding("reason,species\nOdd,paradoxus\n"),
        {"exclude": "species=paradoxus"},
        False,
        ["no TAC"],
    ),
}


@pytest.mark.parametrize("error", ERRORS)
def test_the_build_check_calculate_tac_and_what_if_agree_on_each_error(error, first_year, tmp_path):
    plant, question, fits_frames, phrases = ERRORS[error]
    plant(folder := copy_of(case("years/tac_2010"), tmp_path / "in"))
    procedure = folder / "procedure.yml"
    # dbt itself meets one error here, and three at once below.
    build = (dbt_build if error == "a survey in thousands" else memory_build)(folder, tmp_path / "out").failed()
    assert not (build.output / "hake.duckdb").exists()
    messages = {"build": build.log, "check": stopped(folder)}
    if fits_frames:
        messages["calculate_tac"] = refusal(calculate_tac, *frames(folder), procedure if procedure.exists() else None)
    if question:
        asked = {"procedure": procedure} if question is PROCEDURE else question
        messages["what-if"] = refusal(what_if, first_year.output, **asked)
    assert {way: [one for one in phrases if one not in text] for way, text in messages.items()} == {
        way: [] for way in messages
    }
    names = [set(re.findall(r"^Error: .*\[(\S+)\]$", text, re.MULTILINE)) for text in messages.values()]
    assert names == [names[0]] * len(names)


def test_an_error_in_a_year_that_the_tac_does_not_use_stops_nothing_until_a_question_uses_it(first_year, tmp_path):
    folder = copy_of(case("years/tac_2010"), tmp_path / "in")
    multiplied("cpue_indices", "cpue_kg_per_min", "year == 2000 and coast == 'west'", 100)(folder)
    scale = "series=west_cpue,year=2000,by=100"
    assert command("check", "--input", folder, "--output", tmp_path / "none").exit_code == 0
    assert calculate_tac(*frames(folder), folder / "procedure.yml").tac_t == 140_800
    assert what_if(first_year.output, scale=scale).tac_t == 140_800
    with (folder / "procedure.yml").open("a") as file:
        file.write("\nseries: {west_cpue: {reference_years: [2000, 2009]}}\n")
    assert "[cpue_unit:" in refusal(what_if, first_year.output, scale=scale, procedure=folder / "procedure.yml")


def test_a_build_gives_all_its_stops_at_once_and_the_selector_tac_gives_no_tac(tmp_path):
    folder = copy_of(case("years/tac_2010"), tmp_path / "in")
    for error in ("a survey in thousands", "overlapping bins", "an idle exclusion"):
        ERRORS[error][0](folder)
    build = dbt_build(folder, tmp_path / "out", "--selector", "tac")
    build.failed("[survey_unit:capensis:west_summer:2009=", "must cover the west coast", "matches no drag")
    assert "TAC for 2010" not in build.log


def test_the_gate_is_the_tests_that_dbt_has_under_its_tag(manifest):
    tagged = {node["name"] for node in manifest["nodes"].values() if "gate" in node["tags"]}
    assert tagged == set(gate_tests(ROOT)) > {"inputs_have_no_errors", "tac_can_be_computed"}


@pytest.fixture
def in_thousands(tmp_path):
    return copy_of(case("doubtful/survey_in_thousands"), tmp_path / "in")


@pytest.mark.parametrize(
    "name", ["survey_unit", "survey_unit:capensis_west_summer_survey:2010", "survey_unit:capensis:west_summer:2010"]
)
def test_an_error_is_accepted_only_by_its_full_name(in_thousands, name):
    assert stopped(in_thousands, "--set", f"accepted_checks={name}").count("Error: ") == 4
    assert refusal(calculate_tac, *frames(in_thousands), accept={name: "It is right"}).count("Error: ") == 4
    (in_thousands / "accepted_findings.csv").write_text(f"finding,reason\n{name},It is right\n")
    assert stopped(in_thousands).count("Error: ") == 4


def test_each_way_prints_an_acceptance_that_works_there(in_thousands, first_year):
    """The surveys' collapse takes the TAC of 140 800 t down by its limit of 25%."""
    names = re.findall(r"add to accept: '(.*)': 'your reason'", refusal(calculate_tac, *frames(in_thousands)))
    with pytest.warns(UserWarning, match="Accepted: .* Reason: It is right"):
        tac = calculate_tac(*frames(in_thousands), accept=dict.fromkeys(names, "It is right"))
    assert (tac.tac_t, sum(one.startswith("Accepted") for one in tac.warnings)) == (0.75 * 140_800, 1)
    follow(stopped(in_thousands), in_thousands, "If it is right as it is")
    assert tac_of(in_thousands) == 0.75 * 140_800

    scale = "series=west_survey,species=capensis,year=2009,by=0.001"
    settings = follow(refusal(what_if, first_year.output, scale=scale), None, "If it is right as it is")
    answer = what_if(first_year.output, scale=scale, settings=settings)
    # In 2010 the recent years are the reference years, so the level, and with it the TAC, cannot move.
    assert answer.tac_t == 140_800


def test_the_corrected_frames_give_the_tac(in_thousands):
    multiplied("survey_indices", "biomass_t se_t", "year == 2010", 1000)(in_thousands)
    assert calculate_tac(*frames(in_thousands)).tac_t == 138_200


def test_an_edit_of_the_published_surveys_is_checked_too(first_year):
    cpue, surveys, history = (first_year.table(name) for name in ("cpue_index", "survey_index", "tac_history"))
    procedure = case("years/tac_2010/procedure.yml")
    assert calculate_tac(cpue, surveys, history, procedure).tac_t == 140_800
    surveys.loc[surveys.year == 2009, "calibrated_biomass_t"] /= 1000
    assert "[survey_unit:" in refusal(calculate_tac, cpue, surveys, history, procedure)


@pytest.mark.parametrize("renamed", [None, "omp_2026.yml"])
def test_a_tac_for_2028_needs_its_procedure_named(tmp_path, renamed):
    folder = copy_of(case("collapse"), tmp_path / "in")
    own = tac_of(folder)
    (folder / "procedure.yml").rename(folder / renamed if renamed else tmp_path / "elsewhere.yml")
    message = stopped(folder)
    assert "Which procedure is in force?" in message
    assert tac_of(folder, **follow(message, folder, "If it is omp_2010")) == 92_166 != own
    if renamed:
        assert tac_of(folder, **follow(message, folder, "If it is that file")) == own


@pytest.mark.parametrize(("year", "is_stopped"), [(2010, True), (2011, False), (2014, False), (2015, True), (0, False)])
def test_the_default_serves_the_tacs_of_2011_to_2014_and_a_build_with_no_tac(tmp_path, year, is_stopped):
    folder = copy_of(case("collapse"), tmp_path / "in")
    for name in ("procedure.yml", *([] if year else ["catch_history.csv"])):
        (folder / name).unlink()
    found = Chain(folder, tac_year=year or None).table("input_findings", "check_name = 'procedure_not_named'")
    assert list(found.severity) == ["error"] * is_stopped


@pytest.fixture
def adopted(first_year, tmp_path):
    def adopt(*options):
        output = copy_of_output(first_year.output, tmp_path / "out")
        assert command("adopt", 1, *options, "--output", output).exit_code == 0
        return output, copy_of(case("years/tac_2011"), tmp_path / "in")

    return adopt


def test_the_default_does_not_replace_the_adopted_procedure(adopted, tmp_path):
    output, folder = adopted()
    (folder / "procedure.yml").rename(tmp_path / "procedure.yml")
    message = stopped(folder, "--output", output)
    assert ("would replace ours" in message, "[procedure_not_named:2011]" in message) == (True, True)
    named = Chain(folder, past=output, **follow(message, folder, "If it is omp_2010"))
    assert (named.stops(), named.row("tac_recommendation").tac_t) == ([], 138_200)
    assert "procedure_changed" in set(named.warnings().check_name)
    (tmp_path / "procedure.yml").rename(folder / "procedure.yml")
    assert tac_of(folder, past=output) == 154_880


def test_nor_does_it_in_a_year_that_is_already_adopted(kept, tmp_path):
    assert command("adopt", 2, "--output", kept).exit_code == 0
    (folder := copy_of(case("years/tac_2011"), tmp_path / "in")).joinpath("procedure.yml").unlink()
    assert "under which the TAC for 2011 was adopted" in stopped(folder, "--output", kept)


def test_the_tac_in_force_must_be_the_adopted_one(adopted):
    output, folder = adopted("--tac", 135_000)
    message = stopped(folder, "--output", output)
    assert "catch_history.csv, line 4" in message
    corrected = int(re.search(r"change tac_t on that line to (\d+)", message)[1])
    edit(folder, "catch_history", lambda table: table.replace(140_800, corrected))
    assert tac_of(folder, past=output) == pytest.approx(1.1 * 135_000)

    assert command(*shlex.split(re.search("run: hake-omp (.*)", message)[1])).exit_code == 0
    assert tac_of(case("years/tac_2011"), past=output) == pytest.approx(1.1 * 140_800)


@pytest.mark.parametrize(
    ("wrong", "remedy", "right"),
    [
        ("parameters: {max_increase: 5}", "write 0.05 in its place", "parameters: {max_increase: 0.05}"),
        ("formula: {total: {max_tac_t: 'min(147,840,200000)'}}", "write 147840", "parameters: {max_tac_t: 147840}"),
        ("formula: {total: {max_increse: 0.05}}", "rename it max_increase", "formula: {total: {max_increase: 0.05}}"),
    ],
)
def test_a_procedure_that_can_be_read_in_two_ways_is_stopped(tmp_path, wrong, remedy, right):
    folder = copy_of(case("years/tac_2011"), tmp_path / "in")
    head = "name: ours\nbased_on: omp_2010\n"
    high = "w: 0, a_t: {paradoxus: 150000, capensis: 50000}"

    def write(text):
        is_parameter = text.startswith("parameters")
        lines = text.replace("{", "{" + high + ", ", 1) if is_parameter else f"parameters: {{{high}}}\n{text}"
        (folder / "procedure.yml").write_text(head + lines)

    write(wrong)
    assert remedy in stopped(folder)
    write(right)
    assert tac_of(folder) == pytest.approx(1.05 * 140_800)


def test_the_effect_of_an_exclusion_is_not_given_from_data_that_would_stop_a_build(in_thousands):
    (in_thousands / "exclusions.csv").write_text(
        "reason,series,year\nThousands,west_survey,2010\nThousands,south_survey,2010\nStorm,south_survey,2008\n"
    )
    chain = Chain(in_thousands)
    assert chain.stops() == []
    thousands, storm = chain.table("exclusion_effects").itertuples()
    assert (pd.isna(thousands.effect_t), "would stop" in thousands.problem) == (True, True)
    assert (pd.isna(storm.problem), storm.unconstrained_effect_t != 0) == (True, True)
