"""A procedure file: each key, each mistake, and the tables that follow from it."""

import math
import re

import pandas as pd
import pytest
from control_cases import history, indices
from own_procedures import TARGET_RULE, described, target_rule_by_hand, write_recent
from support import copy_of, edit, hake_omp

import hake_omp as package
from hake_omp.calculation.tac.case import Case
from hake_omp.lib.dbt_files.project import read_seed
from hake_omp.lib.errors import UserError
from hake_omp.review.tac.contributions import contributions
from hake_omp.review.tac.next_year import outlook
from verification.chain import Chain

approx = pytest.approx
HEAD = "name: own\nbased_on: omp_2010\n"


@pytest.fixture
def run(tmp_path):
    """In 2020, on flat indices: w is 0.5, the levels are 1 ÷ θ, and last year's catches are 80 000 t and 20 000 t."""

    def calculate(text, slopes=0, table=None, catches=None, head=HEAD):
        rule = described(tmp_path, head + text).procedure()
        table, catches = indices(slopes) if table is None else table, history(2020) if catches is None else catches
        return Case(rule, 2020, table, catches)

    return calculate


def level_catch(a, b, c, level, p=0.75):
    return a + b * (level - 1) - c * min(level - p, 0) ** 2


PARADOXUS, CAPENSIS = level_catch(104_500, 60_000, 180_000, 1 / 1.67), level_catch(40_000, 20_000, 20_000, 1 / 1.5)
BASE = (100_000 + PARADOXUS + CAPENSIS) / 2


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("", BASE),
        ("w: 1", 100_000),
        ("w: {capensis: 0}", (80_000 + PARADOXUS) / 2 + CAPENSIS),
        ("w: {2018: 1, 2022: 0}", 0.75 * 100_000 + 0.25 * (PARADOXUS + CAPENSIS)),
        ("theta: 1", (100_000 + 104_500 + 40_000) / 2),
        ("a_t: {paradoxus: 1e5}", BASE - 4500 / 2),
        ("b_t: {capensis: {2010: 20000, 2019: 50 000}}", BASE + 30_000 * (1 / 1.5 - 1) / 2),
        ("c_t: 0", (100_000 + level_catch(104_500, 60_000, 0, 1 / 1.67) + level_catch(40_000, 20_000, 0, 1 / 1.5)) / 2),
        ("p: {capensis: 0.5}", BASE + 20_000 * (1 / 1.5 - 0.75) ** 2 / 2),
        ("target: 0.02", BASE - 100_000 * 1.25 * 0.02 / 2),
        ("target: 0.02, lambda_up: 2", BASE - 100_000 * 2 * 0.02 / 2),
    ],
)
def test_each_parameter_of_a_species(run, text, expected):
    assert run(f"parameters: {{{text}}}").outcome()["unconstrained_t"] == approx(expected)


MEAN_LEVEL = (1 / 1.67 + 1 / 1.5) / 2
LOW = "w: 0, a_t: 30000, "


@pytest.mark.parametrize(
    ("text", "tac", "limit"),
    [
        ("parameters: {max_increase: 0.01}", 101_000, "max_increase"),
        (f"parameters: {{{LOW}q_min: 0.5, max_decrease: 0.02}}", 98_000, "max_decrease"),
        (f"parameters: {{{LOW}q_width: 0.01, max_decrease_when_low: 0.4}}", 60_000, "max_decrease"),
        (f"parameters: {{{LOW}q_width: 0.4}}", round(95_000 - 20_000 * (0.75 - MEAN_LEVEL) / 0.4), "max_decrease"),
        ("parameters: {max_tac_t: 70000}", 70_000, "max_tac"),
        ("parameters: {min_tac_t: 130000}", 130_000, "min_tac"),
        ("parameters: {max_tac_t: 200000, min_tac_t: 50000}", round(BASE), "none"),
        ("fixed_tac_t: {2020: 160000}\nparameters: {max_tac_t: 70000}", 160_000, "fixed_tac"),
        ("fixed_tac_t: {2019: 160000, 2021: 160000}", round(BASE), "none"),
    ],
)
def test_each_limit(run, text, tac, limit):
    case = run(text)
    assert (case.outcome()["tac_t"], case.outcome()["binding_limit"]) == (tac, limit)
    assert contributions(case.calculate()).contribution_t.sum() == approx(tac - 100_000)


