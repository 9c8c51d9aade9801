"""Numbers for a page's tables and figures, and for the links to them. The macros of parts.html mark both."""

import re
from collections import Counter

# Users' text is escaped, so only the templates can write these tags.
_CAPTION_OR_ROW = re.compile(r'<b class="number" id="([\w-]+)">(Table|Figure)[ \d]*\.</b>|<tr id="([\w-]+)"')
_LINK = re.compile(r' ?<span class="see">See <a href="#([\w-]+)">[^<]*</a>\.</span>')


def numbered(page: str) -> str:
    """Each is numbered in its order, also if it had a number. A link to something that the page lacks is left out."""
    counts, labels = Counter[str](), dict[str, str]()

    def number(found: re.Match[str]) -> str:
        caption, kind, row = found.groups()
        if row:
            labels[row] = f"Table {counts['Table']}"
            return found[0]
        counts[kind] += 1
        labels[caption] = f"{kind} {counts[kind]}"
        return f'<b class="number" id="{caption}">{labels[caption]}.</b>'

    def link(found: re.Match[str]) -> str:
        label = labels.get(found[1])
        return f' <span class="see">See <a href="#{found[1]}">{label}</a>.</span>' if label else ""

    return _LINK.sub(link, _CAPTION_OR_ROW.sub(number, page))
