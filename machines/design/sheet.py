"""Every check of a machine, by the types of its parts and its process."""

from collections.abc import Callable, Iterator
from typing import Any

from ..parts.arms import Arms
from ..parts.bearing import Bearing
from ..parts.belt import Belt
from ..parts.chain import Chain
from ..parts.drive import Drive
from ..parts.gear import Gear
from ..parts.motor import InductionMotor
from ..parts.shaft import Shaft
from ..processes.base import Process
from ..processes.bending import Bending
from ..processes.rolling import Rolling
from . import drives, processes, shafts
from .duty import Check, Duty

PART_CHECKS: dict[type, Callable[[str, Any, Duty], Iterator[Check]]] = {
    InductionMotor: drives.check_motor,
    Drive: drives.check_motor,
    Belt: drives.check_belt,
    Chain: drives.check_chain,
    Gear: drives.check_gear,
    Shaft: shafts.check_shaft,
    Arms: shafts.check_arms,
    Bearing: shafts.check_bearing,
}
PROCESS_CHECKS: dict[type, Callable[[Any, Duty], Iterator[tuple[str, Check]]]] = {
    Bending: processes.check_bending,
    Rolling: processes.check_rolling,
}


def design_sheet(duty: Duty, process: Process) -> Iterator[tuple[str, Check]]:
    for name, part in duty.assembly.parts.items():
        if checks := PART_CHECKS.get(type(part)):
            yield from ((name, check) for check in checks(name, part, duty))
    if process_checks := PROCESS_CHECKS.get(type(process)):
        yield from process_checks(process, duty)
