"""What every process is: the scenario's tables that say what work the machine does."""

from ..assembly import Assembly
from ..quantities import Parameters


class Process(Parameters):
    """With no process, a drivetrain has only the loads that its parts give it."""

    def connect(self, assembly: Assembly) -> None:
        """Add the loads. Called once the parts are connected, and before they are assessed."""

    def assess(self, assembly: Assembly) -> None:
        """Add whatever reads the parts' stresses and lives. Called last."""
