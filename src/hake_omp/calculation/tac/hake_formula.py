"""A hake procedure's terms as one formula: each species' copy of the terms, then those of the total."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from functools import cached_property, partial

from hake_omp.calculation.tac import limits
from hake_omp.calculation.tac.guards import guarded
from hake_omp.calculation.tac.names import (
    BY_SPECIES,
    FIXED_TAC,
    GIVEN,
    PARAMETERS,
    PREVIOUS_TAC,
    SPECIES,
    TOTAL,
    key_of,
    label_of,
)
from hake_omp.lib.errors import did_you_mean
from hake_omp.lib.formula.syntax import YEAR, FormulaError, parse
from hake_omp.lib.formula.terms import RESULT, Formula, Term, parameter_key

RECOMMENDED, BINDING = "recommended_t", "binding_limit"


@dataclass(frozen=True)
class TermRule:
    """A row of the formula_terms seed, or a term of a user's file."""

    scope: str
    term: str
    expression: str
    label: str
    meaning: str | None
    source: str
    is_own: bool = False


# A user's own tac_t may not be whole, and may not look at a fixed TAC. This term then ends the formula.
_LAST_STEP = TermRule(
    TOTAL,
    RECOMMENDED,
    f"round(if(given({FIXED_TAC}), {FIXED_TAC}, {RESULT}))",
    "TAC, t",
    "The TAC, in whole tonnes. A fixed TAC replaces it.",
    "Added by hake-omp",
)


@dataclass(frozen=True)
class HakeFormula:
    """`parameters` has the name and species of each parameter that has a value. The species is None for both."""

    rules: tuple[TermRule, ...]
    parameters: frozenset[tuple[str, str | None]]

    @cached_property
    def result(self) -> str:
        """The key of the TAC."""
        return RECOMMENDED if self.is_own(RESULT) or self.is_own("limited_t") else RESULT

    @cached_property
    def rule_of(self) -> Mapping[str, TermRule]:
        """The rule behind each term's key."""
        each = {key_of(rule.term, one): rule for one in SPECIES for rule in self.rules if rule.scope == BY_SPECIES}
        total = {rule.term: rule for rule in self.rules if rule.scope == TOTAL}
        if self.result == RECOMMENDED:
            total |= {RESULT: replace(total[RESULT], label=label_of(RESULT)), RECOMMENDED: _LAST_STEP}
        return each | total

    @cached_property
    def formula(self) -> Formula:
        """The terms, and the code of the limit that binds. Raises FormulaError for an unknown name or a circle."""
        built_in = {
            rule.term: parse(rule.expression) for rule in self.rules if rule.scope == BY_SPECIES and not rule.is_own
        }
        terms = [
            self._term(key, rule.expression, rule.source)
            if rule.is_own
            else Term.read(
                key, rule.expression, rule.source, partial(self._resolve, key), partial(guarded, built_in=built_in)
            )
            for key, rule in self.rule_of.items()
        ]
        in_use = Formula(terms).reached_from([self.result])
        binding = limits.binding_expression(in_use, is_tac_own=self.is_own(RESULT))
        return Formula([*terms, self._term(BINDING, binding, "Added by hake-omp")])

    @cached_property
    def in_use(self) -> set[str]:
        """The keys that can move the TAC, in some year or other."""
        used = self.formula.reached_from([self.result])
        thetas = [self.key("theta", one) for one in SPECIES if key_of("level", one) in used]
        return used | self.formula.reached_from(thetas)

    def is_own(self, term: str, scope: str = TOTAL) -> bool:
        """Whether the user wrote this term."""
        return any(rule.is_own for rule in self.rules if (rule.scope, rule.term) == (scope, term))

    def key(self, name: str, species: str | None = None) -> str:
        """What a plain name stands for, for a species or for the total: a term if there is one, or else a parameter."""
        if species and (name in GIVEN or key_of(name, species) in self.rule_of):
            return key_of(name, species)
        return name if name in self.rule_of else self.key_of_parameter(name, species)

    def key_of_parameter(self, name: str, species: str | None) -> str:
        """Both species share a parameter's key, unless it is given by species."""
        return parameter_key(key_of(name, species if self.is_by_species(name) else None))

    def is_by_species(self, name: str) -> bool:
        """Whether the parameter is given by species."""
        return any((name, species) in self.parameters for species in SPECIES)

    @cached_property
    def parameter_names(self) -> list[str]:
        """The built-in parameters, then the user's own."""
        return list(dict.fromkeys([*PARAMETERS, *sorted(name for name, _ in self.parameters)]))

    def _term(self, key: str, expression: str, source: str) -> Term:
        return Term.read(key, expression, source, partial(self._resolve, key))

    def _resolve(self, within: str, text: str) -> str:
        """The key that a name stands for in the expression of the term `within`."""
        if text in (YEAR, PREVIOUS_TAC):
            return text
        own_species, _, own_name = within.rpartition(".")
        prefix, _, name = text.rpartition(".")
        if prefix and prefix not in SPECIES:
            raise FormulaError(f"there is no species {prefix}.{did_you_mean(prefix, SPECIES)}")
        species, is_parameter = prefix or own_species or None, name in self.parameter_names
        is_of_species = name in GIVEN or key_of(name, SPECIES[0]) in self.rule_of

        if name == own_name and (not prefix or (own_species and is_parameter)):
            if not is_parameter:
                raise FormulaError(
                    f"inside its own expression, {name} means the parameter of that name, but there is none. "
                    "To build on a term of the base, copy its expression."
                )
            key = self.key_of_parameter(name, species)
        elif is_parameter or (is_of_species and species) or (name in self.rule_of and not prefix):
            key = self.key(name, species)
        elif is_of_species:
            key = parameter_key(name)
        elif name in self.rule_of:
            raise FormulaError(f"{name} is a term of the total. Write it without {prefix}.")
        else:
            known = [YEAR, PREVIOUS_TAC, *GIVEN, *(rule.term for rule in self.rules), *self.parameter_names]
            raise FormulaError(f"there is no term or parameter {name}.{did_you_mean(name, known)}")

        has_two_values = self.is_by_species(name) or (is_of_species and name != own_name)
        if not species and key == parameter_key(name) and has_two_values:
            raise FormulaError(f"{name} has a value for each species. Write paradoxus.{name} or capensis.{name}.")
        return key
