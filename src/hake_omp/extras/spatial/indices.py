"""The spatio-temporal indices of hake, from the vessel-days and from each coast's survey hauls."""

from collections.abc import Iterator
from dataclasses import dataclass, replace

import pandas as pd

from hake_omp.calculation.cpue.models import response
from hake_omp.calculation.tac.names import SPECIES
from hake_omp.lib.dbt_files.bundle import Tables
from hake_omp.lib.errors import UserError, listing
from hake_omp.lib.glm.diagnostics import judge
from hake_omp.lib.glm.families import FamilyFit, fit_family
from hake_omp.lib.glm.field_checks import field_check_values
from hake_omp.lib.glm.grid_index import GridIndex
from hake_omp.lib.glm.mesh import SHIFTS, Projection, build_mesh
from hake_omp.lib.glm.mixed import MixedFit
from hake_omp.lib.glm.model import INDEPENDENT, MEAN, RANDOM_WALK, Model, Space

_DEGREES, _KM = ["longitude", "latitude"], ("x_km", "y_km")


@dataclass(frozen=True)
class SpatialFits:
    """The tables are the models spatial_grid, spatial_gaps and spatial_periods, and the seed field_check_limits."""

    cutoff_km: float
    grid: pd.DataFrame
    gaps: pd.DataFrame
    periods: pd.DataFrame
    limits: pd.DataFrame

    def tables(self, official: Model, days: pd.DataFrame, hauls: pd.DataFrame) -> Tables:
        """`index`, `checks`, `cells` and `notes`. What cannot be fitted is a note, and stops nothing."""
        parts = [*self._of_logbooks(official, days), *self._of_surveys(hauls)]
        names = dict.fromkeys(name for part in parts for name in part)
        return {name: pd.concat([part[name] for part in parts if name in part]) for name in names}

    def _of_logbooks(self, official: Model, days: pd.DataFrame) -> Iterator[Tables]:
        """The official model, with the fields in place of every term that has the area.

        They are a random walk, so that ground which the fleet has left keeps its last known state. Their variances are
        by REML: with hundreds of fixed effects, maximum likelihood makes the steps too small, and so lags a trend.
        """
        if days.empty:
            yield _note("logbook", "There are no logbooks, so they have no spatial index.")
            return
        terms = tuple(term for term in official.terms if "area" not in term.split(":"))
        grid = self.grid[self.grid.source == "logbook"]
        for species in SPECIES:
            model = replace(official, responses=(response(species),), terms=terms, method="reml")
            yield self._fit(
                {"source": "logbook", "species": species, "coast": "combined"}, model, "lognormal", days, grid
            )

    def _of_surveys(self, hauls: pd.DataFrame) -> Iterator[Tables]:
        """A Tweedie, with a curve in depth. If a haul has no depth, the strata stand in for it."""
        placed = hauls.dropna(subset=_DEGREES)
        if placed.empty:
            yield _note("survey", "No calibrated survey haul has a position, so the surveys have no spatial index.")
        elif lost := (len(hauls) - len(placed)) // len(SPECIES):
            yield _note("survey", f"Survey samples that have no position, and are left out: {lost:,}.")
        for (coast, season, species), rows in placed.groupby(["coast", "season", "species"]):
            grid = self.grid[(self.grid.source == "survey") & (self.grid.coast == coast)]
            model = Model(
                ("t_per_nm2",), "year", ("year", "stratum"), strata=grid.groupby("stratum", as_index=False).weight.sum()
            )
            if rows.depth_m.notna().all():
                model = Model(("t_per_nm2",), "year", ("year", "depth_m", "depth_m^2"), ("depth_m",), {"depth_m": MEAN})
            about = {"source": "survey", "species": species, "coast": coast}
            tables = self._fit(about, replace(model, method="ml"), "tweedie", rows.reset_index(drop=True), grid)
            yield tables | {name: tables[name].assign(coast=coast, season=season) for name in tables.keys() & {"index"}}

    def _fit(self, about: dict[str, str], model: Model, family: str, rows: pd.DataFrame, grid: pd.DataFrame) -> Tables:
        source, name = about["source"], f"The {about['source']} index of {about['species']}"
        name += "" if about["coast"] == "combined" else f" on the {about['coast']} coast"
        gaps = self.gaps[(self.gaps.source == source) & ((self.gaps.coast == about["coast"]) | (source == "logbook"))]
        if len(gaps):
            return _note(source, f"{name} is not made, because no position is known in {listing(gaps.stratum)}.")
        projection = Projection.around(rows[_DEGREES].to_numpy())
        points, cells = (projection.km(table[_DEGREES].to_numpy()) for table in (rows, grid))
        grid = grid.assign(**dict(zip(_KM, cells.T, strict=True))).reset_index(drop=True)
        rows = rows.assign(one=1.0, **dict(zip(_KM, points.T, strict=True)))
        try:
            first, *shifted = (build_mesh(points, cells, self.cutoff_km, shift) for shift in SHIFTS)
            space = Space(first, _KM, grid, between_times=RANDOM_WALK if source == "logbook" else INDEPENDENT)
            fitted, checks = self._checked_fit(replace(model, space=space), family, rows)
            # A coarse mesh is a source of error, which shifted meshes measure.
            if _has_failed(checks, "mesh_is_finer_than_range"):
                space = replace(space, shifted=tuple(shifted))
                fitted, checks = self._checked_fit(replace(model, space=space), family, rows)
        except UserError as error:
            return _no_index(about, rows, f"{name} could not be fitted. {error}")
        checks = checks.assign(**about)
        if _has_failed(checks, "fields_converged"):
            return _no_index(about, rows, f"{name} is empty, because its fit did not converge.") | {"checks": checks}
        index = fitted.index.with_intervals().rename(columns={"group": "coast"})
        by_period = fitted.index.strata.merge(self.periods[self.periods.source == source])
        cell_means = by_period.groupby(["first_year", "last_year", *_DEGREES, "weight"], as_index=False).value.mean()
        return {
            "index": index.assign(source=source, species=about["species"], season=None),
            "checks": checks,
            "cells": cell_means.dropna().assign(source=source, species=about["species"]),
        }

    def _checked_fit(self, model: Model, family: str, rows: pd.DataFrame) -> tuple[FamilyFit, pd.DataFrame]:
        fitted = fit_family(model, rows, family, model.responses[0], "one")
        assert isinstance(fitted.main, MixedFit)
        assert isinstance(fitted.index, GridIndex)
        checks = judge(field_check_values(fitted.index.fit_values), self.limits)
        return fitted, checks.assign(range_km=fitted.main.range_km)


def _has_failed(checks: pd.DataFrame, name: str) -> bool:
    return name in set(checks.check_name[checks.status == "failed"])


def _no_index(about: dict[str, str], rows: pd.DataFrame, reason: str) -> Tables:
    """An empty series for each coast, so that no TAC is calculated without it."""
    figures = ["value", "lower", "upper", "relative_lower", "relative_upper"]
    years = rows[["coast", "year"]].drop_duplicates().reindex(columns=["coast", "year", *figures])
    index = years.assign(source=about["source"], species=about["species"], season=None, empty_reason=reason)
    return _note(about["source"], reason) | {"index": index}


def _note(source: str, message: str) -> Tables:
    return {"notes": pd.DataFrame({"source": [source], "message": [message]})}
