"""A triangular mesh, its finite elements, and the projection of degrees into km."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
import numpy.typing as npt
import pandas as pd
from scipy import sparse
from scipy.spatial import ConvexHull, Delaunay, KDTree

from hake_omp.lib.errors import UserError

Floats = npt.NDArray[np.float64]

# Each time's block is dense, so the work grows with the cube of this.
MAX_VERTICES = 1500
# In steps along the lattice. Each placement puts its vertices at the centres of the others' triangles.
SHIFTS = (0, 1 / 3, 2 / 3)
_LATTICE = np.array([[1, 0], [1 / 2, np.sqrt(3) / 2]])
_EARTH_RADIUS_KM = 6371.0088
# A field's variance is too large at the mesh's edge. So the outer triangles span this share of the data's extent.
_MARGIN = 0.1
# How far the finest lattice, and each coarser one, reaches beyond the positions, in its own spacings.
_FINE_REACH, _REACH = 0.7, 1.25
_ON_THE_EDGE = 1e-9


@dataclass(frozen=True, eq=False)
class Mesh:
    """`vertices` has x and y in km. Each row of `triangles` has three vertices, counted from 0."""

    vertices: Floats
    triangles: npt.NDArray[np.intp]

    @cached_property
    def _edges(self) -> Floats:
        """For each triangle, the edge opposite each corner."""
        corners = self.vertices[self.triangles]
        return np.roll(corners, -2, axis=1) - np.roll(corners, -1, axis=1)

    @cached_property
    def areas(self) -> Floats:
        """Of the triangles."""
        return np.abs(np.linalg.det(self._edges[:, :2])) / 2

    @cached_property
    def mass(self) -> Floats:
        """The diagonal of the lumped mass matrix C: a third of the area of each vertex's triangles."""
        return np.bincount(self.triangles.ravel(), np.repeat(self.areas, 3), len(self.vertices)) / 3

    @cached_property
    def stiffness(self) -> sparse.csr_array:
        """G. Each triangle adds the product of two corners' opposite edges, divided by four times its area."""
        entries = self._edges @ self._edges.transpose(0, 2, 1) / (4 * self.areas[:, None, None])
        places = np.repeat(self.triangles, 3, axis=1).ravel(), np.tile(self.triangles, 3).ravel()
        return sparse.csr_array((entries.ravel(), places), (len(self.vertices),) * 2)

    def spacing_at(self, points: Floats) -> float:
        """The median distance from the vertex that is nearest each point to its own nearest vertex."""
        tree = KDTree(self.vertices)
        return float(np.median(tree.query(self.vertices, 2)[0][tree.query(points)[1], 1]))

    def weights_at(self, points: Floats) -> sparse.csr_array:
        """Each point's barycentric weights on the corners of its triangle. A point outside the mesh has none."""
        order = np.argsort(points[:, 0])
        xs, corners_of, weights = points[order, 0], np.zeros((len(points), 3), np.intp), np.zeros((len(points), 3))
        for triangle, corners in zip(self.triangles, self.vertices[self.triangles], strict=True):
            first, last = np.searchsorted(xs, [corners[:, 0].min() - 1e-6, corners[:, 0].max() + 1e-6])
            near = order[first:last]
            shares = (points[near] - corners[0]) @ np.linalg.inv(corners[1:] - corners[0])
            shares = np.column_stack([1 - shares.sum(axis=1), shares])
            is_inside = shares.min(axis=1) >= -_ON_THE_EDGE
            corners_of[near[is_inside]], weights[near[is_inside]] = triangle, shares[is_inside]
        starts = 3 * np.arange(len(points) + 1)
        return sparse.csr_array((weights.ravel(), corners_of.ravel(), starts), (len(points), len(self.vertices)))

    def covers(self, points: Floats) -> npt.NDArray[np.bool_]:
        """Whether each point is in a triangle."""
        return self.weights_at(points).sum(axis=1) > 0


