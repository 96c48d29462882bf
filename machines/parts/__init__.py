"""The part types, by the name that a scenario's `type` gives them."""

from .arms import Arms
from .base import Part
from .basic import AppliedTorque, Inertia, Spring
from .bearing import Bearing
from .belt import Belt
from .gear import Gear
from .motor import InductionMotor
from .shaft import Shaft

PART_TYPES: dict[str, type[Part]] = {
    "inertia": Inertia,
    "spring": Spring,
    "shaft": Shaft,
    "gear": Gear,
    "belt": Belt,
    "induction_motor": InductionMotor,
    "torque": AppliedTorque,
    "bearing": Bearing,
    "arms": Arms,
}
