"""Tuning one parameter of a candidate, until a statistic of the reference set meets its target."""

import json
from collections.abc import Callable, Mapping
from pathlib import Path
from typing import Any

import numpy as np
import yaml

from hake_omp.calculation.procedures.parameters import BY_SPECIES
from hake_omp.calculation.procedures.procedure_file import ProcedureFile, parse_procedure
from hake_omp.calculation.tac.names import FIXED_TAC, PARAMETERS
from hake_omp.calculation.tac.procedure import SPECIES, Procedure, procedure_from_row
from hake_omp.extras.trials import STANDING
from hake_omp.extras.trials.closed_loop import Record
from hake_omp.extras.trials.index_errors import Rules
from hake_omp.lib.dbt_files.project import project_dir
from hake_omp.lib.errors import UserError
from hake_omp.lib.reader.yaml_entries import spelt_as

COLUMNS = (
    *("tuned_from", "tuned_parameter", "tuned_value", "is_schedule_scaled"),
    *("statistic", "species", "target", "achieved", "tuned_file"),
)
"""The columns of trial_candidates that only a tuned candidate fills."""
_HALVINGS = 12


class OutOfReachError(UserError):
    """A target that no value between its lower and upper meets. It costs only the tuned candidate."""


def tune(
    original: Mapping[str, Any], target: Mapping[str, Any], run: Callable[[Procedure], dict[str, Record]], rules: Rules
) -> dict[str, Any]:
    """Bisect, on the same runs each time, and end on the side that meets the target."""
    name, statistic, species = f"{original['candidate']}_tuned", target["statistic"], target["species"]
    untuned = procedure_from_row(json.loads(original["described"]))
    known = [name for name in untuned.rule.parameter_names if name != FIXED_TAC]
    if not (spelt := spelt_as(target["parameter"], known)):
        raise UserError(
            f"{original['candidate']} has no parameter {target['parameter']}. The choices are: {', '.join(known)}."
        )
    target = {**target, "parameter": spelt}
    if target["parameter_species"] and target["parameter"] in PARAMETERS.keys() - set(BY_SPECIES):
        raise UserError(f"{target['parameter']} is for the total, so parameter_species must be blank.")

    tuned_key = target["parameter"], target["parameter_species"]

    def attempt(value: float) -> tuple[bool, float, ProcedureFile]:
        text = with_value(original["text"], name, *tuned_key, _keeping_shape(untuned, *tuned_key, value))
        described = parse_procedure(text.encode(), Path(original["path"]), project_dir())
        assert described
        achieved = _statistic(statistic, species, run(described.procedure(rules["schedule_year"])), rules)
        is_met = achieved <= target["target"] if statistic == "chance_below_limit" else achieved >= target["target"]
        return is_met, achieved, described

    ends = {value: attempt(value) for value in (target["lower"], target["upper"])}
    if len({is_met for is_met, _, _ in ends.values()}) == 1:
        found = " and ".join(f"{achieved:.6g} at {value:g}" for value, (_, achieved, _) in ends.items())
        raise OutOfReachError(
            f"{name} is left out. {statistic} of {species} is {found}, "
            f"so the target of {target['target']:g} is not between them. "
            "Widen lower and upper, or tune another parameter."
        )
    missed, met = sorted(ends, key=lambda value: ends[value][0])
    for _ in range(_HALVINGS):
        middle = float(f"{(missed + met) / 2:.6g}")
        ends[middle] = attempt(middle)
        missed, met = (missed, middle) if ends[middle][0] else (middle, met)

    _, achieved, described = ends[met]
    parameter = " ".join(filter(None, [target["parameter"], target["parameter_species"]]))
    heading = (
        f"# {parameter} is tuned so that {statistic} of {species} is {achieved:.4g} (target {target['target']:g}) in "
        "the reference set"
        f"{' of a SIMULATED stock' if rules['is_demo'] else ''}.\n# {STANDING}\n"
    )
    is_schedule_scaled = isinstance(_keeping_shape(untuned, *tuned_key, met), dict)
    if is_schedule_scaled:
        heading += f"# Its schedule keeps its shape. It is scaled so that its largest value is {met:g}.\n"
    tuning = (
        original["candidate"],
        parameter,
        met,
        is_schedule_scaled,
        statistic,
        species,
        target["target"],
        achieved,
        heading + described.content.decode(),
    )
    return {
        **original,
        **dict(zip(COLUMNS, tuning, strict=True)),
        "candidate": name,
        "is_in_force": False,
        "failure": None,
        "described": json.dumps(described.row | {"schedule_year": rules["schedule_year"]}),
    }


