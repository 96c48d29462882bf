"""Curved triangles over an outline, graded from fine at the fillets."""

from dataclasses import replace
from typing import Any

import numpy as np
import skfem
from matplotlib.path import Path
from numpy.typing import NDArray
from scipy.spatial import Delaunay, KDTree

from ...kernels.jit import Floats
from ..errors import InputError
from .outline import Edge

FILLET_SIZE = 0.1  # of its radius
GROWTH = 0.25  # of the distance from a fillet
MAX_POINTS = 40_000

Points = NDArray[np.complex128]


def _plane(points: Points) -> Floats:
    return np.column_stack([points.real, points.imag])


def triangulate(edges: list[Edge], fineness: float) -> Any:
    """`fineness` 2 halves every element."""
    arcs = [edge for edge in edges if edge.centre is not None]
    wall = min(edge.at(0.5).imag for edge in edges[1:-2]) - edges[0].start.imag
    trees = [KDTree(_plane(np.array([arc.at(s) for s in np.linspace(0, 1, 64)]))) for arc in arcs]

    def size(points: Points) -> Floats:
        near = [
            FILLET_SIZE * arc.radius + GROWTH * tree.query(_plane(points))[0]
            for arc, tree in zip(arcs, trees, strict=True)
        ]
        coarsest = np.maximum(0.3 * wall, 0.3 * (points.imag - edges[0].start.imag))
        sizes: Floats = np.vstack([coarsest, *near]).min(axis=0) / fineness
        return sizes

    # Boundary points: halve each piece until it is short enough.
    rim, middles = [], []
    for edge in edges:
        shares = np.linspace(0.0, 1.0, 2 if edge.centre is None else 2 + int(4 * fineness))
        while len(shares) < MAX_POINTS:
            halves = 0.5 * (shares[1:] + shares[:-1])
            points, between = (np.array([edge.at(s) for s in part]) for part in (shares, halves))
            if not (long := np.abs(np.diff(points)) > size(between)).any():
                break
            shares = np.sort(np.concatenate([shares, halves[long]]))
        rim.append(points[:-1])
        middles.append(between)
    boundary, on_curve = np.concatenate(rim), np.concatenate(middles)
    region = Path(_plane(np.append(boundary, boundary[0])), closed=True)

    # Inside: the centres of a quadtree, kept clear of the boundary so that its pieces become edges.
    low, side = (
        complex(boundary.real.min(), boundary.imag.min()),
        float(max(np.ptp(boundary.real), np.ptp(boundary.imag))),
    )
    cells, inner, clearance = (
        np.array([low + 0.5 * side * (1 + 1j)]),
        [],
        KDTree(_plane(np.append(boundary, on_curve))),
    )
    while 0 < len(cells) < 4 * MAX_POINTS:
        distance, inside = clearance.query(_plane(cells))[0], region.contains_points(_plane(cells))
        wanted = size(cells)
        done = side <= 1.3 * wanted
        inner.append(cells[done & inside & (distance > 0.6 * wanted)])
        cells = (
            cells[~done & (inside | (distance < side + wanted))][:, None]
            + 0.25 * side * np.array([1 + 1j, 1 - 1j, -1 + 1j, -1 - 1j])
        ).ravel()
        side /= 2
    nodes = np.concatenate([boundary, *inner])
    if len(cells) or len(nodes) > MAX_POINTS:
        raise InputError(
            f"needs more than {MAX_POINTS:,} mesh points; shorten it, or blunt its smallest fillet.",
            "profile",
        )
    triangles = Delaunay(_plane(nodes)).simplices
    a, b, c = nodes[triangles].T
    solid = region.contains_points(_plane((a + b + c) / 3)) & (
        np.abs(((b - a) / (c - a)).imag) > 1e-8
    )
    mesh = skfem.MeshTri2.from_mesh(
        skfem.MeshTri(_plane(nodes).T.copy(), triangles[solid].T.copy())
    )

    facets = mesh.boundary_facets()
    first, second = np.sort(mesh.facets[:, facets], axis=0)
    wraps = (first == 0) & (second == len(boundary) - 1)
    if len(facets) != len(boundary) or not ((second == first + 1) | wraps).all():
        raise InputError(
            "could not be meshed; it may have a slot or a wall that is very thin.", "profile"
        )
    places = mesh.doflocs.copy()
    places[:, mesh.dofs.facet_dofs[0, facets]] = _plane(on_curve[np.where(wraps, second, first)]).T
    return replace(mesh, doflocs=places)
