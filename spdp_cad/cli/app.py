"""The commands put together, and the one place where an error becomes a message."""

from __future__ import annotations

import contextlib
import dataclasses
import itertools
import os
import sys
import warnings
from collections.abc import Sequence
from typing import Annotated

import typer

from spdp_cad import plugins
from spdp_cad._version import __version__
from spdp_cad.cli import terminal
from spdp_cad.cli.batch import batch
from spdp_cad.cli.compare import compare
from spdp_cad.cli.failure import ACCIDENTS, as_error, failed_plan
from spdp_cad.cli.generate import generate
from spdp_cad.cli.help import GroupedCommand, Program, split_examples
from spdp_cad.cli.inspect import inspect
from spdp_cad.cli.interrupts import INTERRUPTS
from spdp_cad.cli.options import Command, with_flags
from spdp_cad.cli.plugins import list_plugins
from spdp_cad.cli.process import tune_process
from spdp_cad.cli.results import print_json
from spdp_cad.cli.route import route
from spdp_cad.cli.simulate import simulate
from spdp_cad.cli.solve import solve
from spdp_cad.cli.studio import studio
from spdp_cad.cli.verify import verify
from spdp_cad.errors import InputError
from spdp_cad.settings import OPTIONS, Option
from spdp_cad.settings.rules import ROUTE_DEFAULTS

PROGRAM = "spdp-cad"
COMMANDS: dict[str, Command] = {
    "route": route,
    "solve": solve,
    "inspect": inspect,
    "studio": studio,
    "verify": verify,
    "simulate": simulate,
    "compare": compare,
    "batch": batch,
    "generate": generate,
    "plugins": list_plugins,
}
_SIMULATING = ("simulate", "compare")
_HELP_FLAGS = ["-h", "--help"]
_HELP_WIDTH = 100


def main(argv: Sequence[str] | None = None) -> int:
    """Run the command, and return its exit code."""
    if argv is None:
        tune_process()
    arguments = list(sys.argv[1:] if argv is None else argv)
    terminal.prepare_streams()
    try:
        try:
            with INTERRUPTS.allowed(), warnings.catch_warnings():
                if not sys.warnoptions:  # A library's warnings are for developers, who have -W.
                    warnings.simplefilter("ignore")
                exit_code = _run(arguments)
        except BrokenPipeError:
            raise
        except ACCIDENTS as problem:
            exit_code = _report(problem, arguments)
        sys.stdout.flush()
    except (OSError, KeyboardInterrupt):
        # Nobody is reading any more. Python would complain again when it flushes on exit.
        with contextlib.suppress(OSError):
            os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return 1
    return exit_code


def _program(
    context: typer.Context,
    version: Annotated[bool, typer.Option("--version", help="Show the version and exit.")] = False,
    # typer's own --help loads pydantic whenever it is absent, which doubles the wait for help.
    usage: Annotated[bool, typer.Option(*_HELP_FLAGS, help="Show this message and exit.")] = False,
) -> None:
    """Lay the guide lanes for AGVs in a drawing of a factory.

    Begin with route if the building stands, and with solve if its departments are still blocks on
    a plan. Both write a copy of the drawing with the lanes on a new layer.

    Examples:
      spdp-cad route plant.dxf --vehicle pallet --export report.html
      spdp-cad solve layout.dxf --export report.html
      spdp-cad route --help
    """
    if version:
        terminal.say(f"{PROGRAM} {__version__}")
        raise typer.Exit
    if usage or context.invoked_subcommand is None:
        print(context.get_help(), file=sys.stdout if usage else sys.stderr)
        raise typer.Exit(0 if usage else InputError.exit_code)


def _build_app(arguments: Sequence[str]) -> typer.Typer:
    app = typer.Typer(
        cls=Program,
        add_completion=False,
        rich_markup_mode=None,
        context_settings={"help_option_names": _HELP_FLAGS, "max_content_width": _HELP_WIDTH},
    )
    description, examples = split_examples(_program.__doc__)
    app.callback(help=description, epilog=examples, invoke_without_command=True)(_program)
    for name, command in COMMANDS.items():
        description, examples = split_examples(command.__doc__)
        headline = description.partition("\n")[0]
        register = app.command(
            name, cls=GroupedCommand, help=description, short_help=headline, epilog=examples
        )
        register(with_flags(command, _offered(name, arguments) if name in arguments else ()))
    return app


def _run(arguments: list[str]) -> int:
    program = typer.main.get_command(_build_app(arguments))
    # Not `program.main`: on Windows it would expand --layer 'A-*' as a file name.
    try:
        with program.make_context(PROGRAM, list(arguments)) as context:
            return int(program.invoke(context))
    except typer.Exit as ending:
        return ending.exit_code
    except typer.TyperException as error:
        command = f" {arguments[0]}" if arguments[0] in COMMANDS else ""
        cause = " ".join(error.format_message().split())
        cause += "" if cause.endswith((".", "?")) else "."
        if not command and os.path.isfile(arguments[0]):  # noqa: PTH113 (it never raises)
            cause += f" That is a file: write '{PROGRAM} route' or '{PROGRAM} solve' before it."
        elif "extra argument" in cause:
            cause += " Put a name with spaces in quotes."
        raise InputError("bad-usage", f"{cause} See {PROGRAM}{command} --help.") from error


def _offered(command: str, arguments: Sequence[str]) -> list[Option]:
    """Our options, and those of the plugins that this command line may need."""
    names = [word[2:].partition("=")[0] for word in arguments if word.startswith("--")]
    names += [name.removeprefix("no-") for name in names]
    wants_help = set(arguments[1:]) & set(_HELP_FLAGS)
    own = {n: o for n, o in OPTIONS.items() if o.group != "Simulation" or command in _SIMULATING}
    if command == "route":  # For the help alone: a flag that is not given has no value.
        own |= {n: dataclasses.replace(own[n], default=d) for n, d in ROUTE_DEFAULTS.items()}
    return list((own | plugins.plugin_options(None if wants_help else names)).values())


def _report(problem: BaseException, arguments: Sequence[str]) -> int:
    error = as_error(problem)
    plan = failed_plan(error)
    terminal.show_findings(f for f in plan.findings if f.severity != "info")
    if "--json=-" in arguments or ("--json", "-") in itertools.pairwise(arguments):
        print_json(plan)
    return error.exit_code
