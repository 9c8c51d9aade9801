"""Codes as people spell them, and the words that mean blank."""

import re
import unicodedata

from hake_omp.lib.errors import nearest
from hake_omp.lib.reader.schema import Column, fold

BLANKS = (
    "",
    "na",
    "n/a",
    "#n/a",
    "<na>",
    "n.a.",
    "nan",
    "nat",
    "null",
    "(null)",
    "none",
    r"\n",
    "-",
    "--",
    "–",
    "—",
    ".",
    "?",
)

_SPELLINGS = {
    "coast": {
        "west": "w, wc, west coast, weskus",
        "south": "s, sc, south coast, suidkus",
        "combined": "both, both coasts, coast combined, coasts combined",
    },
    "season": {"summer": "somer", "autumn": "fall, herfs", "winter": "", "spring": "lente"},
    "species": {
        "paradoxus": "m paradoxus, merluccius paradoxus, deep water hake, deep water cape hake",
        "capensis": "m capensis, merluccius capensis, shallow water hake, shallow water cape hake",
    },
    "gear": {"old": "old gear", "new": "new gear"},
    "target": {"hake": "h, hakes, cape hake, cape hakes, stokvis"},
    "boolean": {"true": "t, yes, y, 1, ja, waar, valid", "false": "f, no, n, 0, nee, onwaar, invalid"},
}
_SIZES_AND_SEXES = ("medium", "extra", "males", "females", "juveniles", "hakes", "stokvis")
_VOCABULARIES = {
    name: {fold(word): code for code, words in codes.items() for word in [code, *words.split(",")] if word}
    for name, codes in _SPELLINGS.items()
}


def is_blank(text: str | None) -> bool:
    """Whether a cell is empty, or holds a word that stands for empty."""
    return text is None or text.strip().lower() in BLANKS


def is_yes_or_no(text: str) -> bool:
    """Whether a cell can be read as true or false."""
    return fold(re.sub(r"[.,]0+$", "", text)) in _VOCABULARIES["boolean"]


def read_code(text: str, column: Column) -> str:
    """The standard spelling of a code. An open vocabulary keeps unknown codes, in lower case.

    Raises ValueError, with the reason, for a code outside the choices or a likely misspelling.
    """
    is_boolean = column.data_type == "boolean"
    vocabulary = _VOCABULARIES.get("boolean" if is_boolean else column.codes or "", {})
    choices = ("true", "false") if is_boolean else column.choices
    vocabulary = vocabulary | {fold(choice): choice for choice in choices}
    # A column of whole-number codes with a blank in it comes out of many programs as 1.0.
    words = " ".join(re.sub(r"^(\d+)[.,]0+$", r"\1", unicodedata.normalize("NFKC", text).strip()).lower().split())
    code = vocabulary.get(fold(words), words)
    if choices and code not in choices:
        raise ValueError(f"is not one of {', '.join(choices)}")
    if code not in vocabulary.values() and not (column.codes == "species" and _is_of_another_genus(words)):
        # A misspelt species would otherwise be a new species, and the real one a zero catch.
        last_word = re.split(r"[\W_]+", words)[-1]
        if last_word not in vocabulary and (meant := nearest(last_word, vocabulary.values(), cutoff=0.8)):
            raise ValueError(f"looks like a misspelling of {meant}")
        if column.codes == "species" and re.search(r"paradoxus|^(m|merluccius)?capensis", fold(words)):
            raise ValueError("is a hake's name with something added; sizes and sexes go in category")
    return code


def _is_of_another_genus(species: str) -> bool:
    """Whether it is a Latin name that only shares the hake's second word, such as Psychrolutes paradoxus."""
    name = re.fullmatch(r"([a-z]{3,}(?:us|es|is|ys|as|a|um|on|ops|x)) [a-z]+", species)
    if not name:
        return False
    return not nearest(name[1], ["merluccius", "paradoxus", "capensis"], 0.75) and name[1] not in _SIZES_AND_SEXES
