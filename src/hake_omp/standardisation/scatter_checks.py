"""A user's table, as the checks by the data's own scatter take it."""

from collections.abc import Iterator

import numpy as np
import pandas as pd

from hake_omp.dbt_files.project import read_seed
from hake_omp.errors import listing
from hake_omp.glm.families import FamilyFit
from hake_omp.inputs.schema import OTHER, fold
from hake_omp.quality.scatter import CATCH_RATE, Scatter
from hake_omp.standardisation.data import EFFORT
from hake_omp.standardisation.model_file import RATE, YEAR, ModelFile


def scatter_warnings(model: ModelFile, rows: pd.DataFrame, fitted: FamilyFit) -> Iterator[str]:
    """Vessels that step away from the fleet, and changes in the share of empty shots and in the spread."""
    chance = read_seed("quality_rules").false_alarm_chance.item()
    scatter = Scatter(read_seed("quality_checks"), read_seed("unit_factors"), chance)
    for found in scatter.of_fleet(_cells(model, rows, fitted), follows_median=model.family.endswith("lognormal")):
        vessels = f"{'vessel' if len(found.units) == 1 else 'vessels'} {listing(found.units, 30)}"
        company = f" of {found.unit_group}" if found.unit_group is not None else ""
        text = f"{vessels}{company}: {found.description}" if found.units else found.description
        yield f"{text[0].upper()}{text[1:]} {found.advice}"


def _cells(model: ModelFile, rows: pd.DataFrame, fitted: FamilyFit) -> pd.DataFrame:
    """A catch rate is corrected for every term of the model except the year and the vessel."""
    main = fitted.main
    terms = [
        block for block in main.design.blocks if model.vessel not in block.term.factors and block.term.name != YEAR
    ]
    predicted = pd.Series(sum(block.times(main.coefficients) for block in terms), main.design.data.index)
    measures = {(CATCH_RATE, "mass time"): np.log(rows[RATE].where(rows[RATE] > 0)) - predicted.reindex(rows.index)}
    if model.vessel and model.effort:
        measures[model.effort, "time"] = np.log(rows[EFFORT])
    for name in model.covariate_columns if model.vessel else ():
        if (rows[name] > 0).all():
            measures[name, "length"] = np.log(rows[name])

    company = next((name for name in rows if fold(name.lstrip(OTHER)) in ("company", "companycode", "owner")), None)
    keys = [rows[model.vessel].rename("unit") if model.vessel else pd.Series(0, rows.index, name="unit"), rows[YEAR]]
    shared = pd.DataFrame({"empty_records": rows[RATE] == 0, "unit_group": rows[company] if company else None})
    of_cells = shared.groupby(keys).agg({"empty_records": "sum", "unit_group": "first"})
    return pd.concat(
        logs.groupby(keys)
        .agg(value="mean", variance="var", records="count")
        .join(of_cells)
        .assign(measure=name, quantity=kind)
        for (name, kind), logs in measures.items()
    ).reset_index()
