"""What is wrong or doubtful in a procedure file as a whole, and in using it for one year's TAC."""

from collections.abc import Iterator, Mapping

from hake_omp.calculation.procedures.formula_entries import (
    UNUSED_PARAMETER,
    UNUSED_TERM,
    YEARS,
    comma_warnings,
    refuse_unused,
)
from hake_omp.calculation.procedures.own_terms import Place, keys_of
from hake_omp.calculation.procedures.parameters import Row
from hake_omp.calculation.tac.names import FIXED_TAC, PARAMETERS, SPECIES
from hake_omp.calculation.tac.procedure import DATA, NoTacError, Procedure, procedure_from_row
from hake_omp.lib.errors import Notice, Reach, did_you_mean, listing, nearest
from hake_omp.lib.formula.terms import is_parameter, parameter_key
from hake_omp.lib.reader.yaml_entries import Entry

_MISSPELT = 0.85
_OF_THE_LEVEL = ("theta", "a_t", "b_t", "c_t", "p", "max_decrease_when_low", "q_min", "q_width")


def check_use(procedure: Procedure, parameters: Mapping[str, Entry], terms: Mapping[Place, Entry]) -> Iterator[Notice]:
    """All that the file gives should bear on the TAC. Gives a warning for each thing that does not."""
    rule = procedure.rule
    named = rule.formula.reached_from(rule.rule_of) | rule.in_use
    for name, entry in parameters.items():
        keys = {rule.key_of_parameter(name, species) for species in SPECIES}
        if name not in PARAMETERS:
            if not keys & named:
                refuse_unused(entry, rule.parameter_names)
        elif not keys & named:
            if name in _OF_THE_LEVEL and not terms:
                entry.fail("has no effect, because the base has no level term. Give w too.")
            yield entry.notice("has no effect, because no term of the formula uses it.")
        elif not keys & rule.in_use:
            yield entry.notice(UNUSED_PARAMETER)
    for place, entry in terms.items():
        if rule.in_use.intersection(keys_of(place)):
            yield from comma_warnings(entry)
        else:
            yield _unused_term(place[1], entry, [*(one.term for one in rule.rules if not one.is_own), *PARAMETERS])


def _unused_term(name: str, entry: Entry, known: list[str]) -> Notice:
    """If its name is almost that of a term which the TAC does use, it may be meant to replace that one."""
    meant = nearest(name, known, _MISSPELT)
    if meant is None:
        return entry.notice(UNUSED_TERM + did_you_mean(name, known))
    remedy = "move it between by_species and total" if meant == name else f"rename it {meant}"
    return entry.notice(UNUSED_TERM).stopping(Reach(), [f"If it should replace {meant}, {remedy}."])


def check_every_year(procedure: Procedure, parameters: Mapping[str, Entry], entry: Entry) -> Iterator[Notice]:
    """Every year's rule must have the parameters and the windows that it needs. Gives any warnings."""
    corners = {year for years, _ in procedure.schedules.values() for year in years if year}
    for year in sorted({*YEARS, *corners, *(year + procedure.parameter_lag_years for year in corners)}):
        floor, cap = (procedure.optional(name, year) for name in ("min_tac_t", "max_tac_t"))
        if floor and cap is not None and floor > cap:
            parameters.get("min_tac_t", entry).fail("is above max_tac_t.")
        if missing := _missing_parameters(procedure, year):
            entry.fail(f"neither the file nor its base has {listing(missing)}.")
        for series in (one for one in procedure.series if procedure.needs_level(one.species, year)):
            if None in (series.level_years, series.first_reference_year, series.last_reference_year):
                entry.fail(f"the level term needs level_years and reference_years under series, for {series.series}.")
            try:
                procedure.theta(series.species, year)
            except NoTacError as error:
                entry.fail(str(error))

    culprit = parameters.get("max_decrease_when_low") or parameters.get("max_decrease")
    when_low, usual = (procedure.optional(name, YEARS[1]) for name in ("max_decrease_when_low", "max_decrease"))
    if culprit and procedure.has_sliding_limit(YEARS[1]) and when_low is not None and usual and when_low < usual:
        text = f"the TAC may fall by {usual:g}, but only by {when_low:g} when the level is low."
        yield culprit.notice(text, f"{usual:g}", f"{when_low:g}")


def _missing_parameters(procedure: Procedure, year: int) -> list[str]:
    """Those that the built-in terms need. A user's own term is judged when it is computed."""
    rule, terms = procedure.rule, procedure.without_data(year)
    of_own = {used for key, one in rule.rule_of.items() if one.is_own for used in rule.formula.terms[key].uses}
    needed = terms.needed([rule.result], DATA, inside_given=False) - of_own - {parameter_key(FIXED_TAC)}
    missing = (key.removeprefix(parameter_key("")) for key in needed if is_parameter(key) and terms.number(key) is None)
    return sorted(" for ".join(reversed(name.split("."))) for name in missing)


def warnings_for_year(row: Row, file_name: str, tac_year: int, setting: str) -> Iterator[Notice]:
    """What a file may not mean for this TAC. `setting` is the var schedule_year."""
    procedure = procedure_from_row(row | {"schedule_year": setting})
    future: dict[range, dict[str, None]] = {}
    for one in (one for one in procedure.series if procedure.needs_level(one.species, tac_year)):
        if one.reference_years[-1] >= tac_year:
            future.setdefault(one.reference_years, {})[one.series] = None
    for years, names in future.items():
        yield Notice(
            f"{file_name}: the reference_years of {listing(names)} are {years[0]} to {years[-1]}. For the TAC of "
            f"{tac_year}, the years from {max(years[0], tac_year)} are in the future. The reference level uses only "
            "the years that have data, so it will change as data are added."
        ).about("reference_years", years[0], years[-1], tac_year)

    chosen, read_in = row.get("own_schedule_year"), procedure.schedules_read_in(tac_year)
    if chosen and setting not in (chosen, "current"):
        text = f"The setting schedule_year: {setting} is not used, because {file_name} has schedule_year: {chosen}."
        yield Notice(text).about("schedule_year", setting, chosen)
    own = dict.fromkeys((one["parameter"], one["species"]) for one in row["parameters"] if not one["printed_in"])
    for name, species in own if not chosen else ():
        used, other = (procedure.optional(name, year, species) for year in (tac_year, 2 * tac_year - read_in))
        if used != other and name != FIXED_TAC:
            subject = f"{name} for {species}" if species else name
            yield Notice(
                f"{file_name}: the TAC for {tac_year} uses the value of {subject} in {read_in}, which is "
                f"{used:.10g}. Its value in {tac_year} is {other:.10g}. To use that, add `schedule_year: tac` to the "
                "file. To keep the value that is used now, add `schedule_year: current`."
            ).about(*filter(None, [name, species]), tac_year, f"{used:.10g}", f"{other:.10g}")