def _statistic(name: str, species: str, records: Mapping[str, Record], rules: Rules) -> float:
    """As trial_statistics has it. A data test holds the two together."""
    if name == "mean_catch_t":
        years = range(rules["tac_year"], rules["tac_year"] + rules["catch_years"])
        catches = [
            np.mean([own["catch_t"][y] for y in years], axis=0)
            for one, own in records.items()
            if species in (one, "both")
        ]
        return float(np.median(np.sum(catches, axis=0)))
    if species == "both":
        raise UserError(f"{name} is of one species. Only mean_catch_t can be of both.")
    record = records[species]
    last = rules["tac_year"] + rules["projection_years"] - 1
    lowest = np.min([values for year, values in record["b_over_limit"].items() if year >= rules["tac_year"]], axis=0)
    if name == "chance_below_limit":
        return float(np.mean(lowest < 1))
    if name == "lowest_b_over_limit":
        return float(np.median(lowest))
    return float(
        np.median(record[name][rules["tac_year"] + rules["catch_years"] - 1 if name == "cpue_recovery" else last])
    )


def _keeping_shape(procedure: Procedure, parameter: str, species: str | None, value: float) -> Any:
    """What a file must give for the parameter to have this value.

    A schedule keeps its shape: all its values are multiplied by one factor, so that the largest becomes `value`.
    """
    if species is None and parameter in BY_SPECIES:
        each = {name: _keeping_shape(procedure, parameter, name, value) for name in SPECIES}
        return each if any(isinstance(one, dict) for one in each.values()) else value
    schedules = procedure.schedules
    years, values = schedules.get((parameter, species)) or schedules.get((parameter, None)) or ([], [])
    if len(set(values)) < 2:
        return value
    return {year: value * old / max(values, key=abs) for year, old in zip(years, values, strict=True)}


def with_value(text: str, name: str, parameter: str, species: str | None, value: Any) -> str:
    """A procedure file with a new name and one parameter set, to a number or a mapping. Comments are dropped."""

    def scalar(text: str) -> yaml.Node:
        return yaml.ScalarNode(yaml.SafeLoader("").resolve(yaml.ScalarNode, text, (True, False)), text)  # type: ignore[no-untyped-call]

    def entries(node: yaml.Node | None) -> dict[str, yaml.Node]:
        return {key.value: inner for key, inner in node.value} if isinstance(node, yaml.MappingNode) else {}

    def mapping(inner: Mapping[str, yaml.Node]) -> yaml.Node:
        return yaml.MappingNode("tag:yaml.org,2002:map", [(scalar(key), node) for key, node in inner.items()])

    def node_of(given: Any) -> yaml.Node:
        if isinstance(given, dict):
            return mapping({str(key): node_of(inner) for key, inner in given.items()})
        return scalar(f"{given:.10g}")

    top = entries(yaml.compose(text, yaml.SafeLoader))
    parameters, new = entries(top.get("parameters")), node_of(value)
    if species:
        old = parameters.get(parameter)
        by_species = entries(old) if entries(old).keys() & SPECIES else dict.fromkeys(SPECIES, old) if old else {}
        new = mapping(by_species | {species: new})
    changed = {"name": scalar(name), "parameters": mapping(parameters | {parameter: new})}
    return str(yaml.serialize(mapping({"name": scalar(name)} | top | changed), allow_unicode=True))
