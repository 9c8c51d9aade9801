"""Which limit set the TAC. It is found by comparing the terms, so it follows a user's own formula too."""

from collections.abc import Collection

from hake_omp.lib.formula.terms import RESULT

LIMITS = {
    "none": "the change is within the allowed range",
    "max_increase": "held by the limit on increases",
    "max_decrease": "held by the limit on decreases",
    "max_tac": "held by the cap",
    "min_tac": "held by the floor",
    "fixed_tac": "fixed in advance",
    "other": "changed by a limit of the procedure's own",
}
"""The values of binding_limit, in words."""


def binding_expression(in_use: Collection[str], is_tac_own: bool) -> str:
    """An expression for the limit's place in LIMITS, counted from 0. `in_use` has the keys that the TAC uses."""
    after = "limited_t" if "limited_t" in in_use else RESULT
    before = "unconstrained_t" if "unconstrained_t" in in_use else after
    within = "within_change_limits_t" if "within_change_limits_t" in in_use else before

    def equals(name: str) -> str:
        # tac_t may be rounded already.
        return f"given({name}) and " + (f"abs({after} - {name}) <= 0.5" if after == RESULT else f"{after} == {name}")

    tests = [("fixed_tac", "given(fixed_tac_t)")]
    if is_tac_own and after != RESULT:
        tests.append(("other", f"not given({after}) or abs({RESULT} - {after}) > 0.5"))
    tests += [
        ("max_tac", f"{equals('max_tac_t')} and given({within}) and {within} > max_tac_t"),
        ("min_tac", f"{equals('min_tac_t')} and given({within}) and {within} < min_tac_t"),
    ]
    for limit, term, sign in (("max_decrease", "lower_limit_t", "<"), ("max_increase", "upper_limit_t", ">")):
        if term in in_use:
            tests.append((limit, f"{equals(term)} and given({before}) and {before} {sign} {term}"))
    tests.append(("none", equals(before)))

    expression = str(list(LIMITS).index("other"))
    for limit, test in reversed(tests):
        expression = f"if({test}, {list(LIMITS).index(limit)}, {expression})"
    return expression
