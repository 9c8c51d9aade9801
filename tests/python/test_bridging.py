"""The split of the difference between two TACs by cause."""

import io
from dataclasses import replace

import pandas as pd
import pytest
from control_cases import history, indices
from hypothesis import given
from hypothesis import strategies as st
from meeting_cases import tac_after
from memory_build import memory_build
from support import ROOT, case, command, copy_of, copy_of_output, edit

from hake_omp import UserError
from hake_omp.calculation.gate import find_stops
from hake_omp.calculation.procedures.procedure_file import parse_procedure
from hake_omp.calculation.tac.case import Case
from hake_omp.report.change_words import main_cause
from hake_omp.runs.history import bridge as bridging
from hake_omp.runs.history.kept_exclusions import KEYS
from hake_omp.runs.history.setup import Setup
from hake_omp.runs.history.tac_basis import TacBasis

CAUSES = ["software", "revised_data", "new_data", "exclusions", "settings", "procedure"]
SETTINGS = {
    **{"procedure": "own", "quantile_source": "published", "coast_boundary": "browns_bank", "glm_engine": "sparse"},
    **{"empty_stratum": "leave_empty", "date_order": "auto", "decimal_mark": "auto", "schedule_year": "current"},
    **{"single_haul_variance": "biomass", "max_reject_share": 0},
}
START = {
    **{"year": 2014, "previous_t": 100_000, "cpue_factor": 1.0, "survey_factor": 1.0, "recorded_gap": 0},
    **{"text": "", "settings": {}, "release": "1.2.0", "drags": "a", "hauls": "a", "seed": "a", "without": "false"},
    "excluded": [],
}


def basis(**edits):
    """A run on indices that rise by 1% a year. The two factors change one year of paradoxus."""
    run = START | edits
    table = indices(0.01).query(f"year <= {run['year']} - 1 - (source == 'cpue')")
    table = table if run["without"] == "false" else table.query(f"not ({run['without']})")
    factors = table.source.map({"cpue": run["cpue_factor"], "survey": run["survey_factor"]})
    table = table.assign(value=table.value * factors.where((table.year == 2012) & (table.species == "paradoxus"), 1))
    file = parse_procedure(f"name: own\nbased_on: omp_2010\n{run['text']}".encode(), ROOT / "own.yml", ROOT)
    table = table.assign(
        is_excluded=(table.source == "survey") & table.year.isin(run["excluded"]), survey_id=None, missing_reason=None
    )
    table["value"] = table.value.mask(table.is_excluded)
    exclusions = pd.DataFrame({"series": "west_survey", "year": list(map(str, run["excluded"]))}, columns=KEYS)
    inputs = {"drags": [f"{run['drags']} {run['year']}"], "survey_hauls": [f"{run['hauls']} {run['year']}"]}
    inputs["exclusions"] = run["excluded"]
    years = pd.DataFrame({"table_name": "drags", "year": range(1995, run["year"] - 1), "fingerprint": run["drags"]})
    settings, seeds = SETTINGS | run["settings"], {"gear_factors": {"factor": run["seed"]}}
    setup = Setup(file.row, file.base, settings, {"hake-omp": run["release"]}, inputs, "all", seeds)
    catches = history(run["year"], run["previous_t"])
    total = Case(setup.rule, run["year"], table, catches).outcome() | {"tac_year": run["year"]}
    total["tac_t"] += run["recorded_gap"]
    return TacBasis.from_tables("run", setup, total, table, catches, years.assign(row_count=1, method="a"), exclusions)


def bridge(first, second):
    """These runs have no logbooks to fit again."""

    def refit(source, cause):
        raise UserError("There is no archive.")

    return bridging.bridge(first, second, refit)


def by_cause(first, second, column="change_t"):
    return bridge(first, second).groupby("cause")[column].sum().loc[lambda parts: parts.abs() > 1e-6].to_dict()


