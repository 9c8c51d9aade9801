"""A candidate's rule in plain words, for a reader who has not seen its file."""

from collections.abc import Callable
from dataclasses import dataclass

from hake_omp.calculation.tac.names import FIXED_TAC, SPECIES
from hake_omp.calculation.tac.procedure import Procedure, SeriesRule
from hake_omp.lib.wording import number

Format = Callable[[float], str]


def _tonnes(value: float) -> str:
    return f"{number(value)}\xa0t"


def _percent(value: float) -> str:
    return f"{100 * value:.4g}%"


def _plain(value: float) -> str:
    return f"{value:.4g}"


def rule_in_words(procedure: Procedure, years: range) -> list[str]:
    """Sentences that describe the rule in these TAC years. The first one says what kind of rule it is."""
    rule = _Rule(procedure, years)
    fixed = [f"The TAC for {year} is fixed at {_tonnes(tac)}." for year in years if (tac := procedure.fixed_tac(year))]
    if own := [term for term in procedure.terms if term.is_own]:
        opening = "The rule has a formula of its own. The terms that are not listed here are those of its base."
        return [
            opening,
            *(f"{term.term} = {term.expression}" for term in own),
            *rule.parameters(),
            *fixed,
            *rule.series(),
        ]
    floors = rule.values("min_tac_t")
    if all(floors) and floors == rule.values("max_tac_t"):
        return [f"The TAC is {rule.text('max_tac_t', _tonnes)}, whatever the indices show.", *fixed]

    weights = {
        procedure.without_data(year).number(procedure.rule.key("w", species))
        for species in procedure.species
        for year in years
    }
    if weights == {1}:
        parts = ["The TAC starts from last year's TAC, and follows the recent trend of the indices.", *rule.trend()]
    elif weights == {0}:
        parts = ["The TAC follows the recent level of the indices, and not their trend.", *rule.level()]
    else:
        parts = [
            "The TAC is a mix of two parts. One follows the recent trend of the indices, and one their level.",
            f"The trend's share of the mix is {rule.text('w', _percent)}.",
            *rule.trend(),
            *rule.level(),
        ]
    return [parts[0], *rule.limits(), *parts[1:], *fixed, *rule.series()]


@dataclass(frozen=True)
class _Rule:
    procedure: Procedure
    years: range

    def values(self, name: str, species: str | None = None) -> list[float | None]:
        return [self.procedure.optional(name, year, species) for year in self.years]

    def is_used(self, name: str) -> bool:
        return any(any(self.values(name, species)) for species in self.procedure.species)

    def text(self, name: str, form: Format) -> str:
        """A parameter's value: once if both species share it, and otherwise for each."""
        texts = {species: self._over_the_years(name, species, form) for species in self.procedure.species}
        if len(set(texts.values())) == 1:
            return next(iter(texts.values()))
        return " and ".join(f"{text} for {species}" for species, text in texts.items())

    def _over_the_years(self, name: str, species: str, form: Format) -> str:
        """The first value, and then each straight stretch of the schedule."""
        given = self.values(name, species)
        if None in given:
            return "not set"
        values = [value or 0 for value in given]
        if len(set(values)) == 1:
            return form(values[0])
        steps = [round(after - before, 9) for before, after in zip(values, [*values[1:], values[-1]], strict=True)]
        stages = [
            f"changing to {form(values[i])} by {self.years[i]}" if steps[i - 1] else f"until {self.years[i]}"
            for i in range(1, len(values))
            if steps[i] != steps[i - 1]
        ]
        return f"{form(values[0])} ({', then '.join(stages)})"

    def parameters(self) -> list[str]:
        """The value of each parameter that the formula uses."""
        formula, names = self.procedure.rule, dict.fromkeys(name for name, _ in self.procedure.schedules)
        return [
            f"The parameter {name} is {self.text(name, _tonnes if name.endswith('_t') else _plain)}."
            for name in names
            if name != FIXED_TAC and {formula.key_of_parameter(name, species) for species in SPECIES} & formula.in_use
        ]

    def trend(self) -> list[str]:
        sentences = [
            f"For each 1% a year that the indices rise, the trend adds {self.text('lambda_up', _plain_pct)}.",
            f"For each 1% a year that they fall, it takes away {self.text('lambda_down', _plain_pct)}.",
        ]
        if self.is_used("target"):
            sentences.append(f"To keep the same catch, the yearly trend must be {self.text('target', _percent)}.")
        return sentences

    def level(self) -> list[str]:
        if not self.is_used("b_t") and not self.is_used("c_t"):
            return [f"At any level, the level part gives {self.text('a_t', _tonnes)}."]
        sentences = [
            f"The target level, as a multiple of the reference years' indices, is {self.text('theta', _plain)}.",
            f"At the target level, the level part gives {self.text('a_t', _tonnes)}.",
            f"Each 10% above or below the target moves it by {self.text('b_t', lambda mass: _tonnes(mass / 10))}.",
        ]
        if self.is_used("c_t"):
            sentences.append(
                f"A penalty starts when the level, against its target, is below {self.text('p', _percent)}. "
                f"At 10 points lower, the penalty is {self.text('c_t', lambda mass: _tonnes(mass / 100))}."
            )
        return sentences

    def limits(self) -> list[str]:
        sentences = [
            f"In one year the TAC can rise by up to {self.text('max_increase', _percent)}, "
            f"and fall by up to {self.text('max_decrease', _percent)}."
        ]
        if any(self.procedure.has_sliding_limit(year) for year in self.years):
            sentences.append(
                f"When the level is below {self.text('q_min', _percent)} of its target, that limit on a fall slides to "
                f"{self.text('max_decrease_when_low', _percent)}. It does so over a range of "
                f"{self.text('q_width', _percent)} of the target."
            )
        for name, side in (("max_tac_t", "above"), ("min_tac_t", "below")):
            if self.is_used(name):
                sentences.append(f"The TAC is never {side} {self.text(name, _tonnes)}.")
        return sentences

    def series(self) -> list[str]:
        sentences = []
        for species in self.procedure.species:
            own = [one for one in self.procedure.series if one.species == species]
            weights = ", ".join(f"{_name(one)} {one.weight:g}" for one in own)
            sentences.append(f"The weights of the indices of {species} are: {weights}.")
        # Series that share their windows share a sentence.
        windows: dict[str, dict[str, None]] = {}
        for one in self.procedure.series:
            if text := self._windows(one):
                windows.setdefault(text, {})[_name(one)] = None
        first = self.years[0]
        return sentences + [f"For {first}, it reads {' and '.join(names)} {text}." for text, names in windows.items()]

    def _windows(self, series: SeriesRule) -> str:
        first, parts = self.years[0], []
        if any(self.procedure.needs_slope(series.species, year) for year in self.years):
            parts.append(f"from {_span(series.window(first))} for the trend")
        if any(self.procedure.needs_level(series.species, year) for year in self.years):
            recent = series.window(first, series.level_years)
            parts.append(f"from {_span(recent)} for the level (against {_span(series.reference_years)})")
        return ", and ".join(parts)


def _name(series: SeriesRule) -> str:
    return series.series.replace("_", " ").replace("cpue", "CPUE")


def _span(years: range) -> str:
    return f"{years[0]} to {years[-1]}"


def _plain_pct(value: float) -> str:
    return f"{value:.4g}%"
