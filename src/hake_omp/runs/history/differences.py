"""How the settings, the procedure and the software of two runs differ."""

import re
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from hake_omp.calculation.procedures.procedure_file import GEAR_FACTORS
from hake_omp.calculation.procedures.shipped import Summaries
from hake_omp.calculation.tac.names import SPECIES
from hake_omp.calculation.tac.procedure import Procedure, SeriesRule
from hake_omp.lib.wording import and_list
from hake_omp.runs.formats.seeds import WHOLE_FILE
from hake_omp.runs.history.code import code_changes
from hake_omp.runs.history.setup import Setup

SOFTWARE, REVISED_DATA, NEW_DATA, EXCLUSIONS, SETTINGS, PROCEDURE = CAUSES = (
    *("software", "revised_data", "new_data", "exclusions", "settings", "procedure"),
)
_LOGBOOKS = frozenset(["drags"])
_SURVEYS = frozenset(["survey_hauls", "survey_indices"])
_ANY_INDEX = _LOGBOOKS | _SURVEYS | {"cpue_indices"}
# The settings that describe the method, each with the input tables whose index it can change.
_SETTINGS: dict[str, frozenset[str]] = {
    "quantile_source": _LOGBOOKS,
    "coast_boundary": _LOGBOOKS,
    "empty_stratum": _LOGBOOKS,
    "glm_engine": _LOGBOOKS,
    "date_order": _LOGBOOKS,
    "decimal_mark": _ANY_INDEX,
    "schedule_year": frozenset(),
    "single_haul_variance": frozenset(),
    "max_reject_share": frozenset(),
}
_GENERAL_RULES = (
    *("earliest_tac_year", "parameter_lag_years", "catch_share_lag_years"),
    *("min_slope_points", "max_missing_estimates", "review_missed_years"),
)
_SERIES_RULES = ("weight", "lag_years", "slope_years", "level_years", "first_reference_year", "last_reference_year")


@dataclass(frozen=True)
class Difference:
    """One thing that differs.

    `facts` name the part and give its two values, with no words. `bears_on` names the input tables whose index it can
    change.
    """

    cause: str
    name: str
    old: str
    new: str
    facts: Sequence[str]
    bears_on: frozenset[str] = frozenset()

    @property
    def sentence(self) -> str:
        """With its old and new value."""
        return f"{self.name} was {self.old}, and is now {self.new}."


def differences(old: Setup, new: Setup) -> list[Difference]:
    """The settings that differ, and then the parts of the procedure."""
    return [*_of_settings(old, new), *_of_rule(old, new), *_of_index_rules(old, new)]


def software_changes(old: Setup, new: Setup) -> list[str]:
    """Each program whose version differs, and the files of the code that differ."""
    return [*version_changes(old.software, new.software), *code_changes(old.code, new.code)]


def version_changes(old: Mapping[str, str], new: Mapping[str, str]) -> list[str]:
    """Each program whose version differs."""
    return [f"{name} was {old[name]}, and is now {new[name]}." for name in old if new.get(name, old[name]) != old[name]]


def _text(value: Any) -> str:
    if value is None:
        return "not set"
    return f"{value:.10g}" if isinstance(value, int | float) else str(value)


def _values(value: Any) -> list[str]:
    return [] if value is None else [_text(value)]


def _numbers(text: str) -> list[str]:
    return re.findall(r"-?\d+(?:\.\d+)?(?:e[-+]?\d+)?", text)


def _of_settings(old: Setup, new: Setup) -> Iterator[Difference]:
    for name, tables in _SETTINGS.items():
        if old.settings[name] != new.settings[name]:
            values = _text(old.settings[name]), _text(new.settings[name])
            yield Difference(SETTINGS, name, *values, [name, *values], tables)


def _has_own_schedule_year(*setups: Setup) -> bool:
    return any(setup.procedure and setup.procedure.get("own_schedule_year") for setup in setups)


def _of_rule(old_setup: Setup, new_setup: Setup) -> Iterator[Difference]:
    """Procedures on one base are taken part by part. Any others differ in almost every part, and are one difference."""
    old, new = old_setup.rule, new_setup.rule
    names = old_setup.name, new_setup.name
    if not (old and new):
        if names[0] != names[1]:
            yield Difference(PROCEDURE, "The procedure", *names, names)
        return
    if old_setup.based_on != new_setup.based_on:
        facts = [*names, old_setup.based_on, new_setup.based_on]
        yield Difference(PROCEDURE, "The procedure", _with_base(old_setup), _with_base(new_setup), facts)
        return
    if names[0] != names[1]:
        yield Difference(PROCEDURE, "The procedure", *names, names)
    own_year = ["schedule_year"] if _has_own_schedule_year(old_setup, new_setup) else []
    for name in (*_GENERAL_RULES, *own_year):
        if (before := getattr(old, name)) != (after := getattr(new, name)):
            facts = [name, *_values(before), *_values(after)]
            yield Difference(PROCEDURE, name, _text(before), _text(after), facts)
    yield from _of_parameters(old, new)
    yield from _of_series(old, new)
    yield from _of_terms(old, new)


def _with_base(setup: Setup) -> str:
    return setup.name if setup.name == setup.based_on else f"{setup.name} (based on {setup.based_on})"


def _of_parameters(old: Procedure, new: Procedure) -> Iterator[Difference]:
    for name in sorted({name for name, _ in (*old.schedules, *new.schedules)}):
        if (before := _parameter_text(old, name)) != (after := _parameter_text(new, name)):
            facts = [name, *_numbers(before), *_numbers(after)]
            yield Difference(PROCEDURE, name, before, after, facts)


