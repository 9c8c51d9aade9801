"""The one reader of users' YAML files: values as typed, encodings, layout and limits."""

import re

import pandas as pd
import pytest
from support import ROOT

from hake_omp import UserError, standardise
from hake_omp.any_fishery.standardisation.model_reader import read_model
from hake_omp.calculation.procedures.procedure_file import read_procedure
from hake_omp.runs.formats.resaving import resave_procedure

MODEL = "catch: kg\neffort: hours\nyear: year\nfactors: [sub]\n"
RATES = {"3.1": 2.0, "3.10": 8.0, "NO": 5.0}
PROCEDURE = "name: rêgle\nbased_on: omp_2010\nparameters:\n  a_t:\n    capensis: 30000\n"
STRATA = "# Côte\n" + MODEL + "strata:\n  - sub: é\n    size: 300\n"


def saved(folder, content):
    path = folder / "file.yml"
    path.write_bytes(content if isinstance(content, bytes) else content.encode())
    return path


def index(folder, keys, **changed):
    """Each sub-area has its own catch rate, the same in both years, times 0.99 or 1.01."""
    rows = [
        (year, sub, rate * error, 1) for year in (2001, 2002) for sub, rate in RATES.items() for error in (0.99, 1.01)
    ]
    pd.DataFrame(rows, columns=["year", "sub", "kg", "hours"]).assign(**changed).to_csv(
        folder / "shots.csv", index=False
    )
    return standardise(folder / "shots.csv", saved(folder, MODEL + keys)).index.cpue[0]


@pytest.mark.parametrize("level", RATES)
def test_a_level_is_the_one_typed(tmp_path, level):
    assert index(tmp_path, f"standard: {{sub: {level}}}") == pytest.approx(RATES[level], rel=1e-3)


def test_a_level_is_found_by_its_number_if_none_is_spelt_so(tmp_path):
    assert index(tmp_path, "standard: {sub: 02}", sub=[1, 1, 2, 2, 3, 3] * 2) == pytest.approx(8, rel=1e-3)
    with pytest.raises(UserError, match=r"line 5: standard: sub 3\.100 could be the level 3\.1 or 3\.10"):
        index(tmp_path, "standard: {sub: 3.100}")


@pytest.mark.parametrize("size", ["0300", '"300"', "3e2", "300.0", "+300"])
def test_a_size_is_a_decimal_number(tmp_path, size):
    strata = f"strata: [{{sub: 3.1, size: {size}}}, {{sub: 3.10, size: 100}}, {{sub: NO, size: 1e2}}]"
    assert index(tmp_path, strata) == pytest.approx((300 * 2 + 100 * 8 + 100 * 5) / 500, rel=1e-3)


def test_each_value_is_read_as_its_key_needs(tmp_path):
    keys = "delta_fraction: 1e-2\nbins: {2020: 1e5}\nmissing_values: [0000-00-00, NO, 010, 1:30]\ndrop_zeros: Yes"
    model = read_model(saved(tmp_path, MODEL + keys))
    assert (model.delta_fraction, model.bins, model.drop_zeros) == (0.01, {"2020": 100_000}, True)
    assert model.missing_values == ["0000-00-00", "NO", "010", "1:30"]


WAYS_OF_SAVING = {
    **{name: lambda text, name=name: text.encode(name) for name in ("cp1252", "utf-8-sig", "utf-16")},
    "CR LF": lambda text: text.replace("\n", "\r\n"),
    "no-break spaces": lambda text: text.replace(" ", "\xa0"),
    "no-break spaces in cp1252": lambda text: text.replace(" ", "\xa0").encode("cp1252"),
    "tabs after colons": lambda text: text.replace(": ", ":\t").replace("\n", "\t\n"),
}


@pytest.mark.parametrize("way", WAYS_OF_SAVING)
def test_both_files_are_read_however_they_are_saved(tmp_path, way):
    assert read_model(saved(tmp_path, WAYS_OF_SAVING[way](STRATA))).strata == [{"sub": "é", "size": 300}]
    own = read_procedure(saved(tmp_path, WAYS_OF_SAVING[way](PROCEDURE)), ROOT)
    assert (own.name, own.procedure().parameter("a_t", 2020, "capensis")) == ("rêgle", 30_000)


def test_a_tab_is_no_indent_unless_the_file_is_from_the_archive(tmp_path):
    path = saved(tmp_path, PROCEDURE.replace("  ", "\t"))
    with pytest.raises(UserError, match="line 4: it is indented with a tab"):
        read_procedure(path, ROOT)
    resave_procedure(path)
    assert read_procedure(path, ROOT).procedure().parameter("a_t", 2020, "capensis") == 30_000


def test_aliases_and_merges_are_read(tmp_path):
    model = read_model(saved(tmp_path, MODEL + "strata: [&first {sub: a, size: 7}, {<<: *first, sub: b}]"))
    assert model.strata == [{"sub": "a", "size": 7}, {"sub": "b", "size": 7}]


ALIASES = "a0: &a0 x\n" + "".join(f"a{n}: &a{n} [{', '.join([f'*a{n - 1}'] * 9)}]\n" for n in range(1, 11))
REFUSED = {
    "line 7: its aliases (*name) stand for more than 1 MB": ALIASES,
    "line 1: the alias *a is inside the value that it names": "name: &a [*a]",
    "line 1: its lists and keys are more than 20 levels deep": "name: " + "[" * 5000,
    "line 1 is in UTF-8 and line 2 is in Windows-1252": "name: é\n".encode() + "# é".encode("cp1252"),
    "is too large": "#" * 1_000_001,
    "line 2: the character U+0007": "\nname: a\a",
    "line 1: a value that starts with ! must be in quotes": "name: !thing a",
}


@pytest.mark.parametrize("message", REFUSED)
@pytest.mark.parametrize("read", [read_model, lambda path: read_procedure(path, ROOT)], ids=["model", "procedure"])
def test_what_cannot_be_read_is_named(tmp_path, read, message):
    with pytest.raises(UserError, match=re.escape(message)):
        read(saved(tmp_path, REFUSED[message]))


@pytest.mark.parametrize("series", ["south_autumn_survey", "south survey", "South Autumn Survey"])
def test_names_can_be_spelt_as_the_output_spells_them(tmp_path, series):
    text = f"based_on: OMP-2010\nseries:\n  {series}: {{weight: 3}}\n  west CPUE: {{weight: 0}}"
    own = read_procedure(saved(tmp_path, text), ROOT)
    weights = {rule.series: rule.weight for rule in own.procedure().series}
    assert (own.base, weights) == ("omp_2010", {"south_cpue": 0.75, "west_survey": 0.5, "south_survey": 3})
    assert {change["key"] for change in own.changes} == {"series.south_survey.weight", "series.west_cpue.weight"}
