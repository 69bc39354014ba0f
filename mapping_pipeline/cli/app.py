"""The entry point: the list of commands, and the exit codes."""

import logging
import os
import sys
from importlib import import_module
from typing import Annotated, Any

import typer

from mapping_pipeline.cli.console import MessageHandler, escape_what_stdout_lacks, say
from raks.cycles import collect_seldom
from raks.errors import RaksError

COMMANDS = (
    "run",
    "add",
    "map",
    "cluster",
    "report",
    "find",
    "export",
    "search",
    "build",
    "info",
    "reproduce",
)
PACKAGES = ("mapping_pipeline", "raks", "topic_extraction")

app = typer.Typer(
    add_completion=False,
    pretty_exceptions_enable=False,
    rich_markup_mode=None,
    context_settings={"help_option_names": ["-h", "--help"]},
)


def _show_version(asked: bool) -> None:
    if asked:
        from importlib.metadata import version

        print(f"raks {version('raks')}")
        raise typer.Exit


@app.callback()
def _root(
    version: Annotated[
        bool,
        typer.Option(
            "--version", callback=_show_version, is_eager=True, help="Show the version and exit."
        ),
    ] = False,
) -> None:
    """Map documents to knowledge graphs with radial pattern keyword search."""


for _name in COMMANDS:
    _module = import_module(f"mapping_pipeline.cli.{_name}")
    app.command(_name, cls=getattr(_module, "Parser", None))(_module.command)


def main() -> None:
    """Run the command line. Exit 2 on the user's mistake and 1 on any other failure."""
    collect_seldom()
    escape_what_stdout_lacks()
    for package in PACKAGES:
        logging.getLogger(package).addHandler(MessageHandler())
        logging.getLogger(package).setLevel(logging.INFO)
    try:
        code = _run_command()
    except typer.TyperException as error:
        say(f"error: {error.format_message()} (see --help)")
        code = 2
    except RaksError as error:
        say(f"error: {error}")
        code = 2
    except OSError as error:
        if not isinstance(error, BrokenPipeError):
            say(f"error: {_described(error)}")
        try:
            sys.stdout.flush()
        except OSError:  # Python would try again as it exits, and print the error raw.
            os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        code = 1
    sys.exit(code)


def _run_command() -> Any:
    code = app(sys.argv[1:] or ["--help"], prog_name="raks", standalone_mode=False)
    sys.stdout.flush()
    return code


def _described(error: OSError) -> str:
    """The system's error in words, without its number."""
    from raks.files.full_disk import NO_ROOM, FullDiskError, full_disk_error

    if error.errno in NO_ROOM and not isinstance(error, FullDiskError):
        error = full_disk_error(error.errno, error.filename or "the output")
    if error.strerror is None:
        return str(error)
    return f"{error.filename}: {error.strerror}" if error.filename else error.strerror