def test_each_key_of_a_series(run):
    def measures(text, slopes):
        found = run(f"series: {{{text}}}", slopes).calculate().measures
        return found, {one.rule.series: one for one in found.series if one.rule.species == "capensis"}

    slopes = {("cpue", "west"): 0.1, ("cpue", "combined"): -0.2}
    found, _ = measures("west_cpue: {weight: {capensis: 3}}", slopes)
    assert [found.trend["paradoxus"], found.trend["capensis"]] == approx([0.1 / 2.5, 0.3 / 5.25])
    found, series = measures("west_cpue: {weight: 0}, combined_cpue: {weight: 1}", slopes)
    assert ("west_cpue" in series, found.trend["paradoxus"]) == (False, approx(-0.2 / 2.5))
    _, series = measures(
        "west_cpue: {lag_years: 3, slope_years: 4, level_years: 1, reference_years: [2010, 2010]}", slopes
    )
    assert (series["west_cpue"].years, series["west_cpue"].level) == (
        [2014, 2015, 2016, 2017],
        approx(2.71828183**0.7 / 1.5),
    )
    assert run("parameters: {w: 1, lambda_down: 0.5}", -0.02).outcome()["unconstrained_t"] == approx(99_000)


def test_a_rule_asks_only_for_the_data_that_it_uses(run):
    no_shares = history(2020).assign(paradoxus_t=float("nan"))
    level_only = run("parameters: {w: 0}", table=indices(0).query("year >= 2016 or year <= 2009"), catches=no_shares)
    assert level_only.outcome()["unconstrained_t"] == approx(PARADOXUS + CAPENSIS)
    assert contributions(level_only.calculate()).contribution_t.sum() == approx(level_only.outcome()["tac_t"] - 100_000)
    trend_only = run("parameters: {w: 1, max_decrease_when_low: 0.05}", table=indices(0).query("year > 2010"))
    assert trend_only.outcome()["tac_t"] == 100_000
    assert "is missing for all its reference years" in run("", table=trend_only.observed).outcome()["no_tac_reason"]


def test_a_level_term_can_be_added_to_omp_2006(run):
    series = "".join(
        f"  {name}: {{level_years: 3, reference_years: 2005}}\n"
        for name in ("combined_cpue", "west_survey", "south_survey")
    )
    text = "parameters: {w: 0, theta: 1, a_t: 51000, b_t: 10000, c_t: 0, p: 0}\nseries:\n"
    assert run(text + series, head="name: own\nbased_on: omp_2006\n").outcome()["tac_t"] == 102_000


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (HEAD + "paramters: {w: 0}", "own.yml, line 3: paramters: there is no such key. Did you mean parameters?"),
        (
            HEAD + "parameters:\n  w: 0\n  max_tac: 1e5",
            "line 5: parameters.max_tac: there is no such parameter. Did you mean max_tac_t?",
        ),
        (HEAD + "parameters:\n  w: 0\n  w: 1", "line 5: parameters.w: is given twice"),
        (HEAD + "parameters: {a_t: {paradox: 1e5}}", "Did you mean paradoxus?"),
        (HEAD + "parameters: {a_t: 104.5}", "not thousands of tonnes"),
        (HEAD + "parameters: {max_tac_t: 150.000}", "not thousands of tonnes"),
        (HEAD + "parameters: {max_decrease: 5}", "It is a fraction"),
        (HEAD + "parameters:\n  max_tac_t: 150,000", "'150,000' is not a number"),
        (HEAD + "parameters: {w: .nan}", "is not a number"),
        (HEAD + "parameters: {w: }", "has no value"),
        (HEAD + "parameters: {max_tac_t: {capensis: 1e5}}", "is for the total"),
        (HEAD + "parameters: {max_tac_t: 1e5, min_tac_t: 2e5}", "min_tac_t: is above max_tac_t"),
        (HEAD + "fixed_tac_t: 140000", "must give each TAC with its year"),
        (HEAD + "fixed_tac_t: {19: 140000}", "fixed_tac_t.19: is not a year"),
        (HEAD + "series: {west_cpu: {weight: 1}}", "Did you mean west_cpue?"),
        (HEAD + "series: {west_cpue: {reference_years: [2012, 2010]}}", "end before they start"),
        (HEAD + "series: {combined_cpue: {lag_years: 2}}", "needs a weight"),
        (HEAD + "series: {west_cpue: {lag_years: 0}}", "must be a whole number from 1 to 10"),
        (
            HEAD + "tables: {offshore_companies: ours.csv}",
            "line 3: tables.offshore_companies: there is no file ours.csv",
        ),
        (HEAD + "parameters: {w: 0\nseries: 1", "own.yml, line 4"),
        ("based_on: omp_2014", "The choices are: omp_2006, omp_2010"),
        ("name: OMP-2010\nbased_on: omp_2010", "line 1: name: 'OMP-2010' cannot be the name"),
        ("based_on: omp_2006\nparameters: {theta: 1}", "has no effect, because the base has no level term"),
        ("based_on: omp_2006\nparameters: {w: 0.5}", "neither the file nor its base has a_t, b_t, c_t"),
    ],
)
def test_a_mistake_names_its_key_and_line(tmp_path, text, message):
    with pytest.raises(UserError, match=re.escape(message)):
        described(tmp_path, text)


