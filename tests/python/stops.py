"""Reading a stop of `standardise`, and answering it as it says."""

import re

import pytest
import yaml

from hake_omp import UserError, standardise


def stop_of(data, model):
    """The message. The work must stop."""
    with pytest.raises(UserError) as stop:
        standardise(data, model)
    return str(stop.value)


def names_in(message):
    return re.findall(r"^- .* \[(\S+)\]$", message, re.MULTILINE)


def keys_to_set(message, when):
    """The keys of the remedies that start with these words. For `accept`, the lines that accept every stop."""
    if when == "accept":
        return yaml.safe_load(message[message.index("\naccept:") :])
    lines = [line.partition(", set ")[2] for line in message.splitlines() if line.startswith(f"  {when}")]
    assert lines, message
    return yaml.safe_load("\n".join(lines))


def accepted(data, model):
    """The result once every stop is accepted."""
    return standardise(data, model | keys_to_set(stop_of(data, model), "accept"))
