"""The distribution of the random effects. A term's effects are normal, with the precision R ÷ the term's variance.

For random intercepts, R is the identity. For a Matérn field on a mesh (Lindgren, Rue and Lindström 2011),
    R = (κ⁴C + 2κ²G + GC⁻¹G) ÷ (4πκ²),
where the range is √8 ÷ κ. All the fields share one range.

In a random walk, each time's field is the one before it plus a step. The first field and the steps are independent
Matérn fields, and a step's variance is proportional to the time that it spans.
"""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy import sparse

from hake_omp.lib.glm.mesh import Mesh
from hake_omp.lib.glm.model import Floats, Integers

Moments = Callable[[Integers, Integers], Floats]
"""Entries of a matrix M that stands for the expected products of the effects."""


@dataclass(frozen=True, eq=False)
class Matern:
    """R for one field, as a function of ln(range)."""

    mesh: Mesh

    @cached_property
    def _parts(self) -> list[sparse.csr_array]:
        mass, stiffness = self.mesh.mass, self.mesh.stiffness
        return [sparse.diags_array(mass), 2 * stiffness, stiffness @ sparse.diags_array(1 / mass) @ stiffness]

    @cached_property
    def _eigenvalues(self) -> Floats:
        """Those of C⁻¹G. With them, |R| is a product for any κ."""
        scale = self.mesh.mass**-0.5
        return np.linalg.eigvalsh(scale[:, None] * self.mesh.stiffness.toarray() * scale).clip(0)

    def structure(self, log_range: float) -> tuple[sparse.csr_array, sparse.csr_array]:
        """R, and its slope."""
        kappa_squared, (first, second, third) = 8 * np.exp(-2 * log_range), self._parts
        rising, falling = third / kappa_squared / (4 * np.pi), first * kappa_squared / (4 * np.pi)
        return falling + second / (4 * np.pi) + rising, 2 * (rising - falling)

    def log_determinant(self, log_range: float) -> tuple[float, float]:
        """ln|R|, and its slope."""
        kappa_squared = 8 * np.exp(-2 * log_range)
        sums = kappa_squared + self._eigenvalues
        return np.log(self.mesh.mass * sums**2 / (4 * np.pi * kappa_squared)).sum(), (
            2 - 4 * kappa_squared / sums
        ).sum()


@dataclass(frozen=True)
class RandomTerm:
    """Its `size` columns begin at `start`. A term of `fields` has that many fields, one after another.

    If they are a random walk, `steps` has the time from each to the next.
    """

    name: str
    start: int
    size: int
    levels: int
    fields: int = 0
    steps: tuple[float, ...] = ()

    @cached_property
    def between_fields(self) -> sparse.csr_array:
        """The precision of one vertex's values in the fields, at unit variance."""
        if not self.steps:
            return sparse.eye_array(self.fields, format="csr")
        differences = sparse.eye_array(self.fields) - sparse.eye_array(self.fields, k=-1)
        return sparse.csr_array(differences.T @ sparse.diags_array(1 / np.array([1, *self.steps])) @ differences)


@dataclass(frozen=True, eq=False)
class Prior:
    """The random terms at given variances. `log_range` is empty if there is no field."""

    terms: list[RandomTerm]
    matern: Matern | None
    variances: Floats
    log_range: Floats

    @cached_property
    def _structures(self) -> list[tuple[sparse.coo_array, sparse.coo_array | None]]:
        """Each term's R and, for fields, its slope."""
        of_field = self.matern.structure(self.log_range[0]) if self.matern else ()
        return [
            tuple(sparse.kron(term.between_fields, one, format="coo") for one in of_field)
            if term.fields
            else (sparse.eye_array(term.size, format="coo"), None)
            for term in self.terms
        ]

    @cached_property
    def precision(self) -> sparse.csr_array:
        """Q, over every column. It is 0 in the fixed ones, which come first."""
        blocks = [own / variance for (own, _), variance in zip(self._structures, self.variances, strict=True)]
        return sparse.block_diag([sparse.coo_array((self.terms[0].start,) * 2), *blocks], format="csr")

    @cached_property
    def _of_fields(self) -> Floats:
        """ln|R| over all the fields, and its slope."""
        count = sum(term.fields for term in self.terms)
        return count * np.array(self.matern.log_determinant(self.log_range[0]) if self.matern else (0, 0))

    @property
    def log_determinant(self) -> float:
        """ln|Q|, in the random columns."""
        of_steps = sum(term.size / term.fields * np.log(term.steps).sum() for term in self.terms if term.steps)
        return float(self._of_fields[0] - of_steps - np.log(self.variances) @ [term.size for term in self.terms])

    def slopes(self, moments: Moments) -> Floats:
        """Those of (trace(QM) − ln|Q|) ÷ 2, in each variance and then in ln(range)."""
        of_variances, of_range = [], -self._of_fields[1]
        for term, (own, slope), variance in zip(self.terms, self._structures, self.variances, strict=True):
            of_variances.append((term.size - _trace(own, term, moments) / variance) / variance)
            of_range += 0 if slope is None else _trace(slope, term, moments) / variance
        return np.array([*of_variances, *[of_range] * len(self.log_range)]) / 2


def _trace(matrix: sparse.coo_array, term: RandomTerm, moments: Moments) -> float:
    return float(matrix.data @ moments(term.start + matrix.row, term.start + matrix.col))
