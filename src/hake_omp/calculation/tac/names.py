"""The names that a hake procedure's formula can use, besides those of its own terms."""

SPECIES = ("paradoxus", "capensis")
BY_SPECIES, TOTAL = "by_species", "total"
FIXED_TAC, PREVIOUS_TAC = "fixed_tac_t", "previous_tac_t"

# What the data give each species, with a label and a meaning.
GIVEN = {
    "trend": ("trend s", "The weighted mean slope of the logarithms of the indices, per year"),
    "level": ("level J", "The weighted mean of the indices' recent levels, each divided by its target"),
    "catch_share": ("share of the catch", "The species' share of the catch two years before the TAC year"),
}

PARAMETERS = {
    "lambda_up": "How strongly the catch follows a rising trend",
    "lambda_down": "How strongly the catch follows a falling trend",
    "target": "The trend, per year, at which the catch stays the same",
    "w": "The weight of the catch by trend. The catch by level gets the rest.",
    "theta": "The target level, as a multiple of the reference years' mean",
    "a_t": "The catch at the target level, in tonnes",
    "b_t": "The change in catch for a change of 1 in the level, in tonnes",
    "c_t": "The size of the penalty, in tonnes",
    "p": "The level below which the penalty applies",
    "max_increase": "The largest increase in a year, as a fraction",
    "max_decrease": "The largest decrease in a year, as a fraction",
    "max_decrease_when_low": "The largest decrease when the mean level is low, as a fraction",
    "q_min": "The mean level below which the largest decrease starts to grow",
    "q_width": "The range of mean levels over which it grows",
    "max_tac_t": "The cap on the TAC, in tonnes",
    "min_tac_t": "The floor of the TAC, in tonnes",
    FIXED_TAC: "A TAC that was agreed in advance, in tonnes",
}


def key_of(name: str, species: str | None) -> str:
    """A term's key: `paradoxus.level` for a species, and the bare name for the total."""
    return f"{species}.{name}" if species else name


def label_of(name: str) -> str:
    """The label of a term or parameter that has none of its own. That of a mass ends with its unit."""
    return f"{name}, t" if name.endswith("_t") else name
