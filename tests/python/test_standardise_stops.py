"""Each stop of `standardise`: its name, and the right index once its remedy is followed. Then what must not stop."""

import numpy as np
import openpyxl
import pandas as pd
import pytest
import statsmodels.api as sm
import statsmodels.formula.api as smf
import yaml
from stops import accepted, keys_to_set, names_in, stop_of
from support import case, hake_omp

from hake_omp import standardise
from hake_omp.any_fishery.verdicts import InputWarning

pytestmark = pytest.mark.filterwarnings("ignore::hake_omp.any_fishery.verdicts.InputWarning")
approx = pytest.approx
MODEL = {"catch": "kg", "effort": "hours", "year": "year", "factors": ["vessel"], "vessel": "vessel"}


def trend(rows, terms="", family=None):
    """Each later year against the first, by statsmodels."""
    formula, rows = f"~ C(year) + C(vessel) {terms}", rows.assign(rate=rows.kg / rows.hours)
    model = smf.glm(f"rate {formula}", rows, family=family) if family else smf.ols(f"np.log(rate) {formula}", rows)
    return list(np.exp(model.fit().params.filter(like="C(year)")))


def trend_of(result):
    cpue = result.index.cpue.dropna()
    return list(cpue[1:] / cpue.iloc[0])


def shared(name):
    """A case's data, its model, and its rows under this file's names."""
    folder = case(f"standardise/{name}")
    model = yaml.safe_load((folder / "model.yml").read_text())
    if (folder / "shots").is_dir():
        files = {"a.csv": "cp850", "b.csv": "utf-8"}
        return (
            folder / "shots",
            model,
            pd.concat(pd.read_csv(folder / "shots" / f, encoding=e) for f, e in files.items()),
        )
    rows = pd.read_csv(folder / "shots.csv").rename(columns={"catch_kg": "kg", "effort_h": "hours"})
    return folder / "shots.csv", model, rows if "year" in rows else rows.assign(year=rows.date.str[:4].astype(int))


def changed(rows, column, factor, where):
    return rows.assign(**{column: rows[column].mask(rows.eval(where), rows[column] * factor)})


GAMMA = sm.families.Gamma(sm.families.links.Log())
CASES = {
    "long_format": ("mixed_species:species", "For the index of hake", lambda d: trend(d[d.species == "hake"])),
    "unit_change": ("shot_effort:hours:2016", "If it is", lambda d: trend(changed(d, "hours", 1 / 60, "year == 2016"))),
    "sentinel_999": ("shot_sentinel:depth:-999", "If it means", lambda d: trend(d[d.depth > 0], "+ depth")),
    "pair_trawl": (
        "paired_shots:vessel:2019:2020:2021",
        "If each partner",
        lambda d: trend(changed(d, "kg", 0.5, "year >= 2019 and vessel <= 'v4'")),
    ),
    "leading_zeros": ("twin_levels:vessel:015:030:045:060:075:090", "If they are", trend),
    "two_code_pages": ("twin_levels:vessel:Môre:Seeër", "If they are", trend),
    "spread_changes": ("family_not_chosen:2017_to_2021", "For an index of the mean", lambda d: trend(d, family=GAMMA)),
    "part_year": ("part_year:2024", "To allow for", lambda d: trend(d.assign(month=d.date.str[5:7]), "+ month")),
    "per_hour_catches": (
        "marked_step:DataType:catch_rate:2022_to_2024:b0:b1:b2:b3:b4",
        "To estimate",
        lambda d: trend(d, "+ DataType"),
    ),
}


@pytest.mark.parametrize("name", CASES)
def test_a_case_stops_and_its_remedy_gives_the_right_index(name):
    (data, model, rows), (finding, when, right) = shared(name), CASES[name]
    message = stop_of(data, model)
    assert names_in(message)[0] == finding
    assert trend_of(standardise(data, model | keys_to_set(message, when))) == approx(right(rows), rel=1e-5)


@pytest.mark.parametrize("when", ["To estimate", "For an index"])
def test_zero_weights_beside_counts(when):
    data, model, rows = shared("false_zero_weights")
    message = stop_of(data, model)
    assert (names_in(message), "404 rows" in message) == (["zeros_beside_counts:catch_count:2022:2023:2024"], True)
    counted = (rows.catch_count / rows.hours).groupby(rows.year).mean()
    found = trend_of(standardise(data, model | keys_to_set(message, when)))
    assert found == approx(list(counted[1:] / counted.iloc[0]), rel=0.03)


def test_a_family_that_is_named_only_warns():
    data, model, _ = shared("spread_changes")
    with pytest.warns(InputWarning) as raised:
        result = standardise(data, model | {"family": "lognormal"})
    assert [str(one.message) for one in raised if one.category is InputWarning] == result.warnings
    assert "spread_changes:2017_to_2021" in list(result.tables["notices"].name)


