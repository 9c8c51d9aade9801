"""The first page, which is about this year's decision. The terminal ends with the same parts, in the same order."""

from collections.abc import Mapping
from contextlib import suppress
from dataclasses import dataclass
from itertools import accumulate
from pathlib import Path
from typing import Any

import duckdb
import numpy as np

from hake_omp.lib.dbt_files.bundle import rows
from hake_omp.lib.wording import tonnes
from hake_omp.report.advice_words import range_sentence, reason_sentences
from hake_omp.report.attention import Concern, concerns
from hake_omp.report.change_words import comparisons, effect_of_decision
from hake_omp.report.circumstances import Verdict, latest_circumstances
from hake_omp.report.news_words import bad_news, news_rows, other_news, what_the_rule_reads

# The letters in a printed line, and those that the page has room for beside its fixed parts, in a wide font.
_LINE, _ROOM, _MOST_CONCERNS = 100, 2550, 4
_INDICES = """
    select species, coast, null as season, year, cpue_kg_per_min as value, empty_reason is not null as is_empty
    from cpue_index where not is_excluded
    union all select species, coast, season, year, calibrated_biomass_t, false from survey_index where not is_excluded
    order by species, coast, season, year, value
"""


@dataclass(frozen=True)
class FirstPage:
    """Each part is a list of sentences, the most important first. `news` has the rows of its table.

    `decisions` gives each of its sentences the anchor of the table that bears it out, if there is one.
    """

    tac: Mapping[str, Any] | None
    news: list[dict[str, Any]]
    bad_news: list[str]
    other_news: list[str]
    limits: list[str]
    measures: list[str]
    reasons: list[str]
    decisions: dict[str, str]
    verdict: Verdict
    circumstances: list[str]
    concerns: list[Concern]

    @classmethod
    def of(cls, con: duckdb.DuckDBPyConnection, trials: Path | None) -> "FirstPage":
        """`con` must find the published tables by their bare names. `trials` is where the folder's trials would be."""
        tac, news = next(iter(rows(con.sql("from tac_recommendation"))), None), news_rows(con)
        verdict = latest_circumstances(con)
        return cls(
            tac,
            news,
            bad_news(news),
            other_news(news),
            limits=[range_sentence(tac)] if tac else [],
            measures=what_the_rule_reads(con, news) if tac and tac["binding_limit"] != "fixed_tac" else [],
            reasons=reason_sentences(con, tac) if tac else [],
            decisions=_decisions(con, tac) if tac else {},
            verdict=verdict,
            circumstances=[verdict.sentence, *_state_of_the_stock(con, trials)],
            concerns=concerns(con),
        )

    def concerns_that_fit(self, *other_texts: str) -> int:
        """How many one printed page has room for, beside these texts. It always has the first."""
        sentences = (*self.bad_news, *self.other_news, *self.reasons, *self.decisions, *self.circumstances)
        room = _ROOM - len(" ".join([*sentences, *other_texts])) - _LINE * len(self.news)
        lengths = accumulate(len(one.text) + _LINE // 2 for one in self.concerns[:_MOST_CONCERNS])
        return max(1, sum(length <= room for length in lengths))


def _decisions(con: duckdb.DuckDBPyConnection, tac: Mapping[str, Any]) -> dict[str, str]:
    """What people changed since an earlier run. New data are left to the explanation by series."""
    sentences = {}
    for place, (_, steps) in enumerate(comparisons(con), start=1):
        first = steps.iloc[0]
        if first.is_last_year and first.against_tac_t != tac["previous_tac_t"]:
            sentence = (
                f"The TAC of {first.against_tac_year} is {tonnes(tac['previous_tac_t'])}, and not the "
                f"{tonnes(first.against_tac_t)} that was advised. This advice starts from the TAC."
            )
            sentences[sentence] = ""
        if effect := effect_of_decision(steps):
            sentences[effect] = f"steps-{place}"
    return sentences


def _state_of_the_stock(con: duckdb.DuckDBPyConnection, trials: Path | None) -> list[str]:
    """Appendix D's limit, if the trials are of these indices and for this TAC."""
    if not (trials and trials.is_file()):
        return []
    with (
        suppress(duckdb.Error),
        duckdb.connect(trials, read_only=True, config={"enable_external_access": False}) as theirs,
    ):
        own, other = (one.sql(_INDICES).df() for one in (con, theirs))
        other["value"] = other.value.mask(own.is_empty.reindex(other.index, fill_value=False))
        statuses = rows(theirs.sql("from limit_status where is_reference_set"))
        years = [tac["tac_year"] for tac in rows(con.sql("from tac_recommendation"))]
        is_same = own.drop(columns=["value", "is_empty"]).equals(
            other.drop(columns=["value", "is_empty"])
        ) and np.allclose(own.value, other.value, equal_nan=True)
        for one in (one for one in statuses if is_same and one["year"] in years):
            return [
                f"In the trials, paradoxus has a {one['chance_below_limit']:.0%} chance of being below its limit, the "
                f"spawning biomass of {one['limit_year']} ({one['lowest_model_chance']:.0%} to "
                f"{one['highest_model_chance']:.0%} by model)."
            ]
        return ["The trials in this folder are of other data, so they do not give the state of the stock."]
    return ["The trials in this folder could not be read, so they do not give the state of the stock."]
