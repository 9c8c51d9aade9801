"""What `advise` gives."""

from dataclasses import dataclass

import pandas as pd

from hake_omp.any_fishery.advice.rule_file import RuleFile
from hake_omp.any_fishery.advice.series_table import SeriesTable
from hake_omp.any_fishery.verdicts import Verdict
from hake_omp.lib.formula.evaluation import Evaluation
from hake_omp.lib.formula.terms import RESULT
from hake_omp.lib.formula.working import working
from hake_omp.lib.wording import significant, spaced


@dataclass(frozen=True)
class Advice:
    """The advice for one year, and every step towards it."""

    rule: RuleFile
    data: SeriesTable
    year: int
    evaluation: Evaluation
    verdict: Verdict

    @property
    def warnings(self) -> list[str]:
        """What is unusual, but could be real."""
        return self.verdict.warnings

    @property
    def tac_t(self) -> float:
        """The advice, in tonnes. It is rounded only if the formula rounds it."""
        return float(self.evaluation[RESULT])

    @property
    def sentence(self) -> str:
        """The advice in words."""
        whole, point, decimals = significant(self.tac_t, 7).partition(".")
        mass = spaced(int(whole)) + point + decimals
        return f"Under {self.rule.name}, the catch in {self.year} should be no more than {mass} t."

    @property
    def terms(self) -> pd.DataFrame:
        """Each term, in the order in which it is computed. This is terms.csv."""
        needed, rows = self.evaluation.needed([RESULT]), []
        for key, term in self.rule.formula.terms.items():
            value = self.evaluation.number(key)
            rows.append(
                {
                    "term": key,
                    "value": value,
                    "expression": term.expression,
                    "working": None if value is None else working(self.evaluation, term.tree),
                    "is_needed": key in needed,
                    "is_demo": self.data.is_simulated,
                }
            )
        return pd.DataFrame(rows)
