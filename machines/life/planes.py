"""The planes on which bending and torsion are combined."""

import math

import numpy as np

from ...kernels.jit import Floats

# Pure torsion is as harmful as bending this much larger (distortion energy).
TORSION_WEIGHT = math.sqrt(3.0)


def critical_planes(spacing: float) -> Floats:
    """Unit weights [3, plane] on the two bending stresses and torsion; the first is pure torsion.

    A plane at a point is a direction in that space, and opposite directions differ only in
    sign, so half a sphere covers every plane at every point round the shaft.
    """
    rings = math.ceil(0.5 * math.pi / spacing - 1e-9)
    planes = [(0.0, 0.0, 1.0)]
    for ring in range(1 - rings, rings):
        tilt = 0.5 * math.pi * ring / rings
        points = math.ceil(2 * rings * math.cos(tilt) - 1e-9)
        for point in range(points):
            angle = math.pi * point / points
            bending = math.cos(tilt)
            planes.append((bending * math.cos(angle), bending * math.sin(angle), math.sin(tilt)))
    return np.array(planes).T.copy()
