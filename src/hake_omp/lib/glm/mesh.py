"""A triangular mesh, its finite elements, and the projection of degrees into km."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
import numpy.typing as npt
from scipy import sparse
from scipy.spatial import ConvexHull, Delaunay, KDTree

from hake_omp.lib.errors import UserError

Floats = npt.NDArray[np.float64]

# Each time's block is dense, so the work grows with the cube of this.
MAX_VERTICES = 1500
_EARTH_RADIUS_KM = 6371.0088
# A field's variance is too large at the mesh's edge, so the edge is this share of the data's extent away from them.
_MARGIN = 0.1
# Away from the data, the vertices move apart by this much for each km.
_GROWTH = 0.7
# Of the points in a square this many times narrower than the cutoff, only the first is considered.
_FINE = 8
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


def build_mesh(points: Floats, cells: Floats, cutoff_km: float) -> Mesh:
    """Vertices at the data, no nearer than the cutoff; then coarser ones in the gaps and out to a margin.

    The points are taken in their order, as in sdmTMB, so that the two meshes are alike.
    It covers the grid's cells too, except those that are further from the data than the data are wide.
    """
    points = points[np.sort(np.unique(np.floor(_FINE * points / cutoff_km), axis=0, return_index=True)[1])]
    data = KDTree(points)
    extent = float(np.linalg.norm(np.ptp(points, axis=0)))
    covered = np.vstack([points, cells[data.query(cells)[0] <= extent]])
    margin, angles = max(2 * cutoff_km, _MARGIN * extent), np.arange(16) * np.pi / 8
    around = (covered[:, None] + margin * np.column_stack([np.cos(angles), np.sin(angles)])).reshape(-1, 2)
    outline = around[ConvexHull(around).vertices]

    step = max(cutoff_km, extent / 200) / 2
    axes = (np.arange(low, high, step) for low, high in zip(outline.min(axis=0), outline.max(axis=0), strict=True))
    lattice = np.stack(np.meshgrid(*axes), axis=-1).reshape(-1, 2)
    lattice = lattice[Delaunay(outline).find_simplex(lattice) >= 0]
    candidates = np.vstack([points, outline, lattice[np.argsort(data.query(lattice)[0], kind="stable")]])
    room = cutoff_km + _GROWTH * KDTree(covered).query(candidates)[0]
    # Thinning the outline can cut this much from the margin, so the mesh still covers the data.
    room[len(points) : len(points) + len(outline)] = margin / 2
    vertices = _thinned(candidates, room)
    mesh = Mesh(vertices, Delaunay(vertices).simplices)
    # Three vertices in a line on the outline can make a triangle with no area.
    return Mesh(vertices, mesh.triangles[mesh.areas > _ON_THE_EDGE * cutoff_km**2])


def _thinned(candidates: Floats, room: Floats) -> Floats:
    """Take each candidate in turn, unless one that was taken is within the room that it needs."""
    is_free, kept = np.ones(len(candidates), dtype=bool), list[int]()
    while is_free.any():
        if len(kept) == MAX_VERTICES:
            raise UserError(
                f"The mesh would have more than {MAX_VERTICES:,} vertices. Give a larger cutoff_km. "
                "Are the positions in km?"
            )
        kept.append(int(is_free.argmax()))
        is_free &= np.linalg.norm(candidates - candidates[kept[-1]], axis=1) >= room
    return candidates[kept]


def projected(degrees: Floats, around: Floats) -> Floats:
    """Longitudes and latitudes as km, in Lambert's azimuthal equal-area projection about the centre of `around`."""

    def on_sphere(places: Floats) -> Floats:
        longitude, latitude = np.radians(places).T
        return np.column_stack(
            [np.cos(latitude) * np.cos(longitude), np.cos(latitude) * np.sin(longitude), np.sin(latitude)]
        )

    up = on_sphere(around).mean(axis=0)
    east = np.cross([0, 0, 1], up)
    axes = np.array([axis / np.linalg.norm(axis) for axis in (east, np.cross(up, east), up)])
    local = on_sphere(degrees) @ axes.T
    return _EARTH_RADIUS_KM * local[:, :2] * np.sqrt(2 / (1 + local[:, 2:]))
