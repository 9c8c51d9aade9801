"""Which level of the data a value in the model file stands for."""

from collections.abc import Iterator
from typing import Any

import pandas as pd

from hake_omp.any_fishery.standardisation.model_file import ModelFile
from hake_omp.any_fishery.verdicts import Doubt
from hake_omp.lib.errors import listing
from hake_omp.lib.reader.codes import read_code
from hake_omp.lib.reader.schema import Column
from hake_omp.lib.reader.yaml_entries import as_number, as_switch


def _spelling(value: object) -> str:
    """As the reader spells a factor's level."""
    return read_code(str(value), Column("level", "varchar"))


def _meaning(value: object) -> Any:
    """The number or the switch that it spells, if it spells one. True is equal to 1."""
    return as_switch(as_number(value))


def _matches(column: pd.Series, value: object) -> list[Any]:
    """The level that is spelt like the value or, failing that, those that mean the same: 3.10 is not always 3.1."""
    levels, spelling, meaning = sorted(column.unique().tolist()), _spelling(value), _meaning(value)
    return [one for one in levels if str(one) == spelling] or [one for one in levels if _meaning(one) == meaning]


def level_named(model: ModelFile, key: str, column: pd.Series, value: object) -> object:
    """The one level that a value under this key stands for."""
    found = _matches(column, value)
    if len(found) > 1:
        model.fail(key, f"{column.name} {value} could be the level {' or '.join(map(str, found))}. Give one of them.")
    if not found:
        levels = listing(sorted(column.unique().tolist()), 12)
        model.fail(key, f"{column.name} has no level {value!r}. Its levels are {levels}.")
    return found[0]


def respelt_levels(model: ModelFile, rows: pd.DataFrame) -> Iterator[Doubt]:
    """A notice for each level that was found by its number, in a factor whose levels are text."""
    named = [*model.standard.items(), *(pair for stratum in model.strata for pair in stratum.items())]
    for name, typed in dict.fromkeys((name, str(value)) for name, value in named if name in model.all_factors):
        if rows[name].dtype.kind not in "iuf" and not isinstance(as_number(typed), str):
            for level in _matches(rows[name], typed):
                if level != _spelling(typed):
                    message = f"{name} has no level {typed}, so {model.where} was taken to mean the level {level}."
                    yield Doubt("level_by_number", [name, typed], message)
