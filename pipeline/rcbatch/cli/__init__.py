"""The command line. Each command has a module of its name, which imports heavy libraries only when it runs."""

import gc
import io
import os
import re
import sys
from collections.abc import Sequence
from importlib import import_module
from typing import Annotated, cast

import typer

import rcbatch
from rcbatch.errors import InputError
from rcbatch.messages import ERROR, RECEIPT, showing, tell

COMMANDS = ("run", "study", "evaluate", "describe", "table", "plot", "bench")
# The class of all faults in a command line, to which Typer gives no public name.
_UsageError = cast(type[typer.BadParameter], typer.BadParameter.__base__)


def _version(asked: bool) -> None:
    if asked:
        print(f"rcbatch {rcbatch.__version__}")
        raise typer.Exit


def _application(arguments: Sequence[str]) -> typer.Typer:
    app = typer.Typer(add_completion=False, pretty_exceptions_enable=False, rich_markup_mode=None)

    @app.callback()
    def _(
        version: Annotated[
            bool, typer.Option("--version", callback=_version, is_eager=True, help="Show the version.")
        ] = False,
        load: Annotated[
            list[str] | None, typer.Option("--load", metavar="FILE.py", help="First run a file that registers methods.")
        ] = None,
    ) -> None:
        """Reinforced-concrete sections by the million. Units: mm, mm², MPa, kN, kNm."""
        for path in load or ():
            from rcbatch.modelling.plugins import load_file

            load_file(path)

    for name in [arguments[0]] if arguments[0] in COMMANDS else COMMANDS:
        command = getattr(import_module(f"rcbatch.cli.{name}"), name)
        if isinstance(command, typer.Typer):
            app.add_typer(command, name=name)
        else:
            app.command(name)(command)
    return app


def execute(arguments: Sequence[str]) -> int:
    """Run a command and return its exit code. Whatever the user can mend becomes one sentence and the code 2."""
    arguments = list(arguments) or ["--help"]
    try:
        with showing(RECEIPT):
            code = int(_application(arguments)(arguments, prog_name="rcbatch", standalone_mode=False) or 0)
        sys.stdout.flush()
        return code
    except (InputError, _UsageError) as error:
        message = str(error) if isinstance(error, InputError) else error.format_message()
        tell(ERROR, message + _lost_quotes(arguments, message))
    except (BrokenPipeError, SystemExit) as error:  # Typer and Rich turn the first into the second
        if not isinstance(error, BrokenPipeError) and not isinstance(error.__context__, BrokenPipeError):
            raise
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())  # the reader of the pipe has seen enough
        return 0
    except (KeyboardInterrupt, typer.Abort):
        return 130
    except MemoryError:
        tell(ERROR, "there is not enough memory for this")
    except OSError as error:
        tell(ERROR, f"{error.strerror or error}{f': {error.filename}' if error.filename else ''}")
    return 2


def _lost_quotes(arguments: Sequence[str], message: str) -> str:
    """Advice, if a formula looks as if it had passed through cmd or PowerShell with quotes meant for another shell."""
    unknown = re.search(r"unknown name '(\w+)'", message)
    signs = [r"^(?:[^='\"]*=)?'", r"col\(\s*[^'\"\s]", *([rf"[=!]=\s*{unknown[1]}\b"] if unknown else ())]
    about_formula = re.search(r"formula|^--(?:where|worst|measured|predicted|set)|extra argument", message)
    if about_formula and any(re.search(sign, each) for each in arguments for sign in signs):
        example = "\"b=col('W (mm)')\""
        return f"; if the shell has taken quotes away, put double ones outside and single ones inside: {example}"
    return ""


def run_process() -> int:
    """`execute`, for a process that does nothing else."""
    gc.set_threshold(100_000)  # importing and compiling make many objects and little garbage
    if isinstance(sys.stdout, io.TextIOWrapper):  # a console or pipe whose code page has no σ or ²
        sys.stdout.reconfigure(errors="replace")
    code = execute(sys.argv[1:])
    gc.freeze()
    return code


def main() -> None:
    """The entry point that the scripts of earlier installations name."""
    from rcbatch.__main__ import main

    main()
