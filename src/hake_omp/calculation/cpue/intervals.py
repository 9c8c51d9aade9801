"""The errors of the procedure's index: sampling error by vessel-year, and the bias that δ and the logarithm leave."""

from collections.abc import Mapping

import numpy as np
import pandas as pd
from scipy.linalg import block_diag

from hake_omp.lib import glm
from hake_omp.lib.glm.bias import log_bias
from hake_omp.lib.glm.clusters import clustered_log_error, unit_time_clusters
from hake_omp.lib.glm.prediction import matrix_root


def with_errors(indices: Mapping[str, glm.Index], days: pd.DataFrame) -> tuple[dict[str, pd.DataFrame], pd.DataFrame]:
    """Each species' table with its intervals; and both species' joint errors, as `loadings` on standard normals.

    The bias of the level is known and has a sign, so it is no random error: it is reported apart. Only its drift from
    year to year can move a trend. That drift counts as one more error of the relative index and of the slopes.
    """
    clusters = unit_time_clusters(pd.factorize(days.vessel_code)[0], pd.factorize(days.year)[0])
    tables, shared, own = {}, [], []
    for species, index in indices.items():
        by_cluster, of_median = clustered_log_error(index, *clusters)
        bias = log_bias(index)[:, None]
        drift = np.nan_to_num(index.relative_error(np.nan_to_num(bias)))
        sampling = index.with_intervals(np.hstack([by_cluster, of_median]))
        with_drift = index.with_intervals(np.hstack([by_cluster, of_median, drift]))
        tables[species] = sampling.assign(
            **{name: with_drift[name] for name in ("relative_log_se", "relative_lower", "relative_upper")},
            bias_pct=100 * np.expm1(bias[:, 0]),
            relative_bias_pct=np.where(np.isnan(bias[:, 0]), np.nan, 100 * np.expm1(drift[:, 0])),
        )
        shared.append(by_cluster)
        own.append(np.hstack([of_median, drift]))

    errors = np.hstack([np.vstack(shared), block_diag(*own)])
    labels = pd.concat([index.table.assign(species=species) for species, index in indices.items()])
    known = np.isfinite(errors).all(axis=1)
    labels = labels.rename(columns={"group": "coast"})[["species", "coast", "year"]][known]
    return tables, labels.assign(loadings=matrix_root(errors[known] @ errors[known].T).tolist())