def _parameter_text(procedure: Procedure, name: str) -> str:
    def schedule(species: str) -> str:
        years, values = procedure.schedules.get((name, species)) or procedure.schedules.get((name, None)) or ([], [])
        corners = [
            f"{_text(value)} in {year}" if year else _text(value) for year, value in zip(years, values, strict=True)
        ]
        return ", ".join(corners) or _text(None)

    return _by_species({species: schedule(species) for species in SPECIES})


def _by_species(texts: Mapping[str, str]) -> str:
    if len(set(texts.values())) == 1:
        return next(iter(texts.values()))
    return and_list(f"{text} for {species}" for species, text in texts.items())


def _of_series(old: Procedure, new: Procedure) -> Iterator[Difference]:
    def rules(procedure: Procedure, name: str) -> dict[str, SeriesRule]:
        return {rule.species: rule for rule in procedure.series if rule.series == name}

    def text(own: Mapping[str, SeriesRule], fields: list[str]) -> str:
        described = {one: ", ".join(f"{field} {_text(getattr(own[one], field))}" for field in fields) for one in own}
        return _by_species({species: described.get(species, "not used") for species in SPECIES})

    for name in sorted({rule.series for rule in (*old.series, *new.series)}):
        before, after = rules(old, name), rules(new, name)
        if before != after:
            changed = [
                field
                for field in _SERIES_RULES
                if any(getattr(before[one], field) != getattr(after[one], field) for one in before.keys() & after)
            ]
            fields = changed or ["weight"]
            texts = text(before, fields), text(after, fields)
            facts = [name, *fields, *_numbers(" ".join(texts))]
            yield Difference(PROCEDURE, f"The series {name}", *texts, facts)


def _of_terms(old: Procedure, new: Procedure) -> Iterator[Difference]:
    """The terms rest on each other, so they are one difference.

    Its words leave out the built-in terms that only come or go with the term that they serve.
    """
    before, after = ({(term.scope, term.term): term.expression for term in one.terms} for one in (old, new))
    changed = [place for place in before | after if before.get(place) != after.get(place)]
    own = {(term.scope, term.term) for term in (*old.terms, *new.terms) if term.is_own}
    shown = [place for place in changed if place in own or (place in before and place in after)] or changed

    def text(terms: Mapping[tuple[str, str], str]) -> str:
        return "; ".join(f"{place[1]} = {terms[place]}" if place in terms else f"no {place[1]}" for place in shown)

    if changed:
        facts = [fact for place in changed for fact in (place[1], before.get(place), after.get(place)) if fact]
        yield Difference(PROCEDURE, "The formula", text(before), text(after), facts)


def _of_index_rules(old: Setup, new: Setup) -> Iterator[Difference]:
    """The parts of a procedure that act on the indices: its logbook rules, its own tables, and the seeds."""

    def version(hashes: list[str] | None) -> str:
        return f"the file with hash {hashes[0][:8]}" if hashes else "the built-in table"

    if old.procedure and new.procedure:
        before, after = old.procedure["logbook_version"], new.procedure["logbook_version"]
        if before != after and "drags" in old.inputs.keys() | new.inputs.keys():
            yield Difference(PROCEDURE, "The set of logbook rules", before, after, [before, after], bears_on=_LOGBOOKS)
    for table in sorted(name for name in old.inputs | new.inputs if name.startswith("own_")):
        if old.inputs.get(table) != new.inputs.get(table):
            name, hashes = table.removeprefix("own_"), (old.inputs.get(table), new.inputs.get(table))
            facts = [name, *(one[0][:8] for one in hashes if one)]
            tables = _SURVEYS if name == GEAR_FACTORS else _LOGBOOKS
            yield Difference(PROCEDURE, f"The table {name}", version(hashes[0]), version(hashes[1]), facts, tables)
    if old.index_seeds is not None and new.index_seeds is not None:
        replaced = {name.removeprefix("own_") for name in old.inputs | new.inputs if name.startswith("own_")}
        versions = {setup.procedure["logbook_version"] for setup in (old, new) if setup.procedure}
        yield from _of_seeds(old.index_seeds, new.index_seeds, replaced, is_other_version=len(versions) > 1)
    # With no values to compare, the hash of all the seeds shows an edit. But other software comes with other seeds.
    elif old.seeds_sha256 != new.seeds_sha256 and old.software["hake-omp"] == new.software["hake-omp"]:
        facts = [setup.seeds_sha256[:8] for setup in (old, new)]
        before, after = (f"the set with hash {digest}" for digest in facts)
        yield Difference(PROCEDURE, "The set of seeds", before, after, facts, bears_on=_ANY_INDEX)


def _of_seeds(old: Summaries, new: Summaries, replaced: set[str], is_other_version: bool) -> Iterator[Difference]:
    """Seeds that the procedure's own tables replace, or that are read for other logbook rules, are covered by those."""
    has_other_areas = len({seeds.get("index_rules", {}).get("area_set") for seeds in (old, new)}) > 1
    for seed in sorted(old.keys() & new.keys() - replaced):
        before, after = old[seed], new[seed]
        if is_other_version and "logbook_version" in before | after:
            continue
        # Another set of areas is one difference, of index_rules.
        if seed != "index_rules" and has_other_areas and "area_set" in after:
            continue
        if WHOLE_FILE in before | after and before != after:
            texts = ("a file that was not kept", "a file that cannot be compared with it")
            yield Difference(PROCEDURE, f"The seed {seed}", *texts, [seed], bears_on=_ANY_INDEX)
            continue
        for column in (column for column in after if before.get(column, after[column]) != after[column]):
            facts = [seed, column, before[column], after[column]]
            was, now = (
                f"the values with hash {one[1:9]}" if one.startswith("#") else one or "blank" for one in facts[2:]
            )
            yield Difference(PROCEDURE, f"In the seed {seed}, {column}", was, now, facts, bears_on=_ANY_INDEX)
