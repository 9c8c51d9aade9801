"""`advise` stops at what cannot be real or has two readings, and each remedy then gives the right advice."""

import re

import numpy as np
import pandas as pd
import pytest
from remedies import follow
from support import case, command, copy_of

from hake_omp import UserError, advise
from hake_omp.any_fishery.verdicts import InputWarning

pytestmark = pytest.mark.filterwarnings("ignore::hake_omp.any_fishery.verdicts.InputWarning")

STEADY = [50.0, 52, 49, 51, 48, 50, 52, 49, 51, 49]
RATIO = "mean(catch, Y-4, Y-2) * clamp(mean(index, Y-3, Y-2) / mean(index, Y-8, Y-4), 0.8, 1.2)"


@pytest.fixture
def copy(tmp_path):
    return lambda name: copy_of(case(f"advise/{name}"), tmp_path / name)


def advised(folder, **options):
    return advise(folder / "stock.csv", folder / "rule.yml", 2025, **options)


def stops(folder):
    """The message, and the names in it."""
    with pytest.raises(UserError) as error:
        advised(folder)
    return str(error.value), re.findall(r"\[(\S+)\]$", str(error.value), re.MULTILINE)


def replace(path, old, new):
    path.write_text(path.read_text().replace(old, new))


def stock(folder, expression=RATIO, **columns):
    data = pd.DataFrame({"year": range(2014, 2024), "index": STEADY, "catch": 1000} | columns)
    data.to_csv(folder / "stock.csv", index=False)
    (folder / "rule.yml").write_text(f"formula:\n  tac_t: {expression}\n")
    return folder


def test_a_thousands_mark_in_the_data(copy):
    message, names = stops(folder := copy("decimal"))
    assert names == ["assumed_decimal_mark:advice:comma"]
    assert advised(folder, **follow(message, folder, "marks thousands")).tac_t == pytest.approx(12_500 * 1.2 * 0.9)


def test_a_thousands_mark_in_a_year_that_is_not_read_only_warns(copy):
    replace((folder := copy("decimal")) / "stock.csv", "12,500", "12500\n2010;;11,000\n2011;;11500\n2012;;12000")
    assert list(advised(folder).verdict.table.check_name) == ["assumed_decimal_mark"]


def test_a_thousands_mark_in_the_formula(copy):
    message, (name, _) = stops(folder := copy("formula_comma"))
    assert name.startswith("comma_in_formula:formula.tac_t:12")
    replace(folder / "rule.yml", "12,500", re.search(r"write (\d+)", message)[1])
    assert advised(folder).tac_t == 12_500


@pytest.mark.parametrize(
    ("name", "cell", "finding", "right_t"),
    [
        ("sentinel", "-999", "code_in_series:index:2022:-999", 500 * 1.25 * 0.9),
        ("zero_for_no_survey", "0.0", "zero_in_series:index:2020:0", 1000 * 50 / np.mean([51, 48, 50, 49])),
    ],
)
def test_a_value_that_stands_for_none(copy, name, cell, finding, right_t):
    message, names = stops(folder := copy(name))
    assert (names, "leave the cell blank" in message) == ([finding], True)
    replace(folder / "stock.csv", f",{cell},", ",,")
    assert advised(folder).tac_t == pytest.approx(right_t)


def test_an_index_of_logarithms(copy):
    message, names = stops(folder := copy("centred_index"))
    assert (names, "exponential" in message, "blank" in message) == (["centred_series:index"], True, False)
    data = pd.read_csv(folder / "stock.csv")
    index = np.exp(data["index"])
    data.assign(index=index).to_csv(folder / "stock.csv", index=False)
    assert advised(folder).tac_t == pytest.approx(1000 * index[8:].mean() / index[3:8].mean())


def test_a_percentage(copy):
    message, names = stops(folder := copy("percent"))
    assert names == ["percentage_as_fraction:cap:20"]
    replace(folder / "rule.yml", "cap: 20", re.search("set the parameter (.*)", message)[1])
    assert advised(folder).tac_t == pytest.approx(500 * 1.2)