def test_the_command_writes_nothing_until_the_printed_lines_are_pasted(tmp_path):
    data, model, _ = shared("long_format")
    path, output = tmp_path / "model.yml", tmp_path / "index"
    path.write_text(yaml.safe_dump(model))
    stopped = hake_omp("standardise", data, "--model", path, "--output", output)
    assert (stopped.returncode, stopped.stdout, output.exists()) == (1, "", False)
    pasted = stopped.stderr[stopped.stderr.index("\naccept:") :].replace("your reason", "All <fish> count")
    path.write_text(path.read_text() + pasted + "  shot_count:1999: Gone\n")
    run = hake_omp("standardise", data, "--model", path, "--output", output)
    assert (run.returncode, (run.stdout + run.stderr).count("[unused_acceptance:shot_count:1999]")) == (0, 1)
    assert "[mixed_species:species] Reason: All &lt;fish&gt; count" in (output / "report.html").read_text("utf-8")
    notices = pd.read_csv(output / "confidential" / "notices.csv").set_index("name")
    assert notices.acceptance_reason["mixed_species:species"] == "All <fish> count"


def fleet(seed=1):
    """Eight vessels fish a steady stock for eight years."""
    rng, count = np.random.default_rng(seed), 1920
    rows = pd.DataFrame(
        {"shot": range(count), "year": np.repeat(range(2010, 2018), 240), "vessel": [*"abcdefgh"] * 240}
    )
    rows = rows.assign(month=rng.integers(1, 13, count), hours=rng.uniform(1, 5, count).round(2))
    rows["depth"] = rng.uniform(100, 400, count).round(1)
    return rows.assign(kg=(100 * rows.hours * rng.lognormal(0, 0.3, count)).round(1))


FLEET = fleet()
SEASONAL = changed(FLEET, "kg", 2, "month <= 4").query("year < 2017 or month <= 4")
PATCHY = changed(FLEET, "kg", 0, "shot % 3 == 0")
POISSON = {"family": "poisson"}


def two_rows(rows, label, first, second):
    return pd.concat([rows.assign(**{label: first}, kg=rows.kg * 0.75), rows.assign(**{label: second}, kg=rows.kg / 4)])


def respelt(old, new):
    named = FLEET.replace({"vessel": {"a": old}})
    return named.assign(vessel=named.vessel.mask((named.vessel == old) & (named.year > 2013), new))


