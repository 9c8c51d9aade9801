"""Stops and warnings outside a build, for `standardise` and `advise`. docs/scientist/checks.md has the rule."""

import hashlib
import json
import math
import re
import warnings
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass

import pandas as pd
import yaml

from hake_omp.lib.errors import UserError

ACCEPT_WANTED = "a reason for each finding's name, such as {sentinel:depth:999: The depth is real}"
_LONGEST_FACTS = 60


class InputWarning(UserWarning):
    """Something unusual in the inputs, which could be real."""


@dataclass(frozen=True)
class Doubt:
    """What a check found. `facts` say what it is about, and name it. `message` gives its place and its cause.

    `remedies` are the lines that answer it, other than its acceptance. `could_be_real` turns an error into a warning.
    """

    check_name: str
    facts: Sequence[object]
    message: str
    remedies: Sequence[str] = ()
    could_be_real: bool = False

    @property
    def name(self) -> str:
        """The check and the facts, as one word. Facts that are long, or hard to type, end in a digest."""
        facts = ":".join(map(str, self.facts))
        plain = re.sub(r"[^\w.:+/ -]+", "", facts)[:_LONGEST_FACTS]
        digest = "" if plain == facts else hashlib.sha256(facts.encode()).hexdigest()[:8]
        return ":".join(part for part in (self.check_name, plain.replace(" ", "_"), digest) if part)

    def __str__(self) -> str:
        return f"{self.message} [{self.name}]"


@dataclass(frozen=True)
class Verdict:
    """The doubts that did not stop the work. `accepted` has each accepted one with the user's reason."""

    warned: list[Doubt]
    accepted: list[tuple[Doubt, str]]

    @property
    def warnings(self) -> list[str]:
        """Each warning in words, with its name."""
        return [str(doubt) for doubt in self.warned]

    @property
    def acceptances(self) -> list[str]:
        """Each accepted finding in words, with its name and the reason."""
        return [f"{doubt} Reason: {reason}" for doubt, reason in self.accepted]

    @property
    def table(self) -> pd.DataFrame:
        """A row for each finding."""
        rows = [(doubt, "warning", None) for doubt in self.warned]
        return pd.DataFrame(
            [
                (doubt.name, doubt.check_name, status, doubt.message, reason)
                for doubt, status, reason in [*rows, *((doubt, "accepted", reason) for doubt, reason in self.accepted)]
            ],
            columns=["name", "check_name", "status", "message", "acceptance_reason"],
        )

    def warn(self) -> None:
        """Raise each warning for the caller of the function that calls this."""
        for warning in self.warnings:
            warnings.warn(warning, InputWarning, stacklevel=3)


def key_to_set(when: str, key: str, value: object) -> str:
    """A remedy. It ends in one line of YAML, which has the key's whole new value."""
    line = yaml.safe_dump([value], default_flow_style=True, allow_unicode=True, sort_keys=False, width=math.inf)
    # JSON is YAML too, and it does not double the quotes of SQL.
    text = json.dumps(value, ensure_ascii=False) if "''" in line else line.strip()[1:-1]
    return f"{when}, set {key}: {text}"


def judge(doubts: Iterable[Doubt], register: pd.DataFrame, accept: Mapping[str, str], where: str) -> Verdict:
    """Raise one UserError with every error that is not accepted. A check that is not in the register is an error.

    register: rows of quality_checks. accept: the reason for each name, from the file that is called `where`.
    """
    harmless = set(register.check_name[register.severity != "error"])
    found = {(doubt.name, doubt.message): doubt for doubt in doubts}.values()
    unanswered = [doubt for doubt in found if doubt.name not in accept]
    names = {doubt.name for doubt in found}
    unused = [
        Doubt(
            "unused_acceptance",
            [name],
            f"{where}: accept: no finding is called {name}. Give a full name, or remove it.",
        )
        for name in accept
        if name not in names
    ]
    if stops := [doubt for doubt in unanswered if not (doubt.could_be_real or doubt.check_name in harmless)]:
        raise UserError(_stop_message(stops, accept, where))
    return Verdict([*unanswered, *unused], [(doubt, accept[doubt.name]) for doubt in found if doubt.name in accept])


def _stop_message(stops: list[Doubt], accept: Mapping[str, str], where: str) -> str:
    """It ends in the whole key `accept`, because a YAML file can have a key only once."""
    entries = {**accept, **{doubt.name: "your reason" for doubt in stops}}
    return "\n".join(
        [
            f"There is no result, because of {len(stops)} {'finding' if len(stops) == 1 else 'findings'}.",
            *("\n  ".join([f"- {doubt}", *doubt.remedies]) for doubt in stops),
            f"Correct the data, or answer in {where}. If the data are right as they are, say why:",
            yaml.safe_dump({"accept": entries}, allow_unicode=True, sort_keys=False, width=math.inf).rstrip(),
        ]
    )
