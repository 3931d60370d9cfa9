"""`advisor demo`."""

import shlex
import sys
from pathlib import Path

import click

from advisor.cli import options
from advisor.cli.output import print_json


@click.command()
@click.option(
    "--folder", type=click.Path(path_type=Path, file_okay=False), metavar="FOLDER", help="Default: a new temporary one."
)
@options.as_json
def demo(folder: Path | None, as_json: bool) -> None:
    """Try it all offline, on invented figures, in a folder of its own.

    Example: advisor demo --folder demo-output
    """
    from tempfile import mkdtemp

    from advisor.clock import Clock
    from advisor.demo import PREVIEW, SETTINGS, make_demo

    folder = (folder or Path(mkdtemp(prefix="advisor-demo-"))).absolute()
    made = make_demo(folder, Clock())
    mails = made.mails
    if as_json:
        files = {"mails": list(map(str, mails)), "html": str(folder / PREVIEW), "config": str(folder / SETTINGS)}
        print_json(files | {"pages": [made.office, made.plant]})
        return
    program = [sys.executable, "-m", "advisor"] if sys.argv[0].endswith(".py") else sys.argv[:1]
    serve = shlex.join([*program, "--config", str(folder / SETTINGS), "serve", "--with-daemon"])
    click.echo(
        f"The demo has advised {len(mails)} organizations on invented figures. Its mail went to files, not out.\n"
    )
    click.echo(f"Open this mail:   {mails[0]}\nOr in a browser:  {folder / PREVIEW}\n")
    click.echo(f"For the web pages, run this and open http://127.0.0.1:8000\n  {serve}")
    click.echo(f"\nAn office with a year of history:\n  {made.office}\nA site with departments:\n  {made.plant}")


COMMANDS = [demo]
