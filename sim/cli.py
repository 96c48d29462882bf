"""The command line. Commands import what they need when called, so `--help` is quick."""

import sys

import typer

from ..machines.errors import InputError, SimulationError
from .commands import machines

app = typer.Typer(
    help="Run a machine through its working day: what it made, what it cost, what fails first.",
    no_args_is_help=True,
    add_completion=False,
    pretty_exceptions_enable=False,
    rich_markup_mode=None,
)
app.command("list")(machines.list_builtins)
app.command()(machines.init)
app.command()(machines.run)
app.command()(machines.modes)


def main() -> None:
    """Exit with 2 for bad input and 1 for any other failure."""
    for stream in (sys.stdout, sys.stderr):
        if hasattr(stream, "reconfigure"):
            stream.reconfigure(errors="backslashreplace")  # a console that cannot show a name
    try:
        app(prog_name="drivelife")
    except (InputError, SimulationError, OSError, MemoryError) as error:
        print(f"error: {error or 'out of memory'}", file=sys.stderr)
        sys.exit(2 if isinstance(error, InputError) else 1)
