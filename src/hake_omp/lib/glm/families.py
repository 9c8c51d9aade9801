"""One model under other error distributions, each giving an index in the units of catch ÷ effort.

lognormal: ln(rate + δ) by least squares, as everywhere else.
delta_lognormal, delta_gamma: the chance of a catch (logit) times a model of the positive rates. The first has no δ,
    and no bias correction. Both parts are predicted at one level of each factor.
gamma, poisson, negative_binomial, tweedie: the catch, with a log link and ln(effort) as offset. Masses are not counts,
    so the Poisson's intervals use Pearson's dispersion (quasi-Poisson), as the gamma's and the Tweedie's do. The
    negative binomial's α and the Tweedie's power are by maximum likelihood, and the intervals take them as known.

Every family can have random terms and fields. A delta family has them in both parts, each with its own variances.
"""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd
from scipy.special import expit
from threadpoolctl import threadpool_limits

from hake_omp.lib.errors import UserError
from hake_omp.lib.glm.design import finite_column
from hake_omp.lib.glm.distributions import Distribution, Lognormal, quantile_residuals
from hake_omp.lib.glm.generalised import GeneralisedFit, fit_generalised
from hake_omp.lib.glm.grid_index import grid_index, mean_over_meshes
from hake_omp.lib.glm.indices import Index, index, integrate
from hake_omp.lib.glm.least_squares import Fit, fit
from hake_omp.lib.glm.mixed import MixedFit, add_random_effects
from hake_omp.lib.glm.model import Flags, Floats, Model
from hake_omp.lib.glm.prediction import median_effects, predict, standard_values
from hake_omp.lib.glm.separation import Separation, separate
from hake_omp.lib.glm.standard_levels import shared_levels

FAMILIES = ("lognormal", "delta_lognormal", "gamma", "poisson", "negative_binomial", "tweedie", "delta_gamma")
# A mean squared residual of the logarithm below this is rounding.
_EXACT = 1e-18


@dataclass(frozen=True, eq=False)
class FamilyFit:
    """`parts` holds `rate` or, for a delta family, `positive` and (if any rows are left to it) `presence`.

    `rows` says which of the data's rows each part was fitted to. `separation` has the rows that were set aside.
    """

    family: str
    index: Index
    parts: Mapping[str, Fit]
    rows: Mapping[str, Flags]
    catches: pd.Series
    effort: Floats
    separation: Separation | None = None

    @property
    def main(self) -> Fit:
        """The part that has a log link."""
        return self.parts.get("rate") or self.parts["positive"]

    @cached_property
    def is_fitted(self) -> Flags:
        """Whether each row is in the fit of at least one part."""
        return np.any(list(self.rows.values()), axis=0)

    @cached_property
    def _distributions(self) -> dict[str, tuple[Distribution, Floats]]:
        """Each part's, with what it observed: catches, or whether there was one."""
        found: dict[str, tuple[Distribution, Floats]] = {}
        for name, whole in self.parts.items():
            part = _conditional(whole)
            if isinstance(part, GeneralisedFit):
                found[name] = part.distribution, part.y
            else:
                weights = np.ones(len(part.y)) if part.design.weights is None else part.design.weights
                sds = np.sqrt(part.residual_sum_of_squares / len(part.y) / weights)
                logs = whole.y - part.residuals + np.log(self.effort[self.rows[name]])
                found[name] = Lognormal(logs, sds), self.catches.to_numpy()[self.rows[name]]
        return found

    @cached_property
    def residuals(self) -> pd.Series:
        """Those of the logarithm for the lognormal, and otherwise randomised quantile residuals. NaN if not fitted."""
        found = np.full(len(self.catches), np.nan)
        if self.family == "lognormal":
            found[self.rows["rate"]] = self.main.residuals
            return pd.Series(found, self.catches.index, name="residual")
        below, up_to = np.zeros(len(found)), np.ones(len(found))
        with np.errstate(all="ignore"):
            for name, (distribution, observed) in self._distributions.items():
                rows, (low, high) = self.rows[name], distribution.span(observed)
                width = up_to[rows] - below[rows]
                below[rows], up_to[rows] = below[rows] + width * low, below[rows] + width * high
        found[self.is_fitted] = quantile_residuals(below[self.is_fitted], up_to[self.is_fitted])
        return pd.Series(found, self.catches.index, name="residual")

    @property
    def residual_kind(self) -> str:
        """What `residuals` are."""
        return "log" if self.family == "lognormal" else "randomised quantile"

    @property
    def bounds(self) -> list[str]:
        """A sentence for each parameter that ended at the edge of its range, and so is no true maximum."""
        main = _conditional(self.main)
        if isinstance(main, GeneralisedFit):
            return main.bounds()
        if main.residual_sum_of_squares <= _EXACT * len(main.y):
            return ["The residual SD is at its bound of 0: the model fits every catch exactly."]
        return []

    @cached_property
    def statistics(self) -> dict[str, Any]:
        """Size and goodness of fit."""
        about = {"family": self.family, "converged": not self.bounds, "residual_kind": self.residual_kind}
        about["at_bound"] = " ".join(self.bounds) or None
        if "rate" in self.parts:
            return about | self.main.statistics()
        spread = "dispersion" if self.family == "delta_gamma" else "residual_sd"
        return about | {
            "observations": int(self.is_fitted.sum()),
            "parameters": sum(part.parameters for part in self.parts.values()),
            "zero_share": float((self.catches[self.is_fitted] == 0).mean()),
            spread: self.main.statistics()[spread],
        }

    def likelihood(self) -> tuple[float, int]:
        """The log-likelihood of the catches themselves, whatever the family, and the number of parameters.

        It is NaN with a δ, which gives zeros a density, and for masses under a distribution of counts.
        """
        count = sum(part.parameters for part in self.parts.values())
        count += self.separation.infinite_parameters if self.separation else 0
        if self.main.delta:
            return float("nan"), count + 1
        with np.errstate(all="ignore"):
            total = sum(map(self._log_likelihood, self.parts))
        return total, count + sum(distribution.shape_parameters for distribution, _ in self._distributions.values())

    def _log_likelihood(self, name: str) -> float:
        part, (distribution, observed) = self.parts[name], self._distributions[name]
        if not isinstance(part, MixedFit):
            return distribution.log_likelihood(observed)
        # A linear part's likelihood is of the logarithms.
        return part.log_likelihood - (np.log(observed).sum() if isinstance(distribution, Lognormal) else 0)


