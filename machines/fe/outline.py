"""The outline of a turned part: straight lines and fillets in the plane of (axial place, radius)."""

import cmath
import math
from dataclasses import dataclass
from itertools import pairwise

from ..errors import InputError

Corner = tuple[float, float, float]  # axial place, diameter, fillet radius
END_LENGTH = 1.5  # diameters of plain bar added at each end, so that the loads have evened out


@dataclass(frozen=True)
class Edge:
    """Points are complex: axial place + i x radius. With a `centre` it is an arc."""

    start: complex
    end: complex
    centre: complex | None = None

    @property
    def sweep(self) -> float:
        return (
            0.0
            if self.centre is None
            else cmath.phase((self.end - self.centre) / (self.start - self.centre))
        )

    @property
    def radius(self) -> float:
        return math.inf if self.centre is None else abs(self.start - self.centre)

    def at(self, share: float) -> complex:
        if self.centre is None:
            return self.start + share * (self.end - self.start)
        return self.centre + (self.start - self.centre) * cmath.rect(1.0, share * self.sweep)


def shoulder(
    diameter: float, shoulder_diameter: float, radius: float, taper: float = 0.5 * math.pi
) -> tuple[Corner, ...]:
    """`taper` is the shoulder's angle to the axis: a right angle for a plain one."""
    run = 0.5 * (shoulder_diameter - diameter) * math.tan(0.5 * math.pi - taper)
    return (
        (-radius - diameter, diameter, 0.0),
        (0.0, diameter, radius),
        (run, shoulder_diameter, 0.0),
    )


def outline(corners: tuple[Corner, ...], bore: float) -> list[Edge]:
    """Round the section, from the first end's bore along the outside and back."""
    if any(b[0] < a[0] or a[:2] == b[:2] for a, b in pairwise(corners)):
        raise InputError("its points must go along the axis in order, with none twice.", "profile")
    if min(diameter for _, diameter, _ in corners) <= bore:
        raise InputError("every diameter must be larger than the bore.", "profile")
    points = [complex(place, 0.5 * diameter) for place, diameter, _ in corners]
    points = [
        points[0] - END_LENGTH * corners[0][1],
        *points,
        points[-1] + END_LENGTH * corners[-1][1],
    ]
    radii = [0.0, *(radius for _, _, radius in corners), 0.0]
    size, last = abs(points[-1] - points[0]), points[0]
    edges = [Edge(complex(last.real, 0.5 * bore), last)]
    for index in range(1, len(points) - 1):
        before, corner, after = points[index - 1 : index + 2]
        turn = cmath.phase((after - corner) / (corner - before))
        if turn > 1e-6 and not radii[index]:
            raise InputError(
                f"the inside corner at point {index} needs a fillet radius, or its stress is infinite.",
                "profile",
            )
        arc = (
            _fillet(before, corner, after, radii[index], turn)
            if radii[index] and abs(turn) > 1e-6
            else None
        )
        start = arc.start if arc else corner
        if ((start - last) / (corner - before)).real < -1e-9:
            raise InputError(
                f"the fillet at point {index} does not fit; make it smaller.", "profile"
            )
        if abs(start - last) > 1e-9 * size:
            edges.append(Edge(last, start))
        edges += [arc] if arc else []
        last = arc.end if arc else corner
    far = complex(points[-1].real, 0.5 * bore)
    return [*edges, Edge(last, points[-1]), Edge(points[-1], far), Edge(far, edges[0].start)]


def least_radius(corners: tuple[Corner, ...]) -> float:
    """Of the outside, once its corners are rounded."""
    return min(
        edge.at(step / 64).imag for edge in outline(corners, 0.0)[1:-2] for step in range(65)
    )


def _fillet(before: complex, corner: complex, after: complex, radius: float, turn: float) -> Edge:
    """Tangent to both sides; or, where a step is too low for that, cut off at the step's edge."""
    inwards, onwards = (
        (corner - before) / abs(corner - before),
        (after - corner) / abs(after - corner),
    )
    reach, side = radius * math.tan(0.5 * abs(turn)), math.copysign(radius, turn)
    if reach > abs(after - corner) * (1.0 + 1e-9):
        rise = abs(((after - corner) / inwards).imag)
        start = corner + inwards * (
            ((after - corner) / inwards).real - math.sqrt(rise * (2.0 * radius - rise))
        )
        return Edge(start, after, start + 1j * side * inwards)
    if reach > abs(corner - before) * (1.0 + 1e-9):
        mirrored = _fillet(after, corner, before, radius, -turn)
        return Edge(mirrored.end, mirrored.start, mirrored.centre)
    start = corner - reach * inwards
    return Edge(start, corner + reach * onwards, start + 1j * side * inwards)
