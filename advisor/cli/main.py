"""The `advisor` command: its groups, and how a failure ends it."""

import io
import logging
import os
import sys
from importlib import import_module
from pathlib import Path
from typing import Any

import click

from advisor import __version__
from advisor.errors import AmbiguousInput, InputError, ServiceError

log = logging.getLogger(__name__)
_MODULES = (
    "address", "admin", "backup", "completion", "demo", "fetch", "history", "init", "mail", "mend", "org",
    "overview", "passing_on", "plan", "preview", "regions", "replay", "report", "resend", "run", "simulate",
    "status", "validate",
)  # fmt: skip
_SECTIONS = {
    "To begin": "demo init plan regions",
    "For the admin, who looks after the sites": "org overview preview notice rota history replay report resend",
    "For the operator, who runs the service": "run daemon serve status fetch mail retry admin address backup restore "
    "mend completion",
    "To check the model": "simulate validate",
}


class _Advisor(click.Group):
    def format_commands(self, _context: click.Context, formatter: click.HelpFormatter) -> None:
        for title, names in _SECTIONS.items():
            with formatter.section(title):
                formatter.write_dl([(name, self.commands[name].get_short_help_str(200)) for name in names.split()])

    def invoke(self, context: click.Context) -> Any:
        try:
            return super().invoke(context)
        except (click.ClickException, click.Abort, click.exceptions.Exit, BrokenPipeError, EOFError):
            raise
        except InputError as error:
            settles = any(isinstance(fault, AmbiguousInput) for fault in error.each)
            message, status = f"{error}{', or name the decimal mark with --decimal' * settles}", 2
        except ServiceError as error:
            message, status = str(error), 1
        except OSError as error:
            mistyped = isinstance(error, FileNotFoundError | IsADirectoryError | NotADirectoryError | FileExistsError)
            message, status = f"{error.filename or 'output'}: {error.strerror}", 2 if mistyped else 1
        except Exception as error:
            log.debug("the command failed", exc_info=True)
            from advisor.words.rendering import template_fault

            message, status = f"{template_fault(error)}. `advisor --verbose …` shows where", 1
        click.echo(f"Error: {message}", err=True)
        context.exit(status)


@click.group(cls=_Advisor, context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 110})
@click.option(
    "--config",
    type=click.Path(path_type=Path),
    metavar="FILE",
    help="The settings file. Default: ADVISOR_CONFIG, then your config folder.",
)
@click.option("--verbose", is_flag=True, help="Show tracebacks.")
@click.version_option(__version__, message="advisor %(version)s")
def cli(config: Path | None, verbose: bool) -> None:
    """Weekly advice on how many people should be on site.

    \b
    Examples:
      advisor demo
      advisor init --preset office
      advisor plan --employees 100
      advisor org add Acme --email boss@example.org --employees 100
      advisor run
    """
    logging.basicConfig(format="%(levelname)s: %(message)s", force=True)
    logging.getLogger("advisor").setLevel(logging.DEBUG if verbose else logging.INFO)
    logging.getLogger("urllib3").setLevel(logging.ERROR)  # its warnings quote URLs


for module in _MODULES:
    for command in import_module(f"advisor.cli.{module}").COMMANDS:
        cli.add_command(command)


def main() -> None:
    # With an ASCII locale and Python's own remedy turned off, no argument or file name could hold an umlaut.
    if sys.getfilesystemencoding() == "ascii" and not sys.flags.utf8_mode:
        os.execv(sys.executable, [sys.executable, "-X", "utf8", *sys.orig_argv[1:]])
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="replace")
    cli(prog_name="advisor")