def _conditional(part: Fit) -> Fit:
    """The fit with any random effects taken as known."""
    return part.conditional if isinstance(part, MixedFit) else part


def fit_family(
    model: Model,
    data: pd.DataFrame,
    family: str,
    catch: str,
    effort: str,
    interpolate: bool = False,
    presence_terms: tuple[str, ...] | None = None,
    tweedie_power: float | None = None,
) -> FamilyFit:
    """Fit the model's one response, which is catch ÷ effort. A fit that does not converge is a UserError.

    `presence_terms` gives a delta family's chance of a catch fewer terms than the model's, for data with too few zeros
    to support them all. It must include time, and can include some of the model's random terms.
    """
    arguments = model, data, family, catch, effort, interpolate, presence_terms, tweedie_power
    if not model.space:
        return _fit_parts(*arguments)
    # The fields' blocks are small, so NumPy's and SciPy's threads would only wait for each other.
    with threadpool_limits(1, "blas"):
        return _with_grid_index(_fit_parts(*arguments))


def _with_grid_index(found: FamilyFit) -> FamilyFit:
    main, presence, separation = found.main, found.parts.get("presence"), found.separation
    assert isinstance(main, MixedFit)
    assert presence is None or isinstance(presence, MixedFit)
    assert main.model.space

    def limits(grid: pd.DataFrame) -> Floats:
        return separation.limits(grid, _with_levels(main)) if separation else np.full(len(grid), np.nan)

    first = grid_index(main, presence, limits, found.index)
    shifted = [
        grid_index(main.on_mesh(mesh), presence and presence.on_mesh(mesh), limits, found.index)
        for mesh in main.model.space.shifted
    ]
    return replace(found, index=mean_over_meshes(first, shifted) if shifted else first)


