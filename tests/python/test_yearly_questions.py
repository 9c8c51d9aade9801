"""The hindcast, the break-even, the outlook after an adoption, and the data manager's tables."""

import io
import re
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from control_cases import history, indices, procedure
from support import case, command

from hake_omp import calculate_tac
from hake_omp.calculation.tac.case import Case
from hake_omp.lib.wording import tonnes
from hake_omp.review.tac.next_year import outlook
from hake_omp.review.tac.other_data import hindcast
from verification.chain import Chain


def flat_case(name="omp_2006", year=2010):
    table = indices(0).query(f"year <= {year} - 1 - (source == 'cpue')")
    return Case(procedure(name), year, table, history(year))


def test_the_hindcast_starts_each_year_from_the_tac_that_was_set():
    """Indices that fall by 30% a year hold OMP-2006 at its limit of -10%."""
    catches = pd.DataFrame({"year": range(2006, 2011), "tac_t": [None, 150_000, 120_000, 100_000, 90_000]})
    given = Case(procedure("omp_2006"), 2011, indices(-0.3), catches.assign(paradoxus_t=4.0, capensis_t=1.0))
    table = hindcast(given).set_index("tac_year")
    assert table.tac_t.dropna().to_dict() == {2008: 135_000, 2009: 108_000, 2010: 90_000, 2011: 81_000}
    assert table.set_tac_t.dropna().to_dict() == {2007: 150_000, 2008: 120_000, 2009: 100_000, 2010: 90_000}
    assert list(table.problem.dropna().index) == [2007]


def test_the_hindcast_has_no_tac_for_a_year_whose_reference_years_were_still_to_come():
    """OMP-2010's levels are relative to the CPUE of 2006 to 2008, which was first known for the TAC of 2010."""
    catches = pd.DataFrame({"year": range(2005, 2011), "tac_t": 120_000, "paradoxus_t": 4.0, "capensis_t": 1.0})
    table = hindcast(Case(procedure("omp_2010"), 2011, indices(0), catches)).set_index("tac_year")
    assert (list(table.tac_t.dropna().index), list(table.unconstrained_t.dropna().index)) == ([2010, 2011],) * 2
    assert "2008" in table.problem[2009]


@pytest.mark.parametrize("name", ["omp_2006", "omp_2010"])
def test_at_each_break_even_the_next_years_own_calculation_just_holds(name):
    given = flat_case(name, 2014)
    start = given.outcome()["tac_t"]
    catches = pd.DataFrame({"year": [2013, 2014], "tac_t": [1, start], "paradoxus_t": 1.0, "capensis_t": 9.0})
    table = outlook(given)["break_even"].dropna(subset="change_pct")
    assert {("all", "all"), ("paradoxus", "all"), ("all", "west_survey")} <= set(
        zip(table.species, table.series, strict=True)
    )
    for row in table.itertuples():
        observed = flat_case(name, 2015).observed
        is_next = observed.year == 2014 - (observed.source == "cpue")
        is_named = ((observed.species == row.species) | (row.species == "all")) & (
            (observed.coast + "_" + observed.source == row.series) | (row.series == "all")
        )
        tacs = [
            Case(
                given.procedure,
                2015,
                observed.assign(value=observed.value * np.where(is_next & is_named, ratio, 1)),
                catches,
            ).outcome()["tac_t"]
            for ratio in np.array([1, 0.995]) * (1 + row.change_pct / 100)
        ]
        assert (tacs[0], tacs[1] < start) == (start, True), row


def test_a_fixed_tac_has_no_break_even():
    given = flat_case()
    fixed = replace(given.procedure, schedules=given.procedure.schedules | {("fixed_tac_t", None): ([2011], [200_000])})
    table = outlook(replace(given, procedure=fixed))["break_even"]
    assert (table.change_pct.isna().all(), table.note.str.contains("does not fall").all()) == (True, True)


def test_a_corner_says_on_which_side_its_limit_binds(worked):
    corners = worked.query("from next_year_tac where is_corner")
    assert set(zip(corners.binding_limit, corners.binds, strict=True)) == {
        ("max_decrease", "below"),
        ("max_increase", "above"),
    }