# Each has its rows, further keys, the finding, the remedy, and the rows that the remedy must leave.
PLANTED = {
    "minutes from a year on": (
        changed(FLEET, "hours", 60, "year >= 2014"), {}, "shot_effort:hours:2014+2015+2016+2017", "If it is", FLEET
    ),
    "minutes in some rows": (
        changed(FLEET, "hours", 60, "year == 2013 and shot % 5 == 0"), {"family": "lognormal"},
        "most_shot_effort:hours:2013", "If it is", FLEET,
    ),
    "hours in some rows": (
        changed(FLEET, "hours", 1 / 60, "year == 2013 and shot % 5 == 0"), {"family": "lognormal"},
        "least_shot_effort:hours:2013", "If it is", FLEET,
    ),
    "tonnes": (changed(FLEET, "kg", 0.001, "year == 2017"), {}, "shot_catch:kg:2017", "If it is", FLEET),
    "tonnes in some rows": (
        changed(FLEET, "kg", 0.001, "year == 2013 and shot % 5 == 0"), {"family": "lognormal"},
        "least_shot_catch:kg:2013", "If it is", FLEET,
    ),
    "grams in some rows": (
        changed(FLEET, "kg", 1000, "year == 2013 and shot % 5 == 0"), {"family": "lognormal"},
        "most_shot_catch:kg:2013", "If it is", FLEET,
    ),
    "tonnes in a derived catch": (
        changed(FLEET, "kg", 0.001, "year == 2017"), {"catch": "live", "derive": {"live": "kg + kg"}},
        "shot_catch:live:2017", "If it is", FLEET,
    ),
    "feet": (
        changed(FLEET, "depth", 3.28084, "year == 2012"), {"covariates": ["depth"]},
        "shot_covariate:depth:2012", "If it is", FLEET,
    ),
    "a vessel in tonnes": (
        changed(FLEET, "kg", 0.001, "year >= 2015 and vessel == 'c'"), {},
        "impossible_step:catch_rate:2015_to_2017:c", "To leave those rows", FLEET.query("year < 2015 or vessel != 'c'"),
    ),
    "a new ship for the whole fleet": (
        changed(FLEET, "kg", 3, "year >= 2015").assign(ship=np.where(FLEET.year < 2015, "old", "new")), {},
        "marked_years:ship:2015", "To leave out the rows with new", FLEET.query("year < 2015"),
    ),
    "a sentinel behind derive": (
        FLEET.assign(kg=FLEET.kg.mask(FLEET.shot < 9, 9999)), {"catch": "live", "derive": {"live": "kg * 1.46"}},
        "shot_sentinel:kg:9999", "If it means", FLEET[9:],
    ),
    "a year loaded twice": (
        pd.concat([FLEET, FLEET[FLEET.year == 2011]]), {}, "repeated_shots:2011", "If they were", FLEET
    ),
    "a year copied": (
        pd.concat([FLEET, FLEET[FLEET.year == 2017].assign(year=2018)]), {}, "copied_shots:year:2018", "If those", FLEET
    ),
    "a row for each size": (
        two_rows(FLEET, "grade", "large", "small"), {},
        "repeated_shots:catch:grade:2010:2011:2012:2013:2014:2015:2016:2017", "If they are parts", FLEET,
    ),
    "failed shots": (
        FLEET.assign(state=np.where(FLEET.shot % 20, "OK", "Torn")), {"filter": "depth > 110"},
        "unread_validity:state", "If the rows with torn", FLEET.query("shot % 20 > 0 and depth > 110"),
    ),
    "a hyphen": (respelt("CT-12", "ct 012"), {}, "twin_levels:vessel:CT-12", "If they are", FLEET),
    "UTF-8 read as cp1252": (respelt("Åsa", "Ã…sa"), {}, "twin_levels:vessel:Åsa", "If they are", FLEET),
    "a part year, with months": (SEASONAL, {}, "part_year:2017", "To leave", SEASONAL.query("year < 2017")),
    "clock times among minutes": (
        FLEET.assign(hours=["2:30", *(60 * FLEET.hours[1:])]), {},
        "hours_or_minutes:hours", "If they are", FLEET.assign(hours=[2.5, *FLEET.hours[1:]]),
    ),
    "zeros that are no longer listed": (
        PATCHY.query("year < 2014 or kg > 0"), {"family": "delta_lognormal"},
        "missing_zeros:2014_to_2017", "For an index", PATCHY.query("kg > 0"),
    ),
    "a species that was not yet sorted": (
        changed(FLEET, "kg", 0, "year < 2012"), {"family": "delta_lognormal"},
        "years_with_no_catch:2010:2011", "If it was not", FLEET.query("year >= 2012"),
    ),
}  # fmt: skip


@pytest.mark.parametrize("fault", PLANTED)
def test_a_planted_fault_stops_and_its_remedy_gives_the_right_index(fault):
    rows, keys, finding, when, sound = PLANTED[fault]
    message = stop_of(rows, MODEL | keys)
    assert finding in names_in(message)
    found = standardise(rows, MODEL | keys | keys_to_set(message, when))
    assert trend_of(found) == approx(trend(sound, "+ depth" if "covariates" in keys else ""), rel=1e-5)


def test_a_part_year_is_seen_in_a_column_of_dates_that_the_model_does_not_use():
    rows = SEASONAL.assign(day=SEASONAL.year.astype(str) + SEASONAL.month.map("-{:02}-15".format)).drop(columns="month")
    found = standardise(rows, MODEL | keys_to_set(stop_of(rows, MODEL), "To allow for"))
    assert trend_of(found) == approx(trend(SEASONAL, "+ C(month)"))


def test_the_remedy_for_a_long_table_keeps_the_shots_that_lack_the_species():
    long = pd.concat([PATCHY[PATCHY.kg > 0].assign(species="ling"), FLEET.assign(species="sole", kg=FLEET.kg / 7)])
    model = {"catch": "kg", "effort": "hours", "year": "year"} | POISSON
    found = standardise(long, model | keys_to_set(stop_of(long, model), "For the index of ling"))
    sums = PATCHY.groupby("year")[["kg", "hours"]].sum()
    assert list(found.index.cpue) == approx(list(sums.kg / sums.hours))


def test_a_true_absence_can_be_accepted():
    found = accepted(changed(FLEET, "kg", 0, "year < 2012"), MODEL | POISSON)
    assert list(found.index.cpue[:2]) == [0, 0]


def test_every_stop_is_given_at_once_even_beside_a_row_that_cannot_be_read():
    rows = changed(respelt("07", "7"), "hours", 60, "year == 2011").assign(depth=FLEET.depth.mask(FLEET.shot < 5, -99))
    message = stop_of(rows, MODEL | {"bins": {"depth": 100}, "standard": {"vessel": "z"}})
    assert set(names_in(message)) == {"shot_effort:hours:2011", "shot_sentinel:depth:-99", "twin_levels:vessel:07"}
    assert "vessel has no level 'z'" in message


