"""A CPUE standardisation engine for any fishery: describe a Model, `fit` it, and take its `index`."""

from hake_omp.lib.glm.indices import Index, index
from hake_omp.lib.glm.least_squares import Fit, fit
from hake_omp.lib.glm.model import Model

__all__ = ["Fit", "Index", "Model", "fit", "index"]