def test_the_outlook_and_explain_start_from_the_tac_that_was_set(kept):
    def section(path):
        return re.search('<h2 id="next">.*?<h2', path.read_text(encoding="utf-8"), re.DOTALL)[0].replace("\xa0", " ")

    as_built = section(kept / "report.html")
    assert "154 880" in as_built
    assert command("adopt", 2, "--tac", 150_000, "--output", kept).exit_code == 0
    # The indices rise so fast that the limit of +10% binds.
    for report in (kept / "report.html", max((kept / "adoptions").iterdir()) / "report.html"):
        assert ["150 000" in section(report), "165 000" in section(report), "154 880" in section(report)] == [
            True,
            True,
            False,
        ]
    cpue, surveys = (pd.read_csv(case(f"years/tac_2011/{name}_indices.csv")) for name in ("cpue", "survey"))
    cpue, surveys = (
        pd.concat([one, one[one.year == one.year.max()].assign(year=one.year.max() + 1)]) for one in (cpue, surveys)
    )
    shares = pd.read_csv(case("years/tac_2011/catch_history.csv")).query("year == 2009").assign(year=2010)
    catches = pd.concat([shares, pd.DataFrame({"year": [2011], "tac_t": 150_000})])
    repeated = calculate_tac(cpue, surveys, catches, case("years/tac_2011/procedure.yml"))
    for run in (("--run", 2011), ()):
        opening = command("explain", *run, "--output", kept).stdout.partition("The TAC for 2011, under")[0]
        assert ("150 000 t" in opening, tonnes(repeated.tac_t) in opening) == (True, True)
    assert "report.html" not in command("verify", "--output", kept).stdout
    command("adopt", 2, "--output", kept)
    assert section(kept / "report.html") == as_built


def test_only_a_steady_ratio_is_called_a_difference_of_level(worked_input):
    chain = Chain(worked_input)
    ours = chain.table("cpue_index")[["species", "coast", "year", "cpue_kg_per_min"]].query("year < 2010")
    paper = chain.table("compared_papers", "logbook_version = 'omp_2010'").cpue_paper.item()
    for drift, is_level in ((0, True), (-0.147, False)):
        published = ours.cpue_kg_per_min * 0.3 * np.exp(drift * (ours.year - 2007))
        chain.give("published_cpue", ours.assign(paper=paper, cpue_kg_per_min=published))
        found = chain.table("published_comparison", "quantity = 'cpue_index'")
        assert set(found.likely_cause.str.startswith("Only the level")) == {is_level}
        assert list(found.published_slope_pct - found.our_slope_pct) == pytest.approx(
            [100 * drift] * len(found), abs=1e-6
        )


def queried(build_or_folder, sql):
    done = command("query", sql, "--csv", "--output", getattr(build_or_folder, "output", build_or_folder))
    return pd.read_csv(io.StringIO(done.stdout)), done.stderr


def test_the_history_can_be_queried_and_a_damaged_run_is_named(kept):
    table, _ = queried(
        kept, "select run, runs.tac_t, adoptions.reference from runs left join adoptions using (run_id) order by 1"
    )
    assert table.fillna("").to_numpy().tolist() == [[1, 140_800, "Minute 4"], [2, 154_880, ""]]
    last_years = "select run, max(year) from past_cpue_index group by 1 order by 1"
    assert queried(kept, last_years)[0].to_numpy().tolist() == [[1, 2008], [2, 2009]]
    assert len(queried(kept, "from past_survey_index where run = 2")[0]) == len(queried(kept, "from survey_index")[0])
    (min((kept / "history").iterdir()) / "cpue_index.csv").write_text("year\n2000\n")
    table, cautions = queried(kept, last_years)
    assert (list(table.run), "lacks run 1" in cautions) == ([2], True)


def test_drag_audit_has_each_drags_own_cells(worked, worked_input):
    logged = pd.read_csv(worked_input / "drags.csv", dtype={"drag_id": str}).set_index("drag_id")
    audit = worked.table("drag_audit").set_index("drag_id").loc[logged.index]
    columns = ["company_code", "latitude", "longitude", "grid", *logged.loc[:, "horse_mackerel_kg":]]
    np.testing.assert_allclose(audit[columns].astype(float), logged[columns].fillna(0))
    assert ((audit.target_species == "hake") == (logged.target_species == "H")).all()


def test_a_days_fitted_value_and_residual_are_those_of_least_squares(worked):
    days, fits = worked.table("vessel_days"), worked.table("glm_statistics").set_index("species")
    used = days[days.is_used]
    for species, fit in fits.iterrows():
        residuals = used[f"{species}_residual"]
        observed = np.log(used[f"{species}_kg"] / used.effort_min + fit.delta)
        np.testing.assert_allclose(used[f"{species}_fitted"] + residuals, observed, atol=1e-9)
        np.testing.assert_allclose(residuals.groupby(used.vessel_code).sum(), 0, atol=1e-6)
        assert days[f"{species}_residual"].count() == len(used)


def test_the_trends_by_area_and_by_company(worked):
    days = worked.query("from vessel_days where is_used and year > 2005")
    for name, column in (("trend_by_area", "area"), ("trend_by_company", "company_code")):
        table = queried(worked, name)[0].query("species == 'paradoxus'").set_index(column)
        assert len(table) > 1
        for level, row in table.iterrows():
            years = days[days[column] == level].groupby("year")[["paradoxus_kg", "effort_min"]].sum()
            slope = np.polyfit(years.index, np.log(years.paradoxus_kg / years.effort_min), 1)[0]
            assert row.nominal_slope_pct == pytest.approx(100 * slope)
