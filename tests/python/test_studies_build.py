"""`dbt build --selector studies`, on the demonstration and on a user's incomplete folder."""

import re

import numpy as np
import pandas as pd
import pytest
import statsmodels.formula.api as smf
from scipy.stats import skew
from support import ROOT, manual_page, unit_tests

from hake_omp.extras.demo.lobster import south, west
from hake_omp.lib.dbt_files.project import read_seed
from hake_omp.lib.reader.schema import input_tables

WITHOUT_DATA = {"thesis_replay", "hoopnet_index", "simulation_comparison", "lobster_composite", "historic_series"}
BYCATCH = ["snoek", "horse_mackerel", "monk", "kingklip", "east_coast_sole", "west_coast_sole", "mackerel"]


@pytest.fixture(scope="module")
def ask(studies):
    return lambda sql: studies.query(sql, "studies")


@pytest.fixture(scope="module")
def ask_user(build_once, tmp_path_factory):
    """Only West Coast lobsters, one file to a method, and no fishing in Area 5 in the last year."""
    folder = tmp_path_factory.mktemp("lobsters")
    (folder / "west_lobster_catches").mkdir()
    records = west.west_lobster(np.random.default_rng(0), 0)["west_lobster_catches"].head(3000)
    records = records[(records.area != 5) | (records.catch_date < "1996-11-01")]
    for method, rows in records.replace({"method": {"deck_boat": "Deck-boat"}}).groupby("method"):
        rows.dropna(axis="columns").to_csv(folder / "west_lobster_catches" / f"{method}.csv", index=False)
    made = build_once("user_studies", folder, branch="studies")
    return lambda sql: made.query(sql, "studies")


def test_the_studies_publish_apart_from_the_tac_and_say_what_they_are(studies, ask):
    assert not (studies.output / "hake.duckdb").exists()
    tables = set(ask("show tables").name)
    assert "tac_recommendation" not in tables
    for table in tables - WITHOUT_DATA - {"rejected_rows"}:
        assert ask(f"select distinct is_demo from {table}").is_demo.tolist() == [True], table
    assert ask("select * from duckdb_columns() where not internal and coalesce(comment, '') = ''").empty


def test_every_analysis_is_done_and_levels_with_no_zeros_are_named(ask):
    assert ask("from study_status where not is_done").empty
    notes = ask("from study_fits where study = 'south_lobster_grid' and variant = 'delta_lognormal'").note
    assert "has no zero catch" in notes.item()


def test_tables_13_and_14_are_reproduced_but_for_one_misprint(ask):
    cells = ask("from simulation_comparison where printed_value is not null")
    assert len(cells) == 2 * 3 * 25
    (misprint,) = cells[~(cells.sds_apart < 2)].itertuples()
    assert (misprint.thesis_table, misprint.statistic, misprint.true_rho, misprint.assumed_rho) == (
        13,
        "trend",
        0.25,
        0,
    )
    assert misprint.simulated_mean == pytest.approx(misprint.printed_value / 10, abs=0.002)
    # A wide spread would let anything pass.
    widest = cells.groupby("statistic").simulated_sd.max()
    assert (widest < pd.Series({"bycatch_effect": 0.5, "r_squared_pct": 5, "trend": 0.01})).all()


def test_the_refined_simulation_shows_the_thesis_s_bias_and_failures(ask):
    cells = ask("from refined_simulation where step = 1 and true_trend = 0.02")
    assert len(cells) == 4 * 25
    by_delta = cells[cells.assumed_rho == 0.25].groupby("delta_fraction").trend.mean()
    assert by_delta.is_monotonic_decreasing
    # It is one draw, of 1,700 days over 17 years with an SD of 0.4. A δ of 5% takes about 5% off the trend.
    standard_error = 0.4 / np.sqrt(1700) / np.arange(17).std()
    assert by_delta[0.05] == pytest.approx(0.02 / 1.05, abs=2 * standard_error)
    assert "converged" not in set(cells.query("delta_fraction == 0.1 and assumed_rho >= 0.75").outcome)
    assert set(ask("from refined_simulation where step = 0.2").outcome) == {"converged"}


def test_each_lobster_model_recovers_its_planted_trend(ask):
    """But for eq. 51, whose one δ for unlike methods loses about a third of it. Eq. 47 models traps, not a trend."""
    fits = ask("from study_fits where study like '%lobster%' and variant != 'traps_by_grid'")
    assert fits.study.nunique() == 5
    for fit in fits.itertuples():
        planted, margin = (west.TREND, 2) if fit.study == "west_lobster" else (south.TREND, 0.6)
        # Its trend is the bakkies' alone, which are a quarter of the rows.
        margin *= 2 if fit.variant == "year_by_method" else 1
        if (fit.study, fit.variant) == ("west_lobster", "base"):
            assert 0.5 * planted < fit.slope_pct / 100 < 0.85 * planted
        else:
            assert fit.slope_pct == pytest.approx(100 * planted, abs=margin), (fit.study, fit.variant)
    assert fits.query("study == 'west_lobster' and variant == 'base'").parameters.item() == 62


