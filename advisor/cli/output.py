"""Prints JSON, tables and progress bars. Users' text is never interpreted as markup."""

import json
import sys
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager
from typing import TYPE_CHECKING, Any

import click

from advisor.progress import Progress, no_progress

if TYPE_CHECKING:
    from advisor.service import Service

_RICH_UP_TO = 1000  # rows; Rich takes a millisecond for each


def print_json(value: Any) -> None:
    click.echo(json.dumps(value, indent=2, allow_nan=False))


def note(text: str) -> None:
    click.echo(text, err=True)


def table(header: Sequence[str], rows: Iterable[Sequence[object]], title: str = "") -> None:
    from rich import box
    from rich.console import Console
    from rich.table import Table
    from rich.text import Text

    cells = [["–" if cell is None else str(cell) for cell in row] for row in rows]
    if title:
        click.secho(f"\n{title}", bold=True)
    if len(cells) > _RICH_UP_TO:
        click.echo("\n".join("\t".join(row) for row in [list(header), *cells]))
        return
    grid = Table(box=box.SIMPLE_HEAD, show_edge=False, pad_edge=False)
    for at, name in enumerate(header):
        numeric = at > 0 and all(row[at].strip("0123456789.,%×–± ") == "" for row in cells)
        grid.add_column(Text(name), justify="right" if numeric else "left", overflow="fold")
    for row in cells:
        grid.add_row(*map(Text, row))
    Console(width=None if sys.stdout.isatty() else 400).print(grid)


def shown(value: float | None, form: str) -> str | None:
    return None if value is None else format(value, form)


@contextmanager
def progress_bars(wanted: bool = True) -> Iterator[Progress]:
    """Show progress bars on standard error, but only if it is a terminal."""
    if not (wanted and sys.stderr.isatty()):
        yield no_progress
        return
    from rich.console import Console
    from rich.progress import Progress as Bars

    with Bars(console=Console(stderr=True), transient=True, redirect_stdout=False) as bars:

        def begin(task: str, total: int) -> Callable[[int], None]:
            bar = bars.add_task(task, total=total or None)
            return lambda steps: bars.advance(bar, steps)

        yield begin


def say_where_mail_went(service: "Service") -> None:
    if folder := service.settings.mail.folder:
        note(f"Mail was written to the folder {folder}, not sent. To send it, set mail.url.")


def print_warnings(warnings: Iterable[object]) -> None:
    for warning in warnings:
        note(f"Warning: {warning}.")


def on_site(week: dict[str, Any]) -> str | None:
    """Format a week's announced number, with that of each department."""
    shares = ", ".join(
        f"{department['name']} {department['announced_present']}" for department in week["departments"] or ()
    )
    total = shown(week["announced_present"], "d")
    return f"{total} ({shares})" if shares else total


def incidence(week: dict[str, Any]) -> str | None:
    """Format a figure: an estimate with two digits, and an indicator with its own value instead of an incidence."""
    if indicator := week["indicator"]:
        return "assumed" if indicator["assumed"] else shown(indicator["newest"], ".1f")
    value = week["incidence"]
    return f"{float(f'{value:.2g}'):.0f}" if value and week["incidence_range"] else shown(value, ".1f")
