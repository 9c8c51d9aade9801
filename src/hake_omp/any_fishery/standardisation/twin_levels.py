"""Levels of a factor that may be one level, written in two ways."""

import re
import unicodedata
from collections import defaultdict
from collections.abc import Iterator
from itertools import permutations

from hake_omp.any_fishery.standardisation.data import Data, place_of
from hake_omp.any_fishery.standardisation.model_file import MONTH
from hake_omp.any_fishery.standardisation.remedies import in_sql, replace_column
from hake_omp.any_fishery.verdicts import Doubt
from hake_omp.lib.errors import listing
from hake_omp.lib.sql import literal

_ENCODINGS = ("utf-8", "cp1252", "cp850", "cp437", "mac_roman")
_LEADING_ZEROS = r"^0+(\d)"


def twin_levels(read: Data) -> Iterator[Doubt]:
    """One finding for each factor that has levels that differ only in zeros, punctuation, accents or encoding."""
    model = read.raw.model
    for name in (one for one in model.all_factors if one not in model.bins and not (model.date and one == MONTH)):
        texts = read.as_read(name)
        level_of = dict(read.rows[name].groupby(texts).first())
        if not (twins := _twins(level_of)):
            continue
        message = (
            f"{name} has levels that differ only in leading zeros, punctuation, accents or encoding: "
            f"{listing(' and '.join(group) for group in twins)}. {twins[0][1]} is at "
            f"{place_of(read.rows[texts == twins[0][1]])}. They would be fitted apart."
        )
        column = f"trim({in_sql(model, name)})"
        if all(len({re.sub(_LEADING_ZEROS, r"\1", text) for text in group}) == 1 for group in twins):
            joined = rf"regexp_replace({column}, '{_LEADING_ZEROS}', '\1')"
        else:
            whens = [f"when {literal(text)} then {literal(group[0])}" for group in twins for text in group[1:]]
            joined = f"case {column} {' '.join(whens)} else {column} end"
        remedy = replace_column(model, "If they are the same", name, joined)
        yield Doubt("twin_levels", [name, *(group[0] for group in twins)], message, [remedy])


def _twins(level_of: dict[str, object]) -> list[list[str]]:
    """The groups of texts that are alike, but are not yet one level."""
    origin = {}
    # A misread name is the one with more signs in it.
    by_signs = sorted(level_of, key=lambda text: (len(re.findall(r"\W", text)), len(text), text))
    for text in (text for text in by_signs if not text.isascii()):
        misread = {text.encode(saved, "replace").decode(read, "replace") for saved, read in permutations(_ENCODINGS, 2)}
        # Text in another script has no form in these encodings, so it becomes nothing but question marks.
        for other in (other for other in misread & level_of.keys() if re.search("[A-Za-z]", other)):
            if other != text and text not in origin:
                origin[other] = text
    alike = defaultdict(list)
    for text in sorted(level_of, key=lambda text: (text in origin, text)):
        alike[_bare(origin.get(text, text))].append(text)
    return [texts for texts in alike.values() if len({level_of[text] for text in texts}) > 1]


def _bare(text: str) -> str:
    """Without its case, the accents of Latin letters, the separators beside a letter, and leading zeros."""
    text = re.sub("(?<=[a-z])[\u0300-\u036f]+", "", unicodedata.normalize("NFKD", text.casefold()))
    separator = r"(?:[._/'’-] ?| )"
    text = re.sub(rf"(?<=[^\W\d]){separator}(?=\w)|(?<=\w){separator}(?=[^\W\d])|\.$", "", text)
    return re.sub(r"(?<![\d.,])0+(?=\d)", "", text)
