"""A user's table, as the checks by the data's own scatter take it."""

from collections.abc import Iterator

import numpy as np
import pandas as pd

from hake_omp.any_fishery.standardisation.data import EFFORT, Data, place_of
from hake_omp.any_fishery.standardisation.model_file import RATE, YEAR, ModelFile
from hake_omp.any_fishery.standardisation.remedies import add_filter, in_sql, in_years
from hake_omp.any_fishery.standardisation.slips import limits_of, register
from hake_omp.any_fishery.standardisation.unused_columns import unused_labels, without_label
from hake_omp.any_fishery.verdicts import Doubt, key_to_set
from hake_omp.lib.dbt_files.project import read_seed
from hake_omp.lib.errors import listing
from hake_omp.lib.glm.families import FamilyFit
from hake_omp.lib.reader.schema import OTHER, fold
from hake_omp.lib.sql import literal
from hake_omp.lib.wording import year_spans
from hake_omp.review.checks.scatter import CATCH_RATE, Found, Scatter

# A label marks some rows if this share of them have it, and this share of the rest do not.
_MARKED = 0.9
_FEW_ROWS = 3


def scatter_doubts(read: Data, fitted: FamilyFit, odd_rows: pd.Index) -> Iterator[Doubt]:
    """Vessels that step away from the fleet, and changes in the share of empty shots and in the spread."""
    model, rows, rules = read.raw.model, read.rows, read_seed("quality_rules").iloc[0]
    scatter = Scatter(register(), read_seed("unit_factors"), rules.false_alarm_chance)
    for found in scatter.of_fleet(_cells(model, rows, fitted), follows_median=model.family.endswith("lognormal")):
        vessels = f"{'vessel' if len(found.units) == 1 else 'vessels'} {listing(found.units, 30)}"
        company = f" of {found.unit_group}" if found.unit_group is not None else ""
        text = f"{vessels}{company}: {found.description}" if found.units else found.description
        facts = [one for one in (found.code, year_spans(found.years), *found.units) if one is not None]
        doubt = Doubt(found.check_name, facts, f"{text[0].upper()}{text[1:]} {found.advice}", could_be_real=True)
        if found.units:
            doubt = _of_step(read, found, doubt, rules.steepest_collapse)
        elif found.check_name == "empty_records_change":
            doubt = _of_zeros(read, found, doubt)
        elif found.check_name == "spread_changes" and not model.is_family_chosen:
            # A few very large hauls widen the spread too. They could be real, and have a warning of their own.
            usual = scatter.of_fleet(_cells(model, rows.drop(odd_rows[:_FEW_ROWS]), fitted))
            if any(one.check_name == found.check_name for one in usual):
                remedies = [
                    key_to_set("For an index of the mean catch", "family", "gamma"),
                    key_to_set("For an index of the typical catch", "family", "lognormal"),
                ]
                doubt = Doubt("family_not_chosen", facts, f"{doubt.message} The model names no family.", remedies)
        yield doubt
    yield from _marked_years(read, fitted)


def _of_step(read: Data, found: Found, doubt: Doubt, least_ratio: float) -> Doubt:
    """A step could be real, unless an unused column changes with it, or no vessel could change so much."""
    model, rows, vessel = read.raw.model, read.rows, str(read.raw.model.vessel)
    is_own, is_then = rows[vessel].isin(found.units), rows[YEAR].isin(found.years)
    for name, labels in unused_labels(read).items():
        for label in (labels[is_own & is_then].mode()[0], *labels[is_own & ~is_then].mode()[:1]):
            shares = (labels == label).groupby([is_own, is_then]).mean().unstack().reindex([True, False])
            changes = (shares[True] - shares.get(False, np.nan)).abs()
            # A label that changes in the other vessels too only follows the years.
            if changes[True] >= _MARKED and changes[False] < 1 - _MARKED:
                column, marks = name.removeprefix(OTHER), labels[is_own & is_then].mode()[0]
                message = (
                    f"{doubt.message} The unused column {column} marks those rows with {marks}, the first at "
                    f"{place_of(rows[is_own & is_then])}."
                )
                remedies = [
                    key_to_set("To estimate its effect", "factors", [*model.factors, column]),
                    add_filter(model, "To leave those rows out", without_label(model, name, marks)),
                ]
                return Doubt("marked_step", [column, *doubt.facts], message, remedies[: 2 if label == marks else 1])
    if found.code in (None, CATCH_RATE, model.effort) and not least_ratio < found.observed < 1 / least_ratio:
        codes = ", ".join(map(literal, read.as_read(vessel)[is_own].unique()))
        condition = f"not (trim({in_sql(model, vessel)}) in ({codes}) and {in_years(model, found.years)})"
        remedy = add_filter(model, "To leave those rows out", condition)
        return Doubt("impossible_step", doubt.facts, doubt.message, [remedy])
    return doubt


