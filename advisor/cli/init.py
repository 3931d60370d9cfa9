"""`advisor init`."""

import click

from advisor.errors import InputError
from advisor.model.presets import PRESETS


@click.command()
@click.option(
    "--preset",
    type=click.Choice(list(PRESETS), case_sensitive=False),
    metavar="NAME",
    help="For all new organizations and plans: office, hybrid, onsite, pandemic or paper.",
)
def init(preset: str | None) -> None:
    """Write a commented settings file that only you can read.

    Example: advisor --config advisor.toml init --preset office
    """
    from importlib.resources import files

    from advisor.settings.loading import settings_path

    path, _ = settings_path(click.get_current_context().find_root().params["config"])
    path.parent.mkdir(parents=True, exist_ok=True)
    try:
        path.touch(0o600, exist_ok=False)
    except FileExistsError:
        raise InputError(f"{path} exists already, and was left as it is") from None
    text = files("advisor.templates").joinpath("advisor.toml").read_text(encoding="utf-8")
    path.write_text(text.replace('#preset = "office"', f'preset = "{preset}"') if preset else text, encoding="utf-8")
    click.echo(f"Wrote {path}\nSet url and sender under [mail], then try `advisor mail test ADDRESS`.")


COMMANDS = [init]
