"""Errors in a part of the data, which only its own scatter shows."""

import numpy as np
import pandas as pd
import pytest
from support import case, edit

from hake_omp import standardise
from hake_omp.lib.dbt_files.project import read_seed
from hake_omp.report.disclosure.door import shareable
from hake_omp.review.checks.scatter import CATCH_RATE, Scatter
from verification.chain import Chain

GENERAL = "suite in ('scatter', 'repeats') and status = 'failed'"
SCATTER = Scatter(read_seed("quality_checks"), read_seed("unit_factors"), 0.02)


def test_the_worked_case_has_no_such_finding(worked):
    assert worked.query(f"from data_quality where {GENERAL}").empty


def test_vessels_that_log_gutted_mass_are_one_finding_with_a_price(worked_input):
    drags = pd.read_csv(worked_input / "drags.csv")
    is_gutted = drags.drag_date.str.startswith("2011") & (drags.vessel_code % 3 == 0)
    edit(worked_input, "drags", lambda d: d.assign(**{c: d[c].mask(is_gutted, d[c] / 1.46) for c in d if "hake_" in c}))
    chain = Chain(worked_input)
    (found,) = chain.table("findings", GENERAL).itertuples()
    vessels = sorted(set(drags.vessel_code[is_gutted & (drags.vessel_code < 500)]))
    assert (found.check_name, found.year, found.severity) == ("part_steps_away", 2011, "warning")
    assert (list(found.vessel_codes), found.observed) == (vessels, pytest.approx(1 / 1.46, rel=0.05))
    assert "÷ 1.46" in found.message
    assert found.what_if.split('"')[1::2] == [f"vessel_code={code},year=2011" for code in vessels]

    pd.DataFrame({"reason": "x", "vessel_code": vessels, "year": 2011}).to_csv(
        worked_input / "exclusions.csv", index=False
    )
    refitted = (
        Chain(worked_input).row("tac_recommendation").unconstrained_t - chain.row("tac_recommendation").unconstrained_t
    )
    assert found.effect_t == pytest.approx(refitted, rel=0.1)
    for name in ("data_quality", "input_files"):
        chain.build(name)
    with shareable(chain.con, only=["data_quality"]) as shared:
        shown = shared.table("data_quality").filter(GENERAL).df().to_csv()
    assert [text for text in ("12, 15", "12+15", "12_15", "vessel_code") if text in shown] == []


def test_shuffled_vessel_codes_are_one_finding(worked_input):
    def shuffled(drags):
        is_of_year = drags.drag_date.str.startswith("2011") & (drags.vessel_code < 500)
        codes = drags.vessel_code[is_of_year].unique()
        new = dict(zip(codes, np.random.default_rng(1).permutation(codes), strict=True))
        return drags.assign(vessel_code=drags.vessel_code.mask(is_of_year, drags.vessel_code.map(new)).astype(int))

    edit(worked_input, "drags", shuffled)
    found = Chain(worked_input).table("input_findings", GENERAL)
    assert found[["check_name", "year"]].to_numpy().tolist() == [["vessels_reshuffled", 2011]]


def test_catches_repeated_under_another_category_are_counted(worked_input):
    again = pd.read_csv(worked_input / "survey_catches.csv").query("survey_id == 'W2011' and catch_kg > 0")[::2]
    edit(worked_input, "survey_catches", lambda d: pd.concat([d.assign(category="a"), again.assign(category="b")]))
    (found,) = Chain(worked_input).table("input_findings", GENERAL).itertuples()
    assert (found.check_name, found.survey_id, found.records) == ("repeated_by_category", "W2011", len(again))


def test_a_survey_without_its_empty_hauls(worked_input):
    caught = pd.read_csv(worked_input / "survey_catches.csv").query(
        "survey_id == 'W2011' and species == 'paradoxus' and catch_kg > 0"
    )
    for table in ("survey_hauls", "survey_catches"):
        edit(worked_input, table, lambda d: d[(d.survey_id != "W2011") | d.haul_id.isin(caught.haul_id)])
    (found,) = Chain(worked_input).table("input_findings", GENERAL).itertuples()
    assert (found.check_name, found.survey_id, found.species, found.observed) == (
        "empty_hauls_change",
        "W2011",
        "paradoxus",
        0,
    )
    assert "Hauls without paradoxus seem to be missing" in found.message