def test_the_lobster_reweighting_recovers_the_planted_variance(ask):
    for study in ("south_lobster_zone", "south_lobster_grid"):
        last = ask(f"from reweighting_iterations where study = '{study}' order by iteration").iloc[-1]
        assert (last.a, last.b) == pytest.approx((south.A, south.B), rel=0.15)


@pytest.mark.filterwarnings("ignore:The design matrix is rank-deficient")
def test_the_south_coast_hake_study_matches_a_separate_calculation(ask, demo_input):
    used = ask("select cast(drag_id as integer) as drag_id from hake_study_audit where is_used and coast = 'south'")
    drags = pd.read_csv(demo_input / "drags.csv", parse_dates=["drag_date", "landing_date"]).merge(used)
    drags["bycatch"] = drags[[f"{name}_kg" for name in (*BYCATCH, "white_squid", "red_squid")]].sum(axis=1)
    drags["depth_m"] = drags.depth_m.replace([0, 999], np.nan)
    summaries = dict.fromkeys(["hake_kg", "bycatch", "effort_min"], "sum") | {"landing_date": "min"}
    days = drags.groupby(["vessel_code", "drag_date"], as_index=False).agg(
        summaries | {"depth_m": "mean", "longitude": "mean"}
    )
    days = days.assign(
        year=days.landing_date.dt.year,
        season=days.drag_date.dt.month % 12 // 3,
        depth=np.searchsorted([100, 200], days.depth_m),
        east=days.longitude >= 22,
        rate=days.hake_kg / days.effort_min,
        b=days.bycatch / days.effort_min,
    )
    delta = 0.1 * days.rate.mean()
    terms = "(C(year) + C(depth) + east) ** 2 + C(season) + C(vessel_code) + b + I(b**2)"
    other = smf.ols(f"np.log(rate + delta) ~ {terms}", days).fit()
    effects = pd.Series([0, *other.params.filter(like="vessel_code")], sorted(days.vessel_code.unique()))
    table_31 = pd.DataFrame(
        {"depth": [1, 2, 1, 2], "east": [False, False, True, True], "nm2": [7555.34, 1293.27, 8469.5, 2534.82]}
    )
    grid = days[["year"]].drop_duplicates().merge(table_31, how="cross")
    linear = other.predict(grid.assign(season=1, vessel_code=effects.index[0], b=days.b.mean())) + effects.median()
    expected = ((np.exp(linear) - delta) * grid.nm2).groupby(grid.year).sum() / table_31.nm2.sum()

    def found(table, condition="true"):
        return ask(f"from {table} where study = 'hake_south' and {condition} order by all")

    assert list(found("study_index", "variant = 'base'").cpue) == pytest.approx(list(expected))
    steps = found("study_steps")
    assert steps.r_squared.iloc[0] == pytest.approx(smf.ols("np.log(rate + delta) ~ C(year)", days).fit().rsquared)
    assert (steps.r_squared.iloc[-1], steps.parameters.iloc[-1]) == pytest.approx((other.rsquared, other.df_model + 1))
    deltas = found("delta_choice").set_index("delta_fraction")
    assert deltas.skewness[0.1] == pytest.approx(skew(other.resid))
    assert list(deltas.index[deltas.is_least_skewed]) == [deltas.skewness.abs().idxmin()]
    days["powered"] = days.effort_min * np.exp(days.vessel_code.map(effects))
    power = days.groupby("year").powered.sum() / days.groupby("year").effort_min.sum()
    assert list(found("fleet_power").glm_power) == pytest.approx(list(power / power.iloc[0]))


def test_the_size_models_divide_the_hake_as_it_was_planted(ask):
    """At 200 to 500 m, between 25% and 37% of the simulated hake is small, and a little has no size."""
    level = ask("from study_index where variant = 'base'").groupby("study").cpue.mean()
    assert 0.25 < level.hake_west_small / level.hake_west < 0.37
    assert 0.9 < (level.hake_west_small + level.hake_west_medium_large) / level.hake_west < 1


def test_every_iteration_is_kept_and_the_last_is_the_result(ask):
    runs = ask("""
        select study, rho, step, count(*) - 1 as iterations, any_value(outcome) as outcome,
            arg_max(gap, iteration) as gap, arg_max(slope_pct, iteration) as slope_pct
        from bycatch_iterations group by all
    """)
    assert len(runs) == len(ask("from parameters.bycatch_runs"))
    assert ((runs.outcome == "converged") == (runs.gap < 0.001)).all()
    assert set(runs.query("step < 1 and rho <= 0.5").outcome) == {"converged"}
    assert "diverged" not in set(runs.query("step == 0.2").outcome)
    assert len(runs.merge(ask("select study, iterations, outcome, slope_pct from study_fits"))) == len(runs)