def test_an_index_that_steps_with_its_ship(copy):
    message, names = stops(folder := copy("new_vessel_index"))
    assert (names, "calibrate index" in message) == (["step_with_column:index:ship:2022"], True)
    replace(folder / "stock.csv", "153.0", "51")
    replace(folder / "stock.csv", "147.0", "49")
    assert advised(folder).tac_t == pytest.approx(1000)


@pytest.mark.parametrize(
    ("expression", "columns", "checks"),
    [
        (RATIO, {"index": [*STEADY[:9], 9999]}, ["code_in_series"]),
        (RATIO, {"index": [*STEADY[:8], -1, -1]}, ["code_in_series"] * 2),
        (RATIO, {"index": [*STEADY[:8], 51_000, 49_000]}, ["series_unit"] * 2),
        (RATIO, {"index": [*STEADY[:9], 25], "vessel": [88] * 9 + [162]}, ["step_with_column"]),
        (RATIO, {"index": [*STEADY[:9], 0], "catch": [1000] * 9 + [-99]}, ["code_in_series", "zero_in_series"]),
        (RATIO.replace("0.8, 1.2", "80, 120"), {}, ["far_limit"]),
        ("min(value(catch, Y-2), 1.2)", {}, ["far_limit"]),
        ("if(given(last), 5, 7)\n  last: value(surveys, Y-2)", {"survey": 1}, ["absent_series"]),
    ],
)
def test_other_errors_of_those_kinds_stop_together_until_they_are_accepted(tmp_path, expression, columns, checks):
    message, names = stops(stock(tmp_path, expression, **columns))
    assert sorted(name.split(":")[0] for name in names) == checks
    with (tmp_path / "rule.yml").open("a") as file:
        file.write(message[message.index("accept:") :])
    assert [doubt.name for doubt, _ in advised(tmp_path).verdict.accepted] == names


@pytest.mark.parametrize(
    ("expression", "columns", "checks"),
    [
        (RATIO, {"index": [-999, 0, 50_000, *STEADY[3:]]}, []),
        (RATIO, {"ship": ["old"] * 8 + ["new"] * 2}, []),
        (RATIO, {"index": [17, 16, *STEADY[2:]], "ship": ["old"] * 2 + ["new"] * 8}, []),
        (RATIO, {"catch": [1000] * 9 + [500], "quota": [1100] * 9 + [520]}, []),
        (RATIO, {"catch": [1001, 1002, 998] * 3 + [999]}, []),
        ("highest(catch, 2014, 2023)", {"catch": [-999] + [1000] * 9}, []),
        (RATIO, {"index": [*STEADY[:9], 3]}, ["unusual_in_series"]),
        (RATIO, {"index": [*STEADY[:6], 30, 12, 7, 0]}, ["zero_in_series", "far_limit"]),
        ("1000 * (1 + value(sst, Y-2) / 10)", {"sst": [0.3, -0.2, 0.1, -0.4, 0.2] * 2}, ["centred_series"]),
        ("clamp(value(index, Y-2) / 1000, 0.8, 1.2)", {}, ["far_limit"]),
    ],
)
def test_what_is_not_read_or_could_be_real_stops_nothing(tmp_path, expression, columns, checks):
    assert list(advised(stock(tmp_path, expression, **columns)).verdict.table.check_name) == checks


def test_a_warning_is_raised_in_python_and_printed_once_by_the_command(tmp_path, recwarn):
    name = "[gap_in_series:index:2020]"
    stock(tmp_path, index=[*STEADY[:6], None, *STEADY[7:]])
    with pytest.warns(InputWarning, match=re.escape(name)):
        advised(tmp_path)
    arguments = ["--procedure", tmp_path / "rule.yml", "--year", 2025, "--output", tmp_path / "out"]
    assert command("advise", tmp_path / "stock.csv", *arguments).output.count(name) == 1
    assert not [one for one in recwarn if one.category is InputWarning]