factors = st.floats(0.5, 0.9) | st.floats(1.1, 1.5)
EDITS = {
    "software": st.integers(1, 500).map(lambda gap: {"recorded_gap": gap})
    | factors.map(lambda factor: {"cpue_factor": factor, "release": "1.3.0"}),
    "revised_data": factors.map(lambda factor: {"cpue_factor": factor, "drags": "b"})
    | factors.map(lambda factor: {"survey_factor": factor, "hauls": "b"}),
    "new_data": st.integers(2015, 2019).map(lambda year: {"year": year})
    | st.integers(105_000, 140_000).map(lambda mass: {"previous_t": mass}),
    "exclusions": st.integers(2008, 2013).map(lambda year: {"excluded": [year]}),
    "settings": st.just({"settings": {"schedule_year": "tac"}})
    | factors.map(lambda factor: {"cpue_factor": factor, "settings": {"coast_boundary": "division"}}),
    "procedure": st.integers(60_000, 95_000).map(lambda mass: {"text": f"parameters: {{a_t: {mass}}}"})
    | st.just({"text": "formula: {total: {unconstrained_t: 1.01 * previous_tac_t}}"})
    | st.just({"text": "series: {west_cpue: {reference_years: [2000, 2002]}}"})
    | factors.map(lambda factor: {"survey_factor": factor, "seed": "b"}),
}
single_edits = st.sampled_from(CAUSES).flatmap(lambda cause: st.tuples(st.just(cause), EDITS[cause]))
runs = st.lists(single_edits, max_size=4).map(lambda edits: {k: v for _, edit in edits for k, v in edit.items()})


@given(single_edits)
def test_a_single_edit_is_put_down_to_its_own_cause(edit):
    cause, edits = edit
    first, second = basis(), basis(**edits)
    change = second.tac_t - first.tac_t
    assert by_cause(first, second) == ({cause: change} if change else {})
    assert set(by_cause(first, second, "unconstrained_change_t")) <= {cause}


@given(runs, runs)
def test_the_parts_add_up_in_a_fixed_order(one, other):
    first, second = basis(**one), basis(**other)
    steps = bridge(first, second)
    assert steps.change_t.sum() == second.tac_t - first.tac_t
    assert steps.unconstrained_change_t.sum() == pytest.approx(second.unconstrained_t - first.unconstrained_t, abs=1e-6)
    assert list(steps.cause) == CAUSES


def details(first, second, cause):
    return " ".join(bridge(first, second).query("cause == @cause").detail)


def test_the_headline_says_which_causes_cannot_be_separated():
    steps = bridge(basis(), basis(cpue_factor=1.2, drags="b", settings={"coast_boundary": "division"}))
    assert list(steps.cause[~steps.is_separated]) == ["revised_data", "settings"]
    assert main_cause(steps).startswith("The effects of revised data and the settings cannot be separated. Together")


def test_a_new_year_of_logbooks_is_new_data_in_the_earlier_years_too():
    first, second = basis(), basis(year=2015, cpue_factor=1.2)
    assert by_cause(first, second) == {"new_data": second.tac_t - first.tac_t}
    assert bridge(first, second).is_separated.all()


def test_the_procedure_is_one_step_and_a_limit_does_not_hide_the_main_cause():
    """The new procedure asks for far less, but its own tight limit holds the TAC up."""
    text = "parameters: {w: 0, a_t: 30000, max_decrease_when_low: 0.001, max_decrease: 0.001}"
    steps = bridge(basis(), basis(previous_t=80_000, text=text)).set_index("cause", drop=False)
    assert abs(steps.change_t.new_data) > abs(steps.change_t.procedure)
    assert main_cause(steps.reset_index(drop=True)).startswith("The main cause is the procedure: -")
    assert [name for name in ("a_t", "w", "max_decrease_when_low") if f"{name} was" not in steps.detail.procedure] == []


def test_a_step_that_has_no_tac_joins_the_next():
    first, second = basis(), basis(year=2016, without="source == 'cpue' and year == 2007")
    first, second = (
        replace(one, setup=replace(one.setup, inputs=dict.fromkeys(["cpue_indices", "survey_indices"], one.tac_year)))
        for one in (first, second)
    )
    assert by_cause(first, second) == {"new_data": second.tac_t - first.tac_t}
    steps = bridge(first, second)
    assert list(steps.cause[~steps.is_separated]) == ["revised_data", "new_data"]


def test_a_binding_limit_hides_a_step_that_shows_before_the_limits():
    first, second = (basis(text=f"parameters: {{w: 0, a_t: {mass}}}") for mass in (200_000, 210_000))
    assert (by_cause(first, second), by_cause(first, second, "unconstrained_change_t")) == (
        {},
        {"procedure": pytest.approx(20_000)},
    )


def test_a_run_whose_procedure_is_lost_still_adds_up():
    first, second = basis(), basis(previous_t=120_000)
    first = replace(first, setup=replace(first.setup, procedure=None))
    assert bridge(first, second).change_t.sum() == second.tac_t - first.tac_t
    assert "Today's code gives no TAC from what was kept of the first run" in details(first, second, "software")