def _of_zeros(read: Data, found: Found, doubt: Doubt) -> Doubt:
    """A stock that is so much easier to find is also caught in larger amounts. If it is not, rows are missing."""
    check, rates = limits_of("missing_zeros"), read.rows[RATE]
    is_then = read.rows[YEAR].isin(found.years)
    few, many = sorted([rates[is_then], rates[~is_then]], key=lambda side: (side == 0).mean())
    is_same_stock = few[few > 0].median() < check.upper * many[many > 0].median()
    if (few == 0).mean() < check.lower and len(few) * (many == 0).mean() >= check.min_rows and is_same_stock:
        remedy = key_to_set("For an index of the positive catches alone", "drop_zeros", True)
        return Doubt("missing_zeros", doubt.facts, doubt.message, [remedy])
    return doubt


def _marked_years(read: Data, fitted: FamilyFit) -> Iterator[Doubt]:
    """An index that steps just where an unused column changes, for the whole fleet, and nowhere else."""
    check, index = limits_of("marked_years"), fitted.index.series()
    steps = np.log(index[index > 0]).diff().dropna()
    for name, labels in unused_labels(read).items() if len(steps) >= check.min_rows else ():
        shares = labels.groupby(read.rows[YEAR]).value_counts(normalize=True)
        by_year = shares[shares >= _MARKED].reset_index(level=1).iloc[:, 0].reindex(index.index[index > 0])
        changes = (by_year != by_year.shift())[steps.index]
        if by_year.isna().any() or not 0 < changes.sum() <= 2:
            continue
        # The usual trend is no step.
        sizes = (steps - steps[~changes].median()).abs()
        if sizes[changes].min() > max(np.log(check.upper), 2 * sizes[~changes].max()):
            year, column = changes.idxmax(), name.removeprefix(OTHER)
            message = (
                f"In {year} the index is {np.exp(steps[year]):.3g} times that of the year before. Just there, the "
                f"unused column {column} changes from {by_year.shift()[year]} to {by_year[year]}. {check.suspect}"
            )
            model = read.raw.model
            remedies = [
                add_filter(model, f"To leave out the rows with {label}", without_label(model, name, label))
                for label in by_year.unique()
            ]
            yield Doubt("marked_years", [column, year], message, remedies)


def _cells(model: ModelFile, rows: pd.DataFrame, fitted: FamilyFit) -> pd.DataFrame:
    """A catch rate is corrected for every term of the model except the year and the vessel."""
    main = fitted.main
    terms = [
        block for block in main.design.blocks if model.vessel not in block.term.factors and block.term.name != YEAR
    ]
    predicted = pd.Series(sum(block.times(main.coefficients) for block in terms), main.design.data.index)
    measures = {(CATCH_RATE, "mass time"): np.log(rows[RATE].where(rows[RATE] > 0)) - predicted.reindex(rows.index)}
    if model.vessel and model.effort:
        measures[model.effort, "time"] = np.log(rows[EFFORT])
    for name in model.covariate_columns if model.vessel else ():
        if (rows[name] > 0).all():
            measures[name, "length"] = np.log(rows[name])

    company = next((name for name in rows if fold(name.lstrip(OTHER)) in ("company", "companycode", "owner")), None)
    keys = [rows[model.vessel].rename("unit") if model.vessel else pd.Series(0, rows.index, name="unit"), rows[YEAR]]
    shared = pd.DataFrame({"empty_records": rows[RATE] == 0, "unit_group": rows[company] if company else None})
    of_cells = shared.groupby(keys).agg({"empty_records": "sum", "unit_group": "first"})
    return pd.concat(
        logs.groupby(keys)
        .agg(value="mean", variance="var", records="count")
        .join(of_cells)
        .assign(measure=name, quantity=kind)
        for (name, kind), logs in measures.items()
    ).reset_index()
