"""The studies' seeds, and random rows with given levels."""

from dataclasses import fields

import numpy as np
import pandas as pd

from hake_omp.extras.studies.study_seeds import StudySeeds
from hake_omp.lib.dbt_files.project import read_seed


def study_seeds():
    tables = {field.name: read_seed(field.name) for field in fields(StudySeeds)}
    return StudySeeds(**tables | {"borrowed_cells": tables["borrowed_cells"].astype(str)})


def random_rows(rows, **levels):
    rng = np.random.default_rng(0)
    columns = {name: rng.choice(list(values), rows) for name, values in levels.items()}
    return pd.DataFrame(columns).assign(cpue=rng.lognormal(size=rows))
