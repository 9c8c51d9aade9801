"""Scaling drags and hauls, ranges of years and parameters: each what-if equals a calculation on edited inputs."""

import shlex

import pytest
from meeting_cases import tac_after
from support import command

from hake_omp import UserError, what_if
from hake_omp.calculation.findings import alarms, entry
from verification.chain import Chain

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")
HAKE = [f"hake_{size}_kg" for size in ("small", "medium", "large", "ungraded", "pq")]
HAKE += ["hake_kg", *(f"hake_fillet_{size}_kg" for size in ("small", "medium", "ungraded"))]


def times(factor, rows):
    return f"update raw.drags set {', '.join(f'{name} = {name} * {factor}' for name in HAKE)} where {rows}"


def assert_equals(answer, expected):
    assert tuple(answer.table.iloc[1][["unconstrained_t", "tac_t"]]) == pytest.approx(expected, rel=1e-9)
    assert abs(answer.table.unconstrained_t.diff()[1]) > 1


def test_scaled_drags_and_hauls_with_ranges_and_a_parameter(worked, tmp_path):
    company = worked.query("select mode(company_code) as code from vessel_days where is_used").code.item()
    answer = what_if(
        worked.output,
        scale=[
            f"company_code={company},year=2009-2011,by=1.2",
            "vessel_code=25,year=2011,by=0.9",
            "survey_id=w2011,haul_id=03,by=2",
            "survey_id=W2012,haul_id=4,species=capensis,by=0.5",
        ],
        exclude="vessel_code=25,year=2001-2006",
        parameters={"lambda_down": 1},
    )
    (own := tmp_path / "own.yml").write_text("based_on: omp_2010\nparameters: {lambda_down: 1}\n")
    catches = "update raw.survey_catches set catch_kg = catch_kg * "
    expected = tac_after(
        times(1.2, f"company_code = {company} and year(drag_date) between 2009 and 2011"),
        times(0.9, "vessel_code = 25 and year(drag_date) = 2011"),
        catches + "2 where survey_id = 'W2011' and haul_id = '3' and species in ('paradoxus', 'capensis')",
        catches + "0.5 where survey_id = 'W2012' and haul_id = '4' and species = 'capensis'",
        "delete from raw.drags where vessel_code = 25 and year(drag_date) <= 2006",
        procedure=str(own),
    )
    assert_equals(answer, expected)
    fished = worked.query("select distinct year from drag_audit where vessel_code = 25 and year <= 2006 order by 1")
    assert list(answer.exclusions.year) == list(fished.year)
    assert (len(answer.changes), answer.warnings) == (6, [])


def test_a_parameter_of_one_species_and_a_note_on_unused_values(worked, tmp_path):
    answer = what_if(
        worked.output,
        scale=["series=combined_cpue,year=2010-2011,by=1.1", "series=west_survey,year=2011-2012,by=0.9"],
        parameters={"paradoxus.a_t": 90000},
    )
    (own := tmp_path / "own.yml").write_text("based_on: omp_2010\nparameters: {a_t: {paradoxus: 90000}}\n")
    scaled = "update raw.survey_catches set catch_kg = 0.9 * catch_kg where survey_id in ('W2011', 'W2012')"
    assert_equals(answer, tac_after(scaled, procedure=str(own)))
    (note,) = answer.warnings
    assert "combined_cpue,year=2010-2011,by=1.1 touches only values that the rule does not use" in note


@pytest.mark.parametrize(
    ("question", "words"),
    [
        ({"scale": "year=2009-2007,by=2"}, "year=2007-2009"),
        ({"scale": "survey_id=W2011,haul_id=9999,by=2"}, "matches no drag or haul"),
        ({"parameters": {"lambda_upp": 1}}, "lambda_up"),
        ({"parameters": {"paradoxus.max_increase": 0.2}}, "is for the total"),
        ({"parameters": {"max_increase": 10}}, "If it is a percentage, write 0.1"),
    ],
)
def test_a_question_that_cannot_be_meant_is_refused(worked, question, words):
    with pytest.raises(UserError, match=words):
        what_if(worked.output, **question)


def test_a_parameter_needs_its_value(tmp_path):
    assert "NAME=VALUE" in command("what-if", "--parameter", "lambda_up", "--output", tmp_path).output


def test_a_finding_that_names_a_factor_prints_the_what_if_that_undoes_it(small_input):
    chain = Chain(small_input)
    vessel = chain.table("vessel_days", "is_used and year = 2012").vessel_code.mode()[0]
    hauls = chain.table("haul_screens", "survey_id = 'SIM-west-2007' and stratum = '201-300' and is_valid").haul_id
    chain.change(
        times(1 / 2.20462, f"vessel_code = {vessel} and year(drag_date) = 2012")
        + "; update raw.survey_catches set catch_kg = 1000 * catch_kg "
        + f"where survey_id = 'SIM-west-2007' and haul_id in {list(hauls)}",
        "drags",
        "survey_catches",
    )
    found = chain.table("input_findings", "undoing_what_if is not null").set_index("table_name").undoing_what_if
    assert shlex.split(found["drags"])[2:] == ["--scale", f"vessel_code={vessel},year=2012,by=2.20462"]
    assert shlex.split(found.drop("drags").item())[3::2] == [
        f"survey_id=SIM-west-2007,haul_id={haul},by=0.001" for haul in hauls
    ]
    raised = [alarm for alarm in alarms(chain.con, "input_findings") if alarm.severity == "warning"]
    assert found["drags"] in "".join(entry(alarm, is_published=True) for alarm in raised)
    assert "hake-omp what-if" not in "".join(entry(alarm) for alarm in raised)


def test_omp_2010s_sample_sizes_are_compared_with_table_6(worked):
    found = worked.query("from published_comparison where quantity = 'sample_size' and year = 2008")
    published = found.set_index("series").published
    assert (published["west over 400 m, south of 34S20"], published["south over 200 m, east of 22E"]) == (1220, 752)
