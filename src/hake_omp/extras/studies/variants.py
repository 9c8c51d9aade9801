"""The variants that a row of study_variants describes: other terms, other strata, or another δ."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

import pandas as pd
from scipy.special import stdtrit

from hake_omp.extras.studies import bycatch
from hake_omp.extras.studies.study_seeds import BYCATCH, NOZZLE, RESPONSE, VESSEL, Limits, StudySeeds, check_columns
from hake_omp.extras.studies.variant_tables import variant_tables
from hake_omp.lib import glm
from hake_omp.lib.dbt_files.bundle import Tables
from hake_omp.lib.errors import UserError
from hake_omp.lib.glm.design import finite_column

_NO_VESSEL_TABLE = "It needs vessel_characteristics, with a length for the vessels that fished."


def prepared(
    seeds: StudySeeds, base: glm.Model, data: pd.DataFrame, variant: Mapping[str, Any]
) -> tuple[glm.Model, pd.DataFrame, list[str]]:
    """The variant's model, its rows, and notes of what it goes without."""
    notes, has_vessels = [], NOZZLE in data and data[NOZZLE].notna().any()
    if variant["vessel_table"] == "required" and not has_vessels:
        raise UserError(_NO_VESSEL_TABLE)
    model = seeds.varied(base, variant, [] if has_vessels else [NOZZLE])
    if not has_vessels and model.terms != seeds.varied(base, variant).terms:
        notes.append("The nozzle is left out, for lack of vessel_characteristics.")
    check_columns(model, data)
    needed = {column for term in model.parsed_terms() for column in (*term.factors, *dict(term.powers))}
    needed |= {NOZZLE} if has_vessels and variant["vessel_table"] else set()
    is_known = data[sorted(needed)].notna().all(axis=1)
    if not is_known.all():
        notes.append(f"{(~is_known).sum():,} rows are left out, because their vessels' characteristics are unknown.")
    return model, data[is_known], notes


def run_variant(
    seeds: StudySeeds, base: glm.Model, data: pd.DataFrame, variant: Mapping[str, Any], unit: str, interpolate: bool
) -> Tables:
    """`base` is the study's model, with the variant's strata."""
    model, rows, notes = prepared(seeds, base, data, variant)
    fit = glm.fit(model, rows)[RESPONSE]
    about: dict[str, object] = {"note": " ".join(notes) or None}
    if variant["response"]:
        fit = replace(fit, y=finite_column(rows, variant["response"]), delta=0.0).on(fit.design)
    if variant["rho"] is not None:
        limits = replace(
            Limits.of(seeds.iteration_limits, "bycatch_correction"), max_iterations=int(variant["iterations"])
        )
        corrected = bycatch.correct(fit, BYCATCH, variant["rho"], limits, vessel=VESSEL)
        fit, about = corrected.fit, about | {"outcome": corrected.outcome, "iterations": len(corrected.gaps) - 1}
    found = None if variant["response"] else glm.index(fit, interpolate or variant["interpolates"])
    return variant_tables(
        variant["variant"], unit, found, fit.statistics() | about | _tested(fit, variant["tested_term"]), fit.residuals
    )


def _tested(fit: glm.Fit, term: str | None) -> dict[str, float]:
    """A covariate's CV, and the share of a term's coefficients that are significant, under treatment coding."""
    if term is None:
        return {}
    own = fit.coefficient_table().query("term == @term and not is_redundant")
    scores = (own.estimate / own.se).abs()
    significant = {"significant_pct": 100 * (scores > stdtrit(len(fit.y) - fit.parameters, 0.975)).mean()}
    return {"tested_cv_pct": 100 / scores.item()} if term in fit.model.covariates and len(own) else significant
