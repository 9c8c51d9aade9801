"""The thesis's attempt to force the bycatch correction to converge (Glazer 1999, section 10.1, eqs. 28 to 30).

After some ordinary iterations the bycatch curve is held at their average, and then freed again. The mean of parabolas
is a parabola, so its coefficients are the means of theirs.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

import numpy as np

from hake_omp.extras.studies.bycatch import RUNAWAY_GAP, effect, wanted_correction
from hake_omp.extras.studies.study_seeds import BYCATCH, VESSEL
from hake_omp.lib import glm
from hake_omp.lib.glm.design import finite_column

_CURVE = (BYCATCH, f"{BYCATCH}^2")


@dataclass(frozen=True, eq=False)
class Step:
    """One iteration. While the curve is fixed, `fit` has the other terms, plus the curve at mean bycatch."""

    stage: str
    fit: glm.Fit
    curve: tuple[float, float]
    gap: float


def force(base: glm.Fit, rho: float, counts: Sequence[int]) -> Iterator[Step]:
    """`counts` are the free, fixed and freed refits. It stops early if the correction runs away."""
    recorded = finite_column(base.design.data, BYCATCH)
    rest = base.with_terms(tuple(term for term in base.model.terms if term not in _CURVE))
    stages = [stage for stage, count in zip(("free", "fixed", "freed"), counts, strict=True) for _ in range(count)]
    applied = np.zeros(len(recorded))
    curves: list[tuple[float, float]] = []
    for iteration, stage in enumerate(["free", *stages]):
        corrected = recorded * np.exp(-applied)
        if stage == "fixed":
            a, b = np.mean(curves[1:] or curves, axis=0)
            taken = a * (corrected - corrected.mean()) + b * (corrected**2 - corrected.mean() ** 2)
            fit = replace(rest, y=base.y - taken).on(rest.design)
        else:
            fit = base.on(base.design.with_covariate(BYCATCH, corrected)) if iteration else base
            a, b = np.nan_to_num([effect(fit, term) for term in _CURVE])
            curves += [(a, b)] * (stage == "free")
        wanted = wanted_correction(fit, recorded, rho, VESSEL)
        gap, applied = float(np.abs(wanted - applied).max()), wanted
        yield Step(stage, fit, (float(a), float(b)), gap)
        if not gap < RUNAWAY_GAP:
            return