def test_doubtful_values_warn_and_the_changes_are_listed(tmp_path):
    own = described(tmp_path, "parameters:\n  max_increase: 10\n  theta: {capensis: 1.5, paradoxus: 1}\n  p: 0.75")
    assert own.warnings == [
        "own.yml has no based_on, so what it leaves out is taken from omp_2010.",
        "own.yml, line 2: parameters.max_increase: 10 is unusual. It is a fraction: 0.1 is 10%.",
    ]
    assert [list(change.values()) for change in own.changes] == [
        ["parameters.max_increase", None, "0.1", "10", 2],
        ["parameters.theta", "paradoxus", "1.67", "1", 3],
    ]


def test_the_example_that_init_writes_is_inert_until_it_is_uncommented(tmp_path):
    assert hake_omp("init", tmp_path).returncode == 0
    text = (tmp_path / "procedure.yml").read_text(encoding="utf-8")
    assert described(tmp_path, text) is None
    assert described(tmp_path, re.sub("(?m)^# ", "", text.split("\n\n", 1)[1])).procedure().fixed_tac(2019) == 140_000


@pytest.mark.parametrize("base", ["omp_2006", "omp_2010"])
def test_a_file_that_changes_nothing_gives_its_bases_results(small_input, tmp_path, base):
    folder = copy_of(small_input, tmp_path / "in")
    (folder / "procedure.yml").write_text(f"name: copy\nbased_on: {base}\n")
    own, built_in = Chain(folder), Chain(folder, procedure=base)
    assert (own.row("tac_recommendation").procedure, len(own.table("procedure_changes"))) == ("copy", 0)
    assert "procedure.yml is not used" in built_in.table("raw.input_notices").message.item()
    for name in ("cpue_index", "tac_series", "tac_by_species", "tac_recommendation", "exceptional_circumstances"):
        found, expected = (chain.table(name).drop(columns="procedure", errors="ignore") for chain in (own, built_in))
        pd.testing.assert_frame_equal(found, expected, check_exact=True)


def with_tables(small_input, folder, **tables):
    copy_of(small_input, folder)
    for name, rows in tables.items():
        rows.to_csv(folder / f"our_{name}.csv", index=False)
    (folder / "procedure.yml").write_text(
        HEAD + "tables:\n" + "".join(f"  {name}: our_{name}.csv\n" for name in tables)
    )
    return Chain(folder)


def seed(name):
    return read_seed(name).query("area_set == 'omp'" if name == "stratum_areas" else "logbook_version == 'omp_2010'")


