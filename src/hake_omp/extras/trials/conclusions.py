"""What the trials conclude, in words. The report opens with these sentences, and the terminal prints them."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from typing import Any

import duckdb

from hake_omp.extras.trials.trial import REFERENCE_SET
from hake_omp.lib.wording import number

Row = Mapping[str, Any]


def _tonnes(value: float) -> str:
    return f"{number(round(value, -2))}\xa0t"


def _chance(value: float) -> str:
    return f"{value:.0%}"


def _percent(value: float) -> str:
    return f"{value:.1f}%"


@dataclass(frozen=True)
class Criterion:
    """A statistic that candidates are compared on. A difference below `negligible` is neither a gain nor a risk."""

    statistic: str
    species: str
    label: str
    form: Callable[[float], str]
    is_more_better: bool
    negligible: float

    def figure(self, row: Row) -> str:
        """The pooled figure, with its range across the operating models."""
        pooled, low, high = (self.form(row[name]) for name in ("median", "lowest_model_median", "highest_model_median"))
        return pooled if low == high else f"{pooled} ({low} to {high} across the models)"


_CATCH = Criterion("mean_catch_t", "both", "mean catch", _tonnes, True, 1000)
_RISK = Criterion(
    "chance_below_limit", "paradoxus", "chance that paradoxus falls below its limit", _chance, False, 0.02
)
_CRITERIA = (
    _CATCH,
    _RISK,
    Criterion(
        "chance_below_limit",
        "capensis",
        "chance that capensis falls below its {limit_year} level",
        _chance,
        False,
        0.02,
    ),
    Criterion("annual_variation_pct", "both", "yearly change in the TAC", _percent, False, 0.5),
    Criterion("lowest_tac_t", "both", "lowest TAC", _tonnes, True, 1000),
    Criterion("mean_shortfall_t", "both", "TAC that cannot be caught each year", _tonnes, False, 1000),
)


@dataclass(frozen=True)
class Conclusion:
    """One candidate. `own_rule` has the sentences of its rule that the procedure in force does not share."""

    candidate: Row
    performance: str
    hardest_trial: str | None
    own_rule: list[str] = field(default_factory=list)
    gains: list[str] = field(default_factory=list)
    risks: list[str] = field(default_factory=list)


def _rows(con: duckdb.DuckDBPyConnection, query: str) -> list[dict[str, Any]]:
    return con.sql(query).to_arrow_table().to_pylist()


def conclusions(con: duckdb.DuckDBPyConnection) -> list[Conclusion]:
    """For each candidate that was tried, the one in force first. `con` must find the tables by their bare names."""
    candidates = _rows(con, "from trial_candidates where failure is null order by not is_in_force, candidate")
    in_force = next((one for one in candidates if one["is_in_force"]), None)
    statistics = _rows(con, "from trial_statistics join trials_in_force using (trial) order by position")
    ((limit_year,),) = con.sql("select limit_year from trial_settings").fetchall()
    reference = {
        (row["candidate"], row["statistic"], row["species"]): row for row in statistics if row["trial"] == REFERENCE_SET
    }

    def row_of(candidate: Row, criterion: Criterion) -> Row | None:
        return reference.get((candidate["candidate"], criterion.statistic, criterion.species))

    found = []
    for one in candidates:
        catch, risk = row_of(one, _CATCH), row_of(one, _RISK)
        assert catch
        assert risk
        performance = f"The {_CATCH.label} is {_CATCH.figure(catch)}. The {_RISK.label} is {_RISK.figure(risk)}."
        conclusion = Conclusion(one, performance, _hardest_trial(risk, statistics))
        found.append(conclusion)
        if in_force is None or one is in_force:
            continue
        conclusion.own_rule.extend(text for text in one["rule_in_words"][1:] if text not in in_force["rule_in_words"])
        for criterion in _CRITERIA:
            own, theirs = row_of(one, criterion), row_of(in_force, criterion)
            if own and theirs and abs(difference := own["median"] - theirs["median"]) >= criterion.negligible:
                side = conclusion.gains if (difference > 0) == criterion.is_more_better else conclusion.risks
                label, change = criterion.label.format(limit_year=limit_year), "rises" if difference > 0 else "falls"
                side.append(f"The {label} {change} from {criterion.form(theirs['median'])} to {criterion.figure(own)}.")
    return found


def _hardest_trial(risk: Row, statistics: list[dict[str, Any]]) -> str | None:
    """The robustness trial in which the candidate's risk to paradoxus is highest, if it is above the usual risk."""
    key = ("candidate", "statistic", "species")
    worst = max((row for row in statistics if all(row[name] == risk[name] for name in key)), key=lambda r: r["median"])
    if worst["median"] - risk["median"] < _RISK.negligible:
        return None
    return (
        f'The hardest trial is "{worst["description"] or worst["trial"]}". There the chance is {_RISK.figure(worst)}.'
    )


def limit_in_words(con: duckdb.DuckDBPyConnection) -> list[str]:
    """The state of paradoxus against its limit. A breach in the reference set is left to trial_notes."""
    sentences = []
    for row in _rows(con, "from limit_status order by not is_reference_set, model_set"):
        chance, low, high = (
            _chance(row[name]) for name in ("chance_below_limit", "lowest_model_chance", "highest_model_chance")
        )
        figure = chance if low == high else f"{chance} ({low} to {high} across the models)"
        if row["is_reference_set"] and row["status"] == "not breached":
            sentences.append(
                f"Paradoxus is probably above its limit, which is its spawning biomass of {row['limit_year']}. "
                f"The chance that it is below the limit at the start of {row['year']} is {figure}."
            )
        elif not row["is_reference_set"] and row["status"] != "not breached":
            sentences.append(f"In the set {row['model_set']}, the chance that it is below the limit now is {figure}.")
    return sentences


def terminal_lines(con: duckdb.DuckDBPyConnection) -> list[str]:
    """The serious notes, the limit, each candidate's performance, and then the other notes."""
    notes = _rows(con, "from trial_notes")
    lines = [f"Warning: {note['message']}" for note in notes if note["is_serious"]]
    lines += limit_in_words(con)
    for one in conclusions(con):
        about = one.candidate
        lines.append(f"{about['candidate']}{' (in force)' if about['is_in_force'] else ''}: {one.performance}")
        if about["tuned_from"]:
            lines.append(
                f"  It has {about['tuned_parameter']} = {about['tuned_value']:g}. Its file is in the folder trials."
            )
    return lines + [f"Warning: {note['message']}" for note in notes if not note["is_serious"]]
