"""The one sentence of a report that can change after the build: whether its run was adopted."""

import html
import re

from hake_omp.wording import with_whole_masses

_NOTE = re.compile(rb'(<span id="adoption">).*?(</span>)', re.DOTALL)


def with_adoption_note(page: bytes, note: str) -> bytes:
    """The same report with another note. A report from before release 1.2 has no note, and is unchanged."""
    return _NOTE.sub(lambda found: found[1] + html.escape(with_whole_masses(note)).encode() + found[2], page, count=1)