def test_each_table_replaces_the_procedures_rows(small_input, tmp_path):
    base = Chain(small_input)
    company = int(base.table("vessel_days", "is_used").company_code.mode()[0])
    own = with_tables(
        small_input,
        tmp_path / "in",
        offshore_companies=seed("offshore_companies").query(f"company_code != {company}")[["company_code"]],
        cpue_thresholds=seed("cpue_thresholds").query("year == 2008").assign(hake_kg_per_min=55),
        stratum_areas=seed("stratum_areas").assign(area_nm2=100),
        split_sizes=seed("split_sizes").eval("shift_m = shift_m + 1"),
        split_year_effects=seed("split_year_effects").eval("small_m = small_m + 10"),
        split_longshore_effects=seed("split_longshore_effects").eval("small_m = small_m + 100"),
    )
    assert own.table("procedure_tables_are_whole").empty
    assert own.table("raw.input_notices").empty
    assert company not in set(own.table("vessel_days", "is_used").company_code)
    published = own.table("outlier_thresholds", "source = 'published'")
    assert published[["year", "max_hake_kg_per_min"]].to_numpy().tolist() == [[2008, 55]] * 2
    assert list(own.table("index_strata").weight) == approx([1 / 16] * 16)
    before, after = (
        chain.table("split_curves")[["small_midpoint_m", "large_midpoint_m"]].mean() for chain in (base, own)
    )
    assert list(after - before) == approx([111, 1])


def test_a_faulty_table_is_named(small_input, tmp_path):
    partial = with_tables(small_input, tmp_path / "a", split_sizes=seed("split_sizes").query("coast == 'west'"))
    assert list(partial.table("procedure_tables_are_whole").problem) == [
        "split_sizes must have small, medium and large for the south coast."
    ]
    with pytest.raises(UserError, match=r"our_split_sizes.csv, line 2: slope_per_m '-1' is not above zero"):
        with_tables(small_input, tmp_path / "b", split_sizes=seed("split_sizes").assign(slope_per_m=-1))
    with pytest.raises(UserError, match="more than one logbook_version"):
        with_tables(small_input, tmp_path / "c", split_sizes=read_seed("split_sizes"))


def test_a_misnamed_file_is_not_passed_over(tmp_path):
    (write_recent(tmp_path) / "procedure.yml").rename(tmp_path / "procedures.yaml")
    with pytest.raises(UserError, match=r"rename it procedure\.yml"):
        Chain(tmp_path)


@pytest.mark.parametrize("w", [0, 0.5])
def test_every_table_follows_in_2040_with_surveys_missing(tmp_path, w):
    (write_recent(tmp_path, 2039) / "procedure.yml").write_text(TARGET_RULE.replace("w: 0", f"w: {w}"))
    chain = Chain(tmp_path)
    assert chain.stops() == []
    assert chain.row("tac_recommendation").tac_year == 2040
    for name in (
        "tac_left_out",
        "tac_influence",
        "tac_interval",
        "next_year_tac",
        "reading_effects",
        "tac_contributions",
    ):
        assert len(chain.table(name))
    assert chain.table("tac_follows_from_its_terms").empty
    assert chain.table("exceptional_circumstances").year.max() == 2039
    assert set(chain.table("exceptional_circumstances", "check_name = 'west_cpue'").status) == {"not assessed"}


def test_a_fixed_tac_stands_without_the_indices(tmp_path):
    (write_recent(tmp_path) / "cpue_indices.csv").unlink()
    (tmp_path / "procedure.yml").write_text(TARGET_RULE + "fixed_tac_t: {2027: 141000}")
    chain = Chain(tmp_path)
    assert chain.stops() == []
    tac = chain.row("tac_recommendation")
    assert (tac.tac_t, tac.binding_limit, pd.isna(tac.unconstrained_t)) == (141_000, "fixed_tac", True)
    assert "CPUE is missing" in tac.review_reasons


def test_next_years_tac_and_its_corners(run):
    """With w = 1, the last of six points moves a slope by 2.5 ÷ 17.5 of its logarithm, and λ is 1.25 or 1.5."""
    found = outlook(run("parameters: {w: 1, max_decrease_when_low: 0.05}"))["next_year"].query("varied == 'both'")
    assert found.set_index("ratio").tac_t[[1, 1.2]].tolist() == [100_000, round(100_000 * (1 + 1.25 * 0.18232156 / 7))]
    corners = found[found.is_corner].set_index("binding_limit").ratio.to_dict()
    assert corners == approx(
        {"max_decrease": 2.71828183 ** (-7 * 0.05 / 1.5), "max_increase": 2.71828183 ** (7 * 0.1 / 1.25)}
    )


