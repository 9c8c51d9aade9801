"""Going on after a fault, so that the user hears of them all at once."""

from collections import defaultdict
from collections.abc import Iterator
from contextlib import contextmanager

from hake_omp.lib.errors import UserError

_SHOWN = 5


class Faults:
    """The faults that have been found so far, each under what it is a fault of."""

    def __init__(self) -> None:
        self._messages: dict[str, list[str]] = defaultdict(list)

    def __contains__(self, owner: object) -> bool:
        return owner in self._messages

    @contextmanager
    def of(self, owner: str) -> Iterator[None]:
        """Keep a UserError of the block, and go on after the block."""
        try:
            yield
        except UserError as error:
            self._messages[owner].append(str(error))

    def stop(self) -> None:
        """Raise them as one UserError, if there are any. A line that they share is given once."""
        messages = []
        for owner, own in self._messages.items():
            messages += own[:_SHOWN]
            if len(own) > _SHOWN:
                messages.append(f"There are {len(own) - _SHOWN:,} more faults in {owner}.")
        if messages:
            raise UserError("\n".join(dict.fromkeys("\n".join(messages).splitlines())))