SOUND = {
    "a fault in a year that is filtered out": (changed(FLEET, "hours", 60, "year == 2011"), {"filter": "year > 2011"}),
    "a sentinel in an unused column": (FLEET.assign(depth=FLEET.depth.mask(FLEET.shot < 9, -999)), {}),
    "a sentinel that derive replaces": (
        FLEET.assign(depth=FLEET.depth.mask(FLEET.shot < 9, -999)),
        {"derive": {"metres": "if(depth = -999, 250, depth)"}, "covariates": ["metres"]},
    ),
    "a covariate of -1, 0 and 1": (FLEET.assign(tide=FLEET.shot % 3 - 1), {"covariates": ["tide"]}),
    "one catch of 999 among others of its size": (FLEET.assign(kg=FLEET.kg.mask(FLEET.shot == 3, 999)), {}),
    "a collapse": (changed(FLEET, "kg", 0.07, "year == 2017"), {}),
    "longer trips that catch more": (changed(changed(FLEET, "hours", 9, "year == 2012"), "kg", 9, "year == 2012"), {}),
    "a vessel that steps, with no mark": (changed(FLEET, "kg", 2, "year > 2014 and vessel == 'a'"), {}),
    "a step beside a column that follows the years": (
        changed(FLEET, "kg", 2, "year > 2014 and vessel == 'a'").assign(form=np.where(FLEET.year > 2014, "new", "old")),
        {},
    ),
    "a part year with no seasons": (FLEET.query("year < 2017 or month <= 4"), {}),
    "a part year with a term for the season": (
        SEASONAL.assign(season=np.where(SEASONAL.month <= 4, "wet", "dry")),
        {"factors": ["vessel", "season"]},
    ),
    "the catch of all species": (PATCHY.assign(total=FLEET.kg * 1.1), POISSON),
    "an observer on some shots": (FLEET.assign(observer=np.where(FLEET.shot % 9, "no", "yes")), {}),
    "codes that differ in a sign or a script": (
        FLEET.assign(vessel=["A+", "A-", "1.05", "1.5", "第一", "第二", "1-11", "11-1"] * 240),
        {},
    ),
}


@pytest.mark.parametrize("doubt", SOUND)
def test_what_could_be_real_or_is_not_used_does_not_stop(doubt):
    rows, keys = SOUND[doubt]
    assert standardise(rows, MODEL | keys).index.cpue.gt(0).all()


def test_a_clock_time_is_in_hours_whatever_the_column_is_called():
    rows = pd.DataFrame({"year": [1, 1, 2, 2], "kg": [5, 20, 10, 40], "nominal_hours": ["2:30", "2.5", "2:30", "2.5"]})
    found = standardise(rows, {"catch": "kg", "effort": "nominal_hours", "year": "year"})
    assert list(found.index.cpue) == approx([10 / 2.5, 20 / 2.5])


@pytest.mark.parametrize("keys", [{"catch": "catch_t"}, {"catch": "t", "derive": {"t": "1 * catch_t"}}])
def test_a_merged_catch_stops_and_counts_once_if_accepted(tmp_path, keys):
    book = openpyxl.Workbook()
    for row in [("year", "days", "catch_t"), (1, 1, 900), (1, 2), (1, 3), (2, 1, 100), (2, 2, 200)]:
        book.active.append(row)
    book.active.merge_cells("C2:C4")
    book.save(path := tmp_path / "shots.xlsx")
    model = {"effort": "days", "year": "year"} | POISSON | keys
    (name,) = names_in(stop_of(path, model))
    assert name.startswith("merged_amount:shots.xlsx")
    assert list(accepted(path, model | {"blank_catch": "zero"}).index.cpue) == approx([900 / 6, 300 / 3])


@pytest.mark.parametrize("keys", [{"catch": "kg"}, {"catch": "live", "derive": {"live": "1 * kg"}}])
@pytest.mark.parametrize(("cell", "mark"), [('"1,006"', "point"), ("1.006", "comma")])
def test_a_mark_that_can_be_read_in_two_ways_stops_only_in_a_column_that_is_used(tmp_path, keys, cell, mark):
    path, model = tmp_path / "shots.csv", {"effort": "days", "year": "year"} | POISSON
    others = [900 + 7 * step for step in range(12)]
    path.write_text(f"year,days,kg,count\n1,1,{cell},3\n" + "".join(f"2,1,{kg},4\n" for kg in others))
    message = stop_of(path, model | keys)
    assert (names_in(message)[0].startswith("assumed_decimal_mark:"), f"set decimal_mark: {mark}" in message) == (
        True,
        True,
    )
    found = standardise(path, model | keys | {"decimal_mark": mark})
    assert list(found.index.cpue) == approx([1006, np.mean(others)])
    assert list(standardise(path, model | {"catch": "count"}).index.cpue) == approx([3, 4])
