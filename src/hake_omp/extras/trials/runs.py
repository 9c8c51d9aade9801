"""Every candidate under every trial, as one table with a row for each run, species and year."""

import json
from collections.abc import Iterator, Mapping

import numpy as np
import pandas as pd
import pyarrow as pa

from hake_omp.calculation.tac.procedure import procedure_from_row
from hake_omp.extras.trials.closed_loop import Record, project
from hake_omp.extras.trials.futures import PAST_YEARS, Futures
from hake_omp.extras.trials.trial import Trial

QUANTITIES = (
    *("tac_t", "has_no_tac", "catch_t", "spawning_biomass_t", "recruits", "depletion", "b_over_bmsy", "b_over_limit"),
    *("harvest_over_msy", "cpue_recovery", "west_cpue", "south_cpue", "combined_cpue", "west_survey", "south_survey"),
)
_LABEL = pa.dictionary(pa.int32(), pa.string())
RUN_SCHEMA = pa.schema(
    dict.fromkeys(("candidate", "trial", "species", "operating_model"), _LABEL)
    | dict.fromkeys(("run", "year"), pa.int32())
    | dict.fromkeys(QUANTITIES, pa.float64())
)


def all_runs(
    futures_of: Mapping[str, Futures | None],
    candidates: pd.DataFrame,
    trials: Mapping[str, Trial],
    history: pd.DataFrame,
) -> pa.RecordBatchReader:
    """`futures_of` has the runs of each set of models. One projection is held at a time."""

    def batches() -> Iterator[pa.RecordBatch]:
        for name, trial in trials.items():
            futures = futures_of[trial.model_set]
            if futures is None or candidates.empty:
                continue
            for one in candidates[candidates.failure.isna()].itertuples():
                procedure = procedure_from_row(json.loads(one.described))
                for species, record in project(futures, procedure, history, trial).items():
                    yield _batch([one.candidate, name, species], futures, record)

    return pa.RecordBatchReader.from_batches(RUN_SCHEMA, batches())


def _batch(labels: list[str], futures: Futures, record: Record) -> pa.RecordBatch:
    rules, runs = futures.rules, len(futures.operating_models)
    span = range(rules["tac_year"] - PAST_YEARS, rules["tac_year"] + rules["projection_years"])
    years, absent = sorted({rules["index_reference_year"], *span}), np.full(runs, np.nan)
    models, codes = np.unique(futures.operating_models, return_inverse=True)
    columns = [pa.DictionaryArray.from_arrays(np.zeros(runs * len(years), np.int32), [label]) for label in labels]
    columns.append(pa.DictionaryArray.from_arrays(np.tile(codes, len(years)).astype(np.int32), models.tolist()))
    columns += [np.tile(np.arange(1, runs + 1, dtype=np.int32), len(years)), np.repeat(np.array(years, np.int32), runs)]
    for name in QUANTITIES:
        columns.append(
            pa.array(np.concatenate([record.get(name, {}).get(year, absent) for year in years]), from_pandas=True)
        )
    return pa.record_batch(columns, schema=RUN_SCHEMA)
