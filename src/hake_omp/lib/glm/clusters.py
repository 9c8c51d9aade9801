"""Sampling error when rows are not independent: the cluster-robust covariance of Liang and Zeger (1986)."""

import numpy as np
from scipy.special import stdtrit

from hake_omp.lib.glm.indices import Z_95, Index
from hake_omp.lib.glm.model import Floats, Integers

# With fewer clusters than this at one time, their spread says too little, and its rows are taken one by one.
_MIN_CLUSTERS = 3


def unit_time_clusters(units: Integers, times: Integers) -> tuple[Integers, Floats]:
    """Each row's cluster (one unit, such as a vessel, at one time), and each cluster's small-sample factor.

    The effects of the time and of the unit each take up a share of a cluster's error, which the factor gives back.
    It also widens the error as Student's t would, with a degree of freedom for each other cluster of that time.
    """
    span = int(times.max()) + 1
    pairs, clusters = np.unique(units.astype(np.int64) * span + times, return_inverse=True)
    is_thin = np.bincount(pairs % span, minlength=span)[times] < _MIN_CLUSTERS
    if is_thin.any():
        clusters = np.unique(np.where(is_thin, len(pairs) + np.arange(len(times)), clusters), return_inverse=True)[1]
    first_rows = np.unique(clusters, return_index=True)[1]
    at_time, of_unit = (np.maximum(np.bincount(codes[first_rows])[codes[first_rows]], 2) for codes in (times, units))
    factors = np.sqrt(at_time / (at_time - 1) * of_unit / (of_unit - 1)) * stdtrit(at_time - 1, 0.975) / Z_95
    return clusters, factors


def clustered_log_error(index: Index, clusters: Integers, factors: Floats) -> tuple[Floats, Floats]:
    """Two parts of R, where RR' is the covariance of ln(index): a column for each cluster, and one for the median.

    Fits to the same rows share their clusters, so stacking their first parts gives their joint covariance.
    """
    ((prediction, rates),) = index.slopes
    fit = prediction.fit
    combinations, shared_sd = prediction.error_model
    values = index.table.value.to_numpy()
    gradient = index.operator * np.nan_to_num(rates) / np.where(values > 0, values, np.nan)[:, None]

    scores = np.zeros((len(factors), fit.design.size))
    for block in fit.design.blocks:
        weights = fit.residuals if block.values is None else fit.residuals * block.values
        sums = np.bincount(clusters * block.size + block.codes, weights, len(factors) * block.size)
        scores[:, block.span] = sums.reshape(len(factors), block.size)
    by_cluster = np.array([fit.solver.solve(row) for row in gradient @ combinations]) @ scores.T * factors
    return by_cluster, gradient.sum(axis=1, keepdims=True) * shared_sd
