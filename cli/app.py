"""Finds the command, runs it, and turns errors into messages and exit statuses."""

import errno
import importlib
import os
import sys
from collections.abc import Sequence
from typing import Annotated, Any

import typer
from typer.core import TyperCommand, TyperGroup

import vstpreset

from . import output
from .commands import COMMANDS

# What the scripts of `vstpreset completion` run when Tab is pressed.
_COMPLETE = "__complete"

_INTERRUPTED = 130


def main(arguments: Sequence[str] | None = None) -> int:
    arguments = sys.argv[1:] if arguments is None else list(arguments)
    if sys.platform == "win32":
        from .options import mend_argument

        arguments = list(map(mend_argument, arguments))
    output.prepare_streams()
    try:
        try:
            if arguments[:1] == [_COMPLETE]:
                _complete(arguments[1:])
            else:
                _build_app(arguments)(args=arguments, prog_name="vstpreset", obj=arguments)
        finally:
            sys.stdout.flush()
    except SystemExit as stop:
        return stop.code if isinstance(stop.code, int) else int(stop.code is not None)
    except vstpreset.Error as error:
        is_about_files = isinstance(error, OSError | ValueError)
        output.error(error if is_about_files else output.with_values(error))
        return 2 if isinstance(error, vstpreset.UsageError) else 1
    except KeyboardInterrupt:
        return _INTERRUPTED
    except MemoryError:
        output.error("out of memory")
        return 1
    except OSError as error:
        if not _is_closed_pipe(error):
            output.error(str(error))
        # Python would fail on the same stream again as it exits.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return 1
    return 0


def _is_closed_pipe(error: OSError) -> bool:
    as_windows_says_it = error.errno == errno.EINVAL and error.filename is None
    return isinstance(error, BrokenPipeError) or (sys.platform == "win32" and as_windows_says_it)


def _complete(words: Sequence[str]) -> None:
    from .completing import print_candidates

    print_candidates(typer.main.get_command(_build_app(words)), words)


class _OwnHelp:
    def get_help(self, context: Any, /) -> str:
        from .help import help_text

        return help_text(context)


class _Command(_OwnHelp, TyperCommand):
    pass


class _Group(_OwnHelp, TyperGroup):
    pass


def _build_app(arguments: Sequence[str]) -> typer.Typer:
    app = typer.Typer(
        cls=_Group,
        add_completion=False,
        no_args_is_help=True,
        pretty_exceptions_enable=False,
        rich_markup_mode=None,
        context_settings={"help_option_names": ["-h", "--help"]},
    )
    app.callback()(_root)
    name = next((word for word in arguments if not word.startswith("-")), None)
    if name in COMMANDS:
        module = importlib.import_module(f".commands.{name}", __package__)
        settings = getattr(module, "CONTEXT_SETTINGS", None)
        app.command(name, cls=_Command, context_settings=settings)(module.command)
    else:
        for name in COMMANDS:  # only for Typer to suggest the one that was meant
            app.command(name)(lambda: None)
    return app


def _print_version(wanted: bool) -> None:
    if wanted:
        output.say(f"vstpreset {vstpreset.__version__}")
        raise typer.Exit


def _root(
    version: Annotated[
        bool,
        typer.Option("--version", help="Show the version.", callback=_print_version, is_eager=True),
    ] = False,
) -> None:
    """Convert, find and check the presets of your audio plugins."""
