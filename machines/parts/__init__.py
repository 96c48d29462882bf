"""The part types, by the name that a scenario's `type` gives them."""

from .arms import Arms
from .base import Part
from .basic import Inertia, Spring
from .bearing import Bearing
from .belt import Belt
from .chain import Chain
from .drive import Drive
from .friction import Brake, Clutch, TorqueLimiter
from .gear import Gear
from .loads import AppliedTorque, SideForce, SpeedLoad, Unbalance
from .motor import InductionMotor
from .roll_stand import RollStand
from .shaft import Shaft

PART_TYPES: dict[str, type[Part]] = {
    "inertia": Inertia,
    "spring": Spring,
    "shaft": Shaft,
    "gear": Gear,
    "belt": Belt,
    "chain": Chain,
    "clutch": Clutch,
    "torque_limiter": TorqueLimiter,
    "brake": Brake,
    "friction": Brake,
    "induction_motor": InductionMotor,
    "drive": Drive,
    "torque": AppliedTorque,
    "speed_load": SpeedLoad,
    "force": SideForce,
    "unbalance": Unbalance,
    "bearing": Bearing,
    "arms": Arms,
    "roll_stand": RollStand,
}
