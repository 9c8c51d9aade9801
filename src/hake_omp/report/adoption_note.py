"""The parts of a report that can change after the build: whether its run was adopted, and the outlook."""

import html
import re

from hake_omp.lib.wording import with_whole_masses
from hake_omp.report.numbering import numbered

_NOTE = re.compile(rb'(<span id="adoption">).*?(</span>)', re.DOTALL)
_OUTLOOK = re.compile(rb'<h2 id="next">.*?(?=<h2)', re.DOTALL)


def with_adoption_note(page: bytes, note: str) -> bytes:
    """The same report with another note. One that has no note is unchanged."""
    return _NOTE.sub(lambda found: found[1] + html.escape(with_whole_masses(note)).encode() + found[2], page, count=1)


def with_outlook(page: bytes, section: bytes) -> bytes:
    """The same report with another section on next year, and so perhaps with other numbers for its tables."""
    # Latin-1 gives every byte back as it was, whatever the file's encoding.
    return numbered(_OUTLOOK.sub(lambda _: section, page, count=1).decode("latin-1")).encode("latin-1")


def outlook_of(page: bytes) -> bytes:
    """A report's section on next year. It is empty if there is none."""
    return b"".join(_OUTLOOK.findall(page)[:1])
