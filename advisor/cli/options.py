"""The flags that several commands share, and the service that they run on."""

from collections.abc import Callable, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Any, TypeVar

import click
from click_option_group import OptionGroup

from advisor.cli.output import note
from advisor.domain.organization import PROFILE_DEFAULTS, SETTING_DEFAULTS, Organization
from advisor.errors import InputError
from advisor.model.profile import PROFILE_FIELDS
from advisor.words.fields import FIELDS, GROUPS, PRESET

if TYPE_CHECKING:
    from advisor.service import Service
    from advisor.words.catalogues import Part

Command = TypeVar("Command", bound=Callable[..., Any])
FILE = click.Path(path_type=Path, dir_okay=False)
_LISTS = {"email": "; ", "overview_email": "; ", "region": "; ", "department": "\n"}  # with what joins their values

as_json = click.option("--json", "as_json", is_flag=True, help="Print JSON and nothing else.")
now = click.option("--now", metavar="ISO", help="Act as if it were this time, such as 2022-02-04T09:00+01:00.")
chart_file = click.option("--chart", type=FILE, metavar="FILE", help="Draw the chart into a .png or .svg file.")
seed = click.option(
    "--seed", type=click.IntRange(0, 2**63), default=0, show_default=True, help="The same seed gives the same result."
)
decimal = click.option(
    "--decimal", type=click.Choice([".", ","]), help="The decimal mark, where a number like 1.157 leaves it open."
)


def fields(names: Sequence[str]) -> Callable[[Command], Command]:
    """Add a flag for each field, under its group's heading."""

    def decorate(command: Command) -> Command:
        for heading in reversed(GROUPS):
            group = OptionGroup(heading)
            for name in reversed(names):
                if FIELDS[name].group == heading:
                    command = _field(name, group)(command)
        return command

    return decorate


def _field(name: str, group: OptionGroup) -> Callable[[Command], Command]:
    """Return a field's flag. The values stay text, because one reader checks flags, forms and rows."""
    default = (PROFILE_DEFAULTS | SETTING_DEFAULTS | {"timezone": None, "works_on_holidays": "no"}).get(name)
    text = FIELDS[name].explanation + " May be repeated." * (name in _LISTS)
    if default not in (None, ()):
        text += f" [default: {default:g}]" if isinstance(default, float) else f" [default: {default}]"
    return group.option(_flag(name), multiple=True, metavar="VALUE", help=text)


profile = fields([*PROFILE_FIELDS, "department"])
profile_and_place = fields(["region", "source", *PROFILE_FIELDS, "department"])
preset = click.option(
    "--preset", multiple=True, metavar="NAME", help=f"{PRESET.explanation} The defaults shown here are paper's."
)


def given(flags: dict[str, Any], strict: bool = False) -> dict[str, str]:
    """Return the flags that were typed.

    If `strict`, a flag with two different values is an error. Otherwise the last one counts, with a warning, because
    scripts rely on that to override their own defaults.
    """
    typed = {}
    for name, value in flags.items():
        values = value if isinstance(value, tuple) else () if value is None else (value,)
        if values and name in _LISTS:
            typed[name] = _LISTS[name].join(values)
        elif values:
            typed[name] = values[-1]
            if other := next((f'"{text[:60]}"' for text in values if text != values[-1]), None):
                twice = f'is given twice, as {other} and as "{values[-1][:60]}"'
                if strict:
                    raise InputError(twice, _flag(name))
                note(f"Warning: {_flag(name)} {twice}. The last one counts.")
    return typed


def _flag(name: str) -> str:
    return f"--{name.replace('_', '-')}"


def suffix_of(output: Path | None, *suffixes: str) -> str:
    """Return the suffix of the file for --output, or an empty string without one."""
    if output and output.suffix.lower() not in suffixes:
        raise InputError(f"must end in {' or '.join(suffixes)}", "--output")
    return output.suffix.lower() if output else ""


def service(now: str | None = None) -> "Service":
    from advisor.clock import Clock
    from advisor.service import Service
    from advisor.settings.loading import load_settings

    context = click.get_current_context()
    running = Service(load_settings(context.find_root().params["config"]), Clock.at(now))
    context.call_on_close(running.close)
    return running


def organization(running: "Service", name: str) -> Organization:
    from advisor.store import organizations

    with running.database.read() as db:
        return organizations.named(db, name)


def language(code: str, part: "Part") -> str:
    """Check --language. It needs the service, whose settings may name a folder with more catalogues."""
    from advisor.words import catalogues

    if not catalogues.offers(code.lower(), part):
        raise InputError(f'must be one of {", ".join(catalogues.offered(part))}, not "{code[:60]}"', "--language")
    return code.lower()
