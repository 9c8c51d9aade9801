"""A standardisation model, as data."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace

import numpy as np
import numpy.typing as npt
import pandas as pd
from scipy import sparse

from hake_omp.lib.errors import UserError
from hake_omp.lib.glm.mesh import Mesh
from hake_omp.lib.glm.splines import natural_basis

Floats = npt.NDArray[np.float64]
Integers = npt.NDArray[np.intp]
Flags = npt.NDArray[np.bool_]

MEDIAN, MODE, MEAN, YEARLY_MEAN = "median", "mode", "mean", "yearly mean"
INDEPENDENT, RANDOM_WALK = "independent", "random_walk"


@dataclass(frozen=True)
class Term:
    """A product of factors and of powers of covariates. The intercept has neither.

    For a covariate that has knots, the power is the number of a function of its spline's basis.
    """

    name: str
    factors: tuple[str, ...] = ()
    powers: tuple[tuple[str, int], ...] = ()


@dataclass(frozen=True)
class Borrowing:
    """A stratum with no data takes the interaction of a neighbour: η = η(reference) + η(donor) − η(both).

    `cell` gives the stratum's levels as text. `donor` changes one of them, to the neighbour's, and `reference`
    changes another, to the level from which the interaction is measured.
    """

    cell: Mapping[str, str]
    donor: Mapping[str, str]
    reference: Mapping[str, str]


@dataclass(frozen=True, eq=False)
class Space:
    """`position` names the columns of x and y, in km, in the data and in the grid.

    `grid` has the cells that the index sums, each with a `weight`. A column that it lacks is held at its standard.
    If it has the column of time, each time has its own cells.
    `shifted` has other placements of the mesh. The index is the mean over them all.
    `between_times` says how each time's field follows from the one before: INDEPENDENT or RANDOM_WALK.
    """

    mesh: Mesh
    position: tuple[str, str]
    grid: pd.DataFrame
    shifted: tuple[Mesh, ...] = ()
    between_times: str = INDEPENDENT

    def positions(self, rows: pd.DataFrame) -> Floats:
        """Each row's x and y."""
        return rows[list(self.position)].to_numpy(dtype=np.float64)

    def weights_at(self, rows: pd.DataFrame) -> sparse.csr_array:
        """Each row's weights on the mesh's vertices."""
        return self.mesh.weights_at(self.positions(rows))


@dataclass(frozen=True, eq=False)
class Model:
    """ln(response + δ) on a list of terms, and how to turn the fit into an index over `time`.

    terms: in the order they are added: `a` for a column, `x^2` for a power, `a:b` for an interaction.
    covariates: the numeric columns. Every other column in a term is a factor.
    standard: what predictions hold each column at. A factor takes a level, MEDIAN (of its effects) or
        MODE (its commonest level); a covariate takes a number, MEAN, or YEARLY_MEAN (that of each time).
        A power is taken of that value.
    strata: the cells that the index sums: a column for each stratum factor, and `weight`.
    group: a column of `strata` by which the index is also given in parts.
    delta_fraction: δ as a fraction of the mean response, unless `delta` gives it outright.
    weights: a column of regression weights.
    borrowings: how to predict particular strata if they have no data.
    knots: those of each covariate that is a natural cubic spline. Its terms are `x^s1`, `x^s2` and so on.
    times: the times to predict for, if they are not just those of the rows that are fitted.
    random: factors, and interactions of factors, that have random intercepts. They are not among `terms`.
    random_in_index: those of them that predictions include. The others are held at zero.
    space: adds a random field for all times, and one for each time.
    method: how the variances of random terms and fields are estimated: reml or ml.
    """

    responses: tuple[str, ...]
    time: str
    terms: tuple[str, ...]
    covariates: tuple[str, ...] = ()
    standard: Mapping[str, object] = field(default_factory=dict)
    strata: pd.DataFrame = field(default_factory=lambda: pd.DataFrame({"weight": [1.0]}))
    group: str | None = None
    delta_fraction: float = 0.0
    delta: float | None = None
    drops_zeros: bool = False
    weights: str | None = None
    borrowings: tuple[Borrowing, ...] = ()
    knots: Mapping[str, tuple[float, ...]] = field(default_factory=dict)
    times: tuple[object, ...] | None = None
    random: tuple[str, ...] = ()
    random_in_index: tuple[str, ...] = ()
    space: Space | None = None
    method: str = "reml"

    @property
    def is_mixed(self) -> bool:
        """Whether it has any random effects."""
        return bool(self.random or self.space)

    @property
    def all_terms(self) -> tuple[str, ...]:
        """The fixed terms, and then the random ones."""
        return (*self.terms, *self.random)

    def without_random(self) -> "Model":
        """The model of the fixed terms alone."""
        return replace(self, random=(), random_in_index=(), space=None)

    def raised(self, column: str, power: int, values: Floats) -> Floats:
        """A covariate's values as they enter a term."""
        return natural_basis(self.knots[column], power, values) if column in self.knots else values**power

    def parsed_terms(self) -> list[Term]:
        """The intercept, then each fixed term."""
        return [Term("intercept"), *(self._parse(name) for name in self.terms)]

    def _parse(self, name: str) -> Term:
        factors, powers = [], []
        for part in name.split(":"):
            column, caret, power = part.partition("^")
            power = power.removeprefix("s") if column in self.knots else power
            if caret and (column not in self.covariates or not power.isdecimal()):
                raise UserError(f"The term {name} cannot be read: ^ takes a covariate and a whole number.")
            if column in self.covariates:
                powers.append((column, int(power or 1)))
            else:
                factors.append(column)
        return Term(name, tuple(factors), tuple(powers))
