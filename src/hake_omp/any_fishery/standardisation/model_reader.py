"""Reading the model file. Every mistake in it gets a message that names the key."""

from collections.abc import Mapping
from dataclasses import fields, replace
from os import PathLike
from pathlib import Path
from textwrap import shorten
from typing import Annotated, Any

import pandas as pd
from pydantic import TypeAdapter, ValidationError

from hake_omp.any_fishery.standardisation.model_file import CATCH, EFFORT, KM, RATE, SIZE, YEAR, ModelFile, is_number
from hake_omp.lib.errors import UserError, did_you_mean
from hake_omp.lib.glm.model import INDEPENDENT, RANDOM_WALK
from hake_omp.lib.reader.schema import fold
from hake_omp.lib.reader.tables import RESERVED_COLUMNS
from hake_omp.lib.reader.yaml_entries import as_number, top_entry
from hake_omp.lib.reader.yaml_text import file_bytes
from hake_omp.report.disclosure import MIN_VESSELS

# Names that the index's own tables use.
_NO_FACTOR = (CATCH, EFFORT, *KM, RATE, "weight", "value", "group")
_SPATIAL_KEYS = ("x", "y", "longitude", "latitude", "cutoff_km", "mesh", "grid", "between_years")


def read_model(model: Path | Mapping[str, Any]) -> ModelFile:
    """From a YAML file, or from the same keys as a mapping."""
    where = model.name if isinstance(model, Path) else "the model"
    entries, lines = _file_values(model) if isinstance(model, Path) else (model, {})
    keys = {key.name: key for key in fields(ModelFile) if key.metadata}
    parsed = ModelFile(where, lines=lines, folder=model.parent if isinstance(model, Path) else Path())
    values: dict[str, Any] = {}
    for name, given in entries.items():
        if name not in keys:
            parsed.fail(
                str(name), f"there is no such key.{did_you_mean(str(name), keys)} The keys are: {', '.join(keys)}."
            )
        wanted = keys[name].metadata["wanted"]
        allowed: Any = Annotated[keys[name].type, keys[name].metadata["limits"]]
        if given is None:
            parsed.fail(name, f"has no value. It must be {wanted}. Give that, or leave the key out.")
        try:
            values[name] = TypeAdapter(allowed).validate_python(given, strict=True)
        except ValidationError:
            parsed.fail(name, f"must be {wanted}, not {shorten(repr(given), 200, placeholder=' ...')}.")
    is_chosen = any(values.get(key) for key in ("family", "delta_fraction", "weight_by_effort"))
    parsed = replace(parsed, **values, is_family_chosen=is_chosen)
    # A covariate is held at a number. A factor's level stays as it was typed.
    held = {name: as_number(value) for name, value in parsed.standard.items() if name in parsed.covariate_columns}
    parsed = replace(parsed, standard=parsed.standard | held)
    for check in (_check_random, _check_columns, _check_terms, _check_strata, _check_family, _check_spatial):
        check(parsed)
    return parsed


def _file_values(path: Path) -> tuple[Mapping[str, Any], dict[str, int]]:
    """Each key's value as it was typed, and its line."""
    top = top_entry(file_bytes(path), path.name)
    if top is None or not top.is_mapping:
        raise UserError(f"{path.name} must hold keys and values, such as `catch: catch_kg`.")
    entries = top.items()
    values = {name: None if entry.is_null else entry.as_typed() for name, entry in entries.items()}
    return values, {name: entry.line for name, entry in entries.items()}


def _check_random(model: ModelFile) -> None:
    seen = []
    for parts in model.random_parts:
        term = ":".join(parts)
        if parts == [YEAR]:
            model.fail("random", "year cannot be random, because its effects are the index. It can be in year:zone.")
        if not all(parts) or len(set(parts)) < len(parts) or any(mark in term for mark in "|*/^"):
            model.fail("random", f"{term} cannot be read. Give a factor, or different factors joined by a colon.")
        for part in (part for part in parts if part in model.covariate_columns):
            model.fail("random", f"{part} is a covariate. Only factors can be random.")
        if sorted(parts) in seen:
            model.fail("random", f"{term} is listed twice.")
        seen.append(sorted(parts))
    for parts in model.interaction_parts:
        for part in (part for part in parts if part in model.all_factors and part not in model.terms):
            term = ":".join(parts)
            model.fail("interactions", f"{term} is fixed, but {part} is not a fixed factor. List {term} under random.")


def _check_columns(model: ModelFile) -> None:
    for key in ("catch", "effort"):
        if model.cpue and getattr(model, key):
            model.fail("cpue", f"replaces catch and effort, so leave {key} out.")
        if not (model.cpue or getattr(model, key)):
            model.fail(key, "is required. Give the name of its column, or give cpue in place of catch and effort.")
    if bool(model.year) == bool(model.date):
        model.fail("year", "give either year or date, as the name of a column.")
    if model.year_starts != 1 and not model.date:
        model.fail("year_starts", "needs date in place of year. With a column of months, derive can give the year.")
    for key, is_given in (("core_vessels", model.core_vessels), ("min_vessels", model.min_vessels > MIN_VESSELS)):
        if is_given and not model.vessel:
            model.fail(key, "needs vessel, to say which factor names them.")
    roles = {
        "cpue" if model.cpue else "catch": [model.catch_column],
        "year" if model.year else "date": [model.year or model.date or ""],
        "factors": [name for name in model.all_factors if name not in model.bins],
        "bins": list(model.bins),
        "covariates": [name.partition("^")[0] for name in model.covariates],
        "splines": list(model.splines),
    }
    taken: dict[str, str] = {}
    for key, names in roles.items():
        for name in names:
            is_term = key in ("factors", "bins", "covariates", "splines")
            if name in RESERVED_COLUMNS or (is_term and (name in (*_NO_FACTOR, YEAR) or ":" in name or "^" in name)):
                model.fail(key, f"a column cannot be called {name} here. Rename it in the data.")
            if taken.setdefault(fold(name), key) != key:
                model.fail(key, f"{name} is already used under {taken[fold(name)]}.")
    # Effort can also be binned or a covariate.
    if model.effort and taken.get(fold(model.effort), "bins") not in ("bins", "covariates", "splines"):
        model.fail("effort", f"{model.effort} is already used under {taken[fold(model.effort)]}.")
    if model.vessel and model.vessel not in model.all_factors:
        model.fail(
            "vessel", f"{model.vessel} is not one of the factors.{did_you_mean(model.vessel, model.all_factors)}"
        )