def test_chapter_6_matches_a_separate_calculation(ask, demo_input):
    drags = pd.read_csv(demo_input / "drags.csv", parse_dates=["landing_date", "drag_date"])
    drags = drags.query("division == 1.6 and vessel_code < 500")
    drags = drags.assign(year=drags.landing_date.fillna(drags.drag_date).dt.year, effort=drags.effort_min.clip(0))
    directed = drags[drags.target_species.str.lower().isin(["h", "hake"])]
    placed = directed[directed.depth_m.notna() & ~directed.depth_m.isin([0, 999])]
    found = ask("from hake_trends").set_index("year").sort_index()
    share = directed.groupby("year").effort.sum() / drags.groupby("year").effort.sum()
    assert list(found.directed_effort_pct) == pytest.approx(list(100 * share))
    depth = (placed.depth_m * placed.effort).groupby(placed.year).sum() / placed.groupby("year").effort.sum()
    assert list(found.mean_depth_m) == pytest.approx(list(depth))
    assert found.hake_catch_pct.between(70, 95).all()


def test_the_composite_weighs_areas_by_size_and_methods_by_catch(ask):
    printed, hoopnets = read_seed("west_lobster_printed"), read_seed("hoopnet_cpue")
    sizes = printed.groupby("area").area_km2.first()
    rates = {method: rows.pivot_table("cpue", "year", "area") for method, rows in hoopnets.groupby("method")}
    rates["trap"] = printed.pivot_table("trap_kg_per_haul", "year", "area")
    summed = pd.DataFrame({method: (wide.dropna(axis=1) * sizes).sum(axis=1) for method, wide in rates.items()})
    relative = summed / summed.mean()
    catches = printed.groupby("year")[[f"{method}_t" for method in relative]].sum().set_axis(list(relative), axis=1)
    found = ask("from lobster_composite").set_index("year").sort_index()
    assert found[list(relative)].to_numpy() == pytest.approx(relative.to_numpy())
    assert list(found.by_yearly_catch) == pytest.approx(list((relative * catches).sum(axis=1) / catches.sum(axis=1)))
    assert list(found.by_overall_catch) == pytest.approx(list(relative @ catches.sum() / catches.sum().sum()))


def test_the_thesis_s_figures_are_marked_as_not_comparable_with_simulated_ones(studies, ask):
    beside = ask("from thesis_comparison")
    assert not beside.is_comparable.any()
    # At this size, some strata under 100 m are never fished.
    assert beside[~beside.variant.str.endswith("every_depth")].computed_value.notna().all()
    page = (studies.output / "studies.html").read_text(encoding="utf-8")
    assert "SIMULATED DATA" in page
    assert "not comparable" in page
    assert "[-0.37]" in page.replace("−", "-")
    for study in read_seed("study_catalogue").study:
        assert f'id="{study}"' in page


def test_the_unit_tests_of_the_studies_pass(studies, tmp_path):
    assert unit_tests(studies, tmp_path, "tag:studies") >= 10


def test_what_a_user_s_folder_lacks_is_said(ask_user):
    status = ask_user("from study_status")
    absent = status[~status.study.isin(["west_lobster", "bycatch_simulation"])]
    assert absent.study.nunique() == 10
    assert absent.reason.str.startswith("There are no rows to fit").all()
    assert status.query("study == 'bycatch_simulation'").set_index("analysis").is_done.to_dict() == {
        "simple": True,
        "refined": False,
    }
    index = ask_user("from study_index where variant = 'base' order by year")
    assert not index.is_demo.any()
    assert index.cpue.notna().tolist() == [True, True, True, False]
    assert index.empty_reason.iloc[-1] == "no fishing with year 1996 and area 5"


@pytest.mark.parametrize("table", sorted(WITHOUT_DATA))
def test_published_and_simulated_results_never_mix_with_the_input(ask, ask_user, table):
    pd.testing.assert_frame_equal(ask(f"from {table} order by all"), ask_user(f"from {table} order by all"))


def test_the_studies_replay_the_thesis(studies):
    replayed = studies.query("from thesis_replay", "studies").set_index("name").computed_value
    assert round(replayed.thesis_historic_slope_pct, 1) == 1.7
    assert round(replayed.thesis_base_case_5_slope_pct, 2) == -0.37
    assert (replayed.thesis_hoopnet_observations, replayed.thesis_hoopnet_parameters) == (72, 14)


def test_the_manual_lists_the_tables(ask):
    manual = manual_page("studies.md")
    tables = input_tables(ROOT, "studies")
    inputs = {name for table in tables for name in (table.name, *(column.name for column in table.columns))}
    assert (inputs | set(ask("show tables").name)) - set(re.findall(r"\w+", manual)) == set()


@pytest.mark.parametrize(("word", "count"), [("Eqs?\\.", 52), ("Tables?", 51)])
def test_the_manual_accounts_for_every_equation_and_table(word, count):
    rules, named = manual_page("studies_rules.md"), set()
    for numbers in re.findall(rf"{word} (\d+(?:(?:, | and | to )\d+)*)", rules, re.IGNORECASE):
        for first, last in re.findall(r"(\d+)(?: to (\d+))?", numbers):
            named |= set(range(int(first), int(last or first) + 1))
    assert named == set(range(1, count + 1))
