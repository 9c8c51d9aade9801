"""The procedures to try: which of them can start, and those that are tuned to a target."""

import json
from collections.abc import Callable, Mapping
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
import yaml

from hake_omp.dbt_files.bundle import Tables
from hake_omp.dbt_files.project import project_dir
from hake_omp.errors import UserError, did_you_mean
from hake_omp.procedures.parameters import BY_SPECIES
from hake_omp.procedures.procedure_file import ProcedureFile, parse_procedure
from hake_omp.tac.procedure import SPECIES, NoTacError, Procedure, procedure_from_row
from hake_omp.trials import STANDING
from hake_omp.trials.closed_loop import Record, Trial, project
from hake_omp.trials.futures import Futures
from hake_omp.trials.index_errors import Rules

_HALVINGS = 12
_TUNED = ("tuned_from", "tuned_parameter", "tuned_value", "statistic", "species", "target", "achieved", "tuned_file")


def _statistic(name: str, record: Record, rules: Rules) -> float:
    """As trial_statistics has it. A data test holds the two together."""
    last = rules["tac_year"] + rules["projection_years"] - 1
    lowest = np.min([values for year, values in record["b_over_limit"].items() if year > rules["tac_year"]], axis=0)
    if name == "chance_below_limit":
        return float(np.mean(lowest < 1))
    if name == "lowest_b_over_limit":
        return float(np.median(lowest))
    return float(
        np.median(record[name][rules["tac_year"] + rules["catch_years"] - 1 if name == "cpue_recovery" else last])
    )


def candidate_set(futures: Futures | None, given: pd.DataFrame, targets: pd.DataFrame, history: pd.DataFrame) -> Tables:
    """`candidates` has the given ones and a tuned one for each target. A target that cannot be met is in `problems`."""
    if futures is None:
        return {}

    def run(procedure: Procedure) -> dict[str, Record]:
        return project(futures, procedure, history, Trial())

    rows, problems = {}, []
    for one in given.to_dict("records"):
        described = json.loads(one["described"]) | {"schedule_year": futures.rules["schedule_year"]}
        rows[one["candidate"]] = one | dict.fromkeys([*_TUNED, "failure"]) | {"described": json.dumps(described)}
        try:
            run(procedure_from_row(described))
        except NoTacError as error:
            rows[one["candidate"]]["failure"] = f"It gives no first TAC. {error}"
    for target in targets.astype(object).where(targets.notna(), None).to_dict("records"):
        name = target["candidate"]
        try:
            if name not in set(given.candidate):
                raise UserError(f"there is no candidate {name}.{did_you_mean(name, given.candidate)}")
            if f"{name}_tuned" in rows:
                raise UserError(f"there is already a candidate {name}_tuned.")
            rows[f"{name}_tuned"] = _tuned(rows[name], target, run, futures.rules)
        except UserError as error:
            problems.append(f"{target['source_file']}, line {target['source_line']}: {error}")
    return {"candidates": pd.DataFrame(rows.values()), "problems": pd.DataFrame({"problem": problems})}


def _tuned(
    original: Mapping[str, Any], target: Mapping[str, Any], run: Callable[[Procedure], dict[str, Record]], rules: Rules
) -> dict[str, Any]:
    """Bisect, on the same runs each time, and end on the side that meets the target."""
    name, statistic, species = f"{original['candidate']}_tuned", target["statistic"], target["species"]
    if target["parameter_species"] and target["parameter"] not in BY_SPECIES:
        raise UserError(f"{target['parameter']} is for the total, so parameter_species must be blank.")

    def attempt(value: float) -> tuple[bool, float, ProcedureFile]:
        text = with_value(original["text"], name, target["parameter"], target["parameter_species"], value)
        described = parse_procedure(text.encode(), Path(original["path"]), project_dir())
        assert described
        achieved = _statistic(statistic, run(described.procedure(rules["schedule_year"]))[species], rules)
        is_met = achieved <= target["target"] if statistic == "chance_below_limit" else achieved >= target["target"]
        return is_met, achieved, described

    ends = {value: attempt(value) for value in (target["lower"], target["upper"])}
    if len({is_met for is_met, _, _ in ends.values()}) == 1:
        found = " and ".join(f"{achieved:.3g} at {value:g}" for value, (_, achieved, _) in ends.items())
        raise UserError(
            f"{statistic} of {species} is {found}, so the target of {target['target']:g} is not between them. "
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
    tuning = (
        original["candidate"],
        parameter,
        met,
        statistic,
        species,
        target["target"],
        achieved,
        heading + described.content.decode(),
    )
    return {
        **original,
        **dict(zip(_TUNED, tuning, strict=True)),
        "candidate": name,
        "is_in_force": False,
        "failure": None,
        "described": json.dumps(described.row | {"schedule_year": rules["schedule_year"]}),
    }


def with_value(text: str, name: str, parameter: str, species: str | None, value: float) -> str:
    """A procedure file under a new name, with one parameter set and all else as it was typed, but for comments."""

    def scalar(text: str) -> yaml.Node:
        return yaml.ScalarNode(yaml.SafeLoader("").resolve(yaml.ScalarNode, text, (True, False)), text)  # type: ignore[no-untyped-call]

    def entries(node: yaml.Node | None) -> dict[str, yaml.Node]:
        return {key.value: inner for key, inner in node.value} if isinstance(node, yaml.MappingNode) else {}

    def mapping(inner: Mapping[str, yaml.Node]) -> yaml.Node:
        return yaml.MappingNode("tag:yaml.org,2002:map", [(scalar(key), node) for key, node in inner.items()])

    top = entries(yaml.compose(text, yaml.SafeLoader))
    parameters, new = entries(top.get("parameters")), scalar(f"{value:.10g}")
    if species:
        old = parameters.get(parameter)
        by_species = entries(old) if entries(old).keys() & SPECIES else dict.fromkeys(SPECIES, old) if old else {}
        new = mapping(by_species | {species: new})
    changed = {"name": scalar(name), "parameters": mapping(parameters | {parameter: new})}
    return str(yaml.serialize(mapping({"name": scalar(name)} | top | changed), allow_unicode=True))
