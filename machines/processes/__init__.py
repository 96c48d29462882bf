"""The processes, by the name that a scenario's `process` gives them."""

from .base import Process
from .crushing import Crushing

PROCESSES: dict[str, type[Process]] = {"none": Process, "crushing": Crushing}
