"""The runs that every candidate meets: stocks drawn from the fits, and all their random numbers.

The model trial_futures draws them once. Tuning and the trials both read them back from it.
"""

from dataclasses import dataclass, fields

import duckdb
import numpy as np
import pyarrow as pa

from hake_omp.calculation.tac.procedure import SPECIES
from hake_omp.extras.trials.index_errors import Rules, Series, series_of
from hake_omp.extras.trials.operating_models import OperatingModels
from hake_omp.extras.trials.population import Array, Stock

PAST_YEARS = 2
"""A run's record starts this many years before the first TAC."""


def past_years(rules: Rules) -> list[int]:
    """The years before the first TAC whose recruits and catches a run needs."""
    return sorted({rules["index_reference_year"], *range(rules["tac_year"] - PAST_YEARS, rules["tac_year"])})


@dataclass(frozen=True)
class Draws:
    """What was drawn for one species. The last axis of each array is the run."""

    k_t: Array
    b_msy_t: Array
    msy_harvest_rate: Array
    limit_t: Array
    spawning_t: Array
    """The spawning biomass at the start of the first TAC's year."""
    recent_exploitable_t: Array
    recent_harvest_rate: Array
    last_exploitable_t: Array
    """The exploitable biomass in the year before the first TAC."""
    numbers: Array
    """By age, at the start of the first TAC's year."""
    past_recruits: Array
    past_catches_t: Array
    """These two are for past_years()."""
    recruit_normals: Array
    """Standard normal numbers, by year."""
    index_factors: Array
    """The index over the true biomass: by series, and by year from the year before the first TAC."""


SCHEMA = pa.schema(
    dict.fromkeys(("model_set", "species", "operating_model"), pa.string())
    | {"sets_threshold": pa.bool_(), "run": pa.int32()}
    | {field.name: pa.float64() for field in fields(Draws)}
    | dict.fromkeys(("numbers", "past_recruits", "past_catches_t", "recruit_normals"), pa.list_(pa.float64()))
    | {"index_factors": pa.list_(pa.list_(pa.float64()))}
)


@dataclass(frozen=True)
class SpeciesFutures:
    """One species in every run."""

    stock: Stock
    series: list[Series]
    draws: Draws


@dataclass(frozen=True)
class Futures:
    """The runs of one set of operating models. `operating_models` names the model of each run."""

    operating_models: Array
    species: dict[str, SpeciesFutures]
    rules: Rules


def as_rows(model_set: str, sets_threshold: bool, species: str, operating_models: Array, draws: Draws) -> pa.Table:
    """Rows of the model trial_futures, one for each run."""
    runs = len(operating_models)
    columns = {
        "model_set": [model_set] * runs,
        "sets_threshold": [sets_threshold] * runs,
        "species": [species] * runs,
        "operating_model": operating_models.tolist(),
        "run": range(1, runs + 1),
    }
    arrays = {field.name: _as_column(getattr(draws, field.name)) for field in fields(Draws)}
    return pa.table(columns | arrays, schema=SCHEMA)


def _as_column(values: Array) -> pa.Array:
    """The last axis, of the runs, becomes the rows. Each other axis becomes a list."""
    by_run = np.moveaxis(values, -1, 0)
    column = pa.array(by_run.ravel())
    for length in reversed(by_run.shape[1:]):
        column = pa.ListArray.from_arrays(np.arange(0, len(column) + 1, length), column)
    return column


def _from_column(column: pa.ChunkedArray) -> Array:
    """The reverse of `_as_column`."""
    values, shape = column.combine_chunks(), [len(column)]
    while pa.types.is_list(values.type):
        shape.append(len(values[0]))
        values = values.flatten()
    return np.moveaxis(values.to_numpy().reshape(shape), 0, -1).copy()


def read_futures(
    models: OperatingModels, drawn: duckdb.DuckDBPyRelation, model_set: str, sets_threshold: bool = False
) -> Futures | None:
    """One set's runs, from the model trial_futures. None if the set has no runs.

    The runs that set the joint indicator's threshold are apart from those of the trials.
    """
    of_set = drawn.filter(duckdb.ColumnExpression("model_set") == duckdb.ConstantExpression(model_set))
    species = {}
    for name in SPECIES:
        own = of_set.filter(f"species = '{name}' and sets_threshold = {sets_threshold}")
        rows = own.order("run").to_arrow_table()
        if not rows.num_rows:
            return None
        operating_models = np.array(rows["operating_model"].to_pylist())
        names, chosen = np.unique(operating_models, return_inverse=True)
        arrays = {field.name: _from_column(rows[field.name]) for field in fields(Draws)}
        species[name] = SpeciesFutures(
            Stock.side_by_side([models.stock(model, name) for model in names], chosen),
            series_of(models.indices[models.indices.species == name]),
            Draws(**arrays),
        )
    return Futures(operating_models, species, models.rules)