def test_a_build_compares_itself_with_last_year_as_the_command_does(two_years):
    built = two_years.table("tac_change")
    assert built.groupby("cause").change_t.sum().loc[lambda parts: parts != 0].to_dict() == {
        "new_data": 154_880 - 140_800
    }
    assert (built.is_last_year & built.is_previous_run & built.is_adopted).all()
    printed = pd.read_csv(io.StringIO(command("compare", 2010, 2, "--csv", "--output", two_years.output).stdout))
    columns = ["cause", "detail", "change_t"]
    assert printed[columns].to_numpy().tolist() == built[columns].to_numpy().tolist()
    opening = "The adopted run for 2010 (run 1) gave 140 800 t. This run gives 154 880 t, a change of +14 080 t."
    assert f"{opening} The main cause is new data" in two_years.log
    assert "From the TAC of run 1 to this one" in (two_years.output / "report.html").read_text(encoding="utf-8")


def with_another_year(drags):
    """2012 repeats 2011, a little slower. The catches of 2009 are revised."""
    later = drags[drags.drag_date.str.startswith("2011")]
    dates = {
        name: (pd.to_datetime(later[name]) + pd.Timedelta(days=365)).dt.date for name in ("drag_date", "landing_date")
    }
    later = later.assign(
        **dates, drag_id=later.drag_id + 10**6, landing_id="N" + later.landing_id, effort_min=later.effort_min * 1.07
    )
    revised = drags.assign(effort_min=drags.effort_min * (1 - 0.05 * drags.drag_date.str.startswith("2009")))
    return pd.concat([revised, later])


@pytest.fixture
def memory_limits(monkeypatch):
    """DuckDB's limit in each refit."""
    limits = []

    def noting_the_limit(models, allowed):
        limits.extend(models.con.sql("select current_setting('memory_limit')").fetchall()[0])
        return find_stops(models, allowed)

    monkeypatch.setattr("hake_omp.calculation.recalculate.find_stops", noting_the_limit)
    return limits


@pytest.mark.long
def test_each_of_four_causes_at_once_equals_the_difference_between_separate_calculations(
    worked, memory_limits, tmp_path
):
    folder = copy_of(case("worked/input"), tmp_path / "in")
    edit(folder, "drags", with_another_year)
    landed = {one.removeprefix("N") for one in pd.read_csv(folder / "drags.csv").landing_id if one.startswith("N")}
    edit(
        folder,
        "landings",
        lambda table: pd.concat(
            [table, table[table.landing_id.isin(landed)].assign(landing_id="N" + table.landing_id)]
        ),
    )
    last_years = pd.DataFrame(
        {
            "year": [2012, 2013],
            "tac_t": [132_000, 136_069],
            "paradoxus_t": [100_000, None],
            "capensis_t": [31_000, None],
        }
    )
    edit(folder, "catch_history", lambda table: pd.concat([table[table.year < 2012], last_years]))
    split = pd.read_csv(ROOT / "seeds" / "species_split" / "split_year_effects.csv")
    split = split.query("logbook_version == 'omp_2010'").drop(columns="logbook_version")
    split.assign(small_m=split.small_m + 15 * (split.year > 2007)).to_csv(tmp_path / "split.csv", index=False)
    (own := tmp_path / "own.yml").write_text("name: own\nbased_on: omp_2010\ntables: {split_year_effects: split.csv}\n")
    tacs = [tac_after(), tac_after("delete from raw.drags where year(drag_date) = 2012", folder=folder, tac_year=2013)]
    tacs.append(tac_after(folder=folder))
    (folder / "exclusions.csv").write_text("reason,vessel_code,survey_id,haul_id\nA,25,,\nB,,W2012,3\n")
    tacs += [tac_after(folder=folder), tac_after(folder=folder, coast_boundary="division")]
    tacs.append(tac_after(folder=folder, coast_boundary="division", procedure=str(own)))
    expected = pd.DataFrame(tacs).diff().fillna(0)
    assert (expected[0][1:].abs() > 1).all()

    output = copy_of_output(worked.output, tmp_path / "out")
    settings = {"coast_boundary": "division", "procedure": str(own), "memory_limit": "900MiB"}
    built = memory_build(folder, output, **settings).succeeded().table("tac_change")
    compared = pd.read_csv(io.StringIO(command("compare", 1, 2, "--csv", "--output", output).stdout))
    for steps in (built, compared):
        assert (list(steps.cause), list(steps.change_t), steps.is_separated.all()) == (CAUSES, list(expected[1]), True)
        assert list(steps.unconstrained_change_t) == pytest.approx(list(expected[0]), abs=1e-4)
    assert set(memory_limits) == {"900.0 MiB"}
