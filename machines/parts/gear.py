"""A pair of gears."""

from pydantic import Field, field_validator

from ..assembly import Assembly
from ..errors import InputError
from ..quantities import Number
from .base import Part


class Gear(Part):
    """`ratio` is the first speed over the second; a negative one reverses."""

    between: tuple[str, str]
    ratio: Number = Field(ge=-1e5, le=1e5)

    @field_validator("ratio")
    @classmethod
    def _turns(cls, ratio: float) -> float:
        if abs(ratio) < 1e-5:
            raise InputError("cannot be zero; it is the first part's speed over the second's.")
        return ratio

    def connect(self, name: str, assembly: Assembly) -> None:
        ends = assembly.ends(self.between)
        signal = assembly.torque_signal(name, ends[1])
        assembly.link("couplings", ends, signal, (1.0 / self.ratio, 1.0), rigid=True)