def fleet(seed=0):
    """Thirty vessels of five companies in ten years. Each cell's mean has an SD of 0.5 ÷ √100."""
    rng = np.random.default_rng(seed)
    cells = pd.DataFrame([(unit, year) for unit in range(30) for year in range(2000, 2010)], columns=["unit", "year"])
    value = rng.normal(0, 0.3, 30)[cells.unit] + rng.normal(0, 0.2, 10)[cells.year - 2000] + rng.normal(0, 0.05, 300)
    about = {"measure": CATCH_RATE, "quantity": "mass", "variance": 0.25, "records": 100, "empty_records": 0}
    return cells.assign(value=value, unit_group=cells.unit % 5, **about)


@pytest.mark.parametrize(
    ("rows", "factor", "check", "units", "years", "company"),
    [
        ("unit == 7 and year == 2004", 2.20462, "vessel_year", [7], [2004], None),
        ("unit == 7 and year >= 2006", 1.46, "part_steps_away", [7], range(2006, 2010), None),
        ("unit_group == 2 and year == 2009", 1 / 1.46, "part_steps_away", range(2, 30, 5), [2009], 2),
        ("unit < 10 and year == 2000", 1000, "part_steps_away", range(10), [2000], None),
    ],
)
def test_each_kind_of_part_is_named_whole(rows, factor, check, units, years, company):
    cells = fleet()
    (found,) = SCATTER.of_fleet(cells.assign(value=cells.value + cells.eval(rows) * np.log(factor)))
    assert (found.check_name, found.units, found.years, found.unit_group) == (check, list(units), tuple(years), company)
    assert found.observed == pytest.approx(factor, rel=0.12)
    assert f"{max(factor, 1 / factor):.4g} (" in found.advice


def test_clean_fleets_seldom_warn_and_a_merger_is_no_reshuffle():
    assert sum(len(list(SCATTER.of_fleet(fleet(seed)))) for seed in range(20)) <= 2
    cells = fleet()
    assert list(SCATTER.of_fleet(cells.assign(unit_group=cells.unit_group.where(cells.year < 2005, 0)))) == []


def test_shuffled_powers_show_without_companies():
    cells = fleet().assign(unit_group=None)
    cells.loc[cells.year == 2005, "unit"] = np.random.default_rng(0).permutation(30)
    assert [(one.check_name, one.years) for one in SCATTER.of_fleet(cells)] == [("vessels_reshuffled", (2005,))]


def standardised(name, output=None, **keys):
    folder = case(f"standardise/{name}")
    model = folder / "model.yml"
    if keys:
        model = output.with_suffix(".yml")
        model.write_text((folder / "model.yml").read_text() + "".join(f"{k}: {v}\n" for k, v in keys.items()))
    return standardise(folder / "shots.csv", model, output)


def test_a_blank_species_is_no_second_species():
    assert standardised("blank_species").notices == []


def test_the_report_withholds_the_years_of_too_few_vessels(tmp_path):
    rates = standardised("two_vessels", tmp_path / "three").index.set_index("year").nominal
    standardised("two_vessels", tmp_path / "two", min_vessels=2)
    for folder, shown in (("three", [2015]), ("two", [2015, 2017])):
        page = (tmp_path / folder / "report.html").read_text(encoding="utf-8")
        rows = {year: page.split(f"<td>{year}")[1].split("</tr>")[0] for year in (2015, 2016, 2017)}
        assert [year for year, row in rows.items() if "withheld" not in row] == shown
        assert f"{rates[2016]:.3g}" not in rows[2016]
    assert list(pd.read_csv(tmp_path / "three" / "index.csv").query("cpue.isna()").year) == [2016, 2017]
    assert pd.read_csv(tmp_path / "three" / "confidential" / "index.csv").cpue.notna().all()