def build_mesh(points: Floats, cells: Floats, cutoff_km: float, shift: float = 0) -> Mesh:
    """A lattice of triangles whose side is the cutoff. Away from the positions the side doubles, out to a margin.

    So it depends only on the set of positions, and no vertex gives one away.
    It covers the grid's cells too, except those that are further from the data than the data are wide.
    """
    points, extent = np.unique(points, axis=0), float(np.linalg.norm(np.ptp(points, axis=0)))
    covered = np.vstack([points, cells[KDTree(points).query(cells)[0] <= extent]])
    # From here on, the unit is the cutoff, and a vertex is two whole numbers of steps along the lattice.
    covered = covered / cutoff_km - shift * _LATTICE.sum(axis=0)
    tree, doublings = KDTree(covered), int(np.ceil(np.log2(max(2, _MARGIN * extent / cutoff_km))))
    found = []
    for side in 2 ** np.arange(doublings):
        corners = np.unique(np.floor(covered @ np.linalg.inv(_LATTICE) / side), axis=0)
        near = side * (corners[:, None] + _pairs(np.arange(-1, 3), np.arange(-1, 3))).reshape(-1, 2)
        found.append(near[tree.query(near @ _LATTICE)[0] <= (_FINE_REACH if side == 1 else _REACH * side)])
    widest = 2**doublings
    steps = np.unique(np.vstack([*found, widest * _filling(covered / widest)]), axis=0)
    if len(steps) > MAX_VERTICES:
        raise UserError(
            f"The mesh would have more than {MAX_VERTICES:,} vertices. Give a larger cutoff_km. "
            "Are the positions in km?"
        )
    triangles = Delaunay(steps @ _LATTICE).simplices
    edges = steps[triangles] - np.roll(steps[triangles], 1, axis=1)
    # Along the outline, a triangle can span a notch, or have its three corners in a line.
    is_long = np.linalg.norm(edges @ _LATTICE, axis=2).max(axis=1) > 1.2 * widest
    is_sliver = is_long | (np.abs(np.linalg.det(edges[:, :2])) < 0.5)
    used, numbers = np.unique(triangles[~is_sliver], return_inverse=True)
    return Mesh((steps[used] + shift) @ _LATTICE * cutoff_km, numbers.reshape(-1, 3))


def _filling(points: Floats) -> Floats:
    """The steps to each vertex of the unit lattice that is among the points, or within reach of their outline."""
    angles = np.arange(16) * np.pi / 8
    around = (points[:, None] + _REACH * np.column_stack([np.cos(angles), np.sin(angles)])).reshape(-1, 2)
    outline = around[ConvexHull(around).vertices] @ np.linalg.inv(_LATTICE)
    box = _pairs(*(np.arange(np.floor(along.min()), along.max()) for along in outline.T))
    return box[Delaunay(outline).find_simplex(box) >= 0]


def _pairs(first: npt.ArrayLike, second: npt.ArrayLike) -> Floats:
    return np.stack(np.meshgrid(first, second), axis=-1).reshape(-1, 2)


@dataclass(frozen=True, eq=False)
class Projection:
    """Lambert's azimuthal equal-area projection. `axes` has the directions of east, north and up at its centre."""

    axes: Floats

    @classmethod
    def around(cls, degrees: Floats) -> "Projection":
        """The projection about the centre of this set of longitudes and latitudes."""
        up = _on_sphere(np.unique(degrees, axis=0)).mean(axis=0)
        east = np.cross([0, 0, 1], up)
        return cls(np.array([axis / np.linalg.norm(axis) for axis in (east, np.cross(up, east), up)]))

    def km(self, degrees: Floats) -> Floats:
        """Longitudes and latitudes as x and y."""
        local = _on_sphere(degrees) @ self.axes.T
        return _EARTH_RADIUS_KM * local[:, :2] * np.sqrt(2 / (1 + local[:, 2:]))

    def degrees(self, km: Floats) -> Floats:
        """x and y as longitudes and latitudes."""
        squared = ((km / _EARTH_RADIUS_KM) ** 2).sum(axis=1, keepdims=True)
        x, y, z = (np.hstack([km / _EARTH_RADIUS_KM * np.sqrt(1 - squared / 4), 1 - squared / 2]) @ self.axes).T
        return np.degrees(np.column_stack([np.arctan2(y, x), np.arcsin(z)]))


def _on_sphere(degrees: Floats) -> Floats:
    longitude, latitude = np.radians(degrees).T
    return np.column_stack(
        [np.cos(latitude) * np.cos(longitude), np.cos(latitude) * np.sin(longitude), np.sin(latitude)]
    )


def unbroken_longitudes(longitudes: pd.Series) -> pd.Series:
    """The same longitudes, with no jump where they cross 180° or 360°."""
    writings = [longitudes, longitudes % 360, (longitudes + 180) % 360 - 180]
    return min(writings, key=lambda one: np.round(one.max() - one.min(), 6))