def _fit_parts(
    model: Model,
    data: pd.DataFrame,
    family: str,
    catch: str,
    effort: str,
    interpolate: bool,
    presence_terms: tuple[str, ...] | None,
    tweedie_power: float | None,
) -> FamilyFit:
    if family not in FAMILIES:
        raise UserError(f"There is no family {family}. The choices are: {', '.join(FAMILIES)}.")
    catches, efforts = finite_column(data, catch), finite_column(data, effort)
    if (catches < 0).any() or (efforts <= 0).any():
        raise UserError(f"{catch} must be zero or more, and {effort} above zero, in every row.")
    if not catches.any():
        raise UserError(f"There is no row with {catch} above zero.")
    is_caught = catches > 0
    is_used = is_caught if model.drops_zeros else np.ones(len(data), dtype=bool)
    given = {"catches": pd.Series(catches, data.index), "effort": efforts}

    def log_link(name: str, own: Model, rows: Flags) -> Fit:
        fixed = own.without_random()
        if name == "lognormal":
            return add_random_effects(fit(fixed, data[rows])[own.responses[0]], own)
        offset = np.log(efforts[rows])
        return add_random_effects(fit_generalised(fixed, data[rows], name, catches[rows], offset, tweedie_power), own)

    if family == "gamma" and not is_caught[is_used].all():
        raise UserError(
            f"{catch} is zero in {(~is_caught).sum():,} of {len(catches):,} rows, and a gamma distribution has "
            "no zeros. Drop the zeros, or use delta_gamma, tweedie or another family that has them."
        )
    if family == "lognormal" or is_caught[is_used].all():
        name = "positive" if family.startswith("delta_") else "rate"
        main = log_link(
            family.removeprefix("delta_"), replace(model, delta=0.0) if name == "positive" else model, is_used
        )
        return FamilyFit(family, index(main, interpolate), {name: main}, {name: is_used}, **given)

    model = replace(model, times=model.times or tuple(sorted(data[model.time].unique().tolist())), delta=0.0)
    never = separate(model, data, is_caught, is_of_chance=False)
    if not family.startswith("delta_"):
        main = log_link(family, replace(model, standard=standard_values(model, data[never.kept])), never.kept)
        prediction = predict(main)
        limits = never.limits(prediction.grid, _with_levels(main))
        rates = np.where(limits == 0, 0, np.exp(prediction.linear))
        found = integrate(rates, [(prediction, rates)], interpolate)
        return FamilyFit(family, found, {"rate": main}, {"rate": never.kept}, **given, separation=never)

    named = presence_terms or model.all_terms
    of_presence = replace(
        model,
        terms=tuple(term for term in named if term not in model.random),
        random=tuple(term for term in model.random if term in named),
    )
    certain = separate(of_presence, data, is_caught, is_of_chance=True)
    # The conditions are those of all the rows that either part uses.
    standard = standard_values(model, data[certain.kept | is_caught])
    parts = {"positive": log_link(family.removeprefix("delta_"), replace(model, standard=standard), is_caught)}
    rows = {"positive": is_caught}
    if certain.kept.any():
        observed = is_caught[certain.kept].astype(np.float64)
        own = replace(of_presence, standard=standard)
        fixed = fit_generalised(own.without_random(), data[certain.kept], "binomial", observed, 0 * observed)
        presence = add_random_effects(fixed, own)
        parts, rows = {"presence": presence, **parts}, {"presence": certain.kept, **rows}
    details = predict(parts["positive"]).details
    levels = shared_levels(of_presence, data, is_caught, certain.kept, parts["positive"], parts.get("presence"))
    parts = {name: replace(p, model=replace(p.model, standard=standard | levels)) for name, p in parts.items()}
    found = _delta_index(parts, certain, never, details, interpolate)
    return FamilyFit(family, found, parts, rows, **given, separation=certain)


def _with_levels(fitted: Fit) -> dict[str, object]:
    """The standard conditions, with a level in place of each median. Any will do to tell a limit: all are finite."""
    return dict(fitted.model.standard) | {name: effects.index[0] for name, effects in median_effects(fitted).items()}


def _delta_index(
    parts: Mapping[str, Fit], certain: Separation, never: Separation, details: list[str], interpolate: bool
) -> Index:
    """The chance of a catch times the positive rate, summed over the strata."""
    positive = replace(predict(parts["positive"]), details=details)
    grid, standard = positive.grid, _with_levels(parts["positive"])
    limits = np.where(never.limits(grid, standard) == 0, 0, certain.limits(grid, standard))
    chance, predictions = limits.copy(), []
    if "presence" in parts:
        presence = predict(parts["presence"])
        chance = np.where(np.isnan(limits), expit(presence.linear), limits)
        # Its own reasons could name the standard vessel, and would call rows that were set aside "no fishing".
        reasons = [reason and "the chance of a catch cannot be estimated" for reason in presence.reasons]
        predictions.append(replace(presence, reasons=reasons))
    # Where two infinite effects meet, every chance is as likely as any other. The rows themselves then decide.
    is_sure = np.isnan(chance) & _never_missed(certain, grid, standard)
    chance[is_sure] = 1
    rates = np.where(chance == 0, 0, chance * np.exp(positive.linear))
    slopes = [(positive, rates), *((one, rates * (1 - chance)) for one in predictions)]
    return integrate(rates, slopes, interpolate)


def _never_missed(certain: Separation, grid: pd.DataFrame, standard: Mapping[str, object]) -> Flags:
    """Whether every row of each time and stratum caught something, or every row of a standard level did."""
    for one in certain.uniform:
        if one.limit and any(cell == tuple(standard.get(f) for f in one.term.factors) for cell in one.cells):
            return np.ones(len(grid), dtype=bool)
    places = [name for name in grid if name in certain.design.levels]
    rows = certain.design.data[places]
    caught, missed = (pd.MultiIndex.from_frame(rows[own]) for own in (certain.is_caught, ~certain.is_caught))
    cells = pd.MultiIndex.from_frame(grid[places])
    return cells.isin(caught) & ~cells.isin(missed)
