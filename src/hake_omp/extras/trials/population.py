"""An age-structured production model, with the catch at mid-year and Beverton-Holt recruits.

Arrays are ages or years down, and runs across. The same few lines serve the fit, whose derivatives are taken by
complex step, and the projections: so nothing here may take a modulus, a minimum or a maximum.
"""

from collections.abc import Sequence
from dataclasses import dataclass, fields
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd
from scipy.optimize import minimize_scalar

Array = np.ndarray[Any, Any]


@dataclass(frozen=True)
class Stock:
    """Biology and selectivity by age, the last a plus group. The indices follow the stock just before the catch."""

    mortality: Array
    spawning_weight_t: Array
    catch_weight_t: Array
    selectivity: Array
    survey_selectivity: Array
    steepness: Array

    @classmethod
    def from_table(cls, at_age: pd.DataFrame) -> "Stock":
        """From one stock's rows of the model stock_at_age."""
        rows = at_age.sort_values("age")
        columns = {field.name: rows[field.name].to_numpy(float)[:, None] for field in fields(cls)}
        return cls(**columns | {"steepness": columns["steepness"][0]})

    @classmethod
    def side_by_side(cls, stocks: Sequence["Stock"], chosen: Array) -> "Stock":
        """One whose every run is the chosen one of these."""
        return cls(*(np.concatenate([getattr(s, f.name) for s in stocks], axis=-1)[..., chosen] for f in fields(cls)))

    @cached_property
    def _survival(self) -> Array:
        return np.exp(-self.mortality)

    @cached_property
    def _weights(self) -> Array:
        mid_year = np.sqrt(self._survival) * self.catch_weight_t
        return np.array([self.spawning_weight_t, mid_year * self.selectivity, mid_year * self.survey_selectivity])

    def biomasses(self, numbers: Array) -> Array:
        """Spawning, exploitable and surveyed biomass, in tonnes."""
        weights = self._weights
        return weights[..., 0] @ numbers if weights.shape[-1] == 1 else np.einsum("kar,ar->kr", weights, numbers)

    def per_recruit(self, harvest_rate: float = 0.0) -> Array:
        """Numbers at age in equilibrium, for each recruit."""
        survival = self._survival * (1 - harvest_rate * self.selectivity)
        numbers = np.cumprod(np.vstack([np.ones_like(survival[:1]), survival[:-1]]), axis=0)
        numbers[-1] /= 1 - survival[-1]
        return numbers

    @cached_property
    def _spawners_per_recruit(self) -> Array:
        return self.biomasses(self.per_recruit())[0]

    def unfished(self, k_t: Array) -> Array:
        """Numbers at age when the spawning biomass is K."""
        return self.per_recruit() * (k_t / self._spawners_per_recruit)

    def recruits(self, spawners_t: Array, k_t: Array) -> Array:
        """Next year's fish of age 0, before any deviation."""
        h = self.steepness
        return 4 * h * k_t / self._spawners_per_recruit * spawners_t / (k_t * (1 - h) + spawners_t * (5 * h - 1))

    def next_year(self, numbers: Array, harvest_rate: Array, recruits: Array) -> Array:
        """Numbers at the start of the next year."""
        left = numbers * self._survival * (1 - self.selectivity * harvest_rate)
        aged = np.empty_like(left)
        aged[0], aged[1:] = recruits, left[:-1]
        aged[-1] += left[-1]
        return aged

    def equilibrium(self, harvest_rate: float) -> tuple[float, float]:
        """The yield and the spawning biomass at a constant harvest rate, each over K."""
        spawners, exploitable, _ = self.biomasses(self.per_recruit(harvest_rate))[:, 0]
        h, share = self.steepness.item(), spawners / self._spawners_per_recruit.item()
        depletion = max(0.0, (4 * h * share - (1 - h)) / (5 * h - 1))
        return harvest_rate * exploitable * depletion / spawners, depletion

    def msy_harvest_rate(self, highest: float) -> float:
        """The constant harvest rate that yields most."""
        grid = np.linspace(0, highest, 50)
        best = int(np.argmax([self.equilibrium(rate)[0] for rate in grid]))
        around = grid[max(best - 1, 0)], grid[min(best + 1, len(grid) - 1)]
        return float(minimize_scalar(lambda rate: -self.equilibrium(rate)[0], bounds=around, options={"xatol": 1e-9}).x)


@dataclass(frozen=True)
class History:
    """A row for each year of harvest, and one more. `numbers` are those at the start of that last year."""

    spawning_t: Array
    exploitable_t: Array
    surveyed_t: Array
    recruits: Array
    harvest_rates: Array
    numbers: Array

    def seen_by(self, source: str) -> Array:
        """The biomass that CPUE, or a survey, follows."""
        return self.exploitable_t if source == "cpue" else self.surveyed_t


def run_history(
    stock: Stock, k_t: Array, harvest: Array, recruit_factors: Array, highest: float | None = None
) -> History:
    """From an unfished stock. `harvest` holds rates or, if the `highest` rate is given, catches in tonnes."""
    numbers = stock.unfished(k_t)
    biomasses, recruits, rates = [stock.biomasses(numbers)], [numbers[0]], []
    for taken, factor in zip(harvest, recruit_factors, strict=True):
        rates.append(taken if highest is None else np.minimum(taken / biomasses[-1][1], highest))
        numbers = stock.next_year(numbers, rates[-1], stock.recruits(biomasses[-1][0], k_t) * factor)
        biomasses.append(stock.biomasses(numbers))
        recruits.append(numbers[0].copy())
    spawning, exploitable, surveyed = np.moveaxis(np.array(biomasses), 1, 0)
    return History(spawning, exploitable, surveyed, np.array(recruits), np.array(rates), numbers)