def _check_terms(model: ModelFile) -> None:
    for term in model.covariates:
        if "^" in term and not term.partition("^")[2].isdecimal():
            model.fail("covariates", f"{term} cannot be read. Write a square as x^2.")
    known = [YEAR, *model.all_factors, *model.covariates, *model.splines]
    for parts in model.interaction_parts:
        term = ":".join(parts)
        if len(set(parts)) < 2:
            model.fail("interactions", f"{term} must join two or more terms, as in year:zone.")
        for part in parts:
            if part not in known:
                model.fail("interactions", f"{part} is not a factor or covariate.{did_you_mean(part, known)}")
            if (
                YEAR in parts
                and part in model.all_factors
                and part not in (*model.stratum_factors, *model.standard)
                and not model.spatial
            ):
                model.fail("strata", f"must give the size of each {part}, because {term} gives each its own trend.")
    held = [name for name in [*model.all_factors, *model.covariate_columns] if name not in model.stratum_factors]
    for name in model.standard:
        if name not in held:
            model.fail(
                "standard",
                f"{name} is not a factor or covariate that can be held fixed.{did_you_mean(str(name), held)}",
            )


def _check_strata(model: ModelFile) -> None:
    for name in model.stratum_factors:
        if name not in model.all_factors:
            model.fail(
                "strata", f"{name} is not one of the factors.{did_you_mean(str(name), [*model.all_factors, SIZE])}"
            )
    for number, stratum in enumerate(model.strata, start=1):
        if set(stratum) != {*model.stratum_factors, SIZE} or not (is_number(stratum[SIZE]) and stratum[SIZE]):
            model.fail("strata", f"entry {number} needs {' and '.join([*model.stratum_factors, 'a size above zero'])}.")


def _check_family(model: ModelFile) -> None:
    families = [model.family, *model.compare]
    if model.presence_terms and not any(family.startswith("delta_") for family in families):
        model.fail(
            "presence_terms", f"applies only to the delta_lognormal and delta_gamma families, not to {model.family}."
        )
    if model.tweedie_power and "tweedie" not in families:
        model.fail("tweedie_power", f"applies only to the tweedie family, not to {model.family}.")
    if model.weight_by_effort and model.cpue:
        model.fail("weight_by_effort", "needs catch and effort, in place of cpue.")
    for term in model.presence_terms:
        if term not in (*model.terms, *model.random_terms):
            model.fail("presence_terms", f"{term} is not a term of the model.{did_you_mean(term, model.terms)}")
    for key in ("delta_fraction", "weight_by_effort"):
        if getattr(model, key) and model.family != "lognormal":
            model.fail(key, f"applies only to the lognormal family, not to {model.family}.")


def _check_spatial(model: ModelFile) -> None:
    given = model.spatial
    if model.method and not (given or model.random):
        model.fail("method", "applies only to a model with random or spatial.")
    if not given:
        return
    for key, value in given.items():
        if key not in _SPATIAL_KEYS:
            model.fail(
                "spatial",
                f"there is no key {key}.{did_you_mean(str(key), _SPATIAL_KEYS)} "
                f"The keys are: {', '.join(_SPATIAL_KEYS)}.",
            )
        if key == "cutoff_km" and not (is_number(as_number(value)) and as_number(value)):
            model.fail("spatial", f"cutoff_km must be a number above 0, not {value!r}.")
        if key == "between_years" and str(value) not in (INDEPENDENT, RANDOM_WALK):
            model.fail("spatial", f"between_years must be {INDEPENDENT} or {RANDOM_WALK}, not {value!r}.")
        if key != "cutoff_km" and not isinstance(
            value, (str, PathLike, pd.DataFrame) if key == "grid" else (str, PathLike)
        ):
            model.fail("spatial", f"{key} must be a name, not {value!r}.")
    if given.keys() & _SPATIAL_KEYS[:4] not in ({"x", "y"}, {"longitude", "latitude"}) or len(set(model.position)) < 2:
        model.fail("spatial", "needs two columns: either x and y, in km, or longitude and latitude.")
    if ("cutoff_km" in given) == ("mesh" in given):
        model.fail("spatial", "needs either cutoff_km or mesh.")
    if "grid" not in given:
        model.fail("spatial", "needs grid: a file with the position, each covariate and the size of every cell.")
    if model.strata:
        model.fail("strata", "cannot be used with spatial, whose grid gives the sizes.")
    for name in (name for name in model.position if name in (*model.all_factors, model.catch_column, model.year)):
        model.fail("spatial", f"{name} has another use in the model. Use derive to copy it under a new name.")
