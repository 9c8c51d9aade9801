"""What a standardisation publishes, and says, about its random terms."""

from collections.abc import Iterator

import pandas as pd

from hake_omp.any_fishery.verdicts import Doubt
from hake_omp.lib.errors import listing
from hake_omp.lib.glm.families import FamilyFit
from hake_omp.lib.glm.mixed import MixedFit

_PARTS = {"rate": "", "positive": " in the positive catches", "presence": " in the chance of a catch"}


def variance_components(fitted: FamilyFit) -> pd.DataFrame:
    """A row for each part of the model and each of its random terms, and one for the residual."""
    parts = [(name, part) for name, part in fitted.parts.items() if isinstance(part, MixedFit)]
    return pd.concat([part.variance_components().assign(part=name) for name, part in parts], ignore_index=True)


def random_doubts(fitted: FamilyFit, rows: pd.DataFrame) -> Iterator[Doubt]:
    """Each variance that is zero or unknown, and the cells of the index that have no rows."""
    for row in variance_components(fitted).dropna(subset="note").itertuples():
        message = f"The variance of {row.term}{_PARTS[row.part]} {row.note}. The term has no effect there."
        yield Doubt("no_variance", [row.term, row.part], message)
    for name in fitted.main.model.random_in_index:
        block = fitted.main.design.block(name)
        fished = set(rows[list(block.term.factors)].drop_duplicates().itertuples(index=False, name=None))
        if empty := [" : ".join(map(str, cell)) for cell in block.cells if cell not in fished]:
            message = (
                f"{name} has no rows in {len(empty):,} of its cells ({listing(empty)}). "
                "The index gives them a random effect of zero, which is its median. Its intervals are wider for that."
            )
            yield Doubt("unfished_cells", [name], message)