def test_the_function_on_data_frames(tmp_path):
    write_recent(tmp_path)
    frames = [pd.read_csv(tmp_path / f"{name}.csv") for name in ("cpue_indices", "survey_indices", "catch_history")]
    tac = package.calculate_tac(*frames, tmp_path / "procedure.yml")
    assert (tac.tac_t, tac.total.unconstrained_t.item()) == (150_000, approx(target_rule_by_hand()))
    with pytest.raises(UserError, match="Which procedure is in force"):
        package.calculate_tac(*frames)
    with pytest.raises(UserError, match="CPUE is missing for all its reference years"):
        package.calculate_tac(*frames, "omp_2010")
    with pytest.raises(UserError, match=r"2012.* is repeated"):
        package.calculate_tac(frames[0], pd.concat([frames[1]] * 2), frames[2], tmp_path / "procedure.yml")


def test_explain_under_another_procedure_equals_its_build(demo, demo_input, tmp_path):
    (tmp_path / "own.yml").write_text(HEAD + "parameters: {w: 0.3, max_increase: 0.5, max_decrease: 0.25}")
    built = Chain(demo_input, procedure=tmp_path / "own.yml").row("tac_recommendation")
    shown = hake_omp("explain", "--output", demo.output, "--procedure", "own.yml", cwd=tmp_path).stdout
    assert re.search(rf"TAC, t +{demo.row('tac_recommendation').tac_t:.0f} +{built.tac_t:.0f}\n", shown)
    assert (built.binding_limit, "CAUTION" in shown, shown[:9]) == ("none", False, "SIMULATED")
    assert (
        "would also have changed the indices"
        in hake_omp("explain", "--output", demo.output, "--procedure", "omp_2006").stdout
    )
    frames = demo.table("cpue_index"), demo.table("survey_index"), pd.read_csv(demo_input / "catch_history.csv")
    assert package.calculate_tac(*frames, tmp_path / "own.yml").tac_t == built.tac_t


def warnings_of(folder, text, year=2013, setting="current"):
    return " ".join(described(folder, HEAD + text).warnings_for(year, setting))


def test_reference_years_in_the_future_are_a_warning(tmp_path):
    text = "series: {west_cpue: {reference_years: [2006, 2018]}}"
    assert "the years from 2011 are in the future" in warnings_of(tmp_path, text, 2011)
    assert warnings_of(tmp_path, text, 2020) == ""


def test_the_year_in_which_a_schedule_is_read_is_said_and_the_file_can_choose(tmp_path):
    cap = "parameters: {max_tac_t: {2012: 150000, 2013: 130000}}"
    assert "the TAC for 2013 uses the value of max_tac_t in 2012, which is 150000" in warnings_of(tmp_path, cap)
    assert warnings_of(tmp_path, f"{cap}\nschedule_year: tac") == ""
    assert described(tmp_path, f"{HEAD}{cap}\nschedule_year: tac").procedure().parameter("max_tac_t", 2013) == 130_000


def test_the_function_stops_as_a_build_does(tmp_path):
    folder = write_recent(tmp_path)
    tables = [pd.read_csv(folder / f"{name}.csv") for name in ("cpue_indices", "survey_indices", "catch_history")]
    (folder / "procedure.yml").write_text(TARGET_RULE.replace("  w: 0", "  w: 0\n  max_increase: 10"))
    with pytest.raises(UserError, match=r"max_increase: 10 is unusual"):
        package.calculate_tac(*tables, procedure=folder / "procedure.yml")


def test_a_supplied_cv_widens_the_interval_and_leaves_the_tac(tmp_path):
    chain = Chain(write_recent(tmp_path))
    before, tac_t = chain.row("tac_interval"), chain.row("tac_recommendation").tac_t
    edit(tmp_path, "cpue_indices", lambda table: table.assign(cv=0.3))
    chain = Chain(tmp_path)
    after = chain.row("tac_interval")
    assert (before.estimates_held_fixed, after.estimates_held_fixed) == (2 * 2 * (3 + 3), 0)
    assert after.unconstrained_upper_t > before.unconstrained_upper_t + 1000
    assert chain.row("tac_recommendation").tac_t == tac_t
    assert list(chain.table("cpue_index").log_se.unique()) == approx([math.sqrt(math.log(1.09))])
