"""`advisor demo`."""

import shlex
import sys
from pathlib import Path

import click

from advisor.cli import options
from advisor.cli.output import print_json
from advisor.errors import InputError


@click.command()
@click.option(
    "--folder", type=click.Path(path_type=Path, file_okay=False), metavar="FOLDER", help="Default: a new temporary one."
)
@click.option(
    "--figures",
    type=click.Path(path_type=Path, exists=True, dir_okay=False),
    metavar="FILE",
    help="A district file of the Robert Koch-Institut, to show the paper's method on real figures.",
)
@click.option("--region", metavar="NAME", help="The district in that file. Default: Dresden.")
@options.as_json
def demo(folder: Path | None, figures: Path | None, region: str | None, as_json: bool) -> None:
    """Try it all offline, on invented figures, in a folder of its own.

    Example: advisor demo --folder demo-output
    """
    from tempfile import mkdtemp

    from advisor.clock import Clock
    from advisor.demo.building import REPORT, SETTINGS, demo_on_district_file, demo_on_invented_figures
    from advisor.demo.invented import OFFICE, PLANT, WORKS
    from advisor.demo.walkthrough import short_path

    if region and not figures:
        raise InputError("needs --figures, because the invented figures have regions of their own", "--region")
    folder = (folder or Path(mkdtemp(prefix="advisor-demo-"))).absolute()
    if figures:
        made = demo_on_district_file(folder, figures.absolute(), region or "Dresden")
    else:
        made = demo_on_invented_figures(folder, Clock())
    works, office, plant = WORKS["name"], OFFICE["name"], PLANT["name"]
    pages = [made.pages[name] for name in (office, plant) if name in made.pages]
    if as_json:
        preview = made.previews.get(office, made.previews[works])
        paths = {"mails": list(map(str, made.mails)), "html": str(preview), "config": str(folder / SETTINGS)}
        print_json(paths | {"pages": pages, "report": str(folder / REPORT)})
        return
    click.echo(f"{made.walkthrough}\n\nNo mail was sent. Open one in a browser:")
    for name, description in {
        works: "in a wave, as above",
        office: "in an ordinary year",
        plant: "with departments",
    }.items():
        if name in made.previews:
            click.echo(f"  {description:<21}{short_path(made.previews[name])}")
    click.echo(f"  {'a report on the year':<21}{short_path(folder / REPORT)}")
    if pages:
        program = [sys.executable, "-m", "advisor"] if sys.argv[0].endswith(".py") else sys.argv[:1]
        serve = shlex.join([*program, "--config", short_path(folder / SETTINGS), "serve", "--with-daemon"])
        click.echo(f"\nFor the pages, run this. Then open http://127.0.0.1:8000, or the links in a mail.\n  {serve}")


COMMANDS = [demo]
