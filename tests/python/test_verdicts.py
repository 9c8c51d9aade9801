"""Stops and warnings outside a build."""

import pandas as pd
import pytest
import yaml

from hake_omp import UserError
from hake_omp.any_fishery.verdicts import Doubt, InputWarning, judge, key_to_set

REGISTER = pd.DataFrame({"check_name": ["unit", "large"], "severity": ["error", "warning"]})
AWKWARD = ["a: b", "#N/A", "x, [y]", "é 'q' \"r\"", "ends:", "long" * 50, "long" * 51, "true"]


def test_every_stop_is_given_at_once_and_its_acceptance_pastes():
    doubts = [Doubt("unit", [fact], "Odd.") for fact in AWKWARD]
    with pytest.raises(UserError) as stop:
        judge(doubts, REGISTER, {"earlier": "Kept: yes"}, "model.yml")
    message = str(stop.value)
    accept = yaml.safe_load(message[message.index("\naccept:") :])["accept"]
    assert len(accept) == len(AWKWARD) + 1
    assert accept["earlier"] == "Kept: yes"
    assert all(f"Odd. [{name}]\n" in message for name in list(accept)[1:])
    verdict = judge(doubts, REGISTER, accept, "model.yml")
    assert len(verdict.accepted) == len(AWKWARD)
    assert [doubt.name for doubt in verdict.warned] == ["unused_acceptance:earlier"]


@pytest.mark.parametrize("name", ["unit", "unit:catch", "unit:catch:2011"])
def test_an_error_is_accepted_only_by_its_full_name(name):
    with pytest.raises(UserError, match=r"\[unit:catch:2012\]"):
        judge([Doubt("unit", ["catch", 2012], "Odd.")], REGISTER, {name: "Seen"}, "model.yml")


def test_what_could_be_real_only_warns():
    doubts = [Doubt("unit", [1], "Odd.", could_be_real=True), Doubt("large", [2], "Big."), Doubt("large", [3], "Big.")]
    with pytest.warns(InputWarning) as raised:
        judge(doubts, REGISTER, {"large:3": "Seen"}, "model.yml").warn()
    assert [str(one.message) for one in raised] == ["Odd. [unit:1]", "Big. [large:2]"]


@pytest.mark.parametrize("value", [*AWKWARD, ["a = 'b'", "c in (1, 2)"], {"v": "ltrim(v, '0')"}, [-999], "gamma"])
def test_a_remedy_ends_in_a_line_of_yaml(value):
    assert yaml.safe_load(key_to_set("If so", "key", value).removeprefix("If so, set ")) == {"key": value}
