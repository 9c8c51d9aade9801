"""A simulated West Coast rock lobster fishery. The stock grows while the fleet turns from traps to hoopnets."""

import numpy as np
import pandas as pd

from hake_omp.lib.dbt_files.bundle import Tables

TREND = 0.08
_FIRST_YEAR, _YEARS, _FIRST_MONTH = 1993, 4, 11
# Traps and bakkies are about as in Tables 43 to 47 of Glazer (1999). It prints no rate for a deck-boat's bakkie.
_KG_PER_EFFORT = {"trap": 5.0, "bakkie": 55.0, "deck_boat": 50.0}
# From November to October, which is closed.
_MONTH_SHARES = np.array([17, 22, 20, 13, 11, 8, 4, 2, 1, 1, 0.7, 0.3]) / 100


def west_lobster(rng: np.random.Generator, size: float) -> Tables:
    """Traps, bakkies and deck-boats in one table. As in the thesis, Area 3 is never fished from May on."""
    rows = int(max(6000, 36_000 * size))
    age, month = rng.integers(0, _YEARS, rows), rng.choice(12, rows, p=_MONTH_SHARES)
    area = rng.integers(np.where(month >= 6, 4, 3), 9)
    method = np.where(rng.random(rows) < 0.6 - 0.08 * age, "trap", rng.choice(["bakkie", "deck_boat"], rows))
    is_trap, is_deck_boat = method == "trap", method == "deck_boat"
    traps_set, bakkies = rng.integers(20, 80, rows), rng.integers(2, 9, rows)
    is_double = is_trap & (rng.random(rows) < 0.15)
    traps_pulled = traps_set * (1 + is_double) * (rng.random(rows) > 0.005)
    effort = np.select([is_trap, is_deck_boat], [traps_pulled, bakkies], 1)
    linear = TREND * age + 0.1 * (area - 5) - 0.04 * np.minimum(month, 6) - 0.3 * is_double
    rate = pd.Series(method).map(_KG_PER_EFFORT) * np.exp(linear + rng.normal(0, 0.45, rows))
    months = np.datetime64(f"{_FIRST_YEAR}-{_FIRST_MONTH}") + 12 * age + month
    table = pd.DataFrame(
        {
            "record_id": np.arange(rows) + 1,
            "catch_date": months.astype("datetime64[D]") + rng.integers(0, 28, rows),
            "area": np.where(rng.random(rows) < 0.01, 2, area),
            "method": method,
            "catch_kg": (rate * effort * (rng.random(rows) > 0.05)).round(1),
            "traps_set": np.where(is_trap, traps_set, np.nan),
            "traps_pulled": np.where(is_trap, traps_pulled, np.nan),
            "bakkies": np.where(is_deck_boat, bakkies, np.nan),
        }
    )
    return {"west_lobster_catches": table}
